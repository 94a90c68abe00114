"""One attempt at a goal: from a start, through scans and evolution under prices, to a feasible plan."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._random import random_state
from greenprofit_moo.evolve.decode._decode import Decoded, scratch_for
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import Role
from greenprofit_moo.evolve.decode._tables import SAVING
from greenprofit_moo.evolve.polish._climb import FIRST_LOAD, TARGET, Best, Goal, climb, new_population
from greenprofit_moo.evolve.polish._scan import EVALUATIONS_BY_GENE, scan
from greenprofit_moo.evolve.polish._tuning import Tuning
from greenprofit_moo.model._types import Floats, Ints

_NOTHING = np.empty((0, 0))
_MARKET_ROLES = (Role.PRICE, Role.UNITS, Role.TAKEBACK)


class Start(NamedTuple):
    shares: Floats
    spread: float
    """How far the first population lies from it."""
    periods: range
    """Those that are worked on."""
    held: Ints
    """Genes that keep their shares at first, or the search would only undo what is new in the start."""


class Attempt:
    """`prices` adapt, and `best` is kept up to date. It ends at `allowance` evaluations, or on `stop`."""

    def __init__(
        self,
        evaluator: Evaluator,
        goal: Goal,
        prices: Floats,
        tuning: Tuning,
        rng: np.random.Generator,
        allowance: float,
        stop: Callable[[], bool],
    ) -> None:
        self.prices, self.evaluations = prices.copy(), 0
        self.best = Best(np.zeros(evaluator.genes), np.array([np.inf, -np.inf, -np.inf]))
        self.members = np.empty((0, evaluator.genes))
        """The last population."""
        self._evaluator, self._goal, self._tuning, self._rng = evaluator, goal, tuning, rng
        self._allowance, self._stop = allowance, stop
        self._scratch, self._state = scratch_for(evaluator.layout, evaluator.genes), random_state(rng)
        self._is_market = np.isin(evaluator.gene_table["role"], _MARKET_ROLES)

    def run(self, start: Start, to_beat: float) -> None:
        """`to_beat` is the worth of the best plan known."""
        table, tuning, shares = self._evaluator.gene_table, self._tuning, start.shares
        windows, effective = self._windows(start.periods), []
        for window in windows:
            genes = np.flatnonzero((table["period"] >= window.start) & (table["period"] < window.stop))
            genes = (
                np.setdiff1d(genes, start.held, assume_unique=True) if len(genes) > len(start.held) else genes
            )
            scanned, some = self._scan(shares, genes)
            members = self._population(shares, scanned, some, start.spread)
            shares, merit = self._climb(members, genes, False, to_beat if len(windows) == 1 else -np.inf)
            effective.append(some)
        if merit < to_beat - tuning.promising:
            return
        genes = np.flatnonzero(
            (table["period"] >= start.periods.start) & (table["period"] < start.periods.stop)
        )
        members = self._population(shares, shares, np.unique(np.concatenate(effective)), tuning.strict_spread)
        if len(self.members):
            members[1::2] = self.members[::2]
        self._climb(members, genes, True, to_beat)

    def _windows(self, periods: range) -> list[range]:
        width = self._tuning.window
        if len(periods) <= width:
            return [periods]
        firsts = range(periods.start - self._rng.integers(width - 1), periods.stop, width - 1)
        windows = [range(max(first, periods.start), min(first + width - 1, periods.stop)) for first in firsts]
        return [windows[index] for index in self._rng.permutation(len(windows))]

    def _left(self) -> float:
        return 0 if self._stop() else self._allowance - self.evaluations

    def _scan(self, shares: Floats, genes: Ints) -> tuple[Floats, Ints]:
        affordable = int(min(self._left() / 2 / EVALUATIONS_BY_GENE, len(genes)))
        if not affordable:
            return shares, genes
        genes = genes if affordable == len(genes) else self._rng.choice(genes, affordable, replace=False)
        is_route = self._evaluator.gene_table["role"] == Role.ROUTE
        ready = np.where(is_route & (self._rng.random(len(shares)) < self._tuning.opened), 1.0, shares)
        return scan(self._priced, shares, genes, ready, self._rng)

    def _priced(self, shares: Floats) -> Floats:
        """As the kernel's merit, but with prices that respond less, so that a large change can pass."""
        found, goal, tuning = self._evaluator.outcomes(shares), self._goal, self._tuning
        self.evaluations += len(shares)
        excess = np.empty((len(shares), len(self.prices)))
        excess[:, TARGET] = np.maximum((goal.least_saving + found.losses[:, SAVING]) / goal.saving_size, -1.0)
        excess[:, FIRST_LOAD:] = found.loads - 1
        stiffness = (self.prices + tuning.least_price) / tuning.scan_give
        penalties = np.maximum(self.prices + stiffness * excess, 0) ** 2 / (2 * stiffness)
        return -(found.losses * [goal.per_profit, goal.per_saving]).sum(axis=1) - penalties.sum(axis=1)

    def _population(self, start: Floats, scanned: Floats, effective: Ints, spread: float) -> Floats:
        """Mixtures of the two, shaken in the market genes and in the shares between 0 and 1.

        The other genes mostly stay put, which keeps the search small however many operations there are.
        """
        rng, size = self._rng, self._tuning.members
        members = scanned[np.newaxis].repeat(size, axis=0)
        changed = np.flatnonzero(start != scanned)
        undone = rng.random((size, len(changed))) > rng.uniform(-0.3, 2, (size, 1))
        members[:, changed] = np.where(undone, start[changed], scanned[changed])
        is_loose = self._is_market[effective] | ((scanned[effective] > 0) & (scanned[effective] < 1))
        loose = rng.permutation(effective[is_loose])[: self._tuning.shaken_genes]
        members[:, loose] += (
            rng.normal(size=(size, len(loose))) * spread * 10 ** rng.uniform(-1, 0, (size, 1))
        )
        ends = effective[~is_loose]
        moved = rng.random((size, len(ends))) * len(ends) < self._tuning.moved_ends
        members[:, ends] += moved * rng.normal(size=moved.shape) * 3 * spread
        members[0], members[-1] = start, scanned
        return np.clip(members, 0, 1, out=members)

    def _climb(self, shares: Floats, free: Ints, strict: bool, to_beat: float) -> tuple[Floats, float]:
        """The leader in the end, and its merit."""
        evaluator, size = self._evaluator, len(shares)
        generations = int(min(self._tuning.generations, self._left() / size / (1 if strict else 1.5)))
        if generations < 1 or not len(free):
            return shares[-1], np.inf
        members, trials = (new_population(rows, len(self.prices)) for rows in (shares, shares.copy()))
        loads = _NOTHING if strict else np.empty((size, evaluator.loads))
        decoded, order = Decoded(np.empty((size, 2)), loads, _NOTHING, _NOTHING), np.arange(size)
        self.evaluations += size * climb(
            evaluator.layout,
            evaluator.share_table,
            self._scratch,
            decoded,
            self._goal,
            self._tuning,
            members,
            trials,
            order,
            free,
            self.prices,
            strict,
            generations,
            to_beat,
            self.best,
            self._state,
        )
        self.members = shares[order]
        return self.members[0], members.merit[order[0]]
