import csv
import dataclasses
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest

from experiments.generators.variants import document_of, over_periods, with_markets
from greenprofit_moo.analysis._pick import pick
from greenprofit_moo.report import _page
from greenprofit_moo.results._read import load_results
from greenprofit_moo.scenario._load import load
from tests import by_hand
from tests.report.reading import (
    PLACE_OF_POINT,
    cells,
    charged,
    downloaded,
    fits_the_screen,
    numbers,
    shows_profit_of,
)
from tests.solved import FORMULA, MARKUP, MATH, exact_only, large_front, nothing_to_take_back, whole_run

_BANDS = """paths => paths.map(({dataset}) => [dataset.source, dataset.target, Number(dataset.amount)])"""


def assert_shows(page, plan):
    headline, row = numbers(page, "#headline tbody tr"), plan.to_dict()
    stated = {name: value for name, value in headline.items() if name in row and value == value}
    assert len(stated) >= 7 and stated == pytest.approx({name: row[name] for name in stated}, rel=1e-12)
    assert all(round(value, 2) == value for name, value in stated.items() if "price" in name)
    for button in page.get_by_role("button", name="Show all").all()[::-1]:
        button.click()
    for table, counts in (("#work-orders", plan.run), ("#purchase-list", plan.buy)):
        assert numbers(page, f"{table} tbody tr") == {name: count for name, count in counts.items() if count}
    for name in ("profit", "saving"):
        assert sum(numbers(page, f"#{name}-terms tbody tr").values()) == pytest.approx(row[name], rel=1e-10)
    for view in ("By operation", "By stage"):
        page.get_by_role("button", name=view).click()
        leaving, arriving = Counter(), Counter()
        for source, target, amount in page.locator("#flow-chart path").evaluate_all(_BANDS):
            leaving[source] += amount
            arriving[target] += amount
        inner = leaving.keys() & arriving.keys()
        assert inner and all(leaving[node] == pytest.approx(arriving[node], rel=1e-6) for node in inner)
        assert f"{list(plan.units.values())[-1]:,} sold" in page.inner_text("#flow-chart")


def lone_row(results):
    """The row of the green-profit plan farthest from any sweep's dot, which would take the click."""
    swept = [point.plan.saving for point in (*results.exact, *results.heuristic) if point.plan]
    rows = [row for row, plan in enumerate(results.front) if plan.profit > results.baseline.profit]
    return max(rows, key=lambda row: min(abs(results.front[row].saving - saving) for saving in swept))


def test_a_clicked_point_shows_its_plan_at_prices_in_cents_and_stays_in_the_address(open_report):
    results = whole_run()
    page, index = open_report(results), lone_row(results)
    plan = charged(results, results.front[index])
    assert plan.profit < results.front[index].profit
    page.mouse.click(*page.evaluate(PLACE_OF_POINT, [plan.saving, plan.profit]), delay=80)
    page.wait_for_url(f"**#plan=front-{index + 1}&*")
    page.reload()
    page.get_by_text(f"Plan {index + 1} of front.csv").wait_for()
    assert_shows(page, plan)

    orders = {name: runs for name, runs, _ in downloaded(page, "#work-orders-download")[1]}
    assert float(orders[f"'{FORMULA}"]) == plan.run[FORMULA]


def test_the_target_moves_by_keyboard_mouse_and_typing(open_report):
    results = whole_run()
    page, best = open_report(results), pick(results)
    assert shows_profit_of(page, results, best)
    page.press("#slider", "ArrowRight")
    assert shows_profit_of(page, results, pick(results, min_saving=best.saving + 1e-6))
    page.press("#slider", "End")
    assert shows_profit_of(page, results, pick(results, carbon_price=1e12))
    page.click("#slider")
    assert shows_profit_of(page, results, pick(results, min_saving=float(page.input_value("#slider"))))
    page.fill("#target", str(round(best.saving + 300)))
    page.press("#target", "Enter")
    assert shows_profit_of(page, results, pick(results, min_saving=round(best.saving + 300)))
    page.fill("#target", "1e9")
    page.press("#target", "Enter")
    assert "Out of reach" in page.inner_text("#status")
    page.get_by_role("button", name="Greenest that pays").click()
    assert shows_profit_of(page, results, pick(results, greenest=True))


def test_names_appear_as_typed_on_a_phone_and_in_print(open_report):
    results = whole_run()
    page, plan = open_report(results, phone=True), results.front[lone_row(results)]
    assert fits_the_screen(page) and page.locator("img").count() == 0
    assert page.title().startswith(results.scenario.name)
    for part in ("#headline", "#shares", "#flow-chart"):
        text = re.sub(r"\s", "", page.text_content(part))
        assert MATH in text and MARKUP.replace(" ", "") in text
    assert FORMULA in page.inner_text("#work-orders")
    page.touchscreen.tap(*page.evaluate(PLACE_OF_POINT, [plan.saving, plan.profit]))
    # On a phone the dots overlap, so a finger may as well hit a neighbour.
    near = "|".join(str(lone_row(results) + step) for step in (0, 1, 2))
    page.get_by_text(re.compile(f"Plan ({near}) of front.csv")).wait_for()
    assert page.pdf().startswith(b"%PDF") and fits_the_screen(page)


def test_solvers_and_files_stay_in_the_methods_and_a_simple_page_stays_simple(open_report):
    page = open_report(whole_run())
    for_managers = page.inner_text("header") + page.inner_text("#explorer") + page.inner_text("#along")
    for word in ("NSGA-II", "hypervolume", ".csv", "gap"):
        assert word not in for_managers and word in page.inner_text("#methods")
    assert "taken as given" in page.inner_text("#sure") and "--set" in page.inner_text("#sure")
    assert "one more tonne" in for_managers and not re.search("[Pp]eriod|[Ss]pare|Market", for_managers)


def test_differences_a_warning_and_a_flow_that_scrolls_on_a_phone(open_report):
    results = by_hand.espresso()
    page, (best, greener) = open_report(results, phone=True), results.front
    assert_shows(page, best)
    assert cells(page, "[data-column='units:New']") == ["400", "564", "−164"]
    assert numbers(page, "#spare-parts tbody tr") == {"Pump": 7} and page.is_hidden("#warning")
    page.get_by_role("button", name="Most saving").click()
    assert f"{results.baseline.profit - greener.profit:,.0f} USD less than new-only" in page.inner_text(
        "#warning"
    )
    page.get_by_role("button", name="By operation").click()
    assert page.is_visible("#flow-hint") and "Back to Test" in page.inner_text("#flow-chart")
    assert fits_the_screen(page)


def test_a_year_is_shown_period_by_period(open_report):
    page = open_report(by_hand.espresso_year(), phone=True)

    def lines(chart):
        return dict(page.evaluate(f"byId('{chart}_by_period-chart').data.map(({{name, y}}) => [name, y])"))

    assert lines("sales") == {"New": [30, 80, 130, 200], "Rebuilt": [16, 10, 0, 0]}
    assert lines("stock")["Rebuilt machine"] == [10, 0, 0, 0] and lines("takeback")["good"] == [30, 0, 0, 0]
    assert lines("load")["Hours"] == pytest.approx([100 * 90 / 520, 0, 0, 0])
    _, (header, first, *_) = downloaded(page, "#work-orders-download")
    assert header[3:] == ["Q1", "Q2", "Q3", "Q4"]
    assert first == ["Service good core", "30", str(30 * 190), "30", "0", "0", "0"] and fits_the_screen(page)


def test_each_market_has_its_turn(open_report):
    scenario = load(over_periods(with_markets(document_of("espresso"), 3), 2))
    page = open_report(by_hand.results_of(scenario, {"units": {"New M1": 5, "New M3": [7, 8]}}))
    page.locator("#market select").select_option(index=2)
    assert "New M3" in page.inner_text("#share-legend") and "M1" not in page.inner_text("#shares")
    assert page.evaluate("byId('sales_by_period-chart').data[0].y") == [7, 8]


def test_a_business_that_only_harvests_has_no_market(open_report):
    page = open_report(by_hand.harvest())
    assert page.inner_text("h1") == "Harvesting parts pays." and page.locator("#market").count() == 0
    assert "takes back 80 used units, and sells 144 spare parts" in page.inner_text(".lead")
    assert numbers(page, "#spare-parts tbody tr") == {"motor": 65, "chuck 0042": 79}
    assert not re.search(r"\b[Nn]ew\b|NaN|undefined", page.inner_text("main"))


def test_a_large_front_fits_whole(open_report, tmp_path):
    results = large_front()
    assert len(results.front) == 2000 and len(results.scenario.operations) > 350
    page = open_report(results)
    assert (tmp_path / "report.html").stat().st_size < 10_000_000
    assert "leaves out" not in page.inner_text("#choose")
    page.click("#slider")
    page.wait_for_url("**#plan=*")
    number = re.search(r"Plan ([\d,]+) ", page.inner_text("#origin"))[1]
    assert_shows(page, charged(results, results.front[int(number.replace(",", "")) - 1]))


def test_a_page_that_would_be_too_large_is_thinned_and_says_so(open_report, tmp_path, monkeypatch):
    limit = _page.write_report(large_front(), tmp_path).stat().st_size - 700_000
    monkeypatch.setattr(_page, "_MOST_BYTES", limit)
    page = open_report(large_front())
    assert (tmp_path / "report.html").stat().st_size <= limit and "leaves out" in page.inner_text("#choose")
    page.press("#slider", "End")
    assert shows_profit_of(page, large_front(), large_front().front[-1])


@pytest.mark.parametrize(
    ("solve", "says"),
    [
        (lambda: exact_only(3000, 4000, 1e9), "infeasible"),
        (lambda: exact_only(1e9), "No plan was found"),
        (nothing_to_take_back, "Remanufacturing does not pay"),
        (
            lambda: dataclasses.replace(
                whole_run(), front=None, exact=None, comparison=None, interrupted=True
            ),
            "interrupted",
        ),
    ],
)
def test_partial_results_make_a_page(open_report, solve, says):
    page = open_report(solve(), phone=True)
    text = page.inner_text("body")
    assert says in text and not re.search(r"NaN|undefined|\bnan\b", text) and fits_the_screen(page)


def test_a_stress_test_gives_the_front_a_band(open_report, tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "frozen" / "what-if-1", tmp_path, dirs_exist_ok=True)
    with (tmp_path / "stress_summary.csv").open(encoding="utf-8") as file:
        ends = [float(row[name]) for row in csv.DictReader(file) for name in ("profit_p5", "profit_p95")]
    page = open_report(load_results(tmp_path), phone=True)
    chart = "document.getElementById('front-chart')"
    assert set(page.evaluate(f"{chart}.data[0].y")) >= set(ends)
    assert sorted(filter(None, page.evaluate(f"{chart}.data[1].y"))) == sorted(ends)
    low, high = page.evaluate(f"{chart}.layout.yaxis.range")
    assert low < min(ends) and max(ends) < high
    assert page.locator("#sure .tornado").count() == 2
    assert page.evaluate("document.documentElement.scrollWidth") == 375
