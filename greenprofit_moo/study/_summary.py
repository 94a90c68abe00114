"""What a study prints when it ends."""

from pathlib import Path

from greenprofit_moo.study._session import Outcome
from greenprofit_moo.study.design._runs import shown_value
from greenprofit_moo.study.measures._tables import Row, cautions
from greenprofit_moo.study.tuning._tune import Tuned

_MOST_ROWS = 40
_MOST_CAUSES = 3
_COLUMNS = {
    "runs": ("runs", "{}"),
    "hypervolume_ratio_median": ("hypervolume ratio", "{:.6f}"),
    "worst_gap_median": ("worst gap", "{:.4%}"),
    "missed": ("missed", "{}"),
    "total_evaluations_median": ("evaluations spent", "{:,.0f}"),
    "seconds_median": ("seconds", "{:.3g}"),
}


def outcome_text(outcome: Outcome, folder: Path) -> str:
    failures = outcome.failures
    lines = _table(outcome.summary) if outcome.summary else []
    resumed = f" ({outcome.resumed:,} of them earlier)" if outcome.resumed else ""
    lines.append(f"{len(outcome.runs) - len(failures):,} runs done{resumed}, {len(failures):,} failed.")
    causes = list(dict.fromkeys(row["error"] for row in failures))
    lines += [f"  {cause}" for cause in causes[:_MOST_CAUSES]]
    if failures:
        lines.append("runs.csv has each cause. The same command tries the failed runs again.")
    lines += cautions(outcome.runs, outcome.reference)
    return "\n".join([*lines, f"Results: {folder}"])


def winner_text(tuned: Tuned) -> str:
    if tuned.winner is None:
        return "No trial gave a result, so there is no winner."
    lines = ["Winner (also in best.yaml):"]
    for name, value in tuned.winner.items():
        text = f"{value:.4g}" if isinstance(value, float) else shown_value(value)
        importance = f" (importance {tuned.importances[name]:.0%})" if tuned.importances else ""
        lines.append(f"  {name}: {text}{importance}")
    return "\n".join([*lines, "", f"On {len(tuned.test_seeds)} seeds that the search did not use:"])


def _table(summary: list[Row]) -> list[str]:
    names = list(summary[0])
    keys = names[: names.index("configuration") + 1]
    table = [[*keys, *(heading for heading, _ in _COLUMNS.values())]]
    for row in summary[:_MOST_ROWS]:
        figures = [form.format(row[name]) for name, (_, form) in _COLUMNS.items()]
        table.append([*(str(row[key]) for key in keys), *("" if "nan" in text else text for text in figures)])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join(
            text.ljust(width) if place < len(keys) else text.rjust(width)
            for place, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in table
    ]
    if len(summary) > _MOST_ROWS:
        lines.append(f"... and {len(summary) - _MOST_ROWS:,} more rows in summary.csv")
    return [
        *lines,
        "Medians over seeds. Missed targets are summed, and each counts as a gap of 100% or more.",
        "",
    ]
