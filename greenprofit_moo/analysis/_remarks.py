"""What is odd about a plan, though the model allows it."""

from greenprofit_moo.analysis._wording import price_text
from greenprofit_moo.model._plan import PeriodPlan, Plan
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Offer, Scenario


def price_remarks(plan: Plan, scenario: Scenario) -> list[str]:
    """One remark for each remanufactured offer that is dearer than its new twin, in its first such period."""
    remarks: dict[str, str] = {}
    periods: list[tuple[str | None, Plan | PeriodPlan]] = [*plan.periods.items()] or [(None, plan)]
    for (period, decisions), during in zip(periods, periods_of(scenario), strict=True):
        offers = offers_of(during)
        for offer in offers:
            if (twin := _twin_of(offer, offers)) is None:
                continue
            price, twin_price = decisions.price[offer.name], decisions.price[twin.name]
            if price is not None and twin_price is not None and price > twin_price:
                remarks.setdefault(
                    offer.name,
                    f"{f'In {period}, the' if period else 'The'} remanufactured offer '{offer.name}' costs "
                    f"more than the new '{twin.name}': {price_text(price)} against "
                    f"{price_text(twin_price)} {scenario.units.currency}. If buyers would not accept that, "
                    f"give it `below: {twin.name}` and solve again.",
                )
    return list(remarks.values())


def _twin_of(offer: Offer, offers: tuple[Offer, ...]) -> Offer | None:
    """The new offer of the same market and product that is nearest in performance, a better one if any."""
    if not offer.item:
        return None
    new = [other for other in offers if not other.item and other.market == offer.market]
    alike = [one for one in new if one.product == offer.product] or [one for one in new if not one.product]

    def distance(other: Offer) -> tuple[bool, float]:
        lead = (other.performance or 0.0) - (offer.performance or 0.0)
        return lead < 0, abs(lead)

    return min(alike, key=distance, default=None)
