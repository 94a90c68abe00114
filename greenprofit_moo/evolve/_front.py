"""One search from start to finish: budget, time limit, progress, history, and the audited front."""

import threading
import time

import numpy as np

from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve._threads import WAIT_SECONDS
from greenprofit_moo.evolve.nsga2._algorithms import default_budget, generations
from greenprofit_moo.evolve.nsga2._archive import Archive, non_dominated
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._climb import climb
from greenprofit_moo.evolve.polish._place import GREENEST
from greenprofit_moo.evolve.polish._polish import Means, Polish
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._outcomes import Front, Interrupted, Snapshot
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._schema import Scenario

_SNAPSHOT_GROWTH = 1.5


def search_front(
    scenario: Scenario, settings: SearchSettings, seed: int, workers: int | None, progress: Progress
) -> Front:
    problem = GreenProfitProblem(scenario, workers=workers, repair=settings.repair)
    load_kernels(scenario, progress)
    started, budget = time.perf_counter(), default_budget(problem, settings)
    settings = settings.model_copy(update={"evaluations": budget})
    history: list[Snapshot] = []
    evaluations, archive = 0, None

    def record(archive: Archive) -> None:
        history.append(
            Snapshot(evaluations, time.perf_counter() - started, -archive.losses(settings.front_size))
        )

    def front_of(archive: Archive) -> Front:
        if not history or history[-1].evaluations < evaluations:
            record(archive)
        genomes = archive.genomes(settings.front_size)
        plans = problem._evaluator.plans(genomes)
        # Costing a plan again can reorder two that differ only by rounding.
        rows = non_dominated(-plans.objectives)
        if not np.array_equal(rows, np.arange(len(plans))):
            plans, genomes = PlanTable(scenario, plans.values[rows]), genomes[rows]
        used = settings.model_dump()
        baseline, seconds = baseline_of(scenario), time.perf_counter() - started
        return Front(plans, baseline, used, seed, evaluations, seconds, tuple(history), genomes)

    try:
        for evaluations, archive in generations(problem, settings, seed):
            if not history or evaluations >= _SNAPSHOT_GROWTH * history[-1].evaluations:
                record(archive)
            progress("Searching for the front", min(evaluations, budget), budget)
            if evaluations >= budget or time.perf_counter() - started >= (settings.time_limit or np.inf):
                break
        assert archive is not None
        return front_of(archive)
    except KeyboardInterrupt:
        if archive is None:
            raise
        raise Interrupted(front_of(archive)) from None


def load_kernels(scenario: Scenario, progress: Progress) -> None:
    """Compile the kernels, or read them from the cache, so that no search is timed with that.

    It happens in a thread, because Ctrl-C is lost when it lands inside the compiler.
    """
    if getattr(climb, "signatures", True):
        return

    def use_each_kernel() -> None:
        problem = GreenProfitProblem(scenario)
        search = generations(problem, SearchSettings(population=4), 0)
        _, (_, archive) = next(search), next(search)
        polish = Polish(problem._evaluator, archive, [GREENEST], np.random.default_rng(0))
        next(polish.rounds(Means(2000), 1))

    thread = threading.Thread(target=use_each_kernel, daemon=True)
    thread.start()
    thread.join(1.0)
    if thread.is_alive():
        progress("Compiling the kernels (first run only)", 0, 0)
        while thread.is_alive():
            thread.join(WAIT_SECONDS)
        progress("Compiling the kernels (first run only)", 1, 1)
