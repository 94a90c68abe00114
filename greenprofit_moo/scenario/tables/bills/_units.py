"""Units of measure, as exports write them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Unit(NamedTuple):
    measures: str
    size: float
    """In pieces, metres, kilograms, litres or hours."""


PIECE = Unit("count", 1)
_UNITS = {
    "|ea|each|pcs?|pce|pieces?|units?|un|nos?|st|stk|stück|items?|u|c62": PIECE,
    "pairs?|pr|paar": Unit("count", 2),
    "dozens?|doz|dz": Unit("count", 12),
    "mm|millimet(er|re)s?": Unit("length", 1e-3),
    "cm|centimet(er|re)s?": Unit("length", 1e-2),
    "dm": Unit("length", 0.1),
    "m|mtr|met(er|re)s?": Unit("length", 1),
    "km|kilomet(er|re)s?": Unit("length", 1e3),
    'in|inch(es)?|"': Unit("length", 0.0254),
    "ft|foot|feet": Unit("length", 0.3048),
    "yd|yards?": Unit("length", 0.9144),
    "mm2": Unit("area", 1e-6),
    "cm2|squarecentimet(er|re)s?": Unit("area", 1e-4),
    "m2|sqm|squaremet(er|re)s?": Unit("area", 1),
    "in2|sqin|squareinch(es)?": Unit("area", 0.0254**2),
    "ft2|sqft|squaref(oo|ee)t": Unit("area", 0.3048**2),
    "mg|milligrams?": Unit("mass", 1e-6),
    "g|gr|gram(me)?s?": Unit("mass", 1e-3),
    "kgs?|kilo(gram(me)?)?s?": Unit("mass", 1),
    "t|to|tonnes?": Unit("mass", 1e3),
    "oz|ounces?": Unit("mass", 0.45359237 / 16),
    "lbs?|pounds?": Unit("mass", 0.45359237),
    "ml|cm3|ccm?|millilit(er|re)s?": Unit("volume", 1e-3),
    "cl": Unit("volume", 1e-2),
    "dl": Unit("volume", 0.1),
    "l|ltr|dm3|lit(er|re)s?": Unit("volume", 1),
    "m3|cubicmet(er|re)s?": Unit("volume", 1e3),
    "sec|seconds?": Unit("time", 1 / 3600),
    "mins?|minutes?": Unit("time", 1 / 60),
    "h|hrs?|hours?|std": Unit("time", 1),
}
_WITH_A_UNIT = re.compile(r'([-+]?[\d.,\' ]*\d)\s*([^\W\d][^\d]*[23]?|")')


@lru_cache(maxsize=1000)
def unit_of(text: str) -> Unit:
    """One that is not known, such as a box, measures only itself."""
    word = re.sub(r"\(s\)|[\s.^]", "", unicodedata.normalize("NFKC", text).casefold())
    known = (unit for pattern, unit in _UNITS.items() if re.fullmatch(pattern, word))
    return next(known, Unit(word.removesuffix("s"), 1))


def is_time(text: str) -> bool:
    return unit_of(text).measures == "time"


def split_unit(text: str) -> tuple[str, str]:
    """CAD systems write 300 mm in one cell. The unit is empty unless it is a known one."""
    match = _WITH_A_UNIT.fullmatch(text[:60])
    return (match[1], match[2]) if match and unit_of(match[2]) in _UNITS.values() else (text, "")
