"""From a few leading variables to whole points near an LP optimum, many at once: one point a column.

The other variables follow through the rows that are tight, rounded so that those rows hold. That can
leave a later step short, so a second pass follows the flow, cuts what lacks inputs, and buys what it can.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.terms._cover import spans
from greenprofit_moo.model._types import Floats, Ints, Mask

_TIGHT = 1e-5
_SLACK = 1e-10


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
    def __init__(self, problem: Problem, box: Box, optimum: Floats) -> None:
        self._lower, self._upper, self._start = (part[:, np.newaxis] for part in (*box, np.round(optimum)))
        # Each row is turned to read stock + rows @ x >= 0.
        from_below = np.isfinite(problem.row_lower)
        self._rows = sparse.csr_array(problem.rows * np.where(from_below, 1.0, -1.0)[:, np.newaxis])
        self._stock = np.where(from_below, -problem.row_lower, problem.row_upper)
        bought = problem.network.variables["buy"].ravel()
        self._is_made = ~np.isin(np.arange(len(optimum)), bought)
        # A purchase goes into its item's row, unless that is another block's matter.
        arrivals = sparse.csc_array(self._rows[:, bought] > 0)
        has_row = np.diff(arrivals.indptr) > 0
        self._bought, self._bought_rows = bought[has_row], arrivals.indices[arrivals.indptr[:-1][has_row]]
        self.leaders, self._followers = self._follow(problem, optimum)
        self._cuts = self._flow(optimum > _TIGHT)
        self._purchases = self._limits(self._bought_rows, self._bought, self._is_made)

    def points(self, leading: Floats) -> Floats:
        points = np.repeat(self._start, leading.shape[1], axis=1)

        def put(variables: Ints, values: Floats) -> None:
            points[variables] = np.clip(values, self._lower[variables], self._upper[variables], out=values)

        put(self.leaders, np.round(leading))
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
        self,
        rows: Ints,
        variables: Ints,
        counted: Mask,
        extra: Floats | float = 0.0,
        makers: Mask | None = None,
    ) -> _Limits:
        """The variables make room for those that are `counted`, and may use what the `makers` make."""
        owner, place = spans(np.diff(self._rows.indptr)[rows])
        entries = self._rows.indptr[rows][owner] + place
        columns, factors = self._rows.indices[entries], self._rows.data[entries]
        own = factors[columns == variables[owner]]
        kept = counted[columns] if makers is None else counted[columns] | (makers[columns] & (factors > 0))
        starts = np.searchsorted(owner[kept], np.arange(len(rows) + 1))
        others = ((factors / np.abs(own)[owner])[kept], columns[kept], starts)
        constant = ((self._stock[rows] + extra) / np.abs(own))[:, np.newaxis]
        return _Limits(
            variables,
            -np.sign(own)[:, np.newaxis],
            constant,
            sparse.csr_array(others, (len(rows), len(counted))),
        )

    def _follow(self, problem: Problem, optimum: Floats) -> tuple[Ints, list[_Limits]]:
        is_finished = np.isfinite(problem.row_lower) & np.isfinite(problem.row_upper)
        tight = np.flatnonzero((self._stock + self._rows @ optimum < _TIGHT) | is_finished)
        pattern = (self._rows[tight] != 0).astype(np.int64)
        unknown = (self._lower[:, 0] + _TIGHT < optimum) & (optimum < self._upper[:, 0] - _TIGHT)
        # Takeback leads first, then sales, then whatever is in the most rows.
        rank = pattern.sum(axis=0)
        rank[problem.network.variables["units"]] = len(tight) + 1
        rank[problem.network.variables["takeback"]] = len(tight) + 2
        leaders, stages = [], []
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

    def _flow(self, used: Mask) -> list[_Limits]:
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
        order = _in_order({v: {m for row in rows for m in makers.get(row, ())} for v, rows in inputs.items()})
        can_buy = np.zeros(len(self._stock))
        can_buy[self._bought_rows] = self._upper[self._bought, 0]
        # Rivals for one input go in different stages, so that each sees what the earlier ones have left.
        stage_of, latest = np.zeros(len(used), dtype=np.int64), np.zeros(len(self._stock), dtype=np.int64)
        outputs = sparse.csc_array(self._rows > 0)
        for variable in order:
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
            # What comes back through a loop counts too, though its maker comes later.
            counted = (stage_of < stage) & self._is_made
            stages.append(self._limits(rows, variables, counted, can_buy[rows], self._is_made))
        return stages


def _in_order(before: dict[int, set[int]]) -> list[int]:
    """Each variable after those that make its inputs. A loop is opened at its first variable."""
    waiting = {variable: set(makers) for variable, makers in before.items()}
    users: dict[int, list[int]] = {}
    for variable, makers in before.items():
        for maker in makers:
            users.setdefault(maker, []).append(variable)
            waiting.setdefault(maker, set())
    ready, order = [variable for variable, makers in waiting.items() if not makers], []
    for first in sorted(waiting):
        while ready or first in waiting:
            if (variable := ready.pop() if ready else first) in waiting:
                order.append(variable)
                del waiting[variable]
                for user in waiting.keys() & users.get(variable, ()):
                    waiting[user].discard(variable)
                    ready += [] if waiting[user] else [user]
    return order
