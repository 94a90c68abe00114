"""One test for each rule of the model, on a product whose arithmetic stands in helpers.lamp."""

import math

import pytest
from scipy.special import lambertw

from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.document._plain import to_document
from tests.exact.helpers import lamp, lamp_revenue, sweep


def best(scenario, delta=-1000):
    (point,) = sweep(scenario, [delta], gap=0)
    assert point.status == "optimal"
    return point.plan


def with_operation(scenario, **operation):
    document = to_document(scenario)
    return load({**document, "operations": [*document["operations"], operation]})


def test_demand_sets_the_price():
    plan = best(lamp())
    assert (plan.units_new, plan.price_new, plan.units_reman) == (0, None, 6)
    assert plan.profit == pytest.approx(lamp_revenue(6) - 12)


@pytest.mark.parametrize(
    ("changes", "units"),
    [
        ({"grades.used.available": 4}, 4),
        ({"operations.open.capacity": 3.9}, 3),
        ({"items.shade.purchase_limit": 2}, 2),
        ({"grades.used.available": 0}, 0),
    ],
    ids=["supply", "capacity", "purchase limit", "no supply"],
)
def test_a_limit_binds(changes, units):
    assert best(lamp(changes)).profit == pytest.approx(lamp_revenue(units) - 2 * units)


def test_operations_share_a_resource():
    document = to_document(lamp())
    operations = [{**step, "uses": {"hours": 1.5}} for step in document["operations"]]
    scenario = load(
        {**document, "operations": operations, "resources": [{"name": "hours", "capacity": 11.9}]}
    )
    assert best(scenario).units_reman == 3


def test_the_quota_forces_takeback():
    plan = best(
        lamp(
            {
                "takeback.minimum_rate": 0.85,
                "items.used lamp.recycling_cost": 1,
                "items.base.recycling_cost": 3,
            }
        )
    )
    assert (plan.takeback["used"], plan.recycle["used lamp"]) == (9, 3)
    assert plan.profit == pytest.approx(lamp_revenue(6) - 12 - 3)


def test_sales_cannot_exceed_takeback():
    assert best(lamp({"grades.used.available": 2, "items.base.purchase_cost": 1})).units_reman == 2


def test_fractional_yields_round_down():
    plan = best(lamp({"operations.open.outputs.base": 0.39}))
    assert plan.units_reman == 3


def test_no_whole_finished_product_is_left_over():
    # Lamps come in fours, and both 4 and 8 earn less than 6 would.
    plan = best(lamp({"operations.build.outputs.lamp": 4}))
    assert plan.profit == pytest.approx(lamp_revenue(4) - 2)


@pytest.mark.parametrize("place", ["product", "operations.open"])
def test_a_fixed_cost_is_paid_once_or_avoided(place):
    assert best(lamp({f"{place}.fixed_cost": 300})).profit == pytest.approx(lamp_revenue(6) - 312)
    assert best(lamp({f"{place}.fixed_cost": 340})).profit == 0


def test_a_fixed_cost_is_paid_where_nothing_limits_the_runs():
    # Buying, building and recycling a spare costs nothing, so no big-M exists.
    document = to_document(lamp({"items.shade.purchase_cost": None}))
    paper = {"name": "paper", "purchase_cost": 0}
    fold = {"name": "fold", "inputs": {"paper": 1}, "outputs": {"shade": 1}, "fixed_cost": 7}
    scenario = load(
        {**document, "items": [*document["items"], paper], "operations": [*document["operations"], fold]}
    )
    assert best(scenario).profit == pytest.approx(lamp_revenue(6) - 7)


def test_a_flat_stretch_makes_buyback_cost_jump():
    # The fifth unit lifts the price of all five from 0 to over 50.
    plan = best(lamp({"grades.used.response": [[0, 0.4], [50, 0.4], [60, 1]]}))
    assert (plan.takeback["used"], plan.buyback_price["used"]) == (4, 0)


def test_the_saving_target_binds_until_it_is_out_of_reach():
    points = sweep(lamp(), [80, 80 + 1e-7, 100, 100 + 1e-7], gap=0)
    assert [point.plan and point.plan.units_reman for point in points] == [8, 9, 10, None]
    assert points[2].plan.price_reman == pytest.approx(0, abs=1e-9)
    assert (points[3].status, points[3].bound, points[3].gap) == ("infeasible", None, None)


@pytest.mark.parametrize("gap", [0, 1e-5])
@pytest.mark.parametrize(("impact", "rival_impact"), [(1, 2), (2, 1)])
def test_ties_go_to_the_greener_plan(gap, impact, rival_impact):
    scenario = lamp({"operations.open.impact": impact, "takeback.discard_impact": 3})
    scenario = with_operation(
        scenario, name="pry", inputs={"used lamp": 1}, outputs={"base": 1}, impact=rival_impact
    )
    # All ten free lamps come back, and six are opened in the cleaner way.
    assert sweep(scenario, [0], gap=gap)[0].plan.saving == pytest.approx(10 * 3 + 6 * 10 - 6 * 1)


def test_a_front_of_one_point_has_one_target():
    (point,) = sweep(lamp({"grades.used.available": 3}), steps=5)
    assert (point.delta, point.status, point.plan.units_reman) == (30, "optimal", 3)


def test_logit_prices_match_the_closed_form():
    size, cost, sensitivity, utility = 100_000, 40, 0.05, 3
    segment = {"name": "all", "size": size, "demand": "logit", "price_coefficient": -sensitivity}
    document = to_document(lamp({"grades.used.available": 0, "product.new_cost": cost}))
    plan = best(load({**document, "segments": [segment | {"performance_coefficient": utility}]}))
    odds = lambertw(math.exp(utility - 1 - sensitivity * cost)).real
    assert plan.units_new == pytest.approx(size * odds / (1 + odds), abs=1)
    assert plan.price_new == pytest.approx(cost + (1 + odds) / sensitivity, rel=1e-4)
