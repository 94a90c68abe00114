"""A sweep as a table for people: one row for each target."""

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._wording import gap_percent, number
from greenprofit_moo.model._outcomes import Sweep
from greenprofit_moo.model._plan import Plan

_MOST_OFFERS = 3
"""With more, the table has only the units of each kind."""


def profit_text(profit: float | None, answers: Answers) -> str:
    """With cents, as the profits of sweeps are held against each other."""
    decimals = max(2, answers.money.decimals) if abs(answers.baseline.profit) < 1e9 else 0
    return "" if profit is None else number(profit, decimals)


def sweep_table(sweep: Sweep, answers: Answers) -> tuple[list[str], list[list[str]]]:
    """The header and the rows."""
    header = [
        "Target",
        "Status",
        "Profit",
        "Saving",
        *(title for title, _ in _trades(sweep.baseline, answers)),
    ]
    rows = []
    for point in sweep:
        row, plan = [answers.impact.bare(point.delta), point.status], point.plan
        if plan is not None:
            row[1] += " (today)" * (plan == answers.pool.today)
            row += [profit_text(plan.profit, answers), answers.impact.bare(plan.saving)]
            row += [cell for _, cell in _trades(plan, answers)]
        row += [""] * (len(header) - len(row))
        if sweep.method == "exact":
            row.append("" if point.gap is None else gap_percent(point.gap))
        rows.append(row)
    return header + ["Gap"] * (sweep.method == "exact"), rows


def _trades(plan: Plan, answers: Answers) -> list[tuple[str, str]]:
    """Each column's title and cell."""
    business, cells = answers.business, []
    if len(business.labels) > _MOST_OFFERS:
        kinds = {"New": business.new, "Reman": business.rebuilt}
        cells += [
            (kind, f"{sum(map(plan.units.__getitem__, names)):,}") for kind, names in kinds.items() if names
        ]
    else:
        for name, price in plan.price.items():
            cells.append((name[0].upper() + name[1:], f"{plan.units[name]:,}"))
            cells.append(
                (
                    "mean price" if plan.periods else "at price",
                    "" if price is None else answers.price.bare(price),
                )
            )
    if not business.rebuilt and plan.takeback:
        cells.append(("Taken back", f"{sum(plan.takeback.values()):,}"))
    if business.sells_spares:
        cells.append(("Spares", f"{sum(plan.sell.values()):,}"))
    return cells
