"""Numbers and yes/no as people write them: 1 234,5 and $14.00, 38% and (0.74)."""

import math
import numbers
import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any, NamedTuple

PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_NOT_GIVEN = {"", "n/a", "na", "n.a.", "n.a", "none", "null"}
_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "on", "1", "1.0", "x", "wahr", "ja", "vrai", "oui"), True),
    **dict.fromkeys(("no", "n", "false", "off", "0", "0.0", "falsch", "nein", "faux", "non"), False),
}
_SIGNS = str.maketrans("−–—‐‑’", "-----'")
_CURRENCY = (
    r"(?:(?:US|[ACR])?\$|[€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF|JPY|CNY|INR|KRW|[CA][AU]D|[SND][EOK]K|PLN|kr\.?|zł)"
)
_DRESSED = re.compile(
    rf"(?P<before>(?:[-+( ]|{_CURRENCY})*)(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)"
    rf"(?:[eE](?P<exponent>[-+]?[0-9]{{1,4}}))?(?P<after>(?:[-)% ]|{_CURRENCY})*)"
)
_DASH = re.compile(rf"(?:\s|{_CURRENCY})*[-−–—‐‑]{{1,2}}(?:\s|{_CURRENCY})*")
_SIGN_OF = {("", ""): "", ("+", ""): "", ("-", ""): "-", ("", "-"): "-", ("(", ")"): "-"}
_BY_DECIMAL_MARK = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])(?:[0-9]{{3}}(?P=gap))*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}})(?:[{mark}](?P<fraction>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}.*|\d{1,2}[-. ]+[^\W\d]{3}|[^\W\d]{3}[-. ]+\d{1,2}")
_LONGEST = 400


class BadValueError(ValueError):
    """A value that cannot be read. The caller knows its place."""

    def __init__(self, problem: str, mend: str = "") -> None:
        super().__init__(problem, mend)
        self.problem, self.mend = problem, mend

    def __str__(self) -> str:
        return f"{self.problem} {self.mend}".strip()


class Unreadable(NamedTuple):
    """Stands for a cell that has no usable value. It is a fault only if the cell is needed."""

    problem: str
    mend: str


class DateCell(Unreadable):
    """A date is a slip wherever it stands, but as the name of a period or a moment."""

    text: str


class Formatted(float):
    """A number whose cell shows more than its digits, or other ones: 00471, 2025.10, +25%."""

    text: str


class Percentage(Formatted):
    """A number that its cell shows with a % sign."""


@dataclass
class Notation:
    """What is known of one file's decimal mark. It decides 1,500 and 1.500, which can be read two ways."""

    point_is_usual: bool = True
    """Whether a bare 1.500 is one and a half, where nothing in the file speaks against it."""
    point_is_syntax: bool = True
    """In YAML and Python, 0.7 shows the language's rule and not the writer's habit."""
    marks: set[str] = field(default_factory=set)
    siblings: "Notation | None" = None
    """Of files that were saved alike; heard only if this file shows no decimal mark."""

    def observe(self, value: Any) -> None:
        """Learn from a value that can be read in only one way."""
        if not isinstance(value, str) or ("." not in value and "," not in value):
            return
        if "." in self.marks and "," not in value and value.count(".") == 1:
            return
        if self.point_is_syntax and PLAIN_NUMBER.fullmatch(value):
            return
        if len(readings := _readings(value)) == 1:
            self.marks.update(readings)
            if self.siblings:
                self.siblings.marks.update(readings)

    def decimal_mark(self, text: str) -> str | None:
        plain = PLAIN_NUMBER.fullmatch(text.strip())
        marks = self.marks or (self.siblings.marks if self.siblings else set())
        if len(marks) == 1 and not (plain and self.point_is_syntax and "," in marks):
            return next(iter(marks))
        return "." if plain and self.point_is_usual and not marks else None


def is_blank(value: Any) -> bool:
    """Whether a value says "not given"."""
    return value is None or (isinstance(value, str) and value.strip().casefold() in _NOT_GIVEN)


def is_dash(value: Any) -> bool:
    """A dash is "not given" to some people, and zero in Excel's accounting format."""
    return isinstance(value, str) and bool(_DASH.fullmatch(value))


def parse_number(value: Any, notation: Notation | None = None) -> float:
    """A finite number, or a BadValueError."""
    number = _from_text(value, notation or Notation()) if isinstance(value, str) else _from_object(value)
    if not math.isfinite(number):
        raise BadValueError(f"{shown(value)} is not a finite number.", "Give a number.")
    return number + 0.0


def parse_yes_no(value: Any) -> bool:
    if isinstance(value, Unreadable):
        raise BadValueError(*value)
    answer = _YES_NO.get(str(value).strip().casefold())
    if answer is None:
        raise BadValueError(f"{shown(value)} is not yes or no.", "Write yes or no.")
    return answer


def shown(value: Any) -> str:
    """A value for a message, cut short."""
    if isinstance(value, list | tuple | dict):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _from_object(value: Any) -> float:
    if isinstance(value, Unreadable):
        raise BadValueError(*value)
    if isinstance(value, bool) or not isinstance(value, numbers.Number):
        raise BadValueError(f"{shown(value)} is not a number.", "Give a number.")
    try:
        return float(value)  # type: ignore[arg-type]
    except (OverflowError, TypeError):
        raise BadValueError("is not a finite number.", "Give a number.") from None


def _from_text(text: str, notation: Notation) -> float:
    if PLAIN_NUMBER.fullmatch(text) and notation.decimal_mark(text) == ".":
        return float(text)
    readings = _readings(text)
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if not readings:
        if _DATE.fullmatch(text.strip()):
            raise BadValueError(
                f"{shown(text)} is a date, not a number.", "Excel may have changed it: retype it."
            )
        raise BadValueError(f"{shown(text)} is not a number.", "Write one such as 1500, 0.38 or 38%.")
    mark = notation.decimal_mark(text)
    if mark is None:
        small, large = sorted(readings.values(), key=abs)
        plain = f"{small:g}0" if re.search(r"\.\d{3}$", f"{small:g}") else f"{small:g}"
        raise BadValueError(
            f"{shown(text)} is ambiguous: {large:g} or {small:g}?", f"Write {large:g} or {plain}."
        )
    return readings[mark]


def _readings(text: str) -> dict[str, float]:
    """The number that the text is, under each decimal mark that fits it."""
    if len(text) > _LONGEST:
        return {}
    if not text.isascii():
        # NFKC would also turn the superscript in 10² into a digit.
        text = "".join(
            c if c.isdigit() and not c.isdecimal() else unicodedata.normalize("NFKC", c) for c in text
        )
    match = _DRESSED.fullmatch(text.translate(_SIGNS).strip())
    if not match:
        return {}
    before, after = (re.sub(rf"{_CURRENCY}| ", "", match[side]) for side in ("before", "after"))
    sign = _SIGN_OF.get((before, after.replace("%", "", 1)))
    if sign is None:
        return {}
    exponent = int(match["exponent"] or 0) - 2 * ("%" in after)
    return {
        mark: float(f"{sign}0{re.sub('[^0-9]', '', parts['whole'])}.{parts['fraction'] or 0}e{exponent}")
        for mark, pattern in _BY_DECIMAL_MARK.items()
        if (parts := pattern.fullmatch(match["digits"])) and not (mark == "," and match["digits"][-1] == ".")
    }
