"""`greenprofit calibrate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from greenprofit_moo.cli import _options


def calibrate(
    scenario: _options.ScenarioSource,
    target: Annotated[
        Path,
        typer.Argument(metavar="TARGET", help="A .yaml or .xlsx file; any other name is a folder of CSV."),
    ],
    changes: _options.Changes = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace TARGET and the files beside it if they are there.")
    ] = False,
) -> None:
    """Fit demand and response to the table 'observed', and write the scenario with them."""
    from greenprofit_moo.errors import Fault, InputError
    from greenprofit_moo.fit._calibrate import calibrate
    from greenprofit_moo.formats._files import whole_file
    from greenprofit_moo.report._calibration import (
        calibration_text,
        catalogue_text,
        is_catalogue,
        write_evidence,
    )
    from greenprofit_moo.report._calibration_chart import save_calibration_figure
    from greenprofit_moo.scenario._save import save

    loaded = _options.load_scenario(scenario, changes)
    for notice in loaded._notices:
        print(f"Warning: {notice}", file=sys.stderr)
    calibration, place = calibrate(loaded), target.expanduser()
    figure = (place if place.stem else place.resolve()).with_name(f"{place.stem or 'scenario'}-fit.png")
    table, text = figure.with_suffix(".csv"), figure.with_suffix(".txt")
    beside = [figure, table, text] if is_catalogue(calibration) else [figure]
    if not force and (taken := next((path for path in beside if path.exists()), None)):
        mend = "Choose another TARGET, or give --force."
        raise InputError(Fault(str(place if place.is_file() else taken), "is already there.", mend))
    save(calibration.scenario, target, force=force)
    save_calibration_figure(calibration, figure)
    if not is_catalogue(calibration):
        print(calibration_text(calibration), "", f"Wrote {target} and {figure}", sep="\n")
        return
    write_evidence(calibration, table)
    with whole_file(text) as scratch:
        scratch.write_text(calibration_text(calibration) + "\n", encoding="utf-8")
    wrote = f"Wrote {target} and {figure}. Each market is in {table}, and the full text in {text}."
    print(catalogue_text(calibration), "", wrote, sep="\n")
