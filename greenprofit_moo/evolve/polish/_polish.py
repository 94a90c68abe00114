"""From the archived plans near a saving target to the best plan that reaches it."""

import contextlib
from collections.abc import Callable

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genome import FIRST_GRADE_GENE, PRICE_GENE, genomes_of, shares_of
from greenprofit_moo.evolve.polish._detours import detours, is_rugged, loosened, rival_families
from greenprofit_moo.evolve.polish._differential import Islands
from greenprofit_moo.evolve.polish._lagrangian import augmented_profit
from greenprofit_moo.evolve.polish._scan import opened_up, scan
from greenprofit_moo.evolve.polish._trials import BudgetSpentError, Standing, Trials
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats

LONG_GENOME = 250

_NEIGHBOURS = 64
# Each round: how far members start from the best plan, and its generations of soft and of strict selection.
_ROUNDS = ((0.1, 120, 40), (0.02, 120, 40), (0.003, 60, 100))
_MEMBERS = 96
# Detours race in heats: members of each island, generations, and how many islands go on.
_HEATS = ((24, 50, 6), (48, 90, 2), (80, 140, 1))
# A detour costs scans of the whole genome, so a longer genome gets fewer.
_DETOUR_GENES = 10_000
_IDLE_ROUNDS, _IDLE_CYCLES, _MOST_CYCLES = 3, 2, 10
_LEAST_GAIN = 5e-6


def polish(
    evaluator: Evaluator,
    genomes: Floats,
    objectives: Floats,
    delta: float,
    spent: Callable[[int], bool],
    rng: np.random.Generator,
) -> tuple[Floats, int]:
    """The best genome found and the evaluations used, from a front sorted by rising saving.

    It ends when nothing gains any more, or when `spent` says so. The genome may still miss the target.
    """
    sizes = (
        max(abs(baseline_of(evaluator.scenario).profit), abs(objectives[0, 0])),
        np.abs(objectives[:, 1]).max(),
    )
    trials = Trials(evaluator, delta, np.where(sizes, sizes, 1.0), spent)
    first = int(np.searchsorted(objectives[:, 1], lowest_accepted(delta)))
    nearest = np.argsort(np.abs(np.arange(len(genomes)) - first), kind="stable")[:_NEIGHBOURS]

    # The front's slope is the price of saving; the prices of resources are left to adapt.
    prices = np.full(1 + len(evaluator.scenario.resources), 0.05 * trials.profit_scale)
    profit_lost, saving_gained = np.ptp(objectives[nearest], axis=0)
    prices[0] = profit_lost / saving_gained * trials.saving_scale if first and saving_gained else 0.0
    with contextlib.suppress(BudgetSpentError):
        _Search(trials, prices, rng).run(shares_of(genomes[nearest], evaluator.factory))
    return genomes_of(trials.best, evaluator.factory), trials.evaluations


class _Search:
    def __init__(self, trials: Trials, prices: Floats, rng: np.random.Generator) -> None:
        self._trials, self._prices, self._rng = trials, prices, rng
        genes = len(trials.factory.genes)
        self._anywhere = np.zeros((1, genes)), np.ones((1, genes))

    def run(self, neighbours: Floats) -> None:
        members = neighbours[np.newaxis, np.arange(_NEIGHBOURS) % len(neighbours)]
        Islands(self._trials, members, *self._anywhere).evolve_strictly(20, self._rng)
        self._families = rival_families(self._trials.factory)
        # A long genome has much to gain from plain rounds, and its budget may not outlast the first race.
        self._settle(12 if neighbours.shape[1] > LONG_GENOME else 1)
        patience = _IDLE_CYCLES * (2 if is_rugged(self._trials.factory) else 1)
        idle = 0
        for cycle in range(_MOST_CYCLES):
            before = self._trials.standing
            self._race_detours(loosened(self._trials, self._trials.best) if cycle % 2 else self._trials.best)
            self._settle(12)
            idle = 0 if self._gained_on(before) else idle + 1
            if idle == patience:
                return

    def _gained_on(self, before: Standing) -> bool:
        now = self._trials.standing
        return (
            now.violation < before.violation
            or before.loss - now.loss > _LEAST_GAIN * self._trials.profit_scale
        )

    def _settle(self, rounds: int) -> None:
        idle = 0
        for index in range(rounds):
            before = self._trials.standing
            spread, soft, strict = _ROUNDS[index % len(_ROUNDS)]
            # A tight resource beside a tight target leaves a narrow valley, which takes longer to follow.
            soft *= 4 if self._prices[1:].any() else 1
            islands = self._islands(self._trials.best[np.newaxis], *self._anywhere, spread, _MEMBERS)
            self._prices = islands.evolve_softly(self._prices[:, np.newaxis], soft, self._rng)[1][:, 0]
            islands.evolve_strictly(strict, self._rng)
            idle = 0 if self._gained_on(before) else idle + 1
            if idle == _IDLE_ROUNDS:
                return

    def _race_detours(self, start: Floats) -> None:
        found = detours(self._trials, start, self._rng)[: _DETOUR_GENES // len(self._trials.best)]
        found.append((PRICE_GENE, 0.0, 1.0))  # the start itself
        lower, upper = (np.repeat(bound, len(found), axis=0) for bound in self._anywhere)
        for island, (gene, low, high) in enumerate(found):
            lower[island, gene], upper[island, gene] = low, high
        starts = np.clip(start, lower, upper)
        for members, generations, kept in _HEATS:
            islands = self._islands(starts, lower, upper, 0.1, members)
            prices = np.repeat(self._prices[:, np.newaxis], len(starts), axis=1)
            starts = islands.evolve_softly(prices, generations, self._rng)[0]
            merits = augmented_profit(self._trials.score(starts), prices, self._trials.profit_scale)
            winners = np.argsort(-merits, kind="stable")[:kept]
            starts, lower, upper = starts[winners], lower[winners], upper[winners]
        islands.evolve_strictly(_ROUNDS[0][2], self._rng)

    def _islands(self, starts: Floats, lower: Floats, upper: Floats, spread: float, members: int) -> Islands:
        populations = []
        for start, low, high in zip(starts, lower, upper, strict=True):
            start = scanned = opened_up(self._trials, start, high)
            for _ in range(2):
                prices = self._prices * self._rng.lognormal(0, 0.1, len(self._prices))
                scanned = scan(self._trials, scanned, low, high, prices, self._rng)
            populations.append(np.clip(self._population(start, scanned, spread, members), low, high))
        return Islands(self._trials, np.array(populations), lower, upper)

    def _population(self, start: Floats, scanned: Floats, spread: float, members: int) -> Floats:
        """Mixtures of the two, shaken in the market genes, the shares between 0 and 1, and some rival routes.

        The other genes stay put, which keeps the search small however many operations there are.
        """
        rng, shape = self._rng, (members, len(start))
        population = np.where(rng.random(shape) < rng.uniform(-0.3, 2, (members, 1)), scanned, start)
        free = (scanned > 0) & (scanned < 1)
        free[: FIRST_GRADE_GENE + len(self._trials.factory.grades)] = True
        population += free * rng.normal(size=shape) * spread * 10 ** rng.uniform(-1, 0, (members, 1))
        for family in {0, *rng.integers(len(self._families), size=2).tolist()}:
            genes = self._families[family]
            shaken = rng.random((members, 1)) < 0.5
            population[:, genes] += shaken * rng.normal(size=(members, len(genes))) * 3 * spread
        population[0], population[1] = start, scanned
        return population
