"""From a few leading variables to whole points near an LP optimum, many at once: one point a column.

The other variables follow through the rows that are tight, rounded so that those rows hold. That can
leave a later step short, so a second pass follows the flow, cuts what lacks inputs, and buys what it can.
"""

from fractions import Fraction
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._program import Box, Program
from greenprofit_moo.model._types import Floats, Ints

_TIGHT = 1e-6
_SLACK = 1e-9


class _Limits(NamedTuple):
    """One row for each entry of `variables`: sign * variable <= constant + others @ x."""

    variables: Ints
    sign: Floats
    constant: Floats
    others: sparse.csr_array

    def whole(self, points: Floats) -> Floats:
        """The values at which the rows just hold."""
        values = self.others @ points
        values += self.constant + _SLACK
        return np.asarray(np.floor(values, out=values) * self.sign)


class Completion:
    def __init__(self, program: Program, box: Box, optimum: Floats) -> None:
        self._lower, self._upper, self._start = (part[:, np.newaxis] for part in (*box, np.round(optimum)))
        # Each row is turned to read stock + rows @ x >= 0.
        from_below = np.isfinite(program.row_lower)
        self._rows = sparse.csr_array(program.rows * np.where(from_below, 1.0, -1.0)[:, np.newaxis])
        self._stock = np.where(from_below, -program.row_lower, program.row_upper)
        self._bought = np.arange(len(optimum))[program.buy]
        self._bought_rows = self._rows[:, self._bought].tocsc().indices
        self._batches = _batch_sizes(program, optimum)
        self.leaders, self._followers = self._follow(program, optimum)
        self._cuts = self._flow(program, optimum > _TIGHT)
        self._purchases = self._limits(
            self._bought_rows, self._bought, np.arange(len(optimum)) < program.buy.start
        )

    def points(self, leading: Floats) -> Floats:
        points = np.repeat(self._start, leading.shape[1], axis=1)

        def put(variables: Ints, values: Floats) -> None:
            points[variables] = np.clip(values, self._lower[variables], self._upper[variables], out=values)

        batches = self._batches[self.leaders, np.newaxis]
        most = np.floor(self._upper[self.leaders] / batches)
        put(self.leaders, np.minimum(np.round(leading / batches), most) * batches)
        for limits in self._followers:
            put(limits.variables, limits.whole(points))
        for limits in self._cuts:
            most = limits.whole(points)
            for row in np.flatnonzero((most < points[limits.variables]).any(axis=1)):
                runs = points[limits.variables[row]]
                np.clip(most[row], self._lower[limits.variables[row]], runs, out=runs)
        put(self._bought, self._purchases.whole(points))
        return points

    def _limits(
        self, rows: Ints, variables: Ints, counted: np.ndarray, extra: Floats | float = 0.0
    ) -> _Limits:
        chosen = self._rows[rows]
        factors = (
            np.asarray(chosen[np.arange(len(rows)), variables], dtype=float) if len(rows) else np.ones(0)
        )
        scale = (1 / np.abs(factors))[:, np.newaxis]
        others = sparse.csr_array(chosen * counted * scale)
        others.eliminate_zeros()
        constant = (self._stock[rows] + extra)[:, np.newaxis] * scale
        return _Limits(variables, -np.sign(factors)[:, np.newaxis], constant, others)

    def _follow(self, program: Program, optimum: Floats) -> tuple[Ints, list[_Limits]]:
        tight = np.flatnonzero(self._stock + self._rows @ optimum < _TIGHT)
        pattern = (self._rows[tight] != 0).astype(np.int64)
        unknown = (self._lower[:, 0] + _TIGHT < optimum) & (optimum < self._upper[:, 0] - _TIGHT)
        # Takeback leads first, then sales, then whatever is in the most rows.
        rank = pattern.sum(axis=0)
        rank[0], rank[program.takeback] = len(tight) + 1, len(tight) + 2
        leaders, stages = np.flatnonzero(self._batches > 1).tolist(), []
        unknown[leaders] = False
        while unknown.any():
            ready = np.flatnonzero(pattern @ unknown == 1)
            if len(ready):
                variables, first = np.unique(
                    (pattern @ (unknown * np.arange(len(rank))))[ready], return_index=True
                )
                stages.append(self._limits(tight[ready[first]], variables, ~unknown))
                unknown[variables] = False
            else:
                leaders.append(int(np.argmax(np.where(unknown, rank, -1))))
                unknown[leaders[-1]] = False
        return np.array(leaders, dtype=np.int64), stages

    def _flow(self, program: Program, used: np.ndarray) -> list[_Limits]:
        entries = sparse.coo_array(self._rows * used)
        makers: dict[int, list[int]] = {}
        inputs: dict[int, list[int]] = {}
        for row, variable, factor in zip(
            entries.row.tolist(), entries.col.tolist(), entries.data, strict=True
        ):
            if factor > 0:
                makers.setdefault(row, []).append(variable)
            elif factor < 0:
                inputs.setdefault(variable, []).append(row)
        order = TopologicalSorter(
            {v: [m for row in rows for m in makers.get(row, ())] for v, rows in inputs.items()}
        )
        can_buy = np.zeros(len(self._stock))
        can_buy[self._bought_rows] = self._upper[self._bought, 0]
        # Rivals for one input go in different stages, so that each sees what the earlier ones have left.
        stage_of, latest = np.zeros(len(used), dtype=np.int64), np.zeros(len(self._stock), dtype=np.int64)
        outputs = sparse.csc_array(self._rows > 0)
        for variable in order.static_order():
            if variable in inputs:
                stage_of[variable] = latest[inputs[variable]].max() + 1
                touched = [
                    *inputs[variable],
                    *outputs.indices[outputs.indptr[variable] : outputs.indptr[variable + 1]],
                ]
                latest[touched] = np.maximum(latest[touched], stage_of[variable])
        stages = []
        for stage in range(1, stage_of.max() + 1):
            pairs = [
                (row, v)
                for v in np.flatnonzero(stage_of == stage).tolist()
                for row in inputs[v]
                if can_buy[row] < np.inf
            ]
            rows, variables = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
            counted = (stage_of < stage) & (np.arange(len(used)) < program.buy.start)
            stages.append(self._limits(rows, variables, counted, can_buy[rows]))
        return stages


def _batch_sizes(program: Program, optimum: Floats) -> Floats:
    """No finished product may be left over, so an operation that yields 0.63 of one runs by the hundred."""
    (yields,) = program.rows[np.flatnonzero(program.row_lower == program.row_upper)].toarray()
    sizes = np.ones(len(optimum))
    for variable in np.flatnonzero((yields != np.round(yields)) & (optimum > _TIGHT)):
        sizes[variable] = Fraction(yields[variable]).limit_denominator(10**9).denominator
    return sizes
