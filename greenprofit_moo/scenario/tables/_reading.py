"""From the tables of a workbook, a folder or DataFrames to a document laid out like the YAML."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from greenprofit_moo.errors import Fault, Findings, InputError, nearest, some_of, suggest
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._grid import Grid, Recogniser, cell_text, find_header, is_note
from greenprofit_moo.formats._numbers import is_blank, shown
from greenprofit_moo.formats._text import Names, fold_key, tidy_name
from greenprofit_moo.scenario._fields import lists, range_of
from greenprofit_moo.scenario.tables._matrix import is_matrix_header, read_matrix
from greenprofit_moo.scenario.tables._records import amounts_in, is_header, read_records
from greenprofit_moo.scenario.tables._sheets import QUANTITIES, TABLES, settings, table_named
from greenprofit_moo.scenario.tables.bills._columns import ROLES
from greenprofit_moo.scenario.tables.bills._reading import read_export

GridReader = Callable[[str, Recogniser, int], Grid]
"""Reads the table with this title, given what its headers look like and the most rows that it may have."""


def choose_tables(places: Mapping[str, str], found: Findings) -> dict[str, str]:
    """The title of each table, from the places of all sheets or files by title."""
    titles: dict[str, str] = {}
    for title, place in places.items():
        name = table_named(_stem(title))
        if name and titles.setdefault(name, title) != title:
            found.faults.append(
                Fault(place, f"is a second table of {name}, beside '{titles[name]}'.", "Keep one.")
            )
    for title, place in places.items():
        if table_named(_stem(title)) or is_note(_stem(title)):
            continue
        if meant := nearest(
            fold_key(_stem(title)), (name for name in TABLES if name not in titles), cutoff=0.78
        ):
            mend = f"Did you mean '{meant}'? To have it ignored, put 'note' in its name."
            found.faults.append(Fault(place, "is not a known table.", mend))
            titles[meant] = title
        else:
            found.notices.append(f"{place}: is not a known table, and was ignored.")
    return titles


def _stem(title: str) -> str:
    return title[:-4] if title.lower().endswith((".csv", ".tsv", ".txt")) else title


def add_tables(document: Entry, titles: Mapping[str, str], read: GridReader, found: Findings) -> None:
    """Faults that make a whole table unreadable are gathered over all tables, and then raised."""
    records, grids, fatal = {}, {}, list[Fault]()
    for name in (name for name in TABLES if name in titles and name != "matrix"):
        most_rows = _limits.LINK_ROWS if name == "flows" else _limits.ROWS
        try:
            grid = read(titles[name], partial(is_header, table=name), most_rows)
            records[name], grids[name] = read_records(grid, name, found), grid
        except InputError as error:
            fatal += error.faults
    if fatal:
        raise InputError(*fatal)
    for name in lists():
        if records.get(name):
            document[name] = records[name]
    _add_settings(document, records.get("settings", []), found.faults)
    are_totals = _are_totals(document, found.faults)
    if records.get("parts"):
        read_export(records["parts"], grids["parts"].source, are_totals, "extends" in document, found)
        if document.get("grades") and not document.get("extends"):
            _refuse_bare_export(records["parts"], grids["parts"])
    _add_responses(_Owners(document, "grades", found.faults), records.get("responses", []))
    operations = _Owners(document, "operations", found.faults)
    _add_flows(operations, records.get("flows", []))
    if "matrix" in titles:
        grid = read(titles["matrix"], partial(is_matrix_header, operations=operations.names), _limits.ROWS)
        found.notices.extend(grid.notices)
        _add_matrix(operations, grid)


def _are_totals(document: Entry, faults: list[Fault]) -> bool | None:
    """The setting `quantities`, which is taken out of the document."""
    if (value := document.pop(QUANTITIES.name, None)) is None:
        return None
    word = fold_key(cell_text(value)).removesuffix("s")
    if word not in map(fold_key, QUANTITIES.choices):
        problem = f"{shown(value)} is not known."
        faults.append(document.fault(QUANTITIES.name, problem, f"Write {range_of(QUANTITIES)}."))
    return word == "total"


def _refuse_bare_export(rows: list[Entry], grid: Grid) -> None:
    """It would give a fault for each of its rows."""
    header = grid.rows[find_header(grid.rows, partial(is_header, table="parts"))[0]]
    titles = [title for title in map(cell_text, header.cells) if title]
    has_chances = any(fold_key(title).startswith("works") for title in titles)
    if not has_chances and all(row.keys() <= {*ROLES, "purchase_cost"} for row in rows):
        wanted = ("works:GRADE", "works_in_faulty", "purchase_cost", "recondition_cost")
        lacking = [name for name in wanted if name not in rows[-1].places]
        problem = f"has the columns {some_of(titles, 12)}, but lacks {some_of(lacking)}."
        mend = "Add them. For a workbook in which they are marked: greenprofit convert EXPORT TARGET.xlsx."
        raise InputError(Fault(grid.place(header), problem, mend))


def _add_settings(document: Entry, rows: list[Entry], faults: list[Fault]) -> None:
    # The last word of a path is enough: no two sections share one.
    paths = {fold_key(spelling): path for path in settings() for spelling in (path, path.rpartition(".")[2])}
    seen = set()
    for row in rows:
        title, value = cell_text(row.get("setting", "")), row.get("value")
        path = paths.get(fold_key(title))
        if path is None or path in seen:
            if value is not None and row.get("setting") is not BROKEN and not is_note(title):
                problem, mend = (
                    ("repeated", "Keep one.") if path else ("not known", suggest(title, settings()))
                )
                faults.append(Fault(row.place_of("setting"), f"the setting '{title}' is {problem}.", mend))
            continue
        section, _, key = path.rpartition(".")
        holder = document.setdefault(section, Entry(document.place)) if section else document
        if not isinstance(holder, Entry):
            faults.append(
                Fault(row.place, f"{section} is given twice.", "Give it as a mapping or as settings.")
            )
            continue
        holder.notation, holder.places[key] = row.notation, row.place_of("value")
        is_text = settings()[path].kind == "text" and path != "extends"
        if value is not None and (is_text or not is_blank(value)):
            seen.add(path)
            holder[key] = value
            if row.notation and not is_text:
                row.notation.observe(value)


class _Owners:
    """The grades or operations to which the rows of another table belong."""

    def __init__(self, document: Entry, section: str, faults: list[Fault]) -> None:
        self.section, self.faults, self.extends = section, faults, "extends" in document
        self._document = document
        self._entries = {tidy_name(cell_text(entry.get("name", ""))): entry for entry in self._own_entries()}
        self.names = Names(filter(None, self._entries))
        self._unknown: set[str] = set()
        self._names_are_lost = any(entry.get("name") is BROKEN for entry in self._entries.values())

    def _own_entries(self) -> Iterable[Entry]:
        """A caller's own dicts are copied, so that they stay as they were."""
        entries = self._document.entries(self.section)
        for index, raw in enumerate(entries):
            if isinstance(raw, Mapping) and not isinstance(raw, Entry):
                entries[index] = Entry()
                entries[index].update(raw)
        return (entry for entry in entries if isinstance(entry, Entry))

    def find(self, reference: object, place: str) -> Entry | None:
        if reference is BROKEN or self._names_are_lost:
            return None
        name = tidy_name(cell_text(reference))
        name = self.names.find(name) or name
        if name and name not in self._entries and self.extends:
            self._entries[name] = Entry(place)
            self._entries[name]["name"] = name
            self._document.setdefault(self.section, []).append(self._entries[name])
        if name and name in self._entries:
            return self._entries[name]
        if name not in self._unknown:
            mend = suggest(name, self.names.known) if len(self._unknown) < 20 else ""
            self.faults.append(Fault(place, f"none of the {self.section} is named '{name}'.", mend))
            self._unknown.add(name)
        return None

    def add_flow(self, operation: Entry, side: str, item: str, amount: object, place: str) -> None:
        amounts = amounts_in(operation, side)
        if item in amounts:
            problem = f"'{item}' is given twice among the {side} of '{operation['name']}'."
            self.faults.append(Fault(place, problem, "Keep one of them."))
        amounts.put(item, amount, place)


def _add_responses(grades: _Owners, rows: list[Entry]) -> None:
    for row in rows:
        grade = grades.find(row.pop("grade", ""), row.place_of("grade"))
        if grade is not None:
            earlier = grade.entries("response")
            if "response" in grade and not (earlier and isinstance(earlier[0], Entry)):
                grades.faults.append(
                    Fault(row.place, "the grade has a response of its own.", "Give it once.")
                )
                earlier = []
            earlier.append(row)
            grade["response"] = earlier


def _add_flows(operations: _Owners, rows: list[Entry]) -> None:
    for row in rows:
        operation = operations.find(row.get("operation", ""), row.place_of("operation"))
        sides = [side for side in ("input", "output") if side in row]
        if "item" not in row or not sides:
            problem = "needs an item, and an input or an output."
            operations.faults.append(Fault(row.place, problem, "Fill them in, or remove the row."))
        elif operation is not None and row["item"] is not BROKEN:
            for side in sides:
                operations.add_flow(
                    operation, f"{side}s", cell_text(row["item"]), row[side], row.place_of(side)
                )
                operation[f"{side}s"].notation = row.notation


def _add_matrix(operations: _Owners, grid: Grid) -> None:
    for flow in read_matrix(grid, operations.names, operations.faults):
        operation = operations.find(flow.operation, flow.operation_place)
        if operation is None:
            continue
        broken = flow.amount is BROKEN
        amounts = (
            {"outputs": BROKEN}
            if broken
            else {"inputs": max(-flow.amount, 0), "outputs": max(flow.amount, 0)}
        )
        for side, amount in amounts.items():
            # In an extension, a 0 removes what the base has.
            if amount or operations.extends:
                operations.add_flow(operation, side, flow.item, amount, flow.place)
