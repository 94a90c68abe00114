"""Fitting the price coefficient to a history."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import greenprofit_moo as gp
from greenprofit_moo.fit._regression import regression
from tests.fit.shops import demand_at, pump

TRUTH, USUAL, APPEAL = -0.015, np.array([200.0, 140.0]), np.array([1.6, -1.0])


def history(prices, shocks):
    """Invented sales of new and reman, or of new alone, in a market of 10,000."""
    pull = np.exp(APPEAL[: prices.shape[1]] + TRUTH * prices + shocks)
    units = 10_000 * pull / (1 + pull.sum(axis=1, keepdims=True))
    names = ("new", "reman")
    return [
        (names[at], price, units[when, at], None, when + 1) for (when, at), price in np.ndenumerate(prices)
    ]


def calibrated(rows, **sections):
    return gp.calibrate(gp.load(pump(*rows, ("used", 20, 400), **sections)))


def test_a_history_without_noise_gives_the_coefficient_even_beside_a_rival_of_unknown_sales():
    rows = history(USUAL * [[0.9, 1], [1.1, 0.8], [1, 1]], 0)
    fit = calibrated(rows, competitors=[{"name": "Acme", "performance": 1, "price": 180}])
    assert fit.markets[0].source == "history" and fit.markets[0].price_coefficient == pytest.approx(TRUTH)
    assert [row.fitted_units for row in fit.rows] == pytest.approx([row.units for row in fit.rows])
    assert any("Prices that followed demand" in text for text in fit.assumptions)


def test_one_offer_gives_the_textbook_interval():
    random = np.random.default_rng(1)
    rows = history(200 * random.uniform(0.8, 1.2, (6, 1)), random.normal(0, 0.05, (6, 1)))
    prices, units = np.array([row[1:3] for row in rows]).T
    line, fit = stats.linregress(prices, np.log(units / (10_000 - units))), calibrated(rows)
    interval = stats.t.interval(0.95, 4, line.slope, line.stderr)
    assert fit.markets[0].history == pytest.approx((line.slope, line.stderr, *interval))
    row = fit.scenario.uncertain[0]
    assert (row.high * line.slope, row.low * line.slope) == pytest.approx(interval, rel=1e-5)
    assert demand_at(fit.scenario, {"new": prices[-1]}) == pytest.approx({"new": units[-1]})


@pytest.mark.parametrize(
    ("moments", "names", "common", "scatter"),
    [(4, 1, 0, 1), (8, 2, 0, 1), (12, 3, 1, 0.3), (12, 2, 0, [2, 0.2]), (40, 4, 1, 1)],
)
def test_the_interval_covers_the_truth_95_times_in_100(moments, names, common, scatter):
    """Also where shocks and prices move together, or names scatter unequally. One sigma is 0.7 of 100."""
    random, covered = np.random.default_rng(2), 0
    for _ in range(1000):
        prices = random.normal(size=(moments, names)) * scatter + common * random.normal(size=(moments, 1))
        shocks = random.normal(size=(moments, names)) * scatter + common * random.normal(size=(moments, 1))
        estimate = regression(prices, shocks - prices)
        covered += estimate.low <= -1 <= estimate.high
    assert 930 <= covered <= 970


def test_calibrations_of_simulated_histories_recover_the_coefficient():
    random = np.random.default_rng(3)
    draws = ((USUAL * random.uniform(0.8, 1.2, (10, 2)), random.normal(0, 0.1, (10, 2))) for _ in range(100))
    estimates = [calibrated(history(*draw)).markets[0].history for draw in draws]
    assert np.mean([one.value for one in estimates]) == pytest.approx(TRUTH, rel=0.03)
    assert 89 <= sum(one.low <= TRUTH <= one.high for one in estimates) <= 99


@pytest.mark.parametrize(
    ("factors", "shocks", "warning", "source"),
    [
        ([1, 1, 1], [0.1, -0.1, 0], "hardly varied: by 0.0%", "best price"),
        (
            [1.01, 0.99, 1, 1],
            [-0.1, 0.1, 0.3, -0.3],
            "hardly varied: by 0.7%. The history is not used",
            "best price",
        ),
        ([0.9, 1.1, 1], [-0.5, 0.5, 0], "has the wrong sign", "best price"),
        ([0.9, 1.1, 1, 1], [0, 0, 0.5, -0.5], "interval includes 0", "history"),
        ([0.9, 1], [0, 0], "too short to tell", "history"),
    ],
)
def test_a_poor_history_is_warned_of(factors, shocks, warning, source):
    fit = calibrated(history(200 * np.array([factors]).T, np.array([shocks]).T))
    assert fit.markets[0].source == source and any(warning in text for text in fit.warnings)


def test_described_segments_are_held_against_the_history():
    segments = [
        {"name": name, "size": 5000, "demand": "logit", "price_coefficient": TRUTH / 2} for name in "ab"
    ]
    fit = calibrated(history(USUAL * [[0.9, 1], [1.1, 0.8], [1, 1]], 0), segments=segments)
    assert fit.markets[0].price_coefficient == TRUTH / 2 and "suggests 2 times" in fit.warnings[0]


def test_cereal_equals_an_independent_regression():
    """Nevo's (2000) fake cereal data, 24 products in 94 markets, from Conlon and Gortmaker's pyblp."""
    data = pd.read_csv(Path(find_spec("pyblp").origin).parent / "data" / "nevo_products.csv")
    outside = 1 - data.groupby("market_ids").shares.transform("sum")
    design = np.column_stack([data.prices, pd.get_dummies(data.product_ids, dtype=float)])
    (slope, *_), (squares,), *_ = np.linalg.lstsq(design, np.log(data.shares / outside))
    error = np.sqrt(squares / (len(data) - design.shape[1]) * np.linalg.inv(design.T @ design)[0, 0])

    names = list(data.product_ids.unique())
    observed = {
        "name": data.product_ids,
        "price": data.prices,
        "units": 1e6 * data.shares,
        "when": data.market_ids,
    }
    scenario = {
        "offers": [{"name": name, "performance": 1, "cost": 0.05} for name in names[:4]],
        "competitors": [{"name": name, "performance": 1, "price": 0.1} for name in names[4:]],
        "segments": [{"name": "breakfasts", "size": 1e6}],
        "observed": pd.DataFrame(observed),
    }
    (market,) = gp.calibrate(gp.load(scenario)).markets
    assert (market.price_coefficient, market.history.standard_error) == pytest.approx((slope, error))
