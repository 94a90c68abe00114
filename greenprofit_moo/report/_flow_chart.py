"""The material-flow diagram in Matplotlib, whose own Sankey class cannot draw a network."""

import textwrap
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from greenprofit_moo.analysis._flows import flows_of, throughput
from greenprofit_moo.analysis._wording import number
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._colours import MUTED, ROLES
from greenprofit_moo.report._flow_layout import Layout, layout_of

_NODE_WIDTH = 0.07
# As shares of the largest node.
_LABEL_HEIGHT, _SPACE = 0.2, 0.05


def draw_flow(ax: Axes, plan: PlanTable, baseline: Plan) -> None:
    flows = flows_of(plan, detailed=False)
    ax.set_axis_off()
    if not flows.links:
        ax.text(0.5, 0.5, "No material flows in this plan.", ha="center", transform=ax.transAxes)
        return
    layout, amounts = layout_of(flows), flows.amounts[0]
    sizes = [throughput(flows.links, flows.amounts, node).item() for node in range(len(flows.nodes))]
    columns = {slot: column for column, slots in enumerate(layout.columns) for slot in slots}
    tops, along = _tops(layout, sizes, amounts), np.linspace(0, 1, 40)
    ease = along**2 * (3 - 2 * along)
    for link, edges in enumerate(_edges(layout, tops, amounts)):
        first = columns[flows.links[link].source]
        x = [first + step + _NODE_WIDTH + along * (1 - _NODE_WIDTH) for step in range(len(edges))]
        y = np.concatenate([leaves + (arrives - leaves) * ease for leaves, arrives in edges])
        colour = ROLES[flows.link_roles[link]]
        ax.fill_between(np.concatenate(x), y, y + amounts[link], color=colour, alpha=0.25, lw=0)
    for slot, (node, size, count) in enumerate(zip(flows.nodes, sizes, flows.counts[0], strict=True)):
        ax.add_patch(
            Rectangle((columns[slot], tops[slot]), _NODE_WIDTH, size, color=ROLES[node.role], lw=0.5)
        )
        decimals = 0 if count >= 10 or count % 1 == 0 else 2
        unit = node.unit.removesuffix("s") if count == 1 else node.unit
        label = "\n".join(
            textwrap.fill(line, 16) for line in (node.label, f"{number(count, decimals)} {unit}")
        )
        left, middle = columns[slot] + 1.6 * _NODE_WIDTH, tops[slot] + size / 2
        ax.text(left, middle, label, va="center", size=8, parse_math=False)
    ax.set_xlim(0, len(layout.columns))
    ax.yaxis.set_inverted(True)
    ax.set_title("Material flow; widths are in product equivalents", color=MUTED, weight="normal", size=9)


def _tops(layout: Layout, node_sizes: list[float], amounts: Floats) -> dict[int, float]:
    """The upper edge of each slot. A node takes at least the room of its label."""
    sizes, tops, largest = dict(enumerate(node_sizes)), {}, max(node_sizes)
    for route, amount in zip(layout.routes, amounts, strict=True):
        for lane in route[1:-1]:
            sizes[lane] = sizes.get(lane, 0.0) + amount
    for slots in layout.columns:
        filled = 0.0
        for slot in slots:
            room = max(sizes[slot], _LABEL_HEIGHT * largest * (slot < len(node_sizes)))
            tops[slot] = filled + (room - sizes[slot]) / 2
            filled += room + _SPACE * largest
    return tops


def _edges(layout: Layout, tops: dict[int, float], amounts: Floats) -> list[list[tuple[float, float]]]:
    """For each link and each column that it leaves: its upper edge there, and at the next column."""
    edges: list[list[tuple[float, float]]] = [[] for _ in layout.routes]
    hops = [(link, *hop) for link, route in enumerate(layout.routes) for hop in pairwise(route)]
    leaving, arriving = dict(tops), dict(tops)
    for slot in (slot for slots in layout.columns for slot in slots):
        # In a lane, links keep the order in which they came.
        outgoing = [(edges[link][-1:], tops[to], link, to) for link, start, to in hops if start == slot]
        for *_, link, following in sorted(outgoing):
            edges[link].append((edges[link][-1][1] if edges[link] else leaving[slot], arriving[following]))
            leaving[slot] += amounts[link]
            arriving[following] += amounts[link]
    return edges
