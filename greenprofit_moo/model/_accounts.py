"""From the decisions of a plan to the whole plan: what is left to recycle, profit and saving."""

import numpy as np

from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._takeback import supply_of
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario


def complete_plans(
    scenario: Scenario, prices: Floats, units: Floats, takeback: Floats, run: Floats, buy: Floats
) -> PlanTable:
    """Each argument has one plan a row. Prices and units have two columns: new and remanufactured.

    `buy` has a column for each item that can be bought. The result still has to pass the audit.
    """
    arrays, product = arrays_of(scenario), scenario.product
    supplies = [supply_of(grade) for grade in scenario.grades]
    least_prices = [supply.least_price(count) for supply, count in zip(supplies, takeback.T, strict=True)]
    buyback_price = np.where(takeback > 0, np.array(least_prices).reshape(takeback.T.shape).T, 0.0)

    left = (arrays.transition @ run.T).T
    left[:, arrays.buyable] += buy
    for grade, item in enumerate(arrays.grade_items):
        left[:, item] += takeback[:, grade]
    # Sums of fractional yields carry noise, which would show as 1e-13 units recycled, or -1e-13.
    recycle = np.maximum(np.round(left[:, arrays.recyclable], 9), 0.0) + 0.0

    cost, impact = (
        arrays.operation_burden @ run.T
        + arrays.purchase_burden[:, arrays.buyable] @ buy.T
        + arrays.recycling_burden[:, arrays.recyclable] @ recycle.T
    )
    cost += (run > 0) @ arrays.fixed_cost + (units[:, 1] > 0) * product.fixed_cost
    margins = np.where(units > 0, prices, 0.0) - (product.new_cost, product.distribution_cost)
    avoided = (
        takeback @ arrays.takeback_saving + (product.new_impact - product.distribution_impact) * units[:, 1]
    )
    shown_prices = np.where(units > 0, prices, np.nan)
    return PlanTable.from_columns(
        scenario,
        profit=(margins * units).sum(axis=1) - (buyback_price * takeback).sum(axis=1) - cost + 0.0,
        saving=avoided - impact + 0.0,
        price_new=shown_prices[:, 0],
        price_reman=shown_prices[:, 1],
        units_new=units[:, 0],
        units_reman=units[:, 1],
        buyback_price=buyback_price,
        takeback=takeback,
        run=run,
        buy=buy,
        recycle=recycle,
    )
