"""Both methods on the same targets: the exact method's gaps, and the heuristic's plans against its plans."""

import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import greenprofit_moo as gp
from benchmarks.record import REFERENCE_DELTAS, ROOT, Figure, save
from experiments.generators.shops import synthetic_shop
from experiments.generators.variants import (
    document_of,
    over_periods,
    with_free_prices,
    with_markets,
    with_offers,
)
from greenprofit_moo.analysis._compare import comparison_of
from greenprofit_moo.model._outcomes import known_curve
from greenprofit_moo.model._targets import relative_gap
from greenprofit_moo.solve import solve_reference

CASES = ROOT / "tests" / "cases"
TEN_SEEDS, SHOP_SEEDS = range(1, 11), range(1, 4)
UNTUNED_SHOPS = range(120, 160)
"""Both methods were tuned on lower seeds."""
PLANS_OF_A_FRONT = 20


class Case(NamedTuple):
    """Without `deltas`, `steps` targets run from the most profitable plan to the greenest."""

    source: Any
    deltas: Sequence[float] | None = None
    steps: int = 3
    gap: float = 1e-5
    seconds: float = 30
    seeds: range = TEN_SEEDS

    def solved(self) -> gp.Sweep:
        limits = {"steps": self.steps, "gap": self.gap, "time_limit": self.seconds}
        return gp.solve_sweep(gp.load(self.source), self.deltas, **limits)


def _heuristic_rows(exact: gp.Sweep, seed: int) -> list[dict]:
    scenario, deltas = exact.scenario, [point.delta for point in exact]
    front = gp.solve_front(scenario, seed=seed, workers=1)
    polished = gp.solve_sweep(scenario, deltas, method="nsga2", front=front, workers=1)
    comparison = comparison_of(front, exact, polished, known_curve(exact))
    assert not comparison.conflicts, (scenario.name, comparison.conflicts)
    run = {"scenario": scenario.name, "seed": seed, "baseline": exact.baseline.profit}
    run |= {"hypervolume_ratio": comparison.hypervolume_ratio, "greenest": front[-1].saving}
    return [
        run
        | {"target": target, "delta": point.delta, "bound": point.bound, "exact_gap": point.gap}
        | {"exact_seconds": point.seconds, "exact": row.profit_exact, "heuristic": row.profit_nsga2}
        for target, (point, row) in enumerate(zip(exact, comparison.rows, strict=True))
    ]


def _against(name: str, sweeps: Sequence[tuple[gp.Sweep, range]]) -> pd.DataFrame:
    """`short` is the heuristic's gap to the best plan of either method; infinite if it missed the target."""
    jobs = [(exact, seed) for exact, seeds in sweeps for seed in seeds]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        rows = pd.DataFrame(
            [row for run in pool.map(_heuristic_rows, *zip(*jobs, strict=True)) for row in run]
        )
    profits = rows[["exact", "heuristic"]].astype(float).max(axis=1)
    rows["best"] = profits.groupby([rows["scenario"], rows["target"]]).transform("max")
    shortfalls = map(relative_gap, rows["best"], rows["heuristic"].astype(float), rows["baseline"])
    rows["short"] = np.nan_to_num(list(shortfalls), nan=np.inf)
    return save(name, rows)


def _case_by_case(name: str, cases: Sequence[Case]) -> Iterator[Figure]:
    rows = _against(name, [(case.solved(), case.seeds) for case in cases])
    for case, (scenario, own) in zip(cases, rows.groupby("scenario", sort=False), strict=True):
        targets = own.drop_duplicates("target")
        gaps = ", ".join(f"{gap:.4%}" for gap in targets["exact_gap"].astype(float))
        yield Figure(
            f"`{scenario}`: exact gaps; the heuristic's worst of {len(case.seeds)} seeds",
            f"{gaps} in at most {targets['exact_seconds'].max():.1f} s; {_worst(own['short'])}",
        )


def _worst(shortfalls: pd.Series) -> str:
    missed = np.isinf(shortfalls)
    return f"{shortfalls[~missed].max():.4%}" + (
        f", {missed.sum()} of {len(missed)} missed" if missed.any() else ""
    )


def _referenced(source: Any, **limits: Any) -> Case:
    references = pd.read_csv(CASES / "references.csv")
    return Case(
        source, references["delta"][references["scenario"] == gp.load(source).name].tolist(), **limits
    )


def measure_smartphone() -> Iterator[Figure]:
    rows = _against("smartphone", [(solve_reference(gp.load("smartphone"), REFERENCE_DELTAS), TEN_SEEDS)])
    gap = max(map(relative_gap, rows["bound"], rows["heuristic"], rows["baseline"]))
    yield Figure("heuristic sweep, worst gap to the bound of 6 targets and 10 seeds", f"{gap:.4%}")
    yield Figure("hypervolume ratio, lowest of 10 seeds", f"{rows['hypervolume_ratio'].min():.5f}")


def measure_offers() -> Iterator[Figure]:
    espresso, phone = document_of("espresso"), document_of("smartphone")
    cases = [
        _referenced(CASES / "phone-prices.yaml"),
        _referenced("espresso"),
        _referenced(with_free_prices(espresso), gap=1e-4),
        Case(with_offers(phone, 6), [0, 90_000], gap=1e-4),
        Case(with_markets(phone, 10), [0, 90_000], gap=1e-4),
    ]
    return _case_by_case("offers", cases)


def measure_periods() -> Iterator[Figure]:
    limits = {"gap": 1e-3, "seconds": 60}
    espressos = [
        _referenced(source, **limits)
        for name in ("espresso-year", "espresso-cycle")
        for source in (name, with_free_prices(document_of(name)))
    ]
    months = Case(over_periods(document_of("smartphone"), 12), [0, 90_000], **limits)
    yield from _case_by_case("periods", [Case(CASES / "wagner-whitin.yaml", [0]), *espressos, months])
    known = pd.read_csv(CASES / "references.csv").set_index(["scenario", "delta"])["profit"]
    short = [
        relative_gap(known[sweep.scenario.name, point.delta], point.plan.profit, sweep.baseline.profit)
        for sweep in (case._replace(seconds=15).solved() for case in espressos)
        for point in sweep
    ]
    yield Figure(
        f"exact plans after 15 s at those {len(short)} espresso targets, short of the reference plans by",
        f"at most {max(*short, 0):.4%}",
    )


def measure_awkward() -> Iterator[Figure]:
    deltas = dict.fromkeys(
        ("final-yield", "batch-yield", "two-thirds", "long-yield", "rework-loop", "broker"), 0
    )
    deltas |= {"tight-small": 345_267, "tight-large": 26_042_230, "rival-sequences": 37_564}
    cases = [Case(CASES / f"{name}.yaml", [delta]) for name, delta in deltas.items()]
    return _case_by_case("awkward", [*cases, Case(CASES / "few-cores.yaml", steps=4, seconds=10)])


def measure_shops() -> Iterator[Figure]:
    cases = [Case(synthetic_shop(seed), steps=5, gap=1e-4, seconds=5) for seed in UNTUNED_SHOPS]
    rows = _against("shops", [(case.solved(), SHOP_SEEDS) for case in cases])
    return _shop_figures(rows)


def _shop_figures(rows: pd.DataFrame) -> Iterator[Figure]:
    is_last = rows["target"] == rows.groupby("scenario")["target"].transform("max")
    inner, last, targets = rows[~is_last], rows[is_last], rows.drop_duplicates(["scenario", "target"])
    gaps, shops = targets["exact_gap"].astype(float), rows["scenario"].nunique()
    yield Figure(
        f"{shops} shops that were not tuned on: exact gaps of {len(targets)} targets after 5 s",
        f"{(gaps <= 1e-4).sum()} at most 0.01%, {(gaps > 1e-2).sum()} over 1%, worst {gaps.max():,.0%}",
    )
    # Where the exact plan is poor itself, to match it says little.
    is_proven = inner["exact_gap"] <= 1e-3
    for short, kind in (
        (inner["short"][is_proven], "proven to 0.1%"),
        (inner["short"][~is_proven], "not so proven"),
    ):
        yield Figure(
            f"... heuristic, {len(short)} solves below the greatest saving, where the exact plan is {kind}",
            f"{(short <= 1e-3).sum()} within 0.1%; median {short.median():.4%}, worst {_worst(short)}",
        )
    lacking = (1 - last["greenest"] / last["delta"]).clip(lower=0)
    yield Figure(
        f"... the green end of {len(last)} fronts, against the exact method's",
        f"{(lacking <= 1e-3).sum()} within 0.1%, worst {lacking.max():.2%}",
    )
    yield Figure(
        "... the greatest saving itself as a target",
        f"reached in {np.isfinite(last['short']).sum()}, and within 0.1% in {(last['short'] <= 1e-3).sum()}",
    )


def measure_fronts() -> Iterator[Figure]:
    rows = []
    for name in ("smartphone", "office-chair", "diesel-engine", "espresso"):
        front = gp.solve_front(gp.load(name))
        plans = [front[int(at)] for at in np.linspace(0, len(front) - 1, PLANS_OF_A_FRONT)]
        exact = gp.solve_sweep(front.scenario, [plan.saving for plan in plans], gap=2e-5, time_limit=10)
        rows += [
            {"scenario": name, "saving": plan.saving, "profit": plan.profit, "exact_gap": point.gap}
            | {"short": relative_gap(point.plan.profit, plan.profit, front.baseline.profit)}
            for plan, point in zip(plans, exact, strict=True)
        ]
    for name, short in save("fronts", rows).groupby("scenario", sort=False)["short"]:
        yield Figure(
            f"`{name}`: {len(short)} plans of `front.csv` against the exact plan at their saving",
            f"{(short <= 5e-4).sum()} within 0.05%, worst {short.max():.4%}",
        )
