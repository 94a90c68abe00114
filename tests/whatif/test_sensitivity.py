from dataclasses import replace

import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis.whatif import _sensitivity
from greenprofit_moo.analysis.whatif._limits import binding_limits, loosened
from greenprofit_moo.analysis.whatif._solving import Best, effect
from greenprofit_moo.report._whatif import limit_table, sensitivity_sentences
from tests.kettle import kettle, kettle_document
from tests.scenario.samples import shop, workshop

pytestmark = pytest.mark.usefixtures("in_process")


def doubting(path, low, high, changes=(), document=None):
    row = {"name": "it", "path": path, "low": low, "high": high}
    return gp.load((document or kettle_document()) | {"uncertain": [row]}, changes)


def best(scenario, changes=(), delta=None):
    return gp.solve_sweep(gp.load(scenario, changes), delta and [delta], steps=1)[0].plan


@pytest.mark.parametrize("delta", [None, 250])
def test_the_ends_are_those_of_a_sweep_with_the_same_set(delta):
    scenario = doubting("segments.*.size", 0.7, 1.3)
    (row,) = gp.sensitivity(scenario, delta).to_frame().to_dict("records")
    for end in ("low", "high"):
        changes = {"segments.*.size*": row[end]}
        sweep = gp.solve_sweep(gp.load(scenario, changes), delta and [delta], steps=1)
        assert row[f"profit_{end}"] == pytest.approx(sweep[0].plan.profit, rel=1e-5)
        assert row[f"gain_{end}"] == pytest.approx(sweep[0].plan.profit - sweep.baseline.profit, abs=0.05)


def test_with_offers_and_periods():
    two = shop() | {"periods": shop()["periods"][:2]}
    scenario = doubting("segments.*.size", 0.1, 0.2, document=two)
    (row,) = gp.sensitivity(scenario, gap=1e-3).to_frame().to_dict("records")
    small = {"segments.Homes.size": 50, "periods.Q2.set.segments.Homes.size": 70}
    assert row["profit_low"] == pytest.approx(best(scenario, small).profit, rel=1e-3)


def test_the_verdict_flips_where_the_fixed_cost_eats_the_gain():
    found = gp.sensitivity(doubting("product.fixed_cost", 1, 200))
    (row,) = found.to_frame().to_dict("records")
    assert row["pays_low"] and not row["pays_high"]
    assert row["break_even_value"] == pytest.approx(7 + row["gain"] - row["gain_high"], abs=7 * 199 / 1024)
    assert gp.sensitivity(doubting("product.fixed_cost", 0.5, 2)).swings[0].break_even is None


@pytest.mark.parametrize(
    ("late_until", "pays_high", "said"),
    [(1400, None, "pays at every end that has an answer"), (1399, False, "pays at some ends, and not at")],
)
def test_a_solve_that_ran_out_of_time_does_not_flip_the_verdict(monkeypatch, late_until, pays_high, said):
    solved = _sensitivity.solved

    def cut_short(scenario, *rest):
        point = solved(scenario, *rest)
        return replace(point, status="time_limit") if 7 < scenario.product.fixed_cost <= late_until else point

    monkeypatch.setattr(_sensitivity, "solved", cut_short)
    scenario = doubting("product.fixed_cost", 1, 200)
    found = gp.sensitivity(scenario)
    assert found.swings[0].at_high.pays is pays_high and found.swings[0].break_even is None
    assert said in sensitivity_sentences(found, scenario)[-1]


def test_a_difference_within_the_gaps_is_no_effect():
    one, other = Best("optimal", 100, 0, 102), Best("optimal", 103, 0, 105)
    assert (effect(3, one, other), effect(-5, one, other)) == (0, -5)
    (row,) = gp.sensitivity(doubting("resources.hours.capacity", 0.9, 1.1)).to_frame().to_dict("records")
    assert row["profit_effect_low"] == row["profit_effect_high"] == 0


def test_an_end_without_a_plan_says_why():
    quota = {"grades.used.max_price": 4, "takeback.minimum_rate": 0.5}
    swing = gp.sensitivity(doubting("grades.*.full_takeback_price", 0, 1.2, quota)).swings[0]
    assert (swing.at_low.status, swing.at_high.status) == ("impossible", "quota")
    assert gp.sensitivity(doubting("grades.*.available", 0.1, 1), 250).swings[0].at_low.status == "infeasible"
    with pytest.raises(gp.InputError, match="no plan saves so much"):
        gp.sensitivity(kettle(), 1e6)


@pytest.mark.parametrize(
    ("path", "value", "looser", "more"),
    [
        ("resources.hours.capacity", 3, 4, {}),
        ("operations.build.capacity", 5, 6, {}),
        ("offers.reman.capacity", 5, 6, {}),
        ("offers.new.max_price", 60, 63, {}),
        ("offers.new.min_price", 90, 85.5, {"offers.reman.capacity": 0}),
        ("grades.used.max_price", 2, 2.1, {"grades.used.available": 80, "segments.all.size": 400}),
        ("offers.reman.min_discount", 0.1, 0.09, {"offers.reman.below": "new"}),
        ("takeback.minimum_rate", 0.9, 0.89, {"grades.used.available": 200}),
    ],
)
def test_a_limit_is_worth_what_solving_again_says(path, value, looser, more):
    scenario = doubting("product.fixed_cost", 1, 1, {path: value} | more)
    row = gp.sensitivity(scenario).limits_frame().set_index("limit").loc[path]
    gain = best(scenario, {path: looser}).profit - best(scenario).profit
    assert row["looser"] == pytest.approx(looser) and gain > 0
    assert row["worth"] * row["added"] == pytest.approx(gain, abs=0.05)


def test_a_limit_with_room_left_is_not_listed():
    assert not gp.sensitivity(doubting("product.fixed_cost", 1, 1)).limits


def test_the_limits_of_a_bill_go_by_its_parts():
    tight = {"Mill.capacity.refurbish": 0, "Motor.purchase_limit": 0, "Mill.used_stock_limit": 0}
    tight = {f"parts.{path}": value for path, value in tight.items()}
    scenario = gp.load(workshop(), tight)
    plan = gp.solve_sweep(scenario, steps=1, gap=0.05)[0].plan
    limits = {next(iter(limit.values())).path: limit for limit in binding_limits(scenario, plan)}
    assert tight.keys() <= limits.keys()
    assert all(loosened(scenario, [limit]) != scenario for limit in limits.values())


def test_bad_rows_are_refused_by_name():
    with pytest.raises(gp.InputError, match=r"uncertain\.it\.path.*nobody"):
        doubting("segments.nobody.size", 0.9, 1.1)
    with pytest.raises(gp.InputError, match=r"uncertain\.it\.low.*above the high"):
        doubting("segments.*.size", 1.1, 0.9)


def test_a_limit_loosened_in_several_periods_is_worth_so_much_in_each():
    two = kettle_document() | {"format": 2, "periods": [{"name": "early"}, {"name": "late"}]}
    scenario = doubting("product.fixed_cost", 1, 1, {"offers.reman.capacity": 5}, two)
    found = gp.sensitivity(scenario)
    assert found.limits[0].added == 2
    assert limit_table(found, scenario).rows[0][-1].endswith("per unit and period")
