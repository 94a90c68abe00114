"""The parts of the page that do not change with the chosen plan: the answers, the methods, the inputs."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._breakdown import own_account
from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.analysis._pool import parts_of
from greenprofit_moo.analysis._wording import counted, gap_percent, number
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._sweep_table import profit_text, sweep_table
from greenprofit_moo.report._table_page import Table
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._schema import Scenario

_MOST_ROWS, _SAMPLE_ROWS = 1000, 100
"""A longer table is of no use on a page, and shows only a sample."""


class Card(NamedTuple):
    question: str
    figure: str
    unit: str
    answer: str


def without_plan(answers: Answers) -> str:
    if not answers.is_baseline_fair:
        return ""
    return f"{answers.business.baseline.capitalize()} {sentences.outcome(answers.baseline, answers)}."


def cards(answers: Answers) -> list[Card]:
    """Only the questions that arise for this business."""
    best, baseline, business, money = answers.best, answers.baseline, answers.business, answers.money
    if best is None:
        return []
    found, is_fair = [], answers.is_baseline_fair
    outcome = f"{sentences.best_plan(answers)} {sentences.outcome(best, answers)}."
    if is_fair:
        gain = signed(money.bare(best.profit - baseline.profit, "+"))
        answer = f"{outcome} {sentences.against_baseline(best, answers)}"
        found.append(Card("How much more profit?", gain, f"{money.unit} against {business.baseline}", answer))
    else:
        answer = f"{outcome} {business.baseline_title}: {sentences.unfair_baseline(answers)}"
        found.append(Card("How much profit?", signed(money.bare(best.profit)), money.unit, answer))
    if figures := sentences.own_figures(best, answers):
        own = own_account(PlanTable.from_plans(answers.scenario, [best]))
        question = f"What does {business.activity} itself earn?"
        figure, unit = money.bare(own.profit.item()), money.unit
        if not business.new and not math.isnan(own.unit_cost.item()):
            question, figure = "What does a rebuilt unit cost?", number(own.unit_cost.item())
        found.append(Card(question, signed(figure), unit, " ".join(figures)))
    new = business.new_units(best)
    if is_fair and (
        effect := sentences.cannibalisation(new, business.rebuilt_units(best), baseline, business)
    ):
        change = signed(f"{new - business.new_units(baseline):+,}")
        found.append(Card("What about new sales?", change, "new units", effect))
    reach, impact = ("None found", f"that beats {business.baseline} on both"), answers.impact
    if not is_fair and answers.greenest is not None:
        reach = f"≥ {impact.bare(impact.floor(answers.greenest.saving))}", f"{impact.unit} saved"
    elif (green := answers.greenest_green) is not None:
        reach = (
            f"≥ {impact.bare(impact.floor(green.saving))}",
            f"{impact.unit} saved, beating {business.baseline}",
        )
    return [*found, Card("How green can we go?", *reach, " ".join(sentences.green_reach(answers)))]


def rounding(step: float | None, solved: Answers, shown: Answers) -> str:
    """`shown` has the plans of `solved`, at prices that can be charged."""
    if solved.best is None or shown.best is None or not step:
        return ""
    loss = solved.money(max(0.0, solved.best.profit - shown.best.profit))
    effect = "" if loss == solved.money(0) else f" That costs the best plan {loss}."
    return (
        f"This page rounds free prices to steps of {step:,.12g} {solved.money.unit}, and values each plan at "
        f"them; the files keep them unrounded.{effect}"
    )


def signed(text: str) -> str:
    return text.replace("-", "−") if text.strip("+0.") else "0"


def algorithm_of(front: Front | None) -> str:
    algorithm = front.settings.get("algorithm", "nsga2") if front is not None else "nsga2"
    return "NSGA-II" if algorithm == "nsga2" else str(algorithm)


def method_tables(results: Results, answers: Answers) -> list[Table]:
    units = f"(saving in {answers.impact.unit}, money in {answers.money.unit})"
    parts = {
        f"{algorithm_of(results.front)} front": results.front,
        "Heuristic sweep": results.heuristic,
        "Exact sweep": results.exact,
    }
    if results.comparison is not None:
        tables = [_comparison_table(results.comparison, answers, f"Each target {units}")]
    else:
        tables = [
            _limited(*sweep_table(part, answers), f"{name} {units}")
            for name, part in parts.items()
            if isinstance(part, Sweep) and len(part)
        ]
    efforts = [[name, *_effort(part)] for name, part in parts.items() if part is not None]
    return [*tables, Table(["Method", "Result", "Evaluations", "Seconds"], efforts, "Times")]


def _comparison_table(comparison: Comparison, answers: Answers, caption: str) -> Table:
    rows = [
        [
            answers.impact.bare(row.delta),
            row.status,
            *(profit_text(value, answers) for value in (row.profit_nsga2, row.profit_exact, row.bound)),
            "" if row.gap is None else gap_percent(row.gap),
        ]
        for row in comparison.rows
    ]
    header = ["Target", "Exact status", "Heuristic profit", "Exact profit", "Proven bound", "Heuristic gap"]
    return _limited(header, rows, caption)


def _effort(part: Front | Sweep) -> list[str]:
    result = counted(len(part), "plan" if isinstance(part, Front) else "target")
    return [result, f"{part.evaluations:,}" if part.evaluations else "", f"{part.seconds:,.2f}"]


def input_tables(results: Results) -> dict[str, Table]:
    scenario: Scenario = results.scenario
    facts = {**(scenario.product.model_dump() if scenario.product else {}), **scenario.takeback.model_dump()}
    tables = {"Product and takeback" if scenario.product else "Takeback": _facts_table(facts)}
    for name in (
        "offers",
        "grades",
        "segments",
        "competitors",
        "resources",
        "items",
        "operations",
        "returns",
        "observed",
        "uncertain",
    ):
        if entries := getattr(scenario, name):
            tables[f"{name.capitalize()} ({len(entries):,})"] = _entries_table(entries)
    if scenario.periods:
        tables[f"Periods ({len(scenario.periods):,})"] = _periods_table(scenario)
    settings = {name: value for part in reversed(parts_of(results)) for name, value in part.settings.items()}
    if settings:
        tables["Solver settings"] = _facts_table(settings)
    return tables


def _facts_table(facts: Mapping[str, Any]) -> Table:
    return Table(
        ["Field", "Value"], [[name, _cell(value)] for name, value in facts.items() if value is not None]
    )


def _periods_table(scenario: Scenario) -> Table:
    paths = list(dict.fromkeys(path for period in scenario.periods for path in period.set))
    rows = [[path, *(_cell(period.set.get(path)) for period in scenario.periods)] for path in paths]
    return _limited(["What changes", *(period.name for period in scenario.periods)], rows)


def _entries_table(entries: Sequence[BaseModel]) -> Table:
    """Without the fields that no entry sets."""
    fields = type(entries[0]).model_fields
    used = [
        name
        for name, field in fields.items()
        if any(getattr(entry, name) != field.default for entry in entries)
    ]
    used = [name for name in used if any(getattr(entry, name) != {} for entry in entries)]
    return _limited(used, [[_cell(getattr(entry, name)) for name in used] for entry in entries])


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.12g}"
    if isinstance(value, Mapping):
        return "; ".join(f"{name} × {_cell(amount)}" for name, amount in value.items())
    if isinstance(value, tuple):
        return "; ".join(" → ".join(map(_cell, point)) for point in value)
    return "" if value is None else str(value)


def _limited(header: list[str], rows: list[list[str]], caption: str = "") -> Table:
    if len(rows) <= _MOST_ROWS:
        return Table(header, rows, caption)
    sample = f"first {_SAMPLE_ROWS} of {len(rows):,} rows"
    return Table(header, rows[:_SAMPLE_ROWS], f"{caption}: the {sample}" if caption else f"The {sample}")
