import itertools
import math
import random

import numpy as np
import pytest
from scipy.special import lambertw

import greenprofit_moo as gp
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._quota import cheapest_takeback
from greenprofit_moo.model._takeback import supply_of
from greenprofit_moo.scenario._schema import Grade
from tests.kettle import kettle, kettle_document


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
    return Grade.model_construct(name="g", item="i", available=rng.randint(0, 12), response=response)


@pytest.mark.parametrize("seed", range(40))
def test_the_least_price_brings_the_units_and_no_lower_one_does(seed):
    grade = random_grade(random.Random(seed))
    supply = supply_of(grade)
    prices, rates = np.array(grade.response).T
    assert supply.most == math.floor(rates[-1] * grade.available + 1e-9)
    for units in range(supply.most + 1):
        price = float(supply.least_price(units))
        assert np.interp(price, prices, rates) * grade.available >= units - 1e-9
        assert price == 0 or units == 0 or np.interp(price - 1e-3, prices, rates) * grade.available < units


@pytest.mark.parametrize("seed", range(60))
def test_the_cheapest_takeback_equals_brute_force(seed):
    rng = random.Random(seed)
    supplies = [supply_of(random_grade(rng)) for _ in range(3)]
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
