"""A block's outline: a small LP that mixes a few good points of each term, such as price lists.

It is quick to solve at any prices on the shared rows. It may underrate the block, so a bound takes its duals,
and asks each term for the most that it can gain at those.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import loaded_lp, solve_lp
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.outline._sketchers import Points, Sketcher
from greenprofit_moo.model._types import Floats, Ints

_KEPT_SKETCHES = 2
_ENDLESS = 1e9
"""So many units stand for a variable that the prices make worth raising without end."""


class Sketch(NamedTuple):
    """Columns of the LP, each a point of one term."""

    term: Ints
    values: Floats
    entries: sparse.csc_array
    lists: list[Floats | None]
    """By term."""


class Mixed(NamedTuple):
    """A solution of the LP."""

    point: Floats
    profit: float
    """Without the charge."""
    row_duals: Floats | None
    """None if the LP has no limit."""


@dataclass(frozen=True, eq=False)
class Outline:
    """The variables' columns, then those of the sketches. Each term has a row for each of its quantities, and
    one that sums its weights to its size. Fixed costs are spread over the most that a variable can be."""

    gain: Floats
    upper: Floats
    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats
    first_rows: Ints
    """Of each term, and then the number of rows."""
    unit: float
    sketches: tuple[Sketch, ...] = ()

    @classmethod
    def of(cls, problem: Problem, sketchers: Sequence[Sketcher]) -> "Outline":
        first_rows = np.cumsum([problem.rows.shape[0], *(len(term.constant) + 1 for term in problem.terms)])
        links = np.zeros((first_rows[-1] - first_rows[0], len(problem.gain)))
        for term, first in zip(problem.terms, first_rows - first_rows[0], strict=False):
            links[first : first + len(term.constant), term.variables] = term.weights
        constants = [np.append(-term.constant, term.size) for term in problem.terms]
        outline = cls(
            problem.gain - problem.fixed_cost / np.maximum(problem.box.upper, 1),
            problem.box.upper,
            sparse.vstack([problem.rows, sparse.csr_array(links)], format="csc"),
            np.concatenate([problem.row_lower, *constants]),
            np.concatenate([problem.row_upper, *constants]),
            first_rows,
            problem.unit,
        )
        random = np.random.default_rng(0)
        return outline._with([one.best_points(one.far_and_wide(), None, random) for one in sketchers])

    def refined(self, sketchers: Sequence[Sketcher], row_duals: Floats) -> "Outline":
        """With points for prices near these."""
        random = np.random.default_rng(len(self.sketches))
        return self._with(
            [
                one.best_points(one.around(self.prices_of(term, row_duals)), self.lists_of(term), random)
                for term, one in enumerate(sketchers)
            ]
        )

    def trimmed(self) -> "Outline":
        """The first sketch spans all quantities. Of the others, the latest may serve again."""
        return replace(self, sketches=(self.sketches[0], *self.sketches[1:][-_KEPT_SKETCHES:]))

    def columns(self) -> tuple[Floats, Floats, sparse.csc_array]:
        """The profit, the upper limit and the entries of all of them."""
        profit = np.concatenate([self.gain, *(one.values for one in self.sketches)])
        upper = np.append(self.upper, np.full(len(profit) - len(self.upper), np.inf))
        return (
            profit,
            upper,
            sparse.hstack([self.matrix, *(one.entries for one in self.sketches)], format="csc"),
        )

    def solve(self, charge: Floats, weight: float = 1.0) -> Mixed:
        """The most of `weight` x profit, less `charge` for each unit of the variables."""
        count, (profit, upper, matrix) = len(self.gain), self.columns()
        cost, unit = weight * profit, max(self.unit, np.abs(charge).max() / 512)
        cost[:count] -= charge
        highs = loaded_lp(cost / unit, upper, matrix, self.row_lower, self.row_upper)
        if is_endless := solve_lp(highs) == math.inf:
            highs = loaded_lp(
                cost / unit, np.minimum(upper, _ENDLESS), matrix, self.row_lower, self.row_upper
            )
            solve_lp(highs)
        solution = highs.getSolution()
        values = np.array(solution.col_value)
        duals = None if is_endless else np.array(solution.row_dual) * unit
        return Mixed(np.clip(values[:count], 0, self.upper), float(profit @ values), duals)

    def bound(
        self,
        sketchers: Sequence[Sketcher],
        charge: Floats,
        mixed: Mixed,
        leeway: float,
        clock: Clock,
        weight: float = 1.0,
    ) -> float:
        """No plan of the block has more of what `solve` seeks. It is worked out from the duals alone, to
        about `leeway` if time allows."""
        if mixed.row_duals is None:
            return math.inf
        limits = np.where(mixed.row_duals > 0, self.row_lower, self.row_upper)
        duals = np.where(np.isfinite(limits), mixed.row_duals, 0.0)
        duals[self.first_rows[1:] - 1] = 0
        net = weight * self.gain - charge + duals @ self.matrix
        most = np.where(np.isfinite(self.upper), self.upper, mixed.point)
        bound = np.maximum(net, 0) @ most - duals @ np.where(duals != 0, limits, 0.0)
        markets = max(sum(lists is not None for lists in self.sketches[0].lists), 1)
        for term, one in enumerate(sketchers):
            prices, part = self.prices_of(term, duals)[:, np.newaxis], clock.part(1 / max(markets - term, 1))
            bound += (
                weight
                * one.most_gains(prices / weight, self.lists_of(term), leeway / weight / markets, part)[0]
            )
        return float(bound)

    def prices_of(self, term: int, row_duals: Floats) -> Floats:
        """What one more unit of each of its quantities costs in the rest of the block."""
        return row_duals[self.first_rows[term] : self.first_rows[term + 1] - 1]

    def lists_of(self, term: int) -> Floats | None:
        lists = [own for sketch in self.sketches if (own := sketch.lists[term]) is not None]
        return np.hstack(lists) if lists else None

    def _with(self, points: Sequence[Points]) -> "Outline":
        sizes, counts = self.row_upper[self.first_rows[1:] - 1], [len(own.values) for own in points]
        terms = np.repeat(np.arange(len(points)), counts)
        factors = [
            np.vstack([-own.quantities / size, np.ones(count)]).T.ravel()
            for own, size, count in zip(points, sizes, counts, strict=True)
        ]
        lengths = np.diff(self.first_rows)[terms]
        starts = np.append(0, np.cumsum(lengths))
        rows = np.arange(starts[-1]) + np.repeat(self.first_rows[terms] - starts[:-1], lengths)
        entries = sparse.csc_array((np.concatenate(factors), rows, starts), (len(self.row_lower), len(terms)))
        values = np.concatenate([own.values for own in points]) / sizes[terms]
        return replace(
            self, sketches=(*self.sketches, Sketch(terms, values, entries, [own.lists for own in points]))
        )
