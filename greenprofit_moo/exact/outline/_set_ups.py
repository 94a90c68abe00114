"""Which set-ups to pay: a local search, in which the outline's LP values each choice."""

import math
from collections.abc import Iterator

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact.outline._trials import UNUSED, Trial, Trials
from greenprofit_moo.model._types import Floats, Ints, Mask


def with_set_ups_chosen(trials: Trials, tolerance: float, clock: Clock) -> Trial:
    """From all of them open, any move is made that gains, until none does. Its box closes the others."""
    whole, before = trials.problem.box, -math.inf
    best, switched = trials.solve(whole), (trials.problem.fixed_cost > 0) & (whole.upper > 0)

    def as_used() -> Floats:
        return np.where(switched & (best.point <= UNUSED), 0.0, whole.upper)

    while best.worth > before + tolerance:
        before = best.worth
        for closed, opened in _moves(switched.reshape(len(trials.problem.model.discount), -1)):
            upper = as_used()
            if clock.left and (upper[closed].any() or not len(closed)) and not upper[opened].any():
                upper[closed], upper[opened] = 0, whole.upper[opened]
                best = max(best, trials.solve(Box(whole.lower, upper)), key=lambda one: one.worth)
    return best._replace(box=Box(whole.lower, as_used()))


def _moves(switched: Mask) -> Iterator[tuple[Ints, Ints]]:
    """Variables to close and to open: all operations together, then each alone. `switched` is by period."""
    numbers, nothing = np.arange(switched.size).reshape(switched.shape), np.zeros(0, dtype=np.int64)
    places = np.arange(switched.shape[1])
    families = [switched & (places == place) for place in places[switched.any(axis=0)]]
    for family in [switched] * (len(families) > 1) + families:
        each = [numbers[period, own] for period, own in enumerate(family) if own.any()]
        for period, own in enumerate(each):
            yield own, nothing
            yield nothing, own
            for neighbour in (*each[max(period - 1, 0) : period], *each[period + 1 : period + 2]):
                yield own, neighbour
        yield numbers[family], nothing
