"""Choosing a plan on the page, linking to it, and taking it away as a file or on paper."""

import dataclasses
import re
import shutil

import pytest

from experiments.generators.variants import document_of, over_periods, with_markets
from greenprofit_moo.analysis._pick import pick
from greenprofit_moo.report._whatif import few_draws
from greenprofit_moo.results._read import load_results
from greenprofit_moo.results._results import Results
from greenprofit_moo.results._whatif import read_what_ifs
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_sweep
from tests import by_hand
from tests.report.reading import PLACE_OF_POINT, cells, charged, downloaded, numbers, shows_profit_of
from tests.solved import FROZEN, KETTLE, exact_only, whole_run

_PRINTED = """() => [...document.querySelectorAll("table")].filter((one) => one.offsetWidth).map((table) => ({
  right: table.getBoundingClientRect().right,
  rows: [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent)),
}))"""
_BROKEN_WORDS = r"""() => {
  const [texts, broken] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), []];
  for (let text; (text = texts.nextNode()); ) {
    for (const word of text.parentElement.closest("table") ? text.data.matchAll(/\w+/g) : []) {
      const range = new Range();
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      if (range.getClientRects().length > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""


def with_today(**changes):
    """Today is a plan of the kettle's front, with 200 EUR more of costs than it needs."""
    results = whole_run()
    plan = results.front[len(results.front) // 8]
    wasteful = {group: dict(getattr(plan, group)) for group in ("units", "takeback", "run", "buy")}
    wasteful["buy"]["heater"] += 14
    return dataclasses.replace(results, today=by_hand.plans_of(results.scenario, wasteful)[0], **changes)


def is_on_first_screen(page, selector):
    box = page.locator(selector).bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


def type_target(page, text):
    page.fill("#target", text)
    page.press("#target", "Enter")


def test_a_greener_plan_is_held_against_the_best_and_against_today(open_report):
    results = with_today()
    page, today = open_report(results), results.today
    best, green = (charged(results, plan) for plan in (pick(results), pick(results, carbon_price=1e12)))
    marks = page.evaluate("byId('front-chart').data.find(({name}) => name === 'Today')")
    assert (marks["x"], marks["y"]) == ([today.saving], [today.profit]) and page.is_hidden("#warning")

    page.get_by_role("button", name="Most saving").scroll_into_view_if_needed()
    place = page.locator("#front-chart").bounding_box()["y"]
    page.get_by_role("button", name="Most saving").click()
    assert page.locator("#front-chart").bounding_box()["y"] == pytest.approx(place, abs=1)
    lost, short = best.profit - green.profit, today.profit - green.profit
    assert f"Against the best plan, it earns {lost:,.0f} EUR" in page.inner_text("#cost")
    assert f"{short:,.0f} EUR less than today" in page.inner_text("#warning")
    assert cells(page, "[data-column='profit']")[1:] == [f"{today.profit:,.0f}", f"−{short:,.0f}"]
    assert f"−{short:,.0f}" in page.inner_text("#today .figure >> nth=0")
    assert cells(page, "#changes tr:has-text('Sell remanufactured')") == [
        f"{today.price_reman:.2f} → {green.price_reman:.2f}",
        f"{today.units_reman} → {green.units_reman}",
    ]
    page.click("#references >> text=Best plan")
    assert cells(page, "[data-column='profit']")[1:] == [f"{best.profit:,.0f}", f"−{lost:,.0f}"]


def test_a_gain_over_today_is_shown_only_as_far_as_it_is_sure(open_report):
    results = with_today(today_could_save=50.0)
    page = open_report(results)
    sure = f"≥ +{charged(results, pick(results)).profit - results.today.profit - 50:,.0f}"
    assert cells(page, "[data-column='profit']")[2] == sure == page.inner_text("[data-text=profit_gain]")
    page = open_report(with_today(today_could_save=1e6))
    assert "No change is advised" in page.inner_text("#today") and page.is_hidden("#changes")


def test_an_unfinished_solve_is_named_beside_the_figure_and_the_chosen_plan(open_report):
    results = exact_only()
    points = [
        dataclasses.replace(one, status="time_limit", bound=one.bound + 3000, gap=0.1)
        for one in results.exact
    ]
    cut = dataclasses.replace(results.exact, points=tuple(points), _curve=None)
    page = open_report(dataclasses.replace(results, exact=cut))
    for part in ("header", "aside"):
        (warning,) = page.locator(f"{part} .caution:visible").all_inner_texts()
        assert re.search(r"may earn up to 3,0\d\d EUR.*--time-limit", warning)


def test_a_target_is_read_as_it_was_meant_or_not_at_all(open_report):
    results = with_today()
    page, wanted = open_report(results), 1.2 * results.today.saving
    for text in ("20%", f"{wanted:,.3f} kg", f"{wanted / 1000} t"):
        type_target(page, "0")
        type_target(page, text)
        assert shows_profit_of(page, results, pick(results, min_saving=wanted))
        assert ("20% more saving than today" in page.text_content("#target-note")) == (text == "20%")
    for text in ("1,5", "3 000 EUR", "much", "2k"):
        type_target(page, text)
        assert "is not understood" in page.inner_text("#target-note")
        assert shows_profit_of(page, results, pick(results, min_saving=wanted))


def test_a_link_names_its_plan_at_the_top_and_tells_when_that_is_gone(open_report):
    results = whole_run()
    page, plan = open_report(results, link="#plan=front-30"), charged(results, results.front[29])
    assert page.inner_text("#plan-name").startswith("Plan front-30") and page.is_hidden("#link-notice")
    assert f"{plan.units_reman} remanufactured at {plan.price_reman:.2f}" in page.inner_text(".lead")
    assert f"{plan.profit:,.0f} EUR" in page.inner_text("[data-text=against_best]")
    assert is_on_first_screen(page, "[data-text=against_best]")
    page.press("#slider", "ArrowRight")
    page.wait_for_url("**&saving=*")
    link, name = "#" + page.url.partition("#")[2], page.inner_text("#plan-name")
    saving = numbers(page, "#headline tbody tr")["saving"]

    again = open_report(results, link=link)
    assert again.inner_text("#plan-name") == name and again.is_hidden("#link-notice")
    rerun = dataclasses.replace(
        results, front=by_hand.results_of(results.scenario, {"units": {"new": 9}}).front, comparison=None
    )
    later = open_report(rerun, link=link)
    assert "the results have changed" in later.inner_text("#link-notice")
    assert numbers(later, "#headline tbody tr")["saving"] >= saving
    for unknown in ("front-999", "%3Cb%3E"):
        later.evaluate(f"scrollTo(0, 2000); location.hash = 'plan={unknown}'")
        later.get_by_text(unknown.replace("%3C", "<").replace("%3E", ">")).wait_for()
        assert is_on_first_screen(later, "#link-notice") and shows_profit_of(later, rerun, pick(rerun))


def test_back_and_forward_keep_controls_address_and_content_together(open_report):
    scenario = load(over_periods(with_markets(document_of("espresso"), 3), 2))
    serviced = {"takeback": {"good": 8}, "run": {"Service good core": 8, "Test": 8}}
    rich, green = (
        {"units": {"New M1": 50, "New M3": 70}},
        serviced | {"units": {"New M1": 5, "Rebuilt M3": 6}},
    )
    page = open_report(by_hand.results_of(scenario, rich, green))

    def state():
        controls = [
            page.input_value(one) for one in ("#slider", "#target", "#market select", "#periods select")
        ]
        texts = [
            page.inner_text(one) for one in ("#plan-name", "#headline", "#shares", "#period-table", "#status")
        ]
        return page.url, controls, texts, page.locator("[aria-pressed=true]").first.inner_text()

    states = [state()]
    page.get_by_role("button", name="Most saving").click()
    states.append(state())
    page.locator("#market select").select_option(index=2)
    states.append(state())
    assert len({str(texts) for _, _, texts, _ in states}) == 3
    for move, expected in ((page.go_back, 1), (page.go_back, 0), (page.go_forward, 1), (page.go_forward, 2)):
        page.evaluate("() => { window.moved = new Promise((done) => (onhashchange = () => done())); }")
        move()
        page.evaluate("moved")
        assert state() == states[expected]
    page.reload()
    page.wait_for_selector("body[data-ready]")
    assert state() == states[2]


def test_a_double_click_on_a_dot_leaves_the_zoom_and_keeps_the_plan(open_report):
    results = whole_run()
    page, (first, dot, last) = (
        open_report(results),
        (charged(results, results.front[at]) for at in (3, 8, 14)),
    )
    name, address = page.inner_text("#plan-name"), page.url

    def zoom():
        page.mouse.move(*page.evaluate(PLACE_OF_POINT, [first.saving, first.profit]))
        page.mouse.down()
        page.mouse.move(*page.evaluate(PLACE_OF_POINT, [last.saving, last.profit]), steps=4)
        page.mouse.up()
        page.wait_for_function("() => isZoomed(byId('front-chart'))")
        assert page.locator("#views [aria-pressed=true]").count() == 0
        page.wait_for_timeout(550)
        page.mouse.move(*(place := page.evaluate(PLACE_OF_POINT, [dot.saving, dot.profit])))
        page.wait_for_selector("#front-chart .hovertext")
        return place

    page.mouse.dblclick(*zoom(), delay=20)
    page.wait_for_function("() => !isZoomed(byId('front-chart'))")
    page.wait_for_timeout(600)
    assert (page.inner_text("#plan-name"), page.url) == (name, address)
    page.mouse.click(*zoom())
    page.wait_for_url("**#plan=*")
    assert shows_profit_of(page, results, results.front[8])


def test_each_period_has_a_column_and_the_whole_plan_one_file(open_report):
    results = by_hand.espresso_year()
    page, plan = open_report(results), charged(results, results.front[0])
    prices = [f"{plan.periods[quarter].price['Rebuilt']:,.2f}" for quarter in ("Q1", "Q2")]
    assert cells(page, "[data-group=price] tr:has-text('Rebuilt')")[:4] == [*prices, "–", "–"]
    assert cells(page, "[data-group=units] tr:has-text('New')") == ["30", "80", "130", "200", "440"]
    assert cells(page, "[data-group=stock] tr:has-text('Rebuilt machine')")[0] == "10"
    assert cells(page, "[data-group=load] tr:has-text('Hours')")[0] == "17"
    assert page.get_attribute(".scroll:has(#period-table)", "tabindex") == "0"

    name, (header, *rows) = downloaded(page, "#plan-download")
    assert name == "espresso-year-plan-front-1.csv" and header[5:] == list(plan.periods)
    held = {(what, of): [float(cell or 0) for cell in amounts] for what, of, _, _, _, *amounts in rows}
    titles = {"Prices": "price", "Sales": "units", "Buyback prices": "buyback_price", "Takeback": "takeback"}
    titles |= {"Work orders": "run", "Stock": "stock", "Recycling": "recycle"}
    for title, group in titles.items():
        by_period = {
            name: [getattr(one, group)[name] or 0 for one in plan.periods.values()]
            for name in getattr(plan, group)
        }
        used = {name: pytest.approx(values, abs=0.0051) for name, values in by_period.items() if any(values)}
        assert used and {of: values for (what, of), values in held.items() if what == title} == used
    assert [float(row[4]) for row in rows if row[0] == "Profit"] == pytest.approx([plan.profit])


def test_printed_tables_fit_the_paper_with_whole_words_and_every_period(open_report):
    scenario = load(KETTLE | {"format": 2, "periods": [{"name": f"Week {at}"} for at in range(30)]})
    results = by_hand.results_of(scenario, {"units": {"new": list(range(1, 31))}})
    page = open_report(results)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 900})
    tables = page.evaluate(_PRINTED)
    assert max(table["right"] for table in tables) <= 688 and page.evaluate(_BROKEN_WORDS) == []
    sales = [table["rows"][-1][1:] for table in tables if ["Sales units"] in table["rows"]]
    assert len(sales) > 1 and [cell for part in sales for cell in part] == [*map(str, range(1, 31)), "465"]
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator(".part, .in-parts").count() == 0


def test_a_page_with_one_plan_asks_for_no_choice(open_report):
    page = open_report(exact_only(3000))
    assert not re.search("slider|Click|Choose", page.inner_text("main")) and page.is_hidden("#slider")


def test_nothing_is_held_against_a_baseline_that_breaks_the_quota(open_report):
    sweep = solve_sweep(load(FROZEN.parent / "cases" / "baseline-quota.yaml"), [0], workers=1)
    page = open_report(Results(sweep.scenario, sweep.baseline, exact=sweep))
    legend = page.text_content("#front-chart .legend")
    assert "New only (not feasible)" in legend and "Green profit" not in legend
    assert page.locator("[data-column=profit] td:visible").all_inner_texts() == ["600.00"]
    assert "against new-only" not in page.inner_text("header") and page.is_hidden("#warning")


def test_the_band_counts_its_draws_and_the_best_plan_has_one_profit(open_report, tmp_path):
    shutil.copytree(FROZEN / "what-if-1", tmp_path, dirs_exist_ok=True)
    results = load_results(tmp_path)
    page, solved = open_report(results), pick(results)
    stress = read_what_ifs(tmp_path, results.scenario).stress
    assert f"5% to 95% of {len(stress.draws)} draws" in page.text_content("#front-chart .legend")
    assert page.locator("#band-note").all_inner_texts() == few_draws(stress)
    unrounded, rounded = (f"{plan.profit:,.0f}" for plan in (solved, charged(results, solved)))
    assert unrounded != rounded and rounded in page.inner_text("#sure")
    assert unrounded not in page.inner_text("header") + page.inner_text("#explorer")
