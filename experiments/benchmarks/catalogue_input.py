"""How the work before and after the solvers grows with a catalogue. Each size has a process of its own."""

import multiprocessing
import resource
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import greenprofit_moo as gp
from benchmarks.record import Figure, save
from experiments.generators.catalogues import catalogue
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._baseline import baseline_table
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.report._understood import summary_of
from greenprofit_moo.scenario.advice._warnings import warnings_of

SIZES = ((100, 12), (1000, 12), (2000, 24))
SEED, PLANS = 100, 10


def stages(products: int, periods: int) -> dict[str, float]:
    """Seconds of processor time for each stage, and the peak memory."""
    row: dict[str, float] = {}

    def timed(stage: str, work: Callable[[], Any]) -> Any:
        start, result = time.process_time(), work()
        row[stage] = time.process_time() - start
        return result

    summary_of(gp.load("catalogue"))  # so that no stage pays for an import
    document = catalogue(products, periods, SEED)
    scenario = timed("load", lambda: gp.load(document))
    timed("check", lambda: (summary_of(scenario), warnings_of(scenario)))
    model = timed("compile", lambda: model_of(scenario))
    baseline = timed("baseline", lambda: baseline_table(scenario))
    plans = timed(
        "complete", lambda: complete_plans(model, np.repeat(quantities_of(baseline), PLANS, axis=0))
    )
    timed("audit", lambda: audited(plans))
    return row | {"megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}


def measure() -> Iterator[Figure]:
    rows = []
    for products, periods in SIZES:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            row = pool.apply(stages, (products, periods))
        rows.append({"products": products, "periods": periods, **row})
        megabytes = row.pop("megabytes")
        yield Figure(
            f"{products:,} products of {periods} months; {PLANS} plans are completed and audited",
            ", ".join(f"{stage} {seconds:.1f} s" for stage, seconds in row.items())
            + f"; {megabytes:,.0f} MB",
        )
    save("catalogue-input", rows)
