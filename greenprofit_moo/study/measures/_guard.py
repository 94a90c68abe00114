"""A run of a user's algorithm, in a process of its own below the worker.

So a crash or a hang costs that run alone, also on Dask, which cannot stop a job.
"""

import faulthandler
import pickle
import random
import re
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np

from greenprofit_moo.errors import WorkerDiedError
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.study._records import Record, failure
from greenprofit_moo.study.design._code import Code, Importer, has_importer
from greenprofit_moo.study.measures._measure import measure_run, warm_up
from greenprofit_moo.study.measures._reference import exact_sweep_of
from greenprofit_moo.workers._local import LocalWorkers

_REWIND_SHARE = 0.05
"""Rewinding the watchdog starts a thread, so it waits for this share of its time to pass."""

_kept = threading.local()


def measure_guarded(
    code: Code, hang_seconds: float, document: str, reference_json: str, settings: SearchSettings, seed: int
) -> Record:
    """A job, as `measure_run`."""
    child = _child_for(code)
    with tempfile.TemporaryDirectory() as folder:
        (stacks := Path(folder, "stacks")).touch()
        job = partial(_measure_watched, code, hang_seconds, stacks, document, reference_json, settings, seed)
        try:
            return dict(child.collect(child.submit(job)))
        except WorkerDiedError as error:
            dump = stacks.read_text(errors="replace")
            if not dump:
                return {"error": str(error)}
    place = _place_in(code, re.findall(r'File "(.*)", line (\d+)', dump))
    return {"error": f"It hung{place}: nothing was evaluated for {hang_seconds:g} s (hang_seconds)."}


def _child_for(code: Code) -> LocalWorkers:
    """It serves further runs of the same modules, since starting takes longer than a small run."""
    if getattr(_kept, "sources", None) != code.sources:
        if hasattr(_kept, "child"):
            _kept.child.close()
        _kept.sources, _kept.child = code.sources, LocalWorkers(1, attempts=1)
    return _kept.child


def _measure_watched(
    code: Code,
    hang_seconds: float,
    stacks: Path,
    document: str,
    reference_json: str,
    settings: SearchSettings,
    seed: int,
) -> Record:
    """In the child."""
    from greenprofit_moo.evolve.nsga2._plugged import KNOWN, search_named
    from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem

    if not has_importer():
        sys.meta_path.insert(0, Importer(code.sources))
    warm_up(document, reference_json, settings)
    # A large scenario takes long to lay out, which is not the algorithm's doing.
    GreenProfitProblem(
        exact_sweep_of(document, reference_json).scenario, workers=1, repair=settings.repair
    ).sample(1)
    with stacks.open("w") as file:
        watchdog = _Watchdog(hang_seconds, file)
        try:
            KNOWN.pop(code.name, None)
            KNOWN[code.name] = pickle.loads(code.pickled) if code.pickled else search_named(code.name)
            # An algorithm that draws from the global generators must repeat too.
            random.seed(seed)
            np.random.seed(seed % 2**32)
            return measure_run(document, reference_json, settings, seed, watchdog.rewind, watchdog.stop)
        except (Exception, SystemExit) as error:
            frames = reversed(traceback.extract_tb(error.__traceback__))
            return failure(error, _place_in(code, ((frame.filename, frame.lineno) for frame in frames)))
        finally:
            watchdog.stop()


def _place_in(code: Code, frames: Iterable[tuple[str, object]]) -> str:
    """The first of the frames that is the user's."""
    files = {code.file, *(source.path for source in code.sources.values())}
    return next((f" at {Path(file).name}, line {line}" for file, line in frames if file in files), "")


class _Watchdog:
    """It writes down where each thread is and ends the process, even while compiled code holds the GIL."""

    def __init__(self, seconds: float, file: IO[str]) -> None:
        self._seconds, self._file, self._next = seconds, file, 0.0
        self.rewind("", 0, 0)

    def rewind(self, stage: str, done: float, total: float) -> None:
        """As a search's `progress`, which is called after each batch of evaluations."""
        if done >= total > 1:
            self.stop()
        elif time.monotonic() >= self._next:
            self._next = time.monotonic() + _REWIND_SHARE * self._seconds
            faulthandler.dump_traceback_later((1 + _REWIND_SHARE) * self._seconds, file=self._file, exit=True)

    def stop(self, front: object = None) -> None:
        self._next = np.inf
        faulthandler.cancel_dump_traceback_later()
