"""Differential evolution under constraints. Its steps follow the ridges on which single genes get stuck."""

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.evolve.polish._lagrangian import adapted_prices, augmented_profit
from greenprofit_moo.evolve.polish._trials import Scores, Trials
from greenprofit_moo.model._types import Floats, Ints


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

    def evolve_softly(
        self, prices: Floats, generations: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Select by an augmented Lagrangian. Returns each island's best, and its column of adapted prices.

        One unit more or less breaks a tight constraint, so strict selection stalls far from the optimum.
        """
        scale = self._trials.profit_scale
        while True:
            own_prices = prices[:, self._island]
            merit = augmented_profit(self._scores, own_prices, scale)
            order = np.lexsort((-merit, self._island))
            if not generations:
                return self._whole(order[:: self._size]), prices
            prices = adapted_prices(prices, self._scores.excess[:, order[:: self._size]], scale)
            children, scores = self._breed(order, rng)
            self._replace(augmented_profit(scores, own_prices, scale) >= merit, children, scores)
            generations -= 1

    def evolve_strictly(self, generations: int, rng: np.random.Generator) -> None:
        """A smaller violation always wins; at equal violation, more profit."""
        while True:
            profit, violation = self._scores.profit, self._scores.violation
            order = np.lexsort((-profit, violation, self._island))
            tops, middles = order[:: self._size], order[self._size // 2 :: self._size]
            if not generations or (profit[tops] == profit[middles]).all():
                return
            children, scores = self._breed(order, rng)
            change = scores.violation - violation
            self._replace((change < 0) | ((change == 0) & (scores.profit >= profit)), children, scores)
            generations -= 1

    def _whole(self, members: Ints) -> Floats:
        rows = self._rows[members]
        rows[:, self._genes] = self._members[members]
        return rows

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
