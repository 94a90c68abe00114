"""Evaluation for a search under one saving target: it scores trials and remembers the best."""

import time
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._evaluator import Evaluator
from greenprofit_moo.evolve._genome import genomes_of
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats


class OutOfTimeError(Exception):
    """Ends a polish from wherever it is; the best trial so far stands."""


class Scores(NamedTuple):
    profit: Floats
    excess: Floats
    """A row for each constraint, positive where it is broken: the saving target, then each resource."""

    @property
    def violation(self) -> Floats:
        return np.maximum(self.excess, 0).sum(axis=0)


class Trials:
    """Trials are rows of shares. The best is the least violating and, among those, the most profitable."""

    def __init__(self, evaluator: Evaluator, delta: float, saving_scale: float, deadline: float) -> None:
        self.factory = evaluator.factory
        self._evaluator, self._deadline = evaluator, deadline
        # Half the allowance, so that the plan still reaches the target when it is costed again.
        self._least_saving, self._saving_scale = (delta + lowest_accepted(delta)) / 2, saving_scale
        self.best = np.empty(0)
        self.best_key = (np.inf, np.inf)
        self.evaluations = 0

    def score(self, shares: Floats) -> Scores:
        profit, saving, loads = self._evaluator.outcomes(genomes_of(shares, self.factory))
        scores = Scores(profit, np.vstack([(self._least_saving - saving) / self._saving_scale, loads - 1]))
        violation = scores.violation
        top = np.argmax(np.where(violation == violation.min(), profit, -np.inf))
        if (violation[top], -profit[top]) < self.best_key:
            self.best, self.best_key = shares[top].copy(), (violation[top], -profit[top])
        self.evaluations += len(shares)
        if time.perf_counter() > self._deadline:
            raise OutOfTimeError
        return scores
