"""`calibrate`: a scenario's demand and response curves, from its table `observed`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.fit._demand import MarketFit, fit_market
from greenprofit_moo.fit._notes import GUESSED, STATED, Notes
from greenprofit_moo.fit._response import fit_grade
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._choice import Choice
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._observed import (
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


@dataclass(frozen=True, repr=False)
class Calibration:
    """The calibrated scenario, and what it rests on."""

    scenario: Scenario
    markets: tuple[MarketFit, ...]
    rows: tuple[FittedRow, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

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
    notes, markets = Notes(), []
    _say_what_today_is(scenario, notes)
    for label in dict.fromkeys(segment.market for segment in scenario.segments):
        scenario, market = fit_market(scenario, label, notes)
        markets += [market] if market else []
    for grade in scenario.grades:
        scenario = fit_grade(scenario, grade, notes)
    if notes.uncertain:
        notes.assumptions.append(
            "In uncertain, a history gives its 95% interval. The other ranges are conventions, for you to "
            f"change: {STATED[0]:g} to {STATED[1]:g} times what you stated, and {GUESSED[0]:g} to "
            f"{GUESSED[1]:g} times what was assumed."
        )
    uncertain = {row.name: row for row in (*scenario.uncertain, *notes.uncertain)}
    try:
        scenario = load(scenario.model_copy(update={"uncertain": tuple(uncertain.values())}))
    except InputError as error:
        raise InputError(
            *(one._replace(place=f"after calibration, {one.place}") for one in error.faults)
        ) from None
    said = (tuple(dict.fromkeys(texts)) for texts in (notes.assumptions, notes.warnings))
    return Calibration(scenario, tuple(markets), fitted_rows(scenario), *said)


def _say_what_today_is(scenario: Scenario, notes: Notes) -> None:
    if len(moments_of(scenario)) > 1:
        today = f"'{label}'" if (label := today_label(scenario.observed)) else "the rows without a when"
        notes.assumptions.append(
            f"Today is {today}. The markets' sizes and the units available were "
            "always today's, and an offer without a row was not on sale."
        )
    notes.warnings.extend(history_warnings(scenario))
    if scenario.periods:
        notes.assumptions.append(
            "The observed units are those of one period, at the scenario's own values: what periods set "
            "comes on top of the fit."
        )
    paths = dict.fromkeys(path for period in scenario.periods for path in period.set)
    if overriding := [path for path in paths if path.endswith(_FITTED_FIELDS)]:
        notes.warnings.append(f"Periods set {some_of(overriding)}, which replaces the fitted values there.")


def fitted_rows(scenario: Scenario) -> tuple[FittedRow, ...]:
    """Moment by moment."""
    moments, rows = moments_of(scenario), []
    choices = [Choice.of(scenario, label) for label in dict.fromkeys(one.market for one in scenario.segments)]
    for moment in moments:
        fitted: dict[str, tuple[float, float | None]] = {}
        for choice in (one for one in choices if one.sellers and not any(map(lacks_demand, one.segments))):
            prices = choice.prices_at(moment)
            results = zip(choice.sellers, choice.demand(prices), choice.elasticities(prices), strict=True)
            for seller, units, elasticity in results:
                fitted[seller.name] = float(units), float(elasticity) if np.isfinite(elasticity) else None
        for grade in (one for one in scenario.grades if one.name in moment and not lacks_response(one)):
            rate = rate_at(grade, moment[grade.name].price)
            fitted[grade.name] = rate * available_in(scenario, grade, moments[-1]), None
        for row in moment.values():
            units, elasticity = fitted.get(row.name, (None, None))
            is_today = moment is moments[-1]
            rows.append(
                FittedRow(
                    row.name, row.when, is_today, row.price, row.units, units, row.elasticity, elasticity
                )
            )
    return tuple(rows)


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
