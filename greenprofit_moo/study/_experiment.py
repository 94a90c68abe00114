"""A study over a grid: every configuration on every case with every seed."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from greenprofit_moo.errors import Fault, InputError, path_from, require
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.study._session import Options, Outcome, open_session
from greenprofit_moo.study._study import Study
from greenprofit_moo.study.design._config import Config, Range, read_config
from greenprofit_moo.study.design._runs import (
    cases_of,
    check_size,
    configurations_of,
    manifest_of,
    runs_of,
    varied,
)
from greenprofit_moo.study.measures._tables import cautions
from greenprofit_moo.study.page._page import write_study_report


def experiment(
    config: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    formats: Iterable[str] = (),
    force: bool = False,
    progress: Progress = silent,
) -> Study:
    """Run a study into the folder `out`, or resume it there. It warns if runs failed.

    `config` is a study's file, or a mapping of the same keys. In that, a scenario may be a `Scenario`, and an
    algorithm a function of (problem, seed). The other arguments are the flags of `greenprofit experiment`.
    """
    require("progress", progress, Callable, "Pass a function of stage, done and total.")
    require("formats", formats, Iterable, 'Pass a list, such as ["pdf"].')
    suffixes = (formats,) if isinstance(formats, str) else tuple(formats)
    options = Options(folder := path_from("out", out), force, workers, scheduler, suffixes, progress)
    source = config if isinstance(config, Mapping) else path_from("config", config)
    outcome = run_experiment(read_config(source), options)
    if failures := outcome.failures:
        count = f"{len(failures):,} of {len(outcome.runs):,} runs failed"
        warnings.warn(
            f"{count}; the column error has each cause. The first: {failures[0]['error']}", stacklevel=2
        )
    for caution in cautions(outcome.runs, outcome.reference):
        warnings.warn(caution, stacklevel=2)
    return Study(folder.absolute())


def run_experiment(config: Config, options: Options) -> Outcome:
    faults = [
        Fault(f"{config.path}: {name}", "is a range, which only `tune` takes.", "List its values.")
        for name, values in config.settings.items()
        if isinstance(values, Range)
    ]
    if faults:
        raise InputError(*faults)
    check_size(config, math.prod(map(len, config.settings.values())) * len(config.seeds))
    cases = cases_of(config)
    runs = runs_of(cases, configurations_of(config), config.seeds)
    with open_session(config, manifest_of("experiment", config, cases), options) as session:
        results = session.finish(runs, options.progress)
        options.progress("Tables and figures", 0, 0)
        outcome = session.write_tables(results)

        from greenprofit_moo.study.page._figures import comparison_figures
        from greenprofit_moo.study.page._grid_figures import grid_figures
        from greenprofit_moo.study.page._overall_figures import overall_figures
        from greenprofit_moo.study.page._panels import save_figures

        figures = comparison_figures(results) | overall_figures(results)
        figures |= grid_figures(results, varied(config.settings), varied(config.changes))
        save_figures(figures, options.folder, options.figure_formats)
        write_study_report(options.folder)
    return outcome
