"""One run: a search and its sweep, measured against the exact reference."""

import time
from collections.abc import Callable
from statistics import fmean
from typing import Any

from greenprofit_moo.analysis._compare import Comparison, compare_run, objectives_of
from greenprofit_moo.evolve._settings import ALGORITHMS, SearchSettings
from greenprofit_moo.model._outcomes import Front, Run, Sweep
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.solve import solve_run
from greenprofit_moo.study._records import Record
from greenprofit_moo.study.measures._metrics import attained_profits, distances
from greenprofit_moo.study.measures._reference import exact_sweep_of

_MISSED_GAP = 1.0
_SWEEP_SHARE = 0.25

_warm: set[tuple[str, bool, bool]] = set()


def measure_run(
    document: str,
    reference_json: str,
    settings: SearchSettings,
    seed: int,
    progress: Progress = silent,
    keep: Callable[[Front | Sweep], object] = lambda finished: None,
) -> Record:
    """A job. `document` is the scenario as JSON. `progress` and `keep` are as for `solve_run`."""
    exact = exact_sweep_of(document, reference_json)
    warm_up(document, reference_json, settings)
    start = time.perf_counter()
    run = _solve_within_budget(exact, settings, seed, progress=progress, keep=keep)
    seconds = time.perf_counter() - start

    comparison = compare_run(run)
    if comparison.conflicts:
        return {"error": f"The cross-validation failed: {comparison.conflicts[0]}."}
    front, sweep, curve = run.front, run.heuristic, run.curve
    objectives = objectives_of(front)
    return {
        "hypervolume_ratio": comparison.hypervolume_ratio,
        # These are scaled by the exact front's ends too.
        **({} if comparison.hypervolume_ratio is None else distances(objectives, curve)._asdict()),
        **gaps_of(comparison),
        "plans": len(front),
        "search_evaluations": int(front.evaluations),
        "sweep_evaluations": int(sweep.evaluations),
        "total_evaluations": int(front.evaluations + sweep.evaluations),
        "search_seconds": front.seconds,
        "seconds": seconds,
        "profits": [row.profit_nsga2 for row in comparison.rows],
        "history": [list(moment) for moment in comparison.convergence],
        "attained": attained_profits(objectives, curve),
        "front": objectives.tolist(),
    }


def _solve_within_budget(exact: Sweep, settings: SearchSettings, seed: int, **hooks: Any) -> Run:
    """Here `evaluations` is for the search and the sweep together, so that a polish is not had for free."""
    for_each_target = int(_SWEEP_SHARE * settings.budget / len(exact)) if settings.polish else 0
    for_search = settings.budget - for_each_target * len(exact)
    return solve_run(
        exact.scenario,
        exact=exact,
        seed=seed,
        workers=1,
        target_evaluations=max(for_each_target, 1),
        evaluations=for_search,
        **hooks,
        **settings.model_dump(exclude={"evaluations"}),
    )


def gaps_of(comparison: Comparison) -> dict[str, Any]:
    """A missed target counts as a gap of 100%, or as the worst of the others if that is more.

    Only a target for which neither method has a plan is left out.
    """
    missed = len(comparison.missed)
    gaps = [row.gap for row in comparison.rows if row.gap is not None]
    gaps += [max([_MISSED_GAP, *gaps])] * missed
    return {"worst_gap": max(gaps, default=None), "mean_gap": fmean(gaps) if gaps else None, "missed": missed}


def warm_up(document: str, reference_json: str, settings: SearchSettings) -> None:
    """Import and compile with a tiny run, so that a worker's first run is timed like the others."""
    # A user's function is called for its own runs alone.
    algorithm = settings.algorithm if settings.algorithm in ALGORITHMS else "pymoo-nsga2"
    if (kind := (algorithm, settings.repair, settings.polish)) not in _warm:
        tiny = {"algorithm": algorithm, "population": 8, "evaluations": 400, "time_limit": None}
        _solve_within_budget(
            exact_sweep_of(document, reference_json), settings.model_copy(update=tiny), seed=1
        )
        _warm.add(kind)
