"""Configurations ranked over a whole study: Friedman's test, and Nemenyi's critical difference.

The method is that of Demsar, "Statistical comparisons of classifiers over multiple data sets", JMLR 7 (2006).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.model._types import Floats
from greenprofit_moo.study.measures._metrics import QUALITY, loss
from greenprofit_moo.study.measures._samples import CaseResult, Sample

LEVEL = 0.05


class Ranking(NamedTuple):
    mean_ranks: dict[str, float]
    """By label, the best first. 1 is best, and ties share their ranks."""
    over: str
    """What the blocks are: "scenarios", or in a study of one, "seeds"."""
    blocks: int
    statistic: float
    p: float
    critical_difference: float
    """If the test finds a difference, two configurations differ where their mean ranks lie so far apart."""


def ranking_of(results: list[CaseResult], metric: str) -> Ranking | None:
    """None unless there are two configurations, and a block in which every run that ended has the measure."""
    labels = [sample.configuration.label for sample in results[0].samples] if results else []
    if len(labels) < 2:
        return None
    by_case = [np.array([_losses(sample, metric) for sample in result.samples]) for result in results]
    losses = by_case[0].T if len(results) == 1 else np.array([np.median(case, axis=1) for case in by_case])
    losses = losses[~np.isnan(losses).any(axis=1) & np.isfinite(losses).any(axis=1)]
    if not len(losses):
        return None
    ranks, statistic, p = friedman(losses)
    best_first = dict(sorted(zip(labels, ranks.tolist(), strict=True), key=lambda pair: pair[1]))
    over = "seeds" if len(results) == 1 else "scenarios"
    return Ranking(best_first, over, len(losses), statistic, p, critical_difference(len(labels), len(losses)))


def rank_rows(results: list[CaseResult]) -> list[dict[str, Any]]:
    rows = []
    for metric in QUALITY:
        if ranking := ranking_of(results, metric):
            test = ranking._asdict()
            ranks = test.pop("mean_ranks").items()
            rows += [{"metric": metric, "configuration": name, "mean_rank": x, **test} for name, x in ranks]
    return rows


def verdict(over: str, blocks: int, p: float, critical: float) -> str:
    found = f"Friedman's test over {blocks:,} {over if blocks > 1 else over[:-1]} gives p = {p:.2g}"
    if p < LEVEL:
        return f"{found}. Mean ranks that lie {critical:.2f} or more apart differ at the 5% level."
    return f"{found}: this order may be chance."


def friedman(losses: Floats) -> tuple[Floats, float, float]:
    """Of blocks by configurations: the mean ranks, the statistic corrected for ties, and its p."""
    from scipy import stats

    ranks = stats.rankdata(losses, axis=1)
    if (ranks == ranks[0, 0]).all():
        return ranks.mean(axis=0), 0.0, 1.0
    if ranks.shape[1] > 2:
        test = stats.friedmanchisquare(*ranks.T)
        return ranks.mean(axis=0), float(test.statistic), float(test.pvalue)
    # SciPy refuses two configurations. For them it is the sign test, which has an exact p.
    wins, decided = int((ranks[:, 0] == 1).sum()), int((ranks[:, 0] != ranks[:, 1]).sum())
    return (
        ranks.mean(axis=0),
        (2 * wins - decided) ** 2 / decided,
        float(stats.binomtest(wins, decided).pvalue),
    )


def critical_difference(configurations: int, blocks: int) -> float:
    from scipy.stats import studentized_range

    q = studentized_range.ppf(1 - LEVEL, configurations, np.inf) / math.sqrt(2)
    return float(q * math.sqrt(configurations * (configurations + 1) / (6 * blocks)))


def _losses(sample: Sample, metric: str) -> list[float]:
    """By seed. A failed run is the worst, so that failing cannot raise a rank. NaN if it has no value."""
    return [
        math.inf if "error" in run else math.nan if run.get(metric) is None else loss(metric, run[metric])
        for run in sample.by_seed.values()
    ]
