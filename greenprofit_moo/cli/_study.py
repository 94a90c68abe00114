"""`greenprofit experiment` and `greenprofit tune`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from greenprofit_moo.cli._options import Quiet, Scheduler, Workers
from greenprofit_moo.cli._progress import shown_progress

if TYPE_CHECKING:
    from greenprofit_moo.study._session import Options, Outcome

ConfigPath = Annotated[Path, typer.Argument(metavar="CONFIG", help="A study: scenarios, seeds and a grid.")]
StudyOut = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="DIR", help="The study's folder. Default: named after CONFIG, in results/runs."
    ),
]
StartAnew = Annotated[
    bool, typer.Option("--force", help="Replace another study in the folder. The same study always resumes.")
]
FigureFormats = Annotated[
    list[str] | None, typer.Option("--format", metavar="svg|pdf", help="Also save figures so. Repeatable.")
]
Trials = Annotated[int | None, typer.Option("--trials", min=1, help="How many in all, in place of CONFIG's.")]


def experiment(
    config: ConfigPath,
    out: StudyOut = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    formats: FigureFormats = None,
    force: StartAnew = False,
    quiet: Quiet = False,
) -> None:
    """Run a study over scenarios, a grid and seeds. The same command resumes it."""
    from greenprofit_moo.study._experiment import run_experiment
    from greenprofit_moo.study.design._config import read_config

    folder = out or Path("results", "runs", config.stem)
    with _running(folder, force, workers, scheduler, formats, quiet) as options:
        outcome = run_experiment(read_config(config), options)
    _end(outcome, folder)


def tune(
    config: ConfigPath,
    out: StudyOut = None,
    trials: Trials = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    formats: FigureFormats = None,
    force: StartAnew = False,
    quiet: Quiet = False,
) -> None:
    """Search a study's grid for the best settings, and test them on other seeds."""
    from greenprofit_moo.study._summary import winner_text
    from greenprofit_moo.study.design._config import read_config, with_trials
    from greenprofit_moo.study.tuning._tune import run_tuning

    folder = out or Path("results", "runs", f"{config.stem}-tuning")
    with _running(folder, force, workers, scheduler, formats, quiet) as options:
        tuned = run_tuning(with_trials(read_config(config), trials), options)
    print(winner_text(tuned))
    _end(tuned.outcome, folder)
    if tuned.winner is None:
        raise typer.Exit(1)


@contextmanager
def _running(
    folder: Path,
    force: bool,
    workers: int | None,
    scheduler: str | None,
    formats: list[str] | None,
    quiet: bool,
) -> Iterator["Options"]:
    from greenprofit_moo.study._session import Options

    try:
        with shown_progress(quiet) as progress:
            yield Options(folder, force, workers, scheduler, tuple(formats or ()), progress)
    except KeyboardInterrupt:
        print(
            f"Interrupted. The finished runs are kept in {folder}; the same command resumes.", file=sys.stderr
        )
        raise typer.Exit(130) from None


def _end(outcome: "Outcome", folder: Path) -> None:
    from greenprofit_moo.study._summary import outcome_text

    print(outcome_text(outcome, folder))
    if outcome.failures:
        raise typer.Exit(1)
