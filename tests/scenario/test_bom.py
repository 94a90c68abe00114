import pytest
import yaml

from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._save import save
from greenprofit_moo.scenario._schema import Item
from greenprofit_moo.scenario.advice._warnings import warnings_of
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.solve import solve_sweep
from tests.scenario.samples import cart, faults_of, workshop


def flows(scenario):
    return {step.name: (dict(step.inputs), dict(step.outputs)) for step in scenario.operations}


def test_the_derived_matrix():
    assert flows(load(cart())) == {
        "Open Cart (used, used)": (
            {"Cart (used, used)": 1},
            {"Wheel (working)": 3, "Wheel (faulty)": 1, "Bolt (working)": 2},
        ),
        "Assemble Cart": ({"Wheel (ready)": 4, "Bolt (ready)": 2}, {"Cart (ready)": 1}),
        "Open Wheel (working)": ({"Wheel (working)": 1}, {"Tyre (working)": 1, "Bolt (working)": 3}),
        "Open Wheel (faulty)": (
            {"Wheel (faulty)": 1},
            {"Tyre (working)": 0.2, "Tyre (faulty)": 0.8, "Bolt (working)": 2.7, "Bolt (faulty)": 0.3},
        ),
        "Assemble Wheel": ({"Tyre (ready)": 1, "Bolt (ready)": 3}, {"Wheel (ready)": 1}),
        "Recondition Tyre": ({"Tyre (working)": 1}, {"Tyre (ready)": 1}),
        "Recondition Bolt": ({"Bolt (working)": 1}, {"Bolt (ready)": 1}),
    }


def test_repair_and_reuse_of_a_whole_assembly():
    changes = ["parts.Tyre.repair_cost=2", "parts.Tyre.repair_yield=80%", "parts.Wheel.recondition_cost=0"]
    derived = flows(load(cart(), changes))
    assert derived["Repair Tyre"] == ({"Tyre (faulty)": 1}, {"Tyre (ready)": 0.8})
    assert derived["Recondition Wheel"] == ({"Wheel (working)": 1}, {"Wheel (ready)": 1})


def test_the_new_unit_follows_the_parts_unless_it_is_given():
    scenario = load(cart())
    assert scenario.product.new_cost == 4 * (6 + 3 * 0.5 + 1) + 2 * 0.5 + 2 + 5
    assert scenario.product.new_impact == 4 * 2
    assert load(scenario, ["parts.Bolt.purchase_cost=1.5"]).product.new_cost == 42 + 14
    assert load(scenario, ["parts.Bolt in Cart.quantity=4"]).product.new_cost == 42 + 1
    assert load(scenario, ["parts.Wheel.purchase_cost=7.5"]).product.new_cost == 42 - 4
    given = load(scenario, ["product.new_cost=42"])
    assert load(given, ["parts.Bolt.purchase_cost=1.5"]).product.new_cost == 42


def test_a_dropped_grade_takes_its_chances_along():
    assert load("office-chair", ["grades.good.drop=yes"]).parts[1].works == {"poor": 0.2}


def test_a_shared_part_keeps_its_prices_when_their_row_is_dropped():
    assert load(cart(), ["parts.Bolt in Wheel.drop=yes"]).product.new_cost == 42 - 4 * 3 * 0.5


def test_any_depth():
    chain = [
        {"name": f"level {n}", "parent": f"level {n - 1}", "works_in_faulty": 0.5, "assemble_cost": 1}
        for n in range(2, 1200)
    ]
    top = [{"name": "level 0"}, {"name": "level 1", "parent": "level 0", "works": {"used": 0.5}}]
    bottom = {"name": "core", "parent": "level 1199", "works_in_faulty": 0.5, "purchase_cost": 7}
    assert load(cart() | {"parts": [bottom, *chain, *top]}).product.new_cost == 7 + 1198 + 5


def test_as_a_matrix_it_has_the_same_model():
    parts = load("office-chair")
    matrix = load(to_document(parts, matrix=True))
    assert not matrix.parts
    assert (matrix.items, matrix.operations, matrix.grades) == (parts.items, parts.operations, parts.grades)


def test_the_smartphone_as_parts_has_the_optima_of_its_matrix():
    sweep = solve_sweep(load("smartphone-bom"), [0, 70_000, 100_000], workers=1)
    assert sweep.baseline.profit == pytest.approx(1_136_058.80, abs=0.01)
    profits = [point.plan.profit for point in sweep]
    assert profits == pytest.approx([1_552_421.10, 1_490_965.93, 1_134_896.82], rel=1e-5)


WORKSHOP_AS_A_MATRIX = """
offers:
- {name: Rebuilt, item: Mill (ready), product: Mill, performance: 0.8, avoided_impact: 50}
- {name: Smart, item: Smart mill (ready), product: Mill, performance: 1, avoided_impact: 50}
- {name: Rebuilt pump, item: Pump (ready), product: Pump, performance: 0.5, avoided_impact: 20}
grades:
- {name: good, item: "Mill (used, good)", product: Mill, available: 30, full_takeback_price: 20}
- {name: worn, item: "Mill (used, worn)", product: Mill, available: 50, full_takeback_price: 10}
- {name: pumps, item: "Pump (used, pumps)", product: Pump, available: 20, full_takeback_price: 10}
items:
- {name: Mill (ready), holding_cost: 5, stock_limit: 8, initial_stock: 2}
- {name: "Mill (used, good)", recycling_cost: -3, holding_cost: 1, stock_limit: 40}
- {name: "Mill (used, worn)", recycling_cost: -3, holding_cost: 1, stock_limit: 40, initial_stock: 6}
- {name: Mill (untested), recycling_cost: -3}
- {name: Mill (failed), recycling_cost: -3}
- {name: Smart mill (ready)}
- {name: Pump (ready)}
- {name: "Pump (used, pumps)"}
- {name: Motor (ready), recycling_impact: 1, holding_cost: 2, stock_limit: 7, initial_stock: 3,
  purchase_cost: 50, purchase_impact: 9, purchase_limit: 25, part_number: M-1}
- {name: Motor (working), recycling_impact: 1, holding_cost: 2, stock_limit: 7,
  sale_price: 60, sale_limit: 4, sale_saving: 9}
- {name: Motor (faulty), recycling_impact: 1, holding_cost: 2, stock_limit: 7}
- {name: Seal (ready), purchase_cost: 1}
- {name: Screen (ready), purchase_cost: 15}
operations:
- {name: "Open Mill (used, good)", cost: 4, uses: {Labour: 0.5},
  inputs: {"Mill (used, good)": 1}, outputs: {Motor (working): 1}}
- {name: "Open Mill (used, worn)", cost: 4, uses: {Labour: 0.5},
  inputs: {"Mill (used, worn)": 1}, outputs: {Motor (working): 0.6, Motor (faulty): 0.4}}
- {name: "Refurbish Mill (used, good)", cost: 35, impact: 2, capacity: 10,
  inputs: {"Mill (used, good)": 1}, outputs: {Mill (untested): 0.95}}
- {name: Assemble Mill, cost: 6, inputs: {Motor (ready): 1, Seal (ready): 2}, outputs: {Mill (untested): 1}}
- {name: Test Mill, cost: 2, impact: 1, uses: {Labour: 0.1},
  inputs: {Mill (untested): 1}, outputs: {Mill (ready): 0.9, Mill (failed): 0.1}}
- {name: Rework Mill, cost: 7, impact: 3, inputs: {Mill (failed): 1}, outputs: {Mill (untested): 0.8}}
- {name: Upgrade to Smart mill, cost: 3,
  inputs: {Mill (ready): 1, Screen (ready): 1}, outputs: {Smart mill (ready): 1}}
- {name: "Open Pump (used, pumps)", cost: 1,
  inputs: {"Pump (used, pumps)": 1}, outputs: {Motor (working): 0.25, Motor (faulty): 0.75}}
- {name: Assemble Pump, cost: 2, inputs: {Motor (ready): 1, Seal (ready): 1}, outputs: {Pump (ready): 1}}
- {name: Recondition Motor, cost: 5, inputs: {Motor (working): 1}, outputs: {Motor (ready): 1}}
- {name: Repair Motor, cost: 20, fixed_cost: 100, uses: {Bench: 1.5},
  inputs: {Motor (faulty): 1}, outputs: {Motor (ready): 0.5}}
periods:
- {name: Spring}
- {name: Autumn, set: {items.Motor (ready).purchase_cost: 51, operations.Repair Motor.uses.Bench: 2}}
"""


def test_a_bill_that_says_everything_equals_its_matrix_in_each_period():
    bill = load(workshop())
    matrix = load(workshop() | yaml.safe_load(WORKSHOP_AS_A_MATRIX) | {"parts": None})
    for derived, by_hand in zip(periods_of(bill), periods_of(matrix), strict=True):
        assert set(derived.items) == set(by_hand.items)
        assert set(derived.operations) == set(by_hand.operations)
        assert (derived.offers, derived.grades) == (by_hand.offers, by_hand.grades)
    assert warnings_of(bill) == []


@pytest.mark.parametrize("form", ["s.yaml", "s.xlsx", "s"])
def test_such_a_bill_survives_saving(tmp_path, form):
    save(load(workshop()), tmp_path / form)
    assert load(tmp_path / form) == load(workshop())


@pytest.mark.parametrize("part", ["Cart", "Wheel", "Tyre"])
@pytest.mark.parametrize("field", [name for name in Item.model_fields if name != "name"])
def test_no_field_of_an_item_is_dropped_silently(part, field):
    try:
        scenario = load(cart(), [f"parts.{part}.{field}=0.25"])
    except ValueError as error:
        assert part == "Cart" and "does not apply to the product itself" in str(error)
    else:
        assert any(getattr(item, field) in (0.25, "0.25") for item in scenario.items if part in item.name)


def test_a_test_leaves_the_new_unit_alone_and_a_consumable_adds_to_it():
    tested = load(cart(), ["parts.Cart.test_cost=9", "parts.Cart.test_yield=0.5", "parts.Wheel.test_cost=1"])
    assert tested.product.new_cost == 42
    assert not any("new_cost" in warning for warning in warnings_of(tested))
    glue = {"name": "Glue", "parent": "Wheel", "consumable": True, "purchase_cost": 2}
    assert load(cart() | {"parts": [*cart()["parts"], glue]}).product.new_cost == 42 + 4 * 2


def test_product_stands_for_the_first_of_several():
    offers = workshop()["offers"][1:]
    scenario = load(workshop() | {"product": {"performance": 1}, "offers": offers})
    reman = offers_of(scenario)[1]
    assert (reman.item, reman.product, scenario.product.new_cost) == ("Mill (ready)", "Mill", 50 + 2 + 6)
    assert load(scenario) == scenario


def test_a_product_that_no_offer_sells_is_recycled_like_a_used_one():
    assert load(workshop(), ["offers.Rebuilt.drop=yes"]).items[0].recycling_cost == -3


def test_a_period_in_which_no_part_is_faulty_keeps_the_items():
    scenario = load(cart() | {"periods": [{"name": "A", "set": {"parts.Wheel.works.used": 1}}]})
    (period,) = periods_of(scenario)
    assert period.items == scenario.items
    assert list(flows(period)) == list(flows(scenario))
    assert flows(period)["Open Cart (used, used)"][1] == {"Wheel (working)": 4, "Bolt (working)": 2}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("parts.Mill.test_cost=null", "has no effect without test_cost"),
        ("parts.Mill.refurbish_cost=null", "has no effect without refurbish_cost"),
        ("parts.Mill.refurbish_cost.pumps=3", "is not a grade of 'Mill'"),
        ("parts.Mill.hours.opne=1", "Did you mean 'open'?"),
        ("parts.Pump.capacity.test=1", "no such step. Its steps are 'open', 'assemble'."),
        ("parts.Mill.resource=null", "Say which of 'Labour', 'Bench'"),
        ("parts.Mill.sale_price=3", "does not apply to the product itself"),
        ("parts.Motor.test_cost=3", "no part has this one as its parent"),
        ("parts.Motor.used_holding_cost=3", "applies only to a product"),
        ("parts.Seal.recondition_cost=1", "a consumable is never taken from a used unit"),
        ("parts.Seal.purchase_cost=null", "always bought new"),
        ("parts.Screen.sale_price=1", "no working one ever comes out"),
        ("parts.Screen.works.good=1", "an upgrade is never taken apart"),
        ("parts.Smart mill.upgrade_of=Motor", "'Motor' is a part"),
        ("parts.Smart mill.upgrade_of=Smart mill", "upgrade of itself"),
        ("parts.Smart mill.open_cost=1", "no used units of its own"),
        ("grades.worn.product=null", "must name the product"),
        ("offers.Smart.item=Smart mil", "Did you mean 'Smart mill'?"),
        ("offers.Smart.product=Pump", "the offer is made from 'Mill'"),
        ("periods.Autumn.set={parts.Pump.test_cost: 1}", "all periods must have the same items"),
    ],
)
def test_mistakes(change, words):
    faults = faults_of(workshop(), [change])
    assert words in faults[0]
    assert not any("has a product label" in fault for fault in faults)
