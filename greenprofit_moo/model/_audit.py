"""The audit: every constraint and both objectives, worked out again from the scenario's own fields.

It is plain NumPy, and on purpose shares no arithmetic with the compiled model or the solvers that it judges.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from greenprofit_moo.errors import AuditError
from greenprofit_moo.model._columns import COUNTS, GROUPS, OBJECTIVES, column_label
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats, Mask
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Competitor, Grade, Offer, Segment

UNIT_TOLERANCE = 1e-6
"""Quantities may be off by this many units, plus 1e-12 of their size."""
PRICE_TOLERANCE = 1e-11
"""A price may miss a rule by this share of itself."""
OBJECTIVE_TOLERANCE = 1e-9
"""Profit and saving may be off by this share of the sum of their terms' sizes."""


class Violation(NamedTuple):
    """`plan` counts from 0."""

    plan: int
    rule: str
    detail: str

    def __str__(self) -> str:
        return f"plan {self.plan + 1}: {self.rule}: {self.detail}"


class _Period:
    """One period's scenario, and its decisions by group and name. One that the plans lack is 0."""

    def __init__(self, plans: PlanTable, earlier: "list[_Period]", price_error: float) -> None:
        self.price_error = price_error
        self.plans, self.earlier, self.zero = plans, list(earlier), np.zeros(len(plans))
        self.scenario = periods_of(plans.scenario)[len(earlier)]
        self.name, self.offers = plans.columns.periods[len(earlier)], offers_of(self.scenario)
        self._decisions = {
            group: dict(zip(plans.columns.names[group], plans.group(group)[:, len(earlier)].T, strict=True))
            for group in GROUPS
        }

    def __getitem__(self, key: tuple[str, str]) -> Floats:
        return self._decisions[key[0]].get(key[1], self.zero)

    @property
    def is_last(self) -> bool:
        return len(self.earlier) + 1 == len(self.plans.columns.periods)

    def report(self, broken: Mask, rule: str, text: str, *values: Floats | float) -> Iterator[Violation]:
        return _report(broken, rule if self.name is None else f"{rule} in {self.name}", text, *values)


def audit(plans: PlanTable, price_error: float = 0.0) -> list[Violation]:
    """Every rule that the plans break; empty if they are all feasible and correctly valued.

    Prices that were written with few digits may each be off by the share `price_error`.
    """
    periods: list[_Period] = []
    for _ in plans.columns.periods:
        periods.append(_Period(plans, periods, price_error))
    with np.errstate(all="ignore"):
        checks = (_empty_prices, _supply, _cores, _price_rules, _demand, _flow, _limits)
        found = [*_numbers(plans), *(one for period in periods for check in checks for one in check(period))]
        found += _objectives(plans, periods)
    return sorted(found, key=lambda violation: violation.plan)


def audited(plans: PlanTable) -> PlanTable:
    """The same plans, or an AuditError."""
    violations = audit(plans)
    if violations:
        raise AuditError("a solver's plan failed the audit: " + "; ".join(map(str, violations[:5])))
    return plans


def _report(broken: Mask, rule: str, text: str, *values: Floats | float) -> Iterator[Violation]:
    for plan in np.flatnonzero(broken):
        shown = (f"{np.broadcast_to(value, broken.shape)[plan]:.12g}" for value in values)
        yield Violation(int(plan), rule, text.format(*shown))


def _exceeds(amount: Floats | float, limit: Floats | float) -> Mask:
    return np.asarray(amount > limit + UNIT_TOLERANCE + 1e-12 * np.abs(limit))


def _numbers(plans: PlanTable) -> Iterator[Violation]:
    values, groups = plans.values, np.array(plans.columns.groups)
    least = np.select([np.isin(groups, OBJECTIVES), groups == "recycle"], [-np.inf, -UNIT_TOLERANCE], 0.0)
    finite = np.isfinite(values)
    for broken, text in (
        (~finite & (groups != "price"), "has no finite value"),
        (values < least, "{} is negative"),
        (finite & np.isin(groups, COUNTS) & (values != np.round(values)), "{} is not a whole number"),
    ):
        for column in np.flatnonzero(broken.any(axis=0)):
            yield from _report(broken[:, column], plans.columns.labels[column], text, values[:, column])


def _empty_prices(now: _Period) -> Iterator[Violation]:
    for offer in now.offers:
        label = column_label("price", offer.name, now.name, now.plans.columns.has_twins)
        price, sold = now["price", offer.name], now["units", offer.name] != 0
        yield from _report(
            ~sold & ~np.isnan(price), label, "is {}, but must be empty: no units are sold", price
        )
        yield from _report(sold & ~np.isfinite(price), label, "has no finite value")


def _available(now: _Period, grade: Grade) -> Floats:
    available = now.zero + grade.available
    for row in now.plans.scenario.returns:
        if row.grade == grade.name and row.after <= len(now.earlier):
            available = available + row.share * now.earlier[-row.after]["units", row.offer]
    return available


def _supply(now: _Period) -> Iterator[Violation]:
    total = quota = now.zero
    for grade in now.scenario.grades:
        price, units = now["buyback_price", grade.name] * (1 + now.price_error), now["takeback", grade.name]
        if grade.response:
            points = np.array(grade.response)
            rate = np.interp(price, points[:, 0], points[:, 1])
        else:
            assert grade.full_takeback_price
            rate = np.minimum(1, price / grade.full_takeback_price)
        available = _available(now, grade)
        offered, text = available * rate, "takes back {}, but its price brings {}"
        yield from now.report(_exceeds(units, offered), f"supply of {grade.name}", text, units, offered)
        total, quota = total + units, quota + now.scenario.takeback.minimum_rate * available
    yield from now.report(_exceeds(quota, total), "quota", "takes back {}, but must take {}", total, quota)


def _cores(now: _Period) -> Iterator[Violation]:
    so_far = [*now.earlier, now]
    for label in dict.fromkeys(offer.product for offer in now.offers if offer.item):
        offers = [offer for offer in now.offers if offer.item and offer.product == label]
        grades = [grade for grade in now.scenario.grades if grade.product == label]
        items = {offer.item for offer in offers} | {grade.item for grade in grades}
        opening = sum(item.initial_stock for item in so_far[0].scenario.items if item.name in items)
        sold = sum((then["units", offer.name] for then in so_far for offer in offers), now.zero)
        had = sum((then["takeback", grade.name] for then in so_far for grade in grades), now.zero + opening)
        rule = f"cores of {label}" if label else "cores"
        text = "has sold {} remanufactured units from {} cores"
        yield from now.report(_exceeds(sold, had), rule, text, sold, had)


def _price_rules(now: _Period) -> Iterator[Violation]:
    for offer in now.offers:
        price, rule = now["price", offer.name], f"price of {offer.name}"
        yield from _allowed(now, rule, offer, price)
        if offer.below:
            limit = (1 - offer.min_discount) * now["price", offer.below]
            text = "{} is above the {} that its `below` allows"
            slack = PRICE_TOLERANCE + 2 * now.price_error
            yield from now.report(price > limit * (1 + slack), rule, text, price, limit)
    for grade in now.scenario.grades:
        paid = np.where(now["takeback", grade.name] > 0, now["buyback_price", grade.name], np.nan)
        yield from _allowed(now, f"buyback price of {grade.name}", grade, paid)


def _allowed(now: _Period, rule: str, priced: Offer | Grade, price: Floats) -> Iterator[Violation]:
    """A price that nobody pays is NaN, and breaks no rule."""
    least, most, step = priced.min_price, priced.max_price, priced.price_step
    slack = (PRICE_TOLERANCE + now.price_error) * price
    if least:
        yield from now.report(price + slack < least, rule, "{} is under the min_price of {}", price, least)
    if most is not None:
        yield from now.report(price - slack > most, rule, "{} is over the max_price of {}", price, most)
    if step:
        off = np.abs((price - least + step / 2) % step - step / 2)
        text = "{} is not {} plus whole steps of {}"
        yield from now.report(off > slack + 1e-12 * step, rule, text, price, least, step)


def _utility(
    segment: Segment, sold: Offer | Competitor, price: Floats | float, remanufactured: bool
) -> Floats:
    assert sold.performance is not None
    if segment.demand == "logit":
        assert segment.price_coefficient is not None
        taste = segment.performance_coefficient * sold.performance + sold.appeal - segment.no_purchase_utility
        return np.exp(taste + segment.price_coefficient * price + segment.reman_coefficient * remanufactured)
    assert segment.critical_price is not None and segment.reman_factor is not None
    utility = sold.performance * np.maximum(0, 1 - price / segment.critical_price)
    return utility * segment.reman_factor if remanufactured else utility


def _our_utilities(now: _Period, segment: Segment, price_factor: float) -> dict[str, Floats]:
    return {
        offer.name: np.where(
            now["units", offer.name] > 0,
            _utility(segment, offer, now["price", offer.name] * price_factor, offer.item is not None),
            0,
        )
        for offer in now.offers
        if offer.market == segment.market
    }


def _demand(now: _Period) -> Iterator[Violation]:
    demand = {offer.name: now.zero for offer in now.offers}
    for segment in now.scenario.segments:
        # In doubt, an offer's own price is the lower one, and those of our other offers the higher.
        ours = _our_utilities(now, segment, 1 + now.price_error)
        own = _our_utilities(now, segment, 1 - now.price_error) if now.price_error else ours
        total = sum(ours.values(), now.zero) + (1 if segment.demand == "logit" else segment.outside_utility)
        for rival in now.scenario.competitors:
            if rival.market == segment.market:
                total += _utility(segment, rival, rival.price, rival.remanufactured)
        for name, utility in own.items():
            demand[name] = demand[name] + segment.size * utility / (total + (utility - ours[name]))
    for name, wanted in demand.items():
        sold, text = now["units", name], "sells {}, but demand is {}"
        yield from now.report(_exceeds(sold, wanted), f"demand ({name})", text, sold, wanted)


def _flow(now: _Period) -> Iterator[Violation]:
    arrives, leaves = {}, {}
    for item in now.scenario.items:
        name = item.name
        arrives[name] = now["buy", name] + (
            now.earlier[-1]["stock", name] if now.earlier else item.initial_stock
        )
        leaves[name] = now["sell", name] + now["stock", name] + now["recycle", name]
    for grade in now.scenario.grades:
        arrives[grade.item] += now["takeback", grade.name]
    for operation in now.scenario.operations:
        for side, amounts in ((leaves, operation.inputs), (arrives, operation.outputs)):
            for name, amount in amounts.items():
                side[name] += amount * now["run", operation.name]
    for offer in now.offers:
        if offer.item:
            leaves[offer.item] += now["units", offer.name]
    finished = {offer.item for offer in now.offers}
    for item in now.scenario.items:
        inflow, outflow = arrives[item.name], leaves[item.name]
        if item.name in finished:
            # Less than one unit may be dropped, and at the start the opening stock too.
            dropped = inflow - outflow - (0 if now.earlier else item.initial_stock)
            too_many = dropped >= 1 - 1e-9 - 1e-15 * inflow
        else:
            too_many = _exceeds(inflow, outflow)
        broken = too_many | _exceeds(outflow, inflow)
        yield from now.report(broken, f"flow of {item.name}", "{} arrive, but {} leave", inflow, outflow)


def _limits(now: _Period) -> Iterator[Violation]:
    limits = [(f"capacity of {offer.name}", now["units", offer.name], offer.capacity) for offer in now.offers]
    used: dict[str, Floats] = defaultdict(now.zero.copy)
    for step in now.scenario.operations:
        limits.append((f"capacity of {step.name}", now["run", step.name], step.capacity))
        for name, amount in step.uses.items():
            used[name] += amount * now["run", step.name]
    limits += [(f"resource {pool.name}", used[pool.name], pool.capacity) for pool in now.scenario.resources]
    for item in now.scenario.items:
        for rule, group, allowed, limit in (
            ("purchase", "buy", item.purchase_cost is not None, item.purchase_limit),
            ("sale", "sell", item.sale_price is not None, item.sale_limit),
            ("stock", "stock", item.holding_cost is not None and not now.is_last, item.stock_limit),
        ):
            if now[group, item.name] is not now.zero:
                limits.append(
                    (f"{rule} limit of {item.name}", now[group, item.name], limit if allowed else 0)
                )
    for rule, amounts, limit in limits:
        if limit is not None:
            yield from now.report(
                _exceeds(amounts, limit), rule, "{} is over the limit of {}", amounts, limit
            )


def _terms(now: _Period) -> Iterator[tuple[Floats, Floats | float]]:
    """What each decision adds to its period's profit and to saving."""
    scenario = now.scenario
    for offer in now.offers:
        units = now["units", offer.name]
        yield np.nan_to_num(now["price", offer.name]) * units, (offer.avoided_impact or 0) * units
        yield -(offer.cost or 0) * units - (offer.fixed_cost or 0) * (units > 0), -(offer.impact or 0) * units
    for grade in scenario.grades:
        units = now["takeback", grade.name]
        yield (
            -now["buyback_price", grade.name] * units,
            (scenario.takeback.discard_impact - grade.impact) * units,
        )
    for operation in scenario.operations:
        runs = now["run", operation.name]
        yield -operation.cost * runs - operation.fixed_cost * (runs > 0), -operation.impact * runs
    for item in scenario.items:
        name = item.name
        yield -item.recycling_cost * now["recycle", name], -item.recycling_impact * now["recycle", name]
        if item.purchase_cost is not None:
            yield -item.purchase_cost * now["buy", name], -item.purchase_impact * now["buy", name]
        if item.sale_price is not None:
            yield item.sale_price * now["sell", name], item.sale_saving * now["sell", name]
        if item.holding_cost is not None:
            yield -item.holding_cost * now["stock", name], 0.0


def _objectives(plans: PlanTable, periods: list[_Period]) -> Iterator[Violation]:
    totals, sizes = np.zeros((2, len(plans))), np.zeros((2, len(plans)))
    for number, period in enumerate(periods):
        interest = (1 + plans.scenario.discount_rate) ** number
        for profit, saving in _terms(period):
            for objective, term in enumerate((profit / interest, saving)):
                totals[objective] += term
                sizes[objective] += np.abs(term)
    for name, stated, total, size in zip(OBJECTIVES, plans.objectives.T, totals, sizes, strict=True):
        wrong = np.abs(stated - total) > OBJECTIVE_TOLERANCE * size
        yield from _report(wrong, name, "is stated as {}, but works out at {}", stated, total)
