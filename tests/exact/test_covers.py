"""Covers must hold at every whole point, however coarse they are, and be exact in the end."""

import itertools
import json

import numpy as np
import pytest

from experiments.generators.shops import synthetic_shop
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import WholeProblem
from greenprofit_moo.exact.terms import _cover
from greenprofit_moo.exact.terms._pieces import pieces_of
from greenprofit_moo.exact.terms._replies import most_earned, sets_on_sale
from greenprofit_moo.exact.terms._sales import Sales
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.document._plain import to_document
from tests.brute_force import revenues, twin_offers
from tests.exact.helpers import scaled
from tests.tiny import tiny_product
from tests.tiny_business import tiny_business


@pytest.fixture(autouse=True)
def coarse_cells(monkeypatch):
    monkeypatch.setattr(_cover, "_FEWEST_NEW_CELLS", 4)


def larger(seed, periods, size):
    """With an impact on every offer, so that a market's quantities are all of its units."""
    document = tiny_business(seed, periods)
    for offer in document["offers"]:
        offer |= {"impact": 0.123, "capacity": None}
    for section, field in (("segments", "size"), ("grades", "available")):
        for entry in document[section]:
            entry[field] *= size
    return WholeProblem(load(document))


def highest(cover, points):
    return np.array([cover.at(point).max() for point in points.T])


def refinements(cover, count=4):
    for _ in range(count):
        yield cover
        if not cover.excess.any():
            return
        cover = cover.refined(np.flatnonzero(cover.excess))


def sales_and_values(problem, term, random):
    """Random units, and what they earn at the model's own greatest prices."""
    share = random.random((len(term.most_units), 300)) ** 2 * (
        random.random((len(term.most_units), 300)) > 0.2
    )
    units = np.round(share * term.most_units[:, np.newaxis])
    revenue = (np.where(units > 0, term.market.greatest_prices(units), 0) * units).sum(axis=0)
    revenue[np.isnan(term.market.greatest_prices(units)).any(axis=0)] = -np.inf
    fixed = problem.network.fixed_cost[problem.model.sold_in(term.market)]
    return units, revenue * problem.model.discount[term.period] - fixed @ (units > 0)


@pytest.mark.parametrize("seed", range(30))
def test_sales_are_never_underrated_and_end_exact(seed):
    problem, random = larger(seed, 0, size=(8, 300)[seed % 2]), np.random.default_rng(seed)
    for term in (
        term
        for term in problem.terms
        if isinstance(term, Sales) and len(term.variables) == len(term.most_units)
    ):
        units, values = sales_and_values(problem, term, random)
        for cover in refinements(term.root):
            # The model's prices may sell 1e-9 units too few, which is worth up to 1e-6.
            assert (highest(cover, units) >= values - 1e-6).all()
        for point, value in zip(units.T[:2], values, strict=False):
            assert cover.sharpened(point, 0.0).at(point).max() == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_no_sales_beat_the_bound_on_a_best_reply(seed):
    problem, random = larger(seed, 0, size=8), np.random.default_rng(seed)
    for term in (
        term
        for term in problem.terms
        if isinstance(term, Sales) and len(term.variables) == len(term.most_units)
    ):
        units, values = sales_and_values(problem, term, random)
        prices = random.uniform(-20, 70, len(units))
        best = (values - prices @ units).max()
        # Asked to prove too little, it must fail.
        bound = most_earned(
            term.market,
            term.costs(prices),
            sets_on_sale(term.most_units),
            np.array([best - 2]),
            -1.0,
            Clock(0.1),
        )
        assert bound >= best - 1e-9


@pytest.mark.parametrize("seed", range(16))
def test_buyback_is_never_underrated_and_ends_exact(seed):
    problem, random = larger(seed, 3, size=200), np.random.default_rng(seed)
    terms = [term for term in problem.terms if not isinstance(term, Sales)]
    for term, supply in zip(terms, problem.model.supplies, strict=True):
        points = np.round(
            random.random((len(problem.gain), 50)) * problem.box.upper.clip(max=1e6)[:, np.newaxis]
        )
        taken = points[problem.model.taken_from(supply)]
        price = supply.least_price(taken, supply.available_at(points.T))
        values = -problem.model.discount[supply.period] * np.where(taken > 0, price, 0) * taken
        quantities = term.quantities(points)
        for cover in refinements(term.root, 2):
            assert (highest(cover, quantities) >= values - 1e-7).all()
        point = quantities[:, 0]
        assert cover.sharpened(point, 1e-8).at(point).max() == pytest.approx(values[0], abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_new_units_are_chosen_within_the_term(seed):
    scenario = scaled(load(tiny_product(seed)), size=5)
    problem = WholeProblem(scenario)
    term, count = problem.terms[0], int(problem.box.upper[1]) + 1
    document, product = to_document(scenario), scenario.product
    market = [twin_offers(document["product"], count - 1), document["segments"], document["competitors"]]
    (new, reman), revenue = revenues(json.dumps(market))
    profit = revenue - product.new_cost * new - product.fixed_cost * (reman > 0)
    values = np.array([profit[reman == units].max() for units in range(count)])
    *_, cover = refinements(term.root, 20)
    assert highest(cover, np.arange(count)[np.newaxis] * 1.0) == pytest.approx(values, rel=1e-9, abs=1e-7)

    for most_pieces, cover in itertools.product((1, 3, 100), refinements(term.root, 3)):
        (units,), heights, piece = pieces_of(cover, 1e-9, most_pieces)
        lines = [
            np.interp(range(count), units[piece == one], heights[piece == one], -np.inf, -np.inf)
            for one in set(piece)
        ]
        assert (np.max(lines, axis=0) >= values - 1e-7).all()


def test_prices_balance_when_one_has_far_to_go_and_the_other_hardly_moves():
    """Rounding noise in the second price's steps must not count as circling."""
    demand = WholeProblem(load(synthetic_shop(115))).terms[0]._demand
    units, low, high = np.array([[772_943.0], [3]]), np.zeros((2, 1)), np.array([[358.44], [246.97]])
    found = demand.balance(units, low, high, guess=low, below=False)
    assert found.is_solved.all() and found.prices.ravel() == pytest.approx([0.432, 246.97], abs=1e-3)
