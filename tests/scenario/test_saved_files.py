"""Files as people save them."""

import csv
import datetime
import io
import random
import re
import zipfile

import openpyxl
import pytest

from greenprofit_moo.errors import InputError
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._save import save
from greenprofit_moo.scenario.advice._warnings import warnings_of
from tests.scenario.samples import LAMP, cart, faults_of, lamp, only_fault, written


def messy(rows, rng, delimiter, table):
    """The same table in another hand."""
    comma = delimiter != "," and rng.random() < 0.7

    def number(text):
        if not re.fullmatch(r"-?[\d.]+", text):
            return text or rng.choice(["", "N/A"])
        size = f"{abs(float(text)):,.5f}".translate(str.maketrans(",.", ".,") if comma else {})
        return rng.choice(["({})", "−{}", "-${}"] if text[0] == "-" else ["{}", "{} €", " {} "]).format(size)

    header = [rng.choice([title.upper(), f" {title} ", title.replace("_", " ")]) for title in rows[0]]
    body = [[row[0], *(row[1:] if table == "settings" else map(number, row[1:]))] for row in rows[1:]]
    order = list(range(len(header) + 2))
    if table != "matrix":
        rng.shuffle(order)
    lines = [[*header, "Notes", ""], [""] * len(order), *([*row, "see 1,5; p. 2", ""] for row in body)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=rng.choice(["\n", "\r\n", "\r"]))
    writer.writerows([["Our data, März"], [], *([line[column] for column in order] for line in lines)])
    return text.getvalue()


@pytest.mark.parametrize("seed", range(24))
def test_messy_csv_gives_the_same_scenario(tmp_path, seed):
    rng = random.Random(seed)
    scenario = load(rng.choice(["office-chair", "diesel-engine"]), ["name=Größe €"])
    save(scenario, tmp_path)
    for file in sorted(tmp_path.iterdir()):
        rows = list(csv.reader(io.StringIO(file.read_text("utf-8"))))
        file.unlink()
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
        text = messy(rows, rng, rng.choice(",;\t"), file.stem)
        text = text.replace("−", "-") if encoding == "cp1252" else text
        (tmp_path / rng.choice([file.name, file.name.upper()])).write_bytes(text.encode(encoding))
    assert load(tmp_path) == scenario


def test_damaged_csv_gives_a_scenario_or_an_input_error(tmp_path):
    rng, refused = random.Random(1), 0
    for name in ("office-chair", "diesel-engine"):
        save(load(name), tmp_path / name)
    files = sorted(tmp_path.glob("*/*.csv"))
    for _ in range(200):
        file = rng.choice(files)
        data = file.read_bytes()
        at = rng.randrange(len(data))
        junk = rng.choice([b"", b",", b'"', b"\n", b";", b"-", b"\0", b"\x81", b":", b"[", b"N/A"])
        file.write_bytes(data[:at] + junk + data[at + rng.choice([0, 1, 5, 60]) :])
        try:
            load(file.parent)
        except InputError as error:
            refused += 1
            assert all(fault.place.startswith(str(file.parent)) for fault in error.faults)
        file.write_bytes(data)
    assert 50 < refused < 200


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_yaml_encodings(tmp_path, encoding):
    text = LAMP.replace("Bulb", "Glühbirne")
    (tmp_path / "other.yaml").write_bytes(
        text.replace("\n", "\r\n").replace("size: ", "size:\xa0").encode(encoding)
    )
    assert load(tmp_path / "other.yaml") == load(written(tmp_path, text))


def test_another_code_page_is_not_taken_for_windows_1252(tmp_path):
    (tmp_path / "s.yaml").write_bytes(LAMP.replace("Rival", "Соперник").encode("cp1251"))
    assert "line 8: is not all UTF-8" in only_fault(tmp_path / "s.yaml")


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        (
            "segments",
            'name,size,critical_price,reman_factor\nA,"1,500",60,1',
            "line 2, column B (segments.A.size)",
        ),
        ("segments", "name;size;critical_price;reman_factor\nA;1.500;60;1", "ambiguous: 1500 or 1.5?"),
        ("competitors", "name,performance,price\nA,0,6,40", "line 2: has 4 cells, but the header has 3"),
        ("competitors", "name,performance,price,remanufacterd\nA,1,4,no", "Did you mean 'remanufactured'?"),
        ("competitors", "name,performance,price,Price\nA,1,4,5", "the column 'Price' is repeated"),
        ("competitors", "name,performance,price (thousands)\nA,1,4", "gives a scale"),
        ("competitors", "name,performance,price\nA,1,", "line 2, column C (competitors.A.price): is missing"),
        (
            "competitors",
            'name,performance,price,note\nA,1,4,"x\nB,1,4,',
            "line 2: has a quote that is never closed",
        ),
        ("operations", "name,cap\nAssemble,5\nOpen,", "Did you mean 'capacity'?"),
        ("competitors", "A,1,4\nname,performance,price\nZ,1,5", "line 1: looks like data"),
        ("competitors", "A,1,4", "has no header"),
        ("items", "name,purchase_cost\nLamp,\nUsed lamp,\nBulb,-", "a dash may mean 0 or not given"),
        ("matrix", "item,Assemble,Opn\nLamp,1,\nBulb,-1,1", "Did you mean 'Open'?"),
        ("matrix", "item,Assemble\nLamp,1\nBulb,-1\nBulb,1", "the row 'Bulb' is repeated"),
        (
            "matrix",
            "item,Assemble\nLamp,1\nBulb,x",
            "line 3, column B (Bulb in Assemble): 'x' is not a number",
        ),
        ("responses", "grade,price,rate\nusd,0,1", "Did you mean 'used'?"),
        ("competitor", "name,performance,price\nA,1,4", "is a second table of competitors"),
    ],
)
def test_what_is_unclear_in_csv_is_refused(tmp_path, table, text, words):
    save(load(lamp()), tmp_path)
    for other in ("competitors", "items", "matrix", "segments", "settings"):
        # Without any decimal in the folder, nothing shows its decimal mark.
        file = tmp_path / f"{other}.csv"
        file.write_text(re.sub(r"0\.(\d)", r"\1e-1", file.read_text()))
    written(tmp_path, text, f"{table}.csv")
    fault = only_fault(tmp_path)
    assert f"{table}.csv" in fault and words in fault


def test_the_papers_matrix_with_row_numbers_and_a_blank_corner(tmp_path):
    save(load(lamp()), tmp_path)
    written(tmp_path, "Table A1\n,,open,ASSEMBLE\n1,lamp ,0,1\n2,Used  lamp,−1,\n3,Bulb,60%,-1", "matrix.csv")
    assert load(tmp_path) == load(lamp())


def test_a_table_of_an_extension_holds_only_what_differs(tmp_path):
    written(tmp_path, "setting,value\nextends,smartphone\nname,smartphone\nminimum rate,20%", "settings.csv")
    written(tmp_path, "name,available,impact\ngood,1500,N/A", "grades.csv")
    written(tmp_path, "item,Recondition camera\nCamera (R),0.9", "matrix.csv")
    changes = {"grades.good.available": 1500, "operations.Recondition camera.outputs.Camera (R)": 0.9}
    assert load(tmp_path) == load("smartphone", changes | {"takeback.minimum_rate": 0.2})


def edited_workbook(folder, edit, *replacements):
    save(load(cart()), folder / "s.xlsx")
    book, packed = openpyxl.load_workbook(folder / "s.xlsx"), io.BytesIO()
    edit(book)
    book.save(packed)
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(folder / "s.xlsx", "w") as target:
        for name in source.namelist():
            data = source.read(name)
            for pattern, replacement in replacements:
                data = re.sub(pattern, replacement, data)
            target.writestr(name, data)
    return folder / "s.xlsx"


def test_a_messy_workbook_gives_the_same_scenario_and_says_what_it_ignored(tmp_path):
    def edit(book):
        parts = book["parts"]
        parts["C3"], parts["D3"], parts["B4"], parts["B2"] = "=2*2", "75%", " wheel", "N/A"
        parts["X1"], parts["X2"], parts["Y1"], parts["Y2"] = "Supplier", "ACME", "Notes", "=NOW()"
        parts.insert_rows(1, 2)
        parts["A1"], parts.title = "Name", " Bill of Materials"
        book.create_sheet("Costing")["A1"] = "=1/0"

    scenario = load(edited_workbook(tmp_path, edit, (rb"<f>2\*2</f><v ?/?>(</v>)?", b"<f>2*2</f><v>4</v>")))
    assert scenario == load(cart())
    sheet, column = warnings_of(scenario)
    assert "'Costing'" in sheet and "cell X3: the column 'Supplier' is not known" in column


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (datetime.date(2024, 4, 3), "holds a date"),
        ("=3/4", "formula with no saved value"),
        ("#REF!", "holds the error #REF!"),
        ("1,500", "ambiguous"),
        (True, "is not a number"),
    ],
)
def test_what_is_unclear_in_a_cell_is_refused(tmp_path, value, words):
    fault = only_fault(edited_workbook(tmp_path, lambda book: book["parts"].cell(3, 4, value)))
    assert "s.xlsx, sheet 'parts', cell D3 (parts.Wheel.works.used)" in fault and words in fault


def test_a_zero_that_a_library_saved_for_a_formula_is_not_believed(tmp_path):
    zero, uncalculated = (rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>"), (rb'CalcOnLoad="0"', b'CalcOnLoad="1"')
    path = edited_workbook(tmp_path, lambda book: book["parts"].cell(3, 4, "=3/4"), zero, uncalculated)
    assert "no saved value" in only_fault(path)


def test_a_mistyped_sheet_name_is_a_fault(tmp_path):
    path = edited_workbook(tmp_path, lambda book: setattr(book["competitors"], "title", "competitiors"))
    assert "Did you mean 'competitors'?" in only_fault(path)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("s.xlsx", "not an .xlsx workbook"),
        ("s.csv", "only one table"),
        ("s.xls", "Save it as .xlsx"),
        ("s.yaml", "not a scenario"),
    ],
)
def test_the_wrong_kind_of_file(tmp_path, name, words):
    assert words in faults_of(written(tmp_path, "hello", name))[0]
