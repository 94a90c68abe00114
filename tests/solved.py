"""Small solved products for the tests of results, figures and pages. Each is solved once."""

import copy
from functools import cache
from pathlib import Path

from experiments.generators.products import synthetic_product
from greenprofit_moo.analysis._compare import compare_run
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_front, solve_run, solve_sweep

FROZEN = Path(__file__).parent / "frozen"
MARKUP, MATH, FORMULA = "</script><img src=x>", "a$b$_c", "=1+1"

# Invented, with every kind of cost, and with names that a page, a figure or a sheet could misread.
KETTLE = {
    "name": f"kettle {MARKUP} {MATH}",
    "units": {"currency": "EUR", "impact": "kg CO2e"},
    "product": {
        "item": "kettle",
        "performance": 0.7,
        "new_cost": 30,
        "new_impact": 12,
        "distribution_cost": 2,
        "distribution_impact": 0.1,
        "fixed_cost": 150,
    },
    "takeback": {"discard_impact": 1.5},
    "grades": [
        {"name": MARKUP, "item": "used", "available": 400, "impact": 0.4, "full_takeback_price": 16},
        {"name": MATH, "item": "worn", "available": 200, "response": [[0, 0.1], [4, 0.2], [9, 1]]},
    ],
    "segments": [
        {"name": MATH, "size": 600, "critical_price": 110, "reman_factor": 0.5},
        {
            "name": MARKUP,
            "size": 400,
            "demand": "logit",
            "price_coefficient": -0.05,
            "performance_coefficient": 4,
            "reman_coefficient": -0.6,
        },
    ],
    "competitors": [{"name": "rival", "performance": 0.6, "price": 55}],
    "items": [
        {"name": "kettle"},
        {"name": "used", "recycling_cost": -0.2, "recycling_impact": 0.1},
        {"name": "worn", "recycling_cost": -0.2, "recycling_impact": 0.1},
        {"name": "broken heater", "recycling_cost": 0.1},
        {"name": "heater", "purchase_cost": 14, "purchase_impact": 6},
        {"name": f'{MARKUP}, "lid"', "purchase_cost": 1.5, "purchase_impact": 0.5},
    ],
    "operations": [
        {
            "name": "assemble",
            "cost": 1.5,
            "inputs": {"heater": 1, f'{MARKUP}, "lid"': 2},
            "outputs": {"kettle": 1},
            "uses": {"labour": 0.2},
        },
        {
            "name": FORMULA,
            "cost": 0.8,
            "impact": 0.1,
            "inputs": {"used": 1},
            "outputs": {"heater": 0.75, "broken heater": 0.25, f'{MARKUP}, "lid"': 1.2},
            "uses": {"labour": 0.1},
        },
        {"name": "open", "cost": 1, "inputs": {"worn": 1}, "outputs": {"heater": 0.4, "broken heater": 0.6}},
        {
            "name": "repair",
            "cost": 3,
            "impact": 0.5,
            "fixed_cost": 40,
            "inputs": {"broken heater": 1},
            "outputs": {"heater": 0.8},
        },
    ],
    "resources": [{"name": "labour", "capacity": 130}],
}


def kettle(*changes):
    return load(copy.deepcopy(KETTLE), changes)


@cache
def whole_run(*changes, plans=60):
    """What `greenprofit run` finds for the kettle."""
    run = solve_run(kettle(*changes), steps=4, workers=1, evaluations=20_000, front_size=plans)
    front = run.front
    return Results(front.scenario, front.baseline, front, run.exact, run.heuristic, compare_run(run), "run")


@cache
def exact_only(*deltas):
    exact = solve_sweep(kettle(), deltas or None, steps=None if deltas else 3, workers=1)
    return Results(exact.scenario, exact.baseline, exact=exact, command="sweep")


def front_only(scenario, **settings):
    front = solve_front(scenario, **settings)
    return Results(scenario, front.baseline, front, command="front")


@cache
def large_front():
    """About 370 operations and 2,000 plans."""
    return front_only(load(synthetic_product(150, 1, extras=True)), evaluations=150_000)


def nothing_to_take_back():
    return whole_run(f"grades.{MARKUP}.available=0", f"grades.{MATH}.available=0")
