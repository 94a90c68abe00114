"""A term as an outline sees it: its best points at given prices on its quantities, and a bound on their gain.

Arrays of prices have a row for each of the term's quantities, and a column for each case.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.terms._cover import Cover, Term
from greenprofit_moo.exact.terms._replies import bred, most_earned, sets_on_sale
from greenprofit_moo.exact.terms._sales import Sales
from greenprofit_moo.model._types import Floats

_WIDE = np.linspace(-0.8, 1.0, 16)
_NARROW = np.array([0, *np.outer([-1, 1], [0.005, 0.012, 0.025, 0.05]).ravel()])
_PLANES = np.array([0, *np.outer([-1, 1], [0.015, 0.04, 0.08, 0.16, 0.3, 0.6]).ravel()])
"""Changes to the price of a quantity, as shares of a typical one."""
_PROHIBITIVE = 1e3


class Points(NamedTuple):
    quantities: Floats
    values: Floats
    lists: Floats | None = None
    """In a market, the price lists that they stand for."""


class MarketSketcher:
    """Its points are price lists with all their demand."""

    def __init__(self, problem: Problem, term: Sales) -> None:
        self.term, market = term, term.market
        self._own_costs = -problem.gain[term.variables]
        prices = market.price_ceiling(max(term.most_units.max() / 8, 0.5))
        self._typical = term.weight * np.minimum(prices, [rule.most for rule in market.rules]).max()

    def far_and_wide(self) -> Floats:
        """With those at which each offer sells all that it can, or nothing."""
        ones, each = np.ones((len(self._own_costs), 1)), np.eye(len(self._own_costs))
        extremes = _PROHIBITIVE * self._typical * np.hstack([ones, -ones, 1 - 2 * each])
        return np.hstack([self._changed(self._own_costs, _WIDE), extremes])

    def around(self, prices: Floats) -> Floats:
        return self._changed(prices, _NARROW)

    def planes_around(self, prices: Floats) -> tuple[Floats, Floats]:
        """Prices for planes above the term, and how rough each may be: those far away are seldom touched."""
        roughness = np.tile(1 + (_PLANES / 0.03) ** 2, len(prices)) if len(prices) else np.ones(1)
        return self._changed(prices, _PLANES), roughness

    def _changed(self, prices: Floats, changes: Floats) -> Floats:
        """Each quantity's price alone."""
        moves = np.kron(np.eye(len(prices)), changes) if len(prices) else np.zeros((0, 1))
        return prices[:, np.newaxis] + self._typical * moves

    def best_points(self, prices: Floats, known: Floats | None, random: np.random.Generator) -> Points:
        term = self.term
        if known is None:
            off = np.full((len(term.most_units), 1), np.inf)
            lists = np.hstack([off, bred(term.market, term.costs(prices), off, random, afresh=True)])
        else:
            lists = bred(
                term.market, term.costs(prices), known[:, self._gains(prices, known).argmax(axis=1)], random
            )
        lists = np.unique(lists, axis=1)
        return Points(*term.sold_at(lists), lists)

    def most_gains(
        self, prices: Floats, known: Floats | None, leeway: Floats | float, clock: Clock
    ) -> Floats:
        assert known is not None
        term = self.term
        best, on = self._gains(prices, known).max(axis=1), sets_on_sale(term.most_units)
        most = most_earned(
            term.market, term.costs(prices), on, best / term.weight, leeway / term.weight, clock
        )
        return term.weight * most

    def _gains(self, prices: Floats, lists: Floats) -> Floats:
        quantities, values = self.term.sold_at(lists)
        return values - np.einsum("qc,ql->cl", prices, quantities)


class SupplySketcher:
    """Its points are corners of a fine cover. The first quantity is the takeback."""

    def __init__(self, term: Term) -> None:
        self.term, self._typical = term, float(np.abs(term.root.slope[0]).max()) or 1.0

    @cached_property
    def _cover(self) -> Cover:
        root = self.term.root
        return root.refined(np.flatnonzero(root.excess)) if root.excess.any() else root

    def far_and_wide(self) -> Floats:
        return self._with_any_available(
            self._typical * np.append(np.linspace(-1, 0, 9), [-_PROHIBITIVE, _PROHIBITIVE])
        )

    def around(self, prices: Floats) -> Floats:
        return self._with_any_available(prices[0] + self._typical * _NARROW[[0, 3, 4, 7, 8]])

    def planes_around(self, prices: Floats) -> tuple[Floats, Floats]:
        prices = np.repeat(prices[:, np.newaxis], len(_PLANES), axis=1)
        prices[0] += self._typical * _PLANES
        if len(prices) > 1:
            # With each unit available priced at the most that it can gain, a plane touches a whole ray.
            points, values = (part[..., self._corners[0][1] > 0] for part in self._corners)
            prices[1] = ((values - np.outer(prices[0], points[0])) / points[1]).max(axis=1, initial=0)
        return prices, np.ones(len(_PLANES))

    def _with_any_available(self, prices: Floats) -> Floats:
        """A cost is linear in the units available, so the fewest and the most of them span all the others."""
        if len(self.term.constant) == 1:
            return prices[np.newaxis]
        return np.array(
            [np.tile(prices, 2), np.repeat([-1, 1], len(prices)) * _PROHIBITIVE**2 * self._typical]
        )

    def best_points(self, prices: Floats, known: Floats | None, random: np.random.Generator) -> Points:
        points, values = self._corners
        best = np.unique((values - np.einsum("qc,ql->cl", prices, points)).argmax(axis=1))
        return Points(points[:, best], values[best])

    def most_gains(
        self, prices: Floats, known: Floats | None, leeway: Floats | float, clock: Clock
    ) -> Floats:
        points, values = self._corners
        return np.asarray((values - np.einsum("qc,ql->cl", prices, points)).max(axis=1))

    @cached_property
    def _corners(self) -> tuple[Floats, Floats]:
        points, cells = self._cover.corners()
        return points, self._cover.planes_at(points, cells)


Sketcher = MarketSketcher | SupplySketcher


def sketchers_of(problem: Problem) -> list[Sketcher]:
    return [
        MarketSketcher(problem, term) if isinstance(term, Sales) else SupplySketcher(term)
        for term in problem.terms
    ]
