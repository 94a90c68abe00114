"""A market's best reply to a cost for each unit, searched over prices.

Cells of quantities grow too many in a market of many offers. For one set of costs, though, good price lists
are quick to find, and the best is quick to bound. An infinite price means "not on sale".
"""

from itertools import product

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact.terms._prices import Demand
from greenprofit_moo.model._best_sales import Costs
from greenprofit_moo.model._markets import Market
from greenprofit_moo.model._types import Floats, Mask

_STRIDES = np.array([0.4, 0.12, 0.04, 0.012, 0.003])
"""As shares of a typical price."""
_MOST_SWEEPS = 12
_BOXES_A_ROUND = 4096
_MOST_BOXES = 1_000_000
_NEWTON_STEPS = 3


def sets_on_sale(most_units: Floats) -> Mask:
    """Offers by sets."""
    return np.array(list(product(*([False, True][: 1 + int(most > 0)] for most in most_units)))).T


def climbed(market: Market, costs: Costs, lists: Floats) -> tuple[Floats, Floats]:
    """Each price list after moves that keep its offers on sale, and what it then earns."""
    single = np.eye(len(lists))
    with_cheaper = single.copy()
    for _ in market.below:
        for cheaper, dearer, factor in market.below:
            with_cheaper[cheaper] = single[cheaper] + factor * with_cheaper[dearer]
    directions = np.unique(np.hstack([single, with_cheaper, np.ones((len(lists), 1))]), axis=1)
    strides = market.price_ceiling().max() / 4 * np.concatenate([_STRIDES, -_STRIDES])
    moves = np.hstack([np.zeros((len(lists), 1)), *(directions * stride for stride in strides)])
    least, steps = np.array([(rule.least, rule.step) for rule in market.rules]).T[..., np.newaxis]
    lists, earned, moving = lists.copy(), np.zeros(lists.shape[1]), np.arange(lists.shape[1])
    for _ in range(_MOST_SWEEPS):
        tried = (lists[:, moving, np.newaxis] + moves[:, np.newaxis]).reshape(len(lists), -1)
        tried = market.kept_below(np.maximum(tried, least) + steps / 2)
        profit = _earned(market, costs, tried).reshape(len(moving), -1)
        best = profit.argmax(axis=1)
        lists[:, moving] = tried[:, np.arange(len(moving)) * moves.shape[1] + best]
        earned[moving] = profit.max(axis=1)
        if not len(moving := moving[best > 0]):
            break
    return lists, earned


def _earned(market: Market, costs: Costs, lists: Floats) -> Floats:
    """With demand as it is, not rounded down, so that a small move shows."""
    units, on = np.minimum(market.demand(lists), costs.most_units), np.isfinite(lists)
    least = np.array([[rule.least] for rule in market.rules])
    profit = ((np.where(on, lists, 0.0) - costs.per_unit) * units - costs.fixed * on).sum(axis=0)
    return np.where((lists >= least).all(axis=0), profit, -np.inf)


def most_earned(market: Market, costs: Costs, on: Mask, enough: float, clock: Clock) -> float:
    """No sales of one of these sets earn more. Branch and bound over boxes of prices, down to `enough`."""
    demand = Demand(market)
    low = on * [[rule.least] for rule in market.rules]
    high = on * [[rule.down(top)] for rule, top in zip(market.rules, market.price_ceiling(), strict=True)]
    boxes, bounds = _bounded(demand, costs, low, high, on)
    settled = enough
    while len(bounds) and clock.left and len(bounds) < _MOST_BOXES:
        count = max(_BOXES_A_ROUND, len(bounds) // 4)
        is_chosen = bounds >= np.partition(bounds, -min(count, len(bounds)))[-min(count, len(bounds))]
        low, high, on, weight = boxes[:, :, is_chosen]
        is_final = (high - low).max(axis=0) <= 1e-7 * high.max(axis=0)
        settled = bounds[is_chosen][is_final].max(initial=settled)
        low, high, on, weight = (part[:, ~is_final] for part in (low, high, on > 0, weight))
        widest, upper_low, lower_high = ((high - low) * weight).argmax(axis=0), low.copy(), high.copy()
        for offer, rule in enumerate(market.rules):
            middle = rule.down((low[offer] + high[offer]) / 2)
            lower_high[offer] = np.where(widest == offer, middle, high[offer])
            upper_low[offer] = np.where(widest == offer, rule.up(middle + rule.step / 2), low[offer])
        halves = np.hstack([low, upper_low]), np.hstack([lower_high, high]), np.hstack([on, on])
        new_boxes, new_bounds = _bounded(demand, costs, *halves)
        old, new = ~is_chosen & (bounds > settled), new_bounds > settled
        boxes = np.concatenate([boxes[:, :, old], new_boxes[:, :, new]], axis=2)
        bounds = np.append(bounds[old], new_bounds[new])
    return float(bounds.max(initial=settled))


def _bounded(demand: Demand, costs: Costs, low: Floats, high: Floats, on: Mask) -> tuple[Floats, Floats]:
    """The boxes that are not empty, each with its offers' weights for halving, and a bound for each.

    Each segment may have prices of its own in the box. It then earns at most R a buyer, where the sum of each
    offer's greatest (price - cost - R) * attraction is R * others. An attraction lies under its chord.
    An offer that is priced under its cost loses nothing, since it need not serve its demand.
    """
    high = demand.kept_below(high, on)
    for cheaper, dearer, factor in demand.market.below:
        low[dearer] = np.maximum(
            low[dearer],
            demand.market.rules[dearer].down(low[cheaper] / max(factor, 1e-9) * (1 - 1e-11)) * on[dearer],
        )
    kept = (low <= high).all(axis=0)
    low, high, on = low[:, kept], high[:, kept], on[:, kept]
    strong, weak = demand.pull(low, on), demand.pull(high, on)
    fall = np.divide(strong.own - weak.own, high - low, out=np.zeros_like(weak.own), where=high > low)
    reach = np.divide(weak.own, fall, out=np.full_like(fall, np.inf), where=fall > 1e-200)
    others, each = demand.others[:, 0], np.zeros((len(fall), low.shape[1]))
    for _ in range(_NEWTON_STEPS + 1):
        margin = np.maximum(high - costs.per_unit, 0) - each[:, np.newaxis]
        cut = np.clip((margin - reach) / 2, 0, high - low)
        pull = weak.own + fall * cut
        surplus = ((margin - cut) * pull).sum(axis=1) - each * others
        # The surplus falls with R at least as fast as at the highest prices.
        most = each + np.maximum(surplus, 0) / (others + weak.own.sum(axis=1))
        each = each + surplus / (others + pull.sum(axis=1))
    units = demand.units(strong, weak)
    capped = (np.maximum(high - costs.per_unit, 0) * costs.sold(units)).sum(axis=0)
    bounds = np.minimum((demand.sizes[:, 0] * most).sum(axis=0), capped) - (costs.fixed * on).sum(axis=0)
    bounds[(on & (costs.sold(units) < 1)).any(axis=0)] = -np.inf
    return np.array([low, high, on, np.sqrt(units) + 1e-3]), bounds
