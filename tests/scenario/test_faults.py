"""One broken scenario for each mistake."""

import copy
import random
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import linprog

from greenprofit_moo.errors import InputError
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.advice._warnings import warnings_of
from tests.scenario.samples import CART, LAMP, cart, faults_of, lamp, only_fault, shop, workshop, written

LINEAR = "critical_price: 60, reman_factor: 0.5"
PRICE = "full_takeback_price: 8"


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("size: 500", "sise: 500", 6, ["segments.Homes", "Did you mean 'size'?"]),
        ("size: 500", "size: 500, size: 9", 6, ["'size' is repeated"]),
        ("size: 500", "size: 500, Size: 9", 6, ["repeated as 'Size'"]),
        ("size: 500, ", "", 6, ["segments.Homes.size", "is missing"]),
        ("size: 500", "size: -5", 6, ["is -5, but must be at least 0"]),
        ("size: 500", "size: .nan", 6, ["is not a number"]),
        ("size: 500", "size: 1e30", 6, ["past the limit"]),
        ("size: 500", "size: '1,500'", 6, ["ambiguous"]),
        ("Bulb: 0.6", "Bulb: 0,6", 15, ["'6' stands alone after a comma"]),
        ("Bulb: 0.6", "Blub: 0.6", 15, ["operations.Open.outputs.Blub", "Did you mean 'Bulb'?"]),
        ("Bulb: 0.6", "Bulb: -0.6", 15, ["at least 0"]),
        ("Bulb: 0.6", "Bulb: 0.6, bulb: 1", 15, ["repeats 'Bulb'"]),
        ("name: Open", "name: Assemble", 15, ["name is repeated", "line 14"]),
        ("cost: 1,", "uses: {labour: 1},", 15, ["none of the resources is named 'labour'"]),
        (
            "{Lamp: 1}",
            "{Lamp: 1, Used lamp: 2}",
            15,
            ["the loop of 'Assemble', 'Open' makes", "out of nothing"],
        ),
        ("{Lamp: 1}", "{}", 2, ["no operation makes 'Lamp'"]),
        ("{name: Lamp}", "{name: Lamp, purchase_cost: 9}", 10, ["cannot be bought"]),
        ("item: Used lamp", "item: Lamp", 4, ["is the finished product"]),
        ("purchase_cost: 10", "purchase_cost: 10, recycling_cost: -11", 12, ["profit grows without limit"]),
        (
            "purchase_impact: 5",
            "purchase_impact: 5, recycling_impact: -6",
            12,
            ["saving grows without limit"],
        ),
        ("price: 40", "price: 60", 6, ["segments.Homes", "no alternative"]),
        (PRICE, "impact: 1", 4, ["grades.used", "no full_takeback_price and no response"]),
        (PRICE, f"{PRICE}, response: [[0, 1]]", 4, ["has both"]),
        (PRICE, "response: [[0, 0.5], [9, 0.4]]", 4, ["grades.used.response[2].rate", "falls"]),
        (PRICE, "response: [[0, 0.5], [0, 0.6]]", 4, ["does not rise"]),
        (PRICE, "response: [[0, 0], [9, 1.2]]", 4, ["grades.used.response[2].rate", "from 0 to 1"]),
        (PRICE, "response: [[0, 0, 1]]", 4, ["point of 3 values"]),
        (
            f"{PRICE}}}",
            "response: [[9, 0.5]]}\ntakeback: {minimum_rate: 0.51}",
            5,
            ["51 units cannot be met"],
        ),
        (LINEAR, "demand: logit, price_coefficient: 0.1", 6, ["Homes.price_coefficient", "sign"]),
        (LINEAR, f"{LINEAR}, reman_coefficient: -1", 6, ["belongs to logit demand"]),
        (LINEAR, "demand: logit, price_coefficient: -1, no_purchase_utility: 201", 6, ["beyond ±200"]),
        (LINEAR, "demand: probit", 6, ["linear or logit"]),
        ("name: lamp", "format: 3", 1, ["format 3 is not known"]),
        ("name: lamp", "discount_rate: -1", 1, ["discount_rate", "at least 0"]),
        ("name: lamp", "name: a: b", 1, ["not valid YAML"]),
        ("name: lamp", "name: !!python/name:os.getcwd x", 1, ["has the tag"]),
    ],
)
def test_each_mistake_gives_one_fault_with_its_line(tmp_path, old, new, line, words):
    assert old in LAMP
    fault = only_fault(written(tmp_path, LAMP.replace(old, new)))
    assert all(word in fault for word in [f"scenario.yaml, line {line}", *words]), fault


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Tyre, parent: Wheel", "Tyre, parent: Weel", "Did you mean 'Wheel'?"),
        ("Tyre, parent: Wheel, works_in_faulty: 0.2", "Tyre", "Only the product, 'Cart', has none"),
        ("Wheel, parent: Cart", "Wheel, parent: Tyre", "makes a cycle"),
        ("works_in_faulty: 0.2, ", "", "chance of working inside a faulty 'Wheel'"),
        (", works: {used: 1}", "", "works): is missing for grade 'used'"),
        ("{used: 0.75}", "{used: 75}", "write 75% or 0.75"),
        ("{used: 0.75}", "{usd: 0.75}", "Did you mean 'used'?"),
        ("quantity: 2,", "purchase_cost: 0.7,", "0.7 here, but 0.5 in another row"),
        ("Cart, quantity: 2, works: {used: 1}", "wheel, works_in_faulty: 1", "repeated in the same parent"),
        ("open_cost: 1", "purchase_cost: 1", "does not apply to the product itself"),
        ("purchase_cost: 6, ", "", "cannot be derived: there is no purchase_cost for 'Tyre'"),
        ("performance: 0.7", "performance: 0.7, item: Cart", "derived from the parts"),
        ("open_cost: 1,", "open_cost: 1, works_in_faulty: 1,", "does not apply"),
        ("assemble_cost: 1}", "assemble_cost: 1, recycling_cost: -9}", "then running 'Assemble Wheel'"),
    ],
)
def test_mistakes_in_a_bill_of_materials(tmp_path, old, new, words):
    assert old in CART
    assert words in faults_of(written(tmp_path, CART.replace(old, new)))[0]


def test_faults_of_fields_and_of_references_come_together(tmp_path):
    text = LAMP.replace("available: 100", "available: -1").replace("cost: 1,", "cost: abc, capcity: 3,")
    text = text.replace("{Lamp: 1}", "{}").replace("price: 40", "price: 70")
    faults = faults_of(written(tmp_path, text), ["product.new_cots=3"])
    expected = [
        "at least 0",
        "'abc'",
        "'capacity'",
        "no operation makes",
        "no alternative",
        "'new_cost'",
    ]
    assert [sum(words in fault for fault in faults) for words in expected] == [1] * len(faults)


@pytest.mark.parametrize(
    "changes",
    [
        ["grades.used.available=0", "segments.Homes.size=0", "takeback.minimum_rate=1"],
        ["segments.Homes.reman_factor=0"],
        ["competitors=[]", "segments.Homes.outside_utility=0.1"],
        ["operations.Open.inputs.Bulb=0.1"],
        ["operations.Open.outputs={}"],
        ["operations.Open.inputs={}"],
        ["items.Bulb.recycling_cost=-10"],
        ["items.Bulb.recycling_cost=-11", "items.Bulb.purchase_limit=5"],
        ["grades.used.response=[[9, 0.29]]", "takeback.minimum_rate=0.29"],
    ],
)
def test_odd_but_valid(changes):
    assert load(lamp(), changes) != load(lamp())


def random_network(rng):
    """Operations lead only to later items, so there is no cycle."""
    document, names = lamp(), [f"x{index}" for index in range(6)]
    for name in names:
        price = rng.choice([None, rng.randint(3, 9)])
        document["items"].append({"name": name, "purchase_cost": price, "recycling_cost": -rng.randint(0, 3)})
    for index in range(5):
        cut = rng.randint(1, 5)
        inputs = {name: rng.randint(1, 2) for name in rng.sample(names[:cut], min(cut, rng.randint(1, 2)))}
        outputs = {
            name: rng.randint(1, 2) for name in rng.sample(names[cut:], min(6 - cut, rng.randint(1, 3)))
        }
        step = {"name": f"step {index}", "cost": rng.randint(0, 2), "inputs": inputs, "outputs": outputs}
        document["operations"].append(step | ({"capacity": 5} if rng.random() < 0.2 else {}))
    return document


def profit_is_unbounded(items, steps):
    net = [
        [step["outputs"].get(i["name"], 0) - step["inputs"].get(i["name"], 0) for step in steps]
        for i in items
    ]
    costs = [step["cost"] for step in steps] + [i["purchase_cost"] or 0 for i in items]
    costs += [i["recycling_cost"] for i in items]
    bounds = [(0, step.get("capacity", 1e9)) for step in steps]
    bounds += [(0, None if i["purchase_cost"] else 0) for i in items] + [(0, None)] * len(items)
    balance = np.hstack([net, np.eye(len(items)), -np.eye(len(items))])
    return linprog(costs, A_eq=balance, b_eq=np.zeros(len(items)), bounds=bounds).fun < -1e6


def test_gaining_loops_are_refused_just_when_a_linear_programme_is_unbounded():
    rng, verdicts = random.Random(1), []
    for _ in range(200):
        document = random_network(rng)
        verdicts.append(profit_is_unbounded(document["items"][3:], document["operations"][2:]))
        if verdicts[-1]:
            assert "profit grows without limit by buying 'x" in only_fault(document)
        else:
            load(document)
    assert 10 < sum(verdicts) < 190


def test_any_value_in_any_place_gives_a_scenario_or_an_input_error():
    rng, refused = random.Random(2), 0
    junk = [
        None,
        "",
        "x",
        -1,
        0,
        True,
        float("nan"),
        [],
        [1],
        [[1, 2]],
        {},
        {"a": 1},
        [{}],
        b"x",
        "Bolt",
        "Cart",
    ]
    for _ in range(600):
        document = rng.choice([lamp, cart, shop, workshop])()
        document = {"takeback": {"minimum_rate": 0.1}, "resources": [{"name": "r", "capacity": 1}]} | document
        for _ in range(rng.randint(1, 3)):
            holder, key = document, rng.choice([*document, "offers", "product", "replace", "parts"])
            while isinstance(
                inner := holder.get(key) if isinstance(holder, dict) else holder[key], dict | list
            ):
                if not inner or rng.random() < 0.15:
                    break
                extra = [
                    "response",
                    "drop",
                    "demand",
                    "works",
                    "uses",
                    "market",
                    "product",
                    "item",
                    "set",
                    "upgrade_of",
                ]
                holder, key = (
                    inner,
                    rng.choice([*inner, rng.choice(extra)] if isinstance(inner, dict) else range(len(inner))),
                )
            holder[key] = copy.deepcopy(rng.choice(junk))
        try:
            warnings_of(load(document))
        except InputError:
            refused += 1
    assert 400 < refused < 600


def test_an_ordinary_yaml_scenario_loads_nothing_heavy():
    code = (
        "import sys; from greenprofit_moo.scenario._load import load;"
        "from greenprofit_moo.scenario.advice._warnings import warnings_of;"
        "[warnings_of(load(name)) for name in ('smartphone', 'office-chair', 'diesel-engine')];"
        "print({'numpy', 'scipy', 'pandas', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
