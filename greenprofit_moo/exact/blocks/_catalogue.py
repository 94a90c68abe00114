"""What is known of a catalogue, kept from target to target: outlines, proposals, plans and bounds."""

import math
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, partial

import numpy as np

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Found, profit_by_variable
from greenprofit_moo.exact.blocks._jobs import Answer, Job, Work, done, outlined
from greenprofit_moo.exact.blocks._master import Master, Proposal
from greenprofit_moo.exact.blocks._share import natural_prices
from greenprofit_moo.exact.outline._outline import Outline
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._blocks import split_of
from greenprofit_moo.model._compiled import Model
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._outcomes import Ceiling, SweepPoint
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats, Mask, Progress
from greenprofit_moo.workers._workers import Workers

LARGE_BLOCKS = 6
"""So many take part in the master LP with their outlines."""
_KEPT_PROPOSALS = 10
"""For each block, of the mixed ones and of the whole ones."""


class Catalogue:
    def __init__(self, model: Model, workers: Workers, progress: Progress) -> None:
        self.model, self.split = model, split_of(model, common_to_largest=True)
        self.parts, self._workers, self._progress = self.split.parts, workers, progress
        self._shared_parts = workers.share(self.parts)
        self.blocks = range(len(self.parts))
        self.small, self.large = self.blocks[:-LARGE_BLOCKS], self.blocks[-LARGE_BLOCKS:]
        self.ceilings: list[Ceiling] = []
        self.most_saving = math.inf
        """No plan saves more."""
        self._outlines: dict[int, Outline] = {}
        self._proposals: list[list[Proposal]] = [[] for _ in self.blocks]
        self._plans: list[PlanTable] = []
        self._target_bounds: dict[float, float] = {}

    def prepare(self, clock: Clock) -> None:
        """Once, each block alone at no prices. That gives the first bound, so it is done however late."""
        if not self._outlines:
            free, bounds = np.zeros(len(self.split.rows) + 1), []
            jobs = self.jobs(self.blocks, free, clock)
            for job, answer in zip(jobs, self._workers.each(outlined, jobs, self._shared_parts), strict=True):
                self._keep(job.block, answer)
                bounds.append(answer.bound)
                self._progress("Outlining the products", len(bounds), len(jobs))
            self.add_ceiling(free, bounds)

    @property
    def at_once(self) -> int:
        """About how many jobs run side by side: a worker may hold one in reserve."""
        return max(self._workers.slots() // 2, 1)

    def jobs(
        self, blocks: Collection[int], prices: Floats, clock: Clock, tolerance: float = 0.0
    ) -> list[Job]:
        seconds = clock.left / max(math.ceil(len(blocks) / self.at_once), 1)
        return [Job(block, prices, clock, seconds, self._outlines.get(block), tolerance) for block in blocks]

    def ask(self, work: Work, jobs: Sequence[Job], master: Master | None = None) -> list[Answer]:
        """The answers' proposals and outlines are kept, and handed to the master LP."""
        # The largest blocks go first: they take longest, and matter most if time runs out.
        answers = self._workers.map(partial(done, work), jobs[::-1], self._shared_parts)[::-1]
        for job, answer in zip(jobs, answers, strict=True):
            self._keep(job.block, answer)
            if master and answer.outline and job.block in self.large:
                master.outline(job.block, answer.outline)
        if master:
            master.propose([answer.proposal for answer in answers if answer.proposal])
        return answers

    def _keep(self, block: int, answer: Answer) -> None:
        if answer.outline:
            self._outlines[block] = answer.outline
        if answer.proposal:
            self._proposals[block].append(answer.proposal)

    def master(self, least_saving: float, fines: Floats) -> Master:
        """With what the latest targets have left, and each block's first plan, which is the fallback's."""
        for block, proposals in enumerate(self._proposals):
            self._outlines[block] = self._outlines[block].trimmed()
            mixed, whole = (
                [one for one in proposals if (one.plan is None) == kind] for kind in (True, False)
            )
            proposals[:] = mixed[-_KEPT_PROPOSALS:] + whole[:1] + whole[1:][-_KEPT_PROPOSALS:]
        master = Master(self.parts, self.split.limits(least_saving), fines, self.unit)
        master.propose([one for proposals in self._proposals for one in proposals])
        for block in self.large:
            master.outline(block, self._outlines[block])
        return master

    def best_whole(self, block: int, prices: Floats) -> Proposal:
        return max((one for one in self._proposals[block] if one.plan), key=lambda one: one.gain(prices))

    def has_set_ups(self, block: int) -> bool:
        network = self.parts[block].block.network
        return bool(np.delete(network.fixed_cost, network.variables["units"].ravel()).any())

    @cached_property
    def unit(self) -> float:
        """Of money, for HiGHS."""
        return float(np.median([outline.unit for outline in self._outlines.values()]))

    def natural_prices(self) -> Floats:
        heaviest = np.zeros(len(self.split.rows) + 1)
        for entries in (part.use.tocoo() for part in self.parts):
            np.maximum.at(heaviest, entries.row, np.abs(entries.data))
        return natural_prices(heaviest, self.unit)

    @cached_property
    def can_be_bought(self) -> Mask:
        """The shared rows that the last block can relieve without limit, as by buying a common part."""
        last = self.parts[-1]
        return np.append((last.use[:-1] < 0) @ np.isinf(last.block.network.upper), False)

    def add_ceiling(self, prices: Floats, block_bounds: Iterable[float]) -> None:
        """With the shared rows paid for at any prices, the blocks' own bounds sum to one on the whole."""
        height = math.fsum([self.model.network.profit_offset, *block_bounds, prices @ self.split.limits(0.0)])
        if height < math.inf:
            self.ceilings.append(Ceiling(height, float(prices[-1])))

    def add_point(self, point: SweepPoint) -> None:
        """From a search of the whole."""
        least, bound = lowest_accepted(point.delta), -math.inf if point.bound is None else point.bound
        self._target_bounds[least] = min(bound, self._target_bounds.get(least, math.inf))
        if point.plan:
            self.learn(PlanTable.from_plans(self.model.scenario, [point.plan]))

    def bound(self, least_saving: float) -> float:
        if least_saving > self.most_saving:
            return -math.inf
        bounds = [bound for least, bound in self._target_bounds.items() if least <= least_saving]
        return min([math.inf, *bounds, *(ceiling.at(least_saving) for ceiling in self.ceilings)])

    def learn(self, table: PlanTable) -> None:
        """An audited plan from elsewhere. Each block's part of it becomes a proposal."""
        self._plans.append(table)
        quantities, prices = quantities_of(table)[0], table.group("price")[0]
        profit = profit_by_variable(self.model, quantities, prices)
        for block, part in enumerate(self.parts):
            own, earned = quantities[part.variables], math.fsum(profit[part.variables])
            found = Found(own, own, prices[:, part.offers], earned, float(part.block.network.saving @ own))
            self._proposals[block].append(Proposal.of(part, block, own, earned, found))

    def assemble(self, proposals: Iterable[Proposal]) -> None:
        """Whole proposals, one of each block, that keep the shared rows."""
        network = self.model.network
        quantities, prices = np.zeros(len(network.upper)), np.zeros(network.variables["units"].shape)
        for one in proposals:
            assert one.plan
            part = self.parts[one.block]
            quantities[part.variables], prices[:, part.offers] = one.plan.quantities, one.plan.prices
        self._plans.append(audited(complete_plans(self.model, quantities[np.newaxis], prices[np.newaxis])))

    def best_plan(self, least_saving: float) -> PlanTable | None:
        reaching = [table for table in self._plans if table.saving[0] >= least_saving]
        return max(reaching, key=lambda table: tuple(table.objectives[0]), default=None)

    def greenest_plan(self) -> PlanTable:
        return max(self._plans, key=lambda table: tuple(table.objectives[0, ::-1]))
