import xml.etree.ElementTree as ElementTree

import matplotlib
import pytest
from matplotlib.figure import Figure

from greenprofit_moo.analysis._pick import pick
from greenprofit_moo.errors import InputError
from greenprofit_moo.report._figures import plot, save_front_figure, save_paper_figures
from greenprofit_moo.report._table_page import Picture, Section, Table, write_table_page
from greenprofit_moo.results._names import FIGURE_KINDS
from tests import by_hand
from tests.solved import MARKUP, MATH, exact_only, nothing_to_take_back, whole_run

ONE_PERIOD_KINDS = [kind for kind in FIGURE_KINDS if not kind.endswith("_by_period")]


def new_axes():
    return Figure().subplots()


def svg_text(path):
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


def test_the_front_shows_plans_exact_points_baseline_and_region():
    results, ax = whole_run(), new_axes()
    assert plot(results.front, results.exact, ax=ax) is ax
    drawn = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    assert drawn == {
        "NSGA-II front": [[plan.saving, plan.profit] for plan in results.front],
        "Exact sweep": [[point.plan.saving, point.plan.profit] for point in results.exact],
        "New-only baseline": [[results.baseline.saving, results.baseline.profit]],
    }
    assert ax.patches[0].get_xy() == (results.baseline.saving, results.baseline.profit)
    assert ax.get_ylabel() == "Profit (EUR)"


def test_without_axes_it_makes_some_and_leaves_the_settings_alone():
    matplotlib.use("agg")
    from matplotlib import pyplot

    before = dict(matplotlib.rcParams)
    assert plot(whole_run()) is pyplot.gca()
    assert dict(matplotlib.rcParams) == before
    pyplot.close()


@pytest.mark.parametrize("kind", ["front", "prices", "quantities", "marginal"])
def test_plans_are_never_joined_by_a_line(kind):
    lines = plot(whole_run(), ax=new_axes(), kind=kind).lines
    assert {line.get_linestyle() for line in lines} == {"None"}


def test_a_breakdown_is_of_the_plan_given():
    plan = pick(whole_run(), knee=True)
    bars = plot(whole_run(), ax=new_axes(), kind="saving", plan=plan).patches
    assert bars[-1].get_width() == pytest.approx(plan.saving)


def test_paper_figures_keep_names_as_typed(tmp_path):
    paths = save_paper_figures(whole_run(), tmp_path, ["svg"])
    assert [path.stem for path in paths] == ONE_PERIOD_KINDS
    for kind in ("shares", "flow"):
        text = svg_text(tmp_path / "figures" / f"{kind}.svg")
        assert MATH in text and MARKUP in text


def test_names_stay_text_on_a_users_own_axes(tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plot(whole_run(), ax=new_axes(), kind="shares").figure.savefig(tmp_path / "mine.svg")
    assert MATH in svg_text(tmp_path / "mine.svg")


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_same_results_give_the_same_bytes(tmp_path, suffix, start):
    save_front_figure(whole_run(), tmp_path / f"a.{suffix}")
    with matplotlib.rc_context({"font.size": 20, "lines.markersize": 1}):
        save_front_figure(whole_run(), tmp_path / f"b.{suffix}")
    content = (tmp_path / f"a.{suffix}").read_bytes()
    assert content.startswith(start) and content == (tmp_path / f"b.{suffix}").read_bytes()


@pytest.mark.filterwarnings("error")
def test_one_plan_or_none_can_be_drawn(tmp_path):
    assert len(save_paper_figures(nothing_to_take_back(), tmp_path, ["svg"])) == len(ONE_PERIOD_KINDS)
    assert len(save_paper_figures(exact_only(1e9), tmp_path, ["svg"])) == 1


@pytest.mark.filterwarnings("error")
def test_each_business_gets_the_charts_that_fit_it(tmp_path):
    year, harvest = (
        {path.stem for path in save_paper_figures(results, tmp_path, ["svg"])}
        for results in (by_hand.espresso_year(), by_hand.harvest())
    )
    assert year == set(FIGURE_KINDS) - {"gap", "convergence"}
    assert harvest == set(ONE_PERIOD_KINDS) - {"gap", "convergence", "shares"}
    assert "144 items" in svg_text(tmp_path / "figures" / "flow.svg")


def test_a_line_for_each_offer():
    by_period = plot(by_hand.espresso_year(), ax=new_axes(), kind="sales_by_period")
    assert {line.get_label(): list(line.get_ydata()) for line in by_period.lines} == {
        "New": [30, 80, 130, 200],
        "Rebuilt": [16, 10, 0, 0],
    }
    along = plot(by_hand.espresso(), ax=new_axes(), kind="quantities")
    firsts = {line.get_label(): line.get_ydata()[0] for line in along.lines}
    assert firsts == {"New": 400, "Rebuilt": 0, "Upgraded": 96, "Taken back": 110, "Spare parts": 7}


@pytest.mark.parametrize(("unit", "per", "factor"), [("kg CO2e", "tonne", 1000), ("MJ", "MJ", 1)])
def test_marginal_cost_is_per_tonne_where_impact_is_a_mass(unit, per, factor):
    results = by_hand.espresso(f"units.impact={unit}")
    ax = plot(results, ax=new_axes(), kind="marginal")
    rich, green = results.front
    cost = factor * (rich.profit - green.profit) / (green.saving - rich.saving)
    assert ax.get_ylabel().endswith(f"(USD per {per})") and ax.lines[0].get_ydata() == pytest.approx([cost])


def test_the_gap_chart_compares_what_it_is_given():
    results = whole_run()
    ax = plot(results.front, results.heuristic, results.exact, ax=new_axes(), kind="gap")
    assert list(ax.lines[0].get_ydata()) == [
        100 * row.gap for row in results.comparison.rows if row.gap is not None
    ]


def test_what_cannot_be_drawn_is_refused():
    for results, options, message in (
        (whole_run(), {"kind": "price"}, "Did you mean 'prices'"),
        (whole_run().front, {"kind": "gap"}, "both methods"),
        (whole_run(), {"kind": "stock_by_period"}, "nothing to show"),
        (by_hand.harvest(), {"kind": "shares"}, "nothing to show"),
        (exact_only(1e9), {"kind": "flow"}, "no plan"),
        (whole_run(), {"kind": "flow", "plan": by_hand.harvest().baseline}, "not a plan of this scenario"),
    ):
        with pytest.raises(InputError, match=message):
            plot(results, ax=new_axes(), **options)


def test_a_page_of_tables_escapes_text_and_embeds_pictures(tmp_path):
    save_front_figure(exact_only(), tmp_path / "front.png")
    blocks = [
        MARKUP,
        Table([MARKUP, "n"], [[MARKUP, "-1.5"]], MARKUP),
        Picture(tmp_path / "front.png", MARKUP),
    ]
    write_table_page(tmp_path / "page.html", MARKUP, [Section(MARKUP, blocks)])
    page = (tmp_path / "page.html").read_text("utf-8")
    assert MARKUP not in page and page.count("&lt;/script&gt;&lt;img src=x&gt;") == 9
    assert '<td class="number">-1.5</td>' in page and 'src="data:image/png;base64,' in page
