"""The shape of a front: where decisions lie, what more saving costs, and how near the bound it runs."""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._compare import gaps_to
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._wording import tonnes_in
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Units

_WINDOWS = 60
# A step counts as a gap if it is this many times the usual one, and this share of the whole front.
_GAP_FACTOR, _GAP_SHARE = 8, 0.004


class View(NamedTuple):
    saving: tuple[float, float]
    profit: tuple[float, float]


def whole_view(pool: PlanPool) -> View:
    """Every plan, the baseline and today."""
    return _view(pool, pool.saving, pool.profit)


def decision_view(pool: PlanPool) -> View:
    """Today, the baseline, the green-profit plans, and those that earn a little less than the baseline."""
    if not len(pool.green):
        return whole_view(pool)
    profit, saving, baseline = pool.profit[pool.efficient], pool.saving[pool.efficient], pool.baseline
    # A gain of next to nothing must not shrink the view to a point.
    floor = baseline.profit - max(0.3 * (profit[0] - baseline.profit), 0.06 * (profit[0] - profit[-1]))
    near = profit >= floor
    # A sparse sweep may have no plan there; the first one past green profit still belongs in view.
    near[: int((profit > baseline.profit).sum()) + 1] = True
    return _view(pool, saving[near], profit[near])


def _view(pool: PlanPool, saving: Floats, profit: Floats) -> View:
    marks = [plan for plan in (pool.baseline, pool.today) if plan]
    return View(
        _padded(np.append(saving, [plan.saving for plan in marks])),
        _padded(np.append(profit, [plan.profit for plan in marks])),
    )


def _padded(values: Floats) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    margin = 0.06 * (high - low) if high - low > 1e-9 * abs(high) else 0.06 * abs(high) or 1.0
    return low - margin, high + margin


def front_gaps(pool: PlanPool) -> tuple[Floats, Floats]:
    """The saving of each plan of the heuristic's front, and its gap to the bound curve; none without one."""
    if pool.curve is None:
        return np.zeros(0), np.zeros(0)
    plans = [index for index, origin in enumerate(pool.origins) if origin.source == "front"]
    objectives = np.column_stack([pool.profit[plans], pool.saving[plans]])
    return pool.saving[plans], np.maximum(gaps_to(pool.curve, objectives, pool.baseline.profit), 0.0)


class MarginalUnit(NamedTuple):
    name: str
    size: float
    """In the scenario's unit of impact."""


def marginal_unit(units: Units) -> MarginalUnit:
    """Carbon prices are quoted per tonne, so marginal costs are too where impact is a mass."""
    tonnes = tonnes_in(units.impact)
    return MarginalUnit("tonne", 1 / tonnes) if tonnes else MarginalUnit(units.impact, 1.0)


def marginal_costs(pool: PlanPool) -> tuple[Floats, Floats]:
    """Savings, and the profit given up for one more unit of saving there.

    Each is a mean over a short stretch, as whole units make single steps ragged. No stretch spans a gap.
    """
    profit, saving = pool.profit[pool.efficient], pool.saving[pool.efficient]
    if len(saving) < 2:
        return np.zeros(0), np.zeros(0)
    span = saving[-1] - saving[0]
    steps = np.hypot(np.diff(saving) / span, np.diff(profit) / (profit[0] - profit[-1]))
    gaps = np.flatnonzero(steps > max(_GAP_FACTOR * float(np.median(steps)), _GAP_SHARE))
    window = np.minimum((saving - saving[0]) / span * _WINDOWS, _WINDOWS - 1).astype(int)
    marks = np.unique([0, *(np.flatnonzero(np.diff(window)) + 1), *gaps, *(gaps + 1), len(saving) - 1])
    first, last = marks[:-1], marks[1:]
    # What is left between a gap and a window's edge may be too short to give a steady mean.
    kept = ~np.isin(first, gaps) & (saving[last] - saving[first] > 0.1 * span / _WINDOWS)
    first, last = first[kept], last[kept]
    return (saving[first] + saving[last]) / 2, (profit[first] - profit[last]) / (saving[last] - saving[first])
