"""The plan that `pick` chose: as text, as JSON and as a workbook."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from greenprofit_moo.analysis._answers import answers_of, measures_of
from greenprofit_moo.analysis._breakdown import resource_capacity, resource_use
from greenprofit_moo.analysis._pick import Choice, Rounding
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._remarks import price_remarks
from greenprofit_moo.analysis._rounding import chargeable
from greenprofit_moo.analysis._wording import counted, gap_percent, number, price_text
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._files import CLOSE_IT, is_locked, whole_file
from greenprofit_moo.model._plan import PeriodPlan, Plan, PlanTable
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._plan_tables import (
    Cell,
    PlanSheet,
    list_sheet,
    orders_over_time,
    over_time,
    part_numbers,
    workbook_sheets,
)
from greenprofit_moo.report._summary import aligned, labelled, plan_lines, today_lines
from greenprofit_moo.results._names import PLAN_FILES
from greenprofit_moo.results._plan_file import PLAN_FORMAT, UNITS_SOLD

_MOST_ROWS = 40
_MOST_PERIODS, _PERIODS_ABREAST = 12, 6
_SEE_WORKBOOK = "--out plan.xlsx writes all."
_BASELINE_KEYS = (
    "profit",
    "saving",
    "price_new",
    "price_reman",
    "units_new",
    "units_reman",
    "price",
    UNITS_SOLD,
)


def choice_text(pool: PlanPool, choice: Choice, today: Plan | None = None) -> str:
    answers, table = answers_of(pool), PlanTable.from_plans(pool.scenario, [choice.plan])
    lines = [
        *labelled("Rule", choice.reason),
        *(today_lines("This plan", choice.plan, today, answers) if today else ()),
        *plan_lines("Plan", choice.plan, answers),
        *labelled("Rounding", *_rounding(pool, choice)),
        *labelled("Source", _source(pool, choice)),
    ]
    if pool.scenario.periods:
        return "\n".join([*lines, *_period_lines([*over_time(table), *orders_over_time(table)])])
    many_offers = len(choice.plan.units) > 2
    for group in (*(["units"] if many_offers else []), "sell", "run", "buy"):
        lines += _list_lines(list_sheet(table, group), answers.money.decimals)
    return "\n".join(lines)


def _list_lines(sheet: PlanSheet, money_decimals: int) -> Iterator[str]:
    rows = [
        [*map(_text, cells), number(float(money or 0), money_decimals)]
        for *cells, money in sheet.rows[:_MOST_ROWS]
    ]
    if rows:
        yield from ["", *aligned([[sheet.title, *sheet.header[1:]], *rows], text_column=0)]
    if len(sheet.rows) > len(rows):
        yield f"... and {counted(len(sheet.rows) - len(rows), 'more row')}; {_SEE_WORKBOOK}"


def _period_lines(sheets: list[PlanSheet]) -> Iterator[str]:
    """All sheets share their columns, a few periods at a time."""
    periods = sheets[0].header[1:]
    for first in range(0, min(len(periods), _MOST_PERIODS), _PERIODS_ABREAST):
        shown, rows = slice(first, first + _PERIODS_ABREAST), []
        blank = [""] * len(periods[shown])
        for sheet in filter(lambda sheet: sheet.rows, sheets):
            rows += [["", *blank], [sheet.title, *periods[shown]]]
            rows += [[f"  {name}", *map(_text, cells[shown])] for name, *cells in sheet.rows[:_MOST_ROWS]]
            if len(sheet.rows) > _MOST_ROWS:
                rows.append([f"  ... and {len(sheet.rows) - _MOST_ROWS:,} more", *blank])
        yield from aligned(rows, text_column=0)
    if len(periods) > _MOST_PERIODS:
        yield f"... and {counted(len(periods) - _MOST_PERIODS, 'more period')}; {_SEE_WORKBOOK}"


def _text(cell: Cell) -> str:
    if isinstance(cell, int | float):
        return price_text(cell) if isinstance(cell, float) else f"{cell:,}"
    return cell or ""


def _rounding(pool: PlanPool, choice: Choice) -> list[str]:
    if choice.rounding is None:
        return []
    (step, before), plan, (money, impact) = choice.rounding, choice.plan, measures_of(pool)
    cost = before.profit - plan.profit
    share = f" ({gap_percent(cost / before.profit)})" if before.profit > cost > 0 else ""
    steps = f"{number(step, _decimals_of(step))} {money.unit}"
    effect = f"{'costs' if cost > 0 else 'adds'} {number(abs(cost))} {money.unit}{share} of profit"
    said = [
        f"Prices are in steps of {steps}, except where the scenario's own rule says otherwise.",
        f"That {effect if abs(cost) > 1e-12 * abs(before.profit) else 'costs nothing'}.",
    ]
    if impact(plan.saving) != impact(before.saving):
        said.append(f"Saving goes from {impact(before.saving)} to {impact(plan.saving)}.")
    if (plan.run, plan.takeback, plan.units) != (before.run, before.takeback, before.units):
        said.append(
            "The quantities are not those of the plan with free prices, which do not suit such steps."
        )
    return said


def _decimals_of(step: float) -> int:
    return max(0, -int(Decimal(repr(step)).normalize().as_tuple().exponent))


def _source(pool: PlanPool, choice: Choice) -> str:
    if choice.rounding is None:
        assert choice.origin is not None
        return sentences.provenance(pool, choice.origin)
    origin, gap = _origin(pool, choice), pool.proven_gap(choice.plan)
    source = "Solved again with such prices."
    if origin:
        source = f"Plan {origin['row']:,} of {origin['file']}, with its prices rounded."
    if gap is None:
        return f"{source} No bound is proven for it."
    return f"{source} Proven within {gap_percent(gap)} of the best profit at this saving."


def _origin(pool: PlanPool, choice: Choice) -> dict[str, Any] | None:
    if choice.origin is None:
        return None
    source, row = pool.origins[choice.origin]
    return {"file": PLAN_FILES[source], "row": row + 1}


def check_target(path: Path, force: bool) -> None:
    def refuse(problem: str, mend: str) -> InputError:
        return InputError(Fault(f"--out {path}", problem, mend))

    if path.suffix.lower() not in (".json", ".xlsx") or path.is_dir():
        raise refuse("is not a .json or .xlsx file.", "Name one, such as plan.xlsx.")
    if path.exists() and not force:
        raise refuse("exists.", "Name a new file, or add --force to replace it.")
    if is_locked(path):
        raise refuse("cannot be replaced.", f"{CLOSE_IT}, or name a new file.")


def save_choice(pool: PlanPool, choice: Choice, path: Path, cautions: list[str]) -> None:
    """As JSON or as a workbook, by the path's suffix. The cautions about the results travel with the plan."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as scratch:
        (_write_json if path.suffix.lower() == ".json" else _write_workbook)(pool, choice, scratch, cautions)


def _write_json(pool: PlanPool, choice: Choice, path: Path, cautions: list[str]) -> None:
    scenario, rounding, plan = pool.scenario, choice.rounding, _fields_of(choice.plan)
    use = resource_use(PlanTable.from_plans(scenario, [choice.plan]))[0].round(9)
    names, capacity = [resource.name for resource in scenario.resources], resource_capacity(scenario)

    def loads(periods: int | slice) -> dict[str, Any]:
        used, most = (np.atleast_2d(amounts[periods]).sum(axis=0).tolist() for amounts in (use, capacity))
        return {name: {"used": used[at], "capacity": most[at]} for at, name in enumerate(names)}

    periods = {
        name: _fields_of(period) | {"resources": loads(at)}
        for at, (name, period) in enumerate(choice.plan.periods.items())
    }
    baseline = _fields_of(pool.baseline)
    document = {
        "format": PLAN_FORMAT,
        "scenario": scenario.name,
        "units": scenario.units.model_dump(),
        "rule": choice.reason,
        "source": _origin(pool, choice),
        "gap": pool.proven_gap(choice.plan),
        "rounding": rounding
        and {"price_step": rounding.step, "cost": rounding.before.profit - choice.plan.profit},
        "remarks": [*cautions, *price_remarks(choice.plan, scenario)],
        **plan,
        "resources": loads(slice(None)),
        "periods": periods,
        "part_numbers": part_numbers(scenario),
        "baseline": {key: baseline[key] for key in _BASELINE_KEYS},
    }
    path.write_bytes(json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n")


def _fields_of(plan: Plan | PeriodPlan) -> dict[str, Any]:
    return {
        UNITS_SOLD if key == "units" else key: value
        for key, value in asdict(plan).items()
        if key != "periods"
    }


def _write_workbook(pool: PlanPool, choice: Choice, path: Path, cautions: list[str]) -> None:
    """The shop floor needs prices that can be charged, whether or not a step was asked for."""
    from greenprofit_moo.report._workbook import write_workbook

    scenario, notes = pool.scenario, []
    # New-only gets the usual step even beside a coarser one, which would lower it and flatter the plan.
    rounded = chargeable(PlanTable.from_plans(scenario, [choice.plan, pool.baseline]))
    (plan, baseline), (is_rounded, _) = rounded.plans, rounded.done
    if choice.rounding is None and not is_rounded:
        notes = ["No rounded prices sell these quantities. pick --price-step finds a plan with such prices."]
    elif choice.rounding is None and plan.to_dict() != choice.plan.to_dict():
        choice = choice._replace(plan=plan, rounding=Rounding(rounded.step, choice.plan))
    notes = [*cautions, choice.reason, _source(pool, choice), *_rounding(pool, choice), *notes]
    notes += price_remarks(choice.plan, scenario)
    write_workbook(path, workbook_sheets(choice.plan, baseline, scenario), notes)
