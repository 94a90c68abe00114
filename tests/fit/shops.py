"""Invented businesses that know only what they charge and sell."""

from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.scenario._offers import offers_of


def rows(*tuples):
    keys = ("name", "price", "units", "elasticity", "when")
    return [
        {key: value for key, value in zip(keys, row, strict=False) if value is not None} for row in tuples
    ]


def pump(*observed, **sections):
    """Of used pumps, 80% give a motor. A rebuilt pump takes one, and a seal that is bought."""
    return {
        "name": "pump",
        "product": {"item": "pump", "performance": 1, "new_cost": 100, "new_impact": 50},
        "grades": [{"name": "used", "item": "core", "available": 1000}],
        "segments": [{"name": "farms", "size": 10_000}],
        "items": [
            {"name": "core"},
            {"name": "motor"},
            {"name": "seal", "purchase_cost": 4},
            {"name": "pump"},
        ],
        "operations": [
            {"name": "strip", "cost": 5, "inputs": {"core": 1}, "outputs": {"motor": 0.8}},
            {"name": "build", "cost": 10, "inputs": {"motor": 1, "seal": 1}, "outputs": {"pump": 1}},
        ],
        "observed": rows(*observed or [("new", 200, 2000, -2.5), ("reman", 140, 300), ("used", 20, 400)]),
    } | sections


def demand_at(scenario, prices):
    """By the model that the solvers use, which shares no arithmetic with the fit."""
    names, found = [offer.name for offer in offers_of(scenario)], {}
    for market in (one for one in model_of(scenario).markets if one.period == 0):
        own = [names[at] for at in market.offers]
        found |= zip(own, market.demand([prices.get(name, float("inf")) for name in own]), strict=True)
    return {name: found[name] for name in prices}


def elasticity_at(scenario, prices, name):
    low, high = (demand_at(scenario, prices | {name: prices[name] * by})[name] for by in (0.9999, 1.0001))
    return (high - low) / 0.0002 / demand_at(scenario, prices)[name]
