"""Likely slips in the offers, the markets and the supply of used units."""

from collections.abc import Iterator

from greenprofit_moo.errors import some_of
from greenprofit_moo.scenario._observed import lacks_demand, lacks_response
from greenprofit_moo.scenario._offers import by_market, offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._prices import curve_of, highest_price, most_takeback, prices_up_to, rate_at
from greenprofit_moo.scenario._schema import NEW_OFFER, Competitor, Grade, Offer, Scenario, Segment
from greenprofit_moo.scenario.checks._offers import market_text


def trade_slips(scenario: Scenario) -> list[Iterator[str]]:
    """One series for each kind."""
    kinds = (
        _supply,
        _quota_with_returns,
        _buyers,
        _offers,
        _price_lists,
        _exclusive_offers,
        _unmatched_labels,
    )
    return [kind(scenario) for kind in kinds]


def _supply(scenario: Scenario) -> Iterator[str]:
    returning = {row.grade for row in scenario.returns}
    for over_time in zip(*(period.grades for period in periods_of(scenario)), strict=True):
        if lacks_response(grade := over_time[0]):
            continue
        is_offered = grade.name not in returning and any(one.available for one in over_time)
        if is_offered and not any(map(most_takeback, over_time)):
            allowed = "" if grade.max_price is None else " allowed"
            yield f"Grade '{grade.name}' brings back no whole unit at any{allowed} price."
        price, rate = curve_of(grade)[0]
        if rate and price > grade.min_price:
            paid = f"at its min_price of {grade.min_price:g}" if grade.min_price else "for nothing"
            yield (
                f"Grade '{grade.name}': its response starts at a price of {price:g} and is flat below it, "
                f"so {100 * rate:g}% come back {paid} too. Add the point [0, 0], or what comes back unpaid."
            )


def _quota_with_returns(scenario: Scenario) -> Iterator[str]:
    """The quota is rounded up and the response down, so even a rate equal to the quota can fall short."""
    returning = {row.grade for row in scenario.returns if row.share}
    for period in periods_of(scenario)[1:]:
        quota = period.takeback.minimum_rate
        for grade in period.grades:
            if quota and grade.name in returning and rate_at(grade, highest_price(grade)) <= quota:
                yield (
                    f"Grade '{grade.name}' brings back no more than the quota's share, so its returns can "
                    "put the quota out of reach, and a plan may hold back sales to avoid them. Lower "
                    "takeback.minimum_rate, or raise its response."
                )


def _buyers(scenario: Scenario) -> Iterator[str]:
    for segment in scenario.segments:
        if segment.reman_factor and segment.reman_factor > 1:
            yield f"Segment '{segment.name}' has a reman_factor above 1: it prefers remanufactured to new."
    offers, competitors = by_market(offers_of(scenario)), by_market(scenario.competitors)
    over_time = by_market(one for period in periods_of(scenario) for one in period.segments)
    for label, segments in over_time.items():
        if any(segment.demand != "linear" or lacks_demand(segment) for segment in segments):
            continue
        ours, rivals = offers[label], competitors[label]
        prices = [(f"The price of '{rival.name}'", rival.price) for rival in rivals]
        for offer in ours:
            is_twin = scenario.product and offer.name == NEW_OFFER and offer.cost == scenario.product.new_cost
            prices.append(("product.new_cost" if is_twin else f"The cost of '{offer.name}'", offer.cost or 0))
            prices.append((f"The min_price of '{offer.name}'", offer.min_price))
        highest = max(segment.critical_price or 0 for segment in segments)
        for what, price in prices:
            if price >= highest:
                yield f"{what}, {price:,.6g}, is at or above every critical price: nobody buys at that price."
        appealing = [one.name for one in ours if one.appeal] + [one.name for one in rivals if one.appeal]
        if appealing:
            yield f"The appeal of {some_of(appealing)} has no effect: it counts only in logit segments."


def _offers(scenario: Scenario) -> Iterator[str]:
    has_impacts = any(one.impact for one in scenario.operations) or any(
        item.purchase_impact for item in scenario.items
    )
    alike: dict[object, str] = {}
    for offer in offers_of(periods_of(scenario)[0]):
        if offer.item is None and offer.cost is None:
            yield f"Offer '{offer.name}' has no item and no cost, so it is new and free to make. Give one."
        if offer.item is None and offer.avoided_impact:
            yield f"Offer '{offer.name}' has no item, so it is new; yet its avoided_impact counts as saving."
        if offer.item and offer.avoided_impact is None and has_impacts:
            yield f"Offer '{offer.name}' has no avoided_impact, so selling it saves nothing. Write 0 if so."
        looks = (offer.market, offer.item is None, offer.performance, offer.appeal)
        if (first := alike.setdefault(looks, offer.name)) != offer.name:
            yield (
                f"Buyers cannot tell '{first}' from '{offer.name}', yet the two draw more of them than one "
                "would: each counts as a choice of its own. If they are one product, make them one offer."
            )


def _price_lists(scenario: Scenario) -> Iterator[str]:
    everything: list[Offer | Grade] = [*scenario.offers, *scenario.grades]
    for priced in everything:
        if highest_price(priced) == priced.min_price != priced.max_price:
            yield (
                f"The price_step of '{priced.name}' is wider than its range, so the only allowed price is "
                f"{priced.min_price:,.10g}. Prices count in steps from min_price."
            )


def _exclusive_offers(scenario: Scenario) -> Iterator[str]:
    """`below` binds only while both sell, so a plan can keep the rule by selling just one."""
    told = set()
    for period, named in zip(periods_of(scenario), scenario.periods or [None], strict=True):
        offers = {offer.name: offer for offer in offers_of(period)}
        for offer in (offer for offer in offers.values() if offer.below and offer.name not in told):
            limit = (1 - offer.min_discount) * highest_price(offers[offer.below or ""])
            if not prices_up_to(offer, limit):
                told.add(offer.name)
                when = f" in '{named.name}'" if named and named.set else ""
                yield (
                    f"Offer '{offer.name}' has no allowed price while '{offer.below}' is on sale{when}: "
                    f"below allows at most {limit:,.10g}, but its min_price is {offer.min_price:,.10g}. So "
                    "only one can sell. Lower min_price or min_discount, or raise the other's max_price."
                )


def _unmatched_labels(scenario: Scenario) -> Iterator[str]:
    offers = offers_of(scenario)
    markets = {offer.market for offer in offers}
    idle: dict[str | None, list[str]] = {}
    labelled: list[Segment | Competitor] = [*scenario.segments, *scenario.competitors]
    for one in labelled:
        if one.market not in markets:
            idle.setdefault(one.market, []).append(one.name)
    for label, names in idle.items():
        where = f"in {market_text(label)}" if offers else "at all"
        yield f"No offer is on sale {where}, so these play no part: {some_of(names)}."
    products = {offer.product for offer in offers if offer.item}
    if products and (names := [grade.name for grade in scenario.grades if grade.product not in products]):
        yield f"No remanufactured offer has the product label of grade {some_of(names)}: it gives parts only."
