"""Laying one tidy document over another: what `extends` and --set have in common."""

from collections import defaultdict

from greenprofit_moo.errors import Fault, suggest
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._text import Names, fold_key, fold_name
from greenprofit_moo.scenario._fields import find_key, lists
from greenprofit_moo.scenario._schema import BY_GRADE, DEMAND_FIELDS, ROW_FIELDS, TWIN_OFFERS
from greenprofit_moo.scenario.document._paths import cuts, field_named_by, split_factor

_RIVALS = {"response": "full_takeback_price", "full_takeback_price": "response"}
_ROW_KEYS = {"returns": ("grade", "offer", "after"), "observed": ("name", "when")}
"""What tells a row from the others, in the lists where a name alone does not."""


def merge(base: Entry, patch: Entry, faults: list[Fault]) -> None:
    """Change `base` in place. The entries of a list are matched by name."""
    replaced = patch.pop("replace", None)
    for name in replaced if isinstance(replaced, list) else ():
        base.pop(name, None)
    if patch.get("parts") and not base.get("parts"):
        _forget_matrix(base)
    if base.get("product") or patch.get("product"):
        _list_twin_offers(base)
    amended = [name for name in lists() if isinstance(patch.get(name), list)]
    for name in amended:
        merged = _merge_rows if name in _ROW_KEYS else _merge_list
        patch[name] = merged(name, base.entries(name), patch[name], faults)
    amend(base, patch)
    base.place = patch.place or base.place
    if base.get("product"):
        _list_twin_offers(base)
    else:
        _forget_twin_offers(base)
    for name in amended:
        remove_dropped(base, name)


def _list_twin_offers(document: Entry) -> None:
    """An entry for each offer that `product` stands for, so that it can be amended like any other."""
    if document.get("offers") is BROKEN:
        return
    offers, twins = document.entries("offers"), []
    for name in TWIN_OFFERS:
        twin = next((offer for offer in offers if offer.get("name") == name), Entry(label=f"offers.{name}"))
        twin["name"], twin.implied = name, True
        twins.append(twin)
    document["offers"] = twins + [offer for offer in offers if not offer.implied]


def _forget_twin_offers(document: Entry) -> None:
    """Without `product`, one that says nothing of its own is gone, and so is a template's blank product."""
    if offers := document.entries("offers"):
        kept = [one for one in offers if not one.implied or (len(one) > 1 and not one.get("drop"))]
        document["offers"] = kept
        for offer in kept:
            offer.implied = False
        if kept:
            document.pop("product", None)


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


def _overlay(entry: Entry, patch: Entry, skipped: tuple[str, ...] = ()) -> None:
    entry.places = patch.places | entry.places
    for key, value in patch.items():
        if key in skipped:
            continue
        if value is None or (key == "drop" and value is False):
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
        name, parent = names.find(patch.text("name")), fold_name(patch.text("parent"))
        rows = by_name[name] if name else []
        chosen = [row for row in rows if not parent or fold_name(row.text("parent")) == parent]
        if name:
            patch["name"] = name
        if chosen and (name, parent) not in amended:
            amended.add((name, parent))
            amend_rows(rows, chosen, patch, faults)
        elif patch.get("drop") is True:
            mend = suggest(patch.text("name"), names.known) if entries else "drop needs extends."
            faults.append(_nothing_to_drop(patch, section, mend))
        else:
            # An entry that is given twice lands here too, and is then reported as repeated.
            added.append(_new_entry(patch))
            added[-1].added_to = () if name else names.known
    return entries + added


def _merge_rows(section: str, entries: list[Entry], patches: list[Entry], faults: list[Fault]) -> list[Entry]:
    """A row amends the base's that has the same keys. The last may be left out if only one row fits."""
    *keys, time = _ROW_KEYS[section]

    def folded(row: Entry, key: str) -> object:
        return fold_name(row.text(key)) or row.get(key)

    unamended, added = defaultdict(list), []
    for entry in entries:
        unamended[tuple(folded(entry, key) for key in keys)].append(entry)
    for patch in patches:
        rows = unamended[tuple(folded(patch, key) for key in keys)]
        chosen = [row for row in rows if folded(row, time) == folded(patch, time)]
        chosen = chosen or (rows if patch.get(time) is None else [])
        if len(chosen) > 1 and patch.get(time) is None:
            faults.append(patch.fault(time, f"is missing: the base has {len(chosen)} such rows.", "Give it."))
        elif chosen:
            match = chosen[0]
            rows[:] = [row for row in rows if row is not match]
            _overlay(match, patch, skipped=_ROW_KEYS[section])
        elif patch.get("drop") is True:
            faults.append(_nothing_to_drop(patch, section, f"Give the {', '.join(keys)} and {time} of one."))
        else:
            added.append(_new_entry(patch))
    return entries + added


def _new_entry(patch: Entry) -> Entry:
    entry = Entry(patch.place, label=patch.label)
    _overlay(entry, patch)
    return entry


def _nothing_to_drop(patch: Entry, section: str, mend: str) -> Fault:
    return patch.fault("", f"there is no such entry among the base's {section} to drop.", mend)


def remove_dropped(document: Entry, section: str) -> None:
    """Take out the entries that are marked `drop`, with what describes them elsewhere."""
    entries = document.entries(section)
    dropped = [entry for entry in entries if entry.get("drop") is True]
    if not dropped:
        return
    kept = [entry for entry in entries if entry.get("drop") is not True]
    heirs = {entry.text("name"): entry for entry in kept}
    for entry in dropped:
        # A shared part's prices may stand on just the row that goes.
        if (heir := heirs.get(entry.text("name"))) and "parent" in heir:
            for key in entry.keys() - heir.keys() - {"drop", *ROW_FIELDS}:
                heir.put(key, entry[key], entry.place_of(key))
    gone = Names(entry.text("name") for entry in dropped if entry.text("name") not in ("", *heirs))
    document[section] = [entry for entry in entries if entry.get("drop") is not True or entry.implied]
    _forget_references(document, section, gone)


def _forget_references(document: Entry, section: str, gone: Names) -> None:
    for part in document.entries("parts") if section == "grades" else ():
        for field in BY_GRADE:
            amounts = part.child(field)
            for name in [name for name in amounts if gone.find(name)]:
                del amounts[name]
    if returns := document.entries("returns"):
        document["returns"] = [row for row in returns if not gone.find(row.text(section.removesuffix("s")))]
    if section in ("offers", "competitors", "grades") and (observed := document.entries("observed")):
        document["observed"] = [row for row in observed if not gone.find(row.text("name"))]
    if uncertain := document.entries("uncertain"):
        document["uncertain"] = [row for row in uncertain if not _is_about(row.text("path"), section, gone)]
    for period in document.entries("periods"):
        changes = period.child("set")
        for path in [path for path in changes if _is_about(path, section, gone)]:
            del changes[path]


def _is_about(path: str, section: str, names: Names) -> bool:
    path = split_factor(path)[0]
    head, _, rest = path.partition(".")
    if section == "grades" and (field := field_named_by(path)) and field.name in BY_GRADE:
        return any(names.find(key) for _, key in cuts(rest, "."))
    record = lists()[section].record
    return fold_key(head) == section and any(
        names.find(name) and find_key(record, tail.partition(".")[0]) for name, tail in cuts(rest, ".")
    )
