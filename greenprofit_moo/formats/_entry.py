"""A mapping that remembers where it was written, so that every fault can name its place."""

from collections.abc import Collection
from typing import Any

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._numbers import Notation

BROKEN: Any = object()
"""Stands for a value whose fault is already reported. Later checks pass over it."""


class Entry(dict[str, Any]):
    """A mapping of a YAML file, a row of a table, or a whole document."""

    added_to: Collection[str] = ()
    """For an entry that an extension adds: the base's names, one of which it may have been meant to be."""
    left_blank: Collection[str] = ()
    """Keys with nothing after their colon. They are not given, where a typed null asks for the default."""
    is_counted_above = False
    """A further position of a part in one assembly. The part's first row there holds the sum."""
    implied = False
    """The entry exists without being written, so that dropping it has to stay on record."""

    def __init__(self, place: str = "", notation: Notation | None = None, label: str = "") -> None:
        super().__init__()
        self.place = place
        """The file and line, or the sheet and row."""
        self.places: dict[str, str] = {}
        """The line or cell of each value."""
        self.notation = notation
        self.label = label
        """The path by which --set reaches the entry, such as grades.good."""

    def put(self, key: str, value: Any, place: str) -> None:
        self[key], self.places[key] = value, place

    def place_of(self, key: str) -> str:
        return self.places.get(key, self.place)

    def fault(self, key: str, problem: str, mend: str = "") -> Fault:
        """A fault of one value, or of the whole entry if the key is empty."""
        place, path = self.place_of(key), ".".join(filter(None, (self.label, key)))
        if place.startswith("--set") and path in place:
            path = ""
        return Fault(f"{place} ({path})" if place and path else place or path or "scenario", problem, mend)

    # These give something empty for a value that is absent or BROKEN.

    def text(self, key: str) -> str:
        return value if isinstance(value := self.get(key), str) else ""

    def child(self, key: str) -> "Entry":
        return value if isinstance(value := self.get(key), Entry) else Entry(self.place, label=key)

    def entries(self, key: str) -> "list[Entry]":
        return value if isinstance(value := self.get(key), list) else []

    def numbers(self, key: str) -> dict[str, float]:
        return {name: value for name, value in self.child(key).items() if isinstance(value, float)}


def copied(value: Any) -> Any:
    """Many times quicker than deepcopy, and BROKEN and the file's notation stay what they are."""
    if isinstance(value, list):
        return [copied(member) for member in value]
    if not isinstance(value, Entry):
        return value
    entry = Entry()
    vars(entry).update(vars(value), places=dict(value.places))
    entry.update((key, copied(member)) for key, member in value.items())
    return entry
