"""Local search by single genes: try several values for each, and combine the changes that pay.

A change that costs saving or labour would never pass by itself at a tight constraint. So changes are judged
with a price on each constraint, and the evolution that follows makes the result feasible again.
"""

import numpy as np

from greenprofit_moo.evolve._genome import PRICE_GENE
from greenprofit_moo.evolve._trials import Scores, Trials
from greenprofit_moo.model._types import Floats, Ints

_BATCH = 512


def scan(trials: Trials, start: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Return improved shares, and the prices of the constraints."""
    values = _values_to_try(start, rng)
    genes = np.repeat(np.arange(len(start)), values.shape[1])
    base = trials.score(start[np.newaxis])
    tried = _score_changes(trials, start, genes, values.ravel(), cumulative=False)
    profit_gains = (tried.profit - base.profit).reshape(values.shape)
    excess_gains = (tried.excess - base.excess).reshape(-1, *values.shape)
    prices = _constraint_prices(profit_gains, excess_gains, base.excess[:, 0])

    gains = profit_gains - np.tensordot(prices, excess_gains, 1)
    # An idle operation is opened up, so that it is ready when another change brings it work.
    operations = trials.factory.steps["gene"]
    gains[operations, 0] += np.where(start[operations] < 1, 1e-12 * abs(base.profit[0]), 0)
    choices = gains.argmax(axis=1)
    best_gains = gains[np.arange(len(start)), choices]
    genes = np.argsort(-best_gains, kind="stable")[: np.count_nonzero(best_gains > 0)]
    # Changes overlap: add them one after another, and drop those that no longer pay.
    while len(genes):
        scores = _score_changes(trials, start, genes, values[genes, choices[genes]], cumulative=True)
        merit = scores.profit - prices @ scores.excess
        pays = np.diff(merit, prepend=base.profit - prices @ base.excess) >= 0
        if pays.all():
            break
        genes = genes[pays]
    improved = start.copy()
    improved[genes] = values[genes, choices[genes]]
    return improved, prices


def _values_to_try(shares: Floats, rng: np.random.Generator) -> Floats:
    """For each gene: 1, 0, three values from across its range, and a short and a long step either way."""
    count = len(shares)
    across = (np.arange(3) + rng.random((count, 3))) / 3
    steps = 10 ** rng.uniform([-4, -2.5], [-2.5, -1], (count, 2))
    near = np.clip(shares[:, np.newaxis] + np.hstack([steps, -steps]), 0, 1)
    return np.hstack([np.ones((count, 1)), np.zeros((count, 1)), across, near])


def _score_changes(trials: Trials, start: Floats, genes: Ints, values: Floats, cumulative: bool) -> Scores:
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


def _constraint_prices(profit_gains: Floats, excess_gains: Floats, excess: Floats) -> Floats:
    """Prices at which the changes that pay, taken together, about use up each constraint's slack."""
    prices = np.zeros(len(excess))
    scale = np.abs(profit_gains).max() or 1.0
    rows = np.arange(len(profit_gains))
    for _ in range(1 if len(excess) == 1 else 4):
        for constraint, own in enumerate(excess_gains):
            prices[constraint] = 0
            others = profit_gains - np.tensordot(prices, excess_gains, 1)
            low, high = -4.0, 5.0
            for _ in range(14):
                middle = (low + high) / 2
                gains = others - scale * 10**middle * own
                choices = gains.argmax(axis=1)
                broken = excess[constraint] + own[rows, choices] @ (gains[rows, choices] > 0) > 0
                low, high = (middle, high) if broken else (low, middle)
            prices[constraint] = scale * 10**high if low > -4 else 0
    return prices
