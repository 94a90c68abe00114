"""A large population of distinct plans at one target, for products of which each whole unit matters.

There the best plan rests on a lucky rounding, somewhere in a wide and nearly level valley. A small population
closes in on the first luck that it meets. A crowd covers the valley, and is thinned only by degrees.
"""

from collections.abc import Callable

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import genomes_of, shares_of
from greenprofit_moo.evolve.polish._climb import TARGET
from greenprofit_moo.evolve.polish._place import Found, Place, best_of
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._types import Floats, Ints


def crowd_search(
    evaluator: Evaluator, place: Place, allowance: int, rng: np.random.Generator, stop: Callable[[], bool]
) -> tuple[Found, int]:
    """The best plan of each generation, and the evaluations spent. It starts from all the place has tried."""
    table, batch = evaluator.gene_table, min(TUNING.crowd_batch, allowance // TUNING.crowd_generations)
    tried = Found(*map(np.vstack, zip(*place.tried, strict=True)))
    first, last = TUNING.crowd_sizes
    sizes = (batch * np.geomspace(first, last, allowance // batch)).astype(int)
    merits, living = _fittest(_merits(place, tried.losses), sizes[0])
    # Members stay in their rows, and trials take the free ones: to move a crowd costs more than to judge it.
    shares = np.empty((sizes[0] + batch, evaluator.genes))
    shares[: len(living)], living = shares_of(tried.genomes[living], table), np.arange(len(living))
    leaders, idle = [], 0
    for size in sizes:
        free = np.setdiff1d(np.arange(len(shares)), living, assume_unique=True)[:batch]
        base, one, other = shares[rng.choice(living, (3, batch))]
        shares[free] = trials = _bred(base, one, other, table["period"], rng)
        genomes = genomes_of(trials, table)
        found = Found(genomes, evaluator.losses(genomes))
        leaders.append(best_of(found, place.goal))
        before = merits
        merits, kept = _fittest(np.append(_merits(place, found.losses), merits), size)
        living = np.append(free, living)[kept]
        idle = 0 if merits[-TUNING.crowd_elite :].sum() != before[-TUNING.crowd_elite :].sum() else idle + 1
        if idle == TUNING.crowd_patience or stop():
            break
    best = Found(np.array([one.genome for one in leaders]), np.array([one.losses for one in leaders]))
    return best, len(leaders) * batch


def _merits(place: Place, losses: Floats) -> Floats:
    """Worth, less a hard price on any saving that is missing."""
    (profit, saving), goal = -losses.T, place.goal
    missing = np.maximum(goal.least_saving - saving, 0) / goal.saving_size
    price = TUNING.crowd_hardness * (place.prices[TARGET] + TUNING.least_price)
    return np.asarray(goal.per_profit * profit + goal.per_saving * saving - price * missing)


def _fittest(merits: Floats, count: int) -> tuple[Floats, Ints]:
    """The highest merits and their rows. Of equal ones the first stays, so new genomes replace their like."""
    distinct, rows = np.unique(np.round(merits, 9), return_index=True)
    return distinct[-count:], rows[-count:]


def _bred(base: Floats, one: Floats, other: Floats, periods: Ints, rng: np.random.Generator) -> Floats:
    """Some genes, or some periods, move by the difference of two members or come from one; a few mutate."""
    count, genes = base.shape
    moved = rng.random((count, genes), dtype=np.float32) < rng.uniform(0, 1.2, (count, 1))
    if periods.any():
        moved[::2] = (rng.random((count, periods.max() + 1)) < TUNING.crowd_periods)[::2, periods]
    differs, crosses = (int(count * share) for share in np.cumsum(TUNING.crowd_kinds))
    other[differs:crosses] = base[differs:crosses]
    steps = (one[:crosses] - other[:crosses]) * moved[:crosses]
    steps[:differs] *= np.minimum(rng.uniform(0, 2, (differs, 1)), 1)
    base[:crosses] += steps

    rows = np.repeat(np.arange(count), rng.poisson(TUNING.crowd_mutations, count))
    columns, least, most = rng.integers(genes, size=len(rows)), *TUNING.crowd_steps
    lengths = np.where(
        rng.random(len(rows)) < TUNING.crowd_ends, 1.0, least * (most / least) ** rng.random(len(rows))
    )
    base[rows, columns] += rng.choice([-1, 1], len(rows)) * lengths
    return np.clip(base, 0, 1, out=base)
