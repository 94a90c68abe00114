"""The parts of the page that do not change with the chosen plan: the answers, the methods, the inputs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.analysis._wording import counted, gap_percent, number
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._sweep_table import profit_text, sweep_table
from greenprofit_moo.report._table_page import Table
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._schema import Scenario

_MOST_ROWS = 1000


class Card(NamedTuple):
    question: str
    figure: str
    unit: str
    answer: str


def lead(answers: Answers) -> str:
    """What to do, in one sentence."""
    plan, currency = answers.best, answers.money.unit
    if plan is None:
        return f"Selling new only earns {answers.money(answers.baseline.profit)}."
    sales = [
        f"{units:,} {kind} at {number(price)} {currency}"
        for units, kind, price in (
            (plan.units_new, "new", plan.price_new),
            (plan.units_reman, "remanufactured", plan.price_reman),
        )
        if price is not None
    ]
    taken = sum(plan.takeback.values())
    takes = f"takes back {counted(taken, 'used unit')}" if taken else "takes nothing back"
    return f"The most profitable plan found {takes}, and sells {' and '.join(sales) or 'nothing'}."


def cards(answers: Answers) -> list[Card]:
    best, baseline, green = answers.best, answers.baseline, answers.greenest_green
    if best is None:
        return []
    money, impact = answers.money, answers.impact
    reach = ("None found", "that beats new-only on both")
    if green is not None:
        reach = (
            f"≥ {impact.bare(impact.floor(green.saving))}",
            f"{impact.unit} saved, beating new-only",
        )
    proof = ("Not proven", "to be the most profitable plan")
    if answers.profit_limit is not None:
        proof = (_at_most(answers.gap_to(answers.profit_limit)), "from the proven optimum")
    elif answers.profit_limit_as_green is not None:
        proof = (_at_most(answers.gap_to(answers.profit_limit_as_green)), "from the optimum at this saving")
    return [
        Card(
            "How much more profit?",
            _signed(money.bare(best.profit - baseline.profit, "+")),
            f"{money.unit} against new-only",
            f"The best plan {sentences.outcome(best, answers)}. " + sentences.against_baseline(best, answers),
        ),
        Card(
            "What about new sales?",
            _signed(f"{best.units_new - baseline.units_new:+,}"),
            "new units",
            sentences.cannibalisation(best.units_new, best.units_reman, baseline),
        ),
        Card("How green can we go?", *reach, " ".join(sentences.green_reach(answers))),
        Card("How sure is this?", *proof, sentences.certainty(answers)),
    ]


def _at_most(gap: float) -> str:
    text = gap_percent(gap)
    return text if text == gap_percent(0) else f"≤ {text}"


def _signed(text: str) -> str:
    return text.replace("-", "−") if text.strip("+0.") else "0"


def method_tables(results: Results, answers: Answers) -> list[Table]:
    units = f"(saving in {answers.impact.unit}, money in {answers.money.unit})"
    parts = {
        "NSGA-II front": results.front,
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
    facts = {**scenario.product.model_dump(), **scenario.takeback.model_dump()}
    tables = {"Product and takeback": _facts_table(facts)}
    for name in ("grades", "segments", "competitors", "resources", "items", "operations"):
        if entries := getattr(scenario, name):
            tables[f"{name.capitalize()} ({len(entries):,})"] = _entries_table(entries)
    settings = {name: value for part in reversed(results._parts) for name, value in part.settings.items()}
    if settings:
        tables["Solver settings"] = _facts_table(settings)
    return tables


def _facts_table(facts: Mapping[str, Any]) -> Table:
    return Table(
        ["Field", "Value"], [[name, _cell(value)] for name, value in facts.items() if value is not None]
    )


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
    if len(rows) > _MOST_ROWS:
        caption = f"{caption}: the first {_MOST_ROWS:,}" if caption else f"The first {_MOST_ROWS:,}"
    return Table(header, rows[:_MOST_ROWS], caption)
