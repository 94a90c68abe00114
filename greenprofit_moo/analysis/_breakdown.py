"""Where each plan's profit and saving come from, and who buys what."""

import math

import numpy as np

from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats

BUYERS = {
    "new": "Our new",
    "reman": "Our remanufactured",
    "competitors": "Competitors",
    "nothing": "No purchase",
}
"""The order of the last axis of `segment_shares`."""


def profit_terms(plans: PlanTable) -> dict[str, Floats]:
    """Signed amounts by label, one for each plan. They sum to its profit."""
    product, new, reman = plans.scenario.product, plans.column("units_new"), plans.column("units_reman")
    setups = (plans.column("run") > 0) @ arrays_of(plans.scenario).fixed_cost
    return {
        "Sales of new units": np.nan_to_num(plans.column("price_new")) * new,
        "Sales of remanufactured units": np.nan_to_num(plans.column("price_reman")) * reman,
        "Making new units": -product.new_cost * new,
        "Buyback": -(plans.column("buyback_price") * plans.column("takeback")).sum(axis=1),
        **_production(plans, 0),
        "Distribution": -product.distribution_cost * reman,
        "Fixed cost of remanufacturing": -product.fixed_cost * (reman > 0),
        "Fixed costs of operations": -setups,
    }


def saving_terms(plans: PlanTable) -> dict[str, Floats]:
    """Signed amounts by label, one for each plan. They sum to its saving."""
    scenario, reman, taken = plans.scenario, plans.column("units_reman"), plans.column("takeback")
    return {
        "New production avoided": scenario.product.new_impact * reman,
        "Discarding avoided": scenario.takeback.discard_impact * taken.sum(axis=1),
        "Takeback": -taken @ np.array([grade.impact for grade in scenario.grades], dtype=float),
        **_production(plans, 1),
        "Distribution": -scenario.product.distribution_impact * reman,
    }


def _production(plans: PlanTable, burden: int) -> dict[str, Floats]:
    arrays = arrays_of(plans.scenario)
    return {
        "Operations": -(plans.column("run") @ arrays.operation_burden[burden]),
        "Parts bought": -(plans.column("buy") @ arrays.purchase_burden[burden, arrays.buyable]),
        "Recycling": -(plans.column("recycle") @ arrays.recycling_burden[burden, arrays.recyclable]),
    }


def resource_use(plans: PlanTable) -> Floats:
    """Plans by resources."""
    return (arrays_of(plans.scenario).resource_use @ plans.column("run").T).T


def segment_shares(plans: PlanTable) -> Floats:
    """Shares of demand at each plan's prices: plans by segments by BUYERS."""
    prices = [np.nan_to_num(plans.column(name), nan=math.inf) for name in ("price_new", "price_reman")]
    attractions = np.array(
        [
            np.broadcast_arrays(
                segment.new.at(prices[0]),
                segment.reman.at(prices[1]),
                segment.competitors.sum(),
                segment.outside,
            )
            for segment in Market(plans.scenario).segments
        ]
    ).transpose(2, 0, 1)
    return attractions / attractions.sum(axis=2, keepdims=True)
