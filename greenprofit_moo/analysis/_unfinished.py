"""What a solve left open, where that could change an answer."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._compare import LOOSE_GAP
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted

_SHARE_OF_GAIN = 0.1
"""A gap under LOOSE_GAP still matters if it is this share of the gain over today or over the baseline."""


class OpenTarget(NamedTuple):
    room: float | None
    """What a plan may earn there above the best at hand; inf without a bound, and None without a plan."""
    ran_out: bool
    """Of time. Otherwise so wide a gap was asked for."""


class Unfinished(NamedTuple):
    targets: list[OpenTarget]
    cut_search: tuple[int, int] | None
    """The evaluations that the heuristic had time for, and those that it was to make."""
    cut_range: Sweep | None
    """The sweep whose greenest end was not proven."""
    is_polish_cut: bool
    """Only where there are no bounds, as those show what it cost."""

    @property
    def ran_out(self) -> bool:
        is_cut = self.cut_search is not None or self.cut_range is not None or self.is_polish_cut
        return is_cut or any(one.ran_out for one in self.targets)

    def __bool__(self) -> bool:
        return bool(self.targets) or self.ran_out


def unfinished_in(pool: PlanPool) -> Unfinished:
    targets = []
    for point in pool.proofs:
        if point.status == "infeasible":
            continue
        profits, ran_out = (
            pool.profit[pool.saving >= lowest_accepted(point.delta)],
            point.status == "time_limit",
        )
        if not len(profits):
            targets.append(OpenTarget(None, ran_out))
        elif room := room_above(pool, float(profits.max()), point.delta):
            targets.append(OpenTarget(room, ran_out))
    return Unfinished(
        targets,
        _cut_search(pool.parts),
        next(
            (part for part in pool.parts if isinstance(part, Sweep) and part.settings.get("range_cut")), None
        ),
        not pool.proofs and any(part.settings.get("polish_cut") for part in pool.parts),
    )


def room_above(pool: PlanPool, profit: float, saving: float) -> float:
    """What a plan with this saving may earn above the profit: inf without a bound, 0 if negligible."""
    limit = float(pool.ceiling(np.array(saving)))
    gain = min((abs(profit - rival.profit) for rival in pool.rivals), default=math.inf)
    room, gap = limit - profit, pool.gap(limit, profit)
    return room if gap > LOOSE_GAP or (gap > DEFAULT_GAP and room > _SHARE_OF_GAIN * gain) else 0.0


def _cut_search(parts: Sequence[Front | Sweep]) -> tuple[int, int] | None:
    """A heuristic sweep counts the search's evaluations only if it was given no front."""
    for part in [part for part in parts if isinstance(part, Front)] or parts:
        budget = part.settings.get("evaluations")
        if budget and part.settings.get("time_limit") and part.evaluations < budget:
            return part.evaluations, budget
    return None
