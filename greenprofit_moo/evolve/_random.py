"""Random numbers for kernels."""

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.evolve._jit import helper

RandomState = NDArray[np.uint64]


def random_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@helper
def below(count: int, state: RandomState) -> int:
    return int(uniform(state) * count)


@helper
def uniform(state: RandomState) -> float:
    """SplitMix64 (Steele, Lea and Flood, 2014), in [0, 1). numba's own generator has hidden global state."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53
