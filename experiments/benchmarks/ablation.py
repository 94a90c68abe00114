"""What each part of the polish is worth: the same budget and seeds, with one part left out at a time."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

import greenprofit_moo as gp
from benchmarks.record import ROOT, Figure, save
from experiments.generators.shops import synthetic_shop
from experiments.generators.variants import document_of, over_periods
from greenprofit_moo.evolve.polish import _attempt, _horizon, _polish, _starts
from greenprofit_moo.evolve.polish._scan import Scanned
from greenprofit_moo.evolve.polish._tuning import TUNING
from greenprofit_moo.model._targets import relative_gap

CASES = ROOT / "tests" / "cases"
SEEDS, SHOPS = range(1, 4), range(6)
SEARCH, POLISH = 20_000, 600_000
"""The search is short, so that the polish has to do the work."""

WITHOUT: dict[str, dict[str, Any]] = {
    "nothing": {},
    "the scan": {"_scan": lambda attempt, shares, genes: Scanned(shares, genes, np.ones(len(genes)))},
    "the ascent over all periods": {"_over_all_periods": lambda attempt, shares, reschedules: shares},
    "matrix adaptation": {"gaussians": 0.0},
    "routes by value": {"rerouting": 0.0},
    "mixtures of two plans": {"crossing": 0.0},
    "the crowd": {"crowd_evaluations": 0},
}
"""Constants of `Tuning`, or methods of `Attempt`."""


def cases() -> Iterator[tuple[Any, float | None]]:
    """Without a target, it is halfway along the front."""
    yield CASES / "tight-small.yaml", 345_267
    yield CASES / "tight-large.yaml", 26_042_230
    yield CASES / "rival-sequences.yaml", 37_564
    yield CASES / "few-cores.yaml", None
    yield CASES / "lot-sizing-returns.yaml", -1e9
    yield "espresso-year", 102_200
    yield over_periods(document_of("smartphone"), 12), 90_000
    yield from ((synthetic_shop(seed), None) for seed in SHOPS)


def _polished(front: gp.Front, delta: float, changes: dict[str, Any]) -> float:
    constants = {name: value for name, value in changes.items() if name in TUNING._fields}
    with ExitStack() as patches:
        for module in (_attempt, _horizon, _polish, _starts):
            patches.enter_context(patch.object(module, "TUNING", TUNING._replace(**constants)))
        for name in changes.keys() - constants.keys():
            patches.enter_context(patch.object(_attempt.Attempt, name, changes[name]))
        (point,) = gp.solve_sweep(
            front.scenario, [delta], method="nsga2", front=front, evaluations=POLISH, workers=1
        )
    return point.plan.profit if point.plan else np.nan


def _rows() -> Iterator[dict[str, Any]]:
    for source, delta in cases():
        fronts = [gp.solve_front(gp.load(source), evaluations=SEARCH, seed=seed) for seed in SEEDS]
        delta = (fronts[0][0].saving + fronts[0][-1].saving) / 2 if delta is None else delta
        for front in fronts:
            run = {"scenario": front.scenario.name, "seed": front.seed, "baseline": front.baseline.profit}
            for part, changes in WITHOUT.items():
                yield run | {"without": part, "profit": _polished(front, delta, changes)}


def measure() -> Iterator[Figure]:
    rows = pd.DataFrame(_rows())
    best = rows.groupby("scenario")["profit"].transform("max")
    rows["short"] = np.nan_to_num(list(map(relative_gap, best, rows["profit"], rows["baseline"])), nan=np.inf)
    for part, short in save("ablation", rows).groupby("without", sort=False)["short"]:
        variant = f"the polish without {part}" if WITHOUT[part] else "the whole polish"
        yield Figure(
            f"{variant}: {len(short)} solves, against the best plan of any",
            f"{(short <= 1e-4).sum()} within 0.01%; mean {short.mean():.3%}, worst {short.max():.2%}",
        )
