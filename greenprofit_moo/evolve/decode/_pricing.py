"""The markets: from genes to the units that may be sold, and from the units sold to their greatest prices.

Both are one search. Each offer has a range of prices and a number of units to aim at, and Newton's method
moves a market's prices together until each meets its aim or an end of its range.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper
from greenprofit_moo.evolve.decode._genes import GeneList, Role
from greenprofit_moo.evolve.decode._lanes import (
    Lanes,
    Table,
    anywhere,
    exp,
    floor,
    greater,
    lesser,
    nearest,
    rows_from,
    spread,
    where,
)
from greenprofit_moo.evolve.decode._lanes import Mask as LaneMask
from greenprofit_moo.evolve.decode._tables import NONE, Records, records
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._demand import Attraction, Linear, Logit
from greenprofit_moo.model._markets import Market
from greenprofit_moo.model._types import Floats, Mask

_LINEAR, _LOGIT = 0, 1
_MOST_ATTEMPTS = 60
# Free prices only show listed ones where to start, so they need not be exact.
_FREE_ATTEMPTS = 6
# A price first moves by at most this share of its range, and by half as much each time that it turns round.
_FIRST_REACH = 0.35
# 70% of 1,000 must count as the step 700, though in floating point it may fall just short.
_HAIR = 1e-14


class MarketRecord(NamedTuple):
    offers: int
    offers_end: int
    segments: int
    segments_end: int
    has_lists: bool
    """Whether it has several offers, of which one has a price step."""
    discount: float
    tolerance: float
    rough_tolerance: float
    """Before production, demand need only have the right whole part."""


class OfferRecord(NamedTuple):
    row: int
    """Its place in tables of units and prices."""
    gene: int
    served_gene: int
    aims_at_units: bool
    """If not, its gene is a price."""
    dearer: int
    """The offer of its market whose price, times `factor`, it must stay below."""
    factor: float
    lowest: float
    highest: float
    step: float
    most_units: float
    most_demand: float


class SegmentRecord(NamedTuple):
    kind: int
    rate: float
    weights: int
    size: float
    others: float


class Buyers(NamedTuple):
    markets: Records
    offers: Records
    """Market by market, and dearer ones first."""
    unlisted: Records
    """The same, as if no price had a step."""
    segments: Records
    weights: Floats
    """For each segment, one for each of its market's offers."""
    most_offers: int


def _parameters(attraction: Attraction) -> tuple[int, float, float]:
    """The kind, rate and weight that `_attraction` takes."""
    if isinstance(attraction, Linear):
        return _LINEAR, -1 / attraction.critical_price, attraction.weight
    assert isinstance(attraction, Logit)
    return _LOGIT, attraction.price_coefficient, float(np.exp(attraction.utility))


@helper
def _attraction(kind: int, rate: float, weight: float, price: Lanes) -> tuple[Lanes, Lanes]:
    """An offer's attraction, and its derivative by price."""
    if kind == _LOGIT:
        value = weight * exp(rate * price)
        return value, rate * value
    left = 1 + rate * price
    return weight * greater(left, 0.0), where(left >= 0, weight * rate, 0.0)


def buyers_of(block: Block, relieves: Mask, genes: GeneList) -> Buyers:
    markets: list[MarketRecord] = []
    offers: list[OfferRecord] = []
    segments: list[SegmentRecord] = []
    weights: list[float] = []
    has_other_use = relieves | (block.network.saving > 0)
    for supply in block.supplies:
        has_other_use[supply.returned] = True
    for market in block.markets:
        order, first_offer, first_segment = _dearer_first(market), len(offers), len(segments)
        offers += _offers(block, market, order, has_other_use, genes)
        for segment in market.segments:
            kind, rate, _ = _parameters(segment.offers[0])
            segments.append(SegmentRecord(kind, rate, len(weights), segment.size, segment.others))
            weights += [_parameters(segment.offers[place])[2] for place in order]
        size = sum(segment.size for segment in market.segments)
        markets.append(
            MarketRecord(
                offers=first_offer,
                offers_end=len(offers),
                segments=first_segment,
                segments_end=len(segments),
                has_lists=len(order) > 1 and any(rule.step for rule in market.rules),
                discount=block.discount[market.period],
                tolerance=1e-12 * size,
                rough_tolerance=min(1e-4 * size, 0.45),
            )
        )
    return Buyers(
        records(MarketRecord, markets),
        records(OfferRecord, offers),
        records(OfferRecord, [offer._replace(step=0.0) for offer in offers]),
        records(SegmentRecord, segments),
        np.array(weights, dtype=float),
        max((len(market.offers) for market in block.markets), default=0),
    )


def _dearer_first(market: Market) -> list[int]:
    dearer = {rule.cheaper: rule.dearer for rule in market.below}

    def links(offer: int) -> int:
        return 1 + links(dearer[offer]) if offer in dearer else 0

    return sorted(range(len(market.offers)), key=links)


def _offers(
    block: Block, market: Market, order: list[int], has_other_use: Mask, genes: GeneList
) -> list[OfferRecord]:
    network, below, offers = block.network, {rule.cheaper: rule for rule in market.below}, []
    ceilings, most_demand = market.price_ceiling(), market.most_units()
    for place in order:
        rule, offer, sale = market.rules[place], int(market.offers[place]), int(block.sold_in(market)[place])
        highest = max(float(rule.down(ceilings[place])), rule.least)
        lowest = rule.least
        if not block.rebuilt[offer] and not has_other_use[sale]:
            cost = -network.profit[sale] / block.discount[market.period]
            lowest = min(float(rule.up(cost)), highest)  # Nothing is gained by selling at a loss.
        aims_at_units = block.rebuilt[offer] and not rule.step
        is_ruled = rule.step or rule.most < ceilings[place] or place in below
        offers.append(
            OfferRecord(
                row=market.period * len(block.rebuilt) + offer,
                gene=genes.new(Role.UNITS if aims_at_units else Role.PRICE, market.period, offer),
                served_gene=(
                    genes.new(Role.SERVED, market.period, offer) if is_ruled and not aims_at_units else NONE
                ),
                aims_at_units=aims_at_units,
                dearer=order.index(below[place].dearer) if place in below else NONE,
                factor=below[place].factor if place in below else 1.0,
                lowest=lowest,
                highest=highest,
                step=rule.step,
                most_units=network.upper[sale],
                most_demand=max(most_demand[place], 1.0),
            )
        )
    return offers


class _Search(NamedTuple):
    """Scratch space, by offer. An offer that is not on the market has an infinite price."""

    price: Table
    low: Table
    high: Table
    aim: Table
    reach: Table
    """How far the price may move at once; its sign is that of the last move."""
    demand: Table
    attraction: Table
    slope: Table
    move: Table
    jacobian: Table
    """Row `offers * one + other` is the derivative of one's demand by the other's price."""


def pricing_rows(buyers: Buyers) -> int:
    """How many rows of scratch space `fit_prices` needs."""
    return (len(_Search._fields) - 1 + buyers.most_offers) * buyers.most_offers


@helper
def fit_prices(
    buyers: Buyers, share: Table, sold: bool, units: Table, prices: Table, scratch: Table
) -> Lanes:
    """`units` and `prices` have a row for each period and offer.

    First they are filled with the most that may be sold, and prices that sell it. Once `units` are those
    that were `sold`, the prices are raised as far as they go, and the result is the discounted revenue.
    """
    most, revenue = buyers.most_offers, spread(0.0)
    search = _Search(
        price=scratch,
        low=rows_from(scratch, most),
        high=rows_from(scratch, 2 * most),
        aim=rows_from(scratch, 3 * most),
        reach=rows_from(scratch, 4 * most),
        demand=rows_from(scratch, 5 * most),
        attraction=rows_from(scratch, 6 * most),
        slope=rows_from(scratch, 7 * most),
        move=rows_from(scratch, 8 * most),
        jacobian=rows_from(scratch, 9 * most),
    )
    for place in range(len(buyers.markets)):
        market = buyers.markets[place]
        offers = buyers.offers[market.offers : market.offers_end]
        tolerance = market.tolerance if sold else market.rough_tolerance
        for one in range(len(offers)):
            offer = offers[one]
            if sold:
                _aim_at_sales(offer, one, units[offer.row], prices[offer.row], tolerance, search)
            else:
                _aim_at_genes(offer, one, share, tolerance, search)
        # Listed prices that rise one at a time stop where several would have to rise together. So they
        # come down from the greatest free prices instead.
        for is_listed in range(0 if sold and market.has_lists else 1, 2):
            allowed = offers if is_listed else buyers.unlisted[market.offers : market.offers_end]
            unsettled = _settle_prices(
                market, allowed, buyers, tolerance, _MOST_ATTEMPTS if is_listed else _FREE_ATTEMPTS, search
            )
            for one in range(0 if is_listed else len(offers)):
                search.price[one] = _down(search.price[one], offers[one])
        for one in range(len(offers)):
            row = offers[one].row
            if sold:
                # Where the search failed, the prices that it began with still sell the units.
                prices[row] = where(unsettled, search.low[one], search.price[one])
                revenue += where(units[row] > 0, market.discount * prices[row] * units[row], 0.0)
            else:
                units[row], prices[row] = _offered(offers[one], one, share, search), search.price[one]
    return revenue


@helper
def _settle_prices(
    market: MarketRecord, offers: Records, buyers: Buyers, tolerance: float, attempts: int, search: _Search
) -> LaneMask:
    """Newton's method. The result marks the genomes for which it failed."""
    for one in range(len(offers)):
        search.reach[one] = _FIRST_REACH * (offers[one].highest - offers[one].lowest) + offers[one].step
    attempt = 0
    while True:
        _keep_in_range(offers, search)
        _find_demand(market, buyers.segments, buyers.weights, search)
        unsettled = _pose_moves(offers, tolerance, search) > 0
        if attempt == attempts or not anywhere(unsettled):
            return unsettled
        _solve_moves(len(offers), search.jacobian, search.move)
        for one in range(len(offers)):
            _move(offers[one], one, where(unsettled, search.move[one], 0.0), search)
        attempt += 1


@helper
def _aim_at_genes(offer: OfferRecord, one: int, share: Table, tolerance: float, search: _Search) -> None:
    lowest, highest, step, chosen = offer.lowest, offer.highest, offer.step, share[offer.gene]
    if offer.aims_at_units:
        wanted = nearest(chosen * offer.most_units)
        search.low[one] = where(wanted > 0, lowest, np.inf)
        search.high[one] = where(wanted > 0, highest, np.inf)
        search.price[one] = lowest + 0.6 * (highest - lowest) * (1 - wanted * (1 / offer.most_demand))
        search.aim[one] = wanted + tolerance
    else:
        served = 1 - chosen if offer.served_gene == NONE else share[offer.served_gene]
        asked = lesser(_down(lowest + chosen * (highest + step - lowest), offer), highest)
        asked = where(served * offer.most_units > 0, asked, np.inf)
        search.price[one] = search.low[one] = search.high[one] = asked
        search.aim[one] = offer.most_units + tolerance


@helper
def _aim_at_sales(
    offer: OfferRecord, one: int, sold: Lanes, asked: Lanes, tolerance: float, search: _Search
) -> None:
    search.price[one] = search.low[one] = where(sold > 0, asked, np.inf)
    search.high[one] = where(sold > 0, offer.highest, np.inf)
    search.aim[one] = sold + tolerance


@helper
def _down(price: Lanes, offer: OfferRecord) -> Lanes:
    if offer.step == 0:
        return price
    return offer.lowest + offer.step * floor((price * (1 + _HAIR) - offer.lowest) / offer.step)


@helper
def _keep_in_range(offers: Records, search: _Search) -> None:
    for one in range(len(offers)):
        offer = offers[one]
        price = lesser(greater(search.price[one], search.low[one]), search.high[one])
        if offer.dearer != NONE:
            allowed = greater(_down(offer.factor * search.price[offer.dearer], offer), offer.lowest)
            price = where(price < np.inf, lesser(price, allowed), price)
        search.price[one] = price


@helper
def _find_demand(market: MarketRecord, segments: Records, weights: Floats, search: _Search) -> None:
    offers = market.offers_end - market.offers
    for one in range(offers):
        search.demand[one] = 0.0
    for row in range(offers * offers):
        search.jacobian[row] = 0.0
    for index in range(market.segments, market.segments_end):
        segment = segments[index]
        total = spread(segment.others)
        for one in range(offers):
            weight = weights[segment.weights + one]
            value, slope = _attraction(segment.kind, segment.rate, weight, search.price[one])
            search.attraction[one], search.slope[one] = value, slope
            total += value
        per_total = 1 / total
        for one in range(offers):
            share = search.attraction[one] * per_total
            search.demand[one] += segment.size * share
            search.jacobian[offers * one + one] += segment.size * per_total * search.slope[one]
            taken = segment.size * per_total * share
            for other in range(offers):
                search.jacobian[offers * one + other] -= taken * search.slope[other]


@helper
def _pose_moves(offers: Records, tolerance: float, search: _Search) -> Lanes:
    """Turn `jacobian` and `move` into the equations of the next move, and count the offers that must move.

    A price at an end of its range is pinned there, and follows the dearer offer's if `below` holds it.
    A price on a list goes by whole steps, as its own slope suggests.
    """
    count, moving = len(offers), spread(0.0)
    for one in range(count):
        offer, price, short = offers[one], search.price[one], search.aim[one] - search.demand[one]
        at_top, follows = price >= search.high[one], spread(0.0)
        if offer.dearer != NONE:
            held = price >= _down(offer.factor * search.price[offer.dearer], offer) * (1 - 4 * _HAIR)
            follows = where(held & ~at_top & (short <= 0), offer.factor, 0.0)
        pinned = ((short <= 0) & at_top) | (follows > 0) | ((short >= 0) & (price <= search.low[one]))
        move, slight = where(pinned, 0.0, short), tolerance
        if offer.step > 0:
            rise = (short - 2 * tolerance) / search.jacobian[count * one + one]
            rise = greater(lesser(rise, abs(search.reach[one])), -abs(search.reach[one]))
            move = where(pinned, 0.0, offer.step * floor(rise / offer.step))
            pinned, follows, slight = price >= 0, spread(0.0), 0.0
        search.move[one] = move
        moving += where(abs(move) <= slight, 0.0, 1.0)
        for other in range(count):
            fixed = spread(1.0) if other == one else -follows if other == offer.dearer else spread(0.0)
            search.jacobian[count * one + other] = where(pinned, fixed, search.jacobian[count * one + other])
    return moving


@helper
def _solve_moves(count: int, jacobian: Table, move: Table) -> None:
    """Gauss-Jordan elimination. It needs no pivoting, as an offer's own price matters most."""
    for pivot in range(count):
        per_pivot = 1 / jacobian[count * pivot + pivot]
        move[pivot] *= per_pivot
        for column in range(pivot + 1, count):
            jacobian[count * pivot + column] *= per_pivot
        for one in range(count):
            if one != pivot:
                factor = jacobian[count * one + pivot]
                move[one] -= factor * move[pivot]
                for column in range(pivot + 1, count):
                    jacobian[count * one + column] -= factor * jacobian[count * pivot + column]


@helper
def _move(offer: OfferRecord, one: int, change: Lanes, search: _Search) -> None:
    reach = search.reach[one]
    turned = change * reach < 0
    if offer.step > 0:
        # It must not return to a step that it has found too high.
        search.reach[one] = where(turned, where(change < 0, 0.75 * change, -0.5 * reach), reach)
        moved = _down(search.price[one] + change + 0.5 * offer.step, offer)
    else:
        search.reach[one] = reach = where(turned, -0.5 * reach, reach)
        moved = search.price[one] + lesser(greater(change, -abs(reach)), abs(reach))
    search.price[one] = moved


@helper
def _offered(offer: OfferRecord, one: int, share: Table, search: _Search) -> Lanes:
    # A demand of exactly 3 units must count as 3, though in floating point it may fall just short.
    demand = floor(search.demand[one] * (1 + 2e-13) + 2e-9)
    units = nearest(share[offer.served_gene] * lesser(demand, floor(search.aim[one])))
    if offer.dearer == NONE:
        return units
    return where(search.price[one] <= offer.factor * (1 + 4 * _HAIR) * search.price[offer.dearer], units, 0.0)
