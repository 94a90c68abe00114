"""Where each plan's profit and saving come from, who buys what, and what happens in each period."""

from collections import defaultdict
from typing import Literal, NamedTuple

import numpy as np

from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._opening_stock import without_opening_stock
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import accounts, quantities_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

OTHER_BUYERS = {"competitors": "Competitors", "nothing": "No purchase"}


def profit_terms(plans: PlanTable) -> dict[str, Floats]:
    """Signed amounts by label, one for each plan. They sum to its profit."""
    return {label: account.profit.sum(axis=1) for label, account in accounts(plans).items()}


def saving_terms(plans: PlanTable) -> dict[str, Floats]:
    """Signed amounts by label, one for each plan. They sum to its saving."""
    return {label: account.saving.sum(axis=1) for label, account in accounts(plans).items()}


class OwnAccount(NamedTuple):
    """Of all that a plan does besides selling new units and opening stock; one value for each plan."""

    profit: Floats
    unit_cost: Floats
    """Its costs, less the income from spares and recycling, for each unit rebuilt and sold; else NaN."""


def own_account(plans: PlanTable) -> OwnAccount:
    """Units are discounted as the costs are, so that a steady unit cost comes out as it is."""
    model, rest = model_of(plans.scenario), without_opening_stock(plans)
    nothing = np.zeros(len(plans))
    rest.group("units")[:, :, ~model.rebuilt] = 0
    profit = sum(profit_terms(rest).values(), nothing)
    rest.group("price")[:] = 0
    cost, units = -sum(profit_terms(rest).values(), nothing), rest.group("units").sum(axis=2) @ model.discount
    return OwnAccount(profit, np.divide(cost, units, out=nothing + np.nan, where=units > 0))


class Rates(NamedTuple):
    """Periods by names; not discounted. Income is negative."""

    each: Floats
    fixed: Floats


def cost_rates(scenario: Scenario, group: str) -> Rates:
    """What the decisions of a group, such as "run", cost."""
    model = model_of(scenario)
    rates = Rates(*np.zeros((2, len(model.discount), len(model.columns.names[group]))))
    for term in model.terms:
        if term.group == group:
            (rates.fixed if term.fixed else rates.each)[:] -= term.profit / model.discount[:, np.newaxis]
    return rates


def resource_use(plans: PlanTable) -> Floats:
    """Plans by periods by resources."""
    network = model_of(plans.scenario).network
    rows = network.rows["resource"].rows
    return (network.matrix[rows.ravel()] @ quantities_of(plans).T).T.reshape(len(plans), *rows.shape)


def resource_capacity(scenario: Scenario) -> Floats:
    """Periods by resources."""
    network = model_of(scenario).network
    return network.row_upper[network.rows["resource"].rows]


class SegmentShares(NamedTuple):
    """Shares of a segment's demand at each plan's prices, over all periods together."""

    name: str
    market: str | None
    size: float
    offers: list[int]
    """Those of its market, by their place among the scenario's."""
    offer_shares: Floats
    """Plans by `offers`."""
    other_shares: Floats
    """Plans by OTHER_BUYERS."""


def segment_shares(plans: PlanTable) -> list[SegmentShares]:
    """Market by market. A segment in whose market we have no offer is left out."""
    prices = np.nan_to_num(plans.group("price"), nan=np.inf)
    by_period = defaultdict(list)
    for market in model_of(plans.scenario).markets:
        for segment in market.segments:
            ours = zip(segment.offers, prices[:, market.period, market.offers].T, strict=True)
            pulls = [*(offer.at(price) for offer, price in ours), segment.competitors.sum(), segment.outside]
            attractions = np.column_stack(np.broadcast_arrays(*pulls))
            shares = attractions / attractions.sum(axis=1, keepdims=True)
            by_period[segment.name, market.label, tuple(market.offers.tolist())].append(
                (segment.size, shares)
            )
    found = []
    for (name, label, offers), periods in by_period.items():
        sizes, each = zip(*periods, strict=True)
        mean = np.average(each, axis=0, weights=sizes if any(sizes) else None)
        found.append(SegmentShares(name, label, sum(sizes), list(offers), *np.hsplit(mean, [len(offers)])))
    return found


class Timeline(NamedTuple):
    """One chart over the periods."""

    title: str
    unit: str
    format: Literal["price", "whole", "number"]
    of: Literal["offers", "grades", "items", "resources"]
    names: list[str]
    values: Floats
    """Plans by periods by names. A price is NaN where nothing is traded."""


def timelines(plans: PlanTable) -> dict[str, Timeline]:
    """Those that the scenario has something to show in; none without periods."""
    scenario = plans.scenario
    if not scenario.periods:
        return {}
    names = {group: list(named) for group, named in plans.columns.names.items()}
    offers, price = list(business_of(scenario).labels.values()), f"{scenario.units.currency} a unit"
    taken, use, capacity = plans.group("takeback"), resource_use(plans), resource_capacity(scenario)
    paid = np.where(taken > 0, plans.group("buyback_price"), np.nan)
    load = np.divide(100 * use, capacity, out=np.zeros(use.shape), where=capacity > 0)
    resources = [resource.name for resource in scenario.resources]
    found = {
        "prices": Timeline("Prices", price, "price", "offers", offers, plans.group("price")),
        "sales": Timeline("Sales", "units", "whole", "offers", offers, plans.group("units")),
        "spares": Timeline("Spare parts sold", "units", "whole", "items", names["sell"], plans.group("sell")),
        "buyback": Timeline("Buyback prices", price, "price", "grades", names["takeback"], paid),
        "takeback": Timeline("Takeback", "units", "whole", "grades", names["takeback"], taken),
        "stock": Timeline(
            "Stock", "units carried out of the period", "whole", "items", names["stock"], plans.group("stock")
        ),
        "load": Timeline("Load", "% of capacity", "number", "resources", resources, load),
    }
    return {key: timeline for key, timeline in found.items() if timeline.names}
