"""From the records of bills of materials to a scenario's tables, with the cells that are still to fill in."""

from collections.abc import Collection, Iterator
from typing import Any

from greenprofit_moo.errors import Fault, Findings, InputError, some_of
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._grid import Grid
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._schema import Competitor
from greenprofit_moo.scenario.tables._templates import blank_document
from greenprofit_moo.scenario.tables._writing import Table, note_column, tables_of
from greenprofit_moo.scenario.tables.bills._bills import BillLine, Bills, read_bills

_PRICES = ("purchase_cost", "purchase_impact", "recondition_cost")
_OF_A_NEW_OFFER = ("performance", "cost")
_OF_A_REBUILT_OFFER = ("performance", "avoided_impact")


def export_tables(grid: Grid, are_totals: bool, full: bool, found: Findings) -> dict[str, Table]:
    """The template's tables around the export's parts. Its other columns come along as notes."""
    bills = read_bills(grid, found, are_totals or None)
    if len(bills.lines) * sum(map(len, _grades(bills).values())) > _limits.CELLS:
        problem = f"has {len(bills.products):,} products, whose chances by grade would not fit in one table."
        raise InputError(Fault(grid.source, problem, "Export fewer at a time."))
    tables = bill_tables(bills, full)
    parts, products = tables["parts"], [line.name for line in bills.products]
    lacking = [parts.columns[at].name for at in sorted({at for _, at in parts.to_fill})]
    if len(products) > 1:
        lacking = list(dict.fromkeys(name.partition(":")[0] for name in lacking))
    to_fill = f"in parts, {', '.join(lacking)}; then " if lacking else ""
    whose = f" for {len(products):,} products: {some_of(products, 3)}" if len(products) > 1 else ""
    columns = ", ".join(f"'{header}' as {role}" for header, role in bills.columns)
    found.notices.append(f"Took {columns}.")
    found.notices.append(
        f"Read {len(parts.rows):,} rows of parts{whose}. Still to fill in: {to_fill}"
        f"{'offers' if whose else 'settings'}, grades, segments and observed."
    )
    return tables


def bill_tables(bills: Bills, full: bool) -> dict[str, Table]:
    """With several products, each has grades, a new and a rebuilt offer, and a market of its own."""
    grades = _grades(bills)
    document = blank_document(matrix=False) | {"parts": list(map(_part, bills.lines))}
    if len(grades) == 1:
        document["grades"] = [{"name": name} for names in grades.values() for name in names]
    else:
        document |= {
            "format": 2,
            "grades": [{"name": name, "product": product} for product in grades for name in grades[product]],
            "offers": [offer for product in grades for offer in _offers(product)],
            "segments": [{"name": f"Buyers of {product}", "market": product} for product in grades],
        }
    tables = tables_of(document, full)
    tables["parts"] = _with_notes(_marked(tables["parts"], _wanted(bills.lines, grades)), bills.lines)
    if len(grades) > 1:
        wanted = (_OF_A_REBUILT_OFFER if "item" in one else _OF_A_NEW_OFFER for one in document["offers"])
        tables["offers"] = _marked(tables["offers"], wanted)
        # A rival has to say in which market it sells.
        tables["competitors"] = Table(list(fields_of(Competitor).values()), [])
    return tables


def _part(line: BillLine) -> dict[str, Any]:
    part = {"name": line.name, **line.values} | ({"part_number": line.number} if line.number else {})
    return part | ({"parent": line.parent, "quantity": line.quantity} if line.parent else {})


def _grades(bills: Bills) -> dict[str, list[str]]:
    """By product: those for which its parts have chances, or else the template's."""
    given: dict[str, dict[str, float]] = {line.name: {} for line in bills.products}
    for line in (line for line in bills.lines if line.parent in given):
        given[line.parent].update(line.values.get("works") or {})
    usual = [grade["name"] for grade in blank_document(matrix=False)["grades"]]
    return {
        product: list(chances) or [f"{product} {name}" if len(given) > 1 else name for name in usual]
        for product, chances in given.items()
    }


def _offers(product: str) -> list[dict[str, Any]]:
    labels = {"market": product, "product": product}
    return [{"name": f"{product} new", **labels}, {"name": f"{product} rebuilt", "item": product, **labels}]


def _wanted(lines: list[BillLine], grades: dict[str, list[str]]) -> Iterator[list[str]]:
    """Each line's columns to fill in: its chances, and once for each part its prices."""
    priced = {line.parent for line in lines}
    for line in lines:
        chances = [f"works:{name}" for name in grades.get(line.parent, ())] or ["works_in_faulty"]
        yield [*chances, *(() if line.name in priced else _PRICES)] if line.parent else []
        priced.add(line.name)


def _marked(table: Table, wanted: Iterator[Collection[str]]) -> Table:
    columns = {field.name: at for at, field in enumerate(table.columns)}
    cells = [(index, columns[name]) for index, names in enumerate(wanted) for name in names]
    return table._replace(to_fill=[(index, at) for index, at in cells if table.rows[index][at] is None])


def _with_notes(table: Table, lines: list[BillLine]) -> Table:
    notes = [({"unit": line.unit} if line.unit else {}) | dict(line.notes) for line in lines]
    titles = list(dict.fromkeys(title for cells in notes for title, text in cells.items() if text))
    return table._replace(
        columns=[*table.columns, *(note_column(f"note: {title}".strip()) for title in titles)],
        rows=[
            [*row, *(cells.get(title, "") for title in titles)]
            for row, cells in zip(table.rows, notes, strict=True)
        ],
    )
