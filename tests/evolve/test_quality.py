"""How near the heuristic comes to known optima. experiments/benchmark.py covers ten seeds."""

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.examples._synthetic import synthetic_product
from tests.exact.helpers import REFERENCE
from tests.kettle import kettle
from tests.tiny import brute_force, tiny_product


@pytest.mark.parametrize("seed", [1, 2])
def test_the_smartphone_sweep_is_within_a_ten_thousandth(seed):
    sweep = gp.solve_sweep(gp.load("smartphone"), [*REFERENCE, 153_809.17], method="nsga2", seed=seed)
    for point, optimum in zip(sweep, REFERENCE.values(), strict=False):
        assert optimum * (1 - 1e-4) <= point.plan.profit <= optimum + 0.01
        assert point.plan.saving >= point.delta
    assert (sweep[-1].status, sweep[-1].plan) == ("not_found", None)


@pytest.mark.parametrize(("seed", "extras"), [(0, False), (4, True)])
def test_generated_products_are_within_a_thousandth_of_the_bound(seed, extras):
    scenario = gp.load(synthetic_product(8, seed, extras=extras))
    front = gp.solve_front(scenario, evaluations=400_000)
    deltas = np.linspace(front[0].saving, front[-1].saving, 4)[:-1]
    comparison = gp.compare(
        gp.solve_sweep(scenario, deltas, method="nsga2", front=front),
        gp.solve_sweep(scenario, deltas, gap=1e-4),
    )
    assert comparison.worst_gap <= 1e-3 and not comparison.missed and not comparison.conflicts


@pytest.mark.parametrize("seed", range(25))
def test_the_repair_can_reach_every_optimum_of_a_tiny_product(seed):
    scenario = gp.load(tiny_product(seed))
    found = gp.solve_front(scenario, evaluations=30_000, mutated_genes=3, mutation_eta=1)._plans.objectives
    for profit, saving in brute_force(scenario):
        assert found[found[:, 1] >= saving - 1e-9, 0].max() >= profit - 1e-6


def best_plan(changes):
    return gp.solve_sweep(kettle(changes), [-1e9], method="nsga2", evaluations=20_000)[0].plan


def test_it_buys_a_part_when_recovering_it_costs_more():
    plan = best_plan({"operations.open.cost": 10})
    assert plan.run["open"] == 0 and plan.buy["heater"] == plan.units_reman > 0


def test_it_opens_units_only_to_recycle_their_parts():
    plan = best_plan({"items.heater.recycling_cost": -10, "product.fixed_cost": 1e4})
    assert plan.units_reman == 0 and plan.run["open"] == plan.takeback["used"] > 0


def test_a_high_fixed_cost_leaves_new_only_on_the_front():
    front = gp.solve_front(gp.load("smartphone", {"product.fixed_cost": 500_000}), evaluations=50_000)
    assert front[0].units_reman == 0 and front[0].profit >= front.baseline.profit
    assert front[-1].units_reman > 0


def test_a_sweep_does_not_depend_on_the_workers():
    scenario = gp.load(synthetic_product(45, 1))
    one, two = (
        gp.solve_sweep(scenario, method="nsga2", steps=3, evaluations=15_000, workers=workers)
        for workers in (1, 2)
    )
    assert one.to_frame().equals(two.to_frame())
