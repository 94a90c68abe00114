"""Today as a plan: the observed prices and volumes, with the cheapest production that makes them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from greenprofit_moo.errors import AuditError, some_of
from greenprofit_moo.model._audit import UNIT_TOLERANCE, Violation, audit
from greenprofit_moo.model._compiled import Model, model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._markets import markets_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats, Progress, silent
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
_NOTICEABLE_SAVING = 1e-6
_MOST_NAMED = 4
_STAGE = "Planning today's production"
_USUAL_SECONDS, _USUAL_VARIABLES = 10.0, 5000
"""A larger model gets more time in proportion."""
_PATIENCE = 120.0
"""Further seconds for a first production, as without one nothing can be compared with today."""


class Today(NamedTuple):
    plan: Plan | None = None
    notes: tuple[str, ...] = ()
    """Why there is no plan, or why comparing with it is not quite fair."""
    could_save: float = 0.0
    """Its production might cost this much less, if time ran out."""


def solve_today(scenario: Scenario, seconds: float | None = None, progress: Progress = silent) -> Today:
    """With periods, today's prices are kept in each, and the volumes follow its demand and supply.

    After `seconds` the production is no longer improved. Finding a first one may take longer.
    """
    model, today = model_of(scenario), today_of(scenario)
    if not any(name in today for name in (*model.columns.names["units"], *model.columns.names["takeback"])):
        return Today()
    from greenprofit_moo.exact._clock import Clock, run_alone
    from greenprofit_moo.fit._by_blocks import Effort, OutOfTimeError
    from greenprofit_moo.fit._production import Volumes

    progress(_STAGE, 0, 0)
    prices, size = _prices(model, today, "units"), len(model.network.upper)
    usual = _USUAL_SECONDS * max(1.0, size / _USUAL_VARIABLES) if seconds is None else seconds

    def produced(clock: Clock) -> Today:
        effort = Effort(clock, clock.part(usual / (usual + _PATIENCE)), partial(progress, _STAGE))
        volumes = Volumes(model, _sales(model, today, prices), *_takeback(model, today), effort)
        return _produced(volumes, prices, _prices(model, today, "takeback"))

    try:
        return run_alone(produced, usual + _PATIENCE)
    except OutOfTimeError:
        return Today(
            notes=(
                "No production for today's volumes was found in time, so today is not compared. "
                "Raise --time-limit.",
            )
        )


def breaches(plans: PlanTable) -> list[Violation]:
    """The audit of a plan of today."""
    return [one for one in audit(plans) if not one.rule.startswith((*_CURVES, *_RULES))]


def broken_rules(plans: PlanTable) -> list[Violation]:
    """The rules for the future that a plan of today breaks."""
    return [one for one in audit(plans) if one.rule.startswith(_RULES)]


def _produced(volumes: "Volumes", prices: Floats, buyback: Floats) -> Today:
    model, notes = volumes.model, []
    if (production := volumes.cheapest()) is None:
        short, fullest = volumes.shortages(), volumes.most_sales()
        most = None if fullest is None else fullest[model.network.variables["units"]]
        more = f"; and {len(short) - _MOST_NAMED:,} more" if len(short) > _MOST_NAMED else ""
        notes.append(f"Today's volumes cannot be made: {'; '.join(short[:_MOST_NAMED])}{more}.")
        if most is not None:
            names, wanted = model.columns.names["units"], volumes.units.sum(axis=0)
            counts = zip(names, most.sum(axis=0), wanted, strict=True)
            made = [f"{some:,.0f} of {all:,.0f} '{name}'" for name, some, all in counts if some < all]
            others = f", and fewer of {len(made) - _MOST_NAMED:,} more" * (len(made) > _MOST_NAMED)
            notes[0] += f" The stated yields and limits allow {', '.join(made[:_MOST_NAMED])}{others}."
        # One short season is no reason to give up the comparison.
        if most is not None and len(model.columns.periods) > 1:
            production = replace(volumes, units=most).cheapest(fullest)
        if production is None:
            return Today(notes=(f"{notes[0]} Check those figures: today is not compared.",))
        notes[0] += " Today counts with only those."
    plans = complete_plans(model, production.quantities[np.newaxis], prices, buyback)
    if broken := breaches(plans):
        raise AuditError(f"the plan of today failed the audit: {broken[0]}")
    is_noticeable = production.could_save > _NOTICEABLE_SAVING * abs(plans.profit.item())
    return Today(plans[0], (*notes, *_unfair(plans)), production.could_save if is_noticeable else 0.0)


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
    if broken := broken_rules(plans):
        others = [one.rule for one in broken[1:]]
        yield (
            f"Today breaks a rule that the plans must keep ({broken[0].rule}: {broken[0].detail}"
            f"{f'; also {some_of(others, 3)}' if others else ''}). The gain over today bears the cost of "
            "keeping it."
        )
