"""A calibration, printed and drawn: fitted against observed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from greenprofit_moo.analysis._wording import decimals_for, decimals_in, number
from greenprofit_moo.errors import some_of
from greenprofit_moo.fit._calibrate import Calibration, Evidence, FittedRow, fitted_rows
from greenprofit_moo.fit._demand import MarketFit
from greenprofit_moo.fit._today import solve_today
from greenprofit_moo.formats._csv_writer import write_csv
from greenprofit_moo.report._summary import aligned, labelled
from greenprofit_moo.scenario._observed import still_to_calibrate
from greenprofit_moo.scenario._schema import Scenario

_MOST_ROWS = 40
_MOST_MARKETS = 2
_MOST_FAMILIES, _MOST_ASSUMPTIONS, _MOST_WARNINGS = 6, 3, 3
"""On the one screen of a catalogue."""
_PARTICULARS = re.compile(r"(?<!\w)'.*?'(?!\w)(, | and [\d,]+ more)?|-?\d[\d,.]*")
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
    lines += labelled("Back-test", *_back_test(calibration))
    lines += labelled("Price coefficient", *map(_coefficient, calibration.markets))
    lines += labelled("Assumptions", *(f"- {text}" for text in calibration.assumptions))
    ranges = (f"{one.name}: {one.path} times {one.low:.3g} to {one.high:.3g}" for one in scenario.uncertain)
    lines += labelled("Uncertain", *ranges)
    for warning in calibration.warnings:
        lines += labelled("Warning", warning)
    return "\n".join(lines)


def is_catalogue(calibration: Calibration) -> bool:
    return len(calibration.markets) > _MOST_MARKETS


def catalogue_text(calibration: Calibration) -> str:
    """One screen at any size: by family, and each kind of note once."""
    lines = [f"{calibration.scenario.name}: {len(calibration.markets):,} markets calibrated", ""]
    if calibration.evidence:
        lines += [*_family_table(calibration.evidence), ""]
    sources = Counter(_SOURCES[market.source] for market in calibration.markets)
    lines += labelled(
        "Reaction to price", "; ".join(f"{count:,} {text}" for text, count in sources.items()) + "."
    )
    if borrowers := [one.name for one in calibration.evidence if one.evidence == "borrowed"]:
        lines += labelled("Borrowed", f"{some_of(borrowers, 4)}: too little evidence of their own.")
    lines += labelled("Back-test", *_back_test(calibration))
    # Of an assumption, the first sentence says what it is.
    assumptions = [re.split(r"(?<=\.) (?=[A-Z])", text)[0] for text in calibration.assumptions]
    lines += labelled("Assumptions", *(f"- {text}" for text in _by_kind(assumptions, _MOST_ASSUMPTIONS)))
    for warning in _by_kind(calibration.warnings, _MOST_WARNINGS):
        lines += labelled("Warning", warning)
    return "\n".join(lines)


def write_evidence(calibration: Calibration, path: Path) -> None:
    """A row for each market."""
    evidence = {one.market: one for one in calibration.evidence}
    misses = calibration.back_test.by_market if calibration.back_test else {}
    header = [*Evidence._fields, "source", "price_coefficient", "back_test_miss", "last_year_miss"]
    rows = [
        [
            *evidence.get(fit.market, [fit.market, *[None] * (len(Evidence._fields) - 1)]),
            fit.source,
            fit.price_coefficient,
            *misses.get(fit.market, (None, None)),
        ]
        for fit in calibration.markets
    ]
    write_csv(path, header, rows)


def _family_table(evidence: Sequence[Evidence]) -> list[str]:
    families: dict[str, list[Evidence]] = {}
    for one in evidence:
        families.setdefault(one.family or "(alone)", []).append(one)
    table = [["family", "markets", "own evidence", "borrowed", "median elasticity", "usual units", "busiest"]]
    for name, own in sorted(families.items(), key=lambda pair: -len(pair[1]))[:_MOST_FAMILIES]:
        kinds, elasticities = (
            Counter(one.evidence for one in own),
            [one.elasticity for one in own if one.elasticity],
        )
        table.append(
            [
                name[:20],
                *(f"{count:,}" for count in (len(own), kinds["own"], kinds["borrowed"])),
                f"{np.median(elasticities):.2f}" if elasticities else "",
                f"{sum(one.usual_units for one in own):,.0f}",
                Counter(one.busiest for one in own).most_common(1)[0][0],
            ]
        )
    more = [f"... and {len(families) - _MOST_FAMILIES:,} more"] * (len(families) > _MOST_FAMILIES)
    return [f"  {line}" for line in (*aligned(table, text_column=0), *more)]


def _by_kind(texts: Sequence[str], most: int) -> list[str]:
    """Texts that differ only in names and figures are one kind."""
    kinds: dict[str, list[str]] = {}
    for text in texts:
        kinds.setdefault(_PARTICULARS.sub("", text), []).append(text)
    shown = [first + f" Likewise {len(rest):,} more." * bool(rest) for first, *rest in kinds.values()]
    return shown[:most] + [f"... and {len(shown) - most:,} more kinds, in the full text."] * (
        len(shown) > most
    )


def _back_test(calibration: Calibration) -> Iterator[str]:
    if test := calibration.back_test:
        span = test.first if test.first == test.last else f"{test.first} to {test.last}"
        yield (
            f"Fitted without {span}, the curves miss those sales by {test.miss:.1%}. 'The same as last year' "
            f"misses them by {test.last_year_miss:.1%}."
        )


def observed_lines(scenario: Scenario) -> list[str]:
    """For `check`: the scenario's demand and response at today's prices, beside today's units."""
    rows = [row for row in fitted_rows(scenario) if row.is_today]
    lines = ["", "Today, and what the scenario gives at today's prices", *_table(rows, "scenario")]
    if not still_to_calibrate(scenario):
        today = solve_today(scenario, 0)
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
        which = " with units" if len(misses) < len(past) else ""
        yield (
            f"The curves pass through today. They miss the {len(misses):,} earlier rows{which} by "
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
