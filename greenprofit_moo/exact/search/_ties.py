"""Among plans of equal profit, the greenest."""

import math

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._mip import ranges_above, solve_mip
from greenprofit_moo.exact._problem import NOISE, Found, Problem
from greenprofit_moo.exact.search._milp import Milp
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._proof import is_single, told_apart
from greenprofit_moo.exact.search._search import Search
from greenprofit_moo.exact.terms._buyback import Buyback

_NODES = 20
_SECONDS = 1.5
"""With several periods or markets, even so few nodes can take longer than the search for profit did."""
_SAVING_WEIGHT = 0.125


def greenest_tie(search: Search, best: Found) -> Found:
    """At gap 0 every tie is found. Proving that there is none is as hard as gap 0 itself, so a wider gap
    gets a short search, among the plans with the same sales and the same buyback prices."""
    problem, clock, gap = search.problem, search.clock, search.incumbent.gap
    noise = NOISE / 200 * problem.scale(best.profit)
    least, exhaustive = best.profit - noise, gap <= NOISE
    if not (exhaustive or is_single(problem.model)):
        clock = clock.part(_SECONDS / max(clock.left, _SECONDS))
    nodes, left_out = (search.nodes_reaching(least), 0.0) if exhaustive else _same_prices(search, best)
    while nodes and clock.left:
        node = nodes.pop()
        origin, is_known = np.clip(best.point, *node.box), node.box.holds(best.point)
        step = max(gap * abs(best.saving) / problem.impact_unit / 10, 1e-5)
        milp = Milp(problem, node, best.saving, origin, noise)
        program, variables = milp.program, np.arange(len(origin))
        floor = (least - left_out) / problem.unit - program.offset
        program.add_row("profit", (np.arange(len(program.cost)), program.cost), lower=floor)
        greener = program.changed(cost=np.zeros_like(program.cost))
        greener.cost[variables] = problem.network.saving / problem.impact_unit
        greener.offset = math.fsum(greener.cost[variables] * (origin - best.point))
        if (ranges := ranges_above(greener, variables, step, clock)) is None:
            continue
        # Profit is the same in all ties. As a part of the goal, it lets HiGHS prune much sooner.
        program.cost = program.cost + _SAVING_WEIGHT * greener.cost
        program.lower, program.upper = np.minimum(ranges.lower, 0), np.maximum(ranges.upper, 0)
        answer = solve_mip(
            program,
            clock,
            _SAVING_WEIGHT * step,
            start=np.zeros(len(origin)) if is_known else None,
            nodes=None if exhaustive else _NODES,
            proof=exhaustive,
            heuristics=False,
        )
        if answer.values is None:
            continue
        unrounded, found = milp.point(answer.values), None
        if (np.round(unrounded) == best.point).all() and not exhaustive:
            continue
        if (mend := problem.broken_row(np.round(unrounded))) is None:
            found = problem.completed(
                np.round(unrounded), (node if exhaustive else Node.root(problem)).covers
            )
        claimed = (program.cost - _SAVING_WEIGHT * greener.cost) @ answer.values + program.offset
        if found and found.profit >= least:
            best = max(best, found, key=lambda plan: plan.saving)
        # A plan that the covers overrate can have hidden a greener one.
        due = max(least, float(claimed - _SAVING_WEIGHT * step) * problem.unit)
        if exhaustive and not (found and found.profit >= due):
            mixes = milp.mixes(answer.values)
            nodes += told_apart(problem, node, unrounded, mixes, mend, noise / len(origin))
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
