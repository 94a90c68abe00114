"""The repair: from any genome to a feasible whole-number production plan, with its cost and saving."""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper
from greenprofit_moo.evolve.decode._lanes import (
    Lanes,
    Table,
    anywhere,
    ceil,
    floor,
    greater,
    lesser,
    nearest,
    rows_from,
    spread,
    where,
)
from greenprofit_moo.evolve.decode._records import SLACK, Factory, Period, Step
from greenprofit_moo.evolve.decode._tables import NONE, Records
from greenprofit_moo.evolve.decode._takeback import Quota, Supplies, buyback_price, take_back

FULL_LOAD = 1 + 1e-13
"""The share of a resource's capacity that may be used, rounding included."""

# After so many tries, each cut is twice as deep as the last, so that the tries come to an end.
_GENTLE_TRIES, _MOST_TRIES = 12, 70
_YIELDING_TRIES = 2
# Far beyond any real plan, so that unrepaired genomes rank last, and among themselves by their faults.
_PENALTY = 1e30


class Books(NamedTuple):
    """What the repair reads and writes, for all periods."""

    share: Table
    """By gene. The row NONE holds ones."""
    wanted: Table
    """By row of the ledger, as is the next. The offers' rows come filled."""
    ledger: Table
    loads: Table
    counts: Table
    """By variable of the network, if they are asked for."""


class _Floor(NamedTuple):
    """Scratch space for one period."""

    stock: Table
    """Units of each item in hand. What is below 0 is bought in the end."""
    need: Table
    """How many more units of each item could be used."""
    runs: Table
    """By step, as are the next two."""
    asked: Table
    cap: Table


def repair_rows(factory: Factory) -> int:
    """How many rows of scratch space `repair` needs."""
    return 2 * factory.items + 3 * factory.most_steps


@helper
def repair(
    factory: Factory, supplies: Supplies, books: Books, limit_resources: bool, counted: int, scratch: Table
) -> tuple[Lanes, Lanes]:
    """Profit, as yet without revenue, and saving. Profit is NaN where a quota cannot be met at all.

    `counted` is the number of variables if `books.counts` is to be filled, and else 0.
    """
    by_step, steps = rows_from(scratch, 2 * factory.items), factory.most_steps
    shop = _Floor(
        stock=scratch,
        need=rows_from(scratch, factory.items),
        runs=by_step,
        asked=rows_from(by_step, steps),
        cap=rows_from(by_step, 2 * steps),
    )
    for index in range(len(factory.periods) - 1, 0, -1):
        _ask_ahead(factory, factory.periods[index], shop, books)
    attempt = 0
    while True:
        profit, saving, faults = _run_periods(
            factory, supplies, limit_resources, counted, _depth(attempt), shop, books
        )
        if not factory.repairs:
            penalty = where(faults > 0, _PENALTY * (1 + faults), 0.0)
            return profit - penalty, saving - penalty
        attempt += 1
        if attempt == _MOST_TRIES or not anywhere(faults > 0):
            return where(faults > 0, np.nan, profit), saving


@helper
def _run_periods(
    factory: Factory,
    supplies: Supplies,
    limit_resources: bool,
    counted: int,
    depth: float,
    shop: _Floor,
    books: Books,
) -> tuple[Lanes, Lanes, Lanes]:
    """Profit, saving, and the faults that only an earlier period can mend. Those are now asked for less."""
    for row in range(factory.rows):
        books.ledger[row] = 0.0
    for variable in range(counted):
        books.counts[variable] = 0.0
    profit, saving, faults = spread(factory.profit_offset), spread(factory.saving_offset), spread(0.0)
    for index in range(len(factory.periods)):
        period, quota = factory.periods[index], supplies.quotas[index]
        missed = take_back(supplies, quota, books.share, books.ledger)
        faults += _produce(factory, period, limit_resources, shop, books)
        earned, saved = _settle(factory, period, supplies, quota, counted > 0, shop, books)
        profit, saving = profit + earned, saving + saved
        faults += _cut_stranded_stock(factory.aheads, period, depth, shop.stock, books)
        faults += greater(missed, 0.0)
        # Sales whose returns raise the quota out of reach must be fewer.
        for sale in range(quota.returns, quota.returns_end):
            row = supplies.returns[sale].row
            _want_less(books, row, row, missed * depth)
    return profit, saving, faults


@helper
def _depth(attempt: int) -> float:
    return float(1 << min(max(attempt - _GENTLE_TRIES, 0), 60))


@helper
def _ask_ahead(factory: Factory, period: Period, shop: _Floor, books: Books) -> None:
    """Ask the period before for its genes' shares of what this one could use."""
    if period.aheads == period.aheads_end:
        return
    steps = factory.steps[period.steps : period.steps_end]
    for index in range(len(steps)):
        shop.cap[index] = np.inf
    _find_needs(steps, period, factory.flows, factory.items, shop, books)
    for index in range(period.aheads, period.aheads_end):
        ahead = factory.aheads[index]
        useful = lesser(ceil(shop.need[ahead.item] - SLACK), ahead.limit)
        books.wanted[ahead.demand] = nearest(books.share[ahead.gene] * useful)


@helper
def _produce(factory: Factory, period: Period, limit_resources: bool, shop: _Floor, books: Books) -> Lanes:
    """Run one period's steps. While that breaks a rule, cap the steps that are to blame, and run them again.

    The result counts the faults that remain, which is 0 if the factory repairs.
    """
    steps, flows = factory.steps[period.steps : period.steps_end], factory.flows
    uses = factory.uses[period.uses : period.uses_end]
    for index in range(len(steps)):
        shop.cap[index] = np.inf
    attempt = 0
    while True:
        _find_needs(steps, period, flows, factory.items, shop, books)
        _receive(factory.arrivals, period, factory.items, shop, books.ledger)
        for index in range(period.leftovers):
            _run(steps, index, flows, shop, books.share)
        _prune(steps, period, flows, shop)
        for index in range(period.leftovers, len(steps)):
            shop.asked[index] = steps[index].limit
            _run(steps, index, flows, shop, books.share)
        cuts = _enforce_guards(factory.guards, period, _depth(attempt), shop)
        _find_loads(factory.uses, period, factory.resources, shop.runs, books.loads)
        if limit_resources:
            cuts += _fit_resources(
                uses, steps, period, factory.resources, cuts, attempt < _YIELDING_TRIES, shop, books
            )
        if not (factory.repairs and anywhere(cuts > 0)):
            return cuts
        attempt += 1


@helper
def _find_needs(
    steps: Records, period: Period, flows: Records, items: int, shop: _Floor, books: Books
) -> None:
    """Backwards from the outlets: the most of each item that the routes to them may use.

    A step asks only for its share, so that a route which is turned down leaves the parts to its rivals.
    """
    for item in range(items):
        shop.need[item] = 0.0
    for index in range(period.leftovers - 1, -1, -1):
        step = steps[index]
        if index < period.outlets:
            count = lesser(_useful_runs(step, flows, shop.need), step.limit)
        else:
            count = spread(step.limit) if step.demand == NONE else books.wanted[step.demand]
        if step.gene != NONE:
            share = books.share[step.gene]
            count = where(share > 0, count, 0.0) if step.rations else nearest(share * count)
        shop.asked[index] = count
        count = lesser(count, shop.cap[index])
        for flow in range(step.inputs, step.outputs):
            shop.need[flows[flow].item] += flows[flow].amount * count


@helper
def _useful_runs(step: Step, flows: Records, need: Table) -> Lanes:
    """Enough runs to cover the need for every output, but none that would leave a finished unit over."""
    enough, most = spread(0.0), spread(np.inf)
    for index in range(step.outputs, step.end):
        flow = flows[index]
        enough = greater(enough, (need[flow.item] - SLACK) * flow.per_amount)
        if flow.leeway < np.inf:
            most = lesser(most, floor(greater((need[flow.item] + flow.leeway) * flow.per_amount, 0.0)))
    return lesser(ceil(enough), most)


@helper
def _receive(arrivals: Records, period: Period, items: int, shop: _Floor, ledger: Table) -> None:
    for item in range(items):
        shop.stock[item] = 0.0
    for index in range(period.arrivals, period.arrivals_end):
        arrival = arrivals[index]
        arrived = spread(arrival.amount) if arrival.row == NONE else ledger[arrival.row]
        shop.stock[arrival.item] += arrived
        shop.need[arrival.item] -= arrived


@helper
def _run(steps: Records, index: int, flows: Records, shop: _Floor, share: Table) -> None:
    """A step runs as often as is asked for, still of use, and possible."""
    step, count = steps[index], shop.asked[index]
    if step.contested:
        count = lesser(count, _useful_runs(step, flows, shop.need))
    for place in range(step.inputs, step.outputs):
        flow = flows[place]
        if flow.leeway < np.inf:
            count = lesser(count, (shop.stock[flow.item] + (flow.leeway + SLACK)) * flow.per_amount)
    if step.earlier != NONE:
        count = lesser(count, step.upper - _earlier_runs(steps, step, shop.runs))
    count = floor(greater(count, 0.0))
    if step.rations:
        count = nearest(share[step.gene] * count)
    shop.runs[index] = count = lesser(count, shop.cap[index])
    _move_stock(step, flows, shop.stock, count)
    for place in range(step.outputs, step.end if step.contested else 0):
        shop.need[flows[place].item] -= flows[place].amount * count


@helper
def _prune(steps: Records, period: Period, flows: Records, shop: _Floor) -> None:
    """Backwards: undo the runs whose every output would be left over."""
    for index in range(period.outlets - 1, -1, -1):
        step, count = steps[index], shop.runs[index]
        for place in range(step.outputs, step.end):
            count = lesser(count, (shop.stock[flows[place].item] + SLACK) * flows[place].per_amount)
        if anywhere(count >= 1):
            count = floor(greater(count, 0.0))
            shop.runs[index] -= count
            _move_stock(step, flows, shop.stock, -count)


@helper
def _move_stock(step: Step, flows: Records, stock: Table, count: Lanes) -> None:
    for index in range(step.inputs, step.outputs):
        stock[flows[index].item] -= flows[index].amount * count
    for index in range(step.outputs, step.end):
        stock[flows[index].item] += flows[index].amount * count


@helper
def _earlier_runs(steps: Records, step: Step, runs: Table) -> Lanes:
    total, earlier = spread(0.0), step.earlier
    while earlier != NONE:
        total, earlier = total + runs[earlier], steps[earlier].earlier
    return total


@helper
def _enforce_guards(guards: Records, period: Period, depth: float, shop: _Floor) -> Lanes:
    """Cap the steps that took more than a loop brought back, or left a finished unit over. Count the cuts."""
    cuts = spread(0.0)
    for index in range(period.guards_end - 1, period.guards - 1, -1):
        guard = guards[index]
        runs, excess = (
            shop.runs[guard.step],
            (shop.stock[guard.item] - guard.bound) / guard.amount,
        )
        cut = lesser(greater(ceil(depth * excess), 0.0), runs)
        shop.cap[guard.step] = lesser(shop.cap[guard.step], where(cut > 0, runs - cut, np.inf))
        shop.stock[guard.item] -= cut * guard.amount
        cuts += cut
    return cuts


@helper
def _find_loads(uses: Records, period: Period, resources: int, runs: Table, loads: Table) -> None:
    for resource in range(resources):
        loads[period.loads + resource] = 0.0
    for index in range(period.uses, period.uses_end):
        loads[uses[index].load] += uses[index].share * runs[uses[index].step]


@helper
def _fit_resources(
    uses: Records,
    steps: Records,
    period: Period,
    resources: int,
    cuts: Lanes,
    is_early: bool,
    shop: _Floor,
    books: Books,
) -> Lanes:
    """Cap the steps that draw on an overdrawn resource, and sum its excess. Rivals may take over.

    At first a step gives way only if its gene is short of 1, so that the marginal one fills the resource to
    the unit. Failing that, all are scaled alike. Where a guard has just made `cuts`, no load is true yet.
    """
    total = spread(0.0)
    for resource in range(period.loads, period.loads + resources):
        load = books.loads[resource]
        overdrawn = (load > FULL_LOAD) & (cuts == 0)
        if not anywhere(overdrawn):
            continue
        excess, yielding = where(overdrawn, load - 1, 0.0), spread(0.0)
        total += excess
        for use in uses:
            if is_early and use.load == resource:
                yielding += use.share * _yielding_runs(steps, use.step, shop.runs, books.share)
        alike = overdrawn & (yielding < excess)
        for use in uses:
            if use.load == resource:
                step, share = use.step, use.share
                runs, own = shop.runs[step], _yielding_runs(steps, step, shop.runs, books.share)
                cut = where((excess > 0) & (own > 0), lesser(ceil(own * excess / yielding), runs), 0.0)
                cap = where(alike, floor(runs / load), where(cut > 0, runs - cut, np.inf))
                shop.cap[step] = lesser(shop.cap[step], cap)
                excess, yielding = excess - cut * share, greater(yielding - own * share, 0.0)
    return total


@helper
def _yielding_runs(steps: Records, step: int, runs: Table, share: Table) -> Lanes:
    return where(share[steps[step].gene] < 1, runs[step], 0.0)


@helper
def _settle(
    factory: Factory,
    period: Period,
    supplies: Supplies,
    quota: Quota,
    counting: bool,
    shop: _Floor,
    books: Books,
) -> tuple[Lanes, Lanes]:
    """Buy what is short, and add up the period's profit and saving."""
    steps, profit, saving = factory.steps[period.steps : period.steps_end], spread(0.0), spread(0.0)
    for index in range(quota.grades, quota.grades_end):
        grade = supplies.grades[index]
        taken = books.ledger[grade.row]
        profit += (grade.profit - grade.discount * buyback_price(supplies, grade, books.ledger)) * taken
        saving += grade.saving * taken
        if counting:
            books.counts[grade.variable] = taken
    for index in range(len(steps)):
        step, runs = steps[index], shop.runs[index]
        profit, saving = profit + step.profit * runs, saving + step.saving * runs
        if step.fixed_cost:
            profit -= where((runs > 0) & (_earlier_runs(steps, step, shop.runs) == 0), step.fixed_cost, 0.0)
        if step.row != NONE:
            books.ledger[step.row] += runs
        if counting and step.variable != NONE:
            books.counts[step.variable] += runs
    for index in range(period.purchases, period.purchases_end):
        purchase = factory.purchases[index]
        bought = lesser(greater(ceil(-2 * SLACK - shop.stock[purchase.item]), 0.0), purchase.limit)
        if purchase.gene != NONE:
            bought += nearest(books.share[purchase.gene] * (purchase.limit - bought))
        profit, saving = profit + purchase.profit * bought, saving + purchase.saving * bought
        if counting:
            books.counts[purchase.variable] = bought
    return profit, saving


@helper
def _cut_stranded_stock(aheads: Records, period: Period, depth: float, stock: Table, books: Books) -> Lanes:
    """Finished units that were carried in and found no buyer must not be built ahead. Count them."""
    stranded = spread(0.0)
    for index in range(period.aheads, period.aheads_end):
        excess = greater(stock[aheads[index].item] - aheads[index].most_left, 0.0)
        stranded += excess
        earlier = index if anywhere(excess > 0) else NONE
        while earlier != NONE:
            _want_less(books, aheads[earlier].demand, aheads[earlier].row, depth * excess)
            earlier = aheads[earlier].earlier
    return stranded


@helper
def _want_less(books: Books, demand: int, row: int, cut: Lanes) -> None:
    less = greater(lesser(books.wanted[demand], books.ledger[row] - ceil(cut)), 0.0)
    books.wanted[demand] = where(cut > 0, less, books.wanted[demand])
