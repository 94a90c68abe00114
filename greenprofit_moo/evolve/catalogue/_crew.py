"""Jobs for all blocks at once, on any workers. It counts what they spend, and keeps the time limit."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.catalogue._block import BlockSearch
from greenprofit_moo.evolve.catalogue._catalogue import Catalogue
from greenprofit_moo.evolve.catalogue._plans import Plans, side_by_side
from greenprofit_moo.evolve.catalogue._tuning import TUNING
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.model._types import Floats
from greenprofit_moo.workers._workers import Workers

_Job = Callable[..., Plans]


class TimeIsUpError(Exception):
    """The round in hand is lost."""


class Crew:
    """A job has its own seed and waits for no other, so results do not depend on the workers."""

    def __init__(
        self, catalogue: Catalogue, workers: Workers, seed: int, report: Callable[[int], None]
    ) -> None:
        self.catalogue, self.rng, self._report = catalogue, np.random.default_rng(seed), report
        self._workers, self._blocks = workers, workers.share(catalogue.blocks)
        self.evaluations = 0
        """Of each block, so of the whole catalogue."""
        self.deadline = np.inf
        """By `time.perf_counter`."""

    def judged(self, shares: Floats) -> list[Plans]:
        return self._each(
            BlockSearch.judged, [(shares[:, genes],) for genes in self.catalogue.genes], len(shares)
        )

    def evolved(self, prices: Floats, evaluations: float, settings: SearchSettings) -> list[Plans]:
        size, prices = min(TUNING.population, settings.population), prices[self.catalogue.rows]
        generations = max(int(evaluations / size), 1)
        jobs = [
            (prices[entries], size, generations, settings, self._seed()) for entries in self.catalogue.entries
        ]
        return self._each(BlockSearch.evolved, jobs, size * generations + TUNING.starts)

    def ascended(self, mates: Floats, charges: Floats, batches: int) -> list[Plans]:
        jobs = [
            (mates[..., genes], charges[..., entries], batches, self._seed())
            for genes, entries in zip(self.catalogue.genes, self.catalogue.entries, strict=True)
        ]
        return self._each(BlockSearch.ascended, jobs, len(mates) * (batches * LANES + 1))

    def _seed(self) -> int:
        return int(self.rng.integers(2**63))

    def _each(self, job: _Job, arguments: list[tuple[Any, ...]], evaluations: int) -> list[Plans]:
        found: list[Plans] = []
        for plans in self._workers.each(_do, [(job, *own) for own in enumerate(arguments)], self._blocks):
            found.append(plans)
            if time.perf_counter() > self.deadline and len(found) < len(arguments):
                raise TimeIsUpError
        self.evaluations += evaluations
        self._report(self.evaluations)
        return side_by_side(found)


def _do(blocks: list[BlockSearch], order: tuple[_Job, int, tuple[Any, ...]]) -> Plans:
    job, block, arguments = order
    return job(blocks[block], *arguments)
