"""--set path=value. Names are free text, so a path is matched against the names that exist."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, InputError, suggest
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._numbers import BadValueError, Notation
from greenprofit_moo.formats._text import Names, tidy_name
from greenprofit_moo.formats._yaml import parse_yaml
from greenprofit_moo.scenario._fields import Declared, fields_of, find_key, keys_of
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.document._merge import amend_rows, forget_grades, merge, without_dropped
from greenprofit_moo.scenario.document._tidy import tidy

Changes = Iterable[str] | Mapping[str, Any]
_EXAMPLE = "Write PATH=VALUE, as in grades.good.available=1500."
_COLLECTIONS = ("amounts", "curve", "section", "list")


class _Target(NamedTuple):
    section: Declared
    field: Declared
    """The same as `section` for a path of one word."""
    rows: list[Entry] = []  # noqa: RUF012 (never changed)
    """The entries of a list that the path names."""
    key: str = ""
    """A name within `field`, if that holds amounts."""


def apply_changes(document: Entry, changes: Changes, faults: list[Fault]) -> None:
    """Change a tidy document in place, in the order given."""
    for change in [changes] if isinstance(changes, str) else changes:
        place = f"--set {change}={changes[change]}" if isinstance(changes, Mapping) else f"--set {change}"
        try:
            if isinstance(changes, Mapping):
                target, value = _find(document, str(change)), changes[change]
            else:
                target, value = _split(document, str(change))
            _apply(document, target, _parsed(value, target, place, faults), place, faults)
        except BadValueError as error:
            faults.append(Fault(place, error.problem, error.mend))
        except InputError as error:
            faults.extend(error.faults)


def _split(document: Entry, change: str) -> tuple[_Target, str]:
    error = BadValueError("has no value.", _EXAMPLE)
    for path, value in _cuts(change, "="):
        try:
            target = _find(document, path)
        except BadValueError as failed:
            error = failed
            continue
        # A number holds no "=", so one that is left belongs to the name.
        if not (target.key and "=" in value):
            return target, value
    raise error


def _cuts(text: str, mark: str) -> Iterator[tuple[str, str]]:
    return ((text[:at], text[at + 1 :]) for at, character in enumerate(text) if character == mark)


def _find(document: Entry, path: str) -> _Target:
    head, _, rest = path.partition(".")
    section = find_key(Scenario, head)
    if section is None or section.name not in fields_of(Scenario):
        sections = [field for field in fields_of(Scenario).values() if field.kind == "section"]
        paths = [f"{field.name}.{name}" for field in sections for name in fields_of(field.record)]
        raise BadValueError(f"'{head}' is not known.", suggest(head, [*fields_of(Scenario), *paths]))
    if not rest:
        return _Target(section, section)
    if section.kind == "list":
        return _find_in_list(document, section, rest)
    if section.kind != "section":
        raise BadValueError(f"{section.name} has no fields.", f"Write {section.name}=VALUE.")
    field = find_key(section.record, rest)
    if field is None:
        raise BadValueError(
            f"'{rest}' is not a field of {section.name}.", suggest(rest, keys_of(section.record))
        )
    return _Target(section, field)


def _find_in_list(document: Entry, section: Declared, path: str) -> _Target:
    if document.get("parts") and section.name in ("items", "operations"):
        raise BadValueError(
            f"{section.name} are derived from the parts here.", "Change a part: parts.NAME.FIELD."
        )
    rows: dict[str, list[Entry]] = {}
    for entry in document.entries(section.name):
        rows.setdefault(entry.text("name"), []).append(entry)
    names = list(rows)
    for entry in document.entries(section.name):
        if entry.text("parent"):
            rows.setdefault(f"{entry.text('name')} in {entry['parent']}", [entry])
    finder, error = Names(rows), None
    for reference, rest in reversed(list(_cuts(path, "."))):
        name, (word, _, key) = finder.find(reference), rest.partition(".")
        if name is None:
            continue
        field = find_key(section.record, word)
        if field and (not key or field.kind == "amounts"):
            return _Target(section, field, rows[name], tidy_name(key))
        problem = f"'{rest}' is not a field of {section.name}."
        error = error or BadValueError(problem, suggest(word, keys_of(section.record)))
    if error:
        raise error
    if finder.find(path) or "." not in path:
        raise BadValueError("needs a name and a field.", f"Write {section.name}.NAME.FIELD=VALUE.")
    cuts = (name for name, rest in _cuts(path, ".") if find_key(section.record, rest.partition(".")[0]))
    name = next(cuts, path.rpartition(".")[0])
    raise BadValueError(f"none of the {section.name} is named '{name}'.", suggest(name, names))


def _parsed(value: Any, target: _Target, place: str, faults: list[Fault]) -> Any:
    if not isinstance(value, str):
        return value
    if not value.strip():
        raise BadValueError("has no value.", "Give one, or null for the default.")
    if target.field.kind in _COLLECTIONS and not target.key:
        return parse_yaml(value, place, faults)
    return None if value.strip() in ("null", "~") else value


def _apply(document: Entry, target: _Target, value: Any, place: str, faults: list[Fault]) -> None:
    section, field, chosen, key = target
    raw = Entry(place, Notation())
    if not chosen:
        raw[section.name] = value if field is section else {field.name: value}
        raw["replace"] = [section.name] if section.kind == "list" else None
        patch = tidy(raw, Scenario, faults)
        patch.place, patch.places[section.name] = "", place
        merge(document, patch, faults)
        return
    raw[field.name] = {key: value} if key else value
    patch = tidy(raw, section.record, faults, chosen[0].label)
    if field.kind == "amounts" and not key:
        for entry in chosen:
            entry.pop(field.name, None)
    entries = document.entries(section.name)
    namesakes = [entry for entry in entries if entry.get("name") == chosen[0].get("name")]
    amend_rows(namesakes, chosen, patch, faults)
    forget_grades(document, document.entries("grades"))
    document[section.name] = without_dropped(entries)
