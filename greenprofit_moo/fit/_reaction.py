"""How strongly a market reacts to price: from an elasticity, a history, or today's price being best.

Each source gives a factor on the price coefficients of a Choice that already sells today's units.
"""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import root_scalar

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.fit._history import Fitted
from greenprofit_moo.fit._notes import GUESSED, STATED, Notes, Range, range_of
from greenprofit_moo.fit._regression import HARDLY_VARIED, Estimate
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._choice import Choice
from greenprofit_moo.scenario._observed import Moment
from greenprofit_moo.scenario._schema import Offer

Source = Literal["elasticity", "history", "best price", "described"]

_NUDGE = 1e-4
_SAME = 1e-3
_UNEQUAL_MARGINS = 1.2


class Reaction(NamedTuple):
    source: Source
    factor: float
    doubt: Range
    """As factors on the result."""
    history: Estimate | None
    """The factor that the history suggests, whether or not it was taken."""


def reaction_of(
    choice: Choice, moments: Sequence[Moment], fitted: Fitted | None, is_described: bool, notes: Notes
) -> Reaction:
    """What the user states comes first: an elasticity, and then the segments' own coefficients."""
    today, history = choice.prices_at(moments[-1]), _History(choice, fitted)
    stated = stated_elasticities(choice, moments)
    if np.isfinite(stated).any():
        factor, doubt = _from_elasticities(choice, today, stated, notes)
        if is_described:
            notes.assumptions.append(
                f"To meet the elasticity, each described price_coefficient is multiplied by {factor:.4g}."
            )
        history.warn_if_at_odds(factor, "the elasticity", "Leave the elasticity blank", notes)
        return Reaction("elasticity", factor, doubt, history.estimate)
    if is_described:
        history.warn_if_at_odds(1.0, "the described price_coefficient", "Leave that blank", notes)
        return Reaction("described", 1.0, STATED, history.estimate)
    if estimate := history.usable(notes):
        return Reaction("history", estimate.value, range_of(estimate), estimate)
    return Reaction("best price", _from_best_price(choice, today, notes), GUESSED, history.estimate)


def stated_elasticities(choice: Choice, moments: Sequence[Moment]) -> Floats:
    """Each seller's last one counts as today's. NaN if it has none, or is not on sale today."""
    last = {name: row.elasticity for moment in moments for name, row in moment.items() if row.elasticity}
    stated = np.array([last.get(seller.name, np.nan) for seller in choice.sellers])
    return np.where(choice.prices_at(moments[-1]) > 0, stated, np.nan)


def _from_elasticities(choice: Choice, prices: Floats, stated: Floats, notes: Notes) -> tuple[float, Range]:
    is_stated = np.isfinite(stated)
    names, revenue = choice.names(is_stated), (prices * choice.demand(prices))[is_stated]

    def ratios(factor: float) -> Floats:
        return (choice.pivoted(prices, factor).elasticities(prices) / stated)[is_stated]

    factor = _factor_where_zero(
        lambda factor: np.average(np.log(ratios(factor)), weights=revenue), f"elasticity of {some_of(names)}"
    )
    notes.assumptions.append(f"The reaction to price is taken from the elasticity of {some_of(names)}.")
    missed = ratios(factor)
    if np.abs(missed - 1).max() > _SAME:
        pairs = zip(names, stated[is_stated], missed, strict=True)
        results = ", ".join(f"'{name}' {given * ratio:.3g} for {given:.3g}" for name, given, ratio in pairs)
        notes.warnings.append(
            f"A market has one reaction to price, which cannot meet all of its elasticities. The compromise, "
            f"weighted by revenue, gives {results}. To meet one exactly, give only that one."
        )
    return factor, (min(STATED[0], 1 / missed.max()), max(STATED[1], 1 / missed.min()))


def _from_best_price(choice: Choice, prices: Floats, notes: Notes) -> float:
    """Selling a little more or less of all new offers gains nothing, if the remanufactured units stay.

    So the lower prices that those would need count too, and their cost, which is not known, plays no part.
    """
    ours = np.flatnonzero(choice.is_ours & np.isfinite(prices))
    new = {at: one for at in ours if isinstance(one := choice.sellers[at], Offer) and not one.item}
    names, units = some_of([offer.name for offer in new.values()]), choice.demand(prices)
    mend = "Give an elasticity in observed, or a history in which a higher price sold less."
    if not new:
        sellers = some_of(choice.names(np.isfinite(prices)))
        problem = f"nothing tells how the buyers of {sellers} react to price: no new offer sells there today."
        raise InputError(Fault("observed", problem, mend))
    margins = np.array([prices[at] - (offer.cost or 0.0) for at, offer in new.items()])
    if (earned := margins @ units[list(new)]) <= 0:
        problem = f"today's price of {names} does not cover its cost, so it cannot be taken as the best one."
        raise InputError(Fault("observed", problem, mend))

    def excess(factor: float) -> float:
        slopes = choice.pivoted(prices, factor).slopes(prices)[np.ix_(ours, ours)]
        best_margins = -np.linalg.solve(slopes.T, units[ours])
        return np.log(earned / (best_margins * units[ours])[np.isin(ours, list(new))].sum())

    subject = f"prices of {names} are, taken together," if len(new) > 1 else f"price of {names} is"
    beside = ", beside today's remanufactured sales" if len(ours) > len(new) else ""
    notes.assumptions.append(
        f"Today's {subject} assumed to be the best{beside}: nothing else tells how buyers react to price. So "
        f"the results cannot show whether that is so. {mend}"
    )
    if margins.max() > _UNEQUAL_MARGINS * margins.min():
        notes.warnings.append(
            f"The margins of {names} run from {margins.min():,.4g} to {margins.max():,.4g}, but in this "
            "demand the best ones are equal. Advice to even them out comes from the model, not from your "
            "data."
        )
    for at, offer in new.items():
        limits = ((units[at], offer.capacity), (prices[at], offer.max_price), (offer.min_price, prices[at]))
        if any(most is not None and amount >= most * (1 - _SAME) for amount, most in limits):
            notes.warnings.append(
                f"'{offer.name}' is at its capacity or a limit on its price today, so that price says little "
                "about its buyers. Give an elasticity."
            )
    return _factor_where_zero(excess, f"margin of {names}")


def _factor_where_zero(excess: Callable[[float], float], what: str) -> float:
    """`excess` rises about as the factor's logarithm does."""
    start = -excess(1.0)
    with np.errstate(all="ignore"):
        root = root_scalar(lambda power: excess(np.exp(power)), x0=start, x1=start + _NUDGE, xtol=1e-11)
    if not root.converged:
        problem = f"no factor on the segments' price coefficients gives the {what}."
        raise InputError(Fault("observed", problem, "Check it, or leave the segments' demand blank."))
    return float(np.exp(root.root))


class _History:
    """What a market's history says of the factor, and whether that can be used."""

    def __init__(self, choice: Choice, fitted: Fitted | None) -> None:
        self.estimate, self._names, self._variation = None, "", 0.0
        self._is_open_ended = bool(fitted and not fitted.family and fitted.panel.sold_at_one_price)
        if fitted is None:
            return
        panel, self._variation = fitted.panel, fitted.variation
        self._names = some_of(choice.names(panel.has_row.sum(axis=0) > (0 if fitted.family else 1)))
        if fitted.elasticity and choice.is_logit.all():
            self.estimate = fitted.elasticity.times(panel.per_elasticity / choice.mean_coefficient)

    def usable(self, notes: Notes) -> Estimate | None:
        estimate, names = self.estimate, self._names
        if not names:
            return None
        is_flat = self._variation < HARDLY_VARIED
        is_refused = estimate is None or estimate.value <= 0 or (is_flat and estimate.may_be_zero)
        if is_flat:
            verdict = (
                "The history is not used." if is_refused else "Other prices are a long way from the data."
            )
            notes.warnings.append(f"The prices of {names} hardly varied: by {self._variation:.1%}. {verdict}")
        if estimate and estimate.value <= 0:
            notes.warnings.append(
                f"The history of {names} has the wrong sign: more was sold at higher prices, so it is not "
                "used. Prices that followed demand cause this: high in good times, and cut in bad ones."
            )
        if estimate is None or is_refused:
            return None
        notes.assumptions.append(
            f"The reaction to price is fitted to the history of {names}, as if prices had moved for reasons "
            "other than demand. Prices that followed demand (high in good times, cut in bad ones) bias the "
            "fit: buyers seem less sensitive than they are, and the recommended prices are too high. The "
            "interval does not show that bias."
        )
        if estimate.low is None:
            notes.warnings.append(f"The history of {names} is too short to tell how good the fit is.")
        elif self._is_open_ended:
            notes.warnings.append(
                f"The history of {names} has sales at only one of its prices, so buyers may react far more "
                "strongly than the fit says. Give an elasticity."
            )
        elif estimate.may_be_zero:
            notes.warnings.append(
                f"The history of {names} scatters so much that price may have no effect at all: the 95% "
                "interval includes 0. Do not rely on the recommended prices; give an elasticity."
            )
        return estimate

    def warn_if_at_odds(self, factor: float, taken: str, mend: str, notes: Notes) -> None:
        estimate = self.estimate
        if estimate is None:
            return
        notes.assumptions.append(f"The history of {self._names} is not used: {taken} comes first.")
        if estimate.value <= 0:
            notes.warnings.append(
                f"The history of {self._names} has the wrong sign: higher prices sold more."
            )
        elif estimate.low and estimate.high and not estimate.low - _SAME <= factor <= estimate.high + _SAME:
            notes.warnings.append(
                f"The history of {self._names} suggests {estimate.value / factor:.3g} times the reaction to "
                f"price that {taken} gives. {mend} to follow the history."
            )
