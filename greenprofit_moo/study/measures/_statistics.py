"""Distribution-free statistics over seeds. Nothing here is random."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

_CONFIDENCE = 0.95
# Up to these sizes of both samples together, a rank test is exact.
_MOST_WITHOUT_TIES = 60
_MOST_WITH_TIES = 12


class Spread(NamedTuple):
    """Quartiles, and a confidence interval for the median. What the sample cannot give is NaN."""

    median: float
    q1: float
    q3: float
    ci_low: float
    ci_high: float


class RankTest(NamedTuple):
    p: float
    a12: float
    """Vargha and Delaney's effect size: the chance that the first sample's value is the larger."""


@cache
def median_interval(count: int) -> tuple[int, float]:
    """How many values to leave out at each end, and the exact confidence of what is left.

    That is 95% or more from six values on. With fewer, even the whole range gives less.
    """
    from scipy.stats import binom

    if count < 2:
        return 0, math.nan
    coverage = 1 - 2 * binom.cdf(np.arange(count // 2), count, 0.5)
    left_out = max(0, int(np.count_nonzero(coverage >= _CONFIDENCE)) - 1)
    return left_out, float(coverage[left_out])


def spread(values: Sequence[float]) -> Spread:
    if not values:
        return Spread(*[math.nan] * 5)
    ordered = sorted(values)
    left_out, _ = median_interval(len(ordered))
    low, high = (ordered[left_out], ordered[-1 - left_out]) if len(ordered) > 1 else (math.nan, math.nan)
    median, q1, q3 = np.quantile(ordered, [0.5, 0.25, 0.75]).tolist()
    return Spread(median, q1, q3, low, high)


def rank_test(first: Sequence[float], second: Sequence[float]) -> RankTest:
    """The two-sided Mann-Whitney U test, exact for small samples."""
    from scipy.stats import PermutationMethod, mannwhitneyu

    count, distinct = len(first) + len(second), len({*first, *second})
    if distinct == 1:
        return RankTest(1.0, 0.5)
    method: Any = "asymptotic"
    if distinct == count and count <= _MOST_WITHOUT_TIES:
        method = "exact"
    elif count <= _MOST_WITH_TIES and min(len(first), len(second)) > 1:
        # The normal approximation would call three equal values against three others significant.
        method = PermutationMethod(n_resamples=math.comb(count, len(first)))
    result = mannwhitneyu(first, second, method=method)
    return RankTest(float(result.pvalue), float(result.statistic) / (len(first) * len(second)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment, which bounds the chance of any false finding in the family."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0).tolist()
