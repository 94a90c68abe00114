"""One plan as tables, for the terminal and for the workbook."""

from typing import NamedTuple

from greenprofit_moo.analysis._breakdown import profit_terms, resource_use, saving_terms
from greenprofit_moo.analysis._stages import structure_of
from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.scenario._schema import Scenario

Cell = str | int | float | None


class PlanSheet(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[Cell]]
    """The first cell of each is a name."""


def order_sheets(plan: Plan, scenario: Scenario) -> list[PlanSheet]:
    """What the shop floor does, in order. Entries that the plan does not use are left out."""
    cost = f"Cost ({scenario.units.currency})"
    steps = [scenario.operations[index] for index in structure_of(arrays_of(scenario)).order]
    operations = [(step, plan.run[step.name]) for step in steps]
    purchases = [
        (item.name, plan.buy[item.name], item.purchase_cost)
        for item in scenario.items
        if item.purchase_cost is not None
    ]
    return [
        PlanSheet(
            "Work orders",
            ["Operation", "Runs", cost],
            [[step.name, runs, step.cost * runs + step.fixed_cost] for step, runs in operations if runs],
        ),
        PlanSheet(
            "Purchase list",
            ["Item", "Units", cost],
            [[name, units, price * units] for name, units, price in purchases if units],
        ),
    ]


def all_sheets(plan: Plan, scenario: Scenario) -> list[PlanSheet]:
    table, (currency, impact) = (
        PlanTable.from_plans(scenario, [plan]),
        (scenario.units.currency, scenario.units.impact),
    )
    takeback: list[list[Cell]] = [
        [grade, units, plan.buyback_price[grade], units * plan.buyback_price[grade]]
        for grade, units in plan.takeback.items()
    ]
    recycling: list[list[Cell]] = [
        [item.name, units, units * item.recycling_cost]
        for item in scenario.items
        if (units := plan.recycle.get(item.name))
    ]
    sheets = [
        PlanSheet(
            "Takeback", ["Grade", "Units", f"Buyback price ({currency})", f"Cost ({currency})"], takeback
        ),
        *order_sheets(plan, scenario),
        PlanSheet("Recycling", ["Item", "Units", f"Cost ({currency}; negative is income)"], recycling),
    ]
    if scenario.resources:
        uses = zip(scenario.resources, resource_use(table)[0].tolist(), strict=True)
        rows: list[list[Cell]] = [[resource.name, used, resource.capacity] for resource, used in uses]
        sheets.append(PlanSheet("Resources", ["Resource", "Used", "Capacity"], rows))
    for title, unit, terms, total in (
        ("Profit", currency, profit_terms(table), plan.profit),
        ("Saving", impact, saving_terms(table), plan.saving),
    ):
        rows = [[label, float(amounts[0])] for label, amounts in terms.items() if amounts[0]]
        sheets.append(PlanSheet(title, ["Source", f"Amount ({unit})"], [*rows, ["Total", total]]))
    return sheets
