"""Local search by single genes: try several values for each, and combine the changes that pay.

A change that costs saving or labour would never pass by itself at a tight constraint. So changes are judged
with a price on each constraint, and the evolution that follows makes the result feasible again.
"""

import numpy as np

from greenprofit_moo.evolve._genome import operation_genes
from greenprofit_moo.evolve._trials import Scores, Trials
from greenprofit_moo.model._types import Floats, Ints

_BATCH = 512


def scan(
    trials: Trials, start: Floats, lower: Floats, upper: Floats, prices: Floats, rng: np.random.Generator
) -> Floats:
    """Improved shares within the bounds, given a price for each constraint."""
    values = np.clip(_values_to_try(start, rng), lower[:, np.newaxis], upper[:, np.newaxis])
    genes = np.repeat(np.arange(len(start)), values.shape[1])
    base = trials.score(start[np.newaxis]).priced(prices)
    gains = score_changes(trials, start, genes, values.ravel()).priced(prices) - base
    gains = gains.reshape(values.shape)
    # An idle operation is opened up, so that it is ready when another change brings it work.
    operations = operation_genes(trials.factory)
    gains[operations, 0] += np.where(start[operations] < values[operations, 0], 1e-9 * trials.profit_scale, 0)
    choices = gains.argmax(axis=1)
    best_gains = gains[np.arange(len(start)), choices]
    genes = np.argsort(-best_gains, kind="stable")[: np.count_nonzero(best_gains > 0)]
    # Changes overlap: add them one after another, and drop those that no longer pay.
    while len(genes):
        scores = score_changes(trials, start, genes, values[genes, choices[genes]], cumulative=True)
        pays = np.diff(scores.priced(prices), prepend=base) >= -1e-9 * trials.profit_scale
        if pays.all():
            break
        genes = genes[pays]
    improved = start.copy()
    improved[genes] = values[genes, choices[genes]]
    return improved


def _values_to_try(shares: Floats, rng: np.random.Generator) -> Floats:
    """For each gene: 1, 0, three values from across its range, and a short and a long step either way."""
    count = len(shares)
    across = (np.arange(3) + rng.random((count, 3))) / 3
    steps = 10 ** rng.uniform([-4, -2.5], [-2.5, -1], (count, 2))
    near = shares[:, np.newaxis] + np.hstack([steps, -steps])
    return np.hstack([np.ones((count, 1)), np.zeros((count, 1)), across, near])


def score_changes(
    trials: Trials, start: Floats, genes: Ints, values: Floats, cumulative: bool = False
) -> Scores:
    """Score each change alone, or on top of those before it. Batches keep memory linear in the genes."""
    parts = []
    for first in range(0, len(genes), _BATCH):
        batch_genes, batch_values = genes[first : first + _BATCH], values[first : first + _BATCH]
        rows = np.tile(start, (len(batch_genes), 1))
        if cumulative:
            rows[:, batch_genes] = np.where(np.tri(len(rows), dtype=bool), batch_values, start[batch_genes])
            start = rows[-1]
        else:
            rows[np.arange(len(rows)), batch_genes] = batch_values
        parts.append(trials.score(rows))
    return Scores(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))
