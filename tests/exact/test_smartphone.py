"""The paper's case, and variants of it whose optimum follows from the reference values."""

import numpy as np
import pytest

from greenprofit_moo.exact._bound_curve import bound_curve_of
from greenprofit_moo.scenario._load import load
from tests.exact.helpers import NEW_ONLY, REFERENCE, scaled, sweep


def test_reference_optima_within_the_default_gap():
    for point in sweep(load("smartphone"), list(REFERENCE), workers=2):
        assert point.status == "optimal" and 0 <= point.gap <= 1e-5
        assert point.plan.profit - 0.005 <= REFERENCE[point.delta] <= point.bound + 0.005
        assert point.plan.saving >= point.delta


def test_reference_optima_to_the_cent_at_gap_zero():
    for point in sweep(load("smartphone"), list(REFERENCE), gap=0, workers=2):
        assert point.status == "optimal"
        assert round(point.plan.profit, 2) == round(point.bound, 2) == REFERENCE[point.delta]


def test_default_targets_span_the_front_under_a_tight_curve():
    points = sweep(load("smartphone", {"product.fixed_cost": 500_000}), steps=5)
    assert [point.status for point in points] == ["optimal"] * 5
    assert (points[0].plan.units_reman, round(points[0].plan.profit, 2)) == (0, NEW_ONLY)
    assert round(points[-1].delta, 2) == round(points[-1].plan.saving, 2) == 153_809.16

    curve = bound_curve_of(points)
    assert curve is bound_curve_of(points)
    known = {point.delta: point.plan.profit for point in points}
    known |= {delta: profit - 500_000 for delta, profit in REFERENCE.items() if delta}
    above = np.interp(np.array(list(known)) - 1e-6, curve.saving, curve.profit) - list(known.values())
    assert above.min() > -0.005 and above.max() < 1e-4 * (curve.most_profit[0] - curve.most_saving[0])


@pytest.mark.parametrize(
    ("changes", "loss"),
    [
        ({"product.fixed_cost": 100_000}, 100_000),
        ({"grades.good.full_takeback_price": None, "grades.good.response": [[0, 0], [36, 0.2], [180, 1]]}, 0),
    ],
    ids=["fixed cost", "straight response curve"],
)
def test_variants(changes, loss):
    (point,) = sweep(load("smartphone", changes), [0], gap=0)
    assert round(point.plan.profit + loss, 2) == REFERENCE[0]


@pytest.mark.parametrize(("money", "impact"), [(1e6, 1e6), (1e-6, 1e-6)])
def test_bounds_hold_in_other_units(money, impact):
    (point,) = sweep(scaled(load("smartphone"), money, impact), [80_000 * impact])
    assert point.status == "optimal"
    assert point.plan.profit / money - 0.005 <= REFERENCE[80_000] <= point.bound / money + 0.005


def test_ten_million_buyers():
    for point in sweep(scaled(load("smartphone"), size=1000), [1000 * delta for delta in REFERENCE]):
        # A thousand copies of the small optimum are a plan, and rounding costs them a little.
        copies = 1000 * REFERENCE[point.delta // 1000]
        assert point.status == "optimal"
        assert copies < point.bound < copies * (1 + 1e-4)
