"""One grade's response curve, fitted to what was observed. It always passes through today's point."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.fit._history import Fitted, History
from greenprofit_moo.fit._notes import GUESSED, STATED, Notes, Range, range_of
from greenprofit_moo.fit._regression import HARDLY_VARIED, regression, variation
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY
from greenprofit_moo.scenario._observed import Moment, available_in
from greenprofit_moo.scenario._offers import amended
from greenprofit_moo.scenario._prices import rate_at
from greenprofit_moo.scenario._schema import Grade, Scenario

_NO_RISE = 1e-12
"""Equal rates can give a slope that is above 0 by rounding alone."""


class _Point(NamedTuple):
    price: float
    rate: float


class _Curve(NamedTuple):
    points: list[_Point]
    basis: str
    doubt: Range | None


def fit_grade(
    scenario: Scenario, grade: Grade, moments: Sequence[Moment], history: History, notes: Notes
) -> Scenario:
    rows = [moment[grade.name] for moment in moments if grade.name in moment]
    if not rows:
        return scenario
    if not (available := available_in(scenario, grade, moments[-1])):
        problem = "is 0, so no share of it can be said to come back."
        raise InputError(Fault(f"grades.{grade.name}.available", problem, "Give the units that could."))
    # A usual today may follow the history's own moments.
    points = [
        _Point(row.price, min((row.units or 0.0) / available / factor, 1.0))
        for moment, factor in zip(moments, [*history.season_factors(grade.name), 1.0], strict=False)
        if (row := moment.get(grade.name))
    ]
    today = points[-1]
    elasticity = next((row.elasticity for row in reversed(rows) if row.elasticity is not None), None)
    if elasticity is not None and today.price:
        basis = f"a straight line through today's point, with its elasticity of {elasticity:g}"
        slope = elasticity * today.rate / today.price
        curve = _Curve(_extended([today], slope, slope), basis, STATED)
    else:
        curve = (
            _pooled(history.by_name.get(grade.name), today)
            or _rising(grade, points, notes)
            or _through(grade, today, notes)
        )
    notes.assumptions.append(f"The response of grade '{grade.name}' is {curve.basis}.")
    if grade.name not in moments[-1]:
        notes.warnings.append(
            f"Grade '{grade.name}' has no row of today, so none counts as taken back today. Its curve passes "
            "through its last row."
        )
    elif curve.doubt:
        notes.doubt(f"response of {grade.name}", f"grades.{grade.name}.{PRICE_SENSITIVITY.name}", curve.doubt)
    response = tuple((float(price), float(rate)) for price, rate in curve.points)
    return amended(scenario, grade, response=response, full_takeback_price=None)


def _pooled(fitted: Fitted | None, today: _Point) -> _Curve | None:
    estimate = fitted.elasticity if fitted and fitted.family else None
    if estimate is None or estimate.value <= 0 or not (today.price and today.rate):
        return None
    if (estimate.standard_error or 0) >= max(estimate.value, 1):
        # That says no more than the elasticity of 1 that is otherwise assumed.
        return None
    basis = f"a straight line through today's point, with a pooled elasticity of {estimate.value:.3g}"
    slope = estimate.value * today.rate / today.price
    return _Curve(_extended([today], slope, slope), basis, range_of(estimate))


def _through(grade: Grade, today: _Point, notes: Notes) -> _Curve:
    """From one point alone."""
    if grade.response and today.rate and (described := rate_at(grade, today.price)):
        factor = today.rate / described
        others = [
            _Point(price, min(rate * factor, 1.0)) for price, rate in grade.response if price != today.price
        ]
        return _Curve(
            _pinned(others, today), f"the described curve, with its rates times {factor:.4g}", STATED
        )
    if not (today.price and today.rate):
        notes.warnings.append(
            f"Nothing tells what a higher price would bring back of grade '{grade.name}', so it is taken to "
            "bring no more. Add a row with another price and an earlier when, or an estimate in its place."
        )
        return _Curve([_Point(0.0, today.rate)], "flat", None)
    basis = (
        "a straight line from nothing at a price of 0 through today's point. That assumes an elasticity of "
        "1: give one, or a history, to do better"
    )
    slope = today.rate / today.price
    return _Curve([_Point(0.0, 0.0), *_extended([today], 0.0, slope)[-1:]], basis, GUESSED)


def _rising(grade: Grade, points: list[_Point], notes: Notes) -> _Curve | None:
    """Centred isotonic regression: neighbours that do not rise are pooled into one point, at their mean."""
    if len(points) < 2:
        return None
    prices, rates = np.array(points).T
    varied = variation(prices[:, np.newaxis])
    slope = regression(prices[:, np.newaxis], rates[:, np.newaxis]) if varied else None
    is_flat = varied < HARDLY_VARIED
    is_refused = slope is None or slope.value * prices.max() <= _NO_RISE or (is_flat and slope.may_be_zero)
    if is_flat or is_refused:
        fault = (
            f"hardly varied: by {varied:.1%}"
            if is_flat
            else "have the wrong sign: higher ones brought no more"
        )
        verdict = " Its history is not used." if is_refused else ""
        notes.warnings.append(f"The prices of grade '{grade.name}' {fault}.{verdict}")
    if slope is None or is_refused:
        return None
    levels, level, counts = np.unique(prices, return_inverse=True, return_counts=True)
    fit = isotonic_regression(np.bincount(level, rates) / counts, weights=counts)
    pooled = [
        _Point(float(np.average(levels[first:end], weights=counts[first:end])), fit.x[first])
        for first, end in pairwise(fit.blocks)
    ]
    curve = _pinned(pooled, points[-1])
    slopes = [(high.rate - low.rate) / (high.price - low.price) for low, high in pairwise(curve)]
    # Beyond the data, the slope that promises fewer units is taken.
    curve = _extended(curve, max([*slopes[:1], slope.value]), min([*slopes[-1:], slope.value]))
    basis = f"a rising fit through its {len(points):,} rows, continued in a straight line beyond them"
    return _Curve(curve, basis, range_of(slope))


def _pinned(points: list[_Point], today: _Point) -> list[_Point]:
    """With today's point, and without those that would make the curve fall on the way to or from it."""
    gap = 1e-9 * today.price
    before = [one for one in points if one.price < today.price - gap and one.rate <= today.rate]
    return [
        *before,
        today,
        *(one for one in points if one.price > today.price + gap and one.rate >= today.rate),
    ]


def _extended(points: list[_Point], slope_below: float, slope_above: float) -> list[_Point]:
    """Down to a price or a rate of 0, and up to a rate of 1."""
    first, last = points[0], points[-1]
    unpaid = first.rate - slope_below * first.price
    start = _Point(0.0, unpaid) if unpaid >= 0 else _Point(-unpaid / slope_below, 0.0)
    rises = slope_above * (last.price or 1) > _NO_RISE
    end = _Point(last.price + (1 - last.rate) / slope_above, 1.0) if rises else last
    before, after = [start] if start.price < first.price else [], [end] if end.price > last.price else []
    return [*before, *points, *after]
