"""Cross-validation: heuristic plans against the exact method's bounds."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from greenprofit_moo.analysis._indicators import hypervolume_ratio
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.model._outcomes import BoundCurve, Front, Sweep, SweepPoint
from greenprofit_moo.model._targets import lowest_accepted, relative_gap
from greenprofit_moo.model._types import Floats

if TYPE_CHECKING:
    import pandas as pd

# A heuristic plan may equal a bound, and then rounding may put it this far above.
_ROUNDING = 1e-9


class ComparisonRow(NamedTuple):
    """One row of comparison.csv. `gap` is the heuristic profit's gap to the bound."""

    delta: float
    status: str
    profit_exact: float | None
    profit_nsga2: float | None
    bound: float | None
    gap: float | None


class Convergence(NamedTuple):
    evaluations: int
    seconds: float
    hypervolume_ratio: float


@dataclass(frozen=True, repr=False)
class Comparison:
    """How far the heuristic is from the proven bounds."""

    rows: tuple[ComparisonRow, ...]
    hypervolume_ratio: float | None
    """None if no front was compared."""
    conflicts: tuple[str, ...]
    """Heuristic plans that beat a bound. Any entry means that one of the methods is wrong."""
    convergence: tuple[Convergence, ...] = ()

    @property
    def worst_gap(self) -> float | None:
        """Over the targets that the heuristic reached."""
        return max((row.gap for row in self.rows if row.gap is not None), default=None)

    @property
    def missed(self) -> tuple[float, ...]:
        """Targets that the exact method reached and the heuristic did not."""
        return tuple(
            row.delta for row in self.rows if row.profit_exact is not None and row.profit_nsga2 is None
        )

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame(self.rows, columns=ComparisonRow._fields)
        return frame.astype({name: float for name in ComparisonRow._fields if name != "status"})

    def __repr__(self) -> str:
        facts = [f"{len(self.rows)} targets"]
        if self.worst_gap is not None:
            facts.append(f"worst gap {self.worst_gap:.4%}")
        if self.missed:
            facts.append(f"{len(self.missed)} missed")
        if self.hypervolume_ratio is not None:
            facts.append(f"hypervolume ratio {self.hypervolume_ratio:.5f}")
        if self.conflicts:
            facts.append(f"{len(self.conflicts)} CONFLICTS")
        return f"<Comparison: {', '.join(facts)}>"

    def _repr_html_(self) -> str:
        return str(self.to_frame().to_html(max_rows=30, na_rep="", index=False))


def compare(heuristic: Front | Sweep, exact: Sweep, polished: Sweep | None = None) -> Comparison:
    """Compare a front or a heuristic sweep with an exact sweep, at the exact sweep's targets.

    At each target the best heuristic plan that reaches it counts; nothing is interpolated. With a front,
    `polished` adds the plans of a heuristic sweep to that choice, but not to the hypervolume ratio.
    """
    if not isinstance(exact, Sweep) or exact.method != "exact":
        raise InputError(
            Fault("exact", "is not an exact sweep.", "Pass solve_sweep(..., method='exact') second.")
        )
    results = [heuristic] if polished is None else [heuristic, polished]
    if any(result.scenario != exact.scenario for result in results):
        raise InputError(
            Fault("compare", "the results are of different scenarios.", "Solve one with both methods.")
        )
    plans = np.concatenate([objectives_of(result) for result in results])
    rows = tuple(_row(point, plans, exact.baseline.profit) for point in exact)
    conflicts = [text for row in rows if (text := _conflict(row))]
    if not isinstance(heuristic, Front):
        return Comparison(rows, None, tuple(conflicts))

    from greenprofit_moo.exact._sweep import bound_curve_of

    curve = bound_curve_of(exact)
    conflicts += _above_curve(plans, curve, exact.baseline.profit)
    convergence = tuple(
        Convergence(moment.evaluations, moment.seconds, hypervolume_ratio(moment.objectives, curve))
        for moment in heuristic._history
    )
    return Comparison(rows, hypervolume_ratio(objectives_of(heuristic), curve), tuple(conflicts), convergence)


def objectives_of(result: Front | Sweep) -> Floats:
    """Profit and saving of each plan in a result."""
    if isinstance(result, Front):
        return result._plans.objectives
    return np.array([(point.plan.profit, point.plan.saving) for point in result if point.plan]).reshape(-1, 2)


def _row(point: SweepPoint, plans: Floats, baseline_profit: float) -> ComparisonRow:
    profits = plans[plans[:, 1] >= lowest_accepted(point.delta), 0]
    profit = float(profits.max()) if len(profits) else None
    gap = (
        None if profit is None or point.bound is None else relative_gap(point.bound, profit, baseline_profit)
    )
    exact_profit = point.plan.profit if point.plan else None
    return ComparisonRow(point.delta, point.status, exact_profit, profit, point.bound, gap)


def _conflict(row: ComparisonRow) -> str:
    if row.status == "infeasible" and row.profit_nsga2 is not None:
        return f"a heuristic plan reaches the target {row.delta:.10g}, which was proven out of reach"
    if row.gap is not None and row.gap < -_ROUNDING:
        return (
            f"at {row.delta:.10g} a heuristic plan earns {row.profit_nsga2!r}, above the bound {row.bound!r}"
        )
    return ""


def _above_curve(plans: Floats, curve: BoundCurve, baseline_profit: float) -> list[str]:
    # Reading the curve a little to the left takes the upper value where it drops.
    ceilings = np.interp(
        plans[:, 1] - _ROUNDING * np.abs(plans[:, 1]), curve.saving, curve.profit, curve.profit[0]
    )
    return [
        f"a heuristic plan earns {profit!r} and saves {saving!r}, above the bound curve's {ceiling!r}"
        for (profit, saving), ceiling in zip(plans.tolist(), ceilings.tolist(), strict=True)
        if relative_gap(ceiling, profit, baseline_profit) < -_ROUNDING
    ]
