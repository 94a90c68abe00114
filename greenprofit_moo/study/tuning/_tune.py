"""Tuning: search the settings on some seeds, then hold the winner against the defaults on others."""

from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._yaml import write_yaml
from greenprofit_moo.model._types import Progress
from greenprofit_moo.study._session import Options, Outcome, Session, open_session
from greenprofit_moo.study.design._config import Config
from greenprofit_moo.study.design._runs import (
    Case,
    Configuration,
    cases_of,
    check_size,
    manifest_of,
    runs_of,
    settings_of,
    varied,
)
from greenprofit_moo.study.measures._metrics import LEAST_LOSS, loss
from greenprofit_moo.study.measures._tables import write_table
from greenprofit_moo.study.page._page import write_study_report
from greenprofit_moo.study.tuning._proposals import Search, Trial


class Tuned(NamedTuple):
    outcome: Outcome
    """Its summary is of the test seeds alone."""
    winner: dict[str, Any] | None
    """None if every trial failed."""
    test_seeds: tuple[int, ...]
    importances: dict[str, float]


def run_tuning(config: Config, options: Options) -> Tuned:
    search = Search(config)
    if not varied(config.settings):
        mend = "Give a setting in the grid several values, or a range such as {low: 1, high: 50}."
        raise InputError(Fault(str(config.path), "has nothing to tune.", mend))
    test_seeds = _test_seeds(config)
    check_size(config, config.trials * len(config.seeds) + 2 * len(test_seeds))
    cases = cases_of(config)
    # The number of trials is left out, so that a search can be carried further.
    manifest = manifest_of("tune", config, cases, objective=config.objective, test_seeds=test_seeds)
    with open_session(config, manifest, options) as session:
        for number in range(1, config.trials + 1):
            options.progress("Trials", number - 1, config.trials)
            search.add(_trial(number, search, session, config, cases, options.progress))
        options.progress("Trials", config.trials, config.trials)
        scored = [trial for trial in search.trials if trial.loss is not None]
        winner = min(scored, key=lambda trial: trial.loss or 0.0).values if scored else None
        results = []
        if winner is not None:
            rivals = [_configuration("winner", config, winner), _configuration("defaults", config, {})]
            results = session.finish(runs_of(cases, rivals, test_seeds), options.progress)
            write_yaml(options.folder / "best.yaml", {**_fixed(config), **winner})

        options.progress("Tables and figures", 0, 0)
        importances = search.importances()
        _write_search(search.trials, importances, options.folder)
        outcome = session.write_tables(results)

        from greenprofit_moo.study.page._figures import comparison_figures
        from greenprofit_moo.study.page._overall_figures import overall_figures
        from greenprofit_moo.study.page._panels import save_figures
        from greenprofit_moo.study.tuning._figure import tuning_figure

        figures = comparison_figures(results) | overall_figures(results)
        if scored:
            figures["tuning"] = partial(tuning_figure, search.trials, importances, config.objective)
        save_figures(figures, options.folder, options.figure_formats)
        write_study_report(options.folder)
    return Tuned(outcome, winner, test_seeds, importances)


def _test_seeds(config: Config) -> tuple[int, ...]:
    if isinstance(config.test_seeds, int):
        first = max(config.seeds) + 1
        return tuple(range(first, first + config.test_seeds))
    if shared := sorted(set(config.seeds) & set(config.test_seeds)):
        problem = f"seed {shared[0]} is in both seeds and test_seeds."
        raise InputError(Fault(str(config.path), problem, "The winner must be tested on other seeds."))
    return config.test_seeds


def _fixed(config: Config) -> dict[str, Any]:
    return {
        name: values[0] for name, values in config.settings.items() if name not in varied(config.settings)
    }


def _configuration(label: str, config: Config, values: dict[str, Any]) -> Configuration:
    settings = settings_of(config, _fixed(config) | values)
    return Configuration(label, settings, config.codes.get(settings.algorithm))


def _trial(
    number: int, search: Search, session: Session, config: Config, cases: list[Case], progress: Progress
) -> Trial:
    label = f"trial {number}"
    if label not in session.journal.records:
        session.journal.add(label, search.propose())
    values = session.journal.records[label]

    def all_but_runs(stage: str, done: float, total: float) -> None:
        if stage != "Runs":
            progress(stage, done, total)

    results = session.finish(
        runs_of(cases, [_configuration(label, config, values)], config.seeds), all_but_runs
    )
    samples = [sample for result in results for sample in result.samples]
    losses = [
        max(loss(config.objective, value), LEAST_LOSS)
        for sample in samples
        for value in sample.values(config.objective)
    ]
    if not losses or any(sample.failed for sample in samples):
        return Trial(values, None)
    # Losses differ a hundredfold between products, and a plain mean would see only the hardest.
    return Trial(values, geometric_mean(losses))


def _write_search(trials: list[Trial], importances: dict[str, float], folder: Path) -> None:
    rows = [
        {"trial": number, **values, "status": "failed" if score is None else "done", "loss": score}
        for number, (values, score) in enumerate(trials, 1)
    ]
    write_table(folder / "trials.csv", rows)
    rows = [{"setting": name, "importance": share} for name, share in importances.items()]
    write_table(folder / "importances.csv", rows)
