"""One block, and the jobs that a worker does for it. Prices and uses are by the shared rows that it has."""

import numpy as np
from scipy import sparse

from greenprofit_moo.evolve._random import random_state
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.catalogue._plans import NO_PLAN, Plans
from greenprofit_moo.evolve.catalogue._tuning import TUNING
from greenprofit_moo.evolve.decode._decode import Decoded, scratch_for
from greenprofit_moo.evolve.decode._evaluator import Decisions, Evaluator
from greenprofit_moo.evolve.decode._genes import genomes_of, shares_of
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.evolve.decode._sampling import first_genomes, market_shares
from greenprofit_moo.evolve.decode._tables import PROFIT
from greenprofit_moo.evolve.nsga2._archive import non_dominated
from greenprofit_moo.evolve.nsga2._generation import Generation
from greenprofit_moo.evolve.polish._ascent import Charges, ascend
from greenprofit_moo.evolve.polish._moves import moves_of
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._types import Floats


class BlockSearch:
    def __init__(self, block: Block, use: sparse.csr_array, baseline: Decisions) -> None:
        self._evaluator = evaluator = Evaluator(block, np.full(2, -NO_PLAN), use=use)
        self._moves, self.baseline = moves_of(evaluator), market_shares(evaluator, baseline)

    def judged(self, shares: Floats) -> Plans:
        found = self._evaluator.uses(shares)
        return Plans(shares, -found.losses[:, PROFIT], found.uses)

    def decided(self, shares: Floats) -> Decisions:
        return self._evaluator.decisions(shares, self._evaluator.share_table)[0]

    def evolved(
        self, prices: Floats, size: int, generations: int, settings: SearchSettings, seed: int
    ) -> Plans:
        """Plans along the block's own front of saving and of profit after the prices, by NSGA-II.

        A decision has one gene for all periods here. That is enough to find the routes and the volumes.
        """
        table, rng = self._evaluator.gene_table, np.random.default_rng(seed)
        firsts = np.unique(table["family"], return_index=True)[1]
        now = Generation(len(firsts), size, settings, rng)
        genomes = first_genomes(self._evaluator, genomes_of(self.baseline, table), size, rng)[:, firsts]
        for generation in range(generations):
            genomes = now.offspring(size) if generation else np.ascontiguousarray(genomes)
            _, profit, use = self.judged(shares_of(genomes[:, table["family"]], table))
            now.absorb(genomes, np.column_stack([use[:, :-1] @ prices[:-1] - profit, use[:, -1]]))
        front = non_dominated(now.losses)
        chosen = front[np.linspace(0, len(front) - 1, TUNING.starts).round().astype(int)]
        return self.judged(shares_of(now.genomes[chosen][:, table["family"]], table))

    def ascended(self, mates: Floats, charges: Floats, batches: int, seed: int) -> Plans:
        """A better plan for each place. Each has its own rows of `mates`, and of the fields of `Charges`."""
        layout, table = self._evaluator.layout, self._evaluator.share_table
        decoded = Decoded(np.empty((LANES, 2)), uses=np.empty((LANES, self._evaluator.shared_rows)))
        scratch, state = scratch_for(layout, len(table), decoded), random_state(np.random.default_rng(seed))
        found = np.empty((len(mates), len(table)))
        for own, terms, best in zip(mates.copy(), charges.copy(), found, strict=True):
            ascend(layout, table, scratch, decoded, Charges(*terms), self._moves, own, batches, state, best)
        return self.judged(found)
