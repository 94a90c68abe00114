"""The bound curve of a sweep: a ceiling on profit between the front's two ends."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations, pairwise

import numpy as np

from greenprofit_moo.exact._clock import Jobs, as_finished
from greenprofit_moo.exact._problem import WholeProblem
from greenprofit_moo.exact._sweep import USUAL_SECONDS, exact_sweep
from greenprofit_moo.exact.blocks._solver import catalogue_solver, is_catalogue
from greenprofit_moo.exact.search._curve import ceiling_points
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import BoundCurve, Ceiling, Sweep, SweepPoint
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted
from greenprofit_moo.model._types import Progress, silent

_STAGE = "Bound curve"
_PARTS = 4
_TOLERANCE = 1e-5
_CATALOGUE_STEPS = 8

_Points = list[tuple[float, float]]
"""Savings and profits."""


def bound_curve_of(sweep: Sweep, progress: Progress = silent, scheduler: str | None = None) -> BoundCurve:
    """The curve is worked out at the first call, with the sweep's settings, and kept in the sweep."""
    if sweep._curve is None:
        progress(_STAGE, 0, _PARTS)
        object.__setattr__(sweep, "_curve", _bound_curve(sweep, progress, scheduler))
        progress(_STAGE, _PARTS, _PARTS)
    assert sweep._curve is not None
    return sweep._curve


def _bound_curve(sweep: Sweep, progress: Progress, scheduler: str | None) -> BoundCurve:
    ends = sweep if _has_both_ends(sweep) else _sweep_of_ends(sweep, scheduler)
    first, last = ends[0], ends[-1]
    assert first.plan and last.plan and first.bound is not None
    richest, green = (first.plan.profit, first.plan.saving), (last.plan.profit, last.plan.saving)
    if richest[1] >= lowest_accepted(green[1]):
        return BoundCurve(np.array([richest[1]]), np.array([first.bound]), richest, richest)
    scale = max(abs(first.bound), abs(sweep.baseline.profit))
    tolerance = _TOLERANCE * max(first.bound - green[0], 1e-3 * scale)
    if is_catalogue(model_of(sweep.scenario)):
        points = _lowest(_ceilings(sweep, ends, richest[1], green[1], scheduler), richest[1], green[1])
    else:
        points = _of_the_whole(sweep, richest[1], green[1], tolerance, progress)
    points = _with_targets([(richest[1], first.bound), *points], [*sweep, last], 16 * tolerance)
    return BoundCurve(*_never_rising(points), richest, green)


def _has_both_ends(sweep: Sweep) -> bool:
    return len(sweep) == sweep.settings.get("steps") != 1 and all(end.plan for end in (sweep[0], sweep[-1]))


def _sweep_of_ends(sweep: Sweep, scheduler: str | None) -> Sweep:
    return exact_sweep(
        sweep.scenario,
        None,
        steps=2,
        gap=sweep.settings.get("gap", DEFAULT_GAP),
        time_limit=_seconds(sweep),
        workers=sweep.settings.get("workers"),
        progress=silent,
        known=[point.plan for point in sweep if point.plan],
        scheduler=scheduler,
    )


def _seconds(sweep: Sweep) -> float:
    return float(sweep.settings.get("time_limit") or USUAL_SECONDS)


def _of_the_whole(sweep: Sweep, first: float, last: float, tolerance: float, progress: Progress) -> _Points:
    problem = WholeProblem(sweep.scenario)
    with Jobs(sweep.settings.get("workers") or 1) as jobs:
        parts = [
            jobs.start(partial(ceiling_points, problem, start, end, tolerance), 2 * _seconds(sweep) / 3)
            for start, end in pairwise(np.linspace(first, last, _PARTS + 1).tolist())
        ]
        for done, _ in enumerate(as_finished(parts), start=1):
            progress(_STAGE, done, _PARTS)
    return [point for part in parts for point in part.result()]


def _ceilings(sweep: Sweep, ends: Sweep, first: float, last: float, scheduler: str | None) -> list[Ceiling]:
    """Those that the targets have left, and more wherever no target is near."""
    ceilings = [*sweep._ceilings, *ends._ceilings]
    solved = [point.delta for one in (sweep, ends) if one._ceilings for point in one]
    savings, step = np.linspace(first, last, _CATALOGUE_STEPS + 1, retstep=True)
    if lacking := [s for s in savings.tolist() if all(abs(s - delta) > step / 2 for delta in solved)]:
        known = [PlanTable.from_plans(sweep.scenario, [end.plan]) for end in (ends[0], ends[-1])]
        workers = sweep.settings.get("workers")
        with catalogue_solver(
            model_of(sweep.scenario), DEFAULT_GAP, known, workers, scheduler, silent
        ) as solver:
            solver.add_bounds(lacking, 2 * _seconds(sweep))
        ceilings += solver.catalogue.ceilings
    return ceilings


def _lowest(ceilings: Sequence[Ceiling], first: float, last: float) -> _Points:
    """It can bend only where two of them cross."""
    heights, prices = np.array(ceilings).T
    pairs = combinations(ceilings, 2)
    crossings = [(a.height - b.height) / (a.saving_price - b.saving_price) for a, b in pairs if a[1] != b[1]]
    savings = np.unique(np.clip([first, last, *crossings], first, last))
    lines = heights - np.outer(savings, prices)
    on_top = (lines[1:] + lines[:-1]).argmin(axis=1)
    is_bend = np.concatenate([[True], on_top[1:] != on_top[:-1], [True]])
    return list(zip(savings[is_bend].tolist(), lines.min(axis=1)[is_bend].tolist(), strict=True))


def _with_targets(line: _Points, targets: list[SweepPoint], least_drop: float) -> _Points:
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


def _never_rising(points: _Points) -> tuple[np.ndarray, np.ndarray]:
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
