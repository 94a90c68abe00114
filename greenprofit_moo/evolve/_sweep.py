"""The heuristic sweep: for each saving target, the best archived plans, polished."""

import math
import time

import numpy as np

from greenprofit_moo.evolve._front import load_kernels, search_front
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._place import GREENEST
from greenprofit_moo.evolve.polish._polish import Means, Polish
from greenprofit_moo.model._outcomes import Front, Interrupted, Sweep, SweepPoint, genomes_of, table_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted, spread_targets
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._schema import Scenario

_LONG_GENOME = 100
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
) -> Sweep:
    """Each target's polish may use up to as many evaluations as the search for the front.

    All targets are polished together, so after Ctrl-C each has its best plan so far.
    """
    started, evaluations = time.perf_counter(), 0
    if front is None or genomes_of(front) is None:
        front = search_front(scenario, settings, seed, workers, progress)
        evaluations = front.evaluations
        settings = settings.model_copy(update={"evaluations": front.settings["evaluations"]})
    if deltas is None:
        deltas = spread_targets(front[0].saving, front[-1].saving, steps)
    evaluator = GreenProfitProblem(scenario, workers=1, repair=front.settings["repair"])._evaluator
    genomes = genomes_of(front)
    assert genomes is not None
    archive = Archive(evaluator.genes, len(front))
    archive.add(genomes, -table_of(front).objectives)
    # The way to a target beyond the front may be easier to find without a thought for profit.
    beyond = [GREENEST] if any(lowest_accepted(delta) > front[-1].saving for delta in deltas) else []
    polish = Polish(evaluator, archive, [*deltas, *beyond], np.random.default_rng(front.seed))

    def sweep() -> Sweep:
        tables = [table_of(front)]
        if polish.evaluations:
            tables.append(evaluator.plans(np.array([place.best.genome for place in polish.places])))
        points = []
        for delta, place in zip(deltas, polish.places, strict=False):
            plan = _best_plan(tables, delta)
            points.append(SweepPoint(delta, "found" if plan else "not_found", plan, seconds=place.seconds))
        used, seconds = (
            settings.model_dump() | {"evaluations": settings.budget},
            time.perf_counter() - started,
        )
        spent = evaluations + polish.evaluations
        return Sweep(scenario, "nsga2", tuple(points), front.baseline, used, seconds, seed, spent)

    if settings.polish:
        # A long genome gets fewer evaluations in proportion, so that a target takes about the same time.
        each = settings.budget * min(1, _LONG_GENOME / evaluator.genes)
        means = Means(each * len(deltas), each, settings.time_limit or math.inf)
        try:
            load_kernels(scenario, progress)
            progress(_STAGE, 0, len(deltas))
            for _ in polish.rounds(means, workers):
                settled = sum(map(polish.is_settled, polish.places))
                progress(
                    _STAGE, min(max(settled, int(polish.evaluations / each)), len(deltas) - 1), len(deltas)
                )
            progress(_STAGE, len(deltas), len(deltas))
        except KeyboardInterrupt:
            raise Interrupted(sweep()) from None
    return sweep()


def _best_plan(tables: list[PlanTable], delta: float) -> Plan | None:
    """A plan that was polished for a higher target counts too, so profit never rises with the target."""
    plans = []
    for table in tables:
        profit, saving = table.objectives.T
        reaching = np.flatnonzero(saving >= lowest_accepted(delta))
        if len(reaching):
            plans.append(table[reaching[np.lexsort((saving[reaching], profit[reaching]))[-1]]])
    return max(plans, key=lambda plan: (plan.profit, plan.saving), default=None)
