"""The `greenprofit` program. Commands import what is heavy only when they run, so that --help is quick."""

import os
import sys

import typer

from greenprofit_moo.scenario._errors import InputError

app = typer.Typer(
    help="Prices and production plans for remanufacturing: profit against environmental saving.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def main() -> None:
    """Exit status: 0 done; 1 an audit or the cross-validation failed; 2 bad input; 130 interrupted."""
    try:
        app(prog_name="greenprofit")
    except (InputError, OSError) as error:
        if os.environ.get("GREENPROFIT_TRACEBACK"):
            raise
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
