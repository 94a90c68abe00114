"""Dates as people write them: 2025-03, Mar-25, Q3 2025, FY25, 3/24/2024 and 01.03.2025.

A column is read as a whole, because any one of its labels may show whether the day or the month comes first.
"""

import calendar
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

Unit = Literal["day", "week", "month", "quarter", "half-year", "year"]
MONTHS_IN: dict[Unit, int] = {"year": 12, "half-year": 6, "quarter": 3, "month": 1}

# In English, German, French, Spanish, Italian and Dutch. Three letters or more of a name stand for it.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz maerz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_UNIT_WORDS: dict[Unit, str] = {
    "half-year": "h hy hj s half semester halbjahr",
    "quarter": "q qtr quarter quartal t trim trimestre",
    "month": "m p month monat period",
    "week": "w wk cw kw week woche",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_FILLER = re.compile(r"st|nd|rd|th|er|of|de|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?")
_YEAR_WORD = re.compile(r"fy|cy|gj|y|year|jahr|fiscal")
_TIME = re.compile(r"[t ,]+\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|gmt|[-+]\d\d(:?\d\d)?)?$")
_LABEL = re.compile(r"[a-z\d][a-z\d ,./'_-]{0,40}")
_YEARS = range(1950, 2150)
_SERIALS, _SERIAL_ZERO = range(30_000, 60_000), date(1899, 12, 30)
"""A spreadsheet's date that has lost its format is a count of days."""
_ORDERS = ("dmy", "mdy", "ymd")
_MEND = "Write the year first, as in 2025-03-01 or 2025-03."


class Span(NamedTuple):
    """A stretch of the calendar. A fiscal year counts as the calendar year of its number."""

    start: date
    unit: Unit

    @property
    def number(self) -> int:
        """Neighbours of one unit have consecutive numbers."""
        if self.unit in MONTHS_IN:
            return (12 * self.start.year + self.start.month - 1) // MONTHS_IN[self.unit]
        return self.start.toordinal() // (7 if self.unit == "week" else 1)

    def within(self, unit: Unit) -> "Span":
        """The span of that unit in which this one starts."""
        if unit in MONTHS_IN:
            month = self.start.month - (self.start.month - 1) % MONTHS_IN[unit]
            return Span(date(self.start.year, month, 1), unit)
        return Span(self.start - timedelta(self.start.weekday() if unit == "week" else 0), unit)

    def __str__(self) -> str:
        if self.unit in ("day", "week"):
            return f"{'the week of ' * (self.unit == 'week')}{self.start}"
        part = (self.start.month - 1) // MONTHS_IN[self.unit] + 1
        ending = {"month": f"-{part:02}", "year": ""}.get(self.unit, f" {self.unit[0].upper()}{part}")
        return f"{self.start.year}{ending}"


class Dates(NamedTuple):
    spans: dict[str, Span]
    """Of the labels that are dates, in the likeliest reading."""
    doubt: str = ""
    """If there is another reading, or none that fits all: the label that shows it, and the mend."""
    is_order_sure: bool = True
    """Whether every reading puts the labels in the same order."""


def read_dates(labels: Iterable[str]) -> Dates:
    readings = {label: found for label in dict.fromkeys(labels) if (found := _readings(label))}
    if _are_days_without_a_year(readings):
        return Dates({})
    columns = [
        {label: found[order] for label, found in readings.items()}
        for order in _ORDERS
        if all(order in found for found in readings.values())
    ]
    if not columns:
        one, other = (
            next(label for label in readings if order not in readings[label]) for order in _ORDERS[:2]
        )
        doubt = f"'{one}' and '{other}' do not have the day, the month and the year in one order. {_MEND}"
        return Dates({label: next(iter(found.values())) for label, found in readings.items()}, doubt, False)
    # Taking the days of 31/01/25 and 28/02/25 for years would scatter them over a decade.
    fewest = min(map(_years_across, columns))
    columns = [column for column in columns if _years_across(column) == fewest]
    columns = [one for column in columns for one in _with_october(column)]
    # Firsts of months are likelier than the first days of January.
    best, *others = sorted(columns, key=lambda column: len({span.start.day for span in column.values()}))
    for other_column in others:
        if label := next((label for label in best if best[label] != other_column[label]), None):
            doubt = f"'{label}' could be {best[label]} or {other_column[label]}. {_MEND}"
            return Dates(best, doubt, all(_in_order(one) == _in_order(best) for one in others))
    return Dates(best)


def widened(spans: Mapping[str, Span], series: Iterable[Sequence[str]]) -> dict[str, Span]:
    """A day stands for its week, month, quarter or year, if that is how often there is a row.

    Each series is the labels of one thing. No two of its days come to share a span.
    """
    days = [sorted({spans[one] for one in labels if spans[one].unit == "day"}) for labels in series]
    gaps = [later.number - day.number for own in days for day, later in pairwise(own)]
    named = set(spans.values())

    def fits(unit: Unit) -> bool:
        if any(len({day.within(unit) for day in own}) < len(own) for own in days):
            return False
        if MONTHS_IN.get(unit, 1) == 1:
            return True
        if gaps:
            return min(gaps) >= 28 * MONTHS_IN[unit]
        return all(day.within(unit) in named for own in days for day in own)

    units: list[Unit] = [*MONTHS_IN, "week", "day"]
    if any(span.unit == "week" for span in named):
        units = units[-2:]
    unit = next(filter(fits, units))
    return {label: span.within(unit) if span.unit == "day" else span for label, span in spans.items()}


def place_in_year(label: str) -> tuple[Unit, int] | None:
    """For a label without a year, such as March or Q2: its unit, and its place from 0."""
    match _words(label):
        case [name] if month := _month_named(name):
            return "month", month - 1
        case [word, digits] if (
            word in _UNIT_OF and word not in ("p", "period", "t", "s") and digits.isdigit()
        ):
            span = _numbered(2020, _UNIT_OF[word], int(digits))
            return (span.unit, int(digits) - 1) if span else None
    return None


def _years_across(column: Mapping[str, Span]) -> int:
    years = [span.start.year for span in column.values()]
    return max(years, default=0) - min(years, default=0)


def _in_order(column: Mapping[str, Span]) -> list[str]:
    return sorted(column, key=column.__getitem__)


def _with_october(column: dict[str, Span]) -> Iterator[dict[str, Span]]:
    """As a number, 2025.10 has lost its last digit. The other months show whether 2025.1 is that."""
    endings = {match[1] for label in column if (match := re.fullmatch(r"\d{4}[.,](\d\d?)", label))}
    is_padded = any(ending[0] == "0" for ending in endings)
    if "10" in endings or not is_padded:
        yield column
    if "10" not in endings and (is_padded or endings <= {"1", "11", "12"}):
        cut = (label for label in column if re.fullmatch(r"\d{4}[.,]1", label))
        yield column | {label: Span(column[label].start.replace(month=10), "month") for label in cut}


def _are_days_without_a_year(readings: Mapping[str, Mapping[str, Span]]) -> bool:
    """Mar 31 and Apr 30 look like Mar-25 and Apr-25, but as years they would jump about."""
    months = [
        span.start
        for label, found in readings.items()
        if (span := next(iter(found.values()))).unit == "month" and not re.search(r"\d{4}", label)
    ]
    years = sorted({month.year for month in months})
    are_ends = all(month.year % 100 == calendar.monthrange(month.year, month.month)[1] for month in months)
    return len(years) > 1 and (are_ends or any(later - year > 2 for year, later in pairwise(years)))


def _words(label: str) -> list[str]:
    """Runs of letters and of digits; none if the label has other signs than a date does."""
    text = unicodedata.normalize("NFKD", label.translate(str.maketrans("–‐‑’年月日", "---'--.")))
    text = _TIME.sub("", "".join(c for c in text if not unicodedata.combining(c)).casefold().strip()[:100])
    words = re.findall(r"[a-z]+|[0-9]+", text) if _LABEL.fullmatch(text) else []
    return [word for word in words if not _FILLER.fullmatch(word)]


@lru_cache(maxsize=1024)
def _month_named(word: str) -> int | None:
    months = [at for at, names in enumerate(_MONTH_NAMES, 1) if f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 and len(word) > 2 else None


def _year(digits: str) -> int:
    """0 if it is none."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    return int(digits) if len(digits) == 4 and int(digits) in _YEARS else 0


def _numbered(year: int, unit: Unit, number: int) -> Span | None:
    with suppress(ValueError, OverflowError):
        if unit == "week":
            return Span(date.fromisocalendar(year, number, 1), unit)
        return Span(date(year, (number - 1) * MONTHS_IN[unit] + 1, 1), unit)
    return None


def _day(year: str, month: str | int, day: str) -> Span | None:
    with suppress(ValueError, OverflowError):
        return Span(date(_year(year), int(month), int(day)), "day")
    return None


def _readings(label: str) -> dict[str, Span]:
    """By the order of day, month and year. Most labels are the same in each."""
    words = _words(label)
    if len(words) == 1 and words[0].isdigit() and len(words[0]) in (6, 8):
        words = [part for part in (words[0][:4], words[0][4:6], words[0][6:]) if part]
    if len(words) == 3 and all(map(str.isdigit, words)) and len(words[0]) < 4:
        first, second, third = words
        found = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
        found["ymd"] = _day(first, second, third) if len(third) == 2 else None
        if "." in label.split()[0] and found["dmy"]:
            # Where dates are written with points, the day comes first.
            found["mdy"] = None
        return {order: span for order, span in found.items() if span}
    span = _span(words)
    return dict.fromkeys(_ORDERS, span) if span else {}


def _span(words: list[str]) -> Span | None:
    """Of a label that can be read in only one way."""
    marked = [words[at + 1] for at, word in enumerate(words[:-1]) if _YEAR_WORD.fullmatch(word)]
    words = [word for word in words if not _YEAR_WORD.fullmatch(word)]
    numbers, names = [word for word in words if word.isdigit()], [word for word in words if word.isalpha()]
    match numbers, names:
        case [year], [] if marked or len(year) == 4:
            return _numbered(_year(year), "year", 1)
        case [serial], [] if int(serial) in _SERIALS:
            return Span(_SERIAL_ZERO + timedelta(int(serial)), "day")
        case [year, month, day], []:
            return _day(year, month, day)
        case [one, other], []:
            return _two_numbers(one, other, bool(marked))
        case [year], [name] if named := _month_named(name):
            return _numbered(_year(year), "month", named)
        case [one, other], [name] if named := _month_named(name):
            return _day(one, named, other) if len(one) == 4 else _day(other, named, one)
        case [one, other], [name] if name in _UNIT_OF:
            # 25Q3 and 3Q25, but Q3 25 and W10 25.
            is_year_first = words[0] == one and _year(one) and len(other) < 4 and other not in marked
            year, number = (one, other) if is_year_first else (other, one)
            return _numbered(_year(year), _UNIT_OF[name], int(number))
    return None


def _two_numbers(one: str, other: str, is_year: bool) -> Span | None:
    """2025-03, 03/2025 and 03/25 are months; 2024/25 is a year."""
    if _year(one) and _year(other) == _year(one) + 1 and (is_year or int(other) > 12):
        return _numbered(_year(other), "year", 1)
    if len(one) == 4:
        return _numbered(_year(one), "month", int(other))
    if len(other) == 4 or int(other) > 12:
        return _numbered(_year(other), "month", int(one))
    return _numbered(_year(one), "month", int(other)) if int(one) > 12 else None
