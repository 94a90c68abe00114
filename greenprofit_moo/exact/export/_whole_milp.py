"""One target's MILP over all plans, in the scenario's own units, for export.

A table of every whole quantity would take other solvers minutes. So the target is solved first, and the
covers are made exact only around the plans that can compete.
"""

import math
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Program
from greenprofit_moo.exact._mip import ranges_above, solve_mip
from greenprofit_moo.exact._problem import Problem, WholeProblem
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._relaxation import Duals
from greenprofit_moo.exact.search._search import Search
from greenprofit_moo.exact.terms._cover import Cover
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

_MOST_CORNERS = 100_000
_NEAR = 0.03
"""As a share of a quantity's range."""
_SAME = 1e-8
"""Two profits that differ by this share are equal to HiGHS."""


class WholeMilp(NamedTuple):
    program: Program
    is_out_of_reach: bool
    best_profit: float | None
    """Of the best plan known."""
    is_exact: bool
    """Whether the program's optimum is known to be the model's. It is never lower."""
    is_limited_by_profit: bool
    """Whether some big-M values hold only for plans that earn about `best_profit`."""
    unpaid: list[str]
    """Variables whose fixed cost is left out."""


def whole_milp(scenario: Scenario, delta: float, clock: Clock) -> WholeMilp:
    problem = WholeProblem(scenario)
    search = Search(problem, lowest_accepted(delta), DEFAULT_GAP, clock.part(0.5))
    incumbent = search.incumbent
    incumbent.offer(problem.fallback)
    search.run()
    node = search.relaxation.with_tight_runs(Node.root(problem), search.least_saving, Clock())
    node = _refined_in(search, node, node.box, clock)
    if incumbent.best:
        node = _refined_in(search, node, _near(problem, incumbent.best.point), clock)
    node, is_limited = _with_runs_that_pay(search, node)
    node, is_exact = _checked(search, node, clock)
    unpaid = np.flatnonzero(np.isinf(node.box.upper) & (problem.fixed_cost > 0))
    return WholeMilp(
        _milp(search, node, plain=True).program,
        search.bound == -math.inf,
        incumbent.worth if incumbent.best else None,
        is_exact,
        is_limited,
        [problem.names[variable] for variable in unpaid],
    )


def _milp(search: Search, node: Node, plain: bool) -> Milp:
    covers = tuple(
        cover if cover.corner_count() <= _MOST_CORNERS else cover.term.root for cover in node.covers
    )
    origin = np.zeros(len(node.box.lower))
    return Milp(search.problem, Node(node.box, covers), search.least_saving, origin, 0.0, plain=plain)


def _refined_in(search: Search, node: Node, box: Box, clock: Clock) -> Node:
    """Refines the cells in the box that its own duals cannot rule out."""
    incumbent, part = search.incumbent, node.within(box)
    relaxed = part and search.relaxation.solve(part, search.least_saving, incumbent.tolerance, clock)
    if not relaxed or incumbent.best is None:
        return node
    # Even where no plan competes, the cells at the top must be fine enough to show that.
    least = min(incumbent.least(), relaxed.duals.bound - incumbent.tolerance(incumbent.worth))
    covers = (_refined(cover, term, box, relaxed.duals, least) for term, cover in enumerate(node.covers))
    return Node(node.box, tuple(covers))


def _near(problem: Problem, point: Floats) -> Box:
    lower, upper = problem.box.lower.copy(), problem.box.upper.copy()
    for term in problem.terms:
        variables, reach = term.variables, np.ceil(_NEAR * problem.box.upper[term.variables])
        lower[variables], upper[variables] = point[variables] - reach, point[variables] + reach
    return Box(lower, upper)


def _refined(cover: Cover, term: int, box: Box, duals: Duals, least: float) -> Cover:
    while True:
        hopeful = duals.hopeful(term, cover.within(*map(cover.term.quantities, box)), least)
        coarse = hopeful.serial[hopeful.excess > hopeful.excess.max(initial=0) / 16]
        if not len(coarse) or len(hopeful) + 3 * len(coarse) > 2 * cover.term.most_cells:
            return cover
        cover = cover.refined(np.searchsorted(cover.serial, coarse))


def _with_runs_that_pay(search: Search, node: Node) -> tuple[Node, bool]:
    """An operation on bought parts alone is limited only by what it costs."""
    endless = np.flatnonzero(np.isinf(node.box.upper) & (search.problem.fixed_cost > 0))
    if not len(endless) or search.incumbent.best is None:
        return node, False
    least = search.incumbent.least() / search.problem.unit
    ranges = ranges_above(_milp(search, node, plain=False).program, endless, least, Clock())
    assert ranges is not None
    upper = node.box.upper.copy()
    upper[endless] = ranges.upper[endless]
    return Node(Box(node.box.lower, upper), node.covers), bool(np.isfinite(upper[endless]).any())


def _checked(search: Search, node: Node, clock: Clock) -> tuple[Node, bool]:
    """Solves the MILP, and refines the covers where they overrate its solution, until none does."""
    problem, incumbent = search.problem, search.incumbent
    while incumbent.settles(search.bound) or search.bound == -math.inf:
        milp, same = _milp(search, node, plain=False), _SAME * problem.scale(max(incumbent.worth, 0))
        program, start = milp.program, incumbent.best.point if incumbent.best else None
        if start is not None:
            ranges = ranges_above(program, np.arange(len(start)), incumbent.least() / problem.unit, clock)
            program = program.changed(**ranges._asdict()) if ranges else program
        answer = solve_mip(program, clock, same / 2 / problem.unit, start=start, heuristics=False)
        if answer.values is None or not answer.finished:
            return node, answer.finished
        point = np.round(milp.point(answer.values))
        covers = tuple(
            cover.sharpened(cover.term.quantities(point), same / 4 / len(node.covers))
            for cover in node.covers
        )
        is_sharper = any(new is not old for new, old in zip(covers, node.covers, strict=True))
        incumbent.try_point(point, Node(node.box, covers))
        if (is_exact := answer.bound * problem.unit <= incumbent.worth + same) or not is_sharper:
            return node, is_exact
        node = _refined_in(search, Node(node.box, covers), _near(problem, point), clock)
    return node, False
