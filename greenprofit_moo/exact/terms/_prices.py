"""Demand over ranges of prices, and the greatest prices in a range that sell given units.

Arrays have a row for each offer and a column for each case. An offer that is not `on` sale draws no buyers,
whatever its price.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._markets import DEMAND_ROUNDING, Market
from greenprofit_moo.model._types import Floats, Mask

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


class Demand:
    def __init__(self, market: Market) -> None:
        self.market, self.count = market, len(market.rules)
        self._sizes = np.array([segment.size for segment in market.segments]).reshape(-1, 1, 1)
        self._others = np.array([segment.others for segment in market.segments]).reshape(-1, 1, 1)
        self.steps = np.array([[rule.step] for rule in market.rules])
        self._diagonal = np.arange(self.count)

    def pull(self, prices: Floats, on: Mask) -> Pull:
        own, rest, slope = np.zeros((3, len(self._sizes), *prices.shape))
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
        return Pull(own, rest + self._others, -slope * on)

    def units(self, mine: Pull, rivals: Pull) -> Floats:
        """Each offer's demand at its own price in `mine`, while our other offers have theirs in `rivals`."""
        return np.asarray((self._sizes * mine.own / (mine.own + rivals.rest)).sum(axis=0))

    def most_gain(self, strong: Pull, weak: Pull) -> Floats:
        """Between low and high prices, the most that offer i's demand gains as offer j's price falls by one.

        Attractions are convex and falling, so they and their slopes are extreme at the two ends.
        """
        spread = 1 / (weak.own + strong.rest)
        leaving = self._sizes * weak.fall / (strong.own + strong.rest)
        gain: Floats = -np.einsum("sic,sjc->ijc", weak.own * spread, leaving)
        own = self._sizes * strong.fall / (weak.own + weak.rest) * (strong.rest * spread)
        gain[self._diagonal, self._diagonal] = own.sum(axis=0)
        return gain

    def greatest_prices(
        self, units: Floats, low: Floats, high: Floats, guess: Floats
    ) -> tuple[Floats, Floats]:
        """The greatest prices on their steps at which each offer sells its units or stands at `low`.

        `below` plays no part. Also returns how much demand is to spare; that is NaN where the search failed.
        """
        prices, spare = self._balanced(units, low, high, guess)
        pending = np.arange(units.shape[1] if self.steps.any() else 0)
        while len(pending):
            rounded = np.array(
                [rule.down(row) for rule, row in zip(self.market.rules, prices[:, pending], strict=True)]
            )
            rounded *= units[:, pending] > 0
            moved = (rounded != prices[:, pending]).any(axis=0) & ~np.isnan(spare[0, pending])
            pending, rounded = pending[moved], rounded[:, moved]
            prices[:, pending], spare[:, pending] = self._balanced(
                units[:, pending], low[:, pending], rounded, rounded
            )
        return prices, spare

    def _balanced(self, units: Floats, low: Floats, high: Floats, guess: Floats) -> tuple[Floats, Floats]:
        """Prices at which each demand equals its units, or which are held at an end of their range.

        Raising any set of prices lowers those offers' total demand, so there is only one such list.
        """
        found, spare = np.array(high), np.full(units.shape, np.nan)
        prices, cases = np.clip(guess, low, high), np.arange(units.shape[1])
        # Aiming a hair under the units keeps a step that sells exactly that many.
        leeway = rounding_of(units) * (self.steps > 0) / 2
        reach, before = (high - low) / 2, np.zeros_like(prices)
        with np.errstate(all="ignore"):
            for _ in range(_NEWTON_STEPS):
                pull = self.pull(prices, units > 0)
                surplus, gain = self.units(pull, pull) - units + leeway, self.most_gain(pull, pull)
                own = gain[self._diagonal, self._diagonal]
                noise = _PRECISION * (units + own * prices)
                held = (
                    ((prices >= high) & (surplus >= -noise))
                    | ((prices <= low) & (surplus <= 0))
                    | (units == 0)
                )
                settled = (held | (np.abs(surplus) <= noise)).all(axis=0)
                found[:, cases[settled]], spare[:, cases[settled]] = (
                    prices[:, settled],
                    (surplus - leeway)[:, settled],
                )
                if settled.all():
                    break
                flat = ~(own > 0)
                step = solve_rows(gain, surplus, ~held & ~flat)
                step = np.where(~held & (flat | ~np.isfinite(step)), np.sign(surplus) * reach, step)
                # Newton's method can circle between kinks, so a price that turns back gets a shorter reach.
                reach = np.where(
                    (step * before < 0) & (np.abs(step) > np.abs(before) / 2), np.abs(before) / 2, 1.2 * reach
                )
                before = np.clip(step, -reach, reach)
                prices = np.clip(prices + before, low, high)
                if settled.any():
                    going = np.flatnonzero(~settled)
                    cases, prices, units, low, high, leeway, reach, before = (
                        part.take(going, axis=-1)
                        for part in (cases, prices, units, low, high, leeway, reach, before)
                    )
        return found, spare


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
