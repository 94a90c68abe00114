import numpy as np
import pandas as pd
import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis.whatif._equilibrium import REST, scenario_after
from greenprofit_moo.report._whatif import equilibrium_sentences, seller_table
from tests.kettle import kettle, kettle_document

pytestmark = pytest.mark.usefixtures("in_process")


def calvano(ours, theirs, **more):
    """Calvano, Calzolari, Denicolo and Pastorello (2020): utility 8 - 4 x price. Money is times 100."""
    buyers = {"name": "all", "size": 1e6, "demand": "logit", "price_coefficient": -0.04}
    return gp.load(
        {
            "offers": [{"name": f"ours {at}", "performance": 1, "cost": x} for at, x in enumerate(ours)],
            "competitors": [
                {"name": f"theirs {at}", "performance": 1, "price": 200, "cost": x}
                for at, x in enumerate(theirs)
            ],
            "segments": [buyers | {"performance_coefficient": 8}],
            **more,
        }
    )


@pytest.mark.parametrize(
    ("ours", "theirs", "prices"),
    [
        ([100], [100], [147.2927] * 2),
        ([100], [100, 100], [137.016] * 3),
        ([100], [50], [137.233, 120.377]),
        ([50], [100], [120.377, 137.233]),
        ([100, 100], [5000], [192.4981] * 2),
    ],
)
def test_the_published_equilibria(ours, theirs, prices):
    found = gp.equilibrium(calvano(ours, theirs))
    rows = found.to_frame()
    assert found.status == "equilibrium"
    assert rows["price"].tolist()[: len(prices)] == pytest.approx(prices, rel=1e-4)
    assert rows["could_gain"].max() <= 1e-5 * found.plan.profit


def test_two_offers_of_ours_against_pyblp():
    pyblp = pytest.importorskip("pyblp")
    pyblp.options.verbose = False
    costs, appeal = [100, 80, 90, 110], [0.3, -0.5, 0, 0.4]
    names = ["offers.ours 0", "offers.ours 1", "competitors.theirs 0", "competitors.theirs 1"]
    scenario = gp.load(
        calvano(costs[:2], costs[2:]), {f"{n}.appeal": x for n, x in zip(names, appeal, strict=True)}
    )
    products = pd.DataFrame({"market_ids": 0, "firm_ids": [0, 0, 1, 2], "x": appeal})
    market = pyblp.Simulation(
        pyblp.Formulation("1 + prices + x"), products, beta=[8, -0.04, 1], xi=np.zeros(4)
    )
    theirs = market.replace_endogenous(costs=costs).product_data
    rows = gp.equilibrium(scenario).to_frame()
    assert rows["price"].tolist() == pytest.approx(theirs.prices.ravel().tolist(), rel=1e-4)
    assert rows["units"].tolist() == pytest.approx((1e6 * theirs.shares.ravel()).tolist(), rel=1e-3)


def test_each_period_and_market_has_its_own_prices():
    periods = [{"name": "A"}, {"name": "B", "set": {"competitors.theirs 0.cost": 50}}]
    scenario = calvano([100], [100], periods=periods, discount_rate=0.1)
    rows = gp.equilibrium(scenario).to_frame()
    assert [*rows["price@A"], *rows["price@B"]] == pytest.approx(
        [147.2927, 147.2927, 137.233, 120.377], rel=1e-4
    )
    margins = [
        (rows[f"price@{name}"][1] - cost) * rows[f"units@{name}"][1] for name, cost in (("A", 100), ("B", 50))
    ]
    assert rows["profit"][1] == pytest.approx(margins[0] + margins[1] / 1.1)

    segment = calvano([100], [100]).segments[0].model_dump(exclude_defaults=True)
    apart = calvano([100], [100]).model_dump(include={"offers", "competitors"}, exclude_defaults=True)
    for section, cost in (("offers", 100), ("competitors", 50)):
        apart[section] = [
            *apart[section],
            apart[section][0] | {"name": section, "cost": cost, "market": "far"},
        ]
    rows = gp.equilibrium(
        gp.load(apart | {"segments": [segment, segment | {"name": "far", "market": "far"}]})
    ).to_frame()
    assert rows["price"].tolist() == pytest.approx([147.2927, 137.233, 147.2927, 120.377], rel=1e-4)


def test_a_rival_finds_the_higher_of_two_peaks_and_our_rows_sum_to_our_profit():
    document = kettle_document()
    document["segments"] = [
        document["segments"][0] | {"size": 3000},
        {"name": "rich", "size": 500, "critical_price": 1000, "reman_factor": 0.1, "outside_utility": 0.2},
    ]
    document["competitors"] = [
        {"name": "keen", "performance": 1, "price": 60, "cost": 35},
        {"name": "asleep", "performance": 0.5, "price": 70},
    ]
    scenario = gp.load(document, {"offers.new.max_price": 70, "offers.reman.max_price": 50})
    found = gp.equilibrium(scenario, 100)
    rows, plan = found.to_frame().set_index("name"), found.plan
    prices, profit = np.linspace(35, 1000, 100_000), 0
    for size, critical, reman in ((3000, 100, 0.5), (500, 1000, 0.1)):
        others = (
            1
            - plan.price_new / critical
            + reman * (1 - plan.price_reman / critical)
            + 0.5 * (1 - 70 / critical)
        )
        pull = np.maximum(1 - prices / critical, 0)
        profit += size * pull / (pull + others + 0.2) * (prices - 35)
    assert (
        rows["price"]["keen"] == pytest.approx(prices[profit.argmax()], rel=1e-3)
        and rows["price"]["keen"] > 500
    )
    assert rows["price"]["asleep"] == 70 and rows["kind"].tolist() == ["ours", "ours", "reacts", "fixed"]
    assert rows["profit"][["new", "reman"]].sum() == pytest.approx(plan.profit) and plan.saving >= 100
    again = gp.solve_sweep(scenario_after(scenario, found), [100])[0].plan
    assert again.profit == pytest.approx(plan.profit, rel=1e-5)


def test_replies_that_go_round_claim_no_equilibrium():
    """Each undercuts the other for the bargain hunters, until one gives up and charges the others dearly."""
    segments = [
        {
            "name": name,
            "size": size,
            "demand": "logit",
            "price_coefficient": slope,
            "performance_coefficient": pull,
        }
        for name, size, slope, pull in (("hunters", 10_000, -0.5, 75), ("others", 6000, -0.02, 3))
    ]
    steps = {"offers.ours 0.price_step": 10, "offers.ours 0.max_price": 300}
    scenario = gp.load(calvano([100], [100], segments=segments), steps)
    found = gp.equilibrium(scenario)
    rows = found.to_frame()
    assert found.status == "cycle" and (rows["price_high"] > rows["price_low"] + 5).all()
    assert rows["could_gain"][1] > 1e-3 * rows["profit"][1]
    assert equilibrium_sentences(found, scenario)[0].startswith("No equilibrium was found")


def test_a_circle_among_the_rivals_is_no_equilibrium_either():
    segments = [
        {"name": "hunters", "size": 10_000, "demand": "logit", "price_coefficient": -0.5},
        {"name": "others", "size": 6000, "demand": "logit", "price_coefficient": -0.02},
    ]
    pulls = {"segments.hunters.performance_coefficient": 75, "segments.others.performance_coefficient": 3}
    found = gp.equilibrium(gp.load(calvano([5000], [100, 100], segments=segments), pulls))
    assert found.status in ("cycle", "unsettled") and found.to_frame()["could_gain"].max() > 1000


IDLE = {
    "format": 2,
    "offers": [{"name": "n", "performance": 1, "cost": 500}],
    "segments": [
        {"name": "s", "size": 100, "critical_price": 200, "reman_factor": 1, "outside_utility": 0.1}
    ],
    "competitors": [
        {"name": "a", "performance": 1, "price": 40, "cost": 30},
        {"name": "b", "performance": 1, "price": 50},
    ],
    "grades": [{"name": "g", "item": "Used", "available": 0, "full_takeback_price": 100}],
    "items": [{"name": "Used", "initial_stock": 1, "sale_price": 50, "sale_limit": 1}],
    "operations": [],
    "takeback": {"discard_impact": 0},
    "periods": [{"name": "P0"}, {"name": "P1", "set": {"competitors.b.price": 170}}],
}


@pytest.mark.parametrize("cost", [500, 20])
def test_a_new_offer_does_not_earn_the_spare_parts_and_a_fixed_price_does_not_move(cost):
    found = gp.equilibrium(scenario := gp.load(IDLE, {"offers.n.cost": cost}))
    rows = found.to_frame().set_index("name")
    own = rows["units"]["n"] and rows["units"]["n"] * (rows["price"]["n"] - cost)
    assert rows["profit"][rows["kind"] == "ours"].to_dict() == pytest.approx({"n": own, REST: 50})
    assert bool(own) == (cost == 20) and found.plan.profit == pytest.approx(own + 50)
    assert rows["price"]["b"] == rows["price_before"]["b"] and rows["price"]["a"] > 40
    assert seller_table(found, scenario).rows[1] == [f"{REST} (ours)", "", "", "", "", "50.00", "50.00"]


def test_without_a_competitors_cost_it_is_refused():
    with pytest.raises(gp.InputError, match="competitors: there are none"):
        gp.equilibrium(kettle())
    with pytest.raises(gp.InputError, match="none of 'theirs 0' has a cost"):
        gp.equilibrium(calvano([100], [None]))
