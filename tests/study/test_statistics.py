import math

import numpy as np
import pytest

from greenprofit_moo.analysis._compare import Comparison, ComparisonRow
from greenprofit_moo.model._outcomes import BoundCurve
from greenprofit_moo.study.measures._measure import gaps_of
from greenprofit_moo.study.measures._metrics import attained_profits, distances
from greenprofit_moo.study.measures._statistics import holm, median_interval, rank_test, spread

# Profit falls from 100 to 0 as saving rises from 0 to 10.
LINE = BoundCurve(np.array([0.0, 10]), np.array([100.0, 0]), (100, 0), (0, 10))


def test_interval_of_ten_values_runs_from_the_second_to_the_ninth():
    assert spread([10, 9, 8, 7, 6, 5, 4, 3, 2, 1]) == (5.5, 3.25, 7.75, 2, 9)
    assert median_interval(10)[1] == pytest.approx(1 - 2 * 11 / 1024)


def test_few_values_state_their_lower_confidence():
    assert median_interval(3) == (0, pytest.approx(0.75))
    assert spread([4])[:3] == (4, 4, 4) and math.isnan(spread([4]).ci_low)
    assert all(map(math.isnan, spread([])))


def test_rank_test():
    # Of the 20 ways to split six ranks in halves, two are this extreme.
    assert rank_test([4, 5, 6], [1, 2, 3]) == pytest.approx((2 / 20, 1))
    assert rank_test([1, 1, 1], [0, 0, 0]) == pytest.approx((2 / 20, 1))
    assert rank_test([1, 2], [2, 3]).a12 == 0.5 / 4
    assert rank_test([7, 7], [7, 7]) == (1, 0.5)
    assert rank_test([1], [2]) == (1, 0)


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    assert holm([0.6, 0.7]) == [1, 1]
    assert holm([]) == []


def test_distances_of_one_plan_in_the_middle():
    # A point t along the line beats the plan by |t - 0.5| in one objective.
    assert distances(np.array([[50.0, 5]]), LINE) == pytest.approx((0.25, 0.5, 0.5), abs=1e-3)


def test_a_gap_in_the_exact_front_is_not_held_against_a_run():
    steps = BoundCurve(np.array([0.0, 0, 10]), np.array([100.0, 0, 0]), (100, 0), (0, 10))
    assert distances(np.array([[100.0, 0], [0, 10]]), steps) == (0, 0, 0)


def test_an_exact_front_of_one_point():
    point = BoundCurve(np.array([5.0]), np.array([100.0]), (100, 5), (100, 5))
    assert distances(np.array([[100.0, 5]]), point) == (0, 0, 0)


def test_attainment_is_a_staircase():
    profits = attained_profits(np.array([[40.0, 5], [80, 1]]), LINE)
    assert profits == [80] * 11 + [40] * 40 + [None] * 50


def test_a_missed_target_counts_and_an_impossible_one_does_not():
    rows = (
        ComparisonRow(0, "optimal", 100, 90, 100, 0.1),
        ComparisonRow(5, "optimal", 50, None, 50, None),
        ComparisonRow(99, "infeasible", None, None, None, None),
    )
    assert gaps_of(Comparison(rows, None, ())) == {"worst_gap": 1, "mean_gap": 0.55, "missed": 1}
    assert gaps_of(Comparison(rows[2:], None, ())) == {"worst_gap": None, "mean_gap": None, "missed": 0}
