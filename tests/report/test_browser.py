import csv
import dataclasses
import re
from collections import Counter

import pytest

from greenprofit_moo.analysis._pick import pick
from greenprofit_moo.report import _page
from tests.solved import FORMULA, MARKUP, MATH, exact_only, large_front, nothing_to_take_back, whole_run

_PLACE_OF_POINT = """([saving, profit]) => {
  const chart = document.getElementById("front-chart");
  chart.scrollIntoView({block: "center"});
  const area = chart.querySelector(".nsewdrag").getBoundingClientRect();
  const share = (value, [low, high]) => (value - low) / (high - low);
  return [area.left + area.width * share(saving, chart.layout.xaxis.range),
          area.bottom - area.height * share(profit, chart.layout.yaxis.range)];
}"""
_FIRST_NUMBERS = """rows => rows.map((row) => {
  const number = row.querySelector("data");
  return [row.dataset.column ?? row.cells[0].textContent, number.value, number.textContent];
})"""


def front_rows(folder):
    with (folder / "front.csv").open(encoding="utf-8", newline="") as file:
        return [{name: float(cell or "nan") for name, cell in row.items()} for row in csv.DictReader(file)]


def numbers(page, rows):
    """Each row's first number by its name, after checking that what is shown rounds what is carried."""
    found = {}
    for name, value, text in page.locator(f"{rows}:has(data)").evaluate_all(_FIRST_NUMBERS):
        found[name] = float(value or "nan")
        if value:
            half_a_digit = 0.501 * 10 ** -len(text.partition(".")[2])
            assert float(text.replace(",", "").replace("−", "-")) == pytest.approx(
                found[name], abs=half_a_digit
            )
    return found


def shown_profit(page):
    return numbers(page, "#headline tbody tr")["profit"]


def assert_shows(page, row):
    headline = numbers(page, "#headline tbody tr")
    assert len(headline) >= 8 and headline == {name: row[name] for name in headline}
    for table, group in (("#work-orders", "run:"), ("#purchase-list", "buy:")):
        counts = {
            name.removeprefix(group): count for name, count in row.items() if name.startswith(group) and count
        }
        assert numbers(page, f"{table} tbody tr") == counts
    for name in ("profit", "saving"):
        assert sum(numbers(page, f"#{name}-terms tbody tr").values()) == pytest.approx(row[name], rel=1e-10)
    for view in ("By operation", "By stage"):
        page.get_by_role("button", name=view).click()
        link = page.evaluate("document.getElementById('flow-chart').data[0].link")
        leaving, arriving = Counter(), Counter()
        for source, target, value in zip(link["source"], link["target"], link["value"], strict=True):
            leaving[source] += value
            arriving[target] += value
        inner = leaving.keys() & arriving.keys()
        assert inner and all(leaving[node] == pytest.approx(arriving[node], rel=1e-6) for node in inner)
        assert pytest.approx(row["units_reman"]) in [arriving[node] for node in arriving.keys() - inner]


def lone_row(results):
    """The row of the green-profit plan farthest from any sweep's dot, which would take the click."""
    swept = [point.plan.saving for point in (*results.exact, *results.heuristic) if point.plan]
    rows = [row for row, plan in enumerate(results.front) if plan.profit > results.baseline.profit]
    return max(rows, key=lambda row: min(abs(results.front[row].saving - saving) for saving in swept))


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_a_clicked_point_shows_its_row_of_front_csv(open_report, tmp_path):
    page, index = open_report(whole_run()), lone_row(whole_run())
    row = front_rows(tmp_path)[index]
    page.mouse.click(*page.evaluate(_PLACE_OF_POINT, [row["saving"], row["profit"]]), delay=80)
    page.get_by_text(f"Plan {index + 1} of front.csv").wait_for()
    assert_shows(page, row)

    with page.expect_download() as download:
        page.click("#work-orders-download")
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        orders = {name: runs for name, runs, _ in csv.reader(file)}
    assert float(orders[f"'{FORMULA}"]) == row[f"run:{FORMULA}"]


def test_the_target_moves_by_keyboard_mouse_and_typing(open_report):
    results = whole_run()
    page, best = open_report(results), pick(results)
    assert shown_profit(page) == best.profit
    page.press("#slider", "ArrowRight")
    assert shown_profit(page) == pick(results, min_saving=best.saving + 1e-6).profit
    page.press("#slider", "End")
    assert shown_profit(page) == pick(results, carbon_price=1e12).profit
    page.click("#slider")
    assert shown_profit(page) == pick(results, min_saving=float(page.input_value("#slider"))).profit
    page.fill("#target", str(round(best.saving + 300)))
    page.press("#target", "Enter")
    assert shown_profit(page) == pick(results, min_saving=round(best.saving + 300)).profit
    page.fill("#target", "1e9")
    page.press("#target", "Enter")
    assert "Out of reach" in page.inner_text("#status")
    page.get_by_role("button", name="Greenest that pays").click()
    assert shown_profit(page) == pick(results, greenest=True).profit


def test_names_appear_as_typed_on_a_phone_and_in_print(open_report):
    results = whole_run()
    page, plan = open_report(results, phone=True), results.front[lone_row(results)]
    assert fits_the_screen(page) and page.locator("img").count() == 0
    assert page.title().startswith(results.scenario.name)
    for part in ("#headline", "#shares", "#flow-chart"):
        text = re.sub(r"\s", "", page.text_content(part))
        assert MATH in text and MARKUP.replace(" ", "") in text
    assert FORMULA in page.inner_text("#work-orders")
    page.touchscreen.tap(*page.evaluate(_PLACE_OF_POINT, [plan.saving, plan.profit]))
    # On a phone the dots overlap, so a finger may as well hit a neighbour.
    near = "|".join(str(lone_row(results) + step) for step in (0, 1, 2))
    page.get_by_text(re.compile(f"Plan ({near}) of front.csv")).wait_for()
    assert page.pdf().startswith(b"%PDF") and fits_the_screen(page)


def test_a_large_front_fits_whole(open_report, tmp_path):
    results = large_front()
    assert len(results.front) == 2000 and len(results.scenario.operations) > 350
    page = open_report(results)
    assert (tmp_path / "report.html").stat().st_size < 10_000_000
    assert "leaves out" not in page.inner_text("#choose")
    page.click("#slider")
    number = re.match(r"Plan ([\d,]+) ", page.inner_text("#origin"))[1]
    assert_shows(page, front_rows(tmp_path)[int(number.replace(",", "")) - 1])


def test_a_page_that_would_be_too_large_is_thinned_and_says_so(open_report, tmp_path, monkeypatch):
    limit = _page.write_report(large_front(), tmp_path).stat().st_size - 700_000
    monkeypatch.setattr(_page, "_MOST_BYTES", limit)
    page = open_report(large_front())
    assert (tmp_path / "report.html").stat().st_size <= limit and "leaves out" in page.inner_text("#choose")
    page.press("#slider", "End")
    assert shown_profit(page) == large_front().front[-1].profit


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
