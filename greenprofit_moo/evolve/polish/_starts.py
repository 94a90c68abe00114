"""Where an attempt starts."""

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import shares_of
from greenprofit_moo.evolve.decode._tables import NONE, PROFIT
from greenprofit_moo.evolve.polish._attempt import Start
from greenprofit_moo.evolve.polish._climb import FIRST_LOAD, TARGET
from greenprofit_moo.evolve.polish._place import Place
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._types import Floats


def start_of(evaluator: Evaluator, place: Place, nearby: Floats, rng: np.random.Generator) -> Start:
    """`nearby` is a genome from another part of the front."""
    table, everywhere = evaluator.gene_table, range(len(evaluator.shops))
    best = shares_of(place.best.genome, table)
    shake = TUNING.least_shake * (TUNING.most_shake / TUNING.least_shake) ** rng.random()
    if not place.runners_up:
        return Start(best, shake, everywhere, reschedules=True)
    other = shares_of(place.runners_up[rng.integers(len(place.runners_up))].genome, table)
    shares, kind = best if rng.random() < TUNING.from_the_best else other, rng.random()
    if (kind := kind - TUNING.refining) < 0:
        return Start(shares, shake, everywhere, reschedules=True)
    if (kind := kind - TUNING.crossing) < 0:
        mate = other if rng.random() < 0.5 else shares_of(nearby, table)
        return Start(best, TUNING.least_shake, everywhere, mate=mate)
    if (kind := kind - TUNING.borrowing) < 0:
        return Start(shares_of(nearby, table), shake, everywhere)
    period = int(rng.integers(len(everywhere)))
    first = max(min(period - int(rng.integers(TUNING.window)), len(everywhere) - TUNING.window), 0)
    window = everywhere[first : first + TUNING.window]
    if kind >= TUNING.rerouting:
        return Start(shares, shake, window, turn=True)
    goal, load_prices = place.goal, np.split(place.prices[FIRST_LOAD:], len(everywhere))[period]
    weights = np.array([goal.per_profit, goal.per_saving + place.prices[TARGET] / goal.saving_size, 0.0])
    routes = _routes_by_value(evaluator, period, weights, load_prices, rng)
    if rng.random() < TUNING.rerouting_everywhere:
        by_family = np.full(table["family"].max() + 1, np.nan)
        by_family[table["family"][list(routes)]] = list(routes.values())
        chosen = by_family[table["family"]]
        return Start(np.where(np.isnan(chosen), shares, chosen), shake, everywhere)
    shares[list(routes)] = list(routes.values())
    return Start(shares, shake, window)


def _routes_by_value(
    evaluator: Evaluator, period: int, weights: Floats, load_prices: Floats, rng: np.random.Generator
) -> dict[int, float]:
    """A whole set of routes, as shares by gene. `weights` are those of profit and saving.

    A better disassembly sequence may need five operations switched together, which no single change finds.
    An operation runs if its outputs are worth more than it takes, unless a later one has a better use for
    its input. What a part is worth depends on whether it will be short, which is not known; so it is guessed.
    """
    shop, offers = evaluator.shops[period], evaluator.layout.buyers.offers
    bought = {item: max(-float(purchase.gain @ weights), 0.0) for item, purchase in shop.purchases.items()}
    worth, later_use = np.zeros(shop.items), np.zeros(shop.items)
    for spare in shop.spares:
        worth[spare.item] = max(float(spare.gain @ weights), 0.0) * rng.random()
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
