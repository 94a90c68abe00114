"""`greenprofit convert`."""

from pathlib import Path
from typing import Annotated

import typer

from greenprofit_moo.cli import _options
from greenprofit_moo.errors import Fault, InputError

_BLANK = "blank"


def convert(
    scenario: _options.ScenarioSource,
    target: Annotated[
        Path,
        typer.Argument(metavar="TARGET", help="A .yaml or .xlsx file; any other name is a folder of CSV."),
    ],
    changes: _options.Changes = None,
    matrix: Annotated[
        bool, typer.Option("--matrix", help="Write items and operations in place of a bill of materials.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace TARGET if it is there.")] = False,
) -> None:
    """Write a scenario in another format. The SCENARIO 'blank' gives an empty template."""
    from greenprofit_moo.scenario._save import save, save_blank

    if scenario != _BLANK:
        loaded = _options.load_scenario(scenario, changes)
        for notice in loaded._notices:
            typer.echo(f"Warning: {notice}", err=True)
        save(loaded, target, force=force, matrix=matrix)
    elif changes:
        raise InputError(Fault("--set", "does not apply to a blank template.", "Leave it out."))
    else:
        save_blank(target, force=force, matrix=matrix)
    print(f"Wrote {target}")
