"""Exported bills of materials, read to plain records. The layouts are real systems'; the data is invented."""

import openpyxl
import pytest
from typer.testing import CliRunner

from greenprofit_moo.cli._app import app
from greenprofit_moo.errors import Findings, InputError
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._sources import bare_export
from greenprofit_moo.scenario.tables.bills._bills import read_bills
from tests.scenario.samples import faults_of, pump, written

KETTLE = {"Kettle": {"Jug": 1, "Base": 1, "Screw": 4}, "Base": {"Plate": 1, "Foot": 3}}


def held(lines):
    bills = {}
    for line in (line for line in lines if line.parent):
        assert line.name not in bills.setdefault(line.parent, {})
        bills[line.parent][line.name] = line.quantity
    return bills


@pytest.fixture
def read(tmp_path):
    """What each assembly holds, and all notices. A bar ends a line."""

    def read(text, are_totals=None):
        found = Findings([], [])
        grid = bare_export(written(tmp_path, text.replace("|", "\n"), "export.csv"))
        read.bills = read_bills(grid, found, are_totals)
        return held(read.bills.lines), " ".join(found.notices)

    return read


SYSTEMS = {
    "ERPNext": "ID,Item,Item Name,Quantity,Item Code (Items),Item Name (Items),Qty (Items),UOM (Items)"
    "|BOM-1,KET-1,Kettle,2,JUG-1,Jug,2,Nos|,,,,BAS-1,Base,2,Nos|,,,,SCR-4,Screw,8,Nos"
    "|BOM-2,BAS-1,Base,1,PLT-1,Plate,1,Nos|,,,,FT-2,Foot,3,Nos",
    "ERPNext with other tables": "Item,Quantity,Item Code (Scrap Items),Qty (Scrap Items),"
    "Item Code (BOM Item),Qty (BOM Item),Operation (Operations)"
    "|Base,1,Offcut,9,Plate,1,Press|,,,,Foot,3,Drill|,,,,,,Paint|Kettle,1,,,Jug,1,|,,,,Base,1,|,,,,Screw,4,",
    "Odoo": "Product,Reference,BoM Type,Quantity,BoM Lines/Component,BoM Lines/Quantity"
    "|Kettle,K1,Manufacture this product,1,Jug,1|,,,,Base,1|,,,,Screw,4|Base,B1,Kit,1,Plate,1|,,,,Foot,3",
    "Odoo's field names": "id,product_tmpl_id,product_qty,bom_line_ids/product_id,bom_line_ids/product_qty,"
    "bom_line_ids/product_uom_id|b1,Kettle,3,Jug,3,Units|,,,Base,3,Units|,,,Screw,1,Dozens"
    "|b2,Base,1,Plate,1,Units|,,,Foot,3,Units",
    "Odoo with references": "Product/Internal Reference,Product/Name,Quantity,"
    "BoM Lines/Component/Internal Reference,BoM Lines/Component/Name,BoM Lines/Quantity"
    "|K1,Kettle,1,J1,Jug,1|,,,B1,Base,1|,,,S1,Screw,4|B1,Base,1,P1,Plate,1|,,,F1,Foot,3",
    "Odoo's bare lines": "Product,Quantity,BoM Lines,BoM Lines/Quantity|Kettle,2,Jug,2|,,Base,2|,,Screw,8"
    "|Base,1,Plate,1|,,Foot,3",
    "full-width brackets": "Item,Quantity,Item Code \uff08Items\uff09,Qty \uff08Items\uff09|Kettle,2,Jug,2"
    "|,,Base,2|,,Screw,8|Base,1,Plate,1|,,Foot,3",
    "a batch on its head's row": "Assembly,Batch size,Component,Qty|Kettle,2,,|Kettle,,Jug,2|Kettle,,Base,2"
    "|Kettle,,Screw,8|Base,1,,|Base,,Plate,1|Base,,Foot,3",
    "a batch on each own row": "Level,Description,Qty,Base Qty|0,Kettle,10,10|1,Jug,10,1|1,Base,10,2"
    "|2,Plate,2,1|2,Foot,6,1|1,Screw,40,1",
    "lines that are not active": "Parent,Component,Qty,Active,Version|Kettle,Can,1,no,1|Kettle,Jug,1,yes,2"
    "|Kettle,Base,1,yes,1|Kettle,Screw,4,yes,7|Base,Plate,1,yes,1|Base,Foot,3,yes,1",
    "members": "Assembly Item,Member Item,Member Quantity|Kettle,Jug,1|Kettle,Base,1|Kettle,Screw,4"
    "|Base,Plate,1|Base,Foot,3",
    "a label beside levels": "Level,Description,Qty,Product|0,Kettle,1,K series|1,Jug,1,K series"
    "|1,Base,1,K series|2,Plate,1,K series|2,Foot,3,K series|1,Screw,4,K series",
    "a flag for assemblies": "Level,Component,Qty,Assembly|1,Kettle,1,Yes|2,Jug,1,No|2,Screw,4,No"
    "|2,Base,1,Yes|3,Plate,1,No|3,Foot,3,No",
    "Business Central": "Production BOM No.,Version Code,Line No.,Type,No.,Description,Quantity per,"
    "Unit of Measure Code,Scrap %,Position,Depth|Kettle,,10000,Item,1100,Jug,1,PCS,0,,0"
    "|Kettle,,20000,Production BOM,1200,Base,1,PCS,0,,0|Kettle,,30000,Item,1300,Screw,1,PCS,0,1,0"
    "|Kettle,,40000,Item,1300,Screw,3,PCS,0,2,0|Kettle,V2,10000,Item,1100,Jug,7,PCS,0,,0"
    "|1200,,10000,Item,1210,Plate,1,PCS,0,,0|1200,,20000,Item,1220,Foot,3,PCS,0,,5",
    "Business Central, assembly": "Parent Item No.,Type,No.,Description,Quantity per,Unit of Measure Code"
    "|Kettle,Item,J1,Jug,1,PCS|Kettle,Item,B1,Base,1,PCS|Kettle,Item,S1,Screw,4,PCS"
    "|Kettle,Resource,R1,Fitter,20,MIN|B1,Item,P1,Plate,1,PCS|B1,Item,F1,Foot,3,PCS",
    "SAP": "Material;Material Description;Base quantity;Item;ICt;Component;Component description;Quantity;Un"
    "|100;Kettle;100,000;0010;L;201;Jug;100,000;PC|100;Kettle;100,000;0020;L;202;Base;100,000;PC"
    "|100;Kettle;100,000;0030;L;203;Screw;400,000;PC|100;Kettle;100,000;0040;T;;See drawing;1,000;PC"
    "|202;Base;1,000;0010;L;301;Plate;1,000;PC|202;Base;1,000;0020;L;302;Foot;3,000;PC",
    "SAP's field names": "MATNR,STLAL,BMENG,POSNR,IDNRK,MENGE,MEINS|Kettle,1,2,10,Jug,2,ST"
    "|Kettle,1,2,20,Base,2,ST|Kettle,1,2,30,Screw,8,ST|Kettle,2,1,10,Can,1,ST|Base,1,1,10,Plate,1,ST"
    "|Base,1,1,20,Foot,3,ST",
    "the same headers twice": "Product,Description,Quantity,Component,Description,Quantity"
    "|K1,Kettle,5,J1,Jug,5|K1,Kettle,5,B1,Base,5|K1,Kettle,5,S1,Screw,20|B1,Base,1,P1,Plate,1"
    "|B1,Base,1,F1,Foot,3",
    "a head on its own row": "Assembly,Component,Qty|Kettle,,|,Jug,1|,Base,1|,Screw,4"
    "|Base,,|,Plate,1|,Foot,3",
    "merged parents": "Parent,Component,Qty|Kettle,Jug,1|,Base,1|,Screw,4|Base,Plate,1|,Foot,3",
    "a product beside levels": "Product,Level,Component,Qty|Kettle,1,Jug,1|Kettle,1,Base,1|Kettle,2,Plate,1"
    "|Kettle,2,Foot,3|Kettle,1,Screw,4",
    "a batch multiplied out": "Level,Description,Qty|0,Kettle,10|1,Jug,10|1,Base,10|2,Plate,10|2,Foot,30"
    "|1,Screw,40",
    "a batch of the top bill": "Level,Description,Qty|0,Kettle,10|1,Jug,10|1,Base,10|2,Plate,1|2,Foot,3"
    "|1,Screw,40",
    "an order's quantity": "Level,Description,Qty|0,Kettle,10|1,Jug,1|1,Base,1|2,Plate,1|2,Foot,3|1,Screw,4",
    "totals of a batch": "Level,Description,Total Qty|0,Kettle,5|1,Jug,5|1,Base,5|2,Plate,5|2,Foot,15"
    "|1,Screw,20",
    "Inventor": "Item,Part Number,BOM Structure,Unit QTY,QTY,Material|0,Kettle,Normal,Each,1,"
    "|1,Jug,Normal,Each,1,Steel|2,Base,Normal,Each,1,|2.1,Plate,Normal,Each,1,Steel"
    "|2.2,Foot,Purchased,Each,3,Rubber|3,Screw,Purchased,Each,4,Steel|4,Table,Reference,Each,1,Oak",
}


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_same_kettle_from_each_system(read, system):
    assert read(SYSTEMS[system])[0] == KETTLE
    assert [line.name for line in read.bills.products] == ["Kettle"]


def test_a_head_without_a_name_goes_by_its_number(read):
    bills, _ = read(
        "ID,Item,Quantity,Item Code (Items),Item Name (Items),Qty (Items),UOM (Items)"
        "|BOM-KET-001,KET-1,1,JUG-1,Jug,1,Nos|,,,BAS-1,Base,1,Nos|,,,SCR-4,Screw,4,Nos"
        "|BOM-BAS-001,BAS-1,1,PLT-1,Plate,1,Nos|,,,FT-2,Foot,3,Nos"
    )
    assert bills == {"KET-1": KETTLE["Kettle"], "Base": KETTLE["Base"]}
    assert [line.number for line in read.bills.lines][:3] == ["KET-1", "JUG-1", "BAS-1"]
    assert {("Quantity", "batch size"), ("Qty (Items)", "quantity")} <= set(read.bills.columns)


def test_of_two_bills_the_default_counts(read):
    bills, said = read(
        "ID,Item,Is Active,Is Default,Item Code (Items),Qty (Items)"
        "|BOM-1,Kettle,1,0,Jug,1|,,,,Screw,9|BOM-2,Kettle,1,1,Jug,1|,,,,Screw,4"
    )
    assert bills == {"Kettle": {"Jug": 1, "Screw": 4}}
    assert "'Kettle' has 2 bills" in said and "'BOM-1' left out" in said


@pytest.mark.parametrize(
    "text",
    [
        "Level,Description,Qty|0,Pump,1|1,Shaft,1|1,Seal,2|0,Fan,1|1,Blade,3|1,Seal,1",
        "Level,Description,Qty|0,Pump,2|1,Shaft,2|1,Seal,4|0,Fan,10|1,Blade,30|1,Seal,10",
        "Level,Description,Qty|1,Pump,|2,Shaft,1|2,Seal,2|1,Fan,|2,Blade,3|2,Seal,1",
        "Level,Description,Qty|0,Pump,1|1,Shaft,1|1,Seal,2|0,Leaflet,1|0,Fan,1|1,Blade,3|1,Seal,1",
        "Parent,Component,Qty|Pump,Shaft,1|Fan,Blade,3|Pump,Seal,2|Fan,Seal,1",
        "Component,Qty,Product|Shaft,1,Pump|Seal,2,Pump|Blade,3,Fan|Seal,1,Fan",
        "Product,Description,Qty|Pump,Shaft,1|Pump,Seal,2|Fan,Blade,3|Fan,Seal,1",
        "Top Level,Level,Description,Qty|Pump,0,Pump,1|Pump,1,Shaft,1|Pump,1,Seal,2"
        "|Fan,1,Blade,3|Fan,1,Seal,1",
    ],
)
def test_several_products(read, text):
    bills, said = read(text)
    assert bills == {"Pump": {"Shaft": 1, "Seal": 2}, "Fan": {"Blade": 3, "Seal": 1}}
    assert [line.name for line in read.bills.products] == ["Pump", "Fan"]
    assert ("'Leaflet'" in said) == ("Leaflet" in text)


def test_an_assembly_with_a_bill_of_its_own_is_no_further_product(read):
    text = "Level,Description,Qty|0,Kettle,1|1,Jug,1|1,Base,1|1,Screw,4|0,Base,2|1,Plate,2|1,Foot,6"
    assert read(text)[0] == KETTLE and len(read.bills.products) == 1


@pytest.mark.parametrize(
    ("rows", "quantity", "unit"),
    [
        ("1,Cable,1.2,m|1,Cable,300,mm", 1.5, "m"),
        ("1,Cable,300,MM|1,Cable,1.2,Meter", 1.5, "Meter"),
        ("1,Cable,1.2 m,|1,Cable,300 mm,", 1.5, "m"),
        ("1,Cable,1,ft|1,Cable,6,in", 1.5, "ft"),
        ("1,Cable,250,g|1,Cable,1,kg", 1.25, "kg"),
        ("1,Cable,1,Dozen|1,Cable,2,EA|1,Cable,1,pcs", 15, "EA"),
        ("1,Cable,1,Box|1,Cable,2,box", 3, "Box"),
    ],
)
def test_a_part_gets_one_unit(read, rows, quantity, unit):
    assert read(f"Level,Description,Qty,UoM|0,Kettle,1,Units|{rows}")[0] == {"Kettle": {"Cable": quantity}}
    assert read.bills.lines[1].unit == unit


def test_units_across_assemblies_and_batches(read):
    bills, said = read("Level,Description,Qty,Unit|0,Kettle,1,|1,Cable,1.2,m|1,Base,1,|2,Cable,300,mm")
    assert bills == {"Kettle": {"Cable": 1.2, "Base": 1}, "Base": {"Cable": 0.3}}
    assert "from 'mm' to 'm'" in said and "Cable (m)" in said
    bills, _ = read(
        "Product,Quantity,Unit of Measure,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/UoM"
        "|Kettle,1,Dozens,Glue,240,g|Glue,2,kg,Resin,1.5,kg"
    )
    assert bills == {"Kettle": {"Glue": 20}, "Glue": {"Resin": 0.00075}}


def test_a_price_in_the_table_decides_the_unit(tmp_path):
    parts = (
        "Level,Description,Qty,UoM,works:good,purchase_cost\n0,Pump,1,,,\n1,Hose,1.2,m,1,\n1,Hose,30,cm,1,2"
    )
    assert load(pump(tmp_path, parts=parts)).product.new_cost == 150 * 2


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (
            'Comment,Description,Designator,Footprint,LibRef,Quantity|100nF,Capacitor,"C1, C2, C3",0603,Cap,3'
            '|470uF,Capacitor,"C4, C5",RAD10,CapPol,2|MCU7,Microcontroller,U1,LQFP32,MCU7,1',
            {"Capacitor (100nF)": 3, "Capacitor (470uF)": 2, "Microcontroller": 1},
        ),
        (
            'Reference,Value,Footprint,Qty,DNP,Exclude from BOM|"R1,R2",10k,0603,2,,|R3,10k,1206,1,,'
            "|R4,10k,0603,1,DNP,|H1,Hole,M3,1,,Excluded from BOM",
            {"10k (0603)": 2, "10k (1206)": 1},
        ),
        ('Comment,Designator,Footprint|100n,"C1-C4, C7",0603|10k,R1 R2,0603', {"100n": 5, "10k": 2}),
        (
            "Qty;Value;Device;Package;Parts;Description|2;10k;R;0603;R1, R2;Resistor|1;1k;R;0603;R3;Resistor"
            "|1;;LED;3MM;D1;Lamp",
            {"Resistor (10k)": 2, "Resistor (1k)": 1, "Lamp": 1},
        ),
        (
            "ITEM NO.,DESCRIPTION,LENGTH,MATERIAL,QTY.|1,Tube,300,Steel,2|2,Tube,500,Steel,4"
            "|3,Tube,500,Brass,1",
            {"Tube (300, Steel)": 2, "Tube (500, Steel)": 4, "Tube (500, Brass)": 1},
        ),
        ('Item,Qty,Reference(s),Value|1,2,"C1, C2",100n|2,1,C3,1u', {"100n": 2, "1u": 1}),
        ("Part Number,Qty,Length|T1,2,300|T1,1,500", {"T1 (300)": 2, "T1 (500)": 1}),
        ("Name,Description,Qty|Screw,M3,2|Screw,M4,1|Screw,M3,1", {"Screw (M3)": 3, "Screw (M4)": 1}),
    ],
)
def test_unlike_parts_stay_apart(read, text, parts):
    assert read(text)[0] == {"Product": parts}


def test_rows_that_are_added_up_name_what_they_differ_in(read):
    bills, said = read("Description,Qty,Thread|Screw,2,M3|Screw,1,M4")
    assert bills == {"Product": {"Screw": 3}} and "differ in 'Thread'" in said


@pytest.mark.parametrize(
    ("header", "fitted", "unfitted"),
    [
        *(("DNP", "", "DNP"), ("Do Not Populate", "FALSE", "TRUE"), ("DNI", "", "x"), ("No Pop", "-", "Y")),
        *(("Fitted", "Fitted", "Not Fitted"), ("Populate", "yes", "no"), ("Comment", "new", "do not fit")),
        *(("Assembly note", "", "DNP in rev B"), ("Is Alternate", "no", "yes"), ("Substitute for", "", "U1")),
        *(("Alternate", "N", "Y"), ("Type", "Primary", "Substitute")),
    ],
)
def test_unfitted_rows_do_not_count(read, header, fitted, unfitted):
    bills, said = read(
        f"Level,Description,Qty,{header}|0,Controller,1,|1,Capacitor,3,{fitted}|1,Capacitor,1,{unfitted}"
        f"|1,Radio,1,{unfitted}|2,Aerial,1,{fitted}|1,Processor,1,{fitted}"
    )
    assert bills == {"Controller": {"Capacitor": 3, "Processor": 1}}
    assert "left out 2 rows ('Capacitor', 'Radio')" in said and "('Aerial')" in said


def test_an_unfitted_listing_still_tells_the_parts_of_a_fitted_use(read):
    text = "Level,Description,Qty,DNP|0,Box,1,|1,Radio,1,x|2,Aerial,2,|1,Lid,1,|2,Radio,1,"
    assert read(text)[0] == {"Box": {"Lid": 1}, "Lid": {"Radio": 1}, "Radio": {"Aerial": 2}}


def test_rows_that_are_no_parts_are_named(read):
    bills, said = read("Description,Qty,UoM|Jug,1,|Lid,0,|Offcut,-2,kg|Fitting,0.5,Hours|Radio,DNP,|Cord,,")
    assert bills == {"Product": {"Jug": 1, "Cord": 1}}
    assert all(f"('{name}')" in said for name in ("Lid", "Offcut", "Fitting", "Radio"))
    assert "no quantity of 'Cord'" in said


@pytest.mark.parametrize(
    ("header", "rows", "heater"),
    [
        ("Alt Group,Scrap %", "1,A,1,A1,|1,B,1,A1,|1,Seal,2,,25", "A"),
        ("Alternate group,Scrap", "1,A,1,1,|1,B,1,1,|1,Seal,2,0,25%", "A"),
        ("AltItemGroup,Usage probability,Component scrap", "1,A,1,01,0,|1,B,1,01,100,|1,Seal,2,,,25", "B"),
        ("Substitute group,Priority,Waste (%)", "1,A,1,H,2,|1,B,1,H,1,|1,Seal,2,,,25", "B"),
    ],
)
def test_alternates_and_scrap(read, header, rows, heater):
    bills, said = read(f"Level,Description,Qty,{header}|0,Kettle,1|{rows}")
    assert bills == {"Kettle": {heater: 1, "Seal": 2.5}}
    assert f"alternates to '{heater}'" in said and f"'{header.rpartition(',')[2]}'" in said


def test_scrap_in_a_cell_that_is_formatted_as_a_percentage(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Description", "Qty", "Scrap %"], ["Seal", 2, 0.25], ["Ring", 2, 25]):
        book.active.append(row)
    book.active["C2"].number_format = "0%"
    book.save(tmp_path / "export.xlsx")
    bills = read_bills(bare_export(tmp_path / "export.xlsx"), Findings([], []))
    assert held(bills.lines) == {"Product": {"Seal": 2.5, "Ring": 2.5}}


def test_every_column_that_is_not_read_is_named(read):
    bills, said = read("Base quantity: 10|Description,Qty,Scrap,Valid to,Supplier|Seal,2,0.5,2020-01-01,Acme")
    assert bills == {"Product": {"Seal": 2}}
    assert "'Scrap', 'Valid to' may say which rows count" in said and "not read: 'Supplier'" in said
    assert "'Base quantity: 10' stands above the header" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Description,Qty,UoM|Cable,1,m|Cable,2,kg", "'Cable' is in 'kg' here, but in 'm' at"),
        ("Description,Qty,UoM|Screw,1,box|Screw,2,pcs", "'Screw' is in 'pcs' here, but in 'box' at"),
        ("Description,Qty,Fitted|Screw,1,perhaps", "line 2, column C: 'perhaps' is not yes or no"),
        ("Level,Description,Qty|0,Kettle,1|1,Jug,1|Total,,2", "line 4: names no part"),
        ("Description,Qty|Glue,AR", "(quantity of 'Glue'): 'AR' is not a number"),
        ("Description,Qty,Scrap %|Glue,1,some", "(scrap of 'Glue'): 'some' is not a number"),
        ("Product,Batch size,Component,Qty|Kettle,0,Jug,1", "the bill of 'Kettle' is for 0"),
        ("Level,Description,Short/QTY.,Long/QTY.|1,Tube,1,2", "it has 'Short/QTY.', 'Long/QTY.'"),
        ("Parent,Component,Qty|Jug,Lid,1|Lid,Jug,1", "has no product with parts"),
        ("Description,Qty,DNP|Radio,1,x", "has no product with parts"),
    ],
)
def test_what_cannot_be_understood_is_refused(read, text, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert words in str(caught.value)


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_twelve_products_need_only_their_cells_filled_in(tmp_path):
    rows = [f"0,P{n},Starter {n},1\n1,A{n},Armature {n},1\n1,00471,Bearing,2" for n in range(12)]
    source = written(tmp_path, "\n".join(["Level,Part Number,Description,Qty", *rows]), "export.csv")
    assert "for 12 products" in run("convert", source, tmp_path / "s.xlsx").output
    faults = faults_of(tmp_path / "s.xlsx")
    assert all("is missing" in fault or "has no full_takeback_price" in fault for fault in faults)
    assert sum("is missing for grade 'Starter 0 good', 'Starter 0 poor'" in fault for fault in faults) == 2
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    values = {"available": 9, "full_takeback_price": 1, "size": 99, "critical_price": 9, "reman_factor": 0.8}
    for name in ("parts", "offers", "grades", "segments"):
        header, *cells = book[name].iter_rows()
        for title, cell in (pair for row in cells for pair in zip(header, row, strict=True)):
            if cell.fill.fill_type or title.value in values:
                cell.value = values.get(title.value, 0.5)
    titles = [cell.value for cell in book["competitors"][1]]
    for n in range(12):
        rival = {"name": f"Rival {n}", "performance": 0.5, "price": 5, "market": f"Starter {n}"}
        book["competitors"].append(list(map(rival.get, titles)))
    book.save(tmp_path / "s.xlsx")
    scenario = load(tmp_path / "s.xlsx")
    assert held(scenario.parts) == {f"Starter {n}": {f"Armature {n}": 1, "Bearing": 2} for n in range(12)}
    assert len(scenario.offers) == len(scenario.grades) == 24 and not scenario._notices


def test_a_converted_export_is_not_converted_again(tmp_path):
    text = "Level,Description,Qty,UoM,Scrap %,Comment\n0,Kettle,10,,,\n1,Cable,3000,mm,10,red"
    run("convert", written(tmp_path, text, "export.csv"), tmp_path / "s")
    bills = read_bills(bare_export(tmp_path / "s" / "parts.csv"), Findings([], []))
    assert held(bills.lines) == {"Kettle": {"Cable": 330}} and bills.lines[1].notes["note: unit"] == "mm"


def test_sheets_that_are_not_read_are_named(tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Fan")):
        sheet.append(["Description", "Qty"])
        sheet.append(["Screw", 4])
    book.save(tmp_path / "export.xlsx")
    assert (
        "only this sheet was read, not 'Fan'."
        in run("convert", tmp_path / "export.xlsx", tmp_path / "s").output
    )


@pytest.mark.parametrize("row", ["Radio (DNP),1,", "Radio,1,Not assembled", "Radio,1,alternate for Cap"])
def test_a_mark_counts_in_a_name_or_a_remark(read, row):
    bills, notices = read(f"Level,Part,Qty,Notes|0,Board,1,|1,Cap,2,|1,{row}")
    assert bills == {"Board": {"Cap": 2}} and "left out 1 row ('Radio" in notices


@pytest.mark.parametrize(("header", "one", "other"), [("Load", "Y", "N"), ("Notes", "", "optional")])
def test_a_column_may_show_by_its_cells_that_it_bears_on_the_bill(read, header, one, other):
    bills, notices = read(f"Level,Part,Qty,{header}|0,Board,1,|1,Cap,2,{one}|1,Radio,1,{other}")
    assert bills == {"Board": {"Cap": 2, "Radio": 1}} and f"'{header}' may say which rows count" in notices
