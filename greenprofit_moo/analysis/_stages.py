"""What a material-flow diagram needs to know of a product: each operation's stage, each item's weight."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from greenprofit_moo.scenario._network import Step, flow_stages, runnable
from greenprofit_moo.scenario._offers import finished_items, offers_of
from greenprofit_moo.scenario._schema import Scenario

STAGES = ("disassembly", "repair", "assembly")


class Structure(NamedTuple):
    """Operations are known by their place in the scenario."""

    stages: list[str]
    """One of STAGES for each operation. Only rework flows to an earlier stage."""
    feeders: dict[int, set[int]]
    """For each operation, those that make its inputs; without those that send rework back to it."""
    depths: list[int]
    """The longest chain of feeders before each operation."""
    order: list[int]
    """The operations as the shop floor meets them: by stage, and each after its feeders."""
    weights: dict[str, float]
    """Each item's parts, as a share of the simplest finished product's, or else of a used unit's."""


def operation_order(scenario: Scenario) -> list[int]:
    return structure_of(scenario).order


@lru_cache(maxsize=8)
def structure_of(scenario: Scenario) -> Structure:
    steps = [Step.of(operation) for operation in scenario.operations]
    order, depths, feeders = _flow_order(steps, scenario), [0] * len(steps), {}
    makers: dict[str, set[int]] = defaultdict(set)
    for operation in order:
        feeders[operation] = {maker for item in steps[operation].takes for maker in makers[item]}
        for item in steps[operation].makes:
            makers[item].add(operation)
        depths[operation] = max((depths[feeder] + 1 for feeder in feeders[operation]), default=0)
    stages = _stages(steps, feeders, order, finished_items(scenario))
    order.sort(key=lambda operation: (STAGES.index(stages[operation]), depths[operation], operation))
    return Structure(stages, feeders, depths, order, _weights([steps[index] for index in order], scenario))


def _flow_order(steps: list[Step], scenario: Scenario) -> list[int]:
    """A loop starts where material enters it, so that rework follows the test that it answers."""
    at_hand = {item.name for item in scenario.items if item.purchase_cost is not None or item.initial_stock}
    at_hand |= {grade.item for grade in scenario.grades}
    order: list[int] = []
    for stage in flow_stages([(step.takes, step.makes) for step in steps]):
        places = {steps[place].operation.name: place for place in stage}
        started = runnable(_farthest_first([steps[place] for place in stage]), at_hand) if stage[1:] else ()
        order += dict.fromkeys([*(places[step.operation.name] for step in started), *stage])
        at_hand.update(item for place in stage for item in steps[place].makes)
    return order


def _farthest_first(loop: list[Step]) -> list[Step]:
    """By their distance from the steps through which material leaves the loop."""
    inside = {item for step in loop for item in step.takes}
    nearest_first = [step for step in loop if step.makes.keys() - inside] or loop[-1:]
    for step in nearest_first:
        nearest_first += [
            one for one in loop if one.makes.keys() & step.takes.keys() and one not in nearest_first
        ]
    return nearest_first[::-1]


def _joins(step: Step) -> bool:
    return sum(step.takes.values()) > 1 + 1e-6 and len(step.makes) == 1


def _splits(step: Step) -> bool:
    return sum(step.makes.values()) > sum(step.takes.values()) + 1e-3 > 1e-3


def _stages(
    steps: list[Step], feeders: dict[int, set[int]], order: list[int], finished: set[str]
) -> list[str]:
    """Disassembly is what splits, and all before it; assembly is what joins, and all after it.

    What splits a product that has been built, as an upgrade may, does not turn the building into disassembly.
    """
    joined, built, split = set[int](), set[int](), set[int]()
    for operation in order:
        step = steps[operation]
        if _joins(step) or feeders[operation] & joined:
            joined.add(operation)
        if feeders[operation] & built or (operation in joined and step.makes.keys() & finished):
            built.add(operation)
    for operation in reversed(order):
        if operation in split or (_splits(steps[operation]) and operation not in built):
            split |= {operation, *feeders[operation]}
    stages = ["disassembly" if operation in split else "repair" for operation in range(len(steps))]
    for operation in order:
        follows_assembly = any(stages[feeder] == "assembly" for feeder in feeders[operation])
        if operation not in split and (_joins(steps[operation]) or follows_assembly):
            stages[operation] = "assembly"
    return stages


def _weights(steps: list[Step], scenario: Scenario) -> dict[str, float]:
    """Count parts: forwards those that are built into an item, then backwards those that come out of it."""
    weights = {item.name: 1.0 for item in scenario.items}
    buyable = {item.name for item in scenario.items if item.purchase_cost is not None}

    def total(amounts: Mapping[str, float]) -> float:
        return sum(weights[item] * amount for item, amount in amounts.items())

    taken = set[str]()
    for step in steps:
        if step.makes and not _splits(step):
            # A yield below 1 is a loss, not a heavier item; and rework only replaces parts.
            made = max(sum(step.makes.values()), min([1, *step.takes.values()]))
            for item in step.makes.keys() - taken:
                weights[item] = max(weights[item], total(step.takes) / made)
        taken.update(step.takes)
    # A used unit was once a whole product; the parts that it no longer yields show as a loss.
    products = [(offer.product, offer.item) for offer in offers_of(scenario) if offer.item]
    for grade in scenario.grades:
        whole = min((weights[item] for label, item in products if label == grade.product), default=1.0)
        weights[grade.item] = max(weights[grade.item], whole)
    for step in reversed(steps):
        if step.takes and (lacking := total(step.makes) - total(step.takes)) > 0:
            # Where a used unit and a bought kit go in together, it is the unit that holds the parts.
            holders = {item: amount for item, amount in step.takes.items() if item not in buyable}
            factor = 1 + lacking / total(holders or step.takes)
            for item in holders or step.takes:
                weights[item] *= factor
    if not products:
        # Nothing is built, so the grade that yields most stands for the whole product.
        for grade in scenario.grades:
            alike = [other.item for other in scenario.grades if other.product == grade.product]
            weights[grade.item] = max(weights[item] for item in alike)
    wholes = finished_items(scenario) or {grade.item for grade in scenario.grades}
    unit = min((weights[item] for item in wholes), default=1.0)
    return {item: weight / unit for item, weight in weights.items()}
