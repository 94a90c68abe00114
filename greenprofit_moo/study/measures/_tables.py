"""A study's tables, as rows of named cells."""

import itertools
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from greenprofit_moo.formats._csv_writer import write_csv
from greenprofit_moo.study._records import Record
from greenprofit_moo.study.design._runs import Case, Configuration, Run
from greenprofit_moo.study.measures._anytime import has_ratios, level_cells
from greenprofit_moo.study.measures._metrics import PER_RUN, QUALITY, SUMMARISED
from greenprofit_moo.study.measures._reference import plan_of
from greenprofit_moo.study.measures._samples import CaseResult, Sample
from greenprofit_moo.study.measures._statistics import holm, median_interval, rank_test, spread

Row = dict[str, Any]

_MOST_FOR_ALL_PAIRS = 20
_MOST_OVERSPENT = 1.1


def write_table(path: Path, rows: list[Row]) -> None:
    """A table without rows leaves no file."""
    if rows:
        write_csv(path, list(rows[0]), (row.values() for row in rows))
    else:
        path.unlink(missing_ok=True)


def run_rows(runs: list[Run], records: Mapping[str, Record]) -> list[Row]:
    """The runs that have a record."""
    return [
        {
            **_cells(run.case, run.configuration),
            "seed": run.seed,
            "status": "failed" if "error" in record else "done",
            **{name: record.get(name) for name in (*PER_RUN, "error", "front")},
        }
        for run in runs
        if (record := records.get(run.key))
    ]


def summary_rows(results: list[CaseResult]) -> list[Row]:
    return [
        {
            **_cells(result.case, sample.configuration),
            "runs": len(sample.records),
            "failed": sample.failed,
            "missed": sum(sample.values("missed")),
            "confidence": median_interval(len(sample.records))[1],
            **{
                f"{metric}_{name}": value
                for metric in SUMMARISED
                for name, value in spread(sample.values(metric))._asdict().items()
            },
        }
        for result in results
        for sample in result.samples
    ]


def rank_test_rows(results: list[CaseResult]) -> list[Row]:
    """The tests of one measure on one case are a family, and are corrected together."""
    rows = []
    for result, metric in itertools.product(results, QUALITY):
        pairs = list(_pairs([sample for sample in result.samples if sample.values(metric)]))
        tests = [rank_test(first.values(metric), second.values(metric)) for first, second in pairs]
        for (first, second), test, p_holm in zip(pairs, tests, holm([test.p for test in tests]), strict=True):
            rows.append(
                {
                    **_cells(result.case),
                    "metric": metric,
                    "first": first.configuration.label,
                    "second": second.configuration.label,
                    "p": test.p,
                    "p_holm": p_holm,
                    "a12": test.a12 if metric == "hypervolume_ratio" else 1 - test.a12,
                }
            )
    return rows


def level_rows(results: list[CaseResult]) -> list[Row]:
    return [
        {**_cells(result.case), "configuration": sample.configuration.label, **cells}
        for result in filter(has_ratios, results)
        for sample in result.samples
        for cells in level_cells(sample)
    ]


def reference_rows(results: list[CaseResult]) -> list[Row]:
    """Scenarios may differ in their offers and periods, so a row can have blanks."""
    headline = dict.fromkeys(name for result in results for name in result.case.headline)
    rows = []
    for result in results:
        for point in result.reference.get("points", ()):
            plan = plan_of(point["plan"]).to_dict() if point["plan"] else {}
            rows.append(
                {
                    **_cells(result.case),
                    **{name: point[name] for name in ("delta", "status", "bound", "gap")},
                    **{name: plan.get(name) for name in headline},
                    "new_only_profit": result.reference["baseline"]["profit"],
                }
            )
    return rows


def cautions(runs: list[Row], reference: list[Row]) -> list[str]:
    """Where the figures are not what their labels say. The cells may be values, or text from the files."""
    done = [run for run in runs if not run["error"]]
    spent = [
        float(run["total_evaluations"]) / float(run["evaluations"])
        for run in done
        if run.get("total_evaluations")
    ]
    found = []
    if uncounted := len(done) - len(spent):
        found.append(
            f"{uncounted:,} of the runs are from an earlier version, which had another heuristic and"
            " recorded no totals: with the polish on, a run could spend its budget again at each target."
            " Where a yield of the finished product is fractional, that version's bounds do not hold either."
            " For a fair comparison, run the study again in a new folder."
        )
    if overspent := sum(share > _MOST_OVERSPENT for share in spent):
        found.append(
            f"{overspent:,} of the runs spent more than their budget, up to {max(spent):.1f} times as much,"
            " since a generation or a step of the polish is never cut short."
            " Give more evaluations for a fair comparison."
        )
    if unscaled := sum(run["hypervolume_ratio"] in (None, "") for run in done):
        found.append(
            f"{unscaled:,} of the runs have no hypervolume ratio, IGD+ or epsilon, as the ends of the exact"
            " front are in doubt. Their scenarios are left out of those ranks."
            " Give a longer exact_time_limit."
        )
    if unproven := sum(row["status"] == "time_limit" for row in reference):
        found.append(
            f"The exact method ran out of time at {unproven:,} of the targets, so gaps there may be too high."
        )
    return found


def _pairs(samples: list[Sample]) -> Iterator[tuple[Sample, Sample]]:
    # With more pairs, the correction would leave the tests no power.
    if len(samples) <= _MOST_FOR_ALL_PAIRS:
        return itertools.combinations(samples, 2)
    return ((samples[0], other) for other in samples[1:])


def _cells(case: Case, configuration: Configuration | None = None) -> Row:
    row: Row = {"scenario": case.name}
    for path, value in case.changes.items():
        row[path] = json.dumps(value) if isinstance(value, list | dict) else value
    if configuration:
        label, settings = configuration.label, configuration.settings
        row |= {"configuration": label, **settings.model_dump(), "evaluations": settings.budget}
    return row
