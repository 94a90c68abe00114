"""Local search at several places of a front at once, in rounds of attempts.

A round's attempts depend only on the rounds before it, so the result does not depend on the threads.
"""

import math
import threading
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._threads import in_threads
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import genomes_of
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.polish._attempt import Attempt
from greenprofit_moo.evolve.polish._place import Found, Place, Result, new_place
from greenprofit_moo.evolve.polish._starts import start_of
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._types import Floats


class Means(NamedTuple):
    """What a polish may spend."""

    evaluations: float
    evaluations_by_place: float = math.inf
    seconds_by_place: float = math.inf
    deadline: float = math.inf
    """By `time.perf_counter`."""


class _Job(NamedTuple):
    place: Place
    nearby: Floats
    """A genome from the front."""
    allowance: float
    deadline: float
    seconds: float
    rng: np.random.Generator


class Polish:
    """Seeks the best plan at each target. It starts from `archive`, and adds what it finds to that."""

    def __init__(
        self,
        evaluator: Evaluator,
        archive: Archive,
        targets: Sequence[float],
        rng: np.random.Generator,
        thoroughness: float = 1.0,
    ) -> None:
        self._evaluator, self._archive, self._rng = evaluator, archive, rng
        self._stopped = threading.Event()
        front = Found(archive.genomes(), archive.losses())
        self.places = [new_place(evaluator, target, front) for target in targets]
        self._patience = thoroughness * (TUNING.patience + TUNING.more_patience * ruggedness(evaluator))

    @property
    def evaluations(self) -> int:
        return sum(place.evaluations for place in self.places)

    def is_settled(self, place: Place) -> bool:
        return place.idle >= self._patience

    def rounds(self, means: Means, workers: int) -> Iterator[Found]:
        """What each round found, until every place is settled or out of means."""
        try:
            while jobs := self._next_jobs(means):
                results = list(in_threads(self._attempt, jobs, workers))
                for job, result in zip(jobs, results, strict=True):
                    job.place.record(result)
                found = Found(*map(np.vstack, zip(*(result.found for result in results), strict=True)))
                for place in self.places:
                    place.consider(found)
                self._archive.add(*found)
                yield found
        finally:
            self._stopped.set()

    def _next_jobs(self, means: Means) -> list[_Job]:
        least, left = TUNING.least_allowance, means.evaluations - self.evaluations
        places = [
            place
            for place in self.places
            if not self.is_settled(place)
            and means.evaluations_by_place - place.evaluations >= least
            and place.seconds < means.seconds_by_place
        ]
        places = sorted(places, key=lambda place: place.evaluations)[: TUNING.places_in_a_round]
        if not places or left < least * len(places) or time.perf_counter() > means.deadline:
            return []
        allowances = [min(means.evaluations_by_place - one.evaluations, left / len(places)) for one in places]
        repeats = min(
            math.ceil(TUNING.attempts_in_a_round / len(places)), int(min(allowances) / least / 50) + 1
        )
        savings = np.tile([place.best.standing.saving for place in places], repeats)
        away = (
            self._rng.normal(size=len(savings))
            * TUNING.nearby
            * 10 ** self._rng.uniform(-1.2, 0, len(savings))
        )
        return [
            _Job(
                place,
                nearby,
                allowance / repeats,
                means.deadline,
                (means.seconds_by_place - place.seconds) / repeats,
                rng,
            )
            for place, allowance, nearby, rng in zip(
                places * repeats,
                allowances * repeats,
                self._archive.genomes_near(-savings, away),
                self._rng.spawn(len(savings)),
                strict=True,
            )
        ]

    def _attempt(self, job: _Job) -> Result:
        evaluator, place, began = self._evaluator, job.place, time.perf_counter()
        end = min(job.deadline, began + job.seconds)

        def stop() -> bool:
            return self._stopped.is_set() or time.perf_counter() > end

        attempt = Attempt(evaluator, place.goal, place.prices, job.rng, job.allowance, stop)
        shares = attempt.run(start_of(evaluator, place, job.nearby, job.rng), place.worth_to_beat)
        genomes = genomes_of(shares, evaluator.gene_table)
        found = Found(genomes, evaluator.losses(genomes))
        return Result(found, attempt.prices, attempt.evaluations + len(genomes), time.perf_counter() - began)


def ruggedness(evaluator: Evaluator) -> float:
    """From 0 to 1, by how many things there are that can split the plans into separate hills."""
    buyers, supplies, factory = evaluator.layout
    fixed_costs = np.count_nonzero(evaluator.model.network.fixed_cost)
    lists = np.count_nonzero(buyers.offers["step"]) + np.count_nonzero(supplies.grades["step"])
    bends = max(len(supplies.pieces) - len(supplies.grades), 0)
    batches = np.count_nonzero(factory.flows["amount"] > 2) / 2
    # Where there are few used units, each whole one matters.
    graininess = TUNING.grainy_volume / max(evaluator.most_takeback / len(evaluator.shops), 1)
    count = 2 * fixed_costs + 4 * evaluator.loads + lists + bends + batches + len(evaluator.shops) - 1
    return float(min((count + min(graininess, evaluator.genes / 2)) / TUNING.most_hills, 1.0))
