"""The `greenprofit` program. Commands import what is heavy only when they run, so that --help is quick."""

import atexit
import gc
import io
import os
import sys
import threading
from typing import Annotated

import typer

from greenprofit_moo.cli import _calibrate, _check, _convert, _export, _pick, _report, _solve, _study, _whatif
from greenprofit_moo.errors import AuditError, InputError

app = typer.Typer(
    help="Prices and production plans for remanufacturing: profit against environmental saving.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (
    _solve.run,
    _solve.front,
    _solve.sweep,
    _check.check,
    _convert.convert,
    _calibrate.calibrate,
    _report.report,
    _pick.pick,
    _whatif.sensitivity,
    _whatif.stress,
    _whatif.equilibrium,
    _study.experiment,
    _study.tune,
    _export.export,
):
    app.command()(_command)


def _print_version(asked: bool) -> None:
    if asked:
        import greenprofit_moo

        print(f"greenprofit-moo {greenprofit_moo.__version__}")
        raise typer.Exit


@app.callback()
def _program_options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Options that come before the command."""


def main() -> None:
    """Exit status: 0 done; 1 an audit, a comparison or a solve failed; 2 bad input; 130 interrupted."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name in another script must not crash a legacy console
            stream.reconfigure(errors="backslashreplace")
    # Importing makes millions of objects that stay. The default would look them over again and again.
    gc.set_threshold(50_000)
    # Nor need they be taken apart one by one at the end, which takes a tenth of a small run.
    atexit.register(gc.freeze)
    try:
        app(prog_name="greenprofit")
    except (InputError, OSError, AuditError) as error:
        if os.environ.get("GREENPROFIT_TRACEBACK"):
            raise
        print(f"Error: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(1 if isinstance(error, AuditError) else 2)
    except SystemExit as stop:
        if stop.code == 130:
            _leave_at_once(130)
        raise


def _leave_at_once(status: int) -> None:
    """A compiler or solver thread may still be busy, and shutting down around it can hang or crash."""
    if threading.active_count() > 1:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
