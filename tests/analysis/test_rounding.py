import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis._remarks import price_remarks
from greenprofit_moo.analysis._rounding import chargeable, scenario_in_steps, usual_step
from greenprofit_moo.model._audit import audit, audited
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._outcomes import Front, table_of
from greenprofit_moo.model._plan import PlanTable
from tests.kettle import kettle
from tests.solved import FROZEN


def plan_selling(new, reman, changes=()):
    """At the greatest prices. It takes back and opens 4 kettles for each 3 that it rebuilds."""
    used = reman / 0.75
    return audited(
        complete_plans(model_of(kettle(changes)), np.array([[new, reman, used, used, reman, 0.0]]))
    )


def results_of(plans):
    return Front(plans, plan_selling(40, 0)[0], {}, 1, 0, 0.0)


def is_in_steps(plans, step):
    prices = np.concatenate([plans.group(group).ravel() for group in ("price", "buyback_price")])
    steps = prices[~np.isnan(prices)] / step
    return np.allclose(steps, steps.round(), rtol=1e-14, atol=0)


def test_selling_prices_go_down_and_buyback_prices_up():
    """40 and 12 of 100 buyers need utilities of 1/6 and 1/20 beside the outside's 0.2. 16 of 40 cost 3.2."""
    plans = plan_selling(40, 12)
    before, after = plans[0], chargeable(plans, 0.5).plans[0]
    assert (before.price_new, before.price_reman) == pytest.approx((100 - 100 / 6, 90))
    # At 83 the new kettle draws buyers off, so the other must go under 90 as well.
    assert (after.price_new, after.price_reman, after.buyback_price["used"]) == (83, 89.5, 3.5)
    assert before.profit - after.profit == pytest.approx(40 / 3 + 12 * 0.5 + 16 * 0.3)
    assert (after.units, after.run, after.saving) == (before.units, before.run, before.saving)


@pytest.mark.parametrize("sample", ["results-1", "results-2"])
@pytest.mark.parametrize("step", [None, 0.05, 1, 7])
def test_a_whole_front_is_rounded_to_what_the_scenario_in_steps_allows(sample, step):
    plans = table_of(gp.load_results(FROZEN / sample).front)
    rounded = chargeable(plans, step)
    done = rounded.plans.only(rounded.done)
    assert rounded.done.all() or (step == 7 and rounded.done.any())
    assert not audit(done) and not audit(
        PlanTable(scenario_in_steps(plans.scenario, rounded.step), done.values)
    )
    assert (rounded.plans.saving >= plans.saving - 1e-9).all()
    assert np.array_equal(rounded.plans.group("run"), plans.group("run"))
    assert np.array_equal(chargeable(done, step).plans.values, done.values, equal_nan=True)


@pytest.mark.parametrize(
    ("changes", "prices"),
    [
        ({"offers.new.price_step": 2, "offers.new.min_price": 0.99}, (78.99, 80)),
        ({"offers.new.min_price": 79.99, "offers.new.max_price": 79.99}, (79.99, 80)),
        ({"offers.new.max_price": 79.99}, (70, 80)),
        ({"offers.reman.below": "new", "offers.reman.min_discount": 0.1}, (70, 60)),
    ],
    ids=["its own step", "a fixed price", "a cap", "below"],
)
def test_the_scenarios_rules_hold(changes, prices):
    plan = chargeable(plan_selling(40, 12, changes), 10).plans[0]
    assert (plan.price_new, plan.price_reman) == prices and plan.units == {"new": 40, "reman": 12}


def test_a_new_offer_sells_fewer_where_its_price_cannot_go_down():
    rounded = chargeable(plan_selling(40, 12, {"offers.new.min_price": 81}), 10)
    plan = rounded.plans[0]
    assert rounded.done.all() and is_in_steps(rounded.plans, 10)
    assert (plan.price_new, plan.units_reman) == (90, 12) and 0 < plan.units_new < 40


@pytest.mark.parametrize("changes", [{"offers.reman.min_price": 81}, {"grades.used.max_price": 5}])
def test_pick_solves_again_where_what_is_rebuilt_cannot_be_sold_or_supplied(changes):
    plans = plan_selling(40, 12, changes)
    rounded = chargeable(plans, 50)
    assert not rounded.done.any() and np.array_equal(quantities_of(rounded.plans), quantities_of(plans))
    picked = PlanTable.from_plans(plans.scenario, [gp.pick(results_of(plans), price_step=50)])
    assert not audit(picked) and is_in_steps(picked, 50) and picked.profit[0] > 0
    with pytest.raises(gp.InputError, match=r"no plan with prices in steps of 50.*save at least 100"):
        gp.pick(results_of(plans), price_step=50, min_saving=100)


def test_pick_finds_quantities_that_suit_coarse_steps():
    results = gp.load_results(FROZEN / "results-1")
    plan, free = (gp.pick(results, min_saving=4000, price_step=step) for step in (10, None))
    same_units = chargeable(PlanTable.from_plans(results.scenario, [free]), 10).plans[0]
    assert plan.saving >= 4000 and plan.profit > 1.1 * same_units.profit
    assert is_in_steps(PlanTable.from_plans(results.scenario, [plan]), 10)


def test_rounding_does_not_take_a_plan_past_the_loss_allowed():
    results = gp.load_results(FROZEN / "results-1")
    best, knee = gp.pick(results), gp.pick(results, knee=True)
    rule = {"max_profit_loss": best.profit - knee.profit + 0.01}
    assert gp.pick(results, **rule) == knee
    assert knee.profit < gp.pick(results, **rule, price_step=0.01).profit < best.profit


@pytest.mark.parametrize("step", [0, -1, "5%", "cent", float("nan"), 1e-300, 1e300])
def test_a_bad_step_is_refused(step):
    with pytest.raises(gp.InputError, match="price_step"):
        gp.pick(results_of(plan_selling(40, 12)), price_step=step)


def test_the_usual_step_is_a_cent_unless_prices_are_tiny():
    steps = [usual_step(kettle({"segments.all.critical_price": price})) for price in (1e6, 2, 0.05)]
    assert steps == [0.01, 0.01, 1e-5] and usual_step(kettle({"segments.all.size": 0})) == 0.01


@pytest.mark.parametrize(("new", "ceiling", "count"), [(0, 50, 1), (0, 500, 0), (10, 50, 0)])
def test_evading_below_by_withdrawing_the_other_offer_gets_a_remark(new, ceiling, count):
    plans = plan_selling(new, 3, ["offers.reman.below=new", f"offers.new.max_price={ceiling}"])
    remarks = price_remarks(plans[0], plans.scenario)
    assert ["'new' is not sold, which frees 'reman'" in remark for remark in remarks] == [True] * count


def test_a_rebuilt_offer_above_its_new_twin_gets_a_remark():
    (remark,) = price_remarks(plan_selling(40, 12)[0], kettle())
    assert "90.00 against 83.33" in remark and "`below: new`" in remark
    assert not price_remarks(plan_selling(20, 24)[0], kettle()) and not price_remarks(
        plan_selling(0, 3)[0], kettle()
    )
