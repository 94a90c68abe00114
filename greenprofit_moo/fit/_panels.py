"""The table `observed` as a panel for each market and for each product's grades, in families."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np

from greenprofit_moo.errors import InputError
from greenprofit_moo.fit._counts import Panel, own_estimate
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._choice import Choice, is_rebuilt
from greenprofit_moo.scenario._observed import Moment, lacks_demand
from greenprofit_moo.scenario._schema import Scenario, Segment

SMALLEST_FAMILY = 3
"""Fewer cannot show how much they differ."""
_NO_CHANCE = 20
"""Where so many sales are to be expected, none at all means that nothing was on sale."""
_STEEPEST = 8
_MOST_STEPS, _NUDGE, _NEARLY_NONE = 30, 1e-4, 1e-6

Families = list[tuple[str, list[Panel]]]
"""A panel that stands alone is a family without a name."""


def families_of(scenario: Scenario, moments: Sequence[Moment]) -> Families:
    labels = dict.fromkeys(segment.market for segment in scenario.segments)
    markets = (_market_panel(Choice.of(scenario, label), label, moments) for label in labels)
    grades: dict[str | None, list[str]] = {}
    for grade in scenario.grades:
        grades.setdefault(grade.product, []).append(grade.name)
    supplies = (_supply_panel(label, names, moments) for label, names in grades.items())
    return [*_families(list(filter(None, markets))), *_families(list(filter(None, supplies)))]


def _families(panels: list[Panel]) -> Iterator[tuple[str, list[Panel]]]:
    """Labels that are alike up to their first digit, such as ST-1001 and ST-1004; and then all the rest."""
    by_stem: dict[str, list[Panel]] = {}
    for panel in panels:
        by_stem.setdefault(re.split(r"\d", panel.label or "")[0].strip(" -_./#"), []).append(panel)
    named = {stem: own for stem, own in by_stem.items() if stem and len(own) >= SMALLEST_FAMILY}
    rest = [panel for stem, own in by_stem.items() if stem not in named for panel in own]
    yield from named.items()
    if len(rest) >= SMALLEST_FAMILY:
        yield "(the rest)" if named else "(all)", rest
    else:
        yield from (("", [panel]) for panel in rest)


def _arrays(names: Sequence[str], moments: Sequence[Moment]) -> tuple[Floats, Floats]:
    """Prices and units. A name that never had any units has none known."""
    rows = [[moment.get(name) for name in names] for moment in moments]
    prices = np.array([[row and row.price for row in own] for own in rows], float)
    units = np.array([[row and row.units for row in own] for own in rows], float)
    return prices, np.where(np.nansum(units, axis=0) > 0, units, np.nan)


def _supply_panel(label: str | None, names: list[str], moments: Sequence[Moment]) -> Panel | None:
    prices, units = _arrays(names, moments)
    if np.isnan(units).all():
        return None
    means = np.nansum(prices, axis=0) / np.maximum(np.isfinite(prices).sum(axis=0), 1)
    return Panel(label, names, prices, units, np.nan_to_num(prices) / np.where(means > 0, means, 1))


def _market_panel(given: Choice, label: str | None, moments: Sequence[Moment]) -> Panel | None:
    if not given.sellers:
        return None
    names = [seller.name for seller in given.sellers]
    prices, units = _arrays(names, moments)
    units = np.column_stack([_while_on_sale(*columns) for columns in zip(prices.T, units.T, strict=True)])
    listed = given.prices_at({})
    prices = np.where(given.is_ours & np.isnan(units), np.nan, np.where(np.isnan(prices), listed, prices))
    last = np.array([next(iter(own[np.isfinite(own)][::-1]), np.nan) for own in prices.T])
    usual, size = np.nansum(units, axis=0) / np.isfinite(units).any(axis=1).sum().clip(1), given.sizes.sum()
    if not np.nansum(usual * last):
        return None
    lead = max(
        np.flatnonzero(usual * last > 0).tolist(),
        key=lambda at: (given.is_ours[at], is_rebuilt(given.sellers[at]), usual[at]),
    )
    per_elasticity = float(1 / (last[lead] * (1 - usual[lead] / size)))
    x = np.nan_to_num(prices) * per_elasticity
    panel = Panel(label, names, prices, units, x, lead, float(size), 0.0, per_elasticity)
    is_described = given.is_logit.all() and not any(map(lacks_demand, given.segments))
    if not is_described:
        segment = Segment(name="all", size=size, demand="logit", price_coefficient=-per_elasticity)
        given = replace(given, segments=(segment,), coefficients=np.array([-per_elasticity]))
        usual = np.where(
            ~given.is_ours & (usual == 0), (size - usual.sum()) / (1 + (usual == 0).sum()), usual
        )
    if len(given.segments) > 1 or (np.isfinite(prices) & np.isnan(units)).any():
        with suppress(InputError):
            panel = _through_the_model(panel, given.selling(last, usual), last)
    return panel


def _while_on_sale(prices: Floats, units: Floats) -> Floats:
    """Zeros are sales like any other, unless neither chance nor price can explain them."""
    units = np.where((units == 0) & (prices == 0), np.nan, units)
    for is_zero, group in groupby(np.flatnonzero(np.isfinite(units)).tolist(), lambda at: units[at] == 0):
        if is_zero:
            run = list(group)
            others = np.setdiff1d(np.flatnonzero(np.isfinite(units)), run)
            least = units[others] * np.minimum(prices[others] / prices[run].mean(), 1) ** _STEEPEST
            if len(run) * np.median(least) >= _NO_CHANCE:
                units[run] = np.nan
    return units


def _through_the_model(panel: Panel, choice: Choice, last_prices: Floats) -> Panel:
    """For segments that differ, or rivals of unknown sales: the panel's line touches their demand at the fit.

    By Gauss-Newton steps on a factor on the price coefficients.
    """
    units = np.maximum(panel.units, _NEARLY_NONE)
    elasticity, factor = choice.mean_coefficient / panel.per_elasticity, 1.0
    odds = np.log(units) - panel.exposure

    def lifts(factor: float) -> Floats:
        return choice.pivoted(last_prices, factor).selling(panel.prices, units).lift

    for _ in range(_MOST_STEPS):
        lift = lifts(factor)
        slope = np.where(panel.has_row, (lift - lifts(factor + _NUDGE)) / _NUDGE, 0.0)
        touching = replace(panel, x=slope / elasticity, known=np.nan_to_num(odds - lift - factor * slope))
        estimate = own_estimate(touching)
        if estimate is None or abs(estimate.value / elasticity - factor) < 1e-6 * max(abs(factor), 1):
            return touching
        factor = estimate.value / elasticity
    return panel
