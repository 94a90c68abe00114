"""What all targets of one scenario share. Nothing here changes while they are solved."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._highs import Program
from greenprofit_moo.exact.terms._buyback import Buyback, BuybackOfReturns
from greenprofit_moo.exact.terms._cover import Cover, Term
from greenprofit_moo.exact.terms._sales import Sale, Sales
from greenprofit_moo.model._audit import UNIT_TOLERANCE, audited
from greenprofit_moo.model._baseline import baseline_is_feasible, fallback_table
from greenprofit_moo.model._compiled import Block, Model, model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._network import Network
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats, Ints, Mask
from greenprofit_moo.scenario._schema import Scenario

Goal = Literal["profit", "saving"]

NOISE = 1e-10
"""Gaps below this are rounding."""
_FINEST_GRAIN = 1e-5


class Found(NamedTuple):
    """A plan in whole numbers."""

    point: Floats
    """Its variables as the search sees them."""
    quantities: Floats
    """With the units that are chosen within a term."""
    prices: Floats
    """Periods by offers."""
    profit: float
    saving: float


class Problem:
    """Maximise `gain @ x + offset`, less fixed costs, plus the terms, over whole x within the rows.

    The goal is profit or saving; the search calls either one a plan's worth. Units of an offer that nothing
    else depends on are chosen within their market's term, and their variable stays at 0.
    """

    def __init__(self, model: Block, goal: Goal = "profit", shared: Mask | bool = False) -> None:
        """`shared` marks the variables on which other blocks depend."""
        self.model, self.goal = model, goal
        self.network = network = model.network
        count = len(network.upper)
        self.period = np.arange(count) // (count // len(model.discount))
        self.seen = (network.saving != 0) | (abs(network.matrix).sum(axis=0) > 0) | shared
        self.seen[np.setdiff1d(np.arange(count), network.variables["units"])] = True
        self.box = Box(np.zeros(count), np.where(self.seen, network.upper, 0.0))
        self.rows = network.matrix
        self.row_lower, self.row_upper, self._row_slack = _as_audited(network)
        self.terms = tuple(self._terms())
        self.least_scale = 0.0

        # HiGHS's tolerances are absolute, so it works in units that make the largest numbers familiar.
        self.impact_unit = _power_of_two(np.abs(network.saving).max() / 32)
        if goal == "saving":
            self.gain, self.offset, self.unit = network.saving, network.saving_offset, self.impact_unit
            self.fixed_cost = np.zeros(count)
        else:
            self.gain, self.offset = network.profit * self.seen, network.profit_offset
            self.fixed_cost = network.fixed_cost.copy()
            self.fixed_cost[network.variables["units"]] = 0
            price = max((market.price_ceiling().max() for market in model.markets), default=0)
            self.unit = _power_of_two((price or np.abs(network.profit).max()) / 512)

    @cached_property
    def names(self) -> list[str]:
        return self._names(self.network.variables)

    @cached_property
    def _row_names(self) -> list[str]:
        return self._names({name: block.rows for name, block in self.network.rows.items()})

    @cached_property
    def _rows_with_sums(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        return _with_whole_sums(self.rows)

    def _terms(self) -> Iterator[Term]:
        model, priced = self.model, self.goal == "profit"
        each = len(model.markets) // len(model.discount)
        for number, market in enumerate(model.markets):
            name = self._name("sales", number % each, market.period)
            yield Sales(name, model, market, self.seen, priced)
        for supply in model.supplies if priced else ():
            kind = BuybackOfReturns if len(supply.returned) else Buyback
            yield kind(self._name("buyback", supply.grade, supply.period), model, supply)

    def _name(self, block: str, place: int, period: int) -> str:
        return f"{block}_{place + 1}" + (
            f"_t{period + 1}" if self.model.columns.periods[0] is not None else ""
        )

    def _names(self, blocks: Mapping[str, Ints]) -> list[str]:
        named = {
            int(number): self._name(block, place, period)
            for block, numbers in blocks.items()
            for (period, place), number in np.ndenumerate(numbers)
        }
        return [named[number] for number in range(len(named))]

    def worth(self, found: Found) -> float:
        return found.profit if self.goal == "profit" else found.saving

    def scale(self, worth: float) -> float:
        """The denominator of a gap, or less where units are so small that 1 is a lot."""
        return max(abs(worth), self.least_scale, min(self.unit, 1.0))

    def linear_program(self, box: Box, least_saving: float, origin: Floats, whole_sums: bool) -> Program:
        """The rows and, last, the saving target, in variables counted from `origin`. Nothing earns yet."""
        network, program = self.network, Program()
        columns = program.add_columns(self.names, 0, box.lower - origin, box.upper - origin, whole=True)
        rows, sums = self._rows_with_sums if whole_sums else (self.rows, self.rows[:0])
        names = [f"sum_{number + 1}" for number in range(sums.shape[0])]
        program.add_columns(names, 0, -math.inf, math.inf, whole=True)
        program.add_rows(names, sums, 0, 0)
        used = self.rows @ origin
        program.add_rows(self._row_names, rows, self.row_lower - used, self.row_upper - used)
        missing = least_saving - network.saving_offset - math.fsum(network.saving * origin)
        program.add_row(
            "saving", (columns, network.saving / self.impact_unit), lower=missing / self.impact_unit
        )
        return program

    def broken_row(self, point: Floats) -> Floats | None:
        """If rounding has broken a row, the direction in which it mends."""
        used = self.rows @ point
        short, over = self.row_lower - used, used - self.row_upper
        beyond = np.maximum(short, over) - self._row_slack
        if beyond.max(initial=0) <= 0:
            return None
        row = int(beyond.argmax())
        return np.asarray(self.rows[[row]].toarray()[0] * (1 if short[row] > 0 else -1))

    def completed(self, point: Floats, covers: Sequence[Cover]) -> Found | None:
        """The plan with the best sales in these covers; None if they cannot sell that."""
        sales = (
            (term, term.best_sale(cover, term.quantities(point)))
            for cover in covers
            if isinstance(term := cover.term, Sales)
        )
        return self.with_sales(point, sales)

    def with_sales(self, point: Floats, sales: Iterable[tuple[Sales, Sale | None]]) -> Found | None:
        quantities, prices = point + 0.0, np.zeros(self.network.variables["units"].shape)
        for term, sale in sales:
            if sale is None:
                return None
            quantities[self.model.sold_in(term.market)] = sale.units
            prices[term.market.period, term.market.offers] = sale.prices
        found = self.found(quantities, prices)
        return found if math.isfinite(found.profit) else None

    def found(self, quantities: Floats, prices: Floats) -> Found:
        network = self.network
        profit = math.fsum(profit_by_variable(self.model, quantities, prices)) + network.profit_offset
        saving = math.fsum(network.saving * quantities) + network.saving_offset
        return Found(quantities * self.seen, quantities, prices, profit, saving)


class WholeProblem(Problem):
    """Of a whole scenario. Its plans are valued by the ledger, so that they match to the last digit what
    the user gets: a target can be the very saving of a plan."""

    model: Model

    def __init__(self, scenario: Scenario, goal: Goal = "profit") -> None:
        super().__init__(model_of(scenario), goal)
        self.fallback = self.known(fallback_table(scenario))
        if baseline_is_feasible(scenario):
            self.least_scale = abs(self.worth(self.fallback))

    def found(self, quantities: Floats, prices: Floats) -> Found:
        table = complete_plans(self.model, quantities[np.newaxis], prices[np.newaxis])
        return Found(quantities * self.seen, quantities, prices, *table.objectives[0].tolist())

    def known(self, table: PlanTable) -> Found:
        return self.found(quantities_of(table)[0], table.group("price")[0])

    def table(self, found: Found) -> PlanTable:
        return audited(complete_plans(self.model, found.quantities[np.newaxis], found.prices[np.newaxis]))


def profit_by_variable(model: Block, quantities: Floats, prices: Floats) -> Floats:
    """Revenue counts with the units sold, and buyback with the takeback."""
    network = model.network
    profit, sold = (
        network.profit * quantities - network.fixed_cost * (quantities > 0),
        network.variables["units"],
    )
    profit[sold] += (
        model.discount[:, np.newaxis] * np.where(quantities[sold] > 0, prices, 0.0) * quantities[sold]
    )
    for supply in model.supplies:
        if units := quantities[taken := model.taken_from(supply)]:
            price = supply.least_price(units, supply.available_at(quantities))
            profit[taken] -= model.discount[supply.period] * units * price
    return profit


def _as_audited(network: Network) -> tuple[Floats, Floats, Floats]:
    """Row limits that admit what the audit does, and how far beyond them a sum is rounding noise.

    Where a row's factors have few decimals, its sums lie on a grid, and the limits can move to that grid.
    """
    matrix, rows = network.matrix, np.arange(len(network.row_lower))
    grain, owner = np.ones(len(rows)), np.repeat(rows, np.diff(matrix.indptr))
    for coarse, fine in ((1.0, _FINEST_GRAIN), (_FINEST_GRAIN, 0.0)):
        steps = matrix.data / coarse
        grain[owner[np.abs(steps - np.round(steps)) > 1e-15 * np.abs(steps)]] = fine
    lower, upper = network.row_lower.copy(), network.row_upper.copy()
    allowance = np.full(len(rows), 0.99 * UNIT_TOLERANCE)
    # These limits have their slack in them already, or have to leave it to other blocks.
    for kind in network.rows.keys() & {"quota", "supply", "shared"}:
        allowance[network.rows[kind].rows] = 0
    above = allowance.copy()
    # What is dropped of a finished item must stay under one unit, with no allowance.
    above[network.rows["flow"].rows] = 0
    has_grid = (grain > 0) & (allowance > 0)
    step = np.where(has_grid, grain, 1.0)
    lower = np.where(has_grid, np.ceil((lower - allowance) / step) * step, lower - allowance)
    upper = np.where(has_grid & (above > 0), np.floor((upper + above) / step) * step, upper + above)
    return lower + 0.0, upper, np.where(has_grid, UNIT_TOLERANCE / 2, 5e-10)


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
