"""Quality of a front, measured against the exact solver's bound curve."""

import numpy as np

from greenprofit_moo.model._outcomes import BoundCurve
from greenprofit_moo.model._types import Floats


def scaled(objectives: Floats, curve: BoundCurve) -> Floats:
    """Profit and saving scaled to [0, 1] between the exact front's two ends."""
    best = np.array([curve.most_profit[0], curve.most_saving[1]])
    worst = np.array([curve.most_saving[0], curve.most_profit[1]])
    span = best - worst
    # Where the exact front is one point, a plan either reaches it or does not.
    reached = objectives >= best - 1e-9 * np.abs(best)
    return np.divide(objectives - worst, span, out=reached.astype(float), where=span > 1e-9 * np.abs(best))


def hypervolume_ratio(objectives: Floats, curve: BoundCurve) -> float:
    """The scaled area that the plans dominate, over the area under the bound curve.

    Plans count as steps, so nothing is credited across a gap in the front.
    """
    import moocore

    points = np.clip(scaled(objectives, curve), 0, 1)
    area = float(moocore.hypervolume(points, ref=[0, 0], maximise=True)) if len(points) else 0.0
    profit, saving = np.clip(scaled(np.column_stack([curve.profit, curve.saving]), curve), 0, 1).T
    return area / (float(np.trapezoid(profit, saving)) or 1.0)
