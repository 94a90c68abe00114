"""The tables `observed` and `uncertain`, a competitor's cost, and scenarios that still need calibrating."""

import datetime
from pathlib import Path

import openpyxl
import pytest

import greenprofit_moo as gp
from greenprofit_moo.scenario._observed import today_of
from greenprofit_moo.scenario._prices import rate_at
from tests.commands import greenprofit
from tests.fit.shops import demand_at, elasticity_at, pump, rows

RIVAL = {"name": "Acme", "performance": 1, "price": 180, "cost": 90}
HISTORY = [
    ("new", 210, 1800, None, "May"),
    ("new", 200, 2000, -2.5, "June"),
    ("Acme", 180),
    ("used", 20, 400),
]
SIZE = {"name": "size", "path": "segments.*.size", "low": 0.8, "high": 1.25}


def everything():
    return pump(*HISTORY, competitors=[RIVAL], uncertain=[SIZE])


def described():
    segments = [
        {
            "name": "farms",
            "size": 6000,
            "demand": "logit",
            "price_coefficient": -0.01,
            "reman_coefficient": 1,
        },
        {"name": "mines", "size": 4000, "demand": "logit", "price_coefficient": -0.004},
    ]
    grades = [{"name": "used", "item": "core", "available": 1000, "full_takeback_price": 50}]
    return pump(segments=segments, grades=grades, competitors=[RIVAL])


@pytest.mark.parametrize("name", ["s.yaml", "s.xlsx", "s"])
def test_round_trips(tmp_path, name):
    scenario = gp.load(everything())
    gp.save(scenario, tmp_path / name)
    assert gp.load(tmp_path / name) == scenario
    assert (scenario.format, scenario.competitors[0].cost, scenario.uncertain[0].high) == (2, 90, 1.25)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("observed.used.name=usde", "no offer, competitor or grade is named 'usde'. Did you mean 'used'?"),
        ("competitors.Acme.name=used", "'used' is ambiguous: it names a competitor and a grade"),
        ("observed.new.elasticity=2.5", "is 2.5 for 'new', but must be negative"),
        ("observed.new.elasticity=-2.5%", "is a percentage, but elasticity is not a share"),
        ("observed.used.elasticity=-1", "is -1 for the grade 'used'"),
        (
            "observed.Acme.units=8000",
            "'new', 'Acme' sold 10,000 units, but the market's size ('farms') is 10,000",
        ),
        ("observed.new in May.units=12000", "'new' sold 12,000 units"),
        ("observed.used.units=1001", "1,001 of 'used' came back, but 1,000 are available"),
        ("observed.used.units=null", "observed.used.units: is missing"),
        ("observed.new.when=june", "'new' has a second row for 'june'"),
        ("observed.new in June.when=Total", "'Total' looks like a summary"),
        ("observed.used.drop=yes", "grades.used: has no full_takeback_price and no response"),
        ("observed=[]", "segments.farms.critical_price: is missing"),
        ("uncertain.size.low=1.3", "is 1.3, above the high of 1.25"),
        (
            "uncertain.size.path=segments.mines.size",
            "none of the segments is named 'mines'",
        ),
        ("uncertain.size.path=items.*.purchase_limit", "'items.*.purchase_limit': matches nothing"),
        ("uncertain.size.path=segments.*.name", "is not a number"),
        ("uncertain.size.path=observed.new.units", "does not change what is solved"),
    ],
)
def test_mistakes_are_refused_by_name(change, said):
    with pytest.raises(gp.InputError) as refusal:
        gp.load(everything(), [change])
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    ("whens", "price"),
    [(["11", "12", "1"], 2), (["2025-10", "2025-9", "2024-12"], 0), (["2024 Q4", "2025 Q1", "2024 Q3"], 1)],
)
def test_today_is_the_last_row_or_the_latest_date(whens, price):
    history = [("new", at, 100, None, when) for at, when in enumerate(whens)]
    assert today_of(gp.load(pump(*history, ("used", 20, 400))))["new"].price == price


def test_a_name_that_is_listed_first_with_only_today_does_not_shift_today():
    scenario = gp.load(pump(("used", 20, 400, None, "June"), *HISTORY[:2]))
    assert {name: row.price for name, row in today_of(scenario).items()} == {"used": 20, "new": 200}


def test_a_date_in_a_workbook_is_a_when(tmp_path):
    gp.save(gp.load(everything()), path := tmp_path / "s.xlsx")
    book = openpyxl.load_workbook(path)
    book["observed"]["E2"], book["observed"]["E3"] = datetime.date(2025, 5, 1), datetime.date(2025, 6, 1)
    book.save(path)
    assert today_of(gp.load(path))["new"].when == "2025-06-01"


def test_each_row_of_a_history_is_changed_by_itself():
    assert [row.units for row in gp.load(everything(), ["observed.new.units*=2"]).observed[:2]] == [
        3600,
        4000,
    ]


def test_an_extension_amends_rows_and_drops_them_with_their_owner(tmp_path):
    doubt = {"name": "rival", "path": "competitors.Acme.price", "low": 0.9, "high": 1}
    gp.save(gp.load(everything() | {"uncertain": [SIZE, doubt]}), tmp_path / "base.yaml")
    patch = [{"name": "new", "when": "may", "units": 1700}, *rows(("new", 190, 2100, None, "July"))]
    scenario = gp.load(
        {
            "extends": str(tmp_path / "base.yaml"),
            "observed": patch,
            "competitors": [{"name": "Acme", "drop": True}],
        }
    )
    assert [row.units for row in scenario.observed] == [1700, 2000, 400, 2100]
    assert [row.name for row in scenario.uncertain] == ["size"]


def test_before_calibration_it_can_be_checked_and_converted_but_not_solved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    periods = [{"name": "Q1"}, {"name": "Q2", "set": {"product.new_cost*": 1.1}}]
    gp.save(gp.load(pump(periods=periods, takeback={"minimum_rate": 0.5})), "s.yaml")
    needs = "still needs calibrate, for the demand of segment 'farms' and the response of grade 'used'"
    assert needs in greenprofit("check", "s.yaml").out
    greenprofit("convert", "s.yaml", "s.xlsx")
    for command in (["run"], ["front"], ["sweep"], ["export", "m.lp"], ["check", "--plans", "front.csv"]):
        assert needs in greenprofit(command[0], "s.xlsx", *command[1:], status=2).err
    (tmp_path / "study.yaml").write_text("scenarios: [s.yaml]", "utf-8")
    assert needs in greenprofit("experiment", "study.yaml", "--out", "study", status=2).err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["s.xlsx", "s.yaml", "study.yaml"]


def test_price_sensitivity_turns_the_curves_about_todays_point():
    before, today = gp.load(described()), {"new": 200, "reman": 140}
    after = gp.load(before, ["segments.*.price_sensitivity*=1.5", "grades.used.price_sensitivity*=0.5"])
    assert [segment.price_coefficient for segment in after.segments] == pytest.approx([-0.015, -0.006])
    assert demand_at(after, today) == pytest.approx(demand_at(before, today), rel=1e-10)
    assert elasticity_at(after, today, "new") == pytest.approx(
        1.5 * elasticity_at(before, today, "new"), rel=0.1
    )
    assert [rate_at(after.grades[0], price) for price in (0, 20, 30)] == pytest.approx([0.2, 0.4, 0.5])


def test_price_sensitivity_needs_todays_point():
    with pytest.raises(gp.InputError, match="no sales of today"):
        gp.load(described() | {"observed": []}, ["segments.*.price_sensitivity*=1.5"])


@pytest.mark.parametrize("name", ["observed.yaml", "observed.xlsx", "observed"])
def test_a_stored_scenario_that_still_needs_calibrating_opens(name):
    scenario = gp.load(Path(__file__).parents[1] / "frozen" / "scenario-2" / name)
    assert [tuple(row.model_dump().values()) for row in scenario.observed] == [
        ("new", 210, 1800, None, "May"),
        ("new", 200, 2000, -2.5, "June"),
        ("Acme", 180, None, None, None),
        ("used", 20, 400, None, None),
    ]
    assert (scenario.uncertain[0].model_dump(), scenario.competitors[0].cost) == (SIZE, 90)
    assert gp.calibrate(scenario).markets[0].price_coefficient == pytest.approx(-2.5 / (200 * 0.8))
