"""Plans of all blocks, side by side, and the choice of one for each block."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import kernel
from greenprofit_moo.evolve.polish._ascent import charge
from greenprofit_moo.model._types import Floats, Ints

NO_PLAN = -1e30
"""The profit of shares that miss a quota of their block's own."""


class Plans(NamedTuple):
    """Arrays of one block have a row for each plan. Those of a catalogue hold one plan of each block."""

    shares: Floats
    profit: Floats
    use: Floats


def side_by_side(by_block: Sequence[Plans]) -> list[Plans]:
    shares, profit, use = zip(*by_block, strict=True)
    return list(map(Plans, np.hstack(shares), np.column_stack(profit), np.hstack(use)))


class Offered(NamedTuple):
    """What `choose` reads: a row for each plan on offer."""

    profit: Floats
    use: Floats
    rows: Ints
    """The shared row of each entry of a use."""
    starts: Ints
    """Where each block's entries begin."""


@kernel
def choose(
    offered: Offered, prices: Floats, stiffness: Floats, highest: Floats, chosen: Ints, excess: Floats
) -> None:
    """Each block in turn takes its best plan, if a row costs `prices + stiffness * excess`."""
    profit, use, rows, starts = offered
    for block in range(len(chosen)):
        old, best = chosen[block], profit[chosen[block], block]
        for plan in range(len(profit)):
            merit = profit[plan, block]
            for entry in range(starts[block], starts[block + 1]):
                row = rows[entry]
                price = prices[row] + stiffness[row] * excess[row]
                merit -= charge(price, stiffness[row], highest[row], use[plan, entry] - use[old, entry])
            if merit > best:
                chosen[block], best = plan, merit
        for entry in range(starts[block], starts[block + 1]):
            excess[rows[entry]] += use[chosen[block], entry] - use[old, entry]
