"""Rules of the transition matrix. They read entries, so that they see operations with other faults too."""

from collections.abc import Iterator

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario.checks._validate import slip_hint


def product_faults(document: Entry) -> Iterator[Fault]:
    """The finished product is neither bought nor taken back."""
    product, operations = document.child("product").text("item"), document.entries("operations")
    if not product:
        return
    other = "a separate item, and add an operation that turns it into the product"
    for item in document.entries("items"):
        if item.get("name") == product and "purchase_cost" in item:
            mend = f"Leave it blank. To buy whole units, put the price on {other}."
            yield item.fault("purchase_cost", "the finished product cannot be bought.", mend)
    for grade in document.entries("grades"):
        if grade.get("item") == product:
            yield grade.fault("item", "is the finished product.", f"Give used units {other}.")
    unknown = any(
        entry.get("outputs") is BROKEN or BROKEN in entry.child("outputs").values() for entry in operations
    )
    if operations and not unknown and not any(entry.numbers("outputs").get(product) for entry in operations):
        mend = "Add it to the outputs of the operation that assembles or refurbishes it."
        yield document.child("product").fault("item", f"no operation makes '{product}'.", mend)


def stray_faults(document: Entry) -> Iterator[Fault]:
    """An extension's new item or operation that connects to nothing is a mistyped name of the base's."""
    operations = document.entries("operations")
    used = {name for entry in operations for side in ("inputs", "outputs") for name in entry.child(side)}
    used.update(entry.text("item") for entry in (document.child("product"), *document.entries("grades")))
    strays = [
        *(entry for entry in document.entries("items") if entry.text("name") not in used),
        *(entry for entry in operations if not entry.get("inputs") and not entry.get("outputs")),
    ]
    for entry in strays:
        if hint := slip_hint(entry):
            yield entry.fault("", "is new, and connects to nothing.", hint.strip())
