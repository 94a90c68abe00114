"""A scenario's offers in full: those that `product` stands for, as amended, and the further ones."""

from greenprofit_moo.scenario._schema import TWIN_OFFERS, Offer, Product, Scenario


def offers_of(scenario: Scenario) -> tuple[Offer, ...]:
    """A blank cost or impact that `product` does not fill stays None, and means 0."""
    offers = {offer.name: offer for offer in twin_offers(scenario.product)} if scenario.product else {}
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


def finished_items(scenario: Scenario) -> set[str]:
    """The items that an offer sells. They are never recycled."""
    return {offer.item for offer in offers_of(scenario) if offer.item}
