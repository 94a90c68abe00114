"""The kernel that turns any genome into a feasible whole-number production plan, and costs it.

Genomes go through in blocks, one to a lane. Every innermost loop runs over the lanes, so that the compiler
can use vector instructions; no lane's result depends on another's.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.evolve.decode._genome import Factory
from greenprofit_moo.model._types import Floats

COST, SAVING, UNITS, FIRST_LOAD = 0, 1, 2, 3
"""Rows of the totals. From FIRST_LOAD on, each resource has one: the share of its capacity that is used."""

# Wide blocks spread each loop's start-up over more genomes; narrow ones keep a large product in the cache.
_WIDE, _NARROW, _MOST_ROWS_FOR_WIDE = 64, 32, 8000
# Sums of fractional yields may miss a whole number by rounding.
_SLACK = 1e-8


class _Block(NamedTuple):
    """Scratch space; the last axis is the lane."""

    share: Floats
    """By gene."""
    run_share: Floats
    """By step. A negative share is a run count, set when a resource was overdrawn."""
    taken: Floats
    stock: Floats
    """Units of each item in hand; a negative stock is bought in the end."""
    need: Floats
    """How many more units of each item the product could still use."""
    runs: Floats
    salvage_runs: Floats
    totals: Floats
    target: Floats
    spare: Floats
    lone_batches: Floats
    """1 where steps with a fractional product yield must each give whole units by themselves."""


@kernel
def repair(
    genomes: Floats,
    factory: Factory,
    limit_resources: bool,
    totals: Floats,
    first: int,
    last: int,
    counts: Floats,
) -> None:
    """Fill the columns `first` to `last` of `totals` from those rows of `genomes`.

    If `counts` has rows, they get the takeback by grade, the runs by operation and the purchases by item.
    """
    block = _new_block(
        len(factory.genes), len(factory.steps), len(factory.grades), len(factory.items), len(totals)
    )
    width = len(block.target) - 8
    for start in range(first, last, width):
        lanes = min(width, last - start)
        _read_shares(genomes, start, factory, block, lanes)
        _take_back(factory, block, lanes)
        again = True
        while again:
            _find_needs(factory, block, lanes)
            again = not _push(factory, block, lanes)
            if not again:
                _prune(factory, block, lanes)
                _salvage(factory, block, lanes)
                _load_resources(factory, block, lanes)
                again = limit_resources and _scale_to_resources(factory, block, lanes)
        _settle(factory, block, lanes)
        for row in range(len(totals)):
            for lane in range(lanes):
                totals[row, start + lane] = block.totals[row, lane]
        if len(counts):
            _write_counts(factory, block, lanes, counts, start)


@kernel
def _new_block(genes: int, steps: int, grades: int, items: int, totals: int) -> _Block:
    """One allocation, whose rows start on cache lines so that no vector straddles two."""
    count = genes + 3 * steps + grades + 2 * items + totals + 3
    # Rows a power of two apart would compete for the same few cache lines.
    row = (_WIDE if count <= _MOST_ROWS_FOR_WIDE else _NARROW) + 8
    room = np.empty(count * row + 8)
    skip = 8 - np.int64(room.ctypes.data) % 64 // 8
    rest = room[skip : skip + count * row].reshape(count, row)
    share, rest = rest[:genes], rest[genes:]
    run_share, rest = rest[:steps], rest[steps:]
    taken, rest = rest[:grades], rest[grades:]
    stock, need, rest = rest[:items], rest[items : 2 * items], rest[2 * items :]
    runs, salvage_runs, rest = rest[:steps], rest[steps : 2 * steps], rest[2 * steps :]
    return _Block(
        share, run_share, taken, stock, need, runs, salvage_runs, rest[3:], rest[0], rest[1], rest[2]
    )


@helper
def _lesser(one: float, other: float) -> float:
    # The built-in min also looks for NaN, which costs time in every loop here.
    return one if one < other else other


@helper
def _greater(one: float, other: float) -> float:
    return one if one > other else other


@helper
def _read_shares(genomes: Floats, start: int, factory: Factory, block: _Block, lanes: int) -> None:
    share, genes = block.share, factory.genes
    # Eight lanes at a time fill whole cache lines, and read few enough rows for the prefetcher.
    for first in range(0, lanes, 8):
        for gene in range(len(genes)):
            for lane in range(first, min(first + 8, lanes)):
                share[gene, lane] = genomes[start + lane, gene]
    for gene in range(len(genes)):
        zero, per_span = genes[gene]["zero"], genes[gene]["per_span"]
        for lane in range(lanes):
            share[gene, lane] = _lesser(_greater((share[gene, lane] - zero) * per_span, 0.0), 1.0)
    for index in range(len(factory.steps)):
        gene = factory.steps[index]["gene"]
        for lane in range(lanes):
            block.run_share[index, lane] = share[gene, lane] if gene >= 0 else 1.0


@helper
def _take_back(factory: Factory, block: _Block, lanes: int) -> None:
    """Set the takeback and the sales target. A missed quota is shared out by the room left."""
    grades, share, taken, target, short = factory.grades, block.share, block.taken, block.target, block.spare
    room = block.totals[UNITS]
    for lane in range(lanes):
        short[lane], room[lane], target[lane], block.lone_batches[lane] = factory.quota, 0.0, 0.0, 0.0
    for grade in range(len(grades)):
        most, gene = grades[grade]["most"], grades[grade]["gene"]
        for lane in range(lanes):
            taken[grade, lane] = np.floor(share[gene, lane] * most + 0.5)
            short[lane] -= taken[grade, lane]
            room[lane] += most - taken[grade, lane]
    for grade in range(len(grades)):
        most = grades[grade]["most"]
        for lane in range(lanes):
            own_room = most - taken[grade, lane]
            more = _lesser(
                np.ceil(_greater(short[lane], 0.0) * own_room / _greater(room[lane], 1.0)), own_room
            )
            taken[grade, lane] += more
            short[lane] -= more
            room[lane] -= own_room
            target[lane] += taken[grade, lane]
    for lane in range(lanes):
        wanted = np.floor(share[factory.units_gene, lane] * factory.most_units + 0.5)
        target[lane] = _lesser(target[lane], wanted)


@helper
def _find_needs(factory: Factory, block: _Block, lanes: int) -> None:
    """Backwards from the sales target: the most of each item that the routes to the product may use.

    A step asks only for its share, so that a route which is turned down leaves the parts to its rivals.
    """
    steps, flows, stock, need, count = factory.steps, factory.flows, block.stock, block.need, block.spare
    for item in range(len(stock)):
        for lane in range(lanes):
            stock[item, lane] = need[item, lane] = 0.0
    for lane in range(lanes):
        need[factory.product, lane] = block.target[lane]
    for index in range(len(steps) - 1, -1, -1):
        step = steps[index]
        _useful_runs(step, flows, factory.product, need, count, lanes)
        for lane in range(lanes):
            share = block.run_share[index, lane]
            share = 1.0 if step["splits"] and share > 0 else share
            block.runs[index, lane] = count[lane] = _run_count(share, count[lane])
        for flow in range(step["inputs"], step["outputs"]):
            _add(need, flows[flow]["item"], flows[flow]["amount"], count, lanes)
    for grade in range(len(factory.grades)):
        _add(stock, factory.grades[grade]["item"], 1.0, block.taken[grade], lanes)


@helper
def _push(factory: Factory, block: _Block, lanes: int) -> bool:
    """Forwards: each step runs as often as is asked for and possible. False asks for another try."""
    steps, flows, stock, need, count = factory.steps, factory.flows, block.stock, block.need, block.spare
    share, runs, whole = block.run_share, block.runs, True
    for index in range(len(steps)):
        step = steps[index]
        _useful_runs(step, flows, factory.product, need, count, lanes)
        _possible_runs(step, flows, factory.items, stock, count, lanes)
        for lane in range(lanes):
            count[lane] = _lesser(count[lane], runs[index, lane])
        for lane in range(lanes if step["splits"] else 0):
            count[lane] = _run_count(share[index, lane], count[lane])
        if step["batch"] > 1:
            whole &= _round_to_batches(step, stock[factory.product], block.lone_batches, count, lanes)
        for lane in range(lanes):
            runs[index, lane] = count[lane]
        _move_stock(step, flows, stock, 1.0, count, lanes)
        for flow in range(step["outputs"], step["end"]):
            _add(need, flows[flow]["item"], -flows[flow]["amount"], count, lanes)
    return whole


@helper
def _prune(factory: Factory, block: _Block, lanes: int) -> None:
    """Backwards: undo the runs whose every output would only be recycled."""
    steps, flows, stock, runs, count = factory.steps, factory.flows, block.stock, block.runs, block.spare
    for index in range(len(steps) - 1, -1, -1):
        step = steps[index]
        if step["product_yield"] > 0:
            continue
        for lane in range(lanes):
            count[lane] = runs[index, lane]
        for flow in range(step["outputs"], step["end"]):
            _cap(count, stock, flows[flow]["item"], _SLACK, flows[flow]["per_amount"], lanes)
        if _any(count, lanes):
            _add(runs, index, -1.0, count, lanes)
            _move_stock(step, flows, stock, -1.0, count, lanes)


@helper
def _salvage(factory: Factory, block: _Block, lanes: int) -> None:
    """Forwards: steps that can pay by recycling alone take their share of what is left."""
    steps, flows, stock, runs, count = factory.steps, factory.flows, block.stock, block.runs, block.spare
    for index in range(len(steps)):
        step = steps[index]
        gene, limit = step["salvage_gene"], step["limit"]
        if gene < 0:
            continue
        for lane in range(lanes):
            count[lane] = limit - runs[index, lane]
        _possible_runs(step, flows, factory.items, stock, count, lanes)
        for lane in range(lanes):
            block.salvage_runs[index, lane] = count[lane] = _run_count(block.share[gene, lane], count[lane])
        _add(runs, index, 1.0, count, lanes)
        _move_stock(step, flows, stock, 1.0, count, lanes)


@helper
def _load_resources(factory: Factory, block: _Block, lanes: int) -> None:
    totals, runs, uses = block.totals, block.runs, factory.uses
    for row in range(FIRST_LOAD, len(totals)):
        for lane in range(lanes):
            totals[row, lane] = 0.0
    for use in range(len(uses)):
        row, step, share = FIRST_LOAD + uses[use]["resource"], uses[use]["step"], uses[use]["share"]
        for lane in range(lanes):
            totals[row, lane] += share * runs[step, lane]


@helper
def _scale_to_resources(factory: Factory, block: _Block, lanes: int) -> bool:
    """Where a resource is overdrawn, replace the shares by run counts scaled down to fit. True if any was."""
    steps, totals, share, scaled = factory.steps, block.totals, block.share, False
    for lane in range(lanes):
        load = 0.0
        for row in range(FIRST_LOAD, len(totals)):
            load = _greater(load, totals[row, lane])
        if load <= 1 + 1e-13:
            continue
        scaled = True
        for index in range(len(steps)):
            runs, salvage_gene = block.runs[index, lane], steps[index]["salvage_gene"]
            if salvage_gene >= 0:
                runs -= block.salvage_runs[index, lane]
                share[salvage_gene, lane] = -np.floor(block.salvage_runs[index, lane] / load)
            block.run_share[index, lane] = -np.floor(runs / load)
    return scaled


@helper
def _settle(factory: Factory, block: _Block, lanes: int) -> None:
    """Buy what is short, recycle what is left, and add everything up. `need` ends as the purchases."""
    stock, bought, runs, taken, price = block.stock, block.need, block.runs, block.taken, block.spare
    cost, saving, units = block.totals[COST], block.totals[SAVING], block.totals[UNITS]
    for lane in range(lanes):
        units[lane] = np.floor(stock[factory.product, lane] + 0.5)
        stock[factory.product, lane] = 0.0
        cost[lane] = factory.unit_cost * units[lane] + (factory.fixed_cost if units[lane] > 0 else 0.0)
        saving[lane] = factory.unit_saving * units[lane]
    for index in range(len(factory.grades)):
        grade = factory.grades[index]
        for piece in factory.pieces[grade["pieces"] : grade["end"]]:
            first, first_price, slope = piece["first"], piece["price"], piece["slope"]
            for lane in range(lanes):
                beyond = taken[index, lane] - first
                price[lane] = first_price + slope * beyond if beyond >= 0 else price[lane]
        avoided = grade["saving"]
        for lane in range(lanes):
            cost[lane] += price[lane] * taken[index, lane]
            saving[lane] += avoided * taken[index, lane]
    for index in range(len(factory.steps)):
        step = factory.steps[index]
        run_cost, impact, fixed_cost = step["cost"], step["impact"], step["fixed_cost"]
        for lane in range(lanes):
            cost[lane] += run_cost * runs[index, lane] + (fixed_cost if runs[index, lane] > 0 else 0.0)
            saving[lane] -= impact * runs[index, lane]
    for index in range(len(factory.items)):
        item = factory.items[index]
        limit, gene = item["purchase_limit"], item["salvage_gene"]
        buy_cost, buy_impact = item["purchase_cost"], item["purchase_impact"]
        recycling_cost, recycling_impact = item["recycling_cost"], item["recycling_impact"]
        for lane in range(lanes):
            held = stock[index, lane]
            purchase = _lesser(_greater(np.ceil(-held - 2 * _SLACK), 0.0), limit)
            if gene >= 0:
                purchase += np.floor(block.share[gene, lane] * (limit - purchase) + 0.5)
            bought[index, lane] = purchase
            cost[lane] += buy_cost * purchase + recycling_cost * (held + purchase)
            saving[lane] -= buy_impact * purchase + recycling_impact * (held + purchase)


@helper
def _write_counts(factory: Factory, block: _Block, lanes: int, counts: Floats, start: int) -> None:
    grades, steps = len(factory.grades), len(factory.steps)
    for lane in range(lanes):
        for grade in range(grades):
            counts[start + lane, grade] = block.taken[grade, lane]
        for index in range(steps):
            counts[start + lane, grades + factory.steps[index]["column"]] = block.runs[index, lane]
        for item in range(len(factory.items)):
            counts[start + lane, grades + steps + item] = block.need[item, lane]


@helper
def _run_count(share: float, most: float) -> float:
    return np.floor(share * most + 0.5) if share >= 0 else _lesser(-share, most)


@helper
def _useful_runs(
    step: np.void, flows: np.ndarray, product: int, need: Floats, count: Floats, lanes: int
) -> None:
    """Enough runs to cover the need for every output, but never more finished products than the target."""
    limit, product_yield = step["limit"], step["product_yield"]
    if product_yield > 0:
        for lane in range(lanes):
            count[lane] = limit
        _cap(count, need, product, _SLACK, 1 / product_yield, lanes)
        return
    for lane in range(lanes):
        count[lane] = 0.0
    for flow in range(step["outputs"], step["end"]):
        item, per_amount = flows[flow]["item"], flows[flow]["per_amount"]
        for lane in range(lanes):
            count[lane] = _greater(
                count[lane], _lesser(np.ceil((need[item, lane] - _SLACK) * per_amount), limit)
            )


@helper
def _possible_runs(
    step: np.void, flows: np.ndarray, items: np.ndarray, stock: Floats, count: Floats, lanes: int
) -> None:
    for flow in range(step["inputs"], step["outputs"]):
        item = flows[flow]["item"]
        purchasable = items[item]["purchase_limit"]
        if purchasable < np.inf:
            _cap(count, stock, item, purchasable + _SLACK, flows[flow]["per_amount"], lanes)


@helper
def _round_to_batches(step: np.void, made: Floats, lone_batches: Floats, count: Floats, lanes: int) -> bool:
    """Round runs down, so that the finished products come out whole. False if a lane needs another try."""
    batch, factor, whole = step["batch"], step["closing_factor"], True
    for lane in range(lanes):
        size = batch if lone_batches[lane] else step["shared_batch"]
        least = int(np.floor((np.ceil(made[lane]) - made[lane]) * batch + 0.5)) * factor % batch
        if count[lane] < least:
            lone_batches[lane], whole, least = 1.0, False, 0
        count[lane] = least + np.floor((count[lane] - least) / size) * size
    return whole


@helper
def _move_stock(
    step: np.void, flows: np.ndarray, stock: Floats, sign: float, count: Floats, lanes: int
) -> None:
    for flow in range(step["inputs"], step["end"]):
        amount = flows[flow]["amount"] * (sign if flow >= step["outputs"] else -sign)
        _add(stock, flows[flow]["item"], amount, count, lanes)


@helper
def _add(table: Floats, row: int, factor: float, count: Floats, lanes: int) -> None:
    for lane in range(lanes):
        table[row, lane] += factor * count[lane]


@helper
def _cap(count: Floats, table: Floats, row: int, extra: float, per_amount: float, lanes: int) -> None:
    """Lower each count to the whole runs that a row of the table, plus `extra`, is enough for."""
    for lane in range(lanes):
        count[lane] = _lesser(count[lane], _greater(np.floor((table[row, lane] + extra) * per_amount), 0.0))


@helper
def _any(count: Floats, lanes: int) -> bool:
    found = 0
    for lane in range(lanes):
        found += count[lane] > 0
    return found > 0
