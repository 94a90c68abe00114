"""One plan as tables, for the terminal and for the workbook. What the plan does not use is left out."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._breakdown import (
    cost_rates,
    profit_terms,
    resource_capacity,
    resource_use,
    saving_terms,
    timelines,
)
from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._products import Products, product_totals, products_of
from greenprofit_moo.analysis._stages import operation_order
from greenprofit_moo.model._columns import COUNTS
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.results._plan_file import (
    LIST_SHEETS,
    OBJECTIVE_ROWS,
    OVERVIEW,
    PERIOD,
    THIS_PLAN,
    TWIN_ROWS,
)
from greenprofit_moo.scenario._schema import TWIN_OFFERS, Scenario

Cell = str | int | float | None


class PlanSheet(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[Cell]]
    names: int = 1
    """This many columns, from the first, say what a row is about."""


def workbook_sheets(plan: Plan, baseline: Plan, scenario: Scenario) -> list[PlanSheet]:
    table, units = PlanTable.from_plans(scenario, [plan]), scenario.units
    shown = [group for group in LIST_SHEETS if table.columns.names[group]]
    if _sells_only_twins(table):
        shown = ["takeback", "run", "buy", "recycle", *(["sell"] if "sell" in shown else [])]
    sheets = [_overview(table, baseline)]
    if products := products_of(scenario):
        sheets.append(_product_sheet(table, products))
    if scenario.periods:
        rows = [[sheet.title, *row] for sheet in over_time(table) for row in sheet.rows]
        sheets.append(PlanSheet("Over time", ["What", "Of", *plan.periods], rows, names=2))
    sheets += [list_sheet(table, group) for group in shown]
    if scenario.resources:
        sheets.append(_resource_sheet(table))
    money = f"{units.currency}, discounted" if scenario.periods and scenario.discount_rate else units.currency
    for title, unit, terms, total in (
        ("Profit", money, profit_terms(table), plan.profit),
        ("Saving", units.impact, saving_terms(table), plan.saving),
    ):
        rows = [[label, float(amounts[0])] for label, amounts in terms.items() if amounts[0]]
        sheets.append(PlanSheet(title, ["Source", f"Amount ({unit})"], [*rows, ["Total", total]]))
    return sheets


def _sells_only_twins(plan: PlanTable) -> bool:
    return plan.columns.has_twins and plan.columns.names["units"] == TWIN_OFFERS and not plan.scenario.periods


def _overview(table: PlanTable, baseline: Plan) -> PlanSheet:
    units, plans = table.scenario.units, (table[0], baseline)
    unit_of = {
        "profit": f" ({units.currency})",
        "saving": f" ({units.impact})",
        "price": f" ({units.currency})",
    }
    rows: list[list[Cell]] = [
        [label + unit_of[name], *(getattr(plan, name) for plan in plans)]
        for label, name in OBJECTIVE_ROWS.items()
    ]
    if _sells_only_twins(table):
        for label, (group, name) in TWIN_ROWS.items():
            rows.append([label + unit_of.get(group, ""), *(getattr(plan, group)[name] for plan in plans)])
    elif products_of(table.scenario):
        # A row for each offer would push the notes out of sight.
        business = business_of(table.scenario)
        for kind, count in (("New", business.new_units), ("Remanufactured", business.rebuilt_units)):
            rows.append([f"{kind} units sold", *map(count, plans)])
    else:
        rows += [[f"Units sold: {name}", *(plan.units[name] for plan in plans)] for name in baseline.units]
    return PlanSheet(
        OVERVIEW, [table.scenario.name, THIS_PLAN, business_of(table.scenario).baseline_label], rows
    )


def _product_sheet(plan: PlanTable, products: Products) -> PlanSheet:
    units, totals = plan.scenario.units, np.vstack(product_totals(plan, products)).T.tolist()
    header = ["Product", f"Profit ({units.currency})", f"Saving ({units.impact})"]
    rows: list[list[Cell]] = [
        [name, profit, saving, *map(int, counts)]
        for name, (profit, saving, *counts) in zip(products.names, totals, strict=True)
    ]
    return PlanSheet("Products", [*header, "New sold", "Rebuilt sold", "Taken back"], rows)


def list_sheet(plan: PlanTable, group: str) -> PlanSheet:
    """A row for each period and name, with the money that it costs or brings in that period."""
    scenario, sheet, names = plan.scenario, LIST_SHEETS[group], plan.columns.names[group]
    currency, amounts = scenario.units.currency, plan.group(group)[0]
    header = [text if name == group else f"{text} ({currency})" for name, text in sheet.columns.items()]
    money_header, money = _money(plan, group)
    numbers = part_numbers(scenario) if sheet.noun == "Item" else {}
    has_numbers = any(name in numbers for name in names)
    values, order = {name: plan.group(name)[0] for name in sheet.columns}, _in_order(plan, group)
    rows: list[list[Cell]] = [
        [
            *([period] if period else []),
            names[index],
            *([numbers.get(names[index])] if has_numbers else []),
            *(_cell(values[name][at, index], name in COUNTS) for name in sheet.columns),
            round(float(money[at, index]), 10),
        ]
        for at, period in enumerate(plan.columns.periods)
        for index in order
        if amounts[at, index] or group in ("units", "takeback")
    ]
    about = [*([PERIOD] if scenario.periods else []), sheet.noun, *(["Part number"] if has_numbers else [])]
    return PlanSheet(sheet.title, [*about, *header, money_header], rows, len(about))


def _money(plan: PlanTable, group: str) -> tuple[str, Floats]:
    """A header, and periods by names."""
    amounts, rates, currency = (
        plan.group(group)[0],
        cost_rates(plan.scenario, group),
        plan.scenario.units.currency,
    )
    cost = rates.each * amounts + rates.fixed * (amounts > 0)
    match group:
        case "units":
            return f"Revenue ({currency})", np.nan_to_num(plan.group("price")[0]) * amounts
        case "sell":
            return f"Revenue ({currency})", 0.0 - cost
        case "takeback":
            return f"Cost ({currency})", plan.group("buyback_price")[0] * amounts
        case "recycle":
            return f"Cost ({currency}; negative is income)", cost
    return f"Cost ({currency})", cost


def part_numbers(scenario: Scenario) -> dict[str, str]:
    return {item.name: item.part_number for item in scenario.items if item.part_number}


def _in_order(plan: PlanTable, group: str) -> Sequence[int]:
    return operation_order(plan.scenario) if group == "run" else range(len(plan.columns.names[group]))


def _cell(value: float, is_count: bool) -> Cell:
    return None if math.isnan(value) else int(value) if is_count else float(value)


def _resource_sheet(plan: PlanTable) -> PlanSheet:
    scenario = plan.scenario
    use, capacity = resource_use(plan)[0].round(9).tolist(), resource_capacity(scenario).tolist()
    rows: list[list[Cell]] = [
        [*([period] if period else []), resource.name, use[at][index], capacity[at][index]]
        for at, period in enumerate(plan.columns.periods)
        for index, resource in enumerate(scenario.resources)
    ]
    about = [*([PERIOD] if scenario.periods else []), "Resource"]
    return PlanSheet("Resources", [*about, "Used", "Capacity"], rows, len(about))


def over_time(plan: PlanTable) -> list[PlanSheet]:
    """Prices, sales, takeback, stock and load, with a column for each period."""
    sheets = []
    for key, line in timelines(plan).items():
        is_count = key not in ("prices", "buyback")
        values = line.values[0].round() if is_count else line.values[0]
        sheets.append(_by_period(f"{line.title} ({line.unit})", plan, line.names, values, is_count))
    return sheets


def orders_over_time(plan: PlanTable) -> list[PlanSheet]:
    """Work orders and purchases, with a column for each period."""
    sheets, numbers = [], part_numbers(plan.scenario)
    for group, unit in (("run", "runs"), ("buy", "units")):
        order = list(_in_order(plan, group))
        names = [plan.columns.names[group][index] for index in order]
        if group == "buy":
            names = [f"{name} [{numbers[name]}]" if name in numbers else name for name in names]
        title = f"{LIST_SHEETS[group].title} ({unit})"
        sheets.append(_by_period(title, plan, names, plan.group(group)[0][:, order], is_count=True))
    return sheets


def _by_period(
    title: str, plan: PlanTable, names: Sequence[str], values: Floats, is_count: bool
) -> PlanSheet:
    rows: list[list[Cell]] = [
        [name, *(_cell(value, is_count) for value in series)]
        for name, series in zip(names, values.T, strict=True)
        if (series > 0 if is_count else series >= 0).any()
    ]
    return PlanSheet(title, ["", *map(str, plan.columns.periods)], rows)
