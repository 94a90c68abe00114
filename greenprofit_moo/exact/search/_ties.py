"""Among plans of equal profit, the greenest."""

import math

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._mip import ranges_above, solve_mip
from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._search import Search, told_apart
from greenprofit_moo.exact.terms._buyback import Buyback
from greenprofit_moo.model._audit import audited

_NODES = 20


def greenest_tie(search: Search, best: Found) -> Found:
    """At gap 0 every tie is found. Proving that there is none is as hard as gap 0 itself, so a wider gap
    gets a short search, among the plans with the same sales and the same buyback prices."""
    problem, clock, gap = search.problem, search.clock, search.incumbent.gap
    noise = NOISE / 200 * problem.scale(best.profit)
    least, exhaustive = best.profit - noise, gap <= NOISE
    nodes, left_out = (search.nodes_reaching(least), 0.0) if exhaustive else _same_prices(search, best)
    while nodes and clock.left:
        node = nodes.pop()
        origin = np.clip(best.point, *node.box)
        milp = Milp(problem, node, best.saving, origin, noise)
        program, variables = milp.program, np.arange(len(origin))
        floor = (least - left_out) / problem.unit - program.offset
        program.add_row("profit", (np.arange(len(program.cost)), program.cost), lower=floor)
        program.cost = np.zeros_like(program.cost)
        program.cost[variables] = problem.network.saving / problem.impact_unit
        program.offset = math.fsum(problem.network.saving * (origin - best.point)) / problem.impact_unit
        step = max(gap * abs(best.saving) / problem.impact_unit / 10, 1e-5)
        if (ranges := ranges_above(program, variables, step, clock)) is None:
            continue
        program.lower, program.upper = ranges
        answer = solve_mip(
            program, clock, step, cutoff=step, nodes=None if exhaustive else _NODES, proof=exhaustive
        )
        if answer.values is None:
            continue
        unrounded = milp.point(answer.values)
        mend = problem.broken_row(np.round(unrounded))
        found = (
            None
            if mend is not None
            else problem.completed(
                np.round(unrounded), node.covers if exhaustive else Node.root(problem).covers
            )
        )
        if found and found.profit >= least:
            best = max(best, found, key=lambda plan: plan.saving)
        elif exhaustive:
            nodes += told_apart(
                problem, node, unrounded, milp.mixes(answer.values), mend, noise / len(origin)
            )
    audited(best.table)
    return best


def _same_prices(search: Search, best: Found) -> tuple[list[Node], float]:
    """Takeback may move only where its price is flat, as with free returns. The other terms are left out;
    also returns what they earn."""
    problem: Problem = search.problem
    point, (lower, upper), covers = best.point, (side.copy() for side in problem.box), []
    for term in problem.terms:
        if isinstance(term, Buyback) and (flat := term.same_price(point[term.variables[0]])):
            covers.append(flat)
        else:
            lower[term.variables] = upper[term.variables] = point[term.variables]
    node = Node(Box(lower, upper), ()).with_covers(covers)
    assert node
    kept = problem.offset + math.fsum(problem.gain * point) - problem.fixed_cost[point > 0].sum()
    kept += sum(cover.at(cover.term.quantities(point)).max() for cover in covers)
    return [search.relaxation.with_tight_runs(node, best.saving, search.clock)], best.profit - kept
