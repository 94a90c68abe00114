"""Matplotlib charts of a whole front. Plans are dots, never joined, so no line crosses a gap."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from greenprofit_moo.analysis._pool import SOURCE_LABELS, PlanPool
from greenprofit_moo.analysis._shape import View, marginal_costs
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._colours import ROLES
from greenprofit_moo.report._style import legend_above, number_axis

_MARKERS: dict[str, dict] = {
    "front": {"marker": "o", "markeredgewidth": 0},
    "nsga2": {"marker": "x", "markersize": 4.5},
    "exact": {"marker": "o", "markersize": 7.5, "markerfacecolor": "none", "markeredgewidth": 1.3},
}


def draw_front(ax: Axes, pool: PlanPool, view: View) -> None:
    baseline, sources = pool.baseline, np.array([origin.source for origin in pool.origins])
    # The region has no upper ends; this one reaches far past any view of the plans.
    width, height = (10 * (high - low) for low, high in view)
    region = Rectangle((baseline.saving, baseline.profit), width, height, label="Green profit")
    region.set(facecolor=ROLES["green"], alpha=0.11, linewidth=0, zorder=0)
    ax.add_artist(region)
    for source, label in SOURCE_LABELS.items():
        if (chosen := sources == source).any():
            style = {"markersize": _dot_size(int(chosen.sum())), **_MARKERS[source]}
            ax.plot(
                pool.saving[chosen], pool.profit[chosen], ls="", color=ROLES[source], label=label, **style
            )
    ax.plot(baseline.saving, baseline.profit, "D", color=ROLES["baseline"], label="New-only baseline")
    ax.set(xlim=view.saving, ylim=view.profit)
    _label(ax, pool, f"Profit ({pool.scenario.units.currency})")
    legend_above(ax)


def draw_prices(ax: Axes, pool: PlanPool, view: View) -> None:
    series = {"new": pool.column("price_new"), "reman": pool.column("price_reman")}
    _draw_along(ax, pool, view, series, f"Price ({pool.scenario.units.currency})")


def draw_quantities(ax: Axes, pool: PlanPool, view: View) -> None:
    series = {"new": pool.column("units_new"), "reman": pool.column("units_reman")}
    _draw_along(ax, pool, view, {**series, "takeback": pool.units_taken_back}, "Units")


def draw_marginal(ax: Axes, pool: PlanPool, view: View) -> None:
    saving, cost = marginal_costs(pool)
    shown = saving <= view.saving[1]
    ax.plot(saving[shown], cost[shown], "o", markersize=4, color=ROLES["front"], clip_on=False)
    ax.set_ylim(bottom=0)
    units = pool.scenario.units
    _label(ax, pool, f"Marginal cost of saving ({units.currency} per {units.impact})")


def _draw_along(ax: Axes, pool: PlanPool, view: View, series: dict[str, Floats], label: str) -> None:
    shown = pool.efficient[pool.saving[pool.efficient] <= view.saving[1]]
    names = {"new": "New", "reman": "Remanufactured", "takeback": "Taken back"}
    size = _dot_size(len(shown))
    for (role, values), marker in zip(series.items(), "os^", strict=False):
        ax.plot(
            pool.saving[shown], values[shown], marker, color=ROLES[role], label=names[role], ms=size, mew=0
        )
    _label(ax, pool, label)
    legend_above(ax)


def _dot_size(count: int) -> float:
    return 2.4 if count > 100 else 5.5


def _label(ax: Axes, pool: PlanPool, y_label: str) -> None:
    ax.set_xlabel(f"Environmental saving ({pool.scenario.units.impact})", parse_math=False)
    ax.set_ylabel(y_label, parse_math=False)
    number_axis(ax.xaxis)
    number_axis(ax.yaxis)
    ax.locator_params(axis="x", nbins=7)
