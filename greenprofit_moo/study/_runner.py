"""Doing the jobs that a journal still lacks."""

import importlib.metadata
import json
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial

from greenprofit_moo.errors import WorkerDiedError
from greenprofit_moo.model._types import Progress
from greenprofit_moo.study._folder import Journal
from greenprofit_moo.study._records import Job, Record, attempt
from greenprofit_moo.study.design._config import Config
from greenprofit_moo.study.design._runs import Run, digest
from greenprofit_moo.study.measures._guard import measure_guarded
from greenprofit_moo.study.measures._measure import measure_run
from greenprofit_moo.study.measures._reference import measure_reference
from greenprofit_moo.workers._workers import POLL_SECONDS, Workers


class Runner:
    """A job that failed under an earlier command is tried again, since its cause may have passed."""

    def __init__(self, journal: Journal, workers: Workers) -> None:
        self._journal, self._workers = journal, workers
        self._settled = {key for key, record in journal.records.items() if "error" not in record}
        self._ready: deque[tuple[str, Job]] = deque()

    def do(self, stage: str, jobs: "list[partial[Record]]", progress: Progress) -> list[Record]:
        """The records of jobs that wait for no other, in order. A job is known by its call."""
        version = importlib.metadata.version("greenprofit-moo")
        keys = [digest([version, job.func.__name__, job.args]) for job in jobs]
        total = len(set(keys))
        left = {key: job for key, job in zip(keys, jobs, strict=True) if key not in self._settled}
        self._ready += left.items()
        for finished in self._work(progress):
            for key in finished:
                del left[key]
            if total:
                progress(stage, total - len(left), total)
        return [self._journal.records[key] for key in keys]

    def finish(self, config: Config, runs: list[Run], progress: Progress) -> None:
        """Afterwards the journal has a record of each run. A case's runs wait for its reference alone."""
        waiting: dict[str, dict[str, Run]] = {}
        for run in runs:
            waiting.setdefault(run.case.key, {})[run.key] = run
        total = sum(map(len, waiting.values()))
        left = {key for case in waiting.values() for key in case} - self._settled
        unsolved = {run.case.key: run.case for run in runs if run.case.key not in self._settled}
        for key, case in unsolved.items():
            cores = self._workers.cores_for_each(len(unsolved))
            options = (config.deltas, config.steps, config.gap, config.exact_time_limit)
            self._ready.append((key, partial(measure_reference, case.document, cores, *options)))
        for key in [key for key in waiting if key not in unsolved]:
            left -= self._release(config, key, waiting.pop(key))

        for finished in self._work(progress):
            for key in finished:
                left.discard(key)
                if key in waiting:
                    left -= self._release(config, key, waiting.pop(key))
            if unsolved:
                progress("Exact references", len(unsolved) - len(waiting), len(unsolved))
            if len(left) < total or not waiting:
                progress("Runs", total - len(left), total)

    def _work(self, progress: Progress) -> Iterator[list[str]]:
        """Until no job is left, the keys of those just stored. The caller may queue more in between."""
        running: dict[Future[Record], str] = {}
        yield []
        while self._ready or running:
            slots = self._workers.slots()
            while self._ready and len(running) < slots:
                key, job = self._ready.popleft()
                running[self._workers.submit(partial(attempt, job))] = key
            if not slots:
                progress("Waiting for a worker", 0, 0)
                time.sleep(POLL_SECONDS)
            finished = []
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                finished.append(running.pop(future))
                self._store(finished[-1], self._record_of(future))
            yield finished

    def _record_of(self, future: "Future[Record]") -> Record:
        try:
            return dict(self._workers.collect(future))
        except WorkerDiedError as error:
            return {"error": str(error)}

    def _store(self, key: str, record: Record) -> None:
        self._journal.add(key, record)
        self._settled.add(key)

    def _release(self, config: Config, case_key: str, runs: dict[str, Run]) -> set[str]:
        """Queue a case's open runs. If it has no reference they fail instead: return those."""
        reference = self._journal.records[case_key]
        runs = {key: run for key, run in runs.items() if key not in self._settled}
        if "error" in reference:
            for key in runs:
                self._store(key, {"error": f"The exact reference failed. {reference['error']}"})
            return set(runs)
        text = json.dumps(reference)
        for key, (case, configuration, seed) in runs.items():
            code = configuration.code
            measure: Callable[..., Record] = (
                partial(measure_guarded, code, config.hang_seconds) if code else measure_run
            )
            self._ready.append((key, partial(measure, case.document, text, configuration.settings, seed)))
        return set()
