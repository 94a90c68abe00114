"""The schema's declarations as plain data, for the readers, the writers and the documentation."""

from collections.abc import Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from greenprofit_moo.formats._text import fold_key
from greenprofit_moo.scenario._schema import ROW_FIELDS, Grade, Part, Product, Record, Scenario, Segment

Kind = Literal["text", "number", "yes/no", "choice", "amounts", "curve", "section", "list", "names"]


class Declared(NamedTuple):
    """One field."""

    name: str
    kind: Kind
    meaning: str
    unit: str = ""
    default: Any = None
    required: bool = False
    limits: Mapping[str, float] = {}
    """By pydantic's names: ge, gt, le, lt."""
    choices: tuple[Any, ...] = ()
    record: type[Record] = Record
    """What a section or a list's entry is."""
    format: int = 1
    """The first scenario format that has it."""


# These steer the reading of a file, and so are no part of a Scenario.
EXTENDS = Declared(
    "extends", "text", "A built-in name or a path from this file: give only what differs from it."
)
REPLACE = Declared(
    "replace", "names", "With extends: the lists that replace the base's instead of amending them."
)
DROP = Declared("drop", "yes/no", "With extends: remove the base's entry of this name.", default=False)
PRICE_SENSITIVITY = Declared(
    "price_sensitivity",
    "number",
    "A factor on the reaction to price, which keeps the units at today's prices.",
    "factor",
    1.0,
    limits={"gt": 0},
    format=2,
)

DERIVED_FROM_PARTS: dict[type[Record], tuple[str, ...]] = {
    Scenario: ("items", "operations"),
    Product: ("item", "new_cost", "new_impact"),
    Grade: ("item",),
}
# Format 1 is closed: whatever is not named here is format 2.
_FORMAT_1 = {
    "Scenario": "format name description units product takeback grades segments competitors parts items "
    "operations resources",
    "Units": "currency impact",
    "Product": "item performance reman_performance new_cost new_impact distribution_cost distribution_impact "
    "fixed_cost",
    "Takeback": "discard_impact minimum_rate",
    "Grade": "name item available impact full_takeback_price response",
    "ResponsePoint": "price rate",
    "Segment": "name size demand critical_price reman_factor outside_utility price_coefficient "
    "performance_coefficient reman_coefficient no_purchase_utility",
    "Competitor": "name performance price remanufactured",
    "Item": "name recycling_cost recycling_impact purchase_cost purchase_impact purchase_limit",
    "Resource": "name capacity",
    "Operation": "name cost impact inputs outputs capacity fixed_cost uses",
    "Part": "name parent quantity works works_in_faulty recycling_cost recycling_impact purchase_cost "
    "purchase_impact purchase_limit open_cost open_impact recondition_cost recondition_impact repair_cost "
    "repair_impact repair_yield assemble_cost assemble_impact",
}
_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


@cache
def fields_of(record: type[Record]) -> dict[str, Declared]:
    """In the order in which they are written."""
    old = _FORMAT_1.get(record.__name__, "").split()
    fields = {
        name: _declared(name, info)._replace(format=1 if name in old else 2)
        for name, info in record.model_fields.items()
    }
    if record is Part:
        # A part inherits an item's fields, but people list it in the order of its life.
        order = ("name", *ROW_FIELDS, *sorted(fields, key=lambda name: name.startswith("recycling")))
        return {name: fields[name] for name in order}
    return fields


@cache
def keys_of(record: type[Record]) -> dict[str, Declared]:
    """The fields, and the other keys that a file may hold beside them."""
    listed = any(field.record is record for field in lists().values())
    steering = (EXTENDS, REPLACE) if record is Scenario else (DROP,) if listed else ()
    turning = (PRICE_SENSITIVITY,) if record in (Segment, Grade) else ()
    return fields_of(record) | {key.name: key for key in (*steering, *turning)}


def lists() -> dict[str, Declared]:
    return {name: field for name, field in fields_of(Scenario).items() if field.kind == "list"}


def find_key(record: type[Record], key: str) -> Declared | None:
    return keys_of(record).get(key) or _folded_keys(record).get(fold_key(key))


def range_of(field: Declared) -> str:
    """The allowed values in words; empty if any will do."""
    if field.choices:
        return " or ".join(map(str, field.choices))
    if field.limits.keys() == {"ge", "le"}:
        return f"from {field.limits['ge']} to {field.limits['le']}"
    return " and ".join(f"{_WORDS[kind]} {limit}" for kind, limit in field.limits.items())


@cache
def _folded_keys(record: type[Record]) -> dict[str, Declared]:
    return {fold_key(name): field for name, field in keys_of(record).items()}


def _declared(name: str, info: FieldInfo) -> Declared:
    shape: Any = info.annotation
    if isinstance(shape, UnionType):
        (shape,) = (member for member in get_args(shape) if member is not NoneType)
    origin, members, rules = get_origin(shape), get_args(shape), info.metadata
    extra: Any = info.json_schema_extra or {}
    required = info.is_required()
    field = Declared(
        name,
        "number",
        info.description or "",
        extra.get("unit", ""),
        None if required else info.default,
        required,
    )
    if origin is Literal:
        return field._replace(kind="choice", choices=members)
    if origin is tuple:
        curve = get_origin(members[0]) is tuple
        return field._replace(kind="curve") if curve else field._replace(kind="list", record=members[0])
    if origin is Mapping:
        field, rules = field._replace(kind="amounts"), get_args(members[1])[1].metadata
    elif shape in (str, bool):
        return field._replace(kind="text" if shape is str else "yes/no")
    elif shape not in (float, int):
        return field._replace(kind="section", record=shape)
    return field._replace(limits={k: getattr(rule, k) for rule in rules for k in _WORDS if hasattr(rule, k)})
