"""Blocks and prices: against brute force, against the search of the whole, and on any workers."""

from pathlib import Path

import numpy as np
import pytest

import greenprofit_moo as gp
from experiments.generators.catalogues import catalogue
from greenprofit_moo.exact._bound_curve import bound_curve_of
from greenprofit_moo.exact.blocks import _catalogue, _solver
from greenprofit_moo.model import _blocks
from greenprofit_moo.model._compiled import model_of
from tests.brute_force import efficient_plans
from tests.cut_clock import LIMIT, cut_after
from tests.exact.helpers import sweep
from tests.exact.test_brute_force import assert_optimal, targets
from tests.tiny_catalogue import tiny_catalogue

CASES = Path(__file__).parents[1] / "cases"


def split(document, monkeypatch, large_blocks=6):
    monkeypatch.setattr(_blocks, "FEWEST_VARIABLES", 0)
    monkeypatch.setattr(_catalogue, "LARGE_BLOCKS", large_blocks)
    scenario = gp.load(document)
    assert _solver.is_catalogue(model_of(scenario))
    return scenario


@pytest.fixture
def by_prices_alone(monkeypatch):
    """As in a large catalogue, and without the rounds that would fill the time."""
    monkeypatch.setattr(_solver, "_MOST_VARIABLES_AS_A_WHOLE", 0)
    monkeypatch.setattr(_solver, "_SHORTEST_ROUND", np.inf)


@pytest.mark.parametrize("seed", range(4))
def test_tiny_catalogues_equal_brute_force(seed, monkeypatch):
    plans = efficient_plans(document := tiny_catalogue(seed))
    assert_optimal(sweep(split(document, monkeypatch, 1 + seed % 2), targets(plans, seed), gap=0), plans)


@pytest.mark.parametrize(("seed", "products", "periods"), [(3, 2, 2), (11, 2, 2), (4, 3, 0)])
def test_blocks_change_no_optimum(seed, products, periods, monkeypatch):
    document = tiny_catalogue(seed, products, periods)
    whole = sweep(gp.load(document), gap=0)
    in_blocks = sweep(split(document, monkeypatch), gap=0)
    assert {point.status for point in (*whole, *in_blocks)} == {"optimal"}
    assert np.array([(point.plan.profit, point.plan.saving) for point in in_blocks]) == pytest.approx(
        np.array([(point.plan.profit, point.plan.saving) for point in whole])
    )


@pytest.mark.parametrize("seed", range(4, 10))
@pytest.mark.usefixtures("by_prices_alone")
def test_the_blocks_own_bounds_hold_for_every_plan(seed, monkeypatch):
    plans = efficient_plans(document := tiny_catalogue(seed))
    *points, too_green = result = sweep(
        split(document, monkeypatch, 1 + seed % 2), [*targets(plans, seed)[:3], plans[:, 1].max() + 50]
    )
    assert too_green.status == "infeasible"
    for point in points:
        best = plans[plans[:, 1] >= point.delta, 0].max(initial=-np.inf)
        assert (point.bound if point.status != "infeasible" else -np.inf) >= best - 1e-7
    assert all(
        ceiling.at(saving) >= profit - 1e-7 for ceiling in result._ceilings for profit, saving in plans
    )


@pytest.mark.parametrize("seed", [4, 10])
def test_a_search_of_each_block_keeps_the_bound_valid(seed, monkeypatch):
    plans = efficient_plans(document := tiny_catalogue(seed))
    monkeypatch.setattr(_solver, "_MOST_VARIABLES_AS_A_WHOLE", 0)
    scenario = split(document, monkeypatch)
    (searched,) = sweep(scenario, steps=1, time_limit=2)
    monkeypatch.setattr(_solver, "_SHORTEST_ROUND", np.inf)
    (outlined,) = sweep(scenario, steps=1)
    assert plans[0, 0] - 1e-7 <= searched.bound <= outlined.bound


@pytest.mark.usefixtures("by_prices_alone")
def test_a_catalogue_is_solved_to_half_a_percent_of_a_separate_bound():
    """The reference plan and its bound are from tests/cases/catalogue-references.csv."""
    (point,) = sweep(gp.load(CASES / "catalogue-5x12.yaml"), [673_331], time_limit=600)
    assert 0.995 * 5_025_670.5 < point.plan.profit <= 5_025_670.5
    assert point.bound >= 5_006_180.4 and point.gap < 0.005


@pytest.mark.usefixtures("by_prices_alone")
def test_any_number_of_workers_gives_the_same_sweep_and_a_curve_above_it():
    scenario = gp.load(catalogue(8, 2, 3))
    alone, together = (sweep(scenario, time_limit=600, workers=count) for count in (1, 2))
    assert alone.points == together.points and len(alone) == 3
    curve = bound_curve_of(alone)
    assert (np.diff(curve.profit) <= 0).all()
    assert all(curve.at(point.plan.saving) >= point.plan.profit for point in alone)
    assert curve.at(alone[1].delta) <= alone[1].bound + 1e-3 * abs(alone[1].bound)


@pytest.mark.parametrize("readings", [1, 12, 60, 150, 250, 400, 700])
@pytest.mark.usefixtures("by_prices_alone")
def test_wherever_time_runs_out_the_bound_holds_and_the_baseline_counts(readings, monkeypatch):
    plans = efficient_plans(document := tiny_catalogue(8))
    scenario = split(document, monkeypatch, 1)
    with cut_after(readings, jumps=1):
        result = sweep(scenario, steps=1, time_limit=LIMIT)
    assert result.baseline.profit <= result[0].plan.profit <= plans[0, 0] + 1e-7 <= result[0].bound + 2e-7


@pytest.mark.usefixtures("by_prices_alone")
def test_dask_gives_the_same_point(monkeypatch):
    from distributed import LocalCluster

    scenario = split(tiny_catalogue(4, 3), monkeypatch, 1)
    with LocalCluster(
        n_workers=2, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = gp.solve_sweep(scenario, [0], scheduler=cluster.scheduler_address)
    assert there.points == sweep(scenario, [0]).points
