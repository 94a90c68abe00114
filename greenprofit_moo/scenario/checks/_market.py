"""Rules that span several fields of the grades and the segments."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._limits import LARGEST_UTILITY
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._observed import lacks_demand, lacks_response
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK, curve_of, most_takeback
from greenprofit_moo.scenario._schema import DEMAND_FIELDS, Competitor, Grade, Offer, ResponsePoint, Segment
from greenprofit_moo.scenario.checks._offers import market_text, price_list_faults, price_range_faults
from greenprofit_moo.scenario.checks._validate import missing, slip_hint, validate

_Pair = TypeVar("_Pair", bound=tuple[Entry, Any])
_OR_CALIBRATE = "Or give today's price and units in observed, and run calibrate."


def validate_grade(entry: Entry, may_be_blank: bool, faults: list[Fault]) -> Grade | None:
    before = len(faults)
    curves = ("response" in entry) + ("full_takeback_price" in entry)
    if curves == 2:
        faults.append(entry.fault("", "has both full_takeback_price and response.", "Give one of the two."))
    elif not curves and not may_be_blank:
        mend = f"Give one of the two.{slip_hint(entry)} {_OR_CALIBRATE}"
        faults.append(entry.fault("", "has no full_takeback_price and no response.", mend))
    if entry.get("response") == []:
        faults.append(entry.fault("response", "has no points.", "Give [price, rate] points."))
    rows = entry.entries("response")
    points = [validate(row, ResponsePoint, faults) for row in rows]
    sound = [(row, point) for row, point in zip(rows, points, strict=True) if point]
    for (_, low), (row, high) in pairwise(sound):
        if high.price <= low.price:
            problem = f"{high.price:g} does not rise from {low.price:g}."
            faults.append(row.fault("price", problem, "List the points by rising price, each price once."))
        elif high.rate < low.rate:
            problem = f"the response curve falls, from {low.rate:g} to {high.rate:g}."
            faults.append(
                row.fault("rate", problem, "A higher price cannot bring fewer units: raise the rate.")
            )
    curve = {"response": [(point.price, point.rate) for _, point in sound]} if rows else {}
    grade = validate(entry, Grade, faults, **curve)
    if grade is None or len(faults) > before or not all(points):
        return None
    faults.extend(price_range_faults(entry, grade))
    if grade.max_price is None:
        faults.extend(price_list_faults(entry, grade, curve_of(grade)[-1][0]))
    return grade if len(faults) == before else None


def validate_segment(entry: Entry, may_be_blank: bool, faults: list[Fault]) -> Segment | None:
    before, demand = len(faults), entry.get("demand", "linear")
    fields = fields_of(Segment)
    is_blank = not any(map(entry.get, DEMAND_FIELDS["linear"])) and "price_coefficient" not in entry
    for model, names in DEMAND_FIELDS.items() if demand is not BROKEN else ():
        for field in (fields[name] for name in names):
            if model == demand and field.default is None and field.name not in entry:
                fault = missing(entry, field)
                if not is_blank:
                    faults.append(fault)
                elif not may_be_blank:
                    faults.append(fault._replace(mend=f"{fault.mend} {_OR_CALIBRATE}"))
            elif model != demand and entry.get(field.name, field.default) not in (field.default, BROKEN):
                problem = f"belongs to {model} demand, but the segment's is {demand}."
                mend = f"Write 'demand: {model}', or use {', '.join(DEMAND_FIELDS[demand])}."
                faults.append(entry.fault(field.name, problem, mend))
    segment = validate(entry, Segment, faults)
    return segment if len(faults) == before else None


def quota_faults(takeback: Entry, grades: list[Grade]) -> Iterator[Fault]:
    rate, available = takeback.get("minimum_rate"), sum(grade.available for grade in grades)
    if not isinstance(rate, float) or any(map(lacks_response, grades)):
        return
    needed = math.ceil(rate * available - WHOLE_UNIT_SLACK)
    most = sum(most_takeback(grade) for grade in grades)
    if needed > most:
        is_capped = any(grade.max_price is not None for grade in grades)
        prices, means = (
            ("allowed price", "max_price or a response curve") if is_capped else ("price", "response curve")
        )
        problem = f"the quota of {needed:,} units cannot be met: at any {prices}, at most {most:,} come back."
        highest = math.floor(most / available * 1e6) / 1e6
        yield takeback.fault("minimum_rate", problem, f"Lower it to {highest:g}, or raise a {means}.")


def demand_faults(
    segments: Sequence[tuple[Entry, Segment]],
    offers: Sequence[tuple[Entry, Offer]],
    rivals: Sequence[tuple[Entry, Competitor]],
) -> Iterator[Fault]:
    offered, rivalling = _by_market(offers), _by_market(rivals)
    for label, buyers in _by_market(segments).items():
        ours, theirs = offered[label], rivalling[label]
        if any(lacks_demand(segment) for _, segment in buyers):
            continue
        faults = [
            fault
            for entry, segment in buyers
            for fault in (
                _utility_faults(entry, segment, [*ours, *theirs])
                if segment.demand == "logit"
                else _alternative_faults(entry, segment, [rival for _, rival in theirs])
            )
        ]
        yield from faults
        for entry, offer in () if faults else ours:
            if offer.price_step and offer.max_price is None:
                ceiling = price_ceiling(offer, [segment for _, segment in buyers])
                yield from price_list_faults(entry, offer, ceiling)


def _by_market(pairs: Sequence[_Pair]) -> dict[str | None, list[_Pair]]:
    markets = defaultdict(list)
    for pair in pairs:
        markets[pair[1].market].append(pair)
    return markets


def _alternative_faults(entry: Entry, segment: Segment, rivals: list[Competitor]) -> Iterator[Fault]:
    if not segment.outside_utility and not any(_has_linear_utility(segment, rival) for rival in rivals):
        problem = "has no alternative to our products, so no price is too high and none is optimal."
        where = f" of {market_text(segment.market)}" if segment.market else ""
        mend = f"Give it an outside_utility above 0, or a competitor{where} priced below its critical_price."
        yield entry.fault("", problem, mend)


def _has_linear_utility(segment: Segment, rival: Competitor) -> bool:
    factor = segment.reman_factor if rival.remanufactured else 1
    return bool(factor and rival.performance and rival.price < (segment.critical_price or 0))


def _utility_faults(
    entry: Entry, segment: Segment, sellers: Sequence[tuple[Entry, Offer | Competitor]]
) -> Iterator[Fault]:
    for row, seller in sellers:
        if seller.performance is not None and abs(utility := _utility(segment, seller)) > LARGEST_UTILITY:
            problem = f"a utility of {utility:g} against no purchase, beyond ±{LARGEST_UTILITY}."
            if abs(utility - seller.appeal) > LARGEST_UTILITY:
                mend = "Check that the coefficients fit the scale of performance."
                yield entry.fault("", f"gives '{seller.name}' {problem}", mend)
            else:
                mend = "Appeal is in utility, not in money: 1 is already large."
                yield row.fault("appeal", f"makes, in '{segment.name}', {problem}", mend)
            return


def _utility(segment: Segment, seller: Offer | Competitor) -> float:
    """In a logit segment, at a price of 0 and against no purchase."""
    is_rebuilt = seller.item is not None if isinstance(seller, Offer) else seller.remanufactured
    taste = (
        segment.performance_coefficient * (seller.performance or 0) + segment.reman_coefficient * is_rebuilt
    )
    return taste + seller.appeal - segment.no_purchase_utility


def price_ceiling(offer: Offer, segments: Sequence[Segment]) -> float:
    """A price from which on these segments buy less than one unit, whatever else is on sale."""
    buyers = max(2 * sum(segment.size for segment in segments), 1)
    return max(
        (_utility(segment, offer) + math.log(buyers)) / -segment.price_coefficient
        if segment.price_coefficient
        else segment.critical_price or 0
        for segment in segments
    )
