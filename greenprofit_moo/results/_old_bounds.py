"""Bounds in format 1 that do not hold.

They were proven for plans whose output of the finished product is a whole number. The output is now rounded
down, which allows more plans wherever a yield of it is fractional. The stored plans are as good as ever.
"""

from dataclasses import replace

from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.model._outcomes import Status, Sweep
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._schema import Scenario

_CAUSE = (
    "An earlier version solved this, which passed over every plan whose output of the finished product is "
    "not a whole number, so far better plans may exist."
)


def rests_on_old_rule(scenario: Scenario) -> bool:
    finished = finished_items(scenario)
    return any(
        (step.outputs.get(item, 0.0) - step.inputs.get(item, 0.0)) % 1
        for step in scenario.operations
        for item in finished
    )


def without_bounds(results: Results) -> Results:
    """The same plans, with nothing called proven."""
    bounds = "" if results.exact is None else " The bounds that it stored do not hold, and are left out."
    return replace(
        results,
        exact=None if results.exact is None else _unproven_sweep(results.exact),
        comparison=results.comparison and _unproven_comparison(results.comparison),
        notices=(f"{_CAUSE}{bounds} Solve again.",),
    )


def _status(has_plan: bool) -> Status:
    return "found" if has_plan else "not_found"


def _unproven_sweep(sweep: Sweep) -> Sweep:
    points = (replace(point, status=_status(bool(point.plan)), bound=None, gap=None) for point in sweep)
    return replace(sweep, points=tuple(points), _curve=None)


def _unproven_comparison(comparison: Comparison) -> Comparison:
    rows = (
        row._replace(status=_status(row.profit_exact is not None), bound=None, gap=None)
        for row in comparison.rows
    )
    return Comparison(tuple(rows), hypervolume_ratio=None, conflicts=())
