"""A grade's supply in one period: the least buyback price that brings a number of used units."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.model._price_rule import PriceRule
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK, curve_of
from greenprofit_moo.scenario._schema import Grade


@dataclass(frozen=True)
class PricePieces:
    """The least price for a known number of available units, over the whole numbers from 0 to `most`.

    From `first` to `last` units the price is `price + slope * (units - first)`. The cost, units times
    price, is convex within a piece; between pieces it may bend either way, or jump up.
    """

    first: Floats
    last: Floats
    price: Floats
    slope: Floats

    @property
    def most(self) -> int:
        return int(self.last[-1])

    def least_price(self, units: ArrayLike) -> Floats:
        units = np.asarray(units, dtype=float)
        piece = np.searchsorted(self.first, units, side="right") - 1
        return self.price[piece] + self.slope[piece] * (units - self.first[piece])

    def cost(self, units: ArrayLike) -> Floats:
        return np.asarray(units, dtype=float) * self.least_price(units)


@dataclass(frozen=True, eq=False)
class Supply:
    period: int
    grade: int
    rule: PriceRule
    prices: Floats
    """The response curve's corners, from the lowest allowed price to the highest that is of use."""
    rates: Floats
    available: float
    """Without returns."""
    returned: Ints
    """The network's variables for the earlier sales that come back now."""
    return_shares: Floats

    @classmethod
    def of(cls, grade: Grade, place: int, period: int, returns: dict[int, float]) -> "Supply":
        rule = PriceRule.of(grade)
        returned, shares = np.array(list(returns), dtype=np.int64), np.array(list(returns.values()))
        return cls(period, place, rule, *_corners(curve_of(grade), rule), grade.available, returned, shares)

    @property
    def shape(self) -> Hashable:
        """What the supplies of a stack have in common."""
        return self.rule.decimals, len(self.prices), len(self.returned)

    def available_at(self, quantities: Floats) -> Floats:
        """With the returns, for each row of values of the network's variables."""
        returns = quantities[..., self.returned] * self.return_shares
        return self.available + returns.sum(axis=-self.returned.ndim)

    def most(self, available: ArrayLike) -> Floats:
        return np.floor(np.asarray(available) * self.rates[-1] + WHOLE_UNIT_SLACK)

    def least_price(self, units: ArrayLike, available: ArrayLike) -> Floats:
        """Infinite where no allowed price brings so many."""
        units, available = np.broadcast_arrays(np.asarray(units, float), np.asarray(available, float))
        with np.errstate(all="ignore"):
            enough = np.where(units > 0, (units - WHOLE_UNIT_SLACK) / available, 0.0)
            rate, price = units / available if self.rule.decimals is None else enough, self.prices[0]
            for (low, low_rate), (high, high_rate) in pairwise(zip(self.prices, self.rates, strict=True)):
                along = np.minimum((rate - low_rate) / (high_rate - low_rate), 1.0)
                price = np.where(enough > low_rate, low + along * (high - low), price)
        return np.where(
            units <= self.most(available), self.rule.up(np.minimum(price, self.prices[-1])), np.inf
        )

    def pieces(self, available: float) -> PricePieces:
        if self.rule.step:
            prices, rates = self.price_list
            brought = np.floor(available * rates + WHOLE_UNIT_SLACK)
            last, cheapest = np.unique(brought, return_index=True)
            return PricePieces(np.append(0.0, last[:-1] + 1), last, prices[cheapest], np.zeros(len(last)))
        points = list(zip(self.prices.tolist(), (available * self.rates).tolist(), strict=True))
        pieces = [(0.0, float(math.floor(points[0][1] + WHOLE_UNIT_SLACK)), self.rule.least, 0.0)]
        for (low_price, low_units), (high_price, high_units) in pairwise(points):
            first, last_unit = pieces[-1][1] + 1, math.floor(high_units + WHOLE_UNIT_SLACK)
            if last_unit < first:
                continue
            slope = (high_price - low_price) / (high_units - low_units)
            if first == 1 and low_units == 0:
                # No units cost nothing at any price, so a curve from zero needs no piece for them.
                pieces = [(0.0, last_unit, low_price, slope)]
            else:
                pieces.append((first, last_unit, low_price + slope * (first - low_units), slope))
        return PricePieces(*np.array(pieces, dtype=float).T.copy())

    @cached_property
    def price_list(self) -> tuple[Floats, Floats]:
        """Under a rule with a step: each price that is of use, and the share that it brings."""
        prices = self.rule.prices(self.prices[-1])
        return prices, np.interp(prices, self.prices, self.rates)


@lru_cache(maxsize=2**14)
def _corners(curve: tuple[tuple[float, float], ...], rule: PriceRule) -> tuple[Floats, Floats]:
    """A grade's supplies share these arrays in all periods that leave its curve as it is."""
    prices, rates = np.array(curve).T
    highest = float(rule.down(rule.up(prices[-1])))
    corners = np.unique(np.clip([rule.least, *prices, highest], rule.least, highest))
    return corners, np.interp(corners, prices, rates)
