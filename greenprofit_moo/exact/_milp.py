"""The MILP over a box: whole numbers, fixed costs as switches, and each term under its hull."""

import numpy as np

from greenprofit_moo.exact._highs import Model
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact._relaxation import Relaxation


def profit_model(relaxation: Relaxation, box: Box, least_saving: float, origin: np.ndarray) -> Model:
    """Variables count from `origin`, so that HiGHS sees small numbers in a market of millions too."""
    problem, program = relaxation.problem, relaxation.problem.program
    model = problem.linear_model(box, least_saving, origin, whole=True)
    model.cost[:] = program.profit
    model.offset = program.profit @ origin - program.fixed_cost @ (box.lower > 0)
    for term in range(len(relaxation.ceilings)):
        hull = relaxation.outline(box, term).hull()
        filled = np.clip(origin[term] - hull.units[:-1], 0, np.diff(hull.units))
        segments = model.add_columns(hull.slopes, -filled, np.diff(hull.units) - filled, whole=False)
        model.add_row([term, *segments], [-1, *np.ones(len(segments))], 0, 0)
        model.offset += float(hull.at(origin[term]))
    # An operation with no known limit has no switch. The search branches on it instead.
    switched = (program.fixed_cost > 0) & (box.lower == 0) & (box.upper > 0) & np.isfinite(box.upper)
    switches = model.add_columns(-program.fixed_cost[switched], 0, 1, whole=True)
    for variable, switch in zip(np.flatnonzero(switched), switches, strict=True):
        model.add_row([switch, variable], [box.upper[variable], -1], origin[variable])
    model.cost /= problem.money_unit
    model.offset /= problem.money_unit
    return model
