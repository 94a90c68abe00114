"""Local search at several places of a front at once, in rounds of attempts.

A round's attempts depend only on the rounds before it, so the result does not depend on the threads.
"""

import math
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._threads import in_threads
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import Role, genomes_of, shares_of
from greenprofit_moo.evolve.decode._tables import PROFIT, SAVING
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.polish import _tuning
from greenprofit_moo.evolve.polish._attempt import Attempt, Start
from greenprofit_moo.evolve.polish._climb import FIRST_LOAD, TARGET, Goal
from greenprofit_moo.evolve.polish._routes import routes_by_value
from greenprofit_moo.model._baseline import baseline_table
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats

GREENEST = math.inf
"""As a target: the most saving that there is."""
_SOURCES = 500
_NO_GENES = np.empty(0, np.int64)


class Standing(NamedTuple):
    """More is better, field by field: so ties go to the greener plan."""

    reached: float
    """0, or how far the target is missed."""
    worth: float
    saving: float


@dataclass
class Place:
    """What is known at one target."""

    goal: Goal
    prices: Floats
    genome: Floats
    standing: Standing
    evaluations: int = 0
    seconds: float = 0.0
    attempts: int = 0
    idle: int = 0
    """The attempts since the last gain."""


class Found(NamedTuple):
    genomes: Floats
    losses: Floats


class _Result(NamedTuple):
    found: Found
    prices: Floats
    evaluations: int
    seconds: float


class Polish:
    """Seeks the best plan at each target. It starts from `archive`, and adds what it finds to that."""

    def __init__(
        self, evaluator: Evaluator, archive: Archive, targets: Sequence[float], rng: np.random.Generator
    ) -> None:
        self._evaluator, self._archive, self._rng, self._tuning = evaluator, archive, rng, _tuning.TUNING
        front = Found(archive.genomes(_SOURCES), archive.losses(_SOURCES))
        profit_size = max(abs(baseline_table(evaluator.scenario).profit[0]), abs(front.losses[0, PROFIT]))
        self._profit_size, self._saving_size = (
            profit_size or 1.0,
            np.abs(front.losses[:, SAVING]).max() or 1.0,
        )
        self.places = [self._place(target, front) for target in targets]
        self._offer(Found(archive.genomes(math.inf), archive.losses(math.inf)))
        patience = self._tuning.patience + self._tuning.patience_by_switch * _switches(evaluator)
        self._patience = min(patience, self._tuning.most_patience)

    @property
    def evaluations(self) -> int:
        return sum(place.evaluations for place in self.places)

    def is_settled(self, place: Place) -> bool:
        return place.idle >= self._patience

    def rounds(
        self, each: float, total: float, seconds_each: float, deadline: float, workers: int
    ) -> Iterator[Found]:
        """Until every place is settled or out of means. `each` and `total` are evaluations."""
        stop, least = threading.Event(), 4 * self._tuning.members

        def attempt(job: tuple[Place, Found, float, np.random.Generator]) -> _Result:
            place, front, allowance, rng = job
            began = time.perf_counter()
            end = min(deadline, began + seconds_each - place.seconds)
            one = Attempt(
                self._evaluator,
                place.goal,
                place.prices,
                self._tuning,
                rng,
                allowance - self._tuning.members - 1,
                lambda: stop.is_set() or time.perf_counter() > end,
            )
            to_beat = place.standing.worth if place.standing.reached == 0 else -math.inf
            one.run(self._start(place, front, rng), to_beat)
            genomes = genomes_of(np.vstack([one.best.shares, one.members]), self._evaluator.gene_table)
            found = Found(genomes, self._evaluator.losses(genomes))
            return _Result(found, one.prices, one.evaluations + len(genomes), time.perf_counter() - began)

        try:
            while time.perf_counter() < deadline:
                places = [
                    place
                    for place in self.places
                    if not self.is_settled(place)
                    and each - place.evaluations >= least
                    and place.seconds < seconds_each
                ]
                left = total - self.evaluations
                if not places or left < least:
                    return
                repeats = math.ceil(self._tuning.attempts_in_a_round / len(places))
                front, jobs = Found(self._archive.genomes(_SOURCES), self._archive.losses(_SOURCES)), []
                for place in places * repeats:
                    allowance = min((each - place.evaluations) / repeats, left / len(places) / repeats)
                    jobs.append((place, front, allowance, self._rng.spawn(1)[0]))
                results = list(in_threads(attempt, jobs, workers))
                yield self._learn([job[0] for job in jobs], results)
        finally:
            stop.set()

    def _learn(self, places: list[Place], results: list[_Result]) -> Found:
        for place, result in zip(places, results, strict=True):
            before = place.standing
            self._offer(result.found, [place])
            place.evaluations += result.evaluations
            place.seconds += result.seconds
            place.attempts, place.idle = place.attempts + 1, place.idle + 1
            if place.standing > before or place.attempts == 1:
                place.prices = result.prices
        found = Found(*(np.vstack(rows) for rows in zip(*(result.found for result in results), strict=True)))
        self._offer(found)
        self._archive.add(*found)
        return found

    def _place(self, target: float, front: Found) -> Place:
        """The front's slope is the price of saving; the prices of resources are left to adapt."""
        tuning, (profits, savings) = self._tuning, -front.losses.T
        prices = np.full(
            FIRST_LOAD + self._evaluator.loads, tuning.first_load_price / len(self._evaluator.shops)
        )
        prices[TARGET] = 0.0
        if target == GREENEST:
            goal = Goal(
                tuning.profit_at_green_end / self._profit_size,
                1 / self._saving_size,
                -math.inf,
                self._saving_size,
            )
        else:
            # Half the allowance, so that the plan still reaches the target when it is costed again.
            goal = Goal(
                1 / self._profit_size, 0.0, (target + lowest_accepted(target)) / 2, float(self._saving_size)
            )
            first = int(np.searchsorted(savings, target))
            near = slice(
                max(min(first, len(savings) - 1) - len(savings) // 25 - 1, 0), first + len(savings) // 25 + 1
            )
            if first and np.ptp(savings[near]):
                slope = np.ptp(profits[near]) / np.ptp(savings[near]) * self._saving_size / self._profit_size
                prices[TARGET] = min(slope, tuning.highest_price)
        return Place(
            Goal(*map(float, goal)), prices, front.genomes[0], Standing(-math.inf, -math.inf, -math.inf)
        )

    def _offer(self, found: Found, places: list[Place] | None = None) -> None:
        """A plan counts at every place, wherever it was found."""
        profit, saving = -found.losses.T
        for place in places or self.places:
            goal, before = place.goal, place.standing
            reached = np.minimum(saving - goal.least_saving, 0) / goal.saving_size
            worth = goal.per_profit * profit + goal.per_saving * saving
            rows = np.flatnonzero(reached == reached.max())
            top = rows[np.lexsort((saving[rows], worth[rows]))[-1]]
            standing = Standing(reached[top], worth[top], saving[top])
            if standing > before:
                place.genome, place.standing = found.genomes[top], standing
                nearer = standing.reached - before.reached
                gain = (
                    nearer if standing.reached < 0 else math.inf if nearer else standing.worth - before.worth
                )
                place.idle = (
                    -1
                    if places and gain > self._tuning.least_gain
                    else 0
                    if gain > self._tuning.least_gain
                    else place.idle
                )

    def _start(self, place: Place, front: Found, rng: np.random.Generator) -> Start:
        evaluator, tuning, table = self._evaluator, self._tuning, self._evaluator.gene_table
        shares, everywhere = shares_of(place.genome, table), range(len(evaluator.shops))
        spread = tuning.least_spread * (tuning.most_spread / tuning.least_spread) ** rng.random()
        kind = rng.random() if place.attempts else 0.0
        if kind < tuning.refining:
            return Start(shares, spread, everywhere, _NO_GENES)
        if kind < tuning.refining + tuning.borrowing:
            savings = -front.losses[:, SAVING]
            away = rng.normal() * np.ptp(savings) * 10 ** rng.uniform(-1.5, -0.3)
            row = np.abs(savings - place.standing.saving - away).argmin()
            return Start(shares_of(front.genomes[row], table), max(spread, 0.1), everywhere, _NO_GENES)
        period = int(rng.integers(len(everywhere)))
        first = min(
            max(period - int(rng.integers(tuning.window)), 0), max(len(everywhere) - tuning.window, 0)
        )
        window = everywhere[first : first + tuning.window]
        if kind < tuning.refining + tuning.borrowing + tuning.rerouting:
            goal = place.goal
            weights = np.array([goal.per_profit, goal.per_saving + place.prices[TARGET] / goal.saving_size])
            load_prices = place.prices[FIRST_LOAD:].reshape(len(everywhere), -1 if evaluator.loads else 0)[
                period
            ]
            routes = routes_by_value(evaluator, period, weights, load_prices, rng)
            shares[list(routes)] = list(routes.values())
            return Start(shares, tuning.most_spread, window, _NO_GENES)
        genes = np.flatnonzero(table["period"] == period)
        gene = rng.choice(genes) if len(genes) else 0
        if table["role"][gene] in (Role.PRICE, Role.TAKEBACK) or rng.random() < 0.2:
            shares[gene] = rng.random()
        else:
            shares[gene] = float(shares[gene] < rng.random())
        return Start(shares, tuning.most_spread, window, np.array([gene]))


def _switches(evaluator: Evaluator) -> int:
    """How many things there are that can split the plans into separate hills."""
    buyers, supplies, factory = evaluator.layout
    fixed_costs = np.count_nonzero(evaluator.model.network.fixed_cost)
    lists = np.count_nonzero(buyers.offers["step"]) + np.count_nonzero(supplies.grades["step"])
    bends = max(len(supplies.pieces) - len(supplies.grades), 0)
    return int(
        fixed_costs + 3 * evaluator.loads + lists + bends + np.count_nonzero(factory.flows["amount"] > 2) // 2
    )
