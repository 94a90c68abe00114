import numpy as np
import pytest

from greenprofit_moo.errors import InputError
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.results._plans_csv import read_plans
from greenprofit_moo.scenario._load import load
from tests.scenario.samples import lamp

SCENARIO = load(lamp())
PLANS = complete_plans(
    model_of(SCENARIO),
    # New and remanufactured units, takeback, two operations and one purchase.
    np.array([[50.0, 10, 12, 10, 11, 4], [60, 0, 0, 0, 0, 0]]),
    prices=np.array([[[30.125, 20 + 1 / 3]], [[31, 0]]]),
)


def assert_same(path):
    np.testing.assert_array_equal(read_plans(path, SCENARIO).plans.values, PLANS.values)


@pytest.mark.parametrize(
    "options",
    [
        {"index": False},
        {"sep": ";", "decimal": ",", "encoding": "utf-16", "lineterminator": "\r\n"},
        {"sep": "\t", "na_rep": "N/A", "encoding": "utf-8-sig"},
        {"quoting": 1, "header": [f" {name.upper()}" for name in PLANS.to_frame()]},
        {"columns": list(PLANS.to_frame())[::-1], "index": False},
    ],
)
def test_plans_read_back_exactly(tmp_path, options):
    PLANS.to_frame().to_csv(tmp_path / "plans.csv", **options)
    assert_same(tmp_path / "plans.csv")


def test_a_workbook_of_plans(tmp_path):
    PLANS.to_frame().to_excel(tmp_path / "plans.xlsx", startrow=2)
    np.testing.assert_allclose(
        read_plans(tmp_path / "plans.xlsx", SCENARIO).plans.values, PLANS.values, 1e-14
    )


def test_absent_recycling_is_what_is_left(tmp_path):
    PLANS.to_frame().drop(columns=["recycle:Bulb", "recycle:Used lamp"]).to_csv(tmp_path / "plans.csv")
    file = read_plans(tmp_path / "plans.csv", SCENARIO)
    assert file.absent == ["recycle:Used lamp", "recycle:Bulb"]
    assert file.plans.group("recycle")[0, 0] == pytest.approx([12 - 11, 11 * 0.6 + 4 - 10])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("run:Open", "run:Opn", "Did you mean 'run:Open'?"),
        (":", ":other ", "Is the file from another scenario"),
        ("saving", "notes", "has no column 'saving'"),
        ("saving", "profit", "is repeated"),
        ("30.125", "inf", r"line 2, column C \(price_new\): 'inf' is not a number"),
        ("30.125", "30,125", "line 2: has 14 cells"),
        (",0,0,0.0,0.0\n", "\n", "line 3: has fewer cells"),
    ],
)
def test_faults(tmp_path, old, new, words):
    (tmp_path / "plans.csv").write_text(PLANS.to_frame().to_csv(index=False).replace(old, new))
    with pytest.raises(InputError, match=words):
        read_plans(tmp_path / "plans.csv", SCENARIO)
