"""Prices that can be charged: whole steps of a cent, or of any other amount."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._wording import Measure, decimals_in
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._compiled import Model, model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._markets import DEMAND_ROUNDING, Market
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._price_rule import PriceRule
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.model._types import Floats, Mask
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Grade, Offer, Scenario
from greenprofit_moo.scenario.document._plain import to_document

_CENT = 0.01
_MOST_FURTHER_DECIMALS = 6
"""A step or limit with more than these was computed, not typed."""


class Rounded(NamedTuple):
    plans: PlanTable
    done: Mask
    """Where it is False, no such prices sell what the plan makes, and the plan is as it was."""
    step: float


def chargeable(plans: PlanTable, step: float | None = None) -> Rounded:
    """The plans with selling and buyback prices in whole steps, valued and audited again.

    A price with a step of its own keeps that. Selling prices go down and buyback prices up, so that the same
    quantities hold. Where that cannot be, new offers go up and sell fewer. Production never changes, and
    saving never falls.
    """
    step = step or usual_step(plans.scenario)
    model, before = _model_in_steps(plans.scenario, step), quantities_of(plans)
    quantities, prices = before.copy(), np.where(plans.group("units") > 0, plans.group("price"), np.inf)
    for market in model.markets:
        sold, priced = model.sold_in(market), (slice(None), market.period, market.offers)
        units, found = _sales_in_steps(
            market, model.rebuilt[market.offers], before[:, sold].T, prices[priced].T
        )
        quantities[:, sold], prices[priced] = units.T, found.T
    rounded = complete_plans(model, quantities, prices)
    done = (quantities == before).all(axis=1) | (rounded.saving >= plans.saving)
    done[[violation.plan for violation in audit(rounded)]] = False
    rounded.values[~done] = plans.values[~done]
    return Rounded(rounded, done, step)


def usual_step(scenario: Scenario) -> float:
    """A cent; or four digits, if something sells only at prices under one unit of money."""
    model, highest = model_of(scenario), []
    for market in model.markets:
        if buyers := sum(segment.size for segment in market.segments):
            highest += np.minimum(
                market.price_ceiling(buyers / 100), [rule.most for rule in market.rules]
            ).tolist()
    highest = highest or [max((supply.prices[-1] for supply in model.supplies), default=0.0)]
    size = min((price for price in highest if price > 0), default=1.0)
    return _CENT if size >= 1 else float(f"1e{math.floor(math.log10(size)) - 3}")


@lru_cache(maxsize=8)
def price_measure(scenario: Scenario, step: float | None = None) -> Measure:
    """How prices are shown: all with the same decimals, enough for the usual step, this one and each rule."""
    usual, typed = decimals_in(usual_step(scenario)), {step}
    for period in periods_of(scenario):
        records: list[Offer | Grade] = [*offers_of(period), *period.grades]
        for priced in records:
            typed |= {priced.min_price, priced.max_price, priced.price_step}
    needed = [
        count for count in map(decimals_in, filter(None, typed)) if count <= usual + _MOST_FURTHER_DECIMALS
    ]
    return Measure(scenario.units.currency, max([usual, *needed]))


def scenario_in_steps(scenario: Scenario, step: float) -> Scenario:
    """The scenario that allows only the prices which `chargeable` gives."""

    def changes(period: Scenario) -> dict[str, float]:
        return {
            f"{table}.{priced.name}.{field}": value
            for table, records in (("offers", offers_of(period)), ("grades", period.grades))
            for priced in records
            for field, value in _fields_in_steps(priced, step).items()
        }

    document = to_document(scenario)
    document["format"] = 2
    if not scenario.periods:
        return load(document, changes(scenario))
    for entry, period in zip(document["periods"], periods_of(scenario), strict=True):
        entry["set"] = entry.get("set", {}) | changes(period)
    return load(document)


def _rule_in_steps(rule: PriceRule, step: float) -> PriceRule:
    """The multiples of the step in the rule's range. A range that holds none keeps its two ends."""
    if rule.step:
        return rule
    multiples = PriceRule(step=step)
    least, most = float(multiples.up(rule.least)), float(multiples.down(rule.most))
    return PriceRule(least, most, step) if least <= most else replace(rule, step=rule.most - rule.least)


def _fields_in_steps(priced: Offer | Grade, step: float) -> dict[str, float]:
    rule = _rule_in_steps(PriceRule.of(priced), step)
    fields = {"min_price": rule.least, "max_price": rule.most, "price_step": rule.step}
    return {name: value for name, value in fields.items() if 0 < value < math.inf}


def _model_in_steps(scenario: Scenario, step: float) -> Model:
    model, periods, supplies = model_of(scenario), periods_of(scenario), []
    for supply in model.supplies:
        grade = periods[supply.period].grades[supply.grade]
        returns = dict(zip(supply.returned.tolist(), supply.return_shares.tolist(), strict=True))
        grade = grade.model_copy(update=_fields_in_steps(grade, step))
        supplies.append(Supply.of(grade, supply.grade, supply.period, returns))
    markets = [
        replace(market, rules=tuple(_rule_in_steps(rule, step) for rule in market.rules))
        for market in model.markets
    ]
    return replace(model, markets=tuple(markets), supplies=tuple(supplies))


def _sales_in_steps(market: Market, rebuilt: Mask, units: Floats, prices: Floats) -> tuple[Floats, Floats]:
    """Units and prices, offers by plans, under the market's rules. Prices are NaN where there are none."""
    # A hair more lets a price that stands just under a step, by rounding noise, have that step.
    found = market.greatest_prices(units, at_most=prices * (1 + 1e-9))
    failed = np.isnan(found).any(axis=0)
    if failed.any():
        asked = [
            np.clip(rule.down(price) if is_rebuilt else rule.up(price), rule.least, rule.most)
            for rule, is_rebuilt, price in zip(market.rules, rebuilt, prices[:, failed], strict=True)
        ]
        demand = np.floor(market.demand(np.where(units[:, failed] > 0, asked, np.inf)) + DEMAND_ROUNDING)
        units = units.copy()
        units[:, failed] = np.minimum(units[:, failed], np.where(rebuilt[:, np.newaxis], np.inf, demand))
        found[:, failed] = market.greatest_prices(units[:, failed])
    return units, found
