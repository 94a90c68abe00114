"""Local search by single genes: try several values for each, and combine the changes that pay.

A change that costs saving or labour would never pass by itself at a tight limit. So changes are judged with
a price on each limit, and the evolution that follows makes the result feasible again.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._types import Floats, Ints

EVALUATIONS_BY_GENE = 9
"""About what a scan takes."""
_GENES_IN_A_BATCH = 500_000
_MOST_COMBINATIONS = 4

Valuation = Callable[[Floats], Floats]
"""From rows of shares to their values."""


class Scanned(NamedTuple):
    shares: Floats
    effective: Ints
    """The genes that make a difference."""
    curvature: Floats
    """For each of those, about how fast the value falls with the square of a step."""


def scan(value_of: Valuation, start: Floats, genes: Ints, ready: Floats, rng: np.random.Generator) -> Scanned:
    """A gene that makes no difference takes its value in `ready`.

    An idle operation is then ready when another change brings it work.
    """
    short, long = (
        10 ** rng.uniform(*powers, len(genes)) for powers in (TUNING.short_steps, TUNING.long_steps)
    )
    tried = _values_to_try(start[genes], short, long, rng)
    values = _changed(value_of, start, np.append(genes.repeat(tried.shape[1]), 0), np.append(tried, start[0]))
    base = values[-1]
    gains = values[:-1].reshape(tried.shape) - base
    rows, is_idle = np.arange(len(genes)), ~gains.any(axis=1)
    # A share that may as well be 1 goes there, or rounding would leave hundreds adrift just below it.
    is_free = is_idle | ((gains[:, 0] == 0) & (gains.max(axis=1) == 0))
    curvature = np.abs(gains[:, -2:].sum(axis=1)) / (2 * long**2)
    choices = gains.argmax(axis=1)
    gains, wanted = gains[rows, choices], start.copy()
    wanted[genes] = np.where(is_free, ready[genes], tried[rows, choices])
    order = np.argsort(-gains, kind="stable")
    changed = genes[order[((gains > 0) | (is_free & (wanted[genes] != start[genes])))[order]]]
    # Changes overlap: make them one after another, and drop those that then lose.
    for _ in range(_MOST_COMBINATIONS if len(changed) else 0):
        values = _changed(value_of, start, changed, wanted[changed], cumulative=True)
        kept, pays = changed[: len(values) - values[::-1].argmax()], np.diff(values, prepend=base) >= 0
        if pays.all() or not pays.any():
            break
        changed = changed[pays]
    shares = start.copy()
    if len(changed):
        shares[kept] = wanted[kept]
    return Scanned(shares, genes[~is_idle], curvature[~is_idle])


def _values_to_try(shares: Floats, short: Floats, long: Floats, rng: np.random.Generator) -> Floats:
    """For each gene: 1, 0, two values from across its range, a short step either way, and last a long one."""
    count = len(shares)
    across = (np.arange(2) + rng.random((count, 2))) / 2
    near = np.clip(shares[:, np.newaxis] + np.column_stack([short, -short, long, -long]), 0, 1)
    return np.hstack([np.ones((count, 1)), np.zeros((count, 1)), across, near])


def _changed(
    value_of: Valuation, start: Floats, genes: Ints, shares: Floats, cumulative: bool = False
) -> Floats:
    """The value of each change alone, or on top of those before it. Batches keep memory in bounds."""
    parts, size = [], max(_GENES_IN_A_BATCH // len(start), 64)
    for first in range(0, len(genes), size):
        some, values = genes[first : first + size], shares[first : first + size]
        rows = start[np.newaxis].repeat(len(some), axis=0)
        if cumulative:
            rows[:, some] = np.where(np.tri(len(rows), dtype=bool), values, start[some])
            start = rows[-1]
        else:
            rows[np.arange(len(rows)), some] = values
        parts.append(value_of(rows))
    return np.concatenate(parts)
