"""What is worked out for many markets or supplies at once must equal what each gives alone."""

import numpy as np
import pytest

import greenprofit_moo as gp
from experiments.generators.catalogues import catalogue
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans


def test_prices_are_those_of_each_market_and_supply_alone():
    model = model_of(gp.load(catalogue(16, 3, seed=4)))
    assert 1 < len(model.market_stacks) < 16 and 1 < len(model.supply_stacks) < 16
    upper = np.minimum(model.network.upper, 1000)
    quantities = np.floor(np.random.default_rng(0).random((8, len(upper))) * (upper + 1))
    plans = complete_plans(model, quantities)
    for market in model.markets:
        alone = market.greatest_prices(quantities[:, model.sold_in(market)].T).T
        stacked = plans.group("price")[:, market.period, market.offers]
        assert stacked == pytest.approx(np.where(np.isinf(alone), np.nan, alone), rel=1e-9, nan_ok=True)
    for supply in model.supplies:
        alone = supply.least_price(quantities[:, model.taken_from(supply)], supply.available_at(quantities))
        assert plans.group("buyback_price")[:, supply.period, supply.grade] == pytest.approx(alone)
    assert np.isfinite(plans.group("price")).any() and np.isnan(plans.profit).any()


def test_the_baseline_of_many_markets_is_that_of_each_alone():
    def document(numbers):
        offers = [
            {"name": f"{n} {kind}", "market": str(n), "performance": 1 + at / 4, "cost": 30 + 9 * at + n % 3}
            for n in numbers
            for at, kind in enumerate("ABC")
        ]
        tastes = {"size": 900, "critical_price": 120, "reman_factor": 1, "outside_utility": 0.5}
        return {"offers": offers, "segments": [{"name": n, "market": str(n), **tastes} for n in numbers]}

    together = baseline_of(gp.load(document(range(5))))
    alone = [baseline_of(gp.load(document([number]))).units for number in range(5)]
    assert together.units == {name: units for market in alone for name, units in market.items()}
    assert len({tuple(market.values()) for market in alone}) == 3
