"""The plan that `pick` chose: as text, as JSON and as a workbook."""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from greenprofit_moo.analysis._answers import Answers, answers_of, measures_of
from greenprofit_moo.analysis._breakdown import resource_capacity, resource_use
from greenprofit_moo.analysis._pick import Choice, Rounding
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._remarks import price_remarks
from greenprofit_moo.analysis._rounding import chargeable, price_measure
from greenprofit_moo.analysis._wording import Measure, counted, decimals_in, gap_percent, number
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
from greenprofit_moo.results._plan_file import PLAN_FORMAT, UNITS_SOLD
from greenprofit_moo.results._results import Results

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


def choice_text(results: Results, pool: PlanPool, choice: Choice) -> str:
    answers = replace(answers_of(pool), price=_price_measure(pool, choice))
    table = PlanTable.from_plans(pool.scenario, [choice.plan])
    lines = [
        *labelled("Rule", choice.reason),
        *labelled("Warning", *sentences.unfinished(answers, choice.plan)),
        *labelled("Periods", *sentences.horizon(pool.scenario)),
        *(today_lines("This plan", choice.plan, results.today, answers) if results.today else ()),
        *plan_lines("Plan", choice.plan, answers),
        *labelled("Planning ahead", *sentences.planning_ahead(results, answers)),
        *labelled("Rounding", *_rounding(pool, choice)),
        *labelled("Source", _source(pool, choice)),
    ]
    if pool.scenario.periods:
        return "\n".join(
            [*lines, *_period_lines([*over_time(table), *orders_over_time(table)], answers.price)]
        )
    many_offers = len(choice.plan.units) > 2
    for group in (*(["units"] if many_offers else []), "sell", "run", "buy"):
        lines += _list_lines(list_sheet(table, group), answers)
    return "\n".join(lines)


def _price_measure(pool: PlanPool, choice: Choice) -> Measure:
    return price_measure(pool.scenario, choice.rounding.step if choice.rounding else None)


def _list_lines(sheet: PlanSheet, answers: Answers) -> Iterator[str]:
    rows = [
        [*_texts(cells, answers.price), answers.money.bare(float(money or 0))]
        for *cells, money in sheet.rows[:_MOST_ROWS]
    ]
    if rows:
        yield from ["", *aligned([[sheet.title, *sheet.header[1:]], *rows], text_column=0)]
    if len(sheet.rows) > len(rows):
        yield f"... and {counted(len(sheet.rows) - len(rows), 'more row')}; {_SEE_WORKBOOK}"


def _period_lines(sheets: list[PlanSheet], price: Measure) -> Iterator[str]:
    """All sheets share their columns, a few periods at a time."""
    periods = sheets[0].header[1:]
    for first in range(0, min(len(periods), _MOST_PERIODS), _PERIODS_ABREAST):
        shown, rows = slice(first, first + _PERIODS_ABREAST), []
        blank = [""] * len(periods[shown])
        for sheet in filter(lambda sheet: sheet.rows, sheets):
            rows += [["", *blank], [sheet.title, *periods[shown]]]
            rows += [[f"  {name}", *_texts(cells[shown], price)] for name, *cells in sheet.rows[:_MOST_ROWS]]
            if len(sheet.rows) > _MOST_ROWS:
                rows.append([f"  ... and {len(sheet.rows) - _MOST_ROWS:,} more", *blank])
        yield from aligned(rows, text_column=0)
    if len(periods) > _MOST_PERIODS:
        yield f"... and {counted(len(periods) - _MOST_PERIODS, 'more period')}; {_SEE_WORKBOOK}"


def _texts(cells: list[Cell], price: Measure) -> Iterator[str]:
    """A number that is no count is a price."""
    for cell in cells:
        if isinstance(cell, int | float):
            yield price.bare(cell) if isinstance(cell, float) else f"{cell:,}"
        else:
            yield cell or ""


def _rounding(pool: PlanPool, choice: Choice) -> list[str]:
    if choice.rounding is None:
        return []
    (step, before), plan, (money, impact) = choice.rounding, choice.plan, measures_of(pool)
    cost = before.profit - plan.profit
    share = f" ({gap_percent(cost / before.profit)})" if before.profit > cost > 0 else ""
    steps = f"{number(step, decimals_in(step))} {money.unit}"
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


def _source(pool: PlanPool, choice: Choice) -> str:
    origin = None if choice.origin is None else pool.origins[choice.origin]
    return sentences.provenance(origin, pool.proven_gap(choice.plan), is_rounded=choice.rounding is not None)


def _origin(pool: PlanPool, choice: Choice) -> dict[str, Any] | None:
    if choice.origin is None:
        return None
    origin = pool.origins[choice.origin]
    return {"file": sentences.file_of(origin), "row": origin.row + 1}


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
    answers = answers_of(pool)
    unfair = (
        []
        if answers.is_baseline_fair
        else [f"{answers.business.baseline_title}: {sentences.unfair_baseline(answers)}"]
    )
    cautions = list(dict.fromkeys([*cautions, *unfair, *sentences.unfinished(answers, choice.plan)]))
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
    write_workbook(
        path, workbook_sheets(choice.plan, baseline, scenario), notes, _price_measure(pool, choice).decimals
    )
