"""Matplotlib charts of a whole front. Plans are dots, never joined, so no line crosses a gap."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._pool import SOURCE_LABELS, PlanPool
from greenprofit_moo.analysis._shape import View, marginal_costs, marginal_unit
from greenprofit_moo.model._columns import columns_of
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.report._colours import INK, ROLES
from greenprofit_moo.report._plan_charts import MARKERS, Series, largest_series, summed_series
from greenprofit_moo.report._style import legend_above, number_axis

_CELLS_AT_ONCE = 5_000_000
_SOURCE_MARKERS: dict[str, dict] = {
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
    if pool.is_baseline_fair:
        ax.add_artist(region)
    for source, label in SOURCE_LABELS.items():
        if (chosen := sources == source).any():
            style = {"markersize": _dot_size(int(chosen.sum())), **_SOURCE_MARKERS[source]}
            ax.plot(
                pool.saving[chosen], pool.profit[chosen], ls="", color=ROLES[source], label=label, **style
            )
    name = business_of(pool.scenario).baseline_title + " (not feasible)" * (not pool.is_baseline_fair)
    ax.plot(baseline.saving, baseline.profit, "D", color=ROLES["baseline"], label=name)
    if today := pool.today:
        ax.plot(today.saving, today.profit, "*", color=ROLES["today"], mec=INK, mew=0.6, ms=11, label="Today")
    ax.set(xlim=view.saving, ylim=view.profit)
    _label(ax, pool, f"Profit ({pool.scenario.units.currency})")
    legend_above(ax)


def draw_prices(ax: Axes, pool: PlanPool, view: View) -> None:
    """Without offers, the only prices that are decided are those of the buyback."""
    plans, offers = _in_view(pool, view), business_of(pool.scenario).labels
    names = list(offers.values()) or [f"Buyback: {grade.name}" for grade in pool.scenario.grades]
    price, units = ("price", "units") if offers else ("buyback_price", "takeback")
    prices, sizes = (_totals(pool, plans, group) for group in (price, units))
    series, title = largest_series(pool.scenario, names, prices, sizes, of_offers=bool(offers))
    label = "Mean price" if pool.scenario.periods else "Price"
    _draw_along(ax, pool, plans, series, title, f"{label} ({pool.scenario.units.currency})")


def draw_quantities(ax: Axes, pool: PlanPool, view: View) -> None:
    plans, names = _in_view(pool, view), list(business_of(pool.scenario).labels.values())
    units = _totals(pool, plans, "units")
    series, title = summed_series(pool.scenario, units, of_offers=True), ""
    if not series:
        series, title = largest_series(pool.scenario, names, units, units, of_offers=True)
    for label, role, group in (("Taken back", "takeback", "takeback"), ("Spare parts", "spares", "sell")):
        if (counts := _totals(pool, plans, group)).shape[1]:
            series.append(Series(label, ROLES[role], counts.sum(axis=1)))
    _draw_along(ax, pool, plans, series, title, "Units")


def draw_marginal(ax: Axes, pool: PlanPool, view: View) -> None:
    (saving, cost), unit = marginal_costs(pool), marginal_unit(pool.scenario.units)
    shown = saving <= view.saving[1]
    ax.plot(saving[shown], cost[shown] * unit.size, "o", markersize=4, color=ROLES["front"], clip_on=False)
    ax.set_ylim(bottom=0)
    _label(ax, pool, f"Marginal cost of saving ({pool.scenario.units.currency} per {unit.name})")


def _in_view(pool: PlanPool, view: View) -> Ints:
    return pool.efficient[pool.saving[pool.efficient] <= view.saving[1]]


def _totals(pool: PlanPool, plans: Ints, group: str) -> Floats:
    """In parts, as the table of a front with many periods is too large to copy whole."""
    parts = np.array_split(plans, 1 + len(plans) * len(columns_of(pool.scenario)) // _CELLS_AT_ONCE)
    return np.concatenate([pool.table(part).totals(group) for part in parts])


def _draw_along(ax: Axes, pool: PlanPool, plans: Ints, series: list[Series], title: str, label: str) -> None:
    size = _dot_size(len(plans))
    for one, marker in zip(series, MARKERS, strict=False):
        ax.plot(pool.saving[plans], one.values, marker, color=one.colour, label=one.label, ms=size, mew=0)
    _label(ax, pool, label)
    legend_above(ax, columns=4, title=title)


def _dot_size(count: int) -> float:
    return 2.4 if count > 100 else 5.5


def _label(ax: Axes, pool: PlanPool, y_label: str) -> None:
    ax.set_xlabel(f"Environmental saving ({pool.scenario.units.impact})", parse_math=False)
    ax.set_ylabel(y_label, parse_math=False)
    number_axis(ax.xaxis)
    number_axis(ax.yaxis)
    ax.locator_params(axis="x", nbins=7)
