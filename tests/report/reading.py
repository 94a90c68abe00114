"""Reading the page in a browser."""

import csv

import pytest

from greenprofit_moo.analysis._rounding import chargeable
from greenprofit_moo.model._plan import PlanTable

PLACE_OF_POINT = """([saving, profit]) => {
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


def charged(results, plan):
    """The plan as the page must show it."""
    return chargeable(PlanTable.from_plans(results.scenario, [plan])).plans[0]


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


def shows_profit_of(page, results, plan):
    return numbers(page, "#headline tbody tr")["profit"] == pytest.approx(
        charged(results, plan).profit, rel=1e-12
    )


def cells(page, row):
    return page.locator(row).locator("td").all_inner_texts()


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def downloaded(page, button):
    """The file's name, and its rows."""
    with page.expect_download() as download:
        page.click(button)
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        return download.value.suggested_filename, list(csv.reader(file))
