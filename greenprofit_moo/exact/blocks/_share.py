"""A block's share of the shared rows while it is made whole, and the fines that keep it near that share."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact.outline._trials import Fines
from greenprofit_moo.model._types import Floats

_STEPS = ((0.0, 0.02), (0.08, 0.15))
"""From so much of the room on, each unit too many or too few costs so much of the row's price on top."""
_MOST_ROOM = 0.3
"""Beyond it, more is prohibited, and less is of no use to anybody."""
_PROHIBITIVE = 64


class Share(NamedTuple):
    limits: Floats
    room: Floats
    """How much the blocks that are not yet whole use of each row. They make up for a small excess cheaply,
    and for a large one dearly. Where it is 0, the limit is firm."""

    def is_kept(self, use: Floats) -> bool:
        return bool((use <= self.limits + 1e-9)[self.room == 0].all())

    def fines(self, use: sparse.csr_array, prices: Floats, unit: float, margin: float) -> Fines:
        rows = np.flatnonzero(np.diff(use.indptr) * np.isfinite(self.limits + self.room))
        use, limits, room = use[rows], self.limits[rows], self.room[rows]
        heaviest, price = abs(use).max(axis=1).toarray().ravel(), prices[rows]
        natural = natural_prices(heaviest, unit)
        worth, is_soft = np.maximum(price, natural / 10), room > 0
        firm = limits + _MOST_ROOM * room
        unused = price * (1 - is_soft * sum(rate for _, rate in _STEPS))
        steps = [
            (1, firm, _PROHIBITIVE * np.maximum(worth, natural)),
            (-1, _MOST_ROOM * room - limits, unused),
        ]
        for start, rate in _STEPS:
            steps.append((1, start * room + limits, rate * worth * is_soft))
            steps.append((-1, start * room - limits, rate * price * is_soft))
        signs, sides, amounts = zip(*steps, strict=True)
        kept = np.concatenate(amounts) > 0
        margins = np.append(margin * heaviest * ~is_soft, np.zeros(len(kept) - len(rows)))
        rows_of_all = sparse.vstack([sign * use for sign in signs], format="csr")
        return Fines(
            rows_of_all[kept], np.concatenate(sides)[kept], np.concatenate(amounts)[kept], margins[kept]
        )


def natural_prices(heaviest_use: Floats, unit: float) -> Floats:
    """For each row, the price at which its heaviest use costs about as much as a product sells for."""
    return 64 * unit / np.where(heaviest_use > 0, heaviest_use, 1.0)
