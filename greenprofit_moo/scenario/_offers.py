"""A scenario's offers in full: those that `product` stands for, as amended, and the further ones."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeVar

from greenprofit_moo.scenario._schema import TWIN_OFFERS, Competitor, Grade, Offer, Product, Scenario, Segment

_Labelled = TypeVar("_Labelled", bound=Offer | Segment | Competitor)


def offers_of(scenario: Scenario) -> tuple[Offer, ...]:
    """A blank cost or impact that `product` does not fill stays None, and means 0."""
    if scenario.product is None:
        return scenario.offers
    offers = {offer.name: offer for offer in twin_offers(scenario.product)}
    offers |= {offer.name: in_full(offer, scenario.product) for offer in scenario.offers}
    return tuple(offer for offer in offers.values() if not offer.drop)


def in_full(offer: Offer, product: Product | None) -> Offer:
    """With what `product` says of it wherever its own entry is blank."""
    if product is None or offer.name not in TWIN_OFFERS:
        return offer
    twin = twin_offers(product)[TWIN_OFFERS.index(offer.name)]
    return twin.model_copy(update=offer.model_dump(exclude_none=True))


def twin_offers(product: Product) -> tuple[Offer, Offer]:
    new, reman = TWIN_OFFERS
    return (
        Offer(name=new, performance=product.performance, cost=product.new_cost),
        Offer(
            name=reman,
            item=product.item,
            performance=product.performance
            if product.reman_performance is None
            else product.reman_performance,
            cost=product.distribution_cost,
            impact=product.distribution_impact,
            avoided_impact=product.new_impact,
            fixed_cost=product.fixed_cost,
        ),
    )


def amended(scenario: Scenario, named: Offer | Competitor | Segment | Grade, **values: Any) -> Scenario:
    """With new values in the entry of that kind and name. The result is not checked."""
    section = f"{type(named).__name__.lower()}s"
    entries = {entry.name: entry for entry in getattr(scenario, section)}
    # An offer that `product` stands for may have no entry yet.
    entries[named.name] = entries.get(named.name, Offer(name=named.name)).model_copy(update=values)
    return scenario.model_copy(update={section: tuple(entries.values())})


def by_market(records: Iterable[_Labelled]) -> defaultdict[str | None, list[_Labelled]]:
    markets = defaultdict(list)
    for record in records:
        markets[record.market].append(record)
    return markets


def finished_items(scenario: Scenario) -> set[str]:
    """The items that an offer sells. They are never recycled."""
    return {offer.item for offer in offers_of(scenario) if offer.item}
