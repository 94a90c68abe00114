"""The scenario as an ordinary pymoo problem."""

from functools import lru_cache
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._sampling import first_genomes
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario


@lru_cache(maxsize=8)
def _evaluator_of(scenario: Scenario, workers: int | None, repair: bool) -> Evaluator:
    """Laying a scenario out takes longer than a small search, and a study makes thousands of those."""
    return Evaluator(scenario, workers, repair)


class GreenProfitProblem(Problem):
    """Minimise (-profit, -saving) over genomes in [0, 1].

    There are no constraints: every genome is repaired to a feasible plan. Large batches are split among
    `workers` threads (by default one for each core), with the same results.
    """

    def __init__(self, scenario: Scenario, *, workers: int | None = None, repair: bool = True) -> None:
        self.scenario = scenario
        self._evaluator = _evaluator_of(scenario, workers, repair)
        super().__init__(n_var=self._evaluator.genes, n_obj=2, xl=0.0, xu=1.0, vtype=float)

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self._evaluator.losses(x)

    def plans(self, genomes: Floats) -> list[Plan]:
        """The audited plan of each genome, such as those of a pymoo result's `X`."""
        return list(self._evaluator.plans(np.atleast_2d(genomes)))

    def sample(self, count: int, seed: int | np.random.Generator | None = None) -> Floats:
        """A good first population, to pass as an algorithm's `sampling`."""
        return first_genomes(self._evaluator, count, np.random.default_rng(seed))
