"""Each algorithm on offer, as a generator that runs one generation at a time and fills an archive."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.core.termination import NoTermination

from greenprofit_moo.evolve._archive import Archive
from greenprofit_moo.evolve._nsga2 import NSGA2
from greenprofit_moo.evolve._problem import GreenProfitProblem
from greenprofit_moo.evolve._settings import VARIATION_SETTINGS, SearchSettings

Generations = Iterator[tuple[int, Archive]]
"""After each generation: the evaluations so far, and the archive."""


def generations(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    """All but random search start from the same first population."""
    run = {"nsga2": _compiled, "random": _random}.get(settings.algorithm, _stock)
    return run(problem, settings, seed)


def _compiled(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    algorithm = NSGA2(**settings.model_dump(include={"population", "front_size", *VARIATION_SETTINGS}))
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    while True:
        algorithm.next()
        yield algorithm.evaluator.n_eval, algorithm._archive


def _random(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    rng, archive, evaluations = np.random.default_rng(seed), Archive(problem.n_var, settings.front_size), 0
    while True:
        genomes = rng.random((settings.population, problem.n_var))
        if not evaluations:
            genomes[0] = problem.sample(1, rng)[0]  # feasible even without repair
        archive.add(genomes, problem._evaluator.losses(genomes))
        evaluations += len(genomes)
        yield evaluations, archive


def _stock(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    algorithm, archive = (
        _stock_algorithm(problem, settings, seed),
        Archive(problem.n_var, settings.front_size),
    )
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    while (offspring := algorithm.ask()) is not None and len(offspring):
        algorithm.evaluator.eval(problem, offspring)
        archive.add(*offspring.get("X", "F"))
        algorithm.tell(infills=offspring)
        yield algorithm.evaluator.n_eval, archive


def _stock_algorithm(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Any:
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM

    operators = {
        "pop_size": settings.population,
        "sampling": problem.sample(settings.population, seed),
        "crossover": SBX(eta=settings.crossover_eta, prob=settings.crossover_rate),
        "mutation": PM(eta=settings.mutation_eta, prob_var=min(1.0, settings.mutated_genes / problem.n_var)),
    }
    if settings.algorithm == "pymoo-nsga2":
        from pymoo.algorithms.moo.nsga2 import NSGA2 as StockNSGA2

        return StockNSGA2(**operators)
    if settings.algorithm == "pymoo-smsemoa":
        from pymoo.algorithms.moo.sms import SMSEMOA

        return SMSEMOA(**operators)
    from pymoo.algorithms.moo.nsga3 import NSGA3

    weights = np.linspace(0, 1, settings.population)
    return NSGA3(np.column_stack([weights, 1 - weights]), **operators)
