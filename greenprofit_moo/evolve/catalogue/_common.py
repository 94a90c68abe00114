"""The decisions that belong to no block, such as buying a part that many use. All of them are linear.

`excess` is by shared row: its use less its limit. The kernels keep it up to date.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.evolve.polish._ascent import charge
from greenprofit_moo.model._network import Network
from greenprofit_moo.model._types import Floats, Ints

_PASSES, _TURNS = 4, 3
ROUNDING = 1e-8
"""A row may be over by so much, since sums of fractional yields carry noise."""


class Common(NamedTuple):
    """By variable, with the entries of their use column by column."""

    profit: Floats
    fixed_cost: Floats
    upper: Floats
    starts: Ints
    rows: Ints
    amounts: Floats

    @classmethod
    def of(cls, network: Network, variables: Ints, use: sparse.csc_array) -> "Common":
        starts, rows = use.indptr.astype(np.int64), use.indices.astype(np.int64)
        profit, fixed_cost = network.profit[variables], network.fixed_cost[variables]
        return cls(profit, fixed_cost, network.upper[variables], starts, rows, use.data)

    def earned(self, quantities: Floats) -> float:
        return float(self.profit @ quantities - self.fixed_cost @ (quantities > 0))


class Outlets(NamedTuple):
    """The variables that relieve one row without limit, and harm none: buying a part, for one.

    Such a row never costs more than that, and a block may count on it.
    """

    variables: Ints
    rows: Ints
    relief: Floats
    cost: Floats
    impact: Floats

    @classmethod
    def of(cls, common: Common, use: sparse.csc_array) -> "Outlets":
        rows, impact = sparse.csc_array(use[:-1]), use[[-1]].toarray()[0]
        is_free = np.isinf(common.upper) & (common.fixed_cost == 0)
        variables = np.flatnonzero(is_free & (np.diff(rows.indptr) == 1) & (rows.sum(axis=0) < 0))
        entries = rows.indptr[variables]
        return cls(
            variables,
            rows.indices[entries],
            -rows.data[entries],
            -common.profit[variables],
            impact[variables],
        )

    def highest(self, prices: Floats) -> Floats:
        """By row, at the price of saving in `prices`."""
        highest = np.full(len(prices), np.inf)
        np.minimum.at(highest, self.rows, np.maximum(self.cost + prices[-1] * self.impact, 0) / self.relief)
        return highest

    def relieved(self, quantities: Floats, rows: int) -> Floats:
        return np.bincount(self.rows, self.relief * quantities[self.variables], rows).astype(float)


@kernel
def respond(common: Common, prices: Floats, stiffness: Floats, quantities: Floats, excess: Floats) -> None:
    """Each variable in turn goes to where it earns most, if a row costs `prices + stiffness * excess`."""
    for _ in range(_PASSES):
        for variable in range(len(quantities)):
            entries = range(common.starts[variable], common.starts[variable + 1])
            for _ in range(len(entries) + 1):
                step = _newton_step(common, variable, prices, stiffness, excess)
                step = min(max(step, -quantities[variable]), common.upper[variable] - quantities[variable])
                if not 1e-6 < abs(step) < np.inf:
                    break
                _shift(common, variable, step, quantities, excess)
            if common.fixed_cost[variable]:
                step = -quantities[variable]
                gain = common.fixed_cost[variable] + common.profit[variable] * step
                for entry in entries:
                    row = common.rows[entry]
                    price = prices[row] + stiffness[row] * excess[row]
                    gain -= charge(price, stiffness[row], np.inf, common.amounts[entry] * step)
                _shift(common, variable, step if gain > 0 else 0.0, quantities, excess)


@helper
def _newton_step(common: Common, variable: int, prices: Floats, stiffness: Floats, excess: Floats) -> float:
    """It ends where another row begins to cost, since the curvature grows there."""
    slope, curvature, reach = common.profit[variable], 0.0, np.inf
    entries = range(common.starts[variable], common.starts[variable + 1])
    for entry in entries:
        row = common.rows[entry]
        slope -= common.amounts[entry] * max(prices[row] + stiffness[row] * excess[row], 0.0)
    for entry in entries:
        row, amount = common.rows[entry], common.amounts[entry]
        price = prices[row] + stiffness[row] * excess[row]
        if price > -1e-9 * stiffness[row]:
            curvature += stiffness[row] * amount**2
        elif amount * slope > 0:
            reach = min(reach, -price / stiffness[row] / abs(amount))
    return np.sign(slope) * min(abs(slope) / curvature, reach) if slope else 0.0


@kernel
def make_whole(common: Common, saving_price: float, quantities: Floats, excess: Floats) -> None:
    """Round, relieve the rows that are over, and then take what gains there is room for.

    The saving, which is the last row, only has its price. Where no harmless step relieves a row, the excess
    is passed on to others: first by doing less, which comes to an end, and then by doing more.
    """
    for variable in range(len(quantities)):
        _shift(common, variable, np.rint(quantities[variable]) - quantities[variable], quantities, excess)
        quantities[variable] = np.rint(quantities[variable])
    for turn in range(4 * _TURNS + 1):
        is_harmless = turn % 2 == 0
        for variable in range(len(quantities)):
            for sign in (-1.0, 1.0):
                if is_harmless or (sign > 0) == (turn % 4 == 3):
                    needed, room, bound = _extent(common, variable, sign, quantities, excess)
                    _shift(
                        common,
                        variable,
                        sign * min(needed, room if is_harmless else bound),
                        quantities,
                        excess,
                    )
    for variable in range(len(quantities)):
        gain = common.profit[variable]
        for entry in range(common.starts[variable], common.starts[variable + 1]):
            gain -= saving_price * common.amounts[entry] * (common.rows[entry] == len(excess) - 1)
        sign = 1.0 if gain > 0 else -1.0
        _, room, _ = _extent(common, variable, sign, quantities, excess)
        if room < np.inf and (quantities[variable] or gain * room > common.fixed_cost[variable]):
            _shift(common, variable, sign * room, quantities, excess)


@helper
def _extent(
    common: Common, variable: int, sign: float, quantities: Floats, excess: Floats
) -> tuple[float, float, float]:
    """Whole steps in one direction: those that relieve a row, that harm none, and that its bounds allow."""
    needed = 0.0
    room = bound = quantities[variable] if sign < 0 else common.upper[variable] - quantities[variable]
    for entry in range(common.starts[variable], common.starts[variable + 1]):
        row, amount = common.rows[entry], sign * common.amounts[entry]
        if row < len(excess) - 1 and amount < 0:
            needed = max(needed, np.ceil((excess[row] - ROUNDING) / -amount))
        elif row < len(excess) - 1:
            room = min(room, np.floor(max(ROUNDING - excess[row], 0.0) / amount))
    return needed, room, bound


@helper
def _shift(common: Common, variable: int, step: float, quantities: Floats, excess: Floats) -> None:
    quantities[variable] += step
    for entry in range(common.starts[variable], common.starts[variable + 1]):
        excess[common.rows[entry]] += common.amounts[entry] * step
