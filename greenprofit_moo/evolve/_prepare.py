"""What comes before a search and lies outside its time limit: the kernels, the baseline and the layout."""

from collections.abc import Callable
from functools import cache, partial
from typing import TypeVar

import numpy as np

from greenprofit_moo.evolve._jit import COMPILING
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve._threads import announced
from greenprofit_moo.evolve.nsga2._algorithms import generations
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._place import GREENEST
from greenprofit_moo.evolve.polish._polish import Means, Polish
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._schema import Scenario

_Made = TypeVar("_Made")


def smallest_scenario(periods: int = 0) -> Scenario:
    """The kernels are the same for every scenario, so this will do to load them."""
    grade = {"name": "used", "item": "core", "available": 30, "full_takeback_price": 30}
    item = {"name": "core", "sale_price": 20, "sale_saving": 1}
    named = [{"name": str(period)} for period in range(periods)]
    return load({"format": 2, "grades": [grade], "items": [item], "periods": named})


def problem_of(
    scenario: Scenario, workers: int | None, repair: bool, progress: Progress
) -> GreenProfitProblem:
    # The ascent is compiled only for those who need it.
    periods = TUNING.window + 1 if len(scenario.periods) > TUNING.window else 0
    return prepared(
        partial(_load_kernels, periods),
        lambda: GreenProfitProblem(scenario, workers=workers, repair=repair),
        progress,
    )


def prepared(load_kernels: Callable[[], None], make: Callable[[], _Made], progress: Progress) -> _Made:
    # In a thread also because Ctrl-C is lost when it lands inside the compiler.
    COMPILING.clear()
    announced(
        load_kernels,
        lambda: "Compiling the kernels (first run only)" if COMPILING.is_set() else "Preparing the search",
        progress,
    )
    return announced(make, lambda: "Preparing the search", progress)


@cache
def _load_kernels(periods: int) -> None:
    problem = GreenProfitProblem(smallest_scenario(periods))
    search = generations(problem, SearchSettings(population=4), 0)
    _, (_, archive) = next(search), next(search)
    polish = Polish(problem._evaluator, archive, [GREENEST], np.random.default_rng(0))
    next(polish.rounds(Means(2000), 1))
