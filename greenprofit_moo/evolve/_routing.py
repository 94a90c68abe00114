"""What can be known of the operations before any plan exists: their order, and how often they can be of use."""

import math
from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._arrays import Arrays
from greenprofit_moo.model._types import Floats


class Operation(NamedTuple):
    """A column of the transition matrix, as (item, amount) pairs with positive amounts."""

    column: int
    inputs: list[tuple[int, float]]
    outputs: list[tuple[int, float]]


def ordered_operations(arrays: Arrays, impact_weight: float) -> list[Operation]:
    """Makers before users; among rival routes to an item, the cheapest first.

    The repair serves operations in this order, so with every share at 1 a dear route only fills what the
    cheap ones leave. `impact_weight` is the money that one unit of impact counts for.
    """
    matrix, operations = arrays.transition, []
    for column in range(matrix.shape[1]):
        entries = slice(matrix.indptr[column], matrix.indptr[column + 1])
        flows = list(zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True))
        inputs, outputs = [(i, -amount) for i, amount in flows if amount < 0], [f for f in flows if f[1] > 0]
        operations.append(Operation(column, inputs, outputs))
    makers: list[list[tuple[float, Operation]]] = [[] for _ in range(matrix.shape[0])]
    for operation in operations:
        for item, _ in operation.outputs:
            makers[item].append((0.0, operation))

    weights = np.array([1.0, impact_weight])
    run_costs = weights @ arrays.operation_burden
    item_costs = np.where(arrays.purchase_limit > 0, weights @ arrays.purchase_burden, math.inf)
    item_costs[arrays.grade_items] = 0.0
    priced: list[list[tuple[float, Operation]]] = [[] for _ in makers]
    for operation in _makers_first(makers, operations):
        cost = run_costs[operation.column] + sum(
            amount * item_costs[item] for item, amount in operation.inputs
        )
        for item, amount in operation.outputs:
            unit_cost = cost / len(operation.outputs) / amount
            item_costs[item] = min(item_costs[item], unit_cost)
            priced[item].append((unit_cost, operation))
    for rivals in priced:
        rivals.sort()
    return _makers_first(priced, [operation for _, operation in priced[arrays.product]] + operations)


def _makers_first(makers: list[list[tuple[float, Operation]]], roots: list[Operation]) -> list[Operation]:
    """Depth first and without recursion, since a chain of operations may be thousands long."""
    order: list[Operation] = []
    entered: set[int] = set()
    stack = [(operation, False) for operation in reversed(roots)]
    while stack:
        operation, inputs_done = stack.pop()
        if inputs_done:
            order.append(operation)
        elif operation.column not in entered:
            entered.add(operation.column)
            stack.append((operation, True))
            stack += reversed([(maker, False) for item, _ in operation.inputs for _, maker in makers[item]])
    return order


def pays_without_product(arrays: Arrays, order: list[Operation]) -> list[bool]:
    """For each operation in order, whether it might add profit or saving though its outputs are only recycled.

    The estimate errs towards yes, which costs no more than a gene.
    """
    recycled = -arrays.recycling_burden
    best = recycled.copy()
    pays = []
    for operation in reversed(order):
        gain = -arrays.operation_burden[:, operation.column]
        gain = gain + sum(amount * best[:, item] for item, amount in operation.outputs)
        gain = gain - sum(amount * recycled[:, item] for item, amount in operation.inputs)
        pays.append(bool(gain.max() > 0) and all(item != arrays.product for item, _ in operation.outputs))
        for item, amount in operation.inputs if pays[-1] else ():
            best[:, item] = np.maximum(best[:, item], recycled[:, item] + gain / amount)
    return pays[::-1]


def run_limits(
    arrays: Arrays, order: list[Operation], pays: list[bool], most_takeback: Floats, most_sold: float
) -> tuple[list[float], float]:
    """A finite limit on the useful runs of each operation in order, and one on remanufactured units."""
    supply = arrays.purchase_limit.copy()
    np.add.at(supply, arrays.grade_items, most_takeback)
    possible = []
    for operation in order:
        by_inputs = (np.floor(supply[item] / amount + 1e-6) for item, amount in operation.inputs)
        possible.append(min([arrays.capacity[operation.column], *by_inputs]))
        for item, amount in operation.outputs:
            supply[item] += amount * possible[-1]
    most_units = float(min(most_sold, most_takeback.sum(), np.floor(supply[arrays.product] + 1e-6)))

    use = np.zeros_like(supply)
    use[arrays.product] = most_units
    limits = []
    for operation, runs, pays_alone in zip(order[::-1], possible[::-1], pays[::-1], strict=True):
        if not (pays_alone and math.isfinite(runs)):
            runs = min(
                runs, max((np.ceil(use[item] / amount) for item, amount in operation.outputs), default=0)
            )
        # Rival routes multiply the estimate at each level; beyond this, floats no longer count whole units.
        limits.append(float(min(runs, 1e15)))
        for item, amount in operation.inputs:
            use[item] += amount * limits[-1]
    return limits[::-1], most_units
