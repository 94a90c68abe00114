"""What was observed, moment by moment; and what a scenario lacks until it is calibrated."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._schema import Competitor, Grade, Observation, Offer, Scenario, Segment

Moment = Mapping[str, Observation]
"""The rows of one `when`, by name."""

_DATE = re.compile(r"(\d{4})(?:[-/. ]?[QWHM]?(\d\d?)(?:[-/.](\d\d?))?)?", re.IGNORECASE)
_NUMBERED = re.compile(r"^\d+$|\b\d{4}$")


def today_label(rows: Sequence[Observation]) -> str | None:
    """The last `when`; None if rows without one follow it."""
    last = _last_label(rows)
    undated = {row.name for row in rows if row.when is None}
    return None if any(row.when == last and row.name in undated for row in rows) else last


def _last_label(rows: Sequence[Observation]) -> str | None:
    """The latest if all are dates, and else the last that no name's later row follows."""
    labels = list(dict.fromkeys(row.when for row in rows if row.when))
    dates = {label: date for label in labels if (date := _DATE.fullmatch(label))}
    if len(dates) == len(labels):
        return max(dates, key=lambda label: [int(part) for part in dates[label].groups("0")], default=None)
    by_name = sorted((row for row in rows if row.when), key=lambda row: row.name)
    followed = {row.when for row, later in pairwise(by_name) if row.name == later.name}
    return next((label for label in reversed(labels) if label not in followed), labels[-1])


def order_warnings(scenario: Scenario) -> list[str]:
    """A history may be listed newest first. Labels that end in a year, or are numbers, give that away."""
    today = today_label(scenario.observed)
    numbers = {
        row.when: int(end[0]) for row in scenario.observed if (end := _NUMBERED.search(row.when or ""))
    }
    if today not in numbers or numbers[today] == max(numbers.values()):
        return []
    latest = max(numbers, key=numbers.__getitem__)
    return [
        f"In observed, '{today}' counts as today, being listed last. If '{latest}' is later, sort the rows."
    ]


def moments_of(scenario: Scenario) -> list[Moment]:
    """Today is the last, and is there even if nothing was observed. A row without a `when` is of today."""
    label, today = today_label(scenario.observed), dict[str, Observation]()
    past: dict[str, dict[str, Observation]] = {}
    for row in scenario.observed:
        (today if row.when is None or row.when == label else past.setdefault(row.when, {}))[row.name] = row
    return [*past.values(), today]


def today_of(scenario: Scenario) -> Moment:
    return moments_of(scenario)[-1]


def units_of(moment: Moment, name: str) -> float:
    """Of an offer or a grade. Without a row, there were none."""
    return (moment[name].units or 0.0) if name in moment else 0.0


def available_in(scenario: Scenario, grade: Grade, today: Moment) -> float:
    """With the returns that would come if sales had always been today's."""
    returns = [
        row for row in scenario.returns if row.grade == grade.name and row.after < len(scenario.periods)
    ]
    return grade.available + sum(row.share * units_of(today, row.offer) for row in returns)


def lacks_demand(segment: Segment) -> bool:
    return segment.critical_price is None and segment.price_coefficient is None


def lacks_response(grade: Grade) -> bool:
    return grade.response is None and grade.full_takeback_price is None


def still_to_calibrate(scenario: Scenario) -> str:
    """In words; empty if nothing is."""
    segments = [segment.name for segment in scenario.segments if lacks_demand(segment)]
    grades = [grade.name for grade in scenario.grades if lacks_response(grade)]
    kinds = (("the demand of segment", segments), ("the response of grade", grades))
    return " and ".join(f"{what} {some_of(names)}" for what, names in kinds if names)


def require_calibrated(scenario: Scenario) -> None:
    if lacking := still_to_calibrate(scenario):
        mend = "Run: greenprofit calibrate SCENARIO TARGET, and then use TARGET."
        raise InputError(Fault(scenario.name, f"still needs calibrate, for {lacking}.", mend))


def excesses(scenario: Scenario, only_uncalibrated: bool = False) -> Iterator[tuple[Observation, str, str]]:
    """The row, the problem and the mend, for each market or grade with more units than it can have."""
    moments = moments_of(scenario)
    for label in dict.fromkeys(segment.market for segment in scenario.segments):
        segments = [segment for segment in scenario.segments if segment.market == label]
        if not only_uncalibrated or any(map(lacks_demand, segments)):
            sellers = [one.name for one in sellers_in(scenario, label)]
            yield from _market_excess(segments, sellers, reversed(moments))
    for grade in scenario.grades:
        available = available_in(scenario, grade, moments[-1])
        rows = [row for row in scenario.observed if row.name == grade.name and (row.units or 0) > available]
        if rows and (not only_uncalibrated or lacks_response(grade)):
            problem = (
                f"{rows[-1].units:,.10g} of '{grade.name}' came back, but {available:,.10g} are available."
            )
            mend = f"Raise grades.{grade.name}.available: it counts all that could come back in one period."
            yield rows[-1], problem, mend


def _market_excess(
    segments: list[Segment], sellers: list[str], moments: Iterable[Moment]
) -> Iterator[tuple[Observation, str, str]]:
    size = sum(segment.size for segment in segments)
    for moment in moments:
        rows = [moment[name] for name in sellers if units_of(moment, name)]
        if rows and (total := sum(row.units or 0 for row in rows)) >= size:
            problem = (
                f"{some_of([row.name for row in rows])} sold {total:,.10g} units, but the market's size "
                f"({some_of([segment.name for segment in segments])}) is "
                f"{'only ' * (total > size)}{size:,.10g}."
            )
            mend = "Raise the size: it counts all who might buy in one period, also those who buy nothing."
            yield max(rows, key=lambda row: row.units or 0), problem, mend
            return


def sellers_in(scenario: Scenario, label: str | None) -> list[Offer | Competitor]:
    """A market's offers, and then its competitors."""
    sellers: list[Offer | Competitor] = [*offers_of(scenario), *scenario.competitors]
    return [one for one in sellers if one.market == label]
