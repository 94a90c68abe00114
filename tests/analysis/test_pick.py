import dataclasses

import numpy as np
import pytest

from greenprofit_moo.analysis._pick import pick
from greenprofit_moo.analysis._pool import pool_of
from greenprofit_moo.analysis._shape import marginal_costs
from greenprofit_moo.errors import InputError
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._outcomes import Front
from greenprofit_moo.model._plan import PlanTable
from tests.solved import exact_only, kettle, nothing_to_take_back, whole_run

POINTS = [(1000, 100), (980, 200), (900, 300), (600, 400), (100, 500)]


def front_of(points, scenario=None):
    """Only profit and saving mean anything. The baseline earns 600 and saves nothing."""
    baseline = dataclasses.replace(baseline_of(kettle()), profit=600.0, saving=0.0)
    plans = [dataclasses.replace(baseline, profit=profit, saving=saving) for profit, saving in points]
    return Front(PlanTable.from_plans(scenario or kettle(), plans), baseline, {}, 1, 0, 0.0)


@pytest.mark.parametrize(
    ("rule", "saving"),
    [
        ({}, 100),
        ({"min_saving": 200}, 200),
        ({"min_saving": 200.001}, 300),
        ({"max_profit_loss": 99}, 200),
        ({"max_profit_loss": 100}, 300),
        ({"max_profit_loss": "10%"}, 300),
        ({"max_profit_loss": "0.1"}, 100),
        # The steps cost 0.2, 0.8, 3 and 5 for each unit of saving.
        ({"carbon_price": 0}, 100),
        ({"carbon_price": 0.9}, 300),
        ({"carbon_price": "3500/t"}, 400),
        ({"carbon_price": 9, "max_profit_loss": 50}, 200),
        ({"knee": True}, 300),
        ({"knee": True, "min_saving": 300}, 400),
        # The next plan only equals the baseline's profit.
        ({"greenest": True}, 300),
    ],
)
def test_each_rule(rule, saving):
    assert pick(front_of(POINTS), **rule).saving == saving


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"min_saving": 501}, "The nearest saves 500.00 kg CO2e and earns 100.00 EUR"),
        ({"min_saving": 350, "greenest": True}, "The nearest saves 300.00"),
        ({"min_saving": 250, "max_profit_loss": 30}, "The nearest saves 200.00"),
        ({"knee": True, "greenest": True}, "rival rules"),
        ({"min_saving": float("nan")}, "not a finite number"),
        ({"max_profit_loss": -1}, "negative"),
        ({"carbon_price": "dear"}, "carbon_price"),
    ],
)
def test_a_rule_that_cannot_be_met_says_why(rule, message):
    with pytest.raises(InputError, match=message):
        pick(front_of(POINTS), **rule)


@pytest.mark.parametrize("noise", [1e-13, 1e-10])
def test_no_plan_is_the_greenest_by_rounding_noise(noise):
    front = front_of([(1000, 100), (900, 300), (700, 300 * (1 + noise))])
    assert pool_of(front).efficient.tolist() == [0, 1]
    for rule in ({"greenest": True}, {"max_profit_loss": "100%"}, {"carbon_price": 1e15}):
        assert pick(front, **rule).profit == 900
    assert pick(front, min_saving=front[2].saving).saving >= front[2].saving * (1 - 1e-12)


def test_a_price_per_tonne_follows_the_impact_unit():
    assert pick(front_of(POINTS, kettle("units.impact=t CO2e")), carbon_price="0.9/t").saving == 300
    with pytest.raises(InputError, match="not in g, kg or t"):
        pick(front_of(POINTS, kettle("units.impact=thousand MJ")), carbon_price="80/t")


def test_all_plans_at_hand_are_candidates():
    results = whole_run()
    plans = [*results.front, *(point.plan for point in (*results.exact, *results.heuristic) if point.plan)]
    for target in [point.plan.saving for point in results.exact] + [plan.saving for plan in results.front]:
        best = max(plan.profit for plan in plans if plan.saving >= target - 1e-9)
        assert pick(results, min_saving=target).profit == best


def test_results_without_a_fitting_plan_are_refused():
    for results, rule, message in (
        ([exact_only(1e9)], {}, "hold no plan"),
        ([nothing_to_take_back()], {"greenest": True}, "beat new-only"),
        ([whole_run(), nothing_to_take_back()], {}, "different scenarios"),
        (["results/runs/run-1"], {}, "load_results"),
    ):
        with pytest.raises(InputError, match=message):
            pick(*results, **rule)


@pytest.mark.parametrize("jump", [(0, 300), (400, 0)], ids=["a drop in profit", "a gap in saving"])
def test_no_marginal_cost_is_taken_across_a_gap(jump):
    left = [(1000 - 0.5 * saving, saving) for saving in range(500)]
    right = [(749 - jump[1] - 2.0 * step, 500 + jump[0] + step) for step in range(500)]
    savings, costs = marginal_costs(pool_of(front_of(left + right)))
    assert costs == pytest.approx(np.where(savings < 500, 0.5, 2))
    assert set(costs.round(6)) == {0.5, 2} and not ((savings > 499) & (savings < 500 + jump[0])).any()
