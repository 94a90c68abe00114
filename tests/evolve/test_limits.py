"""Time limits, on a clock that only evaluations move; and what is said while a search is prepared."""

import threading
import time
from pathlib import Path

import pytest

import greenprofit_moo as gp
from greenprofit_moo.evolve import _prepare, _threads
from greenprofit_moo.evolve._jit import COMPILING
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.polish import _attempt, _horizon
from tests.kettle import kettle

CASES = Path(__file__).parents[1] / "cases"
SECONDS_AN_EVALUATION = 2e-4
"""Several times what 100 periods take."""


@pytest.fixture
def clock(monkeypatch):
    for scenario in (kettle(), gp.load("espresso-year")):
        gp.solve_front(scenario, evaluations=1)  # Loading the kernels evaluates a few.
    now, decode, climb = [0.0], Evaluator._decode, _attempt.climb

    def timed_decode(evaluator, genomes, *rest):
        now[0] += len(genomes) * SECONDS_AN_EVALUATION
        return decode(evaluator, genomes, *rest)

    def timed_climb(layout, genes, scratch, decoded, *rest):
        generations = climb(layout, genes, scratch, decoded, *rest)
        now[0] += generations * len(decoded.losses) * SECONDS_AN_EVALUATION
        return generations

    def timed_ascend(*arguments, ascend=_horizon.ascend):
        now[0] += arguments[7] * 32 * SECONDS_AN_EVALUATION
        return ascend(*arguments)

    monkeypatch.setattr(Evaluator, "_decode", timed_decode)
    monkeypatch.setattr(_attempt, "climb", timed_climb)
    monkeypatch.setattr(_horizon, "ascend", timed_ascend)
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    return now


@pytest.mark.parametrize("name", ["100-periods", "tight-small"])
@pytest.mark.parametrize(("deltas", "limit"), [([1000], 0.3), ([1000], 2), ([1000], 9), ([0, 1e12], 3)])
def test_the_time_limit_covers_the_front_and_the_polish(clock, name, deltas, limit):
    sweep = gp.solve_sweep(
        gp.load(CASES / f"{name}.yaml"), deltas, method="nsga2", time_limit=limit, workers=1
    )
    assert 0.8 * limit < clock[0] / len(deltas) < limit + 1
    assert sweep[0].status == "found" and sweep.settings["polish_cut"]


def test_a_time_limit_that_is_not_reached_cuts_nothing(clock):
    assert (
        "polish_cut"
        not in gp.solve_sweep(kettle(), [0], method="nsga2", time_limit=100, evaluations=5000).settings
    )


@pytest.mark.parametrize("is_cached", [True, False])
def test_only_compiling_is_called_so(monkeypatch, is_cached):
    def load_kernels(periods):
        if not is_cached:
            COMPILING.set()
        threading.Event().wait(0.3)

    monkeypatch.setattr(_prepare, "_load_kernels", load_kernels)
    monkeypatch.setattr(_threads, "_QUIET_WAITS", 1)
    stages = []
    _prepare.problem_of(kettle(), 1, True, lambda stage, done, total: stages.append(stage))
    assert stages and any("Compiling" in stage for stage in stages) != is_cached
