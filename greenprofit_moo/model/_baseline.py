"""The new-only baseline. It is solved without an LP solver, so that both methods may use it."""

import math
from functools import lru_cache

import numpy as np

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._best_sales import best_sales
from greenprofit_moo.model._compiled import Model, model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._quota import cheapest_takeback
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK
from greenprofit_moo.scenario._schema import Scenario


def baseline_of(scenario: Scenario) -> Plan:
    """Sell only new units; take back what the quota forces, at least cost, and recycle it whole."""
    return baseline_table(scenario)[0]


@lru_cache(maxsize=8)
def baseline_table(scenario: Scenario) -> PlanTable:
    model = model_of(scenario)
    network = model.network
    quantities = np.zeros(len(network.upper))
    for market in model.markets:
        sold, discount = model.sold_in(market), model.discount[market.period]
        most = np.where(model.rebuilt[market.offers], 0.0, network.upper[sold])
        quantities[sold] = best_sales(
            market, -network.profit[sold] / discount, network.fixed_cost[sold] / discount, most
        )
    for period, taken in enumerate(network.variables["takeback"]):
        quantities[taken] = _forced_takeback(model, period, quantities)
    return audited(complete_plans(model, quantities[np.newaxis]))


def _forced_takeback(model: Model, period: int, quantities: Floats) -> Floats:
    """`quantities` hold the sales, whose returns raise the quota, and no takeback in this period yet."""
    network = model.network
    row = network.rows["quota"].rows[period]
    quota = math.ceil((network.row_lower[row] - network.matrix[row] @ quantities).item() - WHOLE_UNIT_SLACK)
    supplies = [supply for supply in model.supplies if supply.period == period]
    pieces = [supply.pieces(float(supply.available_at(quantities))) for supply in supplies]
    if quota > (most := sum(grade.most for grade in pieces)):
        problem = (
            f"with the returns from selling new alone, the quota of {quota:,} units in "
            f"{model.columns.periods[period]} cannot be met: at any price, at most {most:,} come back."
        )
        raise InputError(Fault("takeback.minimum_rate", problem, "Lower it, or raise a response curve."))
    handling = -network.profit[network.variables["takeback"][period]] / model.discount[period]
    return cheapest_takeback(pieces, handling, quota)
