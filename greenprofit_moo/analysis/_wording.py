"""Numbers as people read them, whether prices are in millions or in fractions of a cent."""

import math
from dataclasses import dataclass


def decimals_for(size: float) -> int:
    """None from 10,000 on, two from 10 on, and four significant digits below that."""
    size = abs(size)
    if size >= 10_000 or size == 0:
        return 0
    return max(2, 3 - math.floor(math.log10(size)))


def number(value: float, decimals: int | None = None, sign: str = "") -> str:
    return f"{value:{sign}z,.{decimals_for(value) if decimals is None else decimals}f}"


def percent(share: float) -> str:
    return f"{share:z,.1%}"


def gap_percent(gap: float) -> str:
    """Two significant digits, rounded up: a gap must never look smaller than it is."""
    if gap < -1e-9:
        return f"{100 * gap:.2g}%"
    if gap < 1e-10:
        return "0%"
    decimals = min(6, max(0, 1 - math.floor(math.log10(100 * gap))))
    return f"{math.ceil(100 * gap * 10**decimals - 1e-9) / 10**decimals:,.{decimals}f}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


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
