"""NSGA-II as a pymoo algorithm whose generations run on arrays, in compiled code."""

import inspect
import time
import warnings
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.util.display.multi import MultiObjectiveOutput

from greenprofit_moo.errors import Fault, InputError, suggest
from greenprofit_moo.evolve._settings import VARIATION_SETTINGS, search_settings
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._generation import Generation
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.model._types import Floats

_SETTINGS = ("population", "front_size", *VARIATION_SETTINGS)
_PYMOO_KEYWORDS = tuple(name for name in inspect.signature(Algorithm).parameters if name != "kwargs")
_OPERATORS = ("selection", "crossover", "mutation", "mating", "survival", "repair", "eliminate_duplicates")


class NSGA2(Algorithm):
    """For any bounded, unconstrained problem with two objectives.

    It takes the settings population, front_size, and those of crossover and mutation; pymoo's `pop_size`,
    `n_offsprings` and `sampling`; and the keywords of pymoo's `Algorithm`. The result's `X` and `F` are a
    well-spread choice from an archive of all that was evaluated.
    pymoo's `pop` and `opt` cost more to build than a generation does, so they are built only when read.
    """

    output: Any
    _now: Generation
    _has_members = False

    def __init__(
        self,
        pop_size: int | None = None,
        sampling: Any = None,
        n_offsprings: int | None = None,
        **keywords: Any,
    ) -> None:
        given = {name: keywords.pop(name, None) for name in _SETTINGS}
        if given["population"] is None:
            given["population"] = pop_size
        elif pop_size not in (None, given["population"]):
            raise InputError(Fault("pop_size", "is another name for population.", "Give one of them."))
        self._settings = search_settings(**given)
        self.pop_size, self.sampling, self.n_offsprings = self._settings.population, sampling, n_offsprings
        for name in keywords:
            if name not in _PYMOO_KEYWORDS:
                warnings.warn(_ignored(name), stacklevel=2)
        super().__init__(**keywords)

    def setup(self, problem: Problem, verbose: bool | None = None, **keywords: Any) -> Algorithm:
        verbose = self.verbose if verbose is None else verbose
        if verbose and self.output is None:
            self.output = MultiObjectiveOutput()
        return super().setup(problem, verbose=verbose, **keywords)

    def _setup(self, problem: Problem, **keywords: Any) -> None:
        if problem.n_obj != 2 or problem.has_constraints() or not problem.has_bounds():
            raise ValueError(
                "This NSGA2 needs two objectives, bounds, and no constraints. Use pymoo's own instead."
            )
        if self.n_offsprings is not None and self.n_offsprings < 1:
            raise InputError(Fault("n_offsprings", f"{self.n_offsprings} is not allowed.", "Give 1 or more."))
        self._archive = Archive(problem.n_var, self._settings.front_size)
        self._now = Generation(problem.n_var, self.pop_size, self._settings, self.random_state)
        self._has_members = False

    def next(self) -> None:
        """One generation. Unlike ask and tell, it makes pymoo's individuals only if they are needed."""
        if self.archive is not None or type(self.evaluator) is not Evaluator or self.evaluator.callback:
            super().next()
            return
        if not self._has_members:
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

    def _first_genomes(self) -> Floats:
        """A given population is evaluated again, since it may come from a search on other data."""
        problem, sample = self.problem, self.sampling
        if sample is None:
            if isinstance(problem, GreenProfitProblem):
                return problem.sample(self.pop_size, self.random_state)
            return self.random_state.random((self.pop_size, problem.n_var))
        if callable(sample):
            sample = sample(problem, self.pop_size, random_state=self.random_state, algorithm=self)
        variables = np.atleast_2d(sample.get("X") if isinstance(sample, Population) else sample)
        if variables.shape[1:] != (problem.n_var,) or not len(variables):
            mend = f"Give one or more rows of {problem.n_var} variables."
            raise InputError(Fault("sampling", f"has the shape {variables.shape}.", mend))
        if not np.all((problem.xl <= variables) & (variables <= problem.xu)):
            raise InputError(Fault("sampling", "has values that are not within the problem's bounds."))
        return self._genomes_of(variables)

    def _offspring(self) -> Floats:
        if not self._has_members:
            return self._first_genomes()
        return self._now.offspring(self.n_offsprings or self.pop_size)

    def _absorb(self, genomes: Floats, losses: Floats) -> None:
        genomes, losses = np.ascontiguousarray(genomes), np.ascontiguousarray(losses, dtype=np.float64)
        self._archive.add(genomes, losses)
        self._now.absorb(genomes, losses)
        self._has_members = True
        self._population = self._optimum = None

    def _variables(self, genomes: Floats) -> Floats:
        # Rounding must not carry a variable past its bound, or a result could not start another search.
        return np.minimum(self.problem.xl + genomes * (self.problem.xu - self.problem.xl), self.problem.xu)

    def _genomes_of(self, variables: Floats) -> Floats:
        span = self.problem.xu - self.problem.xl
        return np.ascontiguousarray((variables - self.problem.xl) / np.where(span > 0, span, 1), np.float64)

    def _infill(self) -> Population:
        return Population.new(X=self._variables(self._offspring()))

    def _advance(self, infills: Population, **keywords: Any) -> None:
        self._absorb(self._genomes_of(infills.get("X")), infills.get("F"))

    _initialize_infill, _initialize_advance = _infill, _advance

    def _set_optimum(self) -> None:
        """`opt` is worked out when it is read."""

    @property
    def pop(self) -> Population | None:
        if self._population is None and self._has_members:
            now = self._now
            self._population = Population.new(
                X=self._variables(now.genomes), F=now.losses, rank=now.ranks, crowding=now.crowding
            )
        return self._population

    @pop.setter
    def pop(self, population: Population | None) -> None:
        self._population = population

    @property
    def opt(self) -> Population | None:
        if self._optimum is None and self._has_members:
            self._optimum = self.pop[self._now.ranks == 0]  # type: ignore[index]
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


def _ignored(keyword: str) -> str:
    known = ("pop_size", "sampling", "n_offsprings", *_SETTINGS, *_PYMOO_KEYWORDS)
    compiled_in = "Its operators are compiled in; for your own, use pymoo's NSGA2."
    return f"NSGA2 ignores '{keyword}'. {compiled_in if keyword in _OPERATORS else suggest(keyword, known)}"
