"""The exact sweep against SCIP on the model as written."""

import statistics
from collections.abc import Iterator

import greenprofit_moo as gp
from benchmarks.record import REFERENCE_DELTAS, Figure, save
from greenprofit_moo.model._audit import audited

SCIP_SECONDS = 30


def measure() -> Iterator[Figure]:
    from peer_scip import solve_with_scip

    scenario, medians = gp.load("smartphone"), {}
    for workers in (1, 2):
        sweeps = [gp.solve_sweep(scenario, REFERENCE_DELTAS, workers=workers) for _ in range(3)]
        assert all(point.status == "optimal" for sweep in sweeps for point in sweep)
        medians[workers] = statistics.median(sweep.seconds for sweep in sweeps)
    measured = f"{medians[2]:.2f} s ({medians[1]:.2f} s with one worker)"
    yield Figure("exact sweep of the 6 reference targets", measured)
    yield Figure("... with `--gap 0`", f"{gp.solve_sweep(scenario, REFERENCE_DELTAS, gap=0).seconds:.1f} s")

    rows = []
    for point in sweeps[0]:
        scip = solve_with_scip(scenario, point.delta, SCIP_SECONDS)
        assert scip.bound >= point.plan.profit
        assert scip.plans is None or audited(scip.plans)[0].profit <= point.bound
        ours = {"delta": point.delta, "profit": point.plan.profit, "gap": point.gap, "seconds": point.seconds}
        rows.append(ours | {"scip_profit": scip.profit, "scip_bound": scip.bound, "scip_gap": scip.gap})
    gaps = save("exact", rows)["scip_gap"]
    unsolved = f"; no plan at {gaps.isna().sum()} targets" if gaps.isna().any() else ""
    yield Figure(
        f"... SCIP's gap after {SCIP_SECONDS} s a target", f"{gaps.min():.1%} to {gaps.max():.1%}{unsolved}"
    )
