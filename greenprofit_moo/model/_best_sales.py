"""The most profitable sales in one market, without an LP solver: branch and bound over boxes of prices.

It proves its answer while few boxes stay open, as with one offer or short price lists. Past `_MOST_BOXES` it
keeps the most promising ones, and ends with a climb over whole units.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._markets import DEMAND_ROUNDING, Market
from greenprofit_moo.model._types import Floats

_MOST_BOXES = 2048
_FINEST_BOX = 1e-8
"""As a share of the highest price."""
_CLIMBING_STRIDES = 4.0 ** np.arange(6)


class Costs(NamedTuple):
    """One row for each offer."""

    per_unit: Floats
    fixed: Floats
    most_units: Floats

    def profit(self, prices: Floats, units: Floats) -> Floats:
        margins = np.where(units > 0, prices, 0.0) - self.per_unit
        return np.nan_to_num((margins * units - self.fixed * (units > 0)).sum(axis=0), nan=-np.inf)

    def sold(self, demand: Floats) -> Floats:
        return np.minimum(np.floor(demand + DEMAND_ROUNDING), self.most_units)


def best_sales(market: Market, per_unit: Floats, fixed: Floats, most_units: Floats) -> Floats:
    """The units of each offer, which the market's greatest prices then sell."""
    costs = Costs(*(row[:, np.newaxis] for row in (per_unit, fixed, most_units)))
    best, best_profit = np.zeros((len(per_unit), 1)), 0.0
    low, high = _first_boxes(market, costs)
    finest, last_hopes = _FINEST_BOX * market.price_ceiling().max(), []
    least = np.array([[rule.least] for rule in market.rules])
    while low.shape[1]:
        middle = market.kept_below((low + high) / 2)
        units = costs.sold(market.demand(middle))
        profit = np.where((middle >= least).all(axis=0), costs.profit(middle, units), -np.inf)
        if profit.max() > best_profit:
            best, best_profit = units[:, [profit.argmax()]], profit.max()
        most = costs.sold(market.demand_between(low, high))
        hopeful = (costs.profit(high, most) > best_profit) & ((most > 0) | np.isinf(low)).all(axis=0)
        widths = np.subtract(high, low, out=np.zeros_like(low), where=np.isfinite(low))
        final = widths.max(axis=0) <= finest
        last_hopes.append(most[:, hopeful & final])
        kept = np.flatnonzero(hopeful & ~final)
        kept = kept[np.argsort(-profit[kept], kind="stable")[:_MOST_BOXES]]
        low, high = _halved(market, low[:, kept], high[:, kept], widths[:, kept].argmax(axis=0))
    return _climbed(market, costs, np.unique(np.hstack([best, *last_hopes]), axis=1))


def _first_boxes(market: Market, costs: Costs) -> tuple[Floats, Floats]:
    """One for each set of offers on sale. Below its cost, an offer is better taken off the market."""
    on_sale = np.array(
        list(product(*([False, True][: 1 + int(most > 0)] for most in costs.most_units[:, 0])))
    ).T
    low = np.array([rule.up(cost) for rule, cost in zip(market.rules, costs.per_unit, strict=True)])
    high = np.where(on_sale, market.price_ceiling()[:, np.newaxis], np.inf)
    return _not_empty(market, np.where(on_sale, low, np.inf), high)


def _halved(market: Market, low: Floats, high: Floats, widest: np.ndarray) -> tuple[Floats, Floats]:
    upper_low, lower_high = low.copy(), high.copy()
    for offer, rule in enumerate(market.rules):
        cut = widest == offer
        middle = rule.down((low[offer, cut] + high[offer, cut]) / 2)
        lower_high[offer, cut], upper_low[offer, cut] = middle, rule.up(middle + rule.step / 2)
    return _not_empty(market, np.hstack([low, upper_low]), np.hstack([lower_high, high]))


def _not_empty(market: Market, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    high = market.kept_below(high)
    kept = (low <= high).all(axis=0)
    return low[:, kept], high[:, kept]


def _climbed(market: Market, costs: Costs, candidates: Floats) -> Floats:
    """The best of the candidates, after moving units to, from and between offers while that pays."""
    single = np.hstack(
        [np.eye(len(candidates))[:, costs.most_units[:, 0] > 0], np.zeros((len(candidates), 1))]
    )
    shifts = (single[:, :, np.newaxis] - single[:, np.newaxis]).reshape(len(single), -1)
    moves = np.unique(np.hstack([stride * shifts for stride in _CLIMBING_STRIDES]), axis=1)
    best, best_profit = candidates[:, 0], -np.inf
    while True:
        profit = costs.profit(market.greatest_prices(candidates), candidates)
        if profit.max() <= best_profit + 1e-12 * abs(profit.max()):
            return best
        best, best_profit = candidates[:, profit.argmax()], profit.max()
        candidates = np.clip(best[:, np.newaxis] + moves, 0, costs.most_units)
