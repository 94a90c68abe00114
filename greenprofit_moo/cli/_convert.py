"""`greenprofit convert`."""

from pathlib import Path
from typing import Annotated

import typer

from greenprofit_moo.cli import _options
from greenprofit_moo.errors import Fault, InputError, some_of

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
    full: Annotated[
        bool, typer.Option("--full", help="Write every sheet and column, also those that are not in use.")
    ] = False,
    totals: Annotated[
        bool, typer.Option("--totals", help="An export's quantities are for one product, not per parent.")
    ] = False,
) -> None:
    """Write a scenario in another format.

    The SCENARIO 'blank' gives an empty template. An exported bill of materials (one CSV file or sheet)
    of one product or many gives a template with the parts filled in.
    """
    from greenprofit_moo.scenario._save import save_as, save_blank, save_export
    from greenprofit_moo.scenario._sources import bare_export

    export = None if scenario == _BLANK else bare_export(Path(scenario).expanduser())
    if changes and (export or scenario == _BLANK):
        raise InputError(Fault("--set", "does not apply to a template.", "Leave it out."))
    if matrix and export:
        raise InputError(Fault("--matrix", "needs a whole scenario.", "Fill in the template first."))
    if totals and not export:
        mend = "In a scenario's tables, give the setting quantities as total."
        raise InputError(Fault("--totals", "applies only to a bare export.", mend))
    if export:
        if export.kind == "sheet":
            _name_other_sheets(Path(scenario).expanduser(), export.source)
        print(*save_export(export, target, force=force, totals=totals, full=full), sep="\n")
    elif scenario == _BLANK:
        save_blank(target, force=force, matrix=matrix, full=full)
    else:
        loaded = _options.load_scenario(scenario, changes)
        for notice in loaded._notices:
            typer.echo(f"Warning: {notice}", err=True)
        save_as(loaded, target, force=force, matrix=matrix, full=full)
    print(f"Wrote {target}")


def _name_other_sheets(path: Path, source: str) -> None:
    """A workbook may have a sheet for each product."""
    from greenprofit_moo.formats._xlsx_reader import WorkbookFile

    if others := [title for title in WorkbookFile(path).titles if not source.endswith(f"sheet '{title}'")]:
        print(f"{source}: only this sheet was read, not {some_of(others)}. All bills must be on one sheet.")
