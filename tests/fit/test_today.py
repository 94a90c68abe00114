"""Today as a baseline. The pump's arithmetic: 300 rebuilt need 375 of the 400 used ones stripped."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import highspy
import pytest

import greenprofit_moo as gp
from greenprofit_moo.fit._today import solve_today
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._blocks import FEWEST_VARIABLES
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.results._write import write_results
from tests.commands import greenprofit
from tests.cut_clock import LIMIT, cut_after
from tests.fit.shops import demand_at, pump, rows
from tests.solved import FROZEN

PROFIT = 2000 * (200 - 100) + 300 * (140 - 10 - 4) - 400 * 20 - 375 * 5


def calibrated(*changes, **sections):
    return gp.load(gp.calibrate(gp.load(pump(**sections))).scenario, changes)


def test_todays_plan_has_the_cheapest_production_and_passes_the_audit():
    plan, notes, _ = solve_today(scenario := calibrated())
    assert (plan.profit, plan.saving, notes) == (PROFIT, 300 * 50, ())
    assert (plan.price, plan.buyback_price, plan.run) == (
        {"new": 200, "reman": 140},
        {"used": 20},
        {"strip": 375, "build": 300},
    )
    assert audit(PlanTable.from_plans(scenario, [plan])) == []


def test_the_callers_own_use_of_highs_does_not_get_in_the_way():
    """HiGHS fixes its thread count for each thread that calls it, and then refuses any other count."""

    def own_solve():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        return highs.run()

    def program():
        assert own_solve() == highspy.HighsStatus.kOk
        assert solve_today(scenario := calibrated()).plan.profit == PROFIT
        assert gp.solve_sweep(scenario, [0])[0].status == "optimal"
        assert own_solve() == highspy.HighsStatus.kOk

    with ThreadPoolExecutor(1) as fresh:
        fresh.submit(program).result()


@pytest.mark.parametrize(("fixed_cost", "stripped"), [(1100, 375), (1150, 0)])
def test_a_fixed_cost_is_weighed(fixed_cost, stripped):
    """Buying 300 motors costs 3,000, and stripping 1,875."""
    plan = solve_today(
        calibrated("items.motor.purchase_cost=10", f"operations.strip.fixed_cost={fixed_cost}")
    ).plan
    assert plan.run["strip"] == stripped


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            ["operations.strip.outputs.motor=0.6"],
            "yield of 'motor' from 'strip' is short: it is 0.6, and 400 runs would need 0.75",
        ),
        (["operations.strip.outputs.motor=0.6"], "allow 240 of 300 'reman'"),
        (
            ["items.seal.purchase_limit=250"],
            "purchase_limit of 'seal' is short: it is 250, and 300 are needed",
        ),
        (["operations.strip.capacity=100"], "capacity of 'strip' is short: it is 100, and 375 are needed"),
        (["offers.new.capacity=1500"], "capacity of 'new' is short: it is 1,500, and 2,000 are needed"),
        (
            ["resources=[{name: bench, capacity: 500}]", "operations.build.uses.bench=2"],
            "'bench' is short: it is 500, and 600",
        ),
        (["observed.used.units=280"], "used units are short: 20 more are sold"),
        (["operations.build.inputs.motor=2"], "'motor' is short"),
    ],
)
def test_what_is_short_is_named(changes, said):
    plan, notes, _ = solve_today(calibrated(*changes))
    assert plan is None and said in notes[0]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("offers.new.max_price=190", "price of new: 200 is over the max_price of 190"),
        ("grades.used.price_step=7", "buyback price of used"),
        ("takeback.minimum_rate=0.5", "quota: takes back 400, but must take 500"),
        ("segments.farms.size=5000", "1,000.0 for 2,000 of 'new'"),
        ("grades.used.full_takeback_price=25", "800.0 for 400 of 'used'"),
    ],
)
def test_today_stays_a_fact_where_the_scenario_disagrees(change, said):
    plan, (note,), _ = solve_today(calibrated(change))
    assert plan.profit == PROFIT and said in note


def test_with_periods_the_volumes_follow_the_market():
    periods = [
        {"name": "Q1"},
        {"name": "Q2", "set": {"segments.farms.size*": 0.5}},
        {"name": "Q3", "set": {"segments.farms.size*": 2}},
    ]
    plan, (note,), _ = solve_today(scenario := calibrated(periods=periods))
    assert [dict(one.units) for one in plan.periods.values()] == [
        {"new": 2000, "reman": 300},
        {"new": 1000, "reman": 150},
        {"new": 4000, "reman": 320},
    ]
    assert "in Q3" in note and "770 of 1,050 'reman'" in note
    assert audit(PlanTable.from_plans(scenario, [plan])) == []


def test_with_returns_the_takeback_follows_the_sales():
    returns = [{"grade": "used", "offer": "new", "after": 1, "share": 0.5}]
    plan = solve_today(scenario := calibrated(periods=[{"name": "Q1"}, {"name": "Q2"}], returns=returns)).plan
    assert [one.takeback["used"] for one in plan.periods.values()] == [200, 400]
    assert audit(PlanTable.from_plans(scenario, [plan])) == []


def test_check_shows_demand_beside_sales(tmp_path):
    gp.save(calibrated("segments.farms.size=5000"), tmp_path / "s.yaml")
    printed = greenprofit("check", tmp_path / "s.yaml").out
    assert "new 200.00 2,000 1,000.0" in printed and "Run calibrate" in printed


def test_a_result_folder_holds_today_and_leads_with_the_gain(tmp_path):
    gp.save(calibrated("offers.new.max_price=150"), tmp_path / "s.yaml")
    printed = greenprofit("sweep", tmp_path / "s.yaml", "--steps=1", "--out", out := tmp_path / "out").out
    results = gp.load_results(out)
    assert results.today.profit == PROFIT and "over the max_price" in results.today_notes[0]
    loss = f"{PROFIT - results.exact[0].plan.profit:,.0f} USD"
    assert printed.index(f"Gain over today The best plan found earns {loss}") < printed.index("New-only")
    assert "new at 150.00 USD (today 2,000 at 200.00; far outside what was observed)" in printed
    greenprofit("report", out)
    page = (out / "report.html").read_text("utf-8")
    assert page.index("more profit than today") < page.index("What to change") < page.index("How green")
    (out / "today.csv").write_text((out / "today.csv").read_text("utf-8").replace(",375,", ",370,"), "utf-8")
    with pytest.raises(gp.InputError, match=r"today\.csv.*fails the audit"):
        gp.load_results(out)


def test_a_stored_folder_with_today_opens_whole_and_is_written_the_same(tmp_path):
    results = gp.load_results(folder := FROZEN / "results-2-today")
    assert (results.today.profit, results.today.run["strip"]) == (PROFIT, 375)
    assert "over the max_price of 190" in results.today_notes[0]
    write_results(results, tmp_path)
    assert (tmp_path / "today.csv").read_bytes() == (folder / "today.csv").read_bytes()


@cache
def catalogue(fixed_cost=0, markup=2.2):
    """Five products by four months, with common kits and hours, at prices that the curves agree with."""
    changes = [f"operations.Recondition P00{at} rotor.fixed_cost={fixed_cost}" for at in (1, 2, 3)]
    scenario = gp.load(FROZEN.parent / "cases" / "catalogue-5x12.yaml", changes)
    scenario = gp.load(scenario, {"periods": [period.model_dump() for period in scenario.periods[:4]]})
    assert len(model_of(scenario).network.upper) >= FEWEST_VARIABLES
    costs = {offer.market: offer.cost for offer in scenario.offers if not offer.item}
    prices = {offer.name: costs[offer.market] * (markup if offer.item else 2) for offer in scenario.offers}
    observed = [(name, prices[name], int(units)) for name, units in demand_at(scenario, prices).items()]
    observed += [(one.name, one.full_takeback_price / 2, one.available // 2) for one in scenario.grades]
    return gp.load(scenario, {"observed": rows(*observed)})


@pytest.mark.parametrize("fixed_cost", [0, 400])
def test_wherever_it_is_cut_today_is_sensible_and_its_bound_holds(fixed_cost):
    found = []
    for readings in (10**9, 4, 15, 40):
        with cut_after(readings, jumps=1):
            found.append(solve_today(catalogue(fixed_cost), LIMIT))
    best = max(today.plan.profit for today in found)
    for today in found:
        assert 0.99 * best <= today.plan.profit <= best <= today.plan.profit + today.could_save
    assert found[0].could_save < found[1].could_save


def test_a_catalogue_that_is_short_counts_with_what_can_be_made():
    plan, notes, could_save = solve_today(catalogue(markup=0.6), 0)
    assert "Today counts with only those" in notes[0] and could_save < 0.02 * plan.profit


def test_without_time_for_any_production_today_is_not_compared():
    with cut_after(1):
        plan, (note,), _ = solve_today(catalogue(), LIMIT)
    assert plan is None and "Raise --time-limit" in note
