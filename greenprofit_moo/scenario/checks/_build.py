"""From a tidy document to a Scenario, or to the list of all its faults."""

import itertools

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, fields_of, lists
from greenprofit_moo.scenario._format import format_of
from greenprofit_moo.scenario._schema import (
    Competitor,
    Grade,
    Offer,
    Period,
    Product,
    Resource,
    Return,
    Scenario,
    Takeback,
    Units,
)
from greenprofit_moo.scenario.checks._market import (
    demand_faults,
    quota_faults,
    validate_grade,
    validate_segment,
)
from greenprofit_moo.scenario.checks._production import from_matrix, from_parts
from greenprofit_moo.scenario.checks._references import check_unique
from greenprofit_moo.scenario.checks._validate import validate


def build(document: Entry, faults: list[Fault]) -> Scenario:
    """Each check runs on whatever is sound, so that one fault does not hide another."""
    has_parts = bool(document.get("parts"))
    _check_sections(document, has_parts, faults)
    product_entry = document.child("product")
    derived = frozenset(key for key in DERIVED_FROM_PARTS[Product] if key not in product_entry)
    production = (from_parts if has_parts else from_matrix)(document, faults)
    units = validate(document.child("units"), Units, faults)
    product = validate(product_entry, Product, faults) if isinstance(document.get("product"), Entry) else None
    takeback = validate(document.child("takeback"), Takeback, faults)
    grades = [validate_grade(entry, faults) for entry in document.entries("grades")]
    segments = [validate_segment(entry, faults) for entry in document.entries("segments")]
    competitors = [validate(entry, Competitor, faults) for entry in document.entries("competitors")]
    resources = [validate(entry, Resource, faults) for entry in document.entries("resources")]
    amending = [entry for entry in document.entries("offers") if not entry.implied or len(entry) > 1]
    offers = [validate(entry, Offer, faults, drop=entry.get("drop") is True) for entry in amending]
    periods = [validate(entry, Period, faults) for entry in document.entries("periods")]
    returns = [validate(entry, Return, faults) for entry in document.entries("returns")]

    if grades and all(grades):
        faults.extend(quota_faults(document.child("takeback"), list(filter(None, grades))))
    if all(competitors) and document.get("competitors") is not BROKEN:
        for entry, segment in zip(document.entries("segments"), segments, strict=True):
            if segment:
                faults.extend(demand_faults(entry, segment, product_entry, list(filter(None, competitors))))
    if faults:
        raise InputError(*dict.fromkeys(faults))

    if product:
        product._derived = derived
    heading = {
        key: document[key] for key in ("format", "name", "description", "discount_rate") if key in document
    }
    sections = {"units": units, "product": product, "takeback": takeback, **production._asdict()}
    market = {"grades": grades, "segments": segments, "competitors": competitors, "resources": resources}
    years = {"offers": offers, "periods": periods, "returns": returns}
    scenario = Scenario.model_validate(heading | sections | market | years)
    return scenario.model_copy(update={"format": format_of(scenario)})


def _check_sections(document: Entry, has_parts: bool, faults: list[Fault]) -> None:
    is_twin = bool(document.get("product")) or not (
        document.get("offers")
        or any("sale_price" in row for name in ("items", "parts") for row in document.entries(name))
    )
    if is_twin and not any(document.get(name) for name in ("parts", *DERIVED_FROM_PARTS[Scenario])):
        faults.append(
            document.fault("parts", "is missing or empty.", "Give parts, or else items and operations.")
        )
        document.update(dict.fromkeys(DERIVED_FROM_PARTS[Scenario], BROKEN))
    for name, field in fields_of(Scenario).items():
        from_parts_too = name in DERIVED_FROM_PARTS[Scenario]
        required = is_twin and name in ("product", "grades", "segments", "items", "operations")
        if required and document.get(name) in (None, []) and not (has_parts and from_parts_too):
            mend = (
                "Give items and operations, or else parts."
                if from_parts_too
                else f"Give it: {field.meaning.lower()}"
            )
            faults.append(document.fault(name, "is missing or empty.", mend))
            document[name] = BROKEN
    if document.get("items") is BROKEN and not has_parts:
        # Until the user chooses between a matrix and parts, it is not known whether these are needed.
        for record, entries in ((Product, [document.child("product")]), (Grade, document.entries("grades"))):
            for entry, key in itertools.product(entries, DERIVED_FROM_PARTS[record]):
                entry.setdefault(key, BROKEN)
    for name in (name for name in lists() if name != "parts"):
        check_unique(document.entries(name), faults)
