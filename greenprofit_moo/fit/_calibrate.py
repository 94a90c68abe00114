"""`calibrate`: a scenario's demand and response curves, from its table `observed`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.fit._back_test import BackTest, back_test, misfit_warnings
from greenprofit_moo.fit._demand import MarketFit, fit_market
from greenprofit_moo.fit._history import History
from greenprofit_moo.fit._notes import GUESSED, STATED, Notes
from greenprofit_moo.fit._response import fit_grade
from greenprofit_moo.fit._seasons import season_name, seasonal_periods, with_usual_today
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._choice import Choice
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._observed import (
    Moment,
    available_in,
    excesses,
    lacks_demand,
    lacks_response,
    moments_of,
    sellers_in,
    today_label,
)
from greenprofit_moo.scenario._prices import rate_at
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario._timeline import history_faults, history_warnings

if TYPE_CHECKING:
    import pandas as pd

_Curves = dict[str, list[tuple[float, float | None]]]
"""By name, the units and the elasticity at each moment."""
_FITTED_FIELDS = (".appeal", ".price_coefficient", ".full_takeback_price")


class FittedRow(NamedTuple):
    """A row of `observed`, beside what the scenario gives at the prices of that moment."""

    name: str
    when: str | None
    is_today: bool
    price: float
    units: float | None
    fitted_units: float | None
    """None while its curve still needs calibrating."""
    elasticity: float | None
    fitted_elasticity: float | None
    """None for a grade, whose curve may have a corner there."""


class Evidence(NamedTuple):
    """What one market's reaction to price rests on. The figures are of its main offer, `name`."""

    market: str | None
    name: str
    family: str
    """Empty if it stands alone."""
    evidence: Literal["own", "borrowed", "stated", "assumed"]
    elasticity: float | None
    low: float | None
    high: float | None
    """The 95% interval, if the elasticity is from a history."""
    usual_units: float
    busiest: str
    """The season; empty if it has none."""


@dataclass(frozen=True, repr=False)
class Calibration:
    """The calibrated scenario, and what it rests on."""

    scenario: Scenario
    markets: tuple[MarketFit, ...]
    rows: tuple[FittedRow, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    evidence: tuple[Evidence, ...] = ()
    """For each market, if there is a history."""
    back_test: BackTest | None = None

    def to_frame(self) -> "pd.DataFrame":
        """Fitted against observed."""
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=FittedRow._fields)

    def __repr__(self) -> str:
        counts = f"{len(self.assumptions):,} assumptions, {len(self.warnings):,} warnings"
        return f"<Calibration of {self.scenario.name!r}: {counts}>"


def calibrate(scenario: Scenario) -> Calibration:
    """Fit demand and response to `observed`, so that today's prices bring today's units.

    The result's `scenario` can be solved or saved. Read its `assumptions` and `warnings`.
    """
    if not isinstance(scenario, Scenario):
        raise InputError(
            Fault("scenario", f"is a {type(scenario).__name__}.", "Pass the result of load(...).")
        )
    if not scenario.observed:
        mend = "Give a row with name, price and units for each offer and grade, as they are today."
        raise InputError(Fault("observed", "is missing or empty.", mend))
    if faults := [*history_faults(scenario), *(fault[1:] for fault in excesses(scenario))]:
        raise InputError(*(Fault("observed", *fault) for fault in faults))
    notes, history, markets = Notes(), History(scenario), []
    test = back_test(history)
    notes.warnings.extend((*history_warnings(scenario), *misfit_warnings(history, test)))
    periods, given = seasonal_periods(scenario, history, notes), scenario
    scenario = with_usual_today(scenario, history, notes)
    _say_what_is_taken(given, history, scenario is given, notes)
    moments = moments_of(scenario)
    for label in dict.fromkeys(segment.market for segment in scenario.segments):
        scenario, market = fit_market(scenario, label, moments, history.markets.get(label), notes)
        markets += [market] if market else []
    for grade in scenario.grades:
        scenario = fit_grade(scenario, grade, moments, history, notes)
    if notes.uncertain:
        notes.assumptions.append(
            "In uncertain, a history gives its 95% interval. The other ranges are conventions, for you to "
            f"change: {STATED[0]:g} to {STATED[1]:g} times what you stated, and {GUESSED[0]:g} to "
            f"{GUESSED[1]:g} times what was assumed."
        )
    uncertain = {row.name: row for row in (*scenario.uncertain, *notes.uncertain)}
    try:
        scenario = load(
            scenario.model_copy(update={"uncertain": tuple(uncertain.values()), "periods": periods})
        )
    except InputError as error:
        raise InputError(
            *(one._replace(place=f"after calibration, {one.place}") for one in error.faults)
        ) from None
    assumptions, warnings = (tuple(dict.fromkeys(texts)) for texts in (notes.assumptions, notes.warnings))
    rows = fitted_rows(scenario, history)
    evidence = tuple(_evidence(markets, rows, history))
    return Calibration(scenario, tuple(markets), rows, assumptions, warnings, evidence, test)


def _evidence(markets: list[MarketFit], rows: tuple[FittedRow, ...], history: History) -> Iterator[Evidence]:
    today = {row.name: row for row in rows if row.is_today}
    for market in markets:
        if not (fit := history.markets.get(market.market)):
            continue
        row = today.get(name := fit.panel.names[fit.panel.lead])
        elasticity, units = (row.fitted_elasticity, row.units) if row else (None, None)
        low = high = None
        kind: Literal["own", "borrowed", "stated", "assumed"] = (
            "assumed" if market.source == "best price" else "stated"
        )
        if market.source == "history" and market.history:
            kind = "borrowed" if fit.is_borrowed else "own"
            if elasticity:
                _, _, low, high = market.history.times(elasticity / market.history.value)
        busiest = season_name(history.calendar, int(fit.factors.argmax())) if fit.seasons.any() else ""
        yield Evidence(market.market, name, fit.family, kind, elasticity, low, high, units or 0.0, busiest)


def _say_what_is_taken(scenario: Scenario, history: History, is_last_today: bool, notes: Notes) -> None:
    if len(history.moments) > 1:
        today = f"'{label}'" if (label := today_label(scenario.observed)) else "the rows without a when"
        notes.assumptions.append(
            f"Today is {today}. " * is_last_today + "The markets' sizes and the units available were always "
            "today's, but for any seasons, and an offer without a row was not on sale."
        )
    if families := list(dict.fromkeys(fit.family for fit in history.fits if fit.family)):
        notes.assumptions.append(
            f"The families are {some_of(families)}, going by the labels up to their first digit. Within one, "
            "seasons and reactions to price are pooled, as far as a product's own history is thin."
        )
    if scenario.periods:
        notes.assumptions.append(
            "The observed units are those of one period, at the scenario's own values: what periods set "
            "comes on top of the fit."
        )
    paths = dict.fromkeys(path for period in scenario.periods for path in period.set)
    if overriding := [path for path in paths if path.endswith(_FITTED_FIELDS)]:
        notes.warnings.append(f"Periods set {some_of(overriding)}, which replaces the fitted values there.")


def fitted_rows(scenario: Scenario, history: History | None = None) -> tuple[FittedRow, ...]:
    """Moment by moment. The history knows the seasons, and which rows of 0 units were on sale."""
    moments, rows = moments_of(scenario), []
    fitted = {**_fitted_sales(scenario, moments, history), **_fitted_takeback(scenario, moments)}
    factors = {name: history.season_factors(name) for name in fitted} if history else {}
    for at, moment in enumerate(moments):
        is_today = moment is moments[-1]
        for name, row in moment.items():
            units, elasticity = fitted[name][at] if name in fitted else (None, None)
            if units and factors and not is_today:
                units *= float(factors[name][at])
            rows.append(
                FittedRow(name, row.when, is_today, row.price, row.units, units, row.elasticity, elasticity)
            )
    return tuple(rows)


def _fitted_sales(scenario: Scenario, moments: list[Moment], history: History | None) -> _Curves:
    fitted: _Curves = {}
    for label in dict.fromkeys(segment.market for segment in scenario.segments):
        choice = Choice.of(scenario, label)
        if not choice.sellers or any(map(lacks_demand, choice.segments)):
            continue
        prices = np.array([choice.prices_at(moment) for moment in moments])
        if history and (fit := history.markets.get(label)):
            past = len(moments) - 1
            prices[:past] = np.where(fit.panel.has_row[:past], fit.panel.prices[:past], prices[:past])
        for seller, *columns in zip(
            choice.sellers,
            choice.demand(prices).T.tolist(),
            choice.elasticities(prices).T.tolist(),
            strict=True,
        ):
            fitted[seller.name] = [
                (units, slope if math.isfinite(slope) else None)
                for units, slope in zip(*columns, strict=True)
            ]
    return fitted


def _fitted_takeback(scenario: Scenario, moments: list[Moment]) -> _Curves:
    fitted: _Curves = {}
    for grade in (grade for grade in scenario.grades if not lacks_response(grade)):
        available, rows = available_in(scenario, grade, moments[-1]), (one.get(grade.name) for one in moments)
        fitted[grade.name] = [(rate_at(grade, row.price) * available if row else 0.0, None) for row in rows]
    return fitted


def curve_through_today(scenario: Scenario, name: str, prices: Floats) -> Floats:
    """The units of one offer, competitor or grade at each of these prices, while all others are today's."""
    today = moments_of(scenario)[-1]
    if grade := next((grade for grade in scenario.grades if grade.name == name), None):
        return np.array([rate_at(grade, price) for price in prices]) * available_in(scenario, grade, today)
    labels = (segment.market for segment in scenario.segments)
    label = next(at for at in labels if any(one.name == name for one in sellers_in(scenario, at)))
    choice = Choice.of(scenario, label)
    is_varied = np.array([one.name == name for one in choice.sellers])
    return choice.demand(np.where(is_varied, prices[:, np.newaxis], choice.prices_at(today))) @ is_varied
