"""Tables of records, in which a block is handed to the kernels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]

NONE = -1
"""In place of an index."""
PROFIT, SAVING = 0, 1
"""The columns of objectives, and of losses, which are their negatives."""


def records(kind: type[tuple[Any, ...]], rows: Sequence[tuple[Any, ...]]) -> Records:
    """`kind` is a NamedTuple of numbers. In a kernel, a record has the same attributes."""
    return np.array(
        list(map(tuple, rows)),
        [(name, "f8" if hint is float else "i8") for name, hint in kind.__annotations__.items()],
    )
