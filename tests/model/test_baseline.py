import itertools
import json
import math
import random
from pathlib import Path

import numpy as np
import pytest
from scipy.special import lambertw

import greenprofit_moo as gp
from greenprofit_moo.model._baseline import baseline_is_feasible, baseline_of
from greenprofit_moo.model._best_sales import Costs, best_sales
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._quota import cheapest_takeback
from greenprofit_moo.model._stacks import stacks_of
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.scenario._schema import Grade
from tests.brute_force import revenues
from tests.kettle import kettle, kettle_document
from tests.tiny_business import tiny_business


def test_smartphone():
    plan = baseline_of(gp.load("smartphone"))
    assert (round(plan.profit, 2), plan.units_new, round(plan.price_new, 2)) == (1_136_058.80, 3976, 528.43)
    assert (plan.saving, plan.price_reman) == (0, None)


def test_a_quota_is_met_exactly_and_recycled_whole():
    plan = baseline_of(kettle({"takeback.minimum_rate": 0.26}))
    assert plan.takeback == {"used": 11} and plan.recycle["old kettle"] == 11
    assert plan.saving == 11 * (3 - 1 - 0.5)


def test_nothing_is_sold_at_a_loss():
    plan = baseline_of(kettle({"product.new_cost": 101}))
    assert (plan.profit, plan.units_new, plan.price_new) == (0, 0, None)


def test_logit_agrees_with_the_closed_form():
    segment = {
        "name": "all",
        "size": 1e6,
        "demand": "logit",
        "price_coefficient": -0.05,
        "performance_coefficient": 3,
    }
    plan = baseline_of(gp.load(kettle_document() | {"segments": [segment]}))
    odds = lambertw(math.exp(3 - 0.05 * 30 - 1)).real
    assert abs(plan.units_new - 1e6 * odds / (1 + odds)) <= 1
    assert plan.price_new == pytest.approx(30 + (1 + odds) / 0.05, abs=1e-3)


def random_grade(rng):
    count = rng.randint(2, 5)
    rates = sorted(rng.choice([0, 0.2, 0.5, 0.5, 0.9, 1, rng.random()]) for _ in range(count))
    response = tuple(zip(sorted(rng.sample(range(30), count)), rates, strict=True))
    rule = {
        "min_price": rng.choice([0, 0, 3]),
        "max_price": rng.choice([None, 17]),
        "price_step": rng.choice([None, 2.5]),
    }
    return Grade(name="g", item="i", available=rng.randint(0, 12), response=response, **rule)


def pieces_of(grade):
    return Supply.of(grade, 0, 0, {}).pieces(grade.available)


@pytest.mark.parametrize("seed", range(60))
def test_the_least_price_brings_the_units_and_no_lower_one_does(seed):
    grade = random_grade(random.Random(seed))
    supply, pieces = Supply.of(grade, 0, 0, {}), pieces_of(grade)
    allowed = np.arange(grade.min_price, (grade.max_price or 40) + 1e-9, grade.price_step or 1e-3)
    brought = np.interp(allowed, *np.array(grade.response).T) * grade.available
    assert pieces.most == math.floor(brought[-1] + 1e-9)
    units = np.arange(pieces.most + 1)
    least = allowed[np.searchsorted(brought, units - 1e-9)]
    assert pieces.least_price(units[1:]) == pytest.approx(least[1:], abs=1.001e-3)
    assert supply.least_price(units, grade.available) == pytest.approx(least, abs=1.001e-3)
    assert supply.least_price(pieces.most + 1, grade.available) == math.inf


@pytest.mark.parametrize("seed", range(60))
def test_the_cheapest_takeback_equals_brute_force(seed):
    rng = random.Random(seed)
    supplies = [pieces_of(random_grade(rng)) for _ in range(3)]
    handling = np.array([rng.uniform(-5, 5) for _ in supplies])
    quota = rng.randint(0, sum(supply.most for supply in supplies))

    def cost(units):
        return (
            sum(supply.cost(count) for supply, count in zip(supplies, units, strict=True)) + handling @ units
        )

    splits = itertools.product(*(range(supply.most + 1) for supply in supplies))
    found = cheapest_takeback(supplies, handling, quota)
    assert found.sum() == quota
    assert cost(found) == pytest.approx(min(cost(units) for units in splits if sum(units) == quota), abs=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_the_best_sales_of_a_market_equal_brute_force(seed):
    document = tiny_business(seed)
    for market in model_of(gp.load(document)).markets:
        offers, *buyers = (
            [entry for entry in document[section] if entry.get("market") == market.label]
            for section in ("offers", "segments", "competitors")
        )
        units, revenue = revenues(json.dumps([offers, *buyers]))
        costs, fixed = np.array([(offer["cost"], offer.get("fixed_cost", 0)) for offer in offers]).T
        profit = revenue - costs @ units - fixed @ (units > 0)
        found = best_sales(
            *stacks_of([market]), Costs(*np.array([costs, fixed, units.max(axis=1)])[..., None])
        ).T
        assert profit[(found == units.T).all(axis=1)] == pytest.approx([profit.max()])


def test_one_owner_of_two_logit_offers_charges_the_published_price():
    """Calvano, Calzolari, Denicolo and Pastorello (2020): utility 8 - 4 x price, cost 1."""
    offers = [{"name": name, "performance": 1, "cost": 1} for name in "AB"]
    segment = {
        "name": "all",
        "size": 1e7,
        "demand": "logit",
        "price_coefficient": -4,
        "performance_coefficient": 8,
    }
    plan = baseline_of(gp.load({"offers": offers, "segments": [segment]}))
    assert list(plan.price.values()) == pytest.approx([1.924981] * 2, abs=1e-5)


@pytest.mark.parametrize("method", ["exact", "nsga2"])
def test_a_baseline_that_misses_the_quota_is_no_answer_and_no_refusal(method):
    """Ten new units earn 600 a period, but those of the first return, and too few can be bought back."""
    scenario = gp.load(Path(__file__).parents[1] / "cases" / "baseline-quota.yaml")
    assert baseline_of(scenario).profit == 1200 and not baseline_is_feasible(scenario)
    budget = {"evaluations": 2000} if method == "nsga2" else {}
    (point,) = gp.solve_sweep(scenario, [0], method=method, **budget)
    assert point.plan.profit == 600


def test_eight_logit_offers_share_the_markup_of_the_closed_form():
    """There are too many boxes for a proof. The fixed cost of the last offer is more than it adds."""
    costs = np.arange(20.0, 44.0, 3)
    offers = [{"name": f"O{cost}", "performance": 1, "cost": cost} for cost in costs]
    offers[-1]["fixed_cost"] = 2e6
    tastes = {"demand": "logit", "price_coefficient": -0.05, "performance_coefficient": 3}
    plan = baseline_of(gp.load({"offers": offers, "segments": [{"name": "all", "size": 1e6, **tastes}]}))
    odds = lambertw(np.exp(3 - 0.05 * costs[:-1] - 1).sum()).real
    assert plan.profit == pytest.approx(1e6 * odds / 0.05, rel=1e-9)
    assert plan.units[offers[-1]["name"]] == 0
