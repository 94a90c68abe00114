"""What was on the shelf at the start was paid for earlier, so selling it says nothing of what pays now."""

import math

import numpy as np

from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK


def without_opening_stock(plans: PlanTable) -> PlanTable:
    """A copy without the units and spare parts that are sold from it. The oldest are sold first.

    Only quantities change: profit and saving are still those of the whole plans.
    """
    rest, names = PlanTable(plans.scenario, plans.values.copy()), plans.columns.names
    offers = offers_of(plans.scenario)
    for item in periods_of(plans.scenario)[0].items:
        if not item.initial_stock:
            continue
        outlets = [
            rest.group("units")[:, :, at] for at, offer in enumerate(offers) if offer.item == item.name
        ]
        is_finished = bool(outlets)
        if item.name in names["sell"]:
            outlets.append(rest.group("sell")[:, :, names["sell"].index(item.name)])
        held = np.zeros(rest.group("stock").shape[:2])
        if item.name in names["stock"]:
            held = rest.group("stock")[:, :, names["stock"].index(item.name)]
        left = np.full(len(plans), float(math.floor(item.initial_stock + WHOLE_UNIT_SLACK)))
        for period in range(len(plans.columns.periods)):
            for sold in outlets:
                taken = np.minimum(sold[:, period], left)
                sold[:, period] -= taken
                left -= taken
            left = np.minimum(left, held[:, period])
            # Cores and parts may be held for the sake of production, which then bears that cost.
            if is_finished:
                held[:, period] -= left
    return rest
