import dataclasses

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis._compare import comparison_of
from greenprofit_moo.analysis._indicators import hypervolume_ratio
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._outcomes import BoundCurve
from greenprofit_moo.model._plan import PlanTable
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


def against_a_straight_curve(front, exact):
    """Plans are (profit, saving). The curve runs from (1000, 0) to (0, 100); new-only earns 1,000."""
    baseline = dataclasses.replace(baseline_of(kettle()), profit=1000.0)

    def plans(points):
        return [dataclasses.replace(baseline, profit=profit, saving=saving) for profit, saving in points]

    points = tuple(gp.SweepPoint(plan.saving, "optimal", plan, plan.profit, 0.0) for plan in plans(exact))
    return comparison_of(
        gp.Front(PlanTable.from_plans(kettle(), plans(front)), baseline, {}, 1, 0, 0.0),
        gp.Sweep(kettle(), "exact", points, baseline, {}, 0.0),
        None,
        BoundCurve(np.array([0.0, 100]), np.array([1000.0, 0]), (1000, 0), (0, 100)),
    )


def test_the_whole_front_is_judged_and_a_loose_curve_is_marked():
    front = [(1000, 0), (780, 20), (600, 40), (340, 60), (250, 70), (100, 85), (0, 100)]
    # The curve meets the exact plan at a saving of 40, and misses the one at 70 by 5%.
    found = against_a_straight_curve(front, exact=[(600, 40), (250, 70)])
    assert (found.worst_gap, found.worst_front_gap) == pytest.approx((0, 0.06))
    assert found.loose_stretches == ((60, 85),) and found.worst_tight_gap == pytest.approx(0.02)


def test_a_curve_that_only_drops_to_a_targets_own_bound_is_still_loose():
    baseline = dataclasses.replace(baseline_of(kettle()), profit=1000.0)
    exact, near = (dataclasses.replace(baseline, profit=p, saving=s) for p, s in ((500, 41), (530, 38)))
    curve = BoundCurve(
        np.array([0.0, 40, 40, 50, 100]), np.array([1000.0, 600, 500, 500, 0]), (1000, 0), (0, 100)
    )
    found = comparison_of(
        gp.Front(PlanTable.from_plans(kettle(), [near]), baseline, {}, 1, 0, 0.0),
        gp.Sweep(kettle(), "exact", (gp.SweepPoint(40, "optimal", exact, 500, 0.0),), baseline, {}, 0.0),
        None,
        curve,
    )
    assert found.loose_stretches == ((38, 38),)


def test_the_curve_cannot_judge_plans_beyond_its_end():
    found = against_a_straight_curve([(1000, 0), (-200, 110), (-500, 120)], exact=[(600, 40)])
    assert found.loose_stretches == ((110, 120),) and found.worst_tight_gap == 0


def test_a_poor_front_is_not_put_down_to_the_curve():
    found = against_a_straight_curve([(900, 0), (300, 50)], exact=[(600, 40), (300, 70)])
    assert found.loose_stretches == () and found.worst_tight_gap == found.worst_front_gap == pytest.approx(
        0.2
    )


def test_a_slightly_loose_curve_does_not_excuse_a_wide_gap():
    found = against_a_straight_curve([(780, 20), (100, 30), (580, 40)], exact=[(580, 40)])
    assert found.loose_stretches == ((20, 20), (40, 40)) and found.worst_tight_gap == pytest.approx(0.6)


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
