"""One market's demand, fitted to what was observed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.fit._history import Fitted
from greenprofit_moo.fit._notes import Notes, Range
from greenprofit_moo.fit._reaction import Source, reaction_of, stated_elasticities
from greenprofit_moo.fit._regression import Estimate
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._choice import Choice, is_rebuilt
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY
from greenprofit_moo.scenario._observed import Moment, lacks_demand
from greenprofit_moo.scenario._offers import amended
from greenprofit_moo.scenario._schema import Scenario

_REBUILT_DISCOUNT, _DISCOUNT_DOUBT = 0.3, 0.2
"""What a remanufactured offer that never sold is guessed to be worth less, as a share of the new price."""


class MarketFit(NamedTuple):
    market: str | None
    source: Source
    price_coefficient: float
    """With several segments, their mean by size."""
    history: Estimate | None
    """The coefficient that the history gives, whether or not it is the source."""


def fit_market(
    scenario: Scenario, label: str | None, moments: Sequence[Moment], fitted: Fitted | None, notes: Notes
) -> tuple[Scenario, MarketFit | None]:
    """There is no MarketFit where nothing sold today, or no segment is logit."""
    given = Choice.of(scenario, label)
    segments = some_of([segment.name for segment in given.segments])
    blank = [segment for segment in given.segments if lacks_demand(segment)]
    units, prices = given.units_at(moments[-1]), given.prices_at(moments[-1])
    if not np.nansum(units * prices):
        if blank:
            problem = f"has no sales of today, at a price above 0, to the segments {segments}."
            raise InputError(Fault("observed", problem, "Add a row with today's price and units."))
        notes.assumptions.append(f"The segments {segments} have no sales of today, and stay as they are.")
        return scenario, None
    scenario = _with_todays_rivals(scenario, label, moments[-1], notes)
    is_described, is_blank = bool(given.coefficients.any()), len(blank) == len(given.segments)
    start = given.mean_coefficient if is_described else -float(np.nansum(units) / np.nansum(units * prices))
    for segment in blank:
        scenario = amended(scenario, segment, demand="logit", price_coefficient=start)
    _say_what_is_kept(given, notes)
    units = _with_unknown_rivals(given, units, is_blank, notes)
    scenario = _within_reach(scenario, label, prices, units, notes)
    choice, fit = Choice.of(scenario, label).selling(prices, units), None
    if choice.is_logit.any():
        reaction, mean = reaction_of(choice, moments, fitted, is_described, notes), choice.mean_coefficient
        choice = choice.pivoted(prices, reaction.factor)
        history = reaction.history and reaction.history.times(mean)
        fit = MarketFit(label, reaction.source, choice.mean_coefficient, history)
        _doubt_reaction(scenario, choice, reaction.doubt, notes)
    elif names := choice.names(np.isfinite(stated_elasticities(choice, moments))):
        notes.warnings.append(
            f"The elasticity of {some_of(names)} is not met: linear segments keep their critical_price. To "
            "have it met, leave their demand blank."
        )
    _warn_if_inelastic(choice, prices, notes)
    return _with_unsold(choice, moments, is_blank, notes).written_into(scenario), fit


def _with_todays_rivals(scenario: Scenario, label: str | None, today: Moment, notes: Notes) -> Scenario:
    for rival in scenario.competitors:
        if rival.market != label or not (row := today.get(rival.name)):
            continue
        if row.units == 0:
            problem = f"the competitor '{rival.name}' sells 0 units today, which no appeal can give."
            raise InputError(Fault("observed", problem, "Leave its units blank, or remove the competitor."))
        if row.price != rival.price:
            notes.assumptions.append(
                f"The price of '{rival.name}' is today's {row.price:,.10g}, in place of {rival.price:,.10g}."
            )
            scenario = amended(scenario, rival, price=row.price)
    return scenario


def _say_what_is_kept(given: Choice, notes: Notes) -> None:
    blank = [segment.name for segment in given.segments if lacks_demand(segment)]
    described = [segment.name for segment in given.segments if not lacks_demand(segment)]
    if blank:
        alike = ", and all react alike to price" if len(blank) > 1 else ""
        alike = ", with the mean price_coefficient of the others" if given.coefficients.any() else alike
        notes.assumptions.append(
            f"Demand in {some_of(blank)} is logit{alike}: an offer that gains buyers draws them from the "
            "other offers, the competitors and those who buy nothing, in proportion to their shares."
        )
    if described:
        fitted = "appeal" if blank or given.is_logit.any() else "performance (linear demand has no appeal)"
        notes.assumptions.append(
            f"The segments {some_of(described)} keep their differences. Today's units are met through the "
            f"{fitted} of each offer and competitor whose units are known."
        )


def _with_unknown_rivals(choice: Choice, units: Floats, is_blank: bool, notes: Notes) -> Floats:
    """Described segments say what such a competitor sells. Else there is nothing to go on."""
    is_unknown = ~choice.is_ours & np.isnan(units)
    if not (is_blank and is_unknown.any()):
        return units
    each = (choice.sizes.sum() - np.nansum(units)) / (is_unknown.sum() + 1)
    notes.assumptions.append(
        f"The units of {some_of(choice.names(is_unknown))} are not known. Each is given {each:,.0f}, as many "
        "as buy nothing. That matters only if a competitor's price changes."
    )
    return np.where(is_unknown, each, units)


def _within_reach(
    scenario: Scenario, label: str | None, prices: Floats, units: Floats, notes: Notes
) -> Scenario:
    """Appeal moves only the logit segments. If that is not enough, the linear ones first get their share."""
    choice = Choice.of(scenario, label)
    try:
        choice.selling(prices, units)
    except InputError:
        linear = tuple(segment for segment in choice.segments if segment.demand == "linear")
        if len(linear) in (0, len(choice.segments)):
            raise
        part = replace(choice, segments=linear, coefficients=np.zeros(len(linear)))
        share = np.where(part.demand(prices) > 0, units * part.sizes.sum() / choice.sizes.sum(), np.nan)
        notes.assumptions.append(
            "Appeal alone cannot meet today's units, as it has no effect in "
            f"{some_of([one.name for one in linear])}. So performance is fitted too, until those buy in "
            "proportion to their size."
        )
        return part.selling(prices, share).followed(np.isfinite(prices)).written_into(scenario)
    return scenario


def _with_unsold(choice: Choice, moments: Sequence[Moment], is_blank: bool, notes: Notes) -> Choice:
    """An offer that does not sell today has the appeal of its last sales, or else of its nearest kin."""
    prices, lift = choice.prices_at(moments[-1]), choice.lift.copy()
    for moment in reversed(moments[:-1]):
        if (is_last := np.isnan(prices) & (choice.units_at(moment) > 0)).any():
            lift[is_last] = choice.selling(choice.prices_at(moment), choice.units_at(moment)).lift[is_last]
            prices[is_last] = choice.prices_at(moment)[is_last]
            names = some_of(choice.names(is_last))
            notes.assumptions.append(f"{names} does not sell today, and is as attractive as it last was.")
    is_known = np.isfinite(prices)
    lift = replace(choice, lift=lift).followed(is_known).lift
    for at in np.flatnonzero(~is_known).tolist():
        offer, kin = choice.sellers[at], choice.nearest(at, np.flatnonzero(is_known).tolist())
        guess = f"It keeps its distance to '{choice.sellers[kin].name}', as the scenario describes it"
        worth = -choice.mean_coefficient * prices[kin] if is_blank else 0.0
        has_taste = offer.appeal or any(one.reman_coefficient for one in choice.segments)
        if is_blank and not has_taste:
            discount = _REBUILT_DISCOUNT * (is_rebuilt(offer) - is_rebuilt(choice.sellers[kin]))
            lift[at] -= discount * worth
            price = (1 - discount) * prices[kin]
            guess = f"At {price:,.4g}, it is taken to sell as well as '{choice.sellers[kin].name}' does today"
        if worth and (appeal := offer.appeal + lift[at]):
            reach = _DISCOUNT_DOUBT * worth / abs(appeal)
            notes.doubt(
                f"appeal of {offer.name}", f"offers.{offer.name}.appeal", (max(1 - reach, 0), 1 + reach)
            )
        notes.warnings.append(
            f"'{offer.name}' has no sales in observed, so its demand is a guess. {guess}. To do better, add "
            "a row with a price and the units that you would expect."
        )
    return replace(choice, lift=lift)


def _doubt_reaction(scenario: Scenario, choice: Choice, factors: Range, notes: Notes) -> None:
    logit = [segment.name for segment in choice.segments if segment.demand == "logit"]
    if len(choice.segments) == len(scenario.segments):
        notes.doubt("price sensitivity", f"segments.*.{PRICE_SENSITIVITY.name}", factors)
        return
    for name in logit:
        notes.doubt(f"price sensitivity of {name}", f"segments.{name}.{PRICE_SENSITIVITY.name}", factors)


def _warn_if_inelastic(choice: Choice, prices: Floats, notes: Notes) -> None:
    is_new = np.array([not is_rebuilt(seller) for seller in choice.sellers])
    if names := choice.names(choice.is_ours & is_new & (choice.elasticities(prices) > -1)):
        notes.warnings.append(
            f"The elasticity of {some_of(names)} lies between -1 and 0, where a higher price always earns "
            "more. Expect recommended prices far above today's, and give a max_price if they cannot be "
            "charged."
        )
