"""From a document to the tables of a workbook or a folder."""

from collections.abc import Collection
from typing import Any, NamedTuple

from greenprofit_moo.formats._grid import Row
from greenprofit_moo.formats._numbers import Notation
from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, Declared, fields_of, lists
from greenprofit_moo.scenario._schema import BY_GRADE, BY_STEP, STEPS, Product, Scenario
from greenprofit_moo.scenario.document._paths import field_named_by, split_factor
from greenprofit_moo.scenario.tables._sheets import columns_of, settings
from greenprofit_moo.scenario.tables._stray_rows import NOT_A_TOTAL, footnotes, total_rows

# A larger matrix is nearly all blank, and nobody reads it.
_MOST_MATRIX_CELLS = 300_000

Document = dict[str, Any]


class Table(NamedTuple):
    columns: list[Declared]
    """Each one's name is its header."""
    rows: list[list[Any]]
    to_fill: Collection[tuple[int, int]] = ()
    """The row and column, from 0, of each cell that the user has yet to fill in."""


def tables_of(document: Document, full: bool = False) -> dict[str, Table]:
    """The tables and columns of format 1, also empty ones, so that they can be filled in.

    Of the later ones there are only those in use, unless `full` is set.
    """
    has_parts = "parts" in document
    names = ["offers", *["parts"] * has_parts, "grades", "segments", "observed", "competitors", "responses"]
    names += [] if has_parts else ["items", "operations", "matrix"]
    names += [name for name in lists() if name not in (*names, "parts", *DERIVED_FROM_PARTS[Scenario])]
    tables = {"settings": _settings(document, full)}
    for name in names:
        if name == "responses":
            tables[name] = _responses(document)
        elif name == "matrix":
            tables |= _flows(document)
        elif (
            full
            or name in document
            or (lists()[name].format == 1 and (name, has_parts) != ("resources", True))
        ):
            tables[name] = _with_notes_on_strays(name, _entries(document, name, full))
    return tables


def note_column(header: str) -> Declared:
    return Declared(header, "text", "For your information; it is not read.")


def default_of(field: Declared, has_parts: bool) -> str:
    """What a blank means, in words; empty where the field's meaning says so."""
    if has_parts and field in (fields_of(Product)[name] for name in DERIVED_FROM_PARTS[Product]):
        return "Blank: worked out from the parts."
    if field.required:
        return "Required."
    if field.default is None or field.kind not in ("number", "choice", "yes/no"):
        return ""
    return f"Blank: {'no' if field.default is False else str(field.default).removesuffix('.0')}."


def _settings(document: Document, full: bool) -> Table:
    has_parts, rows = "parts" in document, []
    # A blank template has no product either, but it has the format that needs one.
    has_product = full or "product" in document or document["format"] == 1
    for path, field in settings().items():
        section, _, key = path.rpartition(".")
        value = (document.get(section, {}) if section else document).get(key)
        if path in ("extends", "replace", "product.item" if has_parts else "quantities"):
            continue
        if (full or field.format == 1 or value is not None) and (has_product or section != "product"):
            rows.append([path, value, field.unit, f"{field.meaning} {default_of(field, has_parts)}".strip()])
    return Table([*columns_of("settings").values(), *map(note_column, ("unit", "meaning"))], rows)


def _entries(document: Document, section: str, full: bool) -> Table:
    record, entries = lists()[section].record, document.get(section, ())
    derived = DERIVED_FROM_PARTS.get(record, ()) if "parts" in document else ()
    used = {name for entry in entries for name in entry}
    columns: list[tuple[Declared, str, str]] = []
    fields = fields_of(record)
    for name in sorted(fields, key=lambda name: name not in ("name", "part_number")):
        field = fields[name]
        is_offered = full or field.format == 1 or (lists()[section].format > 1 and name != "drop")
        if name in ("response", "inputs", "outputs", *derived) or not (is_offered or name in used):
            continue
        if field.kind == "amounts":
            keys = _keys(document, section, name, full)
            columns += [(_amount_column(field, key), name, key) for key in keys]
        else:
            columns.append((field, name, ""))
    rows = [
        [_cell(entry.get(name, {}).get(key) if key else entry.get(name)) for _, name, key in columns]
        for entry in entries
    ]
    return Table([field for field, _, _ in columns], rows)


def _keys(document: Document, section: str, name: str, full: bool) -> list[str]:
    """The names within amounts: each grade or resource, or else those in use."""
    used = [key for entry in document.get(section, ()) for key in entry.get(name, ())]
    if name in BY_STEP:
        return [step for step in STEPS if full or step in used]
    if name == "set" and full and not used:
        # One path, to show how the others are headed.
        return ["segments.*.size*"]
    owners = "grades" if name in BY_GRADE else "resources" if name == "uses" else ""
    return list(dict.fromkeys([*(owner["name"] for owner in document.get(owners, ())), *used]))


def _amount_column(field: Declared, key: str) -> Declared:
    if field.name != "set":
        return field._replace(name=f"{field.name}:{key}")
    path, multiplies = split_factor(key)
    meant = field_named_by(path) or field
    meaning = "A factor on this value" if multiplies else "This value"
    header = key if "." in key else f"set:{key}"
    unit = "factor" if multiplies else meant.unit
    return Declared(header, "number", f"{meaning}, for one period. Blank: the scenario's own.", unit)


def _with_notes_on_strays(name: str, table: Table) -> Table:
    """An entry that looks like a total or a footnote says that it is none, to be read again."""
    if table.columns[0].name != "name":
        return table
    numeric = [at for at, field in enumerate(table.columns) if field.kind in ("number", "amounts")]
    cells = [[row[at] for row in table.rows] for at in numeric]
    notes = {}
    if name == "periods":
        rows = [Row(at, ["" if cell is None else cell for cell in row]) for at, row in enumerate(table.rows)]
        notes = {row.number: "a period" for row, _ in footnotes(rows)}
    names = [row[0] or "" for row in table.rows]
    notes |= dict.fromkeys(total_rows(name, names, cells, Notation()), NOT_A_TOTAL)
    noted = [[*row, notes.get(at)] for at, row in enumerate(table.rows)]
    return Table([*table.columns, note_column("note")], noted) if notes else table


def _cell(value: Any) -> Any:
    return "yes" if value is True else value


def _responses(document: Document) -> Table:
    grades = document.get("grades", ())
    rows = [[grade["name"], *point] for grade in grades for point in grade.get("response", ())]
    return Table(list(columns_of("responses").values()), rows)


def _flows(document: Document) -> dict[str, Table]:
    items = [item["name"] for item in document.get("items", ())]
    steps = [
        (step["name"], step.get("inputs", {}), step.get("outputs", {}))
        for step in document.get("operations", ())
    ]
    # A matrix holds only the net amount, which would lose an item that goes both in and out.
    if len(items) * len(steps) > _MOST_MATRIX_CELLS or any(
        ins.keys() & outs.keys() for _, ins, outs in steps
    ):
        rows = [
            [name, item, ins.get(item), outs.get(item)] for name, ins, outs in steps for item in ins | outs
        ]
        return {"flows": Table(list(columns_of("flows").values()), rows)}
    meaning = "What one run of this operation uses up (negative) and yields (positive)."
    columns = [
        columns_of("matrix")["item"],
        *(Declared(name, "number", meaning, "", 0) for name, _, _ in steps),
    ]
    rows = [
        [item, *(-ins[item] if item in ins else outs.get(item) for _, ins, outs in steps)] for item in items
    ]
    return {"matrix": Table(columns, rows)}
