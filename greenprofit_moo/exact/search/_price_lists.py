"""Markets of many offers: plans from a few good price lists, and a bound from the duals that these give.

With its prices fixed, a market is linear. So the LP mixes price lists, and asks each market for better ones
at its duals. At the last duals, a bound on each market's best reply bounds the whole. Where the mix has an
offer on sale only in part, the search branches on that.
"""

import heapq
import math
from collections.abc import Mapping
from itertools import count

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search._incumbent import Incumbent
from greenprofit_moo.exact.search._neighbours import solve_near
from greenprofit_moo.exact.search._node import Node
from greenprofit_moo.exact.search._relaxation import Duals, Relaxation, Relaxed
from greenprofit_moo.exact.search._rounding import rounded
from greenprofit_moo.exact.terms._replies import climbed, most_earned, sets_on_sale
from greenprofit_moo.exact.terms._sales import Sales
from greenprofit_moo.model._types import Floats, Mask

_FEWEST_OFFERS = 4
_MOST_ROUNDS = 40
_LISTS_A_ROUND = 8
_LISTS_A_MILP = 24
_MOST_BRANCHES = 64
_NODES = 100
_PRECISION = 2e-5

Sets = Mapping[int, Mask]
"""For each term that is such a market: the sets of offers that may be on sale, as offers by sets."""


def crowded_markets(problem: Problem) -> Sets:
    return {
        number: sets_on_sale(term.most_units)
        for number, term in enumerate(problem.terms)
        if isinstance(term, Sales) and np.count_nonzero(term.most_units) >= _FEWEST_OFFERS
    }


def search_price_lists(incumbent: Incumbent, relaxation: Relaxation, root: Node, clock: Clock) -> float:
    """Offers the incumbent its plans, and returns a bound."""
    problem, order, closed = incumbent.problem, count(), -math.inf
    heap = [(-math.inf, next(order), crowded_markets(problem))]
    for branch in range(_MOST_BRANCHES):
        if not heap or not clock.left or incumbent.settles(-heap[0][0]) or -heap[0][0] <= closed:
            break
        bound, _, sets = heapq.heappop(heap)
        bound, lists = -bound, PriceLists(relaxation, root, sets)
        if (mixed := lists.mixed(incumbent.least_saving, clock.part(0.5))) is None:
            closed = max(closed, min(bound, lists.rough_bound(incumbent.least_saving)))
            continue
        parts, hope = lists.branches(mixed), mixed.duals.bound
        if hope > incumbent.worth and not (parts and branch):
            lists.find_plans(incumbent, mixed, clock.part(0.4), fitted=not parts)
        # A node that will be cut needs no fine bound.
        leeway = min(hope - incumbent.worth, 0.02 * problem.scale(hope)) / (4 if parts else 16)
        leeway = max(leeway, max(incumbent.worth, closed) - hope + incumbent.tolerance(hope) / 2)
        bound = min(bound, lists.bound(mixed, leeway, clock.part(0.1 if parts else 0.4)).bound)
        closed = closed if parts else max(closed, bound)
        for part in parts:
            heapq.heappush(heap, (-bound, next(order), part))
    return max(closed, -heap[0][0] if heap else -math.inf)


class PriceLists:
    def __init__(self, relaxation: Relaxation, root: Node, sets: Sets) -> None:
        self._relaxation, self._root, self._sets = relaxation, root, sets
        terms = relaxation.problem.terms
        self._markets = {number: term for number in sets if isinstance(term := terms[number], Sales)}
        self._lists = {
            number: np.where(sets[number], term.market.price_ceiling()[:, np.newaxis] / 4, np.inf)
            for number, term in self._markets.items()
        }

    def mixed(self, least_saving: float, clock: Clock) -> Relaxed | None:
        """The best mix of price lists that was found; None if none reaches the target."""
        problem, covers = self._relaxation.problem, list(self._root.covers)
        for number, term in self._markets.items():
            first_prices = (np.full(len(term.variables), price * problem.unit) for price in (-4096, 0, 128))
            covers[number] = term.at_prices(
                np.hstack([self._replies(number, prices, None) for prices in first_prices])
            )
        node, relaxed = Node(self._root.box, tuple(covers)), None
        for _ in range(_MOST_ROUNDS):
            relaxed = self._relaxation.solve(
                node, least_saving, lambda bound: _PRECISION / 4 * problem.scale(bound), clock
            )
            if relaxed is None or not clock.left:
                break
            covers, gained = list(relaxed.node.covers), 0.0
            for number, term in self._markets.items():
                prices = relaxed.duals.prices[number]
                new = term.at_prices(self._replies(number, prices, _LISTS_A_ROUND))
                gained += max(new.gains(prices).max(initial=-np.inf) - relaxed.duals.tops[number], 0)
                covers[number] = covers[number].joined(new)
            if gained <= _PRECISION * problem.scale(relaxed.duals.bound):
                break
            node = Node(node.box, tuple(covers))
        return relaxed

    def bound(self, mixed: Relaxed, leeway: float, clock: Clock) -> Duals:
        """For all plans with these sets on sale, and not only those with the mix's price lists."""
        duals, tops = mixed.duals, mixed.duals.tops.copy()
        for done, (number, term) in enumerate(self._markets.items()):
            known, each = tops[[number]] / term.weight, leeway / len(self._markets) / term.weight
            costs, part = term.costs(duals.prices[number]), clock.part(1 / (len(self._markets) - done))
            tops[number] = (
                term.weight * most_earned(term.market, costs, self._sets[number], known, each, part)[0]
            )
        return duals._replace(bound=duals.bound + math.fsum(tops - duals.tops), tops=tops)

    def rough_bound(self, least_saving: float) -> float:
        """From the first cells. It serves to show that these sets cannot reach the target."""
        covers = list(self._root.covers)
        for number, sets in self._sets.items():
            on = covers[number].detail.fewest > 0
            covers[number] = covers[number].only(
                (on[:, :, np.newaxis] == sets[:, np.newaxis]).all(axis=0).any(axis=1)
            )
        relaxed = self._relaxation.solve(
            Node(self._root.box, tuple(covers)), least_saving, lambda _: 0.0, Clock(0)
        )
        return relaxed.duals.bound if relaxed else -math.inf

    def branches(self, mixed: Relaxed) -> list[Sets]:
        """With and without the offer that is most in doubt; none if no offer is."""
        doubts = []
        for number, sets in self._sets.items():
            cover, mix = mixed.node.covers[number], mixed.mixes[number]
            cells = [
                np.abs(cover.at(point) - value).argmin()
                for point, value in zip(mix.points.T, mix.values, strict=True)
            ]
            shares = (cover.detail.fewest[:, cells] > 0) @ mix.weights
            is_open = sets.any(axis=1) & ~sets.all(axis=1)
            doubts += [
                (min(shares[offer], 1 - shares[offer]), number, offer) for offer in np.flatnonzero(is_open)
            ]
        doubt, number, offer = max(doubts, default=(0.0, 0, 0))
        if doubt < 1e-6:
            return []
        sets = self._sets[number]
        return [{**self._sets, number: sets[:, sets[offer] == on]} for on in (True, False)]

    def find_plans(self, incumbent: Incumbent, mixed: Relaxed, clock: Clock, *, fitted: bool) -> None:
        """One list for each market, by a MILP. If the mix is `fitted` to one set, its roundings too."""
        covers = list(mixed.node.covers)
        for number in self._markets:
            gains = covers[number].gains(mixed.duals.prices[number])
            covers[number] = covers[number].only(np.sort(np.argsort(-gains, kind="stable")[:_LISTS_A_MILP]))
        before, node = incumbent.best, Node(self._root.box, tuple(covers))
        solve_near(incumbent, mixed, node, np.round(mixed.point), _NODES, clock.part(0.5))
        if incumbent.best and incumbent.best is not before:
            # A plan that sells less than its list allows can charge more.
            incumbent.try_point(incumbent.best.point, self._root)
        if fitted:
            point = rounded(incumbent.problem, mixed, incumbent.least_saving, mixed.duals.bound, clock)
            if point is not None:
                incumbent.try_point(point, self._root)

    def _replies(self, number: int, prices: Floats, most: int | None) -> Floats:
        term = self._markets[number]
        self._lists[number], earned = climbed(term.market, term.costs(prices), self._lists[number])
        return self._lists[number][:, np.argsort(-earned, kind="stable")[:most]]
