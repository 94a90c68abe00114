"""The colours of figures and pages: the colour-blind-safe set of Okabe and Ito, and greys."""

from collections.abc import Iterable
from itertools import cycle

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW = "#CC79A7", "#56B4E9", "#F0E442"
INK, MUTED, SILVER, GRID = "#1C2530", "#5A6673", "#B4BDC7", "#E6EAEE"
DARK_GREEN, DARK_BLUE, BROWN = "#00664B", "#003F63", "#8C6100"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, INK, YELLOW)

ROLES = {
    "front": BLUE,
    "exact": VERMILION,
    "nsga2": PURPLE,
    "baseline": INK,
    "today": ORANGE,
    "green": GREEN,
    "competitors": SILVER,
    "nothing": GRID,
    "takeback": ORANGE,
    "disassembly": SKY,
    "repair": BLUE,
    "assembly": DARK_GREEN,
    "product": GREEN,
    "spares": BROWN,
    "rework": VERMILION,
    "purchase": PURPLE,
    "recycling": MUTED,
    "loss": SILVER,
    "gain": BLUE,
    "burden": VERMILION,
}
"""What each colour means, in every chart."""


def offer_colours(rebuilt: Iterable[bool]) -> list[str]:
    """For offers that are shown together. The first new one is blue, and the first rebuilt one green."""
    new, others = cycle((BLUE, SKY, DARK_BLUE, MUTED)), cycle((GREEN, VERMILION, PURPLE, DARK_GREEN, INK))
    return [next(others if is_rebuilt else new) for is_rebuilt in rebuilt]
