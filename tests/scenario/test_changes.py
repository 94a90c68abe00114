"""extends and --set."""

import pickle

import pytest

from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Part
from tests.scenario.samples import LAMP, cart, lamp, only_fault, workshop, written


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
        ("competitors.*.price*=2", "'competitors.*.price' matches nothing"),
        ("parts.*.works.god=1", "matches nothing"),
        ("parts.*.repair_cost*=2", "no repair_cost is given"),
        ("parts.*.works.**=1.2", "would make parts.Bolt.works.used 1.2"),
        ("parts.*.parent*=2", "not a number"),
        ("parts.*.purchase_cost*=x", "'x' is not a number"),
        ("parts.*.purchase_cost=x", "'x' is not a number"),
        ("returns.1.share=1", "there are 0"),
    ],
)
def test_a_bad_change_is_quoted(change, words):
    fault = only_fault(cart(), [change])
    assert fault.startswith(f"--set {change}") and words in fault


def test_multiplying_starts_from_the_value_in_effect():
    scenario = load(cart(), ["parts.Bolt.purchase_cost*=3", "parts.Tyre.repair_yield *= 80%"])
    assert [part.purchase_cost for part in scenario.parts if part.name == "Bolt"] == [1.5, 1.5]
    assert scenario.parts[2].repair_yield == 0.8
    assert load(cart(), ["product.new_cost*=2"]).product.new_cost == 84
    assert load(cart(), ["product.reman_performance*=0.1"]).product.reman_performance == 0.07
    assert [offer.cost for offer in offers_of(load(cart(), ["offers.*.cost*=2"]))] == [84, 10]
    assert load(cart(), ["parts.*.purchase_cost*=1", "offers.*.min_price*=2"]) == load(cart())


def test_a_star_stands_for_every_entry():
    chair = load("office-chair")
    halved = load(chair, ["parts.*.works.**=0.5"])
    assert [dict(part.works) for part in halved.parts] == [
        {grade: chance / 2 for grade, chance in part.works.items()} for part in chair.parts
    ]
    assert halved == load(chair, {"parts.*.works.**": 0.5}) == load(chair, ["parts.*.works*=0.5"])
    assert {
        chance for part in load(chair, ["parts.*.works.*=0.5"]).parts for chance in part.works.values()
    } == {0.5}
    assert [part.quantity for part in load(cart(), ["parts.*.quantity*=2"]).parts] == [1, 8, 2, 6, 4]


def test_a_star_passes_over_entries_that_cannot_have_the_value():
    changes = ["parts.*.open_cost=7", "parts.*.works_in_faulty=0.5", "parts.*.repair_cost=3"]
    rows = [(part.open_cost, part.works_in_faulty, part.repair_cost) for part in load(cart(), changes).parts]
    assert rows == [(7, None, None), (7, None, 3), (0, 0.5, 3), (0, 0.5, 3), (0, None, 3)]
    outputs = [dict(step.outputs) for step in load(lamp(), ["operations.*.outputs.bulb=0.7"]).operations]
    assert outputs == [{"Lamp": 1}, {"Bulb": 0.7}]
    cafes, offices = load("espresso", ["segments.*.critical_price=2000"]).segments
    assert (cafes.critical_price, offices.critical_price) == (None, 2000)


@pytest.mark.parametrize(
    "name",
    [name for name, field in fields_of(Part).items() if field.kind == "number" and name != "works_in_faulty"],
)
def test_a_star_agrees_with_the_checks_on_which_parts_can_have_a_value(name):
    assert 1 in [getattr(part, name) for part in load(workshop(), [f"parts.*.{name}=1"]).parts]


def test_a_name_may_end_in_a_star(tmp_path):
    path = written(tmp_path, LAMP.replace("Bulb", "Bulb*"))
    assert load(path, ["operations.Open.outputs.Bulb*=0.5"]).operations[1].outputs == {"Bulb*": 0.5}
    assert load(path, ["operations.Open.outputs.Bulb**=0.5"]).operations[1].outputs == {"Bulb*": 0.3}


def test_a_periods_set_goes_from_wide_paths_to_narrow_ones_to_factors():
    changes = {"segments.*.size*": 2, "segments.Corporate.size": 10, "segments.*.size": 7}
    scenario = load({"extends": "office-chair", "periods": [{"name": "Q1", "set": changes}]})
    assert [segment.size for segment in periods_of(scenario)[0].segments] == [20, 14]


def test_changing_a_periods_set():
    changes = ["periods.Q1.set.segments.Cafes.size*=2", "periods.*.set.offers.New.cost*=0.5"]
    first = periods_of(load("espresso-year", changes))[0]
    assert (first.segments[0].size, offers_of(first)[0].cost) == (2 * 135, 1150 / 2)


def test_a_change_that_the_periods_override_is_pointed_out():
    (notice,) = load("espresso-year", ["segments.*.size*=2", "discount_rate=0"])._notices
    assert "no effect on segments.Cafes.size in 'Q1', 'Q2', 'Q3', 'Q4'" in notice


def test_returns_go_by_grade_offer_and_delay_in_an_extension_and_by_position_in_a_path():
    def rows(scenario):
        return [(row.grade, row.offer, row.after, row.share) for row in scenario.returns]

    patches = [
        {"grade": "good", "offer": "new", "share": 0.3},
        {"grade": "scaled", "offer": "New", "after": 2, "drop": True},
        {"grade": "good", "offer": "New", "after": 2, "share": 0.1},
    ]
    scenario = load({"extends": "espresso-cycle", "returns": patches})
    assert rows(scenario) == [("good", "New", 1, 0.3), ("scaled", "Rebuilt", 1, 0.6), ("good", "New", 2, 0.1)]
    changed = load(scenario, ["returns.*.share*=0.5", "returns[2].drop=yes", "returns.2.after=1"])
    assert rows(changed) == [("good", "New", 1, 0.15), ("good", "New", 1, 0.05)]


def test_a_dropped_entry_takes_its_returns_and_its_periods_values_along():
    assert [row.offer for row in load("espresso-cycle", ["offers.Rebuilt.drop=yes"]).returns] == ["New"] * 2
    assert len(load("espresso-year", ["segments.Cafes.drop=yes"]).periods[0].set) == 3


def test_the_offers_of_product_can_be_dropped_and_restored():
    alone = load(lamp(), ["offers.new.drop=yes", "offers.*.max_price=30"])
    assert [(offer.name, offer.max_price) for offer in offers_of(alone)] == [("reman", 30)]
    assert load(alone, ["offers.new.drop=no", "offers.reman.max_price=null"]) == load(lamp())
