"""One attempt at a goal: from a start, through scans and evolution under prices, to a feasible plan."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._random import random_state
from greenprofit_moo.evolve.decode._decode import Decoded, scratch_for
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import MARKET_ROLES, Role
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.evolve.decode._tables import SAVING
from greenprofit_moo.evolve.polish._ascent import Charges
from greenprofit_moo.evolve.polish._climb import (
    FIRST_LOAD,
    TARGET,
    Course,
    Goal,
    Prices,
    climb,
    new_best,
    new_population,
)
from greenprofit_moo.evolve.polish._gaussian import new_gaussian
from greenprofit_moo.evolve.polish._horizon import Horizon, set_ups_of
from greenprofit_moo.evolve.polish._scan import EVALUATIONS_BY_GENE, Scanned, scan
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._types import Floats, Ints

_FIXED_COURSE = {name: getattr(TUNING, name) for name in Course._fields if hasattr(TUNING, name)}


class Start(NamedTuple):
    shares: Floats
    shake: float
    """How much worth a gene's first steps may lose."""
    periods: range
    """Those that are worked on."""
    mate: Floats | None = None
    """Another plan, to be mixed with it."""
    turn: bool = False
    """Whether to change one decision first, and hold it there."""
    reschedules: bool = False
    """Whether to move set-ups between the periods first."""


class Attempt:
    """It ends early at `allowance` evaluations, or on `stop`."""

    def __init__(
        self,
        evaluator: Evaluator,
        goal: Goal,
        prices: Floats,
        rng: np.random.Generator,
        allowance: float,
        stop: Callable[[], bool],
    ) -> None:
        self.prices, self.evaluations = prices.copy(), 0
        self._evaluator, self._goal, self._rng = evaluator, goal, rng
        # Prices rise together, so a low one must be able to catch up with the highest.
        headroom = prices + prices.max() / 2 + 5 * TUNING.least_price
        self._highest_prices = np.minimum(TUNING.price_rise * headroom, TUNING.highest_price)
        self._state = random_state(rng)
        roles = evaluator.gene_table["role"]
        self._is_market = np.equal.outer(roles, MARKET_ROLES).any(axis=1)
        self._may_open = roles == Role.ROUTE
        self._may_open[evaluator.storing] = True
        self._allowance, self._stop = (
            allowance - TUNING.members - 1,
            stop,
        )  # Its results have to be judged too.
        self._give = TUNING.last_give * (TUNING.first_give / TUNING.last_give) ** rng.random()
        self._mutants = rng.uniform(TUNING.least_mutants, TUNING.most_mutants)
        self._unit = 1 / max(evaluator.most_takeback, 1)
        """One used unit, as a share of all that there are."""

    def run(self, start: Start, to_beat: float) -> Floats:
        """Rows of shares: the best plan found, and the last population. `to_beat` is the best worth known."""
        self._best, everything = new_best(start.shares), self._genes_in(start.periods)
        shares, held = self._turned(start.shares, everything) if start.turn else (start.shares, None)
        members, merit, shake = shares[np.newaxis], -np.inf, start.shake
        for cycle in range(TUNING.cycles):
            before = merit
            if len(start.periods) > TUNING.window:
                members = self._over_all_periods(members[0], start.reschedules and not cycle)[np.newaxis]
            spent = self.evaluations
            for genes in self._windows(start.periods):
                members, merit = self._cycle(
                    members, genes[genes != held], shake, None if cycle else start.mate
                )
            gain, cost = abs(merit - before), self.evaluations - spent
            is_hopeless = to_beat - merit > TUNING.promising + TUNING.hope * gain
            is_settled = (
                gain < TUNING.settled + TUNING.unit_settled * self._unit and self._give == TUNING.last_give
            )
            if is_hopeless or is_settled or self._left() <= TUNING.reserve * cost:
                break
            self._give = max(self._give * TUNING.tightening, TUNING.last_give)
            shake = min(shake, max(gain, TUNING.least_shake))
        if merit >= to_beat - TUNING.promising:
            members = self._finish(members, self._windows(start.periods), shake, to_beat)
        return np.vstack([self._best.shares, members])

    def _cycle(self, members: Floats, genes: Ints, shake: float, mate: Floats | None) -> tuple[Floats, float]:
        """Scan from the first member, and evolve. What the members know of the valley is partly kept."""
        scanned = self._scan(members[0], genes)
        fresh = self._population(members[0], scanned.shares, *self._loose(scanned, shake))
        if mate is not None:
            self._mix_in(mate, fresh, genes)
        elif len(members) > 1 and len(self._evaluator.shops) <= TUNING.window:
            kept = int(TUNING.members * TUNING.kept)
            fresh[1:kept] = np.where(scanned.shares == members[0], members[1:kept], fresh[1:kept])
        return self._climb(fresh, genes, TUNING.cycle_generations, -np.inf)

    def _finish(self, members: Floats, windows: list[Ints], shake: float, to_beat: float) -> Floats:
        """Follow each window's valley to its end, and then keep the limits."""
        is_gaussian, shakes = self._rng.random() < TUNING.gaussians, []
        to_beat = to_beat if len(windows) == 1 else -np.inf  # One window cannot make up for all.
        for genes in windows:
            loose, scales = self._loose(self._scan(members[0], genes)._replace(shares=members[0]), shake)
            shakes.append((loose, scales * TUNING.strict_scale))
            affordable = int(
                min(self._left() / 2 / len(windows) / TUNING.members, TUNING.gaussian_generations)
            )
            if is_gaussian and affordable > TUNING.cycle_generations:
                members = members if len(windows) == 1 else np.tile(members[0], (TUNING.members, 1))
                members, _ = self._climb(members, loose, affordable, to_beat, scales=scales)
        for done, (genes, shaken) in enumerate(zip(windows, shakes, strict=True)):
            fresh = self._population(members[0], members[0], *shaken)
            if len(windows) == 1:
                fresh[::2] = members[::2]
            affordable = int(
                min(self._left() / (len(windows) - done) / TUNING.members, TUNING.strict_generations)
            )
            members, _ = self._climb(fresh, genes, affordable, to_beat, strict=True)
        return members

    def _genes_in(self, periods: range) -> Ints:
        period = self._evaluator.gene_table["period"]
        return np.flatnonzero((period >= periods.start) & (period < periods.stop))

    def _windows(self, periods: range) -> list[Ints]:
        """Stretches of periods, in any order. Their borders differ from attempt to attempt."""
        if len(periods) <= TUNING.window:
            return [self._genes_in(periods)]
        width = TUNING.window - 1
        firsts = self._rng.permutation(range(periods.start - self._rng.integers(width), periods.stop, width))
        return [
            self._genes_in(range(max(first, periods.start), min(first + width, periods.stop)))
            for first in firsts
        ]

    def _left(self) -> float:
        return 0 if self._stop() else self._allowance - self.evaluations

    def _turned(self, shares: Floats, genes: Ints) -> tuple[Floats, int | None]:
        """The shares with one gene changed, of those that make a difference; and that gene."""
        if self._left() < 10 * TUNING.members or not len(genes):
            return shares, None
        rng, count = self._rng, TUNING.members - 1
        odds = np.where(np.isin(genes, list(set_ups_of(self._evaluator))), TUNING.set_up_odds, 1.0)
        genes, rows = rng.choice(genes, count, p=odds / odds.sum()), np.tile(shares, (count + 1, 1))
        goes_anywhere = rng.random(count) < np.where(self._is_market[genes], 0.8, 0.15)
        rows[np.arange(count), genes] = np.where(
            goes_anywhere, rng.random(count), shares[genes] < rng.random(count)
        )
        *changed, unchanged = self._merits(rows)
        row = int(np.not_equal(changed, unchanged).argmax())
        return rows[row], genes[row]

    def _scan(self, shares: Floats, genes: Ints) -> Scanned:
        affordable = int(np.clip(self._left() / 2 / EVALUATIONS_BY_GENE, 0, len(genes)))
        if not affordable:
            return Scanned(shares, genes, np.ones(len(genes)))
        genes = genes if affordable == len(genes) else self._rng.choice(genes, affordable, replace=False)
        ready = np.where(self._may_open & (self._rng.random(len(shares)) < TUNING.opened), 1.0, shares)
        return scan(self._merits, shares, genes, ready, self._rng)

    def _merits(self, shares: Floats) -> Floats:
        """As the kernel judges them, but for a constant."""
        found, goal = self._evaluator.outcomes(shares), self._goal
        self.evaluations += len(shares)
        excess = np.empty((len(shares), len(self.prices)))
        excess[:, TARGET] = np.maximum((goal.least_saving + found.losses[:, SAVING]) / goal.saving_size, -1.0)
        excess[:, FIRST_LOAD:] = found.loads - 1
        stiffness = (self.prices + TUNING.least_price) / (self._give * TUNING.scan_give)
        penalties = np.maximum(self.prices + stiffness * excess, 0) ** 2 / (2 * stiffness)
        return -(found.losses * [goal.per_profit, goal.per_saving]).sum(axis=1) - penalties.sum(axis=1)

    def _loose(self, scanned: Scanned, shake: float) -> tuple[Ints, Floats]:
        """The genes to shake, and how far: those of the markets, the shares between 0 and 1, and a few more.

        The others stay put, which keeps the search small however many operations there are.
        """
        genes, shares = scanned.effective, scanned.shares[scanned.effective]
        is_loose = self._is_market[genes] | ((shares > 0) & (shares < 1))
        is_loose |= self._rng.random(len(genes)) * (~is_loose).sum() < TUNING.loose_ends
        chosen = self._rng.permutation(np.flatnonzero(is_loose))[:LANES]
        scales = np.sqrt(
            max(shake, TUNING.unit_shake * self._unit) / np.maximum(scanned.curvature[chosen], 1e-12)
        )
        return genes[chosen], np.minimum(scales, TUNING.widest_step)

    def _population(self, start: Floats, scanned: Floats, loose: Ints, scales: Floats) -> Floats:
        """Mixtures of the two, shaken."""
        rng, size = self._rng, TUNING.members
        members, changed = np.tile(scanned, (size, 1)), np.flatnonzero(start != scanned)
        undone = rng.random((size, len(changed))) > rng.uniform(-0.3, 2, (size, 1))
        members[:, changed] = np.where(undone, start[changed], scanned[changed])
        members[:, loose] += rng.normal(size=(size, len(loose))) * scales * rng.uniform(0.3, 2, (size, 1))
        members[0], members[-1] = scanned, start
        return np.clip(members, 0, 1, out=members)

    def _over_all_periods(self, shares: Floats, reschedules: bool) -> Floats:
        """Holding cores for half a year takes a change in each month of it, which no window spans."""
        evaluator, goal, loads = self._evaluator, self._goal, self._evaluator.loads
        per_unit = np.append(np.ones(loads), 1 / goal.saving_size)
        prices, has_target = np.roll(self.prices, -FIRST_LOAD), np.isfinite(goal.least_saving)
        stiffness = (prices + TUNING.least_price) / self._give * per_unit**2 / goal.per_profit
        prices, stiffness[-1] = prices * per_unit / goal.per_profit, stiffness[-1] * has_target
        prices[-1] = prices[-1] if has_target else goal.per_saving / goal.per_profit
        limits = np.append(np.ones(loads), -goal.least_saving if has_target else 0.0)
        share = self.evaluations + TUNING.horizon_share * self._left()

        def left(spent: int) -> float:
            self.evaluations += spent
            return min(self._left(), share - self.evaluations)

        horizon = Horizon(
            evaluator, Charges(prices, stiffness, np.full(loads + 1, np.inf), limits), self._rng, left
        )
        batches = TUNING.ascent_evaluations * evaluator.genes / LANES
        if reschedules and (set_ups := set_ups_of(evaluator)):
            shares, _ = horizon.ascended(shares, batches)
            shares = horizon.rescheduled(
                shares, min(TUNING.set_up_evaluations * len(set_ups) ** 2, 0.9 * left(0))
            )
        return horizon.ascended(shares, batches)[0]

    def _mix_in(self, mate: Floats, members: Floats, genes: Ints) -> None:
        """Half of the members take a stretch of periods from the mate, or a share of its genes."""
        if not len(genes):
            return
        rng, periods, rows = self._rng, self._evaluator.gene_table["period"][genes], members[1:-1:2]
        first, last = np.sort(rng.choice(periods, (2, len(rows), 1)), axis=0)
        by_gene = rng.random((len(rows), len(genes))) < rng.uniform(0, 2, (len(rows), 1))
        rows[:, genes] = np.where(
            (first <= periods) & (periods <= last) & by_gene, mate[genes], rows[:, genes]
        )

    def _climb(
        self,
        shares: Floats,
        free: Ints,
        most: int,
        to_beat: float,
        strict: bool = False,
        scales: Floats | None = None,
    ) -> tuple[Floats, float]:
        """The members in the end, the best first; and its merit."""
        evaluator, size = self._evaluator, len(shares)
        generations = int(min(most, self._left() / size / (1 if strict else 1.5)))
        if generations < 1 or not len(free):
            return shares, np.inf
        course = Course(
            strict=strict,
            generations=generations,
            to_beat=float(to_beat),
            mutants=self._mutants,
            finest_step=float(np.clip(self._unit * len(evaluator.shops), 1e-4, 0.1)),
            **_FIXED_COURSE,
            give=self._give,
        )
        members, trials = (new_population(rows, len(self.prices)) for rows in (shares, shares.copy()))
        decoded = Decoded(np.empty((size, 2)), np.empty((size, evaluator.loads)))
        self.evaluations += size * climb(
            evaluator.layout,
            evaluator.share_table,
            scratch_for(evaluator.layout, evaluator.genes, decoded),
            decoded,
            self._goal,
            course,
            Prices(self.prices, self._highest_prices),
            members,
            trials,
            free,
            new_gaussian(np.empty(0) if scales is None else scales, size, self._rng),
            self._best,
            self._state,
        )
        return shares[members.order], members.merit.max()
