"""The most profitable plan at one saving target: branch and bound over boxes.

LPs refine the ceilings, cut boxes at dips and shrink them. Only what survives goes to the MILP solver.
"""

import heapq
import math
from itertools import count

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._mip import solve_mip
from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact.search._greenest import greenest
from greenprofit_moo.exact.search._milp import profit_model
from greenprofit_moo.exact.search._relaxation import Relaxation, Relaxed
from greenprofit_moo.exact.search._rounding import rounded
from greenprofit_moo.exact.search._shrinking import shrunk
from greenprofit_moo.model._types import Floats

_MOST_SWITCHINGS = 200
_POLISH_REACH = 5
_POLISH_NODES = 10
# HiGHS's own heuristics cost more than they save, unless the best plan is this far from the bound.
_POOR_GAP = 2e-3


class Search:
    def __init__(self, problem: Problem, least_saving: float, gap: float, clock: Clock) -> None:
        self.problem, self.least_saving, self.clock = problem, least_saving, clock
        self.gap = max(gap, NOISE)
        self.relaxation = Relaxation(problem)
        self.best: Found | None = None
        # A heap of boxes by their negated bounds. They hold every plan that matches the best one.
        self._boxes: list[tuple[float, int, Box]] = []
        self._order = count()
        self._polished, self._switchings = False, 0
        self._rounded_near = np.full_like(problem.program.profit, np.inf)

    @property
    def bound(self) -> float:
        """No plan that reaches the target earns more; -inf if there is proven to be none."""
        return max(self._profit, -self._boxes[0][0] if self._boxes else -math.inf)

    def offer(self, found: Found) -> None:
        plan = found.plan
        if plan.saving >= self.least_saving and (
            self.best is None or (plan.profit, plan.saving) > (self._profit, self.best.plan.saving)
        ):
            self.best = found

    def run(self) -> None:
        """Until the gap is closed or the time is up. Even with no time, one LP gives a bound."""
        root = self.problem.program.box
        if relaxed := self.relaxation.solve(root, self.least_saving):
            self._push([self.relaxation.with_tight_runs(root, self.least_saving, self.clock)], relaxed.bound)
        while self._boxes and self.clock.left and not self._is_settled(self.bound):
            bound, _, box = heapq.heappop(self._boxes)
            if relaxed := self.relaxation.solve(box, self.least_saving):
                self._explore(relaxed, min(-bound, relaxed.bound))

    def boxes_reaching(self, profit: float) -> list[Box]:
        return [box for bound, _, box in sorted(self._boxes) if -bound >= profit]

    @property
    def _profit(self) -> float:
        return self.best.plan.profit if self.best else -math.inf

    def _tolerance(self, bound: float) -> float:
        """Small enough for whichever profit the search ends on, from the best so far up to `bound`."""
        nearest_zero = max(self._profit, min(bound, 0.0)) if self.best else bound
        return 0.99 * self.gap * self.problem.profit_scale(nearest_zero)

    def _term_tolerance(self, bound: float) -> float:
        """How far one term may be overrated, so that the MILP solver keeps most of the tolerance."""
        return self._tolerance(bound) / (16 * len(self.relaxation.ceilings))

    def _is_settled(self, bound: float) -> bool:
        return bound - self._profit <= self._tolerance(bound)

    def _push(self, boxes: list[Box], bound: float) -> None:
        for box in boxes:
            heapq.heappush(self._boxes, (-bound, -next(self._order), box))

    def _explore(self, relaxed: Relaxed, bound: float) -> None:
        """The cheapest step that can lower this box's bound or raise the best profit."""
        relaxation, box, point = self.relaxation, relaxed.box, relaxed.point
        if self._is_settled(bound) or bound < self.bound:
            return self._push([box], bound)
        # Each cut can mean one more MILP, so dips far below the open gap are left for later.
        rough = min((bound - self._profit) / 16, 1e-6 * self.problem.profit_scale(bound))
        if boxes := relaxation.sharpen(box, point, max(rough, self._term_tolerance(bound))):
            return self._push(boxes, bound)
        switch = relaxation.unpaid_switch(box, point, max(rough, self._tolerance(bound)))
        if switch is None or self._switchings.bit_count() <= 1 or self._switchings >= _MOST_SWITCHINGS:
            self._round(relaxed)
            if self._is_settled(bound):
                return self._push([box], bound)
        if self.best:
            box = shrunk(
                relaxation, relaxed, self._profit - self._tolerance(bound), self._term_tolerance(bound)
            )
            box = relaxation.with_tight_runs(box, self.least_saving, self.clock)
        if switch is not None and self._switchings < _MOST_SWITCHINGS:
            self._switchings += 1
            return self._push(box.split(switch, 0), bound)
        near = np.clip(np.round(point), *box)
        if self._polished:
            return self._solve_whole(box, near, bound)
        self._polished = True
        self._polish(box, near, bound)
        if self.best is None:
            self.offer(greenest(self.problem, self.gap, self.clock))
        return self._push([box], bound)

    def _round(self, relaxed: Relaxed) -> None:
        if np.abs(relaxed.point - self._rounded_near).max() > _POLISH_REACH:
            self._rounded_near = relaxed.point
            enough = relaxed.bound - self._tolerance(relaxed.bound) / 16
            point = rounded(self.relaxation, relaxed, self.least_saving, enough, self.clock)
            if point is not None:
                self._try(point)

    def _try(self, point: Floats) -> Floats | None:
        """Offer a rounded point. If it is not feasible after all, the direction in which it mends."""
        broken = self.problem.broken_row(point)
        if broken is not None:
            return broken
        found = self.problem.found(point)
        self.offer(found)
        return None if found.plan.saving >= self.least_saving else self.problem.program.saving

    def _origin(self, box: Box, near: Floats) -> tuple[Floats, bool]:
        """The best plan if the box holds it, and whether it does."""
        return (self.best.point, True) if self.best and box.holds(self.best.point) else (near, False)

    def _polish(self, box: Box, near: Floats, bound: float) -> None:
        """Within a few units of the best plan, while that gains: HiGHS is quick in so small a box."""
        gain, tolerance, reach = math.inf, self._tolerance(bound) / 4, _POLISH_REACH
        while gain > tolerance and not self._is_settled(bound):
            (origin, feasible), before = self._origin(box, near), self._profit
            model = profit_model(self.relaxation, box.around(origin, reach), self.least_saving, origin)
            answer = solve_mip(
                model,
                self.clock,
                tolerance / self.problem.money_unit,
                from_zero=feasible,
                nodes=_POLISH_NODES,
            )
            if answer.values is not None:
                self._try(origin + np.round(answer.values[: len(origin)]))
            gain, reach = self._profit - before if self.best else 0.0, 2 * reach

    def _solve_whole(self, box: Box, near: Floats, bound: float) -> None:
        unit, tolerance = self.problem.money_unit, self._tolerance(bound)
        origin, feasible = self._origin(box, near)
        answer = solve_mip(
            profit_model(self.relaxation, box, self.least_saving, origin),
            self.clock,
            0.9 * tolerance / unit,
            cutoff=(self._profit + 0.99 * tolerance) / unit,
            from_zero=feasible,
            heuristics=bound - self._profit > _POOR_GAP * self.problem.profit_scale(bound),
        )
        bound = min(bound, answer.bound * unit)
        if answer.values is None:
            return self._push([box] if bound > -math.inf else [], bound)
        unrounded = origin + answer.values[: len(origin)]
        point = np.round(unrounded)
        mend = self._try(point)
        if not answer.finished or self._is_settled(bound) or self._tolerance(bound) < 0.95 * tolerance:
            boxes = [box]
        elif mend is not None:
            boxes = box.beyond(point, mend)
        else:
            boxes = self.relaxation.tell_apart(box, unrounded, self._term_tolerance(bound) / 2)
        return self._push(boxes, bound)
