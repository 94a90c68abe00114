"""What a study prints when it ends."""

from pathlib import Path

from greenprofit_moo.analysis._wording import decimals_for, number
from greenprofit_moo.study._session import Outcome
from greenprofit_moo.study.design._runs import shown_value
from greenprofit_moo.study.measures._ranks import verdict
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
    lines += _ranks(outcome.ranks)
    lines += _profits(outcome.reference)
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
    lines = _aligned(table, len(keys))
    if len(summary) > _MOST_ROWS:
        lines.append(f"... and {len(summary) - _MOST_ROWS:,} more rows in summary.csv")
    return [
        *lines,
        "Medians over seeds. Missed targets are summed, and each counts as a gap of 100% or more.",
        "",
    ]


def _ranks(ranks: list[Row]) -> list[str]:
    if not (rows := [row for row in ranks if row["metric"] == "hypervolume_ratio"][:_MOST_ROWS]):
        return []
    table = [["by hypervolume ratio", "mean rank"]]
    table += [[row["configuration"], f"{row['mean_rank']:.2f}"] for row in rows]
    return [
        *_aligned(table, 1),
        verdict(*(rows[0][name] for name in ("over", "blocks", "p", "critical_difference"))),
        "",
    ]


def _profits(reference: list[Row]) -> list[str]:
    """Where the study varies a value of the scenario: the exact method's profit, at the lowest target."""
    names = list(reference[0]) if reference else ["delta"]
    keys = names[: names.index("delta")]
    cases: dict[tuple[str, ...], Row] = {}
    for row in reference:
        case = tuple(str(row[key]) for key in keys)
        cases[case] = min(cases.get(case, row), row, key=lambda row: row["delta"])
    if len({case[1:] for case in cases}) < 2:
        return []
    table = [[*keys, "profit", "gain over baseline", "saving"]]
    for case, row in list(cases.items())[:_MOST_ROWS]:
        profit, baseline, saving = row["profit"], row["new_only_profit"], row["saving"]
        figures = [row["status"], "", ""]
        if profit is not None:
            decimals = decimals_for(max(abs(profit), abs(baseline)))
            figures = [number(profit, decimals), number(profit - baseline, decimals, "+"), number(saving)]
        table.append([*case, *figures])
    note = "By the exact method, at the lowest saving target. reference.csv has every case and target."
    return [*_aligned(table, len(keys)), note, ""]


def _aligned(table: list[list[str]], text_columns: int) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            text.ljust(width) if place < text_columns else text.rjust(width)
            for place, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in table
    ]
