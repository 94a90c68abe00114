"""The linear part of the model: blocks of whole-number variables, named rows, and what each variable earns.

A period is a copy of the network, and stock an arc to the next. What is recycled is what is left over, so it
is no variable: an item's flow row is "at least 0", and recycling is charged to the variables that make it.
"""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.model._columns import COUNTS, Columns
from greenprofit_moo.model._markets import Market
from greenprofit_moo.model._stacks import stacks_of
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.model._terms import LinearTerm, Records
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK
from greenprofit_moo.scenario._schema import Scenario

_FINEST_FRACTION = 100_000
_ALMOST_ONE = 1 - 1e-6

Variables = Mapping[str, Ints]
"""For each group in COUNTS, its variables' numbers: periods by names."""


class RowBlock(NamedTuple):
    names: tuple[str, ...]
    rows: Ints
    """Periods by names."""


@dataclass(frozen=True, eq=False)
class Network:
    """All variables are whole numbers from 0 to `upper`, and `row_lower <= matrix @ x <= row_upper`."""

    variables: Variables
    upper: Floats
    rows: Mapping[str, RowBlock]
    """
    - flow, by item: what arrives less what leaves. With `opening` added, it is what is left over.
    - quota: the takeback, less the quota's share of the returns.
    - cores, by product label: the takeback so far, less the remanufactured sales so far.
    - resource: its use.
    - supply, by grade that has returns: the takeback, less the most that the returns can bring.
    """
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    opening: Floats
    """Periods by items: the stock that is there at the start, which is 0 after the first period."""
    recyclable: Ints
    """The items that are not finished ones, in the order of a plan's "recycle"."""
    profit: Floats
    """For one unit of each variable, discounted and with recycling; revenue and buyback come on top."""
    saving: Floats
    fixed_cost: Floats
    """Discounted, and paid if the variable is above 0."""
    profit_offset: float
    """With every variable at 0 the opening stock is recycled, which earns this and saves the next."""
    saving_offset: float

    def left_over(self, quantities: Floats) -> Floats:
        """Plans by periods by items, from plans by variables."""
        flow = self.rows["flow"].rows
        return (self.matrix[flow.ravel()] @ quantities.T).T.reshape(
            len(quantities), *flow.shape
        ) + self.opening


def variables_of(columns: Columns) -> Variables:
    sizes = [len(columns.names[group]) for group in COUNTS]
    numbers = np.arange(len(columns.periods) * sum(sizes)).reshape(len(columns.periods), sum(sizes))
    return dict(zip(COUNTS, np.hsplit(numbers, np.cumsum(sizes)[:-1]), strict=True))


def network_of(
    periods: Sequence[Scenario],
    records: Records,
    variables: Variables,
    markets: Sequence[Market],
    supplies: Sequence[Supply],
    terms: Sequence[LinearTerm],
) -> Network:
    items, recycled = periods[0].items, {item.name for item in records["recycle"][0]}
    recyclable = np.flatnonzero([item.name in recycled for item in items])
    opening = np.zeros((len(periods), len(items)))
    opening[0] = [item.initial_stock for item in items]
    upper = _upper_bounds(records, variables, markets, supplies)
    rows, matrix, row_lower, row_upper = _stacked(_Rows(periods, records, variables, supplies), len(upper))

    profit, saving, fixed_cost, offsets = *np.zeros((3, len(upper))), np.zeros(2)
    for term in terms:
        if term.group == "recycle":
            flows = matrix[rows["flow"].rows[:, recyclable].ravel()]
            profit += term.profit.ravel() @ flows
            saving += term.saving.ravel() @ flows
            offsets += (np.array([term.profit, term.saving]) * opening[:, recyclable]).sum(axis=(1, 2))
        elif term.fixed:
            fixed_cost[variables[term.group]] -= term.profit
        else:
            profit[variables[term.group]] += term.profit
            saving[variables[term.group]] += term.saving
    return Network(
        variables=variables,
        upper=upper,
        rows=rows,
        matrix=matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        opening=opening,
        recyclable=recyclable,
        profit=profit,
        saving=saving,
        fixed_cost=fixed_cost,
        profit_offset=float(offsets[0]),
        saving_offset=float(offsets[1]),
    )


_LIMITS = {
    "units": lambda offer: offer.capacity,
    "takeback": lambda grade: None,
    "run": lambda operation: operation.capacity,
    "buy": lambda item: 0 if item.purchase_cost is None else item.purchase_limit,
    "sell": lambda item: 0 if item.sale_price is None else item.sale_limit,
    "stock": lambda item: 0 if item.holding_cost is None else item.stock_limit,
}


def _upper_bounds(
    records: Records, variables: Variables, markets: Sequence[Market], supplies: Sequence[Supply]
) -> Floats:
    upper = np.empty(sum(block.size for block in variables.values()))
    for group, limit_of in _LIMITS.items():
        limits = np.array([[limit_of(record) for record in named] for named in records[group]], dtype=float)
        upper[variables[group]] = np.where(np.isnan(limits), np.inf, np.floor(limits + WHOLE_UNIT_SLACK))
    upper[variables["stock"][-1]] = 0
    for stack in stacks_of(markets):
        sold = variables["units"][stack.period, stack.offers]
        upper[sold] = np.minimum(upper[sold], stack.most_units())
    for alike in stacks_of(supplies):
        upper[variables["takeback"][alike.period, alike.grade]] = alike.most(alike.available_at(upper))
    return upper


class _Row(NamedTuple):
    name: str
    entries: Mapping[int, float]
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True)
class _Rows:
    """Each method yields one block's rows for one period."""

    periods: Sequence[Scenario]
    records: Records
    variables: Variables
    supplies: Sequence[Supply]

    def flow(self, period: int) -> Iterator[_Row]:
        entries: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for group, sign in (("units", -1), ("takeback", 1)):
            for variable, record in self._each(group, period):
                if record.item:
                    entries[record.item][variable] += sign
        for group, sign, when in (("buy", 1, 0), ("sell", -1, 0), ("stock", -1, 0), ("stock", 1, -1)):
            for variable, item in self._each(group, period + when):
                entries[item.name][variable] += sign
        for variable, operation in self._each("run", period):
            for sign, side in ((-1, operation.inputs), (1, operation.outputs)):
                for name, amount in side.items():
                    entries[name][variable] += sign * amount
        finished = {offer.item for offer in self.records["units"][period]}
        for item in self.periods[period].items:
            row = entries[item.name]
            most = _under_one(frozenset(row.values())) if item.name in finished else math.inf
            yield _Row(item.name, row, 0.0 if period else 0.0 - item.initial_stock, most)

    def quota(self, period: int) -> Iterator[_Row]:
        rate, supplies = self.periods[period].takeback.minimum_rate, self._supplies(period)
        entries = defaultdict(float, dict.fromkeys(self.variables["takeback"][period].tolist(), 1.0))
        for supply in supplies:
            for variable, share in zip(supply.returned.tolist(), supply.return_shares.tolist(), strict=True):
                entries[variable] -= rate * share
        least = rate * sum(supply.available for supply in supplies) - WHOLE_UNIT_SLACK
        is_whole = all(amount % 1 == 0 for amount in entries.values())
        yield _Row("quota", entries, math.ceil(least) if is_whole else least)

    def cores(self, period: int) -> Iterator[_Row]:
        for label, (variables, signs, opening) in self._products.items():
            so_far = variables[: period + 1].ravel().tolist()
            entries = dict(zip(so_far, signs * (period + 1), strict=True))
            yield _Row(label or "", entries, -math.floor(opening + WHOLE_UNIT_SLACK))

    @cached_property
    def _products(self) -> dict[str | None, tuple[Ints, list[float], float]]:
        """By label: its takeback and sales in all periods, their signs, and its cores at the start."""
        members: dict[str | None, list] = {one.product: [] for one in self.records["units"][0] if one.item}
        for group, sign in (("takeback", 1.0), ("units", -1.0)):
            for variables, record in zip(self.variables[group].T, self.records[group][0], strict=True):
                if record.item and record.product in members:
                    members[record.product].append((variables, sign, record.item))
        stock, products = {item.name: item.initial_stock for item in self.periods[0].items}, {}
        for label, its in members.items():
            variables, signs, items = zip(*its, strict=True)
            products[label] = (
                np.array(variables).T,
                list(signs),
                math.fsum(stock[item] for item in set(items)),
            )
        return products

    def resource(self, period: int) -> Iterator[_Row]:
        uses: dict[str, dict[int, float]] = defaultdict(dict)
        for run, operation in self._each("run", period):
            for name, amount in operation.uses.items():
                uses[name][run] = amount
        for pool in self.periods[period].resources:
            yield _Row(pool.name, uses[pool.name], upper=pool.capacity)

    def supply(self, period: int) -> Iterator[_Row]:
        returning = {row.grade for row in self.periods[0].returns}
        for (variable, grade), supply in zip(
            self._each("takeback", period), self._supplies(period), strict=True
        ):
            if grade.name in returning:
                rate = supply.rates[-1]
                entries = dict(zip(supply.returned.tolist(), -rate * supply.return_shares, strict=True))
                yield _Row(
                    grade.name, entries | {variable: 1.0}, upper=rate * supply.available + WHOLE_UNIT_SLACK
                )

    def _each(self, group: str, period: int) -> Iterable[tuple[int, Any]]:
        if period < 0:
            return ()
        return zip(self.variables[group][period].tolist(), self.records[group][period], strict=True)

    def _supplies(self, period: int) -> Sequence[Supply]:
        grades = len(self.periods[period].grades)
        return self.supplies[period * grades : (period + 1) * grades]


def _stacked(source: _Rows, variables: int) -> tuple[dict[str, RowBlock], sparse.csr_array, Floats, Floats]:
    blocks, periods = {}, len(source.periods)
    # Arrays of plain numbers, since a catalogue's rows as objects would take hundreds of megabytes.
    amounts, places, ends, lower, upper = array("d"), array("q"), array("q", [0]), array("d"), array("d")
    for block in (source.flow, source.quota, source.cores, source.resource, source.supply):
        first, names = len(lower), []
        for row in (row for period in range(periods) for row in block(period)):
            names.append(row.name)
            amounts.extend(row.entries.values())
            places.extend(row.entries)
            ends.append(len(places))
            lower.append(row.lower)
            upper.append(row.upper)
        numbers = np.arange(first, len(lower)).reshape(periods, len(names) // periods)
        blocks[block.__name__] = RowBlock(tuple(names[: numbers.shape[1]]), numbers)
    matrix = sparse.csr_array((np.array(amounts), np.array(places), np.array(ends)), (len(lower), variables))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return blocks, matrix, np.array(lower), np.array(upper)


@lru_cache(maxsize=2**12)
def _under_one(amounts: frozenset[float]) -> float:
    """The greatest sum of whole multiples of these amounts that is below 1: 0.75 for a yield of 0.25."""
    denominator = 1
    for amount in amounts:
        fraction = Fraction(amount).limit_denominator(_FINEST_FRACTION)
        denominator = math.lcm(denominator, fraction.denominator)
        if abs(fraction - amount) > 1e-15 * abs(amount) or denominator > _FINEST_FRACTION:
            return _ALMOST_ONE
    return 1 - 1 / denominator
