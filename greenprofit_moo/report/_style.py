"""One Matplotlib style for all figures, and saving them. Nothing here uses pyplot."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.rcsetup import cycler

from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.report._colours import GRID, INK, MUTED, PALETTE

FIGURE_SIZE = (7.0, 4.4)

# Matplotlib's own font lacks these scripts; whichever of the fonts is installed fills in.
_FALLBACK_FONTS = (
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "Hiragino Sans",
    "Arial Unicode MS",
)
_NO_DATES: dict[str, dict[str, Any]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


@cache
def _style() -> dict[str, Any]:
    installed = set(font_manager.get_font_names())
    return {
        "text.parse_math": False,
        "text.usetex": False,
        "text.color": INK,
        "font.family": ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)],
        "font.size": 9,
        "figure.figsize": FIGURE_SIZE,
        "figure.constrained_layout.use": True,
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.edgecolor": MUTED,
        "axes.labelcolor": INK,
        "axes.titlelocation": "left",
        "axes.titlesize": 10,
        "axes.titleweight": "bold",
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": GRID,
        "grid.linewidth": 0.6,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "legend.frameon": False,
        "legend.columnspacing": 1.2,
        "legend.handlelength": 1.4,
        "legend.handletextpad": 0.5,
        "image.cmap": "cividis",
        "savefig.dpi": 200,
        "svg.fonttype": "none",
        "svg.hashsalt": "greenprofit",
        "pdf.fonttype": 42,
    }


@contextmanager
def styled() -> Iterator[None]:
    """Make and fill figures inside this. Users' text is never read as mathtext or TeX."""
    with matplotlib.style.context(["default", _style()]):
        yield


def legend_above(ax: Axes, columns: int = 3, title: str = "") -> None:
    """Above the axes it hides no data."""
    if ax.get_legend_handles_labels()[0]:
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.2}
        _enlarge_dots(ax.legend(ncols=columns, title=title or None, alignment="left", **place))


def legend_below(figure: Figure, ax: Axes) -> None:
    """One row under all panels, with the entries of one of them."""
    handles, labels = ax.get_legend_handles_labels()
    _enlarge_dots(figure.legend(handles, labels, loc="outside lower center", ncols=len(labels)))


def _enlarge_dots(legend: Legend) -> None:
    for line in legend.get_lines():
        line.set_markersize(max(line.get_markersize(), 5))


def number_axis(axis: Axis) -> None:
    """Plain tick labels with thousands separators. A log axis needs this, as its own labels are mathtext."""
    axis.set_major_formatter(_PlainNumbers())
    axis.set_minor_formatter(ticker.NullFormatter())


class _PlainNumbers(ticker.Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.fix_minus(f"{x:z,.12g}")

    def format_ticks(self, values: list[float]) -> list[str]:
        # A tick at zero may come out of the locator as 1e-17.
        largest = max(map(abs, values), default=0)
        values = [value if abs(value) > 1e-12 * largest else 0.0 for value in values]
        if largest < 2e7:
            return [self(value) for value in values]
        return [f"{self(value / 1e6)}M" if abs(value) >= 1e6 else self(value) for value in values]


def save_figure(figure: Figure, *paths: Path) -> None:
    """As PNG, SVG or PDF, by each path's suffix. The same figure gives the same bytes."""
    with styled(), warnings.catch_warnings():
        # A script that no installed font has shows as boxes in PNG and PDF; SVG keeps the text.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        for path in paths:
            with whole_file(path) as scratch:
                figure.savefig(scratch, metadata=_NO_DATES.get(path.suffix.lower()))
