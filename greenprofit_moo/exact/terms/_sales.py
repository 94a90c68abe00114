"""What a market pays in one period, less its offers' fixed costs, as a term of profit.

Its quantities are the units of the offers that the rest of the model sees. The units of the others, such as
a new offer with no impact and no returns, are chosen within the term, and it pays their costs.

Why a plane lies above the revenue in a cell
--------------------------------------------
A cell has units z from `fewest` to `most`. D(p) is demand, and p(z) the greatest allowed prices with
D(p) >= z.

1. Each demand falls in its own price and rises in the others, so p(z) falls as any units rise. In the cell it
   lies between `low`, which is p(most), and `high`, which is p(fewest). Write p = high - u, with
   0 <= u <= high - low.
2. Revenue is p @ z = high @ z - u @ z, which is at most high @ z - u @ fewest.
3. Let `gain[i, j]` be the most that D_i gains as p_j falls by one, anywhere between `low` and `high`.
   By the mean value theorem z <= D(p) <= D(high) + gain @ u. An offer that is held by its `below` has instead
   factor * u[dearer] - u[cheaper] <= factor * high[dearer] - high[cheaper]. Either way, each offer has one
   inequality 0 <= constant - z + rows @ u, in which z is left out for a `below`.
4. Add those to 2 with any weights w >= 0:
   revenue <= w @ constant + (high - w) @ z + (w @ rows - fewest) @ u.
5. The last part is at most max(w @ rows - fewest, 0) @ (high - low). What remains is a plane in z.

That holds for any weights, so rounding in them cannot spoil the proof. They are chosen so that
w @ rows = fewest, which cancels u. Steps 2 and 3 then each lose a product of two of the cell's widths, so
halving a cell quarters its plane's error.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact.terms._cover import Cover, Term, spans
from greenprofit_moo.exact.terms._prices import PRICE_NOISE, Balance, Demand, Pull, rounding_of, solve_rows
from greenprofit_moo.exact.terms._replies import served, sets_on_sale
from greenprofit_moo.model._best_sales import Costs
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._markets import DEMAND_ROUNDING, Market
from greenprofit_moo.model._types import Floats, Ints, Mask

_SHORT_LIST = 64
_BEAM = 256


class _Ranges(NamedTuple):
    """Offers by cells. A cell holds the units in its ranges whose greatest prices lie in its ranges too.

    An offer is on sale in the whole cell or not at all. If not, its units and prices are 0.
    """

    fewest: Floats
    most: Floats
    low: Floats
    high: Floats
    vagueness: Floats
    """How much of the plane's error each offer's ranges cause."""

    def only(self, cells: Ints | Mask) -> "_Ranges":
        return _Ranges(*(part[:, cells] for part in self))


class Sale(NamedTuple):
    """For each of a market's offers."""

    units: Floats
    prices: Floats


class Sales(Term):
    def __init__(self, name: str, model: Block, market: Market, seen: Mask, priced: bool = True) -> None:
        """`seen` is for all of the network's variables. If not `priced`, the term is 0 where possible."""
        network, sold = model.network, model.sold_in(market)
        self.name, self.period, self.market, self._demand = name, market.period, market, Demand(market)
        self._seen, self._priced, self._discount = seen[sold], priced, model.discount[market.period]
        self.variables = sold[self._seen]
        self.weights, self.constant = np.eye(len(self.variables)), np.zeros(len(self.variables))
        self._per_unit = np.where(self._seen, 0.0, network.profit[sold])[:, np.newaxis]
        self._fixed_cost = network.fixed_cost[sold, np.newaxis]
        self._least = np.array([[rule.least] for rule in market.rules])
        ceiling = market.price_ceiling()
        self._typical_price = float(ceiling.max()) / 4 if priced else 1.0
        self.most_units = most = network.upper[sold] * (self._seen | priced)
        self.weight = self._discount if priced else 1e-12
        """What one unit of money in `costs` counts. Where prices do not count, it is next to nothing."""
        self.size = max(most.max(), 1)
        self.most_cells = (256 if len(self.variables) < 2 else 1500) * (1 if self._seen.all() else 16)
        self._highest = np.array([[rule.down(top)] for rule, top in zip(market.rules, ceiling, strict=True)])

    @cached_property
    def root(self) -> Cover:
        on = sets_on_sale(self.most_units).astype(float)
        most, high = on * self.most_units[:, np.newaxis], on * self._highest
        root = self._cover(_Ranges(on, most, on * self._least, high, np.zeros_like(on)), high / 2, high / 2)
        return root.refined(np.flatnonzero(root.excess)) if root.excess.any() else root

    def divided(self, cells: Cover, parts: int) -> Cover:
        ranges = self._ranges_of(cells)
        fewest, most, low, high, _ = ranges
        steps = self._demand.steps
        listed = np.round(np.divide(high - low, steps, out=np.zeros_like(low), where=steps > 0))
        by_price = (listed > 0) & (listed <= np.minimum(_SHORT_LIST, most - fewest))
        choices = np.where(by_price, listed, most - fewest) + 1
        shares = _shares(ranges.vagueness, choices, parts)

        owner, number = spans(shares.prod(axis=0))
        shares, choices, by_price = shares[:, owner], choices[:, owner], by_price[:, owner]
        place = number // (np.cumprod(shares, axis=0) // shares) % shares
        start, end = np.floor(choices * place / shares), np.floor(choices * (place + 1) / shares) - 1
        fewest, most, low, high, vagueness = ranges.only(owner)
        guesses = [high - (high - low) * edge / np.maximum(choices - 1, 1) for edge in (start, end)]
        parted = _Ranges(
            np.where(by_price, fewest, fewest + start),
            np.where(by_price, most, fewest + end),
            np.where(by_price, self._on_steps(high - end * steps), low),
            np.where(by_price, self._on_steps(high - start * steps), high),
            vagueness,
        )
        return self._cover(parted, *guesses)

    def kinds(self, cells: Cover) -> list[Floats]:
        ranges, steps = cells.detail, self._demand.steps
        on = ranges.fewest > 0
        is_flat = (steps > 0) & (ranges.low == ranges.high) & (ranges.fewest < ranges.most)
        price_lists = np.where(
            on,
            np.where(is_flat.any(axis=1, keepdims=True) & (ranges.low == ranges.high), ranges.high, -1),
            -2,
        )
        return [
            np.unique(labels, axis=1, return_inverse=True)[1].ravel().astype(float)
            for labels in (price_lists, on)
        ]

    def estimate(self, points: Floats, near: Cover) -> Floats:
        if not self._priced and len(points) < 2:
            return np.zeros(points.shape[1])
        sale, sold = self.sales_near(points, near)
        return np.where(sold, self._value(*sale) * self._priced, -np.inf)

    def sales_near(self, points: Floats, near: Cover) -> tuple[Sale, Mask]:
        """The units that the term chooses itself stay as in that cell. Also returns which can be sold."""
        units = self._own_choice(near.detail) + np.zeros(points.shape[1])
        units[self._seen] = points
        on = units > 0
        low, high = on * self._least, on * self._highest
        prices, sold = self._sellable(units, low, np.maximum(low, high), near.detail.high)
        return Sale(units, prices), sold

    def best_sale_near(self, lists: Cover, near: Cover, point: Floats) -> Sale | None:
        """At the greatest prices, with the term's own units as in `near` or in one of the best lists."""
        choices = lists.only(np.argsort(-lists.at(point), kind="stable")[:8]).joined(near)
        sale, sold = self.sales_near(np.repeat(point[:, np.newaxis], len(choices), axis=1), choices)
        best = np.where(sold, self._value(*sale), -np.inf).argmax()
        return Sale(sale.units[:, best], sale.prices[:, best]) if sold[best] else None

    def _value(self, units: Floats, prices: Floats) -> Floats:
        earned = (self._discount * prices + self._per_unit) * units - self._fixed_cost * (units > 0)
        return np.asarray(earned.sum(axis=0))

    def best_sale(self, cover: Cover, point: Floats) -> Sale | None:
        """The best found within the cover. It is the best there is if the cover's top cell there is exact."""
        cover = cover.within(point, point)
        while len(cover):
            values = cover.at(point)
            order = np.argsort(-values, kind="stable")[:_BEAM]
            exact = np.flatnonzero(cover.excess[order] == 0)
            if len(exact) and exact[0] == 0:
                ranges = self._ranges_of(cover.only(order[:1]))
                return Sale(self._own_choice(ranges)[:, 0], ranges.high[:, 0])
            cover = cover.only(order[: exact[0] + 1] if len(exact) else order)
            cover = cover.refined(np.flatnonzero(cover.excess))
        return None

    def costs(self, prices: Floats) -> Costs:
        """What the offers cost when each of the term's quantities has a price, or a row of prices."""
        prices = prices if prices.ndim > 1 else prices[:, np.newaxis]
        per_unit = np.repeat(-self._per_unit * self._priced, prices.shape[1], axis=1)
        per_unit[self._seen] = prices
        fixed = self._fixed_cost * self._priced
        return Costs(per_unit / self.weight, fixed / self.weight, self.most_units[:, np.newaxis])

    def sold_at(self, lists: Floats) -> tuple[Floats, Floats]:
        """The quantities and the value of each price list, if all its demand is served."""
        units = served(self.market, lists, self.most_units[:, np.newaxis])
        return units[self._seen], self._value(units, np.where(units > 0, lists, 0.0))

    def at_prices(self, lists: Floats) -> Cover:
        """One exact cell for each of these price lists, if it is allowed. It need not hold every point."""
        lists = np.unique(self.market.kept_below(lists), axis=1)
        most = np.minimum(
            np.floor(self.market.demand(lists) + DEMAND_ROUNDING), self.most_units[:, np.newaxis]
        )
        on = most > 0
        prices = np.where(on, lists, 0.0)
        ranges = _Ranges(on.astype(float), most, prices, prices, np.zeros_like(prices))
        ranges = ranges.only(np.flatnonzero((lists >= self._least).all(axis=0)))
        nothing = np.zeros(ranges.high.shape[1])
        return self._with_planes(ranges, nothing, ranges.high, nothing)

    def _with_planes(self, ranges: _Ranges, intercept: Floats, slope: Floats, excess: Floats) -> Cover:
        """From planes above the revenue in all units, to the term's own."""
        slope = slope * self._discount + self._per_unit
        chosen = np.maximum(slope * ranges.fewest, slope * ranges.most)[~self._seen].sum(axis=0)
        intercept = intercept * self._discount + chosen - (self._fixed_cost * (ranges.fewest > 0)).sum(axis=0)
        first, last, slope = ranges.fewest[self._seen], ranges.most[self._seen], slope[self._seen]
        return Cover(self, first, last, intercept * self._priced, slope * self._priced, excess, ranges)

    def _own_choice(self, ranges: _Ranges) -> Floats:
        return np.where(self._discount * ranges.high + self._per_unit > 0, ranges.most, ranges.fewest)

    def _ranges_of(self, cells: Cover) -> _Ranges:
        ranges: _Ranges = cells.detail
        fewest, most = ranges.fewest.copy(), ranges.most.copy()
        fewest[self._seen], most[self._seen] = cells.first, cells.last
        return ranges._replace(fewest=fewest, most=most)

    def _on_steps(self, prices: Floats) -> Floats:
        rows = zip(self.market.rules, prices, strict=True)
        return np.array([rule.down(row + rule.step / 2) for rule, row in rows])

    def _sellable(self, units: Floats, low: Floats, high: Floats, guess: Floats) -> tuple[Floats, Mask]:
        """The greatest allowed prices in the ranges that sell the units, and whether there are any."""
        on, guess = units > 0, np.broadcast_to(guess, units.shape)
        prices, is_short, _, is_greatest = self._demand.balance(units, low, high, guess)
        if len(unsure := np.flatnonzero(~is_greatest)):
            found = self.market.greatest_prices(units[:, unsure], high[:, unsure]) * np.where(
                on[:, unsure], 1, np.nan
            )
            is_short[unsure] = (on[:, unsure] & ~(found >= low[:, unsure])).any(axis=0)
            prices[:, unsure] = np.nan_to_num(found)
        return prices, ~is_short & (self._demand.kept_below(prices, on) >= prices).all(axis=0)

    def _cover(self, ranges: _Ranges, guess_high: Floats, guess_low: Floats) -> Cover:
        """Narrows the ranges by each other, and drops the cells that hold nothing."""
        demand, on = self._demand, ranges.fewest > 0
        ranges = ranges._replace(high=self._demand.kept_below(ranges.high, on))
        if demand.steps.any():
            ranges = self._with_narrow_units(
                ranges, demand.pull(ranges.low, on), demand.pull(ranges.high, on)
            )
        kept = _holds_any(ranges)
        ranges = self._with_narrow_prices(ranges.only(kept), guess_high[:, kept], guess_low[:, kept])
        on = ranges.fewest > 0
        strong, weak = demand.pull(ranges.low, on), demand.pull(ranges.high, on)
        ranges = self._with_narrow_units(ranges, strong, weak)
        cover = self._with_planes(*self._planes(ranges, strong, weak)).only(_holds_any(ranges))
        # Narrowing can leave one point whose prices are not final yet. Once more settles them.
        unsettled = (cover.excess > 0) & (cover.detail.fewest == cover.detail.most).all(axis=0)
        return cover.refined(np.flatnonzero(unsettled)) if unsettled.any() else cover

    def _with_narrow_units(self, ranges: _Ranges, strong: Pull, weak: Pull) -> _Ranges:
        """No more than the best prices sell; and more than the next step up would, or that were the price."""
        demand, on = self._demand, ranges.fewest > 0
        most = demand.units(strong, weak)
        fewest, most = ranges.fewest, np.minimum(ranges.most, np.floor(most + 2 * rounding_of(most)))
        if demand.steps.any():
            raised = ranges.high + demand.steps
            can_rise = (
                on
                & (demand.steps > 0)
                & (raised - demand.steps / 2 <= demand.allowed_by_dearer(ranges.low, on))
            )
            fewest = np.maximum(
                fewest, can_rise * (np.floor(demand.units(demand.pull(raised, on), strong)) + 1)
            )
        return ranges._replace(fewest=fewest, most=most)

    def _with_narrow_prices(self, ranges: _Ranges, guess_high: Floats, guess_low: Floats) -> _Ranges:
        """Greatest prices fall as any units rise, so they lie between those for the fewest and the most."""
        is_point = (ranges.fewest == ranges.most).all(axis=0)
        points = ranges.only(is_point)
        prices, sold = self._sellable(points.fewest, points.low, points.high, guess_high[:, is_point])
        points = points._replace(low=prices, high=prices).only(sold)

        fewest, most, low, high, vagueness = ranges.only(~is_point)
        guess = np.hstack([guess_high[:, ~is_point], guess_low[:, ~is_point]])
        both = self._demand.balance(
            np.hstack([fewest, most]), np.hstack([low, low]), np.hstack([high, high]), guess
        )
        top, bottom = (
            Balance(*half) for half in zip(*(np.split(part, 2, axis=-1) for part in both), strict=True)
        )
        if len(unsure := np.flatnonzero(~top.is_greatest)):
            # With each limit standing where it is, there is only one balance. It is not as low, but sure.
            parts = fewest[:, unsure], low[:, unsure], high[:, unsure], top.prices[:, unsure]
            top.prices[:, unsure], top.is_short[unsure], *_ = self._demand.balance(*parts, below=False)
        high = self._demand.kept_below(top.prices, fewest > 0)
        possible = ~top.is_short & (low <= high).all(axis=0)
        low = np.where(bottom.is_solved, np.minimum(bottom.prices, high), low)
        boxes = _Ranges(fewest, most, low, high, vagueness).only(possible)
        return _Ranges(*(np.hstack(parts) for parts in zip(points, boxes, strict=True)))

    def _planes(self, ranges: _Ranges, strong: Pull, weak: Pull) -> tuple[_Ranges, Floats, Floats, Floats]:
        """Intercept, slopes and excess of a plane above the revenue in each cell."""
        demand, (fewest, most, low, high, _) = self._demand, ranges
        at_high, at_low = demand.units(weak, weak), demand.units(strong, strong)
        width, gain = most - fewest, demand.most_gain(strong, weak)
        is_exact = (at_high >= most - 2 * rounding_of(most)).all(axis=0)
        is_exact |= (width == 0).all(axis=0) & (low == high).all(axis=0)
        short = np.where(is_exact, 0.0, np.maximum(most - at_low - rounding_of(most), 0.0))
        low = np.where(is_exact, high, low)
        if not self._priced and not self.market.below:
            is_exact |= ~short.any(axis=0)
            high = np.where(is_exact, low, high)
        ranges, drop = ranges._replace(low=low, high=high), high - low

        intercept, slope = self._tilted(ranges, at_high, gain)
        is_lower = intercept + ((slope - high) * (fewest + most) / 2).sum(axis=0) < 0
        intercept, slope = np.where(is_lower, intercept, 0.0), np.where(is_lower, slope, high)

        sawtooth = np.minimum(demand.steps, drop) * most
        at_ends = intercept + np.maximum(
            ((slope - high) * fewest).sum(axis=0), ((slope - low) * most).sum(axis=0)
        )
        excess = (at_ends + sawtooth.sum(axis=0) / 2) * self._priced + self._typical_price * short.sum(axis=0)
        own = np.einsum("iic->ic", gain)
        can_bind = demand.units(weak, strong) < most
        bend = np.divide(width * can_bind, own, out=np.zeros_like(own), where=own > 1e-200)
        vagueness = np.maximum(drop, np.minimum(bend, self._typical_price)) * width + sawtooth
        excess = np.where(is_exact, 0.0, np.maximum(excess, 1e-13 * self._typical_price))
        return ranges._replace(vagueness=vagueness), intercept, slope, excess

    def _tilted(self, ranges: _Ranges, at_high: Floats, gain: Floats) -> tuple[Floats, Floats]:
        """Steps 3 to 5 of the derivation at the top of this file."""
        fewest, most, low, high, _ = ranges
        drop, room = high - low, at_high + 2 * rounding_of(most) - fewest
        binds = (drop > 0) & (
            room <= (most - fewest) / 2 + np.einsum("iic->ic", gain) * self._demand.steps + 1e-6
        )
        tied, constant = np.zeros_like(binds), room + fewest
        for cheaper, dearer, factor in self.market.below:
            slack = factor * high[dearer] * (1 + PRICE_NOISE) - high[cheaper]
            tied[cheaper] = (
                (fewest[dearer] > 0) & ~binds[cheaper] & (2 * np.maximum(slack, 0) < drop[cheaper])
            )
            constant[cheaper] = np.where(tied[cheaper], slack, constant[cheaper])
        rows, used = self._demand.rows_with_below(gain.copy(), tied), binds | tied
        with np.errstate(all="ignore"):
            weights = solve_rows(rows.swapaxes(0, 1), fewest, used)
        weights = np.where(
            (weights > 0) & (weights < 1e3 * np.maximum(high.max(axis=0), most.max(axis=0))), weights, 0.0
        )
        left = np.maximum(np.einsum("ic,ijc->jc", weights, rows) - fewest, 0.0)
        return (weights * constant + left * drop).sum(axis=0), high - weights * binds


def _holds_any(ranges: _Ranges) -> Mask:
    return np.asarray(((ranges.fewest <= ranges.most) & (ranges.low <= ranges.high)).all(axis=0))


def _shares(vagueness: Floats, choices: Floats, parts: int) -> Ints:
    """Into how many parts each offer's choices are cut. The vaguest is halved, again and again."""
    shares, vagueness, cells = (
        np.ones(choices.shape),
        vagueness + 1e-12 * choices,
        np.arange(choices.shape[1]),
    )
    for _ in range(int(np.log2(parts))):
        offer = np.where(shares < choices, vagueness, -1.0).argmax(axis=0)
        shares[offer, cells] *= 2
        vagueness[offer, cells] /= 4
    return np.minimum(shares, choices).astype(np.int64)
