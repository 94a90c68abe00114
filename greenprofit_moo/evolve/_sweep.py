"""The heuristic sweep: for each saving target, the best archived plans, polished."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed

import numpy as np

from greenprofit_moo.evolve._front import search_front
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._polish import LONG_GENOME, polish
from greenprofit_moo.model._outcomes import Front, Interrupted, Sweep, SweepPoint
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted, spread_targets
from greenprofit_moo.model._types import Floats, Progress
from greenprofit_moo.scenario._schema import Scenario

# With fewer genes a polish spends most of its time in Python, and threads only wait for each other.
_LEAST_GENES_FOR_THREADS = 100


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
    """Each target's polish may use up to as many evaluations as the search for the front."""
    started, evaluations = time.perf_counter(), 0
    if front is None or front._genomes is None:
        front = search_front(scenario, settings, seed, workers, progress)
        evaluations = front.evaluations
    if deltas is None:
        deltas = spread_targets(front[0].saving, front[-1].saving, steps)
    evaluator = GreenProfitProblem(scenario, workers=1, repair=front.settings["repair"])._evaluator
    polished: dict[int, tuple[Floats, int, float]] = {}

    def sweep(indices: list[int]) -> Sweep:
        genomes = np.array([genome for genome, _, _ in dict(sorted(polished.items())).values()])
        tables = [front._plans, *([evaluator.plans(genomes)] if polished else [])]
        points = []
        for index in indices:
            plan = _best_plan(tables, deltas[index])
            seconds = polished[index][2] if polished else 0.0
            points.append(SweepPoint(deltas[index], "found" if plan else "not_found", plan, seconds=seconds))
        used = settings.model_dump() | {"evaluations": settings.budget}
        spent = evaluations + sum(count for _, count, _ in polished.values())
        return Sweep(
            scenario, "nsga2", tuple(points), front.baseline, used, time.perf_counter() - started, seed, spent
        )

    if settings.polish:
        try:
            _polish_all(evaluator, front, deltas, settings, workers, polished, progress)
        except KeyboardInterrupt:
            raise Interrupted(sweep(sorted(polished))) from None
    return sweep(list(range(len(deltas))))


def _polish_all(
    evaluator: Evaluator,
    front: Front,
    deltas: list[float],
    settings: SearchSettings,
    workers: int,
    polished: dict[int, tuple[Floats, int, float]],
    progress: Progress,
) -> None:
    """Enter each target's genome, evaluations and seconds in `polished` as it is done."""
    stop = threading.Event()
    # A long genome gets fewer evaluations in proportion, so that a target takes about the same time.
    budget = settings.budget * min(1, LONG_GENOME / evaluator.genes)

    def polish_one(delta: float) -> tuple[Floats, int, float]:
        assert front._genomes is not None
        began, limit = time.perf_counter(), settings.time_limit or math.inf

        def spent(evaluations: int) -> bool:
            return evaluations >= budget or stop.is_set() or time.perf_counter() - began > limit

        rng = np.random.default_rng(front.seed)
        return *polish(
            evaluator, front._genomes, front._plans.objectives, delta, spent, rng
        ), time.perf_counter() - began

    pool = ThreadPoolExecutor(workers if evaluator.genes >= _LEAST_GENES_FOR_THREADS else 1)
    try:
        progress("Polishing plans", 0, len(deltas))
        jobs = {pool.submit(polish_one, delta): index for index, delta in enumerate(deltas)}
        for job in as_completed(jobs):
            polished[jobs[job]] = job.result()
            progress("Polishing plans", len(polished), len(deltas))
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _best_plan(tables: list[PlanTable], delta: float) -> Plan | None:
    """A plan that was polished for a higher target counts too, so profit never rises with the target."""
    plans = []
    for table in tables:
        profit, saving = table.objectives.T
        reaching = np.flatnonzero(saving >= lowest_accepted(delta))
        if len(reaching):
            plans.append(table[reaching[np.lexsort((saving[reaching], profit[reaching]))[-1]]])
    return max(plans, key=lambda plan: (plan.profit, plan.saving), default=None)
