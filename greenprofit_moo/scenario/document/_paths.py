"""What a path such as grades.good.available leads to. Names are free text, so those that exist decide."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from greenprofit_moo.errors import suggest
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._limits import SUGGESTIONS
from greenprofit_moo.formats._numbers import BadValueError
from greenprofit_moo.formats._text import Names, tidy_name
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY, Declared, fields_of, find_key, keys_of
from greenprofit_moo.scenario._schema import DEMAND_FIELDS, ROW_FIELDS, Scenario

EVERY = "*"
# Fields of parts, by how their names begin.
_OF_USED_PARTS = ("works", "recondition_", "repair_", "sale_")
_OF_USED_PRODUCTS = ("refurbish_", "used_")
_OF_ASSEMBLIES = ("open_", "assemble_", "test_", "rework_")
_OF_OPTIONAL_STEPS = re.compile(r"(test|rework|refurbish)_(impact|yield)")


class Target(NamedTuple):
    """One value that a path leads to."""

    section: Declared
    field: Declared
    """The same as `section` for a path of one word."""
    rows: tuple[Entry, ...] = ()
    """The entry of a list that the path names. Only a shared part has several."""
    key: str = ""
    """A name within `field`, if that holds amounts."""
    is_one_of_all: bool = False
    """It was reached through a *."""

    @property
    def path(self) -> str:
        if self.field is self.section:
            return self.field.name
        holder = self.rows[0].label if self.rows else self.section.name
        return ".".join(filter(None, (holder, self.field.name, self.key)))

    @property
    def own_path(self) -> str:
        """It leads to this value alone, also where a part has a row in several parents."""
        if self.section.name != "parts" or self.field.name not in ROW_FIELDS or "parent" not in self.rows[0]:
            return self.path
        holder = f"parts.{self.rows[0]['name']} in {self.rows[0]['parent']}"
        return ".".join(filter(None, (holder, self.field.name, self.key)))


def split_factor(path: str) -> tuple[str, bool]:
    """The path without the * of *=, and whether it had one. A * after a dot stands for every entry."""
    path = path.strip()
    if path.endswith("*") and not path.endswith(".*"):
        return path[:-1].rstrip(), True
    return path, False


def cuts(text: str, mark: str) -> Iterator[tuple[str, str]]:
    """The text before and after each occurrence of the mark."""
    at = -1
    while (at := text.find(mark, at + 1)) >= 0:
        yield text[:at], text[at + 1 :]


def field_named_by(path: str) -> Declared | None:
    """The field that a path seems to mean, by its words alone."""
    head, *words = path.split(".")
    section = find_key(Scenario, head)
    if section is None or not words:
        return section
    fields = [find_key(section.record, word) for word in words]
    return next((field for field in fields[1:-1] if field and field.kind == "amounts"), fields[-1])


class Listing:
    """The entries of one list by name. Those that have none go by their position, from 1."""

    def __init__(self, entries: list[Entry], section: Declared) -> None:
        has_names = "name" in fields_of(section.record)
        self.namesakes: dict[str, list[Entry]] = {}
        for number, entry in enumerate(entries, 1):
            self.namesakes.setdefault(entry.text("name") if has_names else str(number), []).append(entry)
        single_rows = {
            f"{row.text('name')} in {where}": [row]
            for row in entries
            if (where := row.text("parent") or row.text("when"))
        }
        self.rows = single_rows | self.namesakes
        self.names, self.misses = Names(self.rows), 0


class Paths:
    """Follows many paths in one document, whose entries must keep their names meanwhile."""

    def __init__(self, document: Entry) -> None:
        self.document, self._listings = document, dict[str, Listing]()

    def listing(self, section: Declared) -> Listing:
        if section.name not in self._listings:
            self._listings[section.name] = Listing(self.document.entries(section.name), section)
        return self._listings[section.name]

    def targets(self, path: str) -> list[Target]:
        """At least one, or else a BadValueError."""
        return _targets(self, path)


def targets_of(document: Entry, path: str) -> list[Target]:
    return Paths(document).targets(path)


def section_of(path: str) -> Declared | None:
    return find_key(Scenario, path.partition(".")[0].partition("[")[0])


def _targets(paths: Paths, path: str) -> list[Target]:
    head, _, rest = path.partition(".")
    section = section_of(path)
    if section is None or section.name not in fields_of(Scenario):
        sections = [field for field in fields_of(Scenario).values() if field.kind == "section"]
        known = [f"{field.name}.{name}" for field in sections for name in fields_of(field.record)]
        raise BadValueError(f"'{head}' is not known.", suggest(head, [*fields_of(Scenario), *known]))
    if "[" in head:
        # As faults name an entry that has no name: returns[2].share.
        rest = re.sub(r"^[^[]*\[([^]]*)\]", r"\1", path)
    if not rest:
        return [Target(section, section)]
    if section.kind == "list":
        return _in_list(paths.document, section, paths.listing(section), rest)
    if section.kind != "section":
        raise BadValueError(f"{section.name} has no fields.", f"Write {section.name}=VALUE.")
    field = find_key(section.record, rest)
    if field is None:
        raise BadValueError(
            f"'{rest}' is not a field of {section.name}.", suggest(rest, keys_of(section.record))
        )
    return [Target(section, field)]


def _in_list(document: Entry, section: Declared, listing: Listing, path: str) -> list[Target]:
    if document.get("parts") and section.name in ("items", "operations"):
        raise BadValueError(
            f"{section.name} are derived from the parts here.", "Change a part: parts.NAME.FIELD."
        )
    named, error = listing.namesakes, None
    for reference, rest in reversed(list(cuts(path, "."))):
        name, (word, _, key) = listing.names.find(reference), rest.partition(".")
        if name is None and reference.strip() != EVERY:
            continue
        field = find_key(section.record, word)
        if field and (not key or field.kind == "amounts"):
            target = Target(section, field, key=tidy_name(key))
            if name is None:
                return _some(_in_every_entry(document, target, named), section, path)
            return _some(_in_amounts(target._replace(rows=tuple(listing.rows[name]))), section, path)
        problem = f"'{rest}' is not a field of {section.name}."
        error = error or BadValueError(problem, suggest(word, keys_of(section.record)))
    raise error or _unknown_entry(section, path, listing)


def _unknown_entry(section: Declared, path: str, listing: Listing) -> BadValueError:
    if "name" not in fields_of(section.record):
        problem = f"{section.name} go by their position, and there are {len(listing.namesakes)}."
        return BadValueError(problem, f"Write {section.name}.1.FIELD for the first, or * for all.")
    if listing.names.find(path) or "." not in path:
        return BadValueError("needs a name and a field.", f"Write {section.name}.NAME.FIELD=VALUE.")
    likely = (name for name, rest in cuts(path, ".") if find_key(section.record, rest.partition(".")[0]))
    name = next(likely, path.rpartition(".")[0])
    listing.misses += 1
    hint = suggest(name, listing.namesakes) if listing.misses <= SUGGESTIONS else ""
    return BadValueError(f"none of the {section.name} is named '{name}'.", hint)


def _some(targets: Iterator[Target], section: Declared, path: str) -> list[Target]:
    if found := list(targets):
        return found
    problem = f"'{section.name}.{path}' matches nothing."
    raise BadValueError(problem, f"None of the {section.name} has such a value.")


def _in_every_entry(document: Entry, target: Target, named: dict[str, list[Entry]]) -> Iterator[Target]:
    """A * passes over the entries in which the field would be a mistake."""
    parts = document.entries("parts")
    products = {row.text("name"): row for row in parts if "parent" not in row}
    assemblies = {row.text("parent") for row in parts}
    by_row = target.section.name == "parts" and target.field.name in ROW_FIELDS
    for namesakes in named.values():
        for rows in [(row,) for row in namesakes] if by_row else [tuple(namesakes)]:
            if rows[0].get("drop") is True:
                continue
            if target.section.name == "parts":
                # A shared part's own values may stand on any of its rows.
                given = {key: value for row in (*namesakes, *rows) for key, value in row.items()}
                applies = _applies_to_part(target.field.name, given, products, assemblies)
            else:
                applies = target.section.name != "segments" or _applies_to_segment(target.field.name, rows[0])
            if applies:
                yield from _in_amounts(target._replace(rows=rows, is_one_of_all=True))


def _applies_to_segment(field: str, segment: Entry) -> bool:
    if field == PRICE_SENSITIVITY.name:
        return segment.get("demand") == "logit"
    others = (names for model, names in DEMAND_FIELDS.items() if model != segment.get("demand", "linear"))
    return not any(field in names for names in others)


def _applies_to_part(
    field: str, part: dict[str, Any], products: dict[str, Entry], assemblies: set[str]
) -> bool:
    is_product, product = "parent" not in part, products.get(part.get("parent", ""))
    is_never_used = part.get("consumable") is True or "upgrade_of" in (product or part)
    if is_never_used and field.startswith((*_OF_USED_PARTS, *_OF_USED_PRODUCTS, "open_")):
        return False
    if step := _OF_OPTIONAL_STEPS.fullmatch(field):
        return f"{step[1]}_cost" in part
    if field == "rework_cost":
        return "test_cost" in part
    if field.startswith(_OF_ASSEMBLIES):
        return part.get("name") in assemblies
    if is_product:
        return not field.startswith((*_OF_USED_PARTS, "quantity", "purchase_", "consumable"))
    if field.startswith("works"):
        return (field == "works") == (product is not None)
    return not field.startswith(_OF_USED_PRODUCTS)


def _in_amounts(target: Target) -> Iterator[Target]:
    """A * reaches only the amounts that are there: it gives no operation a new input."""
    if not target.key or (target.key != EVERY and not target.is_one_of_all):
        yield target
        return
    if target.field.name == "set" and target.key != EVERY:
        yield target
        return
    is_by_row = target.field.name in ROW_FIELDS
    for rows in [(row,) for row in target.rows] if is_by_row else [target.rows]:
        keys = Names(key for row in rows for key in row.child(target.field.name))
        if name := keys.find(target.key):
            yield target._replace(rows=rows, key=name)
        elif target.key == EVERY:
            yield from (target._replace(rows=rows, key=key, is_one_of_all=True) for key in keys.known)
