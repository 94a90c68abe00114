"""An outline as an LP that is solved again and again, as choices narrow its variables."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._highs import loaded_lp, solve_lp
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.outline._outline import Outline
from greenprofit_moo.exact.terms._cover import Mix
from greenprofit_moo.model._types import Floats, Ints

UNUSED = 1e-6
"""A variable below this pays no set-up."""


class Fines(NamedTuple):
    """Each unit of `use @ x` beyond its limit costs its amount."""

    use: sparse.csr_array
    limits: Floats
    amounts: Floats
    margins: Floats
    """How far inside its limit an LP is to stay, which leaves room to round."""


class Trial(NamedTuple):
    box: Box
    value: float
    """Of the LP, which leaves out set-ups; -inf if it has no solution."""
    worth: float
    """With those that it uses paid in full."""
    columns: Floats
    row_duals: Floats

    @property
    def point(self) -> Floats:
        return np.clip(self.columns[: len(self.box.lower)], *self.box)


class Trials:
    """The LP has the outline's rows and columns, and then a row and a column for each fine."""

    def __init__(self, problem: Problem, outline: Outline, fines: Fines | None) -> None:
        self.problem, self.outline = problem, outline
        self.fines = fines = fines or Fines(problem.rows[:0], *np.zeros((3, 0)))
        (profit, upper, matrix), count, fined = outline.columns(), len(problem.gain), len(fines.limits)
        self._values, self._entries = profit[count:], matrix[:, count:].tocsr()
        self._terms = np.concatenate([sketch.term for sketch in outline.sketches])
        self.rows = sparse.vstack([outline.matrix, fines.use], format="csr")
        """By variable."""
        self.row_lower = np.append(outline.row_lower, np.full(fined, -np.inf))
        self.row_upper = np.append(outline.row_upper, fines.limits)
        self._highs = loaded_lp(
            np.concatenate([problem.gain, self._values, -fines.amounts]) / problem.unit,
            np.append(upper, np.full(fined, np.inf)),
            sparse.hstack([self.rows, sparse.block_diag([self._entries, -sparse.eye_array(fined)])]),
            self.row_lower,
            np.append(outline.row_upper, fines.limits - fines.margins),
            dual_feasibility_tolerance=1e-7,
        )
        self._loaded = problem.box

    def solve(self, box: Box) -> Trial:
        changed = np.flatnonzero((box.lower != self._loaded.lower) | (box.upper != self._loaded.upper))
        self._highs.changeColsBounds(len(changed), changed.astype(np.int32), *(side[changed] for side in box))
        self._loaded, unit = box, self.problem.unit
        if not math.isfinite(value := solve_lp(self._highs) * unit):
            return Trial(box, -math.inf, -math.inf, box.lower, np.zeros(0))
        solution = self._highs.getSolution()
        columns, duals = np.array(solution.col_value), np.array(solution.row_dual) * unit
        paid = self.problem.fixed_cost[columns[: len(box.lower)] > UNUSED].sum()
        return Trial(box, value, value - paid, columns, duals)

    def lift(self, rows: Ints) -> None:
        """These rows hold no longer."""
        endless = np.full(len(rows), np.inf)
        self._highs.changeRowsBounds(len(rows), rows.astype(np.int32), -endless, endless)

    def mix(self, trial: Trial, term: int) -> Mix:
        size, own = self.problem.terms[term].size, np.flatnonzero(self._terms == term)
        weights = trial.columns[len(self.problem.gain) + own]
        first, end = self.outline.first_rows[term : term + 2]
        points = -self._entries[first : end - 1].toarray()[:, own]
        return Mix.of(points * size, self._values[own] * size, weights * (weights > 1e-6 * size))
