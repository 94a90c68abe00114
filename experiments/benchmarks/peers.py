"""Four NSGA-II implementations on the same evaluator, genome, first population and archive."""

import time
from collections.abc import Callable

import numpy as np
import pygmo
import pymoors

import greenprofit_moo as gp
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.nsga2._algorithms import generations
from greenprofit_moo.evolve.nsga2._archive import Archive

FRONT_SIZE = SearchSettings().front_size


class Stopwatch:
    """Notes the time as evaluations grow, and on request the archive, which disturbs the times."""

    def __init__(self, with_fronts: bool) -> None:
        self.moments: list[tuple[int, float]] = []
        self.fronts: list[np.ndarray] = []
        self.archive: Archive | None = None
        self._with_fronts, self._started = with_fronts, time.perf_counter()

    def note(self, evaluations: int, archive: Archive, last: bool) -> None:
        if last or not self.moments or evaluations >= 1.04 * self.moments[-1][0]:
            self.moments.append((evaluations, time.perf_counter() - self._started))
            self.archive = archive
            if self._with_fronts:
                self.fronts.append(-archive.losses(FRONT_SIZE))


def _ours_or_pymoo(algorithm: str) -> Callable[..., None]:
    def run(
        problem: gp.GreenProfitProblem, population: int, budget: int, seed: int, watch: Stopwatch
    ) -> None:
        # pymoo keeps its own default operators; the polish is off, so that only NSGA-II is measured.
        settings = SearchSettings(algorithm=algorithm, population=population, polish=False)
        for evaluations, archive in generations(problem, settings, seed):
            watch.note(evaluations, archive, last=evaluations >= budget)
            if evaluations >= budget:
                break

    return run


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

    members, first = pygmo.population(Wrapped()), problem.sample(population, seed)
    for genome, losses in zip(first, evaluate(first), strict=True):
        members.push_back(genome, losses)
    algorithm = pygmo.nsga2(gen=budget // population - 1, cr=0.9, eta_c=15, m=1 / genes, eta_m=20, seed=seed)
    algorithm.set_bfe(pygmo.bfe(pygmo.member_bfe()))
    pygmo.algorithm(algorithm).evolve(members)


def _pymoors(
    problem: gp.GreenProfitProblem, population: int, budget: int, seed: int, watch: Stopwatch
) -> None:
    """pymoors evaluates the parents again in each generation. The watch counts only the new genomes."""

    class FirstPopulation:
        def operate(self) -> np.ndarray:
            return problem.sample(population, seed)

    pymoors.Nsga2(
        sampler=FirstPopulation(),
        crossover=pymoors.SimulatedBinaryCrossover(distribution_index=15),
        mutation=pymoors.GaussianMutation(gene_mutation_rate=1 / problem.n_var, sigma=0.1),
        fitness_fn=_archiving(problem, population, budget, watch),
        num_vars=problem.n_var,
        population_size=population,
        num_offsprings=population,
        num_iterations=budget // population - 1,
        mutation_rate=0.9,
        crossover_rate=0.9,
        verbose=False,
        seed=seed,
    ).run()


OURS = "greenprofit"
RUNNERS = {
    OURS: _ours_or_pymoo("nsga2"),
    "pymoo": _ours_or_pymoo("pymoo-nsga2"),
    "pygmo": _pygmo,
    "pymoors": _pymoors,
}
