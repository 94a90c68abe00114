"""The files of `sensitivity`, `stress` and `equilibrium`, alone in a folder or beside results of the same
scenario. Each has tables for people, and a record from which the page is made."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from greenprofit_moo.analysis.whatif._equilibrium import Equilibrium, scenario_after, seller_rows
from greenprofit_moo.analysis.whatif._sensitivity import LIMIT_COLUMNS, Sensitivity, limit_rows, swing_rows
from greenprofit_moo.analysis.whatif._stress import Stress, draw_rows, summary_rows
from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._csv_writer import write_csv
from greenprofit_moo.formats._files import CLOSE_IT, is_locked, move_together, scratch_folder
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.results import _names as layout
from greenprofit_moo.results._lock import looks_empty
from greenprofit_moo.results._output import recorded, stale_what_ifs
from greenprofit_moo.results._plan_rows import write_plans
from greenprofit_moo.results._record import content_digest, read_record, read_versioned_json, write_json
from greenprofit_moo.results._results import installed_versions
from greenprofit_moo.results._whatif_checks import is_whole
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._save import save
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.document._plain import to_document

Found = Sensitivity | Stress | Equilibrium
_KINDS: dict[str, type[Found]] = {"sensitivity": Sensitivity, "stress": Stress, "equilibrium": Equilibrium}


class WhatIfs(NamedTuple):
    """Those that a folder holds for one scenario."""

    sensitivity: Sensitivity | None = None
    stress: Stress | None = None
    equilibrium: Equilibrium | None = None
    notices: tuple[str, ...] = ()
    """Why a record was passed over."""


def journal_in(folder: Path, command: str) -> Path:
    """It is there only while the command is unfinished."""
    return folder / f".{command}.journal"


def prepare_what_if(folder: Path, command: str, scenario: Scenario, request: Any, force: bool) -> None:
    """Raise an InputError if its files cannot go there. The same `request` may always be repeated."""

    def refuse(problem: str, mend: str) -> InputError:
        return InputError(Fault(str(folder), problem, mend))

    ours, files = _digest_in(folder, scenario), layout.WHAT_IF_FILES[command]
    holds_results = (folder / layout.RUN).exists()
    if blocked := [name for name in files if (folder / name).is_dir() or is_locked(folder / name)]:
        raise refuse(f"{some_of(blocked)} cannot be replaced.", f"{CLOSE_IT}, or give another --out.")
    if force:
        return
    mend = "Give another --out, or add --force to replace that."
    if stale := stale_what_ifs(folder, ours):
        raise refuse(f"holds {some_of(stale, 2)}, of another scenario.", mend)
    present = [name for name in files if (folder / name).exists()]
    if present and recorded(folder / layout.record_name(command), "request") != request:
        raise refuse(f"holds {some_of(present, 2)}, from other settings.", mend)
    is_ours = holds_results or any((folder / layout.record_name(name)).exists() for name in _KINDS)
    if not is_ours and not looks_empty(folder):
        raise refuse(
            "is not empty.", "Name a new folder or one with results of this scenario, or add --force."
        )


def write_what_if(folder: Path, command: str, scenario: Scenario, request: Any, found: Found) -> None:
    """All of its files or none. Those of another scenario go."""
    ours, files = _digest_in(folder, scenario), layout.WHAT_IF_FILES[command]
    record = {
        "format": layout.WHAT_IF_FORMAT,
        "request": request,
        "versions": installed_versions(),
        "holds_for": list(dict.fromkeys([content_digest(scenario), ours])),
        "found": TypeAdapter(_KINDS[command]).dump_python(found, mode="json"),
        "scenario": to_document(scenario),
    }
    with scratch_folder(folder) as staged:
        _write_tables(staged, scenario, found)
        write_json(staged / layout.record_name(command), json.dumps(record))
        earlier = dict.fromkeys(
            [*stale_what_ifs(folder, ours), *(one for one in files if (folder / one).exists())]
        )
        move_together(
            [(folder / name, staged / "earlier" / name) for name in earlier]
            + [(staged / name, folder / name) for name in reversed(files) if (staged / name).exists()]
        )


def read_what_ifs(folder: Path, scenario: Scenario) -> WhatIfs:
    found: dict[str, Any] = {}
    notices = []
    for command, kind in _KINDS.items():
        if not (path := folder / layout.record_name(command)).is_file():
            continue
        again = f"Run greenprofit {command} again."
        try:
            record = read_versioned_json(path, layout.WHAT_IF_FORMAT, again)
            if content_digest(scenario) not in str(record.get("holds_for")):
                raise InputError(Fault(str(path), "is of another scenario.", again))
            stored = TypeAdapter(kind).validate_python(record.get("found"))
            if not is_whole(stored, scenario):
                raise InputError(Fault(str(path), "is damaged.", again))
            found[command] = stored
        except ValidationError:
            notices.append(f"{path.name} is left out: it is damaged. {again}")
        except InputError as error:
            notices.append(f"{path.name} is left out: it {error.faults[0].problem} {error.faults[0].mend}")
    return WhatIfs(**found, notices=tuple(notices))


def _digest_in(folder: Path, scenario: Scenario) -> str:
    """Of the scenario that the folder is about. Its results may predate `uncertain` and the rivals' costs."""
    if not (folder / layout.RUN).exists():
        return content_digest(scenario)
    theirs = read_record(folder).scenario_content_sha256
    if theirs != content_digest(scenario):
        solved = load(folder / layout.SCENARIO)
        if content_digest(solved) != theirs or _as_solved(solved) != _as_solved(scenario):
            mend = "Solve this one into it first, or give another --out."
            raise InputError(Fault(str(folder), "holds the results of another scenario.", mend))
    return theirs


def _as_solved(scenario: Scenario) -> Scenario:
    rivals = tuple(rival.model_copy(update={"cost": None}) for rival in scenario.competitors)
    return scenario.model_copy(update={"format": 2, "uncertain": (), "competitors": rivals})


def _write_tables(folder: Path, scenario: Scenario, found: Found) -> None:
    def write(name: str, rows: Sequence[Mapping[str, Any]], header: Sequence[str] = ()) -> None:
        write_csv(folder / name, header or list(rows[0]), (row.values() for row in rows))

    if isinstance(found, Sensitivity):
        write(layout.SENSITIVITY, swing_rows(found))
        write(layout.LIMITS, limit_rows(found), LIMIT_COLUMNS)
    elif isinstance(found, Stress):
        write(layout.STRESS, draw_rows(found))
        write(layout.STRESS_SUMMARY, summary_rows(found))
    else:
        write(layout.EQUILIBRIUM, seller_rows(found))
        after = scenario_after(scenario, found)
        save(after, folder / layout.EQUILIBRIUM_SCENARIO)
        write_plans(folder / layout.EQUILIBRIUM_PLAN, PlanTable.from_plans(after, [found.plan]))
