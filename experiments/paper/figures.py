"""Figures 7 to 9: the heuristic's front, the exact points, the printed points and the baseline."""

from pathlib import Path

import pandas as pd
from cases import FRONT_TARGETS, Solved
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from greenprofit_moo.report._colours import INK, ROLES
from greenprofit_moo.report._style import number_axis, save_figure, styled

FIGURES = {
    7: ["base"],
    8: ["segment 1 only", "segment 2 only", "segment 3 only"],
    9: ["base", "costs 200%", "costs 400%"],
}


def save_paper_figures(cases: dict[str, Solved], plans: pd.DataFrame, out: Path) -> None:
    printed = plans[(plans["source"] == "printed") & (plans["plan"] == "optimum")]
    for number, names in FIGURES.items():
        with styled():
            figure = Figure(figsize=(10, 3.8) if len(names) > 1 else None)
            axes = figure.subplots(1, len(names), sharey=True, squeeze=False)[0]
            for ax, name in zip(axes, names, strict=True):
                _draw(ax, cases[name], printed[printed["case"] == name])
                ax.set(title=name, xlabel="Saving (kg CO2e)")
                ax.locator_params(axis="x", nbins=10 // len(names) + 1)
            axes[0].set_ylabel("Profit (USD)")
            figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
        save_figure(figure, out / f"figure-{number}.png")


def _draw(ax: Axes, case: Solved, printed: pd.DataFrame) -> None:
    front = case.front.to_frame().query(f"saving <= {1.02 * FRONT_TARGETS[-1]}")
    exact, baseline = case.exact.to_frame(), case.exact.baseline
    green = front[front["profit"] > baseline.profit]
    ax.fill_between(
        [baseline.saving, *green["saving"]],
        baseline.profit,
        [green["profit"].max(), *green["profit"]],
        color=ROLES["green"],
        alpha=0.15,
        linewidth=0,
        label="green profit",
    )
    ax.plot(front["saving"], front["profit"], color=ROLES["front"], label="NSGA-II front")
    ax.plot(exact["saving"], exact["profit"], "o", color=ROLES["exact"], markersize=4, label="exact")
    # Table 5 prints its targets, and not the savings.
    ax.plot(printed["saving"].fillna(printed["delta"]), printed["profit"], "x", color=INK, label="printed")
    ax.plot(baseline.saving, baseline.profit, "s", color=INK, markersize=5, label="new only")
    number_axis(ax.xaxis)
    number_axis(ax.yaxis)
