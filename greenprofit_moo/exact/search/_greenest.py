"""A plan with the largest saving. Saving is linear, so this is a plain MILP."""

import math

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Model, solve_lp
from greenprofit_moo.exact._mip import solve_mip
from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact.search._relaxation import endless_gain
from greenprofit_moo.model._types import Floats

_REACHES = (8, 32, 128, 512, 2048)
_QUICK_NODES = 200


def greenest(problem: Problem, gap: float, clock: Clock) -> Found:
    """Exactly the largest saving if that is quick to prove, and else the largest within `gap`."""
    everything, unit, best = problem.program.box, problem.impact_unit, problem.new_only()
    highs = _saving_model(problem, everything, np.zeros_like(best.point), whole=False).loaded_lp()
    most = solve_lp(highs)
    if most == math.inf:
        raise endless_gain("saving")
    near, scale = np.round(highs.getSolution().col_value), max(abs(most), 1.0)
    # A plan from near the LP's optimum narrows the search of the whole box.
    for reach in _REACHES:
        model = _saving_model(problem, everything.around(near, reach), near, whole=True)
        values = solve_mip(model, clock, gap * scale, nodes=_QUICK_NODES // 10).values
        if values is not None and problem.broken_row(point := near + np.round(values[: len(near)])) is None:
            best = max(best, problem.found(point), key=lambda found: found.plan.saving)
            break
    pending: list[tuple[Box, float, int | None]] = [(everything, NOISE, _QUICK_NODES)]
    while pending and clock.left:
        box, tolerance, nodes = pending.pop()
        known = box.holds(best.point)
        origin = best.point if known else np.clip(near, *box)
        answer = solve_mip(
            _saving_model(problem, box, origin, whole=True),
            clock,
            tolerance * scale,
            cutoff=best.plan.saving / unit + tolerance * scale,
            from_zero=known,
            nodes=nodes,
        )
        if answer.values is not None:
            point = origin + np.round(answer.values[: len(origin)])
            if (mend := problem.broken_row(point)) is not None:
                pending += [(part, tolerance, nodes) for part in box.beyond(point, mend)]
                continue
            best = max(best, problem.found(point), key=lambda found: found.plan.saving)
        if not answer.finished and answer.bound - best.plan.saving / unit > gap * scale:
            pending.append((box, max(gap, NOISE), None))
    return best


def _saving_model(problem: Problem, box: Box, origin: Floats, whole: bool) -> Model:
    model = problem.linear_model(box, -math.inf, origin, whole)
    model.cost[: len(origin)] = problem.program.saving / problem.impact_unit
    model.offset = float(problem.program.saving @ origin) / problem.impact_unit
    return model
