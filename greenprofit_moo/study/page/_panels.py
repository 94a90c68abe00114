"""What a study's figures share: panels, the axis for losses, and saving."""

import math
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._style import number_axis, save_figure, styled
from greenprofit_moo.study.measures._metrics import LEAST_LOSS

MOST_PANELS = 6

Drawings = dict[str, Callable[[], Figure]]
"""By the name of the file."""


def save_figures(drawings: Drawings, folder: Path, more_formats: Sequence[str]) -> None:
    for name, draw in drawings.items():
        with styled():
            figure = draw()
        save_figure(figure, *(folder / f"{name}.{suffix}" for suffix in {"png", *more_formats}))


def panels(titles: Sequence[str], height: float = 3.0, share_y: bool = False) -> tuple[Figure, list[Axes]]:
    """One panel for each of the first titles. The figure says so if some are left out."""
    count = min(len(titles), MOST_PANELS)
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(7.5 if columns == 1 else 10, 0.8 + height * rows))
    axes = list(figure.subplots(rows, columns, squeeze=False, sharey=share_y).flat)
    for ax in axes[count:]:
        ax.remove()
    for ax, title in zip(axes[:count], titles, strict=False):
        ax.set_title(textwrap.fill(title, 72 // columns + 6), size=9)
    note_left_out(figure, count, len(titles))
    return figure, axes[:count]


def note_left_out(figure: Figure, shown: int, count: int) -> None:
    if shown < count:
        figure.suptitle(f"The first {shown} of {count:,} scenarios", x=0.99, ha="right", size=8)


def legend_below(figure: Figure) -> None:
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    columns = max(1, min(4, int(figure.get_figwidth() * 13) // (max(map(len, entries)) + 8)))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def on_log_scale(losses: ArrayLike) -> Floats:
    """A loss of zero has no place on a log axis, and is drawn at the floor."""
    return np.maximum(np.asarray(losses, dtype=float), LEAST_LOSS)


def log_axis(ax: Axes, axis: Axis) -> None:
    """Call after drawing. However narrow the data, the axis gets a few labelled ticks."""
    low, high = axis.get_data_interval()
    if not 0 < low <= high < math.inf:
        low, high = LEAST_LOSS, 1
    margin = max(1.25, math.sqrt(6 * low / high))
    name = "x" if axis is ax.xaxis else "y"
    ax.set(**{f"{name}scale": "log", f"{name}lim": (low / margin, high * margin)})
    steps = (1, 2, 5) if high < 8 * low else (1, 3) if high < 64 * low else (1,)
    axis.set_major_locator(LogLocator(subs=steps, numticks=5 if name == "x" else 9))
    number_axis(axis)
