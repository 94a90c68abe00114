"""The `greenprofit` program. Commands import what is heavy only when they run, so that --help is quick."""

import atexit
import errno
import gc
import io
import os
import re
import sys
import threading
from typing import Annotated

import typer

from greenprofit_moo.cli import _calibrate, _check, _convert, _export, _pick, _report, _solve, _study, _whatif
from greenprofit_moo.errors import AuditError, InputError, WorkerDiedError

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
        _run_command()
    except (InputError, OSError, AuditError, WorkerDiedError) as error:
        if os.environ.get("GREENPROFIT_TRACEBACK"):
            raise
        print(f"Error: {_in_words(error)}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        status = 2 if isinstance(error, InputError | OSError) else 1
        # A half-written workbook tries to finish itself when it is collected, and fails aloud once more.
        report_unraisable, sys.unraisablehook = sys.unraisablehook, lambda unraisable: None
    except SystemExit as stop:
        if stop.code == 130:
            _leave_at_once(130)
        raise
    gc.collect()
    sys.unraisablehook = report_unraisable
    sys.exit(status)


def _run_command() -> None:
    """It always ends with an exception: SystemExit if all went well."""
    try:
        app(prog_name="greenprofit")
    finally:
        try:
            sys.stdout.flush()
        except OSError as error:
            # Python would try again at exit, and print that failure in its own words.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):
                raise OSError(error.errno, error.strerror, "standard output") from None


def _in_words(error: Exception) -> str:
    text = str(error)
    if isinstance(error, OSError) and error.strerror:
        text = (f"{error.filename}: " if error.filename else "") + f"{error.strerror}."
    cause = error if isinstance(error, OSError) else error.__context__
    if isinstance(cause, OSError) and cause.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        text = f"{cause.filename}: {cause.strerror}." if cause.filename else text
        text += " Make room on that disk, or write to another."
    # Files are staged in a hidden folder, which is gone by now.
    return re.sub(r"[/\\]\.partial-[0-9a-f]{8}(?=[/\\:])", "", text)


def _leave_at_once(status: int) -> None:
    """A compiler or solver thread may still be busy, and shutting down around it can hang or crash."""
    if threading.active_count() > 1:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
