"""The MILP for one saving target as a file that any solver reads. docs/exact.md says what it covers."""

import json
import math
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path

import highspy

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.exact._clock import Jobs, result_of
from greenprofit_moo.exact.export._full_model import FullModel
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._plan import group_names
from greenprofit_moo.scenario._schema import Scenario

_COMMENT_MARKS = {".mps": "*", ".lp": "\\"}
# Some readers take lines of at most 255 characters.
_LONGEST_NAME = 200
_SECONDS_FOR_A_PLAN = 60.0

_LEGEND = """\
Whole numbers: units_reman, takeback_K, run_J and buy_I. Binary: open_J pays an operation's fixed cost.
sales and buyback_K are tables of profit by units_reman and by takeback_K. Row TABLE_units ties a table to
its variable, the binary TABLE_piece_P picks one concave piece, and TABLE_P_at_N weighs N units in it.
Row flow_I: what is left of an item is recycled; its cost and impact are in the other coefficients.
Other rows: quota, reman_limit (units_reman <= all takeback), resource_R, saving, and runs_J (big-M).
"""


def export_milp(scenario: Scenario, delta: float, target: Path, *, force: bool = False) -> list[str]:
    """Write `target`, an .mps or .lp file. Returns the paragraphs at its top that say what it covers."""
    if faults := list(_faults(delta, target, force)):
        raise InputError(*faults)
    with Jobs(1) as jobs:
        full = result_of(jobs.start(lambda clock: FullModel(scenario, delta, clock), _SECONDS_FOR_A_PLAN))
    coverage, suffix = list(_coverage(scenario, delta, full)), target.suffix.lower()
    header = [line for text in coverage for line in (*textwrap.wrap(text, 105), "")]
    header += [*_LEGEND.splitlines(), "", *_names(scenario)]
    comments = "".join(f"{_COMMENT_MARKS[suffix]} {line}".rstrip() + "\n" for line in header)
    with whole_file(target) as scratch:
        scratch.write_text(comments + _text(full, suffix), encoding="ascii")
    return coverage


def _faults(delta: float, target: Path, force: bool) -> Iterator[Fault]:
    if not math.isfinite(delta):
        yield Fault("delta", f"{delta!r} is not a finite number.")
    if target.suffix.lower() not in _COMMENT_MARKS:
        yield Fault(str(target), "is not a kind of file that export writes.", "End its name in .mps or .lp.")
    if target.is_dir():
        yield Fault(str(target), "is a folder.", "Give the name of a file.")
    elif target.exists() and not force:
        yield Fault(str(target), "is already there.", "Give another name, or --force to replace it.")
    elif not target.parent.is_dir():
        yield Fault(str(target), "is in a folder that does not exist.", "Make the folder first.")


def _text(full: FullModel, suffix: str) -> str:
    highs = full.model.loaded()
    model = highs.getLp()
    model.sense_, model.col_cost_ = highspy.ObjSense.kMaximize, full.model.cost + 0.0
    model.model_name_, model.col_names_, model.row_names_ = "greenprofit", full.columns, full.rows
    highs.passModel(model)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model" + suffix)
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise OSError(f"Could not write {path}.")
        return path.read_text(encoding="ascii")


def _coverage(scenario: Scenario, delta: float, full: FullModel) -> Iterator[str]:
    currency = _quoted(scenario.units.currency)
    yield (
        f"greenprofit MILP, format 1, of {_quoted(scenario.name)}: maximise profit in {currency}, with a "
        f"saving of at least {delta!r} {_quoted(scenario.units.impact)}."
    )
    yield (
        "It covers takeback, the quota, operations, purchases, recycling, limits and fixed costs. Prices and "
        "new units are not variables: greenprofit has worked out the best ones for each quantity, and the "
        "file takes their value from tables. So it checks the search over plans, but not those tables."
    )
    if full.exact_ranges:
        ranges = (
            f"{name} " + (", ".join(f"{first:.0f} to {last:.0f}" for first, last in spans) or "nowhere")
            for name, spans in full.exact_ranges.items()
        )
        yield (
            "The tables span every quantity and never underrate profit, so the file's optimum is an upper "
            "bound on the model's. They are finest around the best plans. The two optima are equal if the "
            f"file's solution lies where they are exact: {'; '.join(ranges)}."
        )
    else:
        yield "The tables are exact at every whole quantity, so the file's optimum is the model's."
    if full.limited_by_profit:
        yield (
            "Nothing in the data limits some operations that have a fixed cost. Their big-M values hold for "
            f"every plan that earns at least {full.least_profit:.10g}, as a known plan does."
        )
    if full.unpaid:
        yield (
            f"No limit could be derived for {', '.join(full.unpaid)}. Their fixed costs are left out, so the "
            "file's optimum is only an upper bound. Give them a capacity to mend that."
        )


def _names(scenario: Scenario) -> Iterator[str]:
    groups = group_names(scenario)
    for kind, names in (
        ("grade K", groups["takeback"]),
        ("operation J", groups["run"]),
        ("item I", [item.name for item in scenario.items]),
        ("resource R", [resource.name for resource in scenario.resources]),
    ):
        yield from (f"{kind} = {number}: {_quoted(name)}" for number, name in enumerate(names, start=1))


def _quoted(name: str) -> str:
    """In ASCII and on one line, so that no name can end a comment."""
    text = json.dumps(name)
    return text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + '..."'
