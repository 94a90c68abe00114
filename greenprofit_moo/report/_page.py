"""report.html: one file that works offline."""

from pathlib import Path

from greenprofit_moo.analysis._answers import answers_of
from greenprofit_moo.analysis._pool import pool_of
from greenprofit_moo.analysis._wording import counted
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._plan import plan_columns
from greenprofit_moo.report import _page_text as text
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._html import render
from greenprofit_moo.report._page_data import page_data, plans_to_show
from greenprofit_moo.results._names import REPORT
from greenprofit_moo.results._results import Results

_MOST_BYTES = 9_800_000
# More plans than this make the page sluggish; more cells would not fit, so they are not even tried.
_MOST_PLANS, _MOST_CELLS, _FEWEST_PLANS = 4000, 6_000_000, 20


def write_report(results: Results, folder: Path) -> Path:
    """If all plans would not fit in 10 MB, the page holds an even spread of them, and says so."""
    pool = pool_of(results)
    answers = answers_of(pool)
    fixed = {
        "title": f"{results.scenario.name}: remanufacturing report",
        "scenario": results.scenario,
        "verdict": sentences.verdict(answers),
        "lead": text.lead(answers),
        "cautions": sentences.cautions(results),
        "cards": text.cards(answers),
        "comparison": results.comparison,
        "validation": sentences.cross_validation(results, answers),
        "method_tables": text.method_tables(results, answers),
        "input_tables": text.input_tables(results),
        "command": results.command,
        "seed": next((part.seed for part in results._parts if part.seed is not None), None),
        "versions": results.versions,
    }
    most = max(_FEWEST_PLANS, min(_MOST_PLANS, _MOST_CELLS // len(plan_columns(results.scenario))))
    while True:
        shown = plans_to_show(pool, most)
        page = render(
            "report.html",
            data=page_data(pool, shown, results.comparison) if len(pool) else None,
            left_out=counted(len(pool) - len(shown), "plan") if len(shown) < len(pool) else "",
            **fixed,
        )
        most = min(most, len(shown)) * 2 // 3
        if len(page) <= _MOST_BYTES or most < _FEWEST_PLANS:
            break
    with whole_file(folder / REPORT) as scratch:
        scratch.write_bytes(page)
    return folder / REPORT
