"""The first population."""

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Decisions, Evaluator
from greenprofit_moo.evolve.decode._genes import Role
from greenprofit_moo.evolve.decode._tables import NONE
from greenprofit_moo.evolve.decode._takeback import takeback_shares
from greenprofit_moo.model._types import Floats

_USUAL = {Role.ROUTE: 1.0, Role.SERVED: 1.0, Role.AHEAD: 0.0}


def first_genomes(evaluator: Evaluator, baseline: Floats, count: int, rng: np.random.Generator) -> Floats:
    """The new-only baseline, and random prices and takeback with production that reuses nearly all it can.

    With hundreds of operations, uniform random shares would multiply down to no production at all.
    A genome starts with the same choices in every period.
    """
    genes = evaluator.gene_table
    roles = genes["role"][np.unique(genes["family"], return_index=True)[1]]
    genomes, usual = rng.random((count, len(roles))), np.array([_USUAL.get(role, np.nan) for role in roles])
    steady = np.flatnonzero(~np.isnan(usual))
    wild = rng.random((count, len(steady))) * len(steady) < rng.uniform(0, 4, (count, 1))
    genomes[:, steady] = np.where(wild, genomes[:, steady], usual[steady])
    genomes = np.ascontiguousarray(genomes[:, genes["family"]])
    genomes[:1] = baseline
    return genomes


def market_shares(evaluator: Evaluator, plan: Decisions) -> Floats:
    """The shares that give one plan's takeback and its priced sales. All others are 0."""
    block, shares, (quantities,), (prices,) = evaluator.block, np.zeros(evaluator.genes), *plan
    supplies, offers = evaluator.layout.supplies, evaluator.layout.buyers.offers
    taken = quantities[supplies.grades["variable"]]
    available = np.array([supply.available_at(quantities) for supply in block.supplies])
    shares[supplies.grades["gene"]] = takeback_shares(supplies, taken, available)

    units = quantities[block.network.variables["units"]]
    demand = np.zeros(units.shape)
    for market in block.markets:
        demand[market.period, market.offers] = market.demand(prices[market.period, market.offers])
    for offer in offers[offers["aims_at_units"] == 0]:
        row, step = offer["row"], offer["step"]
        span = offer["highest"] + step - offer["lowest"]
        shares[offer["gene"]] = min((prices.flat[row] + step / 2 - offer["lowest"]) / (span or 1.0), 1.0)
        if offer["served_gene"] != NONE and units.flat[row]:
            shares[offer["served_gene"]] = units.flat[row] / min(
                demand.flat[row] // 1 or 1, offer["most_units"]
            )
    return shares
