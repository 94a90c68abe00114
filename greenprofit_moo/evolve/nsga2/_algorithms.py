"""Each algorithm on offer, as a generator that runs one generation at a time and fills an archive."""

import copy
import time
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.termination import NoTermination

from greenprofit_moo.evolve._settings import VARIATION_SETTINGS, SearchSettings
from greenprofit_moo.evolve.decode._genes import genomes_of, shares_of
from greenprofit_moo.evolve.decode._tables import SAVING
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._nsga2 import NSGA2
from greenprofit_moo.evolve.nsga2._plugged import plugged
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.polish._horizon import has_a_schedule
from greenprofit_moo.evolve.polish._place import GREENEST, MOST_PROFITABLE
from greenprofit_moo.evolve.polish._polish import Means, Polish, ruggedness
from greenprofit_moo.model._types import Floats

Generations = Iterator[tuple[int, Archive]]
"""After each generation: the evaluations so far, and the archive."""


class _Pass(NamedTuple):
    """A polish along the front. NSGA-II has one share of the budget before it, and it may use the other."""

    search_share: float
    share: float
    places: int
    thoroughness: float


# The first finds the right hills, the second brings the stretches between its places up to them.
_PASSES = (_Pass(0.05, 0.5, 7, 1.0), _Pass(0.05, 0.28, 32, 0.2))
_FEWEST_PLACES, _EVALUATIONS_BY_GENE = 5, 300
_PLANS_BETWEEN = 320
_LEAST_BUDGET_TO_POLISH = 300_000
# A rugged scenario's default budget is up to so many times the usual, and more for each further period; ...
_MOST_BUDGETS, _BUDGETS_BY_PERIOD = 4.5, 0.15
# ... but one with so many genes takes long enough as it is.
_GENES_FOR_ONE_BUDGET = 3000


def generations(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    problem = copy.copy(problem)
    problem._first_population = settings.first_population
    if settings.algorithm.startswith("pymoo-") and ":" not in settings.algorithm:
        return plugged(problem, settings, seed, partial(_stock_algorithm, settings))
    run = {"nsga2": _compiled, "random": _random}.get(settings.algorithm, plugged)
    return run(problem, settings, seed)


def _compiled(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    deadline = time.perf_counter() + (settings.time_limit or np.inf)
    algorithm = NSGA2(**settings.model_dump(include={"population", "front_size", *VARIATION_SETTINGS}))
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    polishes = settings.polish and settings.budget >= _LEAST_BUDGET_TO_POLISH
    for now in _PASSES if polishes else ():
        yield from _searched(algorithm, now.search_share * settings.budget)
        yield from _polished(algorithm, now, Means(now.share * settings.budget, deadline=deadline))
    yield from _searched(algorithm, np.inf)


def _searched(algorithm: NSGA2, evaluations: float) -> Generations:
    end = algorithm.evaluator.n_eval + evaluations
    while algorithm.evaluator.n_eval < end:
        algorithm.next()
        yield algorithm.evaluator.n_eval, algorithm._archive


def _polished(algorithm: NSGA2, now: _Pass, means: Means) -> Generations:
    """What the polish finds joins the population, which spreads it along the front."""
    evaluator, archive, before = algorithm.problem._evaluator, algorithm._archive, algorithm.evaluator.n_eval
    # Rather a few places in earnest than many that are left half done.
    places = int(
        np.clip(means.evaluations / _EVALUATIONS_BY_GENE / evaluator.genes, _FEWEST_PLACES, now.places)
    )
    targets = [MOST_PROFITABLE, *_inner_targets(archive.losses(), places - 2), GREENEST]
    if now is _PASSES[0] and has_a_schedule(evaluator):
        # Only several starts find the best schedule, and the most profitable plan is read first.
        targets = [MOST_PROFITABLE] * (places - 2) + targets
    polish = Polish(evaluator, archive, targets, algorithm.random_state, now.thoroughness)
    for found in polish.rounds(means, evaluator.workers):
        algorithm._absorb(*found)
        algorithm.evaluator.n_eval = before + polish.evaluations
        yield algorithm.evaluator.n_eval, archive
    # Between two good plans that work alike lie others, which crossing would take long to find.
    ends = shares_of(np.array([place.best.genome for place in polish.places]), evaluator.gene_table)
    for one, other in pairwise(ends):
        along = algorithm.random_state.random((_PLANS_BETWEEN, 1))
        genomes = genomes_of(one + along * (other - one), evaluator.gene_table)
        algorithm._absorb(genomes, evaluator.losses(genomes))
        algorithm.evaluator.n_eval += len(genomes)
        yield algorithm.evaluator.n_eval, archive


def _inner_targets(losses: Floats, count: int) -> list[float]:
    """Evenly spaced along the front's length, so that its steep green end gets its share."""
    if len(losses) < 2:
        return []
    length = np.append(0, np.cumsum(np.hypot(*(np.diff(losses, axis=0) / np.ptp(losses, axis=0)).T)))
    return list(np.interp(np.linspace(0, length[-1], count + 2)[1:-1], length, -losses[:, SAVING]))


def default_budget(problem: GreenProfitProblem, settings: SearchSettings) -> int:
    """A rugged scenario has more to polish, as far as its size leaves time for that."""
    if settings.evaluations or settings.algorithm != "nsga2" or not settings.polish:
        return settings.budget
    wanted = _MOST_BUDGETS + _BUDGETS_BY_PERIOD * (len(problem._evaluator.shops) - 1)
    most = np.clip(_GENES_FOR_ONE_BUDGET / problem.n_var, 1, wanted)
    return int(round(settings.budget * (1 + (most - 1) * ruggedness(problem._evaluator)), -5))


def _random(problem: GreenProfitProblem, settings: SearchSettings, seed: int) -> Generations:
    rng, archive, evaluations = np.random.default_rng(seed), Archive(problem.n_var, settings.front_size), 0
    while True:
        shape = (settings.population, problem.n_var)
        genomes = rng.random(shape) if evaluations else problem.sample(settings.population, rng)
        archive.add(genomes, problem._evaluator.losses(genomes))
        evaluations += len(genomes)
        yield evaluations, archive


def _stock_algorithm(settings: SearchSettings, problem: GreenProfitProblem, seed: int) -> Any:
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM

    operators = {
        "pop_size": settings.population,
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
