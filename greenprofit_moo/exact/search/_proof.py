"""The proof: what the LPs have left of each node goes to the MILP solver."""

import math
from collections.abc import Sequence

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._mip import ranges_above, solve_mip
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search import _neighbours
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._relaxation import Relaxed
from greenprofit_moo.exact.search._tree import Tree
from greenprofit_moo.exact.terms._cover import Mix
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._types import Floats

_TINY_VARIABLES = 100
POOR_GAP = 2e-3
"""HiGHS's own heuristics cost more than they save, unless the best plan is this far from the bound."""


def prove(tree: Tree, nodes: int | None = None) -> None:
    """Hand the open nodes to the MILP solver, with so many of its own nodes for each."""
    while tree.is_open():
        bound, node = tree.pop()
        if relaxed := tree.relaxed(node):
            bound = min(bound, relaxed.duals.bound)
            if tree.incumbent.settles(bound) or bound < tree.highest:
                tree.push([relaxed.node], bound)
            else:
                _solve_whole(tree, relaxed, bound, nodes)


def _solve_whole(tree: Tree, relaxed: Relaxed, bound: float, nodes: int | None) -> None:
    incumbent, unit = tree.incumbent, tree.problem.unit
    tolerance, term_tolerance = incumbent.tolerance(bound), incumbent.term_tolerance(bound)
    node = relaxed.duals.focused(relaxed.node, incumbent.least(), term_tolerance)
    if node is None:
        return None
    if node.corner_count() > _neighbours.MOST_CORNERS:
        return _cut_large(tree, relaxed, node, bound)
    cutoff = incumbent.worth + 0.99 * tolerance
    origin, is_known = np.clip(np.round(relaxed.point), *node.box), False
    if incumbent.best and node.box.holds(incumbent.best.point):
        origin, is_known = incumbent.best.point, True
    milp = _narrow_milp(tree, node, origin, is_known, cutoff, term_tolerance)
    if milp is None:
        return tree.push([node] if incumbent.best else [], min(bound, cutoff))
    answer = solve_mip(
        milp.program,
        tree.clock,
        0.9 * tolerance / unit,
        cutoff=cutoff / unit,
        start=np.zeros(len(origin)) if is_known else None,
        nodes=nodes,
        heuristics=incumbent.open_share(bound) > POOR_GAP,
        lean=is_single(tree.problem.model) or is_tiny(tree.problem),
    )
    bound = min(bound, answer.bound * unit)
    point = None if answer.values is None else milp.point(answer.values)
    mend = None if point is None else incumbent.try_point(np.round(point), node)
    if not answer.finished:
        return tree.aside.append((bound, node))
    if point is None or incumbent.settles(bound) or incumbent.tolerance(bound) < 0.95 * tolerance:
        return tree.push([node] if bound > -math.inf else [], bound)
    assert answer.values is not None
    mixes, allowed = milp.mixes(answer.values), incumbent.term_tolerance(bound) / 2
    return tree.push(told_apart(tree.problem, node, point, mixes, mend, allowed), bound)


def _narrow_milp(
    tree: Tree, node: Node, origin: Floats, keep_origin: bool, cutoff: float, tolerance: float
) -> Milp | None:
    """The MILP of what can beat `cutoff`. Narrow ranges tighten the switches, and these the ranges."""
    clock, variables = tree.clock.part(0.2), np.arange(len(origin))
    for _ in range(3):
        milp = Milp(tree.problem, node, tree.least_saving, origin, tolerance)
        if cutoff == -math.inf and not milp.switches:
            return milp
        ranges = ranges_above(milp.program, variables, cutoff / tree.problem.unit, clock)
        if ranges is None:
            return None
        box, before = milp.absolute(ranges), node.box
        if keep_origin:
            box = Box(np.minimum(box.lower, origin), np.maximum(box.upper, origin))
        if (narrow := node.within(box)) is None:
            return None
        node = narrow
        if not (node.box.upper < 0.9 * before.upper)[tree.problem.fixed_cost > 0].any():
            break
    return Milp(tree.problem, node, tree.least_saving, origin, tolerance)


def _cut_large(tree: Tree, relaxed: Relaxed, node: Node, bound: float) -> None:
    """A node with too many cells for a MILP. If they are coarse too, nothing more can be done for it."""
    parts = []
    if not relaxed.is_coarse:
        tree.round(relaxed)
        term = int(np.argmax([cover.corner_count() for cover in node.covers]))
        ends = np.hstack([node.covers[term].first, node.covers[term].last])
        parts = node.cut_at_dip(term, Mix.of(ends, np.zeros(ends.shape[1]), np.ones(ends.shape[1])))
    if len(parts) < 2:
        return tree.aside.append((bound, node))
    return tree.push(parts, bound)


def is_single(model: Block) -> bool:
    """One period and at most one market. With more, the ways to cut a node multiply."""
    return len(model.markets) <= len(model.discount) == 1


def is_tiny(problem: Problem) -> bool:
    """So few variables, with so few values, that HiGHS is quicker without any help."""
    largest = max((term.size for term in problem.terms), default=0)
    return len(problem.gain) <= _TINY_VARIABLES and largest <= 2 * _neighbours.REACH


def told_apart(
    problem: Problem,
    node: Node,
    unrounded: Floats,
    mixes: Sequence[Mix],
    mend: Floats | None,
    tolerance: float,
) -> list[Node]:
    """Nodes that overrate a MILP's solution less. They hold all else that `node` does."""
    point, box = np.round(unrounded), node.box
    if mend is not None:
        return node.parts(box.beyond(point, mend))
    covers = [cover.sharpened(cover.term.quantities(point), tolerance) for cover in node.covers]
    if any(new is not old for new, old in zip(covers, node.covers, strict=True)):
        return [sharper] if (sharper := node.with_covers(covers)) else []
    # The MILP has charged the fixed cost of every operation that has a limit.
    unpaid = problem.fixed_cost * np.isinf(box.upper)
    if (parts := node.cut_where_overrated(unpaid, point, mixes, tolerance)) is not None:
        return parts
    # Only the solver's tolerances are left to blame, and a fixed variable cannot use them.
    blame = np.abs(unrounded - point) + (problem.fixed_cost > 0) * (box.lower == 0) * (point > 0) * 1e-9
    for cover, mix in zip(covers, mixes, strict=True):
        blame[cover.term.variables] += mix.value > cover.at(cover.term.quantities(point)).max() + tolerance
    if not len(free := np.flatnonzero(box.lower < box.upper)):
        return []
    variable = int(free[blame[free].argmax()])
    below, *above = box.split(variable, point[variable])
    return node.parts([*below.split(variable, point[variable] - 1), *above])
