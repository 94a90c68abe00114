"""A normal distribution that learns the shape of a valley: the matrix adaptation evolution strategy
(Beyer and Sendhoff, 2017), which also steers away from its worst samples.

It moves at most LANES genes, one to a lane.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper
from greenprofit_moo.evolve._random import RandomState, below
from greenprofit_moo.evolve.decode._lanes import LANES, Table, rows_from, scratch_size, spread, table_in
from greenprofit_moo.model._types import Floats, Ints

_POOL = 1024
_MEAN, _PATH, _SINGLE_ROWS = 0, 1, 2


class Gaussian(NamedTuple):
    scales: Floats
    """For each gene that it moves, the first standard deviation. Empty if it is not used."""
    weights: Floats
    """By rank; those of the better half sum to 1."""
    normals: Floats
    """Drawn once. A sample reads a random window of them."""
    scratch: Floats


class _Tables(NamedTuple):
    single: Table
    basis: Table
    draws: Table
    """By sample, as are its steps, which are its draws times the basis."""
    steps: Table


def new_gaussian(scales: Floats, size: int, rng: np.random.Generator) -> Gaussian:
    better = np.log(size / 2 + 0.5) - np.log(np.arange(1, size // 2 + 1))
    weights = np.concatenate([better, -better[::-1]]) / better.sum()
    scratch = np.zeros(scratch_size(_SINGLE_ROWS + LANES + 2 * size))
    return Gaussian(scales, weights, rng.standard_normal(_POOL + LANES if len(scales) else 0), scratch)


@helper
def _tables(gaussian: Gaussian) -> _Tables:
    single = table_in(gaussian.scratch)
    draws = rows_from(single, _SINGLE_ROWS + LANES)
    return _Tables(single, rows_from(single, _SINGLE_ROWS), draws, rows_from(draws, len(gaussian.weights)))


@helper
def centre(gaussian: Gaussian, shares: Floats, free: Ints) -> None:
    tables = _tables(gaussian)
    for lane in range(len(free)):
        tables.single[_MEAN, lane], tables.basis[lane, lane] = shares[free[lane]], gaussian.scales[lane]


@helper
def sample(gaussian: Gaussian, free: Ints, state: RandomState, trials: Floats) -> None:
    """The mean may leave a gene's range, which then keeps that gene at its end."""
    tables = _tables(gaussian)
    for row in range(len(trials)):
        window, step = below(_POOL, state), spread(0.0)
        for lane in range(len(free)):
            tables.draws[row, lane] = gaussian.normals[window + lane]
            step += gaussian.normals[window + lane] * tables.basis[lane]
        tables.steps[row] = step
        for lane in range(len(free)):
            trials[row, free[lane]] = min(max(tables.single[_MEAN, lane] + tables.steps[row, lane], 0.0), 1.0)


@helper
def learn(gaussian: Gaussian, order: Ints, haste: float) -> None:
    """`order` ranks the samples, and `haste` multiplies the usual rates of learning."""
    tables, weights, genes = _tables(gaussian), gaussian.weights, len(gaussian.scales)
    mean_draw, mean_step, squares = spread(0.0), spread(0.0), 0.0
    for rank in range(len(order) // 2):
        mean_draw += weights[rank] * tables.draws[order[rank]]
        mean_step += weights[rank] * tables.steps[order[rank]]
        squares += weights[rank] ** 2
    parents = 1 / squares
    path_rate = (parents + 2) / (parents + genes + 5)
    line_rate = haste * 2 / ((genes + 1.3) ** 2 + parents)
    shape_rate = min(haste * 2 * (parents - 2 + squares) / ((genes + 2) ** 2 + parents), 0.3)
    tables.single[_MEAN] += mean_step
    tables.single[_PATH] *= 1 - path_rate
    tables.single[_PATH] += np.sqrt(parents * path_rate * (2 - path_rate)) * mean_draw
    path_step, length = spread(0.0), 0.0
    for lane in range(genes):
        path_step += tables.single[_PATH, lane] * tables.basis[lane]
        length += tables.single[_PATH, lane] ** 2
    growth = np.exp(min(path_rate / 2 * (np.sqrt(length / (genes - 0.5)) - 1), 0.3))
    for lane in range(genes):
        pull = spread(0.0)
        for rank in range(len(order)):
            pull += weights[rank] * tables.draws[order[rank], lane] * tables.steps[order[rank]]
        along_path = tables.single[_PATH, lane] * path_step - tables.basis[lane]
        tables.basis[lane] = growth * (
            tables.basis[lane] + line_rate / 2 * along_path + shape_rate / 2 * pull
        )
