"""`sensitivity`, `stress` and `equilibrium`, on the workers and with the journal of studies."""

import numbers
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from greenprofit_moo.analysis._pick import Rule, candidates_for
from greenprofit_moo.analysis._pool import Solved
from greenprofit_moo.analysis.whatif._equilibrium import EQUILIBRIUM_GAP, Equilibrium, find_equilibrium
from greenprofit_moo.analysis.whatif._inputs import inputs_of
from greenprofit_moo.analysis.whatif._sensitivity import SENSITIVITY_GAP, Sensitivity, find_sensitivity
from greenprofit_moo.analysis.whatif._solving import CATALOGUE_GAP, Do, Effort, in_blocks
from greenprofit_moo.analysis.whatif._stress import (
    CATALOGUE_ALONG,
    CATALOGUE_DRAWS,
    STRESS_GAP,
    STRESS_SECONDS,
    USUAL_ALONG,
    USUAL_DRAWS,
    Sampling,
    Stress,
    find_stress,
)
from greenprofit_moo.errors import Fault, InputError, path_from, require
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.model._types import Progress, silent
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.solve import check_arguments
from greenprofit_moo.study._folder import open_journal
from greenprofit_moo.study._runner import Runner
from greenprofit_moo.workers._choice import separate_workers_at

_MOST_DRAWS, _MOST_ALONG = 100_000, 100
_SECONDS_FOR_A_VARIABLE = 0.01
"""A catalogue's solve ends at its gap long before, unless the machine is slow."""

File = str | os.PathLike[str]


def sensitivity(
    scenario: Scenario,
    delta: float | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: File | None = None,
    progress: Progress = silent,
) -> Sensitivity:
    """Solve again with each uncertain input at its two ends, and with each binding limit a little looser.

    `delta` is a saving target. `gap` and `time_limit` hold for each solve. The solves run in `workers`
    processes, or at a Dask `scheduler`. The file `journal` keeps them, so that the same call resumes.
    """
    effort = _effort(scenario, delta, gap, SENSITIVITY_GAP, time_limit, workers)
    with _doing(workers, scheduler, journal, progress) as do:
        return find_sensitivity(scenario, None if delta is None else float(delta), effort, do, progress)


def stress(
    *results: Solved | Front | Sweep,
    min_saving: float | str | None = None,
    max_profit_loss: float | str | None = None,
    carbon_price: float | str | None = None,
    knee: bool = False,
    greenest: bool = False,
    price_step: float | str | None = None,
    uncertain: Iterable[Mapping[str, Any]] | None = None,
    draws: int | None = None,
    along: int | None = None,
    seed: int = 1,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: File | None = None,
    progress: Progress = silent,
) -> Stress:
    """Set a plan's prices now, draw the uncertain inputs, and let its quantities adapt.

    The plan is chosen as by `pick`, and up to `along` more are spread along the front. `uncertain` has rows
    in place of the scenario's. `draws` and `along` are 100 and 4 by default, and 20 and 0 for a catalogue.
    The other arguments are those of `sensitivity`.
    """
    require("uncertain", uncertain, Iterable | None, "Pass a list of mappings, one for each input.")
    rule = Rule(min_saving, max_profit_loss, carbon_price, knee, greenest, price_step)
    pool = candidates_for(rule, *results)
    usual_draws, usual_along, seconds = USUAL_DRAWS, USUAL_ALONG, STRESS_SECONDS
    if in_blocks(pool.scenario):
        usual_draws, usual_along = CATALOGUE_DRAWS, CATALOGUE_ALONG
        seconds = max(seconds, _SECONDS_FOR_A_VARIABLE * len(model_of(pool.scenario).network.upper))
    seconds = seconds if time_limit is None else time_limit
    effort = _effort(pool.scenario, None, gap, STRESS_GAP, seconds, workers, seed)
    doubted = pool.scenario if uncertain is None else load(pool.scenario, {"uncertain": list(uncertain)})
    sampling = Sampling(
        inputs_of(doubted),
        _count("draws", usual_draws if draws is None else draws, 1, _MOST_DRAWS),
        int(seed),
        _count("along", usual_along if along is None else along, 0, _MOST_ALONG),
    )
    with _doing(workers, scheduler, journal, progress) as do:
        return find_stress(pool, rule, sampling, effort, do, progress)


def equilibrium(
    scenario: Scenario,
    delta: float | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: File | None = None,
    progress: Progress = silent,
) -> Equilibrium:
    """Competitors with a `cost` answer our prices with their best ones, and we theirs, until nobody gains.

    A gain within `gap` of a firm's profit does not count. The other arguments are those of `sensitivity`.
    """
    effort = _effort(scenario, delta, gap, EQUILIBRIUM_GAP, time_limit, workers)
    with _doing(workers, scheduler, journal, progress) as do:
        return find_equilibrium(scenario, None if delta is None else float(delta), effort, do, progress)


def _effort(
    scenario: Scenario,
    delta: float | None,
    gap: float | None,
    usual_gap: float,
    seconds: float | None,
    workers: int | None,
    seed: int = 1,
) -> Effort:
    deltas = None if delta is None else [delta]
    check_arguments(scenario, deltas, gap=gap, time_limit=seconds, workers=workers, seed=seed)
    if gap is None:
        gap = CATALOGUE_GAP if in_blocks(scenario) else usual_gap
    return Effort(float(gap), None if seconds is None else float(seconds))


def _count(name: str, count: object, least: int, most: int) -> int:
    if not (isinstance(count, numbers.Integral) and least <= int(count) <= most):
        mend = f"Give a whole number from {least} to {most:,}."
        raise InputError(Fault(name, f"{count!r} is not allowed.", mend))
    return int(count)


@contextmanager
def _doing(
    workers: int | None, scheduler: str | None, journal: File | None, progress: Progress
) -> Iterator[Do]:
    require("progress", progress, Callable, "Pass a function of stage, done and total.")
    path = None if journal is None else path_from("journal", journal)
    with separate_workers_at(workers, scheduler) as pool, open_journal(path) as kept:
        yield partial(Runner(kept, pool).do, progress=progress)
