"""The exact method against an enumeration of every plan of tiny random products."""

import random

import numpy as np
import pytest

from greenprofit_moo.exact import _highs, _problem
from greenprofit_moo.exact._sweep import bound_curve_of
from greenprofit_moo.scenario._load import load
from tests.exact.helpers import scaled, sweep
from tests.tiny import brute_force, tiny_product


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


@pytest.mark.parametrize("seed", range(24))
def test_every_target_equals_brute_force(seed, monkeypatch):
    if seed % 2:
        # Else the first ceilings of so small a product would already be exact.
        monkeypatch.setattr(_problem, "_SALES_CELLS", 1)
        monkeypatch.setattr(_problem, "_BUYBACK_CELLS", 1)
    scenario = load(tiny_product(seed))
    plans = brute_force(scenario)
    assert_optimal(sweep(scenario, targets(plans, seed), gap=0), plans)


@pytest.mark.parametrize("seed", range(24, 30))
def test_without_presolve_too(seed, monkeypatch):
    monkeypatch.setitem(_highs.OPTIONS, "presolve", "off")
    scenario = load(tiny_product(seed))
    plans = brute_force(scenario)
    assert_optimal(sweep(scenario, targets(plans, seed), gap=0), plans)


@pytest.mark.parametrize(("money", "impact"), [(1e6, 1e-6), (1e-6, 1e6)])
@pytest.mark.parametrize("seed", [1, 4, 6])
def test_units_do_not_matter(seed, money, impact):
    scenario = load(tiny_product(seed))
    points = sweep(scaled(scenario, money, impact), gap=0)
    assert_optimal(points, brute_force(scenario), money, impact)


@pytest.mark.parametrize("seed", range(30, 38))
def test_the_ends_are_true_and_the_curve_is_above_every_plan(seed):
    scenario = load(tiny_product(seed))
    plans, curve = brute_force(scenario), bound_curve_of(sweep(scenario, [], gap=0))
    assert (curve.most_profit[0], curve.most_saving[1]) == pytest.approx(plans.max(axis=0))
    assert (np.diff(curve.saving) >= 0).all() and (np.diff(curve.profit) <= 0).all()
    assert (np.interp(plans[:, 1] - 1e-11, curve.saving, curve.profit) >= plans[:, 0] - 1e-8).all()


@pytest.mark.parametrize("hair", [3e-8, 1e-7, 2.4e-7])
def test_a_target_within_the_solvers_tolerance_of_a_better_plan(hair):
    # With presolve, HiGHS 1.16 loses the optimum here.
    scenario = load(tiny_product(5245))
    assert_optimal(sweep(scenario, [9.315 + hair], gap=0), brute_force(scenario))
