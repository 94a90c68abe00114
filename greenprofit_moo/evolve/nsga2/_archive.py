"""The best genomes seen so far, in bounded memory. Both objectives are minimised."""

import numpy as np

from greenprofit_moo.evolve._jit import kernel
from greenprofit_moo.model._types import Floats, Ints

# Room for newcomers between two tidyings, and the least that the archive keeps however small the front.
_LEAST_ROOM = 1000
# How far a step along one objective counts as a step along the other; it keeps flat stretches populated.
_EVENNESS = 0.05


class Archive:
    """Newcomers that no member dominates wait in free slots, and are sorted in when those run out."""

    def __init__(self, genes: int, front_size: int) -> None:
        self._kept = max(front_size + front_size // 2, _LEAST_ROOM)
        slots = 2 * self._kept
        self._genomes, self._losses = np.empty((slots, genes)), np.empty((slots, 2))
        self._slots = np.arange(slots)
        """Sorted members first, then the waiting newcomers, then the free slots."""
        self._sorted = np.empty((2, 0))
        self._used = 0

    def add(self, genomes: Floats, losses: Floats) -> None:
        done = 0
        while done < len(losses):
            done, self._used = _admit(
                genomes, losses, done, self._sorted, self._slots, self._used, self._genomes, self._losses
            )
            if self._used == len(self._slots):
                self._tidy()

    def losses(self, most: float = np.inf) -> Floats:
        """The losses of up to `most` well-spread members, sorted by the first objective."""
        return self._losses[self._members(most)]

    def genomes(self, most: float = np.inf) -> Floats:
        """The genomes that go with `losses`."""
        return self._genomes[self._members(most)]

    def genomes_near(self, seconds: Floats, away: Floats) -> Floats:
        """Those whose second objectives are about `seconds`, plus `away` times its extent."""
        slots = self._members(np.inf)[::-1]
        known = self._losses[slots, 1]
        return self._genomes[slots[np.searchsorted(known[:-1], seconds + away * np.ptp(known))]]

    def _members(self, most: float) -> Ints:
        slots = self._slots[: self._used]
        slots = slots[non_dominated(self._losses[slots])]
        return slots[well_spread(self._losses[slots], int(min(most, len(slots))))]

    def _tidy(self) -> None:
        members = self._members(self._kept)
        free = np.ones(len(self._slots), dtype=bool)
        free[members] = False
        self._slots = np.concatenate([members, np.flatnonzero(free)])
        self._sorted, self._used = self._losses[members].T.copy(), len(members)


def non_dominated(losses: Floats) -> Ints:
    """The rows that no other dominates, sorted by the first objective; of equal rows, one."""
    order = losses[:, 0].argsort()
    second = losses[order, 1]
    order = order[second < np.minimum.accumulate(np.concatenate([[np.inf], second[:-1]]))]
    first = losses[order, 0]
    return order[first < np.append(first[1:], np.inf)]


def well_spread(losses: Floats, most: int) -> Ints:
    """Up to `most` rows of a sorted front, ends included: those that add least area are dropped."""
    kept = np.arange(len(losses))
    while (excess := len(kept) - most) > 0:
        along, across = (np.diff(values) / (values[-1] - values[0]) for values in losses[kept].T)
        along, across = along[1:] + _EVENNESS * across[:-1], across[:-1] + _EVENNESS * along[1:]
        area = np.concatenate([[np.inf], along * across, [np.inf]])
        # Dropping a point raises its neighbours' areas, so no round drops two neighbours.
        slight = np.flatnonzero((area[1:-1] < area[:-2]) & (area[1:-1] <= area[2:])) + 1
        dropped = min(excess, (len(slight) + 1) // 2)
        limit = np.partition(area[slight], dropped - 1)[dropped - 1]
        kept = np.delete(kept, slight[area[slight] <= limit][:dropped])
    return kept


@kernel
def _admit(
    genomes: Floats,
    losses: Floats,
    start: int,
    members: Floats,
    slots: Ints,
    used: int,
    stored_genomes: Floats,
    stored_losses: Floats,
) -> tuple[int, int]:
    """Store rows from `start` on until the slots run out; return the next row and the slots in use."""
    # All binary searches advance together, so that the processor overlaps their waits for memory.
    before, span = np.zeros(len(losses), np.uint64), members.shape[1]
    while span > 1:
        half = np.uint64(span >> 1)
        for row in range(start, len(losses)):
            before[row] += half * np.uint64(members[0, before[row] + half] <= losses[row, 0])
        span -= span >> 1
    for row in range(start, len(losses)):
        if used == len(slots):
            return row, used
        if span and (members[0, before[row]] <= losses[row, 0]) & (members[1, before[row]] <= losses[row, 1]):
            continue
        slot, used = slots[used], used + 1
        stored_losses[slot, 0], stored_losses[slot, 1] = losses[row, 0], losses[row, 1]
        for gene in range(genomes.shape[1]):
            stored_genomes[slot, gene] = genomes[row, gene]
    return len(losses), used
