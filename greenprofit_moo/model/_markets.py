"""A market in one period: the units that its offers' prices bring, and the prices that sell given units.

Arrays of prices and of units have a row for each offer. An infinite price means "not on the market".
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.model._demand import Attraction, Linear, demand_model
from greenprofit_moo.model._price_rule import PriceRule
from greenprofit_moo.model._stacks import only
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._offers import by_market, offers_of
from greenprofit_moo.scenario._schema import Competitor, Offer, Scenario, Segment

DEMAND_ROUNDING = 1e-9
"""A demand of exactly 3 units must count as 3, though in floating point it may fall just short."""
_PRECISION = 1e-15
_MOST_ROOT_STEPS = 200
_LEAST_COMPETITION = 1e-12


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

    @property
    def shape(self) -> Hashable:
        """What the markets of a stack have in common."""
        return (
            tuple(rule.decimals for rule in self.rules),
            tuple(link[:2] for link in self.below),
            tuple(tuple(map(type, segment.offers)) for segment in self.segments),
        )

    @property
    def least_prices(self) -> Floats:
        """One column, or one for each market of a stack."""
        return np.array([rule.least for rule in self.rules]).reshape(len(self.rules), -1)

    def demand(self, prices: ArrayLike) -> Floats:
        return self.demand_between(prices, prices)

    def demand_between(self, own: ArrayLike, rivals: ArrayLike) -> Floats:
        """Each offer's demand at its price in `own`, while our other offers have theirs in `rivals`."""
        units = np.zeros(np.shape(own))
        for segment in self.segments:
            mine = _attractions(segment, own)
            theirs = mine if rivals is own else _attractions(segment, rivals)
            for offer in range(len(units)):
                units[offer] += segment.size * mine[offer] / (mine[offer] + _rest(segment, theirs, offer))
        return units

    def most_units(self) -> Floats:
        """The most that each offer can sell: alone on the market, at its lowest price."""
        least = np.array([rule.least for rule in self.rules])
        return np.floor(self.demand_between(least, np.full_like(least, np.inf)) + DEMAND_ROUNDING)

    def price_ceiling(self, units: float = 0.5) -> Floats:
        """For each offer, a price from which on it sells at most `units`. Price rules play no part."""
        share = units / np.maximum(sum(segment.size for segment in self.segments), units)
        ceilings = [[offer.price_for(share * part.others) for offer in part.offers] for part in self.segments]
        return np.max(ceilings, axis=0) if ceilings else np.zeros(np.shape(self.offers))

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

    def greatest_prices(
        self, units: Floats, at_most: ArrayLike = np.inf, least_revenue: Floats | None = None
    ) -> Floats:
        """For each column of units, the greatest allowed prices that sell them; all NaN if none do.

        An offer's demand rises with the others' prices. So from the top, each price in turn can be lowered to
        the greatest that sells its units, and none ever passes below the answer. A column is also given up
        once it falls short of its `least_revenue`.
        """
        prices = np.where(units > 0, np.minimum(self._prices_above(units), at_most), np.inf)
        market, pending = self, np.arange(units.shape[1])
        while len(pending):
            before, wanted = prices[:, pending], units[:, pending]
            now = market.kept_below(before)
            pulls = [_attractions(segment, now) for segment in market.segments]
            for offer in np.flatnonzero((wanted > 0).any(axis=1)).tolist():
                rests = [_rest(*each, offer) for each in zip(market.segments, pulls, strict=True)]
                price = market._selling_price(offer, now[offer], wanted[offer], rests)
                now[offer] = np.where(wanted[offer] > 0, market.rules[offer].down(price), np.inf)
                for segment, pull in zip(market.segments, pulls, strict=True):
                    pull[offer] = segment.offers[offer].at(now[offer])
            failed = (now < market.least_prices).any(axis=0)
            if least_revenue is not None:
                failed |= (np.where(wanted > 0, now, 0.0) * wanted).sum(axis=0) < least_revenue[pending]
            prices[:, pending] = np.where(failed, np.nan, now)
            moved = ~failed & (now != before).any(axis=0)
            pending = pending[moved]
            if np.ndim(self.period) and 0 < len(pending) < len(moved):  # a stack has a market a column
                market = only(market, moved)
        return prices

    def _prices_above(self, units: Floats) -> Floats:
        """No prices above these sell the units. With one segment they are the answer, but for price rules.

        There, those whom we do not serve fix the total attraction, of which each offer needs its share.
        """
        ceiling = self.price_ceiling().reshape(len(self.rules), -1)
        if len(self.segments) != 1:
            return ceiling
        (segment,) = self.segments
        has_steps = [[rule.decimals is not None] for rule in self.rules]
        units = np.maximum(units - has_steps * _slack(units) / 2, 0.0)
        unserved = np.maximum(segment.size - units.sum(axis=0), _slack(segment.size) / 2)
        needed = np.where(units > 0, units, 1.0) * segment.others / unserved
        prices = [offer.price_for(row) for offer, row in zip(segment.offers, needed, strict=True)]
        return np.minimum(ceiling, np.maximum(prices, self.least_prices))

    def _selling_price(self, offer: int, high: Floats, units: Floats, rests: list[Floats]) -> Floats:
        """The offer's greatest price up to `high` that sells the units; -1 if none does."""
        rule = self.rules[offer]

        def surplus_and_slope(price: Floats) -> tuple[Floats, Floats]:
            surplus, slope = -units, np.zeros(len(units))
            for segment, rest in zip(self.segments, rests, strict=True):
                attraction = segment.offers[offer]
                total = (pull := attraction.at(price)) + rest
                surplus = surplus + segment.size * pull / total
                slope = slope + segment.size * (attraction.slope(price) / total) * (rest / total)
            return surplus, slope

        slack = _slack(units)
        low = np.full(len(units), rule.least)
        possible = surplus_and_slope(low)[0] >= -slack
        # Aiming a hair under the units keeps a step that sells exactly that many.
        aim = 0.0 if rule.decimals is None else -slack / 2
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


def _slack(units: Floats | float) -> Floats:
    return DEMAND_ROUNDING + 1e-13 * np.asarray(units)


def _rest(segment: MarketSegment, attractions: Floats, offer: int) -> Floats:
    """The attraction of all but this offer. Taking its own from the total would lose digits."""
    return segment.others + attractions[:offer].sum(axis=0) + attractions[offer + 1 :].sum(axis=0)


def _attractions(segment: MarketSegment, prices: ArrayLike) -> Floats:
    rows = np.asarray(prices, dtype=float)
    return np.array([offer.at(row) for offer, row in zip(segment.offers, rows, strict=True)])


def markets_of(scenario: Scenario, period: int) -> list[Market]:
    """`scenario` is that of one period. A label that no offer has makes no market."""
    offers, markets = offers_of(scenario), []
    place = {offer.name: index for index, offer in enumerate(offers)}
    buyers, rivals = by_market(scenario.segments), by_market(scenario.competitors)
    for label, ours in by_market(offers).items():
        places = [place[offer.name] for offer in ours]
        row = {offer.name: index for index, offer in enumerate(ours)}
        below = [Below(row[one.name], row[one.below], 1 - one.min_discount) for one in ours if one.below]
        segments = [_segment(segment, ours, rivals[label]) for segment in buyers[label]]
        rules = tuple(map(PriceRule.of, ours))
        markets.append(Market(label, period, np.array(places), rules, tuple(below), tuple(segments)))
    return markets


def _segment(segment: Segment, offers: list[Offer], rivals: list[Competitor]) -> MarketSegment:
    tastes = demand_model(segment)
    competitors = np.array(
        [
            tastes.attraction(rival.performance, rival.remanufactured, rival.appeal).at(np.array(rival.price))
            for rival in rivals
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


def require_competition(markets: Iterable[Market]) -> None:
    """Where an attraction ends at a critical price, the best prices lie a hair below that. With next to no
    competition the hair is finer than a float, and a solver would prove a wrong optimum, or never end."""
    for segment in (segment for market in markets for segment in market.segments):
        ours = [offer.weight for offer in segment.offers if isinstance(offer, Linear)]
        if segment.size and segment.others < _LEAST_COMPETITION * max(ours, default=0):
            problem = "our offers face next to no competition, so their best prices cannot be worked out."
            mend = "Give it a larger outside_utility, such as 0.001, or a competitor that draws some buyers."
            raise InputError(Fault(f"segments.{segment.name}", problem, mend))
