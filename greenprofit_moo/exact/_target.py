"""One saving target of a scenario that is searched as a whole, and what is said of the result."""

import math
from collections.abc import Sequence

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import NOISE, Found, WholeProblem
from greenprofit_moo.exact.search._greenest import greenest
from greenprofit_moo.exact.search._search import Search
from greenprofit_moo.exact.search._ties import greenest_tie
from greenprofit_moo.model._baseline import baseline_table
from greenprofit_moo.model._outcomes import Status, SweepPoint
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import lowest_accepted, relative_gap
from greenprofit_moo.scenario._schema import Scenario


def solve_target(
    problem: WholeProblem,
    delta: float,
    gap: float,
    known: Sequence[Found],
    clock: Clock,
    *,
    quick: bool = False,
) -> SweepPoint:
    """A `delta` of -inf asks for the most profitable plan, whose saving then stands as the target.

    A `quick` solve neither breaks ties, nor looks for the greenest plan when it finds no other.
    """
    search = Search(problem, lowest_accepted(delta), gap, clock)
    for found in (problem.fallback, *known):
        search.incumbent.offer(found)

    def from_the_greenest() -> None:
        if not quick:
            search.incumbent.offer(greenest(problem, gap, clock.part(0.5)).found)

    search.run(last_resort=from_the_greenest)
    best = search.incumbent.best
    table = best and problem.table(best if quick else greenest_tie(search, best))
    return point_of(problem.model.scenario, delta, table, search.bound, gap, clock.elapsed)


def point_of(
    scenario: Scenario, delta: float, table: PlanTable | None, bound: float, gap: float, seconds: float
) -> SweepPoint:
    """`table` has the best plan, audited."""
    if table is None:
        if bound == -math.inf:
            return SweepPoint(delta, "infeasible", seconds=seconds)
        return SweepPoint(delta, "time_limit", bound=float(bound), seconds=seconds)
    plan = table[0]
    bound = float(max(bound, plan.profit))
    reached = relative_gap(bound, plan.profit, float(baseline_table(scenario).profit[0]))
    status: Status = "optimal" if reached <= max(gap, NOISE) else "time_limit"
    return SweepPoint(plan.saving if delta == -math.inf else delta, status, plan, bound, reached, seconds)
