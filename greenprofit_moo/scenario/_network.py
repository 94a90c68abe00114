"""Operations as a network of items, on the net of their outputs and inputs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

from greenprofit_moo.scenario._schema import Item, Operation


class Step(NamedTuple):
    """An operation with its net inputs and net outputs, both positive."""

    operation: Operation
    takes: dict[str, float]
    makes: dict[str, float]


def net_flows(
    inputs: Mapping[str, float], outputs: Mapping[str, float]
) -> tuple[dict[str, float], dict[str, float]]:
    net = {name: outputs.get(name, 0.0) - inputs.get(name, 0.0) for name in (*inputs, *outputs)}
    return {n: -amount for n, amount in net.items() if amount < 0}, {n: a for n, a in net.items() if a > 0}


def flow_order(flows: Iterable[tuple[int, tuple[Collection[str], Collection[str]]]]) -> list[int]:
    """The keys of (key, (taken, made)) pairs, each after all that make its inputs; or a CycleError."""
    sorter: TopologicalSorter[int | str] = TopologicalSorter()
    for key, (takes, makes) in flows:
        sorter.add(key, *takes)
        for name in makes:
            sorter.add(name, key)
    return [node for node in sorter.static_order() if isinstance(node, int)]


def ordered_steps(operations: Iterable[Operation]) -> list[Step]:
    steps = [Step(operation, *net_flows(operation.inputs, operation.outputs)) for operation in operations]
    return [steps[index] for index in flow_order(enumerate((step.takes, step.makes) for step in steps))]


def runnable(steps: Iterable[Step], sources: Iterable[str]) -> Iterator[Step]:
    """Those of the ordered steps that can run, given the items that come from outside."""
    at_hand = set(sources)
    for step in steps:
        if at_hand.issuperset(step.takes):
            at_hand.update(step.makes)
            yield step


def built_from_new(items: Iterable[Item], steps: list[Step]) -> dict[str, tuple[float, float]]:
    """Cost and impact of each item that can be had from bought ones, by the cheapest route."""
    routes: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for item in items:
        if item.purchase_cost is not None:
            routes[item.name].append((item.purchase_cost, item.purchase_impact))
    for operation, takes, makes in runnable(steps, list(routes)):
        cost = operation.cost + sum(amount * min(routes[name])[0] for name, amount in takes.items())
        impact = operation.impact + sum(amount * min(routes[name])[1] for name, amount in takes.items())
        for name, amount in makes.items():
            routes[name].append((cost / amount, impact / amount))
    return {name: min(burdens) for name, burdens in routes.items()}
