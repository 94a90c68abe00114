"""A study's report.html, made from the files in its folder alone."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Any

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._csv_writer import unescape_text
from greenprofit_moo.report._table_page import Picture, Section, Table, write_table_page
from greenprofit_moo.study._folder import is_study, read_manifest
from greenprofit_moo.study.measures._ranks import verdict
from greenprofit_moo.study.measures._tables import cautions

__all__ = ["is_study", "write_study_report"]

_MOST_ROWS = 200
_SIGNIFICANT = 0.05

_FRONTS = "The whole front: medians over seeds."
_TARGETS = "At the saving targets: medians over seeds, and the sum of missed targets."
_MEASURES = (
    "The hypervolume ratio (1 is exact), IGD+ and epsilon (0 is exact) hold the whole front against the exact"
    " method's bound. A gap is the profit lost against the bound at one saving target, after the polish."
    " A target that a run missed counts as a gap of at least 100%."
    " Evaluations spent are those of the search and the polish together."
    " summary.csv also has the quartiles and intervals of every measure."
)
_TEST_SEEDS = (
    "The summary, the comparing figures and the rank tests are of seeds that the search did not use."
)
_FAILURES = "These rank last, and are in no median or pairwise test. The same command tries them again."
_TRIALS = "The best trials, on the seeds of the search. The first is the winner."
_RANK_TESTS = (
    "The differences in hypervolume ratio and worst gap, by two-sided Mann-Whitney tests with Holm's"
    " correction. A12 is the chance that a run of the first beats a run of the second."
)
_RANKS = "By hypervolume ratio; 1 is best. ranks.csv has the other measures."
_REFERENCE = "The exact method's plan and proven bound at each saving target."

_LOWER = "Lower is better, and anything under 1e-07 is drawn there."
_BOXES = f"Median, quartiles and range over seeds, for up to 24 configurations. {_LOWER}"
_SIX = "Of more than six configurations: the best, the worst and four between."

_COMPARISON_FIGURES = {
    "sensitivity": "Profit at the lowest saving target, against the first scenario value that varies.",
    "convergence": f"Convergence: the median over seeds, in a band between the quartiles. {_SIX}",
    "levels": f"The share of all pairs of a run and a level that is reached by so many evaluations. {_SIX}",
    "boxes": f"The hypervolume that a front lacks. {_BOXES}",
    "gaps": f"The worst gap over the saving targets. {_BOXES}",
    "heatmap": "The first two settings that the grid varies; runs that differ in other settings are pooled.",
    "attainment": (
        "Attainment surfaces of the fronts: the profit that half of the runs reach at each saving, in a"
        f" band from the best run to the worst. {_SIX}"
    ),
}
_TUNING_FIGURES = {
    "tuning": "The course of the search, and how much each setting mattered for a good result."
}

Row = dict[str, str]
Block = str | Table | Picture


def write_study_report(folder: Path) -> Path:
    manifest = read_manifest(folder)
    try:
        runs = _rows(folder, "runs")
        if not runs or (not (folder / "summary.csv").exists() and any(not run["error"] for run in runs)):
            mend = "Repeat the command that started it: it resumes."
            raise InputError(Fault(str(folder), "holds a study that is not finished.", mend))
        sections = [
            Section("Summary", _summary(folder, manifest, runs)),
            Section("Failed runs", _failures(runs)),
            Section("Ranking", _ranking(folder)),
            Section("Tuning", _tuning(folder)),
            Section("Figures", _pictures(folder, _COMPARISON_FIGURES)),
            Section("Rank tests", _rank_tests(folder)),
            Section("Exact reference", _reference(folder)),
            Section("Inputs", _inputs(manifest)),
        ]
        title = str(manifest["name"])
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, AttributeError, csv.Error):
        mend = "Repeat the command that made it, which writes the tables again."
        raise InputError(Fault(str(folder), "holds a study whose files are damaged.", mend)) from None
    write_table_page(folder / "report.html", title, [section for section in sections if section.blocks])
    return folder / "report.html"


def _rows(folder: Path, name: str) -> list[Row]:
    path = folder / f"{name}.csv"
    if not path.exists():
        return []
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = ([unescape_text(cell) for cell in row] for row in csv.reader(file) if row)
    return [dict(zip(header, row, strict=True)) for row in rows]


def _table(
    rows: list[Row], last_key: str, columns: dict[str, Callable[[Row], str]], caption: str
) -> list[Block]:
    """The file's own columns up to `last_key`, then the given ones."""
    if not rows:
        return []
    names = list(rows[0])
    keys = names[: names.index(last_key) + 1]
    cells = [
        [row[key] for key in keys] + [cell(row) for cell in columns.values()] for row in rows[:_MOST_ROWS]
    ]
    if len(rows) > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS} of {len(rows):,} rows."
    return [Table([*keys, *columns], cells, caption)]


def _cell(name: str, form: str) -> Callable[[Row], str]:
    return lambda row: row[name] and format(float(row[name]), form)


def _interval(row: Row) -> str:
    low, high = (_cell(f"hypervolume_ratio_ci_{end}", ".6f")(row) for end in ("low", "high"))
    return low and f"{low} to {high} ({float(row['confidence']):.0%})"


def _summary(folder: Path, manifest: dict[str, Any], runs: list[Row]) -> list[Block]:
    failed = sum(bool(run["error"]) for run in runs)
    # Format 1 has no totals.
    summary = [
        row | {"total_evaluations_median": row.get("total_evaluations_median", "")}
        for row in _rows(folder, "summary")
    ]
    fronts = {
        "runs": _cell("runs", ",.0f"),
        "hypervolume ratio": _cell("hypervolume_ratio_median", ".6f"),
        "its interval (confidence)": _interval,
        "IGD+": _cell("igd_plus_median", ".2g"),
        "epsilon": _cell("epsilon_median", ".2g"),
    }
    targets = {
        "worst gap": _cell("worst_gap_median", "z.4%"),
        "mean gap": _cell("mean_gap_median", "z.4%"),
        "missed": _cell("missed", ",.0f"),
        "evaluations spent": _cell("total_evaluations_median", ",.0f"),
        "seconds": _cell("seconds_median", ".3g"),
    }
    return [
        f"{len(runs) - failed:,} runs were done, and {failed:,} failed.",
        *cautions(runs, _rows(folder, "reference")),
        *([_TEST_SEEDS] if manifest["command"] == "tune" else []),
        _MEASURES,
        *_table(summary, "configuration", fronts, _FRONTS),
        *_table(summary, "configuration", targets, _TARGETS),
    ]


def _failures(runs: list[Row]) -> list[Block]:
    columns = {"seed": lambda row: row["seed"], "cause": lambda row: row["error"]}
    return _table([run for run in runs if run["error"]], "configuration", columns, _FAILURES)


def _ranking(folder: Path) -> list[Block]:
    rows = [row for row in _rows(folder, "ranks") if row["metric"] == "hypervolume_ratio"]
    if not rows:
        return []
    test = rows[0]
    shown = [{"configuration": row["configuration"], "rank": row["mean_rank"]} for row in rows]
    return [
        verdict(test["over"], int(test["blocks"]), float(test["p"]), float(test["critical_difference"])),
        *_pictures(folder, {"ranks": "Critical differences, by Nemenyi's test."}),
        *_table(shown, "configuration", {"mean rank": _cell("rank", ".2f")}, _RANKS),
    ]


def _tuning(folder: Path) -> list[Block]:
    trials = [trial for trial in _rows(folder, "trials") if trial["status"] == "done"]
    if not trials:
        return []
    trials.sort(key=lambda trial: float(trial["loss"]))

    def short(name: str) -> Callable[[Row], str]:
        return lambda row: _cell(name, ".4g")(row) if "." in row[name] else row[name]

    columns = {name: short(name) for name in trials[0] if name not in ("trial", "status")}
    return [
        *_pictures(folder, _TUNING_FIGURES),
        *_table(trials[:10], "trial", columns, _TRIALS),
    ]


def _pictures(folder: Path, captions: dict[str, str]) -> list[Block]:
    return [
        Picture(path, caption)
        for name, caption in captions.items()
        if (path := folder / f"{name}.png").is_file()
    ]


def _rank_tests(folder: Path) -> list[Block]:
    tests = _rows(folder, "tests")
    if not tests:
        return []
    found = [test for test in tests if float(test["p_holm"]) < _SIGNIFICANT]
    shown = [test for test in found if test["metric"] in ("hypervolume_ratio", "worst_gap")]
    columns = {"p, corrected": _cell("p_holm", ".2g"), "A12": _cell("a12", ".2f")}
    return [
        f"{len(found):,} of {len(tests):,} comparisons show a difference at the 5% level. tests.csv has all.",
        *_table(shown, "second", columns, _RANK_TESTS),
    ]


def _reference(folder: Path) -> list[Block]:
    columns = {
        "target": _cell("delta", ",.2f"),
        "status": lambda row: row["status"],
        **{name: _cell(name, ",.2f") for name in ("profit", "bound")},
        "gap": _cell("gap", "z.4%"),
    }
    rows = _rows(folder, "reference")
    last_key = list(rows[0])[list(rows[0]).index("delta") - 1] if rows else ""
    return _table(rows, last_key, columns, _REFERENCE)


def _inputs(manifest: dict[str, Any]) -> list[Block]:
    facts = {
        **manifest["grid"],
        **{name: manifest[name] for name in ("seeds", "test_seeds") if name in manifest},
        "greenprofit-moo": manifest["version"],
        **manifest["libraries"],
    }
    rows = [[name, _listed(value)] for name, value in facts.items()]
    return [Table(["input", "value"], rows)]


def _listed(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {part}" for key, part in value.items())
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
