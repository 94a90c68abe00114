"""The heuristic against the exact bounds, over ten seeds, with default settings."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

import greenprofit_moo as gp
from benchmarks.record import REFERENCE_DELTAS, Figure, save
from greenprofit_moo.exact._sweep import bound_curve_of
from greenprofit_moo.examples._synthetic import synthetic_product

SEEDS = range(1, 11)
# Components and seed of each product: about 20 to 110 operations.
PRODUCTS = ((8, 201), (14, 202), (20, 203), (28, 204), (36, 205))


def compared(exact: gp.Sweep, seed: int, workers: int = 1) -> gp.Comparison:
    front = gp.solve_front(exact.scenario, seed=seed)
    deltas = [point.delta for point in exact]
    polished = gp.solve_sweep(exact.scenario, deltas, method="nsga2", front=front, workers=workers)
    comparison = gp.compare(front, exact, polished)
    assert not comparison.conflicts, comparison.conflicts
    return comparison


def gaps_of(comparison: gp.Comparison) -> list[float]:
    """A target that was not reached has an infinite gap."""
    return [np.inf if row.gap is None else row.gap for row in comparison.rows]


def _over_seeds(name: str, sweeps: list[gp.Sweep]) -> pd.DataFrame:
    for exact in sweeps:
        bound_curve_of(exact)
    jobs = [(exact, seed) for exact in sweeps for seed in SEEDS]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        comparisons = list(pool.map(compared, *zip(*jobs, strict=True)))
    rows = [
        {
            "scenario": exact.scenario.name,
            "operations": len(exact.scenario.operations),
            "seed": seed,
            "hypervolume_ratio": comparison.hypervolume_ratio,
            "target": index,
            "delta": point.delta,
            "exact_gap": point.gap,
            "gap": gap,
        }
        for (exact, seed), comparison in zip(jobs, comparisons, strict=True)
        for index, (point, gap) in enumerate(zip(exact, gaps_of(comparison), strict=True))
    ]
    return save(name, rows)


def measure_smartphone() -> Iterator[Figure]:
    rows = _over_seeds("smartphone", [gp.solve_sweep(gp.load("smartphone"), REFERENCE_DELTAS)])
    gap, ratio = rows["gap"].max(), rows["hypervolume_ratio"].min()
    yield Figure(
        "heuristic sweep, worst gap of 6 targets and 10 seeds", f"{gap:.4%}", "at most 0.01%", gap <= 1e-4
    )
    yield Figure("hypervolume ratio, lowest of 10 seeds", f"{ratio:.5f}", "at least 0.999", ratio >= 0.999)


def measure_products(extras: bool) -> Iterator[Figure]:
    name, kind = ("products-extras", "with every option") if extras else ("products", "plain")
    steps = 6
    scenarios = [gp.load(synthetic_product(*product, extras=extras)) for product in PRODUCTS]
    rows = _over_seeds(name, [gp.solve_sweep(one, steps=steps, gap=1e-4, time_limit=15) for one in scenarios])
    inner, last = rows[rows["target"] < steps - 1], rows[rows["target"] == steps - 1]
    sizes = f"{rows['operations'].min()} to {rows['operations'].max()} operations"
    what = f"{len(scenarios)} generated products, {kind} ({sizes}): worst gap of {len(inner)} solves"
    gap = inner["gap"].max()
    yield Figure(
        what,
        f"{gap:.3%} (median {inner['gap'].median():.3%}, {(inner['gap'] > 1e-3).sum()} over 0.1%)",
        "at most 0.1%",
        gap <= 1e-3,
    )
    hits = f"reached in {np.isfinite(last['gap']).sum()} of {len(last)} runs"
    yield Figure("... the greatest saving itself", hits)
    ratios = rows["hypervolume_ratio"]
    yield Figure("... hypervolume ratio", f"lowest {ratios.min():.4f}, median {ratios.median():.4f}")
