"""The material-flow diagram in Matplotlib, whose own Sankey class cannot draw a network."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from greenprofit_moo.analysis._flows import Flows, flows_of
from greenprofit_moo.analysis._wording import number
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._colours import MUTED, ROLES

_NODE_WIDTH = 0.07
# From top to bottom. The main line runs along the top; what joins or leaves it passes underneath.
_ORDER = ("takeback", "disassembly", "repair", "assembly", "product", "purchase", "recycling", "loss")


def draw_flow(ax: Axes, plan: PlanTable, baseline: Plan) -> None:
    flows = flows_of(plan, detailed=False)
    ax.set_axis_off()
    if not flows.links:
        ax.text(0.5, 0.5, "No material flows in this plan.", ha="center", transform=ax.transAxes)
        return
    amounts, (sources, targets) = flows.amounts[0], np.array(flows.links).T
    sizes = np.maximum(*(np.bincount(ends, amounts, len(flows.nodes)) for ends in (sources, targets)))
    columns, tops = _places(flows, sizes)
    leaving = _stacked(sources, amounts, tops, np.lexsort((columns[targets], _bands(flows)[targets])))
    arriving = _stacked(targets, amounts, tops, np.lexsort((tops[sources], -columns[sources])))
    along = np.linspace(0, 1, 60)
    for link, (source, target) in enumerate(flows.links):
        x = columns[source] + _NODE_WIDTH + along * (columns[target] - columns[source] - _NODE_WIDTH)
        y = leaving[link] + (arriving[link] - leaving[link]) * along**2 * (3 - 2 * along)
        ax.fill_between(x, y, y + amounts[link], color=ROLES[flows.link_roles[link]], alpha=0.25, lw=0)
    decimals = 0 if sizes.max() >= 100 else 2
    for node, column, top, size in zip(flows.nodes, columns, tops, sizes, strict=True):
        ax.add_patch(Rectangle((column, top), _NODE_WIDTH, size, color=ROLES[node.role], lw=0.5))
        label = f"{textwrap.fill(node.label, 18)}\n{number(size, decimals if size >= 1 else 2)}"
        ax.text(column + 1.6 * _NODE_WIDTH, top + size / 2, label, va="center", size=8, parse_math=False)
    ax.set_xlim(0, columns.max() * 1.22)
    ax.yaxis.set_inverted(True)
    ax.set_title("Material flow, in product equivalents", color=MUTED, weight="normal", size=9)


def _bands(flows: Flows) -> Floats:
    """0 for the main line, then 1, 2 and 3 for what lies under it."""
    return np.array(
        [max(0, _ORDER.index(node.role) - _ORDER.index("product")) for node in flows.nodes], float
    )


def _places(flows: Flows, sizes: Floats) -> tuple[Floats, Floats]:
    """Each node's column and upper edge."""
    columns = np.unique([node.rank for node in flows.nodes], return_inverse=True)[1].astype(float)
    tops, space = np.zeros(len(sizes)), 0.14 * sizes.max()
    filled = dict.fromkeys(columns, 0.0)
    for index in np.argsort(_bands(flows), kind="stable"):
        tops[index] = filled[columns[index]]
        filled[columns[index]] += sizes[index] + space
    return columns, tops


def _stacked(ends: np.ndarray, amounts: Floats, tops: Floats, order: np.ndarray) -> Floats:
    """The upper edge of each link at one of its ends, when links are laid on their nodes in this order."""
    edges, filled = np.zeros(len(amounts)), tops.copy()
    for link in order:
        edges[link] = filled[ends[link]]
        filled[ends[link]] += amounts[link]
    return edges
