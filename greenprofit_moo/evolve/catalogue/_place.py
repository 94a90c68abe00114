"""One place on a catalogue's front: the blocks' plans there, and the prices of the shared rows.

The prices follow an augmented Lagrangian. A row costs its price, and more with each unit of excess; after
each round, what the last unit cost becomes the price. The last row is the saving.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve.catalogue._catalogue import Catalogue
from greenprofit_moo.evolve.catalogue._common import ROUNDING, make_whole, respond
from greenprofit_moo.evolve.catalogue._plans import NO_PLAN, Plans, choose
from greenprofit_moo.evolve.catalogue._scales import TINY, Scales
from greenprofit_moo.evolve.catalogue._tuning import TUNING
from greenprofit_moo.evolve.polish._ascent import Charges
from greenprofit_moo.model._types import Floats


class Anchor(NamedTuple):
    """What a place nearby can start from."""

    saving: float
    plans: Plans
    prices: Floats


class Whole(NamedTuple):
    """A plan that keeps every row."""

    profit: float
    saving: float
    shares: Floats
    common: Floats
    prices: Floats


class Place:
    """Without a `target`, the price of saving stays as it is."""

    def __init__(
        self, catalogue: Catalogue, scales: Scales, target: float | None, plans: Plans, prices: Floats
    ) -> None:
        self._catalogue, self._scales = catalogue, scales
        self.target, self.plans, self._prices = target, plans, prices
        self.proposals = [plans]
        """The blocks' latest."""
        self._common, self._limits = (
            np.zeros(len(catalogue.common.upper)),
            catalogue.split.limits(target or 0.0),
        )
        self._haste, self._last_excess = np.ones(len(prices)), np.zeros(len(prices))
        self.tighten(0.0)
        respond(catalogue.common, prices, self._stiffness, self._common, self._excess())
        self._drop_anchor()

    def tighten(self, degree: float) -> None:
        """Set the terms of the next round: soft ones at 0, and from 1 on, stiff ones with a margin."""
        give, prices = TUNING.give * (TUNING.last_give / TUNING.give) ** degree, self._prices
        least = TUNING.least_price * self._haste * self._scales.worth(prices)
        least = np.minimum(least, self._catalogue.outlets.highest(prices) + TINY)
        self._stiffness = (prices + least) * self._haste / (give * self._scales.size)
        self._stiffness[-1] *= 0.0 if self.target is None else TUNING.saving_stiffness
        self._margin = TUNING.margin * degree**3 * self._catalogue.total(np.abs(self.plans.use))
        self._margin[-1] /= TUNING.saving_stiffness
        self._is_soft = degree == 0

    def charges(self) -> Charges:
        """By entry. All blocks move at once, so each sees a price rise as if the others moved alike."""
        catalogue, rows = self._catalogue, self._catalogue.rows
        prices = self._prices + self._stiffness * (self._excess() + self._margin + self._relieved())
        weights = np.abs(self.plans.use) + self._scales.use / 5
        shares = np.minimum(TUNING.softness * weights / catalogue.total(weights)[rows], 1.0)
        highest = catalogue.outlets.highest(self._prices)
        return Charges(prices[rows], self._stiffness[rows] / shares, highest[rows], self.plans.use)

    def advance(self, rivals: Sequence[Plans], step: float = 1.0) -> None:
        """Let each block choose between its plan and those of `rivals`, and move the prices."""
        catalogue, plans, stiffness = self._catalogue, [self.plans, *rivals], self._stiffness
        offered, chosen = catalogue.offered(plans), np.zeros(len(catalogue.blocks), np.int64)
        excess, highest = self._excess() + self._margin, catalogue.outlets.highest(self._prices)
        for _ in range(3):
            choose(offered, self._prices + stiffness * self._relieved(), stiffness, highest, chosen, excess)
            respond(catalogue.common, self._prices, stiffness, self._common, excess)
        self.plans = catalogue.picked(plans, chosen)
        if step == 1:
            self._hasten(excess)
        if self._is_soft:  # Stiff terms and a margin would only distort the prices.
            self._prices = np.maximum(self._prices + step * stiffness * excess, 0.0)
            self._prices[-1] = min(self._prices[-1], TUNING.green_price * self._scales.saving_price)
            self._drop_anchor()

    def fitted(self, plans: Sequence[Plans]) -> Whole | None:
        """The best choice found among `plans` that keeps every row. A row that is over gets dearer."""
        catalogue, known, blocks = self._catalogue, self._prices, np.arange(len(self.plans.profit))
        offered, chosen, best = catalogue.offered(plans), np.zeros_like(blocks), None
        prices, highest = (
            known + TUNING.least_price * self._scales.worth(known),
            catalogue.outlets.highest(known),
        )
        excess, relieved = self._excess() + catalogue.total(plans[0].use - self.plans.use), self._relieved()
        for _ in range(TUNING.fitting_passes):
            common, left = self._common.copy(), excess.copy()
            make_whole(catalogue.common, known[-1], common, left)
            is_over = np.append(left[:-1] > ROUNDING, self.target is not None and left[-1] > 0)
            profit = offered.profit[chosen, blocks].sum() + catalogue.common.earned(common)
            if not is_over.any() and profit > NO_PLAN / 2:
                worth = profit - (known[-1] * left[-1] if self.target is None else 0.0)
                if best and worth == best[0]:
                    break
                if not best or worth > best[0]:
                    best = worth, profit, self._saving(left), chosen.copy(), common
            prices[is_over] *= TUNING.hardening
            stiffness = prices / (TUNING.fitting_give * self._scales.size)
            if self.target is None:
                prices[-1], stiffness[-1] = known[-1], 0.0
            choose(offered, prices + stiffness * relieved, stiffness, highest, chosen, excess)
        if best is None:
            return None
        _, profit, saving, chosen, common = best
        profit += catalogue.split.whole.network.profit_offset
        return Whole(profit, saving, catalogue.picked(plans, chosen).shares, common, known)

    def _hasten(self, excess: Floats) -> None:
        """A price that lags far behind moves faster and faster."""
        faster, slower, most = TUNING.haste
        persists = (excess * self._last_excess > 0) & ((self._prices > 0) | (excess > 0))
        persists &= np.abs(excess) > np.maximum(
            0.6 * np.abs(self._last_excess), 1e-3 * self._is_soft * self._scales.size
        )
        self._haste = np.clip(self._haste * np.where(persists, faster, slower), 1.0, most)
        self._last_excess = excess

    def _drop_anchor(self) -> None:
        self.anchor = Anchor(self._saving(self._excess()), self.plans, self._prices)

    def _saving(self, excess: Floats) -> float:
        return float(self._catalogue.split.whole.network.saving_offset - self._limits[-1] - excess[-1])

    def _excess(self) -> Floats:
        return (
            self._catalogue.total(self.plans.use) + self._catalogue.common_use @ self._common - self._limits
        )

    def _relieved(self) -> Floats:
        return self._catalogue.outlets.relieved(self._common, len(self._prices))
