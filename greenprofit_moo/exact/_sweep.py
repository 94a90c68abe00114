"""The exact sweep: one search for each saving target, and the bound curve between the front's ends."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from greenprofit_moo.exact._clock import Clock, Jobs, as_finished, result_of, run_alone
from greenprofit_moo.exact._problem import Found, WholeProblem
from greenprofit_moo.exact.search._curve import ceiling_points
from greenprofit_moo.exact.search._greenest import Greenest, greenest
from greenprofit_moo.exact.search._search import Search, is_single
from greenprofit_moo.exact.search._ties import greenest_tie
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import BoundCurve, Interrupted, Status, Sweep, SweepPoint
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted, relative_gap, spread_targets
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.scenario._schema import Scenario

_USUAL_SECONDS = 30.0
# With several periods or markets the default gap is seldom reached, so most targets use all of their time.
_SECONDS_FOR_LARGE_MODELS = 15.0
_SECONDS_FOR_TIGHT_GAPS = 600.0
_CURVE_PARTS = 4
_CURVE_TOLERANCE = 1e-5


def exact_sweep(
    scenario: Scenario,
    deltas: list[float] | None,
    *,
    steps: int,
    gap: float,
    time_limit: float | None,
    workers: int,
    progress: Progress,
    known: Sequence[Plan] = (),
) -> Sweep:
    """The most profitable plan at each target, with a proven bound. `time_limit` is for each target.

    No result is worse than a `known` plan that reaches its target.
    """
    started, baseline = time.perf_counter(), baseline_of(scenario)
    seconds = time_limit or _usual_seconds(scenario, gap)
    settings: dict[str, Any] = {
        "gap": gap,
        "time_limit": seconds,
        "workers": workers,
        "steps": steps if deltas is None else None,
    }
    futures: dict[float, Future[SweepPoint]] = {}
    finished: dict[float, SweepPoint] = {}

    def sweep() -> Sweep:
        points = tuple(finished[delta] for delta in deltas or () if delta in finished)
        return Sweep(scenario, "exact", points, baseline, settings, time.perf_counter() - started)

    try:
        progress("Exact sweep", 0, steps if deltas is None else len(set(deltas)))
        problem = WholeProblem(scenario)
        with Jobs(workers) as jobs:
            seeds = [problem.known(PlanTable.from_plans(scenario, [plan])) for plan in known]
            if deltas is None and steps == 1:
                deltas = [-math.inf]
            elif deltas is None:
                richest, green = _start_ends(jobs, problem, gap, seconds, seeds)
                first = result_of(richest)
                deltas, finished[first.delta] = [first.delta], first
                seed, is_proven = result_of(green)
                seeds, deltas = [*seeds, seed], spread_targets(first.delta, _green_end(problem, seed), steps)
                if not is_proven:
                    settings["range_cut"] = True
            # The highest target tends to take longest, so it should not be the last to start.
            for delta in sorted(set(deltas) - set(finished), reverse=True):
                futures[delta] = jobs.start(partial(solve_target, problem, delta, gap, seeds), seconds)
            total = len(set(deltas))
            progress("Exact sweep", len(finished), total)
            asked = {future: delta for delta, future in futures.items()}
            for future in as_finished(list(asked)):
                finished[asked[future]] = future.result()
                progress("Exact sweep", len(finished), total)
    except KeyboardInterrupt:
        raise Interrupted(sweep()) from None
    return sweep()


def _usual_seconds(scenario: Scenario, gap: float) -> float:
    if gap < DEFAULT_GAP:
        return _SECONDS_FOR_TIGHT_GAPS
    return _USUAL_SECONDS if is_single(model_of(scenario)) else _SECONDS_FOR_LARGE_MODELS


def solve_target(
    problem: WholeProblem, delta: float, gap: float, known: Sequence[Found], clock: Clock
) -> SweepPoint:
    """A `delta` of -inf asks for the most profitable plan, whose saving then stands as the target."""
    search = _seeded(problem, delta, gap, known, clock)
    search.run(last_resort=lambda: search.incumbent.offer(greenest(problem, gap, clock.part(0.5)).found))
    best = search.incumbent.best
    return _point_of(problem, search, delta, best and greenest_tie(search, best))


def nearest_point(scenario: Scenario, delta: float, gap: float, seconds: float) -> SweepPoint:
    """The most profit that saves `delta`; if that is out of reach, the most at the greatest saving.

    It is made for hundreds of solves, so it does not break ties on saving.
    """
    problem = WholeProblem(scenario)

    def solve(clock: Clock) -> SweepPoint:
        (search := _seeded(problem, delta, gap, [], clock)).run()
        if search.incumbent.best:
            return _point_of(problem, search, delta, search.incumbent.best)
        is_out_of_reach, green = search.bound == -math.inf, greenest(problem, gap, clock).found
        (search := _seeded(problem, nearest := min(delta, green.saving), gap, [green], clock)).run()
        point = _point_of(problem, search, nearest, search.incumbent.best)
        return point if is_out_of_reach else replace(point, status="time_limit")

    return run_alone(solve, seconds)


def _seeded(problem: WholeProblem, delta: float, gap: float, known: Sequence[Found], clock: Clock) -> Search:
    search = Search(problem, lowest_accepted(delta), gap, clock)
    for found in (problem.fallback, *known):
        search.incumbent.offer(found)
    return search


def _point_of(problem: WholeProblem, search: Search, delta: float, best: Found | None) -> SweepPoint:
    seconds = search.clock.elapsed
    if search.bound == -math.inf:
        return SweepPoint(delta, "infeasible", seconds=seconds)
    if best is None:
        return SweepPoint(delta, "time_limit", bound=float(search.bound), seconds=seconds)
    plan = problem.table(best)[0]
    bound = float(max(search.bound, plan.profit))
    reached = relative_gap(bound, plan.profit, problem.least_scale)
    status: Status = "optimal" if reached <= search.incumbent.gap else "time_limit"
    return SweepPoint(plan.saving if delta == -math.inf else delta, status, plan, bound, reached, seconds)


def bound_curve_of(sweep: Sweep, progress: Progress = silent) -> BoundCurve:
    """The curve is worked out at the first call, with the sweep's settings, and kept in the sweep."""
    if sweep._curve is None:
        object.__setattr__(sweep, "_curve", _bound_curve(sweep, progress))
    assert sweep._curve is not None
    return sweep._curve


def _start_ends(
    jobs: Jobs, problem: WholeProblem, gap: float, seconds: float, known: Sequence[Found] = ()
) -> tuple[Future[SweepPoint], Future[Greenest]]:
    return (
        jobs.start(partial(solve_target, problem, -math.inf, gap, known), seconds),
        jobs.start(partial(greenest, problem, gap), seconds),
    )


def _green_end(problem: WholeProblem, green: Found) -> float:
    """The last target. Where large impacts cancel, it allows for their rounding: a plan that saves as much
    but for that noise must count too, or it could dominate the plan that is returned."""
    noise = 1e-15 * float(np.abs(problem.network.saving) @ green.point)
    return green.saving - noise if green.saving - noise < lowest_accepted(green.saving) else green.saving


def _ends(jobs: Jobs, problem: WholeProblem, sweep: Sweep, seconds: float) -> tuple[SweepPoint, SweepPoint]:
    steps, gap = sweep.settings.get("steps"), sweep.settings.get("gap", DEFAULT_GAP)
    if steps and len(sweep) == steps > 1 and sweep[0].bound is not None and sweep[-1].plan:
        return sweep[0], sweep[-1]
    richest, green = _start_ends(jobs, problem, gap, seconds)
    seed = result_of(green).found
    last = jobs.start(partial(solve_target, problem, _green_end(problem, seed), gap, [seed]), seconds)
    return result_of(richest), result_of(last)


def _bound_curve(sweep: Sweep, progress: Progress) -> BoundCurve:
    progress("Bound curve", 0, _CURVE_PARTS)
    problem, seconds = WholeProblem(sweep.scenario), sweep.settings.get("time_limit") or _USUAL_SECONDS
    with Jobs(sweep.settings.get("workers") or 1) as jobs:
        first, last = _ends(jobs, problem, sweep, seconds)
        assert first.plan and last.plan and first.bound is not None
        richest, green = (first.plan.profit, first.plan.saving), (last.plan.profit, last.plan.saving)
        if richest[1] >= lowest_accepted(green[1]):
            progress("Bound curve", _CURVE_PARTS, _CURVE_PARTS)
            return BoundCurve(np.array([richest[1]]), np.array([first.bound]), richest, richest)
        tolerance = _CURVE_TOLERANCE * max(first.bound - green[0], 1e-3 * problem.scale(first.bound))
        parts = [
            jobs.start(partial(ceiling_points, problem, start, end, tolerance), 2 * seconds / 3)
            for start, end in pairwise(np.linspace(richest[1], green[1], _CURVE_PARTS + 1).tolist())
        ]
        for done, _ in enumerate(as_finished(parts), start=1):
            progress("Bound curve", done, _CURVE_PARTS)
    points = [(richest[1], first.bound)] + [point for part in parts for point in part.result()]
    points = _with_targets(points, [*sweep, last], 16 * tolerance)
    return BoundCurve(*_never_rising(points), richest, green)


def _with_targets(
    line: list[tuple[float, float]], targets: list[SweepPoint], least_drop: float
) -> list[tuple[float, float]]:
    """A target's own bound has seen whole units, so it can be lower. `_never_rising` carries it on."""
    for target in targets:
        savings, profits = np.array(line).T
        if target.bound is not None and savings[0] < target.delta <= savings[-1]:
            place = int(np.searchsorted(savings, target.delta))
            height = float(
                np.interp(target.delta, savings[place - 1 : place + 1], profits[place - 1 : place + 1])
            )
            if target.bound < height - least_drop:
                notch = [(target.delta, height), (target.delta, target.bound), (target.delta, height)]
                line = [*line[:place], *notch, *line[place:]]
    return line


def _never_rising(points: list[tuple[float, float]]) -> tuple[np.ndarray, np.ndarray]:
    """A ceiling holds at every higher target too, so the line stays level until it falls below it."""
    line = points[:1]
    for (saving_before, profit_before), (saving, profit) in pairwise(points):
        level = line[-1][1]
        if profit < level < profit_before:
            share = (profit_before - level) / (profit_before - profit)
            line.append((min(saving_before + share * (saving - saving_before), saving), level))
        line.append((saving, min(profit, level)))
    savings, profits = np.array(list(dict.fromkeys(line))).T
    return savings, profits
