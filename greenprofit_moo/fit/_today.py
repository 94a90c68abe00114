"""Today as a plan: the observed prices and volumes, with the cheapest production that makes them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from greenprofit_moo.errors import AuditError, some_of
from greenprofit_moo.model._audit import UNIT_TOLERANCE, Violation, audit
from greenprofit_moo.model._compiled import Model, model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._markets import markets_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._observed import Moment, available_in, today_of, units_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK, rate_at
from greenprofit_moo.scenario._schema import Scenario

if TYPE_CHECKING:
    from greenprofit_moo.fit._production import Volumes

# What was observed is a fact, even where the scenario's curves or its rules for the future say otherwise.
_CURVES = ("demand (", "supply of ")
_RULES = ("price of ", "buyback price of ", "quota")
_MISFIT = 0.01
_NOTICEABLE_SAVING = 1e-4
_MOST_NAMED = 4


class Today(NamedTuple):
    plan: Plan | None = None
    notes: tuple[str, ...] = ()
    """Why there is no plan, or why comparing with it is not quite fair."""


def solve_today(scenario: Scenario) -> Today:
    """With periods, today's prices are kept in each, and the volumes follow its demand and supply."""
    model, today = model_of(scenario), today_of(scenario)
    if not any(name in today for name in (*model.columns.names["units"], *model.columns.names["takeback"])):
        return Today()
    from greenprofit_moo.exact._clock import run_alone
    from greenprofit_moo.fit._production import OutOfTimeError, Volumes

    prices = _prices(model, today, "units")
    volumes = Volumes(model, _sales(model, today, prices), *_takeback(model, today))
    try:
        return run_alone(lambda _: _produced(volumes, prices, _prices(model, today, "takeback")))
    except OutOfTimeError:
        return Today(
            notes=("No production for today's volumes was found in time, so today is not compared.",)
        )


def breaches(plans: PlanTable) -> list[Violation]:
    """The audit of a plan of today."""
    return [one for one in audit(plans) if not one.rule.startswith((*_CURVES, *_RULES))]


def _produced(volumes: "Volumes", prices: Floats, buyback: Floats) -> Today:
    model, notes = volumes.model, []
    if (production := volumes.cheapest()) is None:
        short, most = volumes.shortages(), volumes.most_sales()
        more = f"; and {len(short) - _MOST_NAMED:,} more" if len(short) > _MOST_NAMED else ""
        notes.append(f"Today's volumes cannot be made: {'; '.join(short[:_MOST_NAMED])}{more}.")
        if most is not None:
            names, wanted = model.columns.names["units"], volumes.units.sum(axis=0)
            counts = zip(names, most.sum(axis=0), wanted, strict=True)
            made = ", ".join(
                f"{some:,.0f} of {all:,.0f} '{name}'" for name, some, all in counts if some < all
            )
            notes[0] += f" The stated yields and limits allow {made}."
        # One short season is no reason to give up the comparison.
        if most is not None and len(model.columns.periods) > 1:
            production = replace(volumes, units=most).cheapest()
        if production is None:
            return Today(notes=(f"{notes[0]} Check those figures: today is not compared.",))
        notes[0] += " Today counts with only those."
    plans = complete_plans(model, production.quantities[np.newaxis], prices, buyback)
    if broken := breaches(plans):
        raise AuditError(f"the plan of today failed the audit: {broken[0]}")
    if production.could_save > _NOTICEABLE_SAVING * abs(plans.profit.item()):
        notes.append(
            f"Time ran out: today's production might be up to {production.could_save:,.0f} "
            f"{model.scenario.units.currency} cheaper, and the gain that much smaller."
        )
    return Today(plans[0], (*notes, *_unfair(plans)))


def _prices(model: Model, today: Moment, group: str) -> Floats:
    """Infinite for an offer that does not sell, and 0 for such a grade."""
    none = np.inf if group == "units" else 0.0
    return np.array(
        [today[name].price if units_of(today, name) else none for name in model.columns.names[group]]
    )


def _sales(model: Model, today: Moment, prices: Floats) -> Floats:
    usual, during = np.zeros(len(prices)), np.zeros(model.network.variables["units"].shape)
    for market in markets_of(model.scenario, 0):
        usual[market.offers] = market.demand(prices[market.offers])
    for market in model.markets:
        during[market.period, market.offers] = market.demand(prices[market.offers])
    units = np.array([units_of(today, name) for name in model.columns.names["units"]])
    return np.floor(
        units * np.divide(during, usual, out=np.ones_like(during), where=usual > 0) + WHOLE_UNIT_SLACK
    )


def _takeback(model: Model, today: Moment) -> tuple[Floats, Floats]:
    scenario, shape = model.scenario, model.network.variables["takeback"].shape
    units, rates = np.zeros(shape), np.zeros(shape)
    for period, during in enumerate(periods_of(scenario)):
        for at, (usual, grade) in enumerate(zip(scenario.grades, during.grades, strict=True)):
            if not (observed := units_of(today, grade.name)):
                continue
            price = today[grade.name].price
            if brought := rate_at(usual, price) * available_in(scenario, usual, today):
                rates[period, at] = rate_at(grade, price) * observed / brought
            units[period, at] = rates[period, at] * grade.available if brought else observed
    return units, rates


def _fits(fitted: float, observed: float) -> bool:
    """Any shortfall counts, as the audit of other plans would refuse it."""
    return int(observed) - UNIT_TOLERANCE <= fitted <= observed * (1 + _MISFIT) + 1


def _unfair(plans: PlanTable) -> Iterator[str]:
    from greenprofit_moo.fit._calibrate import fitted_rows

    ours = {*plans.columns.names["units"], *plans.columns.names["takeback"]}
    today = [row for row in fitted_rows(plans.scenario) if row.is_today and row.name in ours and row.units]
    if misfits := [
        f"{row.fitted_units:,.1f} for {row.units:,.10g} of '{row.name}'"
        for row in today
        if not _fits(row.fitted_units or 0, row.units or 0)
    ]:
        yield (
            "At today's prices the scenario does not give today's units: "
            f"{', '.join(misfits[:_MOST_NAMED])}. So the gain over today mixes a better plan with the error "
            "of its curves. Run calibrate."
        )
    broken = [one for one in audit(plans) if one.rule.startswith(_RULES)]
    if broken:
        others = [one.rule for one in broken[1:]]
        yield (
            f"Today breaks a rule that the plans must keep ({broken[0].rule}: {broken[0].detail}"
            f"{f'; also {some_of(others, 3)}' if others else ''}). The gain over today bears the cost of "
            "keeping it."
        )
