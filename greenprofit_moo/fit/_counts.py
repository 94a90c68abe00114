"""One history as arrays, and its fit by itself: log(units) = exposure + a level for each name + e * price."""

import warnings
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.fit._regression import Estimate, regression, variation
from greenprofit_moo.model._types import Floats

_LARGE_COUNT = 50
"""From here on, the logarithm of a count is off by under 1% on average."""


@dataclass(frozen=True, eq=False)
class Panel:
    """The sellers of one market, or the grades of one product. Arrays are moments by names."""

    label: str | None
    names: list[str]
    prices: Floats
    units: Floats
    """NaN where there is no row, or nothing was on sale."""
    x: Floats
    """The prices, scaled so that their coefficient is the elasticity of the name at `lead`."""
    lead: int = 0
    size: float | None = None
    """The buyers that the names compete for. Grades have none."""
    known: Floats | float = 0.0
    """What else is known to have moved the odds of a sale."""
    per_elasticity: float = 1.0
    """The price coefficient at an elasticity of 1."""

    @property
    def has_row(self) -> NDArray[np.bool_]:
        return np.isfinite(self.units)

    @property
    def exposure(self) -> Floats:
        """In logit demand, units are the odds times those who buy none of them."""
        others = 1.0 if self.size is None else self.size - np.nansum(self.units, axis=1, keepdims=True)
        return np.log(others) + self.known + np.zeros_like(self.x)

    @property
    def variation(self) -> float:
        return variation(np.where(self.has_row, self.prices, np.nan))

    @property
    def is_counted(self) -> bool:
        """Whole units scatter by chance, even where a few rows happen not to."""
        return not np.any(self.units[self.has_row] % 1)

    @property
    def sold_at_one_price(self) -> bool:
        """Though others were tried."""
        return bool(self.variation) and not variation(np.where(self.units > 0, self.prices, np.nan))

    def before(self, moment: int) -> "Panel":
        """With the later rows blank, and without names that had sold nothing by then."""
        units = np.where(np.arange(len(self.units))[:, None] < moment, self.units, np.nan)
        return replace(self, units=np.where(np.nansum(units, axis=0) > 0, units, np.nan))


class Linearised(NamedTuple):
    """Near a fit, counts behave like this response, less the exposure, with these weights."""

    response: Floats
    weights: Floats


def own_estimate(panel: Panel) -> Estimate | None:
    """The elasticity, without seasons or other panels. None if no price ever moved.

    Large counts scatter by good and bad times, in proportion, and are fitted by their logarithms.
    """
    if not panel.variation:
        return None
    units = panel.units[panel.has_row]
    if units.all() and (chance := float(np.mean(1 / units))) < 1 / _LARGE_COUNT:
        return regression(panel.x, np.log(panel.units) - panel.exposure, None, chance * panel.is_counted)
    return regression(panel.x, *poisson_fit(panel), float(panel.is_counted))


def poisson_fit(panel: Panel, seasons: Floats | float = 0.0) -> Linearised:
    """`seasons` are taken as given in the fit, and stay in the response."""
    from statsmodels.genmod.families import Poisson  # type: ignore[import-untyped, unused-ignore]
    from statsmodels.genmod.generalized_linear_model import GLM  # type: ignore[import-untyped, unused-ignore]

    rows, exposure = panel.has_row, panel.exposure
    units, design = panel.units[rows], np.eye(len(panel.names))[np.nonzero(rows)[1]][:, rows.any(axis=0)]
    if panel.variation:
        design = np.column_stack([design, panel.x[rows]])
    if panel.sold_at_one_price:
        # The best fit would be infinite, so one more unit is spread over the rows.
        units = units + 1 / len(units)
    response, weights = np.full(rows.shape, np.nan), np.zeros(rows.shape)
    if rows.any():
        # It warns of a perfect fit, which two rows always are.
        with warnings.catch_warnings(action="ignore"):
            weights[rows] = means = GLM(units, design, Poisson(), (exposure + seasons)[rows]).fit().mu
        response[rows] = np.log(means) + units / means - 1 - exposure[rows]
    return Linearised(response, weights)
