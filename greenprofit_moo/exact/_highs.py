"""Building a program for HiGHS, and reading its answer with care. Every program maximises."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.model._types import Floats, Ints

OPTIONS: dict[str, Any] = {"output_flag": False, "threads": 1}
Status = highspy.HighsModelStatus
PRIMAL_SIMPLEX = 4
# Columns can range over millions, so their reduced costs must be precise.
_FOR_WARM_STARTS: dict[str, Any] = {"presolve": "off", "dual_feasibility_tolerance": 1e-9}
# A warm start can stall where a cold one does not, or the precision asked for is out of reach.
_RETRIES: tuple[dict[str, Any], ...] = (
    {"dual_feasibility_tolerance": 1e-9},
    {"dual_feasibility_tolerance": 1e-7},
    {"simplex_strategy": PRIMAL_SIMPLEX},
    {"simplex_strategy": 1, "simplex_scale_strategy": 0},
)


def _none() -> Floats:
    return np.zeros(0)


@dataclass(eq=False)
class Program:
    """Columns and rows, added block by block."""

    cost: Floats = field(default_factory=_none)
    offset: float = 0.0
    lower: Floats = field(default_factory=_none)
    upper: Floats = field(default_factory=_none)
    whole: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, dtype=bool))
    row_lower: Floats = field(default_factory=_none)
    row_upper: Floats = field(default_factory=_none)
    column_names: list[str] = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)
    _entries: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)

    def add_columns(
        self, names: Sequence[str], cost: ArrayLike, lower: ArrayLike, upper: ArrayLike, whole: bool
    ) -> Ints:
        count, first = len(names), len(self.cost)
        self.column_names += names
        self.cost = np.append(self.cost, np.broadcast_to(cost, count))
        self.lower = np.append(self.lower, np.broadcast_to(lower, count))
        self.upper = np.append(self.upper, np.broadcast_to(upper, count))
        self.whole = np.append(self.whole, np.full(count, whole))
        return first + np.arange(count)

    def add_rows(
        self, names: Sequence[str], rows: sparse.sparray, lower: ArrayLike, upper: ArrayLike
    ) -> None:
        entries = rows.tocoo()
        self._entries.append((entries.row + len(self.row_lower), entries.col, entries.data))
        self.row_names += names
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, len(names)))
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, len(names)))

    def add_row(
        self,
        name: str,
        *parts: tuple[ArrayLike, ArrayLike],
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> None:
        """Each part is some columns and their factors."""
        for part in parts:
            columns = np.atleast_1d(np.asarray(part[0], dtype=np.int64))
            factors = np.zeros(len(columns)) + np.asarray(part[1], dtype=float)
            self._entries.append((np.full(len(columns), len(self.row_lower)), columns, factors))
        self.row_names.append(name)
        self.row_lower, self.row_upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)

    def changed(self, **arrays: Any) -> "Program":
        """A copy, to which rows can be added without a trace in this one."""
        lists: dict[str, Any] = {
            name: list(getattr(self, name)) for name in ("column_names", "row_names", "_entries")
        }
        return replace(self, **lists, **arrays)

    def matrix(self) -> sparse.csc_array:
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csc_array((factors, (rows, columns)), (len(self.row_lower), len(self.cost)))
        matrix.eliminate_zeros()
        return matrix

    def loaded(self, **options: Any) -> highspy.Highs:
        """HiGHS minimises the negated objective, without its offset."""
        columns, rows = (self.lower, self.upper), (self.row_lower, self.row_upper)
        return _loaded(self.cost, columns, self.whole, self.matrix(), rows, options)

    def loaded_lp(self) -> highspy.Highs:
        return replace(self, whole=np.zeros_like(self.whole)).loaded(**_FOR_WARM_STARTS)


def loaded_lp(
    cost: Floats, upper: Floats, matrix: sparse.sparray, row_lower: Floats, row_upper: Floats, **options: Any
) -> highspy.Highs:
    """Its columns are at least 0."""
    zeros, rows = np.zeros(len(cost)), (row_lower, row_upper)
    return _loaded(cost, (zeros, upper), zeros, matrix.tocsc(), rows, _FOR_WARM_STARTS | options)


def _loaded(
    cost: Floats,
    columns: tuple[Floats, Floats],
    whole: NDArray[Any],
    matrix: sparse.csc_array,
    rows: tuple[Floats, Floats],
    options: dict[str, Any],
) -> highspy.Highs:
    highs = highspy.Highs()
    # An option that an older HiGHS lacks is ignored.
    for name, value in (OPTIONS | options).items():
        highs.setOptionValue(name, value)
    sense = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    _accepted(
        highs.passModel(
            *matrix.shape[::-1],
            matrix.nnz,
            *sense,
            0.0,
            -cost,
            *columns,
            *rows,
            *_arrays(matrix),
            whole.astype(np.int32),
        )
    )
    return highs


def add_columns(highs: highspy.Highs, cost: Floats, upper: Floats | float, entries: sparse.sparray) -> Ints:
    """They are at least 0. `entries` may end before the last row."""
    first, zeros, entries = highs.getNumCol(), np.zeros(len(cost)), entries.tocsc()
    _accepted(highs.addCols(len(cost), -cost, zeros, zeros + upper, entries.nnz, *_arrays(entries)))
    return first + np.arange(len(cost))


def _arrays(matrix: sparse.csc_array) -> tuple[NDArray[np.int32], NDArray[np.int32], Floats]:
    return matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data


def _accepted(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        problem = "its numbers span too many orders of magnitude for the exact method."
        raise InputError(Fault("scenario", problem, "Choose units that bring the extreme ones nearer to 1."))


def solve_lp(highs: highspy.Highs) -> float:
    """The optimum: -inf if there is no solution, and inf if there is no limit."""
    for options in ({}, *_RETRIES):
        if options:
            # Clearing the solver is not enough: HiGHS keeps more of its state than the basis.
            highs.passModel(highs.getLp())
        for name, value in options.items():
            highs.setOptionValue(name, value)
        highs.run()
        status = highs.getModelStatus()
        if status == Status.kOptimal:
            return -float(highs.getObjectiveValue())
        if status in (Status.kInfeasible, Status.kUnbounded):
            return -math.inf if status == Status.kInfeasible else math.inf
    raise RuntimeError(f"HiGHS failed on a linear program: {highs.modelStatusToString(status)}.")
