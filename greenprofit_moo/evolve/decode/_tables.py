"""Tables of records, in which a scenario is handed to the kernels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
Record = Any

NONE = -1
"""In place of an index."""
PROFIT, SAVING = 0, 1
"""The columns of objectives, and of losses, which are their negatives."""


def record(whole: str, real: str) -> np.dtype[Any]:
    return np.dtype([(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()])


def records(kind: np.dtype[Any], rows: list[dict[str, Any]]) -> Records:
    return np.array([tuple(row[name] for name in kind.names or ()) for row in rows], kind)
