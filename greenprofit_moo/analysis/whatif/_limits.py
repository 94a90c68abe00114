"""The limits that hold a plan back, and each of them loosened a little."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._breakdown import resource_use
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import quantities_of
from greenprofit_moo.model._plan import PeriodPlan, Plan, PlanTable
from greenprofit_moo.model._price_rule import PriceRule
from greenprofit_moo.scenario._bom import without_noise
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._scaling import QUOTA, with_values
from greenprofit_moo.scenario._schema import Grade, Offer, Scenario

_LOOSER = 0.05
"""One unit alone is seldom worth more than the solver's gap, and often less than a whole run needs."""
_NEARLY = 0.01
"""Whole runs seldom fill a limit to the last unit."""
_AT_THE_LIMIT = 1e-3
POINT = 0.01
"""Shares are loosened by a percentage point."""


class Loosening(NamedTuple):
    """Of one limit in one period."""

    path: str
    unit: str
    value: float
    looser: float
    is_reached: bool
    """If not, only solving again can tell whether it holds the plan back."""


Binding = dict[int, Loosening]
"""One limit, by the periods in which it binds, or else in which it may."""


def binding_limits(scenario: Scenario, plan: Plan) -> list[Binding]:
    table, found = PlanTable.from_plans(scenario, [plan]), defaultdict[str, Binding](dict)
    decided: list[Plan | PeriodPlan] = [*plan.periods.values()] or [plan]
    use, available = resource_use(table)[0], available_by_period(table).sum(axis=1)
    for at, (period, decisions) in enumerate(zip(periods_of(scenario), decided, strict=True)):
        limits = (
            *_resources(period, use[at].tolist()),
            *_counts(period, decisions),
            *_prices(period, decisions),
            *_quota(period, sum(decisions.takeback.values()), float(available[at])),
        )
        for limit in limits:
            found[limit.path][at] = limit
    return [{at: one for at, one in limit.items() if one.is_reached} or limit for limit in found.values()]


def path_of(limit: Binding) -> str:
    return next(iter(limit.values())).path


def loosened(scenario: Scenario, limits: Sequence[Binding]) -> Scenario:
    periods = range(len(periods_of(scenario)))
    return with_values(
        scenario, [{one[at].path: one[at].looser for one in limits if at in one} for at in periods]
    )


def available_by_period(plan: PlanTable) -> np.ndarray:
    """The used units that could be taken back, returns included: periods by grades."""
    model, quantities = model_of(plan.scenario), quantities_of(plan)[0]
    available = [float(supply.available_at(quantities)) for supply in model.supplies]
    return np.reshape(available, model.network.variables["takeback"].shape)


def _if_full(path: str, unit: str, used: float, limit: float | None, lump: float = 1) -> Iterator[Loosening]:
    if limit is not None and limit - used < max(lump, _NEARLY * limit):
        yield Loosening(path, unit, limit, limit + math.ceil(max(lump, _LOOSER * limit)), limit - used < lump)


def _resources(period: Scenario, use: list[float]) -> Iterator[Loosening]:
    lumps = defaultdict[str, float](float)
    for step in period.operations:
        for name, amount in step.uses.items():
            lumps[name] = max(lumps[name], amount)
    for resource, used in zip(period.resources, use, strict=True):
        if lump := lumps[resource.name]:
            yield from _if_full(f"resources.{resource.name}.capacity", "unit", used, resource.capacity, lump)


def _counts(period: Scenario, plan: Plan | PeriodPlan) -> Iterator[Loosening]:
    parts = {part.name for part in period.parts}
    for offer in offers_of(period):
        yield from _if_full(f"offers.{offer.name}.capacity", "unit", plan.units[offer.name], offer.capacity)
    for step in period.operations:
        if step.capacity is not None:
            yield from _if_full(_capacity_path(parts, step.name), "run", plan.run[step.name], step.capacity)
    for field, counts in (
        ("purchase_limit", plan.buy),
        ("sale_limit", plan.sell),
        ("stock_limit", plan.stock),
    ):
        for item in period.items:
            if item.name in counts and (limit := getattr(item, field)) is not None:
                yield from _if_full(_item_path(parts, item.name, field), "unit", counts[item.name], limit)


def _capacity_path(parts: set[str], operation: str) -> str:
    """A bill's operations are named after their step and their part."""
    if not parts:
        return f"operations.{operation}.capacity"
    step, _, subject = operation.partition(" ")
    if step == "Upgrade":
        step, subject = "assemble", subject.removeprefix("to ")
    part = _part_of(parts, subject) if step in ("Open", "Refurbish") else subject
    return f"parts.{part}.capacity.{step.lower()}"


def _item_path(parts: set[str], item: str, field: str) -> str:
    if not parts:
        return f"items.{item}.{field}"
    part = _part_of(parts, item)
    return f"parts.{part}.{'used_' if item.startswith(f'{part} (used, ') else ''}{field}"


def _part_of(parts: set[str], item: str) -> str:
    return max(
        (item[:end] for end in range(len(item)) if item.startswith(" (", end) and item[:end] in parts),
        key=len,
    )


def _prices(period: Scenario, plan: Plan | PeriodPlan) -> Iterator[Loosening]:
    """A limit may also be why an offer is not sold at all."""
    currency = period.units.currency
    for offer in offers_of(period):
        price = plan.price[offer.name]
        yield from _price_range(f"offers.{offer.name}", currency, offer, price)
        if offer.below and offer.min_discount:
            path, dearer = f"offers.{offer.name}.min_discount", plan.price[offer.below]
            if price is None or not dearer:
                yield _lowered_share(path, offer.min_discount, is_reached=False)
                continue
            # On a price list, it takes a whole step to make a difference.
            beyond = (price + (offer.price_step or _AT_THE_LIMIT * price)) / dearer - (1 - offer.min_discount)
            if beyond > -_LOOSER:
                yield _lowered_share(path, offer.min_discount, beyond > 0, max(1, math.ceil(beyond / POINT)))
    for grade in period.grades:
        paid = plan.buyback_price[grade.name] if plan.takeback[grade.name] else None
        yield from _price_range(f"grades.{grade.name}", currency, grade, paid)


def _price_range(path: str, currency: str, priced: Offer | Grade, price: float | None) -> Iterator[Loosening]:
    """On a list, by whole steps, so that the prices of now stay allowed."""
    rule = PriceRule.of(priced)
    for field, limit, outward in (("max_price", rule.most, 1), ("min_price", rule.least, -1)):
        if limit == math.inf:
            continue
        room = _LOOSER * limit or rule.step or 1.0
        room = math.ceil(room / rule.step) * rule.step if rule.step else room
        looser = without_noise(limit + outward * room)
        if looser >= 0 and (price is None or abs(price - limit) <= _LOOSER * limit):
            is_reached = price is not None and abs(price - limit) <= _AT_THE_LIMIT * limit
            yield Loosening(f"{path}.{field}", currency, limit, looser, is_reached)


def _quota(period: Scenario, taken: float, available: float) -> Iterator[Loosening]:
    if rate := period.takeback.minimum_rate:
        yield _lowered_share(QUOTA, rate, taken < rate * available + 1)


def _lowered_share(path: str, share: float, is_reached: bool, points: int = 1) -> Loosening:
    return Loosening(path, "percentage point", share, max(0.0, round(share - points * POINT, 12)), is_reached)
