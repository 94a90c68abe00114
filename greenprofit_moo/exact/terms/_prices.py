"""The greatest prices that sell given quantities, and how fast those prices must fall.

Arrays of prices and of units have two rows: 0 is the new product and 1 the remanufactured one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.model._market import DEMAND_ROUNDING, Market
from greenprofit_moo.model._types import Floats, Ints

_PRECISION = 1e-14
_NEWTON_STEPS = 8


class _Response(NamedTuple):
    """Demand, and the buyers who leave each product as its price rises by one."""

    units: Floats
    to_twin: Floats
    to_others: Floats


def _attractions(market: Market, prices: Floats) -> list[tuple[Floats, Floats]]:
    """For each segment, both products' attractions and the rates at which they fall."""
    return [
        (
            np.array([segment.new.at(prices[0]), segment.reman.at(prices[1])]),
            -np.array([segment.new.slope(prices[0]), segment.reman.slope(prices[1])]),
        )
        for segment in market.segments
    ]


def _response(market: Market, prices: Floats) -> _Response:
    units, to_twin, to_others = np.zeros((3, *prices.shape))
    for segment, (attraction, fall) in zip(market.segments, _attractions(market, prices), strict=True):
        inverse = 1 / (attraction[0] + attraction[1] + segment.others)
        shares, leaving = attraction * inverse, fall * (segment.size * inverse)
        units += segment.size * shares
        to_twin += leaving * shares[::-1]
        to_others += leaving * (segment.others * inverse)
    return _Response(units, to_twin, to_others)


def _lost_share(to_twin: Floats, to_others: Floats) -> Floats:
    """Of the buyers who leave a product, the share that does not go to its twin; 1 if none leave."""
    leaving = to_twin + to_others
    return np.divide(to_others, leaving, out=np.ones_like(leaving), where=leaving > 0)


def least_price_drops(market: Market, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """While prices are between `low` and `high`: at least how far each price falls for one more unit of
    its own product, and for one more unit of the twin.

    This is the inverse of demand's Jacobian in interval arithmetic. Attractions are convex and falling,
    so they and their slopes are extreme at the two ends.
    """
    most_to_twin, least_to_twin, most_to_others = np.zeros((3, *low.shape))
    ends = zip(market.segments, _attractions(market, low), _attractions(market, high), strict=True)
    for segment, (strong, steep), (weak, gentle) in ends:
        small, large = weak[0] + weak[1] + segment.others, strong[0] + strong[1] + segment.others
        most_to_twin += segment.size * (steep / small) * (strong[::-1] / small)
        least_to_twin += segment.size * (gentle / large) * (weak[::-1] / large)
        most_to_others += segment.size * (steep / small) * (segment.others / small)
    twin_lost = _lost_share(least_to_twin, most_to_others)[::-1]
    net_loss = most_to_others + most_to_twin * twin_lost
    own = np.divide(1, net_loss, out=np.zeros_like(net_loss), where=net_loss > 0)
    return own, own * (1 - twin_lost)


def greatest_prices(market: Market, units: Floats, guess: Floats | None = None) -> Floats:
    """The prices at which demand equals `units`. At least one remanufactured unit is sold.

    With no new units the new price is infinite. A price that would have to be negative is 0.
    """
    ceiling = np.array(market.price_ceiling(0.5))[:, np.newaxis]
    prices = np.where(units > 0, ceiling / 2 if guess is None else np.clip(guess, 0, ceiling), np.inf)
    pending = np.arange(units.shape[1])
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            start = prices[:, pending]
            step, settled = _newton_step(market, units[:, pending], start)
            moved = np.clip(start + step, 0, (start + ceiling) / 2)
            prices[:, pending] = np.where(settled | ~np.isfinite(moved + start), start, moved)
            pending = pending[~settled]
            if not len(pending):
                return prices
        prices[:, pending] = _bracketed_prices(market, units[:, pending], prices[:, pending], ceiling[:, 0])
    return prices


def sells(market: Market, units: Floats, prices: Floats) -> NDArray[np.bool_]:
    """Whether the result of `greatest_prices` does sell the units: a price held at 0 may not."""
    sold = np.ones(units.shape[1], dtype=bool)
    free = np.flatnonzero((prices <= 0).any(axis=0))
    enough = np.array(market.demand(*prices[:, free])) >= units[:, free] * (1 - 1e-13) - DEMAND_ROUNDING
    sold[free] = (enough | (prices[:, free] > 0)).all(axis=0)
    return sold


def _newton_step(market: Market, units: Floats, prices: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    demand, to_twin, to_others = _response(market, prices)
    surplus, leaving = demand - units, to_twin + to_others
    held = (units == 0) | ((prices <= 0) & (surplus < 0))
    # A product whose price is free follows its twin's, and hands back the buyers that it gains.
    handed_back = np.where(held, 0.0, to_twin / leaving)[::-1]
    step = np.where(held, 0.0, (surplus + handed_back * surplus[::-1]) / (leaving - to_twin * handed_back))
    return step, (held | (np.abs(surplus) <= _PRECISION * (units + leaving * prices))).all(axis=0)


def _bracketed_prices(market: Market, units: Floats, start: Floats, ceiling: Floats) -> Floats:
    """Slower than Newton's method in two prices, but kinks and flat stretches cannot mislead it."""
    prices = start.copy()

    def reman_surplus(price_reman: Floats, where: Ints) -> tuple[Floats, Floats]:
        prices[1, where] = price_reman
        both = where[units[0, where] > 0]

        def new_surplus(price_new: Floats, inner: Ints) -> tuple[Floats, Floats]:
            demand, to_twin, to_others = _response(market, np.array([price_new, prices[1, both[inner]]]))
            return demand[0] - units[0, both[inner]], to_twin[0] + to_others[0]

        prices[0, both] = _root(new_surplus, prices[0, both], ceiling[0])
        demand, to_twin, to_others = _response(market, prices[:, where])
        lost = np.where(prices[0, where] > 0, _lost_share(to_twin[0], to_others[0]), 1.0)
        return demand[1] - units[1, where], to_others[1] + to_twin[1] * lost

    _root(reman_surplus, start[1], ceiling[1])
    return prices


def _root(surplus_at: Callable[[Floats, Ints], tuple[Floats, Floats]], start: Floats, top: float) -> Floats:
    """Where falling functions cross zero between 0 and `top`. Each was last evaluated at its result."""
    price, pending = start.copy(), np.arange(len(start))
    # A bracket that starts below 0 lets 0 itself be tried.
    low, high = np.full_like(start, -_PRECISION * top), np.full_like(start, top)
    last_step = np.full_like(start, np.inf)
    while len(pending):
        here = price[pending]
        surplus, fall = surplus_at(here, pending)
        low, high = np.where(surplus >= 0, here, low), np.where(surplus >= 0, high, here)
        newton = np.maximum(here + surplus / fall, 0.0)
        step = np.abs(newton - here)
        useful = (low < newton) & (newton < high) & (step < last_step / 2)
        following = np.where(useful, newton, np.maximum((low + high) / 2, 0.0))
        moving = ~(step <= _PRECISION * here) & (following != here) & (high - low > _PRECISION * high)
        pending, low, high = pending[moving], low[moving], high[moving]
        price[pending], last_step = following[moving], np.abs(following - here)[moving]
    return price
