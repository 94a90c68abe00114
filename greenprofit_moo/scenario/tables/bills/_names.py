"""One name for each part of an export, and another for each other part."""

import re
from collections import defaultdict

from greenprofit_moo.errors import Fault, Findings, InputError
from greenprofit_moo.formats._numbers import Unreadable, is_blank, is_dash
from greenprofit_moo.formats._text import Names, fold_name
from greenprofit_moo.scenario.tables.bills._line import Line, header_of, names_of, namesakes


def name_parts(lines: list[Line], found: Findings) -> None:
    """A part goes by its description, or else by its number; by both, if a description has several."""
    described: dict[str, str] = {}
    for line in lines:
        number, line.name = line.text("part_number"), line.text("name") or line.text("description")
        line.number = "" if is_blank(number) or is_dash(number) else number
        if line.number and line.text("description"):
            first = described.setdefault(fold_name(number), line.name)
            if fold_name(first) != line.key:
                problem = f"part {number} is '{line.name}' here, but '{first}' above."
                found.faults.append(
                    Fault(line.place("description"), problem, "Give each number one description.")
                )
    for line in lines:
        details = filter(None, map(line.text, line.columns("detail")))
        line.name = line.name or described.get(fold_name(line.number), line.number) or next(details, "")
    for alike in namesakes(line for line in lines if line.name).values():
        if len({fold_name(line.number) for line in alike if line.number}) > 1:
            for line in (line for line in alike if line.number):
                line.name = f"{line.name} ({line.number})"
    for alike in namesakes(line for line in lines if line.name and not line.left_out).values():
        _tell_apart(alike, found.notices)


def require_names(lines: list[Line]) -> None:
    """A row without a part would upset the levels and the quantities, and be blamed for those instead."""
    faults = []
    for line in (line for line in lines if not (line.name or line.left_out)):
        cells = (line.cell(role) for role in ("name", "description", "part_number"))
        stray = ("names no part.", "Give its name. If it is a total or a row of units, remove it.")
        faults.append(
            Fault(line.row.place, *next((one for one in cells if isinstance(one, Unreadable)), stray))
        )
    if faults:
        raise InputError(*faults)


def _tell_apart(alike: list[Line], notices: list[str]) -> None:
    """A value or a size makes two parts of one description; of one number, a variant or a length."""
    details: dict[Line, list[str]] = defaultdict(list)
    headers = []
    for column in alike[0].columns("detail") if len(alike) > 1 else ():
        if all(line.number for line in alike) and not re.search("(?i)variant|configuration|length", column):
            continue
        so_far = {tuple(details[line]) for line in alike}
        with_it = {(*details[line], fold_name(line.text(column))) for line in alike}
        if len(with_it) > len(so_far) and len({fold_name(line.text(column)) for line in alike} - {""}) > 1:
            headers.append(f"'{header_of(column)}'")
            for line in alike:
                details[line].append(line.text(column))
    if headers:
        for line in (line for line in alike if any(details[line])):
            line.name = f"{line.name} ({', '.join(filter(None, details[line]))})"
        notices.append(
            f"{alike[0].row.place}: {names_of(alike)} are different parts, by {' and '.join(headers)}."
        )


class PartFinder:
    """Finds the part that a cell means, by its name or else by its number."""

    def __init__(self, lines: list[Line]) -> None:
        self._names = Names(line.name for line in lines if line.name)
        self._by_number = {fold_name(line.number): line.name for line in lines if line.number}

    def find(self, reference: str) -> str | None:
        return self._names.find(reference) or self._by_number.get(fold_name(reference))
