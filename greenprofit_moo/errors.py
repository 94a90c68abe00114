"""The errors that every layer uses."""

import os
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

_MOST_SHOWN = 200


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
        lines = [f"{len(self.faults):,} faults:", *(f"- {fault}" for fault in self.faults[:_MOST_SHOWN])]
        if len(self.faults) > _MOST_SHOWN:
            lines.append(f"... and {len(self.faults) - _MOST_SHOWN:,} more.")
        return "\n".join(lines)


class AuditError(RuntimeError):
    """A solver made a plan that breaks the model. This is a defect of the package, not of the input."""


class WorkerDiedError(RuntimeError):
    """A job ended its worker at each of several tries, as when memory runs out."""


def require(argument: str, value: object, kind: Any, mend: str) -> None:
    """Refuse an argument of a public function that is not an instance of `kind`."""
    if not isinstance(value, kind):
        raise InputError(Fault(argument, f"is a {type(value).__name__}.", mend))


def path_from(argument: str, value: str | os.PathLike[str]) -> Path:
    require(argument, value, str | os.PathLike, "Pass a path.")
    return Path(value).expanduser()


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word[:300].casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A mend for an unknown name: the nearest known one, or else some of them."""
    names = list(known)
    if meant := nearest(word, names):
        return f"Did you mean '{meant}'?"
    return "Known: " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else ".") if names else ""


def some_of(names: Sequence[str], most: int = 6) -> str:
    """The first few names, for a message."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(f"'{name}'" for name in names[:most]) + rest


class Findings(NamedTuple):
    """What a reader has to say so far. Faults refuse the input; notices tell what was passed over."""

    faults: list[Fault]
    notices: list[str]
