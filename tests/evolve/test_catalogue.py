"""The search by blocks and prices. Every plan that it returns has passed the audit."""

import csv
import time
from pathlib import Path

import numpy as np
import pytest

import greenprofit_moo as gp
from experiments.generators.catalogues import catalogue
from greenprofit_moo.evolve.catalogue._block import BlockSearch
from greenprofit_moo.evolve.catalogue._common import Common, make_whole, respond
from greenprofit_moo.model import _blocks
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import table_of

CASES = Path(__file__).parents[1] / "cases"
QUICK = {"evaluations": 40_000, "workers": 1}


@pytest.fixture(autouse=True)
def small_models_are_split(monkeypatch):
    monkeypatch.setattr(_blocks, "FEWEST_VARIABLES", 0)


def test_five_products_by_the_month_come_within_a_hundredth_of_the_bounds():
    with (CASES / "catalogue-references.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["scenario"] == "catalogue-5x12"]
    front = gp.solve_front(gp.load(CASES / "catalogue-5x12.yaml"), evaluations=400_000, front_size=30)
    greenest = float(rows[0]["greatest_saving_bound"])
    assert len(front) >= 20 and 0.98 * greenest <= front[-1].saving <= greenest
    deltas = [float(row["delta"]) for row in rows]
    *points, beyond = gp.solve_sweep(front.scenario, [*deltas, 1.01 * greenest], method="nsga2", front=front)
    for point, row in zip(points, rows, strict=True):
        assert 0.99 * float(row["bound"]) <= point.plan.profit <= float(row["bound"])
        assert point.plan.saving >= point.delta
    assert beyond.status == "not_found"


def workshop(**changes):
    """Three products yield a worn bearing and need a good one. All draw on the same hours."""
    document = {
        "format": 2,
        "offers": [],
        "grades": [],
        "segments": [],
        "items": [{"name": "Worn"}, {"name": "Bearing", "purchase_cost": 9, "purchase_impact": 1}],
        "operations": [{"name": "Grind", "cost": 1, "inputs": {"Worn": 1}, "outputs": {"Bearing": 0.5}}],
        "resources": [{"name": "Hours", "capacity": 400}],
    }
    for name, price in zip("ABC", (70, 90, 120), strict=True):
        core, shell, own = f"Core {name}", f"Shell {name}", {"name": name, "product": name}
        document["offers"].append(
            own | {"item": name, "market": name, "performance": 1, "avoided_impact": 400 / price}
        )
        document["grades"].append(own | {"item": core, "available": 500, "full_takeback_price": 30})
        buyers = {"size": 600, "critical_price": price, "reman_factor": 1, "outside_utility": 0.5}
        document["segments"].append({"name": name, "market": name, **buyers})
        document["items"] += [{"name": name}, {"name": core}, {"name": shell}]
        document["operations"] += [
            {"name": f"Open {name}", "inputs": {core: 1}, "outputs": {shell: 1, "Worn": 1}},
            {
                "name": f"Build {name}",
                "inputs": {shell: 1, "Bearing": 1},
                "outputs": {name: 1},
                "uses": {"Hours": 1},
            },
        ]
    return gp.load(document, changes)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"items.Bearing.purchase_limit": 60},
        {"items.Bearing.purchase_cost": None, "items.Bearing.purchase_impact": 0},
        {"takeback.minimum_rate": 0.6},
        {"items.Worn.sale_price": 14, "items.Worn.sale_limit": 700},
        {"operations.Grind.uses": {"Hours": 0.2}},
        {"operations.Grind.fixed_cost": 5000},
        {"operations.Grind.fixed_cost": 300},
        {"operations.Open B.outputs": {"Shell B": 1}, "operations.Open C.outputs": {"Shell C": 1}},
    ],
    ids=str,
)
def test_every_kind_of_shared_row_is_priced(changes):
    scenario = workshop(**changes)
    assert len(_blocks.split_of(model_of(scenario)).parts) == 3
    (exact,) = gp.solve_sweep(scenario, [-1e9], gap=1e-3, workers=1)
    (found,) = gp.solve_sweep(scenario, [-1e9], method="nsga2", front_size=7, **QUICK)
    assert 0.99 * exact.plan.profit <= found.plan.profit <= exact.bound + 1e-6


def test_results_depend_on_the_seed_and_not_on_the_workers():
    scenario = gp.load(catalogue(4, 3, 1))
    one, two, other = (
        gp.solve_front(scenario, evaluations=30_000, workers=workers, seed=seed)
        for workers, seed in ((1, 1), (3, 1), (1, 2))
    )
    assert one.to_frame().equals(two.to_frame()) and not one.to_frame().equals(other.to_frame())
    assert one.evaluations == two.evaluations and 20_000 < one.evaluations <= 30_000


def test_dask_gives_the_same_front():
    distributed = pytest.importorskip("distributed")
    scenario = gp.load(catalogue(3, 2, 1))
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        dashboard_address=None,
        host="127.0.0.1",
    ) as cluster:
        there = gp.solve_front(scenario, evaluations=5000, scheduler=cluster.scheduler_address)
    assert there.to_frame().equals(gp.solve_front(scenario, evaluations=5000).to_frame())


@pytest.mark.parametrize("evaluations", [1, 3000])
def test_any_budget_gives_a_front_no_worse_than_the_baseline(evaluations):
    front = gp.solve_front(gp.load(catalogue(3, 2, 2)), evaluations=evaluations)
    assert front[0].profit >= front.baseline.profit


def test_a_front_of_the_whole_problem_and_one_of_blocks_can_start_each_other_s_sweeps():
    scenario = workshop()
    for first, second in (("random", "nsga2"), ("nsga2", "random")):
        front = gp.solve_front(scenario, algorithm=first, evaluations=3000)
        (point,) = gp.solve_sweep(
            scenario, [0], method="nsga2", front=front, algorithm=second, evaluations=20_000
        )
        assert point.plan.profit >= 0.9 * front[0].profit > 0


@pytest.mark.parametrize("limit", [0.01, 1, 8])
def test_the_time_limit_holds_on_a_clock_that_only_evaluations_move(monkeypatch, limit):
    scenario, now, ascended, judged = workshop(), [0.0], BlockSearch.ascended, BlockSearch.judged
    gp.solve_front(scenario, evaluations=1)

    def timed_ascent(block, mates, charges, batches, seed):
        now[0] += 1e-4 * len(mates) * batches * 32
        return ascended(block, mates, charges, batches, seed)

    def timed_judging(block, shares):
        now[0] += 1e-4 * len(shares)
        return judged(block, shares)

    monkeypatch.setattr(BlockSearch, "ascended", timed_ascent)
    monkeypatch.setattr(BlockSearch, "judged", timed_judging)
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    (point,) = sweep = gp.solve_sweep(scenario, [0], method="nsga2", time_limit=limit, workers=1)
    assert sweep.settings["polish_cut"]
    assert 0.5 * limit < now[0] < limit + 1 and point.plan
    assert limit < 8 or point.plan.profit > 0.95 * gp.solve_sweep(scenario, [0], gap=1e-3)[0].plan.profit


def test_ctrl_c_keeps_the_plans_so_far():
    def interrupt(stage, done, total):
        if stage == "Searching for the front" and done > 0.3 * total:
            raise KeyboardInterrupt

    with pytest.raises(gp.Interrupted) as stop:
        gp.solve_front(workshop(), progress=interrupt, **QUICK)
    assert table_of(stop.value.partial).profit.max() > 0


def test_common_work_answers_the_prices_and_is_made_whole():
    """There are ten worn bearings, and 7.5 good ones are needed. Grinding gives half for 1; one costs 9."""
    starts, rows, amounts = np.array([0, 2, 3]), np.array([0, 1, 1]), np.array([1, -0.5, -1])
    common = Common(np.array([-1.0, -9]), np.zeros(2), np.full(2, np.inf), starts, rows, amounts)
    prices, stiffness, counts, excess = (
        np.zeros(3),
        np.array([1.0, 1, 0]),
        np.zeros(2),
        np.array([-10, 7.5, 0]),
    )
    for _ in range(100):
        respond(common, prices, stiffness, counts, excess)
        prices = np.maximum(prices + stiffness * excess, 0)
    assert counts == pytest.approx([10, 2.5], abs=1e-3) and prices == pytest.approx([3.5, 9, 0], abs=1e-3)
    make_whole(common, 0.0, counts, excess)
    assert counts.tolist() == [9, 3] and excess.max() <= 1e-8
