"""Tables of numbers, packed small for the page. static/data.js unpacks them.

A table is stored column by column, deflated, in base64. "exact" holds little-endian doubles and "drawn"
singles. "whole" holds each count's step from the plan before, which is small: folded to a natural number
(0, -1, 1, -2 become 0, 1, 2, 3), with all first bytes together, then all second bytes, and so on.
It may count hundredths, say, and then its `scale` is 100.
"""

import base64
import json
import zlib
from typing import Any, Literal

import numpy as np

from greenprofit_moo.model._types import Floats

_LARGEST_COUNT = 2.0**50
"""A script holds the folded steps of such counts exactly."""


def packed(table: Floats, kind: Literal["exact", "drawn", "whole"], decimals: int = 0) -> dict[str, Any]:
    scale = 10**decimals
    if kind == "whole" and scale * np.abs(table).max(initial=0) > _LARGEST_COUNT:
        kind, scale = "exact", 1
    if kind == "whole":
        steps = np.diff(np.rint(scale * table.T), axis=1, prepend=0).astype(np.int64).ravel()
        folded = (steps << 1) ^ (steps >> 63)
        shifts = range(0, int(folded.max(initial=0)).bit_length(), 8)
        content = b"".join((folded >> shift).astype(np.uint8).tobytes() for shift in shifts)
    else:
        content = table.T.astype("<f8" if kind == "exact" else "<f4").tobytes()
    return {"kind": kind, "columns": table.shape[1], "scale": scale, "data": _deflated(content)}


def packed_json(content: object) -> str:
    """As deflated JSON, since the plans' sentences are much alike, as are a catalogue's names."""
    return _deflated(json.dumps(content, separators=(",", ":"), allow_nan=False).encode())


def _deflated(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode()
