"""What competitors sell and earn beside our plan, and their best prices."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._demand import Attraction, demand_model
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._offers import by_market, offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Competitor, Offer, Scenario

_GRID, _ZOOMED_GRID, _ZOOMS = 1025, 17, 9
_NO_BUYERS = 1e-12
"""A share of a segment that is not worth a price."""
_MOST_TURNS = 30
SAME_PRICE = 1e-7
"""As a share. The top of a smooth profit cannot be placed much more finely."""


class _Segment(NamedTuple):
    """As one competitor sees it."""

    size: float
    own: Attraction
    others: float


class Rivals:
    """Arrays are periods by competitors. Their units are their demand: only we sell whole units."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._periods, self._discount = periods_of(scenario), model_of(scenario).discount
        self._ours = np.nan_to_num(
            PlanTable.from_plans(scenario, [plan]).group("price")[0], nan=np.inf, posinf=np.inf
        )
        self.costs = np.array([[one.cost for one in period.competitors] for period in self._periods], float)
        self._offers = [offers_of(period) for period in self._periods]
        self._segments = [by_market(period.segments) for period in self._periods]
        self._offers_in, self._rivals_in = _places(offers_of(scenario)), _places(scenario.competitors)

    def units(self, prices: Floats) -> Floats:
        sold = [_demand(self._view(prices, *place), prices[place]) for place in np.ndindex(prices.shape)]
        return np.reshape(sold, prices.shape)

    def profits(self, prices: Floats) -> Floats:
        """One for each competitor, discounted; NaN without a cost."""
        by_period = (prices - self.costs) * self.units(prices)
        return np.where(np.isnan(self.costs).all(axis=0), np.nan, self._discount @ np.nan_to_num(by_period))

    def gains(self, prices: Floats) -> Floats:
        """What each competitor would gain if it alone changed its prices."""
        gains = np.zeros(prices.shape)
        for place in self._reacting():
            gains[place] = self._reply(prices, *place).gain
        return self._discount @ gains

    def replies(self, prices: Floats) -> Floats:
        """They answer us, and one another until none moves. If they never stop, each moves just once, so
        that the rounds show their circle."""
        first = now = self._turn(prices)
        for _ in range(_MOST_TURNS):
            before, now = now, self._turn(now)
            if np.allclose(now, before, SAME_PRICE, 0):
                return now
        return first

    def _turn(self, prices: Floats) -> Floats:
        prices = prices.copy()
        for place in self._reacting():
            prices[place] = self._reply(prices, *place).price
        return prices

    def _reacting(self) -> Iterator[tuple[int, int]]:
        return ((at, rival) for at, rival in np.argwhere(~np.isnan(self.costs)).tolist())

    def _view(self, prices: Floats, at: int, rival: int) -> list[_Segment]:
        offers, rivals = self._offers[at], self._periods[at].competitors
        this, view = rivals[rival], []
        sellers: list[tuple[Offer | Competitor, bool, Floats]] = [
            *((offers[n], bool(offers[n].item), self._ours[at, n]) for n in self._offers_in[this.market]),
            *(
                (rivals[n], rivals[n].remanufactured, prices[at, n])
                for n in self._rivals_in[this.market]
                if n != rival
            ),
        ]
        for segment in self._segments[at][this.market]:
            tastes = demand_model(segment)
            others = sum(
                float(tastes.attraction(one.performance or 0.0, rebuilt, one.appeal).at(price))
                for one, rebuilt, price in sellers
            )
            own = tastes.attraction(this.performance, this.remanufactured, this.appeal)
            view.append(_Segment(segment.size, own, max(others + tastes.outside, np.finfo(float).tiny)))
        return view

    def _reply(self, prices: Floats, at: int, rival: int) -> "_Reply":
        view, cost, now = self._view(prices, at, rival), self.costs[at, rival], prices[at, rival]

        def profit(price: Floats) -> Floats:
            return (price - cost) * _demand(view, price)

        # Each segment has its own range of prices that matter, and may bring its own peak.
        tops = [max(cost, segment.own.price_for(_NO_BUYERS * segment.others)) for segment in view]
        grid = np.unique([np.linspace(cost, top, _GRID) for top in tops or [cost]])
        best = _highest(profit, grid)
        gain = float(profit(best) - profit(now))
        return _Reply(best, gain) if gain > 0 else _Reply(now, 0.0)


class _Reply(NamedTuple):
    price: Floats
    gain: float


def _places(sellers: Sequence[Offer | Competitor]) -> defaultdict[str | None, list[int]]:
    """By market."""
    places = defaultdict(list)
    for place, seller in enumerate(sellers):
        places[seller.market].append(place)
    return places


def _demand(view: list[_Segment], price: Floats) -> Floats:
    units = np.zeros(np.shape(price))
    for size, own, others in view:
        units += size * (pull := own.at(price)) / (pull + others)
    return units


def _highest(profit: Callable[[Floats], Floats], grid: Floats) -> Floats:
    """Every peak on the grid is climbed, since the highest need not be the nearest."""
    values = np.pad(profit(grid), 1, constant_values=-np.inf)
    peaks = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    low, high = grid[np.maximum(peaks - 1, 0)], grid[np.minimum(peaks + 1, len(grid) - 1)]
    for _ in range(_ZOOMS):
        prices, step = np.linspace(low, high, _ZOOMED_GRID, retstep=True)
        best = prices[profit(prices).argmax(axis=0), np.arange(len(peaks))]
        low, high = np.maximum(best - step, low), np.minimum(best + step, high)
    return np.asarray(best[profit(best).argmax()])
