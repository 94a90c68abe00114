"""The production side of a tidy document, given as a matrix or as parts, to checked items and operations."""

from collections.abc import Iterator
from typing import NamedTuple

from greenprofit_moo.errors import Fault, some_of
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario._bom import Expansion, ready_item, used_item, without_noise
from greenprofit_moo.scenario._network import built_from_new, ordered_steps
from greenprofit_moo.scenario._schema import Item, Operation, Part
from greenprofit_moo.scenario.checks._flow import product_faults, stray_faults
from greenprofit_moo.scenario.checks._parts import validate_parts
from greenprofit_moo.scenario.checks._references import Resolver
from greenprofit_moo.scenario.checks._unbounded import Loop, gaining_loops
from greenprofit_moo.scenario.checks._validate import validate

_NEW_BURDENS = (("new_cost", "distribution_cost"), ("new_impact", "distribution_impact"))


class Production(NamedTuple):
    """Complete only if no fault was found."""

    items: list[Item]
    operations: list[Operation]
    parts: list[Part]


def from_matrix(document: Entry, faults: list[Fault]) -> Production:
    item_rows, operation_rows = document.entries("items"), document.entries("operations")
    item_names, resource_names = Resolver(document, "items", faults), Resolver(document, "resources", faults)
    item_names.silent |= not item_rows
    for entry in (document.child("product"), *document.entries("grades")):
        item_names.value(entry, "item")
    for entry in operation_rows:
        item_names.keys(entry, "inputs")
        item_names.keys(entry, "outputs")
        resource_names.keys(entry, "uses")
    items = [item for entry in item_rows if (item := validate(entry, Item, faults))]
    operations = [step for entry in operation_rows if (step := validate(entry, Operation, faults))]
    faults.extend((*product_faults(document), *stray_faults(document)))
    if product := document.child("product").text("item"):
        loops = gaining_loops(items, ordered_steps(operations), product)
        rows = [{entry.text("name"): entry for entry in entries} for entries in (item_rows, operation_rows)]
        faults.extend(_loop_faults(loops, *rows))
    return Production(items, operations, [])


def from_parts(document: Entry, faults: list[Fault]) -> Production:
    """Also fills in the fields of the product and the grades that follow from the parts."""
    product, grades = document.child("product"), document.entries("grades")
    for entry, key in (
        (document, "items"),
        (document, "operations"),
        *((e, "item") for e in (product, *grades)),
    ):
        if entry.get(key):
            mend = "Leave it out, or turn the parts into items and operations with convert --matrix."
            faults.append(entry.fault(key, "is derived from the parts, so it cannot be given too.", mend))
        entry[key] = BROKEN
    wanted = [key for key, _ in _NEW_BURDENS if key not in product]
    product.update(dict.fromkeys(wanted, BROKEN))
    checked = validate_parts(document, faults)
    if checked is None:
        return Production([], [], [])
    parts, order = checked
    named = [grade for grade in grades if grade.text("name")]
    expansion = Expansion(parts, order, [grade["name"] for grade in named])
    product["item"] = ready_item(expansion.product.name)
    for grade in named:
        grade["item"] = used_item(expansion.product.name, grade["name"])
    steps = ordered_steps(expansion.operations)
    faults.extend(_derive_burdens(product, wanted, built_from_new(expansion.items, steps), parts))
    rows = {row["name"]: row for row in document.entries("parts")}
    faults.extend(
        _loop_faults(
            gaining_loops(expansion.items, steps, product["item"]),
            {item.name: rows[part] for item, part in zip(expansion.items, expansion.item_parts, strict=True)},
            {
                op.name: rows[part]
                for op, part in zip(expansion.operations, expansion.operation_parts, strict=True)
            },
        )
    )
    return Production(expansion.items, expansion.operations, parts)


def _derive_burdens(
    product: Entry, wanted: list[str], new: dict[str, tuple[float, float]], parts: list[Part]
) -> Iterator[Fault]:
    for index, (key, distribution) in enumerate(_NEW_BURDENS):
        if key in wanted and product["item"] not in new:
            assemblies = {part.parent for part in parts}
            lacking = [p.name for p in parts if p.name not in assemblies and ready_item(p.name) not in new]
            problem = f"is missing, and cannot be derived: there is no purchase_cost for {some_of(lacking)}."
            yield product.fault(key, problem, "Give it.")
        elif key in wanted and product.get(distribution) is not BROKEN:
            product[key] = without_noise(new[product["item"]][index] + product.get(distribution, 0.0))


def _loop_faults(
    loops: Iterator[Loop], items: dict[str, Entry], operations: dict[str, Entry]
) -> Iterator[Fault]:
    for loop in loops:
        acts = (("buying", loop.bought), ("running", loop.operations), ("recycling", loop.recycled))
        story = ", then ".join(f"{verb} {some_of(names)}" for verb, names in acts if names)
        entry = operations[loop.operations[0]] if loop.operations else items[loop.bought[0]]
        limits = "a purchase_limit or a capacity" if loop.operations else "a purchase_limit"
        mend = f"Check the size and sign of each {loop.field}, or give {limits}."
        yield entry.fault("", f"{loop.objective} grows without limit by {story}.", mend)
