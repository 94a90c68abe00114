"""Rules of a bill of materials: products at the top, no part inside itself, every needed chance given."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, some_of, suggest
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._numbers import is_blank, is_dash
from greenprofit_moo.formats._text import Names
from greenprofit_moo.scenario._bom import Expansion, ready_item, working_item
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._schema import BY_GRADE, BY_STEP, ROW_FIELDS, STEPS, Part
from greenprofit_moo.scenario.checks._offers import offer_entries
from greenprofit_moo.scenario.checks._references import Resolver
from greenprofit_moo.scenario.checks._validate import slip_hint, validate


def _starting(*words: str) -> set[str]:
    return {name for name in fields_of(Part) if name.startswith(words)}


_OF_A_USED_PART = _starting("works", "recondition_", "repair_", "sale_")
_ONLY_OF_A_PART = _OF_A_USED_PART | _starting("quantity", "purchase_", "consumable")
_ONLY_OF_A_PRODUCT = _starting("upgrade_of", "refurbish_", "used_")
_ONLY_OF_AN_ASSEMBLY = _starting("open_", "assemble_", "test_", "rework_")
_NEEDS = {
    "test_cost": ("test_impact", "test_yield", "rework_cost"),
    "rework_cost": ("rework_impact", "rework_yield"),
    "refurbish_cost": ("refurbish_impact", "refurbish_yield"),
}
"""The step that these describe exists only with its cost."""


class Bill(NamedTuple):
    rows: list[Part]
    order: list[str]
    """The parts' names, each parent before its children."""
    grades: dict[str, list[Entry]]
    """For each product that is no upgrade."""
    bases: dict[str, str]
    """For each product, the one whose used units it is made from: itself, unless it is an upgrade."""


def validate_parts(document: Entry, faults: list[Fault]) -> Bill | None:
    """None if there is a fault. An offer's item, which may be a product's name, becomes its ready item."""
    before, rows = len(faults), document.entries("parts")
    _resolve(document, faults)
    faults.extend(_share_values(rows))
    parts = [validate(row, Part, faults) for row in rows]
    named = [row for row in rows if row.text("name")]
    if len(named) == len(rows) and all("parent" in row for row in rows):
        mend = "Add a row for the product itself, with a blank parent."
        faults.append(document.fault("parts", "has no row for the product.", mend))
    products = _products(document, named, faults)
    order = _order(named, faults)
    if order is None or not products:
        return None
    grades = _grades_by_product(document, products, faults)
    faults.extend(_misplaced_values(named, products, grades))
    faults.extend(_missing_chances(named, order, grades))
    faults.extend(_missing_resources(document, named))
    sound = [part for part in parts if part]
    if len(faults) > before or len(sound) < len(rows) or not grades:
        return None
    bases: dict[str, str] = {}
    for name in filter(products.__contains__, order):
        bases[name] = bases.get(products[name].text("upgrade_of"), name)
    return Bill(sound, order, grades, bases)


def _resolve(document: Entry, faults: list[Fault]) -> None:
    rows = document.entries("parts")
    spellings: dict[str, str] = {}
    for row in rows:
        if row.text("name"):
            row["name"] = spellings.setdefault(row["name"].casefold(), row["name"])
    parts, grades, resources = (Resolver(document, name, faults) for name in ("parts", "grades", "resources"))
    for row in rows:
        parent = row.text("parent")
        if parent and (is_blank(parent) or is_dash(parent)) and not parts.names.find(parent):
            del row["parent"]
        parts.value(row, "parent")
        parts.value(row, "upgrade_of")
        resources.value(row, "resource")
        for key in filter(row.get, BY_GRADE):
            grades.keys(row, key)
        for amounts in map(row.child, filter(row.get, BY_STEP)):
            for word in [word for word in amounts if word not in STEPS]:
                if word.casefold() in STEPS and word.casefold() not in amounts:
                    amounts.put(word.casefold(), amounts.pop(word), amounts.place_of(word))
                else:
                    faults.append(amounts.fault(word, "is not a step, or is repeated.", suggest(word, STEPS)))


def _share_values(rows: list[Entry]) -> Iterator[Fault]:
    """What one row of a shared part gives, all its rows get."""
    by_name: dict[str, list[Entry]] = {}
    for row in rows:
        by_name.setdefault(row.text("name"), []).append(row)
    for namesakes in (group for name, group in by_name.items() if name and len(group) > 1):
        parents: set[str | None] = set()
        for row in namesakes:
            if row.get("parent") in parents and row.get("parent") is not BROKEN:
                yield row.fault("", "is repeated in the same parent.", "Keep one row, and give its quantity.")
            parents.add(row.get("parent"))
        for key in (key for key in fields_of(Part) if key not in ROW_FIELDS):
            yield from _share(namesakes, key)


def _share(rows: list[Entry], key: str) -> Iterator[Fault]:
    first = next((row for row in rows if key in row), None)
    if first is None or first[key] is BROKEN:
        return
    if isinstance(first[key], Entry):
        given = [row[key] for row in rows if isinstance(row.get(key), Entry)]
        for name in dict.fromkeys(name for amounts in given for name in amounts):
            yield from _share(given, name)
    for row in rows:
        if key not in row:
            row.put(key, first[key], first.place_of(key))
        elif row[key] not in (first[key], BROKEN) and not isinstance(row[key], Entry):
            problem = f"is {_shown(row[key])} here, but {_shown(first[key])} in another row of the part."
            yield row.fault(key, problem, "Give it once, or give different parts different names.")


def _shown(value: Any) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value).removesuffix(".0")


def _products(document: Entry, rows: list[Entry], faults: list[Fault]) -> dict[str, Entry]:
    """The rows without a parent. A further one that nothing names is a part whose parent was forgotten."""
    tops = {row["name"]: row for row in reversed(rows) if "parent" not in row}
    tops = dict(reversed(tops.items()))
    names = Names([*tops, *map(ready_item, tops)])
    meant = {names.find(grade.text("product")) for grade in document.entries("grades")}
    meant.update(row.text("upgrade_of") for row in rows)
    for offer in (offer for offer in offer_entries(document) if tops and offer.text("item")):
        if name := names.find(offer["item"]):
            offer["item"] = ready_item(name) if name in tops else name
            meant.add(offer["item"].removesuffix(ready_item("")))
        else:
            problem = f"none of the products in parts is named '{offer['item']}'."
            faults.append(offer.fault("item", problem, suggest(offer["item"], tops)))
            offer["item"] = BROKEN
    products: dict[str, Entry] = {}
    assemblies, parts = {row.get("parent") for row in rows}, {row["name"] for row in rows if "parent" in row}
    for name, row in tops.items():
        is_built = (
            name in assemblies or BROKEN in assemblies or row.get("refurbish_cost") or "upgrade_of" in row
        )
        if products and not (is_built and (name in meant or "upgrade_of" in row)):
            mend = (
                f"Only the product, '{next(iter(products))}', has none: give its parent.{slip_hint(row)} "
                "A further product needs parts, and a grade or an offer that names it."
            )
            faults.append(row.fault("parent", "is missing.", mend))
            continue
        products[name] = row
        if name in parts:
            mend = "Give its parent. To build one product from another, use upgrade_of."
            faults.append(row.fault("parent", "is missing, though another row of the part has one.", mend))
        elif not is_built:
            faults.append(row.fault("", "is a product without parts.", "Add a row for each of its parts."))
    return products


def _order(rows: list[Entry], faults: list[Fault]) -> list[str] | None:
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for row in rows:
        sorter.add(row["name"], *filter(None, [row.text("parent") or row.text("upgrade_of")]))
    try:
        return list(sorter.static_order())
    except CycleError as error:
        cycle = error.args[1]
    for row in rows:
        if [row.get("parent"), row["name"]] == cycle[:2]:
            problem = f"makes a cycle: {' holds '.join(cycle)}."
            faults.append(row.fault("parent", problem, "No part may hold itself."))
        elif [row.get("upgrade_of"), row["name"]] == cycle[:2]:
            problem = f"makes a cycle: {' becomes '.join(cycle)}."
            faults.append(row.fault("upgrade_of", problem, "No product may be an upgrade of itself."))
    return None


def _grades_by_product(
    document: Entry, products: dict[str, Entry], faults: list[Fault]
) -> dict[str, list[Entry]]:
    grades: dict[str, list[Entry]] = {name: [] for name, row in products.items() if "upgrade_of" not in row}
    names = Names(grades)
    for grade in document.entries("grades"):
        name = names.find(grade.text("product"))
        if name:
            grade["product"] = name
        elif len(grades) == 1:
            (name,) = grades
        elif grades and grade.get("product") is not BROKEN:
            mend = f"Write one of {some_of(list(grades))}."
            faults.append(grade.fault("product", "must name the product whose used units these are.", mend))
            grade["product"] = BROKEN
        if name and grade.text("name"):
            grades[name].append(grade)
    # With a grade unplaced, it is not known which chances are needed.
    return {} if any(grade.get("product") is BROKEN for grade in document.entries("grades")) else grades


def _given(row: Entry) -> list[str]:
    fields = fields_of(Part)
    return [key for key, value in row.items() if key in fields and value not in (fields[key].default, BROKEN)]


def _misplaced_values(
    rows: list[Entry], products: dict[str, Entry], grades: dict[str, list[Entry]]
) -> Iterator[Fault]:
    """A value that would have no effect shows a misunderstanding."""
    assemblies = {row.get("parent") for row in rows}
    for row in rows:
        name, parent, given = row["name"], row.get("parent"), _given(row)
        is_component = parent and name not in assemblies and BROKEN not in assemblies
        for key in given:
            if products.get(name) is row and key in _ONLY_OF_A_PART:
                mend = "Leave it blank. Whole units are sold by offers, and refurbished by refurbish_cost."
                yield row.fault(key, "does not apply to the product itself.", mend)
            elif parent and key in _ONLY_OF_A_PRODUCT:
                yield row.fault(key, "applies only to a product.", "Give it on a row that has no parent.")
            elif is_component and key in _ONLY_OF_AN_ASSEMBLY:
                mend = "Give it on the row of the assembly that holds the part."
                yield row.fault(key, "does not apply: no part has this one as its parent.", mend)
            elif "consumable" in given and (key in _OF_A_USED_PART or key.startswith("open_")):
                mend = "Leave it blank, or write 'consumable: no'."
                yield row.fault(key, "does not apply: a consumable is never taken from a used unit.", mend)
            elif "upgrade_of" in given and key.startswith(("open_", "refurbish_", "used_")):
                mend = f"Give it on the row of '{row['upgrade_of']}'."
                yield row.fault(key, "does not apply: an upgrade has no used units of its own.", mend)
            elif key.startswith("works") and "upgrade_of" in products.get(row.text("parent"), ()):
                yield row.fault(key, "does not apply: an upgrade is never taken apart.", "Leave it blank.")
            elif key == "works" and parent not in (*products, None, BROKEN):
                mend = "Inside an assembly, give works_in_faulty."
                yield row.fault(key, "applies only to a part directly in the product.", mend)
            elif key == "works_in_faulty" and parent in products:
                mend = "Directly in the product, give works for each grade."
                yield row.fault(key, "applies only to a part inside an assembly.", mend)
            elif key == "upgrade_of" and row[key] not in products:
                yield row.fault(key, f"'{row[key]}' is a part.", "Name a product: a row that has no parent.")
            elif key in BY_GRADE and (product := parent or name) in grades:
                own = {grade["name"] for grade in grades[product]}
                for grade in (grade for grade in row.numbers(key) if grade not in own):
                    yield row[key].fault(grade, f"is not a grade of '{product}'.", "Leave it blank.")
        for cost, keys in _NEEDS.items():
            if not row.get(cost, {}) and row.get(cost) != 0 and not is_component:
                for key in (key for key in keys if key in given):
                    yield row.fault(key, f"has no effect without {cost}.", f"Give {cost}: 0 if it is free.")
        if is_component and "consumable" in given and not row.keys() & {"purchase_cost", "initial_stock"}:
            yield row.fault("purchase_cost", "is missing.", "Give it: a consumable is always bought new.")


def _missing_chances(rows: list[Entry], order: list[str], grades: dict[str, list[Entry]]) -> Iterator[Fault]:
    rank, can_be_faulty = {name: index for index, name in enumerate(order)}, set()
    for row in sorted((row for row in rows if not row.get("consumable")), key=lambda row: rank[row["name"]]):
        chances = []
        if row.get("parent") in grades:
            works = row.child("works")
            absent = [grade["name"] for grade in grades[row["parent"]] if grade["name"] not in works]
            if absent and row.get("works") is not BROKEN and BROKEN not in works.values():
                mend = "Give the chance that the part works, from 0 to 1; or write 'consumable: yes'."
                yield row.fault("works", f"is missing for grade {some_of(absent)}.", mend)
            chances = list(works.values())
        elif row.get("parent") in can_be_faulty:
            if "works_in_faulty" not in row:
                mend = f"Give the part's chance of working inside a faulty '{row['parent']}'."
                yield row.fault("works_in_faulty", "is missing.", mend)
            chances = [row.get("works_in_faulty")]
        if any(isinstance(chance, float) and chance < 1 for chance in chances):
            can_be_faulty.add(row["name"])


def _missing_resources(document: Entry, rows: list[Entry]) -> Iterator[Fault]:
    names = [resource.text("name") for resource in document.entries("resources")]
    unplaced = [row for row in rows if row.get("hours") and "resource" not in row]
    if unplaced and not names and document.get("resources") is not BROKEN:
        mend = "Add one to resources, with the hours that there are in a period as its capacity."
        yield unplaced[0].fault("hours", "there is no resource for them to draw on.", mend)
    for row in {row["name"]: row for row in unplaced}.values() if len(names) > 1 else ():
        yield row.fault("resource", "is missing.", f"Say which of {some_of(names)} its hours draw on.")


def idle_value_faults(rows: list[Entry], expansion: Expansion) -> Iterator[Fault]:
    """Values for an item or an operation that the bill turns out not to have."""
    for name, row in {row["name"]: row for row in reversed(rows)}.items():
        if working_item(name) not in expansion.item_parts:
            for key in (key for key in _given(row) if key.startswith("sale_")):
                mend = "Leave it blank, or give the part a chance of working."
                yield row.fault(key, "has no effect: no working one ever comes out of a used unit.", mend)
        steps = [step for step in STEPS if step in expansion.steps[name]]
        for amounts in map(row.child, filter(row.get, BY_STEP)):
            for step in (step for step in amounts if step not in steps):
                mend = f"Its steps are {some_of(steps, len(STEPS))}." if steps else "It has no steps."
                yield amounts.fault(step, "the part has no such step.", f"{mend} A step needs its cost.")
