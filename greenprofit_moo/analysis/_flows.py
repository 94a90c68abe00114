"""Material flow for a Sankey diagram: from takeback and purchases to sales, recycling and loss.

One phone in and six parts out would not balance, so flows are in product equivalents: an item counts as
its share of a finished product's parts. Operations draw on an item's sources in proportion. All
periods are taken together, so stock cancels out.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._stages import STAGES, Structure, structure_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import quantities_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats

EQUIVALENTS = "product equiv."
_MOST_NAMED, _LEVELS = 14, 3
_MOST_ENDS = 6
"""More grades or offers than this share one node."""
_NAMED_SHARE = 0.08
"""Of the largest operation's flow; smaller operations are grouped."""
# Yields such as 0.333 and 0.667 do not quite sum to 1 in floating point, but that is no loss.
_NOISE = 1e-9


class Node(NamedTuple):
    label: str
    role: str
    rank: float
    """Links only lead to nodes of greater rank: what goes back leaves by one node and enters by another."""
    unit: str = EQUIVALENTS
    """What its count is in."""


_BOUGHT = Node("Parts bought", "purchase", 0, "items")
_OPENING = Node("Opening stock", "takeback", 0, "items")
_SPARES = Node("Spare parts sold", "spares", math.inf, "items")
_RECYCLED = Node("Recycling", "recycling", math.inf, "items")
_LOST = Node("Lost or scrapped", "loss", math.inf)


class Link(NamedTuple):
    """Indices into the nodes."""

    source: int
    target: int


class Flows(NamedTuple):
    nodes: list[Node]
    """By rising rank."""
    links: list[Link]
    amounts: Floats
    """Plans by links, in product equivalents."""
    counts: Floats
    """Plans by nodes, each in its own unit."""

    @property
    def link_roles(self) -> list[str]:
        """A link takes after its source, unless it ends the material's way."""
        ends = [(self.nodes[source], self.nodes[target]) for source, target in self.links]
        return [source.role if target.role in STAGES else target.role for source, target in ends]


def flows_of(plans: PlanTable, detailed: bool) -> Flows:
    """A node for each stage; if `detailed`, for the largest operations, with the rest in groups."""
    scenario, network = plans.scenario, model_of(plans.scenario).network
    structure, quantities = structure_of(scenario), quantities_of(plans)
    weights = np.array([structure.weights[item.name] for item in scenario.items])
    tally = _Tally(weights, len(plans))

    rows = network.rows["flow"].rows
    effects = sum((network.matrix[period] for period in rows[1:]), network.matrix[rows[0]]).tocsc()
    for group, nodes in _nodes(plans, structure, detailed).items():
        for node, variables in zip(nodes, network.variables[group].T.tolist(), strict=True):
            for variable in variables:
                if (units := quantities[:, variable]).any():
                    span = slice(effects.indptr[variable], effects.indptr[variable + 1])
                    tally.add(node, units, effects.indices[span], effects.data[span])
    for item in np.flatnonzero(network.opening[0]):
        tally.add(_OPENING, np.full(len(plans), network.opening[0, item]), np.array([item]), np.ones(1))
    left_over = np.maximum(network.left_over(quantities).sum(axis=1).round(6), 0.0)
    for item in np.flatnonzero(left_over.any(axis=0)):
        node = _RECYCLED if item in network.recyclable else _LOST
        tally.add(node, left_over[:, item], np.array([item]), -np.ones(1))
    return tally.flows(detailed)


class _Tally:
    """Every amount is a vector with a value for each plan."""

    def __init__(self, weights: Floats, plans: int) -> None:
        self.weights, self.plans = weights, plans
        self.nothing: Callable[[], Floats] = lambda: np.zeros(plans)
        self.gives: dict[int, dict[Node, Floats]] = defaultdict(lambda: defaultdict(self.nothing))
        self.takes: dict[int, dict[Node, Floats]] = defaultdict(lambda: defaultdict(self.nothing))
        self.links: dict[tuple[Node, Node], Floats] = defaultdict(self.nothing)
        self.counts: dict[Node, Floats] = defaultdict(self.nothing)

    def add(self, node: Node, units: Floats, items: np.ndarray, amounts: Floats) -> None:
        """Each of the node's units makes these amounts of the items; a negative amount is used up."""
        self.counts[node] += units
        for item, amount in zip(items.tolist(), amounts.tolist(), strict=True):
            (self.gives if amount > 0 else self.takes)[item][node] += abs(amount) * units
        if node.role in STAGES:
            weighed = self.weights[items] * amounts
            used, gained = -weighed[weighed < 0].sum(), weighed.sum()
            if gained > _NOISE * used:
                self.links[Node("Other material", "purchase", 0), node] += gained * units
            elif gained < -_NOISE * used:
                self.links[node, _LOST] -= gained * units

    def _transfers(self, item: int) -> Iterator[tuple[Node, Node, Floats]]:
        """From whom to whom, and how many. Nobody buys a part to recycle it, so operations get those."""

        def ratio(part: Floats, whole: Floats) -> Floats:
            return np.divide(part, whole, out=self.nothing(), where=whole > 0)

        givers, takers = dict(self.gives[item]), self.takes[item]
        bought, nothing = givers.pop(_BOUGHT, self.nothing()), self.nothing()
        others = sum(givers.values(), nothing)
        for is_operation in (True, False):
            group = {node: taken for node, taken in takers.items() if (node.role in STAGES) == is_operation}
            needed = sum(group.values(), nothing)
            share = ratio(np.minimum(bought, needed), needed)
            bought = np.maximum(bought - needed, 0.0)
            for taker, taken in group.items():
                yield _BOUGHT, taker, share * taken
                for giver, given in givers.items():
                    yield giver, taker, (1 - share) * taken * ratio(given, others)

    def flows(self, detailed: bool) -> Flows:
        links, counts = defaultdict(self.nothing, self.links), defaultdict(self.nothing, self.counts)
        for item in self.gives:
            for giver, taker, units in self._transfers(item):
                source = giver
                if detailed and giver == _BOUGHT and taker.role in STAGES:
                    # One node for all purchases would send its bands across the whole diagram.
                    source = _BOUGHT._replace(rank=taker.rank - 0.5)
                    counts[source] = counts[source] + units
                    counts[giver] = counts[giver] - units
                for pair in _forwards(source, taker):
                    links[pair] = links[pair] + self.weights[item] * units
        kept = {pair: amounts for pair, amounts in links.items() if amounts.any()}
        nodes = sorted(dict.fromkeys(node for pair in kept for node in pair), key=lambda node: node.rank)
        pairs = [Link(nodes.index(source), nodes.index(target)) for source, target in kept]
        amounts = np.array(list(kept.values())).reshape(len(kept), self.plans).T
        by_node = [
            throughput(pairs, amounts, index) if node.unit == EQUIVALENTS else counts[node]
            for index, node in enumerate(nodes)
        ]
        return Flows(nodes, pairs, amounts, np.reshape(by_node, (len(nodes), self.plans)).T.round(6))


def throughput(links: list[Link], amounts: Floats, node: int) -> Floats:
    """What passes through a node in each plan, in product equivalents."""
    leaving, arriving = (np.equal(ends, node) for ends in zip(*links, strict=True))
    return np.maximum(amounts @ leaving, amounts @ arriving)


def _forwards(giver: Node, taker: Node) -> list[tuple[Node, Node]]:
    if giver == taker:
        return []
    if giver.rank < taker.rank:
        return [(giver, taker)]
    return [
        (giver, Node(f"Back to {taker.label}", "rework", math.inf)),
        (Node(f"Back from {giver.label}", "rework", 0), taker),
    ]


def _nodes(plans: PlanTable, structure: Structure, detailed: bool) -> dict[str, list[Node]]:
    """The node of each decision that moves material, by group."""
    names, business = plans.columns.names, business_of(plans.scenario)
    many_grades, many_offers = len(names["takeback"]) > _MOST_ENDS, len(business.rebuilt) > _MOST_ENDS
    stages = [Node(stage.capitalize(), stage, 1 + STAGES.index(stage)) for stage in structure.stages]
    return {
        "takeback": [
            Node("Takeback" if many_grades else f"Takeback: {grade}", "takeback", 0, "units")
            for grade in names["takeback"]
        ],
        "run": _operation_nodes(plans, structure) if detailed else stages,
        "buy": [_BOUGHT] * len(names["buy"]),
        "units": [
            Node("Remanufactured" if many_offers else label, "product", math.inf, "sold")
            if name in business.rebuilt
            else Node(label, "new", math.inf)
            for name, label in business.labels.items()
        ],
        "sell": [_SPARES] * len(names["sell"]),
    }


def _operation_nodes(plans: PlanTable, structure: Structure) -> list[Node]:
    operations = plans.scenario.operations
    unit_weights = [
        sum(structure.weights[item] * amount for item, amount in (one.inputs or one.outputs).items())
        for one in operations
    ]
    sizes = plans.totals("run").mean(axis=0) * unit_weights
    running = [index for index in np.argsort(-sizes, kind="stable").tolist() if sizes[index]]
    if len(running) <= _MOST_NAMED:
        ranks, named = [depth + 1 for depth in structure.depths], running
    else:
        ranks = _few_ranks(structure)
        # Naming an operation that trades with its own rank's group would make that look like rework.
        entangled = {
            operation
            for taker, feeders in structure.feeders.items()
            for feeder in feeders
            if ranks[feeder] == ranks[taker]
            for operation in (feeder, taker)
        }
        large = [index for index in running if sizes[index] >= _NAMED_SHARE * sizes[running[0]]]
        named = [index for index in large if index not in entangled][:_MOST_NAMED]
    grouped = Counter(ranks[index] for index in running if index not in named)
    return [
        Node(operation.name, stage, rank, "runs")
        if index in named or grouped[rank] < 2
        else Node(f"{grouped[rank]:,} {stage} operations", stage, rank, "runs")
        for index, (operation, stage, rank) in enumerate(
            zip(operations, structure.stages, ranks, strict=True)
        )
    ]


def _few_ranks(structure: Structure) -> list[int]:
    """However deep the product, few columns: the first levels of disassembly and the last of assembly."""
    stages, repair = structure.stages, _LEVELS + 1
    ranks = [
        {"disassembly": min(depth + 1, _LEVELS), "repair": repair, "assembly": repair + _LEVELS}[stage]
        for stage, depth in zip(stages, structure.depths, strict=True)
    ]
    for operation in reversed(structure.order):
        for feeder in structure.feeders[operation]:
            if stages[feeder] == "assembly":
                ranks[feeder] = max(min(ranks[feeder], ranks[operation] - 1), repair + 1)
    return ranks
