"""Likely slips in the items, the operations and the parts."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from greenprofit_moo.errors import some_of
from greenprofit_moo.scenario._bom import new_builds, working_item
from greenprofit_moo.scenario._network import ordered_steps, runnable
from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Item, Scenario

_FAR_OFF = 0.05
_FIT = {"w", "r", "working", "good", "ok", "ready", "new", "repaired", "reconditioned"}
_UNFIT = {"n", "non", "not", "non-working", "faulty", "broken", "bad"}
_CONDITIONS = _FIT | _UNFIT | {"used", "worn", "poor"}


def production_slips(scenario: Scenario) -> list[Iterator[str]]:
    """One series for each kind."""
    return [kind(scenario) for kind in (_new_unit, _yields, _loose_ends, _idle_values, _finished_items)]


def names_with(scenario: Scenario, field: str, section: str = "items") -> list[str]:
    """The items, or the parts, for which this field is given in any period."""
    default = Item.model_fields[field].default
    lists = {id(records): records for records in (getattr(one, section) for one in periods_of(scenario))}
    over_time = zip(*lists.values(), strict=True)
    return [ones[0].name for ones in over_time if any(getattr(one, field) != default for one in ones)]


def new_unit_from_parts(scenario: Scenario) -> tuple[float, float] | None:
    """Cost and impact of the product when built from bought parts and distributed, if it can be."""
    if not (product := scenario.product):
        return None
    built = new_builds(scenario.items, ordered_steps(scenario.operations), scenario.parts).get(product.item)
    return built and (built[0] + product.distribution_cost, built[1] + product.distribution_impact)


def _new_unit(scenario: Scenario) -> Iterator[str]:
    for name, derived in zip(("new_cost", "new_impact"), new_unit_from_parts(scenario) or (), strict=False):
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


def _loose_ends(scenario: Scenario) -> Iterator[str]:
    steps, finished = ordered_steps(scenario.operations), finished_items(scenario)
    bought = set(names_with(scenario, "purchase_cost"))
    sources = {*bought, *names_with(scenario, "initial_stock"), *(grade.item for grade in scenario.grades)}
    made = {name for step in steps for name in step.makes}
    used = {name for step in steps for name in step.operation.inputs}
    used.update(finished, names_with(scenario, "sale_price"))
    reached = sources.union(*(step.makes for step in runnable(steps, sources)))
    if finished and not finished & reached:
        yield "No chain of operations leads to the finished product, so nothing can be remanufactured."
    elif names := sorted(finished - reached):
        yield f"No chain of operations leads to {some_of(names)}, so it cannot be sold."
    if names := [item.name for item in scenario.items if item.name not in sources and item.name not in made]:
        yield f"Nothing makes, buys or takes back {some_of(names)}."
    idle = [item.name for item in scenario.items if item.name not in used]
    if names := [name for name in idle if name in bought and name not in made]:
        yield f"No operation uses {some_of(names)}, though it can be bought."
    # Scrap is made and never used, so only what seems fit for use is worth a warning.
    fit = (name for name in idle if name in made and _FIT.intersection(_words(name)))
    if not scenario.parts and (names := [name for name in fit if not _UNFIT.intersection(_words(name))]):
        yield f"No operation uses {some_of(names)}: it is made, but can only be recycled."
    if names := [grade.name for grade in scenario.grades if grade.item not in used]:
        yield f"No operation uses the units of grade {some_of(names)}: they can only be recycled whole."
    if names := [step.operation.name for step in steps if not step.takes]:
        yield f"Operation {some_of(names)} uses up no item."
    if names := [step.operation.name for step in steps if step.takes and not step.makes]:
        yield f"Operation {some_of(names)} makes no item."
    drawn = {name for period in periods_of(scenario) for one in period.operations for name in one.uses}
    if names := [resource.name for resource in scenario.resources if resource.name not in drawn]:
        yield f"No operation draws on the resource {some_of(names)}."


def _idle_values(scenario: Scenario) -> Iterator[str]:
    section = "parts" if scenario.parts else "items"
    for needed, fields, problem in (
        (
            "purchase_cost",
            ("purchase_impact", "purchase_limit"),
            "a purchase impact or limit, but cannot be bought",
        ),
        ("sale_price", ("sale_saving", "sale_limit"), "a sale_saving or sale_limit, but is not sold"),
    ):
        able = set(names_with(scenario, needed, section))
        for name in (name for field in fields for name in names_with(scenario, field, section)):
            if name not in able:
                yield f"'{name}' has {problem}: no {needed}."
    stored = set(names_with(scenario, "holding_cost"))
    if len(scenario.periods) > 1 and (
        names := [n for n in names_with(scenario, "stock_limit") if n not in stored]
    ):
        yield f"No holding_cost for {some_of(names)}, so it is not stored. Write 0 if that is free."
    assemblies, items = {part.parent for part in scenario.parts}, {item.name for item in scenario.items}
    harvested = (p for p in scenario.parts if p.name not in assemblies and working_item(p.name) in items)
    lost = (part.name for part in harvested if part.recondition_cost is None and part.sale_price is None)
    if names := list(dict.fromkeys(lost)):
        yield f"No recondition_cost for {some_of(names)}: working ones are not reused. Write 0 if free."
    if names := [
        p.name for p in scenario.parts if p.repair_cost is None and (p.repair_impact or p.repair_yield < 1)
    ]:
        yield f"No repair_cost for {some_of(names)}: the other repair values have no effect."


def _finished_items(scenario: Scenario) -> Iterator[str]:
    finished, offered = finished_items(scenario), {offer.item for offer in scenario.offers}
    recycled = (item.name for item in scenario.items if item.recycling_cost or item.recycling_impact)
    if names := [name for name in recycled if name in offered]:
        yield f"The recycling values of {some_of(names)} have no effect: what an offer sells is not recycled."
    if names := [name for name in names_with(scenario, "sale_price") if name in finished]:
        yield (
            f"The finished item {some_of(names)} has a sale_price, so it also sells as a spare part: at that "
            "price, whatever the demand, and without using up a core. Sell it by an offer alone."
        )
