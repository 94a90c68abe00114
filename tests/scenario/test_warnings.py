import pytest

from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._sources import built_in_names
from greenprofit_moo.scenario.advice._warnings import warnings_of
from greenprofit_moo.solve import solve_front
from tests.scenario.samples import cart, lamp, shop


@pytest.mark.parametrize("name", built_in_names())
def test_built_in_scenarios_give_no_warning_and_name_their_source(name):
    scenario = load(name)
    assert warnings_of(scenario) == []
    assert "Kwak" in scenario.description or scenario.description.startswith("Invented data.")


@pytest.mark.parametrize("name", ["office-chair", "diesel-engine"])
def test_remanufacturing_pays_in_the_invented_examples_but_not_without_end(name):
    front = solve_front(load(name), evaluations=20_000)
    assert front[0].profit > 1.2 * front.baseline.profit > front[-1].profit


@pytest.mark.parametrize(
    ("source", "change", "words"),
    [
        (
            "smartphone",
            "product.new_cost=223",
            "is 223, but new parts, assembly and distribution come to 242.7",
        ),
        ("smartphone-bom", "product.new_impact=30", "come to 38.93"),
        ("smartphone", "operations.Disassemble poor phone.outputs.Camera (N)=0.5", "sum to 1.287"),
        ("smartphone", "operations.Recondition camera.outputs.Camera (R)=10", "sum to 10"),
        ("smartphone", "competitors.Competitor 1.price=1200", "above every critical price"),
        (
            "smartphone",
            "operations.Disassemble good phone.drop=yes",
            "No operation uses the units of grade 'good'",
        ),
        ("smartphone", "operations.Recondition camera.drop=yes", "No operation uses 'Camera (W)'"),
        (
            "smartphone",
            "operations.Assemble rear panel.drop=yes",
            "Nothing makes, buys or takes back 'Rear panel (R)'",
        ),
        ("smartphone", "operations.Assemble rear panel.drop=yes", "nothing can be remanufactured"),
        (lamp(), "items.Bulb.purchase_cost=null", "'Bulb' has a purchase impact or limit"),
        (lamp(), "resources=[{name: labour, capacity: 5}]", "No operation draws on the resource 'labour'"),
        ("smartphone", "segments.Segment 1.name=SEGMENT 2", "differ only in case"),
        (cart(), "parts.Tyre.recondition_cost=null", "No recondition_cost for 'Tyre'"),
        (cart(), "parts.Tyre.repair_yield=0.5", "No repair_cost for 'Tyre'"),
    ],
)
def test_likely_slips(source, change, words):
    assert words in "\n".join(warnings_of(load(source, [change])))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (["grades.used.response=[[60, 0.35]]"], "35% come back for nothing too. Add the point [0, 0]"),
        (["periods=[]", "returns=[]"], "The stock fields of 'Bulb' have no effect: there are no periods"),
        (["periods=[]", "items.Bulb.holding_cost=null"], "returns has no effect"),
        (["discount_rate=5"], "For 5%, write 0.05"),
        (["returns=[{grade: used, offer: New, after: 3, share: 1}]"], "later than the last"),
        (["items.Core.sale_limit=5"], "'Core' has a sale_saving or sale_limit, but is not sold"),
        (["items.Core.stock_limit=5"], "No holding_cost for 'Core'"),
        (["items.Lamp.sale_price=5"], "without using up a core"),
        (["items.Lamp.recycling_cost=5"], "The recycling values of 'Lamp' have no effect"),
        (["offers.New.appeal=1"], "The appeal of 'New' has no effect"),
        (["offers.New.cost=null"], "new and free to make"),
        (["offers.New.avoided_impact=3"], "its avoided_impact counts as saving"),
        (["offers.Rebuilt.avoided_impact=null", "operations.Test.impact=1"], "selling it saves nothing"),
        (["offers.New.price_step=50"], "the only allowed price is 40"),
        (["offers.Rebuilt.min_price=95", "offers.New.max_price=null"], "The min_price of 'Rebuilt', 95,"),
        (["offers.New.item=Lamp", "offers.New.performance=0.8"], "cannot tell 'New' from 'Rebuilt'"),
        (["offers.Rebuilt.min_price=61"], "no allowed price while 'New' is on sale: below allows at most 60"),
        (["takeback.minimum_rate=1"], "its returns can put the quota out of reach"),
        (["grades.used.max_price=0", "returns=[]"], "no whole unit at any allowed price"),
    ],
)
def test_each_slip_of_the_general_model_gives_one_warning(changes, words):
    assert warnings_of(load(shop())) == []
    (warning,) = warnings_of(load(shop(), changes))
    assert words in warning


def test_a_value_that_only_a_period_gives_counts_as_given():
    changes = ["items.Core.sale_limit=5", "periods.Q2.set={items.Core.sale_price: 3}"]
    assert warnings_of(load(shop(), changes)) == []


def test_a_response_that_starts_at_the_lowest_allowed_price_is_no_slip():
    assert warnings_of(load(shop(), ["grades.used.response=[[60, 0.35]]", "grades.used.min_price=60"])) == []


def test_a_segment_without_a_label_is_not_in_every_market():
    document = shop()
    document["segments"].append(document["segments"][0] | {"name": "Shops", "market": "EU"})
    (warning,) = warnings_of(load(document, ["offers.New.market=EU", "offers.Rebuilt.market=EU"]))
    assert warning == "No offer is on sale in the market with no label, so these play no part: 'Homes'."
