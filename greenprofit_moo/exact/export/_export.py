"""The MILP for one saving target as a file that any solver reads. docs/exact.md says what it covers."""

import json
import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.exact._clock import run_alone
from greenprofit_moo.exact.export._formats import lp_lines, mps_lines
from greenprofit_moo.exact.export._whole_milp import WholeMilp, whole_milp
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._columns import COUNTS
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.scenario._schema import Scenario

_COMMENT_MARKS = {".mps": "*", ".lp": "\\"}
# Some readers take lines of at most 255 characters.
_LONGEST_NAME = 200
_SECONDS = 60.0

_LEGEND = """\
Whole numbers: units_N, takeback_N, run_N, buy_N, sell_N and stock_N. The binary open_run_N pays a fixed cost.
sales_N and buyback_N are tables of profit, by the units sold in a market and by a grade's takeback. The
weights TABLE_point_K mix points of one concave piece; the binary TABLE_from_P says that it is piece P or a
later one; rows TABLE_quantity_Q tie the mix to the variables. Units that only their market depends on, such
as new ones without an impact or returns, are chosen within its table, and their variable is fixed at 0.
Row flow_N: what is left of an item is recycled; its cost and impact are in the other coefficients.
Other rows: quota, cores, resource, supply, saving, most_run_N (big-M) and lot_N (cuts for lot sizing).
With periods, a name ends in _t and the period's number. The column "constant" is fixed at 1.
"""


def export_milp(scenario: Scenario, delta: float, target: Path, *, force: bool = False) -> list[str]:
    """Write `target`, an .mps or .lp file. Returns the paragraphs at its top that say what it covers."""
    if faults := list(_faults(delta, target, force)):
        raise InputError(*faults)
    milp = run_alone(lambda clock: whole_milp(scenario, delta, clock), _SECONDS)
    suffix = target.suffix.lower()
    coverage = list(_coverage(scenario, delta, milp, suffix))
    header = [line for text in coverage for line in (*textwrap.wrap(text, 105), "")]
    header += [*_LEGEND.splitlines(), "", *_names(scenario)]
    comments = "".join(f"{_COMMENT_MARKS[suffix]} {line}".rstrip() + "\n" for line in header)
    with whole_file(target) as scratch:
        lines = (lp_lines if suffix == ".lp" else mps_lines)(milp.program)
        scratch.write_text(comments + "".join(f"{line}\n" for line in lines), encoding="ascii")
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


def _coverage(scenario: Scenario, delta: float, milp: WholeMilp, suffix: str) -> Iterator[str]:
    yield (
        f"greenprofit MILP, format 2, of {_quoted(scenario.name)}: the greatest profit in "
        f"{_quoted(scenario.units.currency)}, with a saving of at least {delta!r} "
        f"{_quoted(scenario.units.impact)}."
    )
    if suffix == ".lp":
        yield "The objective is the profit, and is maximised."
    else:
        yield "The objective is MINUS the profit, and is minimised: change the sign of the optimum."
    yield (
        "It covers takeback, the quota, operations, purchases, spare parts, stock, recycling, limits and "
        "fixed costs. Prices are not variables: greenprofit has worked out the best ones for the quantities, "
        "and the file takes their value from tables. So it checks the search over plans, but "
        "not those tables."
    )
    if milp.is_out_of_reach:
        ending = (
            "so the file has no solution"
            if milp.is_exact
            else "though the file's coarse tables may hide that"
        )
        yield f"The target is out of reach: no plan saves that much, {ending}."
    elif milp.is_exact:
        yield (
            "The tables never underrate profit, and are exact around the best plans. HiGHS has confirmed "
            f"that the file's optimum is the model's: a profit of {milp.best_profit:.10g}."
        )
    else:
        known = (
            "No plan is known."
            if milp.best_profit is None
            else f"The best plan known earns {milp.best_profit:.10g}."
        )
        yield (
            "The tables never underrate profit, and are finest around the best plans. So the file's greatest "
            f"profit is an upper bound on the model's; the two were not confirmed to be equal. {known}"
        )
    if milp.is_limited_by_profit:
        yield (
            "Nothing in the data limits some operations that have a fixed cost. Their big-M values hold for "
            "every plan that earns about as much as the best one."
        )
    if milp.unpaid:
        yield (
            f"No limit could be derived for {', '.join(milp.unpaid)}. Their fixed costs are left out. "
            "Give them a capacity to mend that."
        )


def _names(scenario: Scenario) -> Iterator[str]:
    model = model_of(scenario)
    names: dict[str, Sequence[str | None]] = {f"{group}_": model.columns.names[group] for group in COUNTS}
    names |= {
        f"{block}_": model.network.rows[block].names for block in ("flow", "cores", "resource", "supply")
    }
    names["sales_"] = [market.label for market in model.markets if market.period == 0]
    names["buyback_"], names["_t"] = model.columns.names["takeback"], model.columns.periods
    for prefix, named in names.items():
        yield from (
            f"{prefix}{number}: {_quoted(name)}" for number, name in enumerate(named, start=1) if name
        )


def _quoted(name: str) -> str:
    """In ASCII and on one line, so that no name can end a comment."""
    text = json.dumps(name)
    return text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + '..."'
