"""From the quantities of an export to how many of each part, in one unit, one parent holds."""

import re
from typing import Any

from greenprofit_moo.errors import Fault, Findings, some_of
from greenprofit_moo.formats._entry import BROKEN
from greenprofit_moo.formats._numbers import BadValueError, Percentage, is_blank, is_dash, parse_number, shown
from greenprofit_moo.scenario._bom import without_noise
from greenprofit_moo.scenario.document._tidy import check_percentage
from greenprofit_moo.scenario.tables.bills._columns import ROLES, observe_three_decimals
from greenprofit_moo.scenario.tables.bills._line import Line, header_of, names_of, namesakes, parts_by_holder
from greenprofit_moo.scenario.tables.bills._units import PIECE, split_unit, unit_of

_RANGE = re.compile(r"([^\W\d]+)(\d+)\s*[-–]\s*\1?(\d+)")


def read_quantities(lines: list[Line], faults: list[Fault]) -> None:
    """Without a column of quantities, a list of electronic parts has one for each designator."""
    for line in lines:
        line.unit = "" if is_dash(line.text("unit")) or is_blank(line.text("unit")) else line.text("unit")
        if isinstance(line.cell("quantity"), str) and "quantity" in line.row:
            line.row["quantity"], unit = split_unit(line.row["quantity"])
            line.unit = unit or line.unit
    if notation := lines[0].row.notation:
        for role in ("quantity", "batch", "scrap"):
            for line in lines:
                notation.observe(line.cell(role))
        observe_three_decimals([line.cell("quantity") for line in lines], notation)
    for line in (line for line in lines if not line.left_out):
        if "quantity" in line.row:
            line.quantity = _number(line, "quantity", faults)
        elif "quantity" not in line.row.places and (designators := line.text("designators")):
            spans = sum(int(last) - int(first) + 1 for _, first, last in _RANGE.findall(designators))
            line.quantity = float(spans + len(re.findall(r"[^,;\s]+", _RANGE.sub("", designators))))


def _number(line: Line, role: str, faults: list[Fault]) -> float | None:
    cell: Any = line.cell(role)
    if is_blank(cell) or cell is BROKEN or (role != "quantity" and is_dash(cell)):
        return None
    try:
        if role != "scrap":
            check_percentage(cell, ROLES["quantity"])
        return parse_number(cell, line.row.notation)
    except BadValueError as error:
        faults.append(Fault(f"{line.place(role)} ({role} of '{line.name}')", error.problem, error.mend))
        line.row[line.column(role)] = BROKEN
        return None


def to_one_unit(lines: list[Line], source: str, found: Findings) -> None:
    """Each part gets one unit, also across assemblies, as it has one price."""
    measured = []
    for same in namesakes(line for line in lines if line.parent).values():
        if not (given := [line for line in same if line.unit]):
            continue
        first = given[0]
        if odd := [line for line in given if unit_of(line.unit).measures != unit_of(first.unit).measures]:
            there = f"{shown(first.unit)} at {first.row.place}"
            problem = f"'{first.name}' is in {shown(odd[0].unit)} here, but in {there}."
            found.faults.append(Fault(odd[0].place("unit"), problem, "Give its quantities in one unit."))
            continue
        unit = _common_unit(given)
        is_counted = unit_of(unit) == PIECE
        if others := {line.unit for line in same if unit_of(line.unit or unit) != unit_of(unit)}:
            found.notices.append(
                f"{first.row.place}: quantities of '{first.name}' were converted "
                f"from {some_of(sorted(others))} to '{unit}'."
            )
        if not is_counted and (bare := [line for line in same if not line.unit and line.quantity]):
            found.notices.append(
                f"{bare[0].row.place}: '{first.name}' has no unit here, so '{unit}' was taken."
            )
        for line in same:
            if line.unit and (factor := unit_of(line.unit).size / unit_of(unit).size) != 1:
                line.quantity = without_noise((line.quantity or 1) * factor)
            line.unit = unit
        measured += [] if is_counted else [f"{first.name} ({unit})"]
    if measured:
        found.notices.append(
            f"{source}: costs and impacts count for each unit of measure of {some_of(measured)}."
        )


def _common_unit(lines: list[Line]) -> str:
    """That of the line which has a price; else pieces, or the largest."""
    if priced := [line for line in lines if "purchase_cost" in line.row]:
        return priced[0].unit
    units = [line.unit for line in lines]
    if unit_of(units[0]).measures == PIECE.measures:
        return next((unit for unit in units if unit_of(unit) == PIECE), "pcs")
    return max(units, key=lambda unit: unit_of(unit).size)


def divide_batches(lines: list[Line], found: Findings) -> None:
    """A column may say for how many a bill is: on the bill's lines, or on the row of what they make."""
    bills = parts_by_holder(lines)
    is_on_own_row = any(
        not holder.parent and holder.text("batch") not in ("", parts[0].text("batch"))
        for holder, parts in bills.items()
    ) or not any(line.text("batch") for line in lines if line not in bills)
    for holder, parts in bills.items():
        given = [line for line in ([holder] if is_on_own_row else parts) if line.text("batch")]
        sizes = {size for line in given if (size := _batch_size(line, holder, found.faults))}
        if len(sizes) > 1:
            problem = f"the lines of '{holder.name}' are for batches of different sizes."
            found.faults.append(
                Fault(given[0].place("batch"), problem, "Give one size, or remove the column.")
            )
        elif (size := max(sizes, default=1)) != 1:
            for line in parts:
                _scale(line, 1 / size)
            holder.quantity = holder.quantity if holder.parent else None
            found.notices.append(_batch_notice(holder, given[0].place("batch"), size, parts))


def _batch_size(line: Line, holder: Line, faults: list[Fault]) -> float | None:
    """In the holder's unit: its bill may be for a kilogram, where it is counted in grams."""
    size, text = _number(line, "batch", faults), line.text("batch unit")
    if size is None:
        return None
    unit = unit_of(text or holder.unit)
    own = unit_of(holder.unit) if holder.unit or unit.measures == PIECE.measures else unit
    if size > 0 and unit.measures == own.measures:
        return size * unit.size / own.size
    problem = f"the bill of '{holder.name}' is for {size:g} {text}".strip()
    mend = f"Give a positive quantity, in {shown(holder.unit or 'pieces')}."
    faults.append(Fault(line.place("batch"), f"{problem}.", mend))
    return None


def divide_product_batches(lines: list[Line], are_totals: bool | None, notices: list[str]) -> None:
    """A product's own quantity is a batch, unless no quantity of its parts is a multiple of it."""
    parts = parts_by_holder(lines)
    for product in (line for line in lines if not line.parent and line in parts):
        size, product.quantity = product.quantity, None
        if not size or size == 1:
            continue
        direct, place = parts[product], product.place("quantity")
        if not are_totals and not any(_is_multiple(line, size) for line in direct):
            notices.append(
                f"{place}: the {size:g} of '{product.name}' was passed over: its parts seem to be for one."
            )
            continue
        inner = _inside(direct, parts)
        # A report for a batch may multiply every level out; a bill for a batch has others below it.
        is_multiplied = are_totals is None and all(_is_multiple(line, _held(line)) for line in inner)
        for line in reversed(inner) if is_multiplied else ():
            _scale(line, 1 / _held(line))
        for line in direct + (inner if are_totals else []):
            _scale(line, 1 / size)
        notice = _batch_notice(product, place, size, direct)
        if inner and not are_totals:
            taken = "for the batch too" if is_multiplied else "per parent"
            notice += f" Those of {names_of(inner)} were taken as {taken}."
        notices.append(notice)


def _inside(assemblies: list[Line], parts: dict[Line, list[Line]]) -> list[Line]:
    """Their parts at every depth, parents first."""
    queue, seen = list(assemblies), set(assemblies)
    for line in queue:
        queue += [part for part in parts.get(line, ()) if part not in seen]
        seen.update(parts.get(line, ()))
    return queue[len(assemblies) :]


def _is_multiple(line: Line, size: float) -> bool:
    """What is measured can be divided by anything."""
    return unit_of(line.unit) != PIECE or without_noise((line.quantity or 1) / size).is_integer()


def _held(line: Line) -> float:
    """How many parents the line's quantity is spread over, if it is a total."""
    return sum(holder.quantity or 1 for holder in line.holders)


def _scale(line: Line, factor: float) -> None:
    if line.cell("quantity") is not BROKEN:
        line.quantity = without_noise((line.quantity or 1) * factor)


def _batch_notice(holder: Line, place: str, size: float, parts: list[Line]) -> str:
    broken = [line for line in parts if not _is_multiple(line, 1)]
    rest = f" That leaves a fraction of {names_of(broken)}." if broken else ""
    return f"{place}: the bill of '{holder.name}' is for {size:g}, so it was divided by that.{rest}"


def divide_totals(lines: list[Line], faults: list[Fault]) -> None:
    for line, parents in [(line, _held(line)) for line in lines if line.holders and line.quantity]:
        total = line.quantity or 1.0
        _scale(line, 1 / parents)
        if total.is_integer() and float(parents).is_integer() and not _is_multiple(line, 1):
            problem = f"a total of {total:g} '{line.name}' does not divide among {parents:g} parents."
            mend = "If the quantities are per parent, say so with the setting quantities."
            faults.append(Fault(line.place("quantity"), problem, mend))


def add_scrap(lines: list[Line], found: Findings) -> None:
    """As SAP and Business Central do: 2 with 25% of scrap are 2.5."""
    raised = []
    for line in lines:
        scrap = _number(line, "scrap", found.faults)
        if scrap and not line.parent:
            found.notices.append(
                f"{line.place('scrap')}: the scrap of the product '{line.name}' was not applied. "
                "Give it as test_yield."
            )
        elif scrap:
            if scrap < 0:
                found.faults.append(Fault(line.place("scrap"), "the scrap is negative.", "Give 0 or more."))
            is_share = isinstance(line.cell("scrap"), Percentage) or "%" in line.text("scrap")
            _scale(line, 1 + (scrap if is_share else scrap / 100))
            raised.append(line)
    if raised:
        found.notices.append(
            f"{raised[0].place('scrap')}: the percentages in '{header_of(raised[0].column('scrap'))}' "
            f"were added to the quantities of {names_of(raised)}. A used unit then holds that many too: "
            "if you reuse such a part, lower its chance of working to match."
        )


def add_up_positions(parts: list[Line], notices: list[str]) -> None:
    """An assembly may list one part at several positions. Its first line then counts them all."""
    for first, *others in namesakes(line for line in parts if line.name).values():
        for line in others:
            first.quantity = without_noise((first.quantity or 1) + (line.quantity or 1))
            line.row.is_counted_above = True
            ours, theirs = (one.row.get("notes", {}) for one in (first, line))
            unlike = [title for at, title in ours if ours[at, title] != theirs[at, title]]
            details = (*line.columns("detail"), *line.columns("type"))
            unlike += [header_of(key) for key in details if line.text(key) != first.text(key)]
            doubt = f" The rows differ in {some_of(unlike)}: if these are two parts, give them two names."
            notices.append(
                f"{line.row.place}: '{line.name}' is in '{line.parent}' again: the quantities were added."
                + (doubt if unlike else "")
            )
