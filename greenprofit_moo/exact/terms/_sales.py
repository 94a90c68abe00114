"""What the market pays: V(Z_r), the best (P_n - C_n) Z_n + P_r Z_r over prices and whole Z_n.

Both its values and its bounds between them come from a branch and bound over ranges of Z_n.
"""

import math
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact.terms._prices import greatest_prices, least_price_drops, sells
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._schema import Scenario

_BOXES_A_STEP = 512
_NOISE = 1e-13


class _Boxes(NamedTuple):
    """Ranges of new units, each for one `owner`: a value or a range of remanufactured units."""

    owner: Ints
    first: Floats
    last: Floats
    high: Floats
    """The prices at the fewest units, which are the highest in the box."""
    low: Floats

    def only(self, chosen: np.ndarray) -> "_Boxes":
        return _Boxes(self.owner[chosen], *(field[..., chosen] for field in self[1:]))


class Sales:
    """V less the fixed cost of remanufacturing, as a term of profit."""

    def __init__(self, scenario: Scenario, baseline: Plan, most: int) -> None:
        self._market, self._product, self._baseline = Market(scenario), scenario.product, baseline
        self._most_new, most_reman = self._market.most_units()
        most = min(most, most_reman)
        self.breaks = np.unique([0.0, min(1, most), most])
        self._offers: dict[float, tuple[Floats, Floats]] = {}
        self._noise = _NOISE * max(self._market.price_ceiling(0.5)) * max(self._most_new, most)

    def values(self, units: Floats) -> Floats:
        values = np.full(len(units), (self._baseline.price_new or 0.0) - self._product.new_cost)
        values *= self._baseline.units_new
        values[units > 0] = self._best(units[units > 0])[0] - self._product.fixed_cost
        return values

    def offer(self, units_reman: float) -> tuple[Floats, Floats]:
        """The prices and the units, new and remanufactured, that attain the value."""
        if units_reman == 0:
            price = math.inf if self._baseline.price_new is None else self._baseline.price_new
            return np.array([price, math.inf]), np.array([self._baseline.units_new, 0.0])
        if units_reman not in self._offers:
            _, units_new, prices = self._best(np.array([units_reman]))
            self._offers[units_reman] = prices[:, 0], np.array([units_new[0], units_reman])
        return self._offers[units_reman]

    def excess(self, first: Floats, last: Floats, first_value: Floats, last_value: Floats) -> Floats:
        slope, start = (last_value - first_value) / (last - first), first_value + self._product.fixed_cost
        excess = np.zeros(len(first))
        boxes = self._all_boxes(first, last)
        while len(boxes.owner):
            owner = boxes.owner
            above = self._bounds(boxes, first, last, slope)[1] - start[owner]
            # Once a box is much wider than long, its error comes from the remanufactured units.
            final = (above <= self._noise) | (boxes.last - boxes.first <= (last - first)[owner] / 2)
            np.maximum.at(excess, owner[final], above[final])
            boxes = self._split(boxes.only(~final & (above > excess[owner])), first, last)
        return excess

    def _best(self, units: Floats) -> tuple[Floats, Floats, Floats]:
        """The value, the new units and the prices for each number of remanufactured units."""
        best, units_new, prices = (
            np.full(len(units), -np.inf),
            np.zeros(len(units)),
            np.zeros((2, len(units))),
        )
        boxes = self._all_boxes(units, units)
        while len(boxes.owner):
            owner = boxes.owner
            value, bound = self._bounds(boxes, units, units, np.zeros(len(units)))
            np.maximum.at(best, owner, value)
            top = np.flatnonzero(value == best[owner])
            top = top[np.unique(owner[top], return_index=True)[1]]
            units_new[owner[top]], prices[:, owner[top]] = boxes.first[top], boxes.high[:, top]
            hopeful = (bound > best[owner] + self._noise) & (boxes.first < boxes.last)
            boxes = self._split(boxes.only(hopeful), units, units)
        return best, units_new, prices

    def _all_boxes(self, fewest: Floats, most: Floats) -> _Boxes:
        """Selling no new units is a box of its own, as the product then leaves the market."""
        ranges = np.array([[0.0, 0.0], [1.0, self._most_new]][: 2 if self._most_new else 1])
        owner = np.tile(np.arange(len(fewest)), len(ranges))
        first, last = np.repeat(ranges, len(fewest), axis=0).T
        return self._priced(owner, first, last, fewest, most, None)

    def _split(self, boxes: _Boxes, fewest: Floats, most: Floats) -> _Boxes:
        count = (boxes.last - boxes.first + 1)[:, np.newaxis]
        # A step over a few boxes costs as much as one over hundreds, so few boxes are cut finer.
        parts = np.clip(_BOXES_A_STEP // max(len(count), 1), 4, 128)
        edges = np.floor(count * np.arange(parts + 1) / parts)
        parent, part = np.nonzero(np.diff(edges))
        offsets = np.array([edges[parent, part], edges[parent, part + 1] - 1])
        boxes = boxes.only(parent)
        along = (offsets / (boxes.last - boxes.first))[:, np.newaxis]
        guess = np.hstack(list(boxes.high + along * (boxes.low - boxes.high)))
        first, last = boxes.first + offsets
        return self._priced(boxes.owner, first, last, fewest, most, guess)

    def _priced(
        self, owner: Ints, first: Floats, last: Floats, fewest: Floats, most: Floats, guess: Floats | None
    ) -> _Boxes:
        """Without the boxes in which not even the fewest units can be sold."""
        corners = np.array([first, fewest[owner]]), np.array([last, most[owner]])
        high, low = np.hsplit(greatest_prices(self._market, np.hstack(corners), guess), 2)
        return _Boxes(owner, first, last, high, low).only(sells(self._market, corners[0], high))

    def _bounds(self, boxes: _Boxes, fewest: Floats, most: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The value at each box's first corner, and a bound on value - slope * (Z_r - fewest) in the box.

        From that corner both prices fall at least linearly, so the value lies under a plane, and the
        remanufactured price reaches 0 no later than on a line. The plane is highest at a vertex.
        """
        new, reman = boxes.first, fewest[boxes.owner]
        length, width = boxes.last - new, most[boxes.owner] - reman
        own, cross = least_price_drops(self._market, boxes.low, boxes.high)
        margin, price = np.where(new > 0, boxes.high[0] - self._product.new_cost, 0.0), boxes.high[1]
        value = margin * new + price * reman
        gain_new = np.maximum(margin - new * own[0] - reman * cross[1], 0.0)
        gain_reman = price - new * cross[0] - reman * own[1] - slope[boxes.owner]

        # The allowance keeps the points that sell only thanks to rounding.
        room = price + own[1] * (1e-8 + 1e-12 * reman)
        with np.errstate(all="ignore"):
            widest = np.fmin(width, room / own[1])
            bend = np.fmin(np.fmax((room - cross[1] * length) / own[1], 0.0), widest)
            more_reman = np.array([np.zeros_like(bend), bend, widest])
            more_new = np.where(cross[1] > 0, (room - own[1] * more_reman) / cross[1], length)
        return value, value + (gain_new * np.clip(more_new, 0, length) + gain_reman * more_reman).max(axis=0)
