"""Supply: the least buyback price that brings a number of used units."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Grade, Scenario
from greenprofit_moo.scenario.checks._market import WHOLE_UNIT_SLACK


@dataclass(frozen=True)
class Supply:
    """One grade's least price, in pieces that cover the whole numbers from 0 to `most`.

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


def supply_of(grade: Grade) -> Supply:
    response = grade.response or ((0.0, 0.0), (grade.full_takeback_price or 0.0, 1.0))
    points = [(price, rate * grade.available) for price, rate in response]
    pieces = [(0.0, float(math.floor(points[0][1] + WHOLE_UNIT_SLACK)), 0.0, 0.0)]
    for (low_price, low_units), (high_price, high_units) in pairwise(points):
        first, last = pieces[-1][1] + 1, math.floor(high_units + WHOLE_UNIT_SLACK)
        if last < first:
            continue
        slope = (high_price - low_price) / (high_units - low_units)
        if first == 1 and low_units == 0:
            # No units cost nothing at any price, so a curve from zero needs no piece for them.
            pieces = [(0.0, last, low_price, slope)]
        else:
            pieces.append((first, last, low_price + slope * (first - low_units), slope))
    return Supply(*np.array(pieces, dtype=float).T.copy())


def quota_of(scenario: Scenario) -> int:
    """The fewest whole units that meet the takeback quota."""
    available = sum(grade.available for grade in scenario.grades)
    return math.ceil(scenario.takeback.minimum_rate * available - WHOLE_UNIT_SLACK)
