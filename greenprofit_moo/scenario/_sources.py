"""Finding a scenario's file, and choosing its reader."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from greenprofit_moo.scenario._entry import Entry
from greenprofit_moo.scenario._errors import Fault, Findings, InputError, nearest
from greenprofit_moo.scenario._text import read_text
from greenprofit_moo.scenario._yaml import parse_yaml

_EXAMPLES = Path(__file__).parent.parent / "examples"


def built_in_names() -> list[str]:
    return sorted(path.stem for path in _EXAMPLES.glob("*.yaml"))


def locate(reference: str, folder: Path, place: str, found: Findings) -> Path:
    """The file of a built-in name, or else the path from `folder`."""
    path, names = folder / os.path.expanduser(reference), built_in_names()
    if reference in names:
        if os.path.exists(path / "settings.csv"):
            found.notices.append(
                f"'{reference}' is the built-in scenario. For the folder, write ./{reference}."
            )
        return _EXAMPLES / f"{reference}.yaml"
    if reference.strip() and os.path.exists(path):
        return path
    beside = [str(Path(reference).parent / name) for name in _listing(path.parent)]
    meant = nearest(reference, names) or nearest(reference, beside, cutoff=0.8)
    mend = f"Did you mean '{meant}'?" if meant else f"The built-in names are {', '.join(names)}."
    problem = "is no file, folder or built-in name."
    fault = (
        Fault(place, f"'{reference}' {problem}", mend) if place else Fault(reference or "''", problem, mend)
    )
    raise InputError(*found.faults, fault)


def _listing(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)[:1000]
    except (OSError, ValueError):
        return []


def read_document(path: Path, found: Findings) -> Mapping[str, Any]:
    """The document as it was typed."""
    source = f"built-in {path.stem}" if path.parent == _EXAMPLES else str(path)
    data = parse_yaml(read_text(path), source, found.faults)
    if not isinstance(data, Entry):
        problem = "is empty." if data is None else "is not a scenario."
        raise InputError(
            Fault(source, problem, "To get one to start from: greenprofit convert smartphone FILE.")
        )
    data.place = source
    return data


def read_mapping(source: Mapping[str, Any], found: Findings) -> Mapping[str, Any]:
    return source
