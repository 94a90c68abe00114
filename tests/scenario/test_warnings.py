import pytest

from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._sources import built_in_names
from greenprofit_moo.scenario.advice._warnings import warnings_of
from greenprofit_moo.solve import solve_front
from tests.scenario.samples import cart, lamp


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
