"""The search over all periods at once, which moves stock between seasons and set-ups between periods."""

from collections.abc import Callable

import numpy as np

from greenprofit_moo.evolve._random import random_state
from greenprofit_moo.evolve.decode._decode import Decoded, scratch_for
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import Role
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.evolve.decode._tables import NONE
from greenprofit_moo.evolve.polish._ascent import Charges, ascend
from greenprofit_moo.evolve.polish._moves import moves_of
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._types import Floats, Ints

_STRETCH = 64


def set_ups_of(evaluator: Evaluator) -> dict[int, float]:
    """The fixed cost of each gene that has one."""
    routes = (route for period in evaluator.routes for route in period)
    return {gene: one.fixed_cost for gene, one in routes if one.fixed_cost and gene != NONE}


def has_a_schedule(evaluator: Evaluator) -> bool:
    """Whether set-ups are moved between the periods."""
    return len(evaluator.shops) > TUNING.window and bool(set_ups_of(evaluator))


class Horizon:
    def __init__(
        self, evaluator: Evaluator, charges: Charges, rng: np.random.Generator, left: Callable[[int], float]
    ) -> None:
        """`left` is told of evaluations as they are spent, and answers how many may still be."""
        self._evaluator, self._charges, self._rng, self._left = evaluator, charges, rng, left
        self._decoded = Decoded(np.empty((LANES, 2)), np.empty((LANES, evaluator.loads)))
        self._scratch = scratch_for(evaluator.layout, evaluator.genes, self._decoded)
        self._moves, self._state = moves_of(evaluator), random_state(rng)

    def ascended(self, shares: Floats, batches: float, grid: Ints | None = None) -> tuple[Floats, float]:
        """Only the genes in `grid` move. It goes in stretches, so that it can be stopped."""
        evaluator, merit = self._evaluator, -np.inf
        moves = self._moves if grid is None else self._moves._replace(grid=np.ascontiguousarray(grid))
        while (now := int(min(batches, self._left(0) / LANES, _STRETCH))) > 1:
            mates, shares, batches = shares[np.newaxis], np.empty(len(shares)), batches - now
            tables = evaluator.layout, evaluator.share_table, self._scratch, self._decoded
            merit = ascend(*tables, self._charges, moves, mates, now, self._state, shares)
            self._left(now * LANES)
        return shares, merit

    def rescheduled(self, shares: Floats, evaluations: float) -> Floats:
        """Simulated annealing over the set-ups. A change is judged once the stocks near it have adapted."""
        rng, grid, costs = self._rng, self._moves.grid, set_ups_of(self._evaluator)
        roles, is_set_up = self._evaluator.gene_table["role"], np.isin(grid, list(costs)).any(axis=1)
        is_ahead = roles[grid.max(axis=1)] == Role.AHEAD
        best = now = self.ascended(shares, 2)
        for _ in range(int(evaluations / LANES / TUNING.adapting_batches)):
            period, trial = int(rng.integers(grid.shape[1])), now[0].copy()
            if rng.random() < TUNING.shifts:
                _shift(trial, grid[is_set_up | is_ahead], period, rng)
            else:
                near = _genes(grid[is_set_up, max(period - 1, 0) : period + 2])
                turned = rng.permutation(near)[: rng.integers(1, 4)]
                trial[turned] = trial[turned] < rng.random(len(turned))
            trial[_genes(grid[is_set_up])] = trial[_genes(grid[is_set_up])] > 0
            trial[self._evaluator.storing] = 1.0
            free = grid[is_ahead, max(period - TUNING.reach, 0) : period + TUNING.reach + 1]
            found = self.ascended(trial, TUNING.adapting_batches, free)
            if found[1] == -np.inf:
                break
            if found[1] > now[1] - TUNING.set_up_heat * np.mean(list(costs.values())) * rng.exponential():
                now, best = found, max(best, found, key=lambda one: one[1])
        return best[0]


def _genes(cells: Ints) -> Ints:
    return cells[cells != NONE]


def _shift(shares: Floats, grid: Ints, period: int, rng: np.random.Generator) -> None:
    """A stretch of periods around this one takes the genes of the periods just before, or just after."""
    before, after = rng.integers(TUNING.reach, size=2).tolist()
    periods = np.arange(max(period - before, 0), min(period + 1 + after, grid.shape[1]))
    to, source = grid[:, periods], grid[:, np.clip(periods + rng.choice([-1, 1]), 0, grid.shape[1] - 1)]
    exist = (to != NONE) & (source != NONE)
    shares[to[exist]] = shares[source[exist]]
