"""The pipeline, and planning each period alone."""

import pytest

import greenprofit_moo as gp
from greenprofit_moo import solve
from greenprofit_moo.analysis._compare import compare_run
from greenprofit_moo.model._outcomes import known_curve
from tests.kettle import kettle, kettle_document
from tests.scenario.samples import lamp
from tests.solved import FROZEN


def over(*periods, changes=(), **fields):
    named = [{"name": f"P{number}", "set": values} for number, values in enumerate(periods)]
    return gp.load(kettle_document() | {"format": 2, "periods": named, **fields}, changes)


def alone(scenario):
    return solve.solve_period_by_period(scenario, gap=0)


def test_a_run_can_reuse_a_reference():
    exact, kept = solve.solve_reference(kettle(), steps=2), []
    run = solve.solve_run(kettle(), exact=exact, evaluations=2000, keep=kept.append)
    assert kept == [run.front, run.heuristic] and run.exact is exact and run.curve is known_curve(exact)
    assert [point.delta for point in run.heuristic] == [point.delta for point in exact]
    assert compare_run(run) == gp.compare(run.front, exact, run.heuristic) and run.period_by_period is None


def test_unlinked_periods_gain_nothing_from_planning_ahead():
    one = gp.solve_sweep(kettle(), steps=1, gap=0)[0].plan.profit
    found = alone(over({}, {}, discount_rate=0.25))
    assert found.plan.profit == pytest.approx(one + one / 1.25) and found.gap < 1e-7


def test_nothing_is_stored_for_later_and_the_opening_stock_is_there_once():
    """Cores come only before the buyers do."""
    changes = {"items.old kettle.holding_cost": 0.1, "items.old kettle.initial_stock": 8}
    scenario = over({"segments.all.size": 0}, {"grades.used.available": 0}, changes=changes)
    plan, ahead = alone(scenario).plan, gp.solve_sweep(scenario, steps=1)[0].plan
    assert (
        not any(plan.stock.values())
        and plan.run["open"] == 0
        and plan.periods["P0"].recycle["old kettle"] >= 8
    )
    assert ahead.stock["old kettle"] > 0 and ahead.profit > plan.profit


def test_cores_that_were_taken_back_earlier_still_count():
    """The quota forces 4 back when nobody buys. Later, as many can be built from bought heaters."""
    first = {"segments.all.size": 0, "takeback.minimum_rate": 0.1}
    plan = alone(
        over(first, {"grades.used.available": 0}, changes={"items.old kettle.recycling_cost": 0})
    ).plan
    assert [(period.takeback["used"], period.units["reman"]) for period in plan.periods.values()] == [
        (4, 0),
        (0, 4),
    ]


def test_a_period_lives_with_the_returns_of_earlier_sales():
    returns = [{"grade": "used", "offer": "new", "after": 1, "share": 1}]
    changes = {"grades.used.available": 0, "takeback.minimum_rate": 1}
    first, second = alone(over({}, {}, changes=changes, returns=returns)).plan.periods.values()
    assert first.takeback["used"] == 0 and second.takeback["used"] == first.units["new"] > 0


def test_a_long_table_has_a_row_for_each_decision_and_period():
    results = gp.load_results(FROZEN / "results-2")
    for part, plans in (
        (results.front, list(results.front)),
        (results.exact, [at.plan for at in results.exact]),
    ):
        table = part.to_frame(long=True)
        assert len(table) == sum(len(plan.to_dict()) - 2 for plan in plans if plan)
        for row in table.dropna(subset="value").itertuples():
            assert getattr(plans[row.plan].periods[row.period], row.decision)[row.name] == row.value
            assert plans[row.plan].profit == row.profit
    assert set(table.columns) >= {"delta", "status", "bound", "gap"}


@pytest.mark.parametrize("wrong", [{"deltas": 5}, {"front": "out"}])
def test_a_wrong_kind_of_argument_is_named(wrong):
    with pytest.raises(gp.InputError, match=f"^{next(iter(wrong))}: is a"):
        gp.solve_sweep(gp.load("smartphone"), **{"deltas": [0], "method": "nsga2"} | wrong)


@pytest.mark.parametrize("performance", [1e-15, 1e-300])
def test_a_market_with_next_to_no_competition_is_refused_by_name(performance):
    scenario = gp.load(lamp(), {"competitors.Rival.performance": performance})
    with pytest.raises(gp.InputError, match=r"segments\.Homes: our offers face next to no competition"):
        gp.solve_sweep(scenario, [0], time_limit=2)
