"""Writing what is usual into a scenario: today as a usual month, and the seasons into its periods."""

import calendar
from collections.abc import Iterator

import numpy as np

from greenprofit_moo.errors import some_of
from greenprofit_moo.fit._history import Calendar, Fitted, History
from greenprofit_moo.fit._notes import Notes
from greenprofit_moo.formats._dates import place_in_year
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._observed import today_label
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Period, Scenario
from greenprofit_moo.scenario._timeline import spans_of_periods

_FEW_UNITS, _MANY_MOMENTS = 30, 6
"""Chance alone moves fewer units by a fifth, and so many moments say more than the last one."""
_OTHER_SEASONS = 0.15


def with_usual_today(scenario: Scenario, history: History, notes: Notes) -> Scenario:
    """Where the last moment is a season or mostly chance, rows without a `when` follow it, as today."""
    if today_label(scenario.observed) is None:
        return scenario
    usual = {
        name: float(f"{units:.5g}")
        for fit in history.fits
        if fit.seasons.any() or _is_thin(fit)
        for name, units, is_on_sale in zip(
            fit.panel.names, fit.by_season.mean(0), fit.panel.has_row[-1], strict=True
        )
        if is_on_sale
    }
    today = [row for row in history.moments[-1].values() if row.when]
    if not (names := [row.name for row in today if row.name in usual]):
        return scenario
    notes.assumptions.append(
        f"Today is a usual {history.calendar.unit or 'period'} at the prices of '{today[0].when}'. That one "
        f"alone is a season, or too few units to go by, so the units of {some_of(names, 3)} are fitted to "
        "the last year. They are added to observed, without a when."
    )
    rows = (row.model_copy(update={"when": None, "units": usual.get(row.name, row.units)}) for row in today)
    return scenario.model_copy(update={"observed": (*scenario.observed, *rows)})


def _is_thin(fit: Fitted) -> bool:
    has_row = fit.panel.has_row
    is_long = has_row[-1] & (has_row.sum(axis=0) >= _MANY_MOMENTS)
    return fit.panel.is_counted and bool(np.any(is_long & (fit.expected[-1] < _FEW_UNITS)))


def season_name(dates: Calendar, season: int) -> str:
    unit = dates.season_unit
    return calendar.month_name[season + 1] if unit == "month" else f"{unit[0].upper()}{season + 1}"


def seasonal_periods(scenario: Scenario, history: History, notes: Notes) -> tuple[Period, ...]:
    """With factors on the sizes and the units available, unless the periods vary those already."""
    fits = [fit for fit in history.fits if fit.seasons.any()]
    if not fits:
        return scenario.periods
    unit = history.calendar.unit
    if not (seasons := _seasons_of_periods(scenario, history.calendar)):
        notes.assumptions.append(
            f"The history has seasons, but the plan is for a usual {unit}. To plan through them, give a "
            f"period for each {unit}, named by its date, and calibrate again."
        )
        return scenario.periods
    factors, kept, at_odds = {}, [], []
    for path, fit, given in _scaled_values(scenario, history):
        if np.all(given == 1):
            factors[f"{path}*"] = fit.factors[seasons].round(4).tolist()
        else:
            kept.append(path)
            at_odds += [path] * bool(np.sqrt(np.mean((given - fit.factors[seasons]) ** 2)) > _OTHER_SEASONS)
    if factors:
        paths = some_of([path.removesuffix("*") for path in factors], 2)
        notes.assumptions.append(f"The periods get the seasons of the history, as factors on {paths}.")
    if kept:
        notes.assumptions.append(f"The periods keep your own {some_of(kept, 2)}, in place of fitted seasons.")
    if at_odds:
        notes.warnings.append(
            f"The periods' values of {some_of(at_odds, 3)} do not follow the seasons of the history. The "
            f"scenario's own value counts as that of a usual {unit}. To have the periods' fitted, "
            "leave them blank."
        )
    return tuple(
        Period(name=period.name, set={**period.set, **{path: own[at] for path, own in factors.items()}})
        for at, period in enumerate(scenario.periods)
    )


def _seasons_of_periods(scenario: Scenario, dates: Calendar) -> list[int]:
    """Empty unless each period is one of the history's spans."""
    if spans := spans_of_periods(scenario):
        return (
            [dates.season_of(span) for span in spans] if {span.unit for span in spans} == {dates.unit} else []
        )
    places = [place_in_year(period.name) for period in scenario.periods]
    seasons = [place[1] for place in places if place and place[0] == dates.unit == dates.season_unit]
    return seasons if len(seasons) == len(places) else []


def _scaled_values(scenario: Scenario, history: History) -> Iterator[tuple[str, Fitted, Floats]]:
    """The path of each value that has seasons, its fit, and the factors that the periods put on it."""
    periods = periods_of(scenario)
    for section, field in (("segments", "size"), ("grades", "available")):
        for at, entry in enumerate(getattr(scenario, section)):
            fit = (
                history.markets.get(entry.market)
                if section == "segments"
                else history.by_name.get(entry.name)
            )
            if fit and fit.seasons.any() and (own := getattr(entry, field)):
                given = np.array([getattr(getattr(period, section)[at], field) for period in periods])
                yield f"{section}.{entry.name}.{field}", fit, given / own
