from itertools import pairwise

import numpy as np
import pytest

from experiments.generators.products import synthetic_product
from experiments.generators.variants import document_of, with_markets
from greenprofit_moo.analysis._breakdown import (
    cost_rates,
    own_account,
    profit_terms,
    resource_use,
    saving_terms,
    segment_shares,
    timelines,
)
from greenprofit_moo.analysis._flows import flows_of
from greenprofit_moo.analysis._stages import STAGES, operation_order, structure_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import table_of
from greenprofit_moo.report._flow_layout import layout_of
from greenprofit_moo.scenario._load import load
from tests import by_hand
from tests.solved import MARKUP, front_only, kettle
from tests.tiny_business import tiny_business

_SOURCES = {
    **{
        name: lambda name=name: name for name in ("smartphone", "espresso", "espresso-year", "espresso-cycle")
    },
    "ten markets": lambda: with_markets(document_of("espresso"), 10),
    **{
        f"made {seed}": lambda seed=seed: synthetic_product(5 + 12 * seed, seed, extras=True)
        for seed in range(3)
    },
    **{f"tiny {seed}": lambda seed=seed: tiny_business(seed, periods=2 * (seed % 2)) for seed in range(12)},
}


@pytest.fixture(scope="module", params=_SOURCES)
def plans(request):
    return table_of(front_only(load(_SOURCES[request.param]()), evaluations=2000, workers=1).front)


def links_of(flows):
    return {
        (flows.nodes[source].label, flows.nodes[target].label): amount
        for (source, target), amount in zip(flows.links, flows.amounts[0], strict=True)
    }


def counts_of(flows):
    return {node.label: (count, node.unit) for node, count in zip(flows.nodes, flows.counts[0], strict=True)}


def test_the_terms_add_up_to_profit_and_saving(plans):
    for total, terms in ((plans.profit, profit_terms(plans)), (plans.saving, saving_terms(plans))):
        assert sum(terms.values()) == pytest.approx(total, rel=1e-10, abs=1e-6)


def test_the_shares_give_the_demand(plans):
    prices = np.nan_to_num(plans.group("price"), nan=np.inf)
    from_shares, demand = np.zeros((2, *plans.totals("units").shape))
    for segment in segment_shares(plans):
        from_shares[:, segment.offers] += segment.size * segment.offer_shares
    for market in model_of(plans.scenario).markets:
        demand[:, market.offers] += market.demand(prices[:, market.period, market.offers].T).T
    assert from_shares == pytest.approx(demand)


@pytest.mark.parametrize("detailed", [False, True])
def test_the_flows_balance_run_forwards_and_count_what_the_plans_do(plans, detailed):
    flows = flows_of(plans, detailed)
    net = np.zeros((len(flows.nodes), len(plans)))
    for (source, target), amounts in zip(flows.links, flows.amounts.T, strict=True):
        net[source] -= amounts
        net[target] += amounts
        assert flows.nodes[source].rank < flows.nodes[target].rank
    assert net[[node.role in STAGES for node in flows.nodes]] == pytest.approx(0, abs=1e-5)
    assert (flows.amounts >= 0).all() and len(flows.nodes) <= 36
    rebuilt = plans.totals("units")[:, model_of(plans.scenario).rebuilt]
    for role, unit, counts in (("product", "sold", rebuilt), ("purchase", "items", plans.totals("buy"))):
        shown = flows.counts[:, [(node.role, node.unit) == (role, unit) for node in flows.nodes]]
        assert shown.sum(axis=1) == pytest.approx(counts.sum(axis=1), abs=1e-4)

    layout = layout_of(flows)
    column_of = {slot: column for column, slots in enumerate(layout.columns) for slot in slots}
    assert [(route[0], route[-1]) for route in layout.routes] == flows.links
    assert all(column_of[to] == column_of[at] + 1 for route in layout.routes for at, to in pairwise(route))


def test_a_test_step_or_a_bought_kit_does_not_distort_the_flows():
    plans = table_of(front_only(load("diesel-engine"), evaluations=2000, workers=1).front)
    flows = flows_of(plans, detailed=False)
    sources = np.array([flows.nodes[source].role for source, _ in flows.links])
    taken = flows.amounts[:, sources == "takeback"].sum(axis=1)
    assert taken == pytest.approx(plans.totals("takeback").sum(axis=1), rel=0.05)


def test_a_kettle_worked_by_hand():
    # 20 opened give 15 heaters, 5 broken ones and 24 lids; 5 repairs give 4 heaters; 19 kettles need 38 lids.
    # A kettle has 3 parts, so a part counts 1/3, and a used unit yields only 2.2 of its 3.
    plan = {
        "units": {"new": 100, "reman": 19},
        "takeback": {MARKUP: 20},
        "run": {"assemble": 19, "=1+1": 20, "repair": 5},
        "buy": {f'{MARKUP}, "lid"': 14},
    }
    plans = by_hand.plans_of(kettle(), plan)
    flows = flows_of(plans, detailed=False)
    assert {pair: 3 * amount for pair, amount in links_of(flows).items()} == pytest.approx(
        {
            (f"Takeback: {MARKUP}", "Disassembly"): 60,
            ("Disassembly", "Lost or scrapped"): 16,
            ("Disassembly", "Repair"): 5,
            ("Disassembly", "Assembly"): 39,
            ("Repair", "Assembly"): 4,
            ("Repair", "Lost or scrapped"): 1,
            ("Parts bought", "Assembly"): 14,
            ("Assembly", "Remanufactured"): 57,
        }
    )
    assert counts_of(flows)["Parts bought"] == (14, "items")
    assert resource_use(plans)[0, 0] == pytest.approx([19 * 0.2 + 20 * 0.1])
    # Buyback at 0.80, three operations, lids, distribution, and two fixed costs.
    cost = 20 * 0.8 + (19 * 1.5 + 20 * 0.8 + 5 * 3) + 14 * 1.5 + 19 * 2 + (150 + 40)
    own = own_account(plans)
    assert (own.unit_cost[0], own.profit[0]) == pytest.approx((cost / 19, 19 * plans[0].price_reman - cost))


def test_what_is_bought_is_built_in_and_what_is_left_of_a_yield_is_recycled():
    """One used kettle gives 0.75 heaters and 1.2 lids, so one more of each is bought."""
    decisions = {"units": {"reman": 1}, "takeback": {MARKUP: 1}, "run": {"=1+1": 1, "assemble": 1}}
    decisions["buy"] = {"heater": 1, f'{MARKUP}, "lid"': 1}
    flows = flows_of(by_hand.plans_of(kettle(), decisions), detailed=True)
    assert [target for source, target in links_of(flows) if source == "Parts bought"] == ["assemble"]
    assert counts_of(flows)["Parts bought"] == (2, "items")
    assert counts_of(flows)["Recycling"][0] == pytest.approx(0.75 + 0.25 + 0.2)


def test_rework_an_upgrade_and_spares_have_their_place_in_the_flow():
    flows = flows_of(table_of(by_hand.espresso().front).only([0]), detailed=True)
    links, counts = links_of(flows), counts_of(flows)
    assert links["Test", "Rework"] == pytest.approx(14)
    assert (
        links["Rework", "Back to Test"]
        == links["Back from Rework", "Test"]
        == pytest.approx(11.2 * 111 / 111.2)
    )
    assert links["Test", "Upgrade"] == pytest.approx(96)
    assert [counts[label] for label in ("Test", "Upgraded", "Spare parts sold")] == [
        (111, "runs"),
        (96, "sold"),
        (7, "items"),
    ]


def test_a_used_unit_is_the_whole_where_nothing_is_built():
    assert counts_of(flows_of(table_of(by_hand.harvest().front), False))["Disassembly"][0] == pytest.approx(
        80
    )


def test_operations_keep_their_order_and_stage_however_a_loop_is_listed():
    document = document_of("espresso")
    # Failed machines that are stripped close a loop through every stage.
    document["operations"].append(
        {"name": "Strip failed", "inputs": {"Failed": 1}, "outputs": {"Frame": 1, "Used pump": 1}}
    )
    for operations in (document["operations"], document["operations"][::-1]):
        scenario = load(document | {"operations": operations})
        names = [operation.name for operation in scenario.operations]
        order, stages = [names[at] for at in operation_order(scenario)], structure_of(scenario).stages
        assert order.index("Strip good core") < order.index("Test") < order.index("Rework")
        assert order.index("Reseal pump") < order.index("Assemble") < order.index("Test")
        assert [stages[names.index(name)] for name in ("Descale boiler", "Assemble")] == [
            "repair",
            "assembly",
        ]


def test_a_year_by_period():
    plans = table_of(by_hand.espresso_year().front)
    shown = {
        key: dict(zip(one.names, one.values[0].T.tolist(), strict=True))
        for key, one in timelines(plans).items()
    }
    assert shown["sales"]["Rebuilt"] == [16, 10, 0, 0] and shown["stock"]["Rebuilt machine"] == [10, 0, 0, 0]
    assert shown["load"]["Hours"] == pytest.approx([100 * 30 * (2.5 + 0.5) / 520, 0, 0, 0])
    assert np.isnan(shown["prices"]["Rebuilt"]).tolist() == [False, False, True, True]
    rates, descale = cost_rates(plans.scenario, "run"), plans.columns.names["run"].index("Descale boiler")
    assert (rates.each[-1, descale], rates.fixed[-1, descale]) == pytest.approx((60, 1500))
    assert links_of(flows_of(plans, detailed=False))["Opening stock", "Recycling"] == pytest.approx(20)
    assert timelines(table_of(by_hand.espresso().front)) == {}
