"""What a material-flow diagram needs to know of a product: each operation's stage, each item's weight."""

from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._arrays import Arrays
from greenprofit_moo.model._types import Floats

STAGES = ("disassembly", "repair", "assembly")


class Step(NamedTuple):
    """An operation's net inputs and outputs, by item index."""

    inputs: dict[int, float]
    outputs: dict[int, float]


class Structure(NamedTuple):
    steps: list[Step]
    stages: list[str]
    """One of STAGES for each operation. Material never flows to an earlier stage."""
    feeders: dict[int, set[int]]
    """For each operation, those that make its inputs."""
    order: list[int]
    """The operations as the shop floor meets them: by stage, and each after its feeders."""
    weights: Floats
    """Each item's share of a finished product's parts. No operation with inputs adds weight."""


def structure_of(arrays: Arrays) -> Structure:
    matrix, steps = arrays.transition, []
    makers: list[list[int]] = [[] for _ in range(matrix.shape[0])]
    for operation in range(matrix.shape[1]):
        span = slice(matrix.indptr[operation], matrix.indptr[operation + 1])
        amounts = dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))
        steps.append(
            Step(
                {item: -amount for item, amount in amounts.items() if amount < 0},
                {item: amount for item, amount in amounts.items() if amount > 0},
            )
        )
        for item in steps[-1].outputs:
            makers[item].append(operation)
    feeders = {
        index: {maker for item in step.inputs for maker in makers[item]} for index, step in enumerate(steps)
    }
    order = list(TopologicalSorter(feeders).static_order())
    depths = [0] * len(steps)
    for operation in order:
        depths[operation] = max((depths[feeder] + 1 for feeder in feeders[operation]), default=0)
    weights = _weights([steps[operation] for operation in order], arrays)
    stages = _stages(steps, feeders, order)
    order.sort(key=lambda operation: (STAGES.index(stages[operation]), depths[operation], operation))
    return Structure(steps, stages, feeders, order, weights / weights[arrays.product])


def _joins(step: Step) -> bool:
    return sum(step.inputs.values()) > 1 + 1e-6 and len(step.outputs) == 1


def _splits(step: Step) -> bool:
    return sum(step.outputs.values()) > sum(step.inputs.values()) + 1e-3 > 1e-3


def _stages(steps: list[Step], feeders: dict[int, set[int]], order: list[int]) -> list[str]:
    """Disassembly is what splits, and all before it; assembly is what joins, and all after it."""
    stages = ["disassembly" if _splits(step) else "repair" for step in steps]
    for operation in reversed(order):
        if stages[operation] == "disassembly":
            for feeder in feeders[operation]:
                stages[feeder] = "disassembly"
    for operation in order:
        follows_assembly = any(stages[feeder] == "assembly" for feeder in feeders[operation])
        if stages[operation] == "repair" and (_joins(steps[operation]) or follows_assembly):
            stages[operation] = "assembly"
    return stages


def _weights(steps: list[Step], arrays: Arrays) -> Floats:
    """Count parts: forwards those that are built into an item, then backwards those that come out of it."""
    weights, buyable = np.ones(arrays.transition.shape[0]), set(arrays.buyable.tolist())

    def total(amounts: dict[int, float]) -> float:
        return sum(weights[item] * amount for item, amount in amounts.items())

    for step in steps:
        if step.outputs and not _splits(step):
            # A yield below 1 is a loss, not a heavier item.
            made = max(sum(step.outputs.values()), min([1, *step.inputs.values()]))
            outputs = list(step.outputs)
            weights[outputs] = np.maximum(weights[outputs], total(step.inputs) / made)
    # A used unit was once a whole product; the parts that it no longer yields show as a loss.
    weights[arrays.grade_items] = np.maximum(weights[arrays.grade_items], weights[arrays.product])
    for step in reversed(steps):
        if step.inputs and (lacking := total(step.outputs) - total(step.inputs)) > 0:
            # Where a used unit and a bought kit go in together, it is the unit that holds the parts.
            holders = {
                item: amount for item, amount in step.inputs.items() if item not in buyable
            } or step.inputs
            weights[list(holders)] *= 1 + lacking / total(holders)
    return weights
