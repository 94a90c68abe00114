"""A ceiling on profit over a whole range of saving targets.

The LP of a node, solved at one target, gives by its dual a line that bounds the node at every other target.
The highest of the lines of nodes that cover all plans is convex, so its chord is a ceiling too. Between two
solved targets, each end's ceiling is used on its own side.
"""

import heapq
import math
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._price_lists import PriceLists, crowded_markets
from greenprofit_moo.exact.search._relaxation import Relaxation
from greenprofit_moo.model._targets import lowest_accepted

_FEWEST_STEPS = 16
_SHORTEST_STEP = 1 / 2048
_MOST_NODES = 64
_FORESIGHT = 16.0


class _Leaf(NamedTuple):
    node: Node
    saving: float
    bound: float
    saving_price: float

    def at(self, saving: float) -> float:
        return self.bound - self.saving_price * (saving - self.saving)


class _Ceiling(NamedTuple):
    """What was solved at one target."""

    saving: float
    leaves: list[_Leaf]
    left_behind: list[_Leaf]
    """Nodes that have no plan from here on. They count only at lower targets."""

    def ahead(self, saving: float) -> float:
        return max(leaf.at(saving) for leaf in self.leaves)

    def behind(self, saving: float) -> float:
        return max(leaf.at(saving) for leaf in self.leaves + self.left_behind)


def ceiling_points(
    problem: Problem, first: float, last: float, tolerance: float, clock: Clock
) -> list[tuple[float, float]]:
    """Points (saving, profit) from `first` to `last`, on average about `tolerance` above the relaxation."""
    relaxation = Relaxation(problem)
    root = relaxation.with_tight_runs(Node.root(problem), lowest_accepted(first), clock)
    start, sets = _Leaf(root, first, math.inf, 0.0), crowded_markets(problem)
    lists = PriceLists(relaxation, root, sets)
    if sets and (mixed := lists.mixed(lowest_accepted(first), clock.part(0.5))):
        duals = lists.bound(mixed, tolerance, clock.part(0.5))
        start = _Leaf(root, first, duals.bound, duals.saving_price)
    ceilings = [_ceiling_at(relaxation, [start], first, tolerance, clock)]
    for saving in np.linspace(first, last, _FEWEST_STEPS + 1)[1:].tolist():
        ceilings.append(_ceiling_at(relaxation, ceilings[-1].leaves, saving, tolerance, clock))

    # A jump in the front never shrinks with the step, but the area that it adds does.
    longest = (last - first) / _FEWEST_STEPS
    stretches = [_Stretch(*ends) for ends in pairwise(ceilings)]
    doubts = [stretch.doubt() for stretch in stretches]
    while clock.left and doubts[worst := int(np.argmax(doubts))] > 2 * tolerance * longest:
        left, right = stretches[worst]
        middle = _ceiling_at(relaxation, left.leaves, (left.saving + right.saving) / 2, tolerance, clock)
        stretches[worst : worst + 1] = halves = [_Stretch(left, middle), _Stretch(middle, right)]
        is_long = middle.saving - left.saving > _SHORTEST_STEP * longest
        doubts[worst : worst + 1] = [half.doubt() * is_long for half in halves]
    return [point for stretch in stretches for point in stretch.points()]


class _Stretch(NamedTuple):
    left: _Ceiling
    right: _Ceiling

    def points(self) -> list[tuple[float, float]]:
        """The left end's ceiling up to where the right end's is lower."""
        left, right = self
        start, end = left.saving, right.saving
        lead, lag = right.behind(start) - left.ahead(start), left.ahead(end) - right.behind(end)
        turn = end if lag <= 0 else start if lead <= 0 else start + (end - start) * (1 - lag / (lead + lag))
        turn = min(turn, end)
        points = [(start, left.ahead(start)), (turn, left.ahead(turn))]
        if turn < end:
            points += [(turn, right.behind(turn)), (end, right.behind(end))]
        return [*points, (end, right.ahead(end))]

    def doubt(self) -> float:
        """The area between the points and their chord."""
        savings, profits = np.array(self.points()).T
        return float(np.trapezoid(profits - (profits[0] + profits[-1]) / 2, savings))


def _ceiling_at(
    relaxation: Relaxation, leaves: list[_Leaf], saving: float, tolerance: float, clock: Clock
) -> _Ceiling:
    """Solve and cut the highest node at this target, until it overrates its own optimum no more."""
    order, problem = count(), relaxation.problem
    most_nodes = _MOST_NODES // len(problem.model.discount) ** 2
    heap = [(-leaf.at(saving), next(order), leaf) for leaf in leaves]
    heapq.heapify(heap)
    settled: set[int] = set()
    left_behind = []
    while heap and heap[0][1] not in settled:
        before = heapq.heappop(heap)[2]
        # A cell's excess is that of its worst corner; the LP is off by much less.
        relaxed = relaxation.solve(
            before.node, lowest_accepted(saving), lambda _: 8 * tolerance, clock, foresight=_FORESIGHT
        )
        if relaxed is None:
            left_behind.append(before)
            continue
        node, duals, parts = relaxed.node, relaxed.duals, None
        if clock.left and len(heap) < most_nodes and not relaxed.is_coarse:
            parts = node.cut_where_overrated(problem.fixed_cost, relaxed.point, relaxed.mixes, 4 * tolerance)
        for part in [node] if parts is None else parts:
            leaf, number = _Leaf(part, saving, duals.bound, duals.saving_price), next(order)
            # An LP that had no time can be worse than the line that is known.
            leaf = min(leaf, before._replace(node=part), key=lambda line: line.at(saving))
            heapq.heappush(heap, (-leaf.at(saving), number, leaf))
            if parts is None:
                settled.add(number)
    # Rounding can put the greenest plan itself out of the LP's reach. The old lines hold all the same.
    return _Ceiling(saving, [leaf for *_, leaf in heap] or leaves, left_behind)
