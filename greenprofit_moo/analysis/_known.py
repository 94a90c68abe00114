"""Plans that are at hand without solving, and sweeps that do no worse than those."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from greenprofit_moo.fit._today import solve_today
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._outcomes import Sweep, SweepPoint
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted, relative_gap
from greenprofit_moo.scenario._schema import Scenario


def is_feasible(plan: Plan, scenario: Scenario) -> bool:
    """Today may break a rule or miss the curves, and the baseline may miss the quota."""
    return not audit(PlanTable.from_plans(scenario, [plan]))


@lru_cache(maxsize=4)
def first_plan_of_today(scenario: Scenario) -> Plan | None:
    """With the first production that is found, which does not depend on the clock."""
    return solve_today(scenario, 0).plan


def starts_from(today: Plan | None, scenario: Scenario) -> list[Plan]:
    """Today's plan if it is feasible; else its quantities at prices that the scenario allows, if any do."""
    if today is None:
        return []
    if is_feasible(today, scenario):
        return [today]
    repriced = complete_plans(model_of(scenario), quantities_of(PlanTable.from_plans(scenario, [today])))
    return [] if audit(repriced) else [repriced[0]]


def with_known(sweep: Sweep, known: Sequence[Plan]) -> Sweep:
    """Each target with the best plan that reaches it: its own, another target's or a known one."""
    plans = [*(point.plan for point in sweep if point.plan), *known]
    plans.sort(key=lambda plan: (plan.profit, plan.saving), reverse=True)

    def improved(point: SweepPoint) -> SweepPoint:
        best = next((plan for plan in plans if plan.saving >= lowest_accepted(point.delta)), None)
        if best is None or (point.plan and point.plan.profit >= lowest_accepted(best.profit)):
            return point
        if sweep.method != "exact":
            return replace(point, status="found", plan=best)
        # A plan above the bound is a contradiction, which must stay in sight.
        if point.bound is None or best.profit > point.bound:
            return point
        gap = relative_gap(point.bound, best.profit, sweep.baseline.profit)
        is_closed = gap <= sweep.settings.get("gap", DEFAULT_GAP)
        return replace(point, status="optimal" if is_closed else point.status, plan=best, gap=gap)

    return replace(sweep, points=tuple(map(improved, sweep)))
