"""extends and --set."""

import pickle

import pytest

from greenprofit_moo.scenario._load import load
from tests.scenario.samples import LAMP, cart, lamp, only_fault, written


def test_a_scenario_is_frozen_hashable_and_picklable():
    scenario = load("smartphone-bom")
    twin = pickle.loads(pickle.dumps(scenario))
    assert twin == scenario == load(scenario) and hash(twin) == hash(scenario)
    assert load(twin, ["parts.Camera.purchase_cost=5"]).product.new_cost == 243.7
    assert (
        repr(twin) == "<Scenario 'smartphone-bom': 2 grades, 3 segments, 19 parts, 57 items, 27 operations>"
    )
    with pytest.raises(TypeError):
        scenario.operations[0].inputs["x"] = 1
    with pytest.raises(ValueError, match="frozen"):
        scenario.product.new_cost = 1


def test_extends_merges_by_name_from_the_files_own_folder(tmp_path):
    (tmp_path / "variants").mkdir()
    written(tmp_path, LAMP, "base.yaml")
    text = """
    extends: ../base.yaml
    grades: [{name: USED, response: [[0, 0.2], [5, 1]]}]
    segments: [{name: Homes, demand: logit, price_coefficient: -0.1}]
    competitors: [{name: Rival, drop: yes}, {name: Other, performance: 1, price: 9}]
    operations: [{name: Open, cost: null, outputs: {bulb: 0.7}}]
    """
    expected = lamp() | {"name": "child", "competitors": [{"name": "Other", "performance": 1, "price": 9}]}
    expected["grades"][0] |= {"full_takeback_price": None, "response": [[0, 0.2], [5, 1]]}
    expected["segments"] = [{"name": "Homes", "size": 500, "demand": "logit", "price_coefficient": -0.1}]
    expected["operations"][1] |= {"cost": 0, "outputs": {"Bulb": 0.7}}
    assert load(written(tmp_path / "variants", text, "child.yaml")) == load(expected)


def test_replace_drops_the_bases_list():
    segment = {"name": "All", "size": 9, "critical_price": 900, "reman_factor": 0.2}
    scenario = load({"extends": "smartphone", "replace": ["segments"], "segments": [segment]})
    assert [segment.name for segment in scenario.segments] == ["All"]


@pytest.mark.parametrize(
    ("patch", "words"),
    [
        ({"items": [{"name": "Camra (R)", "purchase_cost": 1}]}, "Did you mean 'Camera (R)'?"),
        ({"operations": [{"name": "Asemble phone", "cost": 1}]}, "Did you mean 'Assemble phone'?"),
        ({"grades": [{"name": "god", "drop": True}]}, "Did you mean 'good'?"),
        ({"items": [{"name": "Camera (R)"}, {"name": "Camera (R)"}]}, "is repeated"),
        ({"extends": "smartfone"}, "Did you mean 'smartphone'?"),
    ],
)
def test_a_slip_in_an_extension_is_not_taken_for_a_new_entry(patch, words):
    assert words in only_fault({"extends": "smartphone"} | patch)


def test_set_reaches_defaults_and_names_with_dots_and_equals_signs():
    odd = "a.cost=1. b"
    document = lamp()
    document["operations"][1]["name"] = odd
    document["items"].append({"name": odd})
    changes = {
        f"operations.{odd}.capacity": 7,
        f"operations.{odd}.outputs.{odd}": 2,
        "takeback.minimum_rate": "5%",
    }
    scenario = load(document, changes)
    assert (scenario.operations[1].capacity, scenario.takeback.minimum_rate) == (7, 0.05)
    assert scenario.operations[1].outputs == {"Bulb": 0.6, odd: 2}
    assert load(document, [f"{path}={value}" for path, value in changes.items()]) == scenario
    assert load(scenario, ["name=x=y"]).name == "x=y"


def test_set_mends_a_value_that_is_out_of_range():
    assert load(lamp() | {"takeback": {"minimum_rate": 2}}, ["takeback.minimum_rate=null"]) == load(lamp())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("grades.usd.available=1", "Did you mean 'used'?"),
        ("grades.used.availble=1", "Did you mean 'available'?"),
        ("grades.used=1", "needs a name and a field"),
        ("grades.used.available", "PATH=VALUE"),
        ("grades.used.available=", "has no value"),
        ("grades.used.available=-1", "at least 0"),
        ("grades.used.available=1,500", "ambiguous"),
        ("minimum_rate=1", "takeback.minimum_rate"),
        ("parts.Bolt.quantity=1", "parts.Bolt in Wheel.quantity"),
        ("items.Tyre (ready).purchase_cost=1", "derived from the parts"),
    ],
)
def test_a_bad_change_is_quoted(change, words):
    fault = only_fault(cart(), [change])
    assert fault.startswith(f"--set {change}") and words in fault
