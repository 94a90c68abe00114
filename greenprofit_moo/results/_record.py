"""run.json: what a result folder holds, and every fact that is not in its tables."""

import hashlib
import json
import math
import re
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, NonNegativeInt, PositiveInt, ValidationError

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.formats._text import read_text
from greenprofit_moo.model._outcomes import Sweep, known_curve
from greenprofit_moo.results._names import FORMAT, FORMAT_WITHOUT_ARRAYS, RUN
from greenprofit_moo.results._plan_arrays import needs_arrays
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.document._plain import to_document

SOLVE_AGAIN = "Restore the folder from a copy, or solve again."


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class PartRecord(_Record):
    """A front or a sweep. `rows` lets a reader notice a table that was cut short."""

    rows: NonNegativeInt
    settings: dict[str, Any]
    seed: int | None
    evaluations: int
    seconds: float
    target_seconds: list[float] = []


class CurveRecord(_Record):
    rows: PositiveInt
    most_profit: tuple[float, float]
    most_saving: tuple[float, float]


class MomentRecord(_Record):
    evaluations: int
    seconds: float
    hypervolume_ratio: float


class ComparisonRecord(_Record):
    rows: NonNegativeInt
    conflicts: list[str]
    convergence: list[MomentRecord]
    loose_stretches: list[tuple[float, float]] = []
    worst_tight_gap: float | None = None


class PeriodByPeriodRecord(_Record):
    gap: float | None
    seconds: float


class TodayRecord(_Record):
    has_plan: bool
    notes: list[str]
    could_save: float | None = 0.0
    """None if there is no limit to it."""

    def most_saved(self) -> float:
        """Earlier versions had the amount only in the words of a note."""
        if "could_save" in self.model_fields_set:
            return math.inf if self.could_save is None else self.could_save
        found = re.search(r"production might be up to (\d[\d,]*|inf) ", " ".join(self.notes))
        return float(found[1].replace(",", "")) if found else 0.0


class RunRecord(_Record):
    """`settings`, `seed`, `evaluations` and `seconds` sum up the parts. Format 1 lacks what has a default."""

    format: int
    command: str
    interrupted: bool
    settings: dict[str, Any]
    seed: int | None
    versions: dict[str, str]
    evaluations: int
    seconds: float
    hypervolume_ratio: float | None
    worst_gap: float | None
    worst_front_gap: float | None = None
    scenario_sha256: str
    scenario_content_sha256: str
    front: PartRecord | None
    sweep_exact: PartRecord | None
    sweep_nsga2: PartRecord | None
    bound_curve: CurveRecord | None
    comparison: ComparisonRecord | None
    period_by_period: PeriodByPeriodRecord | None = None
    today: TodayRecord | None = None


def content_digest(scenario: Scenario) -> str:
    """Unlike the file's digest, this survives a change of line ends or comments."""
    return hashlib.sha256(json.dumps(to_document(scenario), sort_keys=True).encode()).hexdigest()


def read_versioned_json(path: Path, newest: int, mend: str) -> dict[str, Any]:
    """A JSON file of ours, whose format is not past the `newest`."""
    text = read_text(path)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(Fault(str(path), f"is not valid JSON ({error}).", mend)) from None
    found = document.get("format") if isinstance(document, dict) else None
    if type(found) is not int or found < 1:
        raise InputError(Fault(str(path), "was not written by greenprofit: it has no format number.", mend))
    if found > newest:
        problem = f"has format {found}, but this version reads only up to format {newest}."
        raise InputError(Fault(str(path), problem, "Upgrade greenprofit-moo."))
    return document


def write_json(path: Path, text: str) -> None:
    with whole_file(path) as scratch:
        scratch.write_bytes(text.encode() + b"\n")


def read_record(folder: Path) -> RunRecord:
    path, mend = folder / RUN, "Name the folder that greenprofit run, front or sweep wrote."
    if not folder.is_dir():
        raise InputError(
            Fault(str(folder), "is not a folder." if folder.exists() else "does not exist.", mend)
        )
    if not path.is_file():
        raise InputError(Fault(str(folder), f"is not a result folder: it has no {RUN}.", mend))
    document = read_versioned_json(path, FORMAT, SOLVE_AGAIN)
    try:
        return RunRecord.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
        problem = f"is damaged or foreign ({'.'.join(map(str, first['loc']))}: {first['msg']})."
        raise InputError(Fault(str(path), problem, SOLVE_AGAIN)) from None


def record_of(results: Results, scenario_sha256: str) -> RunRecord:
    parts = {
        name: PartRecord(
            rows=len(part),
            settings=dict(part.settings),
            seed=part.seed,
            evaluations=part.evaluations,
            seconds=part.seconds,
            target_seconds=[point.seconds for point in part] if isinstance(part, Sweep) else [],
        )
        for name, part in (("exact", results.exact), ("nsga2", results.heuristic), ("front", results.front))
        if part is not None
    }
    curve, comparison = None if results.exact is None else known_curve(results.exact), results.comparison
    alone = results.period_by_period
    could_save = results.today_could_save if math.isfinite(results.today_could_save) else None
    today = TodayRecord(
        has_plan=results.today is not None, notes=list(results.today_notes), could_save=could_save
    )
    return RunRecord(
        format=FORMAT if needs_arrays(results.scenario) else FORMAT_WITHOUT_ARRAYS,
        command=results.command,
        interrupted=results.interrupted,
        settings={name: value for part in parts.values() for name, value in part.settings.items()},
        seed=next((part.seed for part in parts.values() if part.seed is not None), None),
        versions=dict(results.versions),
        evaluations=sum(part.evaluations for part in parts.values()),
        seconds=sum(part.seconds for part in parts.values()),
        hypervolume_ratio=comparison.hypervolume_ratio if comparison else None,
        worst_gap=comparison.worst_gap if comparison else None,
        worst_front_gap=comparison.worst_front_gap if comparison else None,
        scenario_sha256=scenario_sha256,
        scenario_content_sha256=content_digest(results.scenario),
        front=parts.get("front"),
        sweep_exact=parts.get("exact"),
        sweep_nsga2=parts.get("nsga2"),
        bound_curve=None
        if curve is None
        else CurveRecord(
            rows=len(curve.saving), most_profit=curve.most_profit, most_saving=curve.most_saving
        ),
        comparison=None
        if comparison is None
        else ComparisonRecord(
            rows=len(comparison.rows),
            conflicts=list(comparison.conflicts),
            convergence=[MomentRecord(**moment._asdict()) for moment in comparison.convergence],
            loose_stretches=list(comparison.loose_stretches),
            worst_tight_gap=comparison.worst_tight_gap,
        ),
        period_by_period=PeriodByPeriodRecord(gap=alone.gap, seconds=alone.seconds) if alone else None,
        today=today if today.has_plan or today.notes else None,
    )
