"""The colours of figures and pages: the colour-blind-safe set of Okabe and Ito, and greys."""

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW = "#CC79A7", "#56B4E9", "#F0E442"
INK, MUTED, SILVER, GRID = "#1C2530", "#5A6673", "#B4BDC7", "#E6EAEE"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, INK, YELLOW)

ROLES = {
    "front": BLUE,
    "exact": VERMILION,
    "nsga2": PURPLE,
    "baseline": INK,
    "green": GREEN,
    "new": BLUE,
    "reman": GREEN,
    "competitors": SILVER,
    "nothing": GRID,
    "takeback": ORANGE,
    "disassembly": SKY,
    "repair": BLUE,
    "assembly": "#00664B",
    "product": GREEN,
    "purchase": PURPLE,
    "recycling": MUTED,
    "loss": SILVER,
    "gain": BLUE,
    "burden": VERMILION,
}
"""What each colour means, in every chart."""
