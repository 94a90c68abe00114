"""Each algorithm on offer, as a generator that runs one generation at a time and fills an archive."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.core.termination import NoTermination

from greenprofit_moo.evolve._settings import VARIATION_SETTINGS, SearchSettings
from greenprofit_moo.evolve.decode._tables import SAVING
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._nsga2 import NSGA2
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._polish import GREENEST, Polish

Generations = Iterator[tuple[int, Archive]]
"""After each generation: the evaluations so far, and the archive."""

_ANCHORS = 8
# Shares of the budget: the polish begins at the first, and may go on until the second.
_POLISH_FROM, _POLISH_UNTIL = 0.1, 0.8
_LEAST_BUDGET_TO_POLISH = 300_000


def generations(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    """All but random search start from the same first population."""
    run = {"nsga2": _compiled, "random": _random}.get(settings.algorithm, _stock)
    return run(problem, settings, seed)


def _compiled(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    deadline = time.perf_counter() + (settings.time_limit or np.inf)
    algorithm = NSGA2(**settings.model_dump(include={"population", "front_size", *VARIATION_SETTINGS}))
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    polish_due = settings.polish and settings.budget >= _LEAST_BUDGET_TO_POLISH
    while True:
        algorithm.next()
        yield algorithm.evaluator.n_eval, algorithm._archive
        if polish_due and algorithm.evaluator.n_eval >= _POLISH_FROM * settings.budget:
            polish_due = False
            yield from _polish_anchors(algorithm, settings, deadline)


def _polish_anchors(algorithm: NSGA2, settings: SearchSettings, deadline: float) -> Generations:
    """Polish a few plans along the front and return them to the population, which spreads what they found."""
    evaluator, archive = algorithm.problem._evaluator, algorithm._archive
    least, most = -archive.losses(2)[[0, -1], SAVING]
    targets = [-np.inf, *np.linspace(least, most, _ANCHORS)[1:-1], GREENEST]
    polish, before = Polish(evaluator, archive, targets, algorithm.random_state), algorithm.evaluator.n_eval
    total = _POLISH_UNTIL * settings.budget - before
    for found in polish.rounds(np.inf, total, np.inf, deadline, evaluator.workers):
        algorithm._absorb(*found)
        algorithm.evaluator.n_eval = before + polish.evaluations
        yield algorithm.evaluator.n_eval, archive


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
