"""From a result folder back to Results. Nothing is solved, and every plan is audited."""

import os
import warnings
from pathlib import Path

import numpy as np

from greenprofit_moo.errors import Fault, InputError, path_from
from greenprofit_moo.fit._today import breaches
from greenprofit_moo.model._audit import Violation, audit
from greenprofit_moo.model._baseline import baseline_table
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import Front, PeriodByPeriod
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.results import _names as layout
from greenprofit_moo.results._old_bounds import rests_on_old_rule, without_bounds
from greenprofit_moo.results._output import digest
from greenprofit_moo.results._read_tables import (
    damaged,
    read_audited,
    read_comparison,
    read_curve,
    read_sweep,
)
from greenprofit_moo.results._record import PartRecord, RunRecord, content_digest, read_record
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._schema import Scenario


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Read the folder that `run`, `front` or `sweep` wrote. A damaged or foreign one raises InputError."""
    results = read_results(folder)
    for notice in results.notices:
        warnings.warn(
            f"{folder}: {notice}", stacklevel=3
        )  # past the public function, which also reads studies
    return results


def read_results(folder: str | os.PathLike[str]) -> Results:
    """As `load_results`, for a caller that shows the notices itself."""
    folder = path_from("folder", folder)
    record = read_record(folder)
    scenario = _scenario(folder / layout.SCENARIO, record)
    baseline = _baseline(folder / layout.BASELINE, scenario)
    front = exact = heuristic = comparison = alone = None
    if record.front:
        front = _front(folder / layout.FRONT, record.front, scenario, baseline)
    if record.sweep_exact:
        curve = read_curve(folder / layout.BOUND_CURVE, record.bound_curve) if record.bound_curve else None
        exact = read_sweep(folder, "exact", record.sweep_exact, scenario, baseline, curve)
    if record.sweep_nsga2:
        heuristic = read_sweep(folder, "nsga2", record.sweep_nsga2, scenario, baseline)
    if record.comparison:
        comparison = read_comparison(folder / layout.COMPARISON, record.comparison, record, baseline)
    if about := record.period_by_period:
        plan = read_audited(folder / layout.PERIOD_BY_PERIOD, scenario, rows=1).plans[0]
        alone = PeriodByPeriod(plan, about.gap, about.seconds)
    today = None
    if record.today and record.today.has_plan:
        today = read_audited(folder / layout.TODAY, scenario, rows=1, audit=breaches).plans[0]
    results = Results(
        scenario,
        baseline,
        front,
        exact,
        heuristic,
        comparison,
        record.command,
        record.interrupted,
        record.versions,
        alone,
        today=today,
        today_notes=tuple(record.today.notes) if record.today else (),
        today_could_save=record.today.most_saved() if record.today else 0.0,
    )
    return without_bounds(results) if record.format == 1 and rests_on_old_rule(scenario) else results


def _scenario(path: Path, record: RunRecord) -> Scenario:
    if not path.is_file():
        raise damaged(path, "is missing.")
    scenario = load(path)
    # The plans might still pass the audit of an edited scenario, but the bounds would no longer hold.
    if digest(path) != record.scenario_sha256 and content_digest(scenario) != record.scenario_content_sha256:
        problem = "was changed after solving, so the results are not of this scenario."
        raise InputError(Fault(str(path), problem, "Undo the change, or solve it again."))
    return scenario


def _baseline(path: Path, scenario: Scenario) -> Plan:
    plans = read_audited(path, scenario, rows=1, audit=_faults_of_baseline).plans
    if plans.group("run").any() or plans.group("units")[:, :, model_of(scenario).rebuilt].any():
        raise damaged(path, "is not a new-only plan.")
    return plans[0]


def _faults_of_baseline(plans: PlanTable) -> list[Violation]:
    """Where selling only new units cannot keep a rule, such as the quota, the baseline need not."""
    if not (violations := audit(plans)):
        return []
    excused = {violation.rule for violation in audit(baseline_table(plans.scenario))}
    return [violation for violation in violations if violation.rule not in excused]


def _front(path: Path, record: PartRecord, scenario: Scenario, baseline: Plan) -> Front:
    plans = read_audited(path, scenario, record.rows).plans
    if (np.diff(plans.profit) > 0).any():
        raise InputError(Fault(str(path), "its rows were reordered.", "Sort them by profit, largest first."))
    return Front(plans, baseline, record.settings, record.seed or 0, record.evaluations, record.seconds)
