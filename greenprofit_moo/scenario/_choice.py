"""One market's demand, turned round: the appeal at which given prices sell given units.

Prices and units have the sellers on their last axis, and may have moments before it.
A seller whose price is NaN is not on sale.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.scenario._observed import Moment, sellers_in, units_of
from greenprofit_moo.scenario._offers import amended
from greenprofit_moo.scenario._schema import Competitor, Offer, Scenario, Segment

Floats = NDArray[np.float64]

_MOST_STEPS = 200
_PRECISION = 1e-13
_LONGEST_STEP = 2.0
_RIDGE = 1e-14


def is_rebuilt(seller: Offer | Competitor) -> bool:
    return seller.item is not None if isinstance(seller, Offer) else seller.remanufactured


@dataclass(frozen=True, eq=False)
class Choice:
    segments: tuple[Segment, ...]
    sellers: tuple[Offer | Competitor, ...]
    coefficients: Floats
    """Each segment's price coefficient; 0 for a linear one."""
    lift: Floats
    """Added to each seller's appeal. Where all segments are linear, to the logarithm of its performance."""

    @classmethod
    def of(cls, scenario: Scenario, label: str | None) -> "Choice":
        segments = tuple(segment for segment in scenario.segments if segment.market == label)
        sellers = tuple(sellers_in(scenario, label))
        coefficients = np.array([segment.price_coefficient or 0.0 for segment in segments])
        return cls(segments, sellers, coefficients, np.zeros(len(sellers)))

    @cached_property
    def is_logit(self) -> NDArray[np.bool_]:
        return np.array([segment.demand == "logit" for segment in self.segments])

    @cached_property
    def is_ours(self) -> NDArray[np.bool_]:
        return np.array([isinstance(seller, Offer) for seller in self.sellers])

    @cached_property
    def sizes(self) -> Floats:
        return np.array([segment.size for segment in self.segments])

    @property
    def mean_coefficient(self) -> float:
        """Of the segments that have one, by size."""
        has_one = self.coefficients != 0
        return float(np.average(self.coefficients[has_one], weights=self.sizes[has_one] + 1e-300))

    def names(self, chosen: NDArray[np.bool_]) -> list[str]:
        return [seller.name for seller, is_chosen in zip(self.sellers, chosen, strict=True) if is_chosen]

    def prices_at(self, moment: Moment) -> Floats:
        """An offer without a row was not on sale; a competitor without one had its listed price."""
        prices = [one.price if isinstance(one, Competitor) else np.nan for one in self.sellers]
        for at, seller in enumerate(self.sellers):
            if row := moment.get(seller.name):
                prices[at] = np.nan if row.units == 0 else row.price
        return np.array(prices)

    def units_at(self, moment: Moment) -> Floats:
        """NaN where they are not known, or none were sold."""
        return np.array([units_of(moment, seller.name) or np.nan for seller in self.sellers])

    def demand(self, prices: Floats) -> Floats:
        return self.sizes @ self._shares(prices)

    def slopes(self, prices: Floats) -> Floats:
        """How the demand of a row's seller moves with the price of a column's."""
        shares, room = self._shares(prices), self._critical_prices - prices[..., None, :]
        with np.errstate(all="ignore"):
            rates = np.where(self.is_logit[:, None], self.coefficients[:, None], -1 / room)
            moved = self.sizes[:, None] * np.where(shares > 0, rates * shares, 0.0)
        return moved.sum(axis=-2)[..., None] * np.eye(len(self.sellers)) - shares.swapaxes(-1, -2) @ moved

    def elasticities(self, prices: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.diagonal(self.slopes(prices), axis1=-2, axis2=-1) * prices / self.demand(prices)

    def selling(self, prices: Floats, units: Floats) -> "Choice":
        """With the lift at which these prices sell these units. Where they are NaN, the lift stays."""
        is_given, identity = units > 0, np.eye(len(self.sellers))
        choice = replace(self, lift=np.broadcast_to(self.lift, prices.shape))
        lifted, size = self.sizes * self._is_lifted, self.sizes.sum()
        for attempt in range(_MOST_STEPS):
            shares = choice._shares(prices)
            demand = self.sizes @ shares
            with np.errstate(all="ignore"):
                missing = np.where(is_given, np.log(units / demand), 0.0)
            if np.abs(missing).max() < _PRECISION:
                return choice
            if not np.isfinite(missing).all():
                break
            if attempt == 0:
                # For a single segment this is the answer (Berry 1994), and Newton's method has nothing to do.
                rest, wanted = (
                    size - np.sum(one, -1, where=is_given, keepdims=True) for one in (demand, units)
                )
                step = missing + is_given * np.log(np.maximum(rest / wanted, _PRECISION))
            else:
                pull = lifted[:, None] * shares
                slopes = pull.sum(axis=-2)[..., None] * identity - pull.swapaxes(-1, -2) @ shares
                slopes = slopes / np.where(is_given, demand, 1.0)[..., None] + _RIDGE * identity
                slopes = np.where(is_given[..., None], slopes, identity)
                step = is_given * np.linalg.solve(slopes, missing[..., None])[..., 0]
                step /= np.maximum(1.0, np.abs(step).max(axis=-1, keepdims=True) / _LONGEST_STEP)
            choice = replace(choice, lift=choice.lift + step)
        raise self._out_of_reach(np.asarray(np.atleast_2d(~(np.abs(missing) < 1e-6)).any(axis=0)))

    def pivoted(self, prices: Floats, factors: ArrayLike) -> "Choice":
        """With the price coefficients times the factors, and each seller's demand at these prices kept."""
        coefficients = self.coefficients * np.asarray(factors)
        change = np.average(coefficients - self.coefficients, weights=self.sizes * self.is_logit + 1e-300)
        turned = replace(self, coefficients=coefficients, lift=self.lift - change * np.nan_to_num(prices))
        return turned.selling(prices, self.demand(prices))

    def nearest(self, seller: int, among: Sequence[int]) -> int:
        """Ours if possible, then of the same kind and product, then the closest in performance."""
        own = self.sellers[seller]

        def distance(at: int) -> tuple[bool, bool, bool, float]:
            other = self.sellers[at]
            return (
                not self.is_ours[at],
                is_rebuilt(other) != is_rebuilt(own),
                getattr(other, "product", None) != getattr(own, "product", None),
                abs((other.performance or 0.0) - (own.performance or 0.0)),
            )

        return min(among, key=distance)

    def followed(self, is_known: NDArray[np.bool_]) -> "Choice":
        """Each of the other sellers gets the lift of the nearest known one, and so keeps its distance."""
        known = np.flatnonzero(is_known).tolist()
        models = [at if is_known[at] else self.nearest(at, known) for at in range(len(self.sellers))]
        return replace(self, lift=self.lift[models])

    def written_into(self, scenario: Scenario) -> Scenario:
        for segment, coefficient in zip(self.segments, self.coefficients.tolist(), strict=True):
            if segment.demand == "logit":
                scenario = amended(scenario, segment, price_coefficient=coefficient)
        for seller, lift in zip(self.sellers, self.lift.tolist(), strict=True):
            if lift and self.is_logit.any():
                scenario = amended(scenario, seller, appeal=seller.appeal + lift)
            elif lift:
                scenario = amended(
                    scenario, seller, performance=(seller.performance or 0) * float(np.exp(lift))
                )
        return scenario

    def _shares(self, prices: Floats) -> Floats:
        """Segments by sellers."""
        prices = prices[..., None, :]
        with np.errstate(all="ignore"):
            linear = np.log(np.maximum(1 - prices / self._critical_prices, 0.0))
            utility = np.where(self.is_logit[:, None], self.coefficients[:, None] * prices, linear)
            utility = utility + self._tastes + self._is_lifted[:, None] * self.lift[..., None, :]
            utility = np.where(np.isnan(prices), -np.inf, utility)
            outside = np.log([[one.outside_utility if one.critical_price else 1.0] for one in self.segments])
            top = np.maximum(utility.max(axis=-1, keepdims=True), outside)
            pull = np.exp(utility - top)
            return np.nan_to_num(pull / (pull.sum(axis=-1, keepdims=True) + np.exp(outside - top)))

    @property
    def _is_lifted(self) -> NDArray[np.bool_]:
        return self.is_logit if self.is_logit.any() else ~self.is_logit

    @property
    def _critical_prices(self) -> Floats:
        return np.array([[segment.critical_price or np.inf] for segment in self.segments])

    @property
    def _tastes(self) -> Floats:
        return np.array([[_taste(segment, seller) for seller in self.sellers] for segment in self.segments])

    def _out_of_reach(self, is_off: NDArray[np.bool_]) -> InputError:
        segments = some_of([segment.name for segment in self.segments])
        problem = (
            f"the segments {segments}, as described, cannot buy those units of {some_of(self.names(is_off))}."
        )
        mend = (
            "A linear segment buys nothing from its critical_price on, and without an outside_utility all of "
            "it buys. Change those, or leave the segments' demand blank."
        )
        return InputError(Fault("observed", problem, mend))


def _taste(segment: Segment, seller: Offer | Competitor) -> float:
    """The logarithm of the seller's attraction at a price of 0."""
    performance, rebuilt = seller.performance or 0.0, is_rebuilt(seller)
    if segment.demand == "linear":
        return float(np.log(performance * ((segment.reman_factor or 0.0) if rebuilt else 1.0)))
    taste = segment.performance_coefficient * performance + segment.reman_coefficient * rebuilt
    return taste + seller.appeal - segment.no_purchase_utility
