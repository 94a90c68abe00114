"""The linear part of the model, in whole-number variables only.

The variables are Z_r, then X_k, Y_j and N_i. What is recycled is what is left over, so M_i is not a
variable: its flow becomes "at least 0", and its cost and impact go to the variables that make it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._takeback import quota_of, supply_of
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario


class Box(NamedTuple):
    """A range for each variable."""

    lower: Floats
    upper: Floats

    def within(self, variable: int, lower: float = -np.inf, upper: float = np.inf) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[variable] = max(lower, self.lower[variable])
        box.upper[variable] = min(upper, self.upper[variable])
        return box

    def split(self, variable: int, last: float) -> list["Box"]:
        """Up to `last`, and from the next number on. An empty part is left out."""
        return _not_empty([self.within(variable, upper=last), self.within(variable, lower=last + 1)])

    def holds(self, point: Floats) -> bool:
        return bool(((self.lower <= point) & (point <= self.upper)).all())

    def around(self, point: Floats, reach: float) -> "Box":
        return Box(np.clip(point - reach, *self), np.clip(point + reach, *self))

    def beyond(self, point: Floats, direction: Floats) -> list["Box"]:
        """Boxes that leave out `point`, but hold every x with direction @ x > direction @ point."""
        boxes: list[Box] = []
        rest = self
        for variable in map(int, np.flatnonzero(direction)):
            value = point[variable]
            if direction[variable] > 0:
                boxes, rest = (
                    [*boxes, rest.within(variable, lower=value + 1)],
                    rest.within(variable, upper=value),
                )
            else:
                boxes, rest = (
                    [*boxes, rest.within(variable, upper=value - 1)],
                    rest.within(variable, lower=value),
                )
        return _not_empty(boxes)


def _not_empty(boxes: list[Box]) -> list[Box]:
    return [box for box in boxes if (box.lower <= box.upper).all()]


@dataclass(frozen=True, eq=False)
class Program:
    """Rows: each item's flow, the quota, Z_r <= sum X_k, then each resource."""

    rows: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    box: Box
    profit: Floats
    """For each unit; the market, buyback prices and fixed costs come on top."""
    saving: Floats
    fixed_cost: Floats
    """Paid if the variable is above 0. The product's own is part of the market's term."""
    takeback: slice
    run: slice
    buy: slice


def program_of(scenario: Scenario) -> Program:
    arrays, product = arrays_of(scenario), scenario.product
    items, operations = arrays.transition.shape
    grades, resources = len(scenario.grades), len(scenario.resources)
    each_item = sparse.eye_array(items, format="csc")
    flows = sparse.hstack(
        [
            -each_item[:, [arrays.product]],
            each_item[:, arrays.grade_items],
            arrays.transition,
            each_item[:, arrays.buyable],
        ]
    )
    count = flows.shape[1]
    takeback, run = slice(1, 1 + grades), slice(1 + grades, 1 + grades + operations)
    buy = slice(run.stop, count)

    burden = arrays.recycling_burden[:, arrays.recyclable] @ flows.tocsr()[arrays.recyclable]
    burden[:, 0] += product.distribution_cost, product.distribution_impact - product.new_impact
    burden[1, takeback] -= arrays.takeback_saving
    burden[:, run] += arrays.operation_burden
    burden[:, buy] += arrays.purchase_burden[:, arrays.buyable]
    fixed_cost = np.zeros(count)
    fixed_cost[run] = arrays.fixed_cost

    totals = np.zeros((2, count))
    totals[:, takeback], totals[1, 0] = 1, -1
    uses = arrays.resource_use @ sparse.eye_array(operations, count, k=run.start)
    most_flow = np.where(np.arange(items) == arrays.product, 0.0, np.inf)
    supply = [supply_of(grade).most for grade in scenario.grades]
    most_reman = min(sum(supply), Market(scenario).most_units()[1])
    upper = np.concatenate([[most_reman], supply, arrays.capacity, arrays.purchase_limit[arrays.buyable]])
    return Program(
        rows=sparse.vstack([flows, sparse.csr_array(totals), uses], format="csr"),
        row_lower=np.concatenate([np.zeros(items), [quota_of(scenario), 0], np.full(resources, -np.inf)]),
        row_upper=np.concatenate([most_flow, [np.inf, np.inf], arrays.resource_capacity]),
        box=Box(np.zeros(count), upper),
        profit=-burden[0],
        saving=-burden[1],
        fixed_cost=fixed_cost,
        takeback=takeback,
        run=run,
        buy=buy,
    )
