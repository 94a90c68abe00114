"""A calibration's figure: for each name, its curve through today and the points that were observed."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from greenprofit_moo.fit._calibrate import Calibration, FittedRow, curve_through_today
from greenprofit_moo.report._colours import BLUE, MUTED, VERMILION
from greenprofit_moo.report._style import number_axis, save_figure, styled

_MOST_PANELS, _COLUMNS = 12, 3
_PANEL_SIZE = (3.2, 2.6)
_MARGIN = 0.3
_LONGEST_TITLE = 30


def save_calibration_figure(calibration: Calibration, path: Path) -> None:
    """Competitors come last, so they are the first to be left out."""
    by_name: dict[str, list[FittedRow]] = {}
    for row in (row for row in calibration.rows if row.units is not None):
        by_name.setdefault(row.name, []).append(row)
    rivals = {rival.name for rival in calibration.scenario.competitors}
    names = sorted(by_name, key=rivals.__contains__)[:_MOST_PANELS]
    columns = 2 if len(names) in (2, 4) else max(min(len(names), _COLUMNS), 1)
    lines = max(math.ceil(len(names) / columns), 1)
    with styled():
        figure = Figure(figsize=(max(_PANEL_SIZE[0] * columns, 6), _PANEL_SIZE[1] * lines + 0.7))
        for at, name in enumerate(names, 1):
            _draw(figure.add_subplot(lines, columns, at), calibration, by_name[name])
        part = f" (the first {len(names)} of {len(by_name):,})" if len(by_name) > len(names) else ""
        figure.suptitle(f"Fitted against observed{part}", x=0.01, ha="left", fontweight="bold")
        entries = {str(line.get_label()): line for ax in figure.axes for line in ax.get_lines()}
        figure.legend(
            [*entries.values()], [*entries], loc="outside lower center", ncols=2 if columns < 3 else 4
        )
    save_figure(figure, path)


def _draw(ax: Axes, calibration: Calibration, rows: list[FittedRow]) -> None:
    scenario, name = calibration.scenario, rows[0].name
    is_grade = any(grade.name == name for grade in scenario.grades)
    seen = [row.price for row in rows]
    prices = np.linspace(min(seen) * (1 - _MARGIN), max(seen) * (1 + _MARGIN) or 1, 200)
    ax.plot(
        prices, curve_through_today(scenario, name, prices), color=BLUE, label="Fitted, other prices as today"
    )
    if past := [row for row in rows if not row.is_today]:
        at = [row.price for row in past]
        units = np.array([row.units for row in past])
        ax.plot(at, units, "o", color=MUTED, markersize=4, label="Observed earlier")
        if not is_grade:
            fitted = np.array([row.fitted_units for row in past], float)
            ax.plot(at, fitted, "+", color=BLUE, markersize=5, label="Fitted, other prices as then")
    for row in (row for row in rows if row.is_today):
        ax.plot(
            [row.price], np.array([row.units]), "D", color=VERMILION, markersize=6, label="Observed today"
        )
    ax.set_title(name if len(name) <= _LONGEST_TITLE else f"{name[: _LONGEST_TITLE - 1]}…")
    ax.set_xlabel(f"{'Buyback price' if is_grade else 'Price'}, {scenario.units.currency}")
    ax.set_ylabel("Units taken back" if is_grade else "Units sold")
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=5)
    for axis in (ax.xaxis, ax.yaxis):
        number_axis(axis)
