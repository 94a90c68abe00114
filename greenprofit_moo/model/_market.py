"""The market: units demanded at a pair of prices. An infinite price means "not on the market"."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.model._demand import Attraction, demand_model
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

# A demand of exactly 3 units must count as 3, though in floating point it may fall just short.
DEMAND_ROUNDING = 1e-9


class MarketSegment(NamedTuple):
    size: float
    new: Attraction
    reman: Attraction
    competitors: Floats
    """Each competitor's attraction."""
    outside: float
    others: float
    """The attraction of the competitors and the outside option together; always positive."""


class Market:
    def __init__(self, scenario: Scenario) -> None:
        product = scenario.product
        reman_performance = (
            product.performance if product.reman_performance is None else product.reman_performance
        )
        self.segments: list[MarketSegment] = []
        for segment in scenario.segments:
            model = demand_model(segment)
            competitors = np.array(
                [
                    model.attraction(rival.performance, rival.remanufactured).at(np.array(rival.price))
                    for rival in scenario.competitors
                ],
                dtype=float,
            )
            self.segments.append(
                MarketSegment(
                    size=segment.size,
                    new=model.attraction(product.performance, False),
                    reman=model.attraction(reman_performance, True),
                    competitors=competitors,
                    outside=model.outside,
                    others=float(competitors.sum()) + model.outside,
                )
            )

    def demand(self, price_new: ArrayLike, price_reman: ArrayLike) -> tuple[Floats, Floats]:
        """Units demanded, new and remanufactured."""
        prices = np.broadcast_arrays(np.asarray(price_new, dtype=float), np.asarray(price_reman, dtype=float))
        units_new, units_reman = np.zeros(prices[0].shape), np.zeros(prices[0].shape)
        for segment in self.segments:
            new, reman = segment.new.at(prices[0]), segment.reman.at(prices[1])
            buyers = segment.size / (new + reman + segment.others)
            units_new += buyers * new
            units_reman += buyers * reman
        return units_new, units_reman

    def most_units(self) -> tuple[int, int]:
        """The most that each product can sell: alone on the market, and given away."""
        new, reman = self.demand(0, math.inf)[0], self.demand(math.inf, 0)[1]
        return math.floor(new + DEMAND_ROUNDING), math.floor(reman + DEMAND_ROUNDING)

    def price_ceiling(self, units: float) -> tuple[float, float]:
        """Prices, new and remanufactured, from which on each product sells at most `units`."""
        share = units / max(sum(segment.size for segment in self.segments), units)
        return (
            max(segment.new.price_for(share * segment.others) for segment in self.segments),
            max(segment.reman.price_for(share * segment.others) for segment in self.segments),
        )
