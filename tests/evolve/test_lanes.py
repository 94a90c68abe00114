"""The vector type against NumPy."""

import numba
import numpy as np

from greenprofit_moo.evolve.decode._lanes import LANES, exp, floor, lesser, scratch_size, table_in, where


@numba.njit
def computed(values, scratch):
    table = table_in(scratch)
    for lane in range(LANES):
        table[0, lane] = values[lane]
    table[1] = exp(table[0])
    table[2] = where((table[0] > -3) & ~(table[0] >= 2), floor(2 * table[0]), lesser(-table[0], 5.0))
    found = np.empty((2, LANES))
    for lane in range(LANES):
        found[0, lane], found[1, lane] = table[1, lane], table[2, lane]
    return found


def test_lanes_compute_what_numpy_does():
    values = np.append([-np.inf, -699, -50.5, 0, 1e-9, 300], np.linspace(-6, 4, LANES - 6))
    powers, chosen = computed(values, np.empty(scratch_size(3)))
    np.testing.assert_allclose(powers, np.exp(values), rtol=1e-15)
    assert np.array_equal(
        chosen, np.where((values > -3) & (values < 2), np.floor(2 * values), np.minimum(-values, 5))
    )
