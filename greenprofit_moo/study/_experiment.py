"""A study over a grid: every configuration on every case with every seed."""

import math

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.study._session import Options, Outcome, open_session
from greenprofit_moo.study.design._config import Config, Range
from greenprofit_moo.study.design._runs import (
    cases_of,
    check_size,
    configurations_of,
    manifest_of,
    runs_of,
    varied,
)
from greenprofit_moo.study.page._page import write_study_report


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
        from greenprofit_moo.study.page._panels import save_figures

        figures = comparison_figures(results) | grid_figures(
            results, varied(config.settings), varied(config.changes)
        )
        save_figures(figures, options.folder, options.figure_formats)
        write_study_report(options.folder)
    return outcome
