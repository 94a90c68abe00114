"""`price_sensitivity`: turning demand and response curves about today's point.

A factor on a price coefficient alone would also move the demand at today's prices, which is what is known
best. The result is written in ordinary fields, so the model knows nothing of this.
"""

import numpy as np

from greenprofit_moo.errors import InputError
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.scenario._choice import Choice
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY
from greenprofit_moo.scenario._observed import require_calibrated, today_of
from greenprofit_moo.scenario._offers import amended
from greenprofit_moo.scenario._prices import curve_of, rate_at
from greenprofit_moo.scenario._schema import Grade, Scenario

_KEY = PRICE_SENSITIVITY.name


def pivoted(scenario: Scenario, document: Entry) -> Scenario:
    """`scenario` was built from the document, which has the factors."""
    require_calibrated(scenario)
    today = today_of(scenario)
    for grade, entry in zip(scenario.grades, document.entries("grades"), strict=True):
        if (factor := _factor(entry)) != 1:
            if grade.name not in today:
                raise _no_pivot(entry, "the grade has no row of today in observed")
            curve = _turned(grade, today[grade.name].price, factor)
            scenario = amended(scenario, grade, response=curve, full_takeback_price=None)
    for label in dict.fromkeys(segment.market for segment in scenario.segments):
        entries = [entry for entry in document.entries("segments") if entry.get("market") == label]
        if not (changed := [entry for entry in entries if _factor(entry) != 1]):
            continue
        choice = Choice.of(scenario, label)
        prices = choice.prices_at(today)
        if linear := [entry for entry in changed if entry.get("demand") != "logit"]:
            raise _no_pivot(linear[0], "the segment's demand is not logit")
        if not any(seller.name in today for seller in choice.sellers) or np.isnan(prices).all():
            raise _no_pivot(changed[0], "its market has no sales of today in observed")
        turned = choice.pivoted(prices, list(map(_factor, entries)))
        scenario = turned.followed(~np.isnan(prices)).written_into(scenario)
    return scenario


def _factor(entry: Entry) -> float:
    if (factor := entry.get(_KEY, 1.0)) <= 0:
        raise InputError(entry.fault(_KEY, f"is {factor:g}, but must be above 0."))
    return float(factor)


def _no_pivot(entry: Entry, reason: str) -> InputError:
    return InputError(
        entry.fault(_KEY, f"cannot turn a curve about today's point: {reason}.", "Calibrate first.")
    )


def _turned(grade: Grade, pivot: float, factor: float) -> tuple[tuple[float, float], ...]:
    """Each rate is reached nearer to today's price, or further from it. No price is below 0."""
    points = [(pivot + (price - pivot) / factor, rate) for price, rate in curve_of(grade)]
    unpaid = [(0.0, rate_at(grade, pivot * (1 - factor)))] if points[0][0] <= 0 else []
    return (*unpaid, *(point for point in points if point[0] > 0))
