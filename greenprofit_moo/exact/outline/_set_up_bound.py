"""A bound on a block that pays its set-ups in full: a MILP whose only whole numbers are their switches.

Each term lies under a plane for each of a few prices on its quantities, which keeps the MILP small.
"""

import math

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import solve_lp
from greenprofit_moo.exact._mip import ranges_above, solve_mip
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.outline._outline import Outline
from greenprofit_moo.exact.outline._sketchers import sketchers_of
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.model._types import Floats


def bound_with_set_ups(
    problem: Problem, outline: Outline, row_duals: Floats, cutoff: float, tolerance: float, clock: Clock
) -> float:
    """It is at least `cutoff`, and the higher that is, the quicker the search."""
    planes, part, random = [], clock.part(0.3), np.random.default_rng(0)
    for term, one in enumerate(sketchers := sketchers_of(problem)):
        prices, leeway = one.planes_around(outline.prices_of(term, row_duals))
        known = outline.lists_of(term)
        known = known if known is None else one.best_points(prices, known, random).lists
        planes.append((prices, one.most_gains(prices, known, leeway * tolerance / len(sketchers), part)))
    box, unit = problem.box, problem.unit
    wanted = np.flatnonzero(problem.fixed_cost > 0)
    wanted = np.concatenate([*(term.variables for term in problem.terms), wanted])
    for _ in range(2):
        milp = _milp(problem, box, planes)
        if (ranges := ranges_above(milp.program, wanted, cutoff / unit, clock.part(0.2))) is None:
            return cutoff
        box = milp.absolute(ranges)
    milp = _milp(problem, box, planes)
    if not milp.switches:
        return max(cutoff, unit * (milp.program.offset + solve_lp(milp.program.loaded_lp())))
    return (
        unit
        * solve_mip(
            milp.program, clock, tolerance / unit, cutoff=(cutoff + tolerance) / unit, heuristics=False
        ).bound
    )


def _milp(problem: Problem, box: Box, planes: list[tuple[Floats, Floats]]) -> Milp:
    milp = Milp(problem, Node(box, ()), -math.inf, np.zeros(len(box.lower)), 0.0)
    program = milp.program
    program.whole[:] = np.isin(np.arange(len(program.whole)), list(milp.switches.values()))
    values = program.add_columns([term.name for term in problem.terms], 1, -math.inf, math.inf, whole=False)
    rows = []
    for term, value, (prices, tops) in zip(problem.terms, values, planes, strict=True):
        own = np.zeros((len(tops), len(program.cost)))
        own[:, value], own[:, term.variables] = 1, -prices.T @ term.weights / problem.unit
        rows.append((own, (tops + term.constant @ prices) / problem.unit))
    entries, upper = map(np.concatenate, zip(*rows, strict=True))
    program.add_rows([""] * len(upper), sparse.coo_array(entries), -math.inf, upper)
    return milp
