"""Among plans of equal profit, the greenest."""

import numpy as np

from greenprofit_moo.exact._mip import solve_mip
from greenprofit_moo.exact._problem import NOISE, Found
from greenprofit_moo.exact._program import Box
from greenprofit_moo.exact.search._milp import profit_model
from greenprofit_moo.exact.search._search import Search

_NODES = 20


def greenest_tie(search: Search, best: Found) -> Found:
    """At gap 0 every tie is found. Proving that there is none is as hard as gap 0 itself, so a wider gap
    gets a short search, among the plans with the same sales and the same buyback prices."""
    problem, relaxation = search.problem, search.relaxation
    noise = NOISE / 200 * problem.profit_scale(best.plan.profit)
    least_profit, exhaustive = best.plan.profit - noise, search.gap <= NOISE
    boxes = search.boxes_reaching(least_profit) if exhaustive else [_same_prices(search, best)]
    while boxes and search.clock.left:
        box = boxes.pop()
        relaxed = relaxation.solve(box, best.plan.saving)
        if relaxed is None or relaxed.bound < least_profit:
            continue
        origin = np.clip(best.point, *box)
        model = profit_model(relaxation, box, best.plan.saving, origin)
        model.add_row(
            np.arange(len(model.cost)), model.cost, least_profit / problem.money_unit - model.offset
        )
        model.cost = np.zeros_like(model.cost)
        model.cost[: len(origin)] = problem.program.saving / problem.impact_unit
        model.offset = float(problem.program.saving @ origin) / problem.impact_unit
        saving = best.plan.saving / problem.impact_unit
        step = max(search.gap * abs(saving) / 10, 1e-5)
        answer = solve_mip(
            model, search.clock, step, cutoff=saving + step, nodes=None if exhaustive else _NODES
        )
        if answer.values is None:
            continue
        unrounded = origin + answer.values[: len(origin)]
        point = np.round(unrounded)
        if (mend := problem.broken_row(point)) is not None:
            boxes += box.beyond(point, mend)
        elif (found := problem.found(point)).plan.profit < least_profit:
            boxes += relaxation.tell_apart(box, unrounded, noise / len(point)) if exhaustive else []
        elif found.plan.saving > best.plan.saving:
            best = found
    return best


def _same_prices(search: Search, best: Found) -> Box:
    """Takeback may move only where its price is flat, as with free returns."""
    box, ceilings = (
        search.problem.program.box.within(0, best.point[0], best.point[0]),
        search.relaxation.ceilings,
    )
    for term, supply in enumerate(search.problem.supplies, start=1):
        units = best.point[term]
        piece = np.searchsorted(supply.last, units)
        flat = supply.slope[piece] == 0
        box = box.within(term, *((supply.first[piece], supply.last[piece]) if flat else (units, units)))
    for term, ceiling in enumerate(ceilings):
        ceilings[term] = ceiling.with_knots(best.point[[term]])
    return search.relaxation.with_tight_runs(box, best.plan.saving, search.clock)
