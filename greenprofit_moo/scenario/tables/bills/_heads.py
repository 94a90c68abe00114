"""Exports that name the head of each bill: on all its lines, or only on the first."""

from collections import defaultdict
from contextlib import suppress

from greenprofit_moo.errors import some_of
from greenprofit_moo.formats._numbers import BadValueError, parse_yes_no
from greenprofit_moo.formats._text import fold_name
from greenprofit_moo.scenario.tables.bills._line import Line

_FLAGS = ("active", "default")
_OF_THE_BILL = ("parent", "head", "head name", "batch", "batch unit", "version", *_FLAGS)
_OF_THE_PART = ("name", "description", "part_number", "quantity")


def one_bill_for_each_head(lines: list[Line], role: str, notices: list[str]) -> list[Line]:
    """The lines of the bills that count, each with its head. `role` is that of the heads' column."""
    kept: set[Line] = set()
    for head, bills in _bills_by_head(lines, role).items():
        if not head:
            kept.update(*bills)
            continue
        chosen = max(bills, key=lambda bill: [any(_says(line, flag) for line in bill) for flag in _FLAGS])
        kept.update(chosen)
        first, inactive = chosen[0], [line for line in chosen if _says(line, "active") is False]
        if others := [bill[0].text("version") or bill[0].row.place for bill in bills if bill is not chosen]:
            notices.append(
                f"{first.row.place}: '{first.text(role)}' has {len(bills)} bills. "
                f"This one was read, and {some_of(others)} left out. To use another, remove this one."
            )
        if inactive == chosen:
            notices.append(
                f"{first.place('active')}: '{first.text(role)}' has no active bill. This one was read."
            )
        else:
            for line in inactive:
                line.left_out = "they are not active"
    return [line for line in lines if line in kept]


def _bills_by_head(lines: list[Line], role: str) -> dict[str, list[list[Line]]]:
    """A row with a head and no part only lends its head to the rows below."""
    bills: dict[str, dict[object, list[Line]]] = defaultdict(lambda: defaultdict(list))
    is_sparse, first = _is_written_once(lines, role), lines[0]
    for line in lines:
        continues = line.text(role) == first.text(role) and _has_part(line) and not _has_part(first)
        if continues or (is_sparse and not line.text(role)):
            _copy_head(first, line)
        else:
            first = line
        if _has_part(line):
            # Where a head is written once for each bill, a second time begins a second bill.
            version = first if is_sparse and role == "head" else fold_name(line.text("version"))
            bills[fold_name(line.text(role))][version].append(line)
    return {head: list(versions.values()) for head, versions in bills.items()}


def _has_part(line: Line) -> bool:
    return any(key in line.row for key in (*_OF_THE_PART, *line.columns("detail")))


def _is_written_once(lines: list[Line], role: str) -> bool:
    """A blank parent marks a product, unless some parent has no row: then it means 'as above'."""
    if not lines[0].text(role) or all(line.text(role) for line in lines):
        return False
    parts = {fold_name(line.text(key)) for line in lines for key in _OF_THE_PART[:3]}
    return role == "head" or bool({fold_name(line.text(role)) for line in lines} - parts - {""})


def _copy_head(first: Line, line: Line) -> None:
    for column in map(first.column, _OF_THE_BILL):
        if column in first.row and column not in line.row:
            line.row.put(column, first.row[column], first.row.place_of(column))


def _says(line: Line, role: str) -> bool | None:
    with suppress(BadValueError):
        return parse_yes_no(line.cell(role))
    return None
