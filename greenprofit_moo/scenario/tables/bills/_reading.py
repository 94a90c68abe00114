"""From a bill of materials as a system exports it to rows that have a name, a parent and a quantity.

A row or a column that could change a number is either understood or named in a notice.
"""

from collections.abc import Iterator

from greenprofit_moo.errors import Fault, Findings, InputError, some_of
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._numbers import Unreadable
from greenprofit_moo.scenario.tables.bills import _quantities as quantities
from greenprofit_moo.scenario.tables.bills._columns import ROLES
from greenprofit_moo.scenario.tables.bills._heads import one_bill_for_each_head
from greenprofit_moo.scenario.tables.bills._line import Line, names_of, parts_by_holder
from greenprofit_moo.scenario.tables.bills._names import name_parts, require_names
from greenprofit_moo.scenario.tables.bills._omissions import (
    mark_alternates,
    mark_by_quantity,
    mark_omissions,
    without_omissions,
)
from greenprofit_moo.scenario.tables.bills._tree import by_levels, by_parents, heads_are_products

_OF_AN_EXPORT = {"description", "quantity per", "total quantity", "head", "head name", "version", "active"}
"""Roles that a table of ours does not have."""


def read_export(
    rows: list[Entry], source: str, are_totals: bool | None, extends: bool, found: Findings
) -> None:
    """Change the rows of a scenario's parts in place, so that they hold only the fields of a part."""
    if are_totals or _roles_of(rows) - {"name", "parent", "quantity"}:
        rows[:] = map(as_part, read_lines(rows, source, are_totals, extends, found))


def _roles_of(rows: list[Entry]) -> set[str]:
    return {key.partition(": ")[0] for row in rows for key in row.places if key in ROLES or ": " in key}


def read_lines(
    rows: list[Entry], source: str, are_totals: bool | None, extends: bool, found: Findings
) -> list[Line]:
    """`are_totals` is the setting, if given; `source` is the table's place."""
    roles, lines = _roles_of(rows), [Line(row) for row in rows]
    heads = "head" if "head" in roles else "parent" if any("parent" in row for row in rows) else ""
    levels = next((role for role in ("level", "position") if role in roles and heads != "parent"), "")
    is_export = bool(levels or roles & _OF_AN_EXPORT)
    is_whole = is_export and not extends
    for line in lines:
        for role in {"quantity per", "total quantity"} & roles:
            _rename(line.row, role, "quantity")
    if heads and is_whole:
        lines = one_bill_for_each_head(lines, heads, found.notices)
    if not lines:
        raise InputError(Fault(source, "has no row with a part.", "Export the bills with their lines."))

    for line in lines:
        mark_omissions(line, is_export, found.faults)
    name_parts(lines, found)
    if is_whole:
        require_names(lines)
    quantities.read_quantities(lines, found.faults)
    if levels and heads_are_products(lines):
        lines = by_levels(lines, levels, found.notices)
    else:
        lines, levels = by_parents(lines, heads or "parent", is_whole, found.notices), ""
    for line in lines if is_export else ():
        mark_by_quantity(line)
    mark_alternates(lines)
    lines = without_omissions(lines, found.notices)

    is_counted = any("quantity" in line.row.places or line.quantity for line in lines)
    are_totals = True if are_totals is None and "total quantity" in roles else are_totals
    if are_totals:
        found.notices.append(f"{source}: quantities were taken as totals for one product, not per parent.")
    elif is_whole and not is_counted:
        found.notices.append(f"{source}: has no column of quantities, so each is 1. Head it 'quantity'.")
    elif is_export and are_totals is None and (levels or heads != "head"):
        found.notices.append(
            f"{source}: quantities were taken as per parent. If they are totals for one product, "
            "give the setting quantities as total, or convert the bare export with --totals."
        )
    blank = [line for line in lines if line.parent and line.quantity is None and "quantity" not in line.row]
    if is_whole and is_counted and blank:
        found.notices.append(
            f"{blank[0].place('quantity')}: there is no quantity of {names_of(blank)}, so it is 1."
        )

    quantities.to_one_unit(lines, source, found)
    quantities.divide_batches(lines, found)
    quantities.divide_product_batches(lines, are_totals, found.notices)
    if are_totals:
        quantities.divide_totals(lines, found.faults)
    quantities.add_scrap(lines, found)
    for parts in parts_by_holder(lines).values() if is_export else ():
        # Under a column of parents, a second line of an assembly with several uses may be its second listing.
        if heads != "parent" or len(parts[0].holders) == 1:
            quantities.add_up_positions(parts, found.notices)
    if faults := list(_unlike_listings(lines) if levels else ()):
        raise InputError(*faults)
    return lines


def _rename(row: Entry, old: str, new: str) -> None:
    row.places[new] = row.places.pop(old)
    if old in row:
        row[new] = row.pop(old)


def _unlike_listings(lines: list[Line]) -> Iterator[Fault]:
    """An assembly is the same at each use. A use that lists no parts stands for the others."""
    first: dict[str, tuple[Line, dict[str, str]]] = {}
    for holder, parts in parts_by_holder(lines).items():
        here = {line.key: line.name for line in parts}
        earlier, there = first.setdefault(holder.key, (holder, here))
        if odd := [name for key, name in (here | there).items() if (key in here) != (key in there)]:
            problem = f"'{holder.name}' differs from its use at {earlier.row.place}, in {some_of(odd)}."
            mend = "List the same parts, or give the two assemblies different names."
            yield Fault(holder.row.place, problem, mend)


def as_part(line: Line) -> Entry:
    """The line's row, with the fields of a part in place of the export's cells."""
    row = Entry(line.row.place, line.row.notation)
    row.is_counted_above = line.row.is_counted_above
    row.places.update(line.row.places)
    row.update((key, cell) for key, cell in line.row.items() if key not in ROLES and ": " not in key)
    values = {"name": line.name, "part_number": line.number, "parent": line.parent, "quantity": line.quantity}
    for key, value in values.items():
        column = "description" if key == "name" and "description" in row.places else key
        cell = line.cell(column)
        if cell is BROKEN or isinstance(cell, Unreadable):
            row.put(key, cell, line.place(column))
        elif value not in ("", None):
            row.put(key, value, line.place(column))
    return row
