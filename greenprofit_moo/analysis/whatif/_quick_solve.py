"""The exact search as hundreds of draws need it. A sweep also breaks ties on saving, which takes a
quarter of its time, and gives no plan for a target out of reach."""

import math
from functools import partial
from typing import TYPE_CHECKING

from greenprofit_moo.analysis.whatif._solving import Effort
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._outcomes import SweepPoint
from greenprofit_moo.model._targets import lowest_accepted, relative_gap
from greenprofit_moo.scenario._schema import Scenario

# Reports import this package too, and must not load HiGHS.
if TYPE_CHECKING:
    from greenprofit_moo.exact._clock import Clock
    from greenprofit_moo.exact._problem import Found, Problem


def nearest_plan(scenario: Scenario, aim: float | None, effort: Effort) -> SweepPoint:
    """The most profit that saves `aim`; if that is out of reach, the most at the greatest saving."""
    from greenprofit_moo.exact._clock import Jobs, result_of
    from greenprofit_moo.exact._problem import Problem

    with Jobs(1) as jobs:
        job = partial(_nearest, Problem(scenario), -math.inf if aim is None else aim, effort.gap)
        return result_of(jobs.start(job, effort.time_limit or math.inf))


def _nearest(problem: "Problem", aim: float, gap: float, clock: "Clock") -> SweepPoint:
    from greenprofit_moo.exact.search._greenest import greenest
    from greenprofit_moo.exact.search._search import Search

    def searched(least_saving: float, *known: "Found") -> Search:
        search = Search(problem, lowest_accepted(least_saving), gap, clock)
        for found in (problem.baseline, *known):
            search.incumbent.offer(found)
        search.run()
        return search

    search = searched(aim)
    is_settled = search.incumbent.best is not None or search.bound == -math.inf
    if search.incumbent.best is None:
        green = greenest(problem, gap, clock).found
        search = searched(aim := min(aim, green.saving), green)
    if (best := search.incumbent.best) is None:
        return SweepPoint(aim, "time_limit")
    bound = float(max(search.bound, best.profit))
    reached = relative_gap(bound, best.profit, problem.baseline.profit)
    is_optimal = is_settled and reached <= search.incumbent.gap
    return SweepPoint(aim, "optimal" if is_optimal else "time_limit", audited(best.table)[0], bound, reached)
