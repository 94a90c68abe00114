"""A plan with the largest saving: the same search, with saving as its goal."""

from typing import NamedTuple

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._search import Search

_QUICK_NODES = 200
_NOTICEABLE = 1e-3


class Greenest(NamedTuple):
    found: Found
    is_proven: bool
    """Whether no plan saves more, to within the gap or a thousandth."""


def greenest(problem: Problem, gap: float, clock: Clock) -> Greenest:
    """Exactly the largest saving if that is quick to prove, and else the largest within `gap`."""
    saving = Problem(problem.model.scenario, "saving")
    search = Search(saving, -float("inf"), gap, clock)
    incumbent = search.incumbent
    incumbent.offer(saving.baseline)
    search.run()
    is_proven = incumbent.open_share(search.bound) <= max(gap, _NOTICEABLE)
    if incumbent.settles(search.bound):
        incumbent.gap = NOISE
        search.finish(_QUICK_NODES)
    assert incumbent.best
    return Greenest(
        problem.completed(incumbent.best.point, Node.root(problem).covers) or incumbent.best, is_proven
    )
