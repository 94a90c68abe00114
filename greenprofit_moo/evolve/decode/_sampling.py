"""The first population."""

from functools import lru_cache

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import Role, genomes_of
from greenprofit_moo.evolve.decode._tables import NONE
from greenprofit_moo.evolve.decode._takeback import takeback_shares
from greenprofit_moo.model._baseline import baseline_table
from greenprofit_moo.model._ledger import quantities_of
from greenprofit_moo.model._types import Floats

_USUAL = {Role.ROUTE: 1.0, Role.SERVED: 1.0, Role.AHEAD: 0.0}


def first_genomes(evaluator: Evaluator, count: int, rng: np.random.Generator) -> Floats:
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
    genomes[:1] = _baseline_genome(evaluator)
    return genomes


@lru_cache(maxsize=8)
def _baseline_genome(evaluator: Evaluator) -> Floats:
    """A fixed cost cuts this plan off from those that remanufacture, so a search could miss it."""
    model, baseline, shares = evaluator.model, baseline_table(evaluator.scenario), np.zeros(evaluator.genes)
    quantities, supplies, offers = (
        quantities_of(baseline)[0],
        evaluator.layout.supplies,
        evaluator.layout.buyers.offers,
    )
    taken = quantities[supplies.grades["variable"]]
    available = np.array([supply.available_at(quantities) for supply in model.supplies])
    shares[supplies.grades["gene"]] = takeback_shares(supplies, taken, available)

    prices, units = np.nan_to_num(baseline.group("price")[0], nan=np.inf), baseline.group("units")[0]
    demand = np.zeros(units.shape)
    for market in model.markets:
        demand[market.period, market.offers] = market.demand(prices[market.period, market.offers])
    for offer in offers[offers["aims_at_units"] == 0]:
        row, step = offer["row"], offer["step"]
        span = offer["highest"] + step - offer["lowest"]
        shares[offer["gene"]] = min((prices.flat[row] + step / 2 - offer["lowest"]) / (span or 1.0), 1.0)
        if offer["served_gene"] != NONE and units.flat[row]:
            shares[offer["served_gene"]] = units.flat[row] / min(
                demand.flat[row] // 1 or 1, offer["most_units"]
            )
    return genomes_of(shares, evaluator.gene_table)
