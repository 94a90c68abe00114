"""What a run is measured by: the names, and a front's distances from the exact one."""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._indicators import scaled
from greenprofit_moo.model._outcomes import BoundCurve
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats

QUALITY = ("hypervolume_ratio", "igd_plus", "epsilon", "worst_gap", "mean_gap")
"""What rank tests compare, and what `tune` can aim at."""

SUMMARISED = (*QUALITY, "saving_shortfall", "seconds", "total_evaluations")
_SPENT = ("search_evaluations", "sweep_evaluations", "total_evaluations", "search_seconds", "seconds")
PER_RUN = (*QUALITY, "missed", "saving_shortfall", "plans", *_SPENT)

LEAST_LOSS = 1e-7
"""Smaller losses count as this one wherever a logarithm is taken."""

_REFERENCE_POINTS = 1000
_ATTAINMENT_LEVELS = 101


def loss(metric: str, value: float) -> float:
    """A measure of quality turned so that lower is better and 0 is exact."""
    return 1 - value if metric == "hypervolume_ratio" else value


class Distances(NamedTuple):
    """In objectives scaled to [0, 1] between the exact front's ends."""

    igd_plus: float
    epsilon: float
    saving_shortfall: float
    """The share of the exact front's range of savings that lies beyond the greenest plan."""


def ceiling(curve: BoundCurve, count: int = _ATTAINMENT_LEVELS) -> Floats:
    """Profit and saving on the bound curve, at evenly spaced savings."""
    savings = np.linspace(curve.most_profit[1], curve.most_saving[1], count)
    return np.column_stack([curve.at(savings), savings])


def distances(objectives: Floats, curve: BoundCurve) -> Distances:
    import moocore

    points = scaled(objectives, curve)
    # Across a gap in the front the ceiling is flat, and those points are not on the front.
    reference = moocore.filter_dominated(scaled(ceiling(curve, _REFERENCE_POINTS), curve), maximise=True)
    return Distances(
        float(moocore.igd_plus(points, reference, maximise=True)),
        float(moocore.epsilon_additive(points, reference, maximise=True)),
        max(0.0, 1 - float(points[:, 1].max())),
    )


def attained_profits(objectives: Floats, curve: BoundCurve) -> list[float | None]:
    """The best profit at each saving of `ceiling(curve)`; None where no plan saves that much."""
    profits, savings = objectives[np.argsort(objectives[:, 1])].T
    best_from_here = [*np.maximum.accumulate(profits[::-1])[::-1].tolist(), None]
    levels = [lowest_accepted(saving) for saving in ceiling(curve)[:, 1]]
    return [best_from_here[index] for index in np.searchsorted(savings, levels)]
