import math
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from greenprofit_moo.formats._numbers import BadValueError, Notation, parse_number, parse_yes_no

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def notation_with(*texts):
    notation = Notation(point_is_usual=False, point_is_syntax=False)
    for text in texts:
        notation.observe(text)
    return notation


@pytest.mark.parametrize(
    ("number", "texts"),
    [
        (0.38, ["38%", "38 %", ".38", "0,38", "3.8e-1", "3,8E-01", "０.３８"]),
        (14, ["$14.00", "14,00 €", "USD 14", " 14 ", "+14", "14."]),
        (-0.74, ["(0.74)", "−0.74", "-$0.74", "$(0.74)", "($0.74)", "-0,74 €", "0.74-", "(74%)"]),
        (1234567.5, ["1,234,567.5", "1.234.567,5", "1\u202f234\xa0567,5", "1'234'567.5", "12,34,567.5"]),
        (0.333, ["0,333", "33.3%"]),
        (1500, ["1 500", "1,500.00", "1.500,00", "1.5e3"]),
    ],
)
def test_spellings(number, texts):
    assert [parse_number(text) for text in texts] == [number] * len(texts)


@pytest.mark.parametrize(
    "value",
    [
        "abc",
        "1,2,3",
        "12 34",
        "(5",
        "-(5)",
        "--5",
        "1_000",
        "10²",
        "nan",
        "1e999",
        "5%%",
        True,
        math.inf,
        [1],
    ],
)
def test_what_is_no_number_is_refused(value):
    with pytest.raises(BadValueError):
        parse_number(value)


@pytest.mark.parametrize("text", ["01.05.2024", "2024-05-01", "1-Mar"])
def test_a_date_is_named_as_such(text):
    with pytest.raises(BadValueError, match="date"):
        parse_number(text)


def test_the_rest_of_the_file_decides_three_digits_after_a_mark():
    point, comma = notation_with("0.7"), notation_with("0,7")
    assert [parse_number(text, point) for text in ("1,500", "1.500")] == [1500, 1.5]
    assert [parse_number(text, comma) for text in ("1,500", "1.500")] == [1.5, 1500]
    for undecided in (notation_with("12"), notation_with("0.7", "0,7")):
        for text in ("1,500", "1.500"):
            with pytest.raises(BadValueError, match="ambiguous"):
                parse_number(text, undecided)


def test_yes_and_no():
    assert all(parse_yes_no(value) for value in ("yes", " TRUE", 1, True, "1"))
    assert not any(parse_yes_no(value) for value in ("NO", "false", 0, 0.0, False))
    with pytest.raises(BadValueError):
        parse_yes_no("maybe")


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_reads_back(number):
    assert parse_number(repr(number)) == number


@seeded
@given(
    st.integers(0, 10**10),
    st.integers(0, 4),
    st.sampled_from([".,", ",.", ", ", ".'", ".", ","]),
    st.sampled_from(
        [("{}", 1), ("-{}", -1), ("({})", -1), ("${}", 1), ("−{} €", -1), ("{}%", Decimal("0.01"))]
    ),
)
def test_a_number_is_read_right_or_called_ambiguous(digits, places, marks, dress):
    number = Decimal(digits).scaleb(-places)
    text = dress[0].format(f"{number:,f}".translate({ord("."): marks[0], ord(","): marks[1:]}))
    expected = float(number * dress[1])
    assert parse_number(text, notation_with(f"0{marks[0]}5")) == expected
    try:
        assert parse_number(text, notation_with()) == expected
    except BadValueError as error:
        assert "ambiguous" in error.problem


@seeded
@given(st.text("0123456789.,' ()-−+%$€eE²٣", max_size=12) | st.text(max_size=8))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        assert math.isfinite(parse_number(text, notation_with(text)))
    except BadValueError as error:
        assert error.problem
