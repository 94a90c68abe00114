"""Any algorithm as a search of ours: all that it evaluates is counted, and offered to the same archive.

It is a function `(problem, seed)` that returns a pymoo algorithm, or searches by itself. Such a loop does
not hand back control between generations, so it runs on a thread, which takes turns with the caller.
"""

import pkgutil
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.termination import NoTermination
from pymoo.operators.sampling.rnd import FloatRandomSampling

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.nsga2._archive import Archive
from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
from greenprofit_moo.model._outcomes import Front
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._types import Floats

Search = Callable[[GreenProfitProblem, int], Any]

KNOWN: dict[str, Search] = {}
"""Functions that cannot be imported by their names, such as those of a notebook."""

_POLL_SECONDS = 0.25
_SECONDS_TO_WIND_UP = 2.0


class BudgetSpentError(Exception):
    """The run is over, and has not failed."""


class CountedProblem(GreenProfitProblem):
    """The problem as an algorithm gets it. `settings` are the run's, and `evaluations` those spent so far."""

    def __init__(self, problem: GreenProfitProblem, settings: SearchSettings) -> None:
        self.__dict__.update(vars(problem))
        self.settings, self.budget, self.evaluations = settings.model_dump(), settings.budget, 0
        self._news: queue.SimpleQueue[tuple[Floats, Floats] | BaseException | None] = queue.SimpleQueue()
        """A batch with its losses; or the search's error; or None at its end."""
        self._turn, self._counting = threading.Semaphore(0), threading.Lock()
        self._is_over = self._was_told = False

    def __deepcopy__(self, memo: object) -> "CountedProblem":
        """pymoo copies an algorithm with its problem. There is one budget all the same."""
        return self

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        with self._counting:
            if self._is_over or self.evaluations == self.budget:
                self._end()
            genomes = np.clip(np.asarray(x, dtype=float)[: self.budget - self.evaluations], 0.0, 1.0)
            super()._evaluate(genomes, out)
            self.evaluations += len(genomes)
            if len(genomes):
                self._news.put((genomes, out["F"]))
                self._turn.acquire()
            if len(genomes) < len(x):
                self._end()

    def plans(self, genomes: Floats) -> list[Plan]:
        """Plans tell their objectives, so they count too."""
        self._evaluate(np.atleast_2d(genomes), {})
        return super().plans(genomes)

    def front(self, genomes: Floats) -> Front:
        self._evaluate(np.atleast_2d(genomes), {})
        return super().front(genomes)

    def _end(self) -> None:
        if self._was_told:  # A loop that catches every error would spin for ever.
            self._news.put(None)
            threading.Event().wait()
        self._was_told = True
        raise BudgetSpentError


def plugged(
    problem: GreenProfitProblem, settings: SearchSettings, seed: int, search: Search | None = None
) -> Iterator[tuple[int, Archive]]:
    """After each batch: the evaluations so far, and the archive. What lies past the budget is cut off."""
    counted, archive = CountedProblem(problem, settings), Archive(problem.n_var, settings.front_size)
    search = search or search_named(settings.algorithm)
    threading.Thread(target=_host, args=(search, counted, seed), daemon=True).start()
    try:
        while (news := _next_from(counted)) is not None:
            if isinstance(news, BaseException):
                raise news
            archive.add(*news)
            yield counted.evaluations, archive
            counted._turn.release()
    except (GeneratorExit, KeyboardInterrupt):
        counted._is_over = True
        counted._turn.release()
        with suppress(queue.Empty):
            counted._news.get(timeout=_SECONDS_TO_WIND_UP)
        raise
    if not counted.evaluations:
        mend = "It must return a pymoo algorithm, or call problem.evaluate."
        raise InputError(Fault(settings.algorithm, "evaluated nothing.", mend))


def search_named(name: str) -> Search:
    """`module:name`. Whatever importing the module raises is a fault of the input."""
    try:
        search = KNOWN.get(name) or pkgutil.resolve_name(name)
    except (Exception, SystemExit) as error:
        problem = f"'{name}' cannot be imported ({type(error).__name__}: {error})."
        raise InputError(Fault("algorithm", problem, "Write it as module:function.")) from error
    if not callable(search):
        raise InputError(Fault("algorithm", f"'{name}' is no function.", "Name one of (problem, seed)."))
    return search


def _next_from(counted: CountedProblem) -> tuple[Floats, Floats] | BaseException | None:
    while True:
        with suppress(queue.Empty):  # On Windows, an endless wait does not see Ctrl-C.
            return counted._news.get(timeout=_POLL_SECONDS)


def _host(search: Search, problem: CountedProblem, seed: int) -> None:
    try:
        algorithm = search(problem, seed)
        if isinstance(algorithm, Algorithm) and not algorithm.is_initialized:
            _drive(algorithm, problem, seed)
    except BaseException as error:
        problem._news.put(error)
    else:
        problem._news.put(None)


def _drive(algorithm: Algorithm, problem: CountedProblem, seed: int) -> None:
    """One that has not chosen its own first population gets the run's."""
    start, size = getattr(algorithm, "initialization", None), getattr(algorithm, "pop_size", None)
    if start is not None and size and type(start.sampling) is FloatRandomSampling:
        start.sampling = problem.sample(size, seed)
    algorithm.setup(problem, seed=seed)
    algorithm.termination = NoTermination()
    while algorithm.has_next():
        algorithm.next()
