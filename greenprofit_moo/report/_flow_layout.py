"""Where the parts of a flow diagram lie, so that few bands cross. The page and the figure both follow it.

A link that passes a column runs through a lane there, so it never hides behind a node. All links to one node
share their lanes: recycling and losses gather in two drains along the bottom.
"""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from greenprofit_moo.analysis._flows import Flows

_SWEEPS = 4
_FLOORS = {"spares": 1, "recycling": 2, "loss": 3}
"""What leads to these roles lies under the rest, in this order."""


class Layout(NamedTuple):
    """A slot is a node, by its index, or a lane, numbered on from the nodes."""

    columns: list[list[int]]
    """The slots of each column, from top to bottom."""
    routes: list[list[int]]
    """The slots that each link passes, one in each column from its source to its target."""


def layout_of(flows: Flows) -> Layout:
    column_of = _columns(flows)
    slots = {(column, node): node for node, column in enumerate(column_of)}
    routes = []
    for source, target in flows.links:
        passed = range(column_of[source] + 1, column_of[target] + 1)
        routes.append([source, *(slots.setdefault((column, target), len(slots)) for column in passed)])
    columns: list[list[int]] = [[] for _ in range(max(column_of, default=-1) + 1)]
    floors = {}
    for (column, node), slot in slots.items():
        columns[column].append(slot)
        floors[slot] = _FLOORS.get(flows.nodes[node].role, 0)
    _untangle(columns, routes, flows.amounts.mean(axis=0).tolist(), floors)
    return Layout(columns, routes)


def _columns(flows: Flows) -> list[int]:
    """Each node as far left as it can be; but what is bought or sent back stands by its first user."""
    columns = [0] * len(flows.nodes)
    for source, target in sorted(flows.links):
        columns[target] = max(columns[target], columns[source] + 1)
    last, sources = max(columns, default=0), {link.source for link in flows.links}
    for index, node in enumerate(flows.nodes):
        if index not in sources and node.role != "rework":
            columns[index] = last
    for index, node in enumerate(flows.nodes):
        if index in sources and node.role in ("purchase", "rework"):
            columns[index] = min(columns[target] for source, target in flows.links if source == index) - 1
    return columns


def _untangle(
    columns: list[list[int]], routes: list[list[int]], amounts: list[float], floors: dict[int, int]
) -> None:
    """Sort each column by the mean place of its neighbours, sweeping right and left in turn."""
    before: dict[int, list[tuple[int, float]]] = defaultdict(list)
    after: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for route, amount in zip(routes, amounts, strict=True):
        for left, right in pairwise(route):
            before[right].append((left, amount))
            # Every step feeds the drains, so they say nothing of where it belongs.
            after[left].append((right, 1e-6 * amount if floors[right] else amount))
    place = {slot: row / len(column) for column in columns for row, slot in enumerate(column)}

    def mean_place(neighbours: list[tuple[int, float]]) -> float:
        return sum(place[slot] * amount for slot, amount in neighbours) / sum(a for _, a in neighbours)

    for ordered, near, far in [(columns[::-1], after, before), (columns, before, after)] * _SWEEPS:
        for column in ordered:
            column.sort(key=lambda slot: (floors[slot], mean_place(near[slot] or far[slot])))
            place |= {slot: (row + 0.5) / len(column) for row, slot in enumerate(column)}
