import math

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis._pool import pool_of
from greenprofit_moo.analysis.whatif._inputs import inputs_of
from greenprofit_moo.analysis.whatif._stress import drawn
from greenprofit_moo.report._page_doubt import band_of
from tests.kettle import kettle, kettle_document
from tests.tiny_business import tiny_business

pytestmark = pytest.mark.usefixtures("in_process")


def sweep_of(path, low, high, changes=(), document=None, steps=1):
    row = {"name": "it", "path": path, "low": low, "high": high}
    return gp.solve_sweep(
        gp.load((document or kettle_document()) | {"uncertain": [row]}, changes), steps=steps
    )


def test_draws_are_even_and_follow_the_seed():
    inputs = inputs_of(kettle())
    draws = np.array(drawn(inputs, 20, seed=3))
    assert np.abs(np.sort(draws, axis=0).T - np.linspace(0.81, 1.19, 20)).max() <= 0.0101
    assert (
        draws.tolist() == np.array(drawn(inputs, 20, 3)).tolist() != np.array(drawn(inputs, 20, 4)).tolist()
    )


@pytest.mark.parametrize("document", [kettle_document(), tiny_business(1), tiny_business(2, periods=2)])
def test_no_spread_gives_each_plan_back(document):
    found = gp.stress(sweep_of("discount_rate", 1, 1, document=document, steps=3), draws=1, along=3)
    for plan in found.plans:
        (outcome,) = plan.outcomes
        assert (outcome.profit, outcome.saving) == pytest.approx((plan.profit, plan.saving), rel=1e-12)
        assert outcome.regret == 0 and outcome.status == "optimal"


@pytest.mark.parametrize("document", [kettle_document(), tiny_business(3), tiny_business(4, periods=2)])
def test_no_draw_beats_the_bound_on_having_known(document):
    rows = gp.stress(gp.solve_sweep(gp.load(document), steps=2), draws=3, along=2).to_frame()
    assert rows["profit"].notna().all() and (rows["regret"] >= 0).all() and rows["regret"].any()
    assert (rows["profit"] <= rows["best_bound"] + 1e-6).all() and (
        rows["profit"] <= rows["best_profit"]
    ).all()


def test_prices_stay_and_an_offer_that_is_not_sold_stays_off_the_market():
    sweep = sweep_of("segments.*.size", 1, 9, {"product.fixed_cost": 1000})
    plan = sweep[0].plan
    assert plan.units_reman == 0
    pull = 1 - plan.price_new / 100
    for row in gp.stress(sweep, draws=4, gap=1e-7).to_frame().to_dict("records"):
        buyers = math.floor(100 * row["factor:it"] * pull / (pull + 0.2))
        assert row["profit"] == pytest.approx(buyers * (plan.price_new - 30) + spoils(plan))
        known = gp.solve_sweep(gp.load(sweep.scenario, {"segments.*.size*": row["factor:it"]}), steps=1)
        assert row["best_profit"] == pytest.approx(known[0].plan.profit, rel=1e-3)
        assert row["best_baseline_profit"] == pytest.approx(known.baseline.profit)


def spoils(plan):
    """An old kettle earns 1 as scrap."""
    return plan.takeback["used"] * (1 - plan.buyback_price["used"])


def test_a_target_out_of_reach_is_approached_without_withdrawing_an_offer():
    sweep = sweep_of("segments.*.size", 0.5, 1.5, steps=4)
    target = sweep[1].delta
    found = gp.stress(sweep, min_saving=target, draws=4, along=0)
    rows, plan = found.to_frame().sort_values("factor:it"), sweep[1].plan
    assert rows["meets_target"].tolist() == [False, False, True, True] == (rows["saving"] >= target).tolist()
    assert (rows["saving"] > 0.9 * plan.saving * rows["factor:it"].clip(upper=1)).all()
    assert (rows["profit"] > 0.8 * plan.profit * rows["factor:it"].clip(upper=1)).all()
    assert found.summary_frame()["meets_target"].tolist() == [0.5]


def test_a_draw_that_misses_the_quota_is_counted():
    quota = {"takeback.minimum_rate": 0.9, "grades.used.max_price": 8}
    found = gp.stress(sweep_of("grades.*.full_takeback_price", 0.6, 1.4, quota), draws=4)
    rows, (summary,) = found.to_frame().sort_values("factor:it"), found.summary_frame().to_dict("records")
    assert rows["status"].tolist() == ["optimal", "optimal", "quota", "quota"]
    assert rows["quota_short"].tolist() == [max(0, 36 - math.floor(36 / x)) for x in rows["factor:it"]]
    assert (summary["meets_quota"], summary["unanswered"]) == (0.5, 0)
    assert summary["profit_p50"] == pytest.approx(rows["profit"].median())


def test_a_draw_that_makes_no_scenario_counts_against_the_chances():
    document = kettle_document() | {"competitors": [{"name": "R", "performance": 1, "price": 80}]}
    sweep = sweep_of("competitors.R.price", 1, 1.5, {"segments.all.outside_utility": 0}, document)
    (summary,) = gp.stress(sweep, draws=4).summary_frame().to_dict("records")
    assert (summary["unanswered"], summary["beats_baseline"]) == (2, 0.5)


def test_bad_counts_are_refused():
    sweep = gp.solve_sweep(kettle(), steps=1)
    for name, value in (("draws", 0), ("draws", 2.5), ("along", -1), ("gap", 1)):
        with pytest.raises(gp.InputError, match=name):
            gp.stress(sweep, **{name: value})


def test_with_no_spread_the_band_lies_on_the_front_also_between_the_plans_tested():
    sweep = sweep_of("discount_rate", 1, 1, steps=8)
    band = band_of(gp.stress(sweep, draws=1, along=2), pool_of(sweep))
    profits = {point.plan.saving: point.plan.profit for point in sweep}
    assert sum(point["tested"] for point in band) == 2 < len(band)
    for point in band:
        assert [point["low"], point["high"]] == pytest.approx([profits[point["saving"]]] * 2)
