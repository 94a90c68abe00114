"""From a document to the tables of a workbook or a folder."""

from typing import Any, NamedTuple

from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, Declared, fields_of, lists
from greenprofit_moo.scenario._schema import Product
from greenprofit_moo.scenario.tables._sheets import columns_of, settings

# A larger matrix is nearly all blank, and nobody reads it.
_MOST_MATRIX_CELLS = 300_000

Document = dict[str, Any]


class Table(NamedTuple):
    columns: list[Declared]
    """Each one's name is its header."""
    rows: list[list[Any]]


def tables_of(document: Document) -> dict[str, Table]:
    """Every table of the document's layout, also an empty one, so that it can be filled in."""
    tables = {"settings": _settings(document)}
    if "parts" in document:
        tables["parts"] = _entries(document, "parts")
    tables |= {"grades": _entries(document, "grades"), "responses": _responses(document)}
    tables |= {name: _entries(document, name) for name in ("segments", "competitors")}
    if "parts" not in document:
        tables |= {name: _entries(document, name) for name in ("items", "operations")} | _flows(document)
    if "parts" not in document or "resources" in document:
        tables["resources"] = _entries(document, "resources")
    return tables


def default_of(field: Declared, has_parts: bool) -> str:
    """What a blank means, in words; empty where the field's meaning says so."""
    if has_parts and field in (fields_of(Product)[name] for name in DERIVED_FROM_PARTS[Product]):
        return "Blank: worked out from the parts."
    if field.required:
        return "Required."
    if field.default is None or field.kind not in ("number", "choice", "yes/no"):
        return ""
    return f"Blank: {'no' if field.default is False else str(field.default).removesuffix('.0')}."


def _settings(document: Document) -> Table:
    has_parts, rows = "parts" in document, []
    for path, field in settings().items():
        section, _, key = path.rpartition(".")
        if path not in ("extends", "replace") and not (has_parts and path == "product.item"):
            value = (document.get(section, {}) if section else document).get(key)
            rows.append([path, value, field.unit, f"{field.meaning} {default_of(field, has_parts)}".strip()])
    notes = [Declared(name, "text", "For your information; it is not read.") for name in ("unit", "meaning")]
    return Table([*columns_of("settings").values(), *notes], rows)


def _entries(document: Document, section: str) -> Table:
    record = lists()[section].record
    skipped = {
        "response",
        "inputs",
        "outputs",
        *(DERIVED_FROM_PARTS.get(record, ()) if "parts" in document else ()),
    }
    keys = {"works": document.get("grades", ()), "uses": document.get("resources", ())}
    columns: list[tuple[Declared, str, str]] = []
    for name, field in fields_of(record).items():
        if name in keys:
            columns += [
                (field._replace(name=f"{name}:{key['name']}"), name, key["name"]) for key in keys[name]
            ]
        elif name not in skipped:
            columns.append((field, name, ""))
    rows = [
        [_cell(entry.get(name, {}).get(key) if key else entry.get(name)) for _, name, key in columns]
        for entry in document.get(section, ())
    ]
    return Table([field for field, _, _ in columns], rows)


def _cell(value: Any) -> Any:
    return "yes" if value is True else value


def _responses(document: Document) -> Table:
    rows = [[grade["name"], *point] for grade in document["grades"] for point in grade.get("response", ())]
    return Table(list(columns_of("responses").values()), rows)


def _flows(document: Document) -> dict[str, Table]:
    items = [item["name"] for item in document["items"]]
    steps = [
        (step["name"], step.get("inputs", {}), step.get("outputs", {})) for step in document["operations"]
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
