"""All plans at hand for one scenario, whichever method found them, and what is proven about them."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np

from greenprofit_moo.analysis._known import first_plan_of_today, is_feasible
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.model._baseline import baseline_is_feasible
from greenprofit_moo.model._columns import OBJECTIVES
from greenprofit_moo.model._outcomes import Front, PeriodByPeriod, Sweep, known_curve, table_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted, relative_gap
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._schema import Scenario

# Two sums of the same terms differ by rounding; that must not count as beating another plan.
_ROUNDING = 1e-9

SOURCE_LABELS = {"front": "NSGA-II front", "nsga2": "Heuristic sweep", "exact": "Exact sweep"}


Source = Literal["front", "exact", "nsga2", "today", "period_by_period", "baseline"]


class Origin(NamedTuple):
    """`row` counts from 0 in the front or the sweep."""

    source: Source
    row: int = 0


@runtime_checkable
class Solved(Protocol):
    """A holder of fronts and sweeps, as Results is."""

    @property
    def scenario(self) -> Scenario: ...
    @property
    def baseline(self) -> Plan: ...
    @property
    def front(self) -> Front | None: ...
    @property
    def exact(self) -> Sweep | None: ...
    @property
    def heuristic(self) -> Sweep | None: ...
    @property
    def period_by_period(self) -> PeriodByPeriod | None: ...
    @property
    def today(self) -> Plan | None: ...
    @property
    def today_could_save(self) -> float: ...


def parts_of(results: Solved) -> list[Front | Sweep]:
    return [part for part in (results.front, results.exact, results.heuristic) if part is not None]


class PlanPool:
    """Plans are known by their index. A large front's table is never copied whole.

    Beside the solvers' plans it holds today's and the period-by-period one, if feasible and green enough, so
    that a solve that was cut short cannot make a worse plan the best. Both solvers start from the baseline.
    With `any_saving`, those and the baseline count even if they reach no target.
    """

    def __init__(
        self,
        scenario: Scenario,
        baseline: Plan,
        parts: Sequence[Front | Sweep],
        whole: Solved | None = None,
        today: Plan | None = None,
        any_saving: bool = False,
    ) -> None:
        self.scenario, self.baseline, self.parts = scenario, baseline, parts
        self.is_baseline_fair = baseline_is_feasible(scenario)
        """A baseline that breaks a commitment is no plan, and nothing is measured against it."""
        self.today, self._any_saving = whole.today if whole else today, any_saving
        self.today_could_save = whole.today_could_save if whole else 0.0
        self.lowest_target = min(map(_lowest_target, parts), default=math.inf)
        exact = [part for part in parts if isinstance(part, Sweep) and part.method == "exact"]
        self.proofs = [point for sweep in exact for point in sweep]
        # A sweep that chose its own targets began by solving for profit alone.
        unlimited = [sweep[0].bound for sweep in exact if sweep.settings.get("steps") and len(sweep)]
        self._profit_limit = min((bound for bound in unlimited if bound is not None), default=math.inf)
        self.curve = next(filter(None, map(known_curve, exact)), None)
        self.origins: list[Origin] = []
        self._rows: list[Floats] = []
        # Exact plans come first, so that they win ties.
        for part in sorted(parts, key=lambda part: part not in exact):
            table = table_of(part)
            for row in np.flatnonzero(~np.isnan(table.profit)).tolist():
                self.origins.append(Origin(part.method if isinstance(part, Sweep) else "front", row))
                self._rows.append(table.values[row])
        objectives = [row[: len(OBJECTIVES)] for row in self._rows]
        self.profit, self.saving = np.reshape(objectives, (-1, len(OBJECTIVES))).T
        if self.today and is_feasible(self.today, scenario):
            self._add("today", self.today)
        if whole and (alone := whole.period_by_period) and not self._matches(alone.plan):
            self._add("period_by_period", alone.plan)
        if any_saving and self.is_baseline_fair and not self._matches(baseline):
            self._add("baseline", baseline)
        self.efficient = efficient_among(self, np.arange(len(self)))
        """The plans that no other beats, from the most profitable to the greenest."""
        if self._contradicts_proofs():
            self.proofs, self.curve, self._profit_limit = [], None, math.inf

    def _add(self, source: Source, plan: Plan) -> None:
        if self._counts(plan):
            self.origins.append(Origin(source))
            self._rows.append(PlanTable.from_plans(self.scenario, [plan]).values[0])
            self.profit, self.saving = (
                np.append(self.profit, plan.profit),
                np.append(self.saving, plan.saving),
            )

    def _matches(self, plan: Plan) -> bool:
        """Whether a plan here is as good on both objectives."""
        profit, saving = (value - _ROUNDING * abs(value) for value in (plan.profit, plan.saving))
        return bool(((self.profit >= profit) & (self.saving >= saving)).any())

    def reaches_a_target(self, plan: Plan) -> bool:
        return self.lowest_target < math.inf and plan.saving >= lowest_accepted(self.lowest_target)

    def _counts(self, plan: Plan) -> bool:
        return self._any_saving or self.reaches_a_target(plan)

    @property
    def do_targets_cost(self) -> bool:
        """Whether today or the baseline earns more than any plan here, but saves too little to count."""
        best = self.profit.max(initial=-math.inf)
        return any(rival.profit > best and not self._counts(rival) for rival in self.rivals)

    @property
    def rivals(self) -> list[Plan]:
        """What gains are measured against."""
        return [plan for plan in (self.baseline if self.is_baseline_fair else None, self.today) if plan]

    def _contradicts_proofs(self) -> bool:
        """If a plan beats a bound, one method is wrong, and nothing may be called proven."""
        unreachable = [point.delta for point in self.proofs if point.status == "infeasible"]
        gaps = self.proven_gaps(self.profit[self.efficient], self.saving[self.efficient])
        return bool((self.saving >= min(unreachable, default=math.inf)).any()) or any(
            gap is not None and gap < -_ROUNDING for gap in gaps
        )

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: int) -> Plan:
        return self.table(np.array([index]))[0]

    def table(self, indices: Ints) -> PlanTable:
        if not len(indices):
            return PlanTable.from_plans(self.scenario, [])
        return PlanTable(self.scenario, np.array([self._rows[index] for index in indices]))

    @property
    def profit_to_beat(self) -> float:
        """A profit above this beats new-only."""
        return self.baseline.profit + _ROUNDING * abs(self.baseline.profit)

    @property
    def saving_to_beat(self) -> float:
        return self.baseline.saving + _ROUNDING * abs(self.baseline.saving)

    @property
    def green(self) -> Ints:
        """The efficient plans that beat new-only on both objectives; none if that is no fair comparison."""
        beats = (self.profit > self.profit_to_beat) & (self.saving > self.saving_to_beat)
        beats &= self.is_baseline_fair
        return self.efficient[beats[self.efficient]]

    def ceiling(self, saving: Floats) -> Floats:
        """The proven limit on the profit of any plan that saves this much; inf where none is known."""
        limits = np.full(np.shape(saving), self._profit_limit)
        if self.curve is not None:
            limits = np.minimum(limits, self.curve.at(saving))
        for point in self.proofs:
            if point.bound is not None:
                covered = saving >= lowest_accepted(point.delta)
                limits = np.where(covered, np.minimum(limits, point.bound), limits)
        return limits

    def gap(self, limit: float, profit: float) -> float:
        return relative_gap(limit, profit, self.baseline.profit if self.is_baseline_fair else 0.0)

    def proven_gaps(self, profit: Floats, saving: Floats) -> list[float | None]:
        """How far each plan can be from the best profit at its saving; None where no bound covers it."""
        return [
            self.gap(limit, earned) if math.isfinite(limit) else None
            for limit, earned in zip(self.ceiling(saving).tolist(), profit.tolist(), strict=True)
        ]

    def proven_gap(self, plan: Plan) -> float | None:
        return self.proven_gaps(np.array([plan.profit]), np.array([plan.saving]))[0]


def _lowest_target(part: Front | Sweep) -> float:
    """A front asks for no saving, nor does a sweep that chose its own targets."""
    if isinstance(part, Front) or (part.settings.get("steps") and len(part)):
        return -math.inf
    return min((point.delta for point in part), default=math.inf)


def efficient_among(plans: PlanPool | PlanTable, indices: Ints) -> Ints:
    """Those that no other of them beats, in order. A saving that is higher by rounding noise is no higher."""
    profit, saving = plans.profit, plans.saving
    noise, greenest, kept = _ROUNDING * np.abs(saving).max(initial=0.0), -math.inf, []
    for index in indices[np.lexsort((-saving[indices], -profit[indices]))].tolist():
        if saving[index] > greenest + noise:
            greenest = saving[index]
            kept.append(index)
    return np.array(kept, dtype=np.int64)


def pool_of(*results: Solved | Front | Sweep, with_today: bool = False, any_saving: bool = False) -> PlanPool:
    """The plans in what a user handed over, which must all be of one scenario.

    Fronts and sweeps do not hold today's plan; `with_today` works it out for them.
    """
    mend = "Pass what solve_front, solve_sweep or load_results returned."
    parts: list[Front | Sweep] = []
    for result in results:
        if isinstance(result, Front | Sweep):
            parts.append(result)
        elif isinstance(result, Solved):
            parts += parts_of(result)
        else:
            raise InputError(Fault("results", f"one is a {type(result).__name__}.", mend))
    if not results:
        raise InputError(Fault("results", "none were given.", mend))
    if any(result.scenario != results[0].scenario for result in results[1:]):
        raise InputError(
            Fault("results", "they are of different scenarios.", "Pass one scenario's at a time.")
        )
    whole = [result for result in results if not isinstance(result, Front | Sweep)]
    fullest = max(whole, key=lambda one: (bool(one.today), bool(one.period_by_period)), default=None)
    today = first_plan_of_today(results[0].scenario) if with_today and not whole else None
    return PlanPool(results[0].scenario, results[0].baseline, parts, fullest, today, any_saving)
