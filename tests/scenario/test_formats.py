"""Nothing is lost between formats, and the workbook explains itself."""

import copy
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from experiments.generators.products import synthetic_product
from greenprofit_moo.errors import InputError
from greenprofit_moo.formats._csv_writer import escape_text, unescape_text, write_csv
from greenprofit_moo.formats._text import tidy_name
from greenprofit_moo.formats._yaml import read_yaml
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._save import save, save_as, save_blank
from greenprofit_moo.scenario._sources import built_in_names
from greenprofit_moo.scenario.advice._warnings import warnings_of
from greenprofit_moo.scenario.document._plain import to_document
from tests.scenario.samples import cart, lamp, only_fault, shop, workshop, written

FORMS = ("s.yaml", "s.xlsx", "s")
FROZEN = Path(__file__).parent.parent / "frozen" / "scenario-1"
ODD_NAMES = [
    "=1+1",
    "-5",
    "+a",
    "@b",
    "'=c",
    "NO",
    "007",
    "1e3",
    "null",
    "N/A",
    "#N/A",
    "a:b",
    "item",
    "notes",
    "電池",
]


def renamed(data, names):
    if isinstance(data, dict):
        return {names.get(key, key): renamed(value, names) for key, value in data.items()}
    return [renamed(value, names) for value in data] if isinstance(data, list) else names.get(data, data)


def assert_round_trips(scenario, folder):
    for form in FORMS:
        save(scenario, folder / form, force=True)
        back = load(folder / form)
        assert back == scenario and to_document(back) == to_document(scenario), form
        assert warnings_of(back) == warnings_of(scenario)


@pytest.mark.parametrize(
    "source", [*built_in_names(), synthetic_product(8, 3, extras=True), shop(), workshop()]
)
def test_round_trip(tmp_path, source):
    assert_round_trips(load(source), tmp_path)


@pytest.mark.parametrize(
    "changes",
    [
        ["offers.reman.below=new", "offers.new.min_price=0", "items.Bulb.part_number=007"],
        ["offers.new.drop=yes", "offers.reman.cost=0"],
        ["product=null", "offers=[{name: Mended, item: Lamp, performance: 1}]"],
        ["periods=[{name: 2025, set: {segments.*.size*: 1.5, takeback.discard_impact: -1}}, {name: 2026}]"],
    ],
)
def test_round_trip_of_format_2(tmp_path, changes):
    assert_round_trips(load(lamp(), changes), tmp_path)


def test_round_trip_without_production(tmp_path):
    dealer = {"name": "s", "offers": [{"name": "A", "performance": 1}], "segments": cart()["segments"]}
    assert_round_trips(load(dealer), tmp_path)


def headers(folder):
    return {file.stem: file.read_text("utf-8").partition("\n")[0] for file in folder.iterdir()}


@pytest.mark.parametrize("stem", ["parts", "matrix"])
def test_format_1_is_written_as_it_always_was(tmp_path, stem):
    save(load(FROZEN / f"{stem}.yaml"), tmp_path)
    assert headers(tmp_path) == headers(FROZEN / stem)
    assert len((tmp_path / "settings.csv").read_bytes().splitlines()) == len(
        (FROZEN / stem / "settings.csv").read_bytes().splitlines()
    )


def test_the_blank_template_is_simple_unless_all_is_asked_for(tmp_path):
    save_blank(tmp_path / "simple")
    save_blank(tmp_path / "full", full=True)
    today = {"observed": "name,price,units,elasticity,when"}
    assert headers(tmp_path / "simple") == headers(FROZEN / "parts") | today
    full = headers(tmp_path / "full")
    assert {"offers", "periods", "returns"} < full.keys() and "holding_cost" in full["parts"]
    save_blank(tmp_path / "s.yaml")
    assert "offers" not in read_yaml(tmp_path / "s.yaml")


@pytest.mark.parametrize("name", ["office-chair", "espresso-cycle"])
def test_all_sheets_and_columns_change_nothing(tmp_path, name):
    save_as(load(name), tmp_path / "s.xlsx", force=False, matrix=False, full=True)
    assert load(tmp_path / "s.xlsx") == load(name)


def test_each_path_of_the_periods_is_a_column(tmp_path):
    save(load(lamp()), tmp_path)
    written(
        tmp_path, "Period,segments.homes.size,items.*.purchase_cost*,Notes\nQ1,,,x\nQ2,7,0.5,", "periods.csv"
    )
    first, second = periods_of(load(tmp_path))
    assert (first.segments[0].size, second.segments[0].size, second.items[2].purchase_cost) == (500, 7, 5)
    for text, words in (("size\nQ1,7", "'size' is not known"), ("segments.Homes.size\nQ1,-", "a dash")):
        written(tmp_path, f"name,{text}", "periods.csv")
        assert words in only_fault(tmp_path)


def test_as_a_matrix_each_period_keeps_its_numbers(tmp_path):
    changes = {"parts.*.purchase_cost*": 2, "parts.Wheel.works.used": 0.5, "parts.Cart.open_cost": 0}
    periods = [{"name": "Q1"}, {"name": "Q2", "set": changes | {"offers.reman.max_price": 70}}]
    scenario = load(cart() | {"periods": periods})
    save(scenario, tmp_path / "s", matrix=True)
    for ours, theirs in zip(periods_of(scenario), periods_of(load(tmp_path / "s")), strict=True):
        assert (ours.items, ours.operations) == (theirs.items, theirs.operations)
        assert offers_of(ours) == offers_of(theirs) and not theirs.parts
    assert offers_of(theirs)[0].cost == 42 + 31


def test_round_trip_of_an_item_on_both_sides_and_of_all_17_digits(tmp_path):
    changes = {"operations.Open.inputs.Bulb": 0.1 + 0.2, "items.Bulb.purchase_cost": 1.125}
    assert_round_trips(load(lamp(), changes | {"description": '=two\n  "lines", é;'}), tmp_path)
    assert (tmp_path / "s" / "flows.csv").exists()


@pytest.mark.parametrize("name", ODD_NAMES)
def test_odd_names_read_back_and_stay_text(tmp_path, name):
    for document, old in ((cart(), ["Wheel", "used", "cart"]), (lamp(), ["Bulb", "Open", "Homes"])):
        assert_round_trips(load(renamed(document, dict.fromkeys(old, name))), tmp_path)
        cells = [
            cell for sheet in openpyxl.load_workbook(tmp_path / "s.xlsx") for row in sheet for cell in row
        ]
        assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
    assert (tmp_path / "s" / "items.csv").read_text("utf-8").splitlines()[3][0] not in "=+-@"


@settings(derandomize=True, database=None, deadline=None, max_examples=12)
@given(
    st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]) | st.sampled_from("\"',;:= "), max_size=8)
)
def test_any_name_reads_back(tmp_path_factory, text):
    name = tidy_name(text) or "x"
    assert_round_trips(load(renamed(lamp(), {"Bulb": name, "Open": name})), tmp_path_factory.mktemp("names"))


def test_write_csv(tmp_path):
    write_csv(tmp_path / "t.csv", ["=a", "b"], [[-1.5, "-1.5"], [None, float("nan")], [0.1 + 0.2, "nan"]])
    assert (tmp_path / "t.csv").read_text() == "'=a,b\n-1.5,'-1.5\n,\n0.30000000000000004,nan\n"
    assert [unescape_text(escape_text(name)) for name in ODD_NAMES] == ODD_NAMES


def test_read_yaml(tmp_path):
    text = "a: [1e3, NO, 007, true, '5', ~]\n1: &base {x: 1, y: 2}\nb: {<<: *base, y: 3}\n"
    expected = {"a": [1000.0, "NO", "007", True, "5", None], "1": {"x": 1, "y": 2}, "b": {"x": 1, "y": 3}}
    assert read_yaml(written(tmp_path, text)) == expected
    with pytest.raises(InputError, match=r"line 2: the key 'a' is repeated \(first at line 1\)"):
        read_yaml(written(tmp_path, "a: 1\na: 2"))


@pytest.mark.parametrize("name", ["office-chair", "diesel-engine", "espresso-year", "espresso-cycle"])
def test_data_frames(tmp_path, name):
    scenario = load(name)
    save(scenario, tmp_path / "s.xlsx")
    assert load(pd.read_excel(tmp_path / "s.xlsx", sheet_name=None)) == scenario
    document = to_document(scenario)
    assert load({k: pd.DataFrame(v) if isinstance(v, list) else v for k, v in document.items()}) == scenario


def test_a_matrix_frame_beside_plain_lists_leaves_them_unchanged():
    document = lamp() | {"operations": [{"name": "Assemble", "cost": 3}, {"name": "Open", "cost": 1}]}
    before = copy.deepcopy(document)
    matrix = pd.DataFrame({"Assemble": [1, 0, -1], "Open": [0, -1, 0.6]}, index=["Lamp", "Used lamp", "Bulb"])
    assert load(document | {"matrix": matrix}) == load(lamp())
    assert document == before


def test_the_workbook_has_notes_units_and_drop_downs(tmp_path):
    save(load("office-chair"), tmp_path / "s.xlsx")
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    assert all(cell.comment.text for sheet in book.worksheets[1:] for cell in sheet[1])
    assert "money/unit" in book["competitors"]["C1"].number_format
    lists = [rule.formula1 for sheet in book for rule in sheet.data_validations.dataValidation]
    assert {'"linear,logit"', '"yes,no"'} < set(lists) and any(rule.startswith("parts!") for rule in lists)


def test_force_replaces_the_tables_of_a_folder_and_keeps_other_files(tmp_path):
    save(load(cart()), tmp_path)
    written(tmp_path, "mine", "notes.txt")
    with pytest.raises(InputError, match="--force"):
        save(load(lamp()), tmp_path)
    save(load(lamp()), tmp_path, force=True)
    assert load(tmp_path) == load(lamp()) and (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(("stem", "sizes"), [("parts", (27, 18)), ("matrix", (15, 11))])
def test_files_of_format_1_still_open(stem, sizes):
    scenario = load(FROZEN / f"{stem}.yaml")
    assert to_document(scenario) == read_yaml(FROZEN / f"{stem}.yaml")
    assert (len(scenario.items), len(scenario.operations)) == sizes
    assert load(FROZEN / f"{stem}.xlsx") == load(FROZEN / stem) == scenario


def frozen_format_2(stem):
    folder = FROZEN.with_name("scenario-2")
    scenario = load(folder / f"{stem}.yaml")
    assert to_document(scenario) == read_yaml(folder / f"{stem}.yaml") and scenario.format == 2
    assert load(folder / f"{stem}.xlsx") == load(folder / stem) == scenario
    return scenario


def test_a_matrix_of_format_2_still_opens():
    scenario = frozen_format_2("matrix")
    offers = [(offer.name, offer.item, offer.market, offer.cost) for offer in offers_of(scenario)]
    assert offers == [
        ("reman", "Lamp", "home", 0),
        ("Deluxe", None, "home", 32.5),
        ("Export", "Lamp", "abroad", 4),
    ]
    sizes = [[segment.size for segment in period.segments] for period in periods_of(scenario)]
    assert sizes == [[500, 200], [700, 200], [250, 100]]
    assert [offers_of(period)[0].max_price for period in periods_of(scenario)] == [None, None, 45]
    assert [(row.offer, row.after, row.share) for row in scenario.returns] == [
        ("Deluxe", 1, 0.6),
        ("reman", 2, 0.3),
    ]
    assert (scenario.discount_rate, scenario.items[2].part_number) == (0.02, "007")


def test_parts_of_format_2_still_open():
    spring, autumn = (
        {operation.name: operation for operation in period.operations}
        for period in periods_of(frozen_format_2("parts"))
    )
    assert (spring["Recondition Motor"].cost, autumn["Recondition Motor"].cost) == (5, 7.5)
    assert (spring["Repair Motor"].uses, autumn["Repair Motor"].uses) == ({"Bench": 1.5}, {"Bench": 2})
    assert (spring["Repair Motor"].fixed_cost, spring["Repair Motor"].outputs) == (
        100,
        {"Motor (ready)": 0.5},
    )
    assert {"Mill (ready)": 1, "Screen (ready)": 1} in [operation.inputs for operation in spring.values()]
