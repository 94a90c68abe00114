"""The first population."""

from functools import lru_cache

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genome import PRICE_GENE, genomes_of, operation_genes
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._types import Floats


def first_genomes(evaluator: Evaluator, count: int, rng: np.random.Generator) -> Floats:
    """The new-only baseline, and random prices and takeback with production that reuses nearly all it can.

    With hundreds of operations, uniform random shares would multiply down to no production at all.
    """
    genomes = rng.random((count, evaluator.genes))
    operations = operation_genes(evaluator.factory)
    wild = rng.random((count, len(operations))) * len(operations) < rng.uniform(0, 4, (count, 1))
    genomes[:, operations] = np.where(wild, genomes[:, operations], 1.0)
    genomes[:1] = _baseline_genome(evaluator)
    return genomes


@lru_cache(maxsize=8)
def _baseline_genome(evaluator: Evaluator) -> Floats:
    """A fixed cost cuts this plan off from those that remanufacture, so a search could miss it."""
    baseline, factory, buyers = baseline_of(evaluator.scenario), evaluator.factory, evaluator.buyers
    shares = np.zeros(evaluator.genes)
    shares[factory.grades["gene"]] = list(baseline.takeback.values()) / np.maximum(factory.grades["most"], 1)
    shares[PRICE_GENE] = 1.0
    if baseline.price_new is not None:
        # A hair cheaper, so that rounding cannot lose the last unit; pricing raises it again.
        shares[PRICE_GENE] = (baseline.price_new - buyers.lowest_new) / (
            buyers.highest_new - buyers.lowest_new
        ) - 1e-12
    return genomes_of(shares, factory)
