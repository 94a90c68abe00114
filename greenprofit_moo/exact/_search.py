"""The most profitable plan at one saving target: branch and bound over boxes.

LPs refine the ceilings, cut boxes at dips and shrink them. Only what survives goes to the MILP solver.
"""

import heapq
import math
from itertools import count

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._greenest import greenest
from greenprofit_moo.exact._highs import solve_mip
from greenprofit_moo.exact._milp import profit_model
from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact._relaxation import Relaxation, Relaxed
from greenprofit_moo.model._types import Floats

_MOST_CELLS = 300


class Search:
    def __init__(self, problem: Problem, least_saving: float, gap: float, clock: Clock) -> None:
        self.problem, self.least_saving, self.clock = problem, least_saving, clock
        self.gap = max(gap, NOISE)
        self.relaxation = Relaxation(problem)
        self.best: Found | None = None
        self._open: list[tuple[float, int, Box]] = []
        self._order = count()
        self._probed = False

    @property
    def bound(self) -> float:
        """No plan that reaches the target earns more; -inf if there is proven to be none."""
        return max(self._profit, -self._open[0][0] if self._open else -math.inf)

    @property
    def _profit(self) -> float:
        return self.best.plan.profit if self.best else -math.inf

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
            self._push([self.relaxation.with_tight_runs(root, self.least_saving)], relaxed.bound)
        while self._open and self.clock.left and not self._is_settled(-self._open[0][0]):
            bound, _, box = heapq.heappop(self._open)
            self._explore(box, -bound)

    def boxes_reaching(self, profit: float) -> list[Box]:
        """They hold every plan that earns this much, provided that it is about the best plan's profit."""
        return [box for bound, _, box in sorted(self._open) if -bound >= profit]

    def _tolerance(self, bound: float) -> float:
        """Small enough for whichever profit the search ends on, from the best so far up to `bound`."""
        nearest_zero = max(self._profit, min(bound, 0.0)) if self.best else bound
        return 0.99 * self.gap * self.problem.profit_scale(nearest_zero)

    def _is_settled(self, bound: float) -> bool:
        return bound - self._profit <= self._tolerance(bound)

    def _push(self, boxes: list[Box], bound: float) -> None:
        for box in boxes:
            heapq.heappush(self._open, (-bound, -next(self._order), box))

    def _explore(self, box: Box, bound: float) -> None:
        relaxed = self.relaxation.solve(box, self.least_saving)
        if relaxed is None:
            return
        bound = min(bound, relaxed.bound)
        if self._is_settled(bound) or (self._open and bound < -self._open[0][0]):
            return self._push([box], bound)
        scale = self.problem.profit_scale(bound)
        rough = max(self._share(bound), min((bound - self._profit) / 16, 1e-6 * scale))
        if boxes := self.relaxation.sharpen(box, relaxed.point, rough, fixed_costs=False):
            return self._push(boxes, bound)
        if not self._probed:
            self._probed = True
            self._probe(relaxed)
            if self.best is None:
                self.offer(greenest(self.problem, self.gap, self.clock))
            return self._push([box], bound)
        self._solve_whole(self._shrunk(relaxed), relaxed.point, bound)

    def _share(self, bound: float) -> float:
        """How far one term may be overrated, so that the MILP solver keeps most of the tolerance."""
        return self._tolerance(bound) / (8 * len(self.relaxation.ceilings))

    def _probe(self, relaxed: Relaxed) -> None:
        """A quick look near the LP's optimum, for a plan by which boxes can be shrunk."""
        origin, terms = np.round(relaxed.point), len(self.relaxation.ceilings)
        lower, upper = relaxed.box.lower.copy(), relaxed.box.upper.copy()
        lower[:terms], upper[:terms] = np.clip([origin - 8, origin + 8], lower, upper)[:, :terms]
        box = self.relaxation.with_tight_runs(Box(lower, upper), self.least_saving)
        model = profit_model(self.relaxation, box, self.least_saving, np.clip(origin, *box))
        tolerance = max(self._tolerance(relaxed.bound), 1e-5 * abs(relaxed.bound)) / self.problem.money_unit
        answer = solve_mip(model, self.clock, tolerance / 2, nodes=1)
        if answer.values is not None:
            self._try(np.clip(origin, *box) + np.round(answer.values[: len(origin)]))

    def _try(self, point: Floats) -> Floats | None:
        """Offer a rounded point. If it is not feasible after all, the direction in which it mends."""
        broken = self.problem.broken_row(point)
        if broken is not None:
            return broken
        found = self.problem.found(point)
        self.offer(found)
        return None if found.plan.saving >= self.least_saving else self.problem.program.saving

    def _shrunk(self, relaxed: Relaxed) -> Box:
        """The part of the box that can match the best plan, with fine ceilings over it."""
        box, ceilings = relaxed.box, self.relaxation.ceilings
        room, share = (
            relaxed.bound - self._profit + self._tolerance(relaxed.bound),
            self._share(relaxed.bound),
        )
        for term, price in enumerate(relaxed.term_prices):
            outline = self.relaxation.outline(box, term)
            floor = (outline.values - price * outline.units).max() - room
            while True:
                alive = np.flatnonzero(outline.values - price * outline.units >= floor)
                if not len(alive):
                    break
                ends = np.clip([alive[0] - 1, alive[-1] + 1], 0, len(outline.units) - 1)
                box = box.within(term, *(outline.units[ends] + (ends != alive[[0, -1]]) * np.array([1, -1])))
                cells = ceilings[term].cells(box.lower[term], box.upper[term])
                coarse = cells[ceilings[term].excess[cells] > share]
                if not len(coarse) or len(cells) + 3 * len(coarse) > _MOST_CELLS:
                    break
                ceilings[term] = ceilings[term].refined(coarse, 4)
                outline = self.relaxation.outline(box, term)
        return self.relaxation.with_tight_runs(box, self.least_saving)

    def _solve_whole(self, box: Box, near: Floats, bound: float) -> None:
        unit, origin, tolerance = (
            self.problem.money_unit,
            np.clip(np.round(near), *box),
            self._tolerance(bound),
        )
        model = profit_model(self.relaxation, box, self.least_saving, origin)
        answer = solve_mip(model, self.clock, 0.8 * tolerance / unit, (self._profit + 0.8 * tolerance) / unit)
        bound = min(bound, answer.bound * unit)
        if answer.values is None:
            return self._push([box] if bound > -math.inf else [], bound)
        unrounded = origin + answer.values[: len(origin)]
        point = np.round(unrounded)
        mend = self._try(point)
        if not answer.finished or self._is_settled(bound) or self._tolerance(bound) < 0.95 * tolerance:
            self._push([box], bound)
        elif mend is not None:
            self._push(box.beyond(point, mend), bound)
        else:
            boxes = self.relaxation.sharpen(box, point, self._share(bound))
            self._push(boxes or _isolated(box, unrounded), bound)


def _isolated(box: Box, unrounded: Floats) -> list[Box]:
    """The last resort, when only the solver's tolerances overrate a plan that has been offered."""
    point, free = np.round(unrounded), np.flatnonzero(box.lower < box.upper)
    if not len(free):
        return []
    variable = int(free[np.argmax(np.abs(unrounded - point)[free])])
    value = point[variable]
    boxes = [*box.within(variable, upper=value).split(variable, value - 1), box.within(variable, value + 1)]
    return [part for part in boxes if part.lower[variable] <= part.upper[variable]]
