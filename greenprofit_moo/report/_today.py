"""A plan against today, in words: the gain, and what to change. The terminal and the page share them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._pool import PlanPool, efficient_among
from greenprofit_moo.analysis._remarks import far_from_observed
from greenprofit_moo.analysis._wording import Measure
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._sentences import Objectives

_FAR = "far outside what was observed"


class Change(NamedTuple):
    """An offer or a grade. A price is empty where nothing is traded."""

    name: str
    is_offer: bool
    price_today: str
    price: str
    units_today: int
    units: int
    is_far: bool


def gain(plan: Objectives, today: Plan, answers: Answers) -> str:
    """As in "earns 120 EUR (4.0%) more and saves 8 kg CO2e (2.0%) less than today"."""
    saving = difference(plan.saving, today.saving, answers.impact)
    return f"earns {profit_difference(plan, today, answers)} and saves {saving} than today"


def profit_gain(plan: Objectives, today: Plan, answers: Answers) -> float:
    """A gain counts only as far as no cheaper production of today's volumes could give it too."""
    change = plan.profit - today.profit
    return min(change, max(0.0, change - answers.pool.today_could_save))


def profit_difference(plan: Objectives, today: Plan, answers: Answers) -> str:
    money, sure = answers.money, profit_gain(plan, today, answers)
    if not answers.pool.today_could_save or money(abs(plan.profit - today.profit)) == money(0):
        return difference(plan.profit, today.profit, money)
    if money(abs(sure)) == money(0):
        return "perhaps no more"
    return f"at least {difference(today.profit + sure, today.profit, money)}"


def difference(value: float, before: float, measure: Measure) -> str:
    change = abs(value - before)
    if measure(change) == measure(0):
        return "no more"
    return f"{sentences.with_share(change, before, measure)} {'more' if value > before else 'less'}"


def described(today: Plan, answers: Answers) -> str:
    kept = "Today's prices, kept in each period," if today.periods else "Today's prices and volumes,"
    outcome, could_save = sentences.outcome(today, answers), answers.pool.today_could_save
    if not could_save:
        return f"{kept} with the cheapest production: that {outcome}."
    return (
        f"{kept} with the cheapest production found: that {outcome}. Another might cost up to "
        f"{answers.money.up(could_save)} less, which is taken off any gain. "
        "A higher --time-limit may narrow that."
    )


def as_green(plans: PlanPool | PlanTable, today: Plan, answers: Answers) -> list[str]:
    """If the best plan saves less than today, what can be had without that."""
    if answers.best is None or answers.best.saving >= today.saving:
        return []
    enough = efficient_among(plans, np.flatnonzero(plans.saving >= lowest_accepted(today.saving)))
    if not len(enough) or profit_gain(plan := plans[enough[0]], today, answers) <= 0:
        return ["No plan found saves as much as today and is sure to earn more."]
    return [
        f"The best plan found that saves as much as today earns {profit_difference(plan, today, answers)}."
    ]


def reason_to_stay(plan: Objectives, today: Plan, answers: Answers) -> str:
    """Why no change from today to the plan is advised; empty if one may be."""
    money, impact = answers.money, answers.impact
    if money.floor(profit_gain(plan, today, answers)) > 0:
        return ""
    if answers.must_today_change:
        return "No change is advised before the solve is finished." if answers.unfinished else ""
    is_best = answers.best is not None and plan.profit >= answers.best.profit
    if is_best and answers.pool.reaches_a_target(today):
        return "No change is advised: no plan found is sure to earn more than today."
    if impact.floor(plan.saving - today.saving) > 0:
        return ""
    return "No change is advised: today saves as much, and this plan is not sure to earn more."


def advice(plan: Plan, today: Plan, answers: Answers) -> list[str]:
    """What to change to get from today to the plan, or why nothing."""
    if reason := reason_to_stay(plan, today, answers):
        return [reason]
    return [instruction(change, answers) for change in changes(plan, today, answers)]


def changes(plan: Plan, today: Plan, answers: Answers) -> Iterator[Change]:
    far = far_from_observed(PlanTable.from_plans(answers.scenario, [plan]))[0]
    for prices, group in (("price", "units"), ("buyback_price", "takeback")):
        for name, units in getattr(plan, group).items():
            if (before := getattr(today, group)[name]) or units:
                then, now = (sentences.prices_paid(one, prices, name) for one in (today, plan))
                yield Change(
                    name,
                    group == "units",
                    sentences.price_span(then, answers.price),
                    sentences.price_span(now, answers.price),
                    before,
                    units,
                    name in far,
                )


def instruction(change: Change, answers: Answers) -> str:
    name = answers.business.in_sentence(change.name) if change.is_offer else f"used ({change.name})"
    trade, trading, ask = (
        ("Sell", "selling", "at") if change.is_offer else ("Take back", "taking back", "for")
    )
    if not change.units:
        return f"Stop {trading} {name} (today {change.units_today:,} {ask} {change.price_today})."
    today = f"{change.units_today:,} {ask} {change.price_today}" if change.units_today else "none"
    far = f"; {_FAR}" * change.is_far
    return f"{trade} {change.units:,} {name} {ask} {change.price} {answers.money.unit} (today {today}{far})."
