"""The audit: every constraint and both objectives, worked out again from the scenario's own fields.

It is plain NumPy and on purpose shares no arithmetic with the solvers that it judges.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.errors import AuditError
from greenprofit_moo.model._plan import PlanTable, group_names, plan_columns
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario, Segment

UNIT_TOLERANCE = 1e-6
"""Quantities may be off by this many units, plus 1e-12 of their size."""
OBJECTIVE_TOLERANCE = 1e-9
"""Profit and saving may be off by this share of the sum of their terms' sizes."""


class Violation(NamedTuple):
    """`plan` counts from 0."""

    plan: int
    rule: str
    detail: str

    def __str__(self) -> str:
        return f"plan {self.plan + 1}: {self.rule}: {self.detail}"


def audit(plans: PlanTable) -> list[Violation]:
    """Every rule that the plans break; empty if they are all feasible and correctly valued."""
    with np.errstate(all="ignore"):
        checks = (_numbers, _supply, _demand, _flow, _limits, _objectives)
        return sorted((found for check in checks for found in check(plans)), key=lambda found: found.plan)


def audited(plans: PlanTable) -> PlanTable:
    """The same plans, or an AuditError."""
    violations = audit(plans)
    if violations:
        raise AuditError("a solver's plan failed the audit: " + "; ".join(map(str, violations[:5])))
    return plans


def _report(broken: NDArray[np.bool_], rule: str, text: str, *values: Floats | float) -> Iterator[Violation]:
    for plan in np.flatnonzero(broken):
        shown = (f"{np.broadcast_to(value, broken.shape)[plan]:.12g}" for value in values)
        yield Violation(int(plan), rule, text.format(*shown))


def _exceeds(amount: Floats | float, limit: Floats | float) -> NDArray[np.bool_]:
    return np.asarray(amount > limit + UNIT_TOLERANCE + 1e-12 * np.abs(limit))


def _named(plans: PlanTable, group: str) -> dict[str, Floats]:
    return dict(zip(group_names(plans.scenario)[group], plans.column(group).T, strict=True))


def _numbers(plans: PlanTable) -> Iterator[Violation]:
    for name, values in zip(plan_columns(plans.scenario), plans.values.T, strict=True):
        missing = ~np.isfinite(values)
        if name in ("price_new", "price_reman"):
            sold = plans.column(name.replace("price", "units")) != 0
            yield from _report(
                ~sold & ~np.isnan(values), name, "is {}, but must be empty: no units are sold", values
            )
            missing &= sold
        yield from _report(missing, name, "has no finite value")
        if name not in ("profit", "saving"):
            least = -UNIT_TOLERANCE if name.startswith("recycle:") else 0
            yield from _report(values < least, name, "{} is negative", values)
        if name.startswith(("units_", "takeback:", "run:", "buy:")):
            yield from _report(
                ~missing & (values != np.round(values)), name, "{} is not a whole number", values
            )


def _supply(plans: PlanTable) -> Iterator[Violation]:
    scenario, taken, prices = plans.scenario, _named(plans, "takeback"), _named(plans, "buyback_price")
    for grade in scenario.grades:
        price = prices[grade.name]
        if grade.response:
            points = np.array(grade.response)
            rate = np.interp(price, points[:, 0], points[:, 1])
        else:
            assert grade.full_takeback_price
            rate = np.minimum(1, price / grade.full_takeback_price)
        units, offered = taken[grade.name], grade.available * rate
        text = "takes back {}, but its price brings {}"
        yield from _report(_exceeds(units, offered), f"supply of {grade.name}", text, units, offered)
    total, reman = plans.column("takeback").sum(axis=1), plans.column("units_reman")
    quota = scenario.takeback.minimum_rate * sum(grade.available for grade in scenario.grades)
    yield from _report(_exceeds(quota, total), "quota", "takes back {}, but must take {}", total, quota)
    yield from _report(reman > total, "units_reman", "sells {}, but takes back only {}", reman, total)


def _utility(segment: Segment, performance: float, price: Floats | float, remanufactured: bool) -> Floats:
    if segment.demand == "logit":
        assert segment.price_coefficient is not None
        taste = segment.performance_coefficient * performance - segment.no_purchase_utility
        return np.exp(taste + segment.price_coefficient * price + segment.reman_coefficient * remanufactured)
    assert segment.critical_price is not None and segment.reman_factor is not None
    utility = performance * np.maximum(0, 1 - price / segment.critical_price)
    return utility * segment.reman_factor if remanufactured else utility


def _demand(plans: PlanTable) -> Iterator[Violation]:
    scenario, product = plans.scenario, plans.scenario.product
    performance = {
        "new": product.performance,
        "reman": product.performance if product.reman_performance is None else product.reman_performance,
    }
    demand = {kind: np.zeros(len(plans)) for kind in performance}
    for segment in scenario.segments:
        ours = {
            kind: np.where(
                plans.column(f"units_{kind}") > 0,
                _utility(segment, performance[kind], plans.column(f"price_{kind}"), kind == "reman"),
                0,
            )
            for kind in performance
        }
        total = ours["new"] + ours["reman"] + (1 if segment.demand == "logit" else segment.outside_utility)
        for rival in scenario.competitors:
            total += _utility(segment, rival.performance, rival.price, rival.remanufactured)
        for kind in demand:
            demand[kind] += segment.size * ours[kind] / total
    for kind, wanted in demand.items():
        sold = plans.column(f"units_{kind}")
        yield from _report(
            _exceeds(sold, wanted), f"demand ({kind})", "sells {}, but demand is {}", sold, wanted
        )


def _flow(plans: PlanTable) -> Iterator[Violation]:
    scenario, taken, runs = plans.scenario, _named(plans, "takeback"), _named(plans, "run")
    arrives = {item.name: np.zeros(len(plans)) for item in scenario.items}
    leaves = {item.name: np.zeros(len(plans)) for item in scenario.items}
    for grade in scenario.grades:
        arrives[grade.item] += taken[grade.name]
    for operation in scenario.operations:
        for side, amounts in ((leaves, operation.inputs), (arrives, operation.outputs)):
            for name, amount in amounts.items():
                side[name] += amount * runs[operation.name]
    for side, group in ((arrives, "buy"), (leaves, "recycle")):
        for name, units in _named(plans, group).items():
            side[name] += units
    leaves[scenario.product.item] += plans.column("units_reman")
    for name, inflow in arrives.items():
        outflow = leaves[name]
        broken = _exceeds(inflow, outflow) | _exceeds(outflow, inflow)
        yield from _report(broken, f"flow of {name}", "{} arrive, but {} leave", inflow, outflow)


def _limits(plans: PlanTable) -> Iterator[Violation]:
    scenario, runs, bought = plans.scenario, _named(plans, "run"), _named(plans, "buy")
    used = {resource.name: np.zeros(len(plans)) for resource in scenario.resources}
    for operation in scenario.operations:
        for name, amount in operation.uses.items():
            used[name] += amount * runs[operation.name]
    limits = [
        *((f"capacity of {step.name}", runs[step.name], step.capacity) for step in scenario.operations),
        *(
            (f"purchase limit of {item.name}", bought.get(item.name), item.purchase_limit)
            for item in scenario.items
        ),
        *((f"resource {pool.name}", used[pool.name], pool.capacity) for pool in scenario.resources),
    ]
    for rule, amounts, limit in limits:
        if limit is not None and amounts is not None:
            yield from _report(_exceeds(amounts, limit), rule, "{} is over the limit of {}", amounts, limit)


def _terms(plans: PlanTable) -> Iterator[tuple[Floats, Floats | float]]:
    """What each decision adds to profit and to saving."""
    scenario: Scenario = plans.scenario
    product, new, reman = scenario.product, plans.column("units_new"), plans.column("units_reman")
    yield np.nan_to_num(plans.column("price_new")) * new, 0.0
    yield np.nan_to_num(plans.column("price_reman")) * reman, product.new_impact * reman
    yield -product.new_cost * new - product.fixed_cost * (reman > 0), 0.0
    yield -product.distribution_cost * reman, -product.distribution_impact * reman
    taken, prices = _named(plans, "takeback"), _named(plans, "buyback_price")
    for grade in scenario.grades:
        units = taken[grade.name]
        yield -prices[grade.name] * units, (scenario.takeback.discard_impact - grade.impact) * units
    for operation, runs in zip(scenario.operations, plans.column("run").T, strict=True):
        yield -operation.cost * runs - operation.fixed_cost * (runs > 0), -operation.impact * runs
    bought, recycled = _named(plans, "buy"), _named(plans, "recycle")
    for item in scenario.items:
        if item.purchase_cost is not None:
            yield -item.purchase_cost * bought[item.name], -item.purchase_impact * bought[item.name]
        if item.name in recycled:
            yield -item.recycling_cost * recycled[item.name], -item.recycling_impact * recycled[item.name]


def _objectives(plans: PlanTable) -> Iterator[Violation]:
    totals, sizes = np.zeros((2, len(plans))), np.zeros((2, len(plans)))
    for terms in _terms(plans):
        for objective, term in enumerate(terms):
            totals[objective] += term
            sizes[objective] += np.abs(term)
    for name, total, size in zip(("profit", "saving"), totals, sizes, strict=True):
        stated = plans.column(name)
        wrong = np.abs(stated - total) > OBJECTIVE_TOLERANCE * size
        yield from _report(wrong, name, "is stated as {}, but works out at {}", stated, total)
