"""Likely slips in a scenario that is valid."""

from collections.abc import Iterator

from greenprofit_moo.errors import some_of
from greenprofit_moo.scenario._fields import fields_of, lists
from greenprofit_moo.scenario._magnitudes import out_of_scale
from greenprofit_moo.scenario._observed import excesses
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario._timeline import history_faults, history_warnings, period_warnings
from greenprofit_moo.scenario.advice._production_slips import production_slips
from greenprofit_moo.scenario.advice._trade_slips import trade_slips

_MOST_OF_A_KIND = 10
_WIDEST_RANGE = 20
_COUNTS = {
    "grades": ("available",),
    "segments": ("size",),
    "observed": ("units",),
    "offers": ("capacity",),
    "operations": ("capacity",),
    "items": ("purchase_limit", "sale_limit", "stock_limit", "initial_stock"),
}


def warnings_of(scenario: Scenario) -> list[str]:
    """One sentence or two for each; of one kind, only the first few."""
    kinds = (
        iter(scenario._notices),
        _fractional_counts(scenario),
        *production_slips(scenario),
        *trade_slips(scenario),
        _time(scenario),
        period_warnings(scenario),
        (f"In observed, {problem} {mend}" for problem, mend in history_faults(scenario)),
        history_warnings(scenario),
        _ranges(scenario),
        out_of_scale(scenario),
        (f"In observed, {problem} {mend}" for _, problem, mend in excesses(scenario)),
        _look_alikes(scenario),
    )
    warnings = []
    for kind in (list(dict.fromkeys(kind)) for kind in kinds):
        rest = len(kind) - _MOST_OF_A_KIND
        warnings += kind[:_MOST_OF_A_KIND] + ([f"... and {rest:,} more like these."] if rest > 0 else [])
    return warnings


def _fractional_counts(scenario: Scenario) -> Iterator[str]:
    """1,200 in a file with decimal commas is 1.2, and only its meaning can tell that this is a slip."""
    has_history = any(row.when for row in scenario.observed)
    for table, fields in _COUNTS.items():
        for entry, field in ((entry, field) for entry in getattr(scenario, table) for field in fields):
            count = getattr(entry, field)
            if table == "observed" and has_history and entry.when is None:
                # The usual units that calibrate works out are a mean.
                continue
            if count and count < 1000 and count != round(count):
                yield (
                    f"{table}.{entry.name}.{field} is {count:g}, though it counts whole things. "
                    f"If {1000 * count:.0f} was meant, write it with no thousands separator."
                )


def _time(scenario: Scenario) -> Iterator[str]:
    count, items = len(scenario.periods), periods_of(scenario)[0].items
    lacking = "there is only one period" if count else "there are no periods"
    if count < 2:
        if names := [one.name for one in items if (one.holding_cost, one.stock_limit) != (None, None)]:
            yield f"The stock fields of {some_of(names)} have no effect: {lacking}. Give periods."
        for field in ("returns", "discount_rate"):
            if getattr(scenario, field):
                yield f"{field} has no effect: {lacking}. Give periods, or leave it out."
    if not count and (names := [item.name for item in items if item.initial_stock]):
        yield f"There are no periods: the initial_stock of {some_of(names)} is used up or recycled at once."
    if scenario.discount_rate >= 1:
        rate = scenario.discount_rate
        yield f"discount_rate is {100 * rate:g}% for each period. For {rate:g}%, write {rate / 100:g}."
    seen = set()
    for row in scenario.returns if count > 1 else ():
        subject = f"returns of '{row.offer}' to grade '{row.grade}' after {row.after:,}"
        if row.after >= count:
            yield f"The {subject} periods come later than the last of the {count:,}, and have no effect."
        elif subject in seen:
            yield f"The {subject} are given twice, and their shares are added."
        seen.add(subject)


def _ranges(scenario: Scenario) -> Iterator[str]:
    """Percentages, changes and the values themselves are all typed where factors belong."""
    for row in scenario.uncertain:
        is_outside = not row.low <= 1 <= row.high
        if is_outside or row.high >= _WIDEST_RANGE:
            flaw = "leaves out 1, the scenario's own value" if is_outside else "is very wide"
            yield (
                f"The range of uncertain '{row.name}', {row.low:g} to {row.high:g} times the value, {flaw}. "
                "low and high are factors: for 20% less to 20% more, write 0.8 and 1.2, or 80% and 120%."
            )


def _look_alikes(scenario: Scenario) -> Iterator[str]:
    for section in (name for name, field in lists().items() if "name" in fields_of(field.record)):
        spellings: dict[str, str] = {}
        for entry in getattr(scenario, section):
            first = spellings.setdefault(entry.name.casefold(), entry.name)
            if first != entry.name:
                yield f"The {section} '{first}' and '{entry.name}' differ only in case, but count as two."
