"""Operations as a network of items, on the net of their outputs and inputs. It may have loops."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from greenprofit_moo.scenario._schema import Item, Operation

_Node = int | str
"""A step's place, or an item's name."""


class Step(NamedTuple):
    """An operation with its net inputs and net outputs, both positive."""

    operation: Operation
    takes: dict[str, float]
    makes: dict[str, float]

    @classmethod
    def of(cls, operation: Operation) -> "Step":
        inputs, outputs = dict(operation.inputs.items()), dict(operation.outputs.items())
        net = {name: outputs.get(name, 0.0) - inputs.get(name, 0.0) for name in (*inputs, *outputs)}
        takes = {name: -amount for name, amount in net.items() if amount < 0}
        return cls(operation, takes, {name: amount for name, amount in net.items() if amount > 0})


def flow_stages(flows: Sequence[tuple[Collection[str], Collection[str]]]) -> list[list[int]]:
    """The places of (taken, made) pairs, in stages that each come after all that make their inputs.

    A stage of several is a loop. Unless they are in order already, Kosaraju's algorithm finds the stages.
    """
    last_maker = {name: place for place, (_, makes) in enumerate(flows) for name in makes}
    if all(last_maker.get(name, -1) < place for place, (takes, _) in enumerate(flows) for name in takes):
        return [[place] for place in range(len(flows))]
    forward: dict[_Node, list[_Node]] = defaultdict(list)
    backward: dict[_Node, list[_Node]] = defaultdict(list)
    for place, (takes, makes) in enumerate(flows):
        forward[place], backward[place] = list(makes), list(takes)
        for name in takes:
            forward[name].append(place)
        for name in makes:
            backward[name].append(place)
    seen: set[_Node] = set()
    finished = [node for place in reversed(range(len(flows))) for node in _depth_first(place, forward, seen)]
    seen.clear()
    components = (_depth_first(node, backward, seen) for node in reversed(finished))
    stages = (sorted(node for node in component if isinstance(node, int)) for component in components)
    return [stage for stage in stages if stage]


def _depth_first(start: _Node, edges: Mapping[_Node, list[_Node]], seen: set[_Node]) -> Iterator[_Node]:
    """The unseen nodes that `start` leads to, each after its successors. Deep bills forbid recursion."""
    path = [] if start in seen else [(start, iter(edges[start]))]
    seen.add(start)
    while path:
        for successor in path[-1][1]:
            if successor not in seen:
                seen.add(successor)
                path.append((successor, iter(edges[successor])))
                break
        else:
            yield path.pop()[0]


def stages_of(operations: Iterable[Operation]) -> list[list[Step]]:
    steps = [Step.of(operation) for operation in operations]
    stages = flow_stages([(step.takes, step.makes) for step in steps])
    return [[steps[place] for place in stage] for stage in stages]


def ordered_steps(operations: Iterable[Operation]) -> list[Step]:
    """Each comes after all that make its inputs, except for those in a loop with it."""
    return [step for stage in stages_of(operations) for step in stage]


def loops_of(operations: Iterable[Operation]) -> list[list[Step]]:
    return [stage for stage in stages_of(operations) if len(stage) > 1]


def runnable(steps: Sequence[Step], sources: Iterable[str]) -> Iterator[Step]:
    """Those of the ordered steps that the items from outside lead to, each once its inputs are at hand."""
    at_hand = set(sources)
    lacking = [step.takes.keys() - at_hand for step in steps]
    waiting: dict[str, list[int]] = defaultdict(list)
    for place, names in enumerate(lacking):
        for name in names:
            waiting[name].append(place)
    ready = [place for place, names in enumerate(lacking) if not names]
    while ready:
        step = steps[heapq.heappop(ready)]
        yield step
        for name in step.makes:
            for place in waiting.pop(name, ()):
                lacking[place].remove(name)
                if not lacking[place]:
                    heapq.heappush(ready, place)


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
