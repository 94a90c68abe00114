"""Rules of the transition matrix. They read entries, so that they see operations with other faults too."""

from collections.abc import Iterator

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario.checks._offers import rebuilt_offers
from greenprofit_moo.scenario.checks._validate import slip_hint


def finished_item_faults(document: Entry) -> Iterator[Fault]:
    """What an offer sells is made by us: it is neither bought nor taken back."""
    sellers = {seller.text("item"): seller for _, seller in rebuilt_offers(document) if seller.text("item")}
    other = "a separate item, and add an operation that turns it into the product"
    for item in document.entries("items"):
        if item.text("name") in sellers and "purchase_cost" in item:
            mend = f"Leave it blank. To buy whole units, put the price on {other}."
            yield item.fault("purchase_cost", "the finished product cannot be bought.", mend)
    for grade in document.entries("grades"):
        if grade.text("item") in sellers:
            yield grade.fault("item", "is the finished product.", f"Give used units {other}.")
    operations = document.entries("operations")
    outputs = [entry.get("outputs") for entry in operations]
    if document.get("operations") is BROKEN or any(
        amounts is BROKEN or BROKEN in amounts.values() for amounts in filter(None, outputs)
    ):
        return
    had = {name for entry in operations for name, amount in entry.numbers("outputs").items() if amount}
    had.update(item.text("name") for item in document.entries("items") if item.get("initial_stock"))
    for name, seller in sellers.items():
        if name not in had and document.get("items") is not BROKEN:
            mend = "Add it to the outputs of the operation that assembles or refurbishes it."
            yield seller.fault("item", f"no operation makes '{name}'.", mend)


def stray_faults(document: Entry) -> Iterator[Fault]:
    """An extension's new item or operation that connects to nothing is a mistyped name of the base's."""
    operations = document.entries("operations")
    used = {name for entry in operations for side in ("inputs", "outputs") for name in entry.child(side)}
    holders = (document.child("product"), *document.entries("offers"), *document.entries("grades"))
    used.update(entry.text("item") for entry in holders)
    used.update(item.text("name") for item in document.entries("items") if "sale_price" in item)
    strays = [
        *(entry for entry in document.entries("items") if entry.text("name") not in used),
        *(entry for entry in operations if not entry.get("inputs") and not entry.get("outputs")),
    ]
    for entry in strays:
        if hint := slip_hint(entry):
            yield entry.fault("", "is new, and connects to nothing.", hint.strip())
