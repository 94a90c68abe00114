"""The LP that sets the prices: it mixes what the blocks have proposed, within the shared rows.

A few large blocks are in it with their whole outlines. They can meet any small change, so the prices settle
in a few rounds, and a catalogue of only so few blocks needs none. A shared row may be broken for a fine, so
there is always a solution, and no price exceeds its fine.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._highs import add_columns, loaded_lp, solve_lp
from greenprofit_moo.exact._problem import Found
from greenprofit_moo.exact.outline._outline import Outline
from greenprofit_moo.model._blocks import Part
from greenprofit_moo.model._types import Floats, Ints, Mask


class Proposal(NamedTuple):
    """What one block could do."""

    block: int
    point: Floats
    profit: float
    rows: Ints
    use: Floats
    """Of those shared rows."""
    plan: Found | None
    """If it is in whole numbers. Its own profit is not to be relied on."""

    @classmethod
    def of(
        cls, part: Part, block: int, point: Floats, profit: float, plan: Found | None = None
    ) -> "Proposal":
        rows = np.flatnonzero(use := part.use @ point)
        return cls(block, point, profit, rows, use[rows], plan)

    def gain(self, prices: Floats) -> float:
        return self.profit - float(prices[self.rows] @ self.use)


class Solution(NamedTuple):
    value: float
    """Profit less fines."""
    prices: Floats
    excess: Floats
    """By how much each shared row is broken."""
    earnings: Floats
    """What each block gains at the prices, unless it is there as an outline."""
    columns: Floats


class Master:
    """Its rows are the shared ones, one for each block that sums the weights of its proposals, and the
    outlines' own. Its first columns break the shared rows."""

    def __init__(self, parts: Sequence[Part], limits: Floats, fines: Floats, unit: float) -> None:
        self._parts, self._shared, self._unit = parts, len(limits), unit
        self.limits, self.fines, self._rewards_saving = limits, fines, False
        ones = np.ones(len(parts))
        self._highs = loaded_lp(
            -fines / unit,
            np.full(len(limits), np.inf),
            -sparse.eye_array(len(limits) + len(parts), len(limits), format="csc"),
            np.append(np.full(len(limits), -np.inf), ones),
            np.append(limits, ones),
            dual_feasibility_tolerance=1e-7,
        )
        self._proposals: list[dict[int, Proposal]] = [{} for _ in parts]
        """For each block, by column."""
        self._outlines: dict[int, _Loaded] = {}

    def propose(self, proposals: Sequence[Proposal]) -> None:
        if proposals:
            rows = np.concatenate([np.append(one.rows, self._shared + one.block) for one in proposals])
            factors = np.concatenate([np.append(one.use, 1.0) for one in proposals])
            starts = np.cumsum([0, *(len(one.rows) + 1 for one in proposals)])
            profits = np.array([one.profit for one in proposals]) / self._unit
            columns = add_columns(self._highs, profits, np.inf, sparse.csc_array((factors, rows, starts)))
            for column, one in zip(columns.tolist(), proposals, strict=True):
                self._proposals[one.block][column] = one

    def outline(self, block: int, outline: Outline) -> None:
        """The block takes part by its outline, or by the sketches that this has gained since."""
        highs = self._highs
        if block not in self._outlines:
            rows = highs.getNumRow() + np.arange(len(outline.row_lower), dtype=np.int32)
            nothing = np.zeros(0, dtype=np.int32)
            highs.addRows(len(rows), outline.row_lower, outline.row_upper, 0, nothing, nothing, np.zeros(0))
            between = sparse.csr_array((rows[0] - self._shared, len(outline.gain)))
            entries = sparse.vstack([self._parts[block].use, between, outline.matrix])
            variables = add_columns(highs, outline.gain / self._unit, outline.upper, entries)
            self._outlines[block] = _Loaded(outline, rows, variables, 0)
            highs.changeRowBounds(self._shared + block, 0, 0)
        loaded = self._outlines[block]
        for sketch in outline.sketches[loaded.sketches :]:
            entries = sparse.vstack([sparse.csr_array((loaded.rows[0], len(sketch.values))), sketch.entries])
            add_columns(highs, sketch.values / self._unit, np.inf, entries)
        self._outlines[block] = loaded._replace(sketches=len(outline.sketches))

    def set_fines(self, fines: Floats) -> None:
        self.fines = np.append(fines[:-1], self.fines[-1]) if self._rewards_saving else fines
        self._highs.changeColsCost(len(fines), np.arange(len(fines), dtype=np.int32), self.fines / self._unit)

    def set_limits(self, limits: Floats) -> None:
        self.limits, rows = limits, np.flatnonzero(np.isfinite(limits)).astype(np.int32)
        self._highs.changeRowsBounds(len(rows), rows, np.full(len(rows), -np.inf), limits[rows])

    def reward_saving(self) -> None:
        """In place of a target, all saving earns what was its fine."""
        self._rewards_saving = True
        self._highs.changeRowBounds(self._shared - 1, 0, 0)
        self._highs.changeColBounds(self._shared - 1, -np.inf, np.inf)

    def prices_without_profit(self) -> Floats:
        """Those at which the fines are least."""
        costs = np.array(self._highs.getLp().col_cost_)[self._shared :]
        columns = self._shared + np.arange(len(costs), dtype=np.int32)
        self._highs.changeColsCost(len(costs), columns, np.zeros(len(costs)))
        prices = self.solve().prices
        self._highs.changeColsCost(len(costs), columns, costs)
        return prices

    def solve(self) -> Solution:
        if not math.isfinite(value := solve_lp(self._highs)):
            raise RuntimeError("HiGHS found no optimum of a linear program that has one.")
        solution = self._highs.getSolution()
        columns, duals = np.array(solution.col_value), -np.array(solution.row_dual) * self._unit
        prices, earnings = np.split(duals[: self._shared + len(self._parts)], [self._shared])
        return Solution(value * self._unit, np.maximum(prices, 0), columns[: self._shared], earnings, columns)

    def weights(self, solution: Solution, block: int) -> dict[int, float]:
        """By column, of the block's proposals that the solution uses."""
        weights = solution.columns
        return {at: weights[at] for at in self._proposals[block] if at < len(weights) and weights[at] > 1e-9}

    def point(self, solution: Solution, block: int) -> Floats:
        if weights := self.weights(solution, block):
            return np.sum(
                [weight * self._proposals[block][at].point for at, weight in weights.items()], axis=0
            )
        return np.maximum(solution.columns[self._outlines[block].variables], 0)

    def proposals(self, block: int) -> Mapping[int, Proposal]:
        return self._proposals[block]

    def close(self, block: int, closed: Mask) -> None:
        """These variables of an outline stay at 0, until `allow` is called."""
        columns = self._outlines[block].variables[closed].astype(np.int32)
        self._highs.changeColsBounds(len(columns), columns, *np.zeros((2, len(columns))))

    def allow(self, block: int, columns: Iterable[int] | None) -> None:
        """Only the proposals in these columns; with None, all that the block has."""
        own, highs = np.array(list(self._proposals[block]), dtype=np.int32), self._highs
        is_allowed = np.ones(len(own), dtype=bool) if columns is None else np.isin(own, list(columns))
        highs.changeColsBounds(len(own), own, np.zeros(len(own)), np.where(is_allowed, np.inf, 0.0))
        if block in self._outlines:
            outline, rows, variables, _ = self._outlines[block]
            is_on = columns is None
            sides = (outline.row_lower, outline.row_upper) if is_on else np.zeros((2, len(rows)))
            highs.changeRowsBounds(len(rows), rows, *sides)
            upper = outline.upper if is_on else np.zeros(len(variables))
            highs.changeColsBounds(
                len(variables), variables.astype(np.int32), np.zeros(len(variables)), upper
            )
            highs.changeRowBounds(self._shared + block, float(not is_on), float(not is_on))


class _Loaded(NamedTuple):
    outline: Outline
    rows: Ints
    variables: Ints
    sketches: int
    """How many of them have their columns."""
