"""Sensitivity, stress and equilibrium in words and tables. The terminal and the page share them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._rounding import price_measure
from greenprofit_moo.analysis._wording import Measure, counted, gap_percent, listed, number, percent
from greenprofit_moo.analysis.whatif._equilibrium import Equilibrium, Seller
from greenprofit_moo.analysis.whatif._sensitivity import (
    Sensitivity,
    Swing,
    change,
    solves_of,
    width,
    width_range,
    worth_of,
)
from greenprofit_moo.analysis.whatif._solving import Best, effect, in_blocks, measure, proven_range
from greenprofit_moo.analysis.whatif._stress import (
    USUAL_DRAWS,
    Stress,
    StressedPlan,
    most_regret,
    summary_rows,
)
from greenprofit_moo.report._table_page import Table
from greenprofit_moo.scenario._schema import Scenario

NO_EFFECT = "no effect"
_MOST_NAMED, _MOST_INPUTS, _MOST_SELLERS = 3, 8, 20
_ENOUGH_DRAWS = 20
"""With fewer, not one draw lies beyond the 5th or the 95th percentile."""
_MORE_TIME = "Give a longer --time-limit."
_WITHOUT_PLAN = {
    "infeasible": "target out of reach",
    "quota": "quota out of reach",
    "impossible": "not possible",
    "time_limit": "no plan in time",
    "failed": "solve failed",
}


def shift(factor: float) -> str:
    """As in "+20%"."""
    return f"{100 * (factor - 1):+z,.4g}%".replace("-", "−")


def money_of(found: Sensitivity, scenario: Scenario) -> Measure:
    return measure(scenario.units.currency, found.base.profit, found.base.baseline)


def change_text(end: Best, base: Best, figure: str, money: Measure, least: float = -math.inf) -> str:
    """If a gap is open, the range that the bounds prove, from `least` on."""
    if end.profit is None:
        return _WITHOUT_PLAN[end.status]
    if end.is_open or base.is_open:
        low, high = proven_range(getattr(end, figure) - getattr(base, figure), end, base)
        return _between(max(low, least), high, money)
    amount = change(end, base, figure)
    return _signed(amount, money) if amount else NO_EFFECT


def _signed(amount: float, money: Measure) -> str:
    return money.bare(amount, "+").replace("-", "−")


def _between(least: float, most: float, money: Measure) -> str:
    if not math.isfinite(most - least):
        return "not known"
    return f"{_signed(money.floor(least), money)} to {_signed(-money.floor(-most), money)}"


def figures_of(scenario: Scenario) -> dict[str, str]:
    """What a tornado shows, with its title. With nothing but new offers, the plan is the baseline."""
    business = business_of(scenario)
    return {"profit": "Profit"} | ({"gain": f"Gain over {business.baseline}"} if business.activity else {})


def sensitivity_sentences(found: Sensitivity, scenario: Scenario) -> list[str]:
    base, business = found.base, business_of(scenario)
    sentences = [_what_matters(found, figure, title) for figure, title in figures_of(scenario).items()]
    if found.delta is not None:
        sentences.append(f"Every plan here saves at least {found.delta:,.12g} {scenario.units.impact}.")
    if business.activity:
        activity = business.activity.capitalize() + ("" if found.delta is None else " at that target")
        verb = {True: "stops paying", False: "would pay", None: "breaks even"}[base.pays]
        flips = [_break_even(swing) for swing in found.swings if swing.break_even is not None]
        ends = [end for swing in found.swings for end in (swing.at_low, swing.at_high)]
        where = "at every end" + ("" if all(end.pays is not None for end in ends) else " that has an answer")
        verdicts = {end.pays for end in ends} - {None}
        if flips:
            sentences.append(f"{activity} {verb} with {' or with '.join(flips)}.")
        elif len(verdicts) > 1:
            sentences.append(f"{activity} pays at some ends, and not at others.")
        elif verdicts:
            sentences.append(f"{activity} {'pays' if True in verdicts else 'fails to pay'} {where}.")
    return sentences


def _what_matters(found: Sensitivity, figure: str, title: str) -> str:
    """Inputs are said to matter most only if no finished solve could put another before them."""
    base = found.base
    ranked = sorted(found.swings, key=lambda swing: -width(swing, base, figure))
    names = [swing.name for swing in ranked[:_MOST_NAMED] if width(swing, base, figure)]
    least, most = zip(*(width_range(swing, base, figure) for swing in ranked), strict=True)
    is_proven = min(least[: len(names)], default=0) >= max(most[len(names) :], default=0)
    if is_proven:
        return f"{title} {f'depends most on {listed(names)}' if names else 'moves with none of the inputs'}."
    cut = (
        "time ran out"
        if any(one.is_unfinished for one in solves_of(found))
        else "the solves stopped at their gap"
    )
    if names:
        return f"{title} depends on {listed(names)}; {cut} before it was clear what matters most."
    return f"{title}: {cut} before the effect of any input was clear."


def _break_even(swing: Swing) -> str:
    assert swing.break_even is not None
    value = "" if swing.value is None else f" (at {number(swing.break_even * swing.value)})"
    return f"{swing.name} {shift(round(swing.break_even, 3))}{value}"


def sensitivity_notes(found: Sensitivity) -> list[str]:
    notes = [
        f"{swing.name} {shift(factor)}: {end.note}"
        for swing in found.swings
        for factor, end in ((swing.low, swing.at_low), (swing.high, swing.at_high))
        if end.note
    ]
    notes += [f"{one.limit}: {one.best.note}" for one in found.limits if one.best.note]
    if late := sum(one.is_unfinished for one in solves_of(found)):
        notes.append(
            f"Time ran out in {counted(late, 'solve')}. Their changes are shown as the range that the bounds "
            f"prove, and have a bar only where that is clear of 0. {_MORE_TIME}"
        )
    elif any(one.is_rough for one in solves_of(found)):
        notes.append(
            "Changes are the range that the bounds prove, and have a bar only where that is clear of 0."
        )
    return notes


def no_limits(found: Sensitivity) -> str:
    unproven = " in the plan that was found before time ran out" * found.base.is_unfinished
    return f"No capacity, price limit or quota binds{unproven}."


def swing_table(found: Sensitivity, scenario: Scenario) -> Table:
    money, figures = money_of(found, scenario), figures_of(scenario)
    header = [
        "Input",
        "Low",
        "High",
        *(f"{name.capitalize()} at {end}" for name in figures for end in ("low", "high")),
    ]
    rows = [
        [one.name, shift(one.low), shift(one.high)]
        + [change_text(end, found.base, name, money) for name in figures for end in (one.at_low, one.at_high)]
        for one in found.swings
    ]
    given = listed([f"a {name} of {money(getattr(found.base, name))}" for name in figures])
    return Table(header, rows, f"Change from {given}, with everything planned again")


def limit_table(found: Sensitivity, scenario: Scenario) -> Table:
    money, rows = money_of(found, scenario), []
    for limit in found.limits:
        worth, is_open = worth_of(limit, found.base), limit.best.is_open or found.base.is_open
        periods = f" in {counted(len(limit.periods), 'period')}" if limit.periods else ""
        each = " and period" if len(limit.periods) > 1 else ""
        rows.append(
            [
                limit.limit + periods,
                *(f"{value:,.6g}" if value < 1e5 else number(value) for value in (limit.value, limit.looser)),
                change_text(limit.best, found.base, "profit", money, least=0)
                if worth != 0 or is_open
                else NO_EFFECT,
                f"{number(worth)} per {limit.unit}{each}" if worth and not is_open else "",
            ]
        )
    return Table(
        ["Limit", "From", "To", "Profit", "Worth"], rows, f"What a looser limit is worth ({money.unit})"
    )


def only_varied(names: Iterable[str]) -> str:
    """A narrow range may mean only that few inputs were doubted, as after `calibrate`."""
    varied = list(dict.fromkeys(names))
    if len(varied) > _MOST_INPUTS:
        varied[_MOST_INPUTS:] = [f"{len(varied) - _MOST_INPUTS:,} more"]
    return (
        f"Inputs varied: {listed(varied)}. All others count as certain. "
        'Choose the inputs in the table "uncertain".'
    )


def _measures(found: Stress, scenario: Scenario) -> tuple[Measure, Measure]:
    return (
        measure(scenario.units.currency, *(plan.profit for plan in found.plans)),
        measure(scenario.units.impact, *(plan.saving for plan in found.plans)),
    )


def _chance(share: float | None) -> str:
    """Only a certainty is shown as 0% or 100%."""
    if share is None:
        return ""
    return f"{share:.0%}" if share in (0, 1) or 0.01 <= share <= 0.99 else "<1%" if share < 0.5 else ">99%"


def _span(row: dict[str, Any], figure: str, amount: Measure) -> str:
    low, high = row[f"{figure}_p5"], row[f"{figure}_p95"]
    return "" if low is None else f"{amount.bare(low)} to {amount.bare(high)}"


def stress_sentences(found: Stress, scenario: Scenario) -> list[str]:
    """Of the picked plan."""
    (money, impact), row, business = _measures(found, scenario), summary_rows(found)[0], business_of(scenario)
    planned = (
        f"Tested: {found.rule[0].lower()}{found.rule[1:]} "
        f"As planned, it earns {money(row['profit'])} and saves {impact(row['saving'])}."
    )
    if row["profit_p50"] is None:
        return [planned, "No draw has an answer."]
    picked, count = found.plans[0], len(found.draws)

    def how_often(share: float) -> str:
        least = "at least " if row["unfinished"] and share < 1 else ""
        if count < _ENOUGH_DRAWS:
            return f"in {least}{round(share * count)} of {counted(count, 'draw')}"
        return f"in {least}{_chance(share)} of the draws"

    chances = [f"beats {business.baseline} {how_often(row['beats_baseline'])}"] * bool(business.activity)
    if row["target"] is not None:
        chances.append(f"saves {impact(row['target'])} or more {how_often(row['meets_target'])}")
    regret = _mean_regret(picked, row, money, scenario)
    return [
        planned,
        f"With its prices set now and the inputs in doubt, {_spread(picked, row, money, impact)}.",
        *([f"It {listed(chances)}."] if chances else []),
        *([f"Knowing the inputs would add {regret} {money.unit} on average."] if regret else []),
    ]


def _spread(plan: StressedPlan, row: dict[str, Any], money: Measure, impact: Measure) -> str:
    answered = [one for one in plan.outcomes if one.profit is not None]
    if len(answered) == 1:
        return f"a single draw earns {money(row['profit_p50'])} and saves {impact(row['saving_p50'])}"

    def span(figure: str, amount: Measure) -> str:
        values = [getattr(one, figure) for one in answered]
        whole = f"{amount.bare(min(values))} to {amount.bare(max(values))}"
        ends = whole if len(answered) < _ENOUGH_DRAWS else _span(row, figure, amount)
        return f"{ends} {amount.unit} (median {amount.bare(row[f'{figure}_p50'])})"

    if len(answered) < _ENOUGH_DRAWS:
        return f"{len(answered)} draws earn {span('profit', money)}, and save {span('saving', impact)}"
    return (
        f"nine in ten of {len(answered):,} draws earn {span('profit', money)}, "
        f"and nine in ten save {span('saving', impact)}"
    )


def _mean_regret(plan: StressedPlan, row: dict[str, Any], money: Measure, scenario: Scenario) -> str:
    if not (row["unfinished"] or in_blocks(scenario)):
        return "" if row["regret_mean"] is None else money.bare(row["regret_mean"])
    most = most_regret(plan)
    return f"at most {money.bare(-money.floor(-most))}" if math.isfinite(most) else ""


def few_draws(found: Stress) -> list[str]:
    answered = sum(one.profit is not None for one in found.plans[0].outcomes)
    caution = (
        f"Caution: {counted(answered, 'draw')} cannot show how wide the range is, nor how likely an outcome. "
        f"Give --draws {USUAL_DRAWS} before you quote these figures."
    )
    return [caution] if 0 < answered < _ENOUGH_DRAWS else []


def stress_notes(found: Stress) -> list[str]:
    picked, notes = found.plans[0].outcomes, few_draws(found)
    if short := [one.quota_short for one in picked if one.quota_short]:
        notes.append(
            f"In {len(short):,} of the {len(picked):,} draws, its buyback prices do not bring the quota: "
            f"they fall short by up to {counted(max(short), 'unit')}. These draws are counted, with no fine."
        )
    unanswered = Counter(one.status for one in picked if one.profit is None)
    for status, count in unanswered.items():
        why = next(one.note for one in picked if one.profit is None and one.status == status)
        notes.append(
            f"{count:,} of the {len(picked):,} draws have no answer ({_WITHOUT_PLAN[status]}). They "
            f"count against each chance, and are not in the ranges. The first: {why}"
        )
    if late := sum(row["unfinished"] for row in summary_rows(found)):
        notes.append(
            f"Time ran out in {counted(late, 'solve')}, so profits and chances may be too low. {_MORE_TIME}"
        )
    return notes


def how_drawn(found: Stress) -> str:
    spans: dict[str, list[str]] = {}
    for name, (low, high) in list(found.ranges.items())[:_MOST_INPUTS]:
        spans.setdefault(f"{shift(low)} to {shift(high)}", []).append(name)
    ranges = "; ".join(f"{listed(names)} {span}" for span, names in spans.items())
    if (rest := len(found.ranges) - _MOST_INPUTS) > 0:
        ranges += f"; and {rest:,} more"
    return (
        f"{counted(len(found.draws), 'draw')} with seed {found.seed}, each input uniform and independent "
        f"of the others, spread evenly as a Latin hypercube: {ranges}. All else counts as certain."
    )


def stress_table(found: Stress, scenario: Scenario) -> Table:
    money, impact = _measures(found, scenario)
    header = ["Plan", "Saving", "5% to 95%", "Profit", "5% to 95%", f"Beats {business_of(scenario).baseline}"]
    rows = [
        [
            "picked" if row["plan"] == 1 else f"plan {row['plan']}",
            *(impact.bare(row["saving"]), _span(row, "saving", impact)),
            *(money.bare(row["profit"]), _span(row, "profit", money)),
            *(_chance(row["beats_baseline"]), _chance(row["meets_target"])),
            _mean_regret(found.plans[row["plan"] - 1], row, money, scenario),
        ]
        for row in sorted(summary_rows(found), key=lambda row: row["saving"])
    ]
    return Table(
        [*header, "Meets target", "Mean regret"], rows, f"Along the front ({impact.unit}, {money.unit})"
    )


def equilibrium_sentences(found: Equilibrium, scenario: Scenario) -> list[str]:
    money = measure(scenario.units.currency, found.before.profit, found.after.profit)
    sentences = [_ending(found), _our_profit(found, money)]
    keenest = max(found.sellers, key=lambda seller: seller.could_gain or 0)
    if math.isfinite(most := keenest.could_gain or 0):
        who = "our own solve's gap" if keenest.kind == "ours" else keenest.name
        sentences.append(f"The most that any firm could still gain alone is {money.up(most)} ({who}).")
    if found.after.is_rough:
        sentences.append("The rivals count together here: a small one may still gain much for its size.")
    if found.delta is not None:
        sentences.append(f"Our plans save at least {found.delta:,.12g} {scenario.units.impact}.")
    return sentences + [_MORE_TIME] * (found.status == "unproven" or found.before.is_unfinished)


def _ending(found: Equilibrium) -> str:
    rounds, circle = counted(found.rounds, "round"), counted(found.circle, "round")
    within = ", within the gap," * found.after.is_rough
    return {
        "equilibrium": f"Prices reach an equilibrium{within} after {rounds}.",
        "unproven": f"After {rounds}, no equilibrium is proven or ruled out: our own solve ran out of time.",
        "cycle": f"No equilibrium was found: the replies go round in a circle of {circle}.",
        "unsettled": f"No equilibrium was found: the replies still move after {rounds}.",
    }[found.status]


def _our_profit(found: Equilibrium, money: Measure) -> str:
    """Only the change: beside a page's headline, the profit of another solve would be a second best one."""
    before, after = found.before, found.after
    assert before.profit is not None and after.profit is not None
    is_open = found.status == "unproven" or before.is_open or after.is_open
    if found.profit_range:
        low, high = (_signed(profit - before.profit, money) for profit in found.profit_range)
        ours = "the profit of the plans found in time" if is_open else "our best profit"
        return (
            f"Over the replies, {ours} changes by {low} to {high} {money.unit}. "
            '"After" is the round nearest to an equilibrium.'
        )
    if is_open:
        proven = _between(*proven_range(after.profit - before.profit, after, before), money)
        return f"By the bounds, the change in our best profit ({money.unit}) after these replies is {proven}."
    if not (moved := effect(after.profit - before.profit, after, before)):
        return "When rivals react, our best profit stays the same."
    share = f" ({percent(abs(moved) / before.profit)})" if before.profit > 0 else ""
    course = "rises" if moved > 0 else "falls"
    return f"When rivals react, our best profit {course} by {money(abs(moved))}{share}."


def seller_table(found: Equilibrium, scenario: Scenario) -> Table:
    money = measure(scenario.units.currency, found.before.profit, found.after.profit)
    labels, price = business_of(scenario).labels, price_measure(scenario)

    def row(seller: Seller) -> Sequence[str]:
        name = f"{labels.get(seller.name, seller.name)} (ours)" if seller.kind == "ours" else seller.name
        trades, circle = (seller.before, seller.after), " to ".join(map(price.bare, seller.price_range or ()))
        return [
            name + (" (fixed)" if seller.kind == "fixed" else ""),
            *("" if one.price is None else price.bare(one.price) for one in trades),
            *([circle] if found.circle else []),
            *("" if one.units is None else number(one.units, 0) for one in trades),
            *("" if one.profit is None else money.bare(one.profit) for one in trades),
        ]

    header = ["Seller", "Price before", "after", *["range"] * bool(found.circle)]
    header += ["Units before", "after", "Profit before", "after"]
    means = ", with mean prices over the periods" if scenario.periods else ""
    caption, sellers = f"Before and after rivals react ({money.unit}{means})", list(found.sellers)
    if len(sellers) > _MOST_SELLERS:
        caption += f": the {_MOST_SELLERS} largest changes of {len(sellers):,}"
        sellers.sort(key=lambda one: -abs((one.after.profit or 0) - (one.before.profit or 0)))
    return Table(header, list(map(row, sellers[:_MOST_SELLERS])), caption)


def gap_note(gap: float, scenario: Scenario) -> str:
    if in_blocks(scenario):
        return (
            f"Each solve is to a gap of {gap_percent(gap)} of the whole profit. A smaller difference, as in "
            "one product's figures, may be the solver's doing. A smaller --gap narrows that."
        )
    return f"Each solve is to a gap of {gap_percent(gap)}, and a difference within the gaps counts as none."
