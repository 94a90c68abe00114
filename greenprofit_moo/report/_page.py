"""report.html: one file that works offline."""

from pathlib import Path

from greenprofit_moo.analysis._answers import answers_of
from greenprofit_moo.analysis._pool import PlanPool, parts_of, pool_of
from greenprofit_moo.analysis._wording import counted
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._columns import columns_of
from greenprofit_moo.report import _page_text as text
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._html import render
from greenprofit_moo.report._page_data import page_data
from greenprofit_moo.report._page_doubt import how_sure
from greenprofit_moo.report._page_plans import answers_as_shown, page_plans
from greenprofit_moo.results._names import REPORT
from greenprofit_moo.results._results import Results
from greenprofit_moo.results._whatif import WhatIfs, read_what_ifs

_MOST_BYTES = 9_800_000
# More plans or more cells than this make the page sluggish.
_MOST_PLANS, _MOST_CELLS, _FEWEST_PLANS = 4000, 2_500_000, 20


def write_report(results: Results, folder: Path) -> Path:
    """If all plans would not fit in 10 MB, the page holds an even spread of them, and says so."""
    pool, what_ifs = pool_of(results), read_what_ifs(folder, results.scenario)
    most = max(_FEWEST_PLANS, min(_MOST_PLANS, _MOST_CELLS // len(columns_of(results.scenario).labels)))
    while True:
        page = _page(results, what_ifs, pool, most)
        most = min(most, len(pool)) * 2 // 3
        if len(page) <= _MOST_BYTES or most < _FEWEST_PLANS:
            break
    with whole_file(folder / REPORT) as scratch:
        scratch.write_bytes(page)
    return folder / REPORT


def _page(results: Results, what_ifs: WhatIfs, pool: PlanPool, most: int) -> bytes:
    """The methods part speaks of the plans as they were solved, and the rest of them as they are shown."""
    solved, plans = answers_of(pool), page_plans(pool, most)
    shown, left_out = answers_as_shown(solved, pool, plans), len(pool) - len(plans.indices)
    return render(
        "report.html",
        title=f"{results.scenario.name}: remanufacturing report",
        scenario=results.scenario,
        business=solved.business,
        verdict=sentences.verdict(solved),
        lead=text.lead(shown),
        cautions=sentences.cautions(results),
        today=text.against_today(pool, results.today, shown),
        cards=text.cards(shown),
        how_sure=how_sure(solved, what_ifs),
        planning_ahead=sentences.planning_ahead(results, solved),
        data=page_data(pool, plans, shown, results.comparison, what_ifs.stress) if len(pool) else None,
        left_out=counted(left_out, "plan") if left_out else "",
        proof=f"{sentences.certainty(solved)} {text.rounding(plans.step, solved, shown)}".strip(),
        validation=sentences.cross_validation(results, solved),
        method_tables=text.method_tables(results, solved),
        input_tables=text.input_tables(results),
        command=results.command,
        seed=next((part.seed for part in parts_of(results) if part.seed is not None), None),
        versions=results.versions,
    )
