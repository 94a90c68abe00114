"""Reading the tables of a result folder, and holding them against run.json and the model."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Literal, cast

import numpy as np

from greenprofit_moo.analysis._compare import Comparison, ComparisonRow, Convergence
from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._number_table import NumberTable, read_number_table
from greenprofit_moo.model._audit import Violation, audit
from greenprofit_moo.model._outcomes import BoundCurve, Status, Sweep, SweepPoint
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted, relative_gap
from greenprofit_moo.model._types import Floats
from greenprofit_moo.results._names import CURVE_COLUMNS, RUN, SWEEP_COLUMNS, SWEEPS
from greenprofit_moo.results._plans_csv import PlanFile, read_plans
from greenprofit_moo.results._record import SOLVE_AGAIN, ComparisonRecord, CurveRecord, PartRecord, RunRecord
from greenprofit_moo.scenario._schema import Scenario

# For each method's statuses: whether such a row may have a plan, or none.
_HAS_PLAN: dict[str, dict[str, tuple[bool, ...]]] = {
    "exact": {"optimal": (True,), "time_limit": (True, False), "infeasible": (False,)},
    "nsga2": {"found": (True,), "not_found": (False,)},
}
# A spreadsheet keeps only 15 digits.
_ROUNDING = 1e-9


def damaged(place: Path | str, problem: str) -> InputError:
    return InputError(Fault(str(place), problem, SOLVE_AGAIN))


def _check_shape(path: Path, rows: int, expected: int, absent: list[str]) -> None:
    if absent:
        raise damaged(path, f"has no column {some_of(absent)}.")
    if rows != expected:
        raise damaged(path, f"has {rows:,} rows, but {RUN} records {expected:,}.")


def read_audited(
    path: Path,
    scenario: Scenario,
    rows: int,
    leading: tuple[str, ...] = (),
    audit: Callable[[PlanTable], list[Violation]] = audit,
) -> PlanFile:
    """Only in a sweep, which has leading columns, may a row have no plan."""
    if not path.is_file():
        raise damaged(path, "is missing.")
    file = read_plans(path, scenario)
    present = [*file.numbers, *(["status"] if file.statuses is not None else [])]
    _check_shape(path, len(file.plans), rows, [name for name in leading if name not in present] + file.absent)
    audited = np.flatnonzero(file.has_plan) if leading else np.arange(rows)
    violations = audit(PlanTable(scenario, file.plans.values[audited]) if leading else file.plans)
    if violations:
        plan, rule, detail = violations[0]
        raise damaged(file.places[audited[plan]], f"the plan fails the audit ({rule}: {detail}).")
    return file


def read_sweep(
    folder: Path,
    method: Literal["exact", "nsga2"],
    record: PartRecord,
    scenario: Scenario,
    baseline: Plan,
    curve: BoundCurve | None = None,
) -> Sweep:
    file = read_audited(folder / SWEEPS[method], scenario, record.rows, SWEEP_COLUMNS[method])
    if len(record.target_seconds) != record.rows:
        raise damaged(folder / RUN, f"does not have one time for each row of {SWEEPS[method]}.")
    points = []
    for row, (status, place) in enumerate(zip(file.statuses or (), file.places, strict=True)):
        plan = file.plans[row] if file.has_plan[row] else None
        delta, bound, gap = (_cell(file.numbers.get(name), row) for name in ("delta", "bound", "gap"))
        if delta is None or (plan is not None) not in _HAS_PLAN[method].get(status, ()):
            raise damaged(place, f"the target, the status '{status}' and the plan do not go together.")
        if plan is not None and plan.saving < lowest_accepted(lowest_accepted(delta)):
            raise damaged(place, "the plan does not reach its target.")
        if not _gap_holds(gap, bound, plan.profit if plan else None, baseline) or (gap or 0) < -_ROUNDING:
            raise damaged(place, "the profit, the bound and the gap do not agree.")
        points.append(SweepPoint(delta, cast(Status, status), plan, bound, gap, record.target_seconds[row]))
    return Sweep(
        scenario,
        method,
        tuple(points),
        baseline,
        record.settings,
        record.seconds,
        record.seed,
        record.evaluations,
        curve,
    )


def read_curve(path: Path, record: CurveRecord) -> BoundCurve:
    table = _read_numbers(path, CURVE_COLUMNS, record.rows)
    saving, bound = (table.numbers[name].copy() for name in CURVE_COLUMNS)
    if not (
        np.isfinite([saving, bound]).all() and (np.diff(saving) >= 0).all() and (np.diff(bound) <= 0).all()
    ):
        raise damaged(path, "is not a curve of rising savings and falling bounds.")
    return BoundCurve(saving, bound, record.most_profit, record.most_saving)


def read_comparison(path: Path, record: ComparisonRecord, run: RunRecord, baseline: Plan) -> Comparison:
    table, rows = _read_numbers(path, ComparisonRow._fields, record.rows), []
    for row, (status, place) in enumerate(zip(table.texts["status"], table.places, strict=True)):
        delta, exact, heuristic, bound, gap = (
            _cell(table.numbers[name], row) for name in ComparisonRow._fields if name != "status"
        )
        if (
            delta is None
            or status not in _HAS_PLAN["exact"]
            or not _gap_holds(gap, bound, heuristic, baseline)
        ):
            raise damaged(place, "the target, status, profit, bound and gap do not agree.")
        rows.append(ComparisonRow(delta, status, exact, heuristic, bound, gap))
    convergence = tuple(Convergence(**moment.model_dump()) for moment in record.convergence)
    return Comparison(
        tuple(rows),
        run.hypervolume_ratio,
        tuple(record.conflicts),
        convergence,
        worst_front_gap=run.worst_front_gap,
        loose_stretches=tuple(record.loose_stretches),
        worst_tight_gap=record.worst_tight_gap,
    )


def _read_numbers(path: Path, columns: tuple[str, ...], rows: int) -> NumberTable:
    if not path.is_file():
        raise damaged(path, "is missing.")
    texts = [name for name in columns if name == "status"]
    table = read_number_table(path, [name for name in columns if name not in texts], texts)
    absent = [name for name in columns if name not in {**table.numbers, **table.texts}]
    _check_shape(path, len(table.places), rows, absent)
    return table


def _cell(column: Floats | None, row: int) -> float | None:
    return None if column is None or math.isnan(column[row]) else float(column[row])


def _gap_holds(gap: float | None, bound: float | None, profit: float | None, baseline: Plan) -> bool:
    if bound is None or profit is None:
        return gap is None
    return gap is not None and math.isclose(
        gap, relative_gap(bound, profit, baseline.profit), rel_tol=_ROUNDING, abs_tol=_ROUNDING
    )
