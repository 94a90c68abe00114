"""One search from start to finish: budget, time limit, progress, history, and the audited front."""

import time
from dataclasses import replace

import numpy as np

from greenprofit_moo.evolve._prepare import problem_of
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve._threads import announced
from greenprofit_moo.evolve.catalogue._solve import catalogue_solver, goes_by_blocks
from greenprofit_moo.evolve.nsga2._algorithms import default_budget, generations
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.model._outcomes import Front, Interrupted, Snapshot
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._schema import Scenario

_SNAPSHOT_GROWTH = 1.5


def search_front(
    scenario: Scenario,
    settings: SearchSettings,
    seed: int,
    workers: int | None,
    progress: Progress,
    scheduler: str | None = None,
) -> Front:
    """A scenario of one block stays on this machine, whatever `scheduler` is."""
    if goes_by_blocks(scenario, settings, progress):
        with catalogue_solver(scenario, seed, workers, scheduler, progress) as solver:
            return solver.front(settings)
    search = Search(problem_of(scenario, workers, settings.repair, progress), settings, seed)
    try:
        search.run(progress)
        return announced(search.front, lambda: "Checking the plans", progress)
    except KeyboardInterrupt:
        if not search.evaluations:
            raise
        raise Interrupted(search.front()) from None


class Search:
    archive: Archive

    def __init__(self, problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> None:
        self.settings = settings.model_copy(update={"evaluations": default_budget(problem, settings)})
        self.evaluations, self._history = 0, list[Snapshot]()
        self._problem, self._seed, self._started = problem, seed, time.perf_counter()

    def run(self, progress: Progress) -> None:
        budget, deadline = self.settings.budget, self._started + (self.settings.time_limit or np.inf)
        for evaluations, archive in generations(self._problem, self.settings, self._seed):
            self.archive, self.evaluations = archive, evaluations
            if not self._history or evaluations >= _SNAPSHOT_GROWTH * self._history[-1].evaluations:
                self._history.append(self._snapshot())
            progress("Searching for the front", min(evaluations, budget), budget)
            if evaluations >= budget or time.perf_counter() >= deadline:
                return

    def front(self) -> Front:
        earlier = [moment for moment in self._history if moment.evaluations < self.evaluations]
        return replace(
            self._problem.front(self.archive.genomes(self.settings.front_size)),
            settings=self.settings.model_dump(),
            seed=self._seed,
            evaluations=self.evaluations,
            seconds=time.perf_counter() - self._started,
            _history=(*earlier, self._snapshot()),
        )

    def _snapshot(self) -> Snapshot:
        seconds = time.perf_counter() - self._started
        return Snapshot(self.evaluations, seconds, -self.archive.losses(self.settings.front_size))
