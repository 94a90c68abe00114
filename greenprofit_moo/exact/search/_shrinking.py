"""Cutting a box down to the part that can match a known profit."""

import numpy as np

from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact.search._relaxation import Relaxation, Relaxed

_MOST_CELLS = 300
_PARTS = 4


def shrunk(relaxation: Relaxation, relaxed: Relaxed, least_profit: float, tolerance: float) -> Box:
    """Also refines the ceilings over what is left, to `tolerance` if that takes few enough cells.

    With the rest of the model priced by its duals, each term is on its own. Where a term falls short of
    its best by some amount, every plan falls short of the LP's bound by at least as much.
    """
    box, ceilings = relaxed.box, relaxation.ceilings
    for term, price in enumerate(relaxed.term_prices):
        units, values = relaxation.outline(box, term)
        least = (values - price * units).max() - (relaxed.bound - least_profit)
        while len(alive := np.flatnonzero(values - price * units >= least)):
            first = units[alive[0] - 1] + 1 if alive[0] > 0 else units[0]
            last = units[alive[-1] + 1] - 1 if alive[-1] + 1 < len(units) else units[-1]
            box, cells = box.within(term, first, last), ceilings[term].cells(first, last)
            coarse = cells[ceilings[term].excess[cells] > tolerance]
            if not len(coarse) or len(cells) + (_PARTS - 1) * len(coarse) > _MOST_CELLS:
                break
            ceilings[term] = ceilings[term].refined(coarse, _PARTS)
            units, values = relaxation.outline(box, term)
    return box
