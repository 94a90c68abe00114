"""The decisions of a catalogue's plans, which are too many for columns: NumPy arrays beside the CSV file.

Each group of decisions is an array of plans by periods by names. It is written and read a plan at a time,
so that a front of gigabytes is never copied.
"""

import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._columns import COUNTS, GROUPS, Columns
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._schema import Scenario

# All that format 2 could hold keeps its columns.
_MOST_MARKETS, _MOST_PERIODS_TIMES_ENTRIES = 50, 100_000


def needs_arrays(scenario: Scenario) -> bool:
    offers = offers_of(scenario)
    named = (offers, scenario.grades, scenario.items, scenario.operations)
    entries = sum(map(len, (*named, scenario.segments, scenario.competitors, scenario.resources)))
    markets = len({offer.market for offer in offers})
    return markets > _MOST_MARKETS or len(scenario.periods) * entries > _MOST_PERIODS_TIMES_ENTRIES


def write_arrays(path: Path, plans: PlanTable) -> None:
    """Counts take the smallest type that holds them, and are 0 in a row without a plan."""
    with (
        whole_file(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for key, names in _names(plans.columns).items():
            with archive.open(f"{key}.npy", "w", force_zip64=True) as file:
                npy.write_array(file, np.array(names, dtype=str))
        for group in GROUPS:
            values = plans.group(group)
            kind = _smallest_type(values) if group in COUNTS else np.dtype(float)
            with archive.open(f"{group}.npy", "w", force_zip64=True) as file:
                header = {"descr": kind.str, "fortran_order": False, "shape": values.shape}
                npy.write_array_header_1_0(file, header)
                for plan in values:
                    file.write((np.nan_to_num(plan) if group in COUNTS else plan).astype(kind).tobytes())


def read_arrays(path: Path, scenario: Scenario, objectives: Floats) -> PlanTable:
    """`objectives` are the rows of the CSV file. Where they are blank, there is no plan."""
    plans = PlanTable.blank(scenario, len(objectives))
    try:
        with zipfile.ZipFile(path) as archive:
            for key, names in _names(plans.columns).items():
                with archive.open(f"{key}.npy") as file:
                    if tuple(npy.read_array(file).tolist()) != names:
                        mend = "Give the scenario that was solved."
                        raise InputError(Fault(str(path), f"its {key} are not the scenario's.", mend))
            for group in GROUPS:
                with archive.open(f"{group}.npy") as file:
                    _fill(plans.group(group), file, group)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError) as error:
        mend = "Restore it and its CSV file from a copy, or solve again."
        raise InputError(
            Fault(str(path), f"is damaged, or does not go with its CSV file ({error}).", mend)
        ) from None
    plans.objectives[:] = objectives
    plans.values[np.isnan(objectives).all(axis=1)] = np.nan
    return plans


def _names(columns: Columns) -> dict[str, tuple[str, ...]]:
    periods = tuple(period or "" for period in columns.periods)
    return {"periods": periods, **{f"{group}_names": columns.names[group] for group in GROUPS}}


def _smallest_type(counts: Floats) -> np.dtype[Any]:
    return np.min_scalar_type(int(np.fmax.reduce(counts, axis=None, initial=0)))


def _fill(values: Floats, file: IO[bytes], group: str) -> None:
    npy.read_magic(file)
    shape, is_transposed, kind = npy.read_array_header_1_0(file)
    if shape != values.shape or is_transposed or kind.kind not in "uif":
        raise ValueError(f"{group} is not {values.shape} numbers: the CSV file's rows by periods by names")
    for plan in values:
        plan[:] = np.frombuffer(file.read(plan.size * kind.itemsize), kind).reshape(plan.shape)
