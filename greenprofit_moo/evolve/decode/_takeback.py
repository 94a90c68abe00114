"""Used units: how many are taken back of each grade, and what that costs."""

from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper
from greenprofit_moo.evolve.decode._genes import GeneList, Role
from greenprofit_moo.evolve.decode._lanes import (
    LANES,
    Lanes,
    Table,
    anywhere,
    ceil,
    floor,
    greater,
    lesser,
    spread,
    where,
)
from greenprofit_moo.evolve.decode._tables import Records, records
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK

# On a longer price list, the stairs are too small to matter.
_MOST_STAIRS = 100


class GradeRecord(NamedTuple):
    variable: int
    row: int
    gene: int
    rates: int
    rates_end: int
    pieces: int
    pieces_end: int
    returns: int
    returns_end: int
    available: float
    top_rate: float
    least_price: float
    step: float
    discount: float
    profit: float
    saving: float


class Piece(NamedTuple):
    rate: float
    per_rate: float
    price: float
    rise: float


class Return(NamedTuple):
    row: int
    share: float


class Quota(NamedTuple):
    """One period's grades must bring `least`, and more by the shares of its `returns`."""

    grades: int
    grades_end: int
    returns: int
    returns_end: int
    least: float


class Supplies(NamedTuple):
    """A `row` is one of the repair's ledger, in which the offers' sales come first."""

    quotas: Records
    """One for each period."""
    grades: Records
    rates: Floats
    """For each grade, the shares of it that evenly spaced values of its gene stand for."""
    pieces: Records
    """The rising pieces of the response curves."""
    returns: Records


def supplies_of(block: Block, rows: dict[int, int], genes: GeneList) -> Supplies:
    """`rows` has the ledger's row for each variable of units and of takeback."""
    network = block.network
    quotas: list[Quota] = []
    grades: list[GradeRecord] = []
    rates: list[float] = []
    pieces: list[Piece] = []
    returns: list[Return] = []

    def returned(variables: Ints, shares: Floats) -> tuple[int, int]:
        return _appended(returns, list(map(Return, [rows[sale] for sale in variables.tolist()], shares)))

    def grade(supply: Supply) -> GradeRecord:
        variable = block.taken_from(supply)
        return GradeRecord(
            variable,
            rows[variable],
            genes.new(Role.TAKEBACK, supply.period, supply.grade),
            *_appended(rates, _rates_by_gene(supply)),
            *_appended(pieces, _rising_pieces(supply)),
            *returned(supply.returned, supply.return_shares),
            available=supply.available,
            top_rate=supply.rates[-1],
            least_price=supply.prices[0],
            step=supply.rule.step,
            discount=block.discount[supply.period],
            profit=network.profit[variable],
            saving=network.saving[variable],
        )

    for period, own_rows in enumerate(network.rows["quota"].rows):  # none if it is shared
        own = _appended(grades, [grade(one) for one in block.supplies if one.period == period])
        entries, least = network.matrix[own_rows], network.row_lower[own_rows].sum()
        sales = entries.data < 0
        quotas.append(Quota(*own, *returned(entries.indices[sales], -entries.data[sales]), least))
    return Supplies(
        records(Quota, quotas),
        records(GradeRecord, grades),
        np.array(rates, dtype=float),
        records(Piece, pieces),
        records(Return, returns),
    )


def _appended(table: list[Any], more: list[Any]) -> tuple[int, int]:
    """Where they begin and end."""
    table += more
    return len(table) - len(more), len(table)


def _rates_by_gene(supply: Supply) -> list[float]:
    """On a price list, the best takeback is mostly all that a price brings. So those rates get plateaus."""
    if supply.rule.step and np.ptp(supply.prices) <= _MOST_STAIRS * supply.rule.step:
        stairs = np.unique(supply.price_list[1])
        if stairs[-1] > 0:
            return [0.0, *stairs[stairs > 0].repeat(2).tolist()]
    return [0.0, float(supply.rates[-1])]


def _rising_pieces(supply: Supply) -> list[Piece]:
    corners = zip(supply.rates, np.diff(supply.rates), supply.prices, np.diff(supply.prices), strict=False)
    return [Piece(rate, 1 / more, price, rise) for rate, more, price, rise in corners if more > 0]


def takeback_shares(supplies: Supplies, taken: Floats, available: Floats) -> Floats:
    """For each of `supplies.grades`, the share at which its gene takes back so many."""
    shares = np.zeros(len(taken))
    for index in np.flatnonzero(taken):
        rates = supplies.rates[supplies.grades["rates"][index] : supplies.grades["rates_end"][index]]
        shares[index] = np.interp(
            (taken[index] + 0.5) / available[index], rates, np.linspace(0, 1, len(rates))
        )
    return shares


@helper
def take_back(supplies: Supplies, quota: Quota, share: Table, ledger: Table) -> Lanes:
    """Enter one period's takeback in the ledger. A missed quota is shared out by the room left.

    The result is above 0 where even all that can be had misses it.
    """
    short, room = quota.least + _returned(quota, supplies.returns, ledger), spread(0.0)
    for index in range(quota.grades, quota.grades_end):
        grade = supplies.grades[index]
        row, spans = grade.row, grade.rates_end - grade.rates - 1
        ledger[row] = share[grade.gene] * grade.top_rate
        for lane in range(LANES if spans > 1 else 0):
            place = share[grade.gene, lane] * spans
            span = min(int(place), spans - 1)
            low, high = supplies.rates[grade.rates + span], supplies.rates[grade.rates + span + 1]
            ledger[row, lane] = low + (place - span) * (high - low)
        available = grade.available + _returned(grade, supplies.returns, ledger)
        most = floor(available * grade.top_rate + WHOLE_UNIT_SLACK)
        ledger[row] = lesser(floor(available * ledger[row] + WHOLE_UNIT_SLACK), most)
        short, room = short - ledger[row], room + most - ledger[row]
    for index in range(quota.grades, quota.grades_end if anywhere(short > 0) else 0):
        grade = supplies.grades[index]
        available = grade.available + _returned(grade, supplies.returns, ledger)
        own_room = floor(available * grade.top_rate + WHOLE_UNIT_SLACK) - ledger[grade.row]
        more = lesser(ceil(greater(ceil(short), 0.0) * own_room / greater(room, 1.0)), own_room)
        ledger[grade.row] += more
        short, room = short - more, room - own_room
    return short


@helper
def _returned(receiver: Quota | GradeRecord, returns: Records, ledger: Table) -> Lanes:
    total = spread(0.0)
    for index in range(receiver.returns, receiver.returns_end):
        total += returns[index].share * ledger[returns[index].row]
    return total


@helper
def buyback_price(supplies: Supplies, grade: GradeRecord, ledger: Table) -> Lanes:
    """The least allowed price that brings the takeback."""
    taken, least, step = ledger[grade.row], grade.least_price, grade.step
    available, price = grade.available + _returned(grade, supplies.returns, ledger), spread(least)
    enough = (taken - WHOLE_UNIT_SLACK) / available
    rate = enough if step > 0 else taken / available
    for index in range(grade.pieces, grade.pieces_end):
        piece = supplies.pieces[index]
        along = lesser((rate - piece.rate) * piece.per_rate, 1.0)
        price = where(enough > piece.rate, piece.price + along * piece.rise, price)
    return least + step * ceil((price * (1 - 1e-14) - least) / step) if step > 0 else price
