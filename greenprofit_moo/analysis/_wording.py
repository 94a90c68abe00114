"""Numbers as people read them, whether prices are in millions or in fractions of a cent."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

_TONNES = {"g": 1e-6, "kg": 1e-3, "t": 1.0, "tonne": 1.0, "tonnes": 1.0}


def decimals_for(size: float) -> int:
    """None from 10,000 on, two from 10 on, and four significant digits below that."""
    size = abs(size)
    if size >= 10_000 or size == 0:
        return 0
    return max(2, 3 - math.floor(math.log10(size)))


def number(value: float, decimals: int | None = None, sign: str = "") -> str:
    return f"{value:{sign}z,.{decimals_for(value) if decimals is None else decimals}f}"


def decimals_in(value: float) -> int:
    """Those that it takes to show a typed number whole."""
    return max(0, -int(Decimal(f"{value:.12g}").normalize().as_tuple().exponent))


def tonnes_in(impact_unit: str) -> float | None:
    """The tonnes in one unit of impact, if that is a mass."""
    mass = re.match(r"\s*(kg|g|tonnes?|t)(?=\s|$|CO)", impact_unit)
    return _TONNES[mass[1]] if mass else None


def percent(share: float) -> str:
    return f"{share:z,.1%}"


def gap_percent(gap: float) -> str:
    """Two significant digits, rounded up: a gap must never look smaller than it is."""
    if math.isinf(gap):
        return "unbounded"
    if gap < -1e-9:
        return f"{100 * gap:.2g}%"
    if gap < 1e-10:
        return "0%"
    decimals = min(6, max(0, 1 - math.floor(math.log10(100 * gap))))
    return f"{math.ceil(100 * gap * 10**decimals - 1e-9) / 10**decimals:,.{decimals}f}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(parts: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join([", ".join(parts[:-1]), parts[-1]] if len(parts) > 1 else parts)


@dataclass(frozen=True)
class Measure:
    """Amounts in one unit, all shown with the same decimals."""

    unit: str
    decimals: int

    def __call__(self, value: float, sign: str = "") -> str:
        return f"{self.bare(value, sign)} {self.unit}"

    def bare(self, value: float, sign: str = "") -> str:
        return number(value, self.decimals, sign)

    def down(self, value: float) -> str:
        """For "at least": rounding must not add to a claim."""
        return self(self.floor(value))

    def up(self, value: float) -> str:
        """For "at most"."""
        return self(-self.floor(-value))

    def floor(self, value: float) -> float:
        return math.floor(round(value * 10**self.decimals, 6)) / 10**self.decimals
