"""Matplotlib charts of the heuristic against the exact method."""

from matplotlib.axes import Axes

from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._shape import front_gaps
from greenprofit_moo.report._colours import MUTED, ROLES
from greenprofit_moo.report._style import legend_above, number_axis


def draw_gap(ax: Axes, comparison: Comparison, pool: PlanPool) -> None:
    rows = [(row.delta, 100 * row.gap) for row in comparison.rows if row.gap is not None]
    deltas, gaps = [delta for delta, _ in rows], [gap for _, gap in rows]
    ax.vlines(deltas, 0, gaps, color=ROLES["exact"], linewidth=1)
    ax.plot(deltas, gaps, "o", color=ROLES["exact"], label="Targets", zorder=3)
    savings, of_front = front_gaps(pool)
    if len(savings):
        ax.plot(savings, 100 * of_front, ".", markersize=3, color=ROLES["front"], label="Plans of the front")
    for at, (start, end) in enumerate(comparison.loose_stretches):
        ax.axvspan(start, end, color=MUTED, alpha=0.16, label=None if at else "Bound too loose to tell")
    legend_above(ax)
    ax.set_xlabel(f"Saving ({pool.scenario.units.impact})", parse_math=False)
    ax.set_ylabel("Heuristic's gap to the proven bound (%)")
    number_axis(ax.xaxis)
    number_axis(ax.yaxis)


def draw_convergence(ax: Axes, comparison: Comparison, pool: PlanPool) -> None:
    moments = comparison.convergence
    evaluations = [moment.evaluations for moment in moments]
    ax.plot(evaluations, [moment.hypervolume_ratio for moment in moments], ".-", color=ROLES["front"])
    ax.set(xlabel="Evaluations", ylabel="Hypervolume ratio", xscale="log")
    number_axis(ax.xaxis)
    number_axis(ax.yaxis)
