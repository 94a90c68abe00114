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
from greenprofit_moo.evolve.decode._tables import Record, Records, record, records
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK

# On a longer price list, the stairs are too small to matter.
_MOST_STAIRS = 100

_GRADE = record(
    "variable row gene rates rates_end pieces pieces_end returns returns_end",
    "available top_rate least_price step discount profit saving",
)
_PIECE = record("", "rate per_rate price rise")
_RETURN = record("row", "share")
_QUOTA = record("grades grades_end returns returns_end", "least")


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
    quotas: list[dict[str, Any]] = []
    grades: list[dict[str, Any]] = []
    rates: list[float] = []
    pieces: list[dict[str, Any]] = []
    returns: list[dict[str, Any]] = []

    def listed(name: str, table: list[Any], more: list[Any]) -> dict[str, int]:
        table += more
        return {name: len(table) - len(more), f"{name}_end": len(table)}

    def returned(variables: Any, shares: Floats) -> dict[str, int]:
        pairs = zip(variables.tolist(), shares.tolist(), strict=True)
        return listed("returns", returns, [{"row": rows[sale], "share": share} for sale, share in pairs])

    def grade(supply: Supply) -> dict[str, Any]:
        variable = block.taken_from(supply)
        return {
            "variable": variable,
            "row": rows[variable],
            "gene": genes.new(Role.TAKEBACK, supply.period, supply.grade),
            **listed("rates", rates, _rates_by_gene(supply)),
            **listed("pieces", pieces, _rising_pieces(supply)),
            **returned(supply.returned, supply.return_shares),
            "available": supply.available,
            "top_rate": supply.rates[-1],
            "least_price": supply.prices[0],
            "step": supply.rule.step,
            "discount": block.discount[supply.period],
            "profit": network.profit[variable],
            "saving": network.saving[variable],
        }

    for period, own_rows in enumerate(network.rows["quota"].rows):  # none if it is shared
        own, entries = (
            [grade(one) for one in block.supplies if one.period == period],
            network.matrix[own_rows],
        )
        sales = entries.data < 0
        quota = returned(entries.indices[sales], -entries.data[sales]) | {
            "least": network.row_lower[own_rows].sum()
        }
        quotas.append(listed("grades", grades, own) | quota)
    return Supplies(
        records(_QUOTA, quotas),
        records(_GRADE, grades),
        np.array(rates, dtype=float),
        records(_PIECE, pieces),
        records(_RETURN, returns),
    )


def _rates_by_gene(supply: Supply) -> list[float]:
    """On a price list, the best takeback is mostly all that a price brings. So those rates get plateaus."""
    if supply.rule.step and np.ptp(supply.prices) <= _MOST_STAIRS * supply.rule.step:
        stairs = np.unique(supply.price_list[1])
        if stairs[-1] > 0:
            return [0.0, *stairs[stairs > 0].repeat(2).tolist()]
    return [0.0, float(supply.rates[-1])]


def _rising_pieces(supply: Supply) -> list[dict[str, Any]]:
    corners = zip(supply.rates, np.diff(supply.rates), supply.prices, np.diff(supply.prices), strict=False)
    return [
        {"rate": rate, "per_rate": 1 / more, "price": price, "rise": rise}
        for rate, more, price, rise in corners
        if more > 0
    ]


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
def take_back(supplies: Supplies, quota: Record, share: Table, ledger: Table) -> Lanes:
    """Enter one period's takeback in the ledger. A missed quota is shared out by the room left.

    The result is above 0 where even all that can be had misses it.
    """
    short, room = quota["least"] + _returned(quota, supplies.returns, ledger), spread(0.0)
    for index in range(quota["grades"], quota["grades_end"]):
        grade = supplies.grades[index]
        row, spans = grade["row"], grade["rates_end"] - grade["rates"] - 1
        ledger[row] = share[grade["gene"]] * grade["top_rate"]
        for lane in range(LANES if spans > 1 else 0):
            place = share[grade["gene"], lane] * spans
            span = min(int(place), spans - 1)
            low, high = supplies.rates[grade["rates"] + span], supplies.rates[grade["rates"] + span + 1]
            ledger[row, lane] = low + (place - span) * (high - low)
        available = grade["available"] + _returned(grade, supplies.returns, ledger)
        most = floor(available * grade["top_rate"] + WHOLE_UNIT_SLACK)
        ledger[row] = lesser(floor(available * ledger[row] + WHOLE_UNIT_SLACK), most)
        short, room = short - ledger[row], room + most - ledger[row]
    for index in range(quota["grades"], quota["grades_end"] if anywhere(short > 0) else 0):
        grade = supplies.grades[index]
        available = grade["available"] + _returned(grade, supplies.returns, ledger)
        own_room = floor(available * grade["top_rate"] + WHOLE_UNIT_SLACK) - ledger[grade["row"]]
        more = lesser(ceil(greater(ceil(short), 0.0) * own_room / greater(room, 1.0)), own_room)
        ledger[grade["row"]] += more
        short, room = short - more, room - own_room
    return short


@helper
def _returned(receiver: Record, returns: Records, ledger: Table) -> Lanes:
    total = spread(0.0)
    for index in range(receiver["returns"], receiver["returns_end"]):
        total += returns[index]["share"] * ledger[returns[index]["row"]]
    return total


@helper
def buyback_price(supplies: Supplies, grade: Record, ledger: Table) -> Lanes:
    """The least allowed price that brings the takeback."""
    taken, least, step = ledger[grade["row"]], grade["least_price"], grade["step"]
    available, price = grade["available"] + _returned(grade, supplies.returns, ledger), spread(least)
    enough = (taken - WHOLE_UNIT_SLACK) / available
    rate = enough if step > 0 else taken / available
    for index in range(grade["pieces"], grade["pieces_end"]):
        piece = supplies.pieces[index]
        along = lesser((rate - piece["rate"]) * piece["per_rate"], 1.0)
        price = where(enough > piece["rate"], piece["price"] + along * piece["rise"], price)
    return least + step * ceil((price * (1 - 1e-14) - least) / step) if step > 0 else price
