"""How near the heuristic comes to known optima, on small budgets."""

import csv
from pathlib import Path

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.evolve.decode._whole import WholeEvaluator
from greenprofit_moo.evolve.polish._place import Found, new_place
from greenprofit_moo.model._outcomes import table_of
from tests.brute_force import efficient_plans
from tests.exact.helpers import REFERENCE
from tests.kettle import kettle, kettle_document
from tests.tiny import tiny_product
from tests.tiny_business import tiny_business

CASES = Path(__file__).parents[1] / "cases"


def load(name):
    return gp.load(path if (path := CASES / f"{name}.yaml").exists() else name)


def polished(scenario, deltas, evaluations, seed=1):
    """A short search, so that the polish has to do the work."""
    front = gp.solve_front(scenario, evaluations=20_000, seed=seed)
    return gp.solve_sweep(scenario, deltas, method="nsga2", front=front, evaluations=evaluations)


def test_the_smartphone_sweep_is_within_a_ten_thousandth():
    sweep = gp.solve_sweep(gp.load("smartphone"), [*REFERENCE, 153_809.17], method="nsga2")
    for point, optimum in zip(sweep, REFERENCE.values(), strict=False):
        assert optimum * (1 - 1e-4) <= point.plan.profit <= optimum + 0.01
        assert point.plan.saving >= point.delta
    assert (sweep[-1].status, sweep[-1].plan) == ("not_found", None)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("final-yield", 167_627.37),
        ("batch-yield", 11_884.08),
        ("two-thirds", 157_944.32),
        ("broker", 209_799.78),
    ],
)
def test_yields_and_work_that_only_a_resource_limits(name, optimum):
    assert polished(load(name), [0], 50_000)[0].plan.profit == pytest.approx(optimum, abs=0.006)


@pytest.mark.parametrize(
    ("name", "delta", "optimum"),
    [("tight-large", 26_042_230, 95_709_861.55), ("rival-sequences", 37_564, 228_007.43)],
)
def test_tight_resources_and_rival_sequences(name, delta, optimum):
    assert optimum * 0.999 <= polished(load(name), [delta], 1_000_000)[0].plan.profit <= optimum + 0.01


def test_a_crowd_finds_the_lucky_rounding_among_a_few_dozen_units():
    """Rivals that sell as many units are 0.2 to 1% short. Not every seed is lucky."""
    sweeps = (polished(load("tight-small"), [345_267], 2_400_000, seed) for seed in range(1, 5))
    assert any(sweep[0].plan.profit == pytest.approx(3_223_579.65, rel=1e-3) for sweep in sweeps)


@pytest.mark.parametrize("name", ["phone-prices", "espresso", "espresso-cycle"])
def test_price_lists_loops_and_returns(name):
    with (CASES / "references.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["scenario"] == name]
    sweep = polished(load(name), [float(row["delta"]) for row in rows], 200_000)
    for point, row in zip(sweep, rows, strict=True):
        assert float(row["profit"]) * 0.999 <= point.plan.profit <= float(row["bound"]) + 0.01


def test_it_builds_ahead_to_skip_set_ups_as_wagner_and_whitin_do():
    plan = polished(load("wagner-whitin"), [0], 20_000)[0].plan
    assert plan.profit == pytest.approx(36_000 - 1380)
    assert [period.run["make"] for period in plan.periods.values()] == [210, 0, 150, 0]


def test_set_ups_move_between_twelve_periods():
    """Of 241,200 in fixed revenue, the best schedule of making and remanufacturing costs 3,076."""
    front = gp.solve_front(load("lot-sizing-returns"))
    assert 3076 - 1e-6 <= 241_200 - front[0].profit <= 1.01 * 3076


def test_listed_prices_that_must_rise_together():
    assert polished(load("small-mixed"), [97.4], 400_000)[0].plan.profit == pytest.approx(3836.26, rel=1e-3)


def test_profit_that_every_plan_earns_does_not_widen_the_tolerances():
    def goal(buyers):
        segment = {"name": "far", "market": "far", "size": buyers, "critical_price": 900, "reman_factor": 1}
        document = kettle_document()
        document["offers"] = [{"name": "other", "market": "far", "performance": 1, "cost": 1}]
        document["segments"].append(segment | {"outside_utility": 0.5})
        evaluator = WholeEvaluator(gp.load(document))
        baseline = evaluator.fallback
        front = Found(np.zeros((2, evaluator.genes)), baseline - [[500, 10], [100, 90]])
        return new_place(evaluator, 0, front).goal

    assert goal(1000).per_profit == pytest.approx(goal(1_000_000).per_profit)


def test_it_holds_cores_until_there_are_buyers():
    later = {"name": "late", "set": {"grades.used.available": 0}}
    early = {"name": "early", "set": {"segments.*.size": 0}}
    scenario = kettle({"items.old kettle.holding_cost": 0.1, "periods": [early, later]})
    first, second = polished(scenario, [-1e9], 20_000)[0].plan.periods.values()
    assert first.stock["old kettle"] == second.units["reman"] > 0


def test_reworking_what_fails_turns_every_core_into_a_unit():
    greenest = gp.solve_front(load("rework-loop"), evaluations=20_000)[-1]
    assert greenest.run["rework"] == 111 and greenest.units_reman == 999


def assert_reaches(scenario, optima):
    """Some genome decodes to each optimum. A search finds most, random genomes and the polish the rest."""

    def missed(wanted, found):
        return [
            (profit, saving)
            for profit, saving in wanted
            if found[found[:, 1] >= saving - 1e-7, 0].max(initial=-np.inf) < profit - 1e-5
        ]

    evaluator, rng = WholeEvaluator(scenario, 1), np.random.default_rng(0)
    front = gp.solve_front(scenario, evaluations=10_000, mutated_genes=3, mutation_eta=1)
    missing = missed(optima, table_of(front).objectives)
    for _ in range(30):
        if missing:
            genomes = rng.random((20_000, evaluator.genes))
            genomes = np.where(rng.random(genomes.shape) < 0.3, genomes > 0.3, genomes)
            missing = missed(missing, -evaluator.losses(genomes))
    if missing:
        deltas = [saving - 1e-7 for _, saving in missing]
        sweep = gp.solve_sweep(scenario, deltas, method="nsga2", front=front, evaluations=300_000)
        missing = missed(missing, table_of(sweep).objectives)
    assert not missing


@pytest.mark.parametrize("seed", range(15))
def test_some_genome_decodes_to_every_optimum_of_a_tiny_product(seed):
    document = tiny_product(seed)
    assert_reaches(gp.load(document), efficient_plans(document))


@pytest.mark.parametrize(
    ("seed", "periods"), [*((seed, 0) for seed in range(25)), *((seed, 2) for seed in range(8))]
)
def test_some_genome_decodes_to_every_optimum_of_a_tiny_business(seed, periods):
    document = tiny_business(seed, periods)
    assert_reaches(gp.load(document), efficient_plans(document))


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
