"""Cross-validation: heuristic plans against the exact method's bounds."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from greenprofit_moo.analysis._indicators import hypervolume_ratio
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.model._outcomes import BoundCurve, Front, Run, Sweep, SweepPoint, history_of, table_of
from greenprofit_moo.model._targets import lowest_accepted, relative_gap
from greenprofit_moo.model._types import Floats, Mask
from greenprofit_moo.solve import solve_curve

if TYPE_CHECKING:
    import pandas as pd

# A heuristic plan may equal a bound, and then rounding may put it this far above.
_ROUNDING = 1e-9
LOOSE_GAP = 1e-3
"""Where the bound curve has a wider gap than this to an exact plan, it is too loose to judge others by."""
_LIKE_AMOUNT = 5
"""The curve is blamed for up to so many times that gap."""
_END_SHARE = 0.01
"""An end of the exact front is in doubt if it may be off by this share of the way to the other."""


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
    """None if no front was compared, or if the ends of the exact front, which scale it, are in doubt."""
    conflicts: tuple[str, ...]
    """Heuristic plans that beat a bound. Any entry means that one of the methods is wrong."""
    convergence: tuple[Convergence, ...] = ()
    worst_front_gap: float | None = None
    """Of all plans of the front, to the bound curve. No plan is farther from the best at its saving."""
    loose_stretches: tuple[tuple[float, float], ...] = ()
    """From and to which saving the front's gaps may be the curve's own: it misses exact plans there too."""
    worst_tight_gap: float | None = None
    """Of the front's plans outside those stretches."""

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
        if self.worst_front_gap is not None:
            facts.append(f"over the whole front {self.worst_front_gap:.4%}")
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
    for name, result in zip(("heuristic", "polished"), results, strict=False):
        if not isinstance(result, Front | Sweep):
            mend = "Pass what solve_front or solve_sweep returned, or the .front or .heuristic of results."
            raise InputError(Fault(name, f"is a {type(result).__name__}.", mend))
    if any(result.scenario != exact.scenario for result in results):
        raise InputError(
            Fault("compare", "the results are of different scenarios.", "Solve one with both methods.")
        )
    curve = solve_curve(exact) if isinstance(heuristic, Front) else None
    return comparison_of(heuristic, exact, polished, curve)


def compare_run(run: Run) -> Comparison:
    return comparison_of(run.front, run.exact, run.heuristic, run.curve)


def comparison_of(
    heuristic: Front | Sweep, exact: Sweep, polished: Sweep | None, curve: BoundCurve | None
) -> Comparison:
    """As `compare`, but nothing is solved. Without a curve, a front is judged only at the targets."""
    plans = np.concatenate([objectives_of(result) for result in (heuristic, polished) if result is not None])
    rows = tuple(_row(point, plans, exact.baseline.profit) for point in exact)
    conflicts = tuple(text for row in rows if (text := _conflict(row)))
    if curve is None or not isinstance(heuristic, Front):
        return Comparison(rows, None, conflicts)
    front = objectives_of(heuristic)
    gaps = np.maximum(gaps_to(curve, front, exact.baseline.profit), 0.0)
    stretches, is_loose = _loose_stretches(curve, exact, table_of(heuristic).saving, gaps)
    has_range = _has_whole_range(exact, curve, plans)
    return Comparison(
        rows,
        hypervolume_ratio(front, curve) if has_range else None,
        conflicts + _above_curve(plans, curve, exact.baseline.profit),
        tuple(
            Convergence(moment.evaluations, moment.seconds, hypervolume_ratio(moment.objectives, curve))
            for moment in (history_of(heuristic) if has_range else ())
        ),
        worst_front_gap=max(gaps.tolist(), default=None),
        loose_stretches=stretches,
        worst_tight_gap=max(gaps[~is_loose].tolist(), default=None),
    )


def _has_whole_range(exact: Sweep, curve: BoundCurve, plans: Floats) -> bool:
    """Between ends that fall short of the true ones, any front can seem perfect."""
    (most_profit, least_saving), (least_profit, most_saving) = curve.most_profit, curve.most_saving
    ends = [(most_profit, curve.profit[0])]
    # The curve is loose at the green end of a small business, so it counts there only if time ran out.
    for point in exact:
        if point.status == "time_limit" and point.delta >= lowest_accepted(most_saving):
            limits = point.bound, float(curve.at(np.array(most_saving)))
            ends.append((least_profit, min(limit for limit in limits if limit is not None)))
    is_profit_open = any(
        limit - profit > _END_SHARE * (most_profit - least_profit)
        and relative_gap(limit, profit, exact.baseline.profit) > LOOSE_GAP
        for profit, limit in ends
    )
    greener = plans[:, 1].max(initial=most_saving) - most_saving
    is_saving_open = greener > _END_SHARE * (most_saving - least_saving) + _ROUNDING * abs(most_saving)
    return not (exact.settings.get("range_cut") or is_profit_open or is_saving_open)


def objectives_of(result: Front | Sweep) -> Floats:
    """Profit and saving of each plan in a result."""
    table = table_of(result)
    return table.objectives[~np.isnan(table.profit)]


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


def gaps_to(curve: BoundCurve, plans: Floats, baseline_profit: float) -> Floats:
    profits, savings = plans.T
    pairs = zip(curve.at(savings).tolist(), profits.tolist(), strict=True)
    return np.array([relative_gap(ceiling, profit, baseline_profit) for ceiling, profit in pairs])


def _above_curve(plans: Floats, curve: BoundCurve, baseline_profit: float) -> tuple[str, ...]:
    above = plans[gaps_to(curve, plans, baseline_profit) < -_ROUNDING].tolist()
    return tuple(
        f"a heuristic plan earns {profit!r} and saves {saving!r}, "
        f"above the bound curve's {float(curve.at(np.array(saving)))!r}"
        for profit, saving in above
    )


def _loose_stretches(
    curve: BoundCurve, exact: Sweep, savings: Floats, gaps: Floats
) -> tuple[tuple[tuple[float, float], ...], Mask]:
    """The stretches, and which of the front's plans they hold.

    A wide gap is put down to the curve only if the curve also misses the exact plan next to it, on either
    side, by a like amount. Otherwise a poor front would excuse itself.
    """
    # Just past a target the curve may drop to that target's own bound, so it is probed at the target.
    solved = [(point.plan.profit, point.plan.saving, point.delta) for point in exact if point.plan]
    ends = [(*end, end[1]) for end in (curve.most_profit, curve.most_saving)]
    probes = np.array([(profit, min(saving, delta)) for profit, saving, delta in solved + ends])
    misses = gaps_to(curve, probes, exact.baseline.profit)
    _, probed_savings = probes.T
    marks = sorted(zip(probed_savings.tolist(), misses.tolist(), strict=True))
    # A time limit can end the curve short of the front. From there on it is merely level.
    suspect = savings > curve.saving[-1] + _ROUNDING * abs(curve.saving[-1])
    for (start, start_miss), (end, end_miss) in pairwise(marks):
        if (miss := max(start_miss, end_miss)) > LOOSE_GAP:
            suspect |= (start <= savings) & (savings <= end) & (gaps <= _LIKE_AMOUNT * miss)
    stretches, is_loose = [], np.zeros(len(savings), dtype=bool)
    by_saving = np.argsort(savings)
    for neighbours in np.split(by_saving, np.flatnonzero(np.diff(suspect[by_saving])) + 1):
        wide = savings[neighbours[suspect[neighbours] & (gaps[neighbours] > LOOSE_GAP)]].tolist()
        if wide:
            stretches.append((wide[0], wide[-1]))
            is_loose |= (wide[0] <= savings) & (savings <= wide[-1])
    return tuple(stretches), is_loose
