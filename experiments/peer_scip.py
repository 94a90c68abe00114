"""SCIP on the model as written: a non-convex MINLP, with prices as variables. Needs the `bench` extra.

    python experiments/peer_scip.py [SCENARIO] [--delta X] [--seconds S]

SCIP runs with its default settings and our default gap, and every price and quantity has finite bounds.
"""

import argparse
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, exp, quicksum

from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._demand import Attraction, Linear, Logit
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._markets import Market
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._price_rule import PriceRule
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted, relative_gap
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._schema import Scenario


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
    compiled, baseline, model = model_of(scenario), baseline_of(scenario), Model()
    if scenario.returns:
        raise NotImplementedError("This model for SCIP has no returns.")
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": DEFAULT_GAP})
    network, discount = compiled.network, compiled.discount
    counts = [model.addVar(vtype="I", ub=None if math.isinf(most) else most) for most in network.upper]

    def linear(factors: np.ndarray) -> Any:
        return quicksum(factors[index] * counts[index] for index in np.flatnonzero(factors))

    for row, lower, upper in zip(network.matrix.toarray(), network.row_lower, network.row_upper, strict=True):
        if row.any() and math.isfinite(lower):
            model.addCons(linear(row) >= lower)
        if row.any() and math.isfinite(upper):
            model.addCons(linear(row) <= upper)
    model.addCons(linear(network.saving) + network.saving_offset >= lowest_accepted(delta))
    switched = {*np.flatnonzero(network.fixed_cost), *network.variables["units"].ravel()}
    switches = {index: _switch(model, counts[index]) for index in sorted(switched)}
    earned = [network.profit_offset, linear(network.profit)]
    earned += [-network.fixed_cost[index] * switch for index, switch in switches.items()]
    for market in compiled.markets:
        units, offered = zip(*((counts[at], switches[at]) for at in compiled.sold_in(market)), strict=True)
        earned.append(discount[market.period] * _add_market(model, market, units, offered))
    for supply in compiled.supplies:
        cost = _add_buyback(model, supply, counts[compiled.taken_from(supply)])
        earned.append(-discount[supply.period] * cost)
    profit = model.addVar(lb=None)
    model.addCons(profit <= quicksum(earned))
    model.setObjective(profit, "maximize")
    model.optimize()

    status, bound, took = model.getStatus(), model.getDualbound(), model.getSolvingTime()
    if not model.getNSols():
        return ScipResult(status, None, bound, None, took, None)
    plans = complete_plans(compiled, np.round([[model.getVal(count) for count in counts]]) + 0.0)
    best = model.getObjVal()
    return ScipResult(status, best, bound, relative_gap(bound, best, baseline.profit), took, plans)


def _switch(model: Model, count: Any) -> Any:
    """A binary that is 1 if `count` is above 0."""
    switch = model.addVar(vtype="B")
    model.addConsIndicator(count <= 0, switch, activeone=False)
    return switch


def _add_market(model: Model, market: Market, units: Sequence[Any], offered: Sequence[Any]) -> Any:
    """The revenue."""
    ceilings = market.price_ceiling()
    prices = [_add_price(model, *pair) for pair in zip(market.rules, ceilings, strict=True)]
    for cheaper, dearer, factor in market.below:
        off_sale = 2 - offered[cheaper] - offered[dearer]
        model.addCons(prices[cheaper] <= factor * prices[dearer] + prices[cheaper].getUbOriginal() * off_sale)
    demand: list[Any] = [0] * len(units)
    for segment in market.segments:
        offers = zip(segment.offers, prices, offered, strict=True)
        utilities = [_add_utility(model, *offer) for offer in offers]
        for offer, utility in enumerate(utilities):
            share = model.addVar(ub=1)
            model.addCons(share * (quicksum(utilities) + segment.others) <= utility)
            demand[offer] += segment.size * share
    for count, wanted in zip(units, demand, strict=True):
        model.addCons(count <= wanted)
    return quicksum(price * count for price, count in zip(prices, units, strict=True))


def _add_price(model: Model, rule: PriceRule, ceiling: float) -> Any:
    price = model.addVar(lb=rule.least, ub=max(min(ceiling, rule.most), rule.least))
    if rule.step:
        model.addCons(price == rule.least + rule.step * model.addVar(vtype="I"))
    return price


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


def _add_buyback(model: Model, supply: Supply, units: Any) -> Any:
    """What the units cost. A binary picks the stretch of the response curve."""
    curve = supply.pieces(supply.available)
    pieces = list(zip(curve.first, curve.last, curve.price, curve.slope, strict=True))
    price = model.addVar(ub=float(curve.least_price(curve.most)))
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
