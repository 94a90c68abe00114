"""How soon runs become good: the evaluations to reach each level of quality, and traces for IOHinspector."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from greenprofit_moo.model._types import Floats
from greenprofit_moo.study._records import Record
from greenprofit_moo.study.measures._metrics import LEAST_LOSS
from greenprofit_moo.study.measures._samples import CaseResult, Sample

LEVELS = tuple(round(1 - shortfall * 10.0**-power, 6) for power in range(1, 5) for shortfall in (5, 2, 1))
"""Hypervolume ratios: 0.5, 0.8, 0.9, 0.95 and so on, to 0.9999."""


def has_ratios(result: CaseResult) -> bool:
    """If only some runs have one, those are the worse: the others passed the exact front's end."""
    ratios = [record["hypervolume_ratio"] for sample in result.samples for record in sample.records]
    return bool(ratios) and None not in ratios


def evaluations_to_levels(sample: Sample) -> Floats:
    """Runs by levels. Infinite where a run does not reach the level, or failed."""
    return np.array([[_first_at(level, run) for level in LEVELS] for run in sample.by_seed.values()])


def level_cells(sample: Sample) -> Iterator[dict[str, Any]]:
    spent = [
        run.get("search_evaluations", sample.configuration.settings.budget) for run in sample.by_seed.values()
    ]
    for level, needed in zip(LEVELS, evaluations_to_levels(sample).T, strict=True):
        reached, median = int(np.isfinite(needed).sum()), float(np.median(needed))
        yield {
            "level": level,
            "runs": len(needed),
            "reached": reached,
            "evaluations_median": median if math.isfinite(median) else None,
            "evaluations_expected": float(np.minimum(needed, spent).sum()) / reached if reached else None,
        }


def trace_rows(results: list[CaseResult]) -> Iterator[dict[str, Any]]:
    """The columns that IOHinspector's functions take by default. It minimises, on a logarithmic scale."""
    runs = (
        (function_id, result, sample, seed, run)
        for function_id, result in enumerate(results, 1)
        if has_ratios(result)
        for sample in result.samples
        for seed, run in sample.by_seed.items()
        if "error" not in run
    )
    for data_id, (function_id, result, sample, seed, run) in enumerate(runs, 1):
        for evaluations, seconds, ratio in run["history"]:
            yield {
                "data_id": data_id,
                "algorithm_name": sample.configuration.label,
                "function_id": function_id,
                "function_name": result.case.label,
                "run_id": seed,
                "evaluations": evaluations,
                "raw_y": max(1 - ratio, LEAST_LOSS),
                "seconds": seconds,
            }


def _first_at(level: float, run: Record) -> float:
    return next((evaluations for evaluations, _, ratio in run.get("history", ()) if ratio >= level), math.inf)
