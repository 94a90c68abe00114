"""From the decisions of a plan to the whole plan, and where its profit and saving come from."""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.model._columns import COUNTS
from greenprofit_moo.model._compiled import Block, Model, model_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._stacks import only
from greenprofit_moo.model._types import Floats

_PRICED_AT_ONCE = 2**13
"""Markets times plans. So many stay in the processor's cache."""


class Account(NamedTuple):
    """Signed amounts, plans by periods. Profit is discounted."""

    profit: Floats
    saving: Floats


def complete_plans(
    model: Model, quantities: Floats, prices: Floats | None = None, buyback: Floats | None = None
) -> PlanTable:
    """`quantities` are plans by the network's variables, and `prices` plans by periods by offers.

    Without prices, the greatest that sell the units are worked out. Without `buyback`, the least prices that
    bring the takeback are paid. The result still has to pass the audit.
    """
    network, plans = model.network, PlanTable.blank(model.scenario, len(quantities))
    for group in COUNTS:
        plans.group(group)[:] = quantities[:, network.variables[group]] + 0.0
    if prices is None:
        prices = greatest_prices(model, quantities)
    plans.group("price")[:] = np.where(plans.group("units") > 0, prices, np.nan)
    plans.group("buyback_price")[:] = _least_buyback(model, quantities) if buyback is None else buyback
    plans.group("recycle")[:] = recycled(model, quantities)
    with np.errstate(invalid="ignore"):
        plans.objectives[:] = np.sum(list(accounts(plans).values()), axis=(0, 3)).T + 0.0
    return plans


def greatest_prices(model: Block, quantities: Floats) -> Floats:
    """Plans by periods by offers: infinite where nothing is sold, NaN where a market cannot sell that."""
    prices = np.empty((len(quantities), *model.network.variables["units"].shape))
    for stack in model.market_stacks:
        count = len(quantities) * np.size(stack.period)
        for first in range(0, count, _PRICED_AT_ONCE):
            members, plans = np.divmod(np.arange(first, min(first + _PRICED_AT_ONCE, count)), len(quantities))
            markets = only(stack, members)
            units = quantities[plans, model.sold_in(markets)]
            prices[plans, markets.period, markets.offers] = markets.greatest_prices(units)
    return prices


def _least_buyback(model: Block, quantities: Floats) -> Floats:
    takeback = quantities[:, model.network.variables["takeback"]]
    prices = np.empty_like(takeback, dtype=float)
    for stack in model.supply_stacks:
        place = np.s_[:, stack.period, stack.grade]
        prices[place] = stack.least_price(takeback[place], stack.available_at(quantities))
    return prices


def recycled(model: Model, quantities: Floats) -> Floats:
    left = model.network.left_over(quantities)[:, :, model.network.recyclable]
    # Sums of fractional yields carry noise, which would show as 1e-13 units recycled, or -1e-13.
    return np.maximum(np.round(left, 9), 0.0) + 0.0


def quantities_of(plans: PlanTable) -> Floats:
    """Plans by the network's variables."""
    by_period = np.concatenate([plans.group(group) for group in COUNTS], axis=2)
    return by_period.reshape(len(plans), by_period.shape[1] * by_period.shape[2])


def accounts(plans: PlanTable) -> dict[str, Account]:
    """By label. They sum to each plan's profit and saving."""
    model, units = model_of(plans.scenario), plans.group("units")
    revenue = np.where(units > 0, plans.group("price"), 0.0) * units
    paid = {
        "Sales of new units": revenue[:, :, ~model.rebuilt],
        "Sales of remanufactured units": revenue[:, :, model.rebuilt],
        "Buyback": -plans.group("buyback_price") * plans.group("takeback"),
    }
    nothing = np.zeros(units.shape[:2])
    found = {label: Account(money.sum(axis=2) * model.discount, nothing) for label, money in paid.items()}
    for term in model.terms:
        amounts = plans.group(term.group) > 0 if term.fixed else plans.group(term.group)
        found[term.label] = Account(
            *(np.einsum("ptn,tn->pt", amounts, each) for each in (term.profit, term.saving))
        )
    return found
