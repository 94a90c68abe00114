"""A catalogue has inputs and limits for each product. Those of a kind are tried together, in one solve."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from greenprofit_moo.scenario.document._paths import field_named_by, section_of

T = TypeVar("T")
MOST_APART = 12


@dataclass(frozen=True)
class Group(Generic[T]):
    kind: str
    members: list[T]

    def name(self, alone: str) -> str:
        return alone if len(self.members) == 1 else f"{self.kind} ({len(self.members):,} together)"


def by_kind(things: Sequence[T], paths: Sequence[str], most: int) -> list[Group[T]]:
    """The most numerous kind is joined first, until only `most` groups are left, or one of each kind."""
    kinds, joined, count = list(map(_kind_of, paths)), set(), len(things)
    for kind, members in Counter(kinds).most_common():
        if count > most:
            joined.add(kind)
            count -= members - 1
    groups: dict[str | int, Group[T]] = {}
    for at, (kind, thing) in enumerate(zip(kinds, things, strict=True)):
        groups.setdefault(kind if kind in joined else at, Group(kind, [])).members.append(thing)
    return list(groups.values())


def _kind_of(path: str) -> str:
    """The same field of any entry, as in offers.*.max_price."""
    section, field = section_of(path), field_named_by(path)
    return f"{section.name}.*.{field.name}" if section and field and section.kind == "list" else path
