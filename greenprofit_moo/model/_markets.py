"""A market in one period: the units that its offers' prices bring, and the prices that sell given units.

Arrays of prices and of units have a row for each offer. An infinite price means "not on the market".
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.model._demand import Attraction, demand_model
from greenprofit_moo.model._price_rule import PriceRule
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._schema import Offer, Scenario, Segment

DEMAND_ROUNDING = 1e-9
"""A demand of exactly 3 units must count as 3, though in floating point it may fall just short."""
_PRECISION = 1e-15
_MOST_ROOT_STEPS = 200


class MarketSegment(NamedTuple):
    name: str
    size: float
    offers: tuple[Attraction, ...]
    competitors: Floats
    """Each competitor's attraction."""
    outside: float
    others: float
    """The attraction of the competitors and the outside option together; always positive."""


class Below(NamedTuple):
    """While both are on sale, the price of `cheaper` is at most `factor` times that of `dearer`."""

    cheaper: int
    dearer: int
    factor: float


@dataclass(frozen=True, eq=False)
class Market:
    label: str | None
    period: int
    offers: Ints
    """Its offers' places among all of the scenario's, which are the names of a plan's "units"."""
    rules: tuple[PriceRule, ...]
    below: tuple[Below, ...]
    segments: tuple[MarketSegment, ...]

    def demand(self, prices: ArrayLike) -> Floats:
        return self.demand_between(prices, prices)

    def demand_between(self, own: ArrayLike, rivals: ArrayLike) -> Floats:
        """Each offer's demand at its price in `own`, while our other offers have theirs in `rivals`."""
        units = np.zeros(np.shape(own))
        for segment in self.segments:
            mine, theirs = _attractions(segment, own), _attractions(segment, rivals)
            for offer in range(len(units)):
                rest = segment.others + theirs[:offer].sum(axis=0) + theirs[offer + 1 :].sum(axis=0)
                units[offer] += segment.size * mine[offer] / (mine[offer] + rest)
        return units

    def most_units(self) -> Floats:
        """The most that each offer can sell: alone on the market, at its lowest price."""
        least = np.array([rule.least for rule in self.rules])
        return np.floor(self.demand_between(least, np.full_like(least, np.inf)) + DEMAND_ROUNDING)

    def price_ceiling(self, units: float = 0.5) -> Floats:
        """For each offer, a price from which on it sells at most `units`. Price rules play no part."""
        share = units / max(sum(segment.size for segment in self.segments), units)
        ceilings = [[offer.price_for(share * part.others) for offer in part.offers] for part in self.segments]
        return np.max([[0.0] * len(self.rules), *ceilings], axis=0)

    def kept_below(self, prices: Floats) -> Floats:
        """The greatest prices that are nowhere above these, lie on their steps, and keep every `below`."""
        on_sale = np.isfinite(prices)
        prices = np.where(
            on_sale, [rule.down(row) for rule, row in zip(self.rules, prices, strict=True)], np.inf
        )
        for _ in self.below:  # one pass for each link that a chain can have
            for cheaper, dearer, factor in self.below:
                limit = self.rules[cheaper].down(np.minimum(prices[cheaper], factor * prices[dearer]))
                prices[cheaper] = np.where(on_sale[cheaper], limit, np.inf)
        return prices

    def greatest_prices(self, units: Floats, at_most: ArrayLike = np.inf) -> Floats:
        """For each column of units, the greatest allowed prices that sell them; all NaN if none do.

        An offer's demand rises with the others' prices. So from the top, each price in turn can be lowered to
        the greatest that sells its units, and none ever passes below the answer.
        """
        prices = np.where(units > 0, np.minimum(self.price_ceiling()[:, np.newaxis], at_most), np.inf)
        least = np.array([rule.least for rule in self.rules])[:, np.newaxis]
        pending = np.arange(units.shape[1])
        while len(pending):
            before = prices[:, pending]
            now = self.kept_below(before)
            for offer, rule in enumerate(self.rules):
                wanted = units[offer, pending]
                now[offer] = np.where(wanted > 0, rule.down(self._selling_price(offer, now, wanted)), np.inf)
            failed = (now < least).any(axis=0)
            prices[:, pending] = np.where(failed, np.nan, now)
            pending = pending[~failed & (now != before).any(axis=0)]
        return prices

    def _selling_price(self, offer: int, prices: Floats, units: Floats) -> Floats:
        """The offer's greatest price, up to its present one, that sells the units; -1 if none does."""
        rule, rests = self.rules[offer], []
        for segment in self.segments:
            rests.append(segment.others + np.delete(_attractions(segment, prices), offer, axis=0).sum(axis=0))

        def surplus_and_slope(price: Floats) -> tuple[Floats, Floats]:
            surplus, slope = -units, np.zeros(len(units))
            for segment, rest in zip(self.segments, rests, strict=True):
                attraction = segment.offers[offer]
                total = (pull := attraction.at(price)) + rest
                surplus = surplus + segment.size * pull / total
                slope = slope + segment.size * (attraction.slope(price) / total) * (rest / total)
            return surplus, slope

        slack = DEMAND_ROUNDING + 1e-13 * units
        low, high = np.full(len(units), rule.least), prices[offer]
        possible = surplus_and_slope(low)[0] >= -slack
        # Aiming a hair under the units keeps a step that sells exactly that many.
        aim = -slack / 2 if rule.step else 0.0
        price, moving = high, possible
        with np.errstate(all="ignore"):
            for attempt in range(_MOST_ROOT_STEPS):
                surplus, slope = surplus_and_slope(price)
                low, high = np.where(surplus >= aim, price, low), np.where(surplus >= aim, high, price)
                near = surplus >= -slack if attempt == 0 else np.abs(surplus - aim) <= slack / 4
                moving = moving & ~near & (high - low > _PRECISION * high)
                if not moving.any():
                    break
                newton = price - (surplus - aim) / slope
                # Newton's method can circle between kinks, so late attempts only halve the bracket.
                useful = (low < newton) & (newton < high) & (attempt < 30)
                price = np.where(moving, np.where(useful, newton, (low + high) / 2), price)
        return np.where(possible, np.where(moving, low, price), -1.0)


def _attractions(segment: MarketSegment, prices: ArrayLike) -> Floats:
    rows = np.asarray(prices, dtype=float)
    return np.array([offer.at(row) for offer, row in zip(segment.offers, rows, strict=True)])


def markets_of(scenario: Scenario, period: int) -> list[Market]:
    """`scenario` is that of one period. A label that no offer has makes no market."""
    offers, markets = offers_of(scenario), []
    for label in dict.fromkeys(offer.market for offer in offers):
        places = [place for place, offer in enumerate(offers) if offer.market == label]
        ours = [offers[place] for place in places]
        row = {offer.name: index for index, offer in enumerate(ours)}
        below = [Below(row[one.name], row[one.below], 1 - one.min_discount) for one in ours if one.below]
        segments = [
            _segment(scenario, segment, ours) for segment in scenario.segments if segment.market == label
        ]
        rules = tuple(map(PriceRule.of, ours))
        markets.append(Market(label, period, np.array(places), rules, tuple(below), tuple(segments)))
    return markets


def _segment(scenario: Scenario, segment: Segment, offers: list[Offer]) -> MarketSegment:
    tastes = demand_model(segment)
    competitors = np.array(
        [
            tastes.attraction(rival.performance, rival.remanufactured, rival.appeal).at(np.array(rival.price))
            for rival in scenario.competitors
            if rival.market == segment.market
        ],
        dtype=float,
    )
    return MarketSegment(
        name=segment.name,
        size=segment.size,
        offers=tuple(tastes.attraction(one.performance or 0.0, bool(one.item), one.appeal) for one in offers),
        competitors=competitors,
        outside=tastes.outside,
        others=float(competitors.sum()) + tastes.outside,
    )
