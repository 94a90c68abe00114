"""What a scenario says, in a few lines, for a user to compare with what they meant."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from greenprofit_moo.analysis._rebuilt_unit import rebuilt_unit
from greenprofit_moo.errors import some_of
from greenprofit_moo.scenario._network import Step, loops_of, ordered_steps, runnable
from greenprofit_moo.scenario._observed import lacks_demand, lacks_response
from greenprofit_moo.scenario._offers import by_market, finished_items, offers_of
from greenprofit_moo.scenario._prices import curve_of, highest_price, most_takeback, prices_up_to, rate_at
from greenprofit_moo.scenario._schema import (
    DEMAND_FIELDS,
    NEW_OFFER,
    Competitor,
    Grade,
    Item,
    Offer,
    Scenario,
    Segment,
)
from greenprofit_moo.scenario.advice._production_slips import names_with, new_unit_from_parts

_MOST_LINES = 12
"""Of the lines about spares, stock, what periods set, and rebuilt offers; and of the markets."""
_LONGEST_SECTION = 60
"""In lines. A catalogue would have thousands."""


def summary_of(scenario: Scenario) -> list[str]:
    units = scenario.units
    sections = {
        "Offers": _offers(scenario),
        "Spare parts": _first_few([_spare(item) for item in scenario.items if item.sale_price is not None]),
        "Supply": _supply(scenario),
        **_markets(scenario),
        "Routes": _routes(scenario),
        "Limits and fixed costs": _limits(scenario),
        "Periods": _periods(scenario),
        "Uncertain": _first_few(
            [f"{one.name}: {one.path} times {one.low:g} to {one.high:g}" for one in scenario.uncertain]
        ),
        "Stock": _first_few([f"{item.name}: {text}" for item in scenario.items if (text := _stock(item))]),
        f"One unit, with distribution, in {units.currency} and {units.impact}": _units(scenario),
    }
    sizes = [
        _counted(len(getattr(scenario, name)), name[:-1])
        for name in ("items", "operations", "grades", "segments", "competitors")
    ]
    sizes += [_counted(len(offers_of(scenario)), "offer")] if scenario.offers else []
    sizes += [_counted(len(scenario.periods), "period")] if scenario.periods else []
    origin = f"The items and operations are derived from {len(scenario.parts):,} rows of parts."
    lines = [f"{scenario.name}: {', '.join(sizes)}.", *([origin] if scenario.parts else [])]
    for title, section in sections.items():
        if body := [f"  {line}" for line in _first_few(list(section), _LONGEST_SECTION)]:
            lines += ["", title, *body]
    return lines


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def _number(value: float | None) -> str:
    return f"{value:,.10g}"


def _first_few(lines: list[str], most: int = _MOST_LINES) -> Iterator[str]:
    yield from lines[:most]
    if len(lines) > most:
        yield f"... and {len(lines) - most:,} more"


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for key, text in pairs:
        groups[key].append(text)
    return groups


def _offers(scenario: Scenario) -> Iterator[str]:
    for offer in offers_of(scenario) if scenario.offers else ():
        facts = [f"remanufactured, from '{offer.item}'" if offer.item else "new"]
        facts += [f"market {offer.market}"] if offer.market else []
        facts += [f"product {offer.product}"] if offer.product else []
        facts += [f"performance {_number(offer.performance)}"]
        facts += [f"appeal {_number(offer.appeal)}"] if offer.appeal else []
        yield f"{offer.name}: {', '.join(facts)}"
        rules = [_allowed_prices(offer) or "any price"]
        if offer.below:
            rule = f"at least {100 * offer.min_discount:g}% below" if offer.min_discount else "never above"
            rules.append(f"{rule} {offer.below}")
        rules += [f"up to {_number(offer.capacity)} units"] if offer.capacity is not None else []
        yield f"  {'; '.join(rules)}"


def _allowed_prices(priced: Offer | Grade) -> str:
    """Empty if any will do."""
    least, most, step = _number(priced.min_price), highest_price(priced), priced.price_step
    steps = f" in steps of {_number(step)}" if step else ""
    if most == priced.min_price:
        return f"a fixed price of {least}"
    if priced.max_price is None:
        return f"prices from {least}{steps}" if priced.min_price or step else ""
    return (
        f"{f'{prices_up_to(priced, most):,} ' if step else ''}prices from {least} to {_number(most)}{steps}"
    )


def _spare(item: Item) -> str:
    limit = "without limit" if item.sale_limit is None else f"up to {_number(item.sale_limit)} units"
    return f"{item.name}: sells at {_number(item.sale_price)}, {limit}"


def _supply(scenario: Scenario) -> Iterator[str]:
    yield from _first_few(list(_grades(scenario)), _LONGEST_SECTION - 2)
    if scenario.takeback.minimum_rate:
        yield f"quota: {100 * scenario.takeback.minimum_rate:g}% of them must be taken back"


def _grades(scenario: Scenario) -> Iterator[str]:
    returns = defaultdict(list)
    for row in scenario.returns:
        delay = _counted(row.after, "period")
        returns[row.grade].append(f"  plus {100 * row.share:g}% of the sales of {row.offer}, {delay} later")
    for grade in scenario.grades:
        product = f" of product {grade.product}" if grade.product else ""
        yield f"{grade.name}: {_number(grade.available)} used units{product}; {_response(grade)}"
        if prices := _allowed_prices(grade):
            yield f"  {prices}"
        yield from returns[grade.name]


def _response(grade: Grade) -> str:
    if lacks_response(grade):
        return "its response still needs calibrate"
    price = max(min(curve_of(grade)[-1][0], highest_price(grade)), grade.min_price)
    if not grade.response and rate_at(grade, price) == 1:
        return f"all come back at a price of {_number(grade.full_takeback_price)}"
    paid = f"at a price of {_number(grade.min_price)}" if grade.min_price else "unpaid"
    most = f"{most_takeback(grade):,}" if grade.available else f"{100 * rate_at(grade, price):g}%"
    return (
        f"{100 * rate_at(grade, grade.min_price):g}% come back {paid}, {most} at a price of {_number(price)}"
    )


def _markets(scenario: Scenario) -> dict[str, Iterator[str]]:
    buyers, rivals = by_market(scenario.segments), by_market(scenario.competitors)
    labels = list({**buyers, **rivals})
    shown = {f"Market {one or ''}".strip(): _market(buyers[one], rivals[one]) for one in labels[:_MOST_LINES]}
    rest = [label or "the one with no label" for label in labels[_MOST_LINES:]]
    return shown | ({"Further markets": iter([some_of(rest)])} if rest else {})


def _market(segments: list[Segment], rivals: list[Competitor]) -> Iterator[str]:
    for segment in segments:
        yield f"{segment.name}: {_number(segment.size)} buyers; {_tastes(segment)}"
    for rival in rivals:
        kind = "remanufactured" if rival.remanufactured else "new"
        offer = f"performance {_number(rival.performance)}, price {_number(rival.price)}"
        offer += f", appeal {_number(rival.appeal)}" if rival.appeal else ""
        offer += "" if rival.cost is None else f", cost {_number(rival.cost)}"
        yield f"against {rival.name}: {kind}, {offer}"


def _tastes(segment: Segment) -> str:
    if lacks_demand(segment):
        return "its demand still needs calibrate"
    field = DEMAND_FIELDS[segment.demand][0]
    return f"{segment.demand} demand, {field.replace('_', ' ')} {_number(getattr(segment, field))}"


def _routes(scenario: Scenario) -> Iterator[str]:
    if not scenario.items:
        return
    steps, finished = ordered_steps(scenario.operations), finished_items(scenario)
    buyable, spares = names_with(scenario, "purchase_cost"), set(names_with(scenario, "sale_price"))
    supplied = [*buyable, *names_with(scenario, "initial_stock"), *(grade.item for grade in scenario.grades)]
    listed, usable = list(map(Step.of, scenario.operations)), list(runnable(steps, supplied))
    depth: Counter[str] = Counter()
    for step in usable:
        level = 1 + max((depth[name] for name in step.takes), default=0)
        for name in step.makes:
            depth[name] = max(depth[name], level)
    makers = _grouped((name, step.operation.name) for step in listed for name in step.makes)
    takers = _grouped((name, step.operation.name) for step in listed for name in step.takes)
    yield from _first_few(
        [
            f"'{name}' is made by {some_of(makers[name])}, in up to {_counted(depth[name], 'step')}"
            if makers[name]
            else f"'{name}' comes only from stock"
            for name in (item.name for item in scenario.items if item.name in finished)
        ]
    )
    fates = []
    for grade in scenario.grades:
        unused = "are sold whole or recycled" if grade.item in spares else "can only be recycled"
        users = takers[grade.item]
        fates.append(f"{grade.name} units " + (f"go to {some_of(users)}" if users else unused))
    yield from _first_few(fates)
    loops = loops_of(scenario.operations)
    yield from _first_few([f"a loop: {some_of([step.operation.name for step in loop])}" for loop in loops])
    sources = Counter([*buyable, *(name for step in usable for name in step.makes)])
    used = {*finished, *spares, *(name for step in steps for name in step.takes)}
    if scrap := [item.name for item in scenario.items if item.name not in used]:
        yield f"used by no operation, so only recycled: {some_of(scrap, 3)}"
    rivals = sum(count > 1 for count in sources.values())
    yield f"{_counted(len(buyable), 'item')} can be bought; {rivals:,} can be had in more than one way"


def _limits(scenario: Scenario) -> Iterator[str]:
    for offer in (offer for offer in offers_of(scenario) if offer.fixed_cost):
        name = offer.name if scenario.offers else "remanufacturing"
        yield f"fixed cost of {name}: {_number(offer.fixed_cost)}"
    span = "each period" if scenario.periods else "all"
    for resource in scenario.resources:
        yield f"{resource.name}: {_number(resource.capacity)} in {span}"
    for what, names in (
        ("fixed cost", [step.name for step in scenario.operations if step.fixed_cost]),
        ("capacity", [step.name for step in scenario.operations if step.capacity is not None]),
        ("purchase limit", [item.name for item in scenario.items if item.purchase_limit is not None]),
    ):
        if names:
            yield f"a {what} on {some_of(names)}"


def _periods(scenario: Scenario) -> Iterator[str]:
    if not (periods := scenario.periods):
        return
    names = [period.name for period in periods]
    yield ", ".join(names if len(names) <= 6 else [*names[:3], "...", names[-1]])
    if scenario.discount_rate:
        yield f"profit is discounted by {100 * scenario.discount_rate:g}% a period"
    values: dict[str, list[float]] = {}
    for period in periods:
        for path, value in period.set.items():
            values.setdefault(path, []).append(value)
    changes = [
        f"{path}: {_number(min(ones))}{f' to {_number(max(ones))}' * (max(ones) > min(ones))}, "
        f"set in {_counted(len(ones), 'period')}"
        for path, ones in values.items()
    ]
    yield from _first_few(changes)
    if changes:
        yield "The other figures here hold for each period that does not set them."
    returning = {row.offer for row in scenario.returns}
    seeds = [
        one.name for one in offers_of(scenario) if one.name in returning and not (one.item or one.impact)
    ]
    if seeds:
        yield f"{some_of(seeds)} has no impact: the saving counts its returns, but not its making."


def _stock(item: Item) -> str:
    facts = [f"{_number(item.initial_stock)} at the start"] if item.initial_stock else []
    if item.holding_cost is not None:
        limit = "" if item.stock_limit is None else f", up to {_number(item.stock_limit)} units"
        facts.append(f"held at {_number(item.holding_cost)} a period{limit}")
    return "; ".join(facts)


def _units(scenario: Scenario) -> Iterator[str]:
    rows: list[tuple[str, tuple[float, float] | None]] = []
    offers = offers_of(scenario)
    for offer in [offer for offer in offers if not offer.item][:_MOST_LINES]:
        if (product := scenario.product) and offer.name == NEW_OFFER:
            derived = (
                " (derived)" if "new_cost" in product._derived and offer.cost == product.new_cost else ""
            )
            rows.append((f"new{derived}", (offer.cost or 0, offer.impact or product.new_impact)))
            rows.append(("built from bought parts", new_unit_from_parts(scenario)))
        else:
            rows.append((offer.name, (offer.cost or 0, offer.impact or 0)))
    rebuilt = [offer for offer in offers if offer.item][:_MOST_LINES]
    for offer in rebuilt:
        name = offer.name if scenario.offers else "rebuilt"
        grades = (grade for grade in scenario.grades if grade.product == offer.product)
        rows += [
            (f"{name} from {grade.name} units", rebuilt_unit(scenario, offer, grade)) for grade in grades
        ]
    width = max((len(label) for label, _ in rows), default=0)
    for label, burden in rows:
        yield f"{label:<{width}}  " + ("not possible" if burden is None else "".join(map(_amount, burden)))
    if rebuilt and rows:
        yield "Rebuilt: the cheapest route from one used unit, before buyback price, limits and fixed costs."


def _amount(value: float) -> str:
    return f"{value:>12,.2f}" if abs(value) >= 1 or not value else f"{value:>12.3g}"
