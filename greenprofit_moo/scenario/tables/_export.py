"""From a bill of materials as a system exports it to rows that have a name, a parent and a quantity."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from greenprofit_moo.errors import Fault, Findings, InputError, some_of
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._grid import cell_text
from greenprofit_moo.formats._numbers import BadValueError, Unreadable, is_blank, is_dash, parse_number, shown
from greenprofit_moo.formats._text import Names, fold_name, tidy_name
from greenprofit_moo.scenario._bom import without_noise
from greenprofit_moo.scenario.tables._export_columns import OUTLINE

_MARK = r"[.·…>»*+_\-–—|]"
_DEPTH = re.compile(rf"(?:{_MARK}|\s|level|lvl|l)*(\d{{1,4}})(?:[.,]0)?", re.IGNORECASE)
_MARKS = re.compile(rf"(?:{_MARK}|\s)*")
_LEVELS = "Write levels as 0, 1, 2, as .1, ..2, as > > or as 1.2.1."
_NAMELESS_PRODUCT = "Product"


def read_export(
    rows: list[Entry], source: str, are_totals: bool | None, extends: bool, found: Findings
) -> None:
    """Change the rows in place. `are_totals` is the setting, if given; `source` is the table's place."""
    headers = {key for row in rows for key in row.places}
    has_parents = any("parent" in row for row in rows)
    level = None if has_parents else next((key for key in ("level", "position") if key in headers), None)
    is_export = bool(level or headers & {"description", "quantity per", "total quantity"})
    if not (is_export or are_totals or headers & {"level", "position", "part_number"}):
        return
    _name(rows, found.faults)
    for row in rows:
        for key in {"quantity per", "total quantity"} & row.places.keys():
            _rename(row, key, "quantity")
    holders = _by_levels(rows, level, found) if level else _by_parents(rows, is_export and not extends)
    if has_parents:
        found.notices.extend(_levels_against_parents(rows, holders))
    for row in rows:
        row.pop("level", None)
        row.pop("position", None)
    if are_totals or (are_totals is None and "total quantity" in headers):
        _divide_totals(rows, holders, found.faults)
        found.notices.append(f"{source}: quantities were taken as totals for one product, not per parent.")
    elif is_export and not extends and not any("quantity" in row.places for row in rows):
        found.notices.append(f"{source}: has no column of quantities, so each is 1. Head it 'quantity'.")
    elif is_export and are_totals is None:
        found.notices.append(
            f"{source}: quantities were taken as per parent. If they are totals for one product, "
            "give the setting quantities as total, or convert the bare export with --totals."
        )
    if level:
        _add_up_positions(rows, holders, found)
        if faults := list(_unlike_listings(rows, holders)):
            raise InputError(*faults)


def _rename(row: Entry, old: str, new: str) -> None:
    row.places[new] = row.places.pop(old)
    if old in row:
        row[new] = row.pop(old)


def _text(row: Entry, key: str) -> str:
    return tidy_name(cell_text(row.get(key, "")))


def _name(rows: list[Entry], faults: list[Fault]) -> None:
    """A part goes by its description, or else by its number; by both, if a description has several."""
    described: dict[str, str] = {}
    numbers: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        number = _text(row, "part_number")
        if is_blank(number) or is_dash(number):
            number = ""
            if not isinstance(row.get("part_number"), Unreadable):
                row.pop("part_number", None)
        if "description" in row.places:
            _rename(row, "description", "name")
            if number and _text(row, "name"):
                first = described.setdefault(fold_name(number), _text(row, "name"))
                if fold_name(first) != fold_name(_text(row, "name")):
                    problem = f"part {number} is '{row['name']}' here, but '{first}' above."
                    faults.append(Fault(row.place_of("name"), problem, "Give each number one description."))
        if number:
            if "name" not in row:
                row.put("name", described.get(fold_name(number), number), row.place_of("part_number"))
            numbers[fold_name(_text(row, "name"))].add(fold_name(number))
    by_number = {}
    for row in rows:
        if number := _text(row, "part_number"):
            if len(numbers[fold_name(_text(row, "name"))]) > 1:
                row["name"] = f"{_text(row, 'name')} ({number})"
            by_number[fold_name(number)] = row["name"]
    names = Names(_text(row, "name") for row in rows)
    for row in rows if by_number else ():
        parent = _text(row, "parent")
        if fold_name(parent) in by_number and not names.find(parent):
            row["parent"] = by_number[fold_name(parent)]


def _product_row(name: str, first: Entry) -> Entry:
    product = Entry(first.place, first.notation)
    product["name"] = name
    return product


def _by_parents(rows: list[Entry], may_lack_product: bool) -> dict[int, list[Entry]]:
    """By each row's id, the rows of its parent whose parts it counts: the one above, if it is repeated."""
    names = Names(_text(row, "name") for row in rows)
    parents = [_text(row, "parent") for row in rows]
    absent = {parent for parent in parents if not names.find(parent)}
    if may_lack_product and all(parents) and len(absent) == 1:
        rows.insert(0, _product_row(absent.pop(), rows[0]))
    uses, listed = defaultdict(list), defaultdict(list)
    for row in rows:
        uses[fold_name(_text(row, "name"))].append(row)
        listed[fold_name(_text(row, "parent")), fold_name(_text(row, "name"))].append(row)
    return {
        id(row): [uses[parent][at]] if 1 < len(repeats) == len(uses[parent]) else uses[parent]
        for (parent, _), repeats in listed.items()
        for at, row in enumerate(repeats)
        if parent
    }


def _levels_against_parents(rows: list[Entry], holders: dict[int, list[Entry]]) -> Iterator[str]:
    """Some systems give the product as the parent of every row, so that only the levels show assemblies."""
    first: dict[int, int] = {}
    for row in rows:
        parents, match = holders.get(id(row), []), _DEPTH.fullmatch(_text(row, "level"))
        if match and len(parents) == 1 and first.setdefault(id(parents[0]), int(match[1])) != int(match[1]):
            yield (
                f"{row.place_of('level')}: the parts of '{_text(row, 'parent')}' have different levels. "
                "The column of parents was followed; remove it to go by the levels."
            )
            return


def _by_levels(rows: list[Entry], key: str, found: Findings) -> dict[int, list[Entry]]:
    """Give each row its parent, and return that parent's row by each row's id."""
    outlines = _outlines(rows, key)
    depths = [len(outline) for outline in outlines] if outlines else _depths(rows, key)
    top, product = min(depths), _missing_product(rows, depths, found)
    above, holders, faults = {top - 1: product} if product else {}, {}, []
    numbered = dict(zip(outlines, rows, strict=False))
    for at, (row, depth) in enumerate(zip(rows, depths, strict=True)):
        if depth == top and not product:
            above = {top: row}
            continue
        holder = above.get(depth - 1)
        if outlines and len(outlines[at]) > 1:
            # The number names its parent, also when the rows have been sorted.
            stem = outlines[at][:-1]
            is_above = holder is not None and _outline(holder.get(key, "")) in (stem, _as_decimal(stem))
            holder = holder if is_above else numbered.get(stem)
        if holder is None:
            problem = (
                f"'{_text(row, 'name')}' skips a level: no row above is the parent of {shown(row[key])}."
            )
            faults.append(Fault(row.place_of(key), problem, "Add the missing assembly, or mend the level."))
        else:
            holders[id(row)] = [holder]
            row.put("parent", holder.get("name", ""), row.place_of(key))
        above = {level: one for level, one in above.items() if level < depth} | {depth: row}
    if faults:
        raise InputError(*faults)
    if product:
        rows.insert(0, product)
    return holders


def _missing_product(rows: list[Entry], depths: list[int], found: Findings) -> Entry | None:
    """A row to put above all others, unless those at the top level are products themselves."""
    top, first = min(depths), rows[0]
    # Only a part directly in a product has a chance of working by grade.
    with_chances = {depth for row, depth in zip(rows, depths, strict=True) if "works" in row}
    is_alone = depths.count(top) == 1 < len(rows) and depths[0] == top
    is_product = is_alone and (top == 0 or _quantity(first) in (1, None))
    if top not in with_chances and (is_product or top + 1 in with_chances):
        return None
    names, name = Names(_text(row, "name") for row in rows), _NAMELESS_PRODUCT
    while names.find(name):
        name = f"Whole {name.lower()}"
    found.notices.append(f"{first.place}: there is no row for the product, so '{name}' was added above.")
    return _product_row(name, first)


def _outline(cell: Any) -> tuple[int, ...]:
    """1.0 is 1, and the product may be 0."""
    numbers = [int(number) for number in re.findall(r"\d+", cell_text(cell))]
    while numbers and not numbers[-1]:
        numbers.pop()
    return tuple(numbers[1:] if numbers[:1] == [0] else numbers)


def _as_decimal(outline: tuple[int, ...]) -> tuple[int, ...]:
    """A spreadsheet takes 1.10 for a number, and keeps 1.1."""
    return (outline[0], int(str(outline[1]).rstrip("0") or 0)) if len(outline) == 2 else outline


def _outlines(rows: list[Entry], key: str) -> list[tuple[int, ...]]:
    """Empty unless the rows are numbered like 1, 1.1, 1.2, 2."""
    cells = [row.get(key, "") for row in rows]
    texts = [cell_text(cell) for cell in cells]
    if not all(map(OUTLINE.fullmatch, texts[1:])) or not (cells[0] == "" or OUTLINE.fullmatch(texts[0])):
        return []
    outlines = [_outline(cell) for cell in cells]
    is_nested = any(len(outline) > 1 for outline in outlines) or any(
        re.match(r"0[.,][2-9]", t) for t in texts
    )
    return outlines if is_nested or key == "position" else []


def _depths(rows: list[Entry], key: str) -> list[int]:
    texts = [cell_text(row.get(key, "")) for row in rows]
    are_marks = all(map(_MARKS.fullmatch, texts))
    depths, faults = [], []
    for row, text in zip(rows, texts, strict=True):
        cell, place = row.get(key), row.place_of(key)
        if isinstance(cell, Unreadable):
            faults.append(Fault(place, cell.problem, "Format the column as Text, and import it again."))
        elif are_marks or (row is rows[0] and not text) or (text and _MARKS.fullmatch(text)):
            depths.append(len(re.findall(_MARK, text.replace("…", "..."))))
        elif text in ("0.1", "0,1"):
            # What a spreadsheet makes of .1
            depths.append(1)
        elif match := _DEPTH.fullmatch(text):
            depths.append(int(match[1]))
        elif key == "position" or not OUTLINE.fullmatch(text):
            problem = f"{shown(text)} is not a level." if text else "is missing."
            faults.append(Fault(f"{place} (level of '{_text(row, 'name')}')", problem, _LEVELS))
    if faults or len(depths) < len(rows):
        raise InputError(*faults or [Fault(rows[0].place_of(key), "the levels are of two kinds.", _LEVELS)])
    return depths


def _quantity(row: Entry) -> float | None:
    """None if it cannot be read, which is reported with all other values."""
    with suppress(BadValueError):
        cell = row.get("quantity", 1)
        return None if "%" in str(cell) else max(parse_number(cell, row.notation), 0) or None
    return None


def _divide_totals(rows: list[Entry], holders: dict[int, list[Entry]], faults: list[Fault]) -> None:
    totals = {id(row): _quantity(row) for row in rows}
    for row in rows:
        total, parents = totals[id(row)], sum(totals[id(one)] or 0 for one in holders.get(id(row), ()))
        if total and parents and "quantity" in row:
            row["quantity"] = without_noise(total / parents)
            if total.is_integer() and float(parents).is_integer() and not row["quantity"].is_integer():
                problem = f"a total of {total:g} '{row['name']}' does not divide among {parents:g} parents."
                mend = "If the quantities are per parent, say so with the setting quantities."
                faults.append(Fault(row.place_of("quantity"), problem, mend))


def _add_up_positions(rows: list[Entry], holders: dict[int, list[Entry]], found: Findings) -> None:
    """An assembly may list one part at several positions. Its first row then counts them all."""
    first: dict[tuple[int, str], Entry] = {}
    for row in (row for row in rows if id(row) in holders):
        earlier = first.setdefault((id(holders[id(row)][0]), fold_name(_text(row, "name"))), row)
        so_far, more = _quantity(earlier), _quantity(row)
        if earlier is not row and so_far and more and _text(row, "name"):
            earlier["quantity"], row.is_counted_above = without_noise(so_far + more), True
            found.notices.append(
                f"{row.place}: '{row['name']}' is in '{row['parent']}' again: the quantities were added."
            )


def _unlike_listings(rows: list[Entry], holders: dict[int, list[Entry]]) -> Iterator[Fault]:
    """An assembly is the same at each use. A use that lists no parts stands for the others."""
    parts: dict[int, dict[str, str]] = defaultdict(dict)
    for row in (row for row in rows if id(row) in holders):
        parts[id(holders[id(row)][0])][fold_name(_text(row, "name"))] = _text(row, "name")
    first: dict[str, Entry] = {}
    for row in (row for row in rows if id(row) in parts):
        earlier = first.setdefault(fold_name(_text(row, "name")), row)
        here, there = parts[id(row)], parts[id(earlier)]
        if odd := [name for key, name in (here | there).items() if (key in here) != (key in there)]:
            problem = f"'{_text(row, 'name')}' differs from its use at {earlier.place}, in {some_of(odd)}."
            yield Fault(
                row.place, problem, "List the same parts, or give the two assemblies different names."
            )
