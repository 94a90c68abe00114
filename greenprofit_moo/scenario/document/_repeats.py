"""An assembly that is used twice may have its parts listed twice, as systems export it. They count once."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from greenprofit_moo.errors import Fault, some_of
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._text import fold_name

_MEND = "List the same parts at each use, or give the two assemblies different names."


def without_repeats(rows: list[Entry], faults: list[Fault]) -> list[Entry]:
    """A part that is listed more often than its assembly is used stays, for the checks to refuse."""
    uses = Counter(fold_name(row.text("name")) for row in rows)
    parts: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if row.text("parent") and row.text("name") and not row.get("drop"):
            parts[fold_name(row["parent"])][fold_name(row["name"])].append(row)
    repeated = set()
    for parent, listed in parts.items():
        counts = [sum(not row.is_counted_above for row in namesakes) for namesakes in listed.values()]
        listings = max(counts)
        if listings > max(uses[parent], 1):
            continue
        for first, *others in listed.values():
            for row in others:
                faults.extend(_take_over(first, row))
                repeated.add(id(row))
        odd = [same[0] for same, count in zip(listed.values(), counts, strict=True) if count < listings]
        if odd:
            names = some_of([row["name"] for row in odd])
            problem = f"'{odd[0]['parent']}' is listed {listings} times, but not each time with {names}."
            faults.append(odd[0].fault("", problem, _MEND))
    return [row for row in rows if id(row) not in repeated]


def _take_over(first: Entry, repeat: Entry) -> Iterator[Fault]:
    """What is blank in one listing, the other may give. Only a blank quantity is a value: 1."""
    if not repeat.is_counted_above:
        here, there = repeat.get("quantity") or 1.0, first.get("quantity") or 1.0
        if here != there and BROKEN not in (here, there):
            yield _differs(repeat, "quantity", here, there, first)
    yield from _fill(first, repeat, skipped=("name", "parent", "quantity"))


def _fill(first: Entry, repeat: Entry, skipped: tuple[str, ...] = ()) -> Iterator[Fault]:
    for key, value in repeat.items():
        earlier = first.get(key)
        if key in skipped or value is None or value is BROKEN or earlier is BROKEN:
            continue
        if earlier is None:
            first.put(key, value, repeat.place_of(key))
        elif isinstance(value, Entry):
            yield from _fill(earlier, value)
        elif value != earlier:
            yield _differs(repeat, key, value, earlier, first)


def _differs(repeat: Entry, key: str, here: Any, there: Any, first: Entry) -> Fault:
    here, there = (f"{value:g}" if isinstance(value, float) else f"'{value}'" for value in (here, there))
    where = f" at {first.place_of(key)}" if first.place_of(key) else ""
    return repeat.fault(key, f"is {here} in this repeat, but {there} in the first listing{where}.", _MEND)
