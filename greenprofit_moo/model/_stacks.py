"""Many markets, or many supplies, as one, so that NumPy does for all at once what a method does for one.

A stack is a Market or a Supply in which each number has become an array over its members, and each array has
gained a last axis. The members have the same `shape`: all that their methods loop over or branch on.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, Protocol, TypeVar

import numpy as np

from greenprofit_moo.model._types import Ints, Mask


class _Stackable(Protocol):
    @property
    def shape(self) -> Hashable: ...


_Member = TypeVar("_Member", bound=_Stackable)
_Part = TypeVar("_Part")
_NOT_STACKED = {"label", "name", "competitors", "cheaper", "dearer"}
"""These fields stay the first member's."""


def stacks_of(members: Iterable[_Member]) -> tuple[_Member, ...]:
    """One stack for each shape."""
    alike = defaultdict(list)
    for member in members:
        alike[member.shape].append(member)
    return tuple(_rebuilt(group, lambda values: np.array(values).T.copy()) for group in alike.values())


def only(stack: _Part, members: Ints | Mask) -> _Part:
    """A stack, or a part of one, with just these members. They may repeat."""
    places = np.flatnonzero(members) if members.dtype == bool else members
    return _rebuilt([stack], lambda values: values[0].take(places, axis=-1))


def arrays_in(part: Any) -> Iterator[np.ndarray]:
    """Those of a stack, or of any part of one."""
    if isinstance(part, np.ndarray):
        yield part
    elif type(part) is tuple:
        for each in part:
            yield from arrays_in(each)
    else:
        yield from arrays_in(
            tuple(getattr(part, name) for name in _fields(part.__class__) if name not in _NOT_STACKED)
        )


def _rebuilt(parts: Sequence[Any], joined: Callable[[Sequence[Any]], np.ndarray]) -> Any:
    """A copy of the first part, with each number or array `joined` from those of all parts."""
    first = parts[0]
    if type(first) is tuple:
        return tuple(_rebuilt(each, joined) for each in zip(*parts, strict=True))
    if not (names := _fields(first.__class__)):
        return joined(parts)
    return type(first)(
        *(
            getattr(first, name)
            if name in _NOT_STACKED
            else _rebuilt([getattr(part, name) for part in parts], joined)
            for name in names
        )
    )


@cache
def _fields(kind: type) -> Sequence[str]:
    return [field.name for field in fields(kind)] if is_dataclass(kind) else getattr(kind, "_fields", ())
