"""A mapping that remembers where it was written, so that every fault can name its place."""

from typing import Any

from greenprofit_moo.scenario._errors import Fault
from greenprofit_moo.scenario._numbers import Notation


class Entry(dict[str, Any]):
    """A mapping of a YAML file, a row of a table, or a whole document."""

    def __init__(self, place: str = "", notation: Notation | None = None, label: str = "") -> None:
        super().__init__()
        self.place = place
        """The file and line, or the sheet and row."""
        self.places: dict[str, str] = {}
        """The line or cell of each value."""
        self.notation = notation
        self.label = label
        """The path by which --set reaches the entry, such as grades.good."""
        self.instead_of = ""
        """For an entry that an extension adds: the base's nearest name, in case it is a slip."""

    def put(self, key: str, value: Any, place: str) -> None:
        self[key], self.places[key] = value, place

    def place_of(self, key: str) -> str:
        return self.places.get(key, self.place)

    def fault(self, key: str, problem: str, mend: str = "") -> Fault:
        """A fault of one value, or of the whole entry if the key is empty."""
        place, path = self.place_of(key), ".".join(filter(None, (self.label, key)))
        return Fault(f"{place} ({path})" if place and path else place or path or "scenario", problem, mend)
