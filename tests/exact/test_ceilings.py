"""Ceilings must hold at every whole quantity, however coarse they are."""

import numpy as np
import pytest

from greenprofit_moo.exact.terms._ceiling import Buyback, Ceiling
from greenprofit_moo.exact.terms._sales import Sales
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._takeback import supply_of
from greenprofit_moo.scenario._load import load
from tests.exact.helpers import scaled
from tests.tiny import market_values, tiny_product


def assert_above(term, values):
    units = np.arange(len(values))
    for cells in (1, 3, 10):
        ceiling = Ceiling.over(term, cells)
        for refined in (ceiling, ceiling.refined(np.arange(len(ceiling.excess))[::2], 3)):
            assert (refined.outline(0, units[-1]).at(units) >= values - 1e-7).all()


@pytest.mark.parametrize("seed", range(10))
def test_sales_match_a_search_of_all_quantities(seed):
    scenario = scaled(load(tiny_product(seed)), size=5)
    sales = Sales(scenario, baseline_of(scenario), 1000)
    units = np.arange(sales.breaks[-1] + 1)
    values = market_values(scenario, len(units))
    assert values[-1] == -np.inf
    values = values[:-1] - scenario.product.fixed_cost * (units > 0)
    assert sales.values(units) == pytest.approx(values, rel=1e-9, abs=1e-7)
    assert_above(sales, values)


@pytest.mark.parametrize("seed", range(10))
def test_ceilings_hold_in_larger_markets(seed):
    scenario = scaled(load(tiny_product(seed)), size=100)
    terms = [Sales(scenario, baseline_of(scenario), 10**6), *(Buyback(supply_of(g)) for g in scenario.grades)]
    for term in terms:
        assert_above(term, term.values(np.arange(term.breaks[-1] + 1)))
