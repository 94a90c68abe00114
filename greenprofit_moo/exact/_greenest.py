"""A plan with the largest saving. Saving is linear, so this is a plain MILP."""

import math

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Model, solve_lp, solve_mip
from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact._relaxation import endless_gain
from greenprofit_moo.model._types import Floats

_NODES_FOR_PROOF = 200


def greenest(problem: Problem, gap: float, clock: Clock) -> Found:
    """Exactly the largest saving if that is quick to prove, and else the largest within `gap`."""
    program, best = problem.program, problem.new_only()
    highs = _saving_model(problem, program.box, np.zeros_like(best.point), whole=False).loaded(presolve="off")
    most = solve_lp(highs)
    if most == math.inf:
        raise endless_gain("saving")
    near, scale = np.round(highs.getSolution().col_value), max(abs(most), 1.0)
    pending: list[tuple[Box, float, int | None]] = [(program.box, NOISE, _NODES_FOR_PROOF)]
    while pending and clock.left:
        box, tolerance, nodes = pending.pop()
        origin, cutoff = np.clip(near, *box), best.plan.saving / problem.impact_unit + tolerance * scale
        answer = solve_mip(_saving_model(problem, box, origin, True), clock, tolerance * scale, cutoff, nodes)
        if answer.values is not None:
            point = origin + np.round(answer.values)
            if (mend := problem.broken_row(point)) is not None:
                pending += [(part, tolerance, nodes) for part in box.beyond(point, mend)]
                continue
            best = max(best, problem.found(point), key=lambda found: found.plan.saving)
        if not answer.finished and answer.bound - best.plan.saving / problem.impact_unit > gap * scale:
            pending.append((box, max(gap, NOISE), None))
    return best


def _saving_model(problem: Problem, box: Box, origin: Floats, whole: bool) -> Model:
    model = problem.linear_model(box, -math.inf, origin, whole)
    model.cost = problem.program.saving / problem.impact_unit
    model.offset = float(model.cost @ origin)
    return model
