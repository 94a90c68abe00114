"""From a grid with a header to one Entry for each row."""

import re
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, Findings, InputError, nearest, some_of
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._grid import (
    Grid,
    Row,
    cell_text,
    is_empty,
    is_note,
    split_at_header,
)
from greenprofit_moo.formats._numbers import PLAIN_NUMBER, DateCell, Unreadable, is_blank, shown
from greenprofit_moo.formats._text import fold_key, tidy_name
from greenprofit_moo.formats._yaml import parse_yaml
from greenprofit_moo.scenario._fields import Declared, find_key
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.document._paths import field_named_by, split_factor
from greenprofit_moo.scenario.tables._sheets import columns_of, needed_columns
from greenprofit_moo.scenario.tables._stray_rows import (
    NOT_A_TOTAL,
    footnotes,
    is_units_row,
    possible_totals,
    total_rows,
)
from greenprofit_moo.scenario.tables.bills._columns import (
    export_columns,
    is_export_header,
    may_be_quantity,
    observe_three_decimals,
)

_UNIT = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\]|\*)$")
_NAMING = ("name", "description", "part_number")
_SPANS = ("year", "quarter", "season", "month", "week", "day", "date")
_MOST_DIGITS = 1e15
_TO_IGNORE = "To have it ignored, put 'note' in its header."
_SCALE = re.compile(r"%|percent|cents?\b|thousand|million|000|\b[km](\$|€|£|usd|eur|\b(?!g))", re.IGNORECASE)


class _Column(NamedTuple):
    field: Declared
    key: str = ""
    """For a header such as works:good, the name within the field."""

    @property
    def holds_numbers(self) -> bool:
        return self.field.kind == "number" or bool(self.key)

    @property
    def holds_counts(self) -> bool:
        """Prices and shares add up only by chance."""
        return (self.key.rpartition(".")[2] or self.field.name) in ("size", "available", "capacity")


def is_header(text: str, table: str) -> bool:
    return bool(
        _find_column(text, table)
        or _is_own_name(text, table)
        or (table == "parts" and is_export_header(text))
    )


def _is_own_name(header: str, table: str) -> bool:
    """As Segment may head the names of the segments, or Month those of the periods."""
    words = (table, table[:-1], *(_SPANS if table == "periods" else ()))
    return "name" in columns_of(table) and fold_key(header[:200]).removesuffix("name") in words


def _path_in(header: str) -> str:
    """Empty if it holds none. Brackets after a field are its unit; elsewhere they belong to a name."""
    section = find_key(Scenario, re.split(r"[.\[]", header[:200])[0])
    if section is None or ("." not in header and section.kind != "number"):
        return ""
    path = tidy_name(header)
    bare = path if path.endswith("*") else _UNIT.sub("", path)
    field = field_named_by(split_factor(bare)[0])
    return bare if field and field.kind == "number" else path


def _find_column(header: str, table: str) -> _Column | None:
    columns = columns_of(table)
    if table == "periods" and (path := _path_in(header)):
        return _Column(columns["set"], path)
    head, _, key = header.partition(":")
    folded = fold_key(_UNIT.sub("", head[:200]))
    field = next((field for field in columns.values() if fold_key(field.name) == folded), None)
    if field is None or (key.strip() and field.kind != "amounts"):
        return None
    return _Column(field, tidy_name(key))


def read_records(grid: Grid, table: str, found: Findings, keep_unknown: bool = False) -> list[Entry]:
    """Blank cells are left out. With `keep_unknown`, the cells of other columns are kept, under "notes"."""
    if not grid.rows:
        return []
    found.notices.extend(grid.notices)
    if table == "periods":
        _refuse_periods_across(grid)
    needed = ", ".join(needed_columns(table))
    header, rows = split_at_header(grid, lambda text: is_header(text, table), needed)
    # A report repeats its header on each page.
    rows = [row for row in rows if row.cells != header.cells]
    columns = _known_columns(grid, header, rows, table, found.faults)
    filled = {at for row in rows for at, cell in enumerate(row.cells) if not is_empty(cell)}
    others = sorted(filled.union(range(len(header.cells))) - columns.keys())
    reviewed = () if keep_unknown else others
    mistyped = [
        name
        for at in reviewed
        for name in _unknown_column(grid, header, at, at in filled, table, columns, found)
    ]
    if rows:
        _require_first_column(
            grid, header, table, {one.field.name for one in columns.values()}.union(mistyped)
        )
    for at, column in columns.items():
        if "quantity" in column.field.name:
            observe_three_decimals([row.cell(at) for row in rows], grid.notation)
    entries = [(row, entry) for row in rows if (entry := _read_row(grid, row, columns, found))]
    stray = _stray_rows(grid, [row for row, _ in entries], table, columns, found.notices)
    found.faults.extend(stray.values())
    for row, entry in entries:
        entry.update((name, BROKEN) for name in mistyped if name not in entry)
        if keep_unknown:
            entry["notes"] = {(at, cell_text(header.cell(at))): row.cell(at) for at in others if at in filled}
    return [entry for row, entry in entries if row.number not in stray]


def _refuse_periods_across(grid: Grid) -> None:
    """A path with a number beside it would be taken for the header, and the periods above it for a title."""
    for row in grid.rows:
        first, *rest = [text for text in map(cell_text, row.cells) if text] or [""]
        has_number = any(map(PLAIN_NUMBER.match, rest)) or any(isinstance(cell, float) for cell in row.cells)
        if has_number and "." in first and field_named_by(split_factor(first)[0]):
            mend = "Transpose the table: a row for each period, and a column for each path."
            raise InputError(Fault(grid.place(row), f"has the values of {shown(first)} in a row.", mend))


def _known_columns(
    grid: Grid, header: Row, rows: list[Row], table: str, faults: list[Fault]
) -> dict[int, _Column]:
    titles = list(map(cell_text, header.cells))
    columns = {at: column for at, title in enumerate(titles) if (column := _find_column(title, table))}
    if table == "parts":
        roles = {at: _Column(field) for at, field in export_columns(header, rows).items()}
        if any(column.field.name == "quantity per" for column in roles.values()):
            # Beside Qty Per, a plain Quantity is the total.
            columns = {at: column for at, column in columns.items() if column.field.name != "quantity"}
        columns |= roles
    elif all(column.field.name != "name" for column in columns.values()):
        own = [at for at, title in enumerate(titles) if _is_own_name(title, table) and at not in columns]
        columns |= {at: _Column(columns_of(table)["name"]) for at in own[:1]}
    seen = set()
    for at, column in sorted(columns.items()):
        place, title = grid.place(header, at), titles[at]
        if (column.field.name, column.key) in seen:
            # Pasting a table over a wider template leaves some of its headers behind.
            if not all(is_empty(row.cell(at)) for row in rows):
                faults.append(Fault(place, f"the column {shown(title)} is repeated.", "Keep one of them."))
        elif column.field.kind != "text" and _has_scale(title, column):
            problem = f"the header {shown(title)} gives a scale, which is not applied."
            faults.append(Fault(place, problem, "Remove it, and write values in full, as 38% or 1500."))
        seen.add((column.field.name, column.key))
    return columns


def _has_scale(title: str, column: _Column) -> bool:
    is_path = column.field.name == "set"
    unit = _UNIT.search(tidy_name(title).removesuffix(column.key) if is_path else title.partition(":")[0])
    return bool(unit and _SCALE.search(unit[1]))


def _unknown_column(
    grid: Grid, header: Row, at: int, is_filled: bool, table: str, known: dict[int, _Column], found: Findings
) -> list[str]:
    """Report it, and return the field that it seems to be a mistyped header of."""
    cell, place = header.cell(at), grid.place(header, at)
    text = cell_text(cell)
    if isinstance(cell, Unreadable):
        found.faults.append(Fault(place, *cell))
    elif meant := _meant_field(text, table, {column.field.name for column in known.values()}, is_filled):
        mend = f"Did you mean '{meant.name}{':NAME' if meant.kind == 'amounts' else ''}'?"
        if meant.name == "set":
            mend = "Head it with the path of a number, such as segments.NAME.size."
        found.faults.append(Fault(place, f"the column {shown(text)} is not known.", f"{mend} {_TO_IGNORE}"))
        return [meant.name]
    elif is_filled and not is_note(text):
        what = f"the column {shown(text)} is not known" if text else "the column has no header"
        found.notices.append(f"{place}: {what}, and was ignored.")
    return []


def _meant_field(header: str, table: str, present: set[str], is_filled: bool) -> Declared | None:
    columns = columns_of(table)
    has_quantity = not present.isdisjoint(("quantity", "quantity per", "total quantity"))
    if table == "parts" and "note" not in header.casefold():
        if may_be_quantity(header):
            return columns["quantity"] if is_filled and not has_quantity else None
        if is_export_header(header):
            return None
    if not header or (is_note(header) and not (table == "periods" and header.count(".") > 1)):
        return None
    if table == "periods":
        return columns["set"] if is_filled else None
    # Files of format 1 may have columns of their own that merely resemble a later field.
    old, new = ({fold_key(n): f for n, f in columns.items() if f.format == number} for number in (1, 2))
    word = fold_key(_UNIT.sub("", header[:200].partition(":")[0]))
    akin = (key for key in old if key != "name" and (key in word or _abbreviates(word, key)))
    key = nearest(word, new, cutoff=0.85) or nearest(word, old, cutoff=0.7) or next(akin, "")
    return (old | new).get(key)


def _require_first_column(grid: Grid, header: Row, table: str, present: set[str]) -> None:
    """Without it, no row could be told from another."""
    first = next(iter(columns_of(table)))
    if present.isdisjoint((first, "description", "part_number") if table == "parts" else (first,)):
        titles = some_of([title for title in map(cell_text, header.cells) if title], 12)
        lacking = some_of([name for name in needed_columns(table) if name.partition(":")[0] not in present])
        problem = f"has the columns {titles}, but lacks {lacking}."
        raise InputError(Fault(grid.place(header), problem, "Add them, or rename those that hold them."))


def _stray_rows(
    grid: Grid, rows: list[Row], table: str, columns: dict[int, _Column], notices: list[str]
) -> dict[int, Fault]:
    """By the row's number. One that may as well be an entry gets a notice instead."""
    numeric = [at for at, column in columns.items() if column.holds_numbers]
    naming = [at for name in _NAMING for at, column in columns.items() if column.field.name == name]
    names = [next(filter(None, (cell_text(row.cell(at)) for at in naming)), "") for row in rows]
    faults = {}
    if rows and is_units_row(names[0], [rows[0].cell(at) for at in numeric]):
        mend = "Remove it. A unit may stand in the header, as in price (EUR); no scale is applied."
        faults[rows[0].number] = Fault(grid.place(rows[0]), "looks like a row of units.", mend)
    # A name alone is a whole period, where other tables would miss a value.
    if table == "periods":
        keep = "If it is a period, write anything beside it in a column headed note."
        for row, is_certain in footnotes(rows):
            if is_certain:
                faults[row.number] = Fault(grid.place(row), "looks like a footnote.", f"Remove it. {keep}")
            else:
                name = shown(names[rows.index(row)])
                notices.append(
                    f"{grid.place(row)}: {name} counts as a period. If it is a note, remove it. {keep}"
                )
    if not naming:
        return faults
    cells = {at: [row.cell(at) for row in rows] for at in numeric}
    counts = [column for at, column in cells.items() if columns[at].holds_counts]
    certain = set(total_rows(table, names, list(cells.values()), grid.notation))
    for index in sorted(certain.union(possible_totals(table, names, counts, grid.notation))):
        row = rows[index]
        if NOT_A_TOTAL in (cell_text(cell).casefold() for cell in row.cells):
            continue
        place, what = grid.place(row), "a total or an average of the others"
        keep = f"write '{NOT_A_TOTAL}' in a column headed note."
        if index in certain:
            problem = f"the row '{names[index]}' looks like {what}."
            faults[row.number] = Fault(place, problem, f"Remove it. If it is one of the {table}, {keep}")
        else:
            notices.append(
                f"{place}: '{names[index]}' counts as one of the {table}. "
                f"If it is {what}, remove it; if not, {keep}"
            )
    return faults


def _abbreviates(word: str, key: str) -> bool:
    """As qty does quantity, or cost does purchase_cost."""
    letters = iter(key)
    shortened = len(word) > 2 and word[0] == key[0] and all(letter in letters for letter in word)
    return shortened or (len(word) > 3 and word in key)


def _read_row(grid: Grid, row: Row, columns: dict[int, _Column], found: Findings) -> Entry:
    entry = Entry(grid.place(row), grid.notation)
    for column, (field, key) in columns.items():
        cell: Any = row.cell(column)
        place = grid.place(row, column)
        if not key and field.name not in entry:
            # A blank cell has a place too, for the fault that it is missing.
            entry.places[field.name] = place
        if is_empty(cell) or (field.kind != "text" and is_blank(cell)):
            continue
        if field.kind == "number" or key:
            grid.notation.observe(cell)
        if field.kind == "text" and isinstance(cell, int | float) and abs(cell) >= _MOST_DIGITS:
            found.notices.append(
                f"{place}: {cell_text(cell)} is stored as a number, of which a spreadsheet keeps only 15 "
                "digits. Format the cell as Text, and retype it."
            )
        if key:
            amounts_in(entry, field.name).put(key, cell, place)
        elif field.kind in ("amounts", "curve") and isinstance(cell, str):
            entry[field.name] = parse_yaml(cell, place, found.faults)
        elif isinstance(cell, DateCell) and field in (
            columns_of("periods")["name"],
            columns_of("observed")["when"],
        ):
            entry[field.name] = cell.text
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
