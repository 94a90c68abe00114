"""From genomes to objectives, and to whole audited plans."""

import os

import numpy as np

from greenprofit_moo.evolve._threads import in_threads
from greenprofit_moo.evolve.decode._decode import Decoded, Layout, decode, scratch_for
from greenprofit_moo.evolve.decode._factory import factory_of
from greenprofit_moo.evolve.decode._genes import GeneList
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.evolve.decode._pricing import buyers_of
from greenprofit_moo.evolve.decode._routing import shops_of
from greenprofit_moo.evolve.decode._tables import PROFIT, Records
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._baseline import fallback_table
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

# A piece of a large batch has about so many genes in all: worth a thread, yet small enough for the cache.
_GENES_IN_A_PIECE = 131_072
_NOTHING = np.empty((0, 0))


class Evaluator:
    """It keeps no state between calls, so threads may share one."""

    def __init__(self, scenario: Scenario, workers: int | None = None, repair: bool = True) -> None:
        self.scenario, self.model = scenario, model_of(scenario)
        genes = GeneList()
        buyers, self.shops = buyers_of(self.model, genes), shops_of(self.model)
        factory, supplies, self.routes = factory_of(self.model, self.shops, genes, repair)
        self.layout = Layout(buyers, supplies, factory)
        self.gene_table = genes.table()
        self.genes, self.loads = len(self.gene_table), self.model.network.rows["resource"].rows.size
        self.most_takeback = float(self.model.network.upper[supplies.grades["variable"]].sum())
        self.share_table = self.gene_table.copy()
        """The genes without their plateaus, for rows of shares."""
        self.share_table["zero"], self.share_table["per_span"] = 0.0, 1.0
        self.workers = workers or os.cpu_count() or 1

    def losses(self, genomes: Floats) -> Floats:
        """Minus profit and minus saving, one genome a row: the form that optimisers minimise."""
        genomes = self._checked(genomes)
        losses, size = np.empty((len(genomes), 2)), max(_GENES_IN_A_PIECE // self.genes // LANES, 1) * LANES

        def fill(piece: slice) -> None:
            self._decode(
                genomes[piece], self.gene_table, Decoded(losses[piece], _NOTHING, _NOTHING, _NOTHING)
            )

        if len(genomes) < 2 * size:
            fill(slice(None))
        else:
            list(
                in_threads(fill, [slice(at, at + size) for at in range(0, len(genomes), size)], self.workers)
            )
        return losses

    def outcomes(self, shares: Floats) -> Decoded:
        """The losses and loads of rows of shares, with overdrawn resources left as they are."""
        found = Decoded(np.empty((len(shares), 2)), np.zeros((len(shares), self.loads)), _NOTHING, _NOTHING)
        self._decode(self._checked(shares), self.share_table, found)
        return found

    def plans(self, genomes: Floats) -> PlanTable:
        genomes, model, count = self._checked(genomes), self.model, len(genomes)
        prices = np.empty((count, *model.network.variables["units"].shape))
        quantities = np.empty((count, len(model.network.upper)))
        found = Decoded(
            np.empty((count, 2)), _NOTHING, prices.reshape(count, len(self.layout.buyers.offers)), quantities
        )
        unrepaired = self._decode(genomes, self.gene_table, found)
        for market in model.markets:
            for offer, rule in zip(market.offers, market.rules, strict=True):
                if rule.step:  # Written as the list has them, without noise in the last digit.
                    prices[:, market.period, offer] = rule.down(
                        prices[:, market.period, offer] + rule.step / 2
                    )
        plans = complete_plans(model, quantities, prices)
        if unrepaired:
            plans.values[unrepaired] = fallback_table(self.scenario).values
        return audited(plans)

    def _checked(self, genomes: Floats) -> Floats:
        genomes = np.ascontiguousarray(genomes, dtype=np.float64)
        if genomes.shape[1:] != (self.genes,):  # the kernels do not check their indices
            raise ValueError(f"Genomes must have the shape (n, {self.genes}), not {genomes.shape}.")
        return genomes

    def _decode(self, genomes: Floats, genes: Records, found: Decoded) -> list[int]:
        """Fill `found`. The rows returned miss a quota that only enough returns can meet.

        They stand for the plan that is known to meet it.
        """
        scratch = scratch_for(self.layout, self.genes, found.quantities.shape[1])
        if decode(genomes, genes, self.layout, scratch, found):
            return []
        failed = np.isnan(found.losses[:, PROFIT])
        found.losses[failed] = -fallback_table(self.scenario).objectives
        found.loads[failed[: len(found.loads)]] = 0.0
        return np.flatnonzero(failed).tolist()
