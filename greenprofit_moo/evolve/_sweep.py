"""The heuristic sweep: for each saving target, the best archived plans, polished."""

import contextlib
import time

import numpy as np

from greenprofit_moo.evolve._evaluator import Evaluator
from greenprofit_moo.evolve._front import search_front
from greenprofit_moo.evolve._genome import genomes_of, shares_of
from greenprofit_moo.evolve._polish import POPULATION, polish
from greenprofit_moo.evolve._problem import GreenProfitProblem
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve._trials import OutOfTimeError, Trials
from greenprofit_moo.model._outcomes import Front, Interrupted, Sweep, SweepPoint
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._targets import lowest_accepted, spread_targets
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._errors import Fault, InputError
from greenprofit_moo.scenario._schema import Scenario


def heuristic_sweep(
    scenario: Scenario,
    deltas: list[float] | None,
    steps: int,
    settings: SearchSettings,
    seed: int,
    front: Front | None,
    workers: int,
    progress: Progress,
) -> Sweep:
    started = time.perf_counter()
    searched = front is None
    front = search_front(scenario, settings, seed, progress) if front is None else front
    if deltas is None:
        deltas = spread_targets(front[0].saving, front[-1].saving, steps)
    evaluator = GreenProfitProblem(scenario, workers=1, repair=front.settings["repair"])._evaluator
    points: list[SweepPoint] = []
    evaluations = front.evaluations if searched else 0

    def sweep() -> Sweep:
        used = settings.model_dump() | {"evaluations": settings.budget}
        seconds = time.perf_counter() - started
        return Sweep(scenario, "nsga2", tuple(points), front.baseline, used, seconds, seed, evaluations)

    try:
        for delta in deltas:
            progress("Polishing plans", len(points), len(deltas))
            began = time.perf_counter()
            plan, spent = _best_plan(evaluator, front, delta, settings, seed)
            status = "found" if plan else "not_found"
            points.append(SweepPoint(delta, status, plan, seconds=time.perf_counter() - began))
            evaluations += spent
        progress("Polishing plans", len(points), len(deltas))
    except KeyboardInterrupt:
        raise Interrupted(sweep()) from None
    return sweep()


def _best_plan(
    evaluator: Evaluator, front: Front, delta: float, settings: SearchSettings, seed: int
) -> tuple[Plan | None, int]:
    savings = front._plans.column("saving")
    first = int(np.searchsorted(savings, lowest_accepted(delta)))
    plans = [front[first]] if first < len(front) else []
    if not settings.polish:
        return (plans[0] if plans else None), 0
    trials = Trials(
        evaluator,
        delta,
        float(np.abs(savings).max()) or 1.0,
        time.perf_counter() + (settings.time_limit or np.inf),
    )
    nearest = np.argsort(np.abs(np.arange(len(front)) - first), kind="stable")[:POPULATION]
    with contextlib.suppress(OutOfTimeError):
        polish(trials, shares_of(front._genomes[nearest], evaluator.factory), np.random.default_rng(seed))
    plans += [
        plan
        for plan in evaluator.plans(genomes_of(trials.best[np.newaxis], evaluator.factory))
        if plan.saving >= lowest_accepted(delta)
    ]
    return max(plans, key=lambda plan: (plan.profit, plan.saving), default=None), trials.evaluations
