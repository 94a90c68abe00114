"""What the polish knows at one saving target."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._tables import PROFIT
from greenprofit_moo.evolve.polish._climb import FIRST_LOAD, TARGET, Goal
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats

MOST_PROFITABLE, GREENEST = -math.inf, math.inf
"""The targets of a front's two ends."""


class Found(NamedTuple):
    genomes: Floats
    losses: Floats


class Result(NamedTuple):
    """Of one attempt."""

    found: Found
    prices: Floats
    evaluations: int
    seconds: float


class Standing(NamedTuple):
    """More is better, field by field: so ties go to the greener plan."""

    reached: float
    """0, or minus the share by which the target is missed."""
    worth: float
    saving: float


class Candidate(NamedTuple):
    standing: Standing
    genome: Floats
    losses: Floats


@dataclass
class Place:
    goal: Goal
    prices: Floats
    best: Candidate
    runners_up: list[Candidate] = field(default_factory=list)
    """The best of its attempts' own results, which differ from each other."""
    tried: list[Found] = field(default_factory=list)
    """All that its attempts ended with, if a crowd is to start from that."""
    evaluations: int = 0
    seconds: float = 0.0
    idle: int = 0
    """The attempts since the last gain."""

    @property
    def worth_to_beat(self) -> float:
        return self.best.standing.worth if self.best.standing.reached == 0 else -math.inf

    def record(self, result: Result) -> None:
        own = best_of(result.found, self.goal)
        if own.standing > self.best.standing or not self.runners_up:
            self.prices = result.prices
        rivals = sorted([own, *self.runners_up], key=lambda one: one.standing, reverse=True)
        distinct = [
            one
            for last, one in pairwise(rivals)
            if abs(last.standing.worth - one.standing.worth) > TUNING.distinct
        ]
        self.runners_up = [rivals[0], *distinct][: TUNING.runners_up]
        self.evaluations += result.evaluations
        self.seconds += result.seconds
        self.idle += 1

    def consider(self, found: Found) -> None:
        """A plan counts at every place, wherever it was found."""
        rival, old = best_of(found, self.goal), self.best.standing
        if rival.standing > old:
            self.best, new = rival, rival.standing
            gain = new.worth - old.worth if old.reached == 0 else new.reached - old.reached
            if gain > TUNING.least_gain or old.reached < new.reached == 0:
                self.idle = 0


def new_place(evaluator: Evaluator, target: float, front: Found) -> Place:
    """`front` is sorted by rising saving. Its slope is the price of saving; others are left to adapt."""
    profits, savings = -front.losses.T
    # Profit that every plan earns must not widen the tolerances.
    gain, saving_size = (
        max(profits[0] + evaluator.fallback[PROFIT], np.ptp(profits)),
        float(np.abs(savings).max()) or 1.0,
    )
    least, most = TUNING.profit_sizes
    profit_size = float(np.clip(abs(profits[0]), least * np.ptp(profits), most * gain or np.inf)) or 1.0
    prices = np.full(FIRST_LOAD + evaluator.loads, TUNING.first_load_price / len(evaluator.shops))
    prices[TARGET] = 0.0
    if target == GREENEST:
        goal = Goal(TUNING.profit_at_green_end / profit_size, 1 / saving_size, -math.inf, saving_size)
    else:
        # Half the allowance, so that the plan still reaches the target when it is costed again.
        goal = Goal(1 / profit_size, 0.0, float(target + lowest_accepted(target)) / 2, saving_size)
        first, reach = int(np.searchsorted(savings, target)), len(savings) // 25 + 1
        near = slice(max(min(first, len(savings) - 1) - reach, 0), first + reach)
        if first and np.ptp(savings[near]):
            slope = np.ptp(profits[near]) / np.ptp(savings[near]) * saving_size / profit_size
            prices[TARGET] = min(slope, TUNING.highest_price)
    return Place(goal, prices, best_of(front, goal))


def best_of(found: Found, goal: Goal) -> Candidate:
    profit, saving = -found.losses.T
    reached = np.minimum(saving - goal.least_saving, 0) / goal.saving_size
    worth = np.where(reached == reached.max(), goal.per_profit * profit + goal.per_saving * saving, -np.inf)
    top = np.where(worth == worth.max(), saving, -np.inf).argmax()
    standing = Standing(reached[top], worth[top], saving[top])
    return Candidate(standing, found.genomes[top].copy(), found.losses[top])
