"""What was observed, moment by moment; and what a scenario lacks until it is calibrated."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.scenario._offers import by_market, offers_of
from greenprofit_moo.scenario._schema import (
    DEMAND_FIELDS,
    Competitor,
    Grade,
    Observation,
    Offer,
    Scenario,
    Segment,
)
from greenprofit_moo.scenario._timeline import timeline_of

Moment = Mapping[str, Observation]
"""The rows of one stretch of time, by name."""


def today_label(rows: Sequence[Observation]) -> str | None:
    """The latest `when`; None if rows without one follow it."""
    places = timeline_of(rows).places
    last = max(places.values(), default=None)
    latest = [row for row in rows if row.when and places[row.when] == last]
    undated = {row.name for row in rows if row.when is None}
    return latest[0].when if latest and not any(row.name in undated for row in latest) else None


def moments_of(scenario: Scenario) -> list[Moment]:
    """From the oldest to today, which is there even if nothing was observed, and has the undated rows."""
    places = timeline_of(scenario.observed).places
    count = len(set(places.values())) + (today_label(scenario.observed) is None)
    moments: list[dict[str, Observation]] = [{} for _ in range(count)]
    for row in scenario.observed:
        moments[places[row.when] if row.when else -1][row.name] = row
    return list(moments)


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
    return getattr(segment, DEMAND_FIELDS[segment.demand][0]) is None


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
    everyone: list[Offer | Competitor] = [*offers_of(scenario), *scenario.competitors]
    moments, sellers = moments_of(scenario), by_market(everyone)
    for label, segments in by_market(scenario.segments).items():
        if not only_uncalibrated or any(map(lacks_demand, segments)):
            yield from _market_excess(segments, [one.name for one in sellers[label]], reversed(moments))
    observed = defaultdict(list)
    for row in scenario.observed:
        observed[row.name].append(row)
    for grade in scenario.grades:
        rows = [row for row in observed[grade.name] if (row.units or 0) > grade.available]
        if rows and (not only_uncalibrated or lacks_response(grade)):
            available = available_in(scenario, grade, moments[-1])
            if not (rows := [row for row in rows if (row.units or 0) > available]):
                continue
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
