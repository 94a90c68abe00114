"""The cheapest way to take back an exact number of units, when costs are convex only in pieces.

Branch and bound on the pieces. A reward for each unit decouples the grades, and gives the bound.
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._stacks import only
from greenprofit_moo.model._supply import PricePieces
from greenprofit_moo.model._types import Floats, Ints

_MOST_BRANCHES = 100
"""Then the best answer stands without a proof. Even in the first, only one grade lies above the bound."""


class _Choices(NamedTuple):
    """The pieces that are still allowed, grade after grade. `price` includes the handling."""

    grade: Ints
    first: Floats
    last: Floats
    price: Floats
    slope: Floats

    @property
    def starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.grade, prepend=-1))

    def cost(self, units: Floats) -> Floats:
        """By piece, from units by piece."""
        return units * (self.price + self.slope * (units - self.first))

    def total_cost(self, units: Floats) -> float:
        """From units by grade."""
        units = units[self.grade]
        return float(self.cost(units)[(self.first <= units) & (units <= self.last)].sum())

    def replies(self, reward: float) -> tuple[Floats, Floats]:
        """By piece: the units that minimise cost less reward, and how far that is above its grade's least."""
        pull = reward - self.price + self.slope * self.first
        vertex = np.divide(pull, 2 * self.slope, out=np.where(pull > 0, np.inf, 0.0), where=self.slope > 0)
        units: Floats = np.clip(np.round(vertex), self.first, self.last)
        net = self.cost(units) - reward * units
        return units, net - np.minimum.reduceat(net, self.starts)[self.grade]


def cheapest_takeback(supplies: Sequence[PricePieces], handling: Floats, quota: int) -> Floats:
    """Units by grade that sum to `quota` at the least buyback plus `handling` cost a unit."""
    best, best_cost = np.zeros(len(supplies)), np.inf
    if quota <= 0:
        return best
    grade = np.repeat(np.arange(len(supplies)), [len(supply.first) for supply in supplies])
    first, last, price, slope = np.hstack([(one.first, one.last, one.price, one.slope) for one in supplies])
    pending = [(-np.inf, 0, _Choices(grade, first, last, price + handling[grade], slope))]
    for branch in range(_MOST_BRANCHES):
        if not pending or pending[0][0] >= best_cost * (1 - 1e-12 * np.sign(best_cost)):
            break
        choices = heapq.heappop(pending)[2]
        few, many, reward = _around(choices, quota)
        units = few + np.clip(quota - few.sum() - (np.cumsum(many - few) - (many - few)), 0, many - few)
        if units.sum() != quota:
            continue
        if (cost := choices.total_cost(units)) < best_cost:
            best, best_cost = units, cost
        bound = choices.total_cost(few) + reward * (quota - few.sum())
        is_useful = choices.replies(reward)[1] <= max(best_cost - bound, 0.0)
        # Only the grade that stops between its two replies can lie above the bound.
        for split in np.flatnonzero((few < units) & (units < many)):
            others, is_low = choices.grade != split, choices.first <= few[split]
            if many[split] > choices.last[~others & is_low].max():
                for side, kept in enumerate((is_low, ~is_low), 1):
                    if (is_useful & kept & ~others).any():
                        heapq.heappush(
                            pending, (bound, 2 * branch + side, only(choices, is_useful & (others | kept)))
                        )
    return best


def _around(choices: _Choices, quota: int) -> tuple[Floats, Floats, float]:
    """Two best replies to one reward, whose sums enclose the quota if any do; and that reward.

    The next reward tried is the one at which the two replies so far would be equally good.
    """
    starts = choices.starts
    few, many = choices.first[starts], np.maximum.reduceat(choices.last, starts)
    few_cost, many_cost, reward = choices.total_cost(few), choices.total_cost(many), 0.0
    while few.sum() < quota < many.sum():
        reward = (many_cost - few_cost) / (many.sum() - few.sum())
        units, excess = choices.replies(reward)
        units = np.clip(np.minimum.reduceat(np.where(excess > 0, np.inf, units), starts), few, many)
        if units.sum() in (few.sum(), many.sum()):
            break
        if units.sum() < quota:
            few, few_cost = units, choices.total_cost(units)
        else:
            many, many_cost = units, choices.total_cost(units)
    return many if many.sum() == quota else few, many, reward
