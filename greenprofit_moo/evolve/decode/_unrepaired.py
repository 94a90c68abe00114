"""The evaluator without its repair, so that a study can measure what the repair is worth."""

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genome import shares_of
from greenprofit_moo.evolve.decode._repair import COST, FIRST_LOAD, SAVING, UNITS
from greenprofit_moo.model._takeback import supply_of
from greenprofit_moo.model._types import Floats

# Far beyond any real plan, so that infeasible genomes rank last, and among themselves by their violation.
_PENALTY = 1e30


class UnrepairedEvaluator(Evaluator):
    """A gene is a count as written: its share of a fixed limit. Shortfalls are bought where they can be."""

    _every_count = True

    def _produce(
        self, genomes: Floats, limit_resources: bool, totals: Floats, first: int, last: int, counts: Floats
    ) -> None:
        arrays, factory = self.arrays, self.factory
        shares = shares_of(genomes[first:last], factory).T
        taken = np.round(shares[factory.grades["gene"]] * factory.grades["most"][:, None])
        runs = np.empty((len(factory.steps), last - first))
        runs[factory.steps["column"]] = np.round(
            shares[factory.steps["gene"]] * factory.steps["limit"][:, None]
        )
        stock = arrays.transition @ runs
        np.add.at(stock, arrays.grade_items, taken)
        units = np.minimum(np.round(stock[arrays.product]), np.minimum(taken.sum(axis=0), factory.most_units))
        bought = np.clip(np.ceil(-stock - 1e-8), 0, arrays.purchase_limit[:, None])
        stock += bought
        stock[arrays.product] = -np.abs(stock[arrays.product] - units)
        overdrawn = arrays.resource_use @ runs - arrays.resource_capacity[:, None]
        excesses = np.vstack([-stock, overdrawn, factory.quota - taken.sum(axis=0)])
        violation = np.where(excesses > 1e-7, excesses, 0).sum(axis=0)
        penalty = np.where(violation > 0, _PENALTY * (1 + violation), 0)

        cost, impact = (
            arrays.operation_burden @ runs + arrays.purchase_burden @ bought + arrays.recycling_burden @ stock
        )
        cost += sum(
            supply_of(grade).cost(row) for grade, row in zip(self.scenario.grades, taken, strict=True)
        )
        cost += arrays.fixed_cost @ (runs > 0) + factory.fixed_cost * (units > 0) + factory.unit_cost * units
        totals[COST, first:last] = cost + penalty
        totals[SAVING, first:last] = (
            arrays.takeback_saving @ taken + factory.unit_saving * units - impact - penalty
        )
        totals[UNITS, first:last], totals[FIRST_LOAD:, first:last] = units, 0
        if len(counts):
            counts[first:last] = np.vstack([taken, runs, bought]).T
