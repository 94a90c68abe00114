"""The course of a tuning search, and which settings mattered."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from greenprofit_moo.report._colours import BLUE, VERMILION
from greenprofit_moo.study.page._figures import HYPERVOLUME_LOSS
from greenprofit_moo.study.page._panels import log_axis, on_log_scale, panels
from greenprofit_moo.study.tuning._proposals import Trial


def tuning_figure(trials: list[Trial], importances: dict[str, float], objective: str) -> Figure:
    figure, axes = panels(["Trials", "Importance"] if importances else ["Trials"])
    course, numbers = axes[0], np.arange(1, len(trials) + 1)
    losses = on_log_scale(np.array([trial.loss for trial in trials], dtype=float))
    course.plot(numbers, losses, "o", color=BLUE, markersize=4, label="trial")
    course.step(numbers, np.fmin.accumulate(losses), where="post", color=VERMILION, label="best so far")
    course.set(
        xlabel="Trial",
        ylabel=f"Geometric mean of {HYPERVOLUME_LOSS if objective == 'hypervolume_ratio' else objective}",
    )
    course.xaxis.set_major_locator(MaxNLocator(integer=True))
    log_axis(course, course.yaxis)
    course.legend()
    if importances:
        axes[1].barh(list(importances), list(importances.values()), color=BLUE)
        axes[1].invert_yaxis()
        axes[1].set_xlabel("Share, by PED-ANOVA")
    return figure
