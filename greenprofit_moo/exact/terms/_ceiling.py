"""Piecewise-linear ceilings on the terms of profit that are not linear, refined where it matters."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy.optimize import isotonic_regression

from greenprofit_moo.model._takeback import Supply
from greenprofit_moo.model._types import Floats, Ints


class Term(Protocol):
    """A part of profit that depends on one whole number."""

    breaks: Floats
    """0, the largest number allowed, and both sides of every jump."""

    def values(self, units: Floats) -> Floats: ...

    def excess(self, first: Floats, last: Floats, first_value: Floats, last_value: Floats) -> Floats:
        """At most how far the term rises above its chord, in ranges with no break inside."""


class Buyback:
    """Minus the cost of taking back units of one grade: a parabola on each piece of its supply."""

    def __init__(self, supply: Supply) -> None:
        self._supply = supply
        self.breaks = np.union1d(supply.first, supply.last)

    def values(self, units: Floats) -> Floats:
        return -self._supply.cost(units)

    def excess(self, first: Floats, last: Floats, first_value: Floats, last_value: Floats) -> Floats:
        return self._supply.slope[np.searchsorted(self._supply.last, first)] * (last - first) ** 2 / 4


class Outline(NamedTuple):
    """The line through some points."""

    units: Floats
    values: Floats

    @property
    def slopes(self) -> Floats:
        return np.diff(self.values) / np.diff(self.units)

    def at(self, units: Floats | float) -> Floats:
        return np.asarray(np.interp(units, self.units, self.values))

    def hull(self) -> "Outline":
        """The lowest concave line above this one."""
        if len(self.units) < 3:
            return self
        corners = isotonic_regression(self.slopes, weights=np.diff(self.units), increasing=False).blocks
        return Outline(self.units[corners], self.values[corners])


@dataclass(frozen=True, eq=False)
class Ceiling:
    """A term's exact values at some knots, and its excess in each cell between two of them."""

    term: Term
    knots: Floats
    values: Floats
    excess: Floats

    @classmethod
    def over(cls, term: Term, cells: int) -> "Ceiling":
        """With about so many cells; exact if the term has no more whole numbers than that."""
        knots = np.union1d(term.breaks, np.round(np.linspace(0, term.breaks[-1], cells + 1)))
        values = term.values(knots)
        return cls(term, knots, values, _excess(term, knots, values, np.arange(len(knots) - 1)))

    def refined(self, cells: Ints, parts: int) -> "Ceiling":
        """With each of these cells cut into so many parts, or into single units."""
        offsets = np.round(np.outer(np.diff(self.knots)[cells], np.arange(1, parts) / parts))
        return self.with_knots((self.knots[cells, np.newaxis] + offsets).ravel())

    def with_knots(self, units: Floats) -> "Ceiling":
        added = np.setdiff1d(units, self.knots)
        places = np.searchsorted(self.knots, added)
        knots = np.insert(self.knots, places, added)
        values = np.insert(self.values, places, self.term.values(added))
        parent = np.searchsorted(self.knots, knots[:-1], side="right") - 1
        excess, changed = self.excess[parent], np.flatnonzero(np.isin(parent, places - 1))
        excess[changed] = _excess(self.term, knots, values, changed)
        return Ceiling(self.term, knots, values, excess)

    def cells(self, first: float, last: float) -> Ints:
        """The cells that reach into the open range from `first` to `last`."""
        start, stop = (
            int(self.knots.searchsorted(first, side="right")) - 1,
            int(self.knots.searchsorted(last)),
        )
        return np.arange(max(start, 0), min(stop, len(self.excess)))

    @cached_property
    def chords(self) -> Outline:
        return Outline(self.knots, self.values)

    def outline(self, first: float, last: float) -> Outline:
        """A line that is nowhere below the term at the whole numbers from `first` to `last`."""
        cells = self.cells(first, last)
        if first == last:
            return Outline(np.array([first]), self.chords.at(np.array([first])) + self.excess[cells].sum())
        units = np.concatenate([[first], self.knots[cells[1:]], [last]])
        excess = np.concatenate([[0.0], self.excess[cells], [0.0]])
        return Outline(units, self.chords.at(units) + np.maximum(excess[:-1], excess[1:]))


def _excess(term: Term, knots: Floats, values: Floats, cells: Ints) -> Floats:
    excess = np.zeros(len(cells))
    wide = knots[cells + 1] - knots[cells] > 1
    cells = cells[wide]
    excess[wide] = term.excess(knots[cells], knots[cells + 1], values[cells], values[cells + 1])
    return excess
