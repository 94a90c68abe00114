"""The row of a sweep that a table of plans gives."""

import numpy as np

from greenprofit_moo.model._outcomes import SweepPoint
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import lowest_accepted


def point_of(plans: PlanTable, delta: float, seconds: float) -> SweepPoint:
    """A plan that was polished for a higher target counts too, so profit never rises with the target."""
    reaching = np.flatnonzero(plans.saving >= lowest_accepted(delta))
    if not len(reaching):
        return SweepPoint(delta, "not_found", seconds=seconds)
    best = reaching[np.lexsort((plans.saving[reaching], plans.profit[reaching]))[-1]]
    return SweepPoint(delta, "found", plans[best], seconds=seconds)
