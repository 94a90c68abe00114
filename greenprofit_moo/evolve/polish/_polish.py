"""Local search at several places of a front at once, in rounds of attempts.

A round's attempts depend only on the rounds before it, so the result does not depend on the threads.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._threads import in_threads
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import genomes_of
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.polish._attempt import Attempt
from greenprofit_moo.evolve.polish._crowd import crowd_search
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
        self.was_cut = False
        """Whether the clock ended any work."""
        front = Found(archive.genomes(), archive.losses())
        self.places = [new_place(evaluator, target, front) for target in targets]
        self._patience = thoroughness * (TUNING.patience + TUNING.more_patience * ruggedness(evaluator))

    @property
    def evaluations(self) -> int:
        return sum(place.evaluations for place in self.places)

    def is_settled(self, place: Place) -> bool:
        return place.idle >= self._patience

    def rounds(self, means: Means, workers: int) -> Iterator[Found]:
        """What each round found, until every place is settled or out of means. The last may be of crowds."""
        reserved = self._crowd_evaluations(means)
        for_attempts = means._replace(
            evaluations=means.evaluations - reserved * len(self.places),
            evaluations_by_place=means.evaluations_by_place - reserved,
        )
        try:
            while jobs := self._next_jobs(for_attempts):
                results = list(in_threads(self._attempt, jobs, workers))
                for job, result in zip(jobs, results, strict=True):
                    job.place.tried += [result.found] if reserved else []
                yield self._shared(jobs, results)
            jobs = [
                _Job(place, place.best.genome, reserved, means.deadline, seconds, rng)
                for place, rng in zip(self.places, self._rng.spawn(len(self.places)), strict=True)
                if place.tried and (seconds := means.seconds_by_place - place.seconds) > 0
            ]
            for first in range(0, len(jobs), TUNING.attempts_in_a_round):
                some = jobs[first : first + TUNING.attempts_in_a_round]
                yield self._shared(some, list(in_threads(self._crowd, some, workers)))
        finally:
            self._stopped.set()

    def _shared(self, jobs: list[_Job], results: list[Result]) -> Found:
        for job, result in zip(jobs, results, strict=True):
            job.place.record(result)
        found = Found(*map(np.vstack, zip(*(result.found for result in results), strict=True)))
        for place in self.places:
            place.consider(found)
        self._archive.add(*found)
        return found

    def _crowd_evaluations(self, means: Means) -> int:
        """Only places with a budget of their own get a crowd."""
        if means.evaluations_by_place == math.inf or not self.places:
            return 0
        evaluator, budget = (
            self._evaluator,
            min(means.evaluations_by_place, means.evaluations / len(self.places)),
        )
        wanted = TUNING.crowd_evaluations * evaluator.genes * _luck(evaluator)
        evaluations = int(min(wanted, TUNING.crowd_share * budget))
        return evaluations if evaluations >= TUNING.least_crowd_evaluations else 0

    def _next_jobs(self, means: Means) -> list[_Job]:
        least, left = TUNING.least_allowance, means.evaluations - self.evaluations
        places = [
            place
            for place in self.places
            if not self.is_settled(place) and means.evaluations_by_place - place.evaluations >= least
        ]
        in_time = [place for place in places if place.seconds < means.seconds_by_place]
        in_time = in_time if time.perf_counter() <= means.deadline else []
        self.was_cut |= len(in_time) < len(places)
        places = sorted(in_time, key=lambda place: place.evaluations)[: TUNING.places_in_a_round]
        if not places or left < least * len(places):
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
        attempt = Attempt(evaluator, place.goal, place.prices, job.rng, job.allowance, self._stop_of(job))
        shares = attempt.run(start_of(evaluator, place, job.nearby, job.rng), place.worth_to_beat)
        genomes = genomes_of(shares, evaluator.gene_table)
        found = Found(genomes, evaluator.losses(genomes))
        return Result(found, attempt.prices, attempt.evaluations + len(genomes), time.perf_counter() - began)

    def _crowd(self, job: _Job) -> Result:
        began = time.perf_counter()
        found, spent = crowd_search(
            self._evaluator, job.place, int(job.allowance), job.rng, self._stop_of(job)
        )
        return Result(found, job.place.prices, spent, time.perf_counter() - began)

    def _stop_of(self, job: _Job) -> Callable[[], bool]:
        end = min(job.deadline, time.perf_counter() + job.seconds)

        def stop() -> bool:
            if is_late := time.perf_counter() > end:
                self.was_cut = True
            return is_late or self._stopped.is_set()

        return stop


def tries_for(evaluator: Evaluator) -> int:
    """How often to polish from the start. A longer polish stays on its hill, and a new one may not."""
    return 1 + round(TUNING.more_tries * _luck(evaluator))


def _luck(evaluator: Evaluator) -> float:
    """From 0 to 1, by how much the best plan rests on lucky roundings."""
    return min(TUNING.crowd_volume / _volume(evaluator), 1.0) * ruggedness(evaluator)


def _volume(evaluator: Evaluator) -> float:
    """The used units of a mean period."""
    return max(evaluator.most_takeback / len(evaluator.shops), 1)


def ruggedness(evaluator: Evaluator) -> float:
    """From 0 to 1, by how many things there are that can split the plans into separate hills."""
    buyers, supplies, factory, *_ = evaluator.layout
    fixed_costs = np.count_nonzero(evaluator.block.network.fixed_cost)
    lists = np.count_nonzero(buyers.offers["step"]) + np.count_nonzero(supplies.grades["step"])
    bends = max(len(supplies.pieces) - len(supplies.grades), 0)
    batches = np.count_nonzero(factory.flows["amount"] > 2) / 2
    # Where there are few used units, each whole one matters.
    graininess = TUNING.grainy_volume / _volume(evaluator)
    count = 2 * fixed_costs + 4 * evaluator.loads + lists + bends + batches + len(evaluator.shops) - 1
    return float(min((count + min(graininess, evaluator.genes / 2)) / TUNING.most_hills, 1.0))
