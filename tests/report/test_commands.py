import json
import shutil

import openpyxl
import pytest
import typer
from typer.testing import CliRunner

from greenprofit_moo.analysis._pick import pick as pick_plan
from greenprofit_moo.cli._pick import pick
from greenprofit_moo.cli._report import report
from greenprofit_moo.errors import InputError
from greenprofit_moo.results._read import load_results
from tests.solved import FORMULA, FROZEN, MARKUP, MATH

RUN = FROZEN / "results-1"


def command(function, *arguments):
    app = typer.Typer()
    app.command()(function)
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


def test_pick_prints_the_plan_and_the_unit_of_the_carbon_price():
    plan, text = pick_plan(load_results(RUN), carbon_price=0.8), command(pick, RUN, "--carbon-price", "800/t")
    assert "0.8 EUR per kg CO2e (800 per tonne)" in text
    assert f"Sells {plan.units_reman} remanufactured at {plan.price_reman:.2f} EUR" in text
    assert f"{FORMULA} {plan.run[FORMULA]} " in text
    assert text.index(FORMULA) < text.index("assemble")


def test_the_workbook_adds_up_and_keeps_names_as_text(tmp_path):
    command(pick, RUN, "--knee", "--out", tmp_path / "plan.xlsx")
    plan = pick_plan(load_results(RUN), knee=True, price_step=0.01)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    sheets = {sheet.title: {row[0]: row[1:] for row in list(sheet.values)[1:]} for sheet in book}
    assert list(sheets["Takeback"]) == [MARKUP, MATH]
    assert sheets["Work orders"][FORMULA][0] == plan.run[FORMULA]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    for title, total in (("Profit", plan.profit), ("Saving", plan.saving)):
        *terms, stated = (amount for (amount,) in sheets[title].values())
        assert sum(terms) == pytest.approx(total) == stated
    lists = ("Takeback", "Work orders", "Purchase list", "Recycling")
    costs = sum(cells[-1] for title in lists for cells in sheets[title].values())
    margins = (plan.price_new - 30) * plan.units_new + (plan.price_reman - 2) * plan.units_reman
    assert margins - 150 - costs == pytest.approx(plan.profit)


def test_pick_replaces_a_file_only_with_force(tmp_path):
    target = tmp_path / "plan.json"
    target.write_text("mine")
    for path, problem in ((target, "--force"), (tmp_path / "plan.csv", r"\.json or \.xlsx")):
        with pytest.raises(InputError, match=problem):
            command(pick, RUN, "--out", path)
    assert target.read_text() == "mine"
    command(pick, RUN, "--out", target, "--force")
    assert json.loads(target.read_bytes())["format"] == 2


def test_report_writes_the_page_and_figures(tmp_path):
    folder = shutil.copytree(RUN, tmp_path / "run")
    with pytest.raises(InputError, match="'jpg' is not a format"):
        command(report, folder, "--figures", "jpg")
    assert "Wrote 10 files" in command(report, folder, "--figures", "SVG")
    assert "Remanufacturing pays." in (folder / "report.html").read_text("utf-8")


def test_report_knows_a_study_from_a_foreign_folder(tmp_path):
    study = shutil.copytree(FROZEN / "study-1", tmp_path / "study")
    command(report, study)
    assert "<table" in (study / "report.html").read_text("utf-8")
    with pytest.raises(InputError, match="is not a result folder"):
        command(report, tmp_path)
