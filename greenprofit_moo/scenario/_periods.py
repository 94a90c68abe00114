"""Each period as a scenario of its own, and the faults that only the periods' values bring."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._entry import Entry, copied
from greenprofit_moo.scenario._network import Step
from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.checks._build import build
from greenprofit_moo.scenario.checks._unbounded import Shop, endless_gains
from greenprofit_moo.scenario.document._changes import apply_changes
from greenprofit_moo.scenario.document._merge import merge
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.scenario.document._tidy import tidy

_LINKS = ("periods", "returns", "uncertain")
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
    document = Entry()
    merge(document, tidy(to_document(scenario), Scenario, []), [])
    rows = rows or document.entries("periods")
    for section in _LINKS:
        document.pop(section, None)
    built: dict[Mapping[str, float], Scenario] = {}
    failures = []
    for period, row in zip(scenario.periods, rows, strict=True):
        if period.set not in built:
            try:
                built[period.set] = _during(scenario, document, row) if period.set else scenario
            except InputError as error:
                failures += [(row, fault) for fault in error.faults]
    if failures:
        raise InputError(*_once_each(failures))
    periods = tuple(built[period.set] for period in scenario.periods)
    if faults := list(_gains_through_stock(scenario, periods, rows)):
        raise InputError(*faults)
    return periods


def _during(scenario: Scenario, document: Entry, row: Entry) -> Scenario:
    document, faults = copied(document), list[Fault]()
    apply_changes(document, row["set"], faults)
    period = build(document, faults, period_of=scenario)
    for section in ("items", "operations"):
        known = {entry.name for entry in getattr(scenario, section)}
        if added := [entry.name for entry in getattr(period, section) if entry.name not in known]:
            problem = f"would add {some_of(added)}, but all periods must have the same {section}."
            mend = "Give the step's cost, or a chance between 0 and 1, outside the periods too."
            raise InputError(Fault("parts", problem, mend))
    # What a period leaves as it is, it shares with the others.
    changed = {name: value for name, value in period if value != getattr(scenario, name)}
    return scenario.model_copy(update={name: changed[name] for name in changed.keys() - _LINKS})


def _once_each(failures: list[tuple[Entry, Fault]]) -> Iterator[Fault]:
    """A fault that recurs, if only with other figures, is placed at its first period and names the rest."""
    kinds: dict[tuple[str, str], list[tuple[str, Fault]]] = {}
    for row, fault in failures:
        values = row.child("set")
        path = next((path for path in values if fault.place.startswith(values.fault(path, "").place)), None)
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
    items = (item for period in periods[:-1] for item in period.items)
    if not any(item.holding_cost is not None and item.stock_limit is None for item in items):
        return
    finished, names = finished_items(scenario), [period.name for period in scenario.periods]
    shops = [
        Shop(
            one.items, list(map(Step.of, one.operations)), finished, name, (1 + scenario.discount_rate) ** -at
        )
        for at, (name, one) in enumerate(zip(names, periods, strict=True))
    ]
    for gain in endless_gains(shops):
        yield rows[names.index(gain.acts[0].period)].fault("", gain.problem, gain.mend)
