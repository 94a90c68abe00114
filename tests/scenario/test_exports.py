"""Bills of materials as systems export them."""

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from greenprofit_moo.cli._app import app
from greenprofit_moo.scenario._load import load
from tests.scenario.samples import PUMP, cart, faults_of, only_fault, pump, written

OURS = "works:good,works_in_faulty,purchase_cost,recondition_cost"
ROWS = ["Pump,1,,,,", "Head,2,0.8,,,5", "Valve,4,,0.5,100,3", "Shaft,1,0.9,,200,4"]
COVER = ["Cover,1,0.7,,,", "Head,1,,0.5,,5", "Valve,4,,0.5,100,3"]
TOTALS = PUMP["settings"] + "\nquantities,total"


def indented(levels, rows=ROWS, header="level,name,quantity"):
    lines = (f"{level},{row}" for level, row in zip(levels.split("|"), rows, strict=True))
    return "\n".join([f"{header},{OURS}", *lines])


def tree(scenario):
    return [(part.name, part.parent, part.quantity) for part in scenario.parts]


@pytest.mark.parametrize(
    "levels",
    [
        *("0|1|2|1", "1|2|3|2", "00|01|02|01", "0.0|1.0|2.0|1.0", "L0|L1|L2|L1", "|1|2|1"),
        *("0|.1|..2|.1", "1|.2|..3|.2", ".1|..2|...3|..2", "0|0.1|..2|0.1", "0|. 1|. . 2|. 1"),
        *("|>|> >|>", ">|>>|>>>|>>", "0|> 1|> > 2|> 1", "0|>|> >|>"),
        *("1|1.1|1.1.1|1.2", "0|1|1.1|2", "|1|1.1|2", "0|0.1|0.1.1|0.2", "1.|1.1.|1.1.1.|1.2."),
    ],
)
def test_levels_with_a_row_for_the_product(tmp_path, levels):
    assert load(pump(tmp_path, parts=indented(levels))) == load(pump(tmp_path))


@pytest.mark.parametrize(
    "levels", ["1|2|1", "0|1|0", ".1|..2|.1", ">|> >|>", "|>|", "1|1.1|2", "1.0|1.1|2.0"]
)
def test_levels_without_one(tmp_path, levels):
    scenario = load(pump(tmp_path, parts=indented(levels, ROWS[1:])))
    assert tree(scenario)[1:] == [("Head", "Product", 2), ("Valve", "Head", 4), ("Shaft", "Product", 1)]
    assert "no row for the product" in scenario._notices[0]


@pytest.mark.parametrize("mark", ".,")
def test_quantities_with_three_decimals_are_no_thousands(tmp_path, mark):
    export = "Level;Description;Comp. Qty (CUn)\n.1;Head;2,000\n..2;Valve;4,000\n.1;Shaft;1,000"
    source = written(tmp_path, export.replace(",", mark), "export.csv")
    assert CliRunner().invoke(app, ["convert", str(source), str(tmp_path / "out")]).exit_code == 0
    assert pd.read_csv(tmp_path / "out" / "parts.csv").quantity.fillna(1).tolist() == [1, 2, 4, 1]


def test_total_in_brackets_heads_totals(tmp_path):
    rows = [row.replace("Valve,4", "Valve,8") for row in ROWS]
    assert (
        load(pump(tmp_path, parts=indented("0|1|2|1", rows, "level,name,Qty (total)"))).product.new_cost
        == 1000
    )


def test_an_export_without_known_quantities_says_so(tmp_path):
    scenario = load(pump(tmp_path, parts=indented("0|1|2|1", header="level,name,Cantidad")))
    assert "no column of quantities, so each is 1" in scenario._notices[-1]


@pytest.mark.parametrize(("valve", "warnings"), [("2,Head,Valve,,1,3", 0), ("2,Pump,Valve,1,,3", 1)])
def test_levels_that_contradict_the_parents(tmp_path, valve, warnings):
    parts = "level,parent,name,works:good,works_in_faulty,purchase_cost\n0,,Pump,,,\n1,Pump,Head,1,,9\n"
    scenario = load(pump(tmp_path, parts=parts + valve))
    assert sum("have different levels" in notice for notice in scenario._notices) == warnings


def test_several_products(tmp_path):
    grades = "name,available,full_takeback_price,product\ngood,9,9,Pump\nold,9,9,Fan"
    offers = "name,item,performance\nA,Pump,1\nB,Fan,1"
    parts = "level,name,works:good,works:old,purchase_cost\n0,Pump,,,\n1,Shaft,1,,9\n0,Fan,,,\n1,Shaft,,1,"
    scenario = load(pump(tmp_path, parts=parts, grades=grades, offers=offers, settings="setting,value"))
    assert [part.parent for part in scenario.parts] == [None, "Pump", None, "Fan"]


def test_the_tenth_part_is_still_a_parent_after_a_spreadsheet_dropped_its_zero(tmp_path):
    parts = indented("1|1.1|1.1|1.10.1", [ROWS[0], ROWS[3], ROWS[1], ROWS[2]])
    assert ("Valve", "Head", 4) in tree(load(pump(tmp_path, parts=parts)))


def test_sorted_outline_numbers_still_name_their_parents(tmp_path):
    parts = indented("1|2|1.1", [ROWS[1], ROWS[3], ROWS[2]])
    assert ("Valve", "Head", 4) in tree(load(pump(tmp_path, parts=parts)))


@pytest.mark.parametrize(
    "header",
    [
        "BOM Level,Item,Qty",
        "Explosion level,Object description,Comp. Qty (CUn)",
        "LVL,Part Number,QTY.",
        "Level,Component number,Qty Per",
        "Stufe,Bezeichnung,Menge",
    ],
)
def test_usual_headers(tmp_path, header):
    scenario = load(pump(tmp_path, parts=indented("0|1|2|1", header=header)))
    assert tree(scenario) == tree(load(pump(tmp_path))) and scenario.product.new_cost == 1000
    assert ["taken as per parent" in notice for notice in scenario._notices] == [True]


@pytest.mark.parametrize(
    ("header", "levels"),
    [
        ("ITEM NO.,PART NUMBER,DESCRIPTION,QTY.", "1,A1|1.1,A2|2,A3"),
        ("Level,Item,Description,Qty", "1,A1|2,A2|1,A3"),
        ("Level,Item Number,Component number,Object description,Qty", ".1,0010,A1|..2,0010,A2|.1,0020,A3"),
        ("Parent,Component,Description,Qty Per", "Product,A1|A1,A2|Product,A3"),
    ],
)
def test_numbers_beside_descriptions(tmp_path, header, levels):
    scenario = load(pump(tmp_path, parts=indented(levels, ROWS[1:], header)))
    assert tree(scenario)[1:] == [("Head", "Product", 2), ("Valve", "Head", 4), ("Shaft", "Product", 1)]
    assert {item.name: item.part_number for item in scenario.items}["Valve (ready)"] == "A2"


def test_line_numbers_and_totals_beside_the_columns_that_count(tmp_path):
    parts = indented("1,10,2|2,10,8|1,20,1", ROWS[1:], "Level,Item,Quantity,Description,Qty Per")
    scenario = load(pump(tmp_path, parts=parts))
    assert scenario.product.new_cost == 1000 and scenario.format == 1
    parts = parts.replace("Item", "Part Number")
    assert "part 10 is 'Valve' here, but 'Head' above" in faults_of(pump(tmp_path, parts=parts))[0]


def test_two_parts_of_one_description_stay_apart(tmp_path):
    rows = ["7,Screw,2,1,,3,", "8,Screw,1,1,,5,"]
    scenario = load(pump(tmp_path, parts=indented("1|1", rows, "Level,Part No.,Description,Qty")))
    assert [part.name for part in scenario.parts[1:]] == ["Screw (7)", "Screw (8)"]
    assert scenario.product.new_cost == 2 * 3 + 5


def test_an_assembly_that_is_listed_at_each_use_counts_once(tmp_path):
    by_parent = PUMP["parts"] + "\nCover,Pump,1,0.7,,,\nHead,Cover,1,,0.5,,5\nValve,Head,4,,0.5,100,3"
    scenario = load(pump(tmp_path, parts=by_parent))
    assert scenario.product.new_cost == 3 * 400 + 200
    for levels, last in (("|2|3", COVER[2:]), ("|2|3", ["Valve,4,,,,"]), ("|2", [])):
        parts = indented("0|1|2|1|1" + levels, [*ROWS, *COVER[:2], *last])
        assert load(pump(tmp_path, parts=parts)) == scenario


def test_repeats_count_once_in_yaml_too():
    document = cart()
    spare = [{"name": "Rack", "parent": "Cart", "works": {"used": 1}}, {"name": "Wheel", "parent": "Rack"}]
    document["parts"] += [*spare, *document["parts"][2:4]]
    assert load(document).product.new_cost == 42 + 8.5
    del document["parts"][-1]
    assert "'Wheel' is listed 2 times, but not each time with 'Bolt'" in only_fault(document)


@pytest.mark.parametrize(
    ("last", "words"),
    [
        ("Valve,3,,0.5,100,3", "line 8, column C (parts.Valve.quantity): is 3 in this repeat, but 4"),
        ("Valve,,,0.5,100,3", "is 1 in this repeat, but 4"),
        ("Valve,4,,0.5,90,3", "(parts.Valve.purchase_cost): is 90 in this repeat, but 100"),
        ("Seal,4,,0.5,100,3", "line 7: 'Head' differs from its use at"),
    ],
)
def test_repeats_that_differ(tmp_path, last, words):
    assert words in only_fault(pump(tmp_path, parts=indented("0|1|2|1|1|2|3", [*ROWS, *COVER[:2], last])))


def test_one_part_at_two_positions_is_added_up(tmp_path):
    scenario = load(pump(tmp_path, parts=indented("0|1|2|1|1|2", [*ROWS, "Head,1,,,,", ROWS[2]])))
    assert tree(scenario)[1:3] == [("Head", "Pump", 3), ("Valve", "Head", 4)]
    assert "'Head' is in 'Pump' again" in scenario._notices[1]


def test_totals(tmp_path):
    rows = [*ROWS[:2], "Valve,8,,0.5,100,3", ROWS[3], *COVER]
    expected = tree(load(pump(tmp_path, parts=indented("0|1|2|1|1|2|3", ROWS + COVER))))
    for settings, header in ((TOTALS, "level,name,Qty"), (PUMP["settings"], "level,name,Total Qty")):
        scenario = load(pump(tmp_path, parts=indented("0|1|2|1|1|2|3", rows, header), settings=settings))
        assert tree(scenario) == expected and "taken as totals" in scenario._notices[0]
    by_parent = PUMP["parts"].replace("Head,4", "Head,8")
    assert load(pump(tmp_path, parts=by_parent, settings=TOTALS)).product.new_cost == 1000
    odd = by_parent.replace("Head,8", "Head,3")
    assert "does not divide among 2" in only_fault(pump(tmp_path, parts=odd, settings=TOTALS))


@pytest.mark.parametrize(
    ("levels", "words"),
    [
        ("0|1|3|1", "line 4, column A: 'Valve' skips a level"),
        ("1|1.1|1.3.1|1.2", "'Valve' skips a level"),
        ("0|1||1", "(level of 'Valve'): is missing"),
        ("0|1|deep|1", "'deep' is not a level"),
    ],
)
def test_a_bad_level_is_refused_by_name(tmp_path, levels, words):
    assert words in only_fault(pump(tmp_path, parts=indented(levels)))


def test_a_column_that_may_be_the_quantity_is_never_passed_over(tmp_path):
    for header in ("Units", "Amount needed", "Qty/Pump"):
        parts = PUMP["parts"].replace("quantity", header)
        assert "Did you mean 'quantity'?" in faults_of(pump(tmp_path, parts=parts))[0]


def test_a_bare_export_in_a_folder_says_what_it_lacks(tmp_path):
    fault = only_fault(pump(tmp_path, parts="Level,Item,Qty Per\n0,Pump,1\n1,Head,2\n2,Valve,4"))
    assert "has the columns 'Level', 'Item', 'Qty Per', but lacks 'works:GRADE'" in fault


EXPORT = pd.DataFrame(
    {
        "Level": [1, 2, 1],
        "Part Number": ["007", "1-2", "A3"],
        "Description": ["Head", "Valve", "Shaft"],
        "Qty": [2, 8, 1],
        "Cost": ["=1", "", "200"],
    }
)


def convert(*arguments):
    return CliRunner().invoke(app, ["convert", *map(str, arguments)], catch_exceptions=False).output


@pytest.mark.parametrize("name", ["export.csv", "export.xlsx"])
def test_convert_starts_a_workbook_from_a_bare_export(tmp_path, name):
    if name.endswith("csv"):
        EXPORT.to_csv(tmp_path / name, index=False, sep=";")
    else:
        EXPORT.replace("=1", "1").to_excel(tmp_path / name, index=False)
    said = convert(tmp_path / name, tmp_path / "s.xlsx", "--totals")
    assert "taken as totals" in said and "works:good, works:poor, works_in_faulty, purchase_cost" in said
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    header, *rows = book["parts"].iter_rows()
    assert (header[-1].value, rows[0][-1].value, rows[3][-1].value) == ("note: Cost", None, "200")
    assert rows[1][-1].data_type == "s"
    marked = [cell for row in rows for cell in row if cell.fill.fill_type]
    assert len(marked) == 2 + 4 + 5
    # Filling in the marked cells is all that the parts need.
    for cell in marked:
        cell.value = 0.5
    book.save(tmp_path / "s.xlsx")
    tables = pd.read_excel(tmp_path / "s.xlsx", sheet_name=["parts"], dtype=object)
    grades = [{"name": name, "available": 9, "full_takeback_price": 1} for name in ("good", "poor")]
    scenario = load(cart() | {"grades": grades} | tables)
    assert tree(scenario)[1:] == [("Head", "Product", 2), ("Valve", "Head", 4), ("Shaft", "Product", 1)]
    assert [part.part_number for part in scenario.parts] == [None, "007", "1-2", "A3"]


@pytest.mark.parametrize(
    ("text", "parents"),
    [
        ("Part,Qty\nHead,1\nShaft,1", ["Product"] * 2),
        ("Level,Part,Qty\n1,Head,2\n2,Valve,4", ["Product", "Head"]),
    ],
)
def test_convert_adds_the_product(tmp_path, text, parents):
    assert "'Product' was added" in convert(written(tmp_path, text, "bom.csv"), tmp_path / "s")
    assert list(pd.read_csv(tmp_path / "s" / "parts.csv")["parent"][1:]) == parents


def test_other_commands_point_an_export_to_convert(tmp_path):
    assert "greenprofit convert EXPORT" in only_fault(written(tmp_path, "Level,Item\n0,Pump", "bom.csv"))
