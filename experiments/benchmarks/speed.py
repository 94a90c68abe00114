"""The heuristic's speed: against its peers, and on two cores."""

import hashlib
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

import greenprofit_moo as gp
from benchmarks.peers import FRONT_SIZE, OURS, RUNNERS, Stopwatch
from benchmarks.record import FOLDER, Figure, save
from greenprofit_moo.analysis._indicators import hypervolume_ratio
from greenprofit_moo.solve import solve_curve

SEEDS, POPULATIONS, BUDGET, GOOD_FRONT = range(1, 6), (200, 1000), 50_000, 0.995
BRIEF_SECONDS = 1.0


def measure_peers() -> Iterator[Figure]:
    scenario = gp.load("smartphone")
    curve = solve_curve(gp.solve_sweep(scenario, steps=2))
    problem = gp.GreenProfitProblem(scenario, workers=1)
    for runner in RUNNERS.values():
        runner(problem, 200, 2000, 1, Stopwatch(with_fronts=True))
    rows = []
    for population in POPULATIONS:
        for seed in SEEDS:
            for name, runner in RUNNERS.items():
                runner(problem, population, BUDGET, seed, watched := Stopwatch(with_fronts=True))
                watch, (_, seconds) = watched, watched.moments[-1]
                if seconds < BRIEF_SECONDS:
                    # Copying fronts disturbs a brief run's caches. A seed repeats, so time it again without.
                    runner(problem, population, BUDGET, seed, watch := Stopwatch(with_fronts=False))
                audited = problem._evaluator.plans(watch.archive.genomes(FRONT_SIZE))
                np.testing.assert_allclose(audited.objectives, watched.fronts[-1], rtol=1e-9, atol=1e-6)
                run = {"library": name, "population": population, "seed": seed}
                rows += [
                    run | {"evaluations": count, "seconds": seconds, "ratio": hypervolume_ratio(front, curve)}
                    for (count, seconds), front in zip(watch.moments, watched.fronts, strict=True)
                ]
    curves = save("peers", rows)
    _draw(curves)
    yield from _peer_figures(curves)


def _peer_figures(curves: pd.DataFrame) -> Iterator[Figure]:
    runs = ["population", "library", "seed"]
    last = curves.groupby(runs).last()
    rates = (last["evaluations"] / last["seconds"]).groupby(runs[:2]).median()
    quality = last["ratio"].groupby(runs[:2]).median()
    for population in POPULATIONS:
        rate, ratio = rates[population], quality[population]
        listed = ", ".join(f"{name} {rate[name]:,.0f}" for name in RUNNERS)
        yield Figure(f"evaluations a second, population {population:,}", listed)
        fastest = rate.drop(OURS).idxmax()
        yield Figure(f"... over the fastest peer, {fastest}", f"{rate[OURS] / rate[fastest]:.1f}x")
        yield Figure(
            "... over pymoo, without its duplicate elimination", f"{rate[OURS] / rate['pymoo']:.1f}x"
        )
        repeats = f"{rate[OURS] / (2 * rate['pymoors']):.1f}x"
        yield Figure("... over pymoors, if its second evaluation of each parent counts too", repeats)
        listed = ", ".join(f"{name} {ratio[name]:.5f}" for name in RUNNERS)
        yield Figure(f"... hypervolume ratio after {BUDGET:,} evaluations", listed)
    # A run that never gets there counts with its whole time, which flatters it; for ours it counts as never.
    reached = curves[curves["ratio"] >= GOOD_FRONT].groupby(runs)["seconds"].first().reindex(last.index)
    ours = reached.index.get_level_values("library") == OURS
    reached = (
        reached.fillna(last["seconds"].mask(ours, np.inf)).groupby(runs[:2]).median().groupby("library").min()
    )
    lead = reached.drop(OURS).min() / reached[OURS]
    listed = ", ".join(f"{name} {1000 * reached[name]:,.1f}" for name in RUNNERS)
    yield Figure(
        f"ms from uniform genomes to a hypervolume ratio of {GOOD_FRONT}, at each one's better population",
        listed,
    )
    yield Figure(f"... sooner than the best peer, {reached.drop(OURS).idxmin()}", f"{lead:.1f}x")


def _draw(curves: pd.DataFrame) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure as Canvas

    with style.context("tableau-colorblind10"):
        canvas = Canvas(figsize=(10, 4), layout="constrained")
        for axes, population in zip(
            canvas.subplots(1, 2, sharex=True, sharey=True), POPULATIONS, strict=True
        ):
            for name in RUNNERS:
                runs = curves[(curves["library"] == name) & (curves["population"] == population)]
                median = runs.groupby("evaluations")[["seconds", "ratio"]].median()
                axes.loglog(
                    median["seconds"], 1 - median["ratio"], label=name, linewidth=3 if name == OURS else 1.5
                )
            axes.axhline(
                1 - GOOD_FRONT, color="black", linestyle=":", linewidth=1, label=f"ratio {GOOD_FRONT}"
            )
            axes.set(title=f"Population {population:,}", xlabel="Seconds", ylabel="1 − hypervolume ratio")
            axes.label_outer()
        canvas.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
        canvas.savefig(FOLDER / "peers.png", dpi=110)


def _hashing_seconds(workers: int, data: bytes) -> float:
    """Work that shares nothing shows how much of two cores a virtual machine gives just then."""
    started = time.perf_counter()
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(hashlib.sha512, [data] * 16))
    return time.perf_counter() - started


def measure_threads() -> Iterator[Figure]:
    problems = {workers: gp.GreenProfitProblem(gp.load("smartphone"), workers=workers) for workers in (1, 2)}
    genomes = problems[1].sample(500_000, 1)
    expected, rows, data = problems[1].evaluate(genomes), [], genomes[:32_000].tobytes()
    for repeat in range(61):
        for workers, problem in problems.items():
            started = time.perf_counter()
            losses = problem.evaluate(genomes)
            rows.append({"repeat": repeat, "workers": workers, "seconds": time.perf_counter() - started})
            rows[-1]["hashing"] = _hashing_seconds(workers, data)
            assert np.array_equal(losses, expected)
    problems[2].plans(genomes[:1000])
    medians = save("threads", rows).groupby("workers").median()
    seconds, hashing = medians["seconds"], medians["hashing"]
    yield Figure("evaluator alone, one core", f"{len(genomes) / seconds[1]:,.0f} a second")
    gain = seconds[1] / seconds[2]
    yield Figure("... on two cores, with identical results", f"{gain:.2f}x")
    yield Figure("... while plain hashing on two cores gains", f"{hashing[1] / hashing[2]:.2f}x")
