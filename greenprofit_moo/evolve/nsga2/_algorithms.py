"""Each algorithm on offer, as a generator that runs one generation at a time and fills an archive."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from pymoo.core.termination import NoTermination

from greenprofit_moo.evolve._settings import VARIATION_SETTINGS, SearchSettings
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._nsga2 import NSGA2
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._polish import polish

Generations = Iterator[tuple[int, Archive]]
"""After each generation: the evaluations so far, and the archive."""

# Each anchor: its place between the front's ends, and its share of the budget. Places beyond the ends seek
# the most saving and the most profit, where a whole stretch of the front may still be missing.
_ANCHORS = ((1.5, 0.25), (0.9, 0.05), (0.6, 0.05), (0.3, 0.05), (-1.0, 0.1))
_ANCHOR_SOURCES = 500
_POLISH_AFTER = 0.2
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
        if polish_due and algorithm.evaluator.n_eval >= _POLISH_AFTER * settings.budget:
            polish_due = False
            yield from _polish_anchors(algorithm, settings, deadline)


def _polish_anchors(algorithm: NSGA2, settings: SearchSettings, deadline: float) -> Generations:
    """Polish a few plans along the front and return them to the population, which spreads what they found."""
    evaluator, archive = algorithm.problem._evaluator, algorithm._archive

    def spent(share: float, evaluations: int) -> bool:
        return evaluations >= share * settings.budget or time.perf_counter() > deadline

    for place, share in _ANCHORS:
        objectives = -archive.losses(_ANCHOR_SOURCES)
        least, most = objectives[[0, -1], 1]
        delta = least + place * (most - least or abs(most))
        genome, used = polish(
            evaluator,
            archive.genomes(_ANCHOR_SOURCES),
            objectives,
            delta,
            partial(spent, share),
            algorithm.random_state,
        )
        algorithm._absorb(genome[np.newaxis], evaluator.losses(genome[np.newaxis]))
        algorithm.evaluator.n_eval += used + 1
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
