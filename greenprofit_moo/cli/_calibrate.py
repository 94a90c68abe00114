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
        bool, typer.Option("--force", help="Replace TARGET and its figure if they are there.")
    ] = False,
) -> None:
    """Fit demand and response to the table 'observed', and write the scenario with them."""
    from greenprofit_moo.errors import Fault, InputError
    from greenprofit_moo.fit._calibrate import calibrate
    from greenprofit_moo.report._calibration import calibration_text
    from greenprofit_moo.report._calibration_chart import save_calibration_figure
    from greenprofit_moo.scenario._save import save

    loaded = _options.load_scenario(scenario, changes)
    for notice in loaded._notices:
        print(f"Warning: {notice}", file=sys.stderr)
    calibration, place = calibrate(loaded), target.expanduser()
    figure = (place if place.stem else place.resolve()).with_name(f"{place.stem or 'scenario'}-fit.png")
    if figure.exists() and not force:
        raise InputError(
            Fault(
                str(place if place.is_file() else figure),
                "is already there.",
                "Choose another TARGET, or give --force.",
            )
        )
    save(calibration.scenario, target, force=force)
    save_calibration_figure(calibration, figure)
    print(calibration_text(calibration), "", f"Wrote {target} and {figure}", sep="\n")
