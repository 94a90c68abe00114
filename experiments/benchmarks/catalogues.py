"""Both methods on whole catalogues: against separate bounds, against each other, and beside plain HiGHS."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil

import greenprofit_moo as gp
from benchmarks.record import ROOT, Figure, save
from experiments.generators.catalogues import catalogue
from greenprofit_moo.exact.export._export import export_milp
from greenprofit_moo.model._outcomes import table_of

CASES = ROOT / "tests" / "cases"
SECONDS = {"catalogue-5x12": 5, "catalogue-20x12": 15, "catalogue-100x12": 60}
SEEDS = range(1, 4)
UNTUNED = range(100, 105)
"""Both methods were tuned on seeds under 100."""


def _references(name: str) -> pd.DataFrame:
    references = pd.read_csv(CASES / "catalogue-references.csv")
    return references[references["scenario"] == name]


def _percent(shares: pd.Series) -> str:
    return ", ".join(f"{share:.2%}" for share in shares)


def _best(front: gp.Front, delta: float) -> float:
    table = table_of(front)
    return table.profit[table.saving >= delta].max(initial=0)


def measure_exact() -> Iterator[Figure]:
    """Each target is a sweep of its own, so none gains from another."""
    rows = []
    for name, seconds in SECONDS.items():
        scenario = gp.load(CASES / f"{name}.yaml")
        for known in _references(name).itertuples():
            (point,) = sweep = gp.solve_sweep(scenario, [known.delta], time_limit=seconds)
            assert point.plan.profit <= known.bound and not point.bound < known.profit
            row = {"scenario": name, "delta": known.delta, "profit": point.plan.profit, "gap": point.gap}
            rows.append(row | {"short": 1 - point.plan.profit / known.bound, "seconds": sweep.seconds})
    for name, own in save("catalogue-exact", rows).groupby("scenario", sort=False):
        yield Figure(
            f"`{name}`, {SECONDS[name]} s a target: short of the separate bounds; own gaps",
            f"{_percent(own['short'])}; {_percent(own['gap'])}, in at most {own['seconds'].max():.1f} s",
        )


def measure_fronts() -> Iterator[Figure]:
    rows = []
    for name in ("catalogue-20x12", "catalogue-100x12"):
        scenario, known = gp.load(CASES / f"{name}.yaml"), _references(name)
        for seed in SEEDS:
            started, front = time.perf_counter(), gp.solve_front(scenario, seed=seed)
            row = {
                "scenario": name,
                "seed": seed,
                "plans": len(front),
                "seconds": time.perf_counter() - started,
            }
            row["short"] = max(1 - _best(front, one.delta) / one.bound for one in known.itertuples())
            rows.append(row | {"green": table_of(front).saving[-1] / known["greatest_saving_bound"].iloc[0]})
    for name, own in save("catalogue-fronts", rows).groupby("scenario", sort=False):
        yield Figure(
            f"`{name}`, worst of {len(own)} seeds: short of the bounds; share of the bound on saving",
            f"{own['short'].max():.2%}; {own['green'].min():.2%}, with {own['plans'].min()} plans or more, "
            f"in at most {own['seconds'].max():.0f} s",
        )


def measure_unkind() -> Iterator[Figure]:
    """The targets are 0, and halfway from the front's most profitable plan to its greenest."""
    rows = []
    for seed in UNTUNED:
        scenario = gp.load(catalogue(20, 12, seed))
        front = gp.solve_front(scenario)
        for delta in (0.0, table_of(front).saving[[0, -1]].mean()):
            (point,) = gp.solve_sweep(scenario, [delta], time_limit=30)
            assert _best(front, delta) <= point.bound
            row = {"seed": seed, "delta": delta, "profit": point.plan.profit, "bound": point.bound}
            rows.append(row | {"gap": point.gap, "front": 1 - _best(front, delta) / point.bound})
    frame = save("catalogue-unkind", rows)
    for column, what in (
        ("gap", f"{len(UNTUNED)} catalogues of 20 x 12 that were not tuned on: exact gaps after 30 s"),
        ("front", "... the front, short of that bound"),
    ):
        gaps = frame[column]
        yield Figure(what, f"median {gaps.median():.2%}, worst {gaps.max():.2%} of {len(gaps)} targets")


def measure_peer() -> Iterator[Figure]:
    """HiGHS gets the exported file ready-made, and its own default settings."""
    import highspy

    for name in ("catalogue-5x12", "catalogue-20x12"):
        scenario, known = gp.load(CASES / f"{name}.yaml"), _references(name).iloc[-1]
        (ours,) = gp.solve_sweep(scenario, [known["delta"]], time_limit=SECONDS[name])
        with tempfile.TemporaryDirectory() as scratch:
            export_milp(scenario, known["delta"], path := Path(scratch, "model.lp"))
            highs = highspy.Highs()
            highs.silent()
            highs.setOptionValue("time_limit", float(SECONDS[name]))
            highs.readModel(str(path))
        highs.run()
        info = highs.getInfo()
        theirs = f"gap {info.mip_gap:.2%}" if info.primal_solution_status else "no solution"
        if abs(info.mip_dual_bound) < highspy.kHighsInf:
            theirs += f", and a bound {info.mip_dual_bound / ours.bound - 1:+.2%} on ours"
        yield Figure(
            f"`{name}` at its binding target, {SECONDS[name]} s: ours; the exported model in plain HiGHS",
            f"gap {ours.gap:.2%}; {theirs}",
        )


def _watched(*arguments: str | Path) -> tuple[float, float]:
    """Seconds, and the peak in GB of a command and its workers together, sampled four times a second."""
    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "greenprofit_moo", *map(str, arguments), "--quiet"]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(True))))
        time.sleep(0.25)
    assert process.returncode == 0
    return time.perf_counter() - started, peak / 1e9


def measure_run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as out:
        seconds, gigabytes = _watched("run", CASES / "catalogue-100x12.yaml", "--out", out)
    yield Figure(
        "`greenprofit run` on `catalogue-100x12`, with its page", f"{seconds:.0f} s, {gigabytes:.2f} GB"
    )


def _growth(*command: str) -> Iterator[tuple[int, str, gp.Results]]:
    first = None
    for products in (100, 1000):
        with tempfile.TemporaryDirectory() as scratch:
            gp.save(
                gp.load(catalogue(products, 12, UNTUNED[0], plain=True)), path := Path(scratch, "in.yaml")
            )
            seconds, gigabytes = _watched(*command, path, "--out", out := Path(scratch, "out"))
            first = first or (seconds, gigabytes)
            more = f" ({seconds / first[0]:.1f}x, {gigabytes / first[1]:.1f}x)" if products > 100 else ""
            yield products, f"{seconds:.0f} s, {gigabytes:.2f} GB{more}", gp.load_results(out)


def measure_growth() -> Iterator[Figure]:
    for products, cost, results in _growth("sweep", "--delta", "0"):
        what = f"`sweep --delta 0` on a plain catalogue of {products:,} x 12"
        yield Figure(what, f"gap {results.exact[0].gap:.2%}, {cost}")


def measure_growth_of_front() -> Iterator[Figure]:
    for products, cost, results in _growth("front"):
        yield Figure(
            f"`front` on a plain catalogue of {products:,} x 12", f"{len(results.front)} plans, {cost}"
        )
