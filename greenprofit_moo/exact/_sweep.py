"""The exact sweep: the most profitable plan at each saving target, with a proven bound."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from greenprofit_moo.exact._clock import Clock, Jobs, as_finished, result_of, run_alone
from greenprofit_moo.exact._problem import Found, WholeProblem
from greenprofit_moo.exact._target import point_of, solve_target
from greenprofit_moo.exact.blocks._solver import CatalogueSolver, catalogue_solver, is_catalogue
from greenprofit_moo.exact.search._greenest import greenest
from greenprofit_moo.exact.search._proof import is_single
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._compiled import Model, model_of
from greenprofit_moo.model._outcomes import Ceiling, Interrupted, Sweep, SweepPoint
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted, spread_targets
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.workers._local import usable_cores

USUAL_SECONDS = 30.0
# With several periods or markets the default gap is seldom reached, so most targets use all of their time.
_SECONDS_FOR_LARGE_MODELS = 15.0
_SECONDS_FOR_TIGHT_GAPS = 600.0
_SECONDS_FOR_A_VARIABLE = 0.005
_MOST_THREADS = 4
_STAGE = "Exact sweep"


def exact_sweep(
    scenario: Scenario,
    deltas: list[float] | None,
    *,
    steps: int,
    gap: float,
    time_limit: float | None,
    workers: int | None,
    progress: Progress,
    known: Sequence[Plan] = (),
    scheduler: str | None = None,
) -> Sweep:
    """`time_limit` is for each target. No result is worse than a `known` plan that reaches its target."""
    started, model = time.perf_counter(), model_of(scenario)
    seconds = patience = time_limit or _usual_seconds(model, gap)
    if not is_catalogue(model):
        workers = workers or min(usable_cores(), _MOST_THREADS)
    else:
        workers = None if scheduler else workers or usable_cores()
        seconds = time_limit or max(seconds, catalogue_seconds(model))
    settings = {
        "gap": gap,
        "time_limit": seconds,
        "workers": workers,
        "steps": steps if deltas is None else None,
    }
    targets = _Targets([-math.inf] if deltas is None and steps == 1 else deltas, steps, settings, progress)
    tables = [PlanTable.from_plans(scenario, [plan]) for plan in known]

    def sweep() -> Sweep:
        points = [targets.finished[delta] for delta in targets.deltas or () if delta in targets.finished]
        baseline, ceilings, spent = (
            baseline_of(scenario),
            tuple(targets.ceilings),
            time.perf_counter() - started,
        )
        return Sweep(
            scenario,
            "exact",
            _with_the_best(scenario, points, gap),
            baseline,
            settings,
            spent,
            _ceilings=ceilings,
        )

    try:
        targets.show()
        if is_catalogue(model):
            with catalogue_solver(model, gap, tables, workers, scheduler, progress) as solver:
                _solve_in_turn(solver, targets, seconds, patience)
        else:
            with Jobs(workers or 1) as jobs:
                _solve_side_by_side(WholeProblem(scenario), tables, jobs, targets, gap, seconds)
    except KeyboardInterrupt:
        raise Interrupted(sweep()) from None
    return sweep()


def catalogue_seconds(model: Model) -> float:
    """A catalogue may take so long for its first plan, which leaves room for a slow machine."""
    return float(round(_SECONDS_FOR_A_VARIABLE * len(model.network.upper)))


def _usual_seconds(model: Model, gap: float) -> float:
    if gap < DEFAULT_GAP:
        return _SECONDS_FOR_TIGHT_GAPS
    return USUAL_SECONDS if is_single(model) else _SECONDS_FOR_LARGE_MODELS


@dataclass
class _Targets:
    """A sweep in the making."""

    deltas: list[float] | None
    """None until the two ends are known."""
    steps: int
    settings: dict[str, Any]
    progress: Progress
    finished: dict[float, SweepPoint] = field(default_factory=dict)
    ceilings: list[Ceiling] = field(default_factory=list)

    def show(self) -> None:
        total = len(set(self.deltas)) if self.deltas is not None else self.steps
        self.progress(_STAGE, len(self.finished), total)

    def start_at(self, richest: SweepPoint) -> None:
        self.deltas, self.finished[richest.delta] = [richest.delta], richest

    def end_at(self, saving: float, is_proven: bool) -> None:
        (richest,) = self.finished
        self.deltas = spread_targets(richest, saving, self.steps)
        if not is_proven:
            self.settings["range_cut"] = True
        self.show()

    def open(self) -> list[float]:
        """From the highest, which tends to take longest, and whose plan serves all the others."""
        return sorted(set(self.deltas or ()) - set(self.finished), reverse=True)


def _solve_side_by_side(
    problem: WholeProblem,
    known: Sequence[PlanTable],
    jobs: Jobs,
    targets: _Targets,
    gap: float,
    seconds: float,
) -> None:
    seeds = list(map(problem.known, known))
    if targets.deltas is None:
        richest = jobs.start(partial(solve_target, problem, -math.inf, gap, seeds), seconds)
        green = jobs.start(partial(greenest, problem, gap, known=seeds), seconds)
        targets.start_at(result_of(richest))
        seed, is_proven = result_of(green)
        targets.end_at(_green_end(problem, seed), is_proven)
        seeds = [*seeds, seed]
    asked = {
        jobs.start(partial(solve_target, problem, delta, gap, seeds), seconds): delta
        for delta in targets.open()
    }
    for future in as_finished(list(asked)):
        targets.finished[asked[future]] = future.result()
        targets.show()


def _solve_in_turn(solver: CatalogueSolver, targets: _Targets, seconds: float, patience: float) -> None:
    """Each target uses all workers, and starts from what the earlier ones have found."""
    targets.ceilings = solver.catalogue.ceilings
    if targets.deltas is None:
        targets.start_at(solver.solve(-math.inf, seconds, patience))
        targets.end_at(*solver.greatest_saving(seconds))
    for delta in (deltas := targets.open()):
        targets.finished[delta] = solver.solve(delta, seconds, patience)
        targets.show()
    for delta in deltas:
        targets.finished[delta] = solver.point_at(delta, targets.finished[delta].seconds)


def _green_end(problem: WholeProblem, green: Found) -> float:
    """The last target. Where large impacts cancel, it allows for their rounding: a plan that saves as much
    but for that noise must count too, or it could dominate the plan that is returned."""
    noise = 1e-15 * float(np.abs(problem.network.saving) @ green.point)
    return green.saving - noise if green.saving - noise < lowest_accepted(green.saving) else green.saving


def _with_the_best(scenario: Scenario, points: list[SweepPoint], gap: float) -> tuple[SweepPoint, ...]:
    """Where time ran out, another target's plan may do better."""

    def best(point: SweepPoint) -> SweepPoint:
        plans = [one.plan for one in points if one.plan and one.plan.saving >= lowest_accepted(point.delta)]
        plan = max(plans, key=lambda plan: plan.profit, default=None)
        if point.status != "time_limit" or point.bound is None or plan is None or plan is point.plan:
            return point
        table = PlanTable.from_plans(scenario, [plan])
        return point_of(scenario, point.delta, table, point.bound, gap, point.seconds)

    return tuple(map(best, points))


def nearest_point(scenario: Scenario, delta: float, gap: float, seconds: float) -> SweepPoint:
    """The most profit that saves `delta`; if that is out of reach, the most at the greatest saving.

    It is made for hundreds of solves, so it keeps to one core, and does not break ties on saving.
    """
    if is_catalogue(model := model_of(scenario)):
        with catalogue_solver(model, gap, [], 1, None, silent) as solver:
            return solver.nearest(delta, seconds, min(seconds, _SECONDS_FOR_LARGE_MODELS))
    problem = WholeProblem(scenario)

    def solve(clock: Clock) -> SweepPoint:
        if (asked := solve_target(problem, delta, gap, [], clock, quick=True)).plan:
            return asked
        green = greenest(problem, gap, clock).found
        point = solve_target(problem, min(delta, green.saving), gap, [green], clock, quick=True)
        return point if asked.status == "infeasible" else replace(point, status="time_limit")

    return run_alone(solve, seconds)
