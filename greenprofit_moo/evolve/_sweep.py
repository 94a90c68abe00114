"""The heuristic sweep: for each saving target, the best archived plans, polished."""

import math
import time

import numpy as np

from greenprofit_moo.evolve._front import Search
from greenprofit_moo.evolve._points import point_of
from greenprofit_moo.evolve._prepare import problem_of
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve._threads import announced
from greenprofit_moo.evolve.catalogue._solve import catalogue_solver, goes_by_blocks
from greenprofit_moo.evolve.nsga2._algorithms import default_budget
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.polish._place import GREENEST, Found
from greenprofit_moo.evolve.polish._polish import Means, Polish, tries_for
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._outcomes import Front, Interrupted, Sweep, genomes_of, table_of
from greenprofit_moo.model._targets import lowest_accepted, spread_targets
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.workers._local import usable_cores

# With periods, an attempt works on a few of them only, so more attempts are needed.
_LONG_GENOME, _LONG_WITH_PERIODS = 100, 200
_MOST_THREADS = 4
_STAGE = "Polishing plans"


def heuristic_sweep(
    scenario: Scenario,
    deltas: list[float] | None,
    steps: int,
    settings: SearchSettings,
    seed: int,
    front: Front | None,
    workers: int | None,
    progress: Progress,
    is_capped: bool,
    scheduler: str | None = None,
) -> Sweep:
    """Each target's polish may use up to as many evaluations as the search for the front.

    If the front had the default budget and the caller sets no cap, the polish may be tried afresh.
    All targets are polished together, so after Ctrl-C each has its best plan so far.
    """
    if goes_by_blocks(scenario, settings, progress):
        with catalogue_solver(scenario, seed, workers, scheduler, progress) as solver:
            return solver.sweep(deltas, steps, settings, front, is_capped)
    workers = workers or min(usable_cores(), _MOST_THREADS)
    genomes = None if front is None else genomes_of(front)
    repair = settings.repair if front is None or genomes is None else front.settings["repair"]
    problem = problem_of(scenario, workers, repair, progress)
    evaluator, rng, started = problem._evaluator, np.random.default_rng(seed), time.perf_counter()
    limit, count = settings.time_limit or math.inf, steps if deltas is None else len(deltas)
    if front is not None and genomes is not None and genomes.shape[1] == evaluator.genes:
        found, evaluations = Found(genomes, -table_of(front).objectives), 0
    else:
        # The targets' time has to pay for the front too.
        seconds = settings.time_limit and limit * (0.5 if count == 1 and settings.polish else 1)
        search = Search(problem, settings.model_copy(update={"time_limit": seconds}), seed)
        try:
            search.run(progress)
        except KeyboardInterrupt:
            raise Interrupted(search.front()) if search.evaluations else KeyboardInterrupt from None
        found = Found(search.archive.genomes(settings.front_size), search.archive.losses(settings.front_size))
        settings = settings.model_copy(update={"evaluations": search.settings.budget})
        evaluations = search.evaluations
    savings = -found.losses[:, 1]
    if deltas is None:
        deltas = spread_targets(float(savings[0]), float(savings[-1]), steps)
    # The way to a target beyond the front may be easier to find without a thought for profit.
    beyond = [GREENEST] if any(lowest_accepted(delta) > savings[-1] for delta in deltas) else []
    polishes: list[Polish] = []

    def sweep() -> Sweep:
        first = np.minimum(np.searchsorted(savings, list(map(lowest_accepted, deltas))), len(savings) - 1)
        polished = [place.best.genome for polish in polishes for place in polish.places]
        table = evaluator.plans(np.vstack([found.genomes[first], *polished]))
        points = tuple(
            point_of(table, delta, math.fsum(polish.places[target].seconds for polish in polishes))
            for target, delta in enumerate(deltas)
        )
        used = settings.model_dump() | {"evaluations": settings.budget}
        used |= {"polish_cut": True} if any(polish.was_cut for polish in polishes) else {}
        spent = evaluations + sum(polish.evaluations for polish in polishes)
        seconds = time.perf_counter() - started
        return Sweep(scenario, "nsga2", points, baseline_of(scenario), used, seconds, seed, spent)

    if not (settings.polish and deltas):
        return sweep()
    # A long genome gets fewer evaluations in proportion, so that a target takes about the same time.
    long_genome = _LONG_GENOME if len(evaluator.shops) == 1 else _LONG_WITH_PERIODS
    each, count = settings.budget * min(1, long_genome / evaluator.genes), len(deltas)
    is_default = settings.budget == default_budget(problem, settings.model_copy(update={"evaluations": None}))
    tries = tries_for(evaluator) if is_default and not is_capped else 1
    deadline, targets = started + count * limit, [*deltas, *beyond]
    try:
        progress(_STAGE, 0, tries * count)
        for tried in range(tries):
            used = max(sum(polish.places[target].seconds for polish in polishes) for target in range(count))
            seconds = min(limit - used, workers * (deadline - time.perf_counter()) / len(targets))
            archive = Archive(evaluator.genes, len(savings))
            archive.add(*found)
            polishes.append(polish := Polish(evaluator, archive, targets, rng))
            for _ in polish.rounds(Means(each * count, each, seconds, deadline), workers):
                done = max(sum(map(polish.is_settled, polish.places)), int(polish.evaluations / each))
                progress(_STAGE, tried * count + min(done, count - 1), tries * count)
        progress(_STAGE, tries * count, tries * count)
        return announced(sweep, lambda: "Checking the plans", progress)
    except KeyboardInterrupt:
        raise Interrupted(sweep()) from None
