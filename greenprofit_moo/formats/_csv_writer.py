"""Writing CSV that a spreadsheet opens safely."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from greenprofit_moo.formats._files import whole_file

# Apostrophes before the sign count too, so that text which looks escaped comes back as it was.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def escape_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_text(text: str) -> str:
    """Undo `escape_text`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """UTF-8, whole or not at all. Floats round-trip; None and NaN are empty; text is escaped."""
    with whole_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return escape_text(value)
    text = "" if value is None else str(value)
    if text in ("nan", "<NA>"):
        return ""
    return text if isinstance(value, int | float) or hasattr(value, "dtype") else escape_text(text)
