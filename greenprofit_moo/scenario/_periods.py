"""Each period as a scenario of its own, and the faults that only the periods' values bring."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._entry import Entry, copied
from greenprofit_moo.scenario._changes import apply_changes
from greenprofit_moo.scenario._network import Step
from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._schema import Period, Scenario
from greenprofit_moo.scenario.checks._build import PRODUCTION, with_numbers
from greenprofit_moo.scenario.checks._unbounded import Workings, endless_gains
from greenprofit_moo.scenario.document._merge import merge
from greenprofit_moo.scenario.document._paths import section_of
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.scenario.document._tidy import tidy

_FIGURE = re.compile(r"(?<![\w'])-?\d[\d,.e+-]*")


def periods_of(scenario: Scenario) -> tuple[Scenario, ...]:
    """The scenario with each period's `set` applied; without periods, the scenario itself.

    All have the same entries in the same order, and keep the periods, the returns and the discount rate.
    """
    # The cache hashes the whole scenario, which one without periods is spared.
    return _kept_periods(scenario) if scenario.periods else (scenario,)


@lru_cache(maxsize=8)
def _kept_periods(scenario: Scenario) -> tuple[Scenario, ...]:
    return _expanded(scenario)


def check_periods(scenario: Scenario, rows: list[Entry]) -> None:
    """Raise an InputError for what the periods' values break. `rows` are the periods as they were written."""
    try:
        periods_of(scenario)
    except InputError:
        # A Scenario knows no lines or cells, so the faults are found once more with them.
        _expanded(scenario, rows)
        raise


def _expanded(scenario: Scenario, rows: Sequence[Entry] = ()) -> tuple[Scenario, ...]:
    paths = {path for period in scenario.periods for path in period.set}
    varied = {section.name for section in map(section_of, paths) if section}
    document, rows = _entries(scenario, varied), rows or [_row(period) for period in scenario.periods]
    built: dict[Mapping[str, float], Scenario] = {}
    failures = []
    for period, row in zip(scenario.periods, rows, strict=True):
        if period.set not in built:
            try:
                built[period.set] = _during(scenario, document, varied, row) if period.set else scenario
            except InputError as error:
                failures += [(row, fault) for fault in error.faults]
    if failures:
        raise InputError(*_once_each(failures))
    periods = tuple(built[period.set] for period in scenario.periods)
    if faults := list(_gains_through_stock(scenario, periods, rows)):
        raise InputError(*faults)
    return periods


def _entries(scenario: Scenario, varied: set[str]) -> Entry:
    """Paths lead to entries, and faults name them. Only the sections that a period may need are made so."""
    unused = ["periods", "returns", "uncertain"]
    # What `product` leaves blank is worked out from the whole scenario.
    if not (varied & PRODUCTION or scenario.product):
        unused += ["items", "operations", "parts"]
    document = Entry()
    if varied:
        plain = to_document(scenario.model_copy(update=dict.fromkeys(unused, ())))
        merge(document, tidy(plain, Scenario, []), [])
    return document


def _row(period: Period) -> Entry:
    row = Entry(label=f"periods.{period.name}")
    row.update(name=period.name, set=Entry(label=f"{row.label}.set"))
    row["set"].update(period.set.items())
    return row


def _during(scenario: Scenario, document: Entry, varied: set[str], row: Entry) -> Scenario:
    # A bill of materials writes what follows from it into the product, the grades and the offers.
    touched = document.keys() if "parts" in document else varied
    own, faults = Entry(), list[Fault]()
    own.update((name, copied(value) if name in touched else value) for name, value in document.items())
    apply_changes(own, row["set"], faults)
    period = with_numbers(scenario, own, varied | document.keys() & {"parts"}, faults)
    for section in ("items", "operations") if "parts" in varied else ():
        known = {entry.name for entry in getattr(scenario, section)}
        if added := [entry.name for entry in getattr(period, section) if entry.name not in known]:
            problem = f"would add {some_of(added)}, but all periods must have the same {section}."
            mend = "Give the step's cost, or a chance between 0 and 1, outside the periods too."
            raise InputError(Fault("parts", problem, mend))
    return period


def _once_each(failures: list[tuple[Entry, Fault]]) -> Iterator[Fault]:
    """A fault that recurs, if only with other figures, is placed at its first period and names the rest."""
    kinds: dict[tuple[str, str], list[tuple[str, Fault]]] = {}
    sets = {id(row): row.child("set") for row, _ in failures}
    paths_at = {key: {values.fault(path, "").place: path for path in values} for key, values in sets.items()}
    for row, fault in failures:
        values, paths = sets[id(row)], paths_at[id(row)]
        starts = (fault.place[:end] for end in range(len(fault.place), 0, -1))
        path = next((paths[start] for start in starts if start in paths), None)
        if path is None:
            placed = row.fault("", f"with this period's values, {fault.place}: {fault.problem}", fault.mend)
        else:
            placed = values.fault(path, fault.problem, fault.mend)
        kinds.setdefault((path or fault.place, _FIGURE.sub("", fault.problem)), []).append(
            (row["name"], placed)
        )
    for (_, fault), *later in kinds.values():
        also = f" Likewise in {some_of([name for name, _ in later], 3)}." if later else ""
        yield fault._replace(problem=fault.problem + also)


def _gains_through_stock(
    scenario: Scenario, periods: Sequence[Scenario], rows: Sequence[Entry]
) -> Iterator[Fault]:
    """Each period by itself is known to have none."""
    lists = {(id(period.items), id(period.operations)): period for period in periods}.values()
    # Where all periods work alike and count alike, storing only adds its cost to a gain of one period.
    if len(lists) == 1 and not scenario.discount_rate:
        return
    items, operations = (
        [one for period in lists for one in getattr(period, name)] for name in ("items", "operations")
    )
    endless = {item.name for item in items if item.purchase_cost is not None and item.purchase_limit is None}
    endless.update(
        name for one in operations if one.capacity is None and not one.uses for name in one.outputs
    )
    if not any(
        one.name in endless and one.holding_cost is not None and one.stock_limit is None for one in items
    ):
        return
    finished, names = finished_items(scenario), [period.name for period in scenario.periods]
    workings = [
        Workings(
            one.items, list(map(Step.of, one.operations)), finished, name, (1 + scenario.discount_rate) ** -at
        )
        for at, (name, one) in enumerate(zip(names, periods, strict=True))
    ]
    for gain in endless_gains(workings):
        yield rows[names.index(gain.acts[0].period)].fault("", gain.problem, gain.mend)
