"""The MILP over a box: whole numbers, fixed costs as switches, and each term under its hull."""

import numpy as np

from greenprofit_moo.exact._highs import Model
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact.search._relaxation import Relaxation
from greenprofit_moo.model._types import Floats


def profit_model(relaxation: Relaxation, box: Box, least_saving: float, origin: Floats) -> Model:
    """Every column counts from its value at `origin`, a point of the box.

    So HiGHS sees small numbers in a market of millions too, and a feasible origin is the solution 0.
    """
    problem, program = relaxation.problem, relaxation.problem.program
    model = problem.linear_model(box, least_saving, origin, whole=True)
    model.cost[: len(origin)] = program.profit
    model.offset = float(program.profit @ origin - program.fixed_cost @ (box.lower > 0))
    for term in range(len(relaxation.ceilings)):
        hull = relaxation.outline(box, term).hull()
        filled = np.clip(origin[term] - hull.units[:-1], 0, np.diff(hull.units))
        segments = model.add_columns(hull.slopes, -filled, np.diff(hull.units) - filled, whole=False)
        model.add_row([term, *segments], [-1, *np.ones(len(segments))], 0, 0)
        model.offset += float(hull.at(origin[term]))
    # An operation with no known limit has no switch. The search branches on it instead.
    switched = (program.fixed_cost > 0) & (box.lower == 0) & (box.upper > 0) & np.isfinite(box.upper)
    for variable in np.flatnonzero(switched):
        most, on = box.upper[variable], float(origin[variable] > 0)
        (switch,) = model.add_columns(-program.fixed_cost[[variable]], -on, 1 - on, whole=True)
        model.add_row([switch, variable], [most, -1], origin[variable] - most * on)
        model.offset -= on * program.fixed_cost[variable]
    model.cost /= problem.money_unit
    model.offset /= problem.money_unit
    return model
