"""Likely slips in a scenario that is valid."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from greenprofit_moo.errors import some_of
from greenprofit_moo.scenario._fields import lists
from greenprofit_moo.scenario._network import Step, built_from_new, ordered_steps, runnable
from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.checks._market import most_takeback

_FAR_OFF = 0.05
_MOST_OF_A_KIND = 10
_FIT = {"w", "r", "working", "good", "ok", "ready", "new", "repaired", "reconditioned"}
_UNFIT = {"n", "non", "not", "non-working", "faulty", "broken", "bad"}
_CONDITIONS = _FIT | _UNFIT | {"used", "worn", "poor"}


def warnings_of(scenario: Scenario) -> list[str]:
    """One sentence or two for each; of one kind, only the first few."""
    steps = ordered_steps(scenario.operations)
    kinds = (
        iter(scenario._notices),
        _fractional_counts(scenario),
        _new_unit(scenario, steps),
        _yields(scenario),
        _loose_ends(scenario, steps),
        _idle_values(scenario),
        _market(scenario),
        _look_alikes(scenario),
    )
    warnings = []
    for kind in map(list, kinds):
        rest = len(kind) - _MOST_OF_A_KIND
        warnings += kind[:_MOST_OF_A_KIND] + ([f"... and {rest:,} more like these."] if rest > 0 else [])
    return warnings


def _fractional_counts(scenario: Scenario) -> Iterator[str]:
    """1,200 in a file with decimal commas is 1.2, and only its meaning can tell that this is a slip."""
    counted = {"grades": "available", "segments": "size", "operations": "capacity", "items": "purchase_limit"}
    for table, field in counted.items():
        for entry in getattr(scenario, table):
            count = getattr(entry, field)
            if count and count < 1000 and count != round(count):
                yield (
                    f"{table}.{entry.name}.{field} is {count:g}, though it counts whole things. "
                    f"If {1000 * count:.0f} was meant, write it with no thousands separator."
                )


def new_unit_from_parts(scenario: Scenario, steps: list[Step]) -> tuple[float, float] | None:
    """Cost and impact of a unit that is built from bought parts and distributed, if one can be."""
    if not (product := scenario.product):
        return None
    built = built_from_new(scenario.items, steps).get(product.item)
    return built and (built[0] + product.distribution_cost, built[1] + product.distribution_impact)


def _new_unit(scenario: Scenario, steps: list[Step]) -> Iterator[str]:
    for name, derived in zip(
        ("new_cost", "new_impact"), new_unit_from_parts(scenario, steps) or (), strict=False
    ):
        given = getattr(scenario.product, name)
        if derived and abs(given - derived) > _FAR_OFF * abs(derived):
            yield (
                f"product.{name} is {given:,.6g}, but new parts, assembly and distribution come to "
                f"{derived:,.6g}. It should cover all three."
            )


def _yields(scenario: Scenario) -> Iterator[str]:
    """A bill of materials cannot have these. In a matrix only the names show which items are one part."""
    parts = {item.name: _part_of(item.name) for item in scenario.items}
    most_needed: dict[str, float] = defaultdict(float)
    for operation in scenario.operations:
        for name, amount in operation.inputs.items():
            most_needed[parts[name]] = max(most_needed[parts[name]], amount)
    for operation in () if scenario.parts else scenario.operations:
        if len(operation.inputs) != 1:
            continue
        ((source, taken),) = operation.inputs.items()
        groups: dict[str, list[str]] = defaultdict(list)
        for name in operation.outputs:
            groups[parts[name]].append(name)
        for part, names in groups.items():
            total = math.fsum(operation.outputs[name] for name in names) / taken
            held = 1 if part == parts[source] else max(1, most_needed[part])
            if total > held * (1 + 1e-3):
                yield (
                    f"Operation '{operation.name}': the yields of {some_of(names)} sum to {total:g} for each "
                    f"'{source}', which seems to hold only {held:g}."
                )


def _part_of(item: str) -> str:
    """The name without its condition: "Screen (W)", "screen, faulty" and "working screen" are one part."""
    name = item.casefold()
    if name.endswith(")") and "(" in name[1:]:
        return name[: name.rindex("(")].strip()
    return " ".join(word for word in _words(name) if word not in _CONDITIONS) or name


def _words(name: str) -> list[str]:
    return re.findall(r"[^\s_,()]+", name.casefold())


def _loose_ends(scenario: Scenario, steps: list[Step]) -> Iterator[str]:
    sources = {item.name for item in scenario.items if item.purchase_cost is not None}
    sources.update(grade.item for grade in scenario.grades)
    made = {name for step in steps for name in step.makes}
    used = {name for step in steps for name in step.operation.inputs}
    finished = finished_items(scenario)
    if finished and not any(finished & step.makes.keys() for step in runnable(steps, sources)):
        yield "No chain of operations leads to the finished product, so nothing can be remanufactured."
    if names := [item.name for item in scenario.items if item.name not in sources and item.name not in made]:
        yield f"Nothing makes, buys or takes back {some_of(names)}."
    idle = [item for item in scenario.items if item.name not in used and item.name not in finished]
    if names := [item.name for item in idle if item.purchase_cost is not None and item.name not in made]:
        yield f"No operation uses {some_of(names)}, though it can be bought."
    # Scrap is made and never used, so only what seems fit for use is worth a warning.
    fit = (item.name for item in idle if item.name in made and _FIT.intersection(_words(item.name)))
    if not scenario.parts and (names := [name for name in fit if not _UNFIT.intersection(_words(name))]):
        yield f"No operation uses {some_of(names)}: it is made, but can only be recycled."
    if names := [grade.name for grade in scenario.grades if grade.item not in used]:
        yield f"No operation uses the units of grade {some_of(names)}: they can only be recycled whole."
    if names := [step.operation.name for step in steps if not step.takes]:
        yield f"Operation {some_of(names)} uses up no item."
    if names := [step.operation.name for step in steps if step.takes and not step.makes]:
        yield f"Operation {some_of(names)} makes no item."
    drawn = {name for operation in scenario.operations for name in operation.uses}
    if names := [resource.name for resource in scenario.resources if resource.name not in drawn]:
        yield f"No operation draws on the resource {some_of(names)}."


def _idle_values(scenario: Scenario) -> Iterator[str]:
    for item in scenario.parts or scenario.items:
        if item.purchase_cost is None and (item.purchase_impact or item.purchase_limit):
            yield f"'{item.name}' has a purchase impact or limit, but cannot be bought: no purchase_cost."
    assemblies = {part.parent for part in scenario.parts}
    components = (part for part in scenario.parts if part.name not in assemblies)
    lost = (
        p.name for p in components if p.recondition_cost is None and (any(p.works.values()) or not p.works)
    )
    if names := list(dict.fromkeys(lost)):
        yield f"No recondition_cost for {some_of(names)}: working ones are not reused. Write 0 if free."
    if names := [
        p.name for p in scenario.parts if p.repair_cost is None and (p.repair_impact or p.repair_yield < 1)
    ]:
        yield f"No repair_cost for {some_of(names)}: the other repair values have no effect."


def _market(scenario: Scenario) -> Iterator[str]:
    for grade in scenario.grades:
        if grade.available and not most_takeback(grade):
            yield f"Grade '{grade.name}' brings back no whole unit at any price."
    for segment in scenario.segments:
        if segment.reman_factor and segment.reman_factor > 1:
            yield f"Segment '{segment.name}' has a reman_factor above 1: it prefers remanufactured to new."
    if (
        scenario.product
        and scenario.segments
        and all(segment.demand == "linear" for segment in scenario.segments)
    ):
        highest = max(segment.critical_price or 0 for segment in scenario.segments)
        prices = [(f"The price of '{rival.name}'", rival.price) for rival in scenario.competitors]
        for what, price in (*prices, ("product.new_cost", scenario.product.new_cost)):
            if price >= highest:
                yield f"{what}, {price:,.6g}, is at or above every critical price: nobody buys at that price."


def _look_alikes(scenario: Scenario) -> Iterator[str]:
    for section in lists().keys() - {"returns"}:
        spellings: dict[str, str] = {}
        for entry in getattr(scenario, section):
            first = spellings.setdefault(entry.name.casefold(), entry.name)
            if first != entry.name:
                yield f"The {section} '{first}' and '{entry.name}' differ only in case, but count as two."
