"""From a document as it was typed to one with exact keys and typed values, each still with its place."""

import numbers
import re
from collections.abc import Mapping
from typing import Any

from greenprofit_moo.errors import Fault, nearest, suggest
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._grid import cell_text
from greenprofit_moo.formats._numbers import (
    BadValueError,
    Notation,
    Percentage,
    Unreadable,
    is_blank,
    is_dash,
    parse_number,
    parse_yes_no,
    shown,
)
from greenprofit_moo.formats._text import fold_key, tidy_name
from greenprofit_moo.scenario._fields import Declared, find_key, keys_of, lists, range_of
from greenprofit_moo.scenario._schema import Record, ResponsePoint
from greenprofit_moo.scenario.document._paths import field_named_by, split_factor
from greenprofit_moo.scenario.document._repeats import without_repeats

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MEASURED = re.compile(r".*(money|impact).*|units|buyers|runs|periods")
_ZERO_IF_LEFT_OUT = ("inputs", "outputs", "uses", "hours", "setup_cost", "used_stock")
FACTOR = Declared("factor", "number", "What a value is multiplied by.")


def tidy(raw: Mapping[Any, Any], record: type[Record], faults: list[Fault], label: str = "") -> Entry:
    """A value that cannot be read becomes BROKEN, and one that is not given becomes None."""
    tidier = _Tidier(faults)
    entry = tidier.entry(raw, record, label, raw.place if isinstance(raw, Entry) else "")
    tidier.read_numbers()
    if entry.entries("parts"):
        entry["parts"] = without_repeats(entry["parts"], faults)
    return entry


def parse_name(value: Any) -> str:
    """A spreadsheet hands over a part named 1234 as a number."""
    if isinstance(value, Unreadable):
        raise BadValueError(*value)
    if isinstance(value, numbers.Real):
        value = cell_text(value)
    if not isinstance(value, str):
        raise BadValueError(f"{shown(value)} is not text.", "Put text that holds : [ ] { } or , in quotes.")
    return _printable(tidy_name(value), _limits.NAME_LENGTH)


def check_percentage(value: Any, field: Declared) -> None:
    """A percentage is read as a share of 1. Elsewhere, or with a sign, it was meant as a change."""
    if isinstance(value, Percentage):
        plus = "+" if value >= 0 and re.search("[+▲↑]", value.text) else ""
        value = f"{plus}{100 * value:g}%" if value or plus else 0
    if not isinstance(value, str) or "%" not in value:
        return
    sign = value.strip()[0]
    is_measured = bool(_MEASURED.fullmatch(field.unit)) or field.name.endswith(("capacity", "elasticity"))
    if is_measured or sign == "+" or (field is FACTOR and sign in "-−–"):
        share = parse_number(value)
        factor = 1 + share if sign == "+" or share < 0.5 else share
        kind = f"{field.name} is not a share" if is_measured else f"it would be read as {share:g}"
        raise BadValueError(
            f"{shown(value)} is a percentage, but {kind}.",
            f"Give the number itself; or, to change a value in proportion, --set 'PATH*={factor:g}'.",
        )


def _amount_field(amounts: Declared, key: str) -> Declared:
    """What one of the amounts is. A dash is 0 where leaving the amount out means 0 too."""
    if amounts.name == "set":
        path, multiplies = split_factor(key)
        meant = field_named_by(path) or amounts
        return FACTOR if multiplies else Declared(meant.name, "number", meant.meaning, meant.unit)
    default = 0 if amounts.name in _ZERO_IF_LEFT_OUT else None
    return Declared(amounts.name, "number", amounts.meaning, amounts.unit, default)


def _is_left_blank(raw: Mapping[Any, Any], key: Any) -> bool:
    return isinstance(raw, Entry) and key in raw.left_blank


def _printable(text: str, longest: int) -> str:
    if len(text) > longest:
        raise BadValueError(f"is longer than the limit of {longest:,} characters.", "Shorten it.")
    if _CONTROL.search(text):
        raise BadValueError(f"{shown(text)} holds a control character.", "Retype it.")
    return text


def _members(value: Any, mend: str) -> list[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        raise BadValueError(f"must be a list, but is {shown(value)}.", mend)
    if len(value) > _limits.ROWS:
        raise BadValueError(f"has more than the limit of {_limits.ROWS:,} entries.")
    return list(value)


def _choice(value: Any, field: Declared) -> Any:
    choices = {str(choice): choice for choice in field.choices}
    text = parse_name(value).casefold().removesuffix(".0")
    if text in choices:
        return choices[text]
    if field.name == "format":
        raise BadValueError(
            f"format {text} is not known.", "This version reads formats 1 and 2; a newer one may help."
        )
    raise BadValueError(f"{shown(value)} is not known.", f"Write {range_of(field)}.")


def _list_names(value: Any) -> list[str]:
    names = re.findall(r"[^,;\s]+", value) if isinstance(value, str) else _members(value, "Write [segments].")
    names = [fold_key(parse_name(name)) for name in names]
    for name in names:
        if name not in lists():
            raise BadValueError(f"'{name}' is not a list of a scenario.", suggest(name, lists()))
    return names


class _Tidier:
    def __init__(self, faults: list[Fault]) -> None:
        self.faults = faults
        self.numbers: list[tuple[Entry, str]] = []
        self.notation = Notation()

    def read_numbers(self) -> None:
        """Numbers come last, because any one of them may show what the file's decimal mark is."""
        for entry, key in self.numbers:
            try:
                entry[key] = parse_number(entry[key], entry.notation)
                if abs(entry[key]) > _limits.LARGEST_NUMBER:
                    problem = f"{entry[key]:g} is past the limit of {_limits.LARGEST_NUMBER:g}."
                    raise BadValueError(problem, "Use a larger unit; for no limit, leave the value out.")
            except BadValueError as error:
                self.refuse(entry, key, error)

    def refuse(self, entry: Entry, key: str, error: BadValueError) -> None:
        self.faults.append(entry.fault(key, error.problem, error.mend))
        entry[key] = BROKEN

    def start(self, raw: Mapping[Any, Any], label: str, place: str) -> Entry:
        """An empty entry with the places of `raw`."""
        if not isinstance(raw, Entry):
            return Entry(place, self.notation, label)
        entry = Entry(raw.place or place, raw.notation or self.notation, label)
        entry.places.update(raw.places)
        entry.is_counted_above = raw.is_counted_above
        return entry

    def entry(self, raw: Mapping[Any, Any], record: type[Record], label: str, place: str) -> Entry:
        entry = self.start(raw, label, place)
        fields = [(find_key(record, str(key)), key) for key in raw]
        # The name comes first, because it labels the faults of the other fields.
        fields.sort(key=lambda pair: pair[0] is None or pair[0].name != "name")
        for field, key in fields:
            where = entry.place_of(key)
            if field is None:
                self.unknown(entry, record, str(key), where, {field.name for field, _ in fields if field})
            elif field.name in entry:
                self.faults.append(entry.fault(field.name, f"is repeated as '{key}'.", "Keep one of them."))
            else:
                entry.places[field.name] = where
                if _is_left_blank(raw, key):
                    continue
                self.store(entry, field.name, raw[key], field)
                if field.name == "name" and label.endswith("]") and isinstance(entry["name"], str):
                    entry.label = f"{label.partition('[')[0]}.{entry['name']}"
        return entry

    def unknown(self, entry: Entry, record: type[Record], key: str, place: str, given: set[str]) -> None:
        stray = Entry(place, label=entry.label)
        self.faults.append(
            stray.fault("", f"the key {shown(key)} is not known.", suggest(key, keys_of(record)))
        )
        meant = nearest(key, keys_of(record))
        if meant and meant not in given:
            # One slip should give one fault, not also "is missing".
            entry.put(meant, BROKEN, place)

    def store(self, entry: Entry, key: str, value: Any, field: Declared) -> None:
        try:
            entry[key] = value if value is None or value is BROKEN else self.value(entry, key, value, field)
        except BadValueError as error:
            self.refuse(entry, key, error)

    def value(self, entry: Entry, key: str, value: Any, field: Declared) -> Any:
        if field.name == "description" and isinstance(value, str):
            return (
                _printable(re.sub("\r\n?", "\n", value).replace("\xa0", " ").strip(), _limits.TEXT_LENGTH)
                or None
            )
        if field.kind == "text":
            return parse_name(value) or None
        if is_blank(value):
            return None
        if field.kind == "number":
            return self.number(entry, key, value, field)
        if field.kind == "yes/no":
            return parse_yes_no(value)
        if field.kind == "choice":
            return _choice(value, field)
        if field.kind == "names":
            return _list_names(value)
        label, place = f"{entry.label}.{key}".removeprefix("."), entry.place_of(key)
        if field.kind == "curve":
            points = enumerate(_members(value, "Write [[0, 0.1], [50, 0.6]]."), 1)
            return [self.point(point, f"{label}[{number}]", place, entry) for number, point in points]
        if field.kind == "list":
            return self.entries(_members(value, "Begin each entry with '- name: ...'."), field, label, place)
        if not isinstance(value, Mapping):
            raise BadValueError(f"must be a mapping, but is {shown(value)}.", "Write {key: value, ...}.")
        if field.kind == "section":
            return self.entry(value, field.record, label, place)
        return self.amounts(value, field, label, place)

    def number(self, entry: Entry, key: str, value: Any, field: Declared) -> Any:
        if is_dash(value):
            if field.default != 0:
                raise BadValueError("a dash may mean 0 or not given.", "Write 0, or leave it blank.")
            return 0.0
        check_percentage(value, field)
        (entry.notation or self.notation).observe(value)
        self.numbers.append((entry, key))
        return value

    def entries(self, members: list[Any], field: Declared, label: str, place: str) -> list[Entry]:
        entries = []
        for number, raw in enumerate(members, 1):
            if isinstance(raw, Record):
                raw = raw.model_dump()
            if isinstance(raw, Mapping):
                entries.append(self.entry(raw, field.record, f"{label}[{number}]", place))
            else:
                stray = Entry(place, label=f"{label}[{number}]")
                self.faults.append(stray.fault("", f"is {shown(raw)}.", "Write {name: ..., ...}."))
        return entries

    def point(self, raw: Any, label: str, place: str, grade: Entry) -> Entry:
        if not isinstance(raw, Mapping):
            pair, raw = _members(raw, "Write [price, rate] for each point."), Entry(place, grade.notation)
            if len(pair) != 2:
                raise BadValueError(
                    f"has a point of {len(pair)} values.", "Write [price, rate], as in [50, 0.6]."
                )
            raw.update(price=pair[0], rate=pair[1])
        return self.entry(raw, ResponsePoint, label, place)

    def amounts(self, raw: Mapping[Any, Any], field: Declared, label: str, place: str) -> Entry:
        entry = self.start(raw, label, place)
        for key, value in raw.items():
            name = parse_name(key)
            entry.places[name] = entry.place_of(key)
            if name in entry:
                self.faults.append(entry.fault(name, "is repeated.", "Keep one of them."))
            elif not _is_left_blank(raw, key):
                self.store(entry, name, value, _amount_field(field, name))
        return entry
