import dataclasses

import pytest

from greenprofit_moo.analysis._answers import answers_of
from greenprofit_moo.analysis._compare import compare
from greenprofit_moo.analysis._pool import pool_of
from greenprofit_moo.analysis._wording import Measure, gap_percent, number
from greenprofit_moo.report._summary import summary
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_sweep
from tests.solved import exact_only, kettle, nothing_to_take_back, whole_run
from tests.tiny import brute_force, tiny_product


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
        f"hypervolume ratio is {results.comparison.hypervolume_ratio:.5f}",
    ):
        assert part in text


@pytest.mark.parametrize("seed", range(10))
def test_what_is_called_proven_holds_for_every_plan(seed):
    scenario = load(tiny_product(seed))
    profit, saving = brute_force(scenario).T
    answers = answers_of(pool_of(solve_sweep(scenario, steps=4, workers=1)))
    assert answers.profit_limit >= profit.max() - 1e-6
    assert answers.verdict == ("pays" if answers.best.units_reman else "never_pays")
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
