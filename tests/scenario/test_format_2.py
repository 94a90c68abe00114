"""Offers, price rules, loops, periods and returns: what is refused, what is not, and what `check` says."""

import random

import numpy as np
import pytest
from scipy.optimize import linprog

from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.report._understood import summary_of
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.advice._warnings import warnings_of
from tests.scenario.samples import SHOP, cart, faults_of, lamp, only_fault, shop, written

SIZE = "segments.Homes.size: 700"


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("performance: 1, ", "", 3, "offers.New.performance): is missing"),
        ("item: Lamp", "item: Lmap", 4, "Did you mean 'Lamp'?"),
        ("min_price: 40", "min_price: 90", 3, "is 90, above the max_price of 80"),
        ("available: 100", "available: 100, min_price: 3, max_price: 2", 6, "above the max_price of 2"),
        ("min_price: 40, max_price: 80", "max_price: 8", 3, "no allowed price above 0"),
        ("price_step: 10", "price_step: 0.00004", 3, "limit of 1,000,000 prices"),
        ("below: New", "below: New, price_step: 0.00001", 4, "limit of 1,000,000 prices, from 0 to 90"),
        ("available: 100", "available: 100, price_step: 1e-320", 6, "limit of 1,000,000 prices"),
        ("below: New", "below: Nwe", 4, "Did you mean 'New'?"),
        ("below: New", "below: Rebuilt", 4, "circle: 'Rebuilt' below 'Rebuilt'"),
        ("cost: 30", "below: Rebuilt", 4, "circle: 'New' below 'Rebuilt' below 'New'"),
        ("below: New, ", "", 4, "min_discount): has no offer to refer to"),
        ("available: 100", "available: 100, product: A", 4, "is blank, but every grade has a product label"),
        ("below: New", "below: New, product: A", 4, "no grade has the label 'A'"),
        ("cost: 30", "product: A", 3, "no grade has the label 'A'"),
        ("{name: Lamp}", "{name: Lamp, purchase_cost: 9}", 10, "cannot be bought"),
        ("item: Core", "item: Lamp", 6, "is the finished product"),
        ("{Failed: 1}, outputs: {Built: 1}", "{Failed: 1}, outputs: {Built: 5}", 18, "out of nothing"),
        ("{Failed: 1}, outputs: {Built: 1}", "{Failed: 1}, outputs: {Failed: 2}", 18, "out of nothing"),
        ("holding_cost: 1", "sale_price: 11", 12, "by buying 'Bulb', then selling 'Bulb'"),
        ("holding_cost: 1", "sale_price: 1, sale_saving: 1", 12, "saving grows without limit"),
        ("name: Q3", "name: Q1", 22, "the name is repeated"),
        (SIZE, "segments.Home.size: 1", 21, "Did you mean 'Homes'?"),
        (SIZE, f"{SIZE}, Segments.homes.size: 1", 21, "given twice, in two spellings"),
        (SIZE, "segments.Homes.size: many", 21, "is not a number"),
        (SIZE, "segments.Homes.size: -1", 21, "periods.Q2.set.segments.Homes.size): is -1"),
        (SIZE, "segments.Homes.name: 1", 21, "is not a number"),
        (SIZE, "operations.Test.outputs: 1", 21, "is not one number"),
        (SIZE, "product.new_cost: 1", 21, "has no product"),
        (SIZE, "discount_rate: 0.1", 21, "cannot vary by period"),
        (SIZE, "items.Bulb.initial_stock: 1", 21, "cannot vary by period"),
        (SIZE, "offers.New.max_price: 30", 21, "with this period's values, offers.New.min_price: is 40"),
        (SIZE, "segments.Homes.outside_utility: 0", 21, "no alternative"),
        (SIZE, "takeback.minimum_rate: 0.6, grades.used.max_price: 4", 21, "allowed price, at most 50 come"),
        (SIZE, "items.Bulb.purchase_cost: 12, items.Bulb.sale_price: 11.5", 20, "selling 'Bulb' in 'Q2'"),
        ("after: 1", "after: 0", 24, "whole number of at least 1"),
        ("after: 1", "after: 1.5", 24, "whole number of at least 1"),
        ("offer: New", "offer: Old", 24, "none of the offers is named 'Old'"),
        ("grade: used", "grade: usd", 24, "Did you mean 'used'?"),
        ("share: 0.6}", "share: 0.6}\n- {grade: used, offer: new, after: 2, share: 0.5}", 25, "sum to 1.1"),
    ],
)
def test_each_mistake_gives_one_fault_with_its_line(tmp_path, old, new, line, words):
    assert old in SHOP
    fault = only_fault(written(tmp_path, SHOP.replace(old, new)))
    assert f"scenario.yaml, line {line} " in fault and words in fault, fault


def two_markets():
    document = shop()
    document["offers"].append({"name": "Export", "performance": 1, "cost": 30, "market": "eu"})
    abroad = {"name": "Abroad", "size": 90, "critical_price": 90, "reman_factor": 0.5, "market": "EU"}
    document["segments"].append(abroad)
    return document | {"competitors": [{"name": "Rival", "performance": 1, "price": 50, "market": "EU"}]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (["offers.Export.below=New"], "'New' is in the market with no label, not in market 'EU'"),
        (["offers.Export.market=EUR"], "no segment has the label 'EUR'. Did you mean 'EU'?"),
        (["competitors.Rival.market=null"], "a competitor of market 'EU'"),
        (
            ["competitors.Rival.market=US", "segments.Abroad.outside_utility=1"],
            "no segment has the label 'US'",
        ),
        (
            ["offers.Export.drop=yes", "competitors=[]", "segments.Abroad.outside_utility=1"],
            "no offer has the label 'EU'",
        ),
        (
            [
                "segments.Abroad.demand=logit",
                "segments.Abroad.price_coefficient=-1",
                "offers.Export.appeal=300",
            ],
            "a utility of 300",
        ),
    ],
)
def test_mistakes_with_markets(changes, words):
    assert words in only_fault(two_markets(), changes)


def test_references_and_labels_take_their_lists_spelling():
    returns = [{"grade": "USED", "offer": "export", "after": 1, "share": 1}]
    scenario = load(
        two_markets() | {"returns": returns}, ["offers.Rebuilt.below=new", "offers.Rebuilt.item=lamp"]
    )
    _, rebuilt, export = scenario.offers
    assert (rebuilt.below, rebuilt.item, export.market) == ("New", "Lamp", "EU")
    assert (scenario.returns[0].grade, scenario.returns[0].offer) == ("used", "Export")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"offers.New.min_price": 99}, "Likewise in 'W1', 'W2', 'W3' and 48 more"),
        ({"ofers.New.cost": 1}, "'offers'"),
    ],
)
def test_a_fault_of_many_periods_is_reported_once(values, words):
    weeks = [
        {"name": f"W{week}", "set": {path: n + week for path, n in values.items()}} for week in range(52)
    ]
    assert words in only_fault(shop() | {"periods": weeks})


def test_names_that_would_make_two_columns_alike():
    periods = [{"name": "2027"}, {"name": "home@2027"}]
    assert load(shop() | {"periods": periods}).periods[1].name == "home@2027"
    items = [*shop()["items"], {"name": "Bulb@home"}]
    assert "end in 'Bulb@home@2027'" in only_fault(shop() | {"periods": periods, "items": items})


NEW_ONLY = {"offers": shop()["offers"][:1], "segments": shop()["segments"]}
SPARES_ONLY = {"grades": shop()["grades"], "items": [{"name": "Core", "sale_price": 5}]}
STOCK_ONLY = NEW_ONLY | {"offers": shop()["offers"], "items": [{"name": "Lamp", "initial_stock": 5}]}


@pytest.mark.parametrize("document", [NEW_ONLY, SPARES_ONLY, STOCK_ONLY, two_markets()])
def test_businesses_of_other_shapes_load_and_compile(document):
    scenario = load(document)
    assert scenario.format == 2 and load(scenario) == scenario
    assert summary_of(scenario)[2] == ("Offers" if scenario.offers else "Spare parts")
    assert len(warnings_of(scenario)) == (document is STOCK_ONLY)
    assert len(model_of(scenario).network.upper) > 0


@pytest.mark.parametrize(
    ("document", "section"),
    [
        ({"offers": shop()["offers"][:1]}, "segments"),
        (shop() | {"grades": None, "returns": None}, "grades"),
        (lamp() | {"product": None}, "product"),
        (lamp() | {"offers": [{"name": "new", "drop": True}, {"name": "reman", "drop": True}]}, "offers"),
    ],
)
def test_what_is_needed_follows_from_what_is_sold(document, section):
    assert only_fault(document).startswith(f"{section}: ")


@pytest.mark.parametrize(
    ("source", "changes", "expected"),
    [
        (lamp, ["format=2"], 1),
        (lamp, ["offers.new.min_price=0", "discount_rate=0"], 1),
        (lamp, ["format=1", "offers.new.max_price=50"], 2),
        (lamp, ["items.Bulb.sale_price=0"], 2),
        (lamp, ["competitors.Rival.appeal=1"], 2),
        (lamp, ["operations.Open.inputs.Lamp=0.1", "operations.Open.outputs={}"], 2),
        (lamp, ["operations.Assemble.outputs.Used lamp=0.1"], 2),
        (lamp, ["operations.Open.outputs.Used lamp=2"], 1),
        (cart, [], 1),
        (cart, ["parts.Cart.test_cost=0"], 2),
    ],
)
def test_the_format_is_2_just_when_something_of_it_is_used(source, changes, expected):
    assert load(source(), changes).format == expected


def random_year(rng):
    """Items x0 to x3 and operations in any direction, over three periods whose prices differ."""
    names, items, operations = [f"x{index}" for index in range(4)], [], []
    for name in names:
        prices = {"purchase_cost": rng.randint(5, 9), "sale_price": rng.randint(1, 5), "holding_cost": 1}
        limits = {limit: 5 for limit in ("purchase_limit", "sale_limit", "stock_limit") if rng.random() < 0.3}
        items.append({"name": name, "recycling_cost": rng.randint(-1, 2), **prices, **limits})
    for index in range(4):
        taken, *made = rng.sample(names, 3)
        outputs = {name: rng.choice([0.25, 0.5, 1]) for name in made}
        operations.append(
            {"name": f"s{index}", "cost": rng.randint(0, 3), "inputs": {taken: 1}, "outputs": outputs}
        )
    periods = [{"name": name, "set": {}} for name in "ABC"]
    for period in periods:
        name, price = rng.choice(names), rng.randint(3, 9)
        period["set"] = {f"items.{name}.purchase_cost": price, f"items.{name}.sale_price": price}
    return {
        "items": items,
        "operations": operations,
        "periods": periods,
        "discount_rate": rng.choice([0, 0.2]),
    }


def best_profit(document, free_of_charge=False):
    """With a million for no limit. Free of charge: the most that can be recycled when nothing is bought."""
    items, columns = document["items"], []
    for at, period in enumerate(document["periods"]):
        weight = (1 + document["discount_rate"]) ** -at
        for item in items:
            name = item["name"]
            buy, sell = (
                period["set"].get(f"items.{name}.{key}", item[key]) for key in ("purchase_cost", "sale_price")
            )
            columns += [
                ("buy", weight * buy, item.get("purchase_limit", 1e6), {(name, at): 1}),
                ("sell", -weight * sell, item.get("sale_limit", 1e6), {(name, at): -1}),
                (
                    "hold",
                    weight,
                    item.get("stock_limit", 1e6) * (at < 2),
                    {(name, at): -1, (name, at + 1): 1},
                ),
                ("recycle", weight * item["recycling_cost"], None, {(name, at): -1}),
            ]
        for step in document["operations"]:
            flows = {(name, at): amount for name, amount in step["outputs"].items()}
            columns.append(("run", weight * step["cost"], 1e6, flows | {(*step["inputs"], at): -1}))
    balance = [
        [flows.get((item["name"], at), 0) for *_, flows in columns] for item in items for at in range(3)
    ]
    costs = [-(kind == "recycle") if free_of_charge else cost for kind, cost, *_ in columns]
    bounds = [(0, 0 if free_of_charge and kind == "buy" else most) for kind, _, most, _ in columns]
    return -linprog(costs, A_eq=balance, b_eq=np.zeros(len(balance)), bounds=bounds).fun


def test_loops_and_gains_are_refused_just_when_a_linear_programme_is_unbounded():
    rng, verdicts = random.Random(3), []
    for _ in range(120):
        year = random_year(rng)
        # The scenario must be valid without its periods' values too.
        plain = year | {"periods": [{"name": name, "set": {}} for name in "ABC"]}
        if best_profit(year, free_of_charge=True) > 1e3:
            verdicts.append("nothing")
            assert any("out of nothing" in fault for fault in faults_of(year))
        elif best_profit(year) > 1e3 or best_profit(plain) > 1e3:
            faults = faults_of(year)
            verdicts.append("stock" if "storing" in faults[0] else "gain")
            assert all("profit grows without limit" in fault for fault in faults)
        else:
            verdicts.append("valid")
            load(year)
    assert min(map(verdicts.count, ("nothing", "stock", "gain", "valid"))) >= 3


def test_the_summary_tells_offers_rules_markets_and_periods():
    text = "\n".join(summary_of(load(two_markets(), ["grades.used.max_price=5", "grades.used.price_step=2"])))
    for words in (
        "5 prices from 40 to 80 in steps of 10",
        "any price; at least 25% below New",
        "Export: new, market EU, performance 1",
        "0% come back unpaid, 50 at a price of 4",
        "plus 60% of the sales of New, 1 period later",
        "Market EU\n  Abroad: 90 buyers",
        "a loop: 'Test', 'Rework'",
        "segments.Homes.size: 700, set in 1 period",
        "Bulb: held at 1 a period",
        # 13 to build it, 1.25 tests at 1, and 0.25 reworks at 2.
        "Rebuilt from used units         14.75",
    ):
        assert words in text
