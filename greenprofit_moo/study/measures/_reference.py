"""The exact reference of a scenario: solved once, stored as JSON, and sent along with each run."""

import json
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

import numpy as np

from greenprofit_moo.model._outcomes import BoundCurve, Sweep, SweepPoint
from greenprofit_moo.model._plan import PeriodPlan, Plan
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_curve, solve_reference
from greenprofit_moo.study._records import Record


def measure_reference(
    document: str,
    cores: int,
    deltas: tuple[float, ...] | None,
    steps: int,
    gap: float,
    time_limit: float | None,
) -> Record:
    """A job. `document` is the scenario as JSON."""
    scenario = load(json.loads(document))
    sweep = solve_reference(scenario, deltas, steps=steps + 1, gap=gap, time_limit=time_limit, workers=cores)
    curve = solve_curve(sweep)
    # Only the very greenest plan reaches the last target, so a miss there says nothing about how near a
    # search came. `saving_shortfall` measures that end of the front.
    points = sweep.points if deltas else sweep.points[:-1] or sweep.points
    return {
        "points": [asdict(point) for point in points],
        "baseline": asdict(sweep.baseline),
        "curve": {**asdict(curve), "saving": curve.saving.tolist(), "profit": curve.profit.tolist()},
        "seconds": sweep.seconds,
        "range_cut": bool(sweep.settings.get("range_cut")),
    }


def plan_of(stored: dict[str, Any]) -> Plan:
    periods = {name: PeriodPlan(**decisions) for name, decisions in stored.get("periods", {}).items()}
    return replace(Plan(**stored), periods=periods)


def curve_of(reference: Record) -> BoundCurve:
    curve = reference["curve"]
    ends = tuple(curve["most_profit"]), tuple(curve["most_saving"])
    return BoundCurve(np.array(curve["saving"]), np.array(curve["profit"]), *ends)


@lru_cache(maxsize=8)
def exact_sweep_of(document: str, reference_json: str) -> Sweep:
    """Both arguments are text so that a worker builds each scenario and its reference only once."""
    reference = json.loads(reference_json)
    points = tuple(
        SweepPoint(**{**point, "plan": point["plan"] and plan_of(point["plan"])})
        for point in reference["points"]
    )
    scenario, baseline = load(json.loads(document)), plan_of(reference["baseline"])
    settings = {"range_cut": reference.get("range_cut", False)}
    return Sweep(
        scenario, "exact", points, baseline, settings, reference["seconds"], _curve=curve_of(reference)
    )
