"""Telling searches apart on the chart of a front, which draws the plans of a pool by their method alone."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from greenprofit_moo.analysis._pool import SOURCE_LABELS, Solved, parts_of
from greenprofit_moo.model._outcomes import Front, Sweep, table_of
from greenprofit_moo.report._colours import BLUE, BROWN, DARK_GREEN, MUTED, ORANGE, PURPLE, SKY
from greenprofit_moo.report._style import legend_above

_COLOURS = (BLUE, ORANGE, DARK_GREEN, PURPLE, SKY, BROWN, MUTED)
_TITLES = {"nsga2": "NSGA-II", "random": "Random search"}


def name_searches(ax: Axes, results: Sequence[Solved | Front | Sweep]) -> None:
    """Give each front and each heuristic sweep a series of its own, named after its algorithm."""
    parts = [part for one in results for part in ([one] if isinstance(one, Front | Sweep) else parts_of(one))]
    for source, noun in (("front", "front"), ("nsga2", "sweep")):
        searches = [part for part in dict.fromkeys(parts) if getattr(part, "method", "front") == source]
        merged = [line for line in ax.lines if line.get_label() == SOURCE_LABELS[source]][-1:]
        if merged and len(searches) > 1:
            for search, name, colour in zip(searches, _names(searches, noun), cycle(_COLOURS), strict=False):
                _draw_like(merged[0], ax, search).set(label=name, color=colour)
            merged[0].remove()
        elif merged and source == "front":
            merged[0].set_label(*_names(searches, noun))
    legend_above(ax)


def _draw_like(model: Line2D, ax: Axes, search: Front | Sweep) -> Line2D:
    plans = table_of(search)
    (line,) = ax.plot(plans.saving, plans.profit)
    line.update_from(model)
    return line


def _names(searches: Sequence[Front | Sweep], noun: str) -> list[str]:
    """Searches of one algorithm are told apart by the settings in which they differ, or else by number."""
    facts = [{"algorithm": "nsga2", **search.settings, "seed": search.seed} for search in searches]
    names = []
    for own in facts:
        alike = [other for other in facts if other["algorithm"] == own["algorithm"]]
        apart = [
            f"{key} {value}" for key, value in own.items() if any(one.get(key) != value for one in alike)
        ]
        names.append(", ".join([f"{_TITLES.get(own['algorithm'], own['algorithm'])} {noun}", *apart]))
    return [f"{name} ({at})" if names.count(name) > 1 else name for at, name in enumerate(names, 1)]
