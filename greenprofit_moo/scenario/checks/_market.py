"""Rules that span several fields of the grades and the segments."""

import math
from collections.abc import Iterator
from itertools import pairwise

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._limits import LARGEST_UTILITY
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._schema import DEMAND_FIELDS, Competitor, Grade, ResponsePoint, Segment
from greenprofit_moo.scenario.checks._validate import missing, slip_hint, validate

WHOLE_UNIT_SLACK = 1e-8
"""0.29 * 100 must count as 29 units, though in floating point it falls just short."""


def validate_grade(entry: Entry, faults: list[Fault]) -> Grade | None:
    before = len(faults)
    if ("response" in entry) == ("full_takeback_price" in entry):
        problem = (
            "has both full_takeback_price and" if "response" in entry else "has no full_takeback_price and no"
        )
        faults.append(entry.fault("", f"{problem} response.", f"Give one of the two.{slip_hint(entry)}"))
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
    return grade if len(faults) == before and all(points) else None


def validate_segment(entry: Entry, faults: list[Fault]) -> Segment | None:
    before, demand = len(faults), entry.get("demand", "linear")
    fields = fields_of(Segment)
    for model, names in DEMAND_FIELDS.items() if demand is not BROKEN else ():
        for field in (fields[name] for name in names):
            if model == demand and field.default is None and field.name not in entry:
                faults.append(missing(entry, field))
            elif model != demand and entry.get(field.name, field.default) not in (field.default, BROKEN):
                problem = f"belongs to {model} demand, but the segment's is {demand}."
                mend = f"Write 'demand: {model}', or use {', '.join(DEMAND_FIELDS[demand])}."
                faults.append(entry.fault(field.name, problem, mend))
    segment = validate(entry, Segment, faults)
    return segment if len(faults) == before else None


def quota_faults(takeback: Entry, grades: list[Grade]) -> Iterator[Fault]:
    rate, available = takeback.get("minimum_rate"), sum(grade.available for grade in grades)
    if not isinstance(rate, float):
        return
    needed = math.ceil(rate * available - WHOLE_UNIT_SLACK)
    most = sum(most_takeback(grade) for grade in grades)
    if needed > most:
        problem = f"the quota of {needed:,} units cannot be met: at any price, at most {most:,} come back."
        highest = math.floor(most / available * 1e6) / 1e6
        yield takeback.fault("minimum_rate", problem, f"Lower it to {highest:g}, or raise a response curve.")


def most_takeback(grade: Grade) -> int:
    return math.floor(grade.available * (grade.response[-1][1] if grade.response else 1) + WHOLE_UNIT_SLACK)


def demand_faults(
    entry: Entry, segment: Segment, product: Entry, rivals: list[Competitor]
) -> Iterator[Fault]:
    if segment.demand == "linear":
        if not segment.outside_utility and not any(has_linear_utility(segment, rival) for rival in rivals):
            problem = "has no alternative to our products, so no price is too high and none is optimal."
            mend = "Give it an outside_utility above 0, or a competitor priced below its critical_price."
            yield entry.fault("", problem, mend)
        return
    new = product.get("performance")
    offers = [
        ("our new product", new, False),
        ("our remanufactured product", product.get("reman_performance", new), True),
        *((f"'{rival.name}'", rival.performance, rival.remanufactured) for rival in rivals),
    ]
    for name, performance, remanufactured in offers:
        if not isinstance(performance, float):
            continue
        utility = segment.performance_coefficient * performance + segment.reman_coefficient * remanufactured
        utility -= segment.no_purchase_utility
        if abs(utility) > LARGEST_UTILITY:
            problem = f"gives {name} a utility of {utility:g} against no purchase, beyond ±{LARGEST_UTILITY}."
            yield entry.fault("", problem, "Check that the coefficients fit the scale of performance.")
            return


def has_linear_utility(segment: Segment, rival: Competitor) -> bool:
    factor = segment.reman_factor if rival.remanufactured else 1
    return bool(factor and rival.performance and rival.price < (segment.critical_price or 0))
