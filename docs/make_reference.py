"""Writes the field tables of scenario.md, and scenario.schema.json, from the schema's declarations.

Run it after a change to greenprofit_moo/scenario/_schema.py: python docs/make_reference.py
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, Declared, fields_of, keys_of, range_of
from greenprofit_moo.scenario._schema import DEMAND_FIELDS, Record, ResponsePoint, Scenario, Segment

PAGE = Path(__file__).with_name("scenario.md")
SCHEMA = Path(__file__).with_name("scenario.schema.json")
MARK = "<!-- make_reference.py writes what follows. -->\n"
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def page() -> str:
    lines = list(_table("Top level", "", Scenario))
    for field in fields_of(Scenario).values():
        if field.kind in ("section", "list"):
            lines += _table(f"`{field.name}`", field.meaning, field.record)
    lines += _table("A point of a `response`", "", ResponsePoint)
    return PAGE.read_text("utf-8").partition(MARK)[0] + MARK + "\n".join(lines) + "\n"


def _table(title: str, meaning: str, record: type[Record]) -> Iterator[str]:
    yield from ("", f"### {title}", "", *([meaning, ""] if meaning else []))
    yield from ("| field | meaning | unit | allowed | default |", "|---|---|---|---|---|")
    for field in (keys_of if record is Scenario else fields_of)(record).values():
        name = f"`{field.name}`" + "²" * (field.format == 2)
        cells = (name, field.meaning, field.unit, range_of(field), _default(field, record))
        yield f"| {' | '.join(cells)} |"


def _default(field: Declared, record: type[Record]) -> str:
    if field.required:
        return "required without `parts`" if field.name in DERIVED_FROM_PARTS.get(record, ()) else "required"
    if isinstance(field.default, bool):
        return "no"
    shown = isinstance(field.default, str | int | float) and field.name != "name"
    return str(field.default).removesuffix(".0") if shown else ""


def schema() -> str:
    """A file that extends another may leave out anything, so `required` holds only for the others."""
    whole = {
        "if": {"required": ["parts"]},
        "then": _required(Scenario, has_parts=True),
        "else": _required(Scenario, has_parts=False),
        "allOf": [_described_demand()],
    }
    heading = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "greenprofit scenario"}
    return (
        json.dumps(heading | _object(Scenario) | {"if": {"required": ["extends"]}, "else": whole}, indent=1)
        + "\n"
    )


def _object(record: type[Record]) -> dict[str, Any]:
    properties = {name: _described(field) for name, field in keys_of(record).items()}
    return {"type": "object", "additionalProperties": False, "properties": properties}


def _described(field: Declared) -> dict[str, Any]:
    shape = {"description": field.meaning + (f" Unit: {field.unit}." if field.unit else ""), **_shape(field)}
    if isinstance(field.default, str | int | float) and field.name != "name":
        shape["default"] = field.default
    return shape


def _shape(field: Declared) -> dict[str, Any]:
    number = {"type": ["number", "null"], **{_BOUNDS[kind]: limit for kind, limit in field.limits.items()}}
    match field.kind:
        case "section":
            return _object(field.record)
        case "list":
            named = {"required": ["name"]} if "name" in fields_of(field.record) else {}
            return {"type": "array", "items": _object(field.record) | named}
        case "curve":
            point = [_described(member) for member in fields_of(ResponsePoint).values()]
            pair = {"type": "array", "prefixItems": point, "minItems": 2, "maxItems": 2}
            return {"type": ["array", "null"], "minItems": 1, "items": pair}
    return {
        "text": {"type": ["string", "number", "null"]},
        "number": number,
        "yes/no": {"enum": [True, False, "yes", "no", None]},
        "choice": {"enum": [*field.choices, None]},
        "amounts": {"type": ["object", "null"], "additionalProperties": number},
        "names": {"type": "array", "items": {"type": "string"}},
    }[field.kind]


def _required(record: type[Record], has_parts: bool) -> dict[str, Any]:
    fields, derived = fields_of(record), DERIVED_FROM_PARTS.get(record, ()) if has_parts else ()
    rule: dict[str, Any] = {
        "required": [name for name in fields if fields[name].required and name not in derived]
    }
    for field in fields.values():
        if field.kind in ("section", "list"):
            inner = _required(field.record, has_parts)
            rule.setdefault("properties", {})[field.name] = (
                {"items": inner} if field.kind == "list" else inner
            )
    return rule


def _described_demand() -> dict[str, Any]:
    """Without `observed`, nothing could calibrate a segment."""
    models = [
        {
            "properties": {"demand": {"const": model}},
            "required": [name for name in names if fields_of(Segment)[name].default is None],
        }
        for model, names in DEMAND_FIELDS.items()
    ]
    return {
        "if": {"required": ["observed"]},
        "else": {"properties": {"segments": {"items": {"anyOf": models}}}},
    }


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    SCHEMA.write_text(schema(), "utf-8")
