"""Bounds from LPs alone: they refine the covers, and cut nodes where hulls overrate them."""

import math

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact.search import _neighbours
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._price_lists import crowded_markets, search_price_lists
from greenprofit_moo.exact.search._relaxation import Relaxed
from greenprofit_moo.exact.search._tree import Tree

_MOST_CUTS = 200
_CUTS_BEFORE_ROUNDING = (4, 16, 64)
_MOST_LEAVES = 4
_MOST_CELLS = 640_000


def bound_root(tree: Tree) -> Relaxed | None:
    """Gives the tree its first node, if there is any plan. Returns that node's LP, if there is more to do.

    Markets of many offers need too many cells, so a search over their price lists comes first.
    """
    root = tree.relaxation.with_tight_runs(Node.root(tree.problem), tree.least_saving, tree.clock.part(0.2))
    bound = math.inf
    if crowded_markets(tree.problem):
        bound = search_price_lists(tree.incumbent, tree.relaxation, root, tree.clock.part(0.7))
        tree.most_cells //= 8
    if bound == -math.inf:
        return None
    if bound < math.inf and (tree.incumbent.settles(bound) or not tree.clock.left):
        tree.push([root], bound)
        return None
    if (relaxed := _fine_root(tree, root, bound)) is None:
        return None
    if relaxed.is_coarse and bound < relaxed.duals.bound:
        tree.aside.append((bound, relaxed.node))
        return None
    tree.push([relaxed.node], min(bound, relaxed.duals.bound))
    return relaxed


def _fine_root(tree: Tree, root: Node, bound: float) -> Relaxed | None:
    """Whenever the limit on cells stops the LP, it is doubled, unless `bound` is far ahead.

    A plan is sought each time: time may run out, and a good one rules out most cells.
    """
    relaxed, most = tree.relaxed(root, 0.4), _MOST_CELLS / max(len(tree.problem.model.markets), 1)
    while relaxed and relaxed.is_coarse and tree.clock.left and tree.most_cells < most:
        if tree.incumbent.settles(
            relaxed.duals.bound
        ) or relaxed.duals.bound - bound > 0.2 * tree.problem.scale(bound):
            break
        tree.round(relaxed)
        if max(map(len, relaxed.node.covers)) >= tree.most_cells:
            tree.most_cells *= 2
        if (finer := tree.relaxed(relaxed.node, 0.6)) and relaxed.duals.bound < finer.duals.bound:
            finer = finer._replace(duals=relaxed.duals)
        relaxed = finer
    return relaxed


def cut_at_dips(tree: Tree, root: Relaxed) -> bool:
    """Cut nodes by LPs alone, and look for plans in the best ones. Returns whether that has paid.

    It has if it ends in a few leaves. Otherwise HiGHS does better with one tree of its own, so the open
    nodes are joined again.
    """
    incumbent, leaves, cuts = tree.incumbent, list[tuple[float, Node]](), 0
    while tree.is_open() and cuts <= _MOST_CUTS and len(leaves) <= _MOST_LEAVES:
        bound, node = tree.pop()
        if (relaxed := root if node is root.node else tree.relaxed(node)) is None:
            continue
        bound, node = min(bound, relaxed.duals.bound), relaxed.node
        if incumbent.settles(bound) or bound < tree.highest:
            tree.push([node], bound)
            continue
        depth = min((bound - incumbent.worth) / 8, 1e-4 * tree.problem.scale(bound))
        depth = max(depth, incumbent.tolerance(bound) / 2)
        parts = node.cut_where_overrated(tree.problem.fixed_cost, relaxed.point, relaxed.mixes, depth)
        if parts is None or relaxed.is_coarse:
            tree.round(relaxed)
            if not leaves:
                _neighbours.polish(incumbent, relaxed, tree.clock.part(0.3))
            leaves.append((bound, node))
            continue
        cuts += 1
        if cuts in _CUTS_BEFORE_ROUNDING:
            tree.round(relaxed)
        tree.push(parts, bound)
    is_cut_short = tree.is_open() or len(leaves) > _MOST_LEAVES
    for bound, node in leaves:
        tree.push([node], bound)
    if is_cut_short:
        _join(tree, root.node)
    return bool(leaves)


def _join(tree: Tree, root: Node) -> None:
    bound, boxes = tree.highest, []
    while tree.highest > -math.inf and not tree.incumbent.settles(tree.highest):
        boxes.append(tree.pop()[1].box)
    if boxes:
        lower, upper = np.array(boxes).swapaxes(0, 1)
        tree.push(root.parts([Box(lower.min(axis=0), upper.max(axis=0))]), bound)
