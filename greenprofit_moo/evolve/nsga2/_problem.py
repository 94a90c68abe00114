"""The scenario as an ordinary pymoo problem."""

from functools import lru_cache
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from greenprofit_moo.errors import Fault, InputError, require
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.decode._sampling import first_genomes
from greenprofit_moo.evolve.decode._whole import WholeEvaluator
from greenprofit_moo.evolve.nsga2._archive import non_dominated
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._outcomes import Front
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.workers._choice import check_choice


@lru_cache(maxsize=8)
def _evaluator_of(scenario: Scenario, workers: int | None, repair: bool) -> WholeEvaluator:
    """Laying a scenario out takes longer than a small search, and a study makes thousands of those."""
    return WholeEvaluator(scenario, workers, repair)


class GreenProfitProblem(Problem):
    """Minimise (-profit, -saving) over genomes in [0, 1].

    There are no constraints: every genome is repaired to a feasible plan. Large batches are split among
    `workers` threads (by default one for each core), with the same results.
    """

    _first_population = "informed"

    def __init__(self, scenario: Scenario, *, workers: int | None = None, repair: bool = True) -> None:
        require("scenario", scenario, Scenario, "Pass the result of load(...).")
        check_choice(workers, None)
        self.scenario = scenario
        self._evaluator = _evaluator_of(scenario, workers, repair)
        super().__init__(n_var=self._evaluator.genes, n_obj=2, xl=0.0, xu=1.0, vtype=float)

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self._evaluator.losses(_numbers(x))

    def plans(self, genomes: Floats) -> list[Plan]:
        """The audited plan of each genome, such as those of a pymoo result's `X`."""
        return list(self._evaluator.plans(_numbers(genomes)))

    def front(self, genomes: Floats) -> Front:
        """The audited plans of those genomes that no other beats, whatever search they came from."""
        evaluator, genomes = self._evaluator, _numbers(genomes)
        if not genomes.size:
            raise InputError(Fault("genomes", "is empty.", f"Give one or more rows of {self.n_var} genes."))
        kept = genomes[non_dominated(evaluator.losses(genomes))]
        plans = evaluator.plans(kept)
        # Costing a plan again can reorder two that differ only by rounding.
        rows = non_dominated(-plans.objectives)
        settings = SearchSettings(repair=evaluator.layout.factory.repairs).model_dump()
        baseline = baseline_of(self.scenario)
        return Front(plans.only(rows), baseline, settings, 1, len(genomes), 0.0, _genomes=kept[rows])

    def sample(self, count: int, seed: int | np.random.Generator | None = None) -> Floats:
        """A good first population, to pass as an algorithm's `sampling`."""
        evaluator, rng = self._evaluator, np.random.default_rng(seed)
        if self._first_population == "informed":
            return first_genomes(evaluator, evaluator.baseline_genome, count, rng)
        genomes = rng.random((count, self.n_var))
        genomes[:1] = first_genomes(evaluator, evaluator.baseline_genome, 1, rng)  # feasible without repair
        return genomes


def _numbers(genomes: Floats) -> Floats:
    """The kernels would take NaN for 0, and hide the fault of the search that made it."""
    genomes = np.atleast_2d(np.asarray(genomes, dtype=np.float64))
    if (is_nan := np.isnan(genomes)).any():
        row, gene = np.argwhere(is_nan)[0][:2]
        raise InputError(Fault(f"genome {row}, gene {gene}", "is NaN.", "Give numbers from 0 to 1."))
    return genomes
