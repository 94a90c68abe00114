"""Matplotlib charts of one plan. Each takes a table that holds just that plan."""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from greenprofit_moo.analysis._breakdown import (
    OTHER_BUYERS,
    Timeline,
    profit_terms,
    saving_terms,
    segment_shares,
    timelines,
)
from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._products import products_of
from greenprofit_moo.analysis._wording import decimals_for, number
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._colours import INK, PALETTE, ROLES, offer_colours
from greenprofit_moo.report._style import legend_above, number_axis
from greenprofit_moo.scenario._schema import Scenario

MARKERS = "os^vDP<>Xp"
_MOST_SERIES, _MOST_SEGMENTS, _MOST_RESOURCES, _MOST_PERIOD_LABELS = 8, 8, 25, 13


class Series(NamedTuple):
    label: str
    colour: str
    values: Floats


def summed_series(scenario: Scenario, counts: Floats, of_offers: bool) -> list[Series]:
    """Where a catalogue has too many columns, their sum says more than its largest few. Else none."""
    if counts.shape[1] <= _MOST_SERIES or not products_of(scenario):
        return []
    if not of_offers:
        return [Series("All products", PALETTE[0], counts.sum(axis=1))]
    rebuilt = model_of(scenario).rebuilt
    kinds = zip(("New", "Remanufactured"), offer_colours([False, True]), (~rebuilt, rebuilt), strict=True)
    return [Series(label, colour, counts[:, kind].sum(axis=1)) for label, colour, kind in kinds if kind.any()]


def largest_series(
    scenario: Scenario, names: list[str], values: Floats, sizes: Floats, of_offers: bool
) -> tuple[list[Series], str]:
    """As many of the columns as can be told apart, and a title for the legend if that is not all of them."""
    shown = np.sort(np.argsort(-np.nansum(sizes, axis=0), kind="stable")[:_MOST_SERIES])
    colours = offer_colours(model_of(scenario).rebuilt[shown]) if of_offers else cycle(PALETTE)
    series = [Series(names[at], colour, values[:, at]) for at, colour in zip(shown, colours, strict=False)]
    return series, f"The {len(shown)} largest of {len(names):,}" if len(shown) < len(names) else ""


def draw_timeline(key: str, ax: Axes, plan: PlanTable, baseline: Plan) -> None:
    timeline, periods = timelines(plan)[key], [period.name for period in plan.scenario.periods]
    if timeline.of == "resources" and len(timeline.names) > _MOST_SERIES:
        _draw_load_map(ax, timeline)
    else:
        _draw_lines(ax, plan, timeline)
    stride = math.ceil(len(periods) / _MOST_PERIOD_LABELS)
    ax.set_xticks(range(0, len(periods), stride), periods[::stride], parse_math=False)


def _draw_lines(ax: Axes, plan: PlanTable, timeline: Timeline) -> None:
    values, of_offers = timeline.values[0], timeline.of == "offers"
    sizes = plan.group("units")[0] if of_offers else values
    series, title = summed_series(plan.scenario, values, of_offers) if timeline.format == "whole" else [], ""
    if not series:
        series, title = largest_series(plan.scenario, timeline.names, values, sizes, of_offers)
    for one, marker in zip(series, MARKERS, strict=False):
        ax.plot(one.values, marker=marker, markersize=4, color=one.colour, label=one.label, clip_on=False)
    ax.set_ylim(0, 1.06 * max(ax.get_ylim()[1], 100 if timeline.of == "resources" else 0))
    ax.set_ylabel(f"{timeline.title} ({timeline.unit})", parse_math=False)
    number_axis(ax.yaxis)
    legend_above(ax, columns=4, title=title)


def _draw_load_map(ax: Axes, timeline: Timeline) -> None:
    """A row for each resource, where lines would be too many to tell apart."""
    load = timeline.values[0].T
    shown = np.sort(np.argsort(-load.mean(axis=1), kind="stable")[:_MOST_RESOURCES])
    image = ax.imshow(load[shown], cmap="Oranges", vmin=0, vmax=100, aspect="auto", interpolation="none")
    ax.figure.colorbar(image, ax=ax, label=f"{timeline.title} ({timeline.unit})")
    _name_rows(ax, np.arange(len(shown), dtype=float), [timeline.names[at] for at in shown])
    ax.grid(False)
    if len(shown) < len(load):
        ax.set_title(f"The {len(shown)} busiest of {len(load):,}", weight="normal", size=9)


def draw_shares(ax: Axes, plan: PlanTable, baseline: Plan) -> None:
    """With several markets, our offers are summed by kind, as each market has its own."""
    scenario, business = plan.scenario, business_of(plan.scenario)
    both = np.vstack([PlanTable.from_plans(scenario, [baseline]).values, plan.values])
    every, rebuilt = segment_shares(PlanTable(scenario, both)), model_of(scenario).rebuilt
    least = sorted(segment.size for segment in every)[-_MOST_SEGMENTS:][0]
    segments = [segment for segment in every if segment.size >= least][:_MOST_SEGMENTS]
    if len({segment.market for segment in every}) > 1:
        ours, colours = ["Our new", "Our remanufactured"], offer_colours([False, True])
        kinds = np.column_stack([~rebuilt, rebuilt])
    else:
        ours = [f"Our {business.in_sentence(name)}" for name in business.labels]
        colours, kinds = offer_colours(rebuilt), np.eye(len(rebuilt))
    shares = np.vstack(
        [np.hstack([one.offer_shares @ kinds[one.offers], one.other_shares]) for one in segments]
    )
    rows = np.arange(len(shares)) + 0.6 * (np.arange(len(shares)) // 2)
    starts = np.cumsum(shares, axis=1) - shares
    colours += [ROLES[role] for role in OTHER_BUYERS]
    for at, (label, colour) in enumerate(zip([*ours, *OTHER_BUYERS.values()], colours, strict=True)):
        if (share := shares[:, at]).any():
            bars = ax.barh(rows, share, left=starts[:, at], color=colour, edgecolor="white", label=label)
            texts = [f"{value:.0%}" if value >= 0.05 else "" for value in share]
            ax.bar_label(bars, texts, label_type="center", color="white" if at < len(ours) else INK)
    cases = (business.baseline, "this plan")
    _name_rows(ax, rows, [f"{segment.name}, {case}" for segment in segments for case in cases])
    ax.set(xlim=(0, 1), xlabel="Share of the segment's demand")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    title = f"The {len(segments)} largest of {len(every):,} segments" if len(segments) < len(every) else ""
    legend_above(ax, columns=4 if len(ours) < 3 else 3, title=title)


def draw_profit(ax: Axes, plan: PlanTable, baseline: Plan) -> None:
    _draw_waterfall(ax, profit_terms(plan), "Profit", plan.scenario.units.currency)


def draw_saving(ax: Axes, plan: PlanTable, baseline: Plan) -> None:
    _draw_waterfall(ax, saving_terms(plan), "Saving", plan.scenario.units.impact)


def _draw_waterfall(ax: Axes, terms: dict[str, Floats], total: str, unit: str) -> None:
    amounts = {label: float(values[0]) for label, values in terms.items() if values[0]}
    steps = np.array(list(amounts.values()))
    widths, starts = np.append(steps, steps.sum()), np.append(np.cumsum(steps) - steps, 0)
    colours = [*(ROLES["gain" if step > 0 else "burden"] for step in steps), INK]
    rows = np.arange(len(widths), dtype=float)
    ax.use_sticky_edges = False
    bars = ax.barh(rows, np.abs(widths), left=np.minimum(starts, starts + widths), color=colours, height=0.65)
    decimals = decimals_for(np.abs(widths).max())
    ax.bar_label(bars, [number(width, decimals).replace("-", "−") for width in widths], padding=3)
    low, high = ax.get_xlim()
    ax.set_xlim(min(0, starts.min(), widths[-1]), high + 0.2 * (high - low))
    _name_rows(ax, rows, [*amounts, total])
    ax.set_xlabel(f"{total} ({unit})", parse_math=False)
    number_axis(ax.xaxis)
    ax.locator_params(axis="x", nbins=5)


def _name_rows(ax: Axes, rows: Floats, labels: list[str]) -> None:
    ax.set_yticks(rows, labels, parse_math=False, color=INK)
    ax.yaxis.set_inverted(True)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
