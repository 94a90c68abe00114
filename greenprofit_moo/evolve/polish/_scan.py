"""Local search by single genes: try several values for each, and combine the changes that pay.

A change that costs saving or labour would never pass by itself at a tight constraint. So changes are judged
with a price on each constraint, and the evolution that follows makes the result feasible again.
"""

from collections.abc import Callable

import numpy as np

from greenprofit_moo.evolve.decode._genome import operation_genes
from greenprofit_moo.evolve.polish._lagrangian import marginal_prices
from greenprofit_moo.evolve.polish._trials import Scores, Trials
from greenprofit_moo.model._types import Floats, Ints

_BATCH = 512


def scan(
    trials: Trials, start: Floats, lower: Floats, upper: Floats, prices: Floats, rng: np.random.Generator
) -> Floats:
    """Improved shares within the bounds, given a price for each constraint."""
    values = np.clip(_values_to_try(start, rng), lower[:, np.newaxis], upper[:, np.newaxis])
    genes = np.arange(len(start))
    base = trials.score(start[np.newaxis])
    prices = marginal_prices(prices, base.excess[:, 0], trials.profit_scale)
    gains = score_changes(trials, start, genes.repeat(values.shape[1]), values.ravel()).priced(prices)
    gains = gains.reshape(values.shape) - base.priced(prices)
    choices = gains.argmax(axis=1)
    gains, values = gains[genes, choices], values[genes, choices]
    genes = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
    return _combined(trials, start, genes, values, lambda scores: scores.priced(prices) - base.priced(prices))


def opened_up(trials: Trials, start: Floats, upper: Floats) -> Floats:
    """The same plan, with every operation's share that makes no difference raised to its bound.

    An idle operation is then ready when another change brings it work, and needs no searching until then.
    """
    genes = operation_genes(trials.factory)
    genes = genes[start[genes] < upper[genes]]
    if not len(genes):
        return start
    base = trials.score(start[np.newaxis])

    def sameness(scores: Scores) -> Floats:
        shift = np.abs(scores.profit - base.profit) / trials.profit_scale
        return -1.0 * (shift + np.abs(scores.excess - base.excess).sum(axis=0) > 1e-12)

    genes = genes[sameness(score_changes(trials, start, genes, upper[genes])) == 0]
    return _combined(trials, start, genes, upper, sameness)


def _combined(
    trials: Trials, start: Floats, genes: Ints, values: Floats, gain: Callable[[Scores], Floats]
) -> Floats:
    """Changes overlap: make them one after another, and drop those that then lower the gain over `start`."""
    while len(genes):
        pays = (
            np.diff(gain(score_changes(trials, start, genes, values[genes], cumulative=True)), prepend=0) >= 0
        )
        if pays.all():
            break
        genes = genes[pays]
    changed = start.copy()
    changed[genes] = values[genes]
    return changed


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
