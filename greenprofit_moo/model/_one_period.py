"""One period as a scenario without periods, given the plans of those before it; and such plans joined."""

from collections.abc import Iterator, Sequence

import numpy as np

from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._columns import COUNTS
from greenprofit_moo.model._compiled import Model, model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Grade, Item, Scenario


def next_period(scenario: Scenario, earlier: Sequence[Plan]) -> Scenario:
    """The period after the `earlier` ones, which stored nothing, with the returns and cores they leave."""
    model, at = model_of(scenario), len(earlier)
    period, quantities = periods_of(scenario)[at], _quantities(model, earlier)
    supplies = [supply for supply in model.supplies if supply.period == at]
    grades = [
        grade.model_copy(update={"available": float(supply.available_at(quantities))})
        for grade, supply in zip(period.grades, supplies, strict=True)
    ]
    items = list(period.items)
    if earlier:
        items = [item.model_copy(update={"initial_stock": 0.0}) for item in items]
        for grade, item in _unused_cores(model, at, quantities):
            grades.append(grade)
            items.append(item)
    alone = {"periods": (), "returns": (), "discount_rate": 0.0}
    return period.model_copy(update={**alone, "grades": tuple(grades), "items": tuple(items)})


def _unused_cores(model: Model, period: int, quantities: Floats) -> Iterator[tuple[Grade, Item]]:
    """Units taken back and not yet matched by a sale still count as cores, though they are gone.

    A scenario can say that only as the opening stock of a grade's item, so each product gets an empty grade
    whose item is good for nothing else.
    """
    network, cores = model.network, model.network.rows["cores"]
    rows = cores.rows[period]
    unused = network.matrix[rows] @ quantities - network.row_lower[rows]
    for label, count in zip(cores.names, unused.tolist(), strict=True):
        if count > 0:
            name = f" earlier cores {label}"  # no name that a user gives starts with a space
            grade = Grade(name=name, item=name, available=0, full_takeback_price=1, product=label or None)
            yield grade, Item(name=name, initial_stock=count)


def joined(scenario: Scenario, plans: Sequence[Plan]) -> Plan:
    """The audited plan that follows one plan for each period."""
    model = model_of(scenario)
    prices = np.array([[plan.price[name] for name in model.columns.names["price"]] for plan in plans], float)
    return audited(complete_plans(model, _quantities(model, plans)[np.newaxis], prices[np.newaxis]))[0]


def _quantities(model: Model, plans: Sequence[Plan]) -> Floats:
    quantities = np.zeros(len(model.network.upper))
    for period, plan in enumerate(plans):
        for group in COUNTS:
            amounts = [getattr(plan, group).get(name, 0) for name in model.columns.names[group]]
            quantities[model.network.variables[group][period]] = amounts
    return quantities
