"""The plain text that the commands print for a planner."""

import textwrap
from collections.abc import Sequence

from greenprofit_moo.analysis._answers import Answers, answers_of
from greenprofit_moo.analysis._pool import PlanPool, pool_of
from greenprofit_moo.analysis._remarks import price_remarks
from greenprofit_moo.analysis._wording import counted
from greenprofit_moo.model._outcomes import Sweep
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report import _today
from greenprofit_moo.report._sweep_table import sweep_table
from greenprofit_moo.results._results import Results

_WIDTH, _LABEL_WIDTH = 100, 19
_MOST_ROWS, _MOST_TRADES = 40, 8


def summary(results: Results) -> str:
    answers = answers_of(pool := pool_of(results))
    baseline, best = results.baseline, answers.best
    lines = [f"{results.scenario.name}: {sentences.verdict(answers)}", ""]
    for caution in [*sentences.notices(results), *sentences.unfinished(answers)]:
        lines += labelled("Warning", caution)
    lines += labelled("Periods", *sentences.horizon(results.scenario))
    if results.today is not None:
        lines += _against_today(pool, results.today, answers)
    about = [f"It {sentences.outcome(baseline, answers)}.", *_trades(baseline, answers)]
    if not answers.is_baseline_fair:
        about = [sentences.unfair_baseline(answers)]
    lines += labelled(answers.business.baseline_title, *about)
    if best is not None:
        lines += plan_lines("Best at targets" if pool.do_targets_cost else "Best plan found", best, answers)
        lines += labelled("Planning ahead", *sentences.planning_ahead(results, answers))
        lines += labelled(
            "How green", *sentences.green_reach(answers), *sentences.uncounted_production(answers)
        )
        lines += labelled("Proof", sentences.certainty(answers))
    lines += labelled("Cross-validation", *sentences.cross_validation(results, answers))
    if results.front is not None:
        front = results.front
        lines += labelled(
            "Front", f"{counted(len(front), 'plan')}, from {counted(front.evaluations, 'evaluation')}."
        )
    if results.comparison is None:
        for sweep in (results.exact, results.heuristic):
            if sweep is not None and len(sweep):
                lines += ["", *_sweep_lines(sweep, answers)]
    elif results.exact is not None:
        lines += labelled("Exact sweep", _statuses(results.exact))
    return "\n".join(lines)


def _against_today(pool: PlanPool, today: Plan, answers: Answers) -> list[str]:
    lines = (
        []
        if answers.best is None
        else today_lines(sentences.best_plan(answers), answers.best, today, answers)
    )
    lines += labelled("As green as today", *_today.as_green(pool, today, answers))
    return [*lines, *labelled("Today", _today.described(today, answers)), ""]


def today_lines(subject: str, plan: Plan, today: Plan, answers: Answers) -> list[str]:
    steps = _today.advice(plan, today, answers)
    gain = "is today's own" if plan == today else _today.gain(plan, today, answers)
    return [
        *labelled("Gain over today", f"{subject} {gain}."),
        *labelled("What to change", *steps[:_MOST_ROWS], *["..."] * (len(steps) > _MOST_ROWS)),
    ]


def labelled(label: str, *paragraphs: str) -> list[str]:
    lines = [
        line
        for paragraph in paragraphs
        for line in textwrap.wrap(
            paragraph, _WIDTH - _LABEL_WIDTH, break_long_words=False, break_on_hyphens=False
        )
    ]
    return [f"{'' if index else label:<{_LABEL_WIDTH}}{line}" for index, line in enumerate(lines)]


def plan_lines(label: str, plan: Plan, answers: Answers) -> list[str]:
    business = answers.business
    earns = f"It {sentences.outcome(plan, answers)}.", sentences.against_baseline(plan, answers)
    units = business.new_units(plan), business.rebuilt_units(plan)
    return [
        *labelled(label, *earns, *_trades(plan, answers)),
        *labelled("Warning", *sentences.earns_less(plan.profit, answers)),
        *labelled((business.activity or "").capitalize(), *sentences.own_figures(plan, answers)),
        *labelled("Cannibalisation", sentences.cannibalisation(*units, answers.baseline, business)),
        *labelled("Remark", *price_remarks(plan, answers.scenario)),
    ]


def _trades(plan: Plan, answers: Answers) -> list[str]:
    """What a plan sells and takes back, and at which prices."""
    sales = [f"Sells {sale}." for sale in sentences.sales(plan, answers)]
    spares = [f"Sells {units:,} {item} as spare parts." for item, units in plan.sell.items() if units]
    price = answers.price
    takeback = [
        f"Takes back {units:,} used ({grade}) {sentences.at_price(plan, 'buyback_price', grade, price)}."
        for grade, units in plan.takeback.items()
        if units
    ]
    lines = []
    for trades, noun in ((sales, "more offer"), (spares, "more spare part"), (takeback, "more grade")):
        lines += trades[:_MOST_TRADES]
        if len(trades) > _MOST_TRADES:
            lines.append(f"... and {counted(len(trades) - _MOST_TRADES, noun)}.")
    return lines


def aligned(rows: Sequence[Sequence[str]], text_column: int) -> list[str]:
    """One column is set flush left, and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if column == text_column else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _statuses(sweep: Sweep) -> str:
    statuses = [point.status for point in sweep]
    counts = ", ".join(f"{statuses.count(status):,} {status}" for status in dict.fromkeys(statuses))
    return f"{counted(len(sweep), 'target')}: {counts}." if counts else "No target was finished."


def _sweep_lines(sweep: Sweep, answers: Answers) -> list[str]:
    header, rows = sweep_table(sweep, answers)
    title = f"Sweep by {sweep.method} (saving in {answers.impact.unit}, money in {answers.money.unit})"
    lines = [title, *aligned([header, *rows[:_MOST_ROWS]], text_column=1)]
    if len(rows) > _MOST_ROWS:
        lines.append(f"... sweep_{sweep.method}.csv has all {_statuses(sweep)}")
    return lines
