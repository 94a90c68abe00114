"""The headline answers, as data: does it pay, what does it cost new sales, how green, how certain."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from greenprofit_moo.analysis._breakdown import profit_terms
from greenprofit_moo.analysis._business import Business, business_of
from greenprofit_moo.analysis._opening_stock import without_opening_stock
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._rounding import price_measure
from greenprofit_moo.analysis._unfinished import Unfinished, room_above, unfinished_in
from greenprofit_moo.analysis._wording import Measure, decimals_for
from greenprofit_moo.fit._today import broken_rules
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import DEFAULT_GAP
from greenprofit_moo.scenario._schema import Scenario

Verdict = Literal["pays", "never_pays", "none_found", "not_at_targets", "open", "no_comparison", "no_plan"]
"""An activity pays if the best plan does it and beats the baseline. Of the rest, never_pays is proven, open
is from a solve that did not finish, and no_comparison from a baseline that is no feasible plan."""


@dataclass(frozen=True)
class Answers:
    """A limit is None where the exact method proved none."""

    scenario: Scenario
    verdict: Verdict
    baseline: Plan
    best: Plan | None
    """The most profitable plan at hand."""
    greenest: Plan | None
    greenest_green: Plan | None
    """The greenest plan at hand that beats the baseline on both objectives."""
    profit_limit: float | None
    """No plan at all earns more."""
    profit_limit_as_green: float | None
    """No plan that saves as much as `best` earns more."""
    green_limit: float | None
    """No plan that saves this much beats the baseline's profit."""
    money: Measure
    impact: Measure
    price: Measure
    pool: PlanPool
    unfinished: Unfinished

    @cached_property
    def business(self) -> Business:
        return business_of(self.scenario)

    @property
    def is_baseline_fair(self) -> bool:
        return self.pool.is_baseline_fair

    @cached_property
    def must_today_change(self) -> bool:
        """Whether it breaks a rule that the plans must keep."""
        today = self.pool.today
        return today is not None and bool(broken_rules(PlanTable.from_plans(self.scenario, [today])))

    def gap_to(self, limit: float) -> float:
        """How far the best plan is from a limit on profit."""
        assert self.best is not None
        return max(0.0, self.pool.gap(limit, self.best.profit))


def answers_of(pool: PlanPool) -> Answers:
    best, greenest = (pool[index] for index in pool.efficient[[0, -1]]) if len(pool) else (None, None)
    profit_limit = _finite(pool.ceiling(np.array(-math.inf)))
    (money, impact), unfinished = measures_of(pool), unfinished_in(pool)
    return Answers(
        scenario=pool.scenario,
        verdict=_verdict(pool, best, profit_limit, unfinished),
        baseline=pool.baseline,
        best=best,
        greenest=greenest,
        greenest_green=pool[pool.green[-1]] if len(pool.green) else None,
        profit_limit=profit_limit,
        profit_limit_as_green=_finite(pool.ceiling(np.array(best.saving))) if best else None,
        green_limit=_green_limit(pool),
        money=money,
        impact=impact,
        price=price_measure(pool.scenario),
        pool=pool,
        unfinished=unfinished,
    )


def measures_of(pool: PlanPool) -> tuple[Measure, Measure]:
    """How totals of money and of impact are shown."""
    units, baseline = pool.scenario.units, pool.baseline
    profit = np.abs([baseline.profit, *pool.profit[pool.efficient[:1]]]).max()
    saving = np.abs([baseline.saving, *pool.saving, *(point.delta for point in pool.proofs if not len(pool))])
    return Measure(units.currency, decimals_for(profit)), Measure(units.impact, decimals_for(saving.max()))


def _finite(limit: np.ndarray) -> float | None:
    return float(limit) if np.isfinite(limit) else None


def _verdict(
    pool: PlanPool, best: Plan | None, profit_limit: float | None, unfinished: Unfinished
) -> Verdict:
    if best is None:
        return "no_plan"
    # A plan may beat the baseline by other means: selling spares or stock, or recycling what it takes back.
    without = max(pool.baseline.profit, best.profit) if pool.is_baseline_fair else best.profit
    if business_of(pool.scenario).is_active_in(best):
        if not pool.is_baseline_fair:
            return "no_comparison"
        # Only a plan that was free to leave it, and solved to the end, shows by rebuilding that it pays.
        is_free = pool.reaches_a_target(pool.baseline) and not unfinished
        if (best.profit if is_free else _without_stock_sales(pool, best)) > pool.profit_to_beat:
            return "pays"
        without = pool.baseline.profit
    if profit_limit is not None and pool.gap(profit_limit, without) <= DEFAULT_GAP:
        return "never_pays"
    if unfinished and room_above(pool, max(without, best.profit), pool.lowest_target):
        return "open"
    only_targets = pool.lowest_target > -math.inf or without < best.profit
    return "not_at_targets" if only_targets else "none_found"


def _without_stock_sales(pool: PlanPool, plan: Plan) -> float:
    rest = without_opening_stock(PlanTable.from_plans(pool.scenario, [plan]))
    return float(sum(profit.item() for profit in profit_terms(rest).values()))


def _green_limit(pool: PlanPool) -> float | None:
    profit = pool.baseline.profit
    limits = [
        point.delta
        for point in pool.proofs
        if point.status == "infeasible" or (point.bound is not None and point.bound <= profit)
    ]
    curve = pool.curve
    if curve is not None and curve.profit[0] > profit >= curve.profit[-1]:
        after = int(np.argmax(curve.profit <= profit))
        ends = [after, after - 1]
        limits.append(float(np.interp(profit, curve.profit[ends], curve.saving[ends])))
    # A target far beyond every known plan is a true limit, but says nothing.
    farthest = 2 * np.abs(pool.saving).max() if len(pool) else math.inf
    return min((limit for limit in limits if limit <= farthest), default=None)
