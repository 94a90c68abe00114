"""Rules of the offers: their markets and labels, and the prices that they and the grades allow."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from greenprofit_moo.errors import Fault, suggest
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario._bom import ready_item
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._prices import highest_price, prices_up_to
from greenprofit_moo.scenario._schema import REMAN_OFFER, Grade, Offer
from greenprofit_moo.scenario.checks._references import Resolver
from greenprofit_moo.scenario.checks._validate import slip_hint, validate


def offer_entries(document: Entry) -> list[Entry]:
    """Those of the offers that are on sale. The two that `product` stands for are `implied`."""
    return [entry for entry in document.entries("offers") if entry.get("drop") is not True]


def rebuilt_offers(document: Entry) -> list[tuple[Entry, Entry]]:
    """Each remanufactured offer, and the entry that names its item: its own, or else the product's."""
    return [
        (entry, entry if "item" in entry else document.child("product"))
        for entry in offer_entries(document)
        if "item" in entry or (entry.implied and entry["name"] == REMAN_OFFER)
    ]


def offer_names(document: Entry, faults: list[Fault]) -> Resolver:
    return Resolver(document, "offers", faults, offer_entries(document))


def validate_offer(entry: Entry, faults: list[Fault]) -> Offer | None:
    """As it is written: what `product` says of it is not filled in."""
    before = len(faults)
    if "performance" not in entry and not entry.implied:
        meaning = fields_of(Offer)["performance"].meaning.removeprefix("Required: ")
        faults.append(entry.fault("performance", "is missing.", f"Give it: {meaning}{slip_hint(entry)}"))
    if entry.get("min_discount", 0) not in (0, BROKEN) and "below" not in entry:
        mend = "Give below, the offer on whose price the discount is taken."
        faults.append(entry.fault("min_discount", "has no offer to refer to.", mend))
    if offer := validate(entry, Offer, faults):
        faults.extend(price_range_faults(entry, offer))
        if offer.price_step and offer.max_price and not highest_price(offer):
            problem = f"{offer.price_step:g} leaves no allowed price above 0, up to {offer.max_price:g}."
            faults.append(entry.fault("price_step", problem, "Give a smaller step, or a min_price."))
    return offer if len(faults) == before else None


def price_range_faults(entry: Entry, priced: Offer | Grade) -> Iterator[Fault]:
    if priced.max_price is None:
        return
    if priced.min_price > priced.max_price:
        problem = f"is {priced.min_price:,.10g}, above the max_price of {priced.max_price:,.10g}."
        yield entry.fault(
            "min_price", problem, "Lower it, or raise max_price. For one price, make them equal."
        )
    else:
        yield from price_list_faults(entry, priced, priced.max_price)


def price_list_faults(entry: Entry, priced: Offer | Grade, ceiling: float) -> Iterator[Fault]:
    if priced.price_step and prices_up_to(priced, ceiling) > _limits.PRICES_IN_A_LIST:
        problem = (
            f"{priced.price_step:g} makes more than the limit of {_limits.PRICES_IN_A_LIST:,} prices, "
            f"from {priced.min_price:,.10g} to {ceiling:,.6g}."
        )
        mend = "Give a larger step, or narrow the range with min_price and max_price, or leave the step out."
        yield entry.fault("price_step", problem, mend)


def below_faults(offers: Sequence[tuple[Entry, Offer]]) -> Iterator[Fault]:
    by_name, followed = {offer.name: offer for _, offer in offers}, set[str]()
    for entry, offer in offers:
        dearer = by_name.get(offer.below or "")
        if dearer and dearer.market != offer.market:
            problem = (
                f"'{dearer.name}' is in {market_text(dearer.market)}, not in {market_text(offer.market)}."
            )
            yield entry.fault("below", problem, "Name an offer of the same market, or use max_price.")
    entries = {offer.name: entry for entry, offer in offers}
    for name in by_name:
        chain = []
        while name in by_name and name not in followed:
            followed.add(name)
            chain.append(name)
            name = by_name[name].below or ""
        if name in chain:
            circle = " below ".join(f"'{link}'" for link in (*chain[chain.index(name) :], name))
            yield entries[chain[-1]].fault("below", f"makes a circle: {circle}.", "Remove one below.")


def market_text(label: str | None) -> str:
    return f"market '{label}'" if label else "the market with no label"


def market_label_faults(document: Entry) -> Iterator[Fault]:
    """Also gives each label one spelling."""
    offers, segments, rivals = offer_entries(document), *map(document.entries, ("segments", "competitors"))
    if not _respell("market", [*segments, *offers, *rivals]) or not segments:
        return
    sizes, bought_in = Counter(offer.get("market") for offer in offers), _labels("market", segments)
    if len(sizes) > _limits.MARKETS:
        problem = f"has {len(sizes):,} markets, past the limit of {_limits.MARKETS:,}."
        yield document.fault("offers", problem, "Merge small markets, or plan them in separate scenarios.")
    for label, size in sizes.items():
        if size > _limits.OFFERS_IN_A_MARKET:
            problem = f"has {size:,} offers in {market_text(label)}, past the limit of "
            mend = "Drop some, or give offers that do not compete a market of their own."
            yield document.fault("offers", f"{problem}{_limits.OFFERS_IN_A_MARKET}.", mend)
    misled = [offer for offer in offers if offer.get("market") not in bought_in]
    strays = [rival for rival in rivals if "market" in rival and rival["market"] not in bought_in]
    yield from _lone_labels([*misled, *strays], "market", "segment", bought_in)
    if not misled and document.get("offers") is not BROKEN:
        yield from _lone_labels(_alone("market", segments, [*offers, *rivals]), "market", "offer", sizes)


def product_label_faults(document: Entry) -> Iterator[Fault]:
    """Also gives each label one spelling. The name of a product in `parts` is a label that is known."""
    offers, grades = offer_entries(document), document.entries("grades")
    if not _respell("product", [*grades, *offers]) or document.get("grades") is BROKEN:
        return
    supplied, products = _labels("product", grades), _labels("name", document.entries("parts"))
    rebuilt = rebuilt_offers(document)
    stocked = _stocked_items(document)
    has_cores = {
        *supplied,
        *(offer.get("product") for offer, seller in rebuilt if seller.text("item") in stocked),
    }
    misled = [offer for offer, _ in rebuilt if offer.get("product") not in has_cores]
    told = set(map(id, misled))
    misled += [
        offer
        for offer in _alone("product", offers, grades)
        if offer["product"] not in products and id(offer) not in told
    ]
    yield from _lone_labels(misled, "product", "grade", supplied)
    if not misled and document.get("offers") is not BROKEN:
        alone = [grade for grade in _alone("product", grades, offers) if grade["product"] not in products]
        yield from _lone_labels(alone, "product", "offer", _labels("product", offers))


def _stocked_items(document: Entry) -> set[str]:
    """Opening stock of a finished item counts as cores."""
    parts = document.entries("parts")
    stocked = (row.text("name") for row in parts or document.entries("items") if row.get("initial_stock"))
    return set(map(ready_item, stocked) if parts else stocked)


def _respell(key: str, entries: list[Entry]) -> bool:
    """Whether all could be read. Letter case makes no second label."""
    spellings: dict[str, str] = {}
    for entry in entries:
        if label := entry.text(key):
            entry[key] = spellings.setdefault(label.casefold(), label)
    return not any(entry.get(key) is BROKEN for entry in entries)


def _labels(key: str, entries: list[Entry]) -> Collection[str | None]:
    return dict.fromkeys(entry.get(key) for entry in entries)


def _alone(key: str, entries: list[Entry], others: list[Entry]) -> list[Entry]:
    counts = Counter(entry.get(key) for entry in (*entries, *others))
    return [entry for entry in entries if key in entry and counts[entry[key]] == 1]


def _lone_labels(entries: list[Entry], key: str, lacking: str, known: Collection[str | None]) -> list[Fault]:
    labels = [label for label in known if label]
    return [
        _lone_label(entry, key, lacking, labels if number < _limits.SUGGESTIONS else [])
        for number, entry in enumerate(entries)
    ]


def _lone_label(entry: Entry, key: str, lacking: str, labels: list[str]) -> Fault:
    if key not in entry:
        mend = f"Give it the label of the {lacking}s that are meant. {suggest('', labels)}"
        return entry.fault(key, f"is blank, but every {lacking} has a {key} label.", mend)
    hint = suggest(entry[key], labels)
    mend = (
        hint if hint.startswith("Did") else f"Give it to the {lacking}s that are meant, or remove it. {hint}"
    )
    return entry.fault(key, f"no {lacking} has the label '{entry[key]}'.", mend.strip())
