"""From the archived plans near a saving target to the best plan that reaches it."""

import numpy as np

from greenprofit_moo.evolve._differential import evolve
from greenprofit_moo.evolve._scan import scan
from greenprofit_moo.evolve._trials import Trials
from greenprofit_moo.model._types import Floats

POPULATION = 64
ROUNDS = 6
GENS = 80


def polish(trials: Trials, neighbours: Floats, rng: np.random.Generator) -> None:
    """Improve `trials.best`, starting from the shares of archived plans."""
    best = evolve(trials, neighbours[np.arange(POPULATION) % len(neighbours)], GENS // 2, rng)
    for round_ in range(ROUNDS):
        best = trials.best
        improved = best
        for _ in range(3):
            improved, _ = scan(trials, improved, rng)
        evolve(trials, _population_between(trials, best, improved, 0.05 * 0.5**round_, rng), GENS, rng)


def _population_between(
    trials: Trials, one: Floats, other: Floats, spread: float, rng: np.random.Generator
) -> Floats:
    shape = (POPULATION, len(one))
    mix = rng.random(shape) < np.clip(rng.uniform(-0.3, 2, (POPULATION, 1)), 0, 1)
    population = np.where(mix, other, one)
    free = (population > 0) & (population < 1)
    free[:, : trials.factory.grades["gene"][-1] + 1] = True
    noise = rng.normal(size=shape) * spread * 10 ** rng.uniform(-1, 0, (POPULATION, 1))
    population = np.clip(population + free * noise, 0, 1)
    population[0], population[1] = one, other
    return population
