"""Figures over the grid's own axes: a heat map of two settings, and profit against a scenario value."""

import math
import textwrap
from functools import partial
from statistics import median

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from greenprofit_moo.report._colours import INK, MUTED, PALETTE
from greenprofit_moo.report._style import number_axis
from greenprofit_moo.study.design._runs import shown_value
from greenprofit_moo.study.measures._samples import CaseResult
from greenprofit_moo.study.page._figures import HYPERVOLUME_LOSS, MOST_LINES, chosen_labels
from greenprofit_moo.study.page._panels import Drawings, legend_below, on_log_scale, panels

_MOST_LABELLED = 10


def grid_figures(results: list[CaseResult], settings: list[str], paths: list[str]) -> Drawings:
    """`settings` and `paths` are the grid's entries that vary."""
    drawings: Drawings = {}
    results = [result for result in results if "error" not in result.reference]
    with_runs = [result for result in results if any(sample.records for sample in result.samples)]
    if with_runs and len(settings + paths) >= 2:
        drawings["heatmap"] = partial(_heat_map, with_runs, *(settings + paths)[:2])
    if paths and results:
        drawings["sensitivity"] = partial(_sensitivity, results, paths[0])
    return drawings


def _grouped(results: list[CaseResult], *free: str) -> dict[str, list[CaseResult]]:
    """The cases that differ only in the free paths, under what they share."""
    groups: dict[str, list[CaseResult]] = {}
    for result in results:
        fixed = {path: value for path, value in result.case.changes.items() if path not in free}
        groups.setdefault(result.case._replace(changes=fixed).label, []).append(result)
    return groups


def _heat_map(results: list[CaseResult], down: str, across: str) -> Figure:
    groups = _grouped(results, down, across)
    figure, axes = panels(list(groups))
    for ax, group in zip(axes, groups.values(), strict=False):
        cells: dict[tuple[str, str], list[float]] = {}
        for result in group:
            for sample in result.samples:
                values = {**sample.configuration.settings.model_dump(), **result.case.changes}
                cell = cells.setdefault((shown_value(values[down]), shown_value(values[across])), [])
                cell += [1 - ratio for ratio in sample.values("hypervolume_ratio")]
        _draw_cells(ax, {place: median(losses) if losses else np.nan for place, losses in cells.items()})
        ax.set(xlabel=across, ylabel=down)
    figure.supxlabel(f"Median of {HYPERVOLUME_LOSS}: lighter is better, within each panel", size=9)
    return figure


def _draw_cells(ax: Axes, cells: dict[tuple[str, str], float]) -> None:
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    losses = np.array([[cells.get((row, column), np.nan) for column in columns] for row in rows])
    image = ax.imshow(on_log_scale(losses), norm="log", cmap="cividis_r", aspect="auto")
    for axis, names in ((ax.yaxis, rows), (ax.xaxis, columns)):
        step = math.ceil(len(names) / _MOST_LABELLED)
        axis.set_ticks(range(0, len(names), step), names[::step])
    ax.grid(visible=False)
    if max(losses.shape) > _MOST_LABELLED:
        ticks = np.geomspace(*image.get_clim(), 4)
        ax.figure.colorbar(image, ax=ax, ticks=ticks, format="{x:.2g}").minorticks_off()
        return
    darkness = np.ma.filled(image.norm(on_log_scale(losses)), 0)
    for (row, column), value in np.ndenumerate(losses):
        text = "failed" if np.isnan(value) else f"{value:.2g}"
        colour = "white" if darkness[row, column] > 0.45 else INK
        ax.text(column, row, text, ha="center", va="center", size=8, color=colour)


def _sensitivity(results: list[CaseResult], path: str) -> Figure:
    """At each case's lowest target, which by default gives the most profitable plan."""
    groups = _grouped(results, path)
    figure, axes = panels(list(groups))
    labels = chosen_labels(results, MOST_LINES)
    for ax, group in zip(axes, groups.values(), strict=False):
        numeric = all(type(result.case.changes[path]) in (int, float) for result in group)
        if numeric:
            group.sort(key=lambda result: result.case.changes[path])
        values = [result.case.changes[path] for result in group]
        places = values if numeric else [textwrap.fill(shown_value(value), 16) for value in values]
        ax.plot(places, [_exact_profit(result) for result in group], "o-", color=INK, label="exact")
        for label, colour in zip(labels, PALETTE, strict=False):
            profits = [_median_profit(result, label) for result in group]
            ax.plot(places, profits, "x", color=colour, markersize=10, label=f"{label} (median run)")
        new_only = [result.reference["baseline"]["profit"] for result in group]
        ax.plot(places, new_only, "s--", color=MUTED, markersize=4, label="new only")
        ax.set(xlabel=path, ylabel=f"Profit ({group[0].case.units.currency})")
        # Where profit does not move, the axis would else magnify its rounding.
        ax.update_datalim([(0, factor * new_only[0]) for factor in (0.99, 1.01)], updatex=False)
        for axis in (ax.xaxis, ax.yaxis) if numeric else (ax.yaxis,):
            number_axis(axis)
    legend_below(figure)
    return figure


def _lowest_target(result: CaseResult) -> int:
    return int(np.argmin([point["delta"] for point in result.reference["points"]]))


def _exact_profit(result: CaseResult) -> float:
    plan = result.reference["points"][_lowest_target(result)]["plan"]
    return plan["profit"] if plan else np.nan


def _median_profit(result: CaseResult, label: str) -> float:
    """A run that missed the target ranks last. Matplotlib draws nothing at an infinite value."""
    sample = next(sample for sample in result.samples if sample.configuration.label == label)
    profits = [record["profits"][_lowest_target(result)] for record in sample.records]
    return median([-np.inf if profit is None else profit for profit in profits] or [-np.inf])
