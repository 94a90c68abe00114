"""What `pick` writes, and `check --plans` reads back."""

import json

import openpyxl
import pytest

import greenprofit_moo as gp
from greenprofit_moo.results._plans_csv import read_plans
from tests.commands import greenprofit
from tests.solved import FROZEN

SAMPLES = ("results-1", "results-2")


def check(sample, path, status=0):
    return greenprofit("check", FROZEN / sample / "scenario.yaml", "--plans", path, status=status)


def sheets_of(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_frozen_plans_pass(number, name):
    assert "1; all passed" in check(f"results-{number}", FROZEN / f"plan-{number}" / name).out


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_the_picked_plan_reads_back(tmp_path, sample, name):
    printed = greenprofit("pick", FROZEN / sample, "--knee", "--price-step", "0.01", "--out", tmp_path / name)
    results = gp.load_results(FROZEN / sample)
    plan, free = (gp.pick(results, knee=True, price_step=step) for step in (0.01, None))
    assert read_plans(tmp_path / name, results.scenario).plans[0].to_dict() == pytest.approx(plan.to_dict())
    assert f"costs {free.profit - plan.profit:.2f}"[:-2] in printed.out
    assert "1; all passed" in check(sample, tmp_path / name).out


@pytest.mark.parametrize("number", [1, 2])
def test_the_json_keeps_all_that_each_format_held(tmp_path, number):
    greenprofit("pick", FROZEN / f"results-{number}", "--knee", "--out", tmp_path / "plan.json")
    written, frozen = (
        json.loads((folder / "plan.json").read_bytes()) for folder in (tmp_path, FROZEN / f"plan-{number}")
    )
    written["baseline"] = {key: written["baseline"][key] for key in frozen["baseline"]}
    assert {key: written[key] for key in frozen} == frozen | {"format": 2}


def test_the_workbook_has_cents_in_its_cells_without_being_asked(tmp_path):
    greenprofit("pick", FROZEN / "results-1", "--knee", "--out", tmp_path / "plan.xlsx")
    sheets = sheets_of(tmp_path / "plan.xlsx")
    assert list(sheets) == list(sheets_of(FROZEN / "plan-1" / "plan.xlsx"))
    # From 86.268..., 38.744... and, for new-only, 75.363...; and from buyback prices of 9.2 and 7.875.
    assert [row[1:] for row in sheets["Plan"] if " price (" in str(row[0])] == [(86.26, 75.36), (38.74, None)]
    assert [row[2] for row in sheets["Takeback"][1:]] == [9.2, 7.88]
    takeback = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Takeback"]
    assert [cell.number_format for cell in takeback["C"][1:]] == ["#,##0.00"] * 2
    assert "That costs 3.969 EUR" in str(sheets["Plan"])


def test_periods_are_shown_everywhere(tmp_path):
    outs = ("--out", tmp_path / "plan.xlsx", "--out", tmp_path / "plan.json")
    text = greenprofit("pick", FROZEN / "results-2", *outs).out
    plan = gp.pick(gp.load_results(FROZEN / "results-2"))
    runs = [period.run["assemble"] for period in plan.periods.values()]
    assert "assemble {} {} {}".format(*runs) in text and "heater [H-100]" in text
    assert "Totals are over 3 periods" in text and "planning each period alone" in text
    assert all(title in text for title in ("Prices", "Sales", "Spare parts", "Takeback", "Stock", "Load"))
    sheets, written = sheets_of(tmp_path / "plan.xlsx"), json.loads((tmp_path / "plan.json").read_bytes())
    assert [row[2] for row in sheets["Work orders"] if row[1] == "assemble"] == list(filter(None, runs))
    assert ("heater", "H-100") in {row[1:3] for row in sheets["Purchase list"]}
    hours = [0.5 * period.run["assemble"] + 0.25 * period.run["open"] for period in plan.periods.values()]
    assert [row[2] for row in sheets["Resources"][1:]] == hours
    assert [period["resources"]["labour"]["used"] for period in written["periods"].values()] == hours


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "status", "words"),
    [
        ("Sales", "D2", 999, 1, "demand"),
        ("Work orders", "C2", 1, 1, "flow of"),
        ("Plan", "B2", 1, 1, "profit: is stated as 1"),
        ("Work orders", "B2", "opne", 2, "Did you mean 'open'?"),
        ("Work orders", "A2", "Never", 2, "no period 'Never'"),
        ("Sales", "B3", "new", 2, "given again"),
        ("Takeback", "C2", "many", 2, "cell C2"),
        ("Plan", "A2", "Gain", 2, "no row 'Profit'"),
        ("Takeback", "C1", "UNITS ", 0, "all passed"),
        ("Takeback", "C1", "Count", 2, "no column 'Units'"),
    ],
)
def test_an_edit_in_the_workbook_is_judged(tmp_path, sheet, cell, value, status, words):
    book = openpyxl.load_workbook(FROZEN / "plan-2" / "plan.xlsx")
    book[sheet][cell] = value
    book.save(tmp_path / "plan.xlsx")
    assert words in " ".join(check("results-2", tmp_path / "plan.xlsx", status))


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"price_new": 86.27}, 1, "demand (new)"),
        ({"price": {"new": 80}}, 2, "given again"),
        ({"run": {"assemble": "362"}}, 2, 'run.assemble: "362" is not a number'),
        ({"run": [362]}, 2, "not a mapping"),
        ({"periods": {"Q1": {"run": {"open": 1}}}}, 2, "no period 'Q1'"),
        ({"format": 3}, 2, "Upgrade"),
    ],
)
def test_an_edit_in_the_json_is_judged(tmp_path, change, status, words):
    plan = json.loads((FROZEN / "plan-1" / "plan.json").read_bytes())
    (tmp_path / "plan.json").write_text(json.dumps(plan | change))
    assert words in " ".join(check("results-1", tmp_path / "plan.json", status))


def test_other_json_is_no_plan():
    assert "this is no plan" in check("results-1", FROZEN / "results-1" / "run.json", status=2).err
