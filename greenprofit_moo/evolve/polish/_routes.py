"""A whole set of routes at once, chosen by what each item is worth at given prices on saving and resources.

A better disassembly sequence may need five operations switched together, which no single change finds.
"""

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._tables import NONE, PROFIT
from greenprofit_moo.model._types import Floats


def routes_by_value(
    evaluator: Evaluator, period: int, weights: Floats, load_prices: Floats, rng: np.random.Generator
) -> dict[int, float]:
    """Shares by gene. `weights` are those of profit and saving.

    An operation runs if its outputs are worth more than it takes, unless a later one has a better use for
    its input. What a part is worth depends on whether it will be short, which is not known; so it is guessed.
    """
    shop, offers = evaluator.shops[period], evaluator.layout.buyers.offers
    bought = {item: max(-purchase.gain @ weights, 0.0) for item, purchase in shop.purchases.items()}
    worth, later_use = np.zeros(shop.items), np.zeros(shop.items)
    for spare in shop.spares:
        worth[spare.item] = max(spare.gain @ weights, 0.0) * rng.random()
    highest = dict(zip(offers["row"].tolist(), offers["highest"].tolist(), strict=True))
    for offer in shop.offers:
        if offer.inputs:
            revenue = highest[period * len(shop.offers) + offer.place] * rng.uniform(0.2, 0.6)
            worth[offer.item] = max(worth[offer.item], offer.gain @ weights + revenue * weights[PROFIT])
    shares = {}
    for gene, operation in reversed(evaluator.routes[period]):
        runs = max(shop.most_worth_making(operation), 1.0) * rng.uniform(0.15, 0.8)
        costs = sum(share * load_prices[resource] for resource, share in operation.uses.items())
        costs += operation.fixed_cost / runs * weights[PROFIT] - operation.gain @ weights
        margin = sum(amount * worth[item] for item, amount in operation.outputs.items())
        margin -= costs * rng.lognormal(0, 0.25)
        is_assembly = len(operation.inputs) > 1
        supplied = {
            item: amount for item, amount in operation.inputs.items() if is_assembly and item in bought
        }
        own = {item: amount for item, amount in operation.inputs.items() if item not in supplied}
        for item in supplied:
            worth[item] = max(worth[item], bought[item] * min(rng.uniform(0, 3), 1.0))
        margin -= sum(amount * bought[item] for item, amount in supplied.items())
        if gene != NONE:
            lost = sum(amount * later_use[item] for item, amount in own.items())
            shares[gene] = float(margin > lost or (is_assembly and rng.random() < 0.7))
        for item, amount in own.items():
            later_use[item] = max(later_use[item], margin / len(own) / amount)
            worth[item] = max(worth[item], min(later_use[item], bought.get(item, np.inf)))
    return shares
