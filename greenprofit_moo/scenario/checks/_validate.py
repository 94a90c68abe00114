"""One tidy entry to its record, with pydantic's errors put into users' words."""

from typing import Any, TypeVar

from pydantic import ValidationError

from greenprofit_moo.errors import Fault, suggest
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario._fields import DROP, PRICE_SENSITIVITY, Declared, fields_of, range_of
from greenprofit_moo.scenario._schema import Record

R = TypeVar("R", bound=Record)
_STEERING = (DROP.name, PRICE_SENSITIVITY.name)


def validate(entry: Entry, record: type[R], faults: list[Fault], **instead: Any) -> R | None:
    """None if the entry has a fault. Values out of range become BROKEN."""
    values = {
        key: value for key, value in entry.items() if key not in _STEERING and value is not None
    } | instead
    try:
        return record.model_validate(values)
    except ValidationError as error:
        for detail in error.errors(include_url=False):
            name, *inner = map(str, detail["loc"])
            field = fields_of(record)[name]
            if detail["type"] == "missing":
                faults.append(missing(entry, field))
            elif detail["input"] is not BROKEN:
                holder, key = (entry[name], inner[0]) if inner else (entry, name)
                faults.append(holder.fault(key, *_out_of_range(detail["input"], field)))
                holder[key] = BROKEN
        return None


def missing(entry: Entry, field: Declared) -> Fault:
    return entry.fault(field.name, "is missing.", f"Give it: {_lowered(field.meaning)}{slip_hint(entry)}")


def slip_hint(entry: Entry) -> str:
    """For a faulty entry that an extension adds: its name may be a mistyped one of the base."""
    if not entry.added_to or not entry.text("name"):
        return ""
    hint, entry.added_to = suggest(entry["name"], entry.added_to), ()
    return f" The base has no entry of this name. {hint}"


def _out_of_range(value: float, field: Declared) -> tuple[str, str]:
    if field.name == "after":
        mend = "Count whole periods. For a delay in between, split the share over two rows."
        return f"is {value:g}, but must be a whole number of {range_of(field)}.", mend
    problem = f"is {value:g}, but must be {range_of(field)}."
    if field.unit == "share" and 1 < value <= 100:
        return problem, f"For a percentage write {value:g}% or {value / 100:g}."
    if field.name == "price_coefficient":
        return problem, "A higher price must lower utility: check the sign."
    if field.name in ("inputs", "outputs"):
        return problem, "Give amounts without a sign: inputs are used up, outputs are made."
    return problem, f"Its meaning: {_lowered(field.meaning)}"


def _lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
