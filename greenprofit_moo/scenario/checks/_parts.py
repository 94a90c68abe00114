"""Rules of a bill of materials: one product at the top, no part inside itself, every needed chance given."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._numbers import is_blank, is_dash
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._schema import ROW_FIELDS, Part
from greenprofit_moo.scenario.checks._references import Resolver
from greenprofit_moo.scenario.checks._validate import slip_hint, validate

_OPENING = ("open_cost", "open_impact", "assemble_cost", "assemble_impact")
_OF_THE_PRODUCT = ("name", "recycling_cost", "recycling_impact", *_OPENING)


def validate_parts(document: Entry, faults: list[Fault]) -> tuple[list[Part], list[str]] | None:
    """The rows, and the parts' names with each parent before its children. None if there is a fault."""
    before, rows = len(faults), document.entries("parts")
    _resolve(document, faults)
    faults.extend(_share_values(rows))
    parts = [validate(row, Part, faults) for row in rows]
    named = [row for row in rows if row.text("name")]
    tops = [row for row in named if "parent" not in row]
    for row in tops[1:]:
        mend = f"Only the product, '{tops[0]['name']}', has none: give its parent.{slip_hint(row)}"
        faults.append(row.fault("parent", "is missing.", mend))
    if not tops and len(named) == len(rows):
        mend = "Add a row for the product itself, with a blank parent."
        faults.append(document.fault("parts", "has no row for the product.", mend))
    elif len(rows) == len(tops) == 1:
        faults.append(document.fault("parts", "has only the product.", "Add a row for each of its parts."))
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for row in named:
        sorter.add(row["name"], *filter(None, [row.text("parent")]))
    try:
        order = list(sorter.static_order())
    except CycleError as error:
        cycle = error.args[1]
        row = next(row for row in named if [row.get("parent"), row["name"]] == cycle[:2])
        faults.append(
            row.fault("parent", f"makes a cycle: {' holds '.join(cycle)}.", "No part may hold itself.")
        )
        return None
    if tops:
        grades = [grade["name"] for grade in document.entries("grades") if grade.text("name")]
        faults.extend(_misplaced_values(named, tops[0]["name"]))
        faults.extend(_missing_chances(named, order, tops[0]["name"], grades))
    sound = [part for part in parts if part]
    return (sound, order) if len(faults) == before and len(sound) == len(rows) else None


def _resolve(document: Entry, faults: list[Fault]) -> None:
    rows = document.entries("parts")
    spellings: dict[str, str] = {}
    for row in rows:
        if row.text("name"):
            row["name"] = spellings.setdefault(row["name"].casefold(), row["name"])
    parents, grades = Resolver(document, "parts", faults), Resolver(document, "grades", faults)
    for row in rows:
        parent = row.text("parent")
        if parent and (is_blank(parent) or is_dash(parent)) and not parents.names.find(parent):
            del row["parent"]
        parents.value(row, "parent")
        grades.keys(row, "works")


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
            first = next((row for row in namesakes if key in row), None)
            for row in namesakes:
                if first is None or first[key] is BROKEN or row.get(key) in (first[key], BROKEN):
                    continue
                if key in row:
                    problem = f"is {row[key]:g} here, but {first[key]:g} in another row of the part."
                    yield row.fault(key, problem, "Give it once, or give different parts different names.")
                else:
                    row.put(key, first[key], first.place_of(key))


def _misplaced_values(rows: list[Entry], product: str) -> Iterator[Fault]:
    """A value that would have no effect shows a misunderstanding."""
    assemblies, fields = {row.get("parent") for row in rows}, fields_of(Part)
    for row in rows:
        parent = row.get("parent")
        given = [key for key in fields if row.get(key, BROKEN) not in (fields[key].default, BROKEN)]
        for key in given:
            if row["name"] == product and parent is None and key not in _OF_THE_PRODUCT:
                mend = "Leave it blank. To buy or refurbish whole units, use convert --matrix."
                yield row.fault(key, "does not apply to the product itself.", mend)
            elif key in _OPENING and row["name"] not in assemblies and BROKEN not in assemblies and parent:
                mend = "Give it on the row of the assembly that holds the part."
                yield row.fault(key, "does not apply: no part has this one as its parent.", mend)
            elif key == "works" and parent not in (product, None, BROKEN):
                mend = "Inside an assembly, give works_in_faulty."
                yield row.fault(key, "applies only to a part directly in the product.", mend)
            elif key == "works_in_faulty" and parent == product:
                mend = "Directly in the product, give works for each grade."
                yield row.fault(key, "applies only to a part inside an assembly.", mend)


def _missing_chances(rows: list[Entry], order: list[str], product: str, grades: list[str]) -> Iterator[Fault]:
    rank, can_be_faulty = {name: index for index, name in enumerate(order)}, set()
    for row in sorted(rows, key=lambda row: rank[row["name"]]):
        chances = []
        if row.get("parent") == product:
            works = row.child("works")
            absent = [grade for grade in grades if grade not in works]
            if absent and row.get("works") is not BROKEN and BROKEN not in works.values():
                problem = f"has no chance of working in grade {', '.join(map(repr, absent))}."
                yield row.fault("works", problem, "Give a share from 0 to 1 for each grade.")
            chances = list(works.values())
        elif row.get("parent") in can_be_faulty:
            if "works_in_faulty" not in row:
                mend = f"Give the part's chance of working inside a faulty '{row['parent']}'."
                yield row.fault("works_in_faulty", "is missing.", mend)
            chances = [row.get("works_in_faulty")]
        if any(isinstance(chance, float) and chance < 1 for chance in chances):
            can_be_faulty.add(row["name"])
