import dataclasses

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis._indicators import hypervolume_ratio
from greenprofit_moo.model._outcomes import BoundCurve
from tests.kettle import kettle


@pytest.fixture(scope="module")
def solved():
    return gp.solve_front(kettle(), evaluations=20_000), gp.solve_sweep(kettle(), [0, 300, 1e6], gap=0)


def edited(sweep, index, **fields):
    points = list(sweep)
    points[index] = dataclasses.replace(points[index], **fields)
    return dataclasses.replace(sweep, points=tuple(points))


def test_hypervolume_ratio_of_steps_under_a_straight_bound():
    curve = BoundCurve(np.array([10.0, 20]), np.array([300.0, 100]), (300, 10), (100, 20))
    # One point halfway covers 1/4 of the square, and the bound 1/2.
    assert hypervolume_ratio(np.array([[300, 10], [200, 15], [50, 20.0]]), curve) == 0.5


def test_hypervolume_ratio_of_a_one_point_front():
    curve = BoundCurve(np.array([10.0]), np.array([300.0]), (300, 10), (300, 10))
    assert [hypervolume_ratio(np.array([[profit, 10.0]]), curve) for profit in (300, 299)] == [1, 0]


def test_the_methods_agree(solved):
    comparison = gp.compare(*solved)
    assert not comparison.conflicts and not comparison.missed
    assert comparison.worst_gap == pytest.approx(0, abs=1e-4)
    assert 0.9 < comparison.hypervolume_ratio <= 1
    assert comparison.to_frame()["status"].tolist() == ["optimal", "optimal", "infeasible"]


def test_a_plan_above_a_bound_is_a_conflict(solved):
    front, exact = solved
    assert "above the bound" in gp.compare(front, edited(exact, 0, bound=front[0].profit - 0.01)).conflicts[0]


def test_a_plan_at_an_infeasible_target_is_a_conflict(solved):
    front, exact = solved
    assert "out of reach" in gp.compare(front, edited(exact, 2, delta=1.0)).conflicts[0]


def test_a_plan_above_the_bound_curve_is_a_conflict(solved):
    front, exact = solved
    gp.compare(front, exact)
    lowered = dataclasses.replace(exact._curve, profit=exact._curve.profit - 100)
    assert "bound curve" in gp.compare(front, dataclasses.replace(exact, _curve=lowered)).conflicts[0]


def test_results_of_different_scenarios_are_refused(solved):
    other = gp.solve_front(kettle({"product.new_cost": 31}), evaluations=100)
    with pytest.raises(gp.InputError, match="different scenarios"):
        gp.compare(other, solved[1])
