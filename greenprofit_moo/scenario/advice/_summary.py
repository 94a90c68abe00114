"""What a scenario says, in a few lines, for a user to compare with what they meant."""

from collections import Counter
from collections.abc import Iterator

from greenprofit_moo.errors import some_of
from greenprofit_moo.scenario._network import Step, ordered_steps, runnable
from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._schema import Grade, Scenario, Segment
from greenprofit_moo.scenario.advice._rebuild import rebuilt_unit
from greenprofit_moo.scenario.advice._warnings import new_unit_from_parts
from greenprofit_moo.scenario.checks._market import most_takeback


def summary_of(scenario: Scenario) -> list[str]:
    steps, units = ordered_steps(scenario.operations), scenario.units
    sections = {
        "Supply": _supply(scenario),
        "Market": _market(scenario),
        "Routes": _routes(scenario, steps),
        "Limits and fixed costs": _limits(scenario),
        f"One unit, with distribution, in {units.currency} and {units.impact}": _units(scenario, steps),
    }
    names = ("items", "operations", "grades", "segments", "competitors")
    sizes = ", ".join(_counted(len(getattr(scenario, name)), name[:-1]) for name in names)
    origin = f"The items and operations are derived from {len(scenario.parts):,} rows of parts."
    lines = [f"{scenario.name}: {sizes}.", *([origin] if scenario.parts else [])]
    for title, section in sections.items():
        if body := [f"  {line}" for line in section]:
            lines += ["", title, *body]
    return lines


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def _number(value: float | None) -> str:
    return f"{value:,.10g}"


def _supply(scenario: Scenario) -> Iterator[str]:
    for grade in scenario.grades:
        yield f"{grade.name}: {_number(grade.available)} used units; {_response(grade)}"
    if scenario.takeback.minimum_rate:
        yield f"quota: {100 * scenario.takeback.minimum_rate:g}% of them must be taken back"


def _response(grade: Grade) -> str:
    if not grade.response:
        return f"all come back at a price of {_number(grade.full_takeback_price)}"
    (_, free), (price, _) = grade.response[0], grade.response[-1]
    return f"{100 * free:g}% come back unpaid, {most_takeback(grade):,} at a price of {_number(price)}"


def _market(scenario: Scenario) -> Iterator[str]:
    for segment in scenario.segments:
        yield f"{segment.name}: {_number(segment.size)} buyers; {_tastes(segment)}"
    for rival in scenario.competitors:
        kind = "remanufactured" if rival.remanufactured else "new"
        offer = f"performance {_number(rival.performance)}, price {_number(rival.price)}"
        yield f"against {rival.name}: {kind}, {offer}"


def _tastes(segment: Segment) -> str:
    if segment.demand == "logit":
        return f"logit demand, price coefficient {_number(segment.price_coefficient)}"
    return f"linear demand, critical price {_number(segment.critical_price)}"


def _routes(scenario: Scenario, steps: list[Step]) -> Iterator[str]:
    buyable = [item.name for item in scenario.items if item.purchase_cost is not None]
    usable = list(runnable(steps, [*buyable, *(grade.item for grade in scenario.grades)]))
    depth: Counter[str] = Counter()
    for step in usable:
        level = 1 + max((depth[name] for name in step.takes), default=0)
        for name in step.makes:
            depth[name] = max(depth[name], level)
    finished = sorted(finished_items(scenario))
    for product in finished:
        makers = [step.operation.name for step in steps if product in step.makes]
        yield f"'{product}' is made by {some_of(makers)}, in up to {_counted(depth[product], 'step')}"
    for grade in scenario.grades:
        users = [step.operation.name for step in steps if grade.item in step.takes]
        yield f"{grade.name} units " + (f"go to {some_of(users)}" if users else "can only be recycled")
    sources = Counter([*buyable, *(name for step in usable for name in step.makes)])
    used = {*finished, *(name for step in steps for name in step.takes)}
    if scrap := [item.name for item in scenario.items if item.name not in used]:
        yield f"used by no operation, so only recycled: {some_of(scrap, 3)}"
    rivals = sum(count > 1 for count in sources.values())
    yield f"{_counted(len(buyable), 'item')} can be bought; {rivals:,} can be had in more than one way"


def _limits(scenario: Scenario) -> Iterator[str]:
    if scenario.product and scenario.product.fixed_cost:
        yield f"fixed cost of remanufacturing: {_number(scenario.product.fixed_cost)}"
    for resource in scenario.resources:
        yield f"{resource.name}: {_number(resource.capacity)} in all"
    for what, names in (
        ("fixed cost", [step.name for step in scenario.operations if step.fixed_cost]),
        ("capacity", [step.name for step in scenario.operations if step.capacity is not None]),
        ("purchase limit", [item.name for item in scenario.items if item.purchase_limit is not None]),
    ):
        if names:
            yield f"a {what} on {some_of(names)}"


def _units(scenario: Scenario, steps: list[Step]) -> Iterator[str]:
    if not (product := scenario.product):
        return
    derived = " (derived)" if "new_cost" in product._derived else ""
    rows = [
        (f"new{derived}", (product.new_cost, product.new_impact)),
        ("built from bought parts", new_unit_from_parts(scenario, steps)),
        *((f"rebuilt from {grade.name} units", rebuilt_unit(scenario, grade)) for grade in scenario.grades),
    ]
    width = max(len(label) for label, _ in rows)
    for label, burden in rows:
        yield f"{label:<{width}}  " + ("not possible" if burden is None else "".join(map(_amount, burden)))
    yield "Rebuilt: the cheapest route from one used unit, before buyback price, limits and fixed costs."


def _amount(value: float) -> str:
    return f"{value:>12,.2f}" if abs(value) >= 1 or not value else f"{value:>12.3g}"
