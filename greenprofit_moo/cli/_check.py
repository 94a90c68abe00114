"""`greenprofit check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from greenprofit_moo.cli import _options
from greenprofit_moo.errors import Fault, InputError, some_of

if TYPE_CHECKING:
    from greenprofit_moo.model._audit import Violation
    from greenprofit_moo.results._plans_csv import PlanFile
    from greenprofit_moo.scenario._schema import Scenario

_MOST_SHOWN = 50
_TEN_DIGITS = 5e-10
"""Excel saves about ten digits of a number to CSV, which moves it by up to this share."""


def check(
    scenario: _options.ScenarioSource = _options.DEFAULT_SCENARIO,
    plans: Annotated[
        Path | None,
        typer.Option(
            "--plans",
            metavar="FILE",
            help="Audit the plans in a table such as front.csv, or in a file of pick's.",
        ),
    ] = None,
    changes: _options.Changes = None,
) -> None:
    """Check a scenario and say what was understood; or audit plans against it."""
    from greenprofit_moo.report._understood import summary_of
    from greenprofit_moo.scenario._observed import require_calibrated, still_to_calibrate
    from greenprofit_moo.scenario.advice._warnings import warnings_of

    loaded = _options.load_scenario(scenario, changes)
    if plans is not None:
        require_calibrated(loaded)
    else:
        print(*summary_of(loaded), *_today_lines(loaded), "", sep="\n")
    for warning in warnings_of(loaded):
        print(f"Warning: {warning}")
    if lacking := still_to_calibrate(loaded):
        print(f"The scenario is valid, but still needs calibrate, for {lacking}.")
    elif plans is None:
        print("The scenario is valid.")
    elif not _audit_file(plans, loaded):
        raise typer.Exit(1)


def _today_lines(scenario: "Scenario") -> list[str]:
    if not scenario.observed:
        return []
    from greenprofit_moo.report._calibration import observed_lines

    return observed_lines(scenario)


def _audit_file(path: Path, scenario: "Scenario") -> bool:
    from greenprofit_moo.results._plans_csv import read_plans

    file = read_plans(path, scenario)
    if not file.places:
        raise InputError(Fault(str(path), "has no rows below its header.", "Give a file with plans."))
    for notice in file.notices:
        print(f"Warning: {notice}")
    if file.absent:
        print(
            f"Warning: no column {some_of(file.absent)}. What is left over is recycled; the rest counts as 0."
        )
    violations = _violations(file)
    for violation in violations[:_MOST_SHOWN]:
        row = f" (row {violation.plan + 1})" if file.places != [str(path)] else ""
        print(f"{file.places[violation.plan]}{row}: {violation.rule}: {violation.detail}")
    if len(violations) > _MOST_SHOWN:
        print(f"... and {len(violations) - _MOST_SHOWN:,} more.")
    count, failed = int(file.has_plan.sum()), len({violation.plan for violation in violations})
    skipped = len(file.places) - count
    verdict = f"{failed:,} failed" if failed else "all passed" if count else "none to judge"
    rest = f" Rows without a plan, skipped: {skipped:,}." if skipped else ""
    print(f"Plans audited against '{scenario.name}': {count:,}; {verdict}.{rest}")
    return not violations


def _violations(file: "PlanFile") -> "list[Violation]":
    """By the file's rows."""
    import numpy as np

    from greenprofit_moo.model._audit import Violation, audit

    rows = np.flatnonzero(file.has_plan)
    # Optimal prices lie right at the limits of demand, supply and `below`, so rounding alone can cross them.
    found = audit(file.plans.only(rows), price_error=_TEN_DIGITS)
    found = [violation._replace(plan=int(rows[violation.plan])) for violation in found]
    savings = file.plans.saving
    for row, delta in enumerate(file.numbers.get("delta", ())):
        if savings[row] < delta - 2 * _TEN_DIGITS * abs(delta):
            found.append(Violation(row, "delta", f"saves {savings[row]:.12g}, but must save {delta:.12g}"))
    for row, status in enumerate(file.statuses or ()):
        if status in ("optimal", "found") and not file.has_plan[row]:
            found.append(Violation(row, "status", f"is {status}, but the row has no plan"))
    return sorted(found, key=lambda violation: violation.plan)
