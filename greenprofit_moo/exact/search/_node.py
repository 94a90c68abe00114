"""A part of the search: ranges of the variables, and for each term a cover of what is left of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.terms._cover import Cover, Mix
from greenprofit_moo.model._types import Floats


class Node(NamedTuple):
    box: Box
    covers: tuple[Cover, ...]

    @classmethod
    def root(cls, problem: Problem) -> "Node":
        return cls(problem.box, tuple(term.root for term in problem.terms))

    def within(self, box: Box) -> "Node | None":
        """None if nothing is left."""
        box = Box(np.maximum(box.lower, self.box.lower), np.minimum(box.upper, self.box.upper))
        covers = [cover.within(*map(cover.term.quantities, box)) for cover in self.covers]
        return Node(box, self.covers).with_covers(covers)

    def with_covers(self, covers: Sequence[Cover]) -> "Node | None":
        """The box shrinks to them."""
        lower, upper = self.box.lower.copy(), self.box.upper.copy()
        for cover in covers:
            if not len(cover):
                return None
            if cover.term.is_direct:
                variables, (least, most) = cover.term.variables, cover.extent
                lower[variables] = np.maximum(lower[variables], least)
                upper[variables] = np.minimum(upper[variables], most)
        return Node(Box(lower, upper), tuple(covers)) if (lower <= upper).all() else None

    def parts(self, boxes: Sequence[Box]) -> list["Node"]:
        return [part for box in boxes if (part := self.within(box))]

    def cut_at_dip(self, term: int, mix: Mix) -> list["Node"]:
        covers = self.covers[term].parted(mix.points, mix.weights)
        parts = (self.with_covers([*self.covers[:term], cover, *self.covers[term + 1 :]]) for cover in covers)
        return [narrow for part in parts if part and (narrow := part.within(part.box))]

    def cut_where_overrated(
        self, fixed_cost: Floats, point: Floats, mixes: Sequence[Mix], tolerance: float
    ) -> list["Node"] | None:
        """Two parts, if a linear program's solution spans a dip or spreads a fixed cost thin."""
        unpaid = fixed_cost * (1 - point / np.maximum(self.box.upper, 1))
        unpaid[(self.box.lower > 0) | (point < 1e-9)] = 0
        depths = np.array([mix.depth_over(cover) for mix, cover in zip(mixes, self.covers, strict=True)])
        for term in np.argsort(-depths, kind="stable").tolist():
            if depths[term] > max(tolerance, unpaid.max()):
                parts = self.cut_at_dip(term, mixes[term])
                if (
                    len(parts) != 1
                    or len(parts[0].covers[term]) < len(self.covers[term])
                    or self.covers[term].term.is_direct
                ):
                    return parts
        return self.parts(self.box.split(int(unpaid.argmax()), 0)) if unpaid.max() > tolerance else None

    def corner_count(self) -> float:
        """About the columns of its MILP. Along one quantity only a hull's corners count, and they are few."""
        return sum(cover.corner_count() for cover in self.covers if len(cover.first) > 1)
