"""The prices that may be charged for an offer, or paid for a grade."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._prices import PRICE_ROUNDING
from greenprofit_moo.scenario._schema import Grade, Offer


@dataclass(frozen=True)
class PriceRule:
    """From `least` in whole steps up to `most`, which is itself allowed. With a step of 0, any between."""

    least: float = 0.0
    most: float = math.inf
    step: float = 0.0

    @classmethod
    def of(cls, priced: Offer | Grade) -> "PriceRule":
        return _rule(priced.min_price, priced.max_price, priced.price_step or 0.0)

    @cached_property
    def decimals(self) -> int | None:
        """So that 55,457 steps of 0.01 are written as 554.57. None without a step. A stack has one value."""
        if not np.any(self.step):
            return None
        numbers = (float(np.ravel(number)[0]) for number in (self.least, self.step))
        return max(-int(Decimal(repr(number)).as_tuple().exponent) for number in numbers)

    def down(self, price: ArrayLike) -> Floats:
        """The greatest allowed price that is not above this one; below `least` if there is none."""
        price = np.minimum(np.asarray(price, dtype=float), self.most)
        if self.decimals is None:
            return price
        return self._at(np.floor((price + PRICE_ROUNDING * np.abs(price) - self.least) / self.step))

    def up(self, price: ArrayLike) -> Floats:
        """The least allowed price that is not below this one; above `most` if there is none."""
        price = np.maximum(np.asarray(price, dtype=float), self.least)
        if self.decimals is None:
            return price
        return self._at(np.ceil((price * (1 - PRICE_ROUNDING) - self.least) / self.step))

    def prices(self, ceiling: float) -> Floats:
        """The list of a rule with a step, as far as `ceiling`."""
        return self._at(np.arange(round((float(self.down(ceiling)) - self.least) / self.step) + 1))

    def _at(self, steps: ArrayLike) -> Floats:
        price = self.least + self.step * np.asarray(steps, dtype=float) + 0.0
        return np.round(price, self.decimals) if self.decimals is not None and self.decimals <= 12 else price


@lru_cache(maxsize=2**14)
def _rule(least: float, most: float | None, step: float) -> PriceRule:
    endless = PriceRule(least, math.inf, step)
    return endless if most is None else PriceRule(least, float(endless.down(most)), step)
