"""report.html: one file that works offline."""

from pathlib import Path
from typing import Any

import numpy as np

from greenprofit_moo.analysis._answers import Answers, answers_of
from greenprofit_moo.analysis._pool import parts_of, pool_of
from greenprofit_moo.analysis._wording import counted
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._columns import columns_of
from greenprofit_moo.report import _page_text as text
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._html import render
from greenprofit_moo.report._packing import packed_json
from greenprofit_moo.report._page_data import page_data
from greenprofit_moo.report._page_doubt import how_sure
from greenprofit_moo.report._page_plans import PagePlans, answers_as_shown, page_plans, stress_as_shown
from greenprofit_moo.report._whatif import few_draws
from greenprofit_moo.results._names import REPORT
from greenprofit_moo.results._results import Results
from greenprofit_moo.results._whatif import WhatIfs, read_what_ifs

_MOST_BYTES = 9_800_000
# More plans or more cells than this make the page sluggish.
_MOST_PLANS, _MOST_CELLS = 4000, 3_500_000
_FEWEST_PLANS = 4
"""As many as have a button."""


def write_report(results: Results, folder: Path) -> Path:
    """If all plans would not fit in 10 MB, the page holds an even spread of them, and says so."""
    pool, what_ifs = pool_of(results), read_what_ifs(folder, results.scenario)
    most = max(_FEWEST_PLANS, min(_MOST_PLANS, _MOST_CELLS // len(columns_of(results.scenario))))
    plans, solved = page_plans(pool, most), answers_of(pool)
    shown = answers_as_shown(solved, pool, plans)
    if what_ifs.stress:
        what_ifs = what_ifs._replace(stress=stress_as_shown(what_ifs.stress, pool, plans))
    fixed = _whatever_is_chosen(results, what_ifs, solved, shown, plans.step)
    while True:
        page = render("report.html", **fixed, **_choice(results, what_ifs, plans, shown))
        if len(page) <= _MOST_BYTES or most <= _FEWEST_PLANS:
            break
        most = max(_FEWEST_PLANS, min(most, len(pool)) * 2 // 3)
        plans = plans.thinned(pool, most)
    with whole_file(folder / REPORT) as scratch:
        scratch.write_bytes(page)
    return folder / REPORT


def _whatever_is_chosen(
    results: Results, what_ifs: WhatIfs, solved: Answers, shown: Answers, step: float | None
) -> dict[str, Any]:
    """The methods part speaks of the plans as they were solved, and the rest of them as they are shown."""
    return {
        "title": f"{results.scenario.name}: remanufacturing report",
        "scenario": results.scenario,
        "business": solved.business,
        "verdict": sentences.verdict(solved),
        "notices": sentences.notices(results),
        "cards": text.cards(shown),
        "how_sure": how_sure(solved, what_ifs),
        "band_cautions": few_draws(what_ifs.stress) if what_ifs.stress else [],
        "algorithm": text.algorithm_of(results.front),
        "planning_ahead": sentences.planning_ahead(results, shown),
        "proof": f"{sentences.certainty(solved)} {text.rounding(step, solved, shown)}".strip(),
        "validation": sentences.cross_validation(results, solved),
        "method_tables": text.method_tables(results, solved),
        "input_tables": text.input_tables(results),
        "command": results.command,
        "seed": next((part.seed for part in parts_of(results) if part.seed is not None), None),
        "versions": results.versions,
    }


def _choice(results: Results, what_ifs: WhatIfs, plans: PagePlans, shown: Answers) -> dict[str, Any]:
    if not len(pool := shown.pool):
        return {
            "data": None,
            "without_plan": text.without_plan(shown),
            "unfinished": sentences.unfinished(shown),
        }
    plain, bulk = page_data(results, pool, plans, shown, what_ifs.stress)
    best, left_out = plain["efficient"][0], len(pool) - len(plans.indices)
    return {
        "data": plain | {"bulk": packed_json(bulk)},
        "best": {name: texts[best] for name, texts in bulk["texts"].items()},
        "markets": bulk["markets"],
        "lists": bulk["lists"],
        "has_resources": bool(results.scenario.resources and not results.scenario.periods),
        "has_choice": len(np.unique(plans.choices.objectives.round(6), axis=0)) > 1,
        "has_slider": len(plain["efficient"]) > 1,
        "left_out": counted(left_out, "plan") if left_out else "",
    }
