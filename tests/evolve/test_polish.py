"""What the polish spends, and how it shares threads."""

import threading
from pathlib import Path

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.evolve import _sweep, _threads
from greenprofit_moo.evolve.decode._whole import WholeEvaluator
from greenprofit_moo.evolve.polish import _attempt, _polish
from greenprofit_moo.solve import solve_run
from tests.kettle import kettle


def test_a_sweep_does_not_depend_on_the_workers():
    one, two = (
        gp.solve_sweep(gp.load("espresso-year"), method="nsga2", steps=3, evaluations=15_000, workers=workers)
        for workers in (1, 2)
    )
    assert one.to_frame().equals(two.to_frame()) and one.evaluations == two.evaluations


def test_a_crowd_keeps_to_the_budget_on_any_number_of_workers(monkeypatch):
    scenario, spent, search = gp.load("espresso"), [], _polish.crowd_search

    def noted(*arguments):
        found, evaluations = search(*arguments)
        spent.append(evaluations)
        return found, evaluations

    monkeypatch.setattr(_polish, "crowd_search", noted)
    front = gp.solve_front(scenario, evaluations=5000)
    one, two = (
        gp.solve_sweep(scenario, method="nsga2", steps=2, front=front, evaluations=40_000, workers=workers)
        for workers in (1, 2)
    )
    assert one.to_frame().equals(two.to_frame()) and len(spent) == 4
    assert 0 < sum(spent) / 2 < one.evaluations == two.evaluations <= 80_000
    beyond = gp.solve_sweep(scenario, [1e6], method="nsga2", front=front, evaluations=80_000)
    assert len(spent) == 6 and beyond.evaluations <= 80_000


def test_small_volumes_are_polished_afresh_unless_a_budget_is_given(monkeypatch):
    scenario, polishes = gp.load(Path(__file__).parents[1] / "cases" / "tight-small.yaml"), []
    front = gp.solve_front(scenario, evaluations=20_000)

    def noted(*arguments):
        polishes.append(_polish.Polish(*arguments))
        return polishes[-1]

    monkeypatch.setattr(_sweep, "Polish", noted)
    monkeypatch.setattr(_sweep, "default_budget", lambda *_: 20_000)
    once = gp.solve_sweep(scenario, [345_267], method="nsga2", front=front, evaluations=20_000)
    assert len(polishes) == 1 and once.evaluations <= 20_000
    run = solve_run(scenario, [345_267], time_limit=5, gap=0.1, evaluations=20_000)
    assert len(polishes) == 2 and run.heuristic.evaluations <= 20_000
    polishes.clear()
    afresh = gp.solve_sweep(scenario, [345_267], method="nsga2", front=front)
    profits = [-polish.places[0].best.losses[0] for polish in polishes]
    assert len(polishes) == 4 and len(set(profits)) > 1
    assert afresh[0].plan.profit == pytest.approx(max(profits), rel=1e-9)
    assert afresh.evaluations == sum(polish.evaluations for polish in polishes)


def test_the_evaluations_reported_are_those_spent(monkeypatch):
    scenario, counts = gp.load("smartphone"), []
    gp.solve_front(scenario, evaluations=1)  # Loading the kernels evaluates a few.
    decode, climb = WholeEvaluator._decode, _attempt.climb

    def counted_decode(evaluator, genomes, genes, found):
        # Writing out the plans in the end is no part of the search.
        counts.append(len(genomes) * (threading.current_thread() is threading.main_thread()))
        return decode(evaluator, genomes, genes, found)

    def counted_climb(layout, genes, scratch, decoded, *rest):
        generations = climb(layout, genes, scratch, decoded, *rest)
        counts.append(generations * len(decoded.losses))
        return generations

    monkeypatch.setattr(WholeEvaluator, "_decode", counted_decode)
    monkeypatch.setattr(_attempt, "climb", counted_climb)
    front = gp.solve_front(scenario, evaluations=300_000, workers=1)
    assert 300_000 <= front.evaluations == sum(counts) < 300_500 and set(counts) != {500, 0}
    for cap in (50, 700, 5000):
        counts.clear()
        sweep = gp.solve_sweep(scenario, method="nsga2", steps=3, front=front, evaluations=cap, workers=1)
        assert sweep.evaluations == sum(counts) <= 3 * cap
    assert sweep.evaluations > 0


def test_the_polish_works_without_the_repair():
    plain, polished = (
        gp.solve_sweep(
            kettle(), [0], method="nsga2", repair=False, polish=polish, population=20, evaluations=2000
        )
        for polish in (False, True)
    )
    assert polished.evaluations > plain.evaluations and polished[0].plan.profit >= plain[0].plan.profit


def test_the_main_thread_never_waits_without_a_timeout(monkeypatch):
    """Windows does not see Ctrl-C in such a wait."""
    scenario, endless, timed = gp.load("smartphone"), [], []
    front = gp.solve_front(scenario, evaluations=2000)
    wait, join, start, starting = threading.Condition.wait, threading.Thread.join, threading.Thread.start, []

    def note(timeout):
        if threading.current_thread() is threading.main_thread() and not starting:
            (endless if timeout is None else timed).append(timeout)

    def quiet_start(thread):
        starting.append(thread)  # Python itself waits for a new thread's first instant.
        start(thread)
        starting.pop()

    monkeypatch.setattr(threading.Thread, "start", quiet_start)
    monkeypatch.setattr(
        threading.Condition, "wait", lambda self, timeout=None: note(timeout) or wait(self, timeout)
    )
    monkeypatch.setattr(
        threading.Thread, "join", lambda self, timeout=None: note(timeout) or join(self, timeout)
    )
    evaluator = WholeEvaluator(scenario, workers=2)
    evaluator.losses(np.ones((30_000, evaluator.genes)))
    gp.solve_sweep(scenario, method="nsga2", steps=4, front=front, evaluations=20_000, workers=2)
    stages = []
    _threads.announced(lambda: threading.Event().wait(1.5), lambda: "slow", lambda *call: stages.append(call))
    assert timed and stages == [("slow", 0, 0), ("slow", 1, 1)] and not endless


def test_ctrl_c_in_a_sweep_keeps_the_best_plans_so_far():
    def interrupt(stage, done, total):
        if stage == "Polishing plans" and done:
            raise KeyboardInterrupt

    front = gp.solve_front(kettle(), evaluations=5000)
    with pytest.raises(gp.Interrupted) as stop:
        gp.solve_sweep(kettle(), method="nsga2", steps=3, front=front, evaluations=10**6, progress=interrupt)
    assert len(stop.value.partial) == 3 and all(point.plan for point in stop.value.partial)
