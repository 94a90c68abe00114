"""A linear program in whole numbers, solved a block at a time: a bound, a first solution, then better ones.

Handed a whole catalogue, HiGHS can take minutes to get from its first feasible point to a sensible one. Here
the first solution is the LP's, rounded, so it is sensible whenever time runs out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Program, Status
from greenprofit_moo.model._owners import COMMON
from greenprofit_moo.model._types import Floats, Ints

_GAP = 1e-7
_ROUNDING_GAP, _HASTY_GAP = 1e-3, 2e-2
"""Of a block's cost, while there is time to spare and after that."""
_OPTIONS = {
    "mip_feasibility_tolerance": 1e-7,
    # The programs are small and many, so HiGHS does best with little work beside its heuristics.
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 50,
    "mip_pscost_minreliable": 1,
}
_BOUNDED = (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
_REACHES = (2.0, 32.0, math.inf)
"""How far a block may move from the LP's values to become whole. A low yield needs the wider ones."""
_NODES, _NODES_OF_ONE_BLOCK = 20, 10_000
"""HiGHS finds and proves most at the root, so this ends the work long before a generous clock does."""


class OutOfTimeError(Exception):
    """Neither a solution nor a proof that there is none was found."""


class Solution(NamedTuple):
    values: Floats
    bound: float
    """No solution is better."""


@dataclass(frozen=True)
class Effort:
    first: Clock
    """For a first solution."""
    better: Clock
    """For improving it, and its bound."""
    step: Callable[[int, int], object]
    """Is told how many blocks are rounded, and of how many."""


class Relaxed(NamedTuple):
    values: Floats
    row_prices: Floats


def relaxed(program: Program, clock: Clock) -> Relaxed | None:
    """The LP's optimum; None if it has none."""
    highs = program.changed(whole=np.zeros_like(program.whole)).loaded(time_limit=clock.left)
    highs.run()
    if highs.getModelStatus() == Status.kTimeLimit:
        raise OutOfTimeError
    if highs.getModelStatus() in (Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible):
        return None
    if highs.getModelStatus() != Status.kOptimal:
        raise RuntimeError(f"HiGHS failed on an LP: {highs.modelStatusToString(highs.getModelStatus())}.")
    solution = highs.getSolution()
    return Relaxed(np.array(solution.col_value), -np.array(solution.row_dual))


class Blocks:
    """`owner` has a block's number for each column, or COMMON."""

    def __init__(self, program: Program, owner: Ints, effort: Effort) -> None:
        self._program, self._owner, self._effort = program, owner, effort
        self._matrix = program.matrix()
        self._by_row = self._matrix.tocsr()
        self._blocks = [np.flatnonzero(owner == number) for number in np.unique(owner[owner != COMMON])]

    def rounded(self, lp: Relaxed) -> Floats | None:
        """Whole values near the LP's; None if there are none at all.

        Each block keeps within what the others leave of the shared rows, so the point stays feasible. What is
        common follows them in fractions, and is rounded last.
        """
        values, common = lp.values.copy(), np.flatnonzero(self._owner == COMMON)
        steps = [(block, self._with_common(block)) for block in self._blocks]
        for done, (whole, free) in enumerate([*steps, (common, common)] if len(common) else steps):
            self._effort.step(done, len(steps))
            # If its share of a row is too small, the blocks that are not yet whole must give way.
            later = np.concatenate([common, *self._blocks[done:]])
            tries = [*((free, reach) for reach in _REACHES), (later, math.inf)]
            if not any(self._round(values, whole, *one) for one in tries):
                return self._any_solution()
        return values

    def improved(self, start: Floats, lp: Relaxed) -> Solution:
        """`lp` may be of the program before columns and rows were added that only cost more."""
        program, clock, values = self._program, self._effort.better, start.copy()
        bound = float(program.cost[: len(lp.values)] @ lp.values)
        if len(self._blocks) > 1:
            for done, block in enumerate(self._blocks):
                # Half of the time is kept for the bound.
                if (share := clock.part(1 / (2 * len(self._blocks) - done))).left:
                    free = self._with_common(block)
                    part = self._part(values, free)
                    values[free] = _solved(part, share, values[free], _NODES).values
            bound -= self._cost_of_whole_numbers(lp)
        if clock.left and bound - program.cost @ values > _GAP * abs(bound):
            nodes = _NODES if len(self._blocks) > 1 else _NODES_OF_ONE_BLOCK
            values, whole_bound = _solved(program, clock, values, nodes)
            bound = min(bound, whole_bound)
        return Solution(values, max(bound, float(program.cost @ values)))

    def _round(self, values: Floats, whole: Ints, free: Ints, reach: float) -> bool:
        if not self._effort.first.left:
            raise OutOfTimeError
        part = self._part(values, free)
        part.whole &= np.isin(free, whole)
        near = np.where(part.whole, reach, math.inf)
        part.lower = np.maximum(part.lower, np.ceil(values[free] - near))
        part.upper = np.minimum(part.upper, np.floor(values[free] + near))
        gap = _ROUNDING_GAP if self._effort.better.left else _HASTY_GAP
        found = _solved(part, self._effort.first, nodes=_NODES, gap=gap).values
        if len(found):
            values[free] = found
        return bool(len(found))

    def _any_solution(self) -> Floats | None:
        values, bound = _solved(self._program, self._effort.first, gap=math.inf)
        if not len(values) and bound > -math.inf:
            raise OutOfTimeError
        return values if len(values) else None

    def _cost_of_whole_numbers(self, lp: Relaxed) -> float:
        """At the LP's prices for the shared rows, it falls apart into blocks, each at its own optimum.

        So what each block is proven to lose alone in whole numbers comes off the LP's bound.
        """
        program, clock, entries = self._program, self._effort.better, self._matrix.tocoo()
        values, prices = np.zeros(len(program.cost)), np.zeros(len(program.row_lower))
        values[: len(lp.values)], prices[: len(lp.row_prices)] = lp
        first_owner = np.zeros(len(prices), dtype=np.int64)
        first_owner[entries.row] = self._owner[entries.col]
        is_shared = np.isin(
            np.arange(len(prices)), entries.row[first_owner[entries.row] != self._owner[entries.col]]
        )
        cost, loss = program.cost - (prices * is_shared) @ self._matrix, 0.0
        for done, block in enumerate(self._blocks):
            if (share := clock.part(1 / (len(self._blocks) - done))).left:
                rows = self._rows_of(block)
                part = self._part(values, block, rows[~is_shared[rows]])
                part.cost = cost[block]
                if math.isfinite(bound := _solved(part, share, nodes=_NODES).bound):
                    loss += max(0.0, cost[block] @ values[block] - bound)
        return loss

    def _rows_of(self, columns: Ints) -> Ints:
        return np.unique(self._matrix[:, columns].indices)

    def _with_common(self, block: Ints) -> Ints:
        """And the common columns with which it shares a row."""
        beside = np.unique(self._by_row[self._rows_of(block)].indices)
        return np.append(block, beside[self._owner[beside] == COMMON])

    def _part(self, values: Floats, free: Ints, rows: Ints | None = None) -> Program:
        """The program in the `free` columns, with all others at their `values`."""
        program, part, others = self._program, Program(), values.copy()
        rows = self._rows_of(free) if rows is None else rows
        others[free] = 0
        matrix = self._by_row[rows]
        used = matrix @ others
        part.add_columns([""] * len(free), program.cost[free], program.lower[free], program.upper[free], True)
        part.whole = program.whole[free]
        part.add_rows(
            [""] * len(rows), matrix[:, free], program.row_lower[rows] - used, program.row_upper[rows] - used
        )
        return part


def _solved(
    program: Program, clock: Clock, start: Floats | None = None, nodes: int | None = None, gap: float = _GAP
) -> Solution:
    """Never worse than `start`. No values are found if time runs out, or if the bound is -inf."""
    highs = program.loaded(time_limit=clock.left, mip_rel_gap=gap, **_OPTIONS)
    if nodes is not None:
        highs.setOptionValue("mip_max_nodes", nodes)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not clock.left))
    highs.run()
    values, status = np.zeros(0) if start is None else start, highs.getModelStatus()
    if status == Status.kInfeasible:
        return Solution(values, -math.inf if start is None else math.inf)
    if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        found = np.array(highs.getSolution().col_value)
        found = np.where(program.whole, np.round(found), found)
        values = found if start is None or program.cost @ found > program.cost @ start else start
    has_bound = program.whole.any() and status in _BOUNDED
    return Solution(values, -highs.getInfo().mip_dual_bound if has_bound else math.inf)
