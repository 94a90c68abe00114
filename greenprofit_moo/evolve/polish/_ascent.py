"""The kernel that improves one plan over all its periods, at given prices on its limits.

Most moves touch a period or two, so those that pay seldom get in each other's way. Each batch therefore tries
new moves on the best plan, and beside them adds up the moves that paid in the batch before.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.evolve._random import RandomState
from greenprofit_moo.evolve.decode._decode import Decoded, Layout, decode
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.evolve.decode._tables import PROFIT, SAVING, Records
from greenprofit_moo.evolve.polish._moves import Moves, move, within_range
from greenprofit_moo.model._types import Floats

_MOST_SUMMED = LANES // 3


class Charges(NamedTuple):
    """The terms of `charge`, for more than `use`: by shared row, or else by load and for minus saving."""

    prices: Floats
    stiffness: Floats
    highest: Floats
    use: Floats


@helper
def charge(price: float, stiffness: float, highest: float, more: float) -> float:
    """What more use of a row costs, if its price rises by `stiffness` a unit, within 0 and `highest`."""
    last = price + stiffness * more
    low, high = min(max(price, 0.0), highest), min(max(last, 0.0), highest)
    if low == high:
        return more * low
    return (high * (last - high / 2) - low * (price - low / 2)) / stiffness


@kernel
def ascend(
    layout: Layout,
    genes: Records,
    scratch: Floats,
    decoded: Decoded,
    charges: Charges,
    moves: Moves,
    mates: Floats,
    batches: int,
    state: RandomState,
    best: Floats,
) -> float:
    """Start from the best of the `mates`, and leave the result in `best`. All are rows of shares.

    Returns its profit less the charges.
    """
    trials, steps = np.empty((LANES, len(best))), np.empty((_MOST_SUMMED, len(best)))
    merits, gains, merit, summed = np.empty(LANES), np.empty(LANES), -np.inf, 0
    for batch in range(batches):
        for lane in range(LANES):
            if batch == 0:
                _copy(mates[min(lane, len(mates) - 1)], trials[lane])
            elif lane < summed:
                before = trials[lane - 1] if lane else best
                for gene in range(len(best)):
                    trials[lane, gene] = within_range(before[gene] + steps[lane, gene])
            else:
                _copy(best, trials[lane])
                move(trials[lane], moves, mates, state)
        decode(trials, genes, layout, scratch, decoded)
        for lane in range(LANES):
            merits[lane] = _merit(decoded, lane, charges)
            gains[lane] = merits[lane] - (merits[lane - 1] if 0 < lane < summed else merit)
        top = _highest(merits)
        for lane in range(LANES):
            if batch == 0 or lane == top or lane < top < summed:  # These are in the best plan now.
                gains[lane] = 0.0
        summed = _steps_that_paid(trials, best, summed, gains, 1e-12 * abs(merit), steps)
        if merits[top] > merit:
            merit = merits[top]
            _copy(trials[top], best)
    return merit


@helper
def _merit(decoded: Decoded, lane: int, charges: Charges) -> float:
    merit = -decoded.losses[lane, PROFIT]
    for row in range(len(charges.use)):
        if len(decoded.uses):
            use = decoded.uses[lane, row]
        else:
            use = decoded.loads[lane, row] if row < decoded.loads.shape[1] else decoded.losses[lane, SAVING]
        more = use - charges.use[row]
        merit -= charge(charges.prices[row], charges.stiffness[row], charges.highest[row], more)
    return -1e300 if np.isnan(merit) else merit


@helper
def _steps_that_paid(
    trials: Floats, base: Floats, summed: int, gains: Floats, least: float, steps: Floats
) -> int:
    """Fill `steps`, the greatest gain first, and count them."""
    for count in range(len(steps)):
        lane = _highest(gains)
        if not gains[lane] > least:
            return count
        before, gains[lane] = trials[lane - 1] if 0 < lane < summed else base, 0.0
        for gene in range(len(base)):
            steps[count, gene] = trials[lane, gene] - before[gene]
    return len(steps)


@helper
def _highest(values: Floats) -> int:
    top = 0
    for index in range(len(values)):
        top = index if values[index] > values[top] else top
    return top


@helper
def _copy(source: Floats, target: Floats) -> None:
    for gene in range(len(source)):
        target[gene] = source[gene]
