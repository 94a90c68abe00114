"""Building a model for HiGHS, and reading its answer with care. Every model maximises."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.model._types import Floats, Ints

OPTIONS: dict[str, Any] = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
_Status = highspy.HighsModelStatus


class Model:
    """Columns and rows, added block by block."""

    def __init__(self) -> None:
        self.cost, self.lower, self.upper = np.zeros((3, 0))
        self.whole = np.zeros(0, dtype=bool)
        self.row_lower, self.row_upper = np.zeros((2, 0))
        self.offset = 0.0
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def add_columns(self, cost: Floats, lower: ArrayLike, upper: ArrayLike, whole: bool) -> Ints:
        columns = len(self.cost) + np.arange(len(cost))
        self.cost = np.append(self.cost, cost)
        self.lower = np.append(self.lower, np.broadcast_to(lower, len(cost)))
        self.upper = np.append(self.upper, np.broadcast_to(upper, len(cost)))
        self.whole = np.append(self.whole, np.full(len(cost), whole))
        return columns

    def add_rows(self, rows: sparse.sparray, lower: ArrayLike, upper: ArrayLike) -> None:
        entries = rows.tocoo()
        self._entries.append((entries.row + len(self.row_lower), entries.col, entries.data))
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, rows.shape[0]))
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, rows.shape[0]))

    def add_row(self, columns: ArrayLike, factors: ArrayLike, lower: float, upper: float = math.inf) -> None:
        columns, factors = np.broadcast_arrays(columns, np.asarray(factors, dtype=float))
        self._entries.append((np.full(len(columns), len(self.row_lower)), columns, factors))
        self.row_lower, self.row_upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)

    def matrix(self) -> sparse.csc_array:
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csc_array((factors, (rows, columns)), (len(self.row_lower), len(self.cost)))
        matrix.eliminate_zeros()
        return matrix

    def loaded(self, **options: Any) -> highspy.Highs:
        """HiGHS gets the negated objective, as its cutoff is defined for minimising only."""
        highs, matrix = highspy.Highs(), self.matrix()
        for name, value in (OPTIONS | options).items():
            highs.setOptionValue(name, value)
        status = highs.passModel(
            *matrix.shape[::-1],
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            -self.cost,
            self.lower,
            self.upper,
            self.row_lower,
            self.row_upper,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            self.whole.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the model: its numbers span too many orders of magnitude.")
        return highs


class MipAnswer(NamedTuple):
    values: Floats | None
    bound: float
    """No solution is better than this."""
    finished: bool


def solve_lp(highs: highspy.Highs) -> float:
    """The optimum: -inf if there is no solution, and inf if there is no limit."""
    for _ in range(2):
        highs.run()
        status = highs.getModelStatus()
        if status == _Status.kOptimal:
            return -float(highs.getObjectiveValue())
        if status in (_Status.kInfeasible, _Status.kUnbounded):
            return -math.inf if status == _Status.kInfeasible else math.inf
        # A warm start can stall where a cold one does not.
        highs.clearSolver()
    raise RuntimeError(f"HiGHS failed on a linear program: {highs.modelStatusToString(status)}.")


def solve_mip(
    model: Model, clock: Clock, tolerance: float, cutoff: float = -math.inf, nodes: int | None = None
) -> MipAnswer:
    """Look for solutions above `cutoff`, until the best is within `tolerance` of the bound."""
    limits = {"time_limit": clock.left} | ({} if nodes is None else {"mip_max_nodes": nodes})
    highs = model.loaded(mip_abs_gap=tolerance, objective_bound=model.offset - cutoff, **limits)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not clock.left))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (_Status.kInfeasible, _Status.kObjectiveBound):
        return MipAnswer(None, cutoff, True)
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit):
        raise RuntimeError(f"HiGHS failed on a MILP: {highs.modelStatusToString(status)}.")
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    bound = model.offset - info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else math.inf
    return MipAnswer(values, max(bound, cutoff), status == _Status.kOptimal)
