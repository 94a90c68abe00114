"""Order, workers, time limits and Ctrl-C."""

import signal
import threading
from pathlib import Path

import numpy as np
import pytest

import greenprofit_moo as gp
from experiments.generators.products import synthetic_product
from greenprofit_moo.exact._bound_curve import bound_curve_of
from greenprofit_moo.model._outcomes import Interrupted
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.document._plain import to_document
from tests.exact.helpers import REFERENCE, lamp, sweep


def test_a_point_depends_on_neither_the_workers_nor_the_other_targets():
    scenario = load("smartphone")
    together = sweep(scenario, [120_000, 200_000, 80_000, 120_000], workers=2)
    assert [point.delta for point in together] == [120_000, 200_000, 80_000, 120_000]
    assert together[1].status == "infeasible"
    assert together[2] == sweep(scenario, [80_000])[0]


def test_progress_counts_the_targets():
    calls = []
    sweep(lamp(), [70, 80], progress=lambda stage, done, total: calls.append((done, total)))
    assert list(dict.fromkeys(calls)) == [(0, 2), (1, 2), (2, 2)]


def test_with_no_time_bounds_still_hold_and_nothing_is_called_infeasible():
    points = sweep(load("smartphone"), list(REFERENCE), time_limit=1e-9)
    assert {point.status for point in points} == {"time_limit"}
    assert all(point.bound > REFERENCE[point.delta] for point in points)
    assert [point.plan is not None for point in points] == [True] + [False] * 5
    curve = bound_curve_of(points)
    assert (np.interp(list(REFERENCE), curve.saving, curve.profit) > list(REFERENCE.values())).all()


def test_a_sweep_says_when_time_cut_the_range_of_its_targets():
    assert sweep(load("smartphone"), steps=5, time_limit=1e-9).settings["range_cut"]
    assert "range_cut" not in sweep(lamp(), steps=5).settings


def test_one_step_asks_for_profit_alone():
    (point,) = sweep(lamp(), steps=1)
    assert (point.delta, point.plan.units_reman) == (60, 6)


def test_rounding_noise_in_the_saving_does_not_make_a_plan_the_greenest():
    # Either way a lamp saves 0.3, but the dear way's sum comes out a hair higher.
    document = to_document(lamp({"product.new_impact": 1e6 + 0.3, "operations.open.impact": 1e6}))
    pry = {
        "name": "pry",
        "inputs": {"used lamp": 1},
        "outputs": {"base": 1},
        "impact": 1e6 - 1e-10,
        "cost": 5,
    }
    plan = sweep(load({**document, "operations": [*document["operations"], pry]}), steps=2)[-1].plan
    assert (plan.run["open"], plan.run["pry"]) == (10, 0)


def test_a_time_limit_gives_the_best_plan_so_far():
    (point,) = sweep(load(synthetic_product(60, 2)), [0], gap=0, time_limit=1)
    assert point.status == "time_limit"
    assert point.plan.profit < point.bound and point.gap > 0


def test_ctrl_c_keeps_finished_points_and_stops_the_threads():
    def interrupt_soon(stage, done, total):
        if done == 1:
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()

    # The first target is out of reach, which takes no time to prove. The second would take very long.
    with pytest.raises(Interrupted) as stop:
        sweep(load(synthetic_product(60, 2)), [1e9, 0], gap=0, progress=interrupt_soon)
    assert [(point.delta, point.status) for point in stop.value.partial] == [(1e9, "infeasible")]
    for thread in threading.enumerate():
        if thread.name.startswith("exact"):
            thread.join(20)
            assert not thread.is_alive()


def test_no_result_is_worse_than_a_known_plan_however_short_the_time():
    scenario = gp.load(Path(__file__).parent.parent / "cases" / "wagner-whitin.yaml")
    (best,) = gp.solve_sweep(scenario, [0])
    (hurried,) = gp.solve_sweep(scenario, [0], time_limit=1e-9, _known=[best.plan])
    (unaided,) = gp.solve_sweep(scenario, [0], time_limit=1e-9)
    assert unaided.plan.profit < hurried.plan.profit == best.plan.profit == 36_000 - 1_380
