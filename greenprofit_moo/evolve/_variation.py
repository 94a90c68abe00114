"""The kernel that breeds a generation: tournaments, simulated binary crossover, polynomial mutation."""

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.model._types import Floats, Ints

RandomState = NDArray[np.uint64]

_SPREADS = 8192


def draw_spreads(genes: int, eta: float, rng: np.random.Generator) -> Floats:
    """A pool of SBX spread factors; each crossing reads a random window of it, one factor a gene.

    A power for each gene of each child would cost more than evaluating the child. Row 0 is SBX as usual:
    half the genes are not crossed (factor 1), and a negative factor swaps the children's genes. Row 1 has the
    bare factors, for crossings along the line through both parents.
    """
    size = _SPREADS + genes
    uniform = rng.random(size)
    spreads = np.where(uniform <= 0.5, 2 * uniform, 0.5 / (1 - uniform)) ** (1 / (eta + 1))
    by_gene = np.where(rng.random(size) < 0.5, 1.0, spreads * rng.choice([-1.0, 1.0], size))
    return np.stack([by_gene, spreads])


@kernel
def breed(
    parents: Floats,
    ranks: Ints,
    crowding: Floats,
    spreads: Floats,
    mating_reach: int,
    crossover_rate: float,
    line_share: float,
    mutated_genes: float,
    mutation_eta: float,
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
        window = _below(_SPREADS, state)
        by_gene = spreads[0, window : window + genes]
        if _uniform(state) >= crossover_rate:
            weight, common = 0.0, 1.0
        elif _uniform(state) < line_share:
            weight, common = 0.0, spreads[1, window] * 2 * _uniform(state)
        else:
            weight, common = 1.0, 0.0
        for gene in range(genes):
            middle = (parents[mother, gene] + parents[father, gene]) / 2
            offset = (parents[mother, gene] - middle) * (common + weight * by_gene[gene])
            children[sibling, gene] = _clipped(middle - offset)
            children[child, gene] = _clipped(middle + offset)
    if mutated_genes > 0:
        _mutate(children, min(mutated_genes / genes, 1.0), mutation_eta, state)


@helper
def _tournament(ranks: Ints, crowding: Floats, first: int, end: int, state: RandomState) -> int:
    one, other = first + _below(end - first, state), first + _below(end - first, state)
    wins = (ranks[one] < ranks[other]) | ((ranks[one] == ranks[other]) & (crowding[one] >= crowding[other]))
    return one if wins else other


@helper
def _mutate(children: Floats, rate: float, eta: float, state: RandomState) -> None:
    """Jump from one mutated gene to the next, since the gaps between them are geometric."""
    count, genes = children.shape
    per_log, position = 1 / np.log1p(-rate), -1.0
    while True:
        position += 1 + np.floor(np.log(1 - _uniform(state)) * per_log)
        if not position < count * genes:
            return
        child, gene = divmod(int(position), genes)
        uniform = 2 * _uniform(state) - 1
        step = 1 - np.exp(np.log(np.abs(uniform)) / (eta + 1))
        children[child, gene] = _clipped(children[child, gene] + np.copysign(step, uniform))


@helper
def _clipped(gene: float) -> float:
    return (gene if gene < 1 else 1.0) if gene > 0 else 0.0


@helper
def _below(count: int, state: RandomState) -> int:
    return int(_uniform(state) * count)


@helper
def _uniform(state: RandomState) -> float:
    """SplitMix64 (Steele, Lea and Flood, 2014), in [0, 1). numba's own generator has hidden global state."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53
