"""The cheapest way to take back an exact number of units, when costs are convex only in pieces."""

import numpy as np

from greenprofit_moo.model._supply import Pieces
from greenprofit_moo.model._types import Floats

_Ranges = tuple[tuple[int, int], ...]
"""For each grade, the first and last of its pieces that are still allowed."""


def cheapest_takeback(supplies: list[Pieces], handling: Floats, quota: int) -> Floats:
    """Units by grade that sum to `quota` at the least buyback plus `handling` cost a unit.

    Branch and bound on the pieces. A reward for each unit decouples the grades and gives the bound.
    """
    best, best_cost = np.zeros(len(supplies)), np.inf
    if quota <= 0:
        return best

    def costs(units: Floats) -> float:
        return float(
            sum(supply.cost(n) for supply, n in zip(supplies, units, strict=True)) + handling @ units
        )

    def replies(ranges: _Ranges, reward: float) -> Floats:
        grades = zip(supplies, handling, ranges, strict=True)
        return np.array([_best_reply(supply, reward - extra, pieces) for supply, extra, pieces in grades])

    # No single unit can add more than the whole cost of its grade.
    steepest = max(float(supply.cost(supply.most)) for supply in supplies) + float(np.abs(handling).max()) + 1
    pending: list[_Ranges] = [tuple((0, len(supply.first) - 1) for supply in supplies)]
    while pending:
        ranges = pending.pop()
        low, high = -steepest, steepest
        few, many = replies(ranges, low), replies(ranges, high)
        if not few.sum() <= quota <= many.sum():
            continue
        while few.sum() < quota < many.sum() and high - low > 1e-13 * abs(high) + 1e-18 * steepest:
            middle = (low + high) / 2
            units = replies(ranges, middle)
            low, few, high, many = (
                (middle, units, high, many) if units.sum() < quota else (low, few, middle, units)
            )
        if many.sum() == quota:
            few = many
        bound = costs(few) + low * (quota - few.sum())
        if bound >= best_cost - 1e-12 * abs(bound):
            continue
        units = few + np.clip(quota - few.sum() - (np.cumsum(many - few) - (many - few)), 0, many - few)
        if costs(units) < best_cost:
            best, best_cost = units, costs(units)
        # Only a grade that stops between its two replies can lie above the bound.
        for grade in np.flatnonzero((few < units) & (units < many)):
            start, end = np.searchsorted(supplies[grade].last, [few[grade], many[grade]])
            if start < end:
                for part in ((ranges[grade][0], int(start)), (int(start) + 1, ranges[grade][1])):
                    pending.append((*ranges[:grade], part, *ranges[grade + 1 :]))
    return best


def _best_reply(supply: Pieces, reward: float, pieces: tuple[int, int]) -> float:
    """The whole number of units in these pieces that minimises cost minus reward."""
    allowed = slice(pieces[0], pieces[1] + 1)
    first, slope = supply.first[allowed], supply.slope[allowed]
    pull = reward - supply.price[allowed] + slope * first
    vertex = np.divide(pull, 2 * slope, out=np.where(pull > 0, np.inf, 0.0), where=slope > 0)
    units = np.clip(np.round(vertex), first, supply.last[allowed])
    return float(units[np.argmin(supply.cost(units) - reward * units)])
