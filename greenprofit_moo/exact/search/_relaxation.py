"""The LP relaxation of a node: every term under the concave hull of its cover, and fixed costs spread thin.

The LP mixes corners of cells, and is handed more of them as its duals ask for them. Any duals give a bound:
with the rows priced, each variable and each term is on its own. So the bound holds whenever the work stops.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import solve_lp
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.terms._cover import Cover, Mix
from greenprofit_moo.model._types import Floats, Ints

USUAL_CELLS = 20_000
_RANKS = np.array([0, 1, 2, 3, 4, 6, 8, 11, 16, 23, 32, 45, 64, 90, 128, 181, 255])
_FIRST_PRICES = (-4096, -256, -128, -64, -16, 0, 32, 64, 128, 256, 4096)
_COLUMNS_A_TERM = 96


class Duals(NamedTuple):
    """A bound on a node, and how far under it each of the node's plans must stay."""

    bound: float
    saving_price: float
    """The bound falls by at least this for each unit of saving that is asked on top."""
    prices: list[Floats]
    """For each term, what one more unit of each quantity costs in the rest of the model."""
    tops: Floats
    """Each term's greatest gain at these prices. A plan that gains less is that much under the bound."""

    def hopeful(self, term: int, cover: Cover, least: float) -> Cover:
        """The cells that can be part of a plan that is worth `least`."""
        kept = cover.gains(self.prices[term]) >= self.tops[term] - (self.bound - least)
        return cover if kept.all() else cover.only(kept)

    def focused(self, node: Node, least: float, tolerance: float) -> Node | None:
        """Only the hopeful cells, refined to `tolerance` if that takes few enough of them."""
        covers = []
        for term, cover in enumerate(node.covers):
            while len(cover := self.hopeful(term, cover, least)):
                coarse = np.flatnonzero(cover.excess > max(tolerance, cover.excess.max() / 16))
                if not len(coarse) or len(cover) + 3 * len(coarse) > cover.term.most_cells:
                    break
                cover = cover.refined(coarse)
            covers.append(cover)
        return node.with_covers(covers)


class Relaxed(NamedTuple):
    node: Node
    """With its covers as far as they were refined."""
    duals: Duals
    point: Floats
    mixes: list[Mix]
    is_coarse: bool
    """Whether the limit on cells stopped it."""


class Relaxation:
    """One job's LP, warm-started from node to node."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._count = problem, len(problem.gain)
        program = problem.linear_program(problem.box, -math.inf, np.zeros(self._count), whole_sums=False)
        self._without_terms = program.changed()
        self._saving_row, self._links = len(program.row_lower) - 1, []
        for term in problem.terms:
            self._links.append(len(program.row_lower) + np.arange(len(term.constant)))
            for weights, constant in zip(term.weights, term.constant, strict=True):
                program.add_row("", (term.variables, weights), lower=-constant, upper=-constant)
            # Weights that sum to the term's size, and not to 1, keep the LP's numbers near 1.
            program.add_row("", lower=term.size, upper=term.size)
        self._weight_rows = self._saving_row + np.cumsum([len(rows) + 1 for rows in self._links], dtype=int)
        self._transposed = sparse.csr_array(program.matrix().T)
        self._row_lower, self._row_upper = program.row_lower, program.row_upper
        self._highs = program.loaded_lp()
        self._corners = [_Corners.none(len(rows)) for rows in self._links]
        self._loaded: list[Cover | None] = [None] * len(problem.terms)
        self._prices = [np.zeros(len(rows)) for rows in self._links]
        for number, term in enumerate(problem.terms):
            for price in _FIRST_PRICES:
                prices = np.full(len(term.constant), price * problem.unit)
                self._add(number, term.root, prices, term.root.gains(prices).argmax(axis=0, keepdims=True))

    def solve(
        self,
        node: Node,
        least_saving: float,
        tolerance: Callable[[float], float],
        clock: Clock,
        *,
        least: float = -math.inf,
        most_cells: int = USUAL_CELLS,
        foresight: float = 1.0,
    ) -> Relaxed | None:
        """Until the bound is within `tolerance(bound)` of the hulls' optimum, or has fallen below `least`.

        None if no plan in the node saves that much, or if none is worth `least`. With more `foresight`, cells
        that nearby targets will need are refined on the way, while there is room for them.
        """
        gain, covers, best = self._load_box(node.box, least_saving), list(node.covers), None
        while True:
            if not all(map(len, covers)) or not self._optimise(covers):
                return None
            solution = self._highs.getSolution()
            values, row_duals = np.array(solution.col_value), np.array(solution.row_dual) * self.problem.unit
            self._prices = [row_duals[rows] for rows in self._links]
            gains = [cover.gains(prices) for cover, prices in zip(covers, self._prices, strict=True)]
            duals = self._duals(node.box, gain, values[: self._count], row_duals, gains)
            best = duals if best is None or duals.bound < best.bound else best
            if best.bound < least:
                return None
            loaded = np.array(
                [own.top(prices) for own, prices in zip(self._corners, self._prices, strict=True)]
            )
            excess = np.array([own.excess[values[own.column] > 0].max() for own in self._corners])
            missing, allowed = (duals.tops - loaded).sum(), max(tolerance(best.bound), 0.0)
            noise = 1e-14 * (np.abs(duals.tops).sum() + abs(duals.bound))
            lacks_corners = missing > max(allowed / 2, noise)
            is_coarse = excess.sum() > allowed / 2
            vague = [
                term
                for term, cover in enumerate(covers)
                if is_coarse
                and excess[term] > max(allowed / 2 / len(covers), excess.max() / 64)
                and len(cover) < most_cells
            ]
            if not clock.left or not (vague or (lacks_corners and missing > excess.sum() / 16)):
                mixes = [Mix.of(own.points, own.values, values[own.column]) for own in self._corners]
                point = np.clip(values[: self._count], *node.box)
                return Relaxed(Node(node.box, tuple(covers)), best, point, mixes, bool(is_coarse))
            self._drop_idle(np.array(solution.col_dual))
            if vague and missing <= 2 * excess.sum():
                for term in vague:
                    # With several quantities, so many cells are near the top that they would use up the room.
                    has_room = len(self._links[term]) == 1 and len(covers[term]) < most_cells / 2
                    covers[term] = _refined_at_top(
                        covers[term],
                        gains[term],
                        excess[term],
                        duals.bound - least,
                        foresight if has_room else 1.0,
                    )
            for term, cover in enumerate(covers):
                if cover is self._loaded[term] and duals.tops[term] > loaded[term]:
                    self._add(term, cover, self._prices[term], _spread(gains[term], loaded[term]))

    def with_tight_runs(self, node: Node, least_saving: float, clock: Clock) -> Node:
        """With each operation that has a fixed cost held to the most runs that the rows allow."""
        box, problem = node.box, self.problem
        switched = np.flatnonzero((problem.fixed_cost > 0) & (box.lower == 0) & (box.upper > 0))
        if not len(switched):
            return node
        highs, upper = (
            self._without_terms.changed(lower=box.lower, upper=box.upper).loaded_lp(),
            box.upper.copy(),
        )
        highs.changeRowBounds(self._saving_row, self._least(least_saving), math.inf)
        for variable in switched.tolist():
            if clock.left:
                highs.changeColCost(variable, -1)
                upper[variable] = np.clip(np.floor(solve_lp(highs) * (1 + 1e-9) + 1e-2), 0, upper[variable])
                highs.changeColCost(variable, 0)
        return Node(Box(box.lower, upper), node.covers)

    def _least(self, saving: float) -> float:
        return (saving - self.problem.network.saving_offset) / self.problem.impact_unit

    def _load_box(self, box: Box, least_saving: float) -> Floats:
        problem, columns = self.problem, np.arange(self._count, dtype=np.int32)
        gain = problem.gain - np.where(box.lower > 0, 0.0, problem.fixed_cost / np.maximum(box.upper, 1))
        self._row_lower[self._saving_row] = self._least(least_saving)
        self._highs.changeColsBounds(self._count, columns, *box)
        self._highs.changeColsCost(self._count, columns, -gain / problem.unit)
        self._highs.changeRowBounds(self._saving_row, self._least(least_saving), math.inf)
        return gain

    def _optimise(self, covers: list[Cover]) -> bool:
        """False if no corners of the covers can meet the rows."""
        for term, cover in enumerate(covers):
            if cover is not self._loaded[term]:
                self._load_cover(term, cover)
        while (optimum := solve_lp(self._highs)) == -math.inf:
            _, has_ray, ray = self._highs.getDualRay()
            if not has_ray:
                self._highs.clearSolver()
                if solve_lp(self._highs) > -math.inf:
                    continue
                _, has_ray, ray = self._highs.getDualRay()
            if not has_ray:
                raise RuntimeError("HiGHS gave no proof that a linear program is infeasible.")
            if not sum(self._reach_along(term, cover, ray) for term, cover in enumerate(covers)):
                return False
        if optimum == math.inf:
            problem = f"a loop of buying and recycling adds {self.problem.goal} without limit."
            raise InputError(Fault("items", problem, "Correct its figures, or give a purchase_limit."))
        return True

    def _reach_along(self, term: int, cover: Cover, ray: Floats) -> bool:
        """Loads the corners furthest either way along the proof of infeasibility, if they are new."""
        direction, is_new = ray[self._links[term]], False
        bare = replace(cover, intercept=np.zeros(len(cover)), slope=np.zeros_like(cover.slope))
        for prices in (direction, -direction) if direction.any() else ():
            reach = bare.gains(prices)
            known = (-prices @ self._corners[term].points).max()
            if reach.max() > known + 1e-13 * cover.term.size * np.abs(prices).max():
                cell = reach.argmax(axis=0, keepdims=True)
                self._add_corners(term, cover, bare.best_corners(prices, cell), cell)
                is_new = True
        return is_new

    def _load_cover(self, term: int, cover: Cover) -> None:
        own = self._corners[term]
        cells = np.minimum(np.searchsorted(cover.serial, own.serial), len(cover) - 1)
        kept = (cover.serial[cells] == own.serial) & cover.has_corners(own.points, cells)
        gone = own.column[~kept].astype(np.int32)
        self._highs.changeColsBounds(len(gone), gone, np.zeros(len(gone)), np.zeros(len(gone)))
        self._corners[term], self._loaded[term] = own.only(kept), cover
        self._add(term, cover, self._prices[term], _spread(cover.gains(self._prices[term]), -math.inf))

    def _add(self, term: int, cover: Cover, prices: Floats, cells: Ints) -> None:
        self._add_corners(term, cover, cover.best_corners(prices, cells), cells)

    def _add_corners(self, term: int, cover: Cover, points: Floats, cells: Ints) -> None:
        values, size, count = cover.planes_at(points, cells), cover.term.size, len(cells)
        rows = np.append(self._links[term], self._weight_rows[term]).astype(np.int32)
        factors = np.vstack([-points / size, np.ones(count)]).T.ravel()
        columns = self._highs.getNumCol() + np.arange(count)
        self._highs.addCols(
            count,
            -values / (size * self.problem.unit),
            np.zeros(count),
            np.full(count, 2.0 * size),
            len(factors),
            len(rows) * np.arange(count, dtype=np.int32),
            np.tile(rows, count),
            factors,
        )
        new: tuple[Any, ...] = (columns, cover.serial[cells], points, values, cover.excess[cells])
        pairs = zip(self._corners[term], new, strict=True)
        self._corners[term] = _Corners._make(np.concatenate(pair, axis=-1) for pair in pairs)

    def _drop_idle(self, reduced_costs: Floats) -> None:
        """Deletes columns of old cells, and the least hopeful of the rest. None of them is in the basis."""
        if len(reduced_costs) < self._count + _COLUMNS_A_TERM * len(self._corners):
            return
        idle = reduced_costs != 0
        idle[: self._count] = False
        for own in self._corners:
            costs = reduced_costs[own.column]
            idle[own.column] = costs > max(np.sort(costs)[: _COLUMNS_A_TERM // 3].max(), 1e-7)
        self._highs.deleteCols(int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
        places = np.cumsum(~idle) - 1
        self._corners = [
            own._replace(column=places[own.column]).only(~idle[own.column]) for own in self._corners
        ]

    def _duals(self, box: Box, gain: Floats, point: Floats, row_duals: Floats, gains: list[Floats]) -> Duals:
        """Worked out from the duals alone, so that it does not rest on how precise the LP's solution is."""
        problem = self.problem
        limits = np.where(row_duals > 0, self._row_lower, self._row_upper)
        row_duals = np.where(np.isfinite(limits), row_duals, 0.0)
        row_duals[self._weight_rows] = 0
        net = gain + self._transposed @ row_duals
        most = np.where(np.isfinite(box.upper), box.upper, point)
        tops = np.array([cells.max() for cells in gains])
        bound = (
            problem.offset
            - problem.fixed_cost[box.lower > 0].sum()
            + np.maximum(net * box.lower, net * most).sum()
            - (row_duals * np.where(row_duals != 0, limits, 0.0)).sum()
            + tops.sum()
        )
        return Duals(float(bound), row_duals[self._saving_row] / problem.impact_unit, self._prices, tops)


class _Corners(NamedTuple):
    """One term's columns in the LP."""

    column: Ints
    serial: Ints
    points: Floats
    values: Floats
    excess: Floats

    @classmethod
    def none(cls, quantities: int) -> "_Corners":
        numbers = np.zeros(0, dtype=np.int64)
        return cls(numbers, numbers, np.zeros((quantities, 0)), np.zeros(0), np.zeros(0))

    def only(self, kept: np.ndarray) -> "_Corners":
        return _Corners._make(part[..., kept] for part in self)

    def top(self, prices: Floats) -> float:
        return float((self.values - (prices[:, np.newaxis] * self.points).sum(axis=0)).max())


def _best(gains: Floats, cells: Ints, count: int) -> Ints:
    if len(cells) > count:
        cells = cells[np.argpartition(-gains[cells], count)[:count]]
    return cells[np.argsort(-gains[cells], kind="stable")]


def _spread(gains: Floats, least: float) -> Ints:
    """The best cell, and ever fewer of the next best: the duals will move towards them."""
    cells = _best(gains, np.flatnonzero(gains > least), _RANKS[-1] + 1)
    return cells[_RANKS[len(cells) > _RANKS]]


def _refined_at_top(cover: Cover, gains: Floats, excess: float, leeway: float, depth: float) -> Cover:
    """Refines the cells that may stay on top when those in use lose their excess. Drops the hopeless.

    Cells about as coarse as those in use are refined down to `depth` times that excess.
    """
    top = gains.max()
    if not (hopeful := gains >= top - leeway).all():
        cover, gains = cover.only(hopeful), gains[hopeful]
    reach = np.where(cover.excess > excess / 2, depth, 1.0) * excess
    rivals = np.flatnonzero((gains >= top - reach) & (cover.excess > excess / 8))
    return cover.refined(_best(gains, rivals, max(1024, len(cover) // 8))) if len(rivals) else cover
