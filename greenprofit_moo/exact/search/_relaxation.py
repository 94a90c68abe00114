"""The LP relaxation over a box: every term and fixed cost under its concave hull.

A hull enters as one bounded column for each of its segments. Their slopes fall, so they fill in order.
"""

import math
from typing import NamedTuple

import numpy as np

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import solve_lp
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact.terms._ceiling import Outline
from greenprofit_moo.model._types import Floats

_PARTS = 16


class Relaxed(NamedTuple):
    """An optimum of the relaxation. Its duals bound the profit of other plans in the box too."""

    box: Box
    bound: float
    point: Floats
    saving_price: float
    """The bound falls by at least this for each unit of saving that is asked on top."""
    term_prices: Floats
    """What one more unit of each term's variable costs in the rest of the model."""


class Relaxation:
    """One job's LP, warm-started from box to box, and the ceilings as that job has refined them."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.ceilings = problem, list(problem.ceilings)
        program = problem.program
        self._count = len(program.profit)
        model = problem.linear_model(program.box, -math.inf, np.zeros(self._count), whole=False)
        self._saving_row = len(model.row_lower) - 1
        for term in range(len(self.ceilings)):
            model.add_row([term], 1, 0, 0)
        self._highs = model.loaded_lp()
        self._segments = [np.zeros(0, dtype=np.int32) for _ in self.ceilings]
        self._loaded: list[tuple[object, ...]] = [() for _ in self.ceilings]
        self._starts = np.zeros(len(self.ceilings))

    def outline(self, box: Box, term: int) -> Outline:
        return self.ceilings[term].outline(box.lower[term], box.upper[term])

    def solve(self, box: Box, least_saving: float) -> Relaxed | None:
        """None if no plan in the box saves that much."""
        problem, program = self.problem, self.problem.program
        profit = program.profit - np.where(box.lower > 0, 0.0, program.fixed_cost / np.maximum(box.upper, 1))
        self._load(box, least_saving, profit / problem.money_unit, priced=True)
        optimum = solve_lp(self._highs)
        if optimum == -math.inf:
            return None
        if optimum == math.inf:
            raise endless_gain("profit")
        solution = self._highs.getSolution()
        duals = np.array(solution.row_dual[self._saving_row :]) * problem.money_unit
        return Relaxed(
            box=box,
            bound=optimum * problem.money_unit + self._starts.sum() - program.fixed_cost @ (box.lower > 0),
            point=np.clip(solution.col_value[: self._count], *box),
            saving_price=max(duals[0], 0.0) / problem.impact_unit,
            term_prices=duals[1:],
        )

    def sharpen(self, box: Box, point: Floats, tolerance: float) -> list[Box] | None:
        """Boxes that cover `box` and overrate `point` less; None if no part is off by over `tolerance`.

        A coarse ceiling is refined, and the box stays. A hull that spans a dip needs two boxes.
        """
        refined, dips = False, [(tolerance, -1, 0.0)]
        for term, ceiling in enumerate(self.ceilings):
            outline = self.outline(box, term)
            corners = outline.hull()
            left = corners.units[np.searchsorted(corners.units, point[term] + 1e-9, side="right") - 1]
            right = corners.units[np.searchsorted(corners.units, point[term] - 1e-9)]
            depth = float(corners.at(point[term]) - outline.at(point[term]))
            cells = np.union1d(ceiling.cells(left - 1, left + 1), ceiling.cells(right - 1, right + 1))
            cells = np.intersect1d(cells, ceiling.cells(box.lower[term], box.upper[term]))
            coarse = cells[ceiling.excess[cells] > max(tolerance, depth / 4)]
            if len(coarse):
                self.ceilings[term], refined = ceiling.refined(coarse, _PARTS), True
            elif depth > tolerance:
                dips.append((depth, term, _deepest_cut(outline, corners, left, right)))
        if refined:
            return [box]
        depth, term, last = max(dips)
        return box.split(term, last) if depth > tolerance else None

    def unpaid_switch(self, box: Box, point: Floats, tolerance: float) -> int | None:
        """The operation whose fixed cost the hull misses most at `point`, if by more than `tolerance`."""
        unpaid = self.problem.program.fixed_cost * (1 - point / np.maximum(box.upper, 1))
        unpaid[(box.lower > 0) | (point < 1e-9)] = 0
        return int(unpaid.argmax()) if unpaid.max() > tolerance else None

    def tell_apart(self, box: Box, unrounded: Floats, tolerance: float) -> list[Box]:
        """Boxes that overrate a MILP's solution less. They cover `box`, unless it holds nothing else."""
        point, free = np.round(unrounded), np.flatnonzero(box.lower < box.upper)
        if boxes := self.sharpen(box, point, tolerance):
            return boxes
        if (switch := self.unpaid_switch(box, point, tolerance)) is not None:
            return box.split(switch, 0)
        if not len(free):
            return []
        # Only the solver's tolerances are left to blame, and a fixed variable cannot use them.
        variable = int(free[np.argmax(np.abs(unrounded - point)[free])])
        parts = box.split(variable, point[variable])
        return [*parts[0].split(variable, point[variable] - 1), *parts[1:]]

    def with_tight_runs(self, box: Box, least_saving: float, clock: Clock) -> Box:
        """The box with each operation that has a fixed cost held to the most runs that the rows allow."""
        upper = box.upper.copy()
        for variable in np.flatnonzero(
            (self.problem.program.fixed_cost > 0) & (box.lower == 0) & (upper > 0)
        ):
            if clock.left:
                self._load(
                    box, least_saving, (np.arange(self._count) == variable).astype(float), priced=False
                )
                upper[variable] = np.clip(
                    np.floor(solve_lp(self._highs) * (1 + 1e-9) + 1e-2), 0, upper[variable]
                )
        return Box(box.lower, upper)

    def _load(self, box: Box, least_saving: float, gain: Floats, priced: bool) -> None:
        for term in range(len(self.ceilings)):
            self._load_hull(box, term, priced)
        columns = np.arange(self._count, dtype=np.int32)
        self._highs.changeColsBounds(self._count, columns, *box)
        self._highs.changeColsCost(self._count, columns, -gain)
        self._highs.changeRowBounds(self._saving_row, least_saving / self.problem.impact_unit, math.inf)

    def _load_hull(self, box: Box, term: int, priced: bool) -> None:
        wanted = (self.ceilings[term], box.lower[term], box.upper[term], priced)
        if wanted == self._loaded[term]:
            return
        hull, row = self.outline(box, term).hull(), self._saving_row + 1 + term
        count = len(hull.units) - 1
        if (missing := count - len(self._segments[term])) > 0:
            added = self._highs.getNumCol() + np.arange(missing, dtype=np.int32)
            zeros, rows = np.zeros(missing), np.full(missing, row, dtype=np.int32)
            self._highs.addCols(missing, zeros, zeros, zeros, missing, added - added[0], rows, zeros - 1)
            self._segments[term] = np.append(self._segments[term], added)
        columns = self._segments[term]
        slopes, lengths, zeros = np.zeros((3, len(columns)))
        slopes[:count], lengths[:count] = hull.slopes * priced, np.diff(hull.units)
        self._highs.changeColsCost(len(columns), columns, -slopes / self.problem.money_unit)
        self._highs.changeColsBounds(len(columns), columns, zeros, lengths)
        self._highs.changeRowBounds(row, hull.units[0], hull.units[0])
        self._loaded[term], self._starts[term] = wanted, hull.values[0]


def endless_gain(objective: str) -> InputError:
    problem = f"a loop of buying and recycling adds {objective} without limit."
    return InputError(Fault("items", problem, "Correct its figures, or give a purchase_limit."))


def _deepest_cut(outline: Outline, hull: Outline, left: float, right: float) -> float:
    """The last number of the lower box. A jump next to the deepest point falls between the boxes."""
    units = outline.units[(left < outline.units) & (outline.units < right)]
    deepest = float(units[np.argmax(hull.at(units) - outline.at(units))])
    return deepest - 1 if deepest - 1 == left else deepest
