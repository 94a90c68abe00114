"""The best plan at one saving target: branch and bound over nodes.

LPs refine the covers, and cut nodes where hulls overrate them. Only what survives goes to the MILP solver.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._mip import ranges_above, solve_mip
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search import _neighbours
from greenprofit_moo.exact.search._incumbent import Incumbent
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._price_lists import crowded_markets, search_price_lists
from greenprofit_moo.exact.search._relaxation import USUAL_CELLS, Relaxation, Relaxed
from greenprofit_moo.exact.search._rounding import rounded
from greenprofit_moo.exact.terms._cover import Mix
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._types import Floats

_MOST_CUTS = 200
_CUTS_BEFORE_ROUNDING = (4, 16, 64)
_MOST_LEAVES = 4
_TINY_VARIABLES = 100
_MOST_CELLS = 640_000
# HiGHS's own heuristics cost more than they save, unless the best plan is this far from the bound.
_POOR_GAP = 2e-3


class Search:
    def __init__(self, problem: Problem, least_saving: float, gap: float, clock: Clock) -> None:
        self.problem, self.least_saving, self.clock = problem, least_saving, clock
        self.incumbent, self.relaxation = Incumbent(problem, least_saving, gap), Relaxation(problem)
        # A heap by negated bounds. With those set aside, its nodes hold every plan that matches the best.
        self._nodes: list[tuple[float, int, Node]] = []
        self._aside: list[tuple[float, Node]] = []
        self._order = count()
        self._most_cells, self._rounded_near = USUAL_CELLS, np.full_like(problem.gain, np.inf)

    @property
    def bound(self) -> float:
        """No plan that reaches the target is worth more; -inf if there is proven to be none."""
        return max([self.incumbent.worth, self._highest, *(bound for bound, _ in self._aside)])

    def nodes_reaching(self, worth: float) -> list[Node]:
        nodes = [(-bound, node) for bound, _, node in sorted(self._nodes)] + self._aside
        return [node for bound, node in nodes if bound >= worth]

    def run(self, last_resort: Callable[[], None] = lambda: None) -> None:
        """Until the gap is closed or the time is up. Even with no time, one LP gives a bound.

        `last_resort` may offer the incumbent a plan, if the quick ways have found none.
        """
        root = self.relaxation.with_tight_runs(
            Node.root(self.problem), self.least_saving, self.clock.part(0.2)
        )
        bound = math.inf
        if crowded_markets(self.problem):
            bound = search_price_lists(self.incumbent, self.relaxation, root, self.clock.part(0.7))
            self._most_cells //= 8
        if bound == -math.inf:
            return None
        if bound < math.inf and (self.incumbent.settles(bound) or not self.clock.left):
            return self._push([root], bound)
        if (relaxed := self._fine_root(root, bound)) is None:
            return None
        self._push([relaxed.node], min(bound, relaxed.duals.bound))
        if relaxed.is_coarse and bound < relaxed.duals.bound:
            return None
        if not _is_tiny(self.problem):
            if not (is_single(self.problem.model) and self._cut(relaxed)):
                self._find_plans(relaxed)
            if self.incumbent.best is None and self._is_open():
                last_resort()
            if self._is_open() and self.incumbent.open_share(self._highest) > _neighbours.WIDE_GAP:
                self._narrow_wide_gap(relaxed)
        return self.finish()

    def finish(self, nodes: int | None = None) -> None:
        """Hand the open nodes to the MILP solver, with so many of its own nodes for each."""
        while self._is_open():
            bound, node = self._pop()
            if relaxed := self._relaxed(node):
                bound = min(bound, relaxed.duals.bound)
                if self.incumbent.settles(bound) or bound < self._highest:
                    self._push([relaxed.node], bound)
                else:
                    self._solve_whole(relaxed, bound, nodes)

    def _narrow_wide_gap(self, root: Relaxed) -> None:
        """One period's proof is often short, so it is tried first. If not, a better plan shortens it most."""
        if not is_single(self.problem.model):
            return _neighbours.improve_in_boxes(self.incumbent, root, self.clock.part(0.25), patience=3)
        whole, self.clock = self.clock, self.clock.part(0.15)
        self.finish()
        self.clock, unfinished, self._aside = whole, self._aside, []
        for bound, node in unfinished:
            self._push([node], bound)
        if self._is_open():
            _neighbours.improve_in_boxes(self.incumbent, root, self.clock.part(0.7), patience=12)
        return None

    @property
    def _highest(self) -> float:
        return -self._nodes[0][0] if self._nodes else -math.inf

    def _is_open(self) -> bool:
        return bool(self._nodes and self.clock.left) and not self.incumbent.settles(self._highest)

    def _push(self, nodes: Sequence[Node], bound: float) -> None:
        for node in nodes:
            heapq.heappush(self._nodes, (-bound, -next(self._order), node))

    def _pop(self) -> tuple[float, Node]:
        bound, _, node = heapq.heappop(self._nodes)
        return -bound, node

    def _relaxed(self, node: Node, share_of_time: float = 1.0) -> Relaxed | None:
        def tolerance(bound: float) -> float:
            rough = min((bound - self.incumbent.worth) / 32, 2e-6 * self.problem.scale(bound))
            return max(self.incumbent.tolerance(bound) / 8, rough)

        return self.relaxation.solve(
            node,
            self.least_saving,
            tolerance,
            self.clock.part(share_of_time),
            least=self.incumbent.least(),
            most_cells=self._most_cells,
        )

    def _fine_root(self, root: Node, bound: float) -> Relaxed | None:
        """Whenever the limit on cells stops the LP, it is doubled, unless `bound` is far ahead.

        A plan is sought each time: time may run out, and a good one rules out most cells.
        """
        relaxed, most = self._relaxed(root, 0.4), _MOST_CELLS / max(len(self.problem.model.markets), 1)
        while relaxed and relaxed.is_coarse and self.clock.left and self._most_cells < most:
            if self.incumbent.settles(
                relaxed.duals.bound
            ) or relaxed.duals.bound - bound > 0.2 * self.problem.scale(bound):
                break
            self._round(relaxed)
            if max(map(len, relaxed.node.covers)) >= self._most_cells:
                self._most_cells *= 2
            if (finer := self._relaxed(relaxed.node, 0.6)) and relaxed.duals.bound < finer.duals.bound:
                finer = finer._replace(duals=relaxed.duals)
            relaxed = finer
        return relaxed

    def _cut(self, root: Relaxed) -> bool:
        """Cut nodes by LPs alone, and look for plans in the best ones. Returns whether that has paid.

        It has if it ends in a few leaves. Otherwise HiGHS does better with one tree of its own, so the open
        nodes are joined again.
        """
        incumbent, leaves, cuts = self.incumbent, list[tuple[float, Node]](), 0
        while self._is_open() and cuts <= _MOST_CUTS and len(leaves) <= _MOST_LEAVES:
            bound, node = self._pop()
            if (relaxed := root if node is root.node else self._relaxed(node)) is None:
                continue
            bound, node = min(bound, relaxed.duals.bound), relaxed.node
            if incumbent.settles(bound) or bound < self._highest:
                self._push([node], bound)
                continue
            depth = min((bound - incumbent.worth) / 8, 1e-4 * self.problem.scale(bound))
            depth = max(depth, incumbent.tolerance(bound) / 2)
            parts = node.cut_where_overrated(self.problem.fixed_cost, relaxed.point, relaxed.mixes, depth)
            if parts is None or relaxed.is_coarse:
                self._round(relaxed)
                if not leaves:
                    _neighbours.polish(incumbent, relaxed, self.clock.part(0.3))
                leaves.append((bound, node))
                continue
            cuts += 1
            if cuts in _CUTS_BEFORE_ROUNDING:
                self._round(relaxed)
            self._push(parts, bound)
        is_cut_short = self._is_open() or len(leaves) > _MOST_LEAVES
        for bound, node in leaves:
            self._push([node], bound)
        if is_cut_short:
            self._join(root.node)
        return bool(leaves)

    def _join(self, root: Node) -> None:
        bound, boxes = self._highest, []
        while self._nodes and not self.incumbent.settles(self._highest):
            boxes.append(self._pop()[1].box)
        if boxes:
            lower, upper = np.array(boxes).swapaxes(0, 1)
            self._push(root.parts([Box(lower.min(axis=0), upper.max(axis=0))]), bound)

    def _find_plans(self, root: Relaxed) -> None:
        incumbent, clock, periods = self.incumbent, self.clock.part(0.5), len(self.problem.model.discount)
        if self._is_open():
            self._round(root)
        if self._is_open() and periods > 1 and incumbent.open_share(root.duals.bound) > _POOR_GAP:
            _neighbours.dive(incumbent, root, clock.part(0.6))
        if self._is_open() and (periods == 1 or incumbent.best is None):
            _neighbours.polish(incumbent, root, clock)
        if self._is_open() and periods > 2:
            _neighbours.improve_by_periods(incumbent, root, clock)

    def _round(self, relaxed: Relaxed) -> None:
        if np.abs(relaxed.point - self._rounded_near).max() > _neighbours.REACH:
            self._rounded_near, bound = relaxed.point, relaxed.duals.bound
            enough = bound - self.incumbent.tolerance(bound) / 4
            point = rounded(self.problem, relaxed, self.least_saving, enough, self.clock.part(0.2))
            if point is not None:
                self.incumbent.try_point(
                    point, Node.root(self.problem) if relaxed.is_coarse else relaxed.node
                )

    def _solve_whole(self, relaxed: Relaxed, bound: float, nodes: int | None) -> None:
        incumbent, unit = self.incumbent, self.problem.unit
        tolerance, term_tolerance = incumbent.tolerance(bound), incumbent.term_tolerance(bound)
        node = relaxed.duals.focused(relaxed.node, incumbent.least(), term_tolerance)
        if node is None:
            return None
        if node.corner_count() > _neighbours.MOST_CORNERS:
            return self._cut_large(relaxed, node, bound)
        cutoff = incumbent.worth + 0.99 * tolerance
        origin, is_known = np.clip(np.round(relaxed.point), *node.box), False
        if incumbent.best and node.box.holds(incumbent.best.point):
            origin, is_known = incumbent.best.point, True
        milp = self._narrow_milp(node, origin, is_known, cutoff, term_tolerance)
        if milp is None:
            return self._push([node] if incumbent.best else [], min(bound, cutoff))
        answer = solve_mip(
            milp.program,
            self.clock,
            0.9 * tolerance / unit,
            cutoff=cutoff / unit,
            start=np.zeros(len(origin)) if is_known else None,
            nodes=nodes,
            heuristics=incumbent.open_share(bound) > _POOR_GAP,
            lean=is_single(self.problem.model) or _is_tiny(self.problem),
        )
        bound = min(bound, answer.bound * unit)
        point = None if answer.values is None else milp.point(answer.values)
        mend = None if point is None else incumbent.try_point(np.round(point), node)
        if not answer.finished:
            return self._aside.append((bound, node))
        if point is None or incumbent.settles(bound) or incumbent.tolerance(bound) < 0.95 * tolerance:
            return self._push([node] if bound > -math.inf else [], bound)
        assert answer.values is not None
        mixes, allowed = milp.mixes(answer.values), incumbent.term_tolerance(bound) / 2
        return self._push(told_apart(self.problem, node, point, mixes, mend, allowed), bound)

    def _narrow_milp(
        self, node: Node, origin: Floats, keep_origin: bool, cutoff: float, tolerance: float
    ) -> Milp | None:
        """The MILP of what can beat `cutoff`. Narrow ranges tighten the switches, and these the ranges."""
        clock, variables = self.clock.part(0.2), np.arange(len(origin))
        for _ in range(3):
            milp = Milp(self.problem, node, self.least_saving, origin, tolerance)
            if cutoff == -math.inf and not milp.switches:
                return milp
            ranges = ranges_above(milp.program, variables, cutoff / self.problem.unit, clock)
            if ranges is None:
                return None
            box, before = milp.absolute(ranges), node.box
            if keep_origin:
                box = Box(np.minimum(box.lower, origin), np.maximum(box.upper, origin))
            if (narrow := node.within(box)) is None:
                return None
            node = narrow
            if not (node.box.upper < 0.9 * before.upper)[self.problem.fixed_cost > 0].any():
                break
        return Milp(self.problem, node, self.least_saving, origin, tolerance)

    def _cut_large(self, relaxed: Relaxed, node: Node, bound: float) -> None:
        """A node with too many cells for a MILP. If they are coarse too, nothing more can be done for it."""
        parts = []
        if not relaxed.is_coarse:
            self._round(relaxed)
            term = int(np.argmax([cover.corner_count() for cover in node.covers]))
            ends = np.hstack([node.covers[term].first, node.covers[term].last])
            parts = node.cut_at_dip(term, Mix.of(ends, np.zeros(ends.shape[1]), np.ones(ends.shape[1])))
        if len(parts) < 2:
            return self._aside.append((bound, node))
        return self._push(parts, bound)


def is_single(model: Block) -> bool:
    """One period and at most one market. With more, the ways to cut a node multiply."""
    return len(model.markets) <= len(model.discount) == 1


def _is_tiny(problem: Problem) -> bool:
    """So few variables, with so few values, that HiGHS is quicker without any help."""
    largest = max((term.size for term in problem.terms), default=0)
    return len(problem.gain) <= _TINY_VARIABLES and largest <= 2 * _neighbours.REACH


def told_apart(
    problem: Problem,
    node: Node,
    unrounded: Floats,
    mixes: Sequence[Mix],
    mend: Floats | None,
    tolerance: float,
) -> list[Node]:
    """Nodes that overrate a MILP's solution less. They hold all else that `node` does."""
    point, box = np.round(unrounded), node.box
    if mend is not None:
        return node.parts(box.beyond(point, mend))
    covers = [cover.sharpened(cover.term.quantities(point), tolerance) for cover in node.covers]
    if any(new is not old for new, old in zip(covers, node.covers, strict=True)):
        return [sharper] if (sharper := node.with_covers(covers)) else []
    # The MILP has charged the fixed cost of every operation that has a limit.
    unpaid = problem.fixed_cost * np.isinf(box.upper)
    if (parts := node.cut_where_overrated(unpaid, point, mixes, tolerance)) is not None:
        return parts
    # Only the solver's tolerances are left to blame, and a fixed variable cannot use them.
    blame = np.abs(unrounded - point) + (problem.fixed_cost > 0) * (box.lower == 0) * (point > 0) * 1e-9
    for cover, mix in zip(covers, mixes, strict=True):
        blame[cover.term.variables] += mix.value > cover.at(cover.term.quantities(point)).max() + tolerance
    if not len(free := np.flatnonzero(box.lower < box.upper)):
        return []
    variable = int(free[blame[free].argmax()])
    below, *above = box.split(variable, point[variable])
    return node.parts([*below.split(variable, point[variable] - 1), *above])
