"""Demand models: how much one segment is drawn to an offer at a price.

A share is an offer's attraction over the segment's total. docs/demand.md says how to add a model.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Segment


class Attraction(Protocol):
    """An offer's attraction as a function of its price.

    The exact method needs it continuous, convex, never negative, strictly falling while positive,
    and tending to 0. It must be defined for negative prices and for an infinite one. It is a dataclass of
    numbers, and must work as well where those are arrays: see `_stacks.py`.
    """

    def at(self, price: Floats) -> Floats: ...

    def slope(self, price: Floats) -> Floats:
        """The derivative; at a kink, the one from the left."""

    def price_for(self, attraction: Any) -> Any:
        """The price from which on the attraction is at most this (positive) much; never below 0."""


@dataclass(frozen=True)
class Linear:
    """weight * max(0, 1 - price / critical_price)"""

    weight: float
    critical_price: float

    def at(self, price: Floats) -> Floats:
        return self.weight * np.maximum(0.0, 1 - price / self.critical_price)

    def slope(self, price: Floats) -> Floats:
        return np.where(price <= self.critical_price, -self.weight / self.critical_price, 0.0)

    def price_for(self, attraction: Any) -> Any:
        return self.critical_price * (1 - attraction / np.maximum(self.weight, attraction))


@dataclass(frozen=True)
class Logit:
    """exp(utility + price_coefficient * price)"""

    utility: float
    price_coefficient: float

    def at(self, price: Floats) -> Floats:
        return np.exp(np.minimum(self.utility + self.price_coefficient * price, _LARGEST_EXPONENT))

    def slope(self, price: Floats) -> Floats:
        return self.price_coefficient * self.at(price)

    def price_for(self, attraction: Any) -> Any:
        return np.maximum(0.0, (np.log(attraction) - self.utility) / self.price_coefficient)


# Squares of attractions must not overflow. Validation keeps real offers below this.
_LARGEST_EXPONENT = 300.0


class DemandModel(Protocol):
    """One segment's tastes."""

    outside: float
    """The attraction of buying nothing."""

    def attraction(self, performance: float, remanufactured: bool, appeal: float = 0.0) -> Attraction: ...


class LinearDemand:
    """The multiplicative utility of Kwak and Kim (2016)."""

    def __init__(self, segment: Segment) -> None:
        assert segment.critical_price is not None and segment.reman_factor is not None
        self._critical_price, self._reman_factor = segment.critical_price, segment.reman_factor
        self.outside = segment.outside_utility

    def attraction(self, performance: float, remanufactured: bool, appeal: float = 0.0) -> Attraction:
        return Linear(performance * (self._reman_factor if remanufactured else 1.0), self._critical_price)


class LogitDemand:
    """Multinomial logit, with utilities taken relative to buying nothing."""

    outside = 1.0

    def __init__(self, segment: Segment) -> None:
        self._segment = segment

    def attraction(self, performance: float, remanufactured: bool, appeal: float = 0.0) -> Attraction:
        segment = self._segment
        assert segment.price_coefficient is not None
        utility = segment.performance_coefficient * performance + segment.reman_coefficient * remanufactured
        return Logit(utility + appeal - segment.no_purchase_utility, segment.price_coefficient)


def demand_model(segment: Segment) -> DemandModel:
    return LogitDemand(segment) if segment.demand == "logit" else LinearDemand(segment)
