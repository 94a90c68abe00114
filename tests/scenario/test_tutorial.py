"""The tutorial works as it is written."""

import re
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from greenprofit_moo.cli._app import app
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.advice._summary import summary_of
from tests.scenario.samples import written

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


@pytest.mark.parametrize("start", ["export.csv", "blank"])
def test_its_tables_pasted_at_a1_are_the_office_chair(tmp_path, monkeypatch, start):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, block("csv"), "export.csv")
    assert CliRunner().invoke(app, ["convert", start, "chair.xlsx"]).exit_code == 0
    book = openpyxl.load_workbook("chair.xlsx")
    for title, table in re.findall(r"Sheet `(\w+)`\n\n(.*?)\n\n", PAGE, re.DOTALL):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        sheet = book[title]
        # So the tables may also be pasted without their headers.
        assert [cell.value for cell in sheet[1]][: len(header)] == header
        for number, row in enumerate(rows, 2):
            assert sheet.cell(number, 1).value in (None, row[0])
            for column, text in enumerate(row, 1):
                sheet.cell(number, column).value = text or None
    book.save("chair.xlsx")
    scenario = load("chair.xlsx")
    assert scenario == load("office-chair", ["name=chair", "description=null"])
    assert block("text") in "\n".join(summary_of(scenario))
