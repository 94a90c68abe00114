"""Calling HiGHS's MILP solver so that it is quick, can be stopped, and returns a valid bound."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import PRIMAL_SIMPLEX, Program, Status
from greenprofit_moo.model._types import Floats, Ints

_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
_PLAIN = {"mip_allow_restart": False, "mip_detect_symmetry": False, "mip_find_analytic_centre": False}
# Most programs are small and their trees large, so HiGHS does best with little work at each node.
_LEAN = {"mip_allow_cut_separation_at_nodes": False, "mip_pool_soft_limit": 50, "mip_pscost_minreliable": 1}


class MipAnswer(NamedTuple):
    values: Floats | None
    bound: float
    """No solution is better than this, if the search was meant as a proof."""
    finished: bool


def solve_mip(
    program: Program,
    clock: Clock,
    tolerance: float,
    *,
    cutoff: float = -math.inf,
    start: Floats | None = None,
    nodes: int | None = None,
    proof: bool = True,
    heuristics: bool = True,
    lean: bool = True,
    seed: int = 0,
) -> MipAnswer:
    """Search until the bound is within `tolerance` of the best solution, or has fallen to `cutoff`.

    `start` has a solution's values in the first columns.
    """
    solution = _completed(program, start, clock) if start is not None and clock.left else None
    if not clock.left:
        return MipAnswer(None, math.inf, False)
    options = {"random_seed": seed} | _PLAIN | _heuristics(heuristics) | (_LEAN if lean else {})
    # When a point misses a row by about 1e-7, presolve can drop better solutions along with it. So it
    # serves only searches for a plan, whose bounds prove nothing.
    options |= {"presolve": "off"} if proof else {}
    options |= {} if nodes is None else {"mip_max_nodes": nodes}
    highs = program.loaded(mip_rel_gap=0.0, mip_abs_gap=tolerance, time_limit=clock.left, **options)
    if solution is not None:
        highs.setSolution(len(solution), np.arange(len(solution), dtype=np.int32), solution)

    # HiGHS ignores its objective_bound option in a MILP.
    def stop_early(event: Any) -> None:
        event.interrupt(not clock.left or program.offset - event.data_out.mip_dual_bound <= cutoff)

    highs.cbMipInterrupt.subscribe(stop_early)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == Status.kInfeasible:
        return MipAnswer(None, cutoff, True)
    if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit):
        if not proof:
            return MipAnswer(None, math.inf, False)
        raise RuntimeError(f"HiGHS failed on a MILP: {highs.modelStatusToString(status)}.")
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    bound = max(program.offset - info.mip_dual_bound, cutoff)
    return MipAnswer(values, bound, status == Status.kOptimal or bound <= cutoff)


def _heuristics(on: bool) -> dict[str, Any]:
    return {f"mip_heuristic_run_{name}": on for name in _HEURISTICS}


def _completed(program: Program, start: Floats, clock: Clock) -> Floats | None:
    """HiGHS would do this itself, but the bound of that small search could then pass for the real one."""
    lower, upper = (np.append(start, side[len(start) :]) for side in (program.lower, program.upper))
    highs = program.changed(lower=lower, upper=upper).loaded(
        presolve="off",
        time_limit=clock.left,
        mip_feasibility_tolerance=1e-9,
        mip_rel_gap=0.0,
        **_PLAIN,
        **_heuristics(False),
    )
    highs.run()
    values = np.array(highs.getSolution().col_value) if highs.getModelStatus() == Status.kOptimal else None
    return None if values is None else np.where(program.whole, np.round(values), values)


def ranges_above(program: Program, wanted: Ints, cutoff: float, clock: Clock) -> Box | None:
    """Ranges of the `wanted` whole columns in the solutions above `cutoff`; None if there are no such.

    Two LPs for each column are well spent: HiGHS's work grows with the square of the ranges.
    """
    count = len(program.cost)
    columns, ranges = np.arange(count, dtype=np.int32), np.array([program.lower, program.upper])
    highs = program.loaded_lp()
    highs.run()
    if highs.getModelStatus() != Status.kOptimal:
        return Box(*ranges)
    if program.offset - highs.getObjectiveValue() <= cutoff:
        return None
    if cutoff > -math.inf:
        highs.addRow(cutoff - program.offset - 1e-6, math.inf, count, columns, program.cost)
    highs.changeColsCost(count, columns, np.zeros(count))
    highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
    in_doubt = np.array([ranges[0] < ranges[1]] * 2)
    for column in wanted.tolist():
        for side, sign in enumerate((-1, 1)):
            if in_doubt[side, column] and clock.left:
                highs.changeColCost(column, -sign)
                highs.run()
                if highs.getModelStatus() == Status.kOptimal:
                    values = np.array(highs.getSolution().col_value)
                    ranges[side, column] = sign * math.floor(sign * values[column] + 1e-2)
                    in_doubt &= np.abs(values - ranges) > 0.5
                highs.changeColCost(column, 0)
    return Box(*ranges) if (ranges[0] <= ranges[1]).all() else None
