"""The kernel that prices a plan: from the new price's gene and the units rebuilt, to both prices and sales.

Like the repair, it works on blocks of lanes. A lane that has converged is left alone, so its result does not
depend on its neighbours.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.evolve.decode._genome import Records
from greenprofit_moo.model._demand import Attraction, Linear, Logit
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._types import Floats

PRICE_NEW, PRICE_REMAN, UNITS_NEW, MARGIN = range(4)
"""Rows of the sales. The margin is all revenue, less the cost of the new units."""

_LANES = 64
_LINEAR, _LOGIT = 0, 1
_SEGMENT = np.dtype([("kind", "i8")] + [(name, "f8") for name in ("size", "others", "rate", "new", "reman")])


class Buyers(NamedTuple):
    segments: Records
    new_cost: float
    lowest_new: float
    highest_new: float
    highest_reman: float
    """From the highest prices on, less than one unit sells."""
    unsold_new: float
    """From this price on, the new product takes no measurable demand from the other."""
    most_reman: float
    tolerance: float
    """Demand ends between the units sold and this much more."""


def _parameters(attraction: Attraction) -> tuple[int, float, float]:
    """The kind, rate and weight that `_attraction` takes."""
    if isinstance(attraction, Linear):
        return _LINEAR, -1 / attraction.critical_price, attraction.weight
    assert isinstance(attraction, Logit)
    return _LOGIT, attraction.price_coefficient, float(np.exp(attraction.utility))


@helper
def _attraction(kind: int, rate: float, weight: float, price: float) -> tuple[float, float]:
    """An offer's attraction, and its derivative by price."""
    if kind == _LOGIT:
        value = weight * np.exp(rate * price)
        return value, rate * value
    left = 1 + rate * price
    return (weight * left, weight * rate) if left >= 0 else (0.0, 0.0)


def buyers_of(market: Market, new_cost: float) -> Buyers:
    segments = []
    for segment in market.segments:
        (kind, rate, new), (_, _, reman) = _parameters(segment.new), _parameters(segment.reman)
        segments.append((kind, segment.size, segment.others, rate, new, reman))
    highest_new, highest_reman = market.price_ceiling(0.5)
    return Buyers(
        segments=np.array(segments, _SEGMENT),
        new_cost=float(new_cost),
        lowest_new=float(np.clip(new_cost, 0, highest_new)),
        highest_new=highest_new,
        highest_reman=highest_reman,
        unsold_new=market.price_ceiling(1e-10)[0],
        most_reman=float(market.most_units()[1]),
        tolerance=1e-12 * sum(segment.size for segment in market.segments),
    )


class _Block(NamedTuple):
    """One value for each lane."""

    price_new: Floats
    price_reman: Floats
    new: Floats
    """Demand, and next its derivatives by the two prices."""
    new_by_new: Floats
    new_by_reman: Floats
    reman: Floats
    reman_by_new: Floats
    reman_by_reman: Floats
    low: Floats
    high: Floats
    position: Floats


@kernel
def price(
    genomes: Floats,
    price_gene: int,
    units_reman: Floats,
    buyers: Buyers,
    sales: Floats,
    first: int,
    last: int,
) -> None:
    """Fill the columns `first` to `last` of `sales`. A product that sells nothing has an infinite price."""
    rows = np.empty((11, _LANES))
    block = _Block(
        rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7], rows[8], rows[9], rows[10]
    )
    for start in range(first, last, _LANES):
        end = min(start + _LANES, last)
        price_new, price_reman = sales[PRICE_NEW, start:end], sales[PRICE_REMAN, start:end]
        units_new, units, margin = (
            sales[UNITS_NEW, start:end],
            units_reman[start:end],
            sales[MARGIN, start:end],
        )
        for lane in range(end - start):
            gene = min(max(genomes[start + lane, price_gene], 0.0), 1.0)
            price_new[lane] = buyers.lowest_new + gene * (buyers.highest_new - buyers.lowest_new)
        _sell_all_rebuilt(buyers, block, price_new, units)
        for lane in range(end - start):
            units_new[lane] = np.floor(block.new[lane])
            price_new[lane] = block.price_new[lane] = block.price_new[lane] if units_new[lane] > 0 else np.inf
            price_reman[lane] = block.price_reman[lane]
        _raise_both(buyers, block, units_new, units, price_new, price_reman)
        for lane in range(end - start):
            from_new = (price_new[lane] - buyers.new_cost) * units_new[lane] if units_new[lane] > 0 else 0.0
            margin[lane] = from_new + (price_reman[lane] * units[lane] if units[lane] > 0 else 0.0)


@helper
def _sell_all_rebuilt(buyers: Buyers, block: _Block, asked: Floats, units: Floats) -> None:
    """Find the remanufactured price that just sells the units; if even 0 is too dear, raise the new price.

    One number, the position, covers both: above 0 it is that price, below 0 the new price's rise. Demand
    falls along it, so Newton's method can be kept inside a bracket whose low end always sells the units.
    """
    low, high, position, lanes = block.low, block.high, block.position, len(units)
    for lane in range(lanes):
        low[lane], high[lane] = asked[lane] - buyers.unsold_new, buyers.highest_reman
        position[lane] = 0.6 * buyers.highest_reman * (1 - units[lane] / buyers.most_reman)
    for attempt in range(101):
        for lane in range(lanes):
            block.price_new[lane] = asked[lane] - (position[lane] if position[lane] < 0 else 0.0)
            block.price_reman[lane] = (
                (position[lane] if position[lane] > 0 else 0.0) if units[lane] > 0 else np.inf
            )
        _demand(buyers.segments, block, lanes)
        unsettled = 0
        for lane in range(lanes):
            here, excess = position[lane], block.reman[lane] - units[lane]
            below, above = (here, high[lane]) if excess >= 0 else (low[lane], here)
            slope = block.reman_by_reman[lane] if here >= 0 else -block.reman_by_new[lane]
            newton = here - (excess - buyers.tolerance / 2) / slope
            # Newton's method can circle between kinks, so late attempts only halve the bracket.
            step = newton if (below < newton) & (newton < above) & (attempt < 30) else (below + above) / 2
            moves = (excess < 0) | (excess > buyers.tolerance)
            low[lane], high[lane] = below, above
            position[lane] = (step if attempt < 99 else below) if moves else here
            unsettled += moves
        if not unsettled:
            break


@helper
def _raise_both(
    buyers: Buyers,
    block: _Block,
    units_new: Floats,
    units_reman: Floats,
    price_new: Floats,
    price_reman: Floats,
) -> None:
    """Whole new units leave a fraction of demand unused; raise both prices until none is.

    Without this, profit would carry a sawtooth as high as one unit's margin. A lane in which Newton's method
    fails keeps the prices that it came with, which are feasible.
    """
    lanes, tolerance = len(units_new), buyers.tolerance
    for _ in range(12):
        _demand(buyers.segments, block, lanes)
        unsettled = 0
        for lane in range(lanes):
            new, reman = block.new[lane] - units_new[lane], block.reman[lane] - units_reman[lane]
            settled = (new >= 0) & (new <= tolerance) & (reman >= 0) & (reman <= tolerance)
            old_new, old_reman = block.price_new[lane], block.price_reman[lane]
            price_new[lane] = old_new if settled else price_new[lane]
            price_reman[lane] = old_reman if settled else price_reman[lane]
            new, reman = new - tolerance / 2, reman - tolerance / 2
            own_new = block.new_by_new[lane] if units_new[lane] > 0 else -1.0
            own_reman = block.reman_by_reman[lane] if units_reman[lane] > 0 else -1.0
            determinant = own_new * own_reman - block.new_by_reman[lane] * block.reman_by_new[lane]
            next_new = old_new - (own_reman * new - block.new_by_reman[lane] * reman) / determinant
            next_reman = old_reman - (own_new * reman - block.reman_by_new[lane] * new) / determinant
            stays_new, stays_reman = settled | (units_new[lane] == 0), settled | (units_reman[lane] == 0)
            block.price_new[lane] = old_new if stays_new else _within(next_new, buyers.highest_new)
            block.price_reman[lane] = old_reman if stays_reman else _within(next_reman, buyers.highest_reman)
            unsettled += not settled
        if not unsettled:
            break


@helper
def _within(price: float, highest: float) -> float:
    return (price if price < highest else highest) if price > 0 else 0.0


@helper
def _demand(segments: Records, block: _Block, lanes: int) -> None:
    for lane in range(lanes):
        block.new[lane] = block.new_by_new[lane] = block.new_by_reman[lane] = 0.0
        block.reman[lane] = block.reman_by_new[lane] = block.reman_by_reman[lane] = 0.0
    for index in range(len(segments)):
        segment = segments[index]
        kind, rate, size, others = segment["kind"], segment["rate"], segment["size"], segment["others"]
        new_weight, reman_weight = segment["new"], segment["reman"]
        for lane in range(lanes):
            new, new_slope = _attraction(kind, rate, new_weight, block.price_new[lane])
            reman, reman_slope = _attraction(kind, rate, reman_weight, block.price_reman[lane])
            per_total = 1 / (new + reman + others)
            new_share, reman_share = new * per_total, reman * per_total
            new_pull, reman_pull = size * new_slope * per_total, size * reman_slope * per_total
            block.new[lane] += size * new_share
            block.reman[lane] += size * reman_share
            block.new_by_new[lane] += new_pull * (1 - new_share)
            block.new_by_reman[lane] -= reman_pull * new_share
            block.reman_by_new[lane] -= new_pull * reman_share
            block.reman_by_reman[lane] += reman_pull * (1 - reman_share)
