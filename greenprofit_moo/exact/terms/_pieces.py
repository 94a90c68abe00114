"""A cover as a choice between concave pieces, each the hull of a few points. A MILP can take that."""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from greenprofit_moo.exact.terms._cover import Cover, spans
from greenprofit_moo.model._types import Floats, Ints

_EVERY_UNIT = 1_000_000
_THINNING_PASSES = 6


class Pieces(NamedTuple):
    """Points in the order of their pieces, which count from 0."""

    points: Floats
    values: Floats
    piece: Ints


def pieces_of(cover: Cover, tolerance: float, most_pieces: int) -> Pieces:
    """Their hulls are nowhere below the cover. Dips of up to `tolerance` are not worth a piece."""
    if len(cover.first) == 1:
        return _along_a_line(*_envelope(cover), tolerance, most_pieces)
    points, cells = cover.corners()
    labels = np.zeros(len(cover), dtype=np.int64)
    for kinds in [*([np.arange(len(cover))] if tolerance == 0 else []), *cover.term.kinds(cover)]:
        names, numbers = np.unique(kinds, return_inverse=True)
        if len(names) <= most_pieces:
            labels = numbers
            break
    return _thinned(Pieces(points, cover.planes_at(points, cells), labels[cells]))


def _envelope(cover: Cover) -> tuple[Floats, Floats, Floats]:
    """The cover's highest plane at some units, and its excess there.

    Between those units the same cells compete, so chords lie above.
    """
    (first,), (last,) = cover.first, cover.last
    units = np.unique([first - 1, first, last, last + 1])[1:-1]
    if units[-1] - units[0] + (last - first).sum() <= _EVERY_UNIT and not cover.excess.any():
        units = np.arange(units[0], units[-1] + 1)
    start = np.searchsorted(units, first)
    cells, place = spans(np.searchsorted(units, last, side="right") - start)
    values, at = np.full(len(units), -np.inf), start[cells] + place
    planes, excess = cover.planes_at(units[np.newaxis, at], cells), np.zeros(len(units))
    np.maximum.at(values, at, planes)
    np.maximum.at(excess, at, cover.excess[cells] * (planes == values[at]))
    return units, values, excess


def _along_a_line(
    units: Floats, values: Floats, excess: Floats, tolerance: float, most_pieces: int
) -> Pieces:
    """Cuts at the holes, and then at the deepest dip, again and again. A coarse cell makes no dip."""
    held = np.flatnonzero(values > -np.inf)
    holes = np.flatnonzero(np.diff(held) > 1) + 1
    widest = np.sort(
        holes[np.argsort(units[held[holes - 1]] - units[held[holes]], kind="stable")[: most_pieces // 2]]
    )
    heap: list[tuple[float, int, int, Ints, Ints]] = []
    order, noise = count(), 1e-14 * np.abs(values[held]).max()

    def add(run: Ints) -> None:
        corners = run[_hull(units[run], values[run], noise)]
        depth = np.interp(units[run], units[corners], values[corners]) - values[run] - 2 * excess[run]
        heapq.heappush(heap, (-float(depth.max()), next(order), int(depth.argmax()), run, corners))

    for run in np.split(held, widest):
        add(run)
    while -heap[0][0] > max(tolerance, 4 * noise) and len(heap) < most_pieces:
        _, _, deepest, run, _ = heapq.heappop(heap)
        add(run[: deepest + 1])
        add(run[deepest:])
    hulls = sorted((corners for *_, corners in heap), key=lambda corners: corners[0])
    kept = np.concatenate(hulls)
    return Pieces(units[np.newaxis, kept], values[kept], spans([len(hull) for hull in hulls])[0])


def _hull(units: Floats, values: Floats, noise: float) -> Ints:
    """The corners of the lowest concave line above the points."""
    if len(units) < 3:
        return np.arange(len(units))
    lengths = np.diff(units)
    corners: Ints = isotonic_regression(np.diff(values) / lengths, weights=lengths, increasing=False).blocks
    # On a straight stretch, rounding alone makes corners.
    bends = -np.diff(np.diff(values[corners]) / np.diff(units[corners]))
    fewer = corners[np.concatenate([[True], bends > 4 * noise, [True]])]
    is_above = (np.interp(units, units[fewer], values[fewer]) >= values - 4 * noise).all()
    return fewer if is_above else corners


def _thinned(pieces: Pieces) -> Pieces:
    """Without the points that lie under a twin, or under their two neighbours along an axis."""
    points, values, piece = pieces
    order = np.lexsort((-values, *points, piece))
    keys = np.vstack([points, piece])[:, order]
    kept = order[np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))]
    for turn in range(_THINNING_PASSES):
        axis = turn % len(points)
        line = np.vstack([np.delete(points, axis, axis=0), piece])
        kept = kept[np.lexsort((points[axis, kept], *line[:, kept]))]
        left, middle, right = kept[:-2], kept[1:-1], kept[2:]
        before, after = points[axis, middle] - points[axis, left], points[axis, right] - points[axis, middle]
        is_under = values[middle] * (before + after) <= values[left] * after + values[right] * before
        is_under &= (line[:, left] == line[:, right]).all(axis=0)
        kept = np.delete(kept, np.flatnonzero(is_under) + 1)
    return Pieces(points[:, kept], values[kept], piece[kept])
