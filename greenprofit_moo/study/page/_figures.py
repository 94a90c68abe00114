"""Figures that compare configurations: convergence bands, box plots and attainment surfaces."""

import textwrap
from functools import partial
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure

from greenprofit_moo.report._colours import BLUE, INK, PALETTE, SKY
from greenprofit_moo.report._style import number_axis
from greenprofit_moo.study.measures._anytime import has_ratios
from greenprofit_moo.study.measures._metrics import ceiling, loss
from greenprofit_moo.study.measures._reference import curve_of
from greenprofit_moo.study.measures._samples import CaseResult, Sample
from greenprofit_moo.study.page._panels import (
    MOST_PANELS,
    Drawings,
    legend_below,
    log_axis,
    note_left_out,
    on_log_scale,
    panels,
)

MOST_LINES = 6
_MOST_BOXES = 24
HYPERVOLUME_LOSS = "1 − hypervolume ratio"


def comparison_figures(results: list[CaseResult]) -> Drawings:
    results = [result for result in results if any(sample.records for sample in result.samples)]
    if not results:
        return {}
    meaning = "Worst gap to the bound (a missed target counts as 1)"
    drawings: Drawings = {"gaps": partial(_boxes, results, "worst_gap", meaning)}
    if measured := list(filter(has_ratios, results)):
        drawings["convergence"] = partial(_convergence, measured)
        drawings["boxes"] = partial(_boxes, measured, "hypervolume_ratio", HYPERVOLUME_LOSS)
    # A front of one plan has no surface.
    if with_surface := [result for result in results if len(result.reference["curve"]["saving"]) > 1]:
        drawings["attainment"] = partial(_attainment, with_surface)
    return drawings


def chosen_labels(results: list[CaseResult], most: int) -> list[str]:
    """Labels in the grid's order. Of too many: the best, the worst, and some evenly spread between."""
    ratios: dict[str, list[float]] = {}
    for result in results:
        for sample in result.samples:
            ratios.setdefault(sample.configuration.label, []).extend(
                record["hypervolume_ratio"] or 0.0 for record in sample.records
            )
    ranked = sorted((label for label in ratios if ratios[label]), key=lambda label: -fmean(ratios[label]))
    kept = {ranked[round(place)] for place in np.linspace(0, len(ranked) - 1, most) if ranked}
    return [label for label in ratios if label in kept]


def _coloured(result: CaseResult, labels: list[str]) -> list[tuple[Sample, str]]:
    colours = dict(zip(labels, PALETTE, strict=False))
    return [
        (sample, colours[sample.configuration.label])
        for sample in result.samples
        if sample.records and sample.configuration.label in colours
    ]


def _convergence(results: list[CaseResult]) -> Figure:
    figure, axes = panels([result.case.label for result in results])
    labels = chosen_labels(results, MOST_LINES)
    for ax, result in zip(axes, results, strict=False):
        for sample, colour in _coloured(result, labels):
            histories = [np.array(record["history"]).reshape(-1, 3) for record in sample.records]
            moments = np.unique(np.concatenate([history[:, 0] for history in histories]))
            # Each run's latest ratio at each moment, and 0 before its first.
            ratios = [
                np.append(0, history[:, 2])[np.searchsorted(history[:, 0], moments, side="right")]
                for history in histories
            ]
            low, median, high = on_log_scale(np.quantile(1 - np.array(ratios), [0.25, 0.5, 0.75], axis=0))
            ax.fill_between(moments, low, high, color=colour, alpha=0.2, linewidth=0)
            ax.plot(moments, median, ".-", color=colour, markersize=3, label=sample.configuration.label)
        ax.set(xlabel="Evaluations of the search", ylabel=HYPERVOLUME_LOSS)
        log_axis(ax, ax.xaxis)
        log_axis(ax, ax.yaxis)
    legend_below(figure)
    return figure


def _boxes(results: list[CaseResult], metric: str, meaning: str) -> Figure:
    labels = chosen_labels(results, _MOST_BOXES)
    names = [textwrap.fill(label, 44) for label in labels]
    height = 0.8 + len(labels) * (0.12 + 0.12 * max(name.count("\n") + 1 for name in names))
    figure, axes = panels([result.case.label for result in results], height, share_y=True)
    for ax, result in zip(axes, results, strict=False):
        values = {sample.configuration.label: sample.values(metric) for sample in result.samples}
        ax.boxplot(
            [on_log_scale([loss(metric, value) for value in values[label]]) for label in labels],
            orientation="horizontal",
            whis=(0, 100),
            widths=0.6,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": SKY, "edgecolor": BLUE},
            medianprops={"color": INK},
            whiskerprops={"color": BLUE},
            capprops={"color": BLUE},
        )
        ax.set_yticks(range(1, len(labels) + 1), names)
        ax.set_ylim(len(labels) + 0.6, 0.4)
        log_axis(ax, ax.xaxis)
    figure.supxlabel(meaning, size=9)
    return figure


def _attainment(results: list[CaseResult]) -> Figure:
    """Good surfaces lie too near the exact front to be told apart, so their gaps stand beside them."""
    labels, shown = chosen_labels(results, MOST_LINES), results[:MOST_PANELS]
    figure = Figure(figsize=(10, 0.8 + 2.6 * len(shown)))
    note_left_out(figure, len(shown), len(results))
    for (left, right), result in zip(figure.subplots(len(shown), 2, squeeze=False), shown, strict=True):
        bound, savings = ceiling(curve_of(result.reference)).T
        least_scale = max(abs(result.reference["baseline"]["profit"]), 1)
        for sample, colour in _coloured(result, labels):
            # Where a run reaches no plan it has NaN, which sorts last: as the worst, when negated.
            ranked = -np.sort(
                -np.array([record["attained"] for record in sample.records], dtype=float), axis=0
            )
            surfaces = ranked[[0, (len(ranked) - 1) // 2, -1]]
            gaps = on_log_scale((bound - surfaces) / np.maximum(np.abs(surfaces), least_scale))
            for ax, (best, median, worst) in ((left, surfaces), (right, gaps)):
                ax.fill_between(savings, best, worst, color=colour, alpha=0.2, linewidth=0)
                ax.plot(savings, median, color=colour, linewidth=1.2, label=sample.configuration.label)
        right.sharex(left)
        left.plot(savings, bound, "--", color=INK, linewidth=1, label="exact bound")
        units = result.case.units
        left.set_title(textwrap.fill(result.case.label, 56), size=9)
        left.set_ylabel(f"Profit ({units.currency})")
        right.set_ylabel("Gap to the bound")
        number_axis(left.yaxis)
        log_axis(right, right.yaxis)
        for ax in (left, right):
            ax.set_xlabel(f"Saving ({units.impact})")
            ax.locator_params(axis="x", nbins=6)
            number_axis(ax.xaxis)
    legend_below(figure)
    return figure
