"""From a block's outline to a plan. No bound rests on it.

First the set-ups are chosen. Then, period by period, each term is put on a price step, and a small MILP makes
the period whole, while the LP of the later periods says what it is worth to leave them stock.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Program, loaded_lp, solve_lp
from greenprofit_moo.exact._mip import solve_mip
from greenprofit_moo.exact._problem import Found, Problem
from greenprofit_moo.exact.blocks._outline import Outline
from greenprofit_moo.exact.blocks._share import Fines
from greenprofit_moo.exact.search._rounding import cell_near
from greenprofit_moo.exact.terms._cover import Cover, Mix
from greenprofit_moo.exact.terms._sales import Sales
from greenprofit_moo.model._types import Floats, Ints, Mask

_REACHES = (4, 40)
"""How far from the LP's values a period's whole numbers are sought; the second if the first fails."""
_MOST_POINTS = 30
"""Of a term with several quantities, in a period's MILP."""
_NODES = 100
_UNUSED = 1e-6


class _Table(NamedTuple):
    """What values a term: its cover, and the cell of that nearest to the LP's point."""

    cover: Cover
    near: Cover

    @classmethod
    def at(cls, cover: Cover, point: Floats) -> "_Table":
        return cls(cover, cell_near(cover, cover.term.quantities(point)))

    def values(self, points: Floats) -> Floats:
        """That can be had. A market's cover is of price lists, each of which can."""
        term, quantities = self.cover.term, self.cover.term.quantities(points)
        values = term.estimate(quantities, self.near)
        return (
            np.maximum(values, [self.cover.at(one).max() for one in quantities.T])
            if isinstance(term, Sales)
            else values
        )


class _Solved(NamedTuple):
    box: Box
    worth: float
    columns: Floats
    row_duals: Floats

    @property
    def point(self) -> Floats:
        return np.clip(self.columns[: len(self.box.lower)], *self.box)


class Dive:
    """`problem` has the prices in its gains. The LP has the outline's columns, and one for each fine."""

    def __init__(self, problem: Problem, outline: Outline, fines: Fines | None, tolerance: float) -> None:
        fines = fines or Fines(problem.rows[:0], *np.zeros((3, 0)))
        self._problem, self._outline, self._fines, self._tolerance = problem, outline, fines, tolerance
        (profit, upper, matrix), count, shares = outline.columns(), len(problem.gain), len(fines.limits)
        self._values, self._entries = profit[count:], matrix[:, count:].toarray()
        self._terms = np.concatenate([sketch.term for sketch in outline.sketches])
        self._rows = sparse.vstack([outline.matrix, fines.use], format="csr")
        self._row_lower = np.append(outline.row_lower, np.full(shares, -np.inf))
        self._row_upper = np.append(outline.row_upper, fines.limits)
        sketches = sparse.block_diag([matrix[:, count:], -sparse.eye_array(shares)])
        self._highs = loaded_lp(
            np.concatenate([problem.gain, self._values, -fines.amounts]) / problem.unit,
            np.append(upper, np.full(shares, np.inf)),
            sparse.hstack([self._rows, sketches]),
            self._row_lower,
            np.append(outline.row_upper, fines.limits - fines.margins),
            dual_feasibility_tolerance=1e-7,
        )
        self._loaded = problem.box
        self.best = self._solved(problem.box)

    def choose_set_ups(self, clock: Clock) -> None:
        """From all of them paid, any move is made that gains, until none does."""
        whole, before = self._problem.box, -math.inf
        switched = (self._problem.fixed_cost > 0) & (whole.upper > 0)

        def as_used() -> Floats:
            return np.where(switched & (self.best.point <= _UNUSED), 0.0, whole.upper)

        while self.best.worth > before + self._tolerance:
            before = self.best.worth
            for closed, opened in _moves(switched.reshape(len(self._problem.model.discount), -1)):
                upper = as_used()
                if clock.left and (upper[closed].any() or not len(closed)) and not upper[opened].any():
                    upper[closed], upper[opened] = 0, whole.upper[opened]
                    self.best = max(
                        self.best, self._solved(Box(whole.lower, upper)), key=lambda one: one.worth
                    )
        self.best = self.best._replace(box=Box(whole.lower, as_used()))

    def close(self, closed: Mask) -> None:
        self.best = self._solved(Box(self._problem.box.lower, np.where(closed, 0.0, self._problem.box.upper)))

    def plan(self, clock: Clock) -> Found | None:
        """With the set-ups as they are."""
        problem, entries = self._problem, self._rows.tocoo()
        covers = [
            term.at_prices(lists) if isinstance(term, Sales) and lists is not None else term.root
            for term, lists in zip(
                problem.terms, map(self._outline.lists_of, range(len(problem.terms))), strict=True
            )
        ]
        row_periods, is_link = np.full(self._rows.shape[0], -1), np.zeros(self._rows.shape[0], dtype=bool)
        np.maximum.at(row_periods, entries.row, problem.period[entries.col])
        links = slice(*self._outline.first_rows[[0, -1]])
        row_periods[links] = np.repeat(
            [term.period for term in problem.terms], np.diff(self._outline.first_rows)
        )
        is_link[links], sales = True, []
        for period in range(len(problem.model.discount)):
            if self.best.worth == -math.inf:
                return None
            now, box = (
                [term for term, cover in enumerate(covers) if cover.term.period == period],
                self.best.box,
            )
            # Holding one term can move another into a dip.
            while any(self._leave_dip(term, covers[term]) for term in now):
                pass
            tables = [_Table.at(covers[term], self.best.point) for term in now]
            # Once whole, a term may lie a little outside its sketches.
            done = np.setdiff1d(
                np.flatnonzero(is_link & (row_periods == period)), self._outline.first_rows[1:] - 1
            ).astype(np.int32)
            self._highs.changeRowsBounds(len(done), done, *np.outer([-np.inf, np.inf], np.ones(len(done))))
            rows, later = np.flatnonzero(~is_link & (row_periods == period)), row_periods > period
            self.best = self._made_whole(period, box, tables, rows, later, clock)
            sales += [
                (term, term.best_sale_near(cover, near, term.quantities(self.best.point)))
                for cover, near in tables
                if isinstance(term := cover.term, Sales)
            ]
        point = self.best.point
        is_feasible = self.best.worth > -math.inf and problem.broken_row(point) is None
        return problem.with_sales(point, sales) if is_feasible else None

    def _leave_dip(self, number: int, cover: Cover) -> bool:
        """If the LP mixes points between which the term is worth less, it is held at one of them."""
        mix, term = self._mix(number), cover.term
        if len(mix.weights) < 2 or not len(term.variables):
            return False
        here, held = (
            term.quantities(self.best.point),
            term.variables if term.is_direct else term.variables[:1],
        )
        # With returns, a point stands for its rate.
        points = mix.points if term.is_direct else mix.points * here[1] / np.maximum(mix.points[1], 1e-9)
        if (
            np.ptp(points[: len(held)], axis=1).max() <= _REACHES[0]
            or (self.best.box.lower == self.best.box.upper)[held].all()
        ):
            return False
        dip = mix.value - _Table.at(cover, self.best.point).values(self.best.point[:, np.newaxis])[0]
        if dip > self._tolerance / len(self._problem.terms):
            boxes = [self.best.box.held_at(held, np.floor(point[: len(held)] + 1e-6)) for point in points.T]
            tried = max(map(self._solved, boxes), key=lambda one: one.worth)
            if tried.worth > self.best.worth - dip:
                self.best = tried
                return True
        return False

    def _mix(self, term: int) -> Mix:
        own, rows = (
            np.flatnonzero(self._terms == term),
            slice(*self._outline.first_rows[term : term + 2] - [0, 1]),
        )
        size, weights = self._problem.terms[term].size, self.best.columns[len(self._problem.gain) + own]
        return Mix.of(
            -self._entries[rows, own] * size, self._values[own] * size, weights * (weights > 1e-6 * size)
        )

    def _made_whole(
        self, period: int, box: Box, tables: list[_Table], rows: Ints, later: Mask, clock: Clock
    ) -> _Solved:
        problem, point = self._problem, self.best.point
        own, is_own = np.flatnonzero(problem.period == period), problem.period == period
        gain = (problem.gain + (self.best.row_duals * later) @ self._rows)[own] / problem.unit
        entries = self._rows[rows]
        used, shared = entries @ (point * ~is_own), np.flatnonzero(rows >= len(self._outline.row_lower))
        for reach in _REACHES:
            near = box.around(np.round(point), reach)
            if reach > _REACHES[0]:
                # More stock than the LP leaves may be more than the later periods can get rid of.
                stock = problem.network.variables["stock"][period]
                near.upper[stock] = np.floor(point[stock] + 1e-6)
            program = Program()
            program.add_columns([""] * len(own), gain, near.lower[own], near.upper[own], whole=True)
            fines = self._fines.amounts[rows[shared] - len(self._outline.row_lower)] / problem.unit
            program.add_columns([""] * len(shared), -fines, 0, math.inf, whole=False)
            excess = sparse.coo_array(
                (-np.ones(len(shared)), (shared, np.arange(len(shared)))), (len(rows), len(shared))
            )
            limits = self._row_lower[rows] - used, self._row_upper[rows] - used
            program.add_rows([""] * len(rows), sparse.hstack([entries[:, own], excess]), *limits)
            for table in tables:
                self._add_table(program, table, near, own)
            tolerance = self._tolerance / len(problem.model.discount) / problem.unit
            values = solve_mip(program, clock, tolerance, nodes=_NODES, proof=False, heuristics=False).values
            if values is not None:
                solved = self._solved(box.held_at(own, np.round(values[: len(own)])))
                if solved.worth > -math.inf:
                    return solved
        return self.best._replace(worth=-math.inf)

    def _add_table(self, program: Program, table: _Table, near: Box, own: Ints) -> None:
        """The term's true value at whole points around the LP's, of which the MILP chooses one."""
        term, centre = table.cover.term, np.round(self.best.point)
        variables = term.variables[np.isin(term.variables, own)]
        if not len(variables):
            return
        ranges = [np.arange(near.lower[one], near.upper[one] + 1) for one in variables]
        if len(variables) > 1:
            reach = max((_MOST_POINTS ** (1 / len(variables)) - 1) // 2, 0.5)
            ranges = [
                units[np.abs(units - self.best.point[one]) <= reach + 0.5]
                for one, units in zip(variables, ranges, strict=True)
            ]
        points = np.repeat(centre[:, np.newaxis], math.prod(map(len, ranges)), axis=1)
        points[variables] = np.array(list(product(*ranges))).T
        values = table.values(points)
        points, values = points[:, values > -np.inf], values[values > -np.inf] / self._problem.unit
        is_concave = (
            len(variables) == 1
            and (np.diff(values, 2) <= 1e-9).all()
            and (np.diff(points[variables[0]]) == 1).all()
        )
        weights = program.add_columns(
            [""] * len(values), values - values.max(initial=0), 0, 1, whole=not is_concave
        )
        program.add_row("", (weights, 1), lower=1, upper=1)
        for one in variables:
            offset = centre[one]
            program.add_row(
                "", (one - own[0], 1), (weights, offset - points[one]), lower=offset, upper=offset
            )

    def _solved(self, box: Box) -> _Solved:
        changed = np.flatnonzero((box.lower != self._loaded.lower) | (box.upper != self._loaded.upper))
        self._highs.changeColsBounds(
            len(changed), changed.astype(np.int32), box.lower[changed], box.upper[changed]
        )
        self._loaded, unit = box, self._problem.unit
        if not math.isfinite(worth := solve_lp(self._highs) * unit):
            return _Solved(box, -math.inf, box.lower, np.zeros(0))
        solution = self._highs.getSolution()
        columns = np.array(solution.col_value)
        worth -= self._problem.fixed_cost[columns[: len(box.lower)] > _UNUSED].sum()
        return _Solved(box, worth, columns, np.array(solution.row_dual) * unit)


def _moves(switched: Mask) -> Iterator[tuple[Ints, Ints]]:
    """Variables to close and to open. `switched` is periods by variables."""
    numbers, nothing = np.arange(switched.size).reshape(switched.shape), np.zeros(0, dtype=np.int64)
    families = [
        switched & (np.arange(switched.shape[1]) == one) for one in np.flatnonzero(switched.any(axis=0))
    ]
    for family in [switched] * (len(families) > 1) + families:
        each = [numbers[period, own] for period, own in enumerate(family) if own.any()]
        for period, own in enumerate(each):
            yield own, nothing
            yield nothing, own
            for other in (*each[max(period - 1, 0) : period], *each[period + 1 : period + 2]):
                yield own, other
        yield numbers[family], nothing
