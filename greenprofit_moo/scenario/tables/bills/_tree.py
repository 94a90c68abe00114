"""Which line of an export holds which: by levels or by parents. Products that have no row get one."""

import re
from itertools import groupby
from math import gcd
from typing import Any

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._grid import cell_text
from greenprofit_moo.formats._numbers import Unreadable, shown
from greenprofit_moo.formats._text import Names, fold_name
from greenprofit_moo.scenario.tables.bills._columns import OUTLINE
from greenprofit_moo.scenario.tables.bills._line import Line, namesakes
from greenprofit_moo.scenario.tables.bills._names import PartFinder

_MARK = r"[.·…>»*+_\-–—|]"
_DEPTH = re.compile(rf"(?:{_MARK}|\s|level|lvl|l)*(\d{{1,4}})(?:[.,]0)?", re.IGNORECASE)
_MARKS = re.compile(rf"(?:{_MARK}|\s)*")
_LEVELS = "Write levels as 0, 1, 2, as .1, ..2, as > > or as 1.2.1."
_NAMELESS_PRODUCT = "Product"


def by_parents(lines: list[Line], role: str, may_lack_products: bool, notices: list[str]) -> list[Line]:
    """`role` is that of the column which names each line's parent."""
    parts = PartFinder(lines)
    for line in lines:
        line.parent = parts.find(line.text(role)) or line.text(role)
        if may_lack_products and line.parent == line.name and line.text("level") in ("0", "00"):
            line.parent = ""
    if may_lack_products and all(line.parent for line in lines):
        lines = _with_products(lines, role, parts)
    uses = namesakes(lines)
    listed: dict[str, list[Line]] = {}
    for line in (line for line in lines if line.parent):
        listed.setdefault(fold_name(line.parent), []).append(line)
    for parent, its_lines in listed.items():
        holders, repeats = uses.get(parent, []), namesakes(its_lines).values()
        # Under a column of parents, an assembly may list all its parts again at each use.
        is_relisted = role == "parent" and len(holders) > 1 and gcd(*map(len, repeats)) % len(holders) == 0
        for same in repeats:
            for at, line in enumerate(same):
                line.holders = [holders[at * len(holders) // len(same)]] if is_relisted else holders
    notices.extend(_levels_against_parents(lines))
    return lines


def _with_products(lines: list[Line], role: str, parts: PartFinder) -> list[Line]:
    """A parent that is no part is a product. Its line comes before those of its parts."""
    heads: dict[str, Line] = {}
    for line in (line for line in lines if not parts.find(line.parent)):
        heads.setdefault(fold_name(line.parent), line)
    products = _products_of(list(heads.values()), role, lines)
    for line in lines:
        if first := heads.get(fold_name(line.parent)):
            line.parent = products[first].name
    return [one for line in lines for one in (products.get(line), line) if one]


def _products_of(firsts: list[Line], role: str, lines: list[Line]) -> dict[Line, Line]:
    """The product that each of these lines names as its head."""
    products, has_numbers = {}, any(line.number for line in lines)
    for first in firsts:
        head, name = first.text(role), first.text("head name")
        is_number = (name and name != head) or (has_numbers and any(map(str.isdigit, head)))
        products[first] = _product(name or head, first, head if is_number else "")
    alike = namesakes([*lines, *products.values()])
    for product in products.values():
        if product.number and any(other.number != product.number for other in alike[product.key]):
            product.name = f"{product.name} ({product.number})"
    return products


def _product(name: str, first: Line, number: str = "") -> Line:
    return Line(Entry(first.row.place, first.row.notation), name, number)


def _levels_against_parents(lines: list[Line]) -> list[str]:
    """Some systems give the product as the parent of every row, so that only the levels show assemblies."""
    first: dict[Line, int] = {}
    for line in lines:
        match = _DEPTH.fullmatch(line.text("level"))
        if (
            match
            and len(line.holders) == 1
            and first.setdefault(line.holders[0], int(match[1])) != int(match[1])
        ):
            return [
                f"{line.place('level')}: the parts of '{line.parent}' have different levels. "
                "The column of parents was followed; remove it to go by the levels."
            ]
    return []


def heads_are_products(lines: list[Line]) -> bool:
    """Beside levels, a head that is never a part of another is the product, and not the line's parent."""
    parts = PartFinder([line for line in lines if not _is_its_head(line)])
    return not any(parts.find(line.text("head")) for line in lines)


def _is_its_head(line: Line) -> bool:
    return bool(line.text("head")) and fold_name(line.text("head")) in (line.key, fold_name(line.number))


def by_levels(lines: list[Line], role: str, notices: list[str]) -> list[Line]:
    """`role` is that of the column of levels or positions. Each head has a tree of its own."""
    bills = [list(bill) for _, bill in groupby(lines, lambda line: fold_name(line.text("head")))]
    headed = [bill[0] for bill in bills if bill[0].text("head") and not _is_its_head(bill[0])]
    products = _products_of(headed, "head", lines)
    return [line for bill in bills for line in _tree(bill, role, products.get(bill[0]), notices)]


def _tree(lines: list[Line], role: str, product: Line | None, notices: list[str]) -> list[Line]:
    outlines = _outlines(lines, role)
    depths = [len(outline) for outline in outlines] if outlines else _depths(lines, role)
    top, faults = min(depths), []
    if _are_products(lines, depths):
        # Above a product at level 0, a head is only its label.
        product = product if top else None
    else:
        product = product or _nameless_product(lines, depths, notices)
    above = {top - 1: product} if product else {}
    numbered = dict(zip(outlines, lines, strict=False))
    for at, (line, depth) in enumerate(zip(lines, depths, strict=True)):
        if depth == top and not product:
            above = {top: line}
            continue
        holder = above.get(depth - 1)
        if outlines and len(outlines[at]) > 1:
            # The number names its parent, also when the rows have been sorted.
            stem = outlines[at][:-1]
            is_above = holder is not None and _outline(holder.cell(role)) in (stem, _as_decimal(stem))
            holder = holder if is_above else numbered.get(stem)
        if holder is None:
            problem = f"'{line.name}' skips a level: no row above is the parent of {shown(line.cell(role))}."
            faults.append(Fault(line.place(role), problem, "Add the missing assembly, or mend the level."))
        else:
            line.holders, line.parent = [holder], holder.name
            line.row.places["parent"] = line.place(role)
        above = {level: one for level, one in above.items() if level < depth} | {depth: line}
    if faults:
        raise InputError(*faults)
    return [product, *lines] if product else lines


def _are_products(lines: list[Line], depths: list[int]) -> bool:
    """Whether the lines at the top level are products, and not the parts of one that has no row."""
    top = min(depths)
    # Only a part directly in a product has a chance of working by grade.
    with_chances = {depth for line, depth in zip(lines, depths, strict=True) if "works" in line.row}
    if with_chances & {top, top + 1}:
        return top not in with_chances
    tops = [at for at, depth in enumerate(depths) if depth == top]
    quantities = {lines[at].quantity for at in tops}
    with_parts = sum(at + 1 < len(depths) and depths[at + 1] > top for at in tops)
    if tops[0] or with_parts <= len(tops) / 2:
        return False
    if top == 0:
        return with_parts == len(tops) or quantities <= {1, None}
    is_uncounted = quantities == {None} and any(line.quantity for line in lines)
    return is_uncounted or (len(tops) == 1 and quantities <= {1, None})


def _nameless_product(lines: list[Line], depths: list[int], notices: list[str]) -> Line:
    names, name = Names(line.name for line in lines), _NAMELESS_PRODUCT
    while names.find(name):
        name = f"Whole {name.lower()}"
    mend = " If the top rows are products, count the levels from 0." if 0 < min(depths) < max(depths) else ""
    notices.append(
        f"{lines[0].row.place}: there is no row for the product, so '{name}' was added above.{mend}"
    )
    return _product(name, lines[0])


def _outline(cell: Any) -> tuple[int, ...]:
    """1.0 is 1, and the product may be 0."""
    numbers = [int(number) for number in re.findall(r"\d+", cell_text(cell))]
    while numbers and not numbers[-1]:
        numbers.pop()
    return tuple(numbers[1:] if numbers[:1] == [0] else numbers)


def _as_decimal(outline: tuple[int, ...]) -> tuple[int, ...]:
    """A spreadsheet takes 1.10 for a number, and keeps 1.1."""
    return (outline[0], int(str(outline[1]).rstrip("0") or 0)) if len(outline) == 2 else outline


def _outlines(lines: list[Line], role: str) -> list[tuple[int, ...]]:
    """Empty unless the rows are numbered like 1, 1.1, 1.2, 2."""
    cells = [line.cell(role) for line in lines]
    texts = [cell_text(cell) for cell in cells]
    if not all(map(OUTLINE.fullmatch, texts[1:])) or not (cells[0] == "" or OUTLINE.fullmatch(texts[0])):
        return []
    outlines = [_outline(cell) for cell in cells]
    is_nested = any(len(outline) > 1 for outline in outlines) or any(
        re.match(r"0[.,][2-9]", t) for t in texts
    )
    return outlines if is_nested or role == "position" else []


def _depths(lines: list[Line], role: str) -> list[int]:
    texts = [cell_text(line.cell(role)) for line in lines]
    are_marks = all(map(_MARKS.fullmatch, texts))
    depths, faults = [], []
    for line, text in zip(lines, texts, strict=True):
        cell, place = line.cell(role), line.place(role)
        if isinstance(cell, Unreadable):
            faults.append(Fault(place, cell.problem, "Format the column as Text, and import it again."))
        elif are_marks or (line is lines[0] and not text) or (text and _MARKS.fullmatch(text)):
            depths.append(len(re.findall(_MARK, text.replace("…", "..."))))
        elif text in ("0.1", "0,1"):
            # What a spreadsheet makes of .1
            depths.append(1)
        elif match := _DEPTH.fullmatch(text):
            depths.append(int(match[1]))
        elif role == "position" or not OUTLINE.fullmatch(text):
            problem = f"{shown(text)} is not a level." if text else "is missing."
            faults.append(Fault(f"{place} (level of '{line.name}')", problem, _LEVELS))
    if faults or len(depths) < len(lines):
        raise InputError(*faults or [Fault(lines[0].place(role), "the levels are of two kinds.", _LEVELS)])
    return depths
