"""From genomes to objectives, and to decisions."""

import os
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.evolve._threads import in_threads
from greenprofit_moo.evolve.decode._decode import Decoded, Entry, Layout, decode, scratch_for
from greenprofit_moo.evolve.decode._factory import factory_of
from greenprofit_moo.evolve.decode._genes import GeneList
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.evolve.decode._pricing import buyers_of
from greenprofit_moo.evolve.decode._routing import shops_of
from greenprofit_moo.evolve.decode._tables import NONE, PROFIT, Records, records
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._types import Floats

# A piece of a large batch has about so many genes in all: worth a thread, yet small enough for the cache.
_GENES_IN_A_PIECE = 131_072


class Decisions(NamedTuple):
    """One plan a row."""

    quantities: Floats
    """By variable of the network."""
    prices: Floats
    """By period and offer; infinite where nothing is sold."""


class Evaluator:
    """It keeps no state between calls, so threads may share one.

    `fallback` has the losses of a plan that is known to meet the quota. A genome that misses a quota
    which only enough returns can meet stands for that plan. `use` is that of a `Part`.
    """

    def __init__(
        self,
        block: Block,
        fallback: Floats,
        workers: int | None = 1,
        repair: bool = True,
        use: sparse.csr_array | None = None,
    ) -> None:
        entries = sparse.coo_array((1, len(block.network.upper))) if use is None else use.tocoo()
        # The last row is the saving, which the layout knows of anyway.
        is_relief = (entries.data < 0) & (entries.row < entries.shape[0] - 1)
        relieves = np.isin(np.arange(entries.shape[1]), entries.col[is_relief])
        shared = records(Entry, list(map(Entry, entries.row, entries.col, entries.data)))
        self.block, self.fallback, genes = block, fallback, GeneList()
        buyers, self.shops = buyers_of(block, relieves, genes), shops_of(block, relieves)
        factory, supplies, self.routes = factory_of(block, self.shops, genes, repair)
        self.layout = Layout(buyers, supplies, factory, shared, len(relieves))
        self.gene_table, self.shared_rows = genes.table(), entries.shape[0]
        self.genes, self.loads = len(self.gene_table), block.network.rows["resource"].rows.size
        self.most_takeback = float(block.network.upper[supplies.grades["variable"]].sum())
        self.share_table = self.gene_table.copy()
        """The genes without their plateaus, for rows of shares."""
        self.share_table["zero"], self.share_table["per_span"] = 0.0, 1.0
        self.storing = factory.steps["gene"][(factory.steps["row"] != NONE) & (factory.steps["gene"] != NONE)]
        """The genes that carry leftovers into the next period."""
        self.workers = workers or os.cpu_count() or 1

    def losses(self, genomes: Floats) -> Floats:
        """Minus profit and minus saving, one genome a row: the form that optimisers minimise."""
        genomes = self._checked(genomes)
        losses, size = np.empty((len(genomes), 2)), max(_GENES_IN_A_PIECE // self.genes // LANES, 1) * LANES

        def fill(piece: slice) -> None:
            self._decode(genomes[piece], self.gene_table, Decoded(losses[piece]))

        if len(genomes) < 2 * size:
            fill(slice(None))
        else:
            pieces = [slice(at, at + size) for at in range(0, len(genomes), size)]
            list(in_threads(fill, pieces, self.workers))
        return losses

    def outcomes(self, shares: Floats) -> Decoded:
        """The losses and loads of rows of shares, with overdrawn resources left as they are."""
        found = Decoded(np.empty((len(shares), 2)), np.zeros((len(shares), self.loads)))
        self._decode(self._checked(shares), self.share_table, found)
        return found

    def uses(self, shares: Floats) -> Decoded:
        """The losses of rows of shares, and their uses of the shared rows."""
        found = Decoded(np.empty((len(shares), 2)), uses=np.zeros((len(shares), self.shared_rows)))
        self._decode(self._checked(shares), self.share_table, found)
        return found

    def decisions(self, genomes: Floats, genes: Records) -> tuple[Decisions, list[int]]:
        """Also the rows that stand for the fallback, whose decisions mean nothing."""
        genomes, network, count = self._checked(genomes), self.block.network, len(genomes)
        prices = np.empty((count, *network.variables["units"].shape))
        found = Decoded(
            np.empty((count, 2)),
            prices=prices.reshape(count, len(self.layout.buyers.offers)),
            quantities=np.empty((count, len(network.upper))),
        )
        failed = self._decode(genomes, genes, found)
        for market in self.block.markets:
            for offer, rule in zip(market.offers, market.rules, strict=True):
                if rule.step:  # Written as the list has them, without noise in the last digit.
                    prices[:, market.period, offer] = rule.down(
                        prices[:, market.period, offer] + rule.step / 2
                    )
        return Decisions(found.quantities, prices), failed

    def _checked(self, genomes: Floats) -> Floats:
        genomes = np.ascontiguousarray(genomes, dtype=np.float64)
        if genomes.shape[1:] != (self.genes,):  # the kernels do not check their indices
            raise ValueError(f"Genomes must have the shape (n, {self.genes}), not {genomes.shape}.")
        return genomes

    def _decode(self, genomes: Floats, genes: Records, found: Decoded) -> list[int]:
        scratch = scratch_for(self.layout, self.genes, found)
        if decode(genomes, genes, self.layout, scratch, found):
            return []
        failed = np.isnan(found.losses[:, PROFIT])
        found.losses[failed] = self.fallback
        found.loads[failed[: len(found.loads)]] = 0.0
        return np.flatnonzero(failed).tolist()
