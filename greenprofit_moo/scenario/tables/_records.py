"""From a grid with a header to one Entry for each row."""

import re
from typing import Any

from greenprofit_moo.errors import Fault, Findings, InputError, nearest
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._grid import (
    Grid,
    Row,
    cell_text,
    is_empty,
    is_note,
    split_at_header,
)
from greenprofit_moo.formats._numbers import Unreadable, is_blank, shown
from greenprofit_moo.formats._text import fold_key, tidy_name
from greenprofit_moo.formats._yaml import parse_yaml
from greenprofit_moo.scenario._fields import Declared
from greenprofit_moo.scenario.tables._sheets import Columns

_UNIT = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\]|\*)$")
_SCALE = re.compile(r"%|percent|cents?\b|thousand|million|000|\b[km](\$|€|£|usd|eur|\b(?!g))", re.IGNORECASE)


def find_column(header: str, columns: Columns) -> tuple[Declared, str] | None:
    """The field, and for a header such as works:good the name within it."""
    head, _, key = header.partition(":")
    folded = fold_key(_UNIT.sub("", head[:200]))
    field = next((field for field in columns.values() if fold_key(field.name) == folded), None)
    if field is None or (key.strip() and field.kind != "amounts"):
        return None
    return field, tidy_name(key)


def read_records(grid: Grid, columns: Columns, found: Findings) -> list[Entry]:
    """Blank cells are left out."""
    if not grid.rows:
        return []
    header, rows = split_at_header(
        grid, lambda text: find_column(text, columns), ", ".join(list(columns)[:3])
    )
    meanings, mistyped = _read_header(grid, header, rows, columns, found)
    entries = (_read_row(grid, row, meanings, found) for row in rows)
    records = [entry for entry in entries if entry]
    for record in records:
        record.update((name, BROKEN) for name in mistyped if name not in record)
    return records


def _read_header(
    grid: Grid, header: Row, rows: list[Row], columns: Columns, found: Findings
) -> tuple[dict[int, tuple[Declared, str]], list[str]]:
    """What each column means, and the fields whose headers seem mistyped."""
    meanings: dict[int, tuple[Declared, str]] = {}
    mistyped, seen = [], set()
    filled = {column for row in rows for column, cell in enumerate(row.cells) if not is_empty(cell)}
    for column in sorted(filled.union(range(len(header.cells)))):
        cell, place = header.cell(column), grid.place(header, column)
        text = cell_text(cell)
        if meaning := find_column(text, columns):
            if (meaning[0].name, meaning[1]) in seen:
                found.faults.append(
                    Fault(place, f"the column {shown(text)} is repeated.", "Keep one of them.")
                )
            elif (unit := _UNIT.search(text.partition(":")[0])) and _SCALE.search(unit[1]):
                problem = f"the header {shown(text)} gives a scale, which is not applied."
                found.faults.append(
                    Fault(place, problem, "Remove it, and write values in full, as 38% or 1500.")
                )
            seen.add((meaning[0].name, meaning[1]))
            meanings[column] = meaning
        elif isinstance(cell, Unreadable):
            found.faults.append(Fault(place, *cell))
        elif text and not is_note(text) and (meant := _meant_field(text, columns)):
            example = f"{meant.name}:NAME" if meant.kind == "amounts" else meant.name
            mend = f"Did you mean '{example}'? To have it ignored, put 'note' in its header."
            found.faults.append(Fault(place, f"the column {shown(text)} is not known.", mend))
            mistyped.append(meant.name)
        elif column in filled and not is_note(text):
            what = f"the column {shown(text)} is not known" if text else "the column has no header"
            found.notices.append(f"{place}: {what}, and was ignored.")
    lacking = [
        name for name, field in list(columns.items())[:1] if (name, "") not in seen and name not in mistyped
    ]
    if lacking and rows:
        raise InputError(Fault(grid.place(header), f"has no column '{lacking[0]}'.", "Add it to the header."))
    return meanings, mistyped


def _meant_field(header: str, columns: Columns) -> Declared | None:
    by_key = {fold_key(name): field for name, field in columns.items()}
    word = fold_key(_UNIT.sub("", header[:200].partition(":")[0]))
    akin = (key for key in by_key if key != "name" and (key in word or _abbreviates(word, key)))
    return by_key.get(nearest(word, by_key, cutoff=0.7) or next(akin, ""))


def _abbreviates(word: str, key: str) -> bool:
    """As qty does quantity, or cost does purchase_cost."""
    letters = iter(key)
    shortened = len(word) > 2 and word[0] == key[0] and all(letter in letters for letter in word)
    return shortened or (len(word) > 3 and word in key)


def _read_row(grid: Grid, row: Row, meanings: dict[int, tuple[Declared, str]], found: Findings) -> Entry:
    entry = Entry(grid.place(row), grid.notation)
    for column, (field, key) in meanings.items():
        cell: Any = row.cell(column)
        place = grid.place(row, column)
        if not key:
            # A blank cell has a place too, for the fault that it is missing.
            entry.places[field.name] = place
        if is_empty(cell) or (field.kind != "text" and is_blank(cell)):
            continue
        if field.kind == "number" or key:
            grid.notation.observe(cell)
        if key:
            amounts_in(entry, field.name).put(key, cell, place)
        elif field.kind in ("amounts", "curve") and isinstance(cell, str):
            entry[field.name] = parse_yaml(cell, place, found.faults)
        else:
            entry[field.name] = cell
    return entry


def amounts_in(entry: Entry, name: str) -> Entry:
    """The entry's own mapping of this name, to be added to."""
    given = entry.get(name)
    if not isinstance(given, Entry):
        entry[name] = Entry(entry.place, entry.notation)
        entry[name].update(given if isinstance(given, dict) else {})
    return entry[name]
