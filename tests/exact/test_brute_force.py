"""The exact method against an enumeration of every plan of tiny random products and businesses."""

import random
from functools import partial

import numpy as np
import pytest

from greenprofit_moo.exact import _highs
from greenprofit_moo.exact._bound_curve import bound_curve_of
from greenprofit_moo.exact._clock import Jobs, result_of
from greenprofit_moo.exact._problem import WholeProblem
from greenprofit_moo.exact.search import _price_lists, _proof
from greenprofit_moo.exact.search._greenest import greenest
from greenprofit_moo.exact.terms import _cover
from greenprofit_moo.scenario._load import load
from tests.brute_force import efficient_plans
from tests.exact.helpers import scaled, sweep
from tests.tiny import tiny_product
from tests.tiny_business import tiny_business


def targets(plans, seed):
    """A saving on the front, one a hair above it, a random one, and one just out of reach."""
    rng = random.Random(seed)
    savings = plans[np.lexsort((-plans[:, 1], -plans[:, 0])), 1]
    front = np.unique(np.maximum.accumulate(savings)).tolist()
    on_front = rng.choice(front)
    return [on_front - 1e-11, on_front + 1e-7, rng.uniform(savings.min(), front[-1]), front[-1] + 1e-8]


def assert_optimal(points, plans, money=1.0, impact=1.0):
    for point in points:
        reaching = plans[plans[:, 1] >= point.delta / impact - 2e-12 * abs(point.delta / impact) - 1e-14]
        assert point.status == ("optimal" if len(reaching) else "infeasible")
        if len(reaching):
            profit = reaching[:, 0].max()
            assert point.plan.profit / money == pytest.approx(profit, rel=1e-9, abs=1e-7)
            assert point.bound / money == pytest.approx(profit, rel=1e-9, abs=1e-7)
            ties = reaching[reaching[:, 0] >= profit - 1e-11]
            assert point.plan.saving / impact >= ties[:, 1].max() - 1e-6


def as_if_large(monkeypatch):
    """Else the first covers of so small a scenario would be exact, and HiGHS would do all the work."""
    monkeypatch.setattr(_cover, "_FEWEST_NEW_CELLS", 4)
    monkeypatch.setattr(_proof, "_TINY_VARIABLES", 0)


@pytest.mark.parametrize(("seed", "periods"), list(enumerate([0] * 8 + [2] * 4 + [3] * 3)))
def test_businesses_equal_brute_force(seed, periods, monkeypatch):
    if seed % 4 == 3:
        as_if_large(monkeypatch)
    document = tiny_business(seed, periods)
    plans = efficient_plans(document)
    assert_optimal(sweep(load(document), targets(plans, seed), gap=0), plans)


@pytest.mark.parametrize("seed", range(8, 12))
def test_bounds_from_price_lists_hold(seed, monkeypatch):
    monkeypatch.setattr(_price_lists, "_FEWEST_OFFERS", 1)
    document = tiny_business(seed, periods=2 * (seed % 2))
    plans = efficient_plans(document)
    for point in sweep(
        load(document), list(np.quantile(plans[:, 1], [0, 0.9]) - 1e-6), gap=0.02, time_limit=1
    ):
        assert point.bound >= plans[plans[:, 1] >= point.delta, 0].max() - 1e-7
    with Jobs(1) as jobs:
        found = result_of(jobs.start(partial(greenest, WholeProblem(load(document)), 0))).found
    assert found.saving == pytest.approx(plans[:, 1].max())


@pytest.mark.parametrize("seed", range(14, 18))
def test_a_business_has_true_ends_and_a_curve_above_every_plan(seed):
    document = tiny_business(seed, periods=seed % 3 and seed % 3 + 1)
    assert_curve_holds(load(document), efficient_plans(document))


@pytest.mark.parametrize("seed", range(8))
def test_products_equal_brute_force(seed, monkeypatch):
    if seed % 2:
        as_if_large(monkeypatch)
    document = tiny_product(seed)
    plans = efficient_plans(document)
    assert_optimal(sweep(load(document), targets(plans, seed), gap=0), plans)


@pytest.mark.parametrize("seed", range(24, 27))
def test_without_presolve_too(seed, monkeypatch):
    monkeypatch.setitem(_highs.OPTIONS, "presolve", "off")
    document = tiny_product(seed)
    plans = efficient_plans(document)
    assert_optimal(sweep(load(document), targets(plans, seed), gap=0), plans)


@pytest.mark.parametrize(("money", "impact"), [(1e6, 1e-6), (1e-6, 1e6)])
@pytest.mark.parametrize("seed", [1, 4])
def test_units_do_not_matter(seed, money, impact):
    document = tiny_product(seed)
    points = sweep(scaled(load(document), money, impact), gap=0)
    assert_optimal(points, efficient_plans(document), money, impact)


@pytest.mark.parametrize("seed", range(30, 34))
def test_the_ends_are_true_and_the_curve_is_above_every_plan(seed):
    document = tiny_product(seed)
    assert_curve_holds(load(document), efficient_plans(document))


def assert_curve_holds(scenario, plans):
    curve = bound_curve_of(sweep(scenario, [], gap=0))
    assert (curve.most_profit[0], curve.most_saving[1]) == pytest.approx(plans.max(axis=0))
    assert (np.diff(curve.saving) >= 0).all() and (np.diff(curve.profit) <= 0).all()
    assert (np.interp(plans[:, 1] - 1e-11, curve.saving, curve.profit) >= plans[:, 0] - 1e-8).all()


@pytest.mark.parametrize("hair", [3e-8, 1e-7, 2.4e-7])
def test_a_target_within_the_solvers_tolerance_of_a_better_plan(hair):
    # With presolve, HiGHS 1.16 loses the optimum here.
    document = tiny_product(5245)
    assert_optimal(sweep(load(document), [9.315 + hair], gap=0), efficient_plans(document))
