"""Terms of profit that are not linear, and covers: cells whose planes never underrate a term.

Arrays of points have a row for each of the term's quantities. The last axis of a cover's arrays is the cell.
"""

import itertools
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from greenprofit_moo.model._types import Floats, Ints, Mask

_BATCHES = itertools.count()
_FEWEST_NEW_CELLS = 512


class Term(ABC):
    """A function of a few quantities: `constant + weights @ x[variables]`, where no weight is negative."""

    name: str
    period: int
    variables: Ints
    weights: Floats
    constant: Floats
    size: float
    """About the largest of its quantities."""
    most_cells: int
    """How many cells are worth their cost in a MILP."""
    is_direct = True
    """Whether the quantities are the variables themselves."""

    def quantities(self, points: Floats) -> Floats:
        """From values of the network's variables: one point, or one a column."""
        return np.asarray((self.constant + (self.weights @ points[self.variables]).T).T)

    @cached_property
    @abstractmethod
    def root(self) -> "Cover":
        """A first cover of all its points."""

    @abstractmethod
    def divided(self, cells: "Cover", parts: int) -> "Cover":
        """A cover of the same points, with each of these cells cut into at most so many."""

    @abstractmethod
    def kinds(self, cells: "Cover") -> list[Floats]:
        """Labels for the cells, the finest first. Over the cells of one label the term is nearly concave."""

    @abstractmethod
    def estimate(self, points: Floats, near: "Cover") -> Floats:
        """Values that can be attained, or -inf. Near that one cell they are close to the term's own."""


@dataclass(frozen=True, eq=False)
class Cover:
    """At each point, the term is at most the highest plane of the cells that hold it; cells may overlap.

    A point that no cell holds is impossible, or has been ruled out.
    """

    term: Term
    first: Floats
    last: Floats
    intercept: Floats
    slope: Floats
    excess: Floats
    """About how far the plane overrates the term. Proofs rely only on its 0, which means exact."""
    detail: Any
    """The term's own named tuple of arrays."""
    serial: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """Rising numbers, by which the LP knows its cells again."""

    def __post_init__(self) -> None:
        if len(self.serial) != len(self):
            object.__setattr__(self, "serial", (next(_BATCHES) << 26) + np.arange(len(self)))

    def __len__(self) -> int:
        return len(self.intercept)

    def only(self, cells: Any) -> Self:
        chosen = np.flatnonzero(cells) if np.asarray(cells).dtype == bool else cells
        return self._combined(lambda part: part.take(chosen, axis=-1), self)

    def refined(self, cells: Ints, least_parts: int = 4) -> Self:
        """A call for a few cells costs as much as one for hundreds, so a few are cut finer."""
        parts = max(_FEWEST_NEW_CELLS // len(cells), least_parts)
        kept = np.ones(len(self), dtype=bool)
        kept[cells] = False
        return self.only(kept).joined(self.term.divided(self.only(cells), parts))

    def joined(self, newer: "Cover") -> Self:
        return self._combined(lambda *parts: np.concatenate(parts, axis=-1), self, newer)

    def _combined(self, combine: Any, *covers: "Cover") -> Self:
        arrays = zip(
            *((c.first, c.last, c.intercept, c.slope, c.excess, c.serial) for c in covers), strict=True
        )
        *planes, serial = (combine(*parts) for parts in arrays)
        details = (combine(*parts) for parts in zip(*(cover.detail for cover in covers), strict=True))
        return type(self)(self.term, *planes, type(self.detail)(*details), serial)  # type: ignore[call-arg]

    def within(self, lower: Floats, upper: Floats) -> Self:
        least, most = self.extent
        if (lower <= least).all() and (most <= upper).all():
            return self
        first, last = (
            np.maximum(self.first, lower[:, np.newaxis]),
            np.minimum(self.last, upper[:, np.newaxis]),
        )
        clipped = replace(self, first=first, last=last)
        return clipped.only(clipped._is_occupied())

    @cached_property
    def extent(self) -> tuple[Floats, Floats]:
        return self.first.min(axis=1, initial=np.inf), self.last.max(axis=1, initial=-np.inf)

    def _is_occupied(self) -> Mask:
        return np.asarray((self.first <= self.last).all(axis=0))

    def holds(self, point: Floats) -> Mask:
        column = point[:, np.newaxis]
        return np.asarray(((self.first <= column) & (column <= self.last)).all(axis=0))

    def has_corners(self, points: Floats, cells: Ints) -> Mask:
        """Whether each point, once a corner of its cell, is still within it."""
        return np.asarray(((self.first[:, cells] <= points) & (points <= self.last[:, cells])).all(axis=0))

    def at(self, point: Floats) -> Floats:
        """Each cell's plane at the point; -inf in cells that do not hold it."""
        values = self.intercept + (self.slope * point[:, np.newaxis]).sum(axis=0)
        return np.where(self.holds(point), values, -np.inf)

    def cell_near(self, point: Floats) -> Self:
        """Of the cells nearest to the point, the highest."""
        nearest = np.clip(point[:, np.newaxis], self.first, self.last)
        distance = np.abs(nearest - point[:, np.newaxis]).sum(axis=0)
        values = self.planes_at(nearest, np.arange(len(self)))
        return self.only(np.where(distance == distance.min(), values, -np.inf).argmax(axis=0, keepdims=True))

    def between(self, point: Floats) -> float:
        """The cover at a point that need not be whole, from the whole points around it."""
        base = np.floor(point + 1e-7)
        order = np.argsort(base - point)
        weights = -np.diff([1.0, *(point - base)[order], 0.0])
        steps = np.tril(np.ones((len(point) + 1, len(point))), -1)[:, np.argsort(order)]
        values = np.array([self.at(base + step).max() for step in steps[weights > 1e-6]])
        weights = weights[weights > 1e-6] * (values > -np.inf)
        return (
            float(np.average(np.where(weights > 0, values, 0), weights=weights)) if weights.any() else -np.inf
        )

    def gains(self, prices: Floats) -> Floats:
        """The most that each cell earns when each unit of a quantity has to be paid for."""
        net = self.slope - prices[:, np.newaxis]
        return np.asarray(self.intercept + np.maximum(net * self.first, net * self.last).sum(axis=0))

    def best_corners(self, prices: Floats, cells: Ints) -> Floats:
        return np.where(
            self.slope[:, cells] > prices[:, np.newaxis], self.last[:, cells], self.first[:, cells]
        )

    def planes_at(self, points: Floats, cells: Ints) -> Floats:
        return np.asarray(self.intercept[cells] + (self.slope[:, cells] * points).sum(axis=0))

    def corners(self) -> tuple[Floats, Ints]:
        """Points whose hulls hold the cells, and the cell of each."""
        points, cells = self.first, np.arange(len(self))
        for axis, (first, last) in enumerate(zip(self.first, self.last, strict=True)):
            wide = np.flatnonzero(first[cells] < last[cells])
            far = points[:, wide]
            far[axis] = last[cells[wide]]
            points, cells = np.hstack([points, far]), np.append(cells, cells[wide])
        return points, cells

    def corner_count(self) -> float:
        return float((2.0 ** (self.first < self.last).sum(axis=0)).sum())

    def parted(self, points: Floats, weights: Floats) -> list[Self]:
        """Two covers that share this one's points, neither of which holds all of these weighted ones."""
        mean = points @ weights
        spread = np.abs(points - mean[:, np.newaxis]) @ weights
        axis = int(spread.argmax())
        least, most = points[axis].min(), points[axis].max()
        # The step from nothing to one unit is where fixed costs and the rivalry of offers set in.
        last = 0.0 if least == 0 else np.clip(np.floor(mean[axis] + 1e-6), least, most - 1)
        along = np.arange(len(mean)) == axis
        everything = np.full(len(mean), np.inf)
        return [
            self.within(-everything, np.where(along, last, np.inf)),
            self.within(np.where(along, last + 1, -np.inf), everything),
        ]

    def sharpened(self, point: Floats, tolerance: float) -> Self:
        """Refined until its highest plane at the point is off by at most `tolerance`, or none is left."""
        cover = self
        while len(cover) and (top := (values := cover.at(point)).max()) > -np.inf:
            excess = cover.excess[values.argmax()]
            if excess <= tolerance:
                break
            rivals = np.flatnonzero((values >= top - excess) & (cover.excess > tolerance))
            cover = cover.refined(rivals[np.argsort(-values[rivals], kind="stable")[:_FEWEST_NEW_CELLS]])
            if len(cover) > len(self) + 256 * _FEWEST_NEW_CELLS:
                break
        return cover


class Mix(NamedTuple):
    """How a linear program values a term: as a weighted mean of corners of its cover."""

    points: Floats
    values: Floats
    weights: Floats

    @classmethod
    def of(cls, points: Floats, values: Floats, weights: Floats) -> "Mix":
        used = weights > 1e-12 * weights.max()
        return cls(points[:, used], values[used], weights[used] / weights[used].sum())

    @property
    def value(self) -> float:
        return float(self.values @ self.weights)

    def depth_over(self, cover: Cover) -> float:
        """How far the mean lies above the cover: it spans a dip."""
        if (self.points == self.points[:, :1]).all():
            return 0.0
        return self.value - cover.between(self.points @ self.weights)


def spans(counts: Any) -> tuple[Ints, Ints]:
    """For counts of 2 and 3: the owners 0, 0, 1, 1, 1, and the places 0, 1, 0, 1, 2."""
    counts = np.asarray(counts, dtype=np.int64)
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
