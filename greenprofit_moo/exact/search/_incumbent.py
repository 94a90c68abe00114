"""The best plan that a search knows, and how close a bound must come to it."""

import math

from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.model._types import Floats


class Incumbent:
    def __init__(self, problem: Problem, least_saving: float, gap: float) -> None:
        self.problem, self.least_saving, self.gap = problem, least_saving, max(gap, NOISE)
        self.best: Found | None = None
        self.worth = -math.inf

    def offer(self, found: Found) -> None:
        worth = self.problem.worth(found)
        is_better = self.best is None or (worth, found.saving) > (self.worth, self.best.saving)
        if found.saving >= self.least_saving and is_better:
            self.best, self.worth = found, worth

    def try_point(self, point: Floats, node: Node) -> Floats | None:
        """Offer a whole point. If it breaks a row or misses the target, the direction in which that mends."""
        if (broken := self.problem.broken_row(point)) is not None:
            return broken
        if (found := self.problem.completed(point, node.covers)) is None:
            return None
        self.offer(found)
        return None if found.saving >= self.least_saving else self.problem.network.saving

    def tolerance(self, bound: float) -> float:
        """Small enough for whichever worth the search ends on, from the best so far up to `bound`."""
        nearest_zero = max(self.worth, min(bound, 0.0)) if self.best else bound
        return 0.99 * self.gap * self.problem.scale(nearest_zero)

    def term_tolerance(self, bound: float) -> float:
        """How far one term may be overrated, so that the MILP solver keeps most of the tolerance."""
        return self.tolerance(bound) / (16 * max(len(self.problem.terms), 1))

    def least(self) -> float:
        """What is worth less than this can be forgotten: it does not even tie."""
        return self.worth - self.tolerance(self.worth) if self.best else -math.inf

    def settles(self, bound: float) -> bool:
        return bound < math.inf and bound - self.worth <= self.tolerance(bound)

    def open_share(self, bound: float) -> float:
        return (bound - self.worth) / self.problem.scale(bound)
