import pytest

from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.solve import solve_sweep
from tests.scenario.samples import cart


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
