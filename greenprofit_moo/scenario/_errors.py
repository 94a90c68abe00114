"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple


class Fault(NamedTuple):
    """One mistake: where it is, what is wrong, and how to mend it."""

    place: str
    problem: str
    mend: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}" + (f" {self.mend}" if self.mend else "")


class InputError(ValueError):
    """Bad input. `faults` lists every mistake that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        return "\n".join([f"{len(self.faults)} faults:", *(f"- {fault}" for fault in self.faults)])


def suggest(word: str, known: Iterable[str]) -> str:
    """A mend for an unknown name: the nearest known one, or else some of them."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    names = list(by_folded.values())
    return "Known: " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else ".")
