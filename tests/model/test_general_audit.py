"""The rules of offers, spares, stock and returns, on a plan of two periods whose arithmetic stands here."""

import math

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import accounts, complete_plans, quantities_of
from greenprofit_moo.model._plan import PlanTable

SHOP = {
    "offers": [
        {"name": "New", "performance": 1, "cost": 30, "impact": 2, "min_price": 20, "price_step": 20},
        {"name": "Rebuilt", "item": "unit", "performance": 1, "avoided_impact": 10, "fixed_cost": 7}
        | {"below": "New", "min_discount": 0.25},
    ],
    "grades": [{"name": "used", "item": "core", "available": 20, "full_takeback_price": 8, "price_step": 2}],
    "segments": [
        {"name": "all", "size": 100, "critical_price": 100, "reman_factor": 1, "outside_utility": 0.7}
    ],
    "items": [
        {"name": "unit", "holding_cost": 1, "stock_limit": 3},
        {
            "name": "core",
            "recycling_cost": 1,
            "initial_stock": 2,
            "sale_price": 5,
            "sale_limit": 4,
            "sale_saving": 3,
        },
    ],
    "operations": [{"name": "rebuild", "cost": 3, "inputs": {"core": 1}, "outputs": {"unit": 0.85}}],
    "periods": [
        {"name": "A"},
        {"name": "B", "set": {"grades.used.available": 5, "operations.rebuild.cost": 4}},
    ],
    "returns": [{"grade": "used", "offer": "New", "after": 1, "share": 0.5}],
    "discount_rate": 0.25,
}
# At 40 and 30 the utilities are 0.6, 0.7 and 0.7 outside, so demand is 30 and 35. In B, 5 + 15 are available.
A = {"price:New": 40, "price:Rebuilt": 30, "units:New": 30, "units:Rebuilt": 7, "buyback_price:used": 6}
A |= {"takeback:used": 14, "run:rebuild": 11, "sell:core": 4, "stock:unit": 2, "recycle:core": 1}
B = A | {"units:Rebuilt": 10, "buyback_price:used": 4, "takeback:used": 10, "run:rebuild": 10}
B |= {"sell:core": 0, "stock:unit": 0, "recycle:core": 0}
PLAN = {
    # A: 10 * 30 + 30 * 7 - 7 - 6 * 14 - 3 * 11 + 5 * 4 - 2 - 1
    # B: (10 * 30 + 30 * 10 - 7 - 4 * 10 - 4 * 10) / 1.25
    "profit": 403 + 410.4,
    "saving": 10 * 17 - 2 * 60 + 3 * 4,
    **{
        f"{column}@{period}": value for period, plan in (("A", A), ("B", B)) for column, value in plan.items()
    },
}


def table(edits=(), changes=()):
    plans = PlanTable.blank(gp.load(SHOP, changes), 1)
    plans.values[0] = [(PLAN | dict(edits))[label] for label in plans.columns.labels]
    return plans


def test_the_hand_plan_passes_and_the_compiled_model_agrees():
    plans = table()
    assert audit(plans) == [] and plans.columns.labels == list(PLAN)
    model, quantities = model_of(plans.scenario), quantities_of(plans)
    assert complete_plans(model, quantities, plans.group("price"))[0].to_dict() == pytest.approx(PLAN)
    network, (point,) = model.network, quantities
    assert (network.row_lower <= network.matrix @ point).all() and (
        network.matrix @ point <= network.row_upper
    ).all()
    paid = 40 * 30 + 30 * 7 - 6 * 14 + (40 * 30 + 30 * 10 - 4 * 10) / 1.25
    linear = network.profit @ point - network.fixed_cost @ (point > 0) + network.profit_offset
    assert (paid + linear, network.saving @ point) == pytest.approx((PLAN["profit"], PLAN["saving"]))
    assert accounts(plans)["Operations"].profit.tolist() == [[-33, -32]]


def test_a_plan_has_totals_and_its_periods():
    plan = table({"price:Rebuilt@B": 13})[0]
    assert (plan.units, plan.price) == ({"New": 60, "Rebuilt": 17}, {"New": 40, "Rebuilt": (210 + 130) / 17})
    assert (plan.periods["A"].stock, plan.periods["B"].takeback) == ({"unit": 2}, {"used": 10})
    assert (plan.price_new, plan.units_new) == (None, None)


@pytest.mark.parametrize(
    ("edits", "changes", "rule"),
    [
        ({"price:New@A": 39}, {}, "price of New in A"),
        ({"price:Rebuilt@B": 30.001}, {}, "price of Rebuilt in B"),
        ({}, {"offers.Rebuilt.min_price": 31}, "price of Rebuilt in A"),
        ({}, {"offers.Rebuilt.max_price": 29}, "price of Rebuilt in A"),
        ({"price:New@B": math.nan}, {}, "price:New@B"),
        ({"buyback_price:used@A": 7}, {}, "buyback price of used in A"),
        ({"units:New@B": 31}, {}, "demand (New) in B"),
        ({"units:New@A": 29}, {}, "supply of used in B"),
        ({}, {"takeback.minimum_rate": 0.55}, "quota in B"),
        ({}, {"offers.New.capacity": 29}, "capacity of New in A"),
        ({}, {"items.core.sale_limit": 3}, "sale limit of core in A"),
        ({}, {"items.unit.stock_limit": 1}, "stock limit of unit in A"),
        ({"stock:unit@B": 1, "units:Rebuilt@B": 9}, {}, "stock limit of unit in B"),
        ({"units:Rebuilt@A": 6}, {}, "flow of unit in A"),
        ({"units:Rebuilt@B": 11}, {}, "flow of unit in B"),
        ({"units:Rebuilt@B": 20}, {}, "cores in B"),
        ({}, {"items.core.initial_stock": 1}, "flow of core in A"),
        ({"sell:core@A": 3.5}, {}, "sell:core@A"),
        ({}, {"discount_rate": 0.2}, "profit"),
        ({}, {"items.core.sale_saving": 2}, "saving"),
    ],
)
def test_a_broken_rule_is_named(edits, changes, rule):
    assert rule in {violation.rule for violation in audit(table(edits, changes))}


def test_cores_so_far_count_the_opening_stock_and_earlier_takeback():
    assert not [found for found in audit(table({"units:Rebuilt@B": 19})) if "cores" in found.rule]


def test_opening_stock_of_a_finished_item_may_be_dropped_at_the_start_only():
    assert audit(table({}, {"items.unit.initial_stock": 5})) == []
    carried = {"stock:unit@A": 3, "profit": PLAN["profit"] - 1}
    assert [found.rule for found in audit(table(carried, {"items.unit.initial_stock": 5}))] == [
        "flow of unit in B"
    ]


def test_the_greatest_prices_keep_every_rule():
    plans = table()
    model = model_of(plans.scenario)
    (market, _), units = model.markets, np.array([[30, 30, 0, 0, 54], [7, 36, 7, 0, 1]], dtype=float)
    prices = market.greatest_prices(units)
    # 36 rebuilt units need a price that leaves New too few buyers at 40. Alone, 7 sell at 100 - 70 * 7 / 93.
    assert prices[:, :4].T.tolist() == [
        [40, 30],
        [20, pytest.approx(15)],
        [np.inf, pytest.approx(100 - 490 / 93)],
        [np.inf] * 2,
    ]
    assert np.isnan(prices[:, 4]).all()
