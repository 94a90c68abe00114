"""Laying one tidy document over another: what `extends` and --set have in common."""

from collections import defaultdict

from greenprofit_moo.errors import Fault, suggest
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._text import Names
from greenprofit_moo.scenario._fields import lists
from greenprofit_moo.scenario._schema import DEMAND_FIELDS, ROW_FIELDS, TWIN_OFFERS

_RIVALS = {"response": "full_takeback_price", "full_takeback_price": "response"}


def merge(base: Entry, patch: Entry, faults: list[Fault]) -> None:
    """Change `base` in place. The entries of a list are matched by name."""
    replaced = patch.pop("replace", None)
    for name in replaced if isinstance(replaced, list) else ():
        base.pop(name, None)
    if patch.get("parts") and not base.get("parts"):
        _forget_matrix(base)
    if base.get("product") or patch.get("product"):
        _list_twin_offers(base)
    for name in lists():
        changes = patch.get(name)
        if isinstance(changes, list):
            entries = base.entries(name)
            patch[name] = _merge_list(name, entries, changes, faults)
            if name == "grades":
                forget_grades(base, entries)
    amend(base, patch)
    base.place = patch.place or base.place


def _list_twin_offers(document: Entry) -> None:
    """An entry for each offer that `product` stands for, so that it can be amended like any other."""
    offers = document["offers"] = document.entries("offers")
    for name in reversed(TWIN_OFFERS):
        if not any(offer.get("name") == name for offer in offers):
            offers.insert(0, Entry(label=f"offers.{name}"))
            offers[0]["name"], offers[0].implied = name, True


def amend(entry: Entry, patch: Entry) -> None:
    """Take over the patch's values. None puts a value back to its default."""
    for key, rival in _RIVALS.items():
        if patch.get(key) is not None and rival not in patch:
            entry.pop(rival, None)
    if "demand" in patch:
        for model, names in DEMAND_FIELDS.items():
            if model == entry.get("demand", "linear") != (patch["demand"] or "linear"):
                for name in names:
                    entry.pop(name, None)
    _overlay(entry, patch)


def amend_rows(rows: list[Entry], chosen: list[Entry], patch: Entry, faults: list[Fault]) -> None:
    """Amend the `chosen` among the rows of one name. Only a shared part has several."""
    if len(rows) == 1:
        amend(rows[0], patch)
        return
    own = [key for key in ROW_FIELDS if key in patch]
    if own and len(chosen) > 1:
        example = f"{rows[0]['name']} in {rows[0].get('parent')}"
        mend = f"Say which row: give its parent, or with --set write 'parts.{example}.{own[0]}'."
        faults.append(patch.fault(own[0], f"the part has {len(rows)} rows.", mend))
        return
    for row in rows:
        _overlay(row, patch, () if any(row is other for other in chosen) else (*ROW_FIELDS, "drop"))


def forget_grades(document: Entry, grades: list[Entry]) -> None:
    """The parts' chances of working in a dropped grade go with it."""
    dropped = Names(grade["name"] for grade in grades if grade.get("drop") is True and grade.text("name"))
    for part in document.entries("parts") if dropped.known else ():
        works = part.child("works")
        for name in [name for name in works if dropped.find(name)]:
            del works[name]


def _overlay(entry: Entry, patch: Entry, skipped: tuple[str, ...] = ()) -> None:
    entry.places = patch.places | entry.places
    for key, value in patch.items():
        if key in skipped:
            continue
        if value is None:
            entry.pop(key, None)
        elif isinstance(value, Entry):
            if not isinstance(entry.get(key), Entry):
                entry.put(key, Entry(value.place, label=value.label), patch.place_of(key))
            _overlay(entry[key], _spelled_like(entry[key], value))
        else:
            entry.put(key, value, patch.place_of(key))


def _spelled_like(entry: Entry, patch: Entry) -> Entry:
    if not entry:
        return patch
    names, spelled = Names(entry), Entry(patch.place)
    for key, value in patch.items():
        found = names.find(key)
        spelled.put(key if found is None or found in patch else found, value, patch.place_of(key))
    return spelled


def _forget_matrix(base: Entry) -> None:
    base.pop("items", None)
    base.pop("operations", None)
    for entry in (base.child("product"), *base.entries("grades")):
        entry.pop("item", None)


def _merge_list(section: str, entries: list[Entry], patches: list[Entry], faults: list[Fault]) -> list[Entry]:
    by_name: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        by_name[entry.text("name")].append(entry)
    names, added, amended = Names(filter(None, by_name)), [], set()
    for patch in patches:
        name, parent = names.find(patch.text("name")), patch.text("parent").casefold()
        rows = by_name[name] if name else []
        chosen = [row for row in rows if not parent or row.text("parent").casefold() == parent]
        if name:
            patch["name"] = name
        if chosen and (name, parent) not in amended:
            amended.add((name, parent))
            amend_rows(rows, chosen, patch, faults)
        elif patch.get("drop") is True:
            mend = suggest(patch.text("name"), names.known) if entries else "drop needs extends."
            faults.append(
                patch.fault("", f"there is no such entry among the base's {section} to drop.", mend)
            )
        else:
            # An entry that is given twice lands here too, and is then reported as repeated.
            entry = Entry(patch.place, label=patch.label)
            entry.added_to = () if name else names.known
            _overlay(entry, patch)
            added.append(entry)
    return without_dropped(entries + added)


def without_dropped(entries: list[Entry]) -> list[Entry]:
    kept = [entry for entry in entries if entry.get("drop") is not True or entry.implied]
    heirs = {entry.text("name"): entry for entry in kept if "parent" in entry}
    for entry in entries:
        # A shared part's prices may stand on just the row that goes.
        if entry.get("drop") is True and (heir := heirs.get(entry.text("name"))):
            for key in entry.keys() - heir.keys() - {"drop", *ROW_FIELDS}:
                heir.put(key, entry[key], entry.place_of(key))
    return kept
