"""A plan against today, in words: the gain, and what to change. The terminal and the page share them."""

from collections.abc import Iterator
from typing import NamedTuple

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._remarks import far_from_observed
from greenprofit_moo.analysis._wording import Measure
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._table_page import Block, Table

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


def gain(plan: Plan, today: Plan, answers: Answers) -> str:
    """As in "earns 120 EUR (4.0%) more and saves 8 kg CO2e (2.0%) less than today"."""
    profit = difference(plan.profit, today.profit, answers.money)
    return f"earns {profit} and saves {difference(plan.saving, today.saving, answers.impact)} than today"


def difference(value: float, before: float, measure: Measure) -> str:
    change = abs(value - before)
    if measure(change) == measure(0):
        return "no more"
    return f"{sentences.with_share(change, before, measure)} {'more' if value > before else 'less'}"


def described(today: Plan, answers: Answers) -> str:
    kept = "Today's prices, kept in each period," if today.periods else "Today's prices and volumes,"
    return f"{kept} with the cheapest production: that {sentences.outcome(today, answers)}."


def as_green(pool: PlanPool, today: Plan, answers: Answers) -> list[str]:
    """If the best plan saves less than today, what can be had without that."""
    if answers.best is None or answers.best.saving >= today.saving:
        return []
    enough = pool.efficient[pool.saving[pool.efficient] >= today.saving]
    if not len(enough) or pool.profit[enough[0]] <= today.profit:
        return ["No plan found saves as much as today and earns more."]
    profit = difference(pool.profit[enough[0]], today.profit, answers.money)
    return [f"The best plan found that saves as much as today earns {profit}."]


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


def change_table(plan: Plan, today: Plan, answers: Answers) -> list[Block]:
    """With a footnote, if a price is marked."""
    found = list(changes(plan, today, answers))
    rows = [
        [
            f"Sell {answers.business.in_sentence(one.name)}" if one.is_offer else f"Take back {one.name}",
            f"{one.price_today or 'none'} → {one.price or 'none'}" + " *" * one.is_far,
            f"{one.units_today:,} → {one.units:,}",
        ]
        for one in found
    ]
    table = Table(
        ["From today to the best plan", f"Price, {answers.money.unit}", "Units"], rows, "What to change"
    )
    return [table, f"* This price is {_FAR}."] if any(one.is_far for one in found) else [table]
