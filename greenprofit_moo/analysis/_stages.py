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
    stages = _stages(steps, feeders, order, scenario)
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
    """Several items become one, which may turn out in several ways: working or rejected, say."""
    taken, made = step.takes.values(), step.makes.values()
    is_one = len(made) == 1 or (len(taken) > 1 and 0 < sum(made) <= max(1, min(taken)) + 1e-6)
    return sum(taken) > 1 + 1e-6 and is_one


def _splits(step: Step) -> bool:
    return sum(step.makes.values()) > sum(step.takes.values()) + 1e-3 > 1e-3


def _stages(
    steps: list[Step], feeders: dict[int, set[int]], order: list[int], scenario: Scenario
) -> list[str]:
    """Assembly is what builds, and all after it; disassembly is what splits, and all before it.

    What has been built may be split again, as a reject or for an upgrade. That is a part of its assembly.
    """
    building, split = _building(steps, order, scenario), set[int]()
    for operation in reversed(order):
        if operation not in building and (operation in split or _splits(steps[operation])):
            split |= {operation, *(feeders[operation] - building)}
    return [
        "assembly" if operation in building else "disassembly" if operation in split else "repair"
        for operation in range(len(steps))
    ]


def _building(steps: list[Step], order: list[int], scenario: Scenario) -> set[int]:
    """The operations that join items for good, and those that work on what these make."""
    dismantling = _dismantling(steps, order, finished_items(scenario))
    building, built, used = set[int](), set[str](), {grade.item for grade in scenario.grades}
    for operation in order:
        step = steps[operation]
        if operation in dismantling:
            # Where rejects are stripped along with cores, that stays disassembly.
            builds = any(item in built and item not in used for item in step.takes)
        else:
            builds = _joins(step) or not built.isdisjoint(step.takes)
        if builds:
            building.add(operation)
        (built if builds else used).update(step.makes)
    return building


def _dismantling(steps: list[Step], order: list[int], finished: set[str]) -> set[int]:
    """The operations that split, or whose main output is good for nothing else, as a washed core is."""
    found, kept, doomed = set[int](), set[str](), set[str]()
    inputs = {item for step in steps for item in step.takes}
    for operation in reversed(order):
        step = steps[operation]
        # What only earlier operations take is rework.
        onward = {
            item: amount
            for item, amount in step.makes.items()
            if item in kept or item in doomed or item not in inputs
        }
        main = max(onward, key=onward.__getitem__, default=None)
        takes_apart = _splits(step._replace(makes=onward)) or (main in doomed and main not in kept)
        if takes_apart and not step.makes.keys() & finished:
            found.add(operation)
        (doomed if operation in found else kept).update(step.takes)
    return found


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
