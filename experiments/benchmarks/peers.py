"""Five NSGA-II implementations on the same evaluator, genome and archive.

Each peer is driven through its batch interface, and none eliminates duplicates, since ours does not.
genoxide cannot be given a first population, so all start from uniform genomes.
"""

import time
from collections.abc import Callable

import genoxide
import numpy as np
import pygmo
import pymoors
from pymoo.algorithms.moo.nsga2 import NSGA2 as StockNSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize

import greenprofit_moo as gp
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.nsga2._archive import Archive

FRONT_SIZE = SearchSettings().front_size
# The peers' operators are the customary ones: SBX, and polynomial mutation of one gene a child.
CROSSOVER_RATE, CROSSOVER_ETA, MUTATION_ETA = 0.9, 15, 20


class Stopwatch:
    """Notes the time as evaluations grow, and on request the archive, for which the clock stops."""

    def __init__(self, with_fronts: bool) -> None:
        self.moments: list[tuple[int, float]] = []
        self.fronts: list[np.ndarray] = []
        self.archive: Archive | None = None
        self._with_fronts, self._started = with_fronts, time.perf_counter()

    def note(self, evaluations: int, archive: Archive, last: bool) -> None:
        if last or not self.moments or evaluations >= 1.04 * self.moments[-1][0]:
            now = time.perf_counter()
            self.moments.append((evaluations, now - self._started))
            self.archive = archive
            if self._with_fronts:
                self.fronts.append(-archive.losses(FRONT_SIZE))
                self._started += time.perf_counter() - now


def _uniform(problem: gp.GreenProfitProblem, population: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).random((population, problem.n_var))


def _ours(problem: gp.GreenProfitProblem, population: int, budget: int, seed: int, watch: Stopwatch) -> None:
    """NSGA-II alone, without the polish."""
    algorithm = gp.NSGA2(population, sampling=_uniform(problem, population, seed))
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    while algorithm.evaluator.n_eval < budget:
        algorithm.next()
        watch.note(algorithm.evaluator.n_eval, algorithm._archive, last=algorithm.evaluator.n_eval >= budget)


def _archiving(
    problem: gp.GreenProfitProblem, population: int, budget: int, watch: Stopwatch
) -> Callable[..., np.ndarray]:
    archive, evaluations = Archive(problem.n_var, FRONT_SIZE), 0

    def evaluate(genomes: np.ndarray) -> np.ndarray:
        nonlocal evaluations
        genomes = np.ascontiguousarray(genomes)
        losses = problem._evaluator.losses(genomes)
        archive.add(genomes, losses)
        evaluations += min(len(genomes), population)
        watch.note(evaluations, archive, last=evaluations >= budget)
        return losses

    return evaluate


def _genoxide(
    problem: gp.GreenProfitProblem, population: int, budget: int, seed: int, watch: Stopwatch
) -> None:
    genoxide.Nsga2(
        genoxide.Real((0.0, 1.0), length=problem.n_var),
        objectives=["minimize", "minimize"],
        population_size=population,
        crossover=genoxide.SimulatedBinaryCrossover(CROSSOVER_ETA),
        crossover_rate=CROSSOVER_RATE,
        # Faster than a rate for each gene, and it leaves no copies, which genoxide would not evaluate.
        mutation=genoxide.PolynomialMutation(MUTATION_ETA, count=1),
        eliminate_duplicates=False,
        seed=seed,
    ).run(_archiving(problem, population, budget, watch), evaluations=budget, batch=True)


def _pymoo(problem: gp.GreenProfitProblem, population: int, budget: int, seed: int, watch: Stopwatch) -> None:
    evaluate = _archiving(problem, population, budget, watch)

    class Wrapped(Problem):
        def _evaluate(self, genomes: np.ndarray, out: dict, *args: object, **keywords: object) -> None:
            out["F"] = evaluate(genomes)

    algorithm = StockNSGA2(
        population,
        sampling=_uniform(problem, population, seed),
        crossover=SBX(eta=CROSSOVER_ETA, prob=CROSSOVER_RATE),
        mutation=PM(eta=MUTATION_ETA, prob_var=1 / problem.n_var),
        eliminate_duplicates=False,
    )
    wrapped = Wrapped(n_var=problem.n_var, n_obj=2, xl=0.0, xu=1.0)
    minimize(wrapped, algorithm, ("n_eval", budget), seed=seed, copy_algorithm=False)


def _pygmo(problem: gp.GreenProfitProblem, population: int, budget: int, seed: int, watch: Stopwatch) -> None:
    evaluate, genes = _archiving(problem, population, budget, watch), problem.n_var

    class Wrapped:
        def fitness(self, genome: np.ndarray) -> np.ndarray:
            return evaluate(genome[np.newaxis])[0]

        def batch_fitness(self, flat: np.ndarray) -> np.ndarray:
            return evaluate(flat.reshape(-1, genes)).ravel()

        def get_bounds(self) -> tuple[list[float], list[float]]:
            return [0.0] * genes, [1.0] * genes

        def get_nobj(self) -> int:
            return 2

    members, first = pygmo.population(Wrapped()), _uniform(problem, population, seed)
    for genome, losses in zip(first, evaluate(first), strict=True):
        members.push_back(genome, losses)
    algorithm = pygmo.nsga2(
        gen=budget // population - 1,
        cr=CROSSOVER_RATE,
        eta_c=CROSSOVER_ETA,
        m=1 / genes,
        eta_m=MUTATION_ETA,
        seed=seed,
    )
    algorithm.set_bfe(pygmo.bfe(pygmo.member_bfe()))
    pygmo.algorithm(algorithm).evolve(members)


def _pymoors(
    problem: gp.GreenProfitProblem, population: int, budget: int, seed: int, watch: Stopwatch
) -> None:
    """pymoors evaluates the parents again in each generation. The watch counts only the new genomes.

    It lacks polynomial mutation, and takes normal steps. It is given no bounds: the evaluator clips genes.
    """

    class FirstPopulation:
        def operate(self) -> np.ndarray:
            return _uniform(problem, population, seed)

    pymoors.Nsga2(
        sampler=FirstPopulation(),
        crossover=pymoors.SimulatedBinaryCrossover(distribution_index=CROSSOVER_ETA),
        mutation=pymoors.GaussianMutation(gene_mutation_rate=1 / problem.n_var, sigma=0.1),
        fitness_fn=_archiving(problem, population, budget, watch),
        num_vars=problem.n_var,
        population_size=population,
        num_offsprings=population,
        num_iterations=budget // population - 1,
        mutation_rate=0.9,
        crossover_rate=CROSSOVER_RATE,
        verbose=False,
        seed=seed,
    ).run()


OURS = "greenprofit"
RUNNERS = {OURS: _ours, "genoxide": _genoxide, "pymoors": _pymoors, "pygmo": _pygmo, "pymoo": _pymoo}
