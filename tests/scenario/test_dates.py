"""One reader of dates, for a history and for the periods."""

import pytest

import greenprofit_moo as gp
from greenprofit_moo.formats._dates import read_dates
from greenprofit_moo.scenario._observed import moments_of, today_of
from greenprofit_moo.scenario.advice._warnings import warnings_of
from tests.fit.shops import pump
from tests.scenario.samples import lamp

SPELLINGS = {
    "2025": "2025|FY25|FY 2025|FY2024/25|2024/25|2024-2025|GJ 25",
    "2025 H2": "H2 2025|2025-H2|2H25",
    "2025 Q3": "Q3 2025|2025Q3|Q3/25|Q3'25|3Q25|25Q3|FY25 Q3|Q3 FY25|3. Quartal 2025|3rd quarter 2025",
    "2025-03": "2025-03|2025/3|2025.03|2025M03|202503|03/2025|003.2025|03/25|Mar-25|March 2025|2025 Mar"
    "|25-Mar|März 2025|Mrz 25|mars 2025|marzo de 2025|P03 2025|2025年3月",
    "the week of 2025-03-03": "2025-W10|W10 2025|KW 10/25|Week 10, 2025",
    "2025-03-24": "2025-03-24|20250324|3/24/2025|24/03/2025|24.03.2025|24.3.25|24-Mar-25|March 24th, 2025"
    "|Mon, 24 Mar 2025|2025-03-24 17:30:00|2025-03-24T17:30:00.000Z|3/24/2025 5:30 PM|45740",
    "2025-03-01": "01.03.2025",
}


@pytest.mark.parametrize("meant", SPELLINGS)
def test_spellings(meant):
    for label in SPELLINGS[meant].split("|"):
        dates = read_dates([label])
        assert (label, str(dates.spans[label])) == (label, meant)
        assert not dates.doubt or label == "24.3.25"


@pytest.mark.parametrize(
    "labels",
    [
        "May",
        "Q1",
        "12",
        "C01Q1",
        "2025-14",
        "31/02/2025",
        "Plan 2025",
        "Mar 31|Apr 30",
        "Mar 10|Mar 17",
        "9" * 40,
    ],
)
def test_what_is_no_date(labels):
    assert read_dates(labels.split("|")).spans == {}


@pytest.mark.parametrize(
    ("labels", "first", "doubt", "is_order_sure"),
    [
        ("01/03/2025|13/03/2025", "2025-03-01", "", True),
        ("01/03/2025|01/13/2025", "2025-01-03", "", True),
        ("31/01/25|28/02/25", "2025-01-31", "", True),
        ("2025.1|2025.09", "2025-10", "", True),
        ("2025.1|2025.2", "2025-01", "", True),
        ("3/1/2025|4/1/2025", "2025-03-01", "'3/1/2025' could be 2025-03-01 or 2025-01-03", True),
        ("01/03/2025|02/01/2025", "2025-03-01", "could be 2025-03-01 or 2025-01-03", False),
        ("13/01/2025|01/14/2025", "2025-01-13", "in one order", False),
    ],
)
def test_a_column_is_read_as_a_whole(labels, first, doubt, is_order_sure):
    dates = read_dates(labels := labels.split("|"))
    assert (str(dates.spans[labels[0]]), dates.is_order_sure) == (first, is_order_sure)
    assert doubt in dates.doubt and bool(doubt) == bool(dates.doubt)


def history(new, reman=""):
    """The first row of each name has the price 50, and the others less."""
    whens = {"new": new.split("|"), "reman": reman.split("|") if reman else []}
    rows = [(name, 50 - at, 600 + 30 * at, -2, when) for name in whens for at, when in enumerate(whens[name])]
    return gp.load(pump(*rows, ("used", 20, 400)))


@pytest.mark.parametrize(
    "whens",
    [
        "2024-05-31 00:00:00|2024-04-30 00:00:00|2024-03-31 00:00:00",
        "Jan-25|Dec-24|Nov-24",
        "March 2025|January 2025|February 2025",
        "Q1 2025|Q4 2024",
        "FY25|FY24",
        "3/24/2024|2/24/2024",
        "01.03.2025|01.02.2025",
    ],
)
def test_today_is_the_latest_date_wherever_it_is_listed(whens):
    assert today_of(scenario := history(whens))["new"].price == 50
    assert not [text for text in warnings_of(scenario) if "observed" in text]


@pytest.mark.parametrize(
    ("new", "reman"),
    [
        ("2024-05-01|2024-04-01", "2024-05-31|2024-04-30"),
        ("2024-05|2024-04", "May 2024|30.04.2024"),
        ("2024-04-01|2024-01-01", "2024-06-30|2024-03-31"),
        ("2024|2023", "2024-12-31|2023-12-31"),
        ("2024-05-13|2024-05-06", "2024-05-17|2024-05-10"),
    ],
)
def test_labels_for_the_same_time_are_one_moment(new, reman):
    before, today = moments_of(history(new, reman))
    assert [moment[name].price for moment in (before, today) for name in ("new", "reman")] == [49, 49, 50, 50]


@pytest.mark.parametrize(
    ("new", "reman", "said"),
    [
        ("2024 Q2|2024 Q1|2023|2022", "", "is a quarter and '2022' is a year"),
        ("2024-02|2024-01", "2024", "'2024' is a year"),
        ("2024-05|May 2024", "", "which are the same time"),
        ("01/03/2025|02/01/2025", "", "could be 2025-03-01 or 2025-01-03. Write the year first"),
    ],
)
def test_a_history_that_cannot_be_fitted_still_opens(new, reman, said):
    scenario = history(new, reman)
    assert any(said in text for text in warnings_of(scenario))
    with pytest.raises(gp.InputError, match=said):
        gp.calibrate(scenario)


@pytest.mark.parametrize(
    ("whens", "said"),
    [
        ("Feb|Jan|Dec", "'Dec' counts as the latest, being listed last"),
        ("Week 3|Week 2|Week 1", "'Week 1' counts as the latest"),
        ("2025-02|2025-01|YTD", "'YTD' cannot be read as a date"),
        ("2025-05|2025-02|2025-01", "no row between 2025-02 and 2025-05"),
        ("2024-06-30|2024-03-31|2023-12-31|2022-12-31", "no row between 2022 Q4 and 2023 Q4"),
        ("01/03/2025|01/02/2025", "the first of two readings is taken"),
    ],
)
def test_a_doubtful_history_is_warned_of(whens, said):
    assert any(said in text for text in gp.calibrate(history(whens)).warnings)


def test_a_history_of_months_beside_periods_of_quarters():
    scenario = gp.load(history("2025-02|2025-01"), {"periods": [{"name": "Q1"}, {"name": "Q2"}]})
    assert any("is a month, but each period is a quarter" in text for text in warnings_of(scenario))


@pytest.mark.parametrize(
    ("names", "said"),
    [
        ("2025|2026|2030", "'2030' is 4 years after '2026'"),
        ("Jan-25|Feb-25|Jun-25", "'Jun-25' is 4 months after"),
        ("2025-03|2025-02|2025-04", "'2025-02' follows '2025-03', but is not later"),
        ("Q1|Q3|Q2", "'Q2' follows 'Q3'"),
        ("Apr|Aug|Dec|Feb", "are uneven"),
        ("2025 Q4|2026", "is a quarter, but '2026' is a year"),
        ("2025|2030|2035", None),
        ("Nov|Dec|Jan", None),
        ("2025-01-31|2025-02-28|2025-03-31", None),
        ("Launch|Growth", None),
    ],
)
def test_periods_are_equal_steps(names, said):
    warnings = warnings_of(gp.load(lamp() | {"periods": [{"name": name} for name in names.split("|")]}))
    assert [said in text for text in warnings] == [True] * bool(said)
