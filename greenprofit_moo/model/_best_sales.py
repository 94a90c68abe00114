"""The most profitable sales in each market of a stack, without an LP solver.

1. Branch and bound over boxes of prices proves a market's answer while few of its boxes stay open, as with
   one offer or short price lists.
2. Where too many do, it follows the most profitable ones. That can miss the best set of offers, so prices
   also climb from every set.
3. The best units found climb too, since they must be whole.

Arrays have a row for each offer. All markets' columns stand side by side, and `at` holds each one's market.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._markets import DEMAND_ROUNDING, Market
from greenprofit_moo.model._stacks import arrays_in, only
from greenprofit_moo.model._types import Floats, Ints, Mask

_MOST_BOXES = 2048
"""With more open boxes, a market's proof is given up, and only the best are followed."""
_SHARED_BOXES = 4 * _MOST_BOXES
"""All such markets together follow no more, so that many of them take little longer than a few."""
_FEWEST_FOLLOWED = 64
_FINEST_BOX = 1e-8
"""As a share of the highest price, like the price strides."""
_PRICE_STRIDES = np.array([0, *(sign / 3**power for power in range(1, 8) for sign in (1, -1))])
_CLIMBERS = (256, 32, 8, 8)
"""How many of a market's sets of offers go into each round of the climb in prices."""
_UNIT_STRIDES = 4.0 ** np.arange(6)
_OFFERS_AT_ONCE = 512
"""More would take more memory, and no less time."""


class Costs(NamedTuple):
    """One row for each offer."""

    per_unit: Floats
    fixed: Floats
    most_units: Floats

    def profit(self, prices: Floats, units: Floats) -> Floats:
        margins = np.where(units > 0, prices, 0.0) - self.per_unit
        return np.fmax((margins * units - self.fixed * (units > 0)).sum(axis=0), -np.inf)  # NaN: cannot sell

    def sold(self, demand: Floats) -> Floats:
        return np.minimum(np.floor(demand + DEMAND_ROUNDING), self.most_units)


class _Boxes(NamedTuple):
    at: Ints
    low: Floats
    high: Floats


def best_sales(stack: Market, costs: Costs) -> Floats:
    """Offers by markets: the units, which each market's greatest prices then sell."""
    numbers = np.vstack([*arrays_in((stack.rules, stack.below, stack.segments)), *costs])
    _, distinct, same_as = np.unique(numbers, axis=1, return_index=True, return_inverse=True)
    chunks = np.array_split(distinct, -(-len(distinct) * len(stack.rules) // _OFFERS_AT_ONCE))
    return np.hstack([_best_of(only(stack, some), only(costs, some)) for some in chunks])[:, same_as.ravel()]


def _best_of(stack: Market, costs: Costs) -> Floats:
    first = _first_boxes(stack, costs)
    found, is_proven = _branched(stack, costs, first)
    best, profit = _climbed_in_units(stack, costs, found)
    if is_proven.all():
        return best
    found = [_climbed_in_prices(stack, costs, only(first, ~is_proven[first.at]))]
    other, other_profit = _climbed_in_units(stack, costs, found)
    return np.where(other_profit > profit, other, best)


def _branched(stack: Market, costs: Costs, boxes: _Boxes) -> tuple[list[tuple[Ints, Floats]], Mask]:
    """The best units found and any that may be better, with their markets; and which markets are proven."""
    best, ceiling = np.zeros_like(costs.per_unit), stack.price_ceiling().max(axis=0)
    best_profit, is_proven = np.zeros(len(ceiling)), np.ones(len(ceiling), dtype=bool)
    hopes = []
    while len(boxes.at):
        (at, low, high), markets, own = boxes, only(stack, boxes.at), only(costs, boxes.at)
        middle = markets.kept_below((low + high) / 2)
        units = own.sold(markets.demand(middle))
        profit = np.where((middle >= markets.least_prices).all(axis=0), own.profit(middle, units), -np.inf)
        np.maximum.at(best_profit, at, profit)
        is_best = profit == best_profit[at]
        best[:, at[is_best]] = units[:, is_best]
        most = own.sold(markets.demand_between(low, high))
        is_open = (own.profit(high, most) > best_profit[at]) & ((most > 0) | np.isinf(low)).all(axis=0)
        is_proven &= np.bincount(at[is_open], minlength=len(ceiling)) <= _MOST_BOXES
        if not is_proven.all():
            followed = np.clip(_SHARED_BOXES // (~is_proven).sum(), _FEWEST_FOLLOWED, _MOST_BOXES)
            is_open &= is_proven[at] | (_ranks(at, np.where(is_open, profit, -np.inf)) < followed)
        is_final = _widths(boxes).max(axis=0) <= _FINEST_BOX * ceiling[at]
        hopes.append((at[is_open & is_final], most[:, is_open & is_final]))
        boxes = _halved(stack, only(boxes, is_open & ~is_final))
    return [(np.arange(len(ceiling)), best), *hopes], is_proven


def _first_boxes(stack: Market, costs: Costs) -> _Boxes:
    """One for each set of offers on sale. Below its cost, an offer is better taken off the market."""
    sets = np.array(list(product([False, True], repeat=len(stack.rules)))).T
    is_possible = ~(sets[:, :, np.newaxis] & (costs.most_units[:, np.newaxis] == 0)).any(axis=0)
    chosen, at = np.nonzero(is_possible)
    low = np.array([rule.up(cost) for rule, cost in zip(stack.rules, costs.per_unit, strict=True)])
    low, high = (np.where(sets[:, chosen], end[:, at], np.inf) for end in (low, stack.price_ceiling()))
    return _not_empty(stack, at, low, high)


def _not_empty(stack: Market, at: Ints, low: Floats, high: Floats) -> _Boxes:
    high = only(stack, at).kept_below(high)
    return only(_Boxes(at, low, high), np.flatnonzero((low <= high).all(axis=0)))


def _widths(boxes: _Boxes) -> Floats:
    return np.subtract(boxes.high, boxes.low, out=np.zeros_like(boxes.low), where=np.isfinite(boxes.low))


def _halved(stack: Market, boxes: _Boxes) -> _Boxes:
    (at, low, high), widest = boxes, _widths(boxes).argmax(axis=0)
    upper_low, lower_high = low.copy(), high.copy()
    for offer, rule in enumerate(stack.rules):
        cut = widest == offer
        rule = only(rule, at[cut])
        middle = rule.down((low[offer, cut] + high[offer, cut]) / 2)
        lower_high[offer, cut], upper_low[offer, cut] = middle, rule.up(middle + rule.step / 2)
    return _not_empty(stack, np.tile(at, 2), np.hstack([low, upper_low]), np.hstack([lower_high, high]))


def _ranks(markets: Ints, profit: Floats) -> Ints:
    """Each column's rank in its market; 0 is the most profitable."""
    order, ranks = np.lexsort((-profit, markets)), np.empty_like(markets)
    ranks[order] = np.arange(len(order)) - np.searchsorted(markets[order], markets[order])
    return ranks


def _climbed_in_prices(stack: Market, costs: Costs, boxes: _Boxes) -> tuple[Ints, Floats]:
    """From the middle of each box, prices move while that pays. Their demand is then rounded both ways."""
    moves = _moving_together(stack, costs)[:, :, np.newaxis] * _PRICE_STRIDES
    at, prices, profit = boxes.at, (boxes.low + boxes.high) / 2, np.zeros(len(boxes.at))
    for count in _CLIMBERS:
        kept = _ranks(at, profit) < count
        at, prices = at[kept], prices[:, kept]
        markets, own = only(stack, at), only(costs, at)
        for together in moves:
            prices, profit = _best_move(markets, own, prices, together)
    demand = markets.demand(markets.kept_below(prices))
    return np.tile(at, 2), np.hstack([own.sold(demand), own.sold(demand + 0.5)])


def _moving_together(stack: Market, costs: Costs) -> Floats:
    """A row for each set of offers: all, each one with those that are `below` it, and each one alone."""
    alone = np.eye(len(stack.rules))
    families = alone.copy()
    for cheaper, dearer, _ in stack.below * len(stack.below):
        families[dearer] = np.maximum(families[dearer], families[cheaper])
    sets = np.unique(np.vstack([np.ones(len(alone)), families, alone]) * costs.most_units.any(axis=1), axis=0)
    return sets[sets.any(axis=1)][::-1]


def _best_move(markets: Market, costs: Costs, prices: Floats, moves: Floats) -> tuple[Floats, Floats]:
    """The prices after each column's best move, and their profit. `below` is applied only to judge them, so
    that a cheaper offer follows the dearer one both ways."""
    tried = prices[:, np.newaxis] + moves[:, :, np.newaxis] * markets.price_ceiling().max(axis=0)
    for rule, row, move in zip(markets.rules, tried, moves[:, :, np.newaxis], strict=True):
        allowed = np.clip(np.where(move > 0, rule.up(row), rule.down(row)), rule.least, rule.most)
        row[:] = np.where(np.isfinite(row), allowed, np.inf)
    charged, costs = markets.kept_below(tried), Costs(*(rows[:, np.newaxis] for rows in costs))
    demand = markets.demand(charged)
    # With a free price, rounding down to whole units is only noise: the price will rise to make up for it.
    has_steps = [[[rule.decimals is not None]] for rule in markets.rules]
    profit = costs.profit(
        charged, np.where(has_steps, costs.sold(demand), np.minimum(demand, costs.most_units))
    )
    profit[(charged < markets.least_prices[:, np.newaxis]).any(axis=0)] = -np.inf
    return tried[:, profit.argmax(axis=0), np.arange(prices.shape[1])], profit.max(axis=0)


def _climbed_in_units(stack: Market, costs: Costs, found: list[tuple[Ints, Floats]]) -> tuple[Floats, Floats]:
    """Each market's best units and their profit, after moves to, from and between offers while they pay."""
    distinct: Floats = np.unique(np.hstack([np.vstack(each) for each in found]), axis=1)
    at, candidates = distinct[0].astype(np.int64), distinct[1:]
    best, best_profit = np.zeros_like(costs.per_unit), np.full(costs.per_unit.shape[1], -np.inf)
    single = np.eye(len(best), len(best) + 1)[:, np.append(costs.most_units.any(axis=1), True)]
    shifts = (single[:, :, np.newaxis] - single[:, np.newaxis]).reshape(len(single), -1)
    moves = np.unique(np.hstack([stride * shifts for stride in _UNIT_STRIDES]), axis=1)
    while len(at):
        own = only(costs, at)
        to_beat = best_profit[at] - own.profit(np.zeros_like(candidates), candidates)
        profit = own.profit(only(stack, at).greatest_prices(candidates, least_revenue=to_beat), candidates)
        top = np.flatnonzero((_ranks(at, profit) == 0) & np.isfinite(profit))
        top = top[profit[top] > best_profit[at[top]] + 1e-12 * np.abs(profit[top])]
        best[:, at[top]], best_profit[at[top]] = candidates[:, top], profit[top]
        at = np.repeat(at[top], moves.shape[1])
        candidates = np.clip(best[:, at] + np.tile(moves, len(top)), 0, costs.most_units[:, at])
    return best, best_profit
