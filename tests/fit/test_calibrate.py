"""Calibration is judged by the model that the solvers use."""

import math

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.scenario._prices import rate_at
from tests.commands import greenprofit
from tests.fit.shops import demand_at, elasticity_at, pump, rows

TODAY, SOLD = {"new": 200, "reman": 140}, {"new": 2000, "reman": 300}
NEW, REMAN, USED = ("new", 200, 2000), ("reman", 140, 300), ("used", 20, 400)
RIVALS = [{"name": "Acme", "performance": 1, "price": 180}, {"name": "Bolt", "performance": 1, "price": 90}]
DESCRIBED = [
    {"name": "farms", "size": 7000, "demand": "logit", "price_coefficient": -0.02, "reman_coefficient": 1},
    {
        "name": "mines",
        "size": 3000,
        "demand": "logit",
        "price_coefficient": -0.005,
        "no_purchase_utility": -1,
    },
]


def calibrated(*observed, **sections):
    return gp.calibrate(gp.load(pump(*observed, **sections)))


def says(texts, words):
    return any(words in text for text in texts)


def test_one_observation_and_an_elasticity():
    fit = calibrated()
    # elasticity = coefficient * price * (1 - share), and appeal = log(share / outside) - coefficient * price
    assert fit.scenario.segments[0].price_coefficient == pytest.approx(-2.5 / (200 * 0.8))
    assert fit.scenario.offers[0].appeal == pytest.approx(math.log(2000 / 7700) + 2.5 / 0.8)
    assert demand_at(fit.scenario, TODAY) == pytest.approx(SOLD, rel=1e-10)
    assert elasticity_at(fit.scenario, TODAY, "new") == pytest.approx(-2.5, rel=1e-6)
    assert list(fit.to_frame().fitted_units) == pytest.approx([2000, 300, 400])
    assert not fit.warnings and gp.calibrate(fit.scenario).scenario.uncertain[0] == fit.scenario.uncertain[0]


def test_competitors_with_and_without_units_in_two_markets():
    offers = [{"name": "export", "performance": 1, "cost": 120, "market": "abroad"}]
    segments = [
        {"name": name, "size": 5000, "market": at} for name, at in (("a", None), ("b", None), ("c", "abroad"))
    ]
    observed = [(*NEW, -2.5), REMAN, USED, ("Acme", 185, 3000), ("export", 260, 900, -4)]
    fit = calibrated(*observed, offers=offers, segments=segments, competitors=RIVALS)
    prices = TODAY | {"export": 260}
    assert demand_at(fit.scenario, prices) == pytest.approx(SOLD | {"export": 900}, rel=1e-10)
    assert [elasticity_at(fit.scenario, prices, name) for name in ("new", "export")] == pytest.approx(
        [-2.5, -4]
    )
    # Attractions are shares over the outside one. Bolt and buying nothing halve the 4,700 that are left.
    assert model_of(fit.scenario).markets[0].segments[0].competitors == pytest.approx([3000 / 2350, 1])
    assert says(fit.assumptions, "'Bolt' are not known") and says(fit.assumptions, "185, in place of 180")


def test_each_uncertain_row_keeps_todays_point():
    scenario = calibrated((*NEW, -2.5), REMAN, (*USED, 0.5), competitors=RIVALS).scenario
    high = gp.load(scenario, {f"{row.path}*": row.high for row in scenario.uncertain})
    assert demand_at(high, TODAY) == pytest.approx(SOLD, rel=1e-10)
    assert elasticity_at(high, TODAY, "new") == pytest.approx(-2.5 * 1.25)
    assert [rate_at(high.grades[0], price) for price in (20, 22)] == pytest.approx(
        [0.4, 0.4 * (1 + 0.05 * 1.25)]
    )


def test_without_an_elasticity_todays_new_price_is_the_best():
    fit = calibrated(NEW, USED)
    assert baseline_of(fit.scenario).price_new == pytest.approx(200)
    assert says(fit.assumptions, "price of 'new' is assumed to be the best")
    assert says(fit.warnings, "'reman' has no sales in observed, so its demand is a guess")
    assert demand_at(fit.scenario, {"reman": 140}) == pytest.approx({"reman": 2000})


def test_the_best_price_counts_the_other_offers():
    """With today's remanufactured units, no other volume of the two new offers earns more."""
    fit = calibrated(
        NEW, REMAN, USED, ("large", 250, 1000), offers=[{"name": "large", "performance": 2, "cost": 150}]
    )
    units = np.array(
        [[2000 + new, 300, 1000 + large] for new in (0, -20, 20) for large in (0, -20, 20)], float
    ).T
    prices = model_of(fit.scenario).markets[0].greatest_prices(units)
    assert ((prices - [[100], [0], [150]]) * units).sum(axis=0).argmax() == 0


def test_elasticities_that_cannot_all_be_met_are_reported():
    fit = calibrated((*NEW, -2), (*REMAN, -4), USED)
    assert says(fit.warnings, "cannot meet all") and -2.3 < elasticity_at(fit.scenario, TODAY, "new") < -2
    assert fit.scenario.uncertain[0].high == pytest.approx(
        -4 / elasticity_at(fit.scenario, TODAY, "reman"), 1e-4
    )


def test_described_segments_keep_their_differences():
    given = gp.load(pump(NEW, REMAN, USED, segments=DESCRIBED, competitors=RIVALS))
    fitted = gp.calibrate(given).scenario
    assert (fitted.segments, fitted.competitors) == (given.segments, given.competitors)
    assert demand_at(fitted, TODAY) == pytest.approx(SOLD, rel=1e-10)
    scaled = gp.calibrate(gp.load(given, ["observed.new.elasticity=-3"])).scenario
    assert scaled.segments[0].price_coefficient / scaled.segments[1].price_coefficient == pytest.approx(4)
    assert demand_at(scaled, TODAY) == pytest.approx(SOLD, rel=1e-10)
    assert elasticity_at(scaled, TODAY, "new") == pytest.approx(-3)


def test_linear_segments_are_met_through_performance():
    given = gp.load({"extends": "smartphone", "observed": rows(("new", 560, 2500, -2), ("reman", 400, 900))})
    fit = gp.calibrate(given)
    assert fit.scenario.segments == given.segments and says(fit.warnings, "elasticity of 'new' is not met")
    assert demand_at(fit.scenario, {"new": 560, "reman": 400}) == pytest.approx({"new": 2500, "reman": 900})
    with pytest.raises(gp.InputError, match="cannot buy those units of 'new'"):
        gp.calibrate(gp.load(given, ["observed.new.price=5000"]))


def test_mixed_segments_are_met_where_appeal_is_not_enough():
    """As described, the linear segment alone would buy over 3,000 new pumps."""
    linear = {
        "name": "homes",
        "size": 7000,
        "critical_price": 400,
        "reman_factor": 0.5,
        "outside_utility": 0.2,
    }
    fit = calibrated(segments=[linear, DESCRIBED[1]])
    assert demand_at(fit.scenario, TODAY) == pytest.approx(SOLD) and says(
        fit.assumptions, "performance is fitted too"
    )
    assert elasticity_at(fit.scenario, TODAY, "new") == pytest.approx(-2.5)


@pytest.mark.parametrize(
    ("grade", "curve"),
    [
        ([USED], [(0, 0), (50, 1)]),
        ([(*USED, 0.5)], [(0, 0.2), (20, 0.4), (80, 1)]),
        ([(*USED, 2)], [(10, 0), (20, 0.4), (35, 1)]),
        ([("used", 0, 400)], [(0, 0.4)]),
        # 10 and 14 are pooled, as they fall. The overall slope of 0.02 is steeper than the last piece's.
        (
            [("used", 10, 220, None, 1), ("used", 14, 180, None, 2), ("used", 30, 500, None, 3), USED],
            [(4, 0), (12, 0.2), (20, 0.4), (30, 0.5), (80, 1)],
        ),
    ],
)
def test_a_grades_curve(grade, curve):
    scenario = calibrated((*NEW, -2.5), REMAN, *grade).scenario
    assert np.array(scenario.grades[0].response) == pytest.approx(np.array(curve))


def test_a_described_response_keeps_its_shape():
    grades = [
        {"name": "used", "item": "core", "available": 1000, "response": [[0, 0.1], [20, 0.2], [40, 0.45]]}
    ]
    assert calibrated(grades=grades).scenario.grades[0].response == ((0, 0.2), (20, 0.4), (40, 0.9))


def test_returns_count_as_available():
    returns = [{"grade": "used", "offer": "new", "after": 1, "share": 0.5}]
    scenario = calibrated(periods=[{"name": "Q1"}, {"name": "Q2"}], returns=returns).scenario
    assert rate_at(scenario.grades[0], 20) == pytest.approx(400 / (1000 + 0.5 * 2000))


@pytest.mark.parametrize(
    ("document", "said"),
    [
        ({"extends": "smartphone"}, "observed: is missing or empty"),
        (
            pump(("new", 200, 10_000), USED, segments=DESCRIBED),
            "'new' sold 10,000 units, but the market's size",
        ),
        (pump(("new", 90, 2000), USED), "price of 'new' does not cover its cost"),
        (pump(REMAN, USED), "nothing tells how the buyers of 'reman' react"),
        (pump(("new", 200, 0), USED), "has no sales of today"),
        (pump(NEW, USED, ("Acme", 180, 0), competitors=RIVALS), "'Acme' sells 0 units today"),
    ],
)
def test_what_cannot_be_calibrated_is_refused(document, said):
    scenario = gp.load(document)
    with pytest.raises(gp.InputError, match=said):
        gp.calibrate(scenario)


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gp.save(gp.load(pump()), "pump.yaml")
    printed = greenprofit("calibrate", "pump.yaml", "fitted.xlsx").out
    assert "new 200.00 2,000 2,000.0 -2.500 -2.500" in printed and "assumes an elasticity of 1" in printed
    assert gp.load("fitted.xlsx") == calibrated().scenario
    assert (tmp_path / "fitted-fit.png").read_bytes().startswith(b"\x89PNG")
    assert "is already there" in greenprofit("calibrate", "pump.yaml", "fitted.xlsx", status=2).err
