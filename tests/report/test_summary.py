import dataclasses
import re

import pytest

import greenprofit_moo as gp
from greenprofit_moo.analysis._answers import answers_of
from greenprofit_moo.analysis._compare import compare
from greenprofit_moo.analysis._pool import pool_of
from greenprofit_moo.analysis._wording import Measure, gap_percent, number
from greenprofit_moo.model._outcomes import PeriodByPeriod
from greenprofit_moo.report._sentences import cautions
from greenprofit_moo.report._summary import summary
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_sweep
from tests import by_hand
from tests.brute_force import efficient_plans
from tests.solved import MARKUP, MATH, exact_only, kettle, nothing_to_take_back, whole_run
from tests.tiny_business import tiny_business


def said(results):
    return " ".join(summary(results).split())


def test_a_run_answers_the_planners_questions():
    results = whole_run()
    text, best = said(results), answers_of(pool_of(results)).best
    for part in (
        "Remanufacturing pays.",
        f"Sells {results.baseline.units_new} new at {results.baseline.price_new:.2f} EUR",
        f"Sells {best.units_reman} remanufactured at {best.price_reman:.2f} EUR",
        f"New sales fall by {results.baseline.units_new - best.units_new} units",
        "Green profit reaches at least",
        "It is proven that no plan earns more than",
        f"worst gap to the proven bound is {gap_percent(results.comparison.worst_gap)}",
        f"worst gap to the bound curve is {gap_percent(results.comparison.worst_front_gap)}",
        f"hypervolume ratio is {results.comparison.hypervolume_ratio:.5f}",
    ):
        assert part in text
    assert not any(word in text for word in ("Warning", "period", "spare", "Remark", "leaves out"))


def test_every_offer_and_spare_part_is_named():
    text = said(by_hand.espresso())
    for part in (
        "Sells 400 New at",
        "Sells 96 Upgraded at",
        "Sells 7 Pump as spare parts",
    ):
        assert part in text
    assert "from 564 to 400, for 96 remanufactured units" in text


def test_a_business_that_only_harvests_is_spoken_of_as_one():
    results = by_hand.harvest()
    # 65 motors at 30 and 79 chucks at 6, less 70 drills at 14, 10 at 1, and 80 runs at 4.
    assert "Harvesting parts pays." in said(results) and "1,114.00 USD above doing nothing" in said(results)
    swept = solve_sweep(results.scenario, steps=2, workers=1)
    for text in (said(results), said(Results(results.scenario, results.baseline, exact=swept))):
        assert "new" not in text.lower() and "manufactur" not in text
    assert "Taken back Spares Gap" in text


def test_spares_that_pay_are_not_remanufacturing_that_pays():
    exact = solve_sweep(kettle("product.fixed_cost=1e6", "items.heater.sale_price=13"), steps=1, workers=1)
    text = said(Results(exact.scenario, exact.baseline, exact=exact))
    assert "Remanufacturing does not pay. Selling spare parts does." in text


def test_a_plan_below_the_baseline_or_dearer_than_new_is_remarked_on():
    scenario = kettle()
    results = by_hand.results_of(
        scenario,
        {"units": {"new": 500, "reman": 1}, "takeback": {MARKUP: 2}, "run": {"=1+1": 2, "assemble": 1}},
    )
    short = results.baseline.profit - results.front[0].profit
    assert f"Warning This plan earns {short:,.0f} EUR less than new-only." in said(results)
    assert "`below: new`" in said(results)


def test_planning_ahead_is_held_against_each_period_alone():
    results = by_hand.espresso_year()
    best = results.front[0]
    assert "Planning ahead" not in said(results) and "Totals are over 4 periods" in said(results)
    assert f"Sells 440 New at {min(one.price['New'] for one in best.periods.values()):,.2f} to " in said(
        results
    )
    for lower, gap, says in (
        (1000, 0.0, "Planning ahead earns 1,000 USD"),
        (-5, 0.0, "No plan found earns more than planning each period alone"),
        (1000, 0.05, "may be worth less"),
    ):
        alone = PeriodByPeriod(dataclasses.replace(best, profit=best.profit - lower), gap, 0.0)
        text = said(dataclasses.replace(results, period_by_period=alone))
        assert says in text and ("may be worth less" in text) == (gap > 0)


def test_uncounted_new_production_is_mentioned_where_it_matters():
    def says(name, units, *changes):
        return "leaves out new production" in said(
            by_hand.results_of(load(name, changes), {"units": {"New": units}})
        )

    assert says("espresso-cycle", 10) and not says("espresso-cycle", 10, "offers.New.impact=310")
    assert says("espresso", 600) and not says("espresso", 500)


def test_a_range_of_targets_that_was_cut_short_is_named():
    exact = exact_only().exact
    cut = dataclasses.replace(exact, points=exact.points[:1], settings={**exact.settings, "range_cut": True})
    assert "the sweep has 1 target where 3 were asked for" in said(
        dataclasses.replace(exact_only(), exact=cut)
    )
    assert "cut short" not in said(exact_only())


def test_a_time_limit_is_named_with_the_gap_that_it_left():
    results = exact_only()
    first, *others = results.exact
    late = dataclasses.replace(first, status="time_limit", bound=1.02 * first.plan.profit, gap=0.02)
    text = said(
        dataclasses.replace(results, exact=dataclasses.replace(results.exact, points=(late, *others)))
    )
    room = Measure("EUR", 0).up(0.02 * first.plan.profit)
    assert f"A plan may earn up to {room} (2.0%) more than the best one found" in text
    assert text.count("Warning") == 1 and "raise --time-limit" in text
    assert "within 2.0% of the optimum" in text


def test_a_loose_bound_curve_is_named():
    results = whole_run()
    loose = {"worst_front_gap": 0.2, "loose_stretches": ((5000.0, 6000.0),), "worst_tight_gap": 0.001}
    text = said(dataclasses.replace(results, comparison=dataclasses.replace(results.comparison, **loose)))
    assert "too loose to tell from 5,000.00 to 6,000.00 kg CO2e. Elsewhere the worst gap is 0.10%." in text
    assert "may be the curve's too" not in text
    loose["worst_tight_gap"] = 0.06
    text = said(dataclasses.replace(results, comparison=dataclasses.replace(results.comparison, **loose)))
    assert "Elsewhere the worst gap is 6.0%. That may be the curve's too" in text


@pytest.mark.parametrize("seed", range(10))
def test_what_is_called_proven_holds_for_every_plan(seed):
    document = tiny_business(seed)
    profit, saving = efficient_plans(document).T
    answers = answers_of(pool_of(solve_sweep(load(document), steps=4, workers=1)))
    assert answers.profit_limit >= profit.max() - 1e-6
    assert answers.verdict == ("pays" if answers.business.is_active_in(answers.best) else "never_pays")
    if answers.green_limit is not None:
        assert (profit[saving >= answers.green_limit] <= answers.baseline.profit + 1e-6).all()


def test_recycling_that_earns_a_little_is_not_remanufacturing_that_pays():
    exact = solve_sweep(kettle("product.fixed_cost=1e6"), steps=2, workers=1)
    answers = answers_of(pool_of(exact))
    assert answers.best.profit > exact.baseline.profit and answers.verdict == "never_pays"


def test_a_front_alone_proves_nothing():
    text = said(dataclasses.replace(whole_run(), exact=None, heuristic=None, comparison=None))
    assert "no proven bound" in text and text.count("proven") == 1


def test_given_targets_prove_nothing_about_lower_ones():
    delta = whole_run().exact[2].delta
    text = said(exact_only(delta, 1e9))
    assert "no plan that saves as much earns more" in text and "no plan earns more" not in text
    assert "infeasible" in text and "does not pay" not in text
    assert "no plan earns more" in said(exact_only())


def test_a_beaten_bound_withdraws_every_proof():
    results = whole_run()
    points = tuple(dataclasses.replace(point, bound=point.bound - 500) for point in results.exact)
    exact = dataclasses.replace(results.exact, points=points)
    text = said(dataclasses.replace(results, exact=exact, comparison=compare(results.front, exact)))
    assert "contradict each other" in text and "It is proven" not in text and "proven: at most" not in text


def test_missed_targets_are_named():
    results = whole_run()
    first_only = dataclasses.replace(results.heuristic, points=results.heuristic.points[:1])
    assert "missed 3 reachable targets" in said(
        dataclasses.replace(results, comparison=compare(first_only, results.exact))
    )


def test_results_with_one_plan_or_none():
    assert "Remanufacturing does not pay." in said(nothing_to_take_back())
    assert "No plan was found" in said(exact_only(1e9))
    assert "interrupted" in said(Results(whole_run().scenario, whole_run().baseline, interrupted=True))


def test_numbers_suit_their_size():
    values = (554_570_000.4, 554.571, 0.74, 0.00055457, 0)
    assert list(map(number, values)) == ["554,570,000", "554.57", "0.7400", "0.0005546", "0"]
    assert number(-0.001, 2) == "0.00"


def test_all_prices_have_the_same_decimals_and_a_step_is_shown_whole():
    def prices(*changes):
        plan = {"units": {"new": 500}, "takeback": {MARKUP: 1, MATH: 21}}
        return re.findall(r" at ([\d.]+) EUR", said(by_hand.results_of(kettle(*changes), plan)))

    # One unit of 400 costs 16 / 400. One more than the 20 that come free is a twentieth of the way to 4.
    assert prices()[-2:] == ["0.04", "0.20"]
    stepped = prices(f"grades.{MATH}.price_step=0.125")
    assert stepped[-2:] == ["0.040", "0.250"]
    assert {len(price.partition(".")[2]) for price in stepped} == {3}


def test_rounding_never_adds_to_a_claim():
    assert (Measure("kg", 0).down(99.9), Measure("kg", 0).up(99.1), Measure("kg", 2).down(0.29)) == (
        "99 kg",
        "100 kg",
        "0.29 kg",
    )
    assert [gap_percent(gap) for gap in (1.01e-5, 1e-5, 1e-9, -1e-14)] == [
        "0.0011%",
        "0.0010%",
        "0.000001%",
        "0%",
    ]


def test_a_front_that_the_time_limit_cut_short_is_named():
    front = gp.solve_front(kettle(), evaluations=10**9, time_limit=0.01)
    whole = gp.solve_front(kettle(), evaluations=1000, time_limit=600)
    cut, finished = (cautions(Results(one.scenario, one.baseline, front=one)) for one in (front, whole))
    assert "of 1,000,000,000 evaluations" in cut[0] and not finished
