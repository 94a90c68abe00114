"""The page's "How sure is this?", and the band on its front."""

from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._wording import counted
from greenprofit_moo.analysis.whatif._inputs import USUAL_HIGH, USUAL_LOW
from greenprofit_moo.analysis.whatif._stress import Stress, summary_rows
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report import _whatif as words
from greenprofit_moo.report._table_page import Block
from greenprofit_moo.report._tornado import Tornado, tornadoes_of
from greenprofit_moo.results._whatif import WhatIfs

_MOST_BARS, _MOST_BAND_POINTS = 7, 100
_OWN_SOLVES = (
    "These figures are from solves of their own, at unrounded prices, so they can differ from those above."
)


class HowSure(NamedTuple):
    """How well the solvers did belongs with the methods."""

    answers: list[str]
    tornadoes: list[Tornado]
    folded: dict[str, list[Block]]
    """By their titles."""
    untested: list[tuple[str, str]]
    """A question, and the command that answers it."""


def how_sure(answers: Answers, found: WhatIfs) -> HowSure:
    scenario, sure = answers.scenario, HowSure([], [], {}, [])
    if not (found.stress or found.sensitivity):
        sure.answers.append(
            "The inputs are taken as given. Demand, supply, yields and costs are estimates, and every figure "
            "here is only as good as they are. To test one, solve again with --set PATH=VALUE."
        )
    if stress := found.stress:
        sure.answers.extend([" ".join(words.stress_sentences(stress, scenario)), *words.stress_notes(stress)])
        table = words.stress_table(stress, scenario)
        sure.folded["The draws, and each plan tested"] = [words.how_drawn(stress), table]
    else:
        sure.untested.append(("What if they are wrong?", "greenprofit stress ."))
    if swings := found.sensitivity:
        sure.answers.append(" ".join(words.sensitivity_sentences(swings, scenario)))
        sure.tornadoes.extend(tornadoes_of(swings, scenario, _MOST_BARS))
        limits = [words.limit_table(swings, scenario)] if swings.limits else []
        title = "Each input, and what the limits cost" if limits else "Each input"
        sure.folded[title] = [
            words.swing_table(swings, scenario),
            *limits,
            *words.sensitivity_notes(swings),
            _OWN_SOLVES,
        ]
    else:
        sure.untested.append(("Which inputs matter most?", "greenprofit sensitivity scenario.yaml --out ."))
    if varied := _what_was_varied(found, bool(scenario.uncertain)):
        sure.answers.append(varied)
    if rivals := found.equilibrium:
        sure.answers.append(" ".join(words.equilibrium_sentences(rivals, scenario)))
        sure.folded["If rivals react"] = [words.seller_table(rivals, scenario), _OWN_SOLVES]
    elif any(rival.cost is not None for rival in scenario.competitors):
        sure.untested.append(("What if rivals react?", "greenprofit equilibrium scenario.yaml --out ."))
    sure.answers.extend([*found.notices, *sentences.uncounted_production(answers)])
    return sure


def _what_was_varied(found: WhatIfs, has_own_ranges: bool) -> str:
    swings = found.sensitivity.swings if found.sensitivity else ()
    ranges = [(one.name, (one.low, one.high)) for one in swings]
    ranges += found.stress.ranges.items() if found.stress else ()
    if not ranges:
        return ""
    is_usual = not has_own_ranges and all(ends == (USUAL_LOW, USUAL_HIGH) for _, ends in ranges)
    return "The ranges of ±20% are a rule of thumb. " * is_usual + words.only_varied(
        name for name, _ in ranges
    )


def band_name(stress: Stress | None) -> str:
    """It counts the draws that have an answer for every plan in the band."""
    answered = [
        sum(one.profit is not None for one in plan.outcomes) for plan in (stress.plans if stress else ())
    ]
    return f"5% to 95% of {counted(min(filter(None, answered), default=0), 'draw')}"


def band_of(stress: Stress | None, pool: PlanPool) -> list[dict[str, Any]]:
    """The 5th and 95th percentile of profit, at each tested plan's planned saving.

    Between those, the distance from the front is interpolated: straight edges would cut under its curve.
    """
    rows = [row for row in summary_rows(stress) if row["profit_p5"] is not None] if stress else []
    if not rows:
        return []
    rows.sort(key=lambda row: row["saving"])
    band = [
        {"saving": row["saving"], "low": row["profit_p5"], "high": row["profit_p95"], "tested": True}
        for row in rows
    ]
    tested, savings = [row["saving"] for row in rows], pool.saving[pool.efficient]
    between = pool.efficient[(tested[0] < savings) & (savings < tested[-1]) & ~np.isin(savings, tested)]
    below, above = ([row[end] - row["profit"] for row in rows] for end in ("profit_p5", "profit_p95"))
    for at in between[:: len(between) // _MOST_BAND_POINTS + 1]:
        saving = float(pool.saving[at])
        low, high = (float(pool.profit[at] + np.interp(saving, tested, side)) for side in (below, above))
        band.append({"saving": saving, "low": low, "high": high, "tested": False})
    return sorted(band, key=lambda point: point["saving"])
