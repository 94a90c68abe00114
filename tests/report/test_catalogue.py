"""A catalogue's products: in the accounts, on the page, in the workbook and in the figures."""

import dataclasses
from functools import cache

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure

from experiments.generators.catalogues import catalogue
from experiments.generators.variants import document_of, with_markets
from greenprofit_moo.analysis._products import SHARED, product_totals, products_of
from greenprofit_moo.model._outcomes import table_of
from greenprofit_moo.report._figures import plot
from greenprofit_moo.report._plan_tables import workbook_sheets
from greenprofit_moo.report._workbook import write_workbook
from greenprofit_moo.results._plan_file import read_picked_plan
from greenprofit_moo.scenario._load import load
from tests import by_hand
from tests.report.catalogue import catalogue_results
from tests.report.reading import cells, charged, downloaded, fits_the_screen, numbers
from tests.solved import KETTLE, front_only


@cache
def shop(periods=3):
    return catalogue_results(12, periods)


def test_each_decision_is_its_products_and_common_parts_stand_apart():
    scenario = load(catalogue(4, 2, seed=3) | {"discount_rate": 0.02})
    plans, products = table_of(front_only(scenario, evaluations=500, workers=1).front), products_of(scenario)
    assert products.names == ["P001", "P002", "P003", "P004", SHARED]
    for group, owners in products.owners.items():
        for name, owner in zip(plans.columns.names[group], owners, strict=True):
            assert [products.names[owner]] == ([one for one in products.names if one in name] or [SHARED])
    totals = product_totals(plans, products)
    assert totals.rebuilt.any() and totals.profit[:, -1].any()
    assert totals.profit.sum(axis=1) == pytest.approx(plans.profit)
    assert totals.saving.sum(axis=1) == pytest.approx(plans.saving, abs=1e-6)


def test_a_product_that_only_sells_new_earns_its_margin():
    scenario = shop(1).scenario
    plans = by_hand.plans_of(scenario, {"units": {"P002 new": 40}})
    margin = plans[0].price["P002 new"] - scenario.offers[2].cost
    assert product_totals(plans, products_of(scenario)).profit[0] == pytest.approx(
        [0, 40 * margin, *[0] * 11]
    )


def test_one_product_is_no_catalogue_whatever_its_markets_and_grades():
    for scenario in (load(with_markets(document_of("espresso"), 3)), by_hand.harvest().scenario):
        assert products_of(scenario) is None


def test_products_are_found_sorted_and_read_in_two_actions(open_report):
    results = shop()
    page, plan = open_report(results, link="#plan=front-2"), charged(results, results.front[1])
    profits = numbers(page, "#product-list tbody tr")
    assert sum(profits.values()) == pytest.approx(plan.profit, abs=0.1) and list(profits)[-1] == SHARED
    assert list(profits.values())[:-1] == sorted(list(profits.values())[:-1], reverse=True)
    page.click("#sort-by-name")
    page.click("#sort-by-name")
    assert list(numbers(page, "#product-list tbody tr"))[:2] == ["P012", "P011"]
    rebuilt = [sum(n for name, n in one.units.items() if "rebuilt" in name) for one in plan.periods.values()]
    assert cells(page, "[data-group=units] tr:has-text('Remanufactured')")[:3] == [f"{n:,}" for n in rebuilt]
    hours = {step.name: step.uses["Hours"] for step in results.scenario.operations}
    used = [sum(runs * hours[name] for name, runs in one.run.items()) for one in plan.periods.values()]
    loads = [f"{100 * amount / results.scenario.resources[0].capacity:.0f}" for amount in used]
    assert cells(page, "#load-table tr:has-text('Hours')") == loads and page.is_hidden("#market")
    assert page.locator("#changes tbody tr").count() <= 10

    page.fill("#product-search", "hx-0042")
    assert list(numbers(page, "#product-list tbody tr")) == ["P001"]
    page.fill("#product-search", "p007")
    page.press("#product-search", "Enter")
    assert 0 <= page.locator("#product-name").bounding_box()["y"] < 450
    own = "".join(page.inner_text(part) for part in ("#product", "#periods", "#market", "#orders"))
    assert {name for name in profits if name in own} == {"P007"} and "Kit" not in own
    prices = [f"{one.price['P007 rebuilt']:,.2f}" for one in plan.periods.values()]
    assert cells(page, "[data-group=price] tr:has-text('rebuilt')")[:3] == prices
    runs = {name: count for name, count in plan.run.items() if count and "P007" in name}
    assert numbers(page, "#work-orders tbody tr") == runs and page.is_hidden("#breakdown")
    _, (_, *rows) = downloaded(page, "#plan-download")
    assert sum(row[0] == "Sales" for row in rows) == 24 and sum(row[0] == "Profit of" for row in rows) == 13

    page.reload()
    page.get_by_text("P007, in plan front-2").wait_for()
    page.go_back()
    page.locator("#breakdown").wait_for()
    assert page.is_hidden("#product")
    page.evaluate("location.hash = 'product=P999'")
    page.get_by_text("no product “P999”").wait_for()


def test_without_periods_a_product_has_its_prices_beside_todays(open_report):
    results = dataclasses.replace(shop(1), today_could_save=10.0)
    page, plan = open_report(results, phone=True, link="#plan=front-1"), charged(results, results.front[0])
    page.get_by_role("button", name="P003").click()
    shown = cells(page, "#product-headline [data-column='price:P003 rebuilt']")[:2]
    assert shown == [f"{one.price['P003 rebuilt']:,.2f}" for one in (plan, results.today)]
    assert cells(page, "#product-headline [data-column=profit]")[2] == "–" and fits_the_screen(page)


def test_the_workbook_lists_the_products_and_keeps_its_notes_in_sight(tmp_path):
    results, path = shop(), tmp_path / "plan.xlsx"
    write_workbook(path, workbook_sheets(results.front[0], results.baseline, results.scenario), ["Mind."], 2)
    book = openpyxl.load_workbook(path)
    assert book["Plan"]["A7"].value == "Mind." and str(book["Plan"].merged_cells) == "A7:C7"
    assert sum(row[1] for row in list(book["Products"].values)[1:]) == pytest.approx(results.front[0].profit)
    assert book["Sales"].freeze_panes == "A2" and book["Sales"].auto_filter.ref == "A1:E73"
    read = read_picked_plan(path, results.scenario)
    assert np.nan_to_num(read.group("run")) == pytest.approx(table_of(results.front).group("run")[:1])


def test_figures_sum_a_catalogue_and_map_many_resources():
    plan = shop().front[0]
    lines = plot(shop(), ax=Figure().subplots(), kind="sales_by_period", plan=plan).lines
    assert [line.get_label() for line in lines] == ["New", "Remanufactured"]
    assert sum(line.get_ydata().sum() for line in lines) == sum(plan.units.values())

    benches = [{"name": f"bench {at}", "capacity": 10 * at} for at in range(1, 10)]
    opening = KETTLE["operations"][2] | {"uses": {bench["name"]: 1 for bench in benches}}
    document = KETTLE | {"format": 2, "periods": [{"name": "A"}, {"name": "B"}]}
    document |= {
        "resources": KETTLE["resources"] + benches,
        "operations": [*KETTLE["operations"][:2], opening],
    }
    results = by_hand.results_of(load(document), {"takeback": {"a$b$_c": 25}, "run": {"open": [10, 5]}})
    (image,) = plot(results, ax=Figure().subplots(), kind="load_by_period").images
    assert image.get_array()[:3].tolist() == [[0, 0], [100, 50], [50, 25]]
