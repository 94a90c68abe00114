"""Reading the one plan that `pick` wrote, as JSON or as a workbook.

The workbook is read from the cells that people see, so an edit there is judged too.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from greenprofit_moo.errors import Fault, InputError, some_of, suggest
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._grid import WORKBOOK_SUFFIXES, Grid, Row, cell_text, split_at_header
from greenprofit_moo.formats._numbers import BadValueError, is_blank, is_dash, parse_number
from greenprofit_moo.formats._text import Names
from greenprofit_moo.model._columns import GROUPS, OBJECTIVES
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.results._record import read_versioned_json
from greenprofit_moo.scenario._schema import TWIN_OFFERS, Scenario

if TYPE_CHECKING:
    from greenprofit_moo.formats._xlsx_reader import WorkbookFile

PLAN_FORMAT = 2
UNITS_SOLD = "units_sold"
"""The JSON's key for a plan's `units`, since that name holds the units of measure."""
_NAME_THE_FILE = "Give the file that pick --out wrote."
_KEEP_THE_LABELS = "Keep the sheets, headers and labels as pick wrote them."


class ListSheet(NamedTuple):
    """A sheet with a row for each name, and period, that the plan uses."""

    title: str
    noun: str
    columns: Mapping[str, str]
    """For each group of decisions, its header. A unit may follow that, in brackets."""


PERIOD = "Period"
LIST_SHEETS = {
    "units": ListSheet("Sales", "Offer", {"units": "Units", "price": "Price"}),
    "sell": ListSheet("Spare parts", "Item", {"sell": "Units"}),
    "takeback": ListSheet("Takeback", "Grade", {"takeback": "Units", "buyback_price": "Buyback price"}),
    "run": ListSheet("Work orders", "Operation", {"run": "Runs"}),
    "buy": ListSheet("Purchase list", "Item", {"buy": "Units"}),
    "stock": ListSheet("Stock", "Item", {"stock": "Units"}),
    "recycle": ListSheet("Recycling", "Item", {"recycle": "Units"}),
}
OVERVIEW, THIS_PLAN = "Plan", "This plan"
OBJECTIVE_ROWS = {"Profit": "profit", "Saving": "saving"}
TWIN_ROWS = {
    "New units": ("units", "new"),
    "New price": ("price", "new"),
    "Remanufactured units": ("units", "reman"),
    "Remanufactured price": ("price", "reman"),
}
"""With one period and only the two offers of `product`, these rows stand in for the sheet of sales."""


class _Entry(NamedTuple):
    """One number of the plan. An objective has no name."""

    place: str
    value: float
    group: str
    name: str = ""
    period: str | None = None


def read_picked_plan(path: Path, scenario: Scenario) -> PlanTable | None:
    """What the file leaves out is NaN. None if it is not one of `pick`'s, and so may be a table of plans."""
    if path.suffix.lower() == ".json":
        return _plan_of(_json_entries(path), scenario)
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        from greenprofit_moo.formats._xlsx_reader import WorkbookFile

        book = WorkbookFile(path)
        if OVERVIEW in book.titles and any(sheet.title in book.titles for sheet in LIST_SHEETS.values()):
            return _plan_of(_workbook_entries(book), scenario)
    return None


def _plan_of(entries: Iterable[_Entry], scenario: Scenario) -> PlanTable:
    plans, faults = PlanTable.blank(scenario, 1), []
    columns, places = plans.columns, dict[tuple[object, ...], str]()
    periods = Names(filter(None, columns.periods))
    names = {group: Names(named) for group, named in columns.names.items()}
    for place, value, group, name, period in entries:
        known_period = period and periods.find(period)
        if group in OBJECTIVES:
            plans.objectives[0, OBJECTIVES.index(group)] = value
        elif (known := names[group].find(name)) is None:
            mend = suggest(name, columns.names[group]) or "Is the plan of another scenario?"
            faults.append(Fault(place, f"the scenario has no '{name}' under {group}.", mend))
        elif known_period not in columns.periods or (period and not known_period):
            problem = f"the scenario has no period '{period}'." if period else "has no period."
            mend = suggest(period or "", periods.known) or "Is the plan of another scenario?"
            faults.append(Fault(place, problem, mend))
        elif (first := places.setdefault((group, known, known_period), place)) != place:
            faults.append(
                Fault(place, f"'{name}' is given again, after {first}.", "Keep one, or make them agree.")
            )
        else:
            plans.group(group)[0, columns.periods.index(known_period), columns.names[group].index(known)] = (
                value
            )
    if faults:
        raise InputError(*faults)
    for group in ("units", "takeback"):
        plans.group(group)[np.isnan(plans.group(group))] = 0
    return plans


def _json_entries(path: Path) -> Iterator[_Entry]:
    def refuse(key: str, problem: str) -> InputError:
        return InputError(Fault(f"{path}: {key}", problem, _NAME_THE_FILE))

    def mapping(key: str, value: object) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise refuse(key, "is not a mapping of names.")
        return value

    def entry(key: str, value: Any, *what: Any) -> _Entry:
        if value is not None and not (type(value) in (int, float) and abs(value) < 1e300):
            raise refuse(key, f"{json.dumps(value)[:40]} is not a number.")
        return _Entry(f"{path}: {key}", np.nan if value is None else float(value), *what)

    document = read_versioned_json(path, PLAN_FORMAT, _NAME_THE_FILE)
    for objective in OBJECTIVES:
        if objective not in document:
            raise refuse(objective, "is missing, so this is no plan.")
        yield entry(objective, document[objective], objective)
    periods = mapping("periods", document.get("periods", {}))
    # Beside periods, the top level holds only their totals.
    for period, decisions in periods.items() or [(None, document)]:
        start = "" if period is None else f"periods.{period}."
        for group in GROUPS:
            key = UNITS_SOLD if group == "units" else group
            values = mapping(start + key, mapping(start, decisions).get(key, {}))
            for name, value in values.items():
                yield entry(f"{start}{key}.{name}", value, group, name, period)
            for name in TWIN_OFFERS if group in ("price", "units") else ():
                short = decisions.get(f"{group}_{name}")
                if short is not None and short != values.get(name, None if group == "price" else 0):
                    yield entry(f"{group}_{name}", short, group, name, period)


def _workbook_entries(book: "WorkbookFile") -> Iterator[_Entry]:
    grid = book.grid(OVERVIEW, _limits.LINK_ROWS)
    columns, rows = _columns(grid, [THIS_PLAN])
    meanings: dict[str, tuple[str, str]] = {label: (name, "") for label, name in OBJECTIVE_ROWS.items()}
    if LIST_SHEETS["units"].title not in book.titles:
        meanings |= TWIN_ROWS
    labels = Names(meanings)
    labelled = {
        label: row for row in rows for cell in row.cells if (label := labels.find(_without_unit(cell)))
    }
    if missing := [label for label in meanings if label not in labelled]:
        raise InputError(Fault(grid.source, f"has no row {some_of(missing)}.", _KEEP_THE_LABELS))
    for label, row in labelled.items():
        yield _Entry(*_number(grid, row, columns[THIS_PLAN]), *meanings[label])
    for sheet in LIST_SHEETS.values():
        if sheet.title in book.titles:
            grid = book.grid(sheet.title, _limits.LINK_ROWS)
            columns, rows = _columns(grid, [sheet.noun, *sheet.columns.values()])
            for row in rows:
                name = cell_text(row.cell(columns[sheet.noun]))
                period = cell_text(row.cell(columns[PERIOD])) if PERIOD in columns else ""
                for group, header in sheet.columns.items():
                    yield _Entry(*_number(grid, row, columns[header]), group, name, period or None)


def _without_unit(cell: Any) -> str:
    return cell_text(cell).partition("(")[0]


def _columns(grid: Grid, needed: list[str]) -> tuple[dict[str, int], list[Row]]:
    """Each header's column, and the rows below."""
    known = Names([*needed, PERIOD])
    header, rows = split_at_header(grid, lambda text: known.find(_without_unit(text)), ", ".join(needed))
    columns = {name: at for at, cell in enumerate(header.cells) if (name := known.find(_without_unit(cell)))}
    if missing := [name for name in needed if name not in columns]:
        raise InputError(Fault(grid.place(header), f"has no column {some_of(missing)}.", _KEEP_THE_LABELS))
    return columns, rows


def _number(grid: Grid, row: Row, column: int) -> tuple[str, float]:
    """The cell's place and value."""
    place, cell = grid.place(row, column), row.cell(column)
    try:
        return place, np.nan if is_blank(cell) or is_dash(cell) else parse_number(cell, grid.notation)
    except BadValueError as error:
        raise InputError(Fault(place, error.problem, error.mend)) from None
