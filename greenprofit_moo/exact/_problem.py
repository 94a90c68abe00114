"""What all targets of one scenario share. Nothing here changes while they are solved."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._highs import Model
from greenprofit_moo.exact._program import Box, program_of
from greenprofit_moo.exact.terms._ceiling import Buyback, Ceiling
from greenprofit_moo.exact.terms._sales import Sales
from greenprofit_moo.model._accounts import complete_plans
from greenprofit_moo.model._audit import UNIT_TOLERANCE, audited
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._takeback import supply_of
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

NOISE = 1e-10
"""Gaps below this are rounding."""
_SALES_CELLS = 512
_BUYBACK_CELLS = 128


class Found(NamedTuple):
    """A plan that has passed the audit, and its variables."""

    point: Floats
    plan: Plan


class Problem:
    def __init__(self, scenario: Scenario, baseline: Plan, sales_cells: int | None = None) -> None:
        self.scenario, self.baseline, self.program = scenario, baseline, program_of(scenario)
        self.sales = Sales(scenario, baseline, int(self.program.box.upper[0]))
        self.supplies = [supply_of(grade) for grade in scenario.grades]
        buybacks = (Ceiling.over(Buyback(supply), _BUYBACK_CELLS) for supply in self.supplies)
        self.ceilings = (Ceiling.over(self.sales, sales_cells or _SALES_CELLS), *buybacks)
        """One for each of the first variables: Z_r and every X_k."""
        self._rows_with_sums = _with_whole_sums(self.program.rows)
        # HiGHS's tolerances are absolute, so it works in units that make the largest numbers familiar.
        price = max(Market(scenario).price_ceiling(0.5)) or np.abs(self.program.profit).max()
        self.money_unit = _power_of_two(price / 512)
        self.impact_unit = _power_of_two(np.abs(self.program.saving).max() / 32)

    def profit_scale(self, profit: float) -> float:
        """The denominator of a gap, or less where prices are so small that 1 is a lot of money."""
        return max(abs(profit), abs(self.baseline.profit), min(self.money_unit, 1.0))

    def linear_model(self, box: Box, least_saving: float, origin: Floats, whole: bool) -> Model:
        """The linear rows and, last, the saving target, in variables counted from `origin`."""
        program, model = self.program, Model()
        columns = model.add_columns(np.zeros(len(origin)), box.lower - origin, box.upper - origin, whole)
        used = program.rows @ origin
        rows, sums = self._rows_with_sums if whole else (program.rows, program.rows[:0])
        model.add_columns(np.zeros(sums.shape[0]), -math.inf, math.inf, whole)
        model.add_rows(sums, 0, 0)
        model.add_rows(rows, program.row_lower - used, program.row_upper - used)
        missing = least_saving - math.fsum(program.saving * origin)
        model.add_row(columns, program.saving / self.impact_unit, missing / self.impact_unit)
        return model

    def broken_row(self, point: Floats) -> Floats | None:
        """If rounding has broken a row, the direction in which it mends."""
        program = self.program
        used = program.rows @ point
        short, over = program.row_lower - used, used - program.row_upper
        row = int(np.argmax(np.maximum(short, over)))
        if max(short[row], over[row]) <= UNIT_TOLERANCE / 2:
            return None
        return np.asarray(program.rows[[row]].toarray()[0] * (1 if short[row] > 0 else -1))

    def found(self, point: Floats) -> Found:
        program, point = self.program, point + 0.0
        parts = (*self.sales.offer(point[0]), point[program.takeback], point[program.run], point[program.buy])
        return Found(point, audited(complete_plans(self.scenario, *(part[np.newaxis] for part in parts)))[0])

    def new_only(self) -> Found:
        point = np.zeros(len(self.program.profit))
        point[self.program.takeback] = list(self.baseline.takeback.values())
        return Found(point, self.baseline)


def _with_whole_sums(rows: sparse.csr_array) -> tuple[sparse.csr_array, sparse.csr_array]:
    """In each row that has fractional yields, one new column for the sum of the other terms.

    That sum is what the yields are rounded down to. Branching on it settles the rounding, while branching
    on one of its terms only passes the fraction on. Returns the rows, and the rows that define the sums.
    """
    whole = rows.copy()
    whole.data[whole.data != np.round(whole.data)] = 0
    whole.eliminate_zeros()
    counts = np.diff(whole.indptr)
    mixed = np.flatnonzero((counts > 1) & (counts < np.diff(rows.indptr)))
    place = sparse.eye_array(len(counts), format="csc")[:, mixed]
    return (
        sparse.hstack([rows - place @ whole[mixed], place], format="csr"),
        sparse.hstack([whole[mixed], -sparse.eye_array(len(mixed))], format="csr"),
    )


def _power_of_two(size: float) -> float:
    """Scaling by it adds no rounding."""
    return float(2.0 ** round(math.log2(size))) if size > 0 else 1.0
