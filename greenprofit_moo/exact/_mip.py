"""Calling HiGHS's MILP solver so that it is quick, can be stopped, and returns a valid bound."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import highspy
import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Model, Status
from greenprofit_moo.model._types import Floats

_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
_PRIMAL_SIMPLEX = 4


class MipAnswer(NamedTuple):
    values: Floats | None
    bound: float
    """No solution is better than this."""
    finished: bool


def solve_mip(
    model: Model,
    clock: Clock,
    tolerance: float,
    *,
    cutoff: float = -math.inf,
    from_zero: bool = False,
    nodes: int | None = None,
    heuristics: bool = True,
) -> MipAnswer:
    """Search until the bound is within `tolerance` of the best solution, or has fallen to `cutoff`.

    `from_zero` says that all columns at 0 are a solution to start from.
    """
    if cutoff > -math.inf:
        ranges = ranges_above(model, cutoff, clock)
        if ranges is None:
            return MipAnswer(None, cutoff, True)
        lower, upper = (np.minimum(ranges[0], 0), np.maximum(ranges[1], 0)) if from_zero else ranges
        model = replace(model, lower=lower, upper=upper)
    if not clock.left:
        return MipAnswer(None, math.inf, False)
    options: dict[str, Any] = {f"mip_heuristic_run_{name}": heuristics for name in _HEURISTICS}
    # When a point misses a row by about 1e-7, presolve can drop better solutions along with it. So it
    # serves only short searches for a plan, whose bounds prove nothing about profit.
    options |= {"presolve": "off"} if nodes is None else {"mip_max_nodes": nodes}
    highs = model.loaded(mip_rel_gap=0.0, mip_abs_gap=tolerance, time_limit=clock.left, **options)
    if from_zero:
        count = len(model.cost)
        highs.setSolution(count, np.arange(count, dtype=np.int32), np.zeros(count))

    # HiGHS ignores its objective_bound option in a MILP.
    def stop_early(event: Any) -> None:
        event.interrupt(not clock.left or model.offset - event.data_out.mip_dual_bound <= cutoff)

    highs.cbMipInterrupt.subscribe(stop_early)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == Status.kInfeasible:
        return MipAnswer(None, cutoff, True)
    if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit):
        raise RuntimeError(f"HiGHS failed on a MILP: {highs.modelStatusToString(status)}.")
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    bound = max(model.offset - info.mip_dual_bound, cutoff)
    return MipAnswer(values, bound, status == Status.kOptimal or bound <= cutoff)


def ranges_above(model: Model, cutoff: float, clock: Clock) -> Floats | None:
    """Lower and upper bounds that hold in every solution above `cutoff`; None if there is no such solution.

    Two LPs for each whole column are well spent: HiGHS's work grows with the square of their ranges.
    """
    count = len(model.cost)
    columns, ranges = np.arange(count, dtype=np.int32), np.array([model.lower, model.upper])
    highs = replace(model, whole=np.zeros(count, dtype=bool)).loaded_lp()
    highs.run()
    if highs.getModelStatus() != Status.kOptimal:
        return ranges
    if model.offset - highs.getObjectiveValue() <= cutoff:
        return None
    highs.addRow(cutoff - model.offset - 1e-6, math.inf, count, columns, model.cost)
    highs.changeColsCost(count, columns, np.zeros(count))
    highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
    in_doubt = np.array([model.whole, model.whole])
    for side, sign in enumerate((-1, 1)):
        for column in range(count):
            if in_doubt[side, column] and clock.left:
                highs.changeColCost(column, -sign)
                highs.run()
                if highs.getModelStatus() == Status.kOptimal:
                    values = np.array(highs.getSolution().col_value)
                    ranges[side, column] = sign * math.floor(sign * values[column] + 1e-2)
                    in_doubt &= np.abs(values - ranges) > 0.5
                highs.changeColCost(column, 0)
    return ranges if (ranges[0] <= ranges[1]).all() else None
