"""The heuristic sweep: for each saving target, the best archived plans, polished."""

import math
import time

import numpy as np

from greenprofit_moo.evolve._front import load_kernels, search_front
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.nsga2._algorithms import default_budget
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._place import GREENEST
from greenprofit_moo.evolve.polish._polish import Means, Polish, tries_for
from greenprofit_moo.model._outcomes import Front, Interrupted, Sweep, SweepPoint, genomes_of, table_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted, spread_targets
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._schema import Scenario

# With periods, an attempt works on a few of them only, so more attempts are needed.
_LONG_GENOME, _LONG_WITH_PERIODS = 100, 200
_STAGE = "Polishing plans"


def heuristic_sweep(
    scenario: Scenario,
    deltas: list[float] | None,
    steps: int,
    settings: SearchSettings,
    seed: int,
    front: Front | None,
    workers: int,
    progress: Progress,
    is_capped: bool,
) -> Sweep:
    """Each target's polish may use up to as many evaluations as the search for the front.

    If the front had the default budget and the caller sets no cap, the polish may be tried afresh.
    All targets are polished together, so after Ctrl-C each has its best plan so far.
    """
    started, evaluations = time.perf_counter(), 0
    if front is None or genomes_of(front) is None:
        front = search_front(scenario, settings, seed, workers, progress)
        evaluations = front.evaluations
        settings = settings.model_copy(update={"evaluations": front.settings["evaluations"]})
    if deltas is None:
        deltas = spread_targets(front[0].saving, front[-1].saving, steps)
    problem = GreenProfitProblem(scenario, workers=1, repair=front.settings["repair"])
    evaluator, rng = problem._evaluator, np.random.default_rng(front.seed)
    # The way to a target beyond the front may be easier to find without a thought for profit.
    beyond = [GREENEST] if any(lowest_accepted(delta) > front[-1].saving for delta in deltas) else []
    polishes: list[Polish] = []

    def seconds_at(target: int) -> float:
        return math.fsum(polish.places[target].seconds for polish in polishes)

    def sweep() -> Sweep:
        tables = [table_of(front)] + [
            evaluator.plans(np.array([place.best.genome for place in polish.places]))
            for polish in polishes
            if polish.evaluations
        ]
        plans = [_best_plan(tables, delta) for delta in deltas]
        points = tuple(
            SweepPoint(delta, "found" if plan else "not_found", plan, seconds=seconds_at(target))
            for target, (delta, plan) in enumerate(zip(deltas, plans, strict=True))
        )
        used = settings.model_dump() | {"evaluations": settings.budget}
        spent = evaluations + sum(polish.evaluations for polish in polishes)
        seconds = time.perf_counter() - started
        return Sweep(scenario, "nsga2", points, front.baseline, used, seconds, seed, spent)

    if not (settings.polish and deltas):
        return sweep()
    # A long genome gets fewer evaluations in proportion, so that a target takes about the same time.
    long_genome = _LONG_GENOME if len(evaluator.shops) == 1 else _LONG_WITH_PERIODS
    each, count = settings.budget * min(1, long_genome / evaluator.genes), len(deltas)
    is_default = settings.budget == default_budget(problem, settings.model_copy(update={"evaluations": None}))
    tries = tries_for(evaluator) if is_default and not is_capped else 1
    try:
        load_kernels(scenario, progress)
        progress(_STAGE, 0, tries * count)
        for tried in range(tries):
            seconds_left = (settings.time_limit or math.inf) - max(map(seconds_at, range(count)))
            polishes.append(polish := Polish(evaluator, _archive_of(front), [*deltas, *beyond], rng))
            for _ in polish.rounds(Means(each * count, each, seconds_left), workers):
                done = max(sum(map(polish.is_settled, polish.places)), int(polish.evaluations / each))
                progress(_STAGE, tried * count + min(done, count - 1), tries * count)
        progress(_STAGE, tries * count, tries * count)
    except KeyboardInterrupt:
        raise Interrupted(sweep()) from None
    return sweep()


def _archive_of(front: Front) -> Archive:
    genomes = genomes_of(front)
    assert genomes is not None
    archive = Archive(genomes.shape[1], len(front))
    archive.add(genomes, -table_of(front).objectives)
    return archive


def _best_plan(tables: list[PlanTable], delta: float) -> Plan | None:
    """A plan that was polished for a higher target counts too, so profit never rises with the target."""
    plans = []
    for table in tables:
        profit, saving = table.objectives.T
        reaching = np.flatnonzero(saving >= lowest_accepted(delta))
        if len(reaching):
            plans.append(table[reaching[np.lexsort((saving[reaching], profit[reaching]))[-1]]])
    return max(plans, key=lambda plan: (plan.profit, plan.saving), default=None)
