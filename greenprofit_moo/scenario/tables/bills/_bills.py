"""From an exported table to plain records of bills of materials, for any number of products."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, Findings, InputError, some_of
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._grid import Grid, cell_text, split_at_header
from greenprofit_moo.formats._numbers import shown
from greenprofit_moo.formats._text import fold_name
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.document._tidy import tidy
from greenprofit_moo.scenario.tables._records import is_header, read_records
from greenprofit_moo.scenario.tables.bills._columns import (
    export_columns,
    may_be_quantity,
    may_change_the_bill,
)
from greenprofit_moo.scenario.tables.bills._line import Line, header_of
from greenprofit_moo.scenario.tables.bills._reading import as_part, read_lines

_OWN = ("name", "part_number", "parent", "quantity")
_NOTED = ("designators", "detail", "remark", "type", "structure", "category")
_IN_WORDS = {
    "quantity per": "quantity",
    "part_number": "part number",
    "head": "bill",
    "head name": "name of the bill",
    "batch": "batch size",
    "group": "group of alternates",
}


class BillLine(NamedTuple):
    """A product, or one part in one parent."""

    name: str
    """The same for the same part, in every bill, and for no other."""
    number: str
    parent: str
    """The parent's name; empty for a product."""
    quantity: float
    """For one parent, with scrap."""
    unit: str
    """As the export writes it, and the same wherever the part is used; empty if it gives none."""
    place: str
    values: Mapping[str, Any]
    """Further fields of a part, where the table has columns of ours."""
    notes: Mapping[str, str]
    """The cells that change no number, by their headers."""


class Bills(NamedTuple):
    lines: list[BillLine]
    columns: list[tuple[str, str]]
    """The header of each column that was understood, and what it was taken for."""

    @property
    def products(self) -> list[BillLine]:
        return [line for line in self.lines if not line.parent]


def read_bills(grid: Grid, found: Findings, are_totals: bool | None = None) -> Bills:
    """Each guess and each omission gets a notice. Raises InputError with all faults."""
    rows = read_records(grid, "parts", found, keep_unknown=True)
    columns = _columns(grid, found.notices) if rows else []
    roles = {key.partition(": ")[0] for row in rows for key in row.places}
    is_counted = not roles.isdisjoint(("quantity", "quantity per", "total quantity", "designators"))
    if roles.isdisjoint(("level", "position", "parent", "head")):
        if not is_counted:
            problem = "has no rows under a column of levels, parents or quantities."
            raise InputError(Fault(grid.source, problem, "Is it a bill of materials?"))
        found.notices.append(
            f"{grid.source}: has no levels or parents, so each row is directly in the product."
        )
        for row in rows:
            row.put("level", "1", row.place)
    unread = [title for _, title in rows[0]["notes"]]
    doubtful = [
        title
        for at, title in rows[0]["notes"]
        if may_change_the_bill(title, [cell_text(row["notes"][at, title]) for row in rows])
    ]
    if not is_counted and (meant := list(filter(may_be_quantity, unread))):
        problem = f"has no column of quantities that is known, but it has {some_of(meant)}."
        raise InputError(Fault(grid.source, problem, "Head the one that counts 'quantity'."))
    lines = _with_parts(read_lines(rows, grid.source, are_totals, False, found), found)
    records = _records(lines, grid.source, found.faults)
    if found.faults:
        raise InputError(*found.faults)
    if doubtful:
        found.notices.append(
            f"{grid.source}: {some_of(doubtful, len(doubtful))} may say which rows count, or how much, "
            "but was not read. Every row counts with its quantity: remove or mend those that should not."
        )
    if others := [title or "(no header)" for title in unread if title not in doubtful]:
        found.notices.append(f"{grid.source}: not read: {some_of(others, len(others))}.")
    return Bills(records, columns)


def _columns(grid: Grid, notices: list[str]) -> list[tuple[str, str]]:
    header, rows = split_at_header(grid, partial(is_header, table="parts"), "")
    for row in grid.rows[: grid.rows.index(header)]:
        title = " ".join(filter(None, map(cell_text, row.cells)))
        if re.search(r"(?i)(qty|quantity|menge|batch|lot size)\D*\d", title):
            notices.append(
                f"{grid.place(row)}: {shown(title)} stands above the header, and was not read. "
                "If the bill is for a batch, add a row for the product at level 0, with that quantity."
            )
    fields = export_columns(header, [row for row in rows if row.cells != header.cells])
    roles = ((at, fields[at].name.partition(": ")[0]) for at in sorted(fields))
    return [(cell_text(header.cell(at)), _IN_WORDS.get(role, role)) for at, role in roles]


def _with_parts(lines: list[Line], found: Findings) -> list[Line]:
    """Without the top lines that are no products: those that hold nothing, or that another bill holds."""
    parents = {fold_name(line.parent) for line in lines}
    parts, products, kept = {line.key for line in lines if line.parent}, set(), []
    for line in lines:
        if line.parent or not line.name:
            kept.append(line)
        elif line.key not in parents:
            found.notices.append(f"{line.row.place}: left out '{line.name}': it has no parent and no parts.")
        elif line.key not in parts and line.key not in products:
            products.add(line.key)
            kept.append(line)
    return kept


def _records(lines: list[Line], source: str, faults: list[Fault]) -> list[BillLine]:
    """An assembly that is listed at each use counts once."""
    rows = list(map(as_part, lines))
    for row in rows:
        row.pop("notes", None)
    # A product that was added has the place of its first part.
    by_place = {(line.row.place, bool(line.parent)): line for line in lines}
    parts: list[Entry] = tidy({"parts": rows}, Scenario, faults).entries("parts")
    names = {fold_name(part.text("name")): part.text("name") for part in reversed(parts)}
    records, listed = [], set()
    for part in parts:
        line = by_place[part.place, "parent" in part]
        name, parent = (names.get(fold_name(part.text(key)), "") for key in ("name", "parent"))
        if not part.get("name"):
            faults.append(part.fault("name", "is missing.", "Give it."))
        elif line.parent and not parent and not faults:
            faults.append(part.fault("parent", f"no row is named '{line.parent}'.", "Add one for it."))
        elif (name, parent) in listed:
            faults.append(
                part.fault("", "is repeated in the same parent.", "Keep one row, and give its quantity.")
            )
        listed.add((name, parent))
        values = {key: value for key, value in part.items() if key not in _OWN}
        quantity = part.get("quantity") or 1.0
        records.append(
            BillLine(name, line.number, parent, quantity, line.unit, part.place, values, _notes(line))
        )
    if all(record.parent for record in records) and not faults:
        faults.append(Fault(source, "has no product with parts.", "Check its parents and its levels."))
    return records


def _notes(line: Line) -> dict[str, str]:
    notes = {header_of(column): line.text(column) for role in _NOTED for column in line.columns(role)}
    for (at, title), cell in line.row.get("notes", {}).items():
        notes[f"{title} ({at + 1})" if title in notes else title] = cell_text(cell)
    return notes
