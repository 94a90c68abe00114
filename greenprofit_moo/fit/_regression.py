"""A slope that several names share, each about its own mean, with a 95% interval."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from greenprofit_moo.model._types import Floats

HARDLY_VARIED = 0.02
"""Prices whose standard deviation is under this share of their mean say little."""
_FEWEST_DEGREES = 0.5


class Estimate(NamedTuple):
    """Where too few rows are left to judge the scatter, the last three are None."""

    value: float
    standard_error: float | None = None
    """Of a history by itself, that of least squares."""
    low: float | None = None
    high: float | None = None

    def times(self, factor: float, plus: float = 0.0) -> "Estimate":
        value = self.value * factor + plus
        if self.standard_error is None or self.low is None or self.high is None:
            return Estimate(value)
        low, high = sorted((self.low * factor + plus, self.high * factor + plus))
        return Estimate(value, self.standard_error * abs(factor), low, high)

    @property
    def may_be_zero(self) -> bool:
        return self.low is None or self.high is None or self.low <= 0 <= self.high


def regression(x: Floats, y: Floats, weights: Floats | None = None, least_variance: float = 0.0) -> Estimate:
    """Both are moments by names, with NaN where there is no row. `x` must vary.

    Names may scatter unequally, and a good month lifts them all, so the ordinary standard error can be far
    too small. The interval uses the panel-corrected one (Beck and Katz), and Student's t with Satterthwaite's
    degrees of freedom. For a single name that is the ordinary interval.

    `least_variance` is what a row of weight 1 scatters by in any case, however well these few fit.
    """
    rows = np.isfinite(y).sum(axis=0)
    x, y = (_centred(np.where(np.isfinite(y), values, np.nan), weights)[:, rows > 1] for values in (x, y))
    free, spread = rows[rows > 1] - 1, np.sum(x**2)
    slope = float(np.sum(x * y) / spread)
    errors, ordinary_degrees = y - slope * x, int(free.sum()) - 1
    if ordinary_degrees < 1:
        return Estimate(slope)
    scaled = errors / np.sqrt(free)
    mixed = (x.T @ x) @ (scaled.T @ scaled)
    reach = 0.0
    if (variance := np.trace(mixed)) > 0:
        moments = np.average(free, weights=np.sum(x**2, axis=0))
        degrees = min(moments * variance**2 / np.sum(mixed * mixed.T) - 1, ordinary_degrees)
        if degrees < _FEWEST_DEGREES:
            return Estimate(slope)
        reach = float(stdtrit(degrees, 0.975) * math.sqrt(variance * (degrees + 1) / degrees) / spread)
    reach = max(reach, float(ndtri(0.975)) * math.sqrt(least_variance / spread))
    error = math.sqrt(max(np.sum(errors**2) / ordinary_degrees, least_variance) / spread)
    return Estimate(slope, error, slope - reach, slope + reach)


def variation(prices: Floats) -> float:
    """The standard deviation of prices about each name's own mean, as a share of the mean price."""
    prices = prices[:, np.isfinite(prices).sum(axis=0) > 1]
    if not np.nansum(prices):
        return 0.0
    share = math.sqrt(np.sum(_centred(prices) ** 2) / np.isfinite(prices).sum()) / float(np.nanmean(prices))
    return round(share, 9)


def _centred(values: Floats, weights: Floats | None = None) -> Floats:
    """About each name's mean, times the root of the weight; 0 where there is no row."""
    weights = np.isfinite(values) * (1.0 if weights is None else weights)
    means = np.nansum(values * weights, axis=0) / np.maximum(weights.sum(axis=0), 1e-300)
    return np.nan_to_num(values - means) * np.sqrt(weights)
