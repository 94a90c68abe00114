"""Ranges of the network's variables."""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._types import Floats, Ints


class Box(NamedTuple):
    """A range for each variable."""

    lower: Floats
    upper: Floats

    def within(self, variable: int, lower: float = -np.inf, upper: float = np.inf) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[variable] = max(lower, self.lower[variable])
        box.upper[variable] = min(upper, self.upper[variable])
        return box

    def held_at(self, variables: Ints, values: Floats) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[variables] = box.upper[variables] = np.clip(
            values, self.lower[variables], self.upper[variables]
        )
        return box

    def split(self, variable: int, last: float) -> list["Box"]:
        """Up to `last`, and from the next number on. An empty part is left out."""
        return _not_empty([self.within(variable, upper=last), self.within(variable, lower=last + 1)])

    def holds(self, point: Floats) -> bool:
        return bool(((self.lower <= point) & (point <= self.upper)).all())

    def around(self, point: Floats, reach: float) -> "Box":
        return Box(np.clip(point - reach, *self), np.clip(point + reach, *self))

    def beyond(self, point: Floats, direction: Floats) -> list["Box"]:
        """Boxes that leave out `point`, but hold every x with direction @ x > direction @ point."""
        boxes: list[Box] = []
        rest = self
        for variable in map(int, np.flatnonzero(direction)):
            value = point[variable]
            if direction[variable] > 0:
                boxes, rest = (
                    [*boxes, rest.within(variable, lower=value + 1)],
                    rest.within(variable, upper=value),
                )
            else:
                boxes, rest = (
                    [*boxes, rest.within(variable, upper=value - 1)],
                    rest.within(variable, lower=value),
                )
        return _not_empty(boxes)


def _not_empty(boxes: list[Box]) -> list[Box]:
    return [box for box in boxes if (box.lower <= box.upper).all()]
