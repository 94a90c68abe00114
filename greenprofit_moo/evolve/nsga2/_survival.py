"""The kernel of NSGA-II's survival: non-dominated sorting and crowding, for two minimised objectives.

With two objectives, one sort gives both the ranks and each front's neighbours, in O(n log n).
"""

import numpy as np

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.model._types import Floats, Ints


@kernel
def next_population(
    parents: Floats,
    parent_losses: Floats,
    children: Floats,
    child_losses: Floats,
    child_order: Ints,
    size: int,
) -> tuple[Floats, Floats, Ints, Floats]:
    """The survivors' genomes, losses, ranks and crowding. Parents are sorted by the first objective, as the
    survivors will be, and `child_order` sorts the children so."""
    old, count = len(parents), len(parents) + len(children)
    losses, order = np.empty((count, 2)), np.empty(count, np.int64)
    for row in range(old):
        losses[row, 0], losses[row, 1] = parent_losses[row, 0], parent_losses[row, 1]
    for row in range(old, count):
        losses[row, 0], losses[row, 1] = child_losses[row - old, 0], child_losses[row - old, 1]
    parent = 0
    for place in range(count):
        child = old + child_order[min(place - parent, len(children) - 1)]
        takes_parent = (parent < old) & (
            (place - parent == len(children)) | (losses[parent, 0] <= losses[child, 0])
        )
        order[place] = parent if takes_parent else child
        parent += takes_parent

    size = min(size, count)
    survivors, ranks, crowding = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    survive(losses, order, survivors, ranks, crowding)
    genomes, kept_losses = np.empty((size, children.shape[1])), np.empty((size, 2))
    for place in range(size):
        row = survivors[place]
        kept_losses[place, 0], kept_losses[place, 1] = losses[row, 0], losses[row, 1]
        if row < old:
            _copy_row(parents, row, genomes, place)
        else:
            _copy_row(children, row - old, genomes, place)
    return genomes, kept_losses, ranks, crowding


@kernel
def survive(losses: Floats, order: Ints, survivors: Ints, ranks: Ints, crowding: Floats) -> None:
    """Choose the best `len(survivors)` rows of `losses`, and give each its rank and crowding distance.

    `order` sorts the first objective, with ties in any order. The survivors come in that order too.
    """
    count, wanted = len(losses), len(survivors)
    whole, real = np.empty((5, count), np.int64), np.zeros((4, count))
    first, second, distance, rank = real[0], real[1], real[2], whole[0]
    _break_ties(losses, order)
    for place in range(count):
        first[place], second[place] = losses[order[place], 0], losses[order[place], 1]
    heads, tails, sizes, previous = whole[1], whole[2], whole[3], whole[4]
    _rank(first, second, rank, heads, tails, sizes, previous)
    _crowd(first, second, rank, heads, tails, previous, distance)

    split, room = 0, wanted
    while sizes[split] < room:
        room -= sizes[split]
        split += 1
    rivals, filled = real[3], 0
    for place in range(count):
        rivals[filled] = distance[place]
        filled += rank[place] == split
    least = _nth_largest(rivals, filled, room)
    for place in range(count):
        room -= (rank[place] == split) & (distance[place] > least)

    chosen = 0
    for place in range(count):
        tied = (rank[place] == split) & (distance[place] == least) & (room > 0)
        room -= tied
        if chosen < wanted:
            survivors[chosen], ranks[chosen], crowding[chosen] = order[place], rank[place], distance[place]
        chosen += tied | (rank[place] < split) | ((rank[place] == split) & (distance[place] > least))


@helper
def _copy_row(source: Floats, row: int, target: Floats, place: int) -> None:
    for gene in range(source.shape[1]):
        target[place, gene] = source[row, gene]


@helper
def _break_ties(losses: Floats, order: Ints) -> None:
    """By the second objective, then by row, so that the result does not depend on the sorting routine."""
    start = 0
    for end in range(1, len(order) + 1):
        if end < len(order) and losses[order[end], 0] == losses[order[start], 0]:
            continue
        # Shell sort, because the whole population may tie.
        stride = end - start
        while stride > 1:
            stride = (stride + 1) // 3 if stride > 4 else 1
            for place in range(start + stride, end):
                row, hole = order[place], place
                while hole - stride >= start and _comes_after(losses, order[hole - stride], row):
                    order[hole] = order[hole - stride]
                    hole -= stride
                order[hole] = row
        start = end


@helper
def _comes_after(losses: Floats, row: int, other: int) -> bool:
    return losses[row, 1] > losses[other, 1] or (losses[row, 1] == losses[other, 1] and row > other)


@helper
def _rank(
    first: Floats, second: Floats, rank: Ints, heads: Ints, tails: Ints, sizes: Ints, previous: Ints
) -> None:
    """Each point joins the first front whose last point does not dominate it. Equal points share a front."""
    fronts = 0
    for place in range(len(first)):
        low, high = 0, fronts
        if place and first[place] == first[place - 1] and second[place] == second[place - 1]:
            low = high = rank[place - 1]
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if second[tails[middle]] <= second[place] else (low, middle)
        if low == fronts:
            heads[low], tails[low], sizes[low], fronts = place, place, 0, fronts + 1
        rank[place], previous[place], tails[low] = low, tails[low], place
        sizes[low] += 1


@helper
def _crowd(
    first: Floats, second: Floats, rank: Ints, heads: Ints, tails: Ints, previous: Ints, distance: Floats
) -> None:
    """The mean, over both objectives, of the gap between a point's neighbours over its front's extent."""
    for place in range(len(first)):
        head, tail, before = heads[rank[place]], tails[rank[place]], previous[place]
        gap = (first[place] - first[before]) / (first[tail] - first[head])
        gap = (gap + (second[before] - second[place]) / (second[head] - second[tail])) / 2
        gap = gap if gap > 0 else 0.0  # 0/0 where a front has no extent
        distance[before] += gap
        distance[place] = np.inf if (place == head) | (place == tail) else gap


@helper
def _nth_largest(values: Floats, count: int, nth: int) -> float:
    """Quickselect on the first `count` values, which it reorders. The loops have no branch to mispredict."""
    low, high = 0, count
    while True:
        pivot = values[(low + high) >> 1]
        larger = low
        for place in range(low, high):
            value = values[place]
            values[place], values[larger] = values[larger], value
            larger += value > pivot
        if nth <= larger:
            high = larger
            continue
        low = larger
        for place in range(larger, high):
            value = values[place]
            values[place], values[low] = values[low], value
            low += not value < pivot
        if nth <= low:
            return pivot
