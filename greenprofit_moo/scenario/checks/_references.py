"""Names: each is defined once, and each reference means one of them."""

from greenprofit_moo.errors import Fault, suggest
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._limits import SUGGESTIONS
from greenprofit_moo.formats._text import Names


def check_unique(entries: list[Entry], faults: list[Fault]) -> None:
    first: dict[str, Entry] = {}
    for entry in entries:
        earlier = first.setdefault(entry.text("name"), entry)
        if earlier is not entry and entry.text("name"):
            where = f" (first at {earlier.place})" if earlier.place else ""
            faults.append(entry.fault("", f"the name is repeated{where}.", "Rename or remove one of them."))


class Resolver:
    """Rewrites references to one list in that list's own spelling. An unknown one becomes BROKEN."""

    def __init__(
        self, document: Entry, section: str, faults: list[Fault], entries: list[Entry] | None = None
    ) -> None:
        """`entries` are those that may be meant, if not all of the section's."""
        entries = document.entries(section) if entries is None else entries
        self.names = Names(filter(None, (entry.text("name") for entry in entries)))
        self.section, self.faults, self.unknown = section, faults, 0
        # Where the list itself is lost, every reference to it would be a fault too.
        self.silent = document.get(section) is BROKEN or any(not entry.text("name") for entry in entries)

    def value(self, entry: Entry, key: str) -> None:
        if entry.text(key):
            entry[key] = self._find(entry, key, entry[key]) or BROKEN

    def keys(self, entry: Entry, key: str) -> None:
        amounts = entry.child(key)
        for reference in [reference for reference in amounts if reference not in self.names.known]:
            name = self._find(amounts, reference, reference)
            if name in amounts:
                self.faults.append(amounts.fault(reference, f"repeats '{name}'.", "Keep one of them."))
            if name is None or name in amounts:
                amounts[reference] = BROKEN
            else:
                amounts.put(name, amounts.pop(reference), amounts.place_of(reference))

    def _find(self, entry: Entry, key: str, reference: str) -> str | None:
        name = self.names.find(reference)
        if name is None and not self.silent:
            self.unknown += 1
            hint = suggest(reference, self.names.known) if self.unknown <= SUGGESTIONS else ""
            mend = hint if hint.startswith("Did") else f"Add it to {self.section}. {hint}".strip()
            self.faults.append(entry.fault(key, f"none of the {self.section} is named '{reference}'.", mend))
        return name
