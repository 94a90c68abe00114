"""From an exported bill of materials to a scenario's tables, with the cells that are still to fill in."""

from collections.abc import Iterator
from typing import Any

from greenprofit_moo.errors import Fault, Findings, InputError
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._grid import Grid, cell_text
from greenprofit_moo.formats._text import fold_name
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.document._tidy import tidy
from greenprofit_moo.scenario.tables._export import read_export
from greenprofit_moo.scenario.tables._records import read_records
from greenprofit_moo.scenario.tables._templates import blank_document
from greenprofit_moo.scenario.tables._writing import Table, note_column, tables_of


def export_tables(grid: Grid, are_totals: bool, full: bool, found: Findings) -> dict[str, Table]:
    """The template's tables around the export's parts. Its other columns come along as notes."""
    rows = read_records(grid, "parts", found, keep_unknown=True)
    headers = {key for row in rows for key in row.places}
    if headers.isdisjoint(("level", "position", "parent")):
        if not any("quantity" in header for header in headers):
            problem = "has no rows under a column of levels, parents or quantities."
            raise InputError(Fault(grid.source, problem, "Is it a bill of materials?"))
        found.notices.append(
            f"{grid.source}: has no levels or parents, so each row is directly in the product."
        )
        for row in rows:
            row.put("level", "1", row.place)
    read_export(rows, grid.source, are_totals or None, False, found)
    notes = {row.place: row.pop("notes") for row in rows if "notes" in row}
    parts = tidy({"parts": rows}, Scenario, found.faults)["parts"]
    found.faults.extend(
        part.fault("name", "is missing.", "Give it.") for part in parts if not part.get("name")
    )
    if found.faults:
        raise InputError(*found.faults)
    document = blank_document(matrix=False) | {"parts": parts}
    if grades := dict.fromkeys(grade for part in parts for grade in part.child("works")):
        document["grades"] = [{"name": name} for name in grades]
    tables = tables_of(document, full)
    table = tables["parts"]
    titles = list(next(iter(notes.values())))
    # The row for the product may have been added, at the place of the first part.
    own_notes: list[dict[Any, Any]] = [
        notes[part.place] if part.place_of("name") != part.place else {} for part in parts
    ]
    tables["parts"] = Table(
        [*table.columns, *(note_column(f"note: {title}".strip()) for _, title in titles)],
        [
            [*row, *(cell_text(cells.get(title, "")) for title in titles)]
            for row, cells in zip(table.rows, own_notes, strict=True)
        ],
        list(_cells_to_fill(parts, table)),
    )
    lacking = [table.columns[at].name for at in sorted({at for _, at in tables["parts"].to_fill})]
    to_fill = f"in parts, {', '.join(lacking)}; then " if lacking else ""
    sheets = "settings, grades, segments and observed"
    found.notices.append(f"Read {len(parts):,} rows of parts. Still to fill in: {to_fill}{sheets}.")
    return tables


def _cells_to_fill(parts: list[Entry], table: Table) -> Iterator[tuple[int, int]]:
    """Chances are needed on each row; the prices of a shared part only once."""
    products = {fold_name(part["name"]) for part in parts if not part.get("parent")}
    seen = {fold_name(part.text("parent")) for part in parts}
    for index, part in enumerate(parts):
        if not part.get("parent"):
            continue
        wanted = ["works" if fold_name(part["parent"]) in products else "works_in_faulty"]
        if fold_name(part["name"]) not in seen:
            wanted += ["purchase_cost", "purchase_impact", "recondition_cost"]
            seen.add(fold_name(part["name"]))
        for at, field in enumerate(table.columns):
            if field.name.partition(":")[0] in wanted and table.rows[index][at] is None:
                yield index, at
