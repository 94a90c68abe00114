"""The two solving functions of the public API. They check their arguments and hand over to a method."""

import math
import numbers
import os
from collections.abc import Iterable
from typing import Any, Literal

from greenprofit_moo.errors import Fault, InputError, suggest
from greenprofit_moo.evolve._settings import search_settings
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.model._targets import DEFAULT_GAP, DEFAULT_STEPS
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.scenario._schema import Scenario

METHODS = ("exact", "nsga2")


def solve_front(
    scenario: Scenario,
    *,
    seed: int = 1,
    workers: int | None = None,
    progress: Progress = silent,
    **settings: Any,
) -> Front:
    """The Pareto front of profit and saving, by NSGA-II. docs/api.md lists the settings."""
    from greenprofit_moo.evolve._front import search_front

    check_arguments(scenario, seed=seed, workers=workers)
    return search_front(scenario, search_settings(**settings), int(seed), workers, progress)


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
    **settings: Any,
) -> Sweep:
    """The most profitable plan with saving >= delta, for each delta.

    Without `deltas`, `steps` targets run from the most profitable plan to the greenest. `time_limit` is
    in seconds for each target. "nsga2" starts from `front` if one is given, and else searches for one.
    """
    targets = None if deltas is None else list(deltas)
    check_arguments(scenario, targets, method, steps, gap, time_limit, workers, seed)
    search = search_settings(**{**(front.settings if front else {}), **settings, "time_limit": time_limit})
    targets = None if targets is None else [float(delta) for delta in targets]
    steps, workers = int(steps or DEFAULT_STEPS), int(workers or min(os.cpu_count() or 1, 4))
    if method == "exact":
        from greenprofit_moo.exact._sweep import exact_sweep

        gap = DEFAULT_GAP if gap is None else float(gap)
        return exact_sweep(
            scenario, targets, steps=steps, gap=gap, time_limit=time_limit, workers=workers, progress=progress
        )

    from greenprofit_moo.evolve._sweep import heuristic_sweep

    if front is not None and front.scenario != scenario:
        raise InputError(Fault("front", "is of another scenario.", "Leave it out, or solve it for this one."))
    seed = int(seed) if front is None else front.seed
    return heuristic_sweep(scenario, targets, steps, search, seed, front, workers, progress)


def check_arguments(
    scenario: Scenario,
    deltas: list[float] | None = None,
    method: str = "exact",
    steps: int | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 1,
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
