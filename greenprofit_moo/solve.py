"""Front, sweep and run: the one pipeline. It checks the arguments, and hands over to the methods."""

import math
import numbers
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

from greenprofit_moo.errors import Fault, InputError, require, suggest
from greenprofit_moo.evolve._settings import search_settings
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._markets import require_competition
from greenprofit_moo.model._one_period import joined, next_period
from greenprofit_moo.model._outcomes import (
    BoundCurve,
    Front,
    Interrupted,
    PeriodByPeriod,
    Run,
    Sweep,
    SweepPoint,
)
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._targets import DEFAULT_GAP, DEFAULT_STEPS
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.workers._choice import check_choice

METHODS = ("exact", "nsga2")
_SECONDS_FOR_ALL_PERIODS = 30.0
_LEAST_SECONDS_FOR_A_PERIOD = 2.0
_GAP_OF_A_CATALOGUE = 0.01


def solve_front(
    scenario: Scenario,
    *,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
    **settings: Any,
) -> Front:
    """The Pareto front of profit and saving, by NSGA-II. docs/api.md lists the settings."""
    from greenprofit_moo.evolve._front import search_front

    check_arguments(scenario, seed=seed, workers=workers, scheduler=scheduler)
    return search_front(scenario, search_settings(**settings), int(seed), workers, progress, scheduler)


def solve_sweep(
    scenario: Scenario,
    deltas: Iterable[float] | None = None,
    *,
    method: Literal["exact", "nsga2"] = "exact",
    steps: int | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 1,
    front: Front | None = None,
    progress: Progress = silent,
    scheduler: str | None = None,
    _known: Sequence[Plan] = (),
    **settings: Any,
) -> Sweep:
    """The most profitable plan with saving >= delta, for each delta.

    Without `deltas`, `steps` targets run from the most profitable plan to the greenest. `time_limit` is
    in seconds for each target. "nsga2" starts from `front` if one is given, and else searches for one.
    """
    require("deltas", deltas, Iterable | None, "Pass a list of saving targets, such as [0].")
    require("front", front, Front | None, "Pass the result of solve_front(...), or a folder's `front`.")
    targets = None if deltas is None else list(deltas)
    check_arguments(scenario, targets, method, steps, gap, time_limit, workers, seed, scheduler)
    search = search_settings(**{**(front.settings if front else {}), **settings, "time_limit": time_limit})
    targets = None if targets is None else [float(delta) for delta in targets]
    steps, workers = int(steps or DEFAULT_STEPS), int(workers) if workers else None
    if method == "exact":
        from greenprofit_moo.exact._sweep import exact_sweep

        gap = DEFAULT_GAP if gap is None else float(gap)
        return exact_sweep(
            scenario,
            targets,
            steps=steps,
            gap=gap,
            time_limit=time_limit,
            workers=workers,
            progress=progress,
            known=_known,
            scheduler=scheduler,
        )

    from greenprofit_moo.evolve._sweep import heuristic_sweep

    if front is not None and front.scenario != scenario:
        raise InputError(Fault("front", "is of another scenario.", "Leave it out, or solve it for this one."))
    seed = int(seed) if front is None else front.seed
    is_capped = settings.get("evaluations") is not None
    return heuristic_sweep(
        scenario, targets, steps, search, seed, front, workers, progress, is_capped, scheduler
    )


def solve_run(
    scenario: Scenario,
    deltas: Iterable[float] | None = None,
    *,
    exact: Sweep | None = None,
    target_evaluations: int | None = None,
    steps: int | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    seed: int = 1,
    progress: Progress = silent,
    keep: Callable[[Front | Sweep], object] = lambda finished: None,
    _known: Sequence[Plan] = (),
    **settings: Any,
) -> Run:
    """The front, both sweeps at the same targets and the bound curve; with periods, also each one alone.

    Given `exact`, from `solve_reference`, only the heuristic runs. `keep` gets each front and sweep as it is
    finished, so that Ctrl-C in a later stage need not lose it. `target_evaluations` caps the polish of
    each target.
    """
    shared: dict[str, Any] = {
        "time_limit": time_limit,
        "workers": workers,
        "scheduler": scheduler,
        "progress": progress,
    }
    keep(front := solve_front(scenario, seed=seed, **shared, **settings))
    alone = None
    if exact is None:
        if len(scenario.periods) > 1:
            alone = solve_period_by_period(scenario, gap, time_limit, progress)
        # Under a short time limit, planning ahead could otherwise come out worse than not doing so.
        known = [*_known, alone.plan] if alone else _known
        keep(exact := solve_sweep(scenario, deltas, steps=steps, gap=gap, _known=known, **shared))
    targets = [point.delta for point in exact]
    if cap := target_evaluations or settings.get("evaluations"):
        shared["evaluations"] = cap
    keep(heuristic := solve_sweep(scenario, targets, method="nsga2", front=front, **shared))
    return Run(front, exact, heuristic, solve_curve(exact, progress, scheduler), alone)


def solve_reference(
    scenario: Scenario, deltas: Iterable[float] | None = None, *, progress: Progress = silent, **limits: Any
) -> Sweep:
    """An exact sweep with its bound curve, against which many heuristic runs can be measured."""
    exact = solve_sweep(scenario, deltas, progress=progress, **limits)
    solve_curve(exact, progress)
    return exact


def solve_curve(exact: Sweep, progress: Progress = silent, scheduler: str | None = None) -> BoundCurve:
    """It is solved once, and kept in the sweep."""
    from greenprofit_moo.exact._bound_curve import bound_curve_of

    return bound_curve_of(exact, progress, scheduler)


def solve_nearest(
    scenario: Scenario, delta: float | None, gap: float, time_limit: float | None
) -> SweepPoint:
    """One quick exact solve, whose target is lowered to the greatest saving if it is out of reach."""
    from greenprofit_moo.exact._sweep import nearest_point

    return nearest_point(scenario, -math.inf if delta is None else delta, gap, time_limit or math.inf)


def solve_period_by_period(
    scenario: Scenario, gap: float | None = None, time_limit: float | None = None, progress: Progress = silent
) -> PeriodByPeriod | None:
    """The periods share the time of one target. None if the earlier ones leave a period without a plan."""
    from greenprofit_moo.exact._sweep import catalogue_seconds, is_catalogue

    started, count, stage = time.perf_counter(), len(scenario.periods), "Planning each period alone"
    budget, least = time_limit or _SECONDS_FOR_ALL_PERIODS, _LEAST_SECONDS_FOR_A_PERIOD
    if is_catalogue(model := model_of(scenario)):  # its first plan is close, and no proof would end
        gap, least = max(gap or 0, _GAP_OF_A_CATALOGUE), max(least, catalogue_seconds(model) / count)
    plans: list[Plan] = []
    gaps: list[float | None] = []
    for done in range(count):
        progress(stage, done, count)
        share = (budget - (time.perf_counter() - started)) / (count - done)
        if time_limit and share <= 0:
            return None
        seconds = share if time_limit else max(share, least)
        try:
            (best,) = solve_sweep(
                next_period(scenario, plans), steps=1, gap=gap, time_limit=seconds, workers=1
            )
        except InputError:  # returns from the earlier sales have raised the quota out of reach
            return None
        except Interrupted:  # its `partial` is of one period, and no result of this scenario
            raise KeyboardInterrupt from None
        if best.plan is None:
            return None
        plans.append(best.plan)
        gaps.append(best.gap)
    progress(stage, count, count)
    worst = None if None in gaps else max(filter(None, gaps), default=0.0)
    return PeriodByPeriod(joined(scenario, plans), worst, time.perf_counter() - started)


def check_arguments(
    scenario: Scenario,
    deltas: list[float] | None = None,
    method: str = "exact",
    steps: int | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 1,
    scheduler: str | None = None,
) -> None:
    """Raise an InputError that lists every argument out of range."""
    faults = []
    if not isinstance(scenario, Scenario):
        faults.append(Fault("scenario", f"is a {type(scenario).__name__}.", "Pass the result of load(...)."))
    if method not in METHODS:
        faults.append(Fault("method", f"'{method}' is not known.", suggest(str(method), METHODS)))
    for delta in deltas or ():
        if not isinstance(delta, numbers.Real) or not math.isfinite(delta):
            faults.append(Fault("delta", f"{delta!r} is not a finite number."))
    for name, count, least, most in (
        ("steps", steps, 1, 10_000),
        ("workers", workers, 1, 1024),
        ("seed", seed, 0, 2**63),
    ):
        if count is not None and not (isinstance(count, numbers.Integral) and least <= int(count) <= most):
            faults.append(
                Fault(name, f"{count!r} is not allowed.", f"Give a whole number from {least} to {most:,}.")
            )
    if gap is not None and not (isinstance(gap, numbers.Real) and 0 <= gap < 1):
        faults.append(
            Fault("gap", f"{gap!r} is not allowed.", "Give a fraction from 0 to below 1, such as 1e-5.")
        )
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and 0 < time_limit < math.inf):
        faults.append(Fault("time_limit", f"{time_limit!r} is not allowed.", "Give seconds above 0."))
    if faults:
        raise InputError(*faults)
    check_choice(workers, scheduler)
    require_competition(model_of(scenario).markets)
