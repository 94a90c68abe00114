"""A catalogue's front and sweep from start to finish: budget, time limit, progress, and the audited plans."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache

import numpy as np

from greenprofit_moo.evolve._points import point_of
from greenprofit_moo.evolve._prepare import prepared, smallest_scenario
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve._threads import Threads, announced
from greenprofit_moo.evolve.catalogue._catalogue import Catalogue
from greenprofit_moo.evolve.catalogue._crew import Crew, TimeIsUpError
from greenprofit_moo.evolve.catalogue._place import Whole
from greenprofit_moo.evolve.catalogue._search import CatalogueSearch, Means
from greenprofit_moo.evolve.catalogue._tuning import TUNING
from greenprofit_moo.evolve.nsga2._archive import non_dominated, well_spread
from greenprofit_moo.model._baseline import baseline_of, fallback_table
from greenprofit_moo.model._blocks import split_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import Front, Interrupted, Snapshot, Sweep, genomes_of, table_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import lowest_accepted, spread_targets
from greenprofit_moo.model._types import Floats, Progress
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.workers._choice import workers_at
from greenprofit_moo.workers._workers import InProcess, Workers

_CHECKING = "Checking the plans"
_AUDITED_AT_ONCE = 32


def goes_by_blocks(scenario: Scenario, settings: SearchSettings, progress: Progress) -> bool:
    """The other settings exist for studies, which compare algorithms on one and the same problem."""
    if not (settings.algorithm == "nsga2" and settings.repair and settings.polish):
        return False
    return (
        len(announced(lambda: split_of(model_of(scenario)), lambda: "Preparing the search", progress).parts)
        > 1
    )


@contextmanager
def catalogue_solver(
    scenario: Scenario, seed: int, workers: int | None, scheduler: str | None, progress: Progress
) -> Iterator["CatalogueSolver"]:
    """On one machine, threads do: the kernels run beside each other, and nothing has to be copied."""
    with Threads(workers) if scheduler is None else workers_at(None, scheduler) as chosen:
        yield CatalogueSolver(
            prepared(_load_kernels, lambda: _catalogue_of(scenario), progress), chosen, seed, progress
        )


@lru_cache(maxsize=1)
def _catalogue_of(scenario: Scenario) -> Catalogue:
    return Catalogue(scenario)


@cache
def _load_kernels() -> None:
    crew = Crew(Catalogue(smallest_scenario()), InProcess(), 0, lambda evaluations: None)
    next(CatalogueSearch(crew).front(SearchSettings(population=4), Means(3000, math.inf)))


class CatalogueSolver:
    """In a front, a plan's genome is its blocks' shares, and then the prices at which they were found."""

    def __init__(self, catalogue: Catalogue, workers: Workers, seed: int, progress: Progress) -> None:
        self._catalogue, self._workers, self._seed, self._progress = catalogue, workers, seed, progress
        self._scenario, self._started = catalogue.scenario, time.perf_counter()
        self._genes = len(catalogue.baseline)
        self._fallback_genome = np.append(catalogue.baseline, np.zeros(len(catalogue.split.rows) + 1))

    def front(self, settings: SearchSettings) -> Front:
        budget, seconds, history = self._budget(settings), settings.time_limit or math.inf, list[Snapshot]()
        settings = settings.model_copy(update={"evaluations": budget})
        crew = self._crew("Searching for the front", budget, seconds)
        search = CatalogueSearch(crew)

        def snapshot() -> Snapshot:
            objectives = self._objectives(search.found)
            return Snapshot(crew.evaluations, self._seconds(), objectives[non_dominated(-objectives)])

        def front() -> Front:
            search.fit()
            plans, genomes = self._best_of(search.found, settings.front_size)
            moments = (*(moment for moment in history if moment.evaluations < crew.evaluations), snapshot())
            baseline, used = baseline_of(self._scenario), settings.model_dump()
            return Front(
                plans, baseline, used, self._seed, crew.evaluations, self._seconds(), moments, genomes
            )

        try:
            with suppress(TimeIsUpError):
                history += (snapshot() for _ in search.front(settings, Means(budget, 0.85 * seconds)))
            self._progress("Searching for the front", budget, budget)
            return announced(front, lambda: _CHECKING, self._progress)
        except KeyboardInterrupt:
            raise Interrupted(front()) from None

    def sweep(
        self,
        deltas: list[float] | None,
        steps: int,
        settings: SearchSettings,
        front: Front | None,
        is_capped: bool,
    ) -> Sweep:
        limit, count, spent = settings.time_limit or math.inf, steps if deltas is None else len(deltas), 0
        tables, genomes = ([], None) if front is None else ([table_of(front)], genomes_of(front))
        if front is None or genomes is None or genomes.shape[1] != len(self._fallback_genome):
            # The targets' time has to pay for the front too.
            front = self.front(
                settings.model_copy(update={"time_limit": settings.time_limit and limit * max(count, 1) / 2})
            )
            tables, genomes, spent = [*tables, table_of(front)], genomes_of(front), front.evaluations
        assert genomes is not None
        savings, budget = table_of(front).saving, self._budget(settings)
        if deltas is None:
            deltas = spread_targets(float(savings[0]), float(savings[-1]), steps)
        # Half the allowance, so that a plan still reaches its target when it is costed again.
        targets = sorted({(delta + lowest_accepted(delta)) / 2 for delta in deltas})
        each, left = (
            budget * (1 if is_capped else TUNING.sweep_share),
            limit * max(len(deltas), 1) - self._seconds(),
        )
        began, crew = self._seconds(), self._crew("Polishing plans", each * len(targets), left)
        search = CatalogueSearch(crew)

        def sweep() -> Sweep:
            search.fit()
            tables.append(self._best_of(search.found, len(search.found) + 2)[0])
            plans = PlanTable(self._scenario, np.vstack([table.values for table in tables]))
            points = tuple(
                point_of(plans, delta, (self._seconds() - began) / len(deltas)) for delta in deltas
            )
            used, evaluations = settings.model_dump() | {"evaluations": budget}, spent + crew.evaluations
            used |= {"polish_cut": True} if search.was_cut or time.perf_counter() > crew.deadline else {}
            baseline = baseline_of(self._scenario)
            return Sweep(
                self._scenario, "nsga2", points, baseline, used, self._seconds(), self._seed, evaluations
            )

        try:
            with suppress(TimeIsUpError):
                if targets and left > 0:
                    shares, prices = np.hsplit(genomes, [self._genes])
                    search.sweep(shares, prices, savings, targets, Means(each, left / len(targets)))
            self._progress("Polishing plans", 1, 1)
            return announced(sweep, lambda: _CHECKING, self._progress)
        except KeyboardInterrupt:
            raise Interrupted(sweep()) from None

    def _budget(self, settings: SearchSettings) -> int:
        more = max(TUNING.few_blocks / len(self._catalogue.blocks), 1)
        return settings.evaluations or int(round(TUNING.evaluations * more, -5))

    def _crew(self, stage: str, budget: float, seconds: float) -> Crew:
        def report(evaluations: int) -> None:
            self._progress(stage, min(evaluations, 0.99 * budget), budget)

        crew = Crew(self._catalogue, self._workers, self._seed, report)
        crew.deadline = time.perf_counter() + seconds
        report(0)
        return crew

    def _seconds(self) -> float:
        return time.perf_counter() - self._started

    def _objectives(self, found: list[Whole]) -> Floats:
        """And last, those of the plan that is known to keep every rule."""
        return np.vstack(
            [*((one.profit, one.saving) for one in found), fallback_table(self._scenario).objectives]
        )

    def _best_of(self, found: list[Whole], most: int) -> tuple[PlanTable, Floats]:
        """The audited plans that no other beats, and their genomes."""
        losses = -self._objectives(found)
        rows = non_dominated(losses)
        best = [found[row] for row in rows[well_spread(losses[rows], most)] if row < len(found)]
        values, genomes = [], [np.append(one.shares, one.prices) for one in best]
        for first in range(0, len(best), _AUDITED_AT_ONCE):
            _, _, shares, common, _ = map(np.array, zip(*best[first : first + _AUDITED_AT_ONCE], strict=True))
            values.append(self._catalogue.audited(shares, common).values)
        plans = PlanTable(self._scenario, np.vstack([*values, fallback_table(self._scenario).values]))
        # Costing a plan again can reorder two that differ only by rounding.
        rows = non_dominated(-plans.objectives)
        rows = rows[well_spread(-plans.objectives[rows], most)]
        return plans.only(rows), np.array([*genomes, self._fallback_genome])[rows]
