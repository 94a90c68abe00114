"""Matplotlib charts of one plan. Each takes a table that holds just that plan."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from greenprofit_moo.analysis._breakdown import BUYERS, profit_terms, saving_terms, segment_shares
from greenprofit_moo.analysis._wording import decimals_for, number
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._colours import INK, ROLES
from greenprofit_moo.report._style import legend_above, number_axis


def draw_shares(ax: Axes, plan: PlanTable, baseline: Plan) -> None:
    scenario = plan.scenario
    cases = [segment_shares(PlanTable.from_plans(scenario, [baseline]))[0], segment_shares(plan)[0]]
    shares = np.stack(cases, axis=1).reshape(-1, len(BUYERS))
    rows = np.arange(len(shares)) + 0.6 * (np.arange(len(shares)) // 2)
    starts = np.cumsum(shares, axis=1) - shares
    for (role, label), share, start in zip(BUYERS.items(), shares.T, starts.T, strict=True):
        if share.any():
            bars = ax.barh(rows, share, left=start, color=ROLES[role], edgecolor="white", label=label)
            texts = [f"{value:.0%}" if value >= 0.05 else "" for value in share]
            ax.bar_label(bars, texts, label_type="center", color="white" if role in ("new", "reman") else INK)
    labels = [
        f"{segment.name}, {case}" for segment in scenario.segments for case in ("new-only", "this plan")
    ]
    _name_rows(ax, rows, labels)
    ax.set(xlim=(0, 1), xlabel="Share of the segment's demand")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    legend_above(ax, columns=4)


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
