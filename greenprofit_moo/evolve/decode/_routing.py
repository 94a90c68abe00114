"""What is known of the operations before any plan exists: their order, and how often they are of use."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._arrays import Arrays
from greenprofit_moo.model._types import Floats


class Operation(NamedTuple):
    """A column of the transition matrix, as (item, amount) pairs with positive amounts."""

    column: int
    inputs: list[tuple[int, float]]
    outputs: list[tuple[int, float]]


_Makers = list[list[Operation]]
"""For each item, the operations that yield it."""


def ordered_operations(arrays: Arrays, new_cost: float, new_impact: float) -> list[Operation]:
    """Makers before users, and rival routes to an item in the order in which they should be served.

    A later route fills only what the earlier ones leave, so the first one's gene alone shifts work between
    them. Money and impact are weighed so that a new product's cost and its impact count the same.
    """
    matrix, operations = arrays.transition, []
    makers: _Makers = [[] for _ in range(matrix.shape[0])]
    for column in range(matrix.shape[1]):
        entries = slice(matrix.indptr[column], matrix.indptr[column + 1])
        flows = list(zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True))
        inputs = [(item, -amount) for item, amount in flows if amount < 0]
        operations.append(Operation(column, inputs, [(item, amount) for item, amount in flows if amount > 0]))
        for item, _ in operations[-1].outputs:
            makers[item].append(operations[-1])
    weights = np.array([1 / abs(burden) if burden else 0.0 for burden in (new_cost, new_impact)])
    ranked = _ranked_makers(arrays, _makers_first(makers, operations), weights)
    return _makers_first(ranked, ranked[arrays.product] + operations)


def _ranked_makers(arrays: Arrays, order: list[Operation], weights: Floats) -> _Makers:
    """First the route that takes least apart, then the cheapest; routes fed by purchases alone come last.

    Reusing a module whole has to come before opening it, or it would find no module left.
    """
    run_costs = weights @ arrays.operation_burden
    item_costs = np.where(arrays.purchase_limit > 0, weights @ arrays.purchase_burden, math.inf)
    worths = _worths(arrays, order, run_costs, item_costs)
    depths = np.full(len(item_costs), -math.inf)
    item_costs[arrays.grade_items] = depths[arrays.grade_items] = 0.0
    rivals: list[list[tuple[float, float, Operation]]] = [[] for _ in item_costs]
    for operation, parts in zip(order, parts_yielded(order), strict=True):
        cost = run_costs[operation.column] + sum(
            amount * item_costs[item] for item, amount in operation.inputs
        )
        depth = max((depths[item] for item, _ in operation.inputs), default=-math.inf) + (parts > 1)
        yielded = sum(amount * worths[item] for item, amount in operation.outputs)
        for item, _ in operation.outputs:
            unit_cost = cost * worths[item] / yielded
            item_costs[item], depths[item] = min(item_costs[item], unit_cost), max(depths[item], depth)
            rivals[item].append((abs(depth), unit_cost, operation))
    return [[operation for _, _, operation in sorted(routes)] for routes in rivals]


def parts_yielded(operations: list[Operation]) -> list[int]:
    """For each operation, how many of its outputs another operation can use. Scrap does not count."""
    used = {item for operation in operations for item, _ in operation.inputs}
    return [sum(item in used for item, _ in operation.outputs) for operation in operations]


def _worths(arrays: Arrays, order: list[Operation], run_costs: Floats, purchase_costs: Floats) -> list[float]:
    """A rough, positive worth of each item, by which an operation's cost is split among its outputs."""
    worths = [1e-6] * len(purchase_costs)
    worths[arrays.product] = 2.0
    for operation in reversed(order):
        gain = sum(amount * worths[item] for item, amount in operation.outputs) - run_costs[operation.column]
        for item, amount in operation.inputs:
            share = gain / len(operation.inputs) / amount
            worths[item] = max(
                worths[item], purchase_costs[item] if purchase_costs[item] < math.inf else share
            )
    return worths


def leaves_a_choice(arrays: Arrays, order: list[Operation]) -> list[bool]:
    """For each operation in order, whether its count is a decision, rather than following from the others.

    It follows if the operation is the only source of its one output, and takes nothing from a later one.
    """
    makers = Counter(item for operation in order for item, _ in operation.outputs)
    last_user = {item: operation for operation in order for item, _ in operation.inputs}

    def follows(operation: Operation) -> bool:
        if len(operation.outputs) != 1 or arrays.fixed_cost[operation.column] > 0:
            return False
        item, amount = operation.outputs[0]
        only_source = makers[item] == 1 and arrays.purchase_limit[item] == 0 and amount == 1
        return only_source and all(last_user[item] is operation for item, _ in operation.inputs)

    return [not follows(operation) for operation in order]


def _makers_first(makers: _Makers, roots: list[Operation]) -> list[Operation]:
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
            stack += reversed([(maker, False) for item, _ in operation.inputs for maker in makers[item]])
    return order


def pays_without_product(arrays: Arrays, order: list[Operation]) -> list[bool]:
    """For each operation in order, whether it might add profit or saving with its outputs only recycled.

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
