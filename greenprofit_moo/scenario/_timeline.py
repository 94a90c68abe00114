"""When each row of `observed` was, and what is doubtful about its dates or those of the periods."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from greenprofit_moo.errors import some_of
from greenprofit_moo.formats._dates import MONTHS_IN, Dates, Span, Unit, place_in_year, read_dates, widened
from greenprofit_moo.scenario._schema import Observation, Scenario

_Rows = tuple[tuple[str, str], ...]
"""The name and the `when` of each row that has one."""


class Timeline(NamedTuple):
    """The moments of a history, from the oldest on."""

    places: dict[str, int]
    """The moment of each `when`. Labels for the same stretch of time share one."""
    spans: list[Span]
    """Of each moment; empty unless every label is a date."""
    dates: Dates

    @property
    def unit(self) -> Unit | None:
        units = {span.unit for span in self.spans}
        return units.pop() if len(units) == 1 else None


def timeline_of(rows: Sequence[Observation]) -> Timeline:
    return _timeline(tuple((row.name, row.when) for row in rows if row.when))


@lru_cache(maxsize=8)
def _timeline(rows: _Rows) -> Timeline:
    labels = list(dict.fromkeys(when for _, when in rows))
    dates, series = read_dates(labels), _series(rows).values()
    if len(dates.spans) == len(labels):
        spans = widened(dates.spans, series)
        places = {span: at for at, span in enumerate(sorted(set(spans.values())))}
        return Timeline({label: places[span] for label, span in spans.items()}, list(places), dates)
    # The last is the one that no name's later row follows.
    followed = {label for own in series for label in own[:-1]}
    last = next((label for label in reversed(labels) if label not in followed), labels[-1])
    return Timeline({label: at for at, label in enumerate(sorted(labels, key=last.__eq__))}, [], dates)


def _series(rows: _Rows) -> dict[str, list[str]]:
    series: dict[str, list[str]] = {}
    for name, when in rows:
        series.setdefault(name, []).append(when)
    return series


def history_faults(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """The problem and the mend, for what would make any fit a guess."""
    timeline = timeline_of(scenario.observed)
    if not timeline.dates.is_order_sure:
        yield "the order of the dates is not clear:", timeline.dates.doubt
    elif timeline.spans and not timeline.unit:
        kinds = {timeline.spans[at].unit: label for label, at in timeline.places.items()}
        spans = " and ".join(f"'{label}' is a {unit}" for unit, label in kinds.items())
        mend = (
            "Give every row for the span that the sizes count: sum the short ones, or divide the long ones."
        )
        yield f"{spans}, so their units cannot be compared.", mend
    seen: dict[tuple[str, int], str] = {}
    for name, when in ((row.name, row.when) for row in scenario.observed if row.when):
        if (first := seen.setdefault((name, timeline.places[when]), when)) != when:
            yield (
                f"'{name}' has rows for '{first}' and '{when}', which are the same time.",
                "Make them one row.",
            )
            return


def history_warnings(scenario: Scenario) -> Iterator[str]:
    timeline = timeline_of(scenario.observed)
    if timeline.dates.doubt and timeline.dates.is_order_sure:
        yield f"In observed, the first of two readings is taken: {timeline.dates.doubt}"
    if not timeline.spans:
        yield from _order_warnings(timeline)
    elif timeline.unit:
        yield from _gap_warnings(scenario, timeline)
        periods = {span.unit for span in spans_of_periods(scenario)}
        periods |= {place[0] for period in scenario.periods if (place := place_in_year(period.name))}
        if len(timeline.spans) > 1 and len(periods) == 1 and timeline.unit not in periods:
            yield (
                f"Each row of observed is a {timeline.unit}, but each period is a {periods.pop()}. The units "
                "count as those of one period: nothing is converted. Give both for the same span."
            )


def _order_warnings(timeline: Timeline) -> Iterator[str]:
    labels = list(timeline.places)
    if timeline.dates.spans:
        others = [label for label in labels if label not in timeline.dates.spans]
        yield (
            f"In observed, {some_of(others, 3)} cannot be read as a date. So the rows count in the order "
            f"listed, and '{labels[-1]}' is the latest. Write dates such as 2025-03."
        )
    elif _runs_backwards(labels):
        yield (
            f"In observed, '{labels[-1]}' counts as the latest, being listed last. If '{labels[0]}' is "
            "later, sort the rows, or write dates such as 2025-03."
        )


def _runs_backwards(labels: Sequence[str]) -> bool:
    """For labels that are no dates, but name a month or hold a number."""
    numbers = [[int(digits) for digits in re.findall(r"\d{1,9}", label)] for label in labels]
    steps = _steps_in_year(labels)[1] or [(later > one) - (later < one) for one, later in pairwise(numbers)]
    return sum(step < 0 for step in steps) > sum(step > 0 for step in steps)


def _steps_in_year(labels: Sequence[str]) -> tuple[list[Unit], list[int]]:
    """The units and the steps of labels such as Nov, Dec, Jan. One of over half a year is a step back."""
    places = [place for label in labels if (place := place_in_year(label))]
    if not places or len(places) < len(labels):
        return [], []
    unit, last = max(places)
    count = 12 // MONTHS_IN[unit] if unit in MONTHS_IN else max(52, last + 1)
    steps = [(later - at) % count for (_, at), (_, later) in pairwise(places)]
    return [unit for unit, _ in places], [step - count * (2 * step > count) for step in steps]


def _gap_warnings(scenario: Scenario, timeline: Timeline) -> Iterator[str]:
    """An export leaves out the months without a sale; and a year's total may be dated like a month's."""
    rivals = {rival.name for rival in scenario.competitors}
    rows = tuple((row.name, row.when) for row in scenario.observed if row.when and row.name not in rivals)
    gaps = {}
    for name, labels in _series(rows).items():
        spans = sorted(timeline.spans[timeline.places[label]] for label in labels)
        if gap := next(
            ((one, later) for one, later in pairwise(spans) if later.number > one.number + 1), None
        ):
            gaps[name] = gap
    if gaps:
        name, (before, after) = next(iter(gaps.items()))
        also = f" (likewise {some_of(list(gaps)[1:], 3)})" if len(gaps) > 1 else ""
        yield (
            f"In observed, '{name}' has no row between {before} and {after}{also}. Each row counts as one "
            f"{timeline.unit}, and the time between is left out. If there were no units then, add rows with "
            "the price and 0 units; if a row covers a longer span than the others, divide it."
        )


def spans_of_periods(scenario: Scenario) -> list[Span]:
    """Empty unless every period is named by a date."""
    names = [period.name for period in scenario.periods]
    spans = read_dates(names).spans
    return list(widened(spans, [names]).values()) if len(spans) == len(names) > 1 else []


def period_warnings(scenario: Scenario) -> Iterator[str]:
    """Stock, returns and the discount all take the periods for equal steps, in the order listed."""
    names, spans = [period.name for period in scenario.periods], spans_of_periods(scenario)
    units, steps = _steps_in_year(names)
    if spans:
        units = [span.unit for span in spans]
        steps = [later.number - span.number for span, later in pairwise(spans)]
    if not steps:
        return
    if not (dates := read_dates(names)).is_order_sure:
        yield f"The order of the periods cannot be checked: {dates.doubt}"
        return
    effect = "Stock, returns and discount_rate count each period as one equal step after the one above it."
    if other := next((at for at, unit in enumerate(units) if unit != units[0]), None):
        yield f"Period '{names[0]}' is a {units[0]}, but '{names[other]}' is a {units[other]}. {effect}"
    elif back := next((at for at, step in enumerate(steps, 1) if step <= 0), None):
        yield f"Period '{names[back]}' follows '{names[back - 1]}', but is not later. Sort them. {effect}"
    elif far := next((at for at, step in enumerate(steps, 1) if step > min(steps)), None):
        yield (
            f"The periods are uneven: '{names[far]}' is {steps[far - 1]:,} {units[0]}s after "
            f"'{names[far - 1]}', where others are {min(steps):,} apart. {effect} Add the periods between."
        )
