import numpy as np
import pytest

from greenprofit_moo.analysis._breakdown import profit_terms, resource_use, saving_terms, segment_shares
from greenprofit_moo.analysis._flows import flows_of
from greenprofit_moo.examples._synthetic import synthetic_product
from greenprofit_moo.model._accounts import complete_plans
from greenprofit_moo.model._market import Market
from greenprofit_moo.scenario._load import load
from tests.solved import MARKUP, front_only, kettle, large_front
from tests.tiny import tiny_product


@pytest.fixture(
    scope="module",
    params=[
        "smartphone",
        "large",
        *(("tiny", seed) for seed in range(12)),
        *(("made", seed) for seed in range(6)),
    ],
    ids=str,
)
def plans(request):
    if request.param == "large":
        return large_front().front._plans
    source = request.param
    if source != "smartphone":
        kind, seed = source
        source = tiny_product(seed) if kind == "tiny" else synthetic_product(5 + 4 * seed, seed, extras=True)
    return front_only(load(source), evaluations=2000).front._plans


def test_the_terms_add_up_to_profit_and_saving(plans):
    for name, terms in (("profit", profit_terms(plans)), ("saving", saving_terms(plans))):
        assert sum(terms.values()) == pytest.approx(plans.column(name), rel=1e-10, abs=1e-6)


def test_the_shares_give_the_demand(plans):
    shares, sizes = segment_shares(plans), [segment.size for segment in plans.scenario.segments]
    prices = [np.nan_to_num(plans.column(name), nan=np.inf) for name in ("price_new", "price_reman")]
    for buyer, demand in enumerate(Market(plans.scenario).demand(*prices)):
        assert shares[:, :, buyer] @ sizes == pytest.approx(demand)


@pytest.mark.parametrize("detailed", [False, True])
def test_the_flows_balance_and_run_forwards(plans, detailed):
    flows = flows_of(plans, detailed)
    net = np.zeros((len(flows.nodes), len(plans)))
    for (source, target), amounts in zip(flows.links, flows.amounts.T, strict=True):
        net[source] -= amounts
        net[target] += amounts
        assert flows.nodes[source].rank < flows.nodes[target].rank
    for node, amounts in zip(flows.nodes, net, strict=True):
        if node.role in ("disassembly", "repair", "assembly"):
            assert amounts == pytest.approx(0, abs=1e-5)
        elif node.role == "product":
            assert amounts == pytest.approx(plans.column("units_reman"))
    assert (flows.amounts >= 0).all() and len(flows.nodes) <= 30


def test_a_test_step_or_a_bought_kit_does_not_distort_the_flows():
    plans = front_only(load("diesel-engine"), evaluations=2000).front._plans
    flows = flows_of(plans, detailed=False)
    sources = np.array([flows.nodes[source].role for source, _ in flows.links])
    taken = flows.amounts[:, sources == "takeback"].sum(axis=1)
    assert taken == pytest.approx(plans.column("takeback").sum(axis=1), rel=0.05)


def test_the_flows_of_a_plan_worked_by_hand():
    # 20 opened give 15 heaters, 5 broken ones and 24 lids; 5 repairs give 4 heaters; 19 kettles need 38 lids.
    # A kettle has 3 parts, so a part counts 1/3, and a used unit yields only 2.2 of its 3.
    plan = complete_plans(
        kettle(),
        prices=np.array([[60.0, 30.0]]),
        units=np.array([[100.0, 19.0]]),
        takeback=np.array([[20.0, 0.0]]),
        run=np.array([[19.0, 20.0, 0.0, 5.0]]),
        buy=np.array([[0.0, 14.0]]),
    )
    flows = flows_of(plan, detailed=False)
    parts = {
        (flows.nodes[source].label, flows.nodes[target].label): 3 * amount
        for (source, target), amount in zip(flows.links, flows.amounts[0], strict=True)
    }
    assert parts == pytest.approx(
        {
            (f"Takeback: {MARKUP}", "Disassembly"): 60,
            ("Disassembly", "Lost or scrapped"): 16,
            ("Disassembly", "Repair"): 5,
            ("Disassembly", "Assembly"): 39,
            ("Repair", "Assembly"): 4,
            ("Repair", "Lost or scrapped"): 1,
            ("Parts bought", "Assembly"): 14,
            ("Assembly", "Product"): 57,
        }
    )
    terms = {label: amounts[0] for label, amounts in profit_terms(plan).items()}
    assert (terms["Fixed cost of remanufacturing"], terms["Fixed costs of operations"]) == (-150, -40)
    assert resource_use(plan)[0] == pytest.approx([19 * 0.2 + 20 * 0.1])
