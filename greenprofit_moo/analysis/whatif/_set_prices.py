"""A plan whose prices are set, in a world that turns out otherwise. Quantities and production adapt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis.whatif._limits import available_by_period
from greenprofit_moo.analysis.whatif._solving import Effort
from greenprofit_moo.errors import InputError
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._baseline import baseline_is_feasible, baseline_of
from greenprofit_moo.model._columns import COUNTS
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._markets import DEMAND_ROUNDING
from greenprofit_moo.model._outcomes import SweepPoint
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted, relative_gap
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK, rate_at
from greenprofit_moo.scenario._scaling import QUOTA, Scaled, is_quota_out_of_reach, with_values
from greenprofit_moo.scenario._schema import Grade, Offer, Scenario
from greenprofit_moo.solve import solve_nearest

_SHARES_OF_REACH = (1.0, 0.98, 0.9, 0.5, 0.0)
"""With returns, what the prices bring depends on the sales, so the plan's own are only a first guess."""


class SetPrices(NamedTuple):
    scenario: Scenario
    """It allows only the plan's prices."""
    quotas: tuple[float, ...]
    """Its quota in each period: the true one, or else as much of it as those prices bring."""


def at_prices_of(plan: Plan, world: Scaled) -> SetPrices:
    table = _table_in(world.scenario, plan)
    values = [_price_values(table, at) for at in range(len(world.quotas))]
    true, *reachable = _quotas(table, world.quotas)
    *attempts, last = dict.fromkeys([true, *reachable])

    def held_to(quotas: Sequence[float]) -> SetPrices:
        by_period = [own | {QUOTA: quota} for own, quota in zip(values, quotas, strict=True)]
        baseline_of(scenario := with_values(world.scenario, by_period))
        return SetPrices(scenario, tuple(quotas))

    for quotas in attempts:
        try:
            fixed = held_to(quotas)
            # Selling nothing, so that nothing returns, is not how a plan is meant to meet its quota.
            if quotas in reachable or baseline_is_feasible(fixed.scenario):
                return fixed
        except InputError as error:
            if not is_quota_out_of_reach(error):
                raise
    return held_to(last)


def adapted(plan: Plan, scenario: Scenario, aim: float | None, effort: Effort) -> SweepPoint:
    point = solve_nearest(scenario, aim, effort.gap, effort.time_limit)
    kept = _kept(plan, scenario)
    if point.bound is None or kept is None or (aim is not None and kept.saving < lowest_accepted(aim)):
        return point
    gap = max(0.0, relative_gap(point.bound, kept.profit, baseline_of(scenario).profit))
    # Nobody changes a plan that still works for a gain within the gap, nor for what a cut solve came to.
    found = point.plan if point.plan and (aim is None or point.plan.saving >= lowest_accepted(aim)) else None
    is_no_worse = found is None or found.profit <= kept.profit
    return replace(point, plan=kept, gap=gap) if gap <= effort.gap or is_no_worse else point


def short_of_quota(plan: Plan, scenario: Scenario, quotas: Sequence[float]) -> int:
    """In used units, over all periods."""
    table = PlanTable.from_plans(scenario, [plan])
    needed = np.ceil(np.array(quotas) * available_by_period(table).sum(axis=1) - WHOLE_UNIT_SLACK)
    return int(np.maximum(needed - table.group("takeback")[0].sum(axis=1), 0).sum())


def _table_in(scenario: Scenario, plan: Plan) -> PlanTable:
    """Other yields can give a bill further operations, which the plan does not run."""
    table = PlanTable.from_plans(scenario, [plan])
    for group in COUNTS:
        np.nan_to_num(table.group(group), copy=False)
    return table


def _kept(plan: Plan, scenario: Scenario) -> Plan | None:
    table = _table_in(scenario, plan)
    with np.errstate(invalid="ignore"):
        kept = complete_plans(model_of(scenario), quantities_of(table), table.group("price"))
    return kept[0] if np.isfinite(kept.profit).all() and not audit(kept) else None


def _allowed(priced: Offer | Grade, price: float) -> float:
    """A cap on prices may itself be in doubt."""
    return max(priced.min_price, price if priced.max_price is None else min(price, priced.max_price))


def _price_values(plan: PlanTable, at: int) -> dict[str, float]:
    period, values = periods_of(plan.scenario)[at], dict[str, float]()

    def fix(path: str, price: float) -> None:
        values.update({f"{path}.min_price": price, f"{path}.max_price": price, f"{path}.price_step": 1})

    offers, planned = offers_of(period), plan.group("price")[0, at].tolist()
    prices = np.array(
        [np.inf if np.isnan(x) else _allowed(one, x) for one, x in zip(offers, planned, strict=True)]
    )
    for offer, price, buyers in zip(
        offers, prices.tolist(), _demand(plan.scenario, at, prices).tolist(), strict=True
    ):
        # Without this cap, an offer could be withdrawn to push its buyers to a greener one.
        values[f"offers.{offer.name}.capacity"] = (
            buyers if offer.capacity is None else min(buyers, offer.capacity)
        )
        if price < np.inf:
            fix(f"offers.{offer.name}", price)
        if offer.min_discount:
            values[f"offers.{offer.name}.min_discount"] = 0
    for grade, price in zip(period.grades, plan.group("buyback_price")[0, at].tolist(), strict=True):
        fix(f"grades.{grade.name}", _allowed(grade, price))
    return values


def _demand(scenario: Scenario, period: int, prices: Floats) -> Floats:
    units = np.zeros(len(prices))
    for market in model_of(scenario).markets:
        if market.period == period:
            units[market.offers] = market.demand(prices[market.offers])
    return np.floor(units * (1 + 1e-13) + DEMAND_ROUNDING)


def _quotas(plan: PlanTable, quotas: tuple[float, ...]) -> Iterator[tuple[float, ...]]:
    """From the true ones down to none."""
    yield quotas
    available, paid = available_by_period(plan), plan.group("buyback_price")[0].tolist()
    rates = [
        [rate_at(grade, _allowed(grade, price)) for grade, price in zip(period.grades, prices, strict=True)]
        for period, prices in zip(periods_of(plan.scenario), paid, strict=True)
    ]
    brought = np.floor(available * np.array(rates) + WHOLE_UNIT_SLACK).sum(axis=1)
    reach = np.divide(brought, available.sum(axis=1), out=np.ones(len(quotas)), where=available.any(axis=1))
    for share in _SHARES_OF_REACH:
        yield tuple(np.minimum(quotas, share * reach).tolist())
