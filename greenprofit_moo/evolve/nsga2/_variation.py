"""The kernel that breeds a generation: tournaments, simulated binary crossover, polynomial mutation."""

import numpy as np

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.evolve._random import RandomState, below, uniform
from greenprofit_moo.model._types import Floats, Ints

_POOL = 2048
_BY_GENE, _ALONG_LINE, _MUTATION, _WAIT = range(4)


def draw_pools(genes: int, crossover_eta: float, mutation_eta: float, rng: np.random.Generator) -> Floats:
    """Random numbers drawn once, since a power for each gene would cost more than evaluating the child.

    Each crossing reads a random window of the first row: SBX's spread factors, where 1 leaves a gene
    uncrossed and a negative one swaps the children's genes. The next rows hold one factor for all genes,
    which keeps children on the line through their parents; polynomial mutation's steps; and waits for them.
    """
    size = _POOL + genes
    crossing, mutating = rng.random(size), rng.uniform(-1, 1, size)
    spreads = np.where(crossing <= 0.5, 2 * crossing, 0.5 / (1 - crossing)) ** (1 / (crossover_eta + 1))
    by_gene = np.where(rng.random(size) < 0.5, 1.0, spreads * rng.choice([-1.0, 1.0], size))
    steps = np.copysign(1 - np.abs(mutating) ** (1 / (mutation_eta + 1)), mutating)
    return np.stack([by_gene, spreads * rng.uniform(0, 2, size), steps, rng.standard_exponential(size)])


@kernel
def breed(
    parents: Floats,
    ranks: Ints,
    crowding: Floats,
    pools: Floats,
    mating_reach: int,
    crossover_rate: float,
    line_share: float,
    mutated_genes: float,
    state: RandomState,
    children: Floats,
) -> None:
    """Fill `children`. Genes lie in [0, 1]. Parents are sorted along the front, and mate within reach."""
    size, genes = parents.shape
    for child in range(0, len(children), 2):
        mother = _tournament(ranks, crowding, 0, size, state)
        father = _tournament(
            ranks, crowding, max(mother - mating_reach, 0), min(mother + mating_reach + 1, size), state
        )
        sibling = min(child + 1, len(children) - 1)
        window = below(_POOL, state)
        by_gene = pools[_BY_GENE, window : window + genes]
        if uniform(state) >= crossover_rate:
            weight, common = 0.0, 1.0
        elif uniform(state) < line_share:
            weight, common = 0.0, pools[_ALONG_LINE, window]
        else:
            weight, common = 1.0, 0.0
        for gene in range(genes):
            middle = (parents[mother, gene] + parents[father, gene]) / 2
            offset = (parents[mother, gene] - middle) * (common + weight * by_gene[gene])
            children[sibling, gene] = _clipped(middle - offset)
            children[child, gene] = _clipped(middle + offset)
    if mutated_genes > 0:
        _mutate(children, min(mutated_genes / genes, 1.0), pools, state)


@helper
def _tournament(ranks: Ints, crowding: Floats, first: int, end: int, state: RandomState) -> int:
    one, other = first + below(end - first, state), first + below(end - first, state)
    wins = (ranks[one] < ranks[other]) | ((ranks[one] == ranks[other]) & (crowding[one] >= crowding[other]))
    return one if wins else other


@helper
def _mutate(children: Floats, rate: float, pools: Floats, state: RandomState) -> None:
    """Jump from one mutated gene to the next, since the gaps between them are geometric."""
    count, genes = children.shape
    mean_wait, position = -1 / np.log1p(-rate), -1.0
    while True:
        position += 1 + np.floor(pools[_WAIT, below(_POOL, state)] * mean_wait)
        if not position < count * genes:
            return
        child = int(position / genes)
        gene = int(position) - child * genes
        children[child, gene] = _clipped(children[child, gene] + pools[_MUTATION, below(_POOL, state)])


@helper
def _clipped(gene: float) -> float:
    return (gene if gene < 1 else 1.0) if gene > 0 else 0.0
