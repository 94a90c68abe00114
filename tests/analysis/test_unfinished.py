"""Whenever a solve is cut, no answer is worse than a known plan, and one warning says what is open."""

import dataclasses
import json
import re
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis._known import starts_from, with_known
from greenprofit_moo.analysis._pick import Rule, choose
from greenprofit_moo.analysis._pool import pool_of
from greenprofit_moo.fit import _today
from greenprofit_moo.model._outcomes import Sweep, SweepPoint, known_curve
from greenprofit_moo.report._summary import summary
from greenprofit_moo.results._results import Results
from greenprofit_moo.results._write import write_results
from tests import by_hand
from tests.commands import greenprofit
from tests.cut_clock import LIMIT, cut_after
from tests.fit.shops import pump
from tests.solved import exact_only, whole_run

CASES = Path(__file__).parents[1] / "cases"
STAY = "What to change No change is advised"
POOR = {"units": {"new": 1000}}


@cache
def shop(*changes, periods=0):
    sections = {"periods": [{"name": f"Q{at}"} for at in range(periods)]} if periods else {}
    scenario = gp.load(gp.calibrate(gp.load(pump(**sections))).scenario, changes)
    return scenario, _today.solve_today(scenario)


@cache
def optimum():
    return gp.solve_sweep(shop(periods=2)[0], [0], workers=1, gap=1e-4)[0]


def said(results):
    return " ".join(summary(results).split())


def amount(pattern, text):
    return float(re.search(pattern.replace("#", r"([\d,.]+)"), text)[1].replace(",", ""))


def solved(folder, scenario, today, *arguments):
    """Today is worked out beforehand, so that every cut falls in the solver."""
    gp.save(scenario, folder / "s.yaml")
    with patch.object(_today, "solve_today", lambda *_: today):
        printed = greenprofit(*arguments, folder / "s.yaml", "--workers=1", "--out", folder / "out").out
    return printed, gp.load_results(folder / "out")


@pytest.mark.parametrize("readings", [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144])
def test_wherever_the_exact_method_is_cut_its_advice_is_backed(readings, tmp_path):
    (scenario, today), best = shop(periods=2), optimum().plan
    with cut_after(readings):
        text, results = solved(tmp_path, scenario, today, "sweep", "--delta=0", f"--time-limit={LIMIT}")
    profit = results.exact[0].plan.profit
    assert today.plan.profit <= profit == gp.pick(results).profit
    assert "Remanufacturing pays" in text and "Stop" not in text
    assert (STAY in text) == (profit < today.plan.profit + 1)
    assert text.count("Warning") == text.count("raise --time-limit") <= 1
    if readings == 1:
        assert profit == today.plan.profit and "time_limit (today)" in text
    if best.profit > 1.001 * profit and "no bound is proven" not in text:
        assert profit + amount("may earn up to # USD", text) >= best.profit


def test_a_run_that_is_cut_starts_from_today_and_gives_no_ratio(tmp_path):
    scenario, today = shop()
    with cut_after(1):
        flags = "--steps=3", "--evaluations=2000", f"--time-limit={LIMIT}"
        text, results = solved(tmp_path, scenario, today, "run", *flags)
    assert results.exact[0].plan.profit >= today.plan.profit
    assert results.comparison.hypervolume_ratio is None and not results.comparison.convergence
    assert "ratio is" not in text and text.count("Warning") == 1


def test_twelve_products_are_never_told_to_do_worse_than_today(tmp_path):
    """A cheaper production of today's volumes earns 2,704,361, and none earns 2,709,700."""
    with cut_after(1, jumps=1):
        today = _today.solve_today(scenario := gp.load(CASES / "12-products.xlsx"), 0)
    assert today.plan.profit == pytest.approx(2_701_600, rel=2e-3)
    assert today.plan.profit + today.could_save >= 2_704_361
    with cut_after(1):
        text, results = solved(tmp_path, scenario, today, "sweep", "--delta=0", f"--time-limit={LIMIT}")
    assert results.exact[0].plan.profit >= today.plan.profit and "Stop" not in text
    assert results.today_could_save == today.could_save and "Remanufacturing pays" in text


def test_a_poor_heuristic_sweep_gets_todays_plan(tmp_path):
    scenario, today = shop()
    (poor,) = by_hand.plans_of(scenario, POOR)
    points = SweepPoint(0, "found", poor), SweepPoint(100, "not_found"), SweepPoint(1e9, "not_found")
    sweep = Sweep(scenario, "nsga2", points, by_hand.baseline_of(scenario), {}, 0.0)
    with patch("greenprofit_moo.solve.solve_sweep", lambda *_, **__: sweep):
        text, results = solved(tmp_path, scenario, today, "sweep", "--method=nsga2", "--delta=0")
    assert [point.plan for point in results.heuristic] == [today.plan, today.plan, None]
    assert STAY in text and "found (today)" in text


def test_pick_and_the_page_choose_today_over_a_poor_front(tmp_path):
    scenario, today = shop()
    results = dataclasses.replace(by_hand.results_of(scenario, POOR), today=today.plan)
    assert gp.pick(results) == gp.pick(results, price_step=1) == today.plan
    write_results(results, tmp_path / "out")
    text = greenprofit("pick", tmp_path / "out", "--out", tmp_path / "plan.json").out
    assert STAY in text and "Today's plan, from today.csv" in text
    assert json.loads((tmp_path / "plan.json").read_text("utf-8"))["source"]["file"] == "today.csv"
    greenprofit("report", tmp_path / "out")
    assert "does not pay" not in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_today_is_no_candidate_where_it_breaks_a_rule_but_its_volumes_are_a_start():
    scenario, today = shop("offers.new.max_price=190")
    results = dataclasses.replace(by_hand.results_of(scenario, POOR), today=today.plan)
    assert gp.pick(results).price["new"] <= 190 and STAY not in said(results)
    (start,) = starts_from(today.plan, scenario)
    assert start.units == today.plan.units and start.price["new"] == 190


def test_today_is_not_left_for_a_worse_plan_where_only_the_curves_miss_it():
    scenario, today = shop("segments.farms.size=5000")
    results = dataclasses.replace(by_hand.results_of(scenario, POOR), today=today.plan)
    assert gp.pick(results) != today.plan and STAY in said(results)


def test_a_target_that_today_misses_is_still_answered():
    scenario, today = shop()
    exact = gp.solve_sweep(scenario, [3 * today.plan.saving - 5000], workers=1)
    results = Results(scenario, exact.baseline, exact=exact, today=today.plan)
    assert gp.pick(results) == exact[0].plan and exact[0].plan.profit < today.plan.profit
    assert "The best plan found at these targets earns" in said(results) and STAY not in said(results)
    assert "among those that reach a target" in choose(pool_of(results), Rule()).reason


@pytest.mark.parametrize("rule", [{"carbon_price": 1e-6}, {"max_profit_loss": "1%"}, {"min_saving": 1}])
def test_a_rule_of_its_own_may_choose_today_below_the_targets(rule):
    scenario, today = shop()
    exact = gp.solve_sweep(scenario, [3 * today.plan.saving - 5000], workers=1)
    assert gp.pick(Results(scenario, exact.baseline, exact=exact, today=today.plan), **rule) == today.plan


def test_a_carbon_price_may_choose_new_only_below_the_targets(tmp_path):
    run = whole_run()
    exact = gp.solve_sweep(run.scenario, [run.front[-1].saving], workers=1)
    write_results(Results(run.scenario, exact.baseline, exact=exact), tmp_path)
    assert gp.pick(exact).profit < exact.baseline.profit == gp.pick(exact, carbon_price=1e-6).profit
    assert "The baseline, from baseline.csv" in greenprofit("pick", tmp_path, "--carbon-price=1e-6").out


def test_pick_works_out_today_for_a_bare_front():
    scenario, today = shop()
    chosen = gp.pick(by_hand.results_of(scenario, POOR).front)
    assert chosen.price == today.plan.price and chosen.profit == pytest.approx(today.plan.profit, rel=1e-2)


def test_a_gain_is_net_of_what_todays_production_might_save():
    scenario, today = shop()
    exact = gp.solve_sweep(scenario, [0], workers=1)
    results = Results(scenario, exact.baseline, exact=exact, today=today.plan)
    gain = exact[0].plan.profit - today.plan.profit
    text = said(dataclasses.replace(results, today_could_save=gain - 100))
    assert "earns at least 100 USD" in text and STAY not in text
    text = said(dataclasses.replace(results, today_could_save=gain + 100))
    assert "earns perhaps no more" in text and STAY in text


def with_first(results, **changes):
    first, *others = results.exact
    points = dataclasses.replace(first, **changes), *others
    return dataclasses.replace(results, exact=dataclasses.replace(results.exact, points=points))


def test_only_a_gap_that_matters_is_warned_of_with_the_flag_that_mends_it():
    results = exact_only()
    profit = results.exact[0].plan.profit
    assert "Warning" not in said(with_first(results, status="time_limit", bound=1.0001 * profit))
    text = said(with_first(results, bound=1.05 * profit))
    assert "lower --gap" in text and "--time-limit" not in text


def test_a_polish_that_was_cut_is_warned_of_unless_bounds_judge_it():
    run = whole_run()
    cut = dataclasses.replace(run.heuristic, settings={**run.heuristic.settings, "polish_cut": True})
    alone = Results(run.scenario, run.baseline, heuristic=cut)
    assert "still improving its plans. To settle that, raise --time-limit" in said(alone)
    assert "Warning" not in said(dataclasses.replace(alone, heuristic=run.heuristic))
    assert "still improving" not in said(dataclasses.replace(run, heuristic=cut))


def test_the_warning_follows_the_chosen_plan(tmp_path):
    results = exact_only()
    first = results.exact[0]
    cut = with_first(results, status="time_limit", bound=1.05 * first.plan.profit, gap=0.05)
    write_results(cut, tmp_path / "out")
    for rule, says in (((), "more than the best one found"), (("--min-saving=6000",), "At 1 target the gap")):
        printed = greenprofit("pick", tmp_path / "out", *rule)
        assert says in printed.out and (printed.out + printed.err).count("did not finish") == 1
        assert amount("up to # EUR", printed.out) == pytest.approx(0.05 * first.plan.profit, abs=1)


def test_a_verdict_is_left_open_where_the_bound_allows_another():
    baseline = exact_only().baseline
    text = said(with_first(exact_only(0), status="time_limit", plan=baseline))
    assert "it is open whether remanufacturing pays" in text and "No plan found makes" not in text


def test_a_row_takes_a_better_plan_from_a_higher_target():
    sweep = with_first(exact_only(), status="time_limit", plan=None, gap=None).exact
    first, second, _ = with_known(sweep, [])
    assert first.plan == second.plan and first.status == "time_limit"
    assert first.gap == pytest.approx(first.bound / second.plan.profit - 1)


@pytest.mark.parametrize("end", ["most_profit", "most_saving"])
def test_there_is_no_ratio_between_ends_that_fall_short(end):
    """Named targets record no cut, so it must show in the ends themselves."""
    run = whole_run()
    middle, curve = run.exact[1].plan, known_curve(run.exact)
    short = dataclasses.replace(curve, **{end: (middle.profit, middle.saving)})
    assert gp.compare(run.front, dataclasses.replace(run.exact, _curve=short)).hypervolume_ratio is None
    assert gp.compare(run.front, run.exact).hypervolume_ratio > 0.9


def test_there_is_no_ratio_if_the_greenest_plan_may_earn_much_more():
    run = whole_run()
    curve, (*others, last) = known_curve(run.exact), run.exact
    profit, saving = curve.most_saving
    poor = dataclasses.replace(curve, most_saving=(profit - (curve.most_profit[0] - profit), saving))
    cut = dataclasses.replace(last, status="time_limit", delta=saving, bound=profit)
    exact = dataclasses.replace(run.exact, points=(*others, cut), _curve=poor)
    assert gp.compare(run.front, exact).hypervolume_ratio is None
    assert gp.compare(run.front, dataclasses.replace(exact, _curve=curve)).hypervolume_ratio > 0.9
