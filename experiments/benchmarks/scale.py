"""Large markets, large products and long runs."""

import math
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import greenprofit_moo as gp
from benchmarks.commands import timed_command
from benchmarks.record import REFERENCE_DELTAS, Figure, save
from experiments.generators.products import synthetic_product
from experiments.generators.variants import document_of, over_periods
from greenprofit_moo.model._compiled import model_of


def gaps_of(comparison: gp.Comparison) -> list[float]:
    """A target that was not reached has an infinite gap."""
    return [math.inf if row.gap is None else row.gap for row in comparison.rows]


def measure_market() -> Iterator[Figure]:
    base, rows = gp.load("smartphone"), []
    gp.solve_front(base, evaluations=1000)
    for seed in (1, 2, 3):
        for factor in (1, 1000):
            changes = {f"grades.{grade.name}.available": grade.available * factor for grade in base.grades}
            changes |= {f"segments.{segment.name}.size": segment.size * factor for segment in base.segments}
            scenario, deltas = gp.load(base, changes), [delta * factor for delta in REFERENCE_DELTAS]
            exact, heuristic = (
                gp.solve_sweep(scenario, deltas),
                gp.solve_sweep(scenario, deltas, method="nsga2", seed=seed),
            )
            comparison = gp.compare(heuristic, exact)
            assert not comparison.conflicts, comparison.conflicts
            for sweep, gaps in ((exact, [point.gap for point in exact]), (heuristic, gaps_of(comparison))):
                rows.append(
                    {
                        "method": sweep.method,
                        "factor": factor,
                        "seed": seed,
                        "seconds": sweep.seconds,
                        "gap": max(gaps),
                    }
                )
    runs = save("market", rows).groupby(["method", "factor"])
    seconds, gaps = runs["seconds"].median(), runs["gap"].max()
    for method in ("exact", "nsga2"):
        slower, gap = seconds[method, 1000] / seconds[method, 1], gaps[method, 1000]
        yield Figure(
            f"supply and segments x1,000, {method} sweep",
            f"{slower:.2f}x the time, gap {gap:.4%}",
        )


def measure_large() -> Iterator[Figure]:
    rows = []
    for seed in (1, 2):
        scenario = gp.load(synthetic_product(150, seed))
        # Six targets up to, but not at, the greatest saving.
        ends = gp.solve_front(scenario, seed=0, evaluations=300_000)
        deltas = [ends[0].saving + (ends[-1].saving - ends[0].saving) * step / 6 for step in range(6)]
        exact = gp.solve_sweep(scenario, deltas, gap=1e-4, time_limit=20)
        heuristic = gp.solve_sweep(scenario, deltas, method="nsga2")
        comparison = gp.compare(heuristic, exact)
        assert not comparison.conflicts, comparison.conflicts
        size = {"items": len(scenario.items), "operations": len(scenario.operations)}
        rows += [
            {"scenario": scenario.name, **size, "delta": point.delta, "exact_seconds": point.seconds}
            | {"exact_gap": point.gap, "heuristic_gap": gap, "heuristic_sweep_seconds": heuristic.seconds}
            for point, gap in zip(exact, gaps_of(comparison), strict=True)
        ]
    worst = save("large", rows).max()
    what = f"2 products of 150 components (up to {worst['items']} items, {worst['operations']} operations)"
    gap, seconds = worst["heuristic_gap"], worst["heuristic_sweep_seconds"]
    yield Figure(f"{what}: heuristic sweep", f"gap {gap:.3%}, {seconds:.0f} s")
    yield Figure("... exact, worst target", f"gap {worst['exact_gap']:.4%}, {worst['exact_seconds']:.1f} s")


def _front_costs(document: dict) -> dict:
    scenario = gp.load(document)
    problem, times = gp.GreenProfitProblem(scenario, workers=1), []
    genomes = problem.sample(1000, 1)
    for _ in range(9):
        started = time.perf_counter()
        problem._evaluator.losses(genomes)
        times.append((time.perf_counter() - started) / len(genomes))
    with tempfile.TemporaryDirectory() as scratch:
        gp.save(scenario, Path(scratch, "product.yaml"))
        seconds, megabytes = timed_command("front", str(Path(scratch, "product.yaml")))
    size = {"scenario": scenario.name, "non_zeros": model_of(scenario).network.matrix.nnz}
    return size | {"microseconds": 1e6 * statistics.median(times), "seconds": seconds, "megabytes": megabytes}


def _growth(name: str, documents: dict[str, dict]) -> Iterator[Figure]:
    table = save(name, [_front_costs(document) for document in documents.values()]).set_index("scenario")
    for label, costs in zip(documents, table.itertuples(), strict=True):
        yield Figure(f"`front` of {label}", f"{costs.seconds:.0f} s, {costs.megabytes:,.0f} MB")
    growth = table.iloc[1] / table.iloc[0]
    yield Figure(
        f"... with {growth['non_zeros']:.1f}x the non-zeros, an evaluation takes",
        f"{growth['microseconds']:.1f}x the time",
    )


def measure_horizon() -> Iterator[Figure]:
    phone = document_of("smartphone")
    return _growth("horizon", {f"{count} periods": over_periods(phone, count) for count in (12, 52)})


def measure_huge() -> Iterator[Figure]:
    yield from _growth(
        "huge", {f"{count:,} components": synthetic_product(count, 1) for count in (150, 1500)}
    )
    short, long = (timed_command("front", "--evaluations", str(count))[1] for count in (10**6, 20 * 10**6))
    yield Figure("memory at 1 and 20 million evaluations", f"{short:.0f} and {long:.0f} MB")
