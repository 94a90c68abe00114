"""What a verdict must not take for a gain: the opening stock, or a baseline that breaks the quota."""

from dataclasses import replace
from pathlib import Path

import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis._remarks import price_remarks
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.report._summary import summary
from greenprofit_moo.results._results import Results
from tests import by_hand
from tests.commands import greenprofit
from tests.solved import exact_only, kettle

CASES = Path(__file__).parents[1] / "cases"


def said(case, *changes, deltas=None):
    exact = gp.solve_sweep(gp.load(CASES / case, changes), deltas, steps=1, workers=1)
    return " ".join(summary(Results(exact.scenario, exact.baseline, exact=exact)).split())


@pytest.mark.parametrize(("deltas", "verdict"), [(None, "does not pay"), ([0], "No plan found at these")])
def test_selling_the_opening_stock_is_not_remanufacturing(deltas, verdict):
    text = said("opening-stock.yaml", deltas=deltas)
    assert verdict in text and "Selling the opening stock does" in text
    assert "Nothing is rebuilt: the plan sells 150 from" in text and "rebuilt unit costs" not in text


def test_the_opening_stock_does_not_hide_the_loss_on_what_a_target_forces():
    """155 lamps save 775. The five that are rebuilt cost 50 each, and sell at 20."""
    text = said("opening-stock.yaml", deltas=[775])
    assert "Remanufacturing pays" not in text and "rebuilds 5 units" in text
    assert "the plan loses 150.00 USD" in text and "A rebuilt unit costs 50.00 USD" in text


def test_rebuilding_that_pays_beside_the_opening_stock_has_its_own_cost():
    text = said("opening-stock.yaml", "operations.Fix.cost=12", deltas=[0])
    assert "Remanufacturing pays" in text and "A rebuilt unit costs 12.00 USD" in text


def test_selling_spares_from_the_shelf_is_not_harvesting():
    text = said("harvest.yaml", "items.motor.initial_stock=20", "operations.*.cost=1000")
    assert "Harvesting parts does not pay. Selling the opening stock does." in text


def test_a_baseline_that_misses_the_quota_is_no_plan_and_no_rival(tmp_path):
    text = greenprofit("sweep", CASES / "baseline-quota.yaml", "--delta=0", "--out", tmp_path).out
    results = gp.load_results(tmp_path)
    assert results.baseline.profit > gp.pick(results).profit == pytest.approx(600)
    assert "It is no feasible plan (quota" in text
    for printed in (text, greenprofit("pick", tmp_path).out):
        assert "than new-only" not in printed and "below new-only" not in printed
    with pytest.raises(gp.InputError, match="no feasible plan"):
        gp.pick(results, greenest=True)


@pytest.mark.parametrize(
    ("changes", "mend"),
    [([], "give 'reman' a max_price of 10.00"), (["offers.reman.max_price=90"], "lower the max_price")],
)
def test_a_remark_asks_only_for_what_is_missing(changes, mend):
    scenario = kettle("offers.new.max_price=10", "offers.reman.below=new", *changes)
    runs = {"assemble": 1}
    buy = {item.name: 2 for item in scenario.items if item.purchase_cost}
    plan = {"units": {"reman": 1}, "takeback": {scenario.grades[0].name: 1}, "run": runs, "buy": buy}
    (remark,) = price_remarks(by_hand.plans_of(scenario, plan)[0], scenario)
    assert mend in remark


@pytest.mark.parametrize("wrong", [None, "folder", 3, [], exact_only])
def test_a_wrong_argument_is_named(wrong):
    exact = exact_only().exact
    for call in (
        lambda: gp.compare(wrong, exact),
        lambda: gp.compare(exact, wrong),
        lambda: gp.compare(exact, exact, [wrong]),
        lambda: gp.pick(wrong),
        lambda: gp.pick(exact, knee=[wrong]),
        lambda: gp.pick(exact, min_saving=[wrong]),
        lambda: gp.pick(exact, min_saving="20%"),
    ):
        with pytest.raises(gp.InputError):
            call()


def test_a_catalogue_gets_few_remarks_of_one_kind():
    scenario = gp.load(CASES / "catalogue-5x12.yaml")
    plan = baseline_of(scenario)
    dearer = {offer.name: 2.0 if offer.item else 1.0 for offer in scenario.offers}
    periods = {name: replace(period, price=dearer) for name, period in plan.periods.items()}
    first, _, rest = price_remarks(replace(plan, periods=periods), scenario)
    assert "costs more than the new" in first and rest == "The same holds for 3 more offers."
