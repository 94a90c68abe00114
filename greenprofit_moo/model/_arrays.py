"""The production side of a scenario as arrays, in the scenario's own order."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._schema import Scenario


@dataclass(frozen=True)
class Arrays:
    """Costs and impacts have two rows: 0 is money and 1 is environmental impact."""

    transition: sparse.csc_array
    """T: outputs minus inputs; items by operations, with no stored zeros."""
    product: int
    grade_items: Ints
    buyable: Ints
    """The items that have a purchase cost."""
    recyclable: Ints
    """Every item but the finished product."""
    operation_burden: Floats
    purchase_burden: Floats
    """By item; 0 where the item cannot be bought."""
    recycling_burden: Floats
    takeback_saving: Floats
    """e_w - e_k, by grade."""
    purchase_limit: Floats
    """Whole units by item: 0 where it cannot be bought, inf where there is no limit."""
    capacity: Floats
    """Whole runs by operation; inf where there is no limit."""
    fixed_cost: Floats
    resource_use: sparse.csr_array
    """Resources by operations."""
    resource_capacity: Floats


def _whole_limits(limits: Iterable[float | None]) -> Floats:
    return np.floor(np.array([math.inf if limit is None else limit for limit in limits], dtype=float))


def _matrix(entries: list[tuple[int, int, float]], shape: tuple[int, int]) -> sparse.csc_array:
    rows, columns, amounts = np.array(entries, dtype=float).reshape(-1, 3).T
    matrix = sparse.coo_array((amounts, (rows.astype(np.int64), columns.astype(np.int64))), shape).tocsc()
    matrix.eliminate_zeros()
    return matrix


def arrays_of(scenario: Scenario) -> Arrays:
    items, operations = scenario.items, scenario.operations
    item_index = {item.name: index for index, item in enumerate(items)}
    resource_index = {resource.name: index for index, resource in enumerate(scenario.resources)}
    flows = [
        (item_index[name], column, sign * amount)
        for column, operation in enumerate(operations)
        for sign, side in ((-1, operation.inputs), (1, operation.outputs))
        for name, amount in side.items()
    ]
    uses = [
        (resource_index[name], column, amount)
        for column, operation in enumerate(operations)
        for name, amount in operation.uses.items()
    ]
    product = item_index[scenario.product.item]
    can_buy = np.array([item.purchase_cost is not None for item in items])
    purchases = [[item.purchase_cost or 0.0 for item in items], [item.purchase_impact for item in items]]
    return Arrays(
        transition=_matrix(flows, (len(items), len(operations))),
        product=product,
        grade_items=np.array([item_index[grade.item] for grade in scenario.grades], dtype=np.int64),
        buyable=np.flatnonzero(can_buy),
        recyclable=np.delete(np.arange(len(items)), product),
        operation_burden=np.array(
            [[operation.cost for operation in operations], [operation.impact for operation in operations]],
            dtype=float,
        ),
        purchase_burden=np.where(can_buy, purchases, 0.0),
        recycling_burden=np.array(
            [[item.recycling_cost for item in items], [item.recycling_impact for item in items]], dtype=float
        ),
        takeback_saving=np.array(
            [scenario.takeback.discard_impact - grade.impact for grade in scenario.grades], dtype=float
        ),
        purchase_limit=np.where(can_buy, _whole_limits(item.purchase_limit for item in items), 0.0),
        capacity=_whole_limits(operation.capacity for operation in operations),
        fixed_cost=np.array([operation.fixed_cost for operation in operations], dtype=float),
        resource_use=_matrix(uses, (len(resource_index), len(operations))).tocsr(),
        resource_capacity=np.array([resource.capacity for resource in scenario.resources], dtype=float),
    )
