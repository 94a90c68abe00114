"""The production side of a tidy document, given as a matrix or as parts, to checked items and operations."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from greenprofit_moo.errors import Fault, some_of
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario._bom import Expansion, new_builds, ready_item, used_item, without_noise
from greenprofit_moo.scenario._network import Step, stages_of
from greenprofit_moo.scenario._schema import Item, Operation, Part, Scenario
from greenprofit_moo.scenario.checks._flow import finished_item_faults, stray_faults
from greenprofit_moo.scenario.checks._offers import offer_entries, rebuilt_offers
from greenprofit_moo.scenario.checks._parts import Bill, idle_value_faults, validate_parts
from greenprofit_moo.scenario.checks._references import Resolver
from greenprofit_moo.scenario.checks._unbounded import Workings, endless_gains, made_from_nothing
from greenprofit_moo.scenario.checks._validate import validate

_NEW_BURDENS = (("new_cost", "distribution_cost"), ("new_impact", "distribution_impact"))
_CHECK_YIELDS = "Check the amounts: once round a loop, no more may come out than went in."


@dataclass
class Production:
    """Complete only if no fault was found."""

    items: list[Item]
    operations: list[Operation]
    parts: list[Part]

    @cached_property
    def stages(self) -> list[list[Step]]:
        return stages_of(self.operations)

    def is_that_of(self, checked: Scenario | None) -> bool:
        """Most periods leave production as it is, and need not search it for loops again."""
        return checked is not None and (*self.items, *self.operations) == checked.items + checked.operations


def from_matrix(document: Entry, faults: list[Fault], period_of: Scenario | None) -> Production:
    item_rows, operation_rows = document.entries("items"), document.entries("operations")
    item_names, resource_names = Resolver(document, "items", faults), Resolver(document, "resources", faults)
    item_names.silent |= not item_rows
    for entry in (document.child("product"), *offer_entries(document), *document.entries("grades")):
        item_names.value(entry, "item")
    for entry in operation_rows:
        item_names.keys(entry, "inputs")
        item_names.keys(entry, "outputs")
        resource_names.keys(entry, "uses")
    items = [item for entry in item_rows if (item := validate(entry, Item, faults))]
    operations = [step for entry in operation_rows if (step := validate(entry, Operation, faults))]
    faults.extend((*finished_item_faults(document), *stray_faults(document)))
    production = Production(items, operations, [])
    rows = [{entry.text("name"): entry for entry in entries} for entries in (item_rows, operation_rows)]
    if not production.is_that_of(period_of):
        faults.extend(_endless_faults(document, production, *rows))
    return production


def from_parts(document: Entry, faults: list[Fault], period_of: Scenario | None) -> Production:
    """Also fills in the fields of the product, the offers and the grades that follow from the parts."""
    product, grades = document.child("product"), document.entries("grades")
    products = [product] if product else []
    derived = [(document, "items"), (document, "operations"), *((e, "item") for e in (*products, *grades))]
    for entry, key in derived:
        if entry.get(key):
            mend = "Leave it out, or turn the parts into items and operations with convert --matrix."
            faults.append(entry.fault(key, "is derived from the parts, so it cannot be given too.", mend))
        entry[key] = BROKEN
    wanted = [key for key, _ in _NEW_BURDENS if product and key not in product]
    product.update(dict.fromkeys(wanted, BROKEN))
    bill = validate_parts(document, faults)
    if bill is None:
        # Their labels would have followed from the parts.
        for offer, _ in rebuilt_offers(document):
            offer.setdefault("product", BROKEN)
        return Production([], [], [])
    faults.extend(_link_to_products(document, bill))
    resources = document.entries("resources")
    expansion = Expansion(
        bill.rows,
        bill.order,
        {name: [grade["name"] for grade in its_grades] for name, its_grades in bill.grades.items()},
        _finished(document),
        resources[0].text("name") if resources else "",
        [item.name for item in period_of.items] if period_of else (),
    )
    production = Production(expansion.items, expansion.operations, bill.rows)
    rows = {row["name"]: row for row in document.entries("parts")}
    item_rows = {item: rows[part] for item, part in expansion.item_parts.items()}
    operation_rows = {operation: rows[part] for operation, part in expansion.operation_parts.items()}
    faults.extend(idle_value_faults(document.entries("parts"), expansion))
    faults.extend(_derive_burdens(product, wanted, production))
    if not production.is_that_of(period_of):
        faults.extend(_endless_faults(document, production, item_rows, operation_rows))
    return production


def _link_to_products(document: Entry, bill: Bill) -> Iterator[Fault]:
    """Names the items of the product, the grades and the offers; and gives offers their cores' label."""
    if document.child("product"):
        document["product"]["item"] = ready_item(next(iter(bill.grades)))
    for name, grades in bill.grades.items():
        for grade in grades:
            grade["item"] = used_item(name, grade["name"])
    bases = {ready_item(name): base for name, base in bill.bases.items()}
    for offer, seller in rebuilt_offers(document):
        base = bases.get(seller.text("item"))
        if base is None or not any(grade.get("product") == base for grade in bill.grades[base]):
            continue
        label = offer.setdefault("product", base)
        if len(bill.grades) > 1 and label is not BROKEN and label.casefold() != base.casefold():
            problem = f"is '{label}', but the offer is made from '{base}'."
            yield offer.fault("product", problem, "Leave it blank: it follows from the item.")
            offer["product"] = BROKEN


def _derive_burdens(product: Entry, wanted: list[str], production: Production) -> Iterator[Fault]:
    parts = production.parts
    new = new_builds(production.items, chain(*production.stages), parts) if wanted else {}
    for index, (key, distribution) in enumerate(_NEW_BURDENS):
        if key in wanted and product["item"] not in new:
            assemblies = {part.parent for part in parts}
            components = (part.name for part in parts if part.parent and part.name not in assemblies)
            lacking = [name for name in components if ready_item(name) not in new]
            cause = f"there is no purchase_cost for {some_of(lacking)}" if lacking else "it has no parts"
            yield product.fault(key, f"is missing, and cannot be derived: {cause}.", "Give it.")
        elif key in wanted and product.get(distribution) is not BROKEN:
            product[key] = without_noise(new[product["item"]][index] + product.get(distribution, 0.0))


def _finished(document: Entry) -> set[str]:
    return {seller.text("item") for _, seller in rebuilt_offers(document)}


def _endless_faults(
    document: Entry, production: Production, items: Mapping[str, Entry], operations: Mapping[str, Entry]
) -> Iterator[Fault]:
    """`items` and `operations` give the row that each stems from."""
    steps, finished = list[Step](), _finished(document)
    for stage in production.stages:
        if len(stage) > 1 and (wonder := made_from_nothing(stage)):
            names, made = wonder
            problem = f"the loop of {some_of(names)} makes {some_of(made)} out of nothing."
            yield operations[names[-1]].fault("", problem, _CHECK_YIELDS)
        else:
            steps += stage
    # Without knowing what is sold, a finished item would seem to be recycled for nothing.
    if "" in finished or document.get("product") is BROKEN:
        return
    for gain in endless_gains([Workings(production.items, steps, finished)]):
        run = gain.named("running")
        entry = operations[run[0]] if run else items[gain.named("buying")[0]]
        yield entry.fault("", gain.problem, gain.mend)


def self_feeding_faults(document: Entry, scenario: Scenario) -> Iterator[Fault]:
    """The shortest loop: one operation that gives back all it takes, and more. Format 1 only warns of it."""
    if scenario.format == 1 or scenario.parts:
        return
    for entry, operation in zip(document.entries("operations"), scenario.operations, strict=True):
        if operation.inputs and not (step := Step.of(operation)).takes and step.makes:
            problem = f"gives back all that it takes, and makes {some_of(list(step.makes))} out of nothing."
            yield entry.fault("", problem, _CHECK_YIELDS)
