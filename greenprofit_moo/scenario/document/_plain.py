"""From a Scenario back to the plain data that `load` takes."""

from typing import Any

from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, Declared, fields_of
from greenprofit_moo.scenario._schema import ROW_FIELDS, Product, Record, Scenario


def to_document(scenario: Scenario, *, matrix: bool = False) -> dict[str, Any]:
    """Dicts, lists, text and numbers. A bill of materials stays one, unless `matrix` is set."""
    derived: dict[type[Record], Any] = {Scenario: ("parts",)}
    if scenario.parts and not matrix:
        derived = DERIVED_FROM_PARTS | {Product: scenario.product._derived if scenario.product else ()}
    document = _mapping(scenario, derived, with_defaults=True)
    if not scenario.discount_rate:
        del document["discount_rate"]
    seen = set()
    for row in document.get("parts", ()):
        # A shared part's own values stand once, so that there is one place to change them.
        if row["name"] in seen:
            for key in row.keys() - {"name", *ROW_FIELDS}:
                del row[key]
        seen.add(row["name"])
    return document


def _mapping(record: Record, derived: dict[type[Record], Any], with_defaults: bool) -> dict[str, Any]:
    mapping = {}
    for name, field in fields_of(type(record)).items():
        value = getattr(record, name)
        if name in derived.get(type(record), ()) or value in (None, "", ()):
            continue
        if with_defaults or value != field.default:
            mapping[name] = _plain(value, field, derived)
    return mapping


def _plain(value: Any, field: Declared, derived: dict[type[Record], Any]) -> Any:
    if field.kind == "section":
        return _mapping(value, derived, with_defaults=True)
    if field.kind == "list":
        return [_mapping(entry, derived, with_defaults=False) for entry in value]
    if field.kind == "amounts":
        return {name: _number(amount) for name, amount in value.items()}
    if field.kind == "curve":
        return [[_number(price), _number(rate)] for price, rate in value]
    return _number(value) if field.kind == "number" else value


def _number(value: float) -> float:
    return int(value) if value == int(value) else value
