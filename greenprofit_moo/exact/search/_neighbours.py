"""Good plans from small MILPs near an LP optimum or a known plan. No bound rests on them."""

import math

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._mip import solve_mip
from greenprofit_moo.exact.search._incumbent import Incumbent
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._relaxation import Relaxed
from greenprofit_moo.model._types import Floats

REACH = 5
MOST_CORNERS = 40_000
WIDE_GAP = 0.02
_FARTHEST_REACH = 2000
_POLISH_NODES = 10
_PERIOD_NODES = 50
_BOX_NODES = 100
_BOX_REACHES = (5, 10, 3, 20)


def polish(incumbent: Incumbent, relaxed: Relaxed, clock: Clock) -> None:
    """Within a few units of the best plan, while that gains: HiGHS is quick in so small a box.

    If that plan is far from the LP's optimum, or there is none, the first box is around the optimum.
    """
    bound, reach = relaxed.duals.bound, REACH
    centre = np.round(relaxed.point)
    if incumbent.best and np.abs(incumbent.best.point - centre).max() <= 8 * REACH:
        centre = incumbent.best.point
    while clock.left and not incumbent.settles(bound) and reach < _FARTHEST_REACH:
        before = incumbent.worth
        if node := relaxed.node.within(relaxed.node.box.around(centre, reach)):
            solve_near(incumbent, relaxed, node, centre, _POLISH_NODES, clock)
        if incumbent.best is None:
            reach *= 4
        elif (
            incumbent.worth - before > incumbent.tolerance(bound) / 4
            and incumbent.open_share(bound) < WIDE_GAP
        ):
            centre, reach = incumbent.best.point, 2 * reach
        else:
            return


def improve_by_periods(incumbent: Incumbent, relaxed: Relaxed, clock: Clock) -> None:
    """Plan two neighbouring periods afresh while the others stand, round after round while that gains."""
    problem, bound, before = incumbent.problem, relaxed.duals.bound, -math.inf
    count = len(problem.model.discount)
    while incumbent.best and incumbent.worth - before > (bound - incumbent.worth) / 8:
        before = incumbent.worth
        for first in range(count - 1):
            if not clock.left or incumbent.settles(bound):
                return
            point, free = incumbent.best.point, (problem.period == first) | (problem.period == first + 1)
            box = Box(np.where(free, 0.0, point), np.where(free, np.inf, point))
            if node := relaxed.node.within(box):
                solve_near(incumbent, relaxed, node, point, _PERIOD_NODES, clock)


def improve_in_boxes(incumbent: Incumbent, relaxed: Relaxed, clock: Clock, patience: int) -> None:
    """Search boxes around the best plan, each size while it gains, until so many in a row have not.

    Where set-ups or whole units outweigh the margins the LP says little, and a proof finds good plans late.
    """
    idle = draws = 0
    while idle < patience and incumbent.best and clock.left and not incumbent.settles(relaxed.duals.bound):
        before, centre, reach = incumbent.worth, incumbent.best.point, _BOX_REACHES[idle % len(_BOX_REACHES)]
        if node := relaxed.node.within(relaxed.node.box.around(centre, reach)):
            solve_near(incumbent, relaxed, node, centre, _BOX_NODES, clock, seed=draws)
        idle, draws = 0 if incumbent.worth > before else idle + 1, draws + 1


def solve_near(
    incumbent: Incumbent,
    relaxed: Relaxed,
    node: Node,
    origin: Floats,
    nodes: int,
    clock: Clock,
    seed: int = 0,
) -> None:
    problem, bound = incumbent.problem, relaxed.duals.bound
    focused = relaxed.duals.focused(node, incumbent.least(), incumbent.term_tolerance(bound))
    if focused is None or focused.corner_count() > MOST_CORNERS:
        return
    milp = Milp(problem, focused, incumbent.least_saving, origin, incumbent.term_tolerance(bound))
    is_known = incumbent.best is not None and origin is incumbent.best.point and focused.box.holds(origin)
    start, tolerance = (
        np.zeros(len(origin)) if is_known else None,
        incumbent.tolerance(bound) / 4 / problem.unit,
    )
    answer = solve_mip(milp.program, clock, tolerance, start=start, nodes=nodes, proof=False, seed=seed)
    if answer.values is not None:
        incumbent.try_point(np.round(milp.point(answer.values)), focused)
