"""From the master LP to a plan: the blocks are made whole in waves, the smallest first.

After each wave the LP is solved again, so that the blocks that are left make up for it. The last block gets
all that is left of each shared row.
"""

import math
from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact.blocks import _jobs
from greenprofit_moo.exact.blocks._catalogue import Catalogue
from greenprofit_moo.exact.blocks._master import Master, Proposal
from greenprofit_moo.exact.blocks._share import Share
from greenprofit_moo.model._types import Floats, Mask

_STRICTER = 64
"""The fines of the prices' stage are this much higher here, where a broken row spoils the plan."""
_MOST_TRIES = 3
_MOST_NOISE = 0.04
_TRIED_ONE_BY_ONE = 8


class Waves:
    def __init__(
        self, catalogue: Catalogue, master: Master, tolerance: float, random: np.random.Generator | None
    ) -> None:
        """`tolerance` is in money, for each block. With `random`, the blocks see slightly other prices."""
        self._random = random
        self._catalogue, self._master, self._tolerance = catalogue, master, tolerance
        self._fines, self._chosen = master.fines, dict[int, Proposal]()
        self._closed: dict[int, Mask] = {}

    def find_plan(self, clock: Clock) -> None:
        """The catalogue gets each plan that keeps the shared rows. The master LP is left as it was.

        If the last block cannot make up for the others, the large ones start again and aim further inside.
        """
        catalogue, master, limits = self._catalogue, self._master, self._master.limits
        master.set_fines(_STRICTER * self._fines)
        small_ones = clock.part(len(catalogue.small) / (len(catalogue.small) + 2 * len(catalogue.large)))
        for wave in _in_waves(catalogue.small, 2):
            self._make_whole(wave, small_ones)
        for _ in range(_MOST_TRIES):
            self._make_large_whole(clock)
            excess = np.maximum(self._used() - limits, 0)
            if (excess[:-1] <= 1e-9).all():
                catalogue.assemble(self._chosen.values())
            for block in catalogue.large:
                master.allow(block, None)
                del self._chosen[block]
            if not (excess > 1e-9).any() or not clock.left:
                break
            master.set_limits(master.limits - 2 * excess)
        for block in catalogue.small:
            master.allow(block, None)
        master.set_limits(limits)
        master.set_fines(self._fines)

    def _make_large_whole(self, clock: Clock) -> None:
        catalogue, self._closed = self._catalogue, {}
        # While all large blocks can still move, each has the most room for its lots.
        for block in reversed(catalogue.large):
            if catalogue.has_set_ups(block) and clock.left:
                self._choose_set_ups(block, clock)
        for wave in _in_waves(catalogue.large, len(catalogue.large)):
            if not clock.left:  # later blocks can make up for nothing, so all choose among the plans at hand
                return self._choose(catalogue.blocks[wave.start :])
            self._make_whole(wave, clock)
        return None

    def _choose_set_ups(self, block: int, clock: Clock) -> None:
        (answer,) = self._ask(_jobs.set_ups_chosen, [block], clock)
        if answer.closed is not None:
            self._closed[block] = answer.closed
            self._master.close(block, answer.closed)

    def _make_whole(self, wave: range, clock: Clock) -> None:
        if clock.left:
            self._ask(_jobs.made_whole, wave, clock)
        self._choose(wave)

    def _ask(self, work: _jobs.Work, wave: Collection[int], clock: Clock) -> list[_jobs.Answer]:
        catalogue, master = self._catalogue, self._master
        solution, others = master.solve(), [block for block in catalogue.blocks if block not in self._chosen]
        use = {block: catalogue.parts[block].use @ master.point(solution, block) for block in others}
        room = sum((abs(use[block]) for block in others if block not in wave), np.zeros(len(master.limits)))
        if catalogue.blocks[-1] not in wave:
            room[catalogue.can_be_bought] = np.inf
        users = sum(np.diff(catalogue.parts[block].use.indptr) > 0 for block in wave)
        spare = (master.limits - self._used() - sum(use.values())) / np.maximum(users, 1)
        # Excesses of many blocks partly cancel.
        room /= math.sqrt(len(wave))
        prices = np.minimum(solution.prices, self._fines)
        if self._random:
            # Only downwards, or buying a common part could gain without end.
            prices *= 1 - _MOST_NOISE * self._random.random(len(prices))
        jobs = [
            job._replace(share=Share(use[job.block] + spare, room), closed=self._closed.get(job.block))
            for job in catalogue.jobs(wave, prices, clock, self._tolerance)
        ]
        return catalogue.ask(work, jobs, master)

    def _used(self) -> Floats:
        used = np.zeros(len(self._master.limits))
        for one in self._chosen.values():
            used[one.rows] += one.use
        return used

    def _choose(self, wave: range) -> None:
        """One whole proposal for each block, new or not. Where the LP mixes several, the heaviest is taken;
        for the last few such blocks, each is tried."""
        master = self._master
        whole = {block: [at for at, one in master.proposals(block).items() if one.plan] for block in wave}
        for block, columns in whole.items():
            master.allow(block, columns)

        def value_with(block: int, column: int) -> float:
            master.allow(block, [column])
            return master.solve().value

        def take(block: int, column: int) -> None:
            master.allow(block, [column])
            self._chosen[block] = master.proposals(block)[column]

        while left := [block for block in wave if block not in self._chosen]:
            solution = master.solve()
            weights = {block: master.weights(solution, block) for block in left}
            mixed = sorted(
                (block for block in left if len(weights[block]) > 1), key=lambda b: max(weights[b].values())
            )
            kept_open = mixed[: len(mixed) // 2] if len(mixed) > _TRIED_ONE_BY_ONE else mixed
            for block in set(left) - set(kept_open):
                take(block, max(weights[block], key=weights[block].__getitem__))
            if 0 < len(mixed) <= _TRIED_ONE_BY_ONE:
                block = max(mixed)
                take(block, max({*weights[block], whole[block][-1]}, key=lambda at: value_with(block, at)))


def _in_waves(blocks: range, most: int) -> Iterator[range]:
    """Each but the last takes half of those that are left."""
    left = [len(blocks) >> number for number in range(most)]
    for start, end in pairwise([*left, 0]):
        if start > end:
            yield blocks[len(blocks) - start : len(blocks) - end]
