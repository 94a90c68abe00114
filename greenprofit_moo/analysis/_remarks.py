"""What is odd about a plan, though the model allows it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from greenprofit_moo.analysis._rounding import price_measure
from greenprofit_moo.errors import some_of
from greenprofit_moo.model._plan import PeriodPlan, Plan, PlanTable
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._prices import PRICE_ROUNDING
from greenprofit_moo.scenario._schema import Offer, Scenario

_FAR = 0.2
"""A price is far outside the observed ones if it lies this share below the lowest, or above the highest."""
_MOST_OF_A_KIND = 3


def price_remarks(plan: Plan, scenario: Scenario) -> list[str]:
    far = far_from_observed(PlanTable.from_plans(scenario, [plan]))[0] if scenario.observed else []
    return [*_few(_dearer_than_new(plan, scenario)), *_few(_below_evaded(plan, scenario)), *far_remarks(far)]


def _few(remarks: list[str]) -> list[str]:
    """A catalogue may have one of a kind for each product."""
    if len(remarks) <= _MOST_OF_A_KIND:
        return remarks
    return [*remarks[:2], f"The same holds for {len(remarks) - 2:,} more offers."]


def far_from_observed(plans: PlanTable) -> list[list[str]]:
    """For each plan, the offers and grades that it trades at such a price in some period."""
    names: list[list[str]] = [[] for _ in range(len(plans))]
    observed = defaultdict(list)
    for row in plans.scenario.observed:
        observed[row.name].append(row.price)
    for priced, counted in (("price", "units"), ("buyback_price", "takeback")):
        for at, name in enumerate(plans.columns.names[priced]):
            if seen := observed[name]:
                prices, is_traded = plans.group(priced)[:, :, at], plans.group(counted)[:, :, at] > 0
                is_far = (prices < (1 - _FAR) * min(seen)) | (prices > (1 + _FAR) * max(seen))
                for plan in np.flatnonzero((is_far & is_traded).any(axis=1)).tolist():
                    names[plan].append(name)
    return names


def far_remarks(names: list[str]) -> list[str]:
    remark = (
        f"For {some_of(names)}, the price is more than {_FAR:.0%} outside what was observed, where the "
        "curves are a guess. Move there in steps, or narrow the allowed prices with min_price and max_price, "
        "and solve again."
    )
    return [remark] if names else []


def _dearer_than_new(plan: Plan, scenario: Scenario) -> list[str]:
    """One remark for each remanufactured offer that is dearer than its new twin, in its first such period."""
    remarks, shown = dict[str, str](), price_measure(scenario)
    for period, decisions, offers in _each_period(plan, scenario):
        new = defaultdict(list)
        for offer in offers:
            if not offer.item:
                new[offer.market, offer.product or None].append(offer)
        for offer in offers:
            if (twin := _twin_of(offer, new[offer.market, offer.product] or new[offer.market, None])) is None:
                continue
            price, twin_price = decisions.price[offer.name], decisions.price[twin.name]
            if price is not None and twin_price is not None and price > twin_price:
                remarks.setdefault(
                    offer.name,
                    f"{f'In {period}, the' if period else 'The'} remanufactured offer '{offer.name}' costs "
                    f"more than the new '{twin.name}': {shown.bare(price)} against {shown(twin_price)}. "
                    f"If buyers would not accept that, give it `below: {twin.name}` and solve again.",
                )
    return list(remarks.values())


def _below_evaded(plan: Plan, scenario: Scenario) -> list[str]:
    """`below` binds only while both offers sell, so it may pay to take the dearer one off the market."""
    remarks, shown = dict[str, str](), price_measure(scenario)
    for period, decisions, offers in _each_period(plan, scenario):
        ceilings = {offer.name: offer.max_price for offer in offers}
        for offer in offers:
            if not offer.below or decisions.units[offer.below]:
                continue
            price, ceiling = decisions.price[offer.name], ceilings[offer.below]
            if price and ceiling and price > (1 - offer.min_discount) * ceiling * (1 + PRICE_ROUNDING):
                mend = f"give '{offer.name}' a max_price of"
                if offer.max_price is not None:
                    mend = f"lower the max_price of '{offer.name}' to"
                remarks.setdefault(
                    offer.name,
                    f"{f'In {period}, ' if period else ''}'{offer.below}' is not sold, which frees "
                    f"'{offer.name}' from its `below`: it costs {shown(price)}. "
                    f"To rule that out, {mend} {shown.down((1 - offer.min_discount) * ceiling)}.",
                )
    return list(remarks.values())


def _each_period(
    plan: Plan, scenario: Scenario
) -> Iterator[tuple[str | None, Plan | PeriodPlan, tuple[Offer, ...]]]:
    periods: list[tuple[str | None, Plan | PeriodPlan]] = [*plan.periods.items()] or [(None, plan)]
    for (period, decisions), during in zip(periods, periods_of(scenario), strict=True):
        yield period, decisions, offers_of(during)


def _twin_of(offer: Offer, alike: Sequence[Offer]) -> Offer | None:
    """Of the new offers of its market and product, the nearest in performance, a better one if any."""
    if not offer.item:
        return None

    def distance(other: Offer) -> tuple[bool, float]:
        lead = (other.performance or 0.0) - (offer.performance or 0.0)
        return lead < 0, abs(lead)

    return min(alike, key=distance, default=None)
