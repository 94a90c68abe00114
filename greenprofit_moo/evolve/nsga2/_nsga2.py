"""NSGA-II as a pymoo algorithm whose generations run on arrays, in compiled code."""

import time
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.util.display.multi import MultiObjectiveOutput

from greenprofit_moo.evolve._settings import VARIATION_SETTINGS, search_settings
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.evolve.nsga2._survival import next_population
from greenprofit_moo.evolve.nsga2._variation import breed, draw_pools
from greenprofit_moo.model._types import Floats


class NSGA2(Algorithm):
    """For any bounded, unconstrained problem with two objectives.

    It takes the settings population, front_size, and those of crossover and mutation; other keywords go to
    pymoo. The result's `X` and `F` are a well-spread choice from an archive of all that was evaluated.
    pymoo's `pop` and `opt` cost more to build than a generation does, so they are built only when read.
    """

    output: Any

    def __init__(self, **keywords: Any) -> None:
        names = ("population", "front_size", *VARIATION_SETTINGS)
        self._settings = search_settings(**{name: keywords.pop(name, None) for name in names})
        self._genomes, self._losses = np.empty((0, 0)), np.empty((0, 2))
        super().__init__(**keywords)

    def setup(self, problem: Problem, verbose: bool = False, **keywords: Any) -> Algorithm:
        if verbose and self.output is None:
            self.output = MultiObjectiveOutput()
        return super().setup(problem, verbose=verbose, **keywords)

    def _setup(self, problem: Problem, **keywords: Any) -> None:
        if problem.n_obj != 2 or problem.has_constraints() or not problem.has_bounds():
            raise ValueError(
                "This NSGA2 needs two objectives, bounds, and no constraints. Use pymoo's own instead."
            )
        settings, rng = self._settings, self.random_state
        self._archive = Archive(problem.n_var, settings.front_size)
        self._pools = draw_pools(problem.n_var, settings.crossover_eta, settings.mutation_eta, rng)
        self._state = rng.integers(2**64, size=1, dtype=np.uint64)
        self._genomes = np.empty((0, problem.n_var))
        self._ranks, self._crowding = np.empty(0, np.int64), np.empty(0)

    def next(self) -> None:
        """One generation. Unlike ask and tell, it makes no pymoo individuals."""
        if not len(self._genomes):
            self.start_time, self.n_iter, self.is_initialized = time.time(), 1, True
        genomes = self._offspring()
        # A subclass may have its own objectives, which only `evaluate` would find.
        if type(self.problem) is GreenProfitProblem:
            losses = self.problem._evaluator.losses(genomes)
        else:
            losses = self.problem.evaluate(self._variables(genomes), return_values_of=["F"])
        self.evaluator.n_eval += len(genomes)
        self._absorb(genomes, losses)
        self._post_advance()
        if self.termination.has_terminated():
            self.finalize()

    def _offspring(self) -> Floats:
        settings, shape = self._settings, (self._settings.population, self.problem.n_var)
        if not len(self._genomes):
            if isinstance(self.problem, GreenProfitProblem):
                return self.problem.sample(settings.population, self.random_state)
            return self.random_state.random(shape)
        children = np.empty(shape)
        breed(
            self._genomes,
            self._ranks,
            self._crowding,
            self._pools,
            max(2, int(settings.mating_reach * settings.population)),
            settings.crossover_rate,
            settings.line_crossover,
            settings.mutated_genes,
            self._state,
            children,
        )
        return children

    def _absorb(self, genomes: Floats, losses: Floats) -> None:
        genomes, losses = np.ascontiguousarray(genomes), np.ascontiguousarray(losses, dtype=np.float64)
        self._archive.add(genomes, losses)
        self._genomes, self._losses, self._ranks, self._crowding = next_population(
            self._genomes, self._losses, genomes, losses, losses[:, 0].argsort(), self._settings.population
        )
        self._population = self._optimum = None

    def _variables(self, genomes: Floats) -> Floats:
        return self.problem.xl + genomes * (self.problem.xu - self.problem.xl)

    def _infill(self) -> Population:
        return Population.new(X=self._variables(self._offspring()))

    def _advance(self, infills: Population, **keywords: Any) -> None:
        span = self.problem.xu - self.problem.xl
        self._absorb((infills.get("X") - self.problem.xl) / np.where(span > 0, span, 1), infills.get("F"))

    _initialize_infill, _initialize_advance = _infill, _advance

    def _set_optimum(self) -> None:
        """`opt` is worked out when it is read."""

    @property
    def pop(self) -> Population | None:
        if self._population is None and len(self._losses):
            self._population = Population.new(
                X=self._variables(self._genomes), F=self._losses, rank=self._ranks, crowding=self._crowding
            )
        return self._population

    @pop.setter
    def pop(self, population: Population | None) -> None:
        self._population = population

    @property
    def opt(self) -> Population | None:
        if self._optimum is None and len(self._losses):
            self._optimum = self.pop[self._ranks == 0]  # type: ignore[index]
        return self._optimum

    @opt.setter
    def opt(self, population: Population | None) -> None:
        self._optimum = population

    def result(self) -> Result:
        size = self._settings.front_size
        self.opt = Population.new(
            X=self._variables(self._archive.genomes(size)), F=self._archive.losses(size)
        )
        return super().result()
