"""Figures over all of a study's scenarios at once: critical differences, and the levels reached."""

import textwrap
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from greenprofit_moo.report._colours import BLUE, INK, MUTED, PALETTE
from greenprofit_moo.study.measures._anytime import LEVELS, evaluations_to_levels, has_ratios
from greenprofit_moo.study.measures._ranks import LEVEL, Ranking, ranking_of, verdict
from greenprofit_moo.study.measures._samples import CaseResult
from greenprofit_moo.study.page._figures import MOST_LINES, chosen_labels
from greenprofit_moo.study.page._panels import Drawings, legend_below, log_axis

_MOST_RANKED = 24


def overall_figures(results: list[CaseResult]) -> Drawings:
    drawings: Drawings = {}
    if ranking := ranking_of(results, "hypervolume_ratio"):
        drawings["ranks"] = partial(_critical_differences, ranking)
    if measured := list(filter(has_ratios, results)):
        drawings["levels"] = partial(_levels, measured)
    return drawings


def alike(ranking: Ranking) -> list[tuple[int, int]]:
    """The first and last place of each longest stretch within which no two are shown to differ."""
    ranks = np.array(list(ranking.mean_ranks.values()))
    if ranking.p >= LEVEL:
        return [(0, len(ranks) - 1)]
    lasts = (np.searchsorted(ranks, ranks + ranking.critical_difference) - 1).tolist()
    return [(first, last) for first, last in enumerate(lasts) if last > max([first, *lasts[:first]])]


def _critical_differences(ranking: Ranking) -> Figure:
    """As Demsar draws it: names hang from an axis of ranks, and a bar joins those that may be equal."""
    count, shown = len(ranking.mean_ranks), list(ranking.mean_ranks.items())[:_MOST_RANKED]
    bars = [(first, min(last, len(shown) - 1)) for first, last in alike(ranking) if first < len(shown) - 1]
    half, top = (len(shown) + 1) // 2, 0.9 + 0.4 * len(bars)
    figure = Figure(figsize=(9, 1.5 + 0.34 * (top + half)))
    ax, margin = figure.subplots(), 0.04 * count
    for place, (label, rank) in enumerate(shown):
        is_left = place < half
        depth, end = (
            top + (place if is_left else len(shown) - 1 - place),
            1 - margin if is_left else count + margin,
        )
        ax.plot([rank, rank, end], [0, depth, depth], color=MUTED, linewidth=0.9)
        ax.annotate(
            textwrap.fill(f"{label} ({rank:.2f})", 40),
            (end, depth),
            (-4 if is_left else 4, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
        )
    for row, (first, last) in enumerate(bars):
        ax.plot(
            [shown[first][1], shown[last][1]], [0.5 + 0.4 * row] * 2, color=BLUE, lw=4, solid_capstyle="round"
        )
    ax.set(xlim=(1 - margin, count + margin), ylim=(top + half - 0.5, 0), yticks=[])
    ax.set_xticks(np.unique(np.linspace(1, count, min(count, 12)).round()))
    ax.xaxis.tick_top()
    ax.grid(visible=False)
    ax.spines[:].set_visible(False)
    ax.spines["top"].set(visible=True, color=INK, bounds=(1, count))
    first_of = f": the first {len(shown)} of {count:,}" if len(shown) < count else ""
    ax.set_title(f"Mean rank by hypervolume ratio (1 is best){first_of}", loc="center", size=9)
    words = verdict(ranking.over, ranking.blocks, ranking.p, ranking.critical_difference)
    figure.supxlabel(f"{words}\nA bar joins those that are not shown to differ.", size=8)
    return figure


def _levels(results: list[CaseResult]) -> Figure:
    figure = Figure(figsize=(7.5, 4.2))
    ax, samples = figure.subplots(), [sample for result in results for sample in result.samples]
    for label, colour in zip(chosen_labels(results, MOST_LINES), PALETTE, strict=False):
        own = [sample for sample in samples if sample.configuration.label == label]
        needed = np.sort(np.concatenate([evaluations_to_levels(sample).ravel() for sample in own]))
        seen = [moment[0] for sample in own for run in sample.records for moment in run["history"]]
        moments = np.unique(seen)
        shares = np.searchsorted(needed, moments, side="right") / len(needed)
        ax.step(moments, shares, ".-", where="post", color=colour, markersize=3, label=label)
    ax.set(xlabel="Evaluations of the search", ylabel="Share of levels reached", ylim=(-0.02, 1.02))
    ax.set_title(f"{len(LEVELS)} hypervolume ratios from {LEVELS[0]} to {LEVELS[-1]}, over all runs", size=9)
    log_axis(ax, ax.xaxis)
    legend_below(figure)
    return figure
