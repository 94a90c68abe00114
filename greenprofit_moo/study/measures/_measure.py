"""One run: a search and its sweep, measured against the exact reference."""

import time
from statistics import fmean
from typing import Any

from greenprofit_moo.analysis._compare import Comparison, compare, objectives_of
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.model._outcomes import Sweep
from greenprofit_moo.solve import solve_front, solve_sweep
from greenprofit_moo.study.measures._distances import attained_profits, distances
from greenprofit_moo.study.measures._reference import exact_sweep_of
from greenprofit_moo.study.workers._protocol import Record

_MISSED_GAP = 1.0

_warm: set[tuple[str, bool, bool]] = set()


def measure_run(document: str, reference_json: str, settings: SearchSettings, seed: int) -> Record:
    """A job. `document` is the scenario as JSON."""
    exact = exact_sweep_of(document, reference_json)
    deltas = [point.delta for point in exact]
    _warm_up(exact, settings)
    start = time.perf_counter()
    front = solve_front(exact.scenario, seed=seed, workers=1, **settings.model_dump())
    searched = time.perf_counter()
    sweep = solve_sweep(
        exact.scenario, deltas, method="nsga2", front=front, workers=1, time_limit=settings.time_limit
    )
    end = time.perf_counter()

    comparison = compare(front, exact, sweep)
    if comparison.conflicts:
        return {"error": f"The cross-validation failed: {comparison.conflicts[0]}."}
    objectives, curve = objectives_of(front), exact._curve
    assert curve is not None
    return {
        "hypervolume_ratio": comparison.hypervolume_ratio,
        **distances(objectives, curve)._asdict(),
        **gaps_of(comparison),
        "plans": len(front),
        "search_evaluations": int(front.evaluations),
        "search_seconds": searched - start,
        "seconds": end - start,
        "profits": [row.profit_nsga2 for row in comparison.rows],
        "history": [list(moment) for moment in comparison.convergence],
        "attained": attained_profits(objectives, curve),
    }


def gaps_of(comparison: Comparison) -> dict[str, Any]:
    """A missed target counts as a gap of 100%, or as the worst of the others if that is more.

    Only a target for which neither method has a plan is left out.
    """
    missed = len(comparison.missed)
    gaps = [row.gap for row in comparison.rows if row.gap is not None]
    gaps += [max([_MISSED_GAP, *gaps])] * missed
    return {"worst_gap": max(gaps, default=None), "mean_gap": fmean(gaps) if gaps else None, "missed": missed}


def _warm_up(exact: Sweep, settings: SearchSettings) -> None:
    """Import and compile with a tiny run, so that a worker's first run is timed like the others."""
    kind = (settings.algorithm, settings.repair, settings.polish)
    if kind not in _warm:
        tiny = settings.model_dump()
        tiny.update(population=8, evaluations=32, time_limit=None)
        front = solve_front(exact.scenario, workers=1, **tiny)
        solve_sweep(exact.scenario, [front[0].saving], method="nsga2", front=front, workers=1)
        _warm.add(kind)
