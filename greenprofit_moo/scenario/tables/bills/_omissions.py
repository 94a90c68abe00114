"""Lines of an export that are not in the product: those that are not fitted, alternates, labour and text."""

import re
from collections import defaultdict
from contextlib import suppress

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._numbers import (
    BadValueError,
    is_blank,
    is_dash,
    parse_number,
    parse_yes_no,
    shown,
)
from greenprofit_moo.formats._text import fold_key, fold_name
from greenprofit_moo.scenario.tables.bills._columns import NOT_FITTED
from greenprofit_moo.scenario.tables.bills._line import Line, header_of, names_of, parts_by_holder
from greenprofit_moo.scenario.tables.bills._units import is_time

_NO_PART = {
    "type": "resource|labou?r|service|operation|(work|machine) cent(er|re)|text|comment|document|drawing",
    "structure": "reference",
    "category": "[td]|(text|document)( item)?",
}
"""By the role of a column, the cells in it that mark a line which is no part."""
_FITTED = re.compile(r"fit(ted)?|populated?|placed?|install(ed)?|mount(ed)?|stuff(ed)?|included?|primary")
_UNFITTED = re.compile(r"n[fpm]|excluded?( from \w+)?|suppressed|deleted")


def mark_omissions(line: Line, is_export: bool, faults: list[Fault]) -> None:
    """What the line's own cells say. In a table of ours, a name is only a name."""
    for role in ("not fitted", "fitted"):
        for column in (column for column in line.columns(role) if line.text(column)):
            try:
                if not _is_fitted(line.text(column), column, role == "fitted"):
                    line.left_out = f"the column '{header_of(column)}' marks them as not fitted"
            except BadValueError as error:
                faults.append(Fault(line.place(column), error.problem, error.mend))
    for column in line.columns("alternate"):
        if not _is_no(line.text(column)):
            line.left_out = f"the column '{header_of(column)}' marks them as alternates"
    for role, pattern in _NO_PART.items():
        for column in line.columns(role):
            if re.fullmatch(pattern, line.text(column).casefold()):
                line.left_out = f"their '{header_of(column)}' is {shown(line.text(column))}, which is no part"
    for role in ("remark", "detail", "type", "description", "quantity", *["name"] * is_export):
        for mark in filter(None, (NOT_FITTED.search(line.text(column)) for column in line.columns(role))):
            line.left_out = line.left_out or f"they are marked '{mark[0]}'"


def mark_by_quantity(line: Line) -> None:
    if line.left_out or not line.parent:
        return
    if is_time(line.unit):
        line.left_out = "they are time and no part: give it as hours, or in assemble_cost"
    elif line.quantity is not None and line.quantity <= 0:
        line.left_out = "their quantity is " + ("negative, as a by-product's is" if line.quantity else "0")


def _is_fitted(text: str, column: str, yes_is_fitted: bool) -> bool:
    if NOT_FITTED.search(text) or _UNFITTED.fullmatch(text.casefold()):
        return False
    if _FITTED.fullmatch(text.casefold()) or is_blank(text) or (is_dash(text) and not yes_is_fitted):
        return True
    is_yes = text in "✓✔☑" or fold_key(text) == fold_key(header_of(column)) or parse_yes_no(text)
    return is_yes == yes_is_fitted


def _is_no(text: str) -> bool:
    with suppress(BadValueError):
        return is_blank(text) or is_dash(text) or not parse_yes_no(text)
    return False


def mark_alternates(lines: list[Line]) -> None:
    """Of each group in an assembly one line counts: the most used, or else the first by priority."""
    for parts in parts_by_holder(lines).values():
        groups = defaultdict(list)
        for line in parts:
            if not (line.left_out or _is_no(line.text("group"))):
                groups[fold_name(line.text("group"))].append(line)
        for group in groups.values():
            chosen = min(
                group, key=lambda line: (-_rank(line, "probability", 0), _rank(line, "priority", 1e9))
            )
            for line in (line for line in group if line is not chosen):
                line.left_out = (
                    f"they are alternates to '{chosen.name}', by '{header_of(line.column('group'))}'"
                )


def _rank(line: Line, role: str, otherwise: float) -> float:
    with suppress(BadValueError):
        return parse_number(line.cell(role), line.row.notation)
    return otherwise


def without_omissions(lines: list[Line], notices: list[str]) -> list[Line]:
    """An assembly takes its parts with it, unless another use of it relies on this listing."""
    listed = {holder for line in lines for holder in line.holders}
    unlisted = {line.key: line for line in lines if not line.left_out and line not in listed}
    gone = {line for line in lines if line.left_out}
    orphans = gone
    while orphans:
        for line in (line for line in lines if line.holders and line not in gone):
            heir = unlisted.get(line.holders[0].key)
            line.holders = [one for one in line.holders if one not in gone] or ([heir] if heir else [])
            if gone.issuperset(line.holders):
                line.left_out = "they are in an assembly that was left out"
        orphans = {line for line in lines if line.left_out} - gone
        gone |= orphans
    reasons = defaultdict(list)
    for line in (line for line in lines if line.left_out):
        reasons[line.left_out].append(line)
    for reason, same in reasons.items():
        count = "1 row" if len(same) == 1 else f"{len(same):,} rows"
        notices.append(f"{same[0].row.place}: left out {count} ({names_of(same)}): {reason}.")
    return [line for line in lines if not line.left_out]
