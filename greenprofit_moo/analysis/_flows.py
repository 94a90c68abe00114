"""Material flow for a Sankey diagram: from takeback and purchases to product, recycling and loss.

One phone in and six parts out would not balance, so flows are in product equivalents: an item counts as
its share of a finished product's parts. Where an item has several sources, its users share them evenly.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._stages import STAGES, Structure, structure_of
from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats

_MOST_NAMED, _LEVELS = 14, 3
_NAMED_SHARE = 0.08
"""Of the largest operation's flow; smaller operations are grouped."""
# Yields such as 0.333 and 0.667 do not quite sum to 1 in floating point, but that is no loss.
_NOISE = 1e-9


class Node(NamedTuple):
    """Material only flows to nodes of greater `rank`."""

    label: str
    role: str
    rank: int


class Flows(NamedTuple):
    nodes: list[Node]
    links: list[tuple[int, int]]
    """Source and target, as indices into `nodes`."""
    amounts: Floats
    """Plans by links."""

    @property
    def link_roles(self) -> list[str]:
        """A link takes after its source, unless it ends the material's way."""
        ends = [(self.nodes[source].role, self.nodes[target].role) for source, target in self.links]
        return [target if target in ("product", "recycling", "loss") else source for source, target in ends]


def flows_of(plans: PlanTable, detailed: bool) -> Flows:
    """A node for each stage; if `detailed`, for the largest operations, with the rest in groups."""
    scenario, arrays = plans.scenario, arrays_of(plans.scenario)
    structure, runs = structure_of(arrays), plans.column("run").T
    operations = _operation_nodes(plans, structure) if detailed else _stage_nodes(structure)
    end = max((node.rank for node in operations), default=0) + 1
    bought, lost = Node("Parts bought", "purchase", 0), Node("Lost or scrapped", "loss", end)
    recycled = Node("Recycling", "recycling", end)

    # By item: the nodes that give it and those that take it, with their units in each plan.
    gives: dict[int, list[tuple[Node, Floats]]] = defaultdict(list)
    takes: dict[int, list[tuple[Node, Floats]]] = defaultdict(list)
    for grade, item, units in zip(
        scenario.grades, arrays.grade_items, plans.column("takeback").T, strict=True
    ):
        gives[item].append((Node(f"Takeback: {grade.name}", "takeback", 0), units))
    for item, units in zip(arrays.buyable, plans.column("buy").T, strict=True):
        gives[item].append((bought, units))
    takes[arrays.product].append((Node("Product", "product", end), plans.column("units_reman")))
    for item, units in zip(arrays.recyclable, plans.column("recycle").T, strict=True):
        takes[item].append((recycled, units))

    links: dict[tuple[Node, Node], Floats] = defaultdict(lambda: np.zeros(len(plans)))
    for node, step, count in zip(operations, structure.steps, runs, strict=True):
        if not count.any():
            continue
        for side, amounts in ((takes, step.inputs), (gives, step.outputs)):
            for item, amount in amounts.items():
                side[item].append((node, amount * count))
        used, made = _weight(step.inputs, structure), _weight(step.outputs, structure)
        if not step.inputs:
            links[bought, node] += made * count
        elif used - made > _NOISE * used:
            links[node, lost] += (used - made) * count
    for item, givers in gives.items():
        total = sum((units for _, units in givers), np.zeros(len(plans)))
        weight = np.divide(structure.weights[item], total, out=np.zeros(len(plans)), where=total > 0)
        for giver, given in givers:
            for taker, taken in takes[item]:
                if giver != taker:
                    links[giver, taker] += weight * given * taken
    return _indexed({pair: amounts for pair, amounts in links.items() if amounts.any()}, len(plans))


def _indexed(links: dict[tuple[Node, Node], Floats], plans: int) -> Flows:
    nodes = sorted(dict.fromkeys(node for pair in links for node in pair), key=lambda node: node.rank)
    pairs = [(nodes.index(source), nodes.index(target)) for source, target in links]
    return Flows(nodes, pairs, np.array(list(links.values())).reshape(len(links), plans).T)


def _stage_nodes(structure: Structure) -> list[Node]:
    return [Node(stage.capitalize(), stage, 1 + STAGES.index(stage)) for stage in structure.stages]


def _operation_nodes(plans: PlanTable, structure: Structure) -> list[Node]:
    ranks = _ranks(structure)
    # Naming an operation that trades with its own rank's group could make material flow in a circle.
    entangled = {
        operation
        for taker, feeders in structure.feeders.items()
        for feeder in feeders
        if ranks[feeder] == ranks[taker]
        for operation in (feeder, taker)
    }
    unit_weights = [_weight(step.inputs or step.outputs, structure) for step in structure.steps]
    sizes = plans.column("run").mean(axis=0) * unit_weights
    running = [index for index in np.argsort(-sizes, kind="stable").tolist() if sizes[index]]
    large = [index for index in running if sizes[index] >= _NAMED_SHARE * sizes[running[0]]]
    named = [index for index in large if index not in entangled][:_MOST_NAMED]
    grouped = Counter(ranks[index] for index in running if index not in named)
    return [
        Node(
            operation.name
            if index in named or grouped[rank] < 2
            else f"{grouped[rank]:,} {stage} operations",
            stage,
            rank,
        )
        for index, (operation, stage, rank) in enumerate(
            zip(plans.scenario.operations, structure.stages, ranks, strict=True)
        )
    ]


def _ranks(structure: Structure) -> list[int]:
    """However deep the product, few columns: the first levels of disassembly and the last of assembly."""
    stages, repair = structure.stages, _LEVELS + 1
    first = {"disassembly": 1, "repair": repair, "assembly": repair + _LEVELS}
    ranks = [first[stage] for stage in stages]
    for operation in structure.order:
        if stages[operation] == "disassembly":
            after = max((ranks[feeder] for feeder in structure.feeders[operation]), default=0)
            ranks[operation] = min(after + 1, _LEVELS)
    for operation in reversed(structure.order):
        for feeder in structure.feeders[operation]:
            if stages[feeder] == "assembly":
                ranks[feeder] = max(min(ranks[feeder], ranks[operation] - 1), repair + 1)
    return ranks


def _weight(amounts: dict[int, float], structure: Structure) -> float:
    return float(sum(structure.weights[item] * amount for item, amount in amounts.items()))
