"""A split model, laid out for the search."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from greenprofit_moo.evolve.catalogue._block import BlockSearch
from greenprofit_moo.evolve.catalogue._common import Common, Outlets
from greenprofit_moo.evolve.catalogue._plans import Offered, Plans
from greenprofit_moo.evolve.decode._evaluator import Decisions
from greenprofit_moo.evolve.decode._whole import decisions_of
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._baseline import fallback_table
from greenprofit_moo.model._blocks import Part, split_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._network import Network
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats, Ints, Mask
from greenprofit_moo.scenario._schema import Scenario

_LONGEST_CHAIN = 12
"""Of operations, along which a bound is passed on."""


class Catalogue:
    """The blocks' genes lie side by side, and so do their uses: an entry for each row that a block has."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.split = scenario, split_of(model_of(scenario))
        split, known = self.split, decisions_of(fallback_table(scenario))
        network, saving_row = split.whole.network, len(split.rows)
        upper, rows = _implied_upper(network), []
        variables, uses = [split.common.variables], [split.common.use]
        self.blocks: list[BlockSearch] = []
        for part in split.parts:
            is_loose, own = _is_loose(part), part.block.network
            variables.append(part.variables[is_loose])
            uses.append(part.use[:, np.flatnonzero(is_loose)])
            rows.append(np.union1d(np.flatnonzero(np.diff(part.use.indptr)), saving_row))
            bounds = np.select([is_loose, np.isinf(own.upper)], [0.0, upper[part.variables]], own.upper)
            block = replace(part.block, network=replace(own, upper=bounds))
            start = Decisions(known.quantities[:, part.variables], known.prices[:, :, part.offers])
            self.blocks.append(BlockSearch(block, part.use[rows[-1]], start))
        self.rows: Ints = np.concatenate(rows)
        self._entry_counts = np.array(list(map(len, rows)))
        self._gene_counts = np.array([len(block.baseline) for block in self.blocks])
        self._starts = np.cumsum([0, *self._entry_counts])
        self.entries = [slice(*ends) for ends in pairwise(self._starts)]
        self.genes = [slice(*ends) for ends in pairwise(np.cumsum([0, *self._gene_counts]))]
        self.baseline = np.concatenate([block.baseline for block in self.blocks])
        self._common_variables, self.common_use = np.concatenate(variables), sparse.hstack(uses, format="csc")
        self.common = Common.of(network, self._common_variables, self.common_use)
        self.outlets = Outlets.of(self.common, self.common_use)

    def total(self, by_entry: Floats) -> Floats:
        """By shared row."""
        return np.bincount(self.rows, by_entry, len(self.split.rows) + 1).astype(float)

    def by_entry(self, by_block: Floats) -> Floats:
        return np.repeat(by_block, self._entry_counts)

    def offered(self, plans: Sequence[Plans]) -> Offered:
        profit, use = np.array([one.profit for one in plans]), np.array([one.use for one in plans])
        return Offered(profit, use, self.rows, self._starts)

    def picked(self, plans: Sequence[Plans], chosen: Ints) -> Plans:
        """Of each block, its plan in the chosen one."""
        shares, profit, use = (values.copy() for values in plans[chosen[0]])
        for index in np.unique(chosen[chosen != chosen[0]]):
            is_taken = chosen == index
            np.copyto(shares, plans[index].shares, where=is_taken.repeat(self._gene_counts))
            np.copyto(profit, plans[index].profit, where=is_taken)
            np.copyto(use, plans[index].use, where=is_taken.repeat(self._entry_counts))
        return Plans(shares, profit, use)

    def audited(self, shares: Floats, common: Floats) -> PlanTable:
        """Whole plans, from rows of the blocks' shares and of the common quantities."""
        model = model_of(self.scenario)
        quantities = np.empty((len(shares), len(model.network.upper)))
        prices = np.empty((len(shares), *model.network.variables["units"].shape))
        for part, block, genes in zip(self.split.parts, self.blocks, self.genes, strict=True):
            quantities[:, part.variables], prices[:, :, part.offers] = block.decided(shares[:, genes])
        quantities[:, self._common_variables] = common
        return audited(complete_plans(model, quantities, prices))


def _is_loose(part: Part) -> Mask:
    """Work on shared items alone. The repair has no hold on it, so it counts as common."""
    network = part.block.network
    flows = network.matrix[network.rows["flow"].rows.ravel()]
    is_loose = np.bincount(flows.indices, minlength=len(network.upper)) == 0
    for group in ("units", "takeback"):
        is_loose[network.variables[group]] = False
    return is_loose


def _implied_upper(network: Network) -> Floats:
    """What the rows allow each variable. Alone, a block may see no end to work that a shared row limits."""
    use = sparse.vstack([network.matrix, -network.matrix], format="csr")
    limits, upper = np.append(network.row_upper, -network.row_lower), network.upper.copy()
    relief, load = use.multiply(use < 0).tocsr(), use.multiply(use > 0).tocoo()
    relief.eliminate_zeros()
    load.eliminate_zeros()
    for _ in range(_LONGEST_CHAIN):
        room = limits - relief @ upper
        np.minimum.at(upper, load.col, np.floor(room[load.row] / load.data + 1e-6))
    return upper
