"""Demand over ranges of prices, and the greatest prices in a range that sell given units.

Arrays have a row for each offer and a column for each case. An offer that is not `on` sale draws no buyers,
whatever its price.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._markets import DEMAND_ROUNDING, Market
from greenprofit_moo.model._types import Floats, Mask

PRICE_NOISE = 1e-12
_PRECISION = 1e-14
_NEWTON_STEPS = 40


def rounding_of(units: Floats) -> Floats:
    """How far demand may fall short of the units that it sells."""
    return DEMAND_ROUNDING + 1e-13 * units


class Pull(NamedTuple):
    """At some prices, by segment, offer and case."""

    own: Floats
    """The offer's attraction."""
    rest: Floats
    """That of everything else in the segment."""
    fall: Floats
    """How fast the offer's attraction falls with its price."""


class Balance(NamedTuple):
    prices: Floats
    is_short: Mask
    """Whether some offer does not sell its units even at its lowest price."""
    is_solved: Mask
    """If not, the prices are the highest of their ranges."""
    is_greatest: Mask
    """Whether no allowed prices in the ranges that sell the units are higher."""


class Demand:
    def __init__(self, market: Market) -> None:
        self.market, self.count = market, len(market.rules)
        self.sizes = np.array([segment.size for segment in market.segments]).reshape(-1, 1, 1)
        self.others = np.array([segment.others for segment in market.segments]).reshape(-1, 1, 1)
        self.steps = np.array([[rule.step] for rule in market.rules])
        self._most = np.array([[rule.most] for rule in market.rules])
        self._diagonal = np.arange(self.count)

    def pull(self, prices: Floats, on: Mask) -> Pull:
        own, rest, slope = np.zeros((3, len(self.sizes), *prices.shape))
        for place, segment in enumerate(self.market.segments):
            for offer, attraction in enumerate(segment.offers):
                own[place, offer], slope[place, offer] = (
                    attraction.at(prices[offer]),
                    attraction.slope(prices[offer]),
                )
        own *= on
        # Sums from both ends, since taking an offer off the total would lose a tiny rest.
        for offer in range(1, self.count):
            rest[:, offer] = rest[:, offer - 1] + own[:, offer - 1]
        after = 0.0
        for offer in range(self.count - 1, 0, -1):
            after = after + own[:, offer]
            rest[:, offer - 1] += after
        return Pull(own, rest + self.others, -slope * on)

    def units(self, mine: Pull, rivals: Pull) -> Floats:
        """Each offer's demand at its own price in `mine`, while our other offers have theirs in `rivals`."""
        return np.asarray((self.sizes * mine.own / (mine.own + rivals.rest)).sum(axis=0))

    def most_gain(self, strong: Pull, weak: Pull) -> Floats:
        """Between low and high prices, the most that offer i's demand gains as offer j's price falls by one.

        Attractions are convex and falling, so they and their slopes are extreme at the two ends.
        """
        spread = 1 / (weak.own + strong.rest)
        leaving = self.sizes * weak.fall / (strong.own + strong.rest)
        gain: Floats = -np.einsum("sic,sjc->ijc", weak.own * spread, leaving)
        own = self.sizes * strong.fall / (weak.own + weak.rest) * (strong.rest * spread)
        gain[self._diagonal, self._diagonal] = own.sum(axis=0)
        return gain

    def allowed_by_dearer(self, prices: Floats, on: Mask) -> Floats:
        """The greatest price of each offer that its rules allow, while the others have these prices."""
        limits = np.repeat(self._most, prices.shape[1], axis=1)
        for cheaper, dearer, factor in self.market.below:
            rule = self.market.rules[cheaper]
            # A worked-out price that should be exactly on a step must not fall to the next by rounding.
            limit = rule.down(factor * prices[dearer] * (1 + PRICE_NOISE * (rule.step > 0)))
            limits[cheaper] = np.where(on[dearer] & on[cheaper], limit, limits[cheaper])
        return limits

    def kept_below(self, prices: Floats, on: Mask) -> Floats:
        for _ in self.market.below:  # one pass for each link that a chain can have
            prices = np.minimum(prices, self.allowed_by_dearer(prices, on))
        return prices

    def rows_with_below(self, rows: Floats, tied: Mask) -> Floats:
        """The row of an offer that is `tied` to its dearer one says how their prices move together."""
        unit = np.eye(self.count)
        for cheaper, dearer, factor in self.market.below:
            row = (unit[cheaper] - factor * unit[dearer])[:, np.newaxis]
            rows[cheaper] = np.where(tied[cheaper], row, rows[cheaper])
        return rows

    def balance(self, units: Floats, low: Floats, high: Floats, guess: Floats, below: bool = True) -> Balance:
        """Prices on their steps at which each offer sells its units or stands at `low`, and none can rise."""
        balance = self._solved(units, low, high, guess, below)
        pending = np.arange(units.shape[1] if self.steps.any() else 0)
        while len(pending):
            prices, on = balance.prices[:, pending], units[:, pending] > 0
            rounded = on * [rule.down(row) for rule, row in zip(self.market.rules, prices, strict=True)]
            moved = (rounded != prices).any(axis=0) & balance.is_solved[pending]
            pending, rounded = pending[moved], rounded[:, moved]
            again = self._solved(units[:, pending], low[:, pending], rounded, rounded, below)
            again = again._replace(is_greatest=again.is_greatest & balance.is_greatest[pending])
            for whole, part in zip(balance, again, strict=True):
                whole[..., pending] = part
        return balance

    def _solved(self, units: Floats, low: Floats, high: Floats, guess: Floats, below: bool) -> Balance:
        """Newton's method, without the steps. An offer is held at its limit while it has demand to spare."""
        found = Balance(np.array(high), *np.zeros((3, units.shape[1]), dtype=bool))
        prices, cases = np.clip(guess, low, high), np.arange(units.shape[1])
        reach, before, tied = (high - low) / 2, np.zeros_like(prices), np.zeros(prices.shape, dtype=bool)
        with np.errstate(all="ignore"):
            for _ in range(_NEWTON_STEPS if len(cases) else 0):
                on = units > 0
                prices, limit = self._limited(prices, on, low, high, tied) if below else (prices, high)
                pull = self.pull(prices, on)
                # Aiming a hair under the units keeps a step that sells exactly that many.
                spare, gain = self.units(pull, pull) - units, self.most_gain(pull, pull)
                surplus = spare + rounding_of(units) * (self.steps > 0) / 2 if self.steps.any() else spare
                own = gain[self._diagonal, self._diagonal]
                noise = _PRECISION * (units + own * prices)
                at_limit = (prices >= limit) & (surplus >= -noise)
                held, tied = at_limit | ((prices <= low) & (surplus <= 0)) | ~on, at_limit & (limit < high)
                settled = (held | (np.abs(surplus) <= noise)).all(axis=0)
                if len(done := np.flatnonzero(settled)):
                    is_short = np.asarray(((prices <= low) & (spare < -rounding_of(units))).any(axis=0))
                    found.prices[:, cases[done]], found.is_short[cases[done]] = (
                        prices[:, done],
                        is_short[done],
                    )
                    found.is_solved[cases[done]] = found.is_greatest[cases[done]] = True
                    if len(done := done[tied[:, done].any(axis=0)]):
                        parts = prices[:, done], high[:, done], on[:, done], tied[:, done]
                        found.is_greatest[cases[done]] = self._none_higher(*parts)
                if settled.all():
                    break
                is_flat, follows = ~(own > 0), tied & (limit > low)
                step = solve_rows(
                    self.rows_with_below(gain, follows), surplus * ~follows, (~held & ~is_flat) | follows
                )
                step = np.where(
                    ~held & (is_flat | ~np.isfinite(step)), np.sign(surplus) * reach, np.nan_to_num(step)
                )
                # Newton's method can circle between kinks, so a price that turns back gets a shorter reach.
                # It shrinks by degrees: a turn that is only rounding noise would leave no reach at all.
                turns = (step * before < 0) & (np.abs(step) > np.abs(before) / 2)
                reach = np.where(turns, np.maximum(np.abs(before) / 2, reach / 8), 1.5 * reach)
                before = np.minimum(np.maximum(step, -reach), reach)
                prices = np.minimum(np.maximum(prices + before, low), high)
                if settled.any():
                    going = np.flatnonzero(~settled)
                    cases, tied = cases[going], tied[:, going]
                    prices, units, low, high, reach, before = (
                        part.take(going, axis=1) for part in (prices, units, low, high, reach, before)
                    )
        return found

    def _limited(
        self, prices: Floats, on: Mask, low: Floats, high: Floats, tied: Mask
    ) -> tuple[Floats, Floats]:
        """The prices under the limits that `below` sets within their ranges, and those limits."""
        limit = high.copy() if self.market.below else high
        for _ in self.market.below:
            for cheaper, dearer, factor in self.market.below:
                under = np.clip(
                    factor * prices[dearer] * (1 + PRICE_NOISE * (self.steps[cheaper] > 0)),
                    low[cheaper],
                    high[cheaper],
                )
                limit[cheaper] = np.where(on[dearer], under, high[cheaper])
                prices[cheaper] = np.where(
                    tied[cheaper], limit[cheaper], np.minimum(prices[cheaper], limit[cheaper])
                )
        return prices, limit

    def _none_higher(self, prices: Floats, high: Floats, on: Mask, tied: Mask) -> Mask:
        """Whether it is sure that no higher prices balance too.

        Raising any set of prices lowers those offers' total demand, so that is sure unless one of them is
        tied and has demand to spare. Then no rise, anywhere up to `high`, may make room for itself.
        """
        least_gain = self.most_gain(self.pull(high, on), self.pull(prices, on))
        can_rise = prices < high
        rise = solve_rows(self.rows_with_below(least_gain, tied), np.ones_like(prices), can_rise)
        return np.asarray((((rise > 0) & (rise < np.inf)) | ~can_rise).all(axis=0))


def solve_rows(matrix: Floats, wanted: Floats, used: Mask) -> Floats:
    """For each case, the x with `matrix @ x = wanted` in the rows that are `used`, and 0 in the others.

    Demand's diagonal dominates, so elimination needs no pivoting.
    """
    count = len(wanted)
    rows = np.where(used[:, np.newaxis], matrix, np.eye(count)[:, :, np.newaxis])
    result = np.where(used, wanted, 0.0)
    for pivot in range(count - 1):
        factors = rows[pivot + 1 :, pivot] / rows[pivot, pivot]
        rows[pivot + 1 :, pivot + 1 :] -= factors[:, np.newaxis] * rows[pivot, pivot + 1 :]
        result[pivot + 1 :] -= factors * result[pivot]
    for pivot in reversed(range(count)):
        result[pivot] /= rows[pivot, pivot]
        result[:pivot] -= rows[:pivot, pivot] * result[pivot]
    return result
