"""How large each shared row is, and what a unit of it might be worth."""

from collections.abc import Sequence

import numpy as np

from greenprofit_moo.evolve.catalogue._catalogue import Catalogue
from greenprofit_moo.evolve.catalogue._plans import NO_PLAN, Plans
from greenprofit_moo.model._types import Floats

TINY = 1e-9


class Scales:
    """Worth comes from how far the blocks' plans differ, so money that no decision moves plays no part."""

    def __init__(self, catalogue: Catalogue, plans: Sequence[Plans]) -> None:
        profit, use, rows, _ = catalogue.offered(plans)
        profits = np.ptp(np.where(profit > NO_PLAN, profit, profit.max(axis=0)), axis=0) + TINY
        savings = np.ptp(use[:, rows == rows[-1]], axis=0)
        self.use = np.abs(use).max(axis=0) + TINY
        """By entry."""
        self.size = np.where((total := catalogue.total(self.use)) > 1e-6, total, 1.0)
        self.saving_price = float(profits.sum() / (savings.sum() or 1.0))
        """Its mean along the front."""
        # Most rows hold for one period, and the saving for all.
        spans = np.append(np.full(len(total) - 1, 1 / len(catalogue.split.whole.discount)), 1.0)
        self._profit, self._saving = (
            catalogue.total(catalogue.by_entry(gains)) * spans / self.size for gains in (profits, savings)
        )

    def worth(self, prices: Floats) -> Floats:
        """At the price of saving in `prices`."""
        return self._profit + prices[-1] * self._saving + TINY
