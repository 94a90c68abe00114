"""A line of an exported bill of materials, while it is being read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from greenprofit_moo.errors import some_of
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._grid import cell_text
from greenprofit_moo.formats._text import fold_name, tidy_name


@dataclass(eq=False)
class Line:
    row: Entry
    """Its cells by their roles, and those of the user's own columns."""
    name: str = ""
    number: str = ""
    parent: str = ""
    """Empty for a product."""
    holders: "list[Line]" = field(default_factory=list)
    """The lines of the parent whose parts it counts: all of them, or one if each lists its parts again."""
    quantity: float | None = None
    """None if it is blank or cannot be read."""
    unit: str = ""
    left_out: str = ""
    """Why it is no part of the product."""

    @property
    def key(self) -> str:
        return fold_name(self.name)

    def text(self, role: str) -> str:
        return tidy_name(cell_text(self.cell(role)))

    def cell(self, role: str) -> Any:
        return self.row.get(self.column(role), "")

    def place(self, role: str) -> str:
        return self.row.place_of(self.column(role))

    def column(self, role: str) -> str:
        """The key of the role's first column; the role itself if there is none."""
        return next(self.columns(role), role)

    def columns(self, role: str) -> Iterator[str]:
        return (key for key in self.row.places if key == role or key.startswith(f"{role}: "))


def header_of(column: str) -> str:
    return column.partition(": ")[2]


def parts_by_holder(lines: Iterable[Line]) -> dict[Line, list[Line]]:
    """Lines that all uses of an assembly share are under the first."""
    parts = defaultdict(list)
    for line in lines:
        if line.holders:
            parts[line.holders[0]].append(line)
    return dict(parts)


def namesakes(lines: Iterable[Line]) -> dict[str, list[Line]]:
    groups = defaultdict(list)
    for line in lines:
        groups[line.key].append(line)
    return dict(groups)


def names_of(lines: Sequence[Line]) -> str:
    """For a message."""
    return some_of(list(dict.fromkeys(line.name for line in lines)))
