"""Type names that the numerical code shares."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

Progress = Callable[[str, float, float], None]
"""Called with the stage's name, the work done and the work in all (0 if that is not known)."""


def silent(stage: str, done: float, total: float) -> None:
    """The Progress that shows nothing."""
