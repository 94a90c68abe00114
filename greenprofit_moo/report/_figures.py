"""Figures: `plot` for Python, front.png, and the set for papers."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from greenprofit_moo.analysis._breakdown import segment_shares, timelines
from greenprofit_moo.analysis._compare import Comparison, compare
from greenprofit_moo.analysis._pool import PlanPool, pool_of
from greenprofit_moo.analysis._shape import decision_view, whole_view
from greenprofit_moo.errors import Fault, InputError, require, suggest
from greenprofit_moo.model._columns import columns_of
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.report import _front_charts, _method_charts, _plan_charts
from greenprofit_moo.report._flow_chart import draw_flow
from greenprofit_moo.report._searches import name_searches
from greenprofit_moo.report._style import legend_below, save_figure, styled
from greenprofit_moo.results._names import FIGURE_KINDS, FIGURES
from greenprofit_moo.results._results import Results

_OF_FRONT = {
    "front": _front_charts.draw_front,
    "prices": _front_charts.draw_prices,
    "quantities": _front_charts.draw_quantities,
    "marginal": _front_charts.draw_marginal,
}
_BY_PERIOD = {kind: kind.removesuffix("_by_period") for kind in FIGURE_KINDS if kind.endswith("_by_period")}
_OF_PLAN: dict[str, Callable[[Axes, PlanTable, Plan], None]] = {
    "shares": _plan_charts.draw_shares,
    "profit": _plan_charts.draw_profit,
    "saving": _plan_charts.draw_saving,
    "flow": draw_flow,
    **{kind: partial(_plan_charts.draw_timeline, key) for kind, key in _BY_PERIOD.items()},
}
_OF_METHODS = {"gap": _method_charts.draw_gap, "convergence": _method_charts.draw_convergence}


def plot(
    *results: Results | Front | Sweep,
    ax: Axes | None = None,
    kind: str = "front",
    plan: Plan | None = None,
    zoom: bool = False,
) -> Axes:
    """Draw one chart of the results on `ax`, or on a new pyplot figure.

    Kinds: "front", "prices", "quantities" and "marginal" show all plans, or with `zoom` those near green
    profit. "shares", "profit", "saving" and "flow" show `plan`, by default the most profitable one.
    With periods, so do "prices_by_period", "sales_by_period" and their kin (see docs/report.md).
    "gap" and "convergence" hold the heuristic against an exact sweep.
    """
    if kind not in FIGURE_KINDS:
        raise InputError(Fault("kind", f"'{kind}' is not known.", suggest(str(kind), FIGURE_KINDS)))
    require("ax", ax, Axes | None, "Pass Matplotlib Axes, or leave it out.")
    pool = pool_of(*results)
    if kind in _OF_PLAN:
        table = _table_of(plan, pool)
        if kind not in (kinds := _plan_kinds(table)):
            problem = f"this scenario has nothing to show in '{kind}'."
            raise InputError(Fault("kind", problem, f"Its charts of a plan are {', '.join(kinds)}."))
    elif kind in _OF_METHODS:
        comparison = _comparison_of(results, kind)
        pool = pool_of(*results)  # comparing may have given the exact sweep its bound curve
    if ax is None:
        from matplotlib import pyplot

        with styled():
            ax = pyplot.subplots()[1]
    with styled():
        if kind in _OF_PLAN:
            _OF_PLAN[kind](ax, table, pool.baseline)
        elif kind in _OF_METHODS:
            _OF_METHODS[kind](ax, comparison, pool)
        else:
            _OF_FRONT[kind](ax, pool, decision_view(pool) if zoom else whole_view(pool))
            if kind == "front":
                name_searches(ax, results)
    return ax


def _plan_kinds(plan: PlanTable) -> list[str]:
    over_time = timelines(plan)
    possible = {"shares": bool(segment_shares(plan))} | {
        kind: key in over_time for kind, key in _BY_PERIOD.items()
    }
    return [kind for kind in _OF_PLAN if possible.get(kind, True)]


def _table_of(plan: Plan | None, pool: PlanPool) -> PlanTable:
    if plan is None:
        if not len(pool):
            raise InputError(Fault("results", "they hold no plan to draw.", "Solve for a lower target."))
        return pool.table(pool.efficient[:1])
    if not isinstance(plan, Plan) or list(plan.to_dict()) != columns_of(pool.scenario).labels:
        raise InputError(Fault("plan", "is not a plan of this scenario.", "Pass what pick(...) returned."))
    return PlanTable.from_plans(pool.scenario, [plan])


def _comparison_of(results: Sequence[Results | Front | Sweep], kind: str) -> Comparison:
    comparison = next((result.comparison for result in results if isinstance(result, Results)), None)
    solved = {
        getattr(result, "method", "front"): result for result in results if not isinstance(result, Results)
    }
    compared = [result for result in results if isinstance(result, Results) and result.comparison]
    if len(compared) > 1 or len(solved) < sum(not isinstance(result, Results) for result in results):
        mend = "Draw each search on its own axes."
        raise InputError(Fault("kind", f"'{kind}' holds one search against one exact sweep.", mend))
    front, polished, exact = (solved.get(name) for name in ("front", "nsga2", "exact"))
    if comparison is None and isinstance(exact, Sweep):
        if front is not None:
            comparison = compare(front, exact, polished if isinstance(polished, Sweep) else None)
        elif polished is not None:
            comparison = compare(polished, exact)
    if comparison is None or (kind == "convergence" and not comparison.convergence):
        mend = "Pass a front just solved and an exact sweep, or the results of `greenprofit run`."
        raise InputError(Fault("kind", f"'{kind}' needs the results of both methods.", mend))
    return comparison


def save_front_figure(results: Results, path: Path) -> None:
    """The whole front; and if green profit is a small part of it, that part beside it."""
    pool = pool_of(results)
    whole, near = whole_view(pool), decision_view(pool)
    both = near.profit[1] - near.profit[0] < 0.6 * (whole.profit[1] - whole.profit[0])
    with styled():
        figure = Figure(figsize=(10, 4.4) if both else None)
        axes = figure.subplots(1, 1 + both, squeeze=False, width_ratios=[3, 2] if both else None)[0]
        for ax, view in zip(axes, [near, whole] if both else [whole], strict=True):
            _front_charts.draw_front(ax, pool, view)
            name_searches(ax, [results])
            ax.legend().remove()
        legend_below(figure, axes[0])
        if both:
            axes[0].set_title("Where decisions lie", weight="normal", size=9)
            axes[1].set_title("The whole front", weight="normal", size=9)
            axes[1].set_ylabel("")
            axes[1].locator_params(axis="x", nbins=4)
        figure.suptitle(f"{results.scenario.name}: profit against saving", x=0.01, ha="left", weight="bold")
    save_figure(figure, path)


def save_paper_figures(results: Results, folder: Path, suffixes: Iterable[str]) -> list[Path]:
    """Every chart that the results allow, in the folder's subfolder for figures."""
    pool = pool_of(results)
    kinds = [*_OF_FRONT, *_plan_kinds(_table_of(None, pool))] if len(pool) else ["front"]
    if comparison := results.comparison:
        kinds += ["gap"] if any(row.bound is not None for row in comparison.rows) else []
        kinds += ["convergence"] if comparison.convergence else []
    (folder / FIGURES).mkdir(exist_ok=True)
    written = []
    for kind in kinds:
        with styled():
            figure = Figure()
            plot(results, ax=figure.subplots(), kind=kind, zoom=kind == "marginal")
        paths = [folder / FIGURES / f"{kind}.{suffix}" for suffix in suffixes]
        save_figure(figure, *paths)
        written += paths
    return written
