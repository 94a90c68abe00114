"""What the stages of a search share: the open nodes, their LP, and the best plan."""

import heapq
import math
from collections.abc import Sequence
from functools import cached_property
from itertools import count

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search import _neighbours
from greenprofit_moo.exact.search._incumbent import Incumbent
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._relaxation import USUAL_CELLS, Relaxation, Relaxed
from greenprofit_moo.exact.search._rounding import rounded


class Tree:
    """Its nodes, with those set aside, hold every plan that matches the best."""

    def __init__(self, problem: Problem, least_saving: float, gap: float, clock: Clock) -> None:
        self.problem, self.least_saving, self.clock = problem, least_saving, clock
        self.incumbent = Incumbent(problem, least_saving, gap)
        self.aside: list[tuple[float, Node]] = []
        """Nodes for which nothing more can be done, with their bounds."""
        self.most_cells = USUAL_CELLS
        self._nodes: list[tuple[float, int, Node]] = []
        """A heap by negated bounds."""
        self._order, self._rounded_near = count(), np.full_like(problem.gain, np.inf)

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self.problem)

    @property
    def bound(self) -> float:
        """No plan that reaches the target is worth more; -inf if there is proven to be none."""
        return max([self.incumbent.worth, self.highest, *(bound for bound, _ in self.aside)])

    def nodes_reaching(self, worth: float) -> list[Node]:
        nodes = [(-bound, node) for bound, _, node in sorted(self._nodes)] + self.aside
        return [node for bound, node in nodes if bound >= worth]

    @property
    def highest(self) -> float:
        return -self._nodes[0][0] if self._nodes else -math.inf

    def is_open(self) -> bool:
        return bool(self._nodes and self.clock.left) and not self.incumbent.settles(self.highest)

    def push(self, nodes: Sequence[Node], bound: float) -> None:
        for node in nodes:
            heapq.heappush(self._nodes, (-bound, -next(self._order), node))

    def pop(self) -> tuple[float, Node]:
        bound, _, node = heapq.heappop(self._nodes)
        return -bound, node

    def relaxed(self, node: Node, share_of_time: float = 1.0) -> Relaxed | None:
        def tolerance(bound: float) -> float:
            rough = min((bound - self.incumbent.worth) / 32, 2e-6 * self.problem.scale(bound))
            return max(self.incumbent.tolerance(bound) / 8, rough)

        return self.relaxation.solve(
            node,
            self.least_saving,
            tolerance,
            self.clock.part(share_of_time),
            least=self.incumbent.least(),
            most_cells=self.most_cells,
        )

    def round(self, relaxed: Relaxed) -> None:
        if np.abs(relaxed.point - self._rounded_near).max() > _neighbours.REACH:
            self._rounded_near, bound = relaxed.point, relaxed.duals.bound
            enough = bound - self.incumbent.tolerance(bound) / 4
            point = rounded(self.problem, relaxed, self.least_saving, enough, self.clock.part(0.2))
            if point is not None:
                self.incumbent.try_point(
                    point, Node.root(self.problem) if relaxed.is_coarse else relaxed.node
                )
