"""From Results to a result folder."""

from pathlib import Path

from greenprofit_moo.analysis._compare import ComparisonRow
from greenprofit_moo.formats._csv_writer import write_csv
from greenprofit_moo.formats._files import scratch_folder
from greenprofit_moo.model._outcomes import Sweep, known_curve, table_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.results import _names as layout
from greenprofit_moo.results._output import Placed, digest, put_in_place
from greenprofit_moo.results._plan_rows import write_plans
from greenprofit_moo.results._record import record_of, write_json
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._save import save


def write_results(results: Results, folder: Path) -> Placed:
    """Replace whatever an earlier command left in the folder. If writing fails, that stays as it was."""
    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder(folder) as staged:
        _write_files(results, staged)
        return put_in_place(staged, folder)


def _write_files(results: Results, folder: Path) -> None:
    scenario, baseline = results.scenario, results.baseline
    save(scenario, folder / layout.SCENARIO)
    write_plans(folder / layout.BASELINE, PlanTable.from_plans(scenario, [baseline]))
    if results.today is not None:
        write_plans(folder / layout.TODAY, PlanTable.from_plans(scenario, [results.today]))
    if results.front is not None:
        write_plans(folder / layout.FRONT, table_of(results.front))
    for sweep in (results.exact, results.heuristic):
        if sweep is not None:
            _write_sweep(sweep, folder)
    if results.comparison is not None:
        write_csv(folder / layout.COMPARISON, ComparisonRow._fields, results.comparison.rows)
    if alone := results.period_by_period:
        write_plans(folder / layout.PERIOD_BY_PERIOD, PlanTable.from_plans(scenario, [alone.plan]))
    record = record_of(results, digest(folder / layout.SCENARIO))
    write_json(folder / layout.RUN, record.model_dump_json(indent=2))


def _write_sweep(sweep: Sweep, folder: Path) -> None:
    columns = layout.SWEEP_COLUMNS[sweep.method]
    write_plans(
        folder / layout.SWEEPS[sweep.method],
        table_of(sweep),
        columns,
        [[getattr(point, name) for name in columns] for point in sweep],
    )
    if curve := known_curve(sweep):
        points = zip(curve.saving.tolist(), curve.profit.tolist(), strict=True)
        write_csv(folder / layout.BOUND_CURVE, layout.CURVE_COLUMNS, points)
