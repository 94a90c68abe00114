"""A ceiling on profit over a whole range of saving targets.

The LP of a node, solved at one target, gives by its dual a line that bounds the node at every higher target.
The highest of the lines of nodes that cover all plans is convex, so its chord is a ceiling too.
"""

import heapq
import math
from itertools import count
from typing import NamedTuple

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._price_lists import PriceLists, crowded_markets
from greenprofit_moo.exact.search._relaxation import Relaxation
from greenprofit_moo.model._targets import lowest_accepted

_FEWEST_STEPS = 16
_SHORTEST_STEP = 1 / 1024
_MOST_NODES = 64


class _Leaf(NamedTuple):
    node: Node
    saving: float
    bound: float
    saving_price: float

    def at(self, saving: float) -> float:
        return self.bound - self.saving_price * (saving - self.saving)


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
    leaves = _leaves_at(relaxation, [start], first, tolerance, clock)
    longest = step = (last - first) / _FEWEST_STEPS
    points, saving = [(first, _top(leaves, first))], first
    while saving < last:
        following = last if saving + 1.01 * step >= last or saving + step == saving else saving + step
        ahead = _leaves_at(relaxation, leaves, following, tolerance, clock)
        excess = (_top(leaves, following) - _top(ahead, following)) / 2
        # A jump in the front never shrinks with the step, but the area that it adds does.
        # The end is held to the tolerance itself, since a plan stands there.
        width = longest if following == last else step
        if excess * width > 2 * tolerance * longest and step > _SHORTEST_STEP * longest and clock.left:
            step /= 2
            continue
        points += [(following, _top(leaves, following)), (following, _top(ahead, following))]
        leaves, saving, step = ahead, following, min(2 * step, longest)
    return points


def _top(leaves: list[_Leaf], saving: float) -> float:
    return max(leaf.at(saving) for leaf in leaves)


def _leaves_at(
    relaxation: Relaxation, leaves: list[_Leaf], saving: float, tolerance: float, clock: Clock
) -> list[_Leaf]:
    """Solve and cut the highest node at this target, until it overrates its own optimum no more."""
    order, problem = count(), relaxation.problem
    most_nodes = _MOST_NODES // len(problem.model.discount) ** 2
    heap = [(-leaf.at(saving), next(order), leaf) for leaf in leaves]
    heapq.heapify(heap)
    settled: set[int] = set()
    while heap and heap[0][1] not in settled:
        before = heapq.heappop(heap)[2]
        # A cell's excess is that of its worst corner; the LP is off by much less.
        relaxed = relaxation.solve(before.node, lowest_accepted(saving), lambda _: 8 * tolerance, clock)
        if relaxed is None:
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
    return [leaf for *_, leaf in heap] or leaves
