"""Each period as a scenario of its own."""

from functools import lru_cache

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.scenario._schema import Period, Scenario
from greenprofit_moo.scenario.checks._build import build
from greenprofit_moo.scenario.document._changes import apply_changes
from greenprofit_moo.scenario.document._merge import merge
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.scenario.document._tidy import tidy


@lru_cache(maxsize=8)
def periods_of(scenario: Scenario) -> tuple[Scenario, ...]:
    """The scenario with each period's `set` applied; without periods, the scenario itself.

    What links the periods (returns, the discount rate) is to be read from `scenario`.
    """
    return tuple(_during(scenario, period) for period in scenario.periods) or (scenario,)


def _during(scenario: Scenario, period: Period) -> Scenario:
    if not period.set:
        return scenario
    faults: list[Fault] = []
    document = Entry()
    merge(document, tidy(to_document(scenario), Scenario, faults), faults)
    apply_changes(document, period.set, faults)
    try:
        return build(document, faults)
    except InputError as error:
        placed = (fault._replace(place=f"periods.{period.name}: {fault.place}") for fault in error.faults)
        raise InputError(*placed) from None
