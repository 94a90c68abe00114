"""What takeback costs: the units times the least price that brings them, as a term of profit."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from greenprofit_moo.exact.terms._cover import Cover, Term, spans
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._supply import PricePieces, Supply
from greenprofit_moo.model._types import Floats, Ints, Mask
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK

_FIRST_PARTS = 16
_PARTS_OF_UNITS = 16
_PARTS_OF_RATES = 4
_NARROWEST_RATES = 1e-9


class _Stretch(NamedTuple):
    """A range of units, or of rates, and the first and the last piece of the supply that it meets."""

    start: Floats
    end: Floats
    first_piece: Ints
    last_piece: Ints


@dataclass(frozen=True)
class _Curve:
    """Minus an amount times its price, which is a concave parabola on each piece."""

    pieces: PricePieces
    whole: bool
    """Whether the amounts are whole units. Otherwise they are rates, and neighbours share their ends."""
    discount: float

    def everything(self) -> _Stretch:
        last = len(self.pieces.last) - 1
        return _Stretch(np.zeros(1), self.pieces.last[-1:], np.array([0]), np.array([last]))

    def divided(self, stretch: _Stretch, parts: int) -> tuple[_Stretch, Ints]:
        """Between pieces, where there are several. Also returns each part's owner."""
        pieces, gap = self.pieces, float(self.whole)
        count = stretch.last_piece - stretch.first_piece + 1
        most = np.where(count > 1, count, stretch.end - stretch.start + 1 if self.whole else parts)
        shares = np.minimum(most, parts).astype(np.int64)
        owner, place = spans(shares)
        start, end, first = stretch.start[owner], stretch.end[owner], stretch.first_piece[owner]
        count, shares = count[owner], shares[owner]
        first, last = first + count * place // shares, first + (count * (place + 1) - 1) // shares
        edges = start + (end + gap - start) * np.array([place, place + 1]) / shares
        low, high = np.floor(edges) if self.whole else edges
        low = np.where(count > 1, np.maximum(start, pieces.first[first]), low)
        high = np.where(count > 1, np.minimum(end, pieces.last[last]), high - gap)
        kept = low <= high
        return _Stretch(low[kept], high[kept], first[kept], last[kept]), owner[kept]

    def lines(self, stretch: _Stretch) -> tuple[Floats, Floats, Floats]:
        """Intercept and slope of each stretch's chord, raised until it is nowhere below; and by how much."""
        pieces, (start, end, first, last) = self.pieces, stretch
        rise = self._value(end, last) - self._value(start, first)
        slope = np.divide(rise, end - start, out=np.zeros_like(rise), where=end > start)
        is_straight = (first == last) & (pieces.slope[first] == 0)
        slope = np.where(is_straight, -self.discount * pieces.price[first], slope)

        owner, place = spans(last - first + 1)
        piece = first[owner] + place
        low, high = np.maximum(start[owner], pieces.first[piece]), np.minimum(end[owner], pieces.last[piece])
        bend = pieces.slope[piece]
        pull = bend * pieces.first[piece] - pieces.price[piece] - slope[owner] / self.discount
        peak = np.divide(pull, 2 * bend, out=low.copy(), where=bend > 0)
        amounts = np.array([low, high, np.clip(np.round(peak) if self.whole else peak, low, high)])
        above, starts = self._value(amounts, piece) - slope[owner] * amounts, np.flatnonzero(place == 0)
        highest = np.maximum.reduceat(above.max(axis=0), starts)
        excess = highest - np.minimum.reduceat(above.min(axis=0), starts)
        is_tiny = end - start <= 1 if self.whole else (end - start < _NARROWEST_RATES) & (first == last)
        return highest, slope, np.where(is_straight | is_tiny, 0.0, excess)

    def _value(self, amount: Floats, piece: Ints) -> Floats:
        pieces = self.pieces
        price = pieces.price[piece] + pieces.slope[piece] * (amount - pieces.first[piece])
        return np.asarray(-self.discount * amount * price)


class Buyback(Term):
    """Of a supply without returns. Its one quantity is the takeback."""

    most_cells = 256

    def __init__(self, name: str, model: Block, supply: Supply) -> None:
        self.name, self.period, self.variables = name, supply.period, np.array([model.taken_from(supply)])
        self.weights, self.constant = np.ones((1, 1)), np.zeros(1)
        self._curve = _Curve(supply.pieces(supply.available), True, model.discount[supply.period])
        self.size = max(self._curve.pieces.most, 1)

    @cached_property
    def root(self) -> Cover:
        return _first_cover(self._cover(self._curve.everything()))

    def divided(self, cells: Cover, parts: int) -> Cover:
        return self._cover(
            self._curve.divided(self._stretch(cells.first[0], cells.last[0]), min(parts, _PARTS_OF_UNITS))[0]
        )

    def kinds(self, cells: Cover) -> list[Floats]:
        return [np.zeros(len(cells))]

    def estimate(self, points: Floats, near: Cover) -> Floats:
        return -self._curve.discount * self._curve.pieces.cost(points[0])

    def same_price(self, units: float) -> Cover | None:
        """One exact cell for all takeback that has the price of so many units, if that is a range."""
        pieces = self._curve.pieces
        piece = np.searchsorted(pieces.last, [units])
        return (
            None
            if pieces.slope[piece]
            else self._cover(self._stretch(pieces.first[piece], pieces.last[piece]))
        )

    def _stretch(self, start: Floats, end: Floats) -> _Stretch:
        return _Stretch(start, end, *np.searchsorted(self._curve.pieces.last, [start, end]))

    def _cover(self, stretch: _Stretch) -> Cover:
        intercept, slope, excess = self._curve.lines(stretch)
        first, last = stretch.start[np.newaxis], stretch.end[np.newaxis]
        return Cover(self, first, last, intercept, slope[np.newaxis], excess, stretch)


class BuybackOfReturns(Term):
    """Its quantities are the takeback and the units available.

    The price depends on their ratio alone, so the cost is the units available times a function of that rate.
    """

    most_cells, is_direct = 64, False

    def __init__(self, name: str, model: Block, supply: Supply) -> None:
        self.name, self.period, self.variables = (
            name,
            supply.period,
            np.append(model.taken_from(supply), supply.returned),
        )
        self.weights = np.array([[1.0, *np.zeros(len(supply.returned))], [0.0, *supply.return_shares]])
        self.constant = np.array([0.0, supply.available])
        self._supply, self._curve = supply, _Curve(_rate_pieces(supply), False, model.discount[supply.period])
        self._most = self.quantities(model.network.upper)[:, np.newaxis]
        self.size = max(self._most.max(), 1)

    @cached_property
    def root(self) -> Cover:
        return _first_cover(self._cover(self._curve.everything(), self.constant[:, np.newaxis], self._most))

    def divided(self, cells: Cover, parts: int) -> Cover:
        stretch, owner = self._curve.divided(cells.detail, min(parts, _PARTS_OF_RATES))
        return self._cover(stretch, cells.first[:, owner], cells.last[:, owner])

    def kinds(self, cells: Cover) -> list[Floats]:
        _, _, first, last = cells.detail
        # A long price list follows its response curve, and is close to concave where that is straight.
        on_curve = np.searchsorted(self._supply.rates, (cells.detail.start + cells.detail.end) / 2)
        return [np.where(first == last, first, -1.0 - on_curve), on_curve * 1.0]

    def estimate(self, points: Floats, near: Cover) -> Floats:
        taken, available = points
        return -self._curve.discount * np.maximum(taken, 1e-300) * self._supply.least_price(taken, available)

    def _cover(self, rates: _Stretch, first: Floats, last: Floats) -> Cover:
        per_available, per_taken, excess = self._curve.lines(rates)
        slope = np.array([per_taken, per_available])
        wedges = _Wedges(self, first, last, np.zeros(len(excess)), slope, excess * last[1], rates)
        return wedges.only(wedges._is_occupied())


class _Wedges(Cover):
    """Each cell holds only the points of its box whose rate lies in its stretch."""

    def _is_occupied(self) -> Mask:
        return super()._is_occupied() & self._meets(self.first, self.last)

    def holds(self, point: Floats) -> Mask:
        slack = 1e-12 * self.term.size
        return np.asarray(
            (self.first[1] - slack <= point[1])
            & (point[1] <= self.last[1] + slack)
            & self._meets(point, point)
        )

    def has_corners(self, points: Floats, cells: Ints) -> Mask:
        return np.asarray((self.first[1, cells] <= points[1]) & (points[1] <= self.last[1, cells]))

    def between(self, point: Floats) -> float:
        nearest = np.clip(point, *self.extent)
        nearest[0] = np.clip(
            nearest[0], self.detail.start.min() * nearest[1], self.detail.end.max() * nearest[1]
        )
        return float(self.at(nearest).max())

    def _meets(self, first: Floats, last: Floats) -> Mask:
        """A takeback that exceeds a rate by the slack alone still counts as that rate."""
        start, end = self.detail.start, self.detail.end
        reaches = last[0] + WHOLE_UNIT_SLACK >= start * first[1]
        return np.asarray(reaches & (first[0] - WHOLE_UNIT_SLACK <= end * last[1]))

    def _four_corners(self, cells: Ints | slice = slice(None)) -> Floats:
        """Quantities by corners by cells. Limits on the takeback are left to the network's own bounds."""
        available = np.array([self.first[1, cells], self.last[1, cells]])[[0, 0, 1, 1]]
        rates = np.array([self.detail.start[cells], self.detail.end[cells]])[[0, 1, 0, 1]]
        return np.array([rates * available, available])

    def gains(self, prices: Floats) -> Floats:
        net = self.slope - prices[:, np.newaxis]
        per_available = net[1] + np.maximum(net[0] * self.detail.start, net[0] * self.detail.end)
        return np.maximum(per_available * self.first[1], per_available * self.last[1])

    def best_corners(self, prices: Floats, cells: Ints) -> Floats:
        corners, net = self._four_corners(cells), self.slope[:, cells] - prices[:, np.newaxis]
        return corners[:, (corners * net[:, np.newaxis]).sum(axis=0).argmax(axis=0), np.arange(len(cells))]

    def corners(self) -> tuple[Floats, Ints]:
        return self._four_corners().reshape(2, -1), np.tile(np.arange(len(self)), 4)

    def parted(self, points: Floats, weights: Floats) -> list[Self]:
        """By rate. Where all points are of one cell, there is nothing to part."""
        taken, available = points @ weights
        rate = taken / available if available > 0 else 0.0
        middle = (self.detail.start + self.detail.end) / 2
        rates = points[0, points[1] > 0] / points[1, points[1] > 0]
        between = np.unique(self.detail.end[self.detail.end < self.detail.end.max()])
        between = between[(rates.min(initial=1) < between) & (between < rates.max(initial=0))]
        if not len(between):
            return [self]
        cut = between[np.abs(between - rate).argmin()]
        return [self.only(middle <= cut), self.only(middle > cut)]


def _rate_pieces(supply: Supply) -> PricePieces:
    """Like the pieces for a known number of available units, but from rate to rate."""
    prices, rates = supply.price_list if supply.rule.step else (supply.prices, supply.rates)
    rising = np.flatnonzero(np.diff(rates) > 0)
    slope = np.zeros(len(rising)) if supply.rule.step else np.diff(prices)[rising] / np.diff(rates)[rising]
    price = prices[rising + 1] if supply.rule.step else prices[rising]
    pieces = np.array([rates[rising], rates[rising + 1], price, slope])
    if rates[0] > 0 or not len(rising):
        pieces = np.hstack([[[0.0], [rates[0]], [prices[0]], [0.0]], pieces])
    return PricePieces(*pieces)


def _first_cover(cover: Cover) -> Cover:
    while len(cover) < _FIRST_PARTS and cover.excess.any():
        cover = cover.refined(np.flatnonzero(cover.excess))
    return cover
