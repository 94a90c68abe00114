"""A page of text, tables and figures in the report's look: one file that works offline."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.report._html import render

_MEDIA_TYPES = {".png": "image/png", ".svg": "image/svg+xml"}


@dataclass(frozen=True)
class Table:
    """Cells are text, already formatted. Columns of numbers are set flush right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""

    @property
    def numeric(self) -> list[bool]:
        """A few words among the numbers, such as "no effect", do not make a column text."""
        columns = ([row[at] for row in self.rows if row[at]] for at in range(len(self.header)))
        return [
            2 * sum(cell.lstrip("+-−<>[ ")[:1].isdigit() for cell in cells) >= len(cells) for cells in columns
        ]


@dataclass(frozen=True)
class Picture:
    """A PNG or SVG file, which the page embeds."""

    path: Path
    caption: str

    @property
    def source(self) -> str:
        content = base64.b64encode(self.path.read_bytes()).decode()
        return f"data:{_MEDIA_TYPES[self.path.suffix]};base64,{content}"


Block = str | Table | Picture
"""A string is a paragraph."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


def write_table_page(path: Path, title: str, sections: Sequence[Section]) -> None:
    with whole_file(path) as scratch:
        scratch.write_bytes(render("tables.html", title=title, sections=sections))
