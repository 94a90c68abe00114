import csv
import json
import shutil

import pytest

from greenprofit_moo.errors import InputError
from greenprofit_moo.results._read import load_results
from tests.solved import FROZEN

FILES = sorted(path.name for path in (FROZEN / "results-1").iterdir())


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FROZEN / "results-1", tmp_path / "run")


def edit_rows(path, change, **dialect):
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, **dialect).writerows(change(rows))


def refusal(folder):
    with pytest.raises(InputError) as caught:
        load_results(folder)
    return str(caught.value)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("kept", [None, 0, 0.6], ids=["missing", "empty", "cut short"])
def test_a_damaged_file_is_named(folder, name, kept):
    content = (folder / name).read_bytes()
    (folder / name).unlink()
    if kept is not None:
        (folder / name).write_bytes(content[: int(kept * len(content))])
    assert name in refusal(folder)


@pytest.mark.parametrize(
    ("name", "column", "value", "problem"),
    [
        ("front.csv", "profit", "99999", "line 3: the plan fails the audit (profit"),
        ("front.csv", "run:assemble", "1", "fails the audit (flow of"),
        ("front.csv", "saving", "much", "line 3"),
        ("sweep_exact.csv", "delta", "1e9", "does not reach its target"),
        ("sweep_exact.csv", "bound", "1", "do not agree"),
        ("sweep_exact.csv", "status", "infeasible", "do not go together"),
        ("sweep_nsga2.csv", "status", "optimal", "do not go together"),
        ("comparison.csv", "profit_nsga2", "1", "do not agree"),
        ("bound_curve.csv", "bound", "1", "falling bounds"),
    ],
)
def test_a_changed_cell_is_noticed(folder, name, column, value, problem):
    def change(rows):
        rows[2][rows[0].index(column)] = value
        return rows

    edit_rows(folder / name, change)
    assert problem in refusal(folder)


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        (lambda rows: rows[:-1], "has 11 rows, but run.json records 12"),
        (lambda rows: [rows[0], *rows[:0:-1]], "reordered"),
        (lambda rows: [row[:-1] for row in rows], "has no column"),
    ],
)
def test_changed_rows_are_noticed(folder, change, problem):
    edit_rows(folder / "front.csv", change)
    assert problem in refusal(folder)


def test_an_edited_scenario_is_refused_though_its_plans_pass_the_audit(folder):
    path = folder / "scenario.yaml"
    path.write_text(path.read_text("utf-8").replace("capacity: 130", "capacity: 900"), "utf-8")
    assert "changed after solving" in refusal(folder)


def test_a_folder_that_went_through_windows_and_a_spreadsheet_loads(folder):
    def respell(rows):
        def cell(text):
            return text if text[:1].isalpha() or not text else f"{float(text):.15g}".replace(".", ",")

        return [rows[0], *([cell(text) for text in row] for row in rows[1:])]

    before = load_results(folder)
    for path in folder.iterdir():
        if path.suffix == ".csv":
            edit_rows(path, respell, delimiter=";")
        else:
            path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    after = load_results(folder)
    assert [plan.profit for plan in after.front] == pytest.approx(
        [plan.profit for plan in before.front], 1e-14
    )
    assert after.comparison.worst_gap == pytest.approx(before.comparison.worst_gap)


@pytest.mark.parametrize(
    ("record", "problem"),
    [
        ([], "not written by greenprofit"),
        ({"format": 4}, "Upgrade"),
        ({"format": 1, "loss": 0.3}, "damaged or foreign"),
    ],
)
def test_a_foreign_or_newer_record_is_refused(tmp_path, record, problem):
    (tmp_path / "run.json").write_text(json.dumps(record))
    assert problem in refusal(tmp_path)


def test_what_is_no_folder_is_refused(folder):
    assert "does not exist" in refusal(folder / "other")
    assert "is not a folder" in refusal(folder / "front.csv")
