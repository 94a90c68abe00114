"""The audit: every constraint and both objectives, worked out again from the scenario's own fields.

It is plain NumPy, and on purpose shares no arithmetic with the compiled model or the solvers that it judges.
A decision is an array of plans by names, and a field an array by names.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.errors import AuditError
from greenprofit_moo.model._columns import COUNTS, GROUPS, OBJECTIVES, column_label
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats, Ints, Mask
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Grade, Offer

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


class _List:
    """One of the scenario's lists, read field by field."""

    def __init__(self, records: Sequence[Any]) -> None:
        self.records, self._read = records, dict[Any, Any]()

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, field: str) -> Floats:
        """A blank is NaN, and so no limit: every comparison with it is false."""
        if field not in self._read:
            self._read[field] = np.array(self.texts(field), dtype=float)
        return self._read[field]

    def or_zero(self, field: str) -> Floats:
        return np.where(np.isnan(self[field]), 0.0, self[field])

    def texts(self, field: str) -> list[Any]:
        return [getattr(record, field) for record in self.records]

    @cached_property
    def names(self) -> list[str]:
        return self.texts("name")

    def places(self, names: Iterable[str | None]) -> Ints:
        return np.array([self._places[name] for name in names], dtype=np.int64)

    @cached_property
    def _places(self) -> dict[str | None, int]:
        return {name: place for place, name in enumerate(self.names)}

    def amounts(self, field: str) -> tuple[Ints, list[str], Floats]:
        """For each amount in a field such as `inputs`: its record's place, its name, and how much it is."""
        if field not in self._read:
            given = [(at, *pair) for at, amounts in enumerate(self.texts(field)) for pair in amounts.items()]
            places, names, amounts = zip(*given, strict=True) if given else ((), (), ())
            self._read[field] = np.array(places, dtype=np.int64), list(names), np.array(amounts, dtype=float)
        return self._read[field]


class _Period:
    """One period's scenario and decisions."""

    def __init__(self, plans: PlanTable, before: "_Period | None", price_error: float) -> None:
        self.plans, self.price_error = plans, price_error
        self.number: int = before.number + 1 if before else 0
        self.scenario, self.name = periods_of(plans.scenario)[self.number], plans.columns.periods[self.number]
        # Periods share the lists that they leave as they are, which are then read once.
        known = {id(one.records): one for one in before.lists} if before else {}
        sections = ("grades", "segments", "competitors", "items", "operations", "resources")
        lists = (offers_of(self.scenario), *(getattr(self.scenario, name) for name in sections))
        self.lists: list[_List] = [known.get(id(records)) or _List(records) for records in lists]
        self.offers, self.grades, self.segments, self.rivals, self.items, *rest = self.lists
        self.operations, self.resources = rest

    def __getitem__(self, group: str) -> Floats:
        return self.plans.group(group)[:, self.number]

    def by_item(self, group: str, periods_ago: int = 0) -> Floats:
        """Plans by all items. An item that has no column in the group has 0."""
        values = np.zeros((len(self.plans), len(self.items)))
        places = self.items.places(self.plans.columns.names[group])
        values[:, places] = self.plans.group(group)[:, self.number - periods_ago]
        return values

    def report(
        self, broken: Mask, rule: str, names: Sequence[str], text: str, *values: ArrayLike
    ) -> Iterator[Violation]:
        """`rule` has a {} for the name."""
        when = "" if self.name is None else f" in {self.name}"
        for plan, place, detail in _broken(broken, text, *values):
            yield Violation(plan, rule.format(names[place]) + when, detail)

    def report_decision(self, broken: Mask, group: str, text: str) -> Iterator[Violation]:
        columns = self.plans.columns
        for plan, place, detail in _broken(broken, text, self[group]):
            label = column_label(group, columns.names[group][place], self.name, columns.has_twins)
            yield Violation(plan, label, detail)


def audit(plans: PlanTable, price_error: float = 0.0) -> list[Violation]:
    """Every rule that the plans break; empty if they are all feasible and correctly valued.

    Prices that were written with few digits may each be off by the share `price_error`.
    """
    periods = [_Period(plans, None, price_error)]
    for _ in plans.columns.periods[1:]:
        periods.append(_Period(plans, periods[-1], price_error))
    with np.errstate(all="ignore"):
        unstated = _broken(~np.isfinite(plans.objectives), "has no finite value")
        found = [Violation(plan, OBJECTIVES[place], detail) for plan, place, detail in unstated]
        found += [one for period in periods for one in _numbers(period)]
        checks = (_empty_prices, _supply, _cores, _price_rules, _demand, _flow, _limits)
        found += [one for period in periods for check in checks for one in check(period)]
        found += _objectives(plans, periods)
    return sorted(found, key=lambda violation: violation.plan)


def audited(plans: PlanTable) -> PlanTable:
    """The same plans, or an AuditError."""
    violations = audit(plans)
    if violations:
        raise AuditError("a solver's plan failed the audit: " + "; ".join(map(str, violations[:5])))
    return plans


def _broken(broken: Mask, text: str, *values: ArrayLike) -> Iterator[tuple[int, int, str]]:
    """Each plan and place at which a rule is broken, and the text with the values there."""
    for plan, place in np.argwhere(broken).tolist() if broken.any() else ():
        shown = (f"{np.broadcast_to(value, broken.shape)[plan, place]:.12g}" for value in values)
        yield plan, place, text.format(*shown)


def _exceeds(amount: Floats, limit: Floats) -> Mask:
    return amount > limit + UNIT_TOLERANCE + 1e-12 * np.abs(limit)


def _summed(values: Floats, places: Ints, count: int) -> Floats:
    """Plans by `count` sums: each column of the values is added to the sum at its place."""
    cells = places + count * np.arange(len(values))[:, np.newaxis]
    sums = np.bincount(cells.ravel(), values.ravel(), len(values) * count)
    return sums.reshape(len(values), count).astype(float)


def _numbers(now: _Period) -> Iterator[Violation]:
    for group in GROUPS:
        values, is_finite = now[group], np.isfinite(now[group])
        if group != "price":
            yield from now.report_decision(~is_finite, group, "has no finite value")
        least = -UNIT_TOLERANCE if group == "recycle" else 0.0
        yield from now.report_decision(values < least, group, "{} is negative")
        if group in COUNTS:
            is_fraction = is_finite & (values != np.round(values))
            yield from now.report_decision(is_fraction, group, "{} is not a whole number")


def _empty_prices(now: _Period) -> Iterator[Violation]:
    price, sold = now["price"], now["units"] != 0
    text = "is {}, but must be empty: no units are sold"
    yield from now.report_decision(~sold & ~np.isnan(price), "price", text)
    yield from now.report_decision(sold & ~np.isfinite(price), "price", "has no finite value")


def _available(now: _Period) -> Floats:
    rows = _List([row for row in now.plans.scenario.returns if row.after <= now.number])
    then, offers = now.number - rows["after"].astype(np.int64), now.offers.places(rows.texts("offer"))
    returned = rows["share"] * now.plans.group("units")[:, then, offers]
    return now.grades["available"] + _summed(
        returned, now.grades.places(rows.texts("grade")), len(now.grades)
    )


def _supply(now: _Period) -> Iterator[Violation]:
    price, units, available = now["buyback_price"] * (1 + now.price_error), now["takeback"], _available(now)
    rate = np.minimum(1, price / now.grades["full_takeback_price"])
    for place, points in enumerate(now.grades.texts("response")):
        if points:
            prices, rates = zip(*points, strict=True)
            rate[:, place] = np.interp(price[:, place], prices, rates)
    offered, text = available * rate, "takes back {}, but its price brings {}"
    yield from now.report(_exceeds(units, offered), "supply of {}", now.grades.names, text, units, offered)
    total = units.sum(axis=1, keepdims=True)
    quota = now.scenario.takeback.minimum_rate * available.sum(axis=1, keepdims=True)
    yield from now.report(
        _exceeds(quota, total), "quota", [""], "takes back {}, but must take {}", total, quota
    )


def _cores(now: _Period) -> Iterator[Violation]:
    labels = list(dict.fromkeys(offer.product for offer in now.offers.records if offer.item))
    number = {label: place for place, label in enumerate(labels)}

    def so_far(group: str, records: Sequence[Offer | Grade]) -> Floats:
        """By label; what has none of them goes into a further sum, which is cut off."""
        places = [number.get(one.product, len(labels)) if one.item else len(labels) for one in records]
        units = now.plans.group(group)[:, : now.number + 1].sum(axis=1)
        return _summed(units, np.array(places, dtype=np.int64), len(labels) + 1)[:, :-1]

    opening, cores = np.zeros(len(labels)), (*now.offers.records, *now.grades.records)
    stocked = {item.name: item.initial_stock for item in now.plans.scenario.items if item.initial_stock}
    for label, item in {(one.product, one.item) for one in cores if one.item in stocked} if stocked else ():
        if label in number:
            opening[number[label]] += stocked[item]
    sold, had = so_far("units", now.offers.records), so_far("takeback", now.grades.records) + opening
    rules = [f"cores of {label}" if label else "cores" for label in labels]
    text = "has sold {} remanufactured units from {} cores"
    yield from now.report(_exceeds(sold, had), "{}", rules, text, sold, had)


def _price_rules(now: _Period) -> Iterator[Violation]:
    price, offers = now["price"], now.offers
    yield from _allowed(now, "price of {}", offers, price)
    # Without a `below`, an offer has no min_discount, and is compared with itself.
    dearer = offers.places(offer.below or offer.name for offer in offers.records)
    limit, slack = (1 - offers["min_discount"]) * price[:, dearer], PRICE_TOLERANCE + 2 * now.price_error
    broken, text = (price > limit * (1 + slack)) & (price > 0), "{} is above the {} that its `below` allows"
    yield from now.report(broken, "price of {}", offers.names, text, price, limit)
    paid = np.where(now["takeback"] > 0, now["buyback_price"], np.nan)
    yield from _allowed(now, "buyback price of {}", now.grades, paid)


def _allowed(now: _Period, rule: str, priced: _List, price: Floats) -> Iterator[Violation]:
    """A price that nobody pays is NaN, and breaks no rule."""
    least, most, step = priced["min_price"], priced["max_price"], priced["price_step"]
    slack = (PRICE_TOLERANCE + now.price_error) * price
    off = np.abs((price - least + step / 2) % step - step / 2)
    for broken, text, limits in (
        ((price + slack < least) & (least > 0), "{} is under the min_price of {}", [least]),
        (price - slack > most, "{} is over the max_price of {}", [most]),
        (off > slack + 1e-12 * step, "{} is not {} plus whole steps of {}", [least, step]),
    ):
        yield from now.report(broken, rule, priced.names, text, price, *limits)


class _Meetings:
    """Each segment with each of these sellers that is in its market."""

    def __init__(self, segments: _List, sellers: _List, remanufactured: ArrayLike) -> None:
        in_market = defaultdict(list)
        for place, market in enumerate(sellers.texts("market")):
            in_market[market].append(place)
        pairs = [
            (at, seller) for at, market in enumerate(segments.texts("market")) for seller in in_market[market]
        ]
        self.segment, self.seller = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        self._segments, self._sellers = segments, sellers
        self._remanufactured = np.asarray(remanufactured, dtype=bool)[self.seller]

    def utility(self, prices: Floats) -> Floats:
        """Plans by meetings, from plans by sellers."""

        def taste(field: str) -> Floats:
            return self._segments[field][self.segment]

        price, performance = prices[:, self.seller], self._sellers["performance"][self.seller]
        linear = performance * np.maximum(0, 1 - price / taste("critical_price"))
        linear *= np.where(self._remanufactured, taste("reman_factor"), 1)
        logit = np.exp(
            taste("performance_coefficient") * performance
            + self._sellers["appeal"][self.seller]
            - taste("no_purchase_utility")
            + taste("price_coefficient") * price
            + taste("reman_coefficient") * self._remanufactured
        )
        return np.where(_has_demand(self._segments, "logit")[self.segment], logit, linear)


def _has_demand(segments: _List, model: str) -> Mask:
    return np.array([demand == model for demand in segments.texts("demand")], dtype=bool)


def _demand(now: _Period) -> Iterator[Violation]:
    segments, sold = now.segments, now["units"]
    ours = _Meetings(segments, now.offers, [item is not None for item in now.offers.texts("item")])
    theirs = _Meetings(segments, now.rivals, now.rivals["remanufactured"])
    # In doubt, an offer's own price is the lower one, and those of our other offers the higher.
    own, other = (
        np.where(sold[:, ours.seller] > 0, ours.utility(now["price"] * (1 + error)), 0.0)
        for error in (-now.price_error, now.price_error)
    )
    total = (
        np.where(_has_demand(segments, "logit"), 1.0, segments["outside_utility"])
        + _summed(theirs.utility(now.rivals["price"][np.newaxis]), theirs.segment, len(segments))
        + _summed(other, ours.segment, len(segments))
    )
    buyers = segments["size"][ours.segment] * own / (total[:, ours.segment] + (own - other))
    wanted, text = _summed(buyers, ours.seller, len(now.offers)), "sells {}, but demand is {}"
    yield from now.report(_exceeds(sold, wanted), "demand ({})", now.offers.names, text, sold, wanted)


def _of_runs(now: _Period, field: str, named: _List) -> Floats:
    """What all runs together take, yield or use of each item or resource."""
    operations, names, amounts = now.operations.amounts(field)
    return _summed(amounts * now["run"][:, operations], named.places(names), len(named))


def _flow(now: _Period) -> Iterator[Violation]:
    items, sold = now.items, now.offers.texts("item")
    finished = items.places(filter(None, sold))
    opening = 0.0 if now.number else items["initial_stock"]
    arrives = (
        (now.by_item("stock", periods_ago=1) if now.number else opening)
        + now.by_item("buy")
        + _summed(now["takeback"], items.places(now.grades.texts("item")), len(items))
        + _of_runs(now, "outputs", items)
    )
    leaves = (
        sum(now.by_item(group) for group in ("sell", "stock", "recycle"))
        + _of_runs(now, "inputs", items)
        + _summed(now["units"][:, [item is not None for item in sold]], finished, len(items))
    )
    too_many = _exceeds(arrives, leaves)
    # Less than one finished unit may be dropped, and at the start the opening stock too.
    too_many[:, finished] = (arrives - leaves - opening >= 1 - 1e-9 - 1e-15 * arrives)[:, finished]
    broken, text = too_many | _exceeds(leaves, arrives), "{} arrive, but {} leave"
    yield from now.report(broken, "flow of {}", items.names, text, arrives, leaves)


def _limits(now: _Period) -> Iterator[Violation]:
    def of_items(price: str, limit: str) -> Floats:
        return np.where(np.isnan(now.items[price]), 0.0, now.items[limit])

    is_last = now.number + 1 == len(now.plans.columns.periods)
    storable = np.zeros(len(now.items)) if is_last else of_items("holding_cost", "stock_limit")
    for rule, named, amounts, limit in (
        ("capacity of {}", now.offers, now["units"], now.offers["capacity"]),
        ("capacity of {}", now.operations, now["run"], now.operations["capacity"]),
        ("resource {}", now.resources, _of_runs(now, "uses", now.resources), now.resources["capacity"]),
        ("purchase limit of {}", now.items, now.by_item("buy"), of_items("purchase_cost", "purchase_limit")),
        ("sale limit of {}", now.items, now.by_item("sell"), of_items("sale_price", "sale_limit")),
        ("stock limit of {}", now.items, now.by_item("stock"), storable),
    ):
        text = "{} is over the limit of {}"
        yield from now.report(_exceeds(amounts, limit), rule, named.names, text, amounts, limit)


def _terms(now: _Period) -> Iterator[tuple[Floats, Floats, Floats | float]]:
    """Each decision, and what one unit of it adds to its period's profit and to saving."""
    offers, items, operations = now.offers, now.items, now.operations
    yield now["units"], np.nan_to_num(now["price"]), offers.or_zero("avoided_impact")
    yield now["units"], -offers.or_zero("cost"), -offers.or_zero("impact")
    yield (now["units"] > 0).astype(float), -offers.or_zero("fixed_cost"), 0.0
    yield now["takeback"], -now["buyback_price"], now.scenario.takeback.discard_impact - now.grades["impact"]
    yield now["run"], -operations["cost"], -operations["impact"]
    yield (now["run"] > 0).astype(float), -operations["fixed_cost"], 0.0
    yield now.by_item("recycle"), -items["recycling_cost"], -items["recycling_impact"]
    yield now.by_item("buy"), -items.or_zero("purchase_cost"), -items["purchase_impact"]
    yield now.by_item("sell"), items.or_zero("sale_price"), items["sale_saving"]
    yield now.by_item("stock"), -items.or_zero("holding_cost"), 0.0


def _objectives(plans: PlanTable, periods: list[_Period]) -> Iterator[Violation]:
    totals, sizes = np.zeros((len(plans), 2)), np.zeros((len(plans), 2))
    for period in periods:
        interest = (1 + plans.scenario.discount_rate) ** period.number
        for amounts, profit, saving in _terms(period):
            for objective, terms in enumerate((amounts * profit / interest, amounts * saving)):
                totals[:, objective] += terms.sum(axis=1)
                sizes[:, objective] += np.abs(terms).sum(axis=1)
    wrong = np.abs(plans.objectives - totals) > OBJECTIVE_TOLERANCE * sizes
    for plan, place, detail in _broken(
        wrong, "is stated as {}, but works out at {}", plans.objectives, totals
    ):
        yield Violation(plan, OBJECTIVES[place], detail)
