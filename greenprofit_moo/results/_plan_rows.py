"""Writing plans as CSV, quickly enough for millions of cells. Every float reads back exactly."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._columns import COUNTS, OBJECTIVES
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.results._names import arrays_name
from greenprofit_moo.results._plan_arrays import needs_arrays, write_arrays

_CELLS_AT_ONCE = 200_000


def write_plans(
    path: Path,
    plans: PlanTable,
    leading_header: Sequence[str] = (),
    leading_cells: Sequence[Sequence[object]] = (),
) -> None:
    """One plan a row, after its leading cells, which must need no quotes. NaN becomes an empty cell.

    Of a catalogue, the row has only the objectives, and the decisions go into arrays beside the file.
    """
    if needs_arrays(plans.scenario):
        write_arrays(path.with_name(arrays_name(path.name)), plans)
        labels, values, counts = list(OBJECTIVES), plans.objectives, np.zeros(len(OBJECTIVES), dtype=bool)
    else:
        labels, values, counts = plans.columns.labels, plans.values, np.isin(plans.columns.groups, COUNTS)
    with whole_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        # The csv module quotes a name for a carriage return only if lines end with one.
        header = io.StringIO()
        csv.writer(header).writerow([*leading_header, *labels])
        file.write(header.getvalue().removesuffix("\r\n") + "\n")
        for row, cells in enumerate(_cells(values, counts)):
            leading = leading_cells[row] if leading_cells else ()
            file.write(",".join(["" if cell is None else str(cell) for cell in leading] + cells) + "\n")


def _cells(values: Floats, counts: NDArray[np.bool_]) -> Iterator[list[str]]:
    rows_at_once = max(1, _CELLS_AT_ONCE // values.shape[1])
    for start in range(0, len(values), rows_at_once):
        block = values[start : start + rows_at_once]
        cells = np.empty(block.shape, dtype=object)
        cells[:, counts] = _texts(block[:, counts], "{:.0f}".format)
        cells[:, ~counts] = _texts(block[:, ~counts], repr)
        yield from cells.tolist()


def _texts(values: Floats, spell: Callable[[float], str]) -> NDArray[np.object_]:
    # Spelling numbers is the slow part, and neighbouring plans share most of theirs.
    distinct, where = np.unique(values + 0.0, return_inverse=True)
    texts = np.array(list(map(spell, distinct.tolist())), dtype=object)
    texts[np.isnan(distinct)] = ""
    return texts[where.reshape(values.shape)]
