"""A plan with the largest saving: the same search, with saving as its goal."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import solve_lp
from greenprofit_moo.exact._mip import solve_mip
from greenprofit_moo.exact._problem import NOISE, Found, WholeProblem
from greenprofit_moo.exact.search._incumbent import Incumbent
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._price_lists import crowded_markets
from greenprofit_moo.exact.search._proof import prove
from greenprofit_moo.exact.search._search import Search

_QUICK_NODES = 200
_NOTICEABLE = 1e-3


class Greenest(NamedTuple):
    found: Found
    is_proven: bool
    """Whether no plan saves more, to within the gap or a thousandth."""


def greenest(problem: WholeProblem, gap: float, clock: Clock, known: Sequence[Found] = ()) -> Greenest:
    """Exactly the largest saving if that is quick to prove, and else the largest within `gap`."""
    saving = WholeProblem(problem.model.scenario, "saving")
    search = Search(saving, -math.inf, gap, clock)
    incumbent = search.incumbent
    for found in (saving.fallback, *known):
        incumbent.offer(found)
    is_proven = bool(crowded_markets(saving)) and _settled_without_markets(incumbent, clock.part(0.3))
    if not is_proven:
        search.run()
        is_proven = incumbent.open_share(search.bound) <= max(gap, _NOTICEABLE)
        if incumbent.settles(search.bound):
            incumbent.gap = NOISE
            prove(search, _QUICK_NODES)
    assert incumbent.best
    at_best_prices = problem.completed(incumbent.best.point, Node.root(problem).covers)
    plans = filter(None, (at_best_prices, incumbent.best))
    return Greenest(max(plans, key=lambda found: found.profit), is_proven)


def _settled_without_markets(incumbent: Incumbent, clock: Clock) -> bool:
    """Markets of many offers are too large for a MILP, but at low prices they often take everything."""
    problem = incumbent.problem
    milp = Milp(problem, Node(problem.box, ()), incumbent.least_saving, np.zeros(len(problem.gain)), 0.0)
    if solve_lp(milp.program.loaded_lp()) == math.inf:
        return False
    answer = solve_mip(milp.program, clock, incumbent.tolerance(incumbent.worth) / 2 / problem.unit)
    if answer.values is not None:
        incumbent.try_point(np.round(milp.point(answer.values)), Node.root(problem))
    return incumbent.settles(answer.bound * problem.unit)
