"""From a name, a path or a mapping to a Scenario."""

import gc
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from greenprofit_moo.errors import Fault, Findings, InputError
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.scenario._changes import Changes, apply_changes
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY
from greenprofit_moo.scenario._periods import check_periods
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario._sources import built_in_names, csv_files, locate, read_document, read_mapping
from greenprofit_moo.scenario._uncertain import uncertain_path_faults
from greenprofit_moo.scenario.checks._build import build
from greenprofit_moo.scenario.document._merge import merge
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.scenario.document._tidy import tidy


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Reading makes many objects and no cycles. Searching them again and again took 40% of a large load."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_garbage_collection()
def load(source: str | os.PathLike[str] | Mapping[str, Any] | Scenario, changes: Changes = ()) -> Scenario:
    """Read and check a scenario, or raise an InputError that lists all its faults.

    `source` is a built-in name, a .yaml or .xlsx file, a folder of CSV, a Scenario, or a mapping laid
    out like the YAML, whose tables may be DataFrames. `changes` are "path=value" strings, such as
    "grades.good.available=1500", or a mapping from path to value.
    """
    found = Findings([], [])
    try:
        document = _read(source, found)
    except InputError as error:
        raise InputError(*dict.fromkeys((*found.faults, *error.faults))) from None
    found.notices.extend(apply_changes(document, changes or (), found.faults))
    return scenario_of(document, found)


def document_of(scenario: Scenario) -> Entry:
    """The tidy document, to be changed in place."""
    return _read(scenario, Findings([], []))


def scenario_of(document: Entry, found: Findings) -> Scenario:
    """`found` holds what reading and changing the document brought up."""
    try:
        scenario = build(document, found.faults)
        if faults := list(uncertain_path_faults(document)):
            raise InputError(*dict.fromkeys(faults))
        check_periods(scenario, document.entries("periods"))
    except InputError as error:
        # A sheet or column that was passed over is often the cause.
        for notice in found.notices:
            error.add_note(f"Warning: {notice}")
        raise
    if any(
        PRICE_SENSITIVITY.name in row for name in ("segments", "grades") for row in document.entries(name)
    ):
        from greenprofit_moo.scenario._pivot import pivoted

        scenario = load(pivoted(scenario, document))
    scenario._notices = tuple(found.notices)
    return scenario


def _read(source: object, found: Findings) -> Entry:
    if isinstance(source, Scenario):
        source = to_document(source)
    if isinstance(source, Mapping):
        return _extended(read_mapping(source, found), (), found)
    if not isinstance(source, str | os.PathLike):
        mend = "Give a built-in name, a path, or a mapping of tables."
        raise InputError(Fault("scenario", f"is a {type(source).__name__}.", mend))
    is_path = not isinstance(source, str) and os.path.exists(source)
    path = Path(source) if is_path else locate(os.fspath(source), Path())
    if source in built_in_names() and "settings.csv" in csv_files(Path(source)):
        found.notices.append(f"'{source}' means the built-in scenario. For the folder, write ./{source}.")
    return _extended(read_document(path, found), (path,), found)


def _extended(raw: Mapping[str, Any], chain: tuple[Path, ...], found: Findings) -> Entry:
    """The tidy document, laid over its base. `chain` holds the files so far, and ends with its own."""
    patch = tidy(raw, Scenario, found.faults)
    reference, document = patch.pop("extends", None), Entry()
    if reference is BROKEN or patch.get("format") is BROKEN:
        # Without the base, or in a format that is not known, all further faults would be guesses.
        raise InputError(*found.faults)
    if chain and patch.get("name") is None:
        patch["name"] = " ".join(chain[-1].resolve().stem.split())
    if reference:
        place = patch.fault("extends", "").place
        folder = Path() if not chain else chain[-1] if chain[-1].is_dir() else chain[-1].parent
        base = locate(reference, folder, place)
        if base.resolve() in (path.resolve() for path in chain):
            loop = " -> ".join(path.name for path in (*chain, base))
            raise InputError(Fault(place, f"makes a loop: {loop}.", "Remove one extends."))
        if len(chain) > _limits.EXTENDS_DEPTH:
            problem = f"is past the limit of {_limits.EXTENDS_DEPTH} files that extend one another."
            raise InputError(Fault(place, problem, "Flatten them with convert."))
        document = _extended(read_document(base, found), (*chain, base), found)
    merge(document, patch, found.faults)
    return document
