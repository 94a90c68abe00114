"""The tutorial works as it is written."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest

import greenprofit_moo as gp
from tests.commands import greenprofit
from tests.scenario.samples import written

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def paste_tables():
    book = openpyxl.load_workbook("chair.xlsx")
    tables = re.findall(r"Sheet `(\w+)`\n\n(.*?)\n\n", PAGE, re.DOTALL)
    assert book.sheetnames[1 : len(tables) + 1] == [title for title, _ in tables]
    for title, table in tables:
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        sheet = book[title]
        # So the tables may also be pasted without their headers.
        assert [cell.value for cell in sheet[1]][: len(header)] == header
        for number, row in enumerate(rows, 2):
            assert sheet.cell(number, 1).value in (None, row[0])
            for column, text in enumerate(row, 1):
                sheet.cell(number, column).value = text or None
    book.save("chair.xlsx")


def test_its_tables_fit_a_blank_workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    greenprofit("convert", "blank", "chair.xlsx")
    paste_tables()
    assert gp.load("chair.xlsx").parts == gp.load("office-chair").parts


def test_from_the_export_to_the_decision(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, blocks("csv")[0], "export.csv")
    convert, *commands = (shlex.split(line)[1:] for line in blocks("sh"))
    greenprofit(*convert)
    paste_tables()
    printed = " ".join(greenprofit(*command).out for command in commands)
    assert all(" ".join(text.split()) in printed for text in blocks("text"))

    results, what_if = gp.load_results("chair-results"), gp.pick(gp.load_results("what-if"))
    today, best = results.today, gp.pick(results)
    assert "(2.3%) more" in printed and best.saving < today.saving == pytest.approx(73_000, abs=500)
    assert (best.price_new, what_if.price_new, what_if.price_reman) == pytest.approx(
        (356, 401, 263), rel=0.01
    )
    picked = gp.pick(results, min_saving=90_000, price_step=1)
    assert (picked.price_new, picked.price_reman) == pytest.approx((358, 255), rel=0.02)
    assert picked.profit > 1.01 * today.profit and picked.saving > 1.2 * today.saving
    assert "Gain over today This plan earns" in printed and Path("plan.xlsx").is_file()
