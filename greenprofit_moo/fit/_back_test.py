"""Holding a history against its own fit: the last months, an unusual today, and rows that stand out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.errors import some_of
from greenprofit_moo.fit._history import Fitted, History
from greenprofit_moo.model._types import Floats

_FEWEST_EARLIER = 3
_ODD_TODAY = (4.0, 1.25)
_ODD_EARLIER = (6.0, 2.0)
"""A moment stands out if it is this many standard deviations, and this factor, away from the fit."""
_CLEARLY_WORSE = 1.1


class BackTest(NamedTuple):
    """Each miss is the sum of the rows' errors as a share of their units."""

    first: str
    last: str
    miss: float
    last_year_miss: float
    """That of "the same as last year"."""
    by_market: dict[str | None, tuple[float, float]]


def back_test(history: History) -> BackTest | None:
    """A fit to the earlier moments foretells up to half a year of sales, at the prices charged."""
    spans, year = history.calendar.spans, history.calendar.per_year
    if year < 2 or len(spans) <= year:
        return None
    start = len(spans) - int(np.clip(len(spans) - 1.5 * year, 1, year // 2))
    places = {span.number: at for at, span in enumerate(spans)}
    held = [at for at in range(start, len(spans)) if spans[at].number - year in places]
    before = [places[spans[at].number - year] for at in held]
    sums = {}
    for fit in history.fitted_before(start, markets_only=True):
        units, then = fit.panel.units[held], fit.panel.units[before]
        is_known = np.isfinite(units + then)
        if sold := np.sum(units, where=is_known):
            errors = (np.sum(np.abs(guess - units), where=is_known) for guess in (fit.expected[held], then))
            sums[fit.panel.label] = np.array([sold, *errors])
    if not sums:
        return None

    def misses(own: Floats) -> tuple[float, float]:
        return float(own[1] / own[0]), float(own[2] / own[0])

    by_market = {label: misses(own) for label, own in sums.items()}
    return BackTest(
        str(spans[held[0]]), str(spans[held[-1]]), *misses(np.sum([*sums.values()], 0)), by_market
    )


def misfit_warnings(history: History, test: BackTest | None) -> Iterator[str]:
    is_today_odd = False
    for warning in _odd_today(history):
        is_today_odd = True
        yield warning
    yield from _not_on_sale(history)
    if not is_today_odd:
        # An odd today bends the fit, so that sound rows seem odd too.
        yield from _odd_earlier(history)
    if test and test.miss > _CLEARLY_WORSE * test.last_year_miss:
        yield (
            f"The fit foretells {test.first} to {test.last} worse than 'the same as last year' does: it "
            f"misses by {test.miss:.1%}, against {test.last_year_miss:.1%}. Something other than price and "
            "season, such as a trend, may move your sales. Give an elasticity if you know one."
        )


def _when(history: History, at: int) -> str:
    return next((f"'{row.when}'" for row in history.moments[at].values() if row.when), "without a when")


def _totals(fits: Sequence[Fitted]) -> tuple[Floats, Floats]:
    """Observed and expected, by moment, of the names that sold before the fit ends."""
    units = [np.nansum(fit.panel.units * (fit.expected > 0), axis=1) for fit in fits]
    return np.sum(units, axis=0), np.sum([fit.expected.sum(axis=1) for fit in fits], axis=0)


def _names(fits: Sequence[Fitted], at: int) -> str:
    return some_of([name for fit in fits for name in np.array(fit.panel.names)[fit.panel.has_row[at]]], 3)


def _odd_today(history: History) -> Iterator[str]:
    """All markets together first: a month that is cut short lowers each, if only within its scatter."""
    fits = history.fitted_before(len(history.moments) - 1) if len(history.moments) > _FEWEST_EARLIER else []
    markets = [fit for fit in fits if fit.panel.size is not None]
    odd = markets if markets and _is_today_odd(markets) else [fit for fit in fits if _is_today_odd([fit])]
    if odd:
        units, expected = (totals[-1] for totals in _totals(odd))
        cause = "covers only part of its span, or is unusual" if units < expected else "is unusual"
        yield (
            f"Today, {_when(history, -1)}, has {units:,.10g} units of {_names(odd, -1)}, where the earlier "
            f"rows suggest {expected:,.0f} at those prices. If it {cause}, remove its rows or give the units "
            "of a whole, usual one: the curves rest on it."
        )


def _is_today_odd(fits: Sequence[Fitted]) -> bool:
    units, expected = _totals(fits)
    misses = np.log((units + 0.5) / (expected + 0.5))
    earlier = misses[:-1][expected[:-1] > 0]
    if len(earlier) < _FEWEST_EARLIER or not expected[-1]:
        return False
    doubt = np.average([_price_doubt(fit) for fit in fits], weights=[fit.expected[-1].sum() for fit in fits])
    scatter = np.sqrt(max(np.sum(earlier**2) / (len(earlier) - 2), 1 / expected[-1]) + doubt**2)
    return bool(abs(misses[-1]) > max(_ODD_TODAY[0] * scatter, np.log(_ODD_TODAY[1])))


def _price_doubt(fit: Fitted) -> float:
    """How far the units could be off because today's prices are not the earlier ones."""
    panel = fit.panel
    earlier = panel.has_row[:-1]
    moved = np.abs(panel.x[-1] - (panel.x[:-1] * earlier).sum(axis=0) / earlier.sum(axis=0).clip(1))
    error = fit.elasticity.standard_error if fit.elasticity else None
    return float(np.max(moved * (fit.expected[-1] > 0))) * (1.0 if error is None else error)


def _odd_moments(fit: Fitted) -> list[int]:
    units, expected = _totals([fit])
    if (is_known := expected > 0).sum() <= 2 * _FEWEST_EARLIER:
        return []
    misses = np.log((units + 0.5) / (expected + 0.5))
    misses = np.abs(misses - np.median(misses[is_known])) * is_known
    # The median miss of a normal scatter is two thirds of its standard deviation.
    scatter = np.maximum(1.5 * np.median(misses[is_known]), 1 / np.sqrt(np.minimum(units, expected) + 1))
    is_odd = misses > np.maximum(_ODD_EARLIER[0] * scatter, np.log(_ODD_EARLIER[1]))
    return np.flatnonzero(is_odd[:-1]).tolist()


def _odd_earlier(history: History) -> Iterator[str]:
    odd: dict[int, list[Fitted]] = {}
    for fit in history.fits:
        for at in _odd_moments(fit):
            odd.setdefault(at, []).append(fit)
    for at, fits in sorted(odd.items()):
        units, expected = (totals[at] for totals in _totals(fits))
        yield (
            f"{_when(history, at)} has {units:,.10g} units of {_names(fits, at)}, where the fit gives "
            f"{expected:,.0f}. If that is a slip, part of a span or a one-off, mend or remove those rows."
        )


def _not_on_sale(history: History) -> Iterator[str]:
    for fit in history.markets.values():
        for name, has_row in zip(fit.panel.names, fit.panel.has_row.T, strict=True):
            rows = (
                moment.get(name)
                for moment, is_used in zip(history.moments, has_row, strict=True)
                if not is_used
            )
            if has_row.any() and (whens := [row.when or "today" for row in rows if row and row.units == 0]):
                yield (
                    f"'{name}' counts as not on sale in {some_of(whens, 3)}: it has 0 units there, with no "
                    "price or too suddenly for chance. Those rows are left out of the fit."
                )
