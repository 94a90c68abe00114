"""What the price rules of an offer or a grade allow, and what a grade's prices bring."""

import math
from itertools import pairwise

from greenprofit_moo.scenario._schema import Grade, Offer

WHOLE_UNIT_SLACK = 1e-8
"""0.29 * 100 must count as 29 units, though in floating point it falls just short."""
PRICE_ROUNDING = 1e-14
"""70% of 1,000 must count as the step 700, though in floating point it may fall just short."""


def highest_price(priced: Offer | Grade) -> float:
    if priced.max_price is None or priced.price_step is None:
        return math.inf if priced.max_price is None else priced.max_price
    return priced.min_price + priced.price_step * (prices_up_to(priced, priced.max_price) - 1)


def prices_up_to(priced: Offer | Grade, ceiling: float) -> float:
    """How many allowed prices lie at or below the ceiling."""
    steps = (ceiling * (1 + PRICE_ROUNDING) - priced.min_price) / (priced.price_step or math.ulp(0))
    return 0 if steps < 0 else steps if math.isinf(steps) else math.floor(steps) + 1


def curve_of(grade: Grade) -> tuple[tuple[float, float], ...]:
    return grade.response or ((0.0, 0.0), (grade.full_takeback_price or 0.0, 1.0))


def rate_at(grade: Grade, price: float) -> float:
    points = curve_of(grade)
    for (low, low_rate), (high, high_rate) in pairwise(points):
        if price < high:
            return low_rate + (high_rate - low_rate) * max(price - low, 0) / (high - low)
    return points[-1][1]


def most_takeback(grade: Grade) -> int:
    """At the highest allowed price, and without returns."""
    return math.floor(grade.available * rate_at(grade, highest_price(grade)) + WHOLE_UNIT_SLACK)
