"""SCIP on the model as written: a non-convex MINLP, with prices as variables. Needs the `bench` extra.

    python experiments/peer_scip.py [SCENARIO] [--delta X] [--seconds S]

SCIP runs with its default settings and our default gap, and every price and quantity has finite bounds.
"""

import argparse
import math
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, exp, quicksum

from greenprofit_moo.exact._program import program_of
from greenprofit_moo.exact.terms._prices import greatest_prices
from greenprofit_moo.model._accounts import complete_plans
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._demand import Attraction, Linear, Logit
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._takeback import supply_of
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted, relative_gap
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._schema import Grade, Scenario


class ScipResult(NamedTuple):
    """`profit` and `gap` are None if SCIP found no plan."""

    status: str
    profit: float | None
    bound: float
    gap: float | None
    seconds: float
    plans: PlanTable | None
    """SCIP's quantities as one row, ready for the audit. SCIP meets demand only to its own tolerance, so
    the row has the exact prices for those quantities, which can also be better than SCIP's."""


def solve_with_scip(scenario: Scenario, delta: float, seconds: float) -> ScipResult:
    program, baseline, model = program_of(scenario), baseline_of(scenario), Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": DEFAULT_GAP})
    counts = [model.addVar(vtype="I", ub=None if math.isinf(most) else most) for most in program.box.upper]

    def linear(factors: np.ndarray) -> Any:
        return quicksum(factors[index] * counts[index] for index in np.flatnonzero(factors))

    for row, lower, upper in zip(program.rows.toarray(), program.row_lower, program.row_upper, strict=True):
        if row.any():
            model.addCons(linear(row) == lower if lower == upper else _one_side(linear(row), lower, upper))
    model.addCons(linear(program.saving) >= lowest_accepted(delta))
    units_new, sales = _add_market(model, scenario, counts[0])
    buyback = [
        _add_buyback(model, *pair) for pair in zip(scenario.grades, counts[program.takeback], strict=True)
    ]
    fixed = [
        cost * _switch(model, runs) for cost, runs in zip(program.fixed_cost, counts, strict=True) if cost
    ]
    profit = model.addVar(lb=None)
    model.addCons(profit <= sales + linear(program.profit) - quicksum(buyback + fixed))
    model.setObjective(profit, "maximize")
    model.optimize()

    status, bound, took = model.getStatus(), model.getDualbound(), model.getSolvingTime()
    if not model.getNSols():
        return ScipResult(status, None, bound, None, took, None)
    point = np.round([[model.getVal(count) for count in counts]]) + 0.0
    units = np.array([[round(model.getVal(units_new))], point[:, 0]])
    decisions = (point[:, program.takeback], point[:, program.run], point[:, program.buy])
    plans = complete_plans(scenario, greatest_prices(Market(scenario), units).T, units.T, *decisions)
    best = model.getObjVal()
    return ScipResult(status, best, bound, relative_gap(bound, best, baseline.profit), took, plans)


def _one_side(total: Any, lower: float, upper: float) -> Any:
    return total >= lower if math.isinf(upper) else total <= upper


def _switch(model: Model, count: Any) -> Any:
    """A binary that is 1 if `count` is above 0."""
    switch = model.addVar(vtype="B")
    model.addConsIndicator(count <= 0, switch, activeone=False)
    return switch


def _add_market(model: Model, scenario: Scenario, units_reman: Any) -> tuple[Any, Any]:
    """The new units, and what both products bring in."""
    market, product = Market(scenario), scenario.product
    units = model.addVar(vtype="I", ub=market.most_units()[0]), units_reman
    prices = [model.addVar(ub=ceiling) for ceiling in market.price_ceiling(0.5)]
    offered = [_switch(model, count) for count in units]
    demand: list[Any] = [0, 0]
    for segment in market.segments:
        offers = zip((segment.new, segment.reman), prices, offered, strict=True)
        utilities = [_add_utility(model, *offer) for offer in offers]
        for kind, utility in enumerate(utilities):
            share = model.addVar(ub=1)
            model.addCons(share * (utilities[0] + utilities[1] + segment.others) <= utility)
            demand[kind] += segment.size * share
    for count, wanted in zip(units, demand, strict=True):
        model.addCons(count <= wanted)
    sales = (prices[0] - product.new_cost) * units[0] + prices[1] * units[1] - product.fixed_cost * offered[1]
    return units[0], sales


def _add_utility(model: Model, attraction: Attraction, price: Any, offered: Any) -> Any:
    utility = model.addVar(ub=float(attraction.at(np.array(0.0))))
    if isinstance(attraction, Logit):
        model.addCons(utility == offered * exp(attraction.utility + attraction.price_coefficient * price))
        return utility
    assert isinstance(attraction, Linear)
    # utility = max(0, line) if the product is offered, and else 0, in linear rows.
    line, positive = attraction.weight * (1 - price / attraction.critical_price), model.addVar(vtype="B")
    deepest = attraction.weight * max(price.getUbOriginal() / attraction.critical_price - 1, 0)
    model.addCons(utility >= line - attraction.weight * (1 - offered))
    model.addCons(utility <= line + deepest * (1 - positive))
    model.addCons(utility <= attraction.weight * positive)
    model.addCons(positive <= offered)
    return utility


def _add_buyback(model: Model, grade: Grade, units: Any) -> Any:
    """What the units cost. A binary picks the stretch of the response curve."""
    supply = supply_of(grade)
    pieces = list(zip(supply.first, supply.last, supply.price, supply.slope, strict=True))
    price = model.addVar(ub=float(supply.least_price(supply.most)))
    chosen = [model.addVar(vtype="B") for _ in pieces]
    beyond = [model.addVar(ub=last - first) for first, last, _, _ in pieces]
    total_units, least_price = 0, 0
    for (first, last, start, slope), switch, more in zip(pieces, chosen, beyond, strict=True):
        model.addCons(more <= (last - first) * switch)
        total_units, least_price = (
            total_units + first * switch + more,
            least_price + start * switch + slope * more,
        )
    model.addCons(quicksum(chosen) == 1)
    model.addCons(units == total_units)
    model.addCons(price >= least_price)
    return price * units


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenario", nargs="?", default="smartphone")
    parser.add_argument("--delta", type=float, default=0.0)
    parser.add_argument("--seconds", type=float, default=30.0)
    arguments = parser.parse_args()
    result = solve_with_scip(load(arguments.scenario), arguments.delta, arguments.seconds)
    print(f"{result.status}: profit {result.profit}, bound {result.bound}, gap {result.gap}")
