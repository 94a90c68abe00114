"""Matplotlib charts of the heuristic against the exact method."""

from matplotlib.axes import Axes

from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.report._colours import ROLES
from greenprofit_moo.report._style import number_axis
from greenprofit_moo.scenario._schema import Scenario


def draw_gap(ax: Axes, comparison: Comparison, scenario: Scenario) -> None:
    rows = [(row.delta, 100 * row.gap) for row in comparison.rows if row.gap is not None]
    deltas, gaps = [delta for delta, _ in rows], [gap for _, gap in rows]
    ax.vlines(deltas, 0, gaps, color=ROLES["front"], linewidth=1)
    ax.plot(deltas, gaps, "o", color=ROLES["front"])
    ax.set_xlabel(f"Saving target ({scenario.units.impact})", parse_math=False)
    ax.set_ylabel("Heuristic's gap to the proven bound (%)")
    number_axis(ax.xaxis)
    number_axis(ax.yaxis)


def draw_convergence(ax: Axes, comparison: Comparison, scenario: Scenario) -> None:
    moments = comparison.convergence
    evaluations = [moment.evaluations for moment in moments]
    ax.plot(evaluations, [moment.hypervolume_ratio for moment in moments], ".-", color=ROLES["front"])
    ax.set(xlabel="Evaluations", ylabel="Hypervolume ratio", xscale="log")
    number_axis(ax.xaxis)
    number_axis(ax.yaxis)
