"""Reading plans: as we wrote them, or as a user saved them from a spreadsheet."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._number_table import read_number_table
from greenprofit_moo.model._columns import OBJECTIVES, columns_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import quantities_of, recycled
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.results._names import ARRAYS, arrays_name
from greenprofit_moo.results._plan_arrays import needs_arrays, read_arrays
from greenprofit_moo.results._plan_file import read_picked_plan
from greenprofit_moo.scenario._schema import Scenario

_SWEEP_NUMBERS = ("delta", "bound", "gap")
_MAY_BE_ABSENT = ("run:", "buy:", "sell:", "stock:", "recycle:")


@dataclass(frozen=True)
class PlanFile:
    """Everything is in the order of the file's rows."""

    plans: PlanTable
    """A row without a plan is all NaN."""
    has_plan: NDArray[np.bool_]
    places: list[str]
    numbers: dict[str, Floats]
    """Those of delta, bound and gap that the file has. A blank is NaN."""
    statuses: list[str] | None
    absent: list[str]
    """The plan's columns that the file lacks."""
    notices: list[str]


def read_plans(path: Path | str, scenario: Scenario) -> PlanFile:
    """Where it is blank or absent, run:, buy:, sell: or stock: is 0, and recycle: whatever is left over."""
    if (picked := read_picked_plan(Path(path), scenario)) is not None:
        _fill_blanks(picked, has_plan := np.array([True]))
        return PlanFile(picked, has_plan, [str(path)], numbers={}, statuses=None, absent=[], notices=[])
    path = Path(path)
    if path.name.endswith(ARRAYS):
        path = path.with_name(path.name.removesuffix(ARRAYS) + ".csv")
    arrays = path.parent / arrays_name(path.name)
    columns = list(OBJECTIVES) if arrays.is_file() else columns_of(scenario).labels
    table = read_number_table(path, [*columns, *_SWEEP_NUMBERS], texts=["status"])
    absent = [name for name in columns if name not in table.numbers]
    if needed := [name for name in absent if not name.startswith(_MAY_BE_ABSENT)]:
        mend = "Plans need the columns of front.csv, for the same scenario."
        if needs_arrays(scenario) and not arrays.is_file():
            mend = f"A catalogue's decisions are in {arrays.name}, which must lie beside it."
        raise InputError(Fault(str(path), f"has no column {some_of(needed)}.", mend))
    values = np.full((len(table.places), len(columns)), np.nan)
    for index, name in enumerate(columns):
        values[:, index] = table.numbers.get(name, np.nan)
    has_plan = np.asarray(~np.isnan(values).all(axis=1))
    plans = read_arrays(arrays, scenario, values) if arrays.is_file() else PlanTable(scenario, values)
    _fill_blanks(plans, has_plan)
    statuses = table.texts.get("status")
    return PlanFile(
        plans,
        has_plan,
        table.places,
        {name: table.numbers[name].copy() for name in _SWEEP_NUMBERS if name in table.numbers},
        None if statuses is None else [status.lower() for status in statuses],
        absent,
        table.notices,
    )


def _fill_blanks(plans: PlanTable, has_plan: NDArray[np.bool_]) -> None:
    def blanks(group: str) -> NDArray[np.bool_]:
        return np.isnan(plans.group(group)) & has_plan[:, np.newaxis, np.newaxis]

    for group in ("run", "buy", "sell", "stock"):
        plans.group(group)[blanks(group)] = 0
    plans.group("buyback_price")[blanks("buyback_price") & (plans.group("takeback") == 0)] = 0
    if (unknown := blanks("recycle")).any():
        left = recycled(model_of(plans.scenario), np.nan_to_num(quantities_of(plans)))
        plans.group("recycle")[unknown] = left[unknown]
