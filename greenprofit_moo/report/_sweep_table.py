"""A sweep as a table for people: one row for each target."""

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._wording import gap_percent, number
from greenprofit_moo.model._outcomes import Sweep


def profit_text(profit: float | None, answers: Answers) -> str:
    """With cents, as the profits of sweeps are held against each other."""
    decimals = max(2, answers.money.decimals) if abs(answers.baseline.profit) < 1e9 else 0
    return "" if profit is None else number(profit, decimals)


def sweep_table(sweep: Sweep, answers: Answers) -> tuple[list[str], list[list[str]]]:
    """The header and the rows."""
    header = ["Target", "Status", "Profit", "Saving", "New", "at price", "Reman", "at price"]
    rows = []
    for point in sweep:
        row, plan = [answers.impact.bare(point.delta), point.status], point.plan
        if plan is not None:
            row += [profit_text(plan.profit, answers), answers.impact.bare(plan.saving)]
            for units, price in ((plan.units_new, plan.price_new), (plan.units_reman, plan.price_reman)):
                row += [f"{units:,}", "" if price is None else number(price)]
        row += [""] * (len(header) - len(row))
        if sweep.method == "exact":
            row.append("" if point.gap is None else gap_percent(point.gap))
        rows.append(row)
    return header + ["Gap"] * (sweep.method == "exact"), rows
