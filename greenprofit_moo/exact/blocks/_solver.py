"""What a sweep asks of a catalogue, and how a target's time is shared among the stages."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from greenprofit_moo.exact._clock import Clock, run_alone
from greenprofit_moo.exact._problem import NOISE, WholeProblem
from greenprofit_moo.exact._target import point_of, solve_target
from greenprofit_moo.exact.blocks import _jobs
from greenprofit_moo.exact.blocks._catalogue import Catalogue
from greenprofit_moo.exact.blocks._target import GREENEST, Target
from greenprofit_moo.exact.search._greenest import greenest
from greenprofit_moo.model._baseline import fallback_table
from greenprofit_moo.model._blocks import split_of
from greenprofit_moo.model._compiled import Model
from greenprofit_moo.model._outcomes import SweepPoint
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Progress
from greenprofit_moo.workers._choice import workers_at

_MOST_VARIABLES_AS_A_WHOLE = 1500
"""Prices leave a gap that only a search of the whole can close. A larger model would not get far with it."""
_NOTICEABLE = 0.01
"""As a share of the greatest saving. The bound on that does not see whole units, so it is never reached."""
_SHORTEST_ROUND = 1.0


def is_catalogue(model: Model) -> bool:
    return len(split_of(model, common_to_largest=True).parts) > 1


@contextmanager
def catalogue_solver(
    model: Model,
    gap: float,
    known: Sequence[PlanTable],
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
) -> Iterator["CatalogueSolver"]:
    with workers_at(workers, scheduler, preload=[_jobs.__name__]) as pool:
        yield CatalogueSolver(Catalogue(model, pool, progress), gap, [fallback_table(model.scenario), *known])


class CatalogueSolver:
    """`seconds` limits a call. Once it has a plan and a bound, it ends after `patience` seconds in all."""

    def __init__(self, catalogue: Catalogue, gap: float, known: Sequence[PlanTable]) -> None:
        self.catalogue, self._gap, self._scenario = catalogue, gap, catalogue.model.scenario
        is_small = len(catalogue.model.network.upper) <= _MOST_VARIABLES_AS_A_WHOLE
        self._whole = WholeProblem(self._scenario) if is_small else None
        self._share_for_blocks = 0.7 if is_small else 1.0
        for table in known:
            catalogue.learn(table)

    def solve(self, delta: float, seconds: float, patience: float) -> SweepPoint:
        """A `delta` of -inf asks for the most profitable plan, whose saving then stands as the target."""
        return run_alone(lambda clock: self._solve(delta, clock, clock.within(patience)), seconds)

    def _solve(self, delta: float, clock: Clock, patience: Clock) -> SweepPoint:
        target = self._bounded(lowest_accepted(delta), first := clock.part(self._share_for_blocks))
        if target and self._is_open(delta):
            target.find_plan(first)
            if self._is_open(delta):
                target.count_set_ups(first.part(0.8))
            if not self._whole and self.catalogue.best_plan(lowest_accepted(delta)) is None:
                self._greatest_saving(clock)
            while not self._whole and patience.left > _SHORTEST_ROUND and self._is_open(delta):
                target.search_blocks(patience.part(0.25))
                target.find_plan(patience)
        if self._whole and patience.left > min(clock.elapsed, _SHORTEST_ROUND) and self._is_open(delta):
            best = self.catalogue.best_plan(lowest_accepted(delta))
            point = solve_target(
                self._whole, delta, self._gap, [self._whole.known(best)] if best else [], patience
            )
            self.catalogue.add_point(replace(point, delta=delta))
        return self.point_at(delta, clock.elapsed)

    def _bounded(self, least_saving: float, clock: Clock) -> Target | None:
        self.catalogue.prepare(clock.part(0.3))
        if not clock.left or (least_saving != GREENEST and self.catalogue.bound(least_saving) == -math.inf):
            return None
        target = Target(self.catalogue, least_saving)
        target.find_bound(clock.part(0.4))
        if least_saving == GREENEST or target.seems_out_of_reach:
            target.limit_saving(clock.part(0.3))
        return target

    def _is_open(self, delta: float) -> bool:
        """At a gap of 0, ties are still to be broken."""
        status = self.point_at(delta, 0.0).status
        return status == "time_limit" or (status == "optimal" and self._gap <= NOISE)

    def point_at(self, delta: float, seconds: float) -> SweepPoint:
        """By all that is known, also from other targets."""
        least = lowest_accepted(delta)
        return point_of(
            self._scenario,
            delta,
            self.catalogue.best_plan(least),
            self.catalogue.bound(least),
            self._gap,
            seconds,
        )

    def greatest_saving(self, seconds: float) -> tuple[float, bool]:
        """That of the greenest plan found, and whether no plan saves noticeably more."""
        return run_alone(self._greatest_saving, seconds)

    def _greatest_saving(self, clock: Clock) -> tuple[float, bool]:
        catalogue, is_proven = self.catalogue, False
        if target := self._bounded(GREENEST, first := clock.part(self._share_for_blocks)):
            target.find_plan(first)
        if self._whole and clock.left:
            found, is_proven = greenest(
                self._whole, self._gap, clock, [self._whole.known(catalogue.greenest_plan())]
            )
            catalogue.learn(self._whole.table(found))
        saving = float(catalogue.greenest_plan().saving[0])
        return saving, is_proven or catalogue.most_saving - saving <= _NOTICEABLE * abs(saving)

    def nearest(self, delta: float, seconds: float, patience: float) -> SweepPoint:
        """As `solve`, but at the greatest saving if no plan reaches `delta`."""

        def solve(clock: Clock) -> SweepPoint:
            if (asked := self._solve(delta, clock, clock.within(patience))).plan:
                return asked
            point = self._solve(min(delta, self._greatest_saving(clock)[0]), clock, clock.within(patience))
            return point if asked.status == "infeasible" else replace(point, status="time_limit")

        return run_alone(solve, seconds)

    def add_bounds(self, savings: Sequence[float], seconds: float) -> None:
        """Only the catalogue's ceilings gain."""

        def solve(clock: Clock) -> None:
            for done, saving in enumerate(savings):
                self._bounded(saving, clock.part(min(2 / (len(savings) - done), 1)))

        run_alone(solve, seconds)
