"""What `experiment` and `tune` share: the open folder and its workers, and the results at the end."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.study._folder import FIGURE_FORMATS, LATEX, Journal, open_study
from greenprofit_moo.study._runner import Runner
from greenprofit_moo.study.design._config import Config
from greenprofit_moo.study.design._runs import Run
from greenprofit_moo.study.measures._anytime import trace_rows
from greenprofit_moo.study.measures._ranks import rank_rows
from greenprofit_moo.study.measures._samples import CaseResult, gather
from greenprofit_moo.study.measures._tables import (
    Row,
    level_rows,
    rank_test_rows,
    reference_rows,
    run_rows,
    summary_rows,
    write_table,
)
from greenprofit_moo.study.page._latex import write_latex
from greenprofit_moo.workers._choice import check_choice, separate_workers_at


@dataclass(frozen=True)
class Options:
    """Where and how a study runs. None of this changes its results."""

    folder: Path
    force: bool = False
    workers: int | None = None
    scheduler: str | None = None
    figure_formats: tuple[str, ...] = ()
    """Besides PNG, which the page needs."""
    progress: Progress = silent

    def __post_init__(self) -> None:
        for suffix in self.figure_formats:
            if suffix not in FIGURE_FORMATS:
                raise InputError(Fault(f"--format {suffix}", "is not known.", "Give png, svg or pdf."))
        check_choice(self.workers, self.scheduler)


class Outcome(NamedTuple):
    """The rows of four tables, and how many runs an earlier command had finished."""

    runs: list[Row]
    summary: list[Row]
    reference: list[Row]
    ranks: list[Row]
    resumed: int

    @property
    def failures(self) -> list[Row]:
        return [row for row in self.runs if row["error"]]


class Session:
    def __init__(self, config: Config, runner: Runner, journal: Journal, folder: Path) -> None:
        self.journal = journal
        self._config, self._runner, self._folder = config, runner, folder
        self._earlier = {key for key, record in journal.records.items() if "error" not in record}
        self._runs: list[Run] = []

    def finish(self, runs: list[Run], progress: Progress) -> list[CaseResult]:
        self._runs += runs
        self._runner.finish(self._config, runs, progress)
        return gather(runs, self.journal.records)

    def write_runs(self) -> list[Row]:
        rows = run_rows(self._runs, self.journal.records)
        write_table(self._folder / "runs.csv", rows)
        return rows

    def write_tables(self, results: list[CaseResult]) -> Outcome:
        runs, summary, reference = self.write_runs(), summary_rows(results), reference_rows(results)
        write_table(self._folder / "reference.csv", reference)
        write_table(self._folder / "tests.csv", rank_test_rows(results))
        write_table(self._folder / "ranks.csv", ranks := rank_rows(results))
        write_table(self._folder / "levels.csv", level_rows(results))
        write_table(self._folder / "traces.csv", list(trace_rows(results)))
        write_latex(self._folder / LATEX, results)
        write_table(self._folder / "summary.csv", summary)
        return Outcome(runs, summary, reference, ranks, sum(run.key in self._earlier for run in self._runs))


@contextmanager
def open_session(config: Config, manifest: dict[str, Any], options: Options) -> Iterator[Session]:
    pool = separate_workers_at(options.workers, options.scheduler)
    # The workers first: if the scheduler does not answer, --force must not have removed anything.
    with pool as workers, open_study(options.folder, manifest, options.force) as journal:
        session = Session(config, Runner(journal, workers), journal, options.folder)
        try:
            yield session
        except KeyboardInterrupt:
            # The runs.csv of a study that was finished before holds no less than this one would.
            if not (options.folder / "summary.csv").exists():
                session.write_runs()
            raise
