"""NSGA-II on plain arrays: a population that breeds, and of which the fittest survive."""

import numpy as np

from greenprofit_moo.evolve._random import random_state
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.nsga2._survival import next_population
from greenprofit_moo.evolve.nsga2._variation import breed, draw_pools
from greenprofit_moo.model._types import Floats


class Generation:
    """It is empty until it has absorbed a first population."""

    def __init__(self, genes: int, size: int, settings: SearchSettings, rng: np.random.Generator) -> None:
        self._size, self._settings = size, settings
        self._pools = draw_pools(genes, settings.crossover_eta, settings.mutation_eta, rng)
        self._state = random_state(rng)
        self.genomes, self.losses = np.empty((0, genes)), np.empty((0, 2))
        self.ranks, self.crowding = np.empty(0, np.int64), np.empty(0)

    def offspring(self, count: int) -> Floats:
        settings, children = self._settings, np.empty((count, self.genomes.shape[1]))
        breed(
            self.genomes,
            self.ranks,
            self.crowding,
            self._pools,
            max(2, int(settings.mating_reach * self._size)),
            settings.crossover_rate,
            settings.line_crossover,
            settings.mutated_genes,
            self._state,
            children,
        )
        return children

    def absorb(self, genomes: Floats, losses: Floats) -> None:
        self.genomes, self.losses, self.ranks, self.crowding = next_population(
            self.genomes, self.losses, genomes, losses, losses[:, 0].argsort(), self._size
        )
