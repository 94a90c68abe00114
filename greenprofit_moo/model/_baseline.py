"""The new-only baseline, solved to optimality without an LP solver, so that both methods may use it."""

import math
from functools import lru_cache

import numpy as np

from greenprofit_moo.model._accounts import complete_plans
from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._quota import cheapest_takeback
from greenprofit_moo.model._takeback import quota_of, supply_of
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario


def baseline_of(scenario: Scenario) -> Plan:
    """Sell only new units; take back what the quota forces, at least cost, and recycle it whole."""
    return _baseline_table(scenario)[0]


@lru_cache(maxsize=8)
def _baseline_table(scenario: Scenario) -> PlanTable:
    arrays = arrays_of(scenario)
    price, units = _best_new_sale(Market(scenario), scenario.product.new_cost)
    takeback = cheapest_takeback(
        [supply_of(grade) for grade in scenario.grades],
        arrays.recycling_burden[0, arrays.grade_items],
        quota_of(scenario),
    )
    plans = complete_plans(
        scenario,
        prices=np.array([[price, math.inf]]),
        units=np.array([[units, 0.0]]),
        takeback=takeback[np.newaxis],
        run=np.zeros((1, len(scenario.operations))),
        buy=np.zeros((1, len(arrays.buyable))),
    )
    return audited(plans)


def _greatest_price(market: Market, units: Floats) -> Floats:
    low, high = np.zeros_like(units), np.full_like(units, market.price_ceiling(0.5)[0])
    for _ in range(60):
        middle = (low + high) / 2
        sells = market.demand(middle, math.inf)[0] >= units
        low, high = np.where(sells, middle, low), np.where(sells, high, middle)
    return low


def _best_new_sale(market: Market, unit_cost: float) -> tuple[float, float]:
    """Branch and bound over ranges of units: the price at a range's start bounds all prices in it."""
    best, best_price, best_units = 0.0, math.inf, 0.0
    first, last = np.array([1.0]), np.array([float(market.most_units()[0])])
    while (open_ranges := first <= last).any():
        first, last = first[open_ranges], last[open_ranges]
        prices = _greatest_price(market, first)
        margins = prices - unit_cost
        top = np.argmax(margins * first)
        if margins[top] * first[top] > best:
            best, best_price, best_units = margins[top] * first[top], prices[top], first[top]
        hopeful = margins * last > best
        first, last = first[hopeful] + 1, last[hopeful]
        middle = np.floor((first + last) / 2)
        first, last = np.concatenate([first, middle + 1]), np.concatenate([middle, last])
    return float(best_price), float(best_units)
