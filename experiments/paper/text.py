"""The tables as Markdown."""

import pandas as pd
from tables import KEYS, QUANTITIES

TITLES = {
    3: "new products only",
    4: "new and remanufactured products",
    5: "saving targets",
    6: "one kind of consumer",
    7: "higher operating costs",
    8: "a takeback quota, and less supply",
}
FIGURES = {5: 7, 6: 8, 7: 9}
HEAD = """\
# Kwak and Kim (2016), reproduced

Written by `python experiments/paper`; [docs/paper.md](../../docs/paper.md) explains the differences.
Money is in USD, saving in kg CO2e. The heuristic has its default settings and seed 1. The exact method
stops a little short of its bound, so the heuristic can be a few dollars above it, but not above the bound.
`plans.csv` and `shares.csv` hold these figures unrounded, and `sweeps.csv` each target's status and bound."""


def tables_text(plans: pd.DataFrame, shares: pd.DataFrame) -> str:
    parts = [HEAD, "## Profit against the printed profit", _markdown(_differences(plans))]
    for number, title in TITLES.items():
        parts += [f"## Table {number}: {title}", _markdown(_plans(plans[plans["table"] == number]))]
        if len(rows := shares[shares["table"] == number]):
            parts += ["Market shares in percent:", _markdown(_shares(rows))]
        if number in FIGURES:
            parts.append(f"![Figure {FIGURES[number]}](figure-{FIGURES[number]}.png)")
    return "\n\n".join(parts) + "\n"


def _formatted(values: pd.Series, form: str) -> pd.Series:
    return values.map(lambda value: "" if pd.isna(value) else format(value, form))


def _differences(plans: pd.DataFrame) -> pd.DataFrame:
    keys = KEYS[:-1]
    profits = plans.pivot(index=keys, columns="source", values="profit")
    profits = profits.loc[pd.MultiIndex.from_frame(plans[keys].drop_duplicates())].reset_index()
    table = profits[keys].assign(delta=_formatted(profits["delta"], ",.0f"))
    for source in ("printed", "exact", "heuristic"):
        table[source] = _formatted(profits[source], ",.0f")
        if source != "printed":
            table[f"{source} vs printed"] = _formatted(profits[source] / profits["printed"] - 1, "+z.3%")
    return table


def _plans(plans: pd.DataFrame) -> pd.DataFrame:
    table = plans[KEYS[1:]].assign(delta=_formatted(plans["delta"], ",.0f"))
    for name in QUANTITIES:
        cells = _formatted(plans[name], "z,.0f")
        if "price" in name:
            cells = cells.where(plans["source"] == "printed", _formatted(plans[name], ",.2f"))
        table[name.replace("_", " ")] = cells
    return table


def _shares(shares: pd.DataFrame) -> pd.DataFrame:
    table = shares.loc[:, "case":"source"].copy()
    for name in shares.loc[:, "new":]:
        printed = _formatted(shares[name], "g")
        table[name] = printed.where(shares["source"] == "printed", _formatted(shares[name], ".1f"))
    return table


def _markdown(table: pd.DataFrame) -> str:
    words = ("case", "plan", "segment", "source")
    lines = [table.columns, ["---" if name in words else "--:" for name in table], *table.to_numpy()]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
