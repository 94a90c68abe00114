"""The plans' decisions for the page, by group, period and name. The scripts sum and filter them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.analysis import _breakdown as breakdown
from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._products import products_of
from greenprofit_moo.analysis._stages import operation_order
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._packing import packed
from greenprofit_moo.report._plan_tables import part_numbers
from greenprofit_moo.scenario._schema import Scenario

Json = dict[str, Any]

_LEFTOVER_DECIMALS = 2


class _Group(NamedTuple):
    title: str
    unit: str = "units"
    format: str = "whole"
    chart: str | None = None
    """The name of its chart over the periods."""
    traded: str | None = None
    """For a price, the group that counts what is traded at it."""
    adds_up: bool = True
    """Whether its sum over the periods means something."""


def _groups(scenario: Scenario) -> dict[str, _Group]:
    each = f"{scenario.units.currency} a unit"
    return {
        "price": _Group("Prices", each, "price", "prices", traded="units"),
        "units": _Group("Sales", chart="sales"),
        "sell": _Group("Spare parts sold", chart="spares"),
        "buyback_price": _Group("Buyback prices", each, "price", "buyback", traded="takeback"),
        "takeback": _Group("Takeback", chart="takeback"),
        "run": _Group("Work orders", "runs"),
        "buy": _Group("Purchases"),
        "stock": _Group("Stock", "units carried out of the period", chart="stock", adds_up=False),
        "recycle": _Group("Recycling", format="number"),
        "use": _Group("Resources used", "", "number"),
        "load": _Group("Load", "% of capacity", "number", "load", adds_up=False),
    }


def _names(plans: PlanTable) -> dict[str, Sequence[str]]:
    offers = list(business_of(plans.scenario).labels.values())
    resources = [resource.name for resource in plans.scenario.resources]
    return {**plans.columns.names, "price": offers, "units": offers, "use": resources, "load": resources}


def described_groups(plans: PlanTable) -> Json:
    scenario, names, found = plans.scenario, _names(plans), {}
    numbers, business = part_numbers(scenario), business_of(scenario)
    for key, group in _groups(scenario).items():
        of_items = key in ("sell", "buy", "stock", "recycle")
        found[key] = {
            **group._asdict(),
            "names": names[key],
            "part_numbers": [numbers.get(name, "") for name in names[key]] if of_items else [],
            "order": operation_order(scenario) if key == "run" else list(range(len(names[key]))),
        }
    for key, owners in products.owners.items() if (products := products_of(scenario)) else ():
        found[key]["owners"] = owners.tolist()
    found["units"]["rebuilt"] = model_of(scenario).rebuilt.tolist()
    found["price"]["in_sentence"] = list(map(business.in_sentence, business.labels))
    found["buyback_price"]["in_sentence"] = names["takeback"]
    return found


def group_tables(plans: PlanTable, price_decimals: int) -> Json:
    """A price is 0 where nothing is traded."""
    use, capacity = breakdown.resource_use(plans), breakdown.resource_capacity(plans.scenario)
    loads = {"use": use, "load": np.divide(100 * use, capacity, out=np.zeros(use.shape), where=capacity > 0)}
    tables = {key: packed(_flat(values), "exact") for key, values in loads.items()}
    for key, group in _groups(plans.scenario).items():
        if key not in loads:
            values = plans.group(key)
            if group.traded:
                values = np.where(plans.group(group.traded) > 0, values, 0.0)
            decimals = {"whole": 0, "price": price_decimals, "number": _LEFTOVER_DECIMALS}[group.format]
            tables[key] = packed(_flat(values), "whole", decimals)
    return tables


def _flat(values: Floats) -> Floats:
    plans, periods, names = values.shape
    return values.reshape(plans, periods * names)


def timelines(plans: PlanTable) -> list[Json]:
    """The groups that are drawn over the periods: those in which some plan does something.

    A catalogue's load is no product's, and has a part of its own.
    """
    scenario = plans.scenario

    def is_used(key: str) -> bool:
        if key == "load":
            return not products_of(scenario) and bool(breakdown.resource_use(plans).any())
        return bool(plans.group(key).any())

    return [
        {"group": key, "chart": f"{group.chart}_by_period", "title": group.title, "unit": group.unit}
        for key, group in _groups(scenario).items()
        if scenario.periods and group.chart and is_used(group.traded or key)
    ]


class _List(NamedTuple):
    id: str
    title: str
    entry: str
    counted: str
    amount: str
    empty: str


_LISTS = {
    "run": _List("work-orders", "Work orders", "Operation", "Runs", "Cost", "No operation runs."),
    "buy": _List("purchase-list", "Purchase list", "Item", "Units", "Cost", "Nothing is bought."),
    "sell": _List("spare-parts", "Spare parts to sell", "Item", "Units", "Income", "No spare part is sold."),
}


def order_lists(plans: PlanTable) -> list[Json]:
    """With what each name costs or brings in each period."""
    scenario, found = plans.scenario, []
    for group, about in _LISTS.items():
        if plans.columns.names[group]:
            rates, sign = breakdown.cost_rates(scenario, group), -1 if about.amount == "Income" else 1
            found.append(
                {
                    **about._asdict(),
                    "group": group,
                    "header": [about.entry, about.counted, f"{about.amount} ({scenario.units.currency})"],
                    **{name: (sign * rate.T).tolist() for name, rate in rates._asdict().items()},
                }
            )
    return found
