"""Differential evolution under constraints. Its steps follow the ridges on which single genes get stuck."""

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.evolve._trials import Scores, Trials
from greenprofit_moo.model._types import Floats, Ints

# The excess at which a constraint's marginal price has doubled.
_GIVE = 0.025
# How much of that rise passes into the price in one generation.
_ADAPTATION = 0.1


class Islands:
    """Separate populations (islands x members x genes) that evolve in step, each within its own bounds."""

    def __init__(self, trials: Trials, members: Floats, lower: Floats, upper: Floats) -> None:
        count, self._size, _ = members.shape
        self._trials = trials
        self._genes = np.flatnonzero((np.ptp(members, axis=1) > 0).any(axis=0))
        self._rows = members.reshape(count * self._size, -1).copy()
        self._members = self._rows[:, self._genes]
        self._island = np.arange(len(self._rows)) // self._size
        self._lower, self._upper = lower[:, self._genes][self._island], upper[:, self._genes][self._island]
        self._scores = trials.score(self._rows)

    def evolve_softly(self, prices: Floats, generations: int, rng: np.random.Generator) -> Floats:
        """Select by an augmented Lagrangian, and return the adapted prices (constraints x islands).

        One unit more or less breaks a tight constraint, so strict selection stalls far from the optimum.
        """
        scale = self._trials.profit_scale
        for _ in range(generations):
            stiffness = (prices + 0.01 * scale) / _GIVE
            terms = prices[:, self._island], stiffness[:, self._island]
            merit = _augmented(self._scores, *terms)
            order = np.lexsort((-merit, self._island))
            excess = np.clip(self._scores.excess[:, order[:: self._size]], -_GIVE, _GIVE)
            children, scores = self._breed(order, rng)
            self._replace(_augmented(scores, *terms) >= merit, children, scores)
            # The price of a target that is out of reach would grow without end.
            prices = np.clip(prices + _ADAPTATION * stiffness * excess, 0, 1e6 * scale)
        return prices

    def evolve_strictly(self, generations: int, rng: np.random.Generator) -> Floats:
        """A smaller violation always wins; at equal violation, more profit. Returns each island's best."""
        while True:
            profit, violation = self._scores.profit, self._scores.violation
            order = np.lexsort((-profit, violation, self._island))
            tops, middles = order[:: self._size], order[self._size // 2 :: self._size]
            if not generations or (profit[tops] == profit[middles]).all():
                self._rows[:, self._genes] = self._members
                return self._rows[tops]
            children, scores = self._breed(order, rng)
            change = scores.violation - violation
            self._replace((change < 0) | ((change == 0) & (scores.profit >= profit)), children, scores)
            generations -= 1

    def _breed(self, order: Ints, rng: np.random.Generator) -> tuple[Floats, Scores]:
        """Current-to-pbest (Zhang and Sanderson, 2009), on the genes in which members differ."""
        members, offsets = self._members, self._island * self._size
        draws = rng.random((5, len(members)))
        leaders = order[offsets + (draws[0] * self._size / 6).astype(int)]
        one, other = offsets + (draws[1:3] * self._size).astype(int)
        moves = (0.3 + 0.7 * draws[3, :, None]) * (members[leaders] - members + members[one] - members[other])
        moves *= rng.random(members.shape) < draws[4, :, None] ** 0.3
        children = np.minimum(np.maximum(members + moves, self._lower), self._upper)
        self._rows[:, self._genes] = children
        return children, self._trials.score(self._rows)

    def _replace(self, wins: NDArray[np.bool_], children: Floats, scores: Scores) -> None:
        self._members[wins] = children[wins]
        self._scores.profit[wins], self._scores.excess[:, wins] = scores.profit[wins], scores.excess[:, wins]


def _augmented(scores: Scores, prices: Floats, stiffness: Floats) -> Floats:
    penalty = np.maximum(prices + stiffness * scores.excess, 0) ** 2 / (2 * stiffness)
    return scores.profit - penalty.sum(axis=0)
