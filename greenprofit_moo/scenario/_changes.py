"""Changing a tidy document: PATH=VALUE and PATH*=FACTOR, from --set, from Python or from a period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._entry import BROKEN, Entry, copied
from greenprofit_moo.formats._numbers import BadValueError, Notation, parse_number
from greenprofit_moo.formats._text import Names
from greenprofit_moo.formats._yaml import parse_yaml
from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, lists, range_of
from greenprofit_moo.scenario._offers import twin_offers
from greenprofit_moo.scenario._schema import TWIN_OFFERS, Product, Scenario
from greenprofit_moo.scenario.checks._build import build
from greenprofit_moo.scenario.document._merge import amend_rows, merge, remove_dropped
from greenprofit_moo.scenario.document._paths import EVERY, Paths, Target, cuts, split_factor
from greenprofit_moo.scenario.document._tidy import FACTOR, check_percentage, tidy

Changes = Iterable[str] | Mapping[str, Any]
_EXAMPLE = "Write PATH=VALUE, as in grades.good.available=1500."
_DERIVED = (*DERIVED_FROM_PARTS[Product], "reman_performance")
_COLLECTIONS = ("amounts", "curve", "section", "list")


class _Change(NamedTuple):
    targets: list[Target]
    value: Any
    multiplies: bool


def apply_changes(document: Entry, changes: Changes, faults: list[Fault]) -> list[str]:
    """Change a tidy document in place, in the order given, and return what the user should be told.

    An Entry is a period's `set`. Its faults have the places of its values, and its order is not its own.
    """
    is_period, paths = isinstance(changes, Entry), Paths(document)
    changed: dict[str, list[Target]] = {}
    for text in [changes] if isinstance(changes, str) else _wide_first(changes) if is_period else changes:
        if isinstance(changes, Entry):
            place = changes.fault(text, "").place
        else:
            place = f"--set {text}={changes[text]}" if isinstance(changes, Mapping) else f"--set {text}"
        try:
            if isinstance(changes, Mapping):
                change = _read(paths, str(text), changes[text])
            else:
                change = _split(paths, str(text))
            values = _multiplied(document, change) if change.multiplies else _assigned(change, place, faults)
            _store(paths, list(values), place, faults)
            changed[place] = change.targets
        except BadValueError as error:
            faults.append(Fault(place, error.problem, error.mend))
        except InputError as error:
            faults.extend(error.faults)
        if not is_period:
            paths = Paths(document)  # unlike a period's, this change may have been to a name or a list
    return [] if is_period else list(_overridden(paths, changed))


def numbers_at(document: Entry, *paths: str) -> list[tuple[Target, float]]:
    """Each number that the paths lead to. Blanks are left out."""
    targets = list(chain.from_iterable(map(Paths(document).targets, paths)))
    found = ((one, _present_value(document, one)) for one in _each_number(targets))
    return [(target, number) for target, number in found if number is not None]


def try_factor(paths: Paths, path: str) -> None:
    """Raise what a factor on this path would. The document stays as it is."""
    list(_multiplied(paths.document, _read(paths, f"{path}*", 1)))


def put_values(document: Entry, values: list[tuple[Target, Any]], place: str) -> None:
    """The targets are of one field."""
    faults: list[Fault] = []
    _store(Paths(document), values, place, faults)
    if faults:
        raise InputError(*faults)


def times(number: float, factor: float) -> float:
    """In decimals, so that 0.1 times 3 is 0.3."""
    return float(Decimal(repr(number)) * Decimal(repr(factor)))


def _wide_first(paths: Iterable[str]) -> list[str]:
    """A table has one order of columns for all periods, so no meaning may hang on the order."""
    return sorted(paths, key=lambda path: (split_factor(path)[1], -path.split(".").count(EVERY), path))


def _split(paths: Paths, text: str) -> _Change:
    error = BadValueError("has no value.", _EXAMPLE)
    for path, value in cuts(text, "="):
        try:
            change = _read(paths, path, value)
        except BadValueError as failed:
            error = failed
            continue
        # A number holds no "=", so one that is left belongs to the name.
        if not (change.targets[0].key and "=" in value):
            return change
    raise error


def _read(paths: Paths, path: str, value: Any) -> _Change:
    bare, multiplies = split_factor(path)
    if multiplies:
        # A name may itself end in a *.
        with suppress(BadValueError):
            targets = paths.targets(path)
            if targets[0].key and any(
                paths.listing(one).names.find(targets[0].key) for one in lists().values()
            ):
                return _Change(targets, value, multiplies=False)
    return _Change(paths.targets(bare), value, multiplies)


def _assigned(change: _Change, place: str, faults: list[Fault]) -> list[tuple[Target, Any]]:
    value, first = change.value, change.targets[0]
    if isinstance(value, str):
        if not value.strip():
            raise BadValueError("has no value.", "Give one, or null for the default.")
        if first.field.kind in _COLLECTIONS and not first.key:
            value = parse_yaml(value, place, faults)
        elif value.strip() in ("null", "~"):
            value = None
    return [(target, value) for target in change.targets]


def _multiplied(document: Entry, change: _Change) -> Iterator[tuple[Target, Any]]:
    field = change.targets[0].field
    if field.kind not in ("number", "amounts"):
        raise BadValueError(f"{field.name} is not a number, so it cannot be multiplied.", "Set it with =.")
    check_percentage(change.value, FACTOR)
    factor, is_found = parse_number(change.value), False
    for target in _each_number(change.targets):
        number = _present_value(document, target)
        if number is None and field.name == "set":
            # The period has no value of its own, so it gets a factor on the scenario's.
            target = target._replace(key=f"{target.key}*")
            number = target.rows[0].child("set").get(target.key, 1.0)
        is_found |= number is not None
        if number and number is not BROKEN and factor != 1:
            product = times(number, factor)
            if product > field.limits.get("le", product):
                problem = f"would make {target.path} {product:g}, but it must be {range_of(field)}."
                raise BadValueError(problem, "Use a smaller factor, or set that value with =.")
            yield target, product
    if not is_found:
        raise BadValueError(f"matches nothing: no {field.name} is given there.", "Give a value with = first.")


def _each_number(targets: list[Target]) -> Iterator[Target]:
    """The rows of a shared part have numbers of their own, and amounts are several numbers."""
    for target in targets:
        name = target.field.name
        giving: list[tuple[Entry, ...]] = [(row,) for row in target.rows if name in row]
        for rows in giving or [target.rows]:
            keys = [target.key]
            if target.field.kind == "amounts" and not target.key:
                keys = list(rows[0].child(name))
            if name == "set" and not (target.key and target.key in rows[0].child(name)):
                keys = [key for key in keys if not split_factor(key)[1]]
            yield from (target._replace(rows=rows, key=key) for key in keys)


def _present_value(document: Entry, target: Target) -> Any:
    section, field = target.section, target.field
    holder = target.rows[0] if target.rows else document if field is section else document.child(section.name)
    if target.key:
        amounts = holder.child(field.name)
        return amounts.get(Names(amounts).find(target.key) or "")
    if field.name in holder:
        return holder[field.name]
    is_derived = section.name == "product" and field.name in _DERIVED
    if (is_derived or holder.implied) and document.get("product") and (product := _built(document).product):
        twins = dict(zip(TWIN_OFFERS, twin_offers(product), strict=True))
        if field.name == "reman_performance":
            return twins["reman"].performance
        return getattr(product if is_derived else twins[holder["name"]], field.name)
    return field.default


def _built(document: Entry) -> Scenario:
    """For values that follow from others, such as a new unit's cost from its parts."""
    twin = copied(document)
    for section in ("periods", "returns", "uncertain"):
        twin.pop(section, None)
    return build(twin, [])


def _store(paths: Paths, values: list[tuple[Target, Any]], place: str, faults: list[Fault]) -> None:
    if not values:
        return
    first, value = values[0]
    document, section = paths.document, first.section
    if not first.rows:
        raw = Entry(place, Notation())
        raw[section.name] = value if first.field is section else {first.field.name: value}
        raw["replace"] = [section.name] if section.kind == "list" else None
        patch = tidy(raw, Scenario, faults)
        patch.place, patch.places[section.name] = "", place
        merge(document, patch, faults)
        return
    namesakes = paths.listing(section).namesakes
    for target, value in values:
        row, name, raw, known = target.rows[0], target.field.name, Entry(place, Notation()), len(faults)
        raw[name] = {target.key: value} if target.key else value
        patch = tidy(raw, section.record, faults, row.label)
        if target.field.kind == "amounts" and not target.key:
            for entry in target.rows:
                entry.pop(name, None)
        # The rows of a shared part have values in common; those of a history have none.
        sharing = namesakes[row["name"]] if row.text("name") and section.name != "observed" else target.rows
        amend_rows(list(sharing), list(target.rows), patch, faults)
        if len(faults) > known:
            # One bad value is one fault, however many entries it was meant for.
            break
    if first.field.name == "drop":
        remove_dropped(document, section.name)


def _overridden(paths: Paths, changed: dict[str, list[Target]]) -> Iterator[str]:
    """A change to the scenario's own value does not reach a period that sets the same one."""
    periods_by_path: dict[str, list[str]] = defaultdict(list)
    periods: dict[str, list[str]] = defaultdict(list)
    for period in paths.document.entries("periods") if changed else ():
        for path in period.child("set"):
            if not split_factor(path)[1]:
                periods_by_path[path].append(period.text("name"))
    for path, names in periods_by_path.items():
        with suppress(BadValueError):
            for target in paths.targets(path):
                periods[target.path.casefold()] += names
    for place, targets in changed.items():
        if hidden := next((one.path for one in targets if one.path.casefold() in periods), None):
            yield (
                f"{place}: has no effect on {hidden} in {some_of(periods[hidden.casefold()])}, where the "
                f"period sets it. To change it there, use the path periods.*.set.{hidden}."
            )
