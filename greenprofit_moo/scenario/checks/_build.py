"""From a tidy document to a Scenario, or to the list of all its faults."""

from collections.abc import Callable, Iterator, Set
from operator import is_
from typing import Any, TypeVar

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, fields_of, lists
from greenprofit_moo.scenario._format import format_of
from greenprofit_moo.scenario._offers import in_full
from greenprofit_moo.scenario._schema import (
    Competitor,
    Offer,
    Period,
    Product,
    Record,
    Resource,
    Scenario,
    Takeback,
    Units,
)
from greenprofit_moo.scenario.checks._horizon import horizon_faults, resolve_paths, validate_returns
from greenprofit_moo.scenario.checks._market import (
    demand_faults,
    quota_faults,
    validate_grade,
    validate_segment,
)
from greenprofit_moo.scenario.checks._observed import (
    observed_among,
    observed_faults,
    validate_observed,
    validate_uncertain,
)
from greenprofit_moo.scenario.checks._offers import (
    below_faults,
    market_label_faults,
    offer_entries,
    offer_names,
    product_label_faults,
    rebuilt_offers,
    validate_offer,
)
from greenprofit_moo.scenario.checks._production import from_matrix, from_parts, self_feeding_faults
from greenprofit_moo.scenario.checks._references import check_unique
from greenprofit_moo.scenario.checks._validate import missing, validate

R = TypeVar("R", bound=Record)
_MENDS = {
    "product": "Give it, or else offers, or a sale_price for spare parts.",
    "grades": "Give it: the supply of used units.",
    "segments": "Give it: the buyers.",
    **dict.fromkeys(DERIVED_FROM_PARTS[Scenario], "Give items and operations, or else parts."),
}
PRODUCTION = frozenset({"items", "operations", "parts", "product"})
_SUPPLY = frozenset({"takeback", "grades"})
_MARKETS = frozenset({"offers", "segments", "competitors", "product"})
"""The sections whose numbers are checked together."""


def build(document: Entry, faults: list[Fault]) -> Scenario:
    """Each check runs on whatever is sound, so that one fault does not hide another."""
    resolve_paths(document, faults)
    faults.extend(_absent_sections(document))
    for name in lists():
        if name not in ("parts", "observed"):
            check_unique(document.entries(name), faults)
    made = _production(document, faults, None)
    observed = validate_observed(document, faults)
    units = validate(document.child("units"), Units, faults)
    faults.extend(product_label_faults(document))
    supply = _supply(document, faults)
    faults.extend(market_label_faults(document))
    names = offer_names(document, faults)
    for entry in offer_entries(document):
        names.value(entry, "below")
    sections = {
        "units": units,
        **made,
        **supply,
        **_markets(document, made["product"], faults),
        "resources": [validate(entry, Resource, faults) for entry in document.entries("resources")],
        "periods": [validate(entry, Period, faults) for entry in document.entries("periods")],
        "returns": validate_returns(document, faults),
        "observed": observed,
        "uncertain": validate_uncertain(document, faults),
    }
    settings = validate(_settings(document), Scenario, faults)
    if faults or settings is None:
        raise InputError(*dict.fromkeys(faults))

    scenario = Scenario.model_validate(dict(settings) | sections)
    scenario = scenario.model_copy(update={"format": format_of(scenario)})
    faults.extend(horizon_faults(document, scenario))
    faults.extend((*self_feeding_faults(document, scenario), *observed_faults(document, scenario)))
    if faults:
        raise InputError(*dict.fromkeys(faults))
    return scenario


def with_numbers(scenario: Scenario, document: Entry, varied: Set[str], faults: list[Fault]) -> Scenario:
    """The scenario with other numbers in the `varied` sections, which alone are built and checked again.

    Numbers change no name or label. What stays as it is, the two scenarios share.
    """
    sections = _production(document, faults, scenario) if varied & PRODUCTION else {}
    if varied & _SUPPLY:
        sections |= _supply(document, faults)
    if varied & _MARKETS:
        sections |= _markets(document, sections.get("product", scenario.product), faults)
    if "resources" in varied:
        sections["resources"] = [validate(entry, Resource, faults) for entry in document.entries("resources")]
    if not faults:
        shared = {name: _shared(getattr(scenario, name), new) for name, new in sections.items()}
        scenario = scenario.model_copy(update=shared)
        faults.extend(self_feeding_faults(document, scenario) if "operations" in varied else ())
    if faults:
        raise InputError(*dict.fromkeys(faults))
    return scenario


def _shared(old: Any, new: Any) -> Any:
    """The new section, made of the old one's records wherever they are equal."""
    if not isinstance(new, list):
        return old if new == old else new
    if len(new) != len(old):
        return tuple(new)
    records = tuple(one if vars(one) == vars(other) else other for one, other in zip(old, new, strict=True))
    return old if all(map(is_, records, old)) else records


def _production(document: Entry, faults: list[Fault], period_of: Scenario | None) -> dict[str, Any]:
    derived = frozenset(key for key in DERIVED_FROM_PARTS[Product] if key not in document.child("product"))
    made = (from_parts if document.get("parts") else from_matrix)(document, faults, period_of)
    if product := validate(document["product"], Product, faults) if document.child("product") else None:
        product._derived = derived
    return {"product": product, "items": made.items, "operations": made.operations, "parts": made.parts}


def _settings(document: Entry) -> Entry:
    """The single values at the top level."""
    settings = Entry(document.place)
    for name, field in fields_of(Scenario).items():
        if name in document and field.kind not in ("section", "list"):
            settings.put(name, document[name], document.place_of(name))
    return settings


def _supply(document: Entry, faults: list[Fault]) -> dict[str, Any]:
    takeback = validate(document.child("takeback"), Takeback, faults)
    is_observed = observed_among(document, "grades")
    grades = [validate_grade(entry, is_observed(entry), faults) for entry in document.entries("grades")]
    if all(grades):
        faults.extend(quota_faults(document.child("takeback"), list(filter(None, grades))))
    return {"takeback": takeback, "grades": grades}


def _markets(document: Entry, product: Product | None, faults: list[Fault]) -> dict[str, Any]:
    is_observed = observed_among(document, "segments")
    offers = _sound(offer_entries(document), lambda entry: validate_offer(entry, faults))
    segments = _sound(
        document.entries("segments"), lambda entry: validate_segment(entry, is_observed(entry), faults)
    )
    rivals = _sound(document.entries("competitors"), lambda entry: validate(entry, Competitor, faults))
    faults.extend(below_faults(offers))
    if len(rivals) == len(document.entries("competitors")) and document.get("competitors") is not BROKEN:
        faults.extend(demand_faults(segments, [(row, in_full(one, product)) for row, one in offers], rivals))
    dropped = [entry for entry in document.entries("offers") if entry.get("drop") is True]
    return {
        "offers": [
            *(Offer(name=entry["name"], drop=True) for entry in dropped),
            *(offer for entry, offer in offers if not entry.implied or offer != Offer(name=offer.name)),
        ],
        "segments": [segment for _, segment in segments],
        "competitors": [rival for _, rival in rivals],
    }


def _sound(entries: list[Entry], validated: Callable[[Entry], R | None]) -> list[tuple[Entry, R]]:
    return [(entry, record) for entry in entries if (record := validated(entry))]


def _absent_sections(document: Entry) -> Iterator[Fault]:
    """An absent section becomes BROKEN, so that it gives one fault."""
    needed, matrix = _needed_sections(document), DERIVED_FROM_PARTS[Scenario]
    if document.get("parts"):
        needed -= set(matrix)
    elif "items" in needed and not any(map(document.get, matrix)):
        yield document.fault("parts", "is missing or empty.", "Give parts, or else items and operations.")
        document.update(dict.fromkeys(matrix, BROKEN))
    for name, mend in _MENDS.items():
        if name in needed and not document.get(name):
            if name == "product" and "performance" in document.child(name).places:
                # A template has a cell for it.
                yield missing(document[name], fields_of(Product)["performance"])
            else:
                yield document.fault(name, "is missing or empty.", mend)
            document[name] = BROKEN
    if document.child("product") and not offer_entries(document) and not _has_any(document, "sale_price"):
        yield document.fault("offers", "every offer is dropped.", "Keep one, or give an item a sale_price.")
    if document.get("items") is BROKEN and not document.get("parts"):
        # Until the user chooses between a matrix and parts, it is not known whether these are needed.
        for entry in document.entries("grades"):
            entry.setdefault("item", BROKEN)
        for key in DERIVED_FROM_PARTS[Product] if document.child("product") else ():
            document["product"].setdefault(key, BROKEN)


def _needed_sections(document: Entry) -> set[str]:
    """They follow from what is sold."""
    offers, rebuilt = offer_entries(document), rebuilt_offers(document)
    if not (offers or _has_any(document, "sale_price") or document.get("offers") is BROKEN):
        return set() if document.child("product") else set(_MENDS)
    needed = {"segments"} if offers else set()
    if rebuilt or any(map(document.get, ("product", "grades", "operations"))):
        needed.add("items")
    # A business may only sell off its opening stock.
    if rebuilt and not _has_any(document, "initial_stock"):
        needed |= {"grades", "operations"}
    return needed


def _has_any(document: Entry, key: str) -> bool:
    return any(key in row for section in ("items", "parts") for row in document.entries(section))
