"""One saving target of a catalogue: prices and a bound, a first plan, and then better ones of each."""

import math
from collections.abc import Iterable

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact.blocks import _jobs
from greenprofit_moo.exact.blocks._catalogue import Catalogue
from greenprofit_moo.exact.blocks._jobs import PRECISION
from greenprofit_moo.exact.blocks._waves import Waves
from greenprofit_moo.model._types import Floats, Mask

GREENEST = math.inf
"""As a target: the greatest saving, at a price that leaves profit only to break ties."""
_HIGHEST_FINE = 4096.0
"""As a multiple of a row's natural price."""
_MOST_REFINEMENTS = 4
_SECONDS_FOR_A_SEARCH = 1.0
"""In less, the exact search of a block seldom gets past its own first bound."""


class Target:
    def __init__(self, catalogue: Catalogue, least_saving: float) -> None:
        self._catalogue, is_greenest = catalogue, least_saving == GREENEST
        self._natural_prices = catalogue.natural_prices() * (_HIGHEST_FINE if is_greenest else 1)
        self._master = catalogue.master(-math.inf if is_greenest else least_saving, self._natural_prices)
        if is_greenest:
            self._master.reward_saving()
        self._solution = self._master.solve()
        self._plans_sought = 0
        # The prices of the lowest bound so far, and each block's own bound at them.
        self._prices, self._block_bounds = self._solution.prices, np.full(len(catalogue.blocks), np.inf)

    def find_bound(self, clock: Clock) -> None:
        """Settles the prices, and refines the outlines there, until that changes little."""
        catalogue = self._catalogue
        for _ in range(_MOST_REFINEMENTS):
            self._settle_prices(clock.part(0.5))
            prices = self._solution.prices
            answers = catalogue.ask(
                _jobs.refined, catalogue.jobs(catalogue.blocks, prices, clock), self._master
            )
            bounds = np.array([answer.bound for answer in answers])
            catalogue.add_ceiling(prices, bounds)
            if self._in_all(prices, bounds) < self._in_all(self._prices, self._block_bounds):
                self._prices, self._block_bounds = prices, bounds
            if not clock.left:
                return
            # What the markets' own bounds leave open is no fault of the prices.
            hope = self._in_all(prices, (one.proposal.gain(prices) for one in answers if one.proposal))
            self._solution = self._master.solve()
            if hope - self._solution.value <= 2 * self._tolerance and not self._fined_too_little().any():
                return

    def _settle_prices(self, clock: Clock) -> None:
        """The small blocks reply until they have nothing to add. A fine that is still paid is raised."""
        catalogue, master = self._catalogue, self._master
        while clock.left:
            prices, earnings, was_broken = self._solution.prices, self._solution.earnings, self._broken()
            answers = catalogue.ask(_jobs.replied, catalogue.jobs(catalogue.small, prices, clock), master)
            missing = sum(new.gain(prices) - earnings[new.block] for one in answers if (new := one.proposal))
            self._solution = master.solve()
            is_cheap = self._fined_too_little()
            if (is_cheap & was_broken).any():
                master.set_fines(master.fines * np.where(is_cheap & was_broken, 4, 1))
                self._solution = master.solve()
            elif missing <= self._tolerance and not is_cheap.any():
                return

    @property
    def seems_out_of_reach(self) -> bool:
        return bool(self._broken().any())

    def limit_saving(self, clock: Clock) -> None:
        """At prices that ignore profit, the blocks' bounds limit the saving of every plan."""
        catalogue, prices = self._catalogue, self._master.prices_without_profit()
        if prices[-1] > 0:
            answers = catalogue.ask(_jobs.least_use, catalogue.jobs(catalogue.blocks, prices, clock))
            spare = math.fsum([*(one.bound for one in answers), prices @ catalogue.split.limits(0.0)])
            # Profit still counts a trifle in those bounds, and can be a loss.
            spare += 1e-6 * (abs(spare) + abs(self._solution.value))
            catalogue.most_saving = min(catalogue.most_saving, spare / prices[-1])

    def find_plan(self, clock: Clock) -> None:
        """Each call after the first tries its luck at slightly other prices, and keeps each block's best."""
        random = np.random.default_rng(self._plans_sought) if self._plans_sought else None
        self._plans_sought += 1
        Waves(self._catalogue, self._master, self._tolerance / len(self._block_bounds), random).find_plan(
            clock
        )

    def count_set_ups(self, clock: Clock) -> None:
        """The outlines spread them thin, so a block's bound falls when they are paid in full."""
        catalogue, gaps = self._catalogue, self._gaps()
        if blocks := [
            block for block in catalogue.blocks if catalogue.has_set_ups(block) and 0 < gaps[block] < math.inf
        ]:
            jobs = catalogue.jobs(
                sorted(blocks, key=gaps.__getitem__), self._prices, clock, self._tolerance / len(blocks)
            )
            for_each_gap = clock.left * catalogue.at_once / gaps[blocks].sum()
            self._lower_bounds(
                _jobs.with_set_ups, [job._replace(seconds=gaps[job.block] * for_each_gap) for job in jobs]
            )

    def search_blocks(self, clock: Clock) -> None:
        """The exact search, on as many blocks as time allows. Those furthest from their bounds go first."""
        catalogue, prices, gaps = self._catalogue, self._prices, self._gaps()
        count = catalogue.at_once * max(int(min(clock.left / _SECONDS_FOR_A_SEARCH, len(gaps))), 1)
        blocks = [block for block in np.argsort(gaps, kind="stable").tolist() if 0 < gaps[block] < math.inf]
        jobs = [
            job._replace(start=catalogue.best_whole(job.block, prices).plan, tolerance=gaps[job.block] / 8)
            for job in catalogue.jobs(blocks[-count:], prices, clock)
        ]
        self._lower_bounds(_jobs.searched, jobs)

    def _gaps(self) -> Floats:
        """Between each block's bound and its best plan, at the prices."""
        catalogue, prices = self._catalogue, self._prices
        return self._block_bounds - [
            catalogue.best_whole(block, prices).gain(prices) for block in catalogue.blocks
        ]

    def _lower_bounds(self, work: _jobs.Work, jobs: list[_jobs.Job]) -> None:
        for job, answer in zip(jobs, self._catalogue.ask(work, jobs, self._master), strict=True):
            self._block_bounds[job.block] = min(self._block_bounds[job.block], answer.bound)
        self._catalogue.add_ceiling(self._prices, self._block_bounds)

    @property
    def _tolerance(self) -> float:
        return PRECISION * max(abs(self._solution.value), self._catalogue.unit)

    def _broken(self) -> Mask:
        return (self._solution.excess > 1e-6) & np.isfinite(self._master.limits)

    def _fined_too_little(self) -> Mask:
        return self._broken() & (self._master.fines < _HIGHEST_FINE * self._natural_prices)

    def _in_all(self, prices: Floats, gains: Iterable[float]) -> float:
        limits = self._master.limits
        return math.fsum(gains) + float(prices @ np.where(np.isfinite(limits), limits, 0.0))
