"""A market's best reply to a cost for each unit, searched over prices.

Cells of quantities grow too many in a market of many offers. For one set of costs, though, good price lists
are quick to find, and the best is quick to bound. An infinite price means "not on sale".
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact.terms._prices import Demand, Pull
from greenprofit_moo.model._best_sales import Costs
from greenprofit_moo.model._markets import DEMAND_ROUNDING, Market
from greenprofit_moo.model._types import Floats, Ints, Mask

_STRIDES = np.array([0.4, 0.12, 0.04, 0.012, 0.003])
"""As shares of a typical price."""
_MOST_SWEEPS = 12
_CHILDREN = 512
_WIDEST_MOVES = (1.0, 0.3, 0.1, 0.03)
"""In each generation, as a share of the range of prices."""
_FEWEST_BOXES = 128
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


def served(market: Market, lists: Floats, most_units: Floats) -> Floats:
    """All demand. A free price could rise until that is whole at next to no loss, so its fraction stays."""
    demand, has_step = market.demand(lists), np.array([[rule.step > 0] for rule in market.rules])
    return np.minimum(np.where(has_step, np.floor(demand + DEMAND_ROUNDING), demand), most_units)


def bred(
    market: Market, costs: Costs, lists: Floats, random: np.random.Generator, afresh: bool = False
) -> Floats:
    """A good price list for each column of the costs, from random changes to these lists.

    What a list sells does not depend on the costs, so every list that is tried serves all of them.
    """
    least, steps = np.array([(rule.least, rule.step) for rule in market.rules]).T[..., np.newaxis]
    highest = np.minimum(market.price_ceiling(), [rule.most for rule in market.rules])[:, np.newaxis]
    span, shape = np.maximum(highest - least, 0), (len(least), _CHILDREN)
    for widest in _WIDEST_MOVES[0 if afresh else 1 :]:
        children = lists[:, random.integers(lists.shape[1], size=_CHILDREN)]
        stride, chance = widest * 30 ** -random.random(_CHILDREN), random.random(shape) * len(least)
        children += (chance < 1.5) * random.standard_normal(shape) * np.maximum(stride * span, steps / 2)
        switched = np.where(np.isinf(children), least + span * random.random(shape) ** 2, np.inf)
        children = np.where(random.random(shape) < widest / 1.5, switched, children)
        children = market.kept_below(np.maximum(children, least) + steps / 2)
        children[costs.most_units[:, 0] == 0] = np.inf
        tried = np.hstack([lists, children[:, (children >= least).all(axis=0)]])
        units = served(market, tried, costs.most_units)
        income = (np.where(units > 0, tried, 0.0) * units - costs.fixed * (units > 0)).sum(axis=0)
        lists = tried[:, (income - np.einsum("oc,ol->cl", costs.per_unit, units)).argmax(axis=1)]
    return lists


class _Boxes(NamedTuple):
    """Ranges of prices: offers by boxes."""

    low: Floats
    high: Floats
    on: Mask
    weight: Floats
    """How much an offer's range matters."""
    case: Ints
    """The column of the costs that the box is for."""

    def only(self, kept: Mask | np.bool_) -> "_Boxes":
        return _Boxes._make(part[..., kept] for part in self)

    def joined(self, other: "_Boxes") -> "_Boxes":
        return _Boxes._make(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True))

    def halved(self, market: Market) -> "_Boxes":
        """A single price list stays as it is."""
        low, high = self.low, self.high
        widest, upper_low, lower_high = ((high - low) * self.weight).argmax(axis=0), low.copy(), high.copy()
        for offer, rule in enumerate(market.rules):
            middle = rule.down((low[offer] + high[offer]) / 2)
            lower_high[offer] = np.where(widest == offer, middle, high[offer])
            upper_low[offer] = np.where(widest == offer, rule.up(middle + rule.step / 2), low[offer])
        is_cut = (low < high).any(axis=0)
        return self._replace(high=np.where(is_cut, lower_high, high)).joined(
            self._replace(low=upper_low).only(is_cut)
        )


def most_earned(
    market: Market, costs: Costs, on: Mask, known: Floats, leeway: Floats | float, clock: Clock
) -> Floats:
    """For each column of the costs, no sales of one of the sets `on` earn more.

    Branch and bound over boxes of prices, down to `leeway` above what is `known` or found on the way.
    """
    demand, settled, case = Demand(market), known + leeway, np.repeat(np.arange(len(known)), on.shape[1])
    on, leeway = np.tile(on, len(known)), leeway + np.zeros(len(known))
    low = on * [[rule.least] for rule in market.rules]
    high = on * [[rule.down(top)] for rule, top in zip(market.rules, market.price_ceiling(), strict=True)]
    new = _Boxes(low, high, on, np.ones_like(low), case)
    boxes, bounds = new.only(case < 0), np.zeros(0)
    while True:
        # A call for a few boxes costs as much as one for hundreds.
        while 0 < len(new.case) < _FEWEST_BOXES and (new.low < new.high).any():
            new = new.halved(market)
        new, new_bounds = _bounded(demand, costs, new)
        sold = served(market, np.where(new.on, new.high, np.inf), costs.most_units)
        earned = costs._replace(per_unit=costs.per_unit[:, new.case]).profit(new.high, sold)
        np.maximum.at(settled, new.case, earned + leeway[new.case])
        boxes, bounds = boxes.joined(new), np.append(bounds, new_bounds)
        is_final = (boxes.high - boxes.low).max(axis=0) <= 1e-7 * boxes.high.max(axis=0)
        np.maximum.at(settled, boxes.case[is_final], bounds[is_final])
        is_open = bounds > settled[boxes.case]
        boxes, bounds = boxes.only(is_open), bounds[is_open]
        if not (0 < len(bounds) < _MOST_BOXES and clock.left):
            np.maximum.at(settled, boxes.case, bounds)
            return settled
        excess, count = bounds - settled[boxes.case], min(max(_BOXES_A_ROUND, len(bounds) // 4), len(bounds))
        is_chosen = excess >= np.partition(excess, -count)[-count]
        new, boxes, bounds = boxes.only(is_chosen).halved(market), boxes.only(~is_chosen), bounds[~is_chosen]


def _bounded(demand: Demand, costs: Costs, boxes: _Boxes) -> tuple[_Boxes, Floats]:
    """The boxes that are not empty, each with its offers' weights for halving, and a bound for each.

    Each segment may have prices of its own in the box. It then earns at most R a buyer, where the sum of each
    offer's greatest (price - cost - R) * attraction is R * others. An attraction lies under its chord.
    An offer that is priced under its cost loses nothing, since it need not serve its demand.
    """
    low, high, on = boxes.low, demand.kept_below(boxes.high, boxes.on), boxes.on
    for cheaper, dearer, factor in demand.market.below:
        low[dearer] = np.maximum(
            low[dearer],
            demand.market.rules[dearer].down(low[cheaper] / max(factor, 1e-9) * (1 - 1e-11)) * on[dearer],
        )
    low, high, on, _, case = boxes._replace(high=high).only((low <= high).all(axis=0))
    costs = costs._replace(per_unit=costs.per_unit[:, case])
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
    bounds = np.minimum((demand.sizes[:, 0] * most).sum(axis=0), capped)
    if len(demand.sizes) > 1:
        bounds = np.minimum(bounds, _from_the_middle(demand, costs.per_unit, low, high, on, strong, weak))
    bounds -= (costs.fixed * on).sum(axis=0)
    bounds[(on & (costs.sold(units) < 1)).any(axis=0)] = -np.inf
    return _Boxes(low, high, on, np.sqrt(units) + 1e-3, case), bounds


def _from_the_middle(
    demand: Demand, per_unit: Floats, low: Floats, high: Floats, on: Mask, strong: Pull, weak: Pull
) -> Floats:
    """What the middle of each box earns, plus its steepest possible rise from there.

    Segments that want different prices keep the other bounds off by the box's width; this one is off by its
    square.
    """
    middle = demand.pull(prices := (low + high) / 2, on)
    earned = (np.maximum(prices - per_unit, 0) * demand.units(middle, middle)).sum(axis=0)
    margins = np.maximum(np.array([low, high]) - per_unit, 0)
    gains = np.array([demand.most_gain(weak, strong), demand.most_gain(strong, weak)])
    lost = (margins[:, np.newaxis, :, np.newaxis] * gains).reshape(4, *gains.shape[1:])
    rise = demand.units(strong, weak) * (high > per_unit) - lost.min(axis=0).sum(axis=0)
    fall = lost.max(axis=0).sum(axis=0) - demand.units(weak, strong) * (low > per_unit)
    return np.asarray(earned + (np.maximum(rise, fall) * (high - low) / 2).sum(axis=0))
