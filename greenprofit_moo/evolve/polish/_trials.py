"""Evaluation for a search under one saving target: it scores trials and remembers the best."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genome import genomes_of
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats


class BudgetSpentError(Exception):
    """Ends a polish from wherever it is; the best trial so far stands."""


class Scores(NamedTuple):
    profit: Floats
    excess: Floats
    """A row for each constraint, positive where it is broken: the saving target, then each resource."""

    @property
    def violation(self) -> Floats:
        """Overdrawing a resource must never pay as a way to come nearer the target."""
        broken = np.maximum(self.excess, 0)
        return broken[0] + 100 * broken[1:].sum(axis=0)

    def priced(self, prices: Floats) -> Floats:
        """Profit, less each constraint's excess at its price."""
        return self.profit - (prices[:, np.newaxis] * self.excess).sum(axis=0)


class Standing(NamedTuple):
    """Less is better, field by field: so ties on profit go to the greener plan."""

    violation: float
    loss: float
    missing_saving: float


class Trials:
    """Trials are rows of shares. `spent` is asked, with the evaluations so far, after every batch."""

    def __init__(
        self, evaluator: Evaluator, delta: float, scales: Floats, spent: Callable[[int], bool]
    ) -> None:
        self.factory = evaluator.factory
        self.profit_scale, self.saving_scale = scales
        self.best = np.empty(0)
        self.standing = Standing(np.inf, np.inf, np.inf)
        self.evaluations = 0
        self._evaluator, self._spent = evaluator, spent
        # Half the allowance, so that the plan still reaches the target when it is costed again.
        self._least_saving = (delta + lowest_accepted(delta)) / 2

    def score(self, shares: Floats) -> Scores:
        profit, saving, loads = self._evaluator.outcomes(genomes_of(shares, self.factory))
        scores = Scores(profit, np.vstack([(self._least_saving - saving) / self.saving_scale, loads - 1]))
        violation = scores.violation
        eligible = np.where(violation == violation.min(), profit, -np.inf)
        top = np.where(eligible == eligible.max(), saving, -np.inf).argmax()
        standing = Standing(violation[top], -profit[top], -saving[top])
        if standing < self.standing:
            self.best, self.standing = shares[top].copy(), standing
        self.evaluations += len(shares)
        if self._spent(self.evaluations):
            raise BudgetSpentError
        return scores

    def units_sold(self, shares: Floats) -> float:
        """Remanufactured units, which may fall short of what their gene asks for."""
        return float(self._evaluator.units_sold(genomes_of(shares[np.newaxis], self.factory))[0])
