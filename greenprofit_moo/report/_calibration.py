"""A calibration, printed and drawn: fitted against observed."""

from collections.abc import Iterator, Sequence

import numpy as np

from greenprofit_moo.analysis._wording import decimals_for, decimals_in, number
from greenprofit_moo.fit._calibrate import Calibration, FittedRow, fitted_rows
from greenprofit_moo.fit._demand import MarketFit
from greenprofit_moo.fit._today import solve_today
from greenprofit_moo.report._summary import aligned, labelled
from greenprofit_moo.scenario._observed import still_to_calibrate
from greenprofit_moo.scenario._schema import Scenario

_MOST_ROWS = 40
_SOURCES = {
    "elasticity": "from the elasticity",
    "history": "from the history",
    "best price": "assuming that today's new price is the best one",
    "described": "as described",
}


def calibration_text(calibration: Calibration) -> str:
    rows, scenario = calibration.rows, calibration.scenario
    shown = rows if len(rows) <= _MOST_ROWS else [row for row in rows if row.is_today]
    lines = [f"{scenario.name}: fitted against observed", "", *_table(shown, "fitted"), ""]
    lines += labelled("History", *_misses(rows))
    lines += labelled("Price coefficient", *map(_coefficient, calibration.markets))
    lines += labelled("Assumptions", *(f"- {text}" for text in calibration.assumptions))
    ranges = (f"{one.name}: {one.path} times {one.low:.3g} to {one.high:.3g}" for one in scenario.uncertain)
    lines += labelled("Uncertain", *ranges)
    for warning in calibration.warnings:
        lines += labelled("Warning", warning)
    return "\n".join(lines)


def observed_lines(scenario: Scenario) -> list[str]:
    """For `check`: the scenario's demand and response at today's prices, beside today's units."""
    rows = [row for row in fitted_rows(scenario) if row.is_today]
    lines = ["", "Today, and what the scenario gives at today's prices", *_table(rows, "scenario")]
    if not still_to_calibrate(scenario):
        today = solve_today(scenario)
        lines += ["  Today's volumes can be made."] if today.plan and not today.notes else []
        lines += [f"Warning: {note}" for note in today.notes]
    return lines


def _table(rows: Sequence[FittedRow], heading: str) -> list[str]:
    """Columns that would be empty are left out."""
    # Prices as they were typed; a mean, such as revenue over units, to a few digits.
    decimals = max([2, *(min(decimals_in(row.price), decimals_for(row.price)) for row in rows)])
    header = ["name", "when", "price", "units", heading, "elasticity", heading]
    cells = [
        [
            row.name,
            row.when or "",
            number(row.price, decimals),
            "" if row.units is None else f"{row.units:,.10g}",
            "" if row.fitted_units is None else f"{row.fitted_units:,.1f}",
            *("" if one is None else f"{one:.3f}" for one in (row.elasticity, row.fitted_elasticity)),
        ]
        for row in rows
    ]
    if not any(row.elasticity for row in rows):
        header[-1] = f"{heading} elasticity"
    columns = [column for column in zip(header, *cells, strict=True) if any(column[1:])]
    return [f"  {line}" for line in aligned(list(zip(*columns, strict=True)), text_column=0)]


def _misses(rows: Sequence[FittedRow]) -> Iterator[str]:
    past = [row for row in rows if not row.is_today]
    if misses := [abs((row.fitted_units or 0) / row.units - 1) for row in past if row.units]:
        yield (
            f"The curves pass through today. They miss the {len(misses):,} earlier rows by "
            f"{np.mean(misses):.1%} on average, and by {max(misses):.1%} at most."
        )


def _coefficient(fit: MarketFit) -> str:
    text = f"{f'{fit.market}: ' if fit.market else ''}{fit.price_coefficient:.6g}, {_SOURCES[fit.source]}."
    if (history := fit.history) is None:
        return text
    if fit.source != "history":
        text += f" The history gives {history.value:.6g}."
    if history.standard_error is None:
        return text
    interval = f"95% interval {history.low:.4g} to {history.high:.4g}"
    return f"{text} Standard error {history.standard_error:.4g}; {interval}."
