"""What the page says of the chosen plan. It is said here of every plan, so no Plan is built: that is slow."""

from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._remarks import far_from_observed, far_remarks, price_remarks
from greenprofit_moo.analysis._shape import marginal_unit
from greenprofit_moo.analysis._wording import counted, listed, number
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Mask
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report import _today
from greenprofit_moo.report._page_plans import PagePlans, name_of, presets
from greenprofit_moo.report._page_text import signed

_MOST_OFFERS, _MOST_REMARKS = 3, 3


class Figures(NamedTuple):
    profit: float
    saving: float


def plan_texts(pool: PlanPool, plans: PagePlans, answers: Answers) -> dict[str, list[Any]]:
    """Each text by the name that its elements give in `data-text`, for every plan."""
    table, best = plans.choices, plans.place_of(pool.efficient[0])
    labels = {index: label for label, index in presets(pool).items()}
    gaps, far = pool.proven_gaps(table.profit, table.saving), far_from_observed(table)
    remarks = _remarks(plans, far)
    texts: dict[str, list[Any]] = {}
    for place, index in enumerate(plans.indices.tolist()):
        plan, origin = table.only(slice(place, place + 1)), pool.origins[index]
        figures = Figures(*plan.objectives[0].tolist())
        against_best = [] if place == best else _against_best(figures, answers)
        against_today = [f"It {_today.gain(figures, pool.today, answers)}."] if pool.today else []
        outcome = (
            f"Its profit is {answers.money(figures.profit)}, and it saves {answers.impact(figures.saving)}."
        )
        said = {
            "name": f"Plan {name_of(origin)}" + (f": {labels[index].lower()}" if index in labels else ""),
            "lead": _lead(plan, answers, place == best),
            "against_best": " ".join([outcome, *against_best]) if against_best else "",
            "cost": " ".join([*against_best, *against_today]),
            "warning": _earns_less(figures, pool.today, answers),
            "unfinished": " ".join(sentences.unfinished(answers, figures)),
            "remarks": " ".join(remarks[place]),
            "cannibalisation": _cannibalisation(plan, answers),
            "origin": f"Chosen above: {sentences.provenance(origin, gaps[place])}",
        }
        if pool.today:
            said |= _today_cards(figures, pool.today, table if place == best else None, answers)
        for name, text in said.items():
            texts.setdefault(name, []).append(text)
    return texts | {"far": [_prices_named(table, set(names)) for names in far]}


def _lead(plan: PlanTable, answers: Answers, is_best: bool) -> str:
    """What to do."""
    periods, taken = len(plan.scenario.periods), int(plan.group("takeback").sum())
    subject = sentences.best_plan(answers).lower() if is_best else "this plan"
    subject = f"Over {counted(periods, 'period')}, {subject}" if periods else subject.capitalize()
    takes = f"takes back {counted(taken, 'used unit')}, and " if taken else "takes nothing back, and "
    advice = (
        f"{subject} {takes * bool(plan.scenario.grades)}sells {listed(_sales(plan, answers)) or 'nothing'}."
    )
    return f"{advice} {sentences.discounting(plan.scenario)}".strip()


def _sales(plan: PlanTable, answers: Answers) -> list[str]:
    units, prices, price = plan.group("units")[0], plan.group("price")[0], answers.price
    sold, names = np.flatnonzero(units.any(axis=0)).tolist(), plan.columns.names["units"]
    if len(sold) > _MOST_OFFERS:
        kinds = zip(("new", "remanufactured"), _new_and_rebuilt(plan), strict=True)
        sales = [counted(count, f"{kind} unit") for kind, count in kinds if count]
    else:
        sales = [
            f"{units[:, at].sum():,.0f} {answers.business.in_sentence(names[at])} at "
            f"{sentences.price_span(prices[units[:, at] > 0, at].tolist(), price)} {price.unit}"
            for at in sold
        ]
    spares = int(plan.group("sell").sum())
    return [*sales, counted(spares, "spare part")] if spares else sales


def _new_and_rebuilt(plan: PlanTable) -> tuple[int, int]:
    units, rebuilt = plan.totals("units")[0], model_of(plan.scenario).rebuilt
    return int(units[~rebuilt].sum()), int(units[rebuilt].sum())


def _cannibalisation(plan: PlanTable, answers: Answers) -> str:
    if not answers.is_baseline_fair:
        return ""
    return sentences.cannibalisation(*_new_and_rebuilt(plan), answers.baseline, answers.business)


def _against_best(plan: Figures, answers: Answers) -> list[str]:
    best, money, impact = answers.best, answers.money, answers.impact
    assert best is not None
    profit = _today.difference(plan.profit, best.profit, money)
    saving = _today.difference(plan.saving, best.saving, impact)
    lost, gained, unit = (
        best.profit - plan.profit,
        plan.saving - best.saving,
        marginal_unit(answers.scenario.units),
    )
    rate = ""
    if money.floor(lost) > 0 and impact.floor(gained) > 0:
        rate = f": {number(unit.size * lost / gained)} {money.unit} for each further {unit.name}"
    return [f"Against the best plan, it earns {profit} and saves {saving}{rate}."]


def _earns_less(plan: Figures, today: Plan | None, answers: Answers) -> str:
    money, warnings = answers.money, sentences.earns_less(plan.profit, answers)
    if today and today.profit > plan.profit and (short := money(today.profit - plan.profit)) != money(0):
        warnings.append(f"{'It' if warnings else 'This plan'} earns {short} less than today.")
    return " ".join(warnings)


def _today_cards(plan: Figures, today: Plan, rivals: PlanTable | None, answers: Answers) -> dict[str, str]:
    """`rivals` are given for the best plan, so that one of them can be named if that saves too little."""
    subject, gain = "The best plan" if rivals else "This plan", _today.profit_gain(plan, today, answers)
    at_least = "≥ " * (gain != plan.profit - today.profit)
    earns = f"{subject} earns {_today.profit_difference(plan, today, answers)}."
    saves = f"It saves {_today.difference(plan.saving, today.saving, answers.impact)}."
    return {
        "profit_gain": at_least + signed(answers.money.bare(gain, "+")),
        "profit_against_today": f"{earns} {_today.described(today, answers)}",
        "saving_gain": signed(answers.impact.bare(plan.saving - today.saving, "+")),
        "saving_against_today": " ".join(
            [saves, *(_today.as_green(rivals, today, answers) if rivals else ())]
        ),
        "stay": _today.reason_to_stay(plan, today, answers),
    }


def _prices_named(plans: PlanTable, names: set[str]) -> list[str]:
    """As in "price:3", by group and place."""
    groups = ("price", "buyback_price") if names else ()
    return [
        f"{group}:{at}"
        for group in groups
        for at, name in enumerate(plans.columns.names[group])
        if name in names
    ]


def _remarks(plans: PagePlans, far: list[list[str]]) -> list[list[str]]:
    table, remarks = plans.choices, list(map(far_remarks, far))
    for place in np.flatnonzero(_has_dearer_rebuilt(table)).tolist():
        found = [one for one in price_remarks(table[place], table.scenario) if one not in remarks[place]]
        if len(found) > _MOST_REMARKS:
            found[1:] = [f"{counted(len(found) - 1, 'more remark')} on prices are left out."]
        remarks[place][:0] = found
    for place in np.flatnonzero(plans.unrounded[: len(table)]).tolist():
        remarks[place].append("No rounded prices sell what this plan makes, so its prices are not rounded.")
    return remarks


def _has_dearer_rebuilt(plans: PlanTable) -> Mask:
    """Only these plans can get a remark."""
    model, found = model_of(plans.scenario), np.zeros(len(plans), dtype=bool)
    for market in model.markets:
        prices, rebuilt = plans.group("price")[:, market.period, market.offers], model.rebuilt[market.offers]
        found |= (prices[:, rebuilt, np.newaxis] > prices[:, np.newaxis, ~rebuilt]).any(axis=(1, 2))
    return found
