"""The new-only baseline. It is solved without an LP solver, so that both methods may use it."""

import math
from functools import lru_cache

import numpy as np

from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._best_sales import Costs, best_sales
from greenprofit_moo.model._compiled import Model, model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._quota import cheapest_takeback
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK
from greenprofit_moo.scenario._schema import Scenario


@lru_cache(maxsize=8)
def baseline_of(scenario: Scenario) -> Plan:
    """Sell only new units; take back what it can of the quota, at least cost, and recycle it whole."""
    return baseline_table(scenario)[0]


def baseline_is_feasible(scenario: Scenario) -> bool:
    """If not, it only shows what selling new alone would earn, and is neither an answer nor a fair rival."""
    return _baseline(scenario)[1]


def baseline_table(scenario: Scenario) -> PlanTable:
    return _baseline(scenario)[0]


@lru_cache(maxsize=8)
def fallback_table(scenario: Scenario) -> PlanTable:
    """A plan that keeps every rule: the baseline, or else the one that sells nothing, and has no returns."""
    if baseline_is_feasible(scenario):
        return baseline_table(scenario)
    model = model_of(scenario)
    return audited(_with_forced_takeback(model, np.zeros(len(model.network.upper)))[0])


@lru_cache(maxsize=8)
def _baseline(scenario: Scenario) -> tuple[PlanTable, bool]:
    model = model_of(scenario)
    network = model.network
    quantities = np.zeros(len(network.upper))
    for stack in model.market_stacks:
        sold, discount = model.sold_in(stack), model.discount[stack.period]
        most = np.where(model.rebuilt[stack.offers], 0.0, network.upper[sold])
        costs = Costs(-network.profit[sold] / discount, network.fixed_cost[sold] / discount, most)
        quantities[sold] = best_sales(stack, costs)
    table, meets_quota = _with_forced_takeback(model, quantities)
    return audited(table) if meets_quota else table, meets_quota


def _with_forced_takeback(model: Model, quantities: Floats) -> tuple[PlanTable, bool]:
    """`quantities` hold the sales, whose returns raise the quota. Also returns whether it is always met."""
    network, meets_quota = model.network, True
    for period, taken in enumerate(network.variables["takeback"]):
        row = network.rows["quota"].rows[period]
        missing = (network.row_lower[row] - network.matrix[row] @ quantities).item()
        if (quota := math.ceil(missing - WHOLE_UNIT_SLACK)) > 0:
            supplies = model.supplies[period * len(taken) : (period + 1) * len(taken)]
            pieces = [supply.pieces(float(supply.available_at(quantities))) for supply in supplies]
            most, handling = (
                sum(grade.most for grade in pieces),
                -network.profit[taken] / model.discount[period],
            )
            quantities[taken] = cheapest_takeback(pieces, handling, min(quota, most))
            meets_quota &= quota <= most
    return complete_plans(model, quantities[np.newaxis]), meets_quota
