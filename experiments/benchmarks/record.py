"""Where measurements go: raw tables, and the table of figures in docs/performance.md."""

import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "results" / "benchmark"
REFERENCE_DELTAS = [0, 60_000, 70_000, 80_000, 90_000, 100_000]


class Figure(NamedTuple):
    what: str
    measured: str


def save(name: str, rows: list[dict] | pd.DataFrame) -> pd.DataFrame:
    FOLDER.mkdir(parents=True, exist_ok=True)
    frame = pd.DataFrame(rows)
    frame.to_csv(FOLDER / f"{name}.csv", index=False, float_format="%.10g")
    return frame


def publish(part: str, figures: list[Figure], order: list[str]) -> None:
    """Replace one part's rows, and keep those of the others."""
    for figure in figures:
        print(*figure, sep=" | ", flush=True)
    stored = FOLDER / "figures.csv"
    rows = pd.read_csv(stored, dtype=str, keep_default_na=False).to_dict("records") if stored.exists() else []
    rows = [row for row in rows if row["part"] != part]
    rows += [{"part": part, **figure._asdict()} for figure in figures]
    rows.sort(key=lambda row: order.index(row["part"]))
    save("figures", rows)
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    page = ROOT / "docs" / "performance.md"
    text = re.sub(r"(?s)(?<=<!-- figures -->\n).*(?=<!-- end -->)", lambda _: table, page.read_text("utf-8"))
    page.write_text(text, "utf-8")
