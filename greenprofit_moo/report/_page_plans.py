"""The plans on the page: which they are, and their figures at prices that can be charged."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._pick import knee_of
from greenprofit_moo.analysis._pool import SOURCE_LABELS, Origin, PlanPool
from greenprofit_moo.analysis._rounding import chargeable
from greenprofit_moo.analysis.whatif._stress import Stress, StressedPlan
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Ints, Mask


class PagePlans(NamedTuple):
    """The page numbers plans by their place here."""

    indices: Ints
    """In the pool, by rising saving."""
    table: PlanTable
    """Those plans, then the baseline, and last today if that is known."""
    unrounded: Mask
    """For each row, whether no prices that can be charged sell what it makes."""
    step: float | None
    """What prices were rounded to; None if none had to be."""

    @property
    def choices(self) -> PlanTable:
        return self.table.only(slice(len(self.indices)))

    def place_of(self, index: int) -> int:
        return int(np.flatnonzero(self.indices == index)[0])

    def thinned(self, pool: PlanPool, most: int) -> "PagePlans":
        kept = np.isin(self.indices, _some_of(pool, self.indices, most))
        rows = np.append(kept, np.ones(len(self.table) - len(kept), dtype=bool))
        return PagePlans(self.indices[kept], self.table.only(rows), self.unrounded[rows], self.step)


def page_plans(pool: PlanPool, most: int) -> PagePlans:
    indices = _some_of(pool, np.argsort(pool.saving, kind="stable"), most)
    others = PlanTable.from_plans(pool.scenario, [pool.baseline, *([pool.today] if pool.today else [])])
    solved = PlanTable(pool.scenario, np.vstack([pool.table(indices).values, others.values]))
    shown, done, step = chargeable(solved)
    if pool.today:
        # Today's prices were charged, as they are.
        is_today = [*(pool.origins[index].source == "today" for index in indices), False, True]
        shown.values[is_today], done[is_today] = solved.values[is_today], True
    same = all(
        np.array_equal(solved.group(group), shown.group(group), equal_nan=True)
        for group in ("price", "buyback_price")
    )
    return PagePlans(indices, shown, ~done, None if same else step)


def _some_of(pool: PlanPool, indices: Ints, most: int) -> Ints:
    """About `most` plans: the notable ones, the sweeps', and a spread of the rest."""
    if len(indices) <= most:
        return indices
    of_front = np.array([pool.origins[index].source == "front" for index in indices])
    swept = _spread(indices[~of_front], max(most // 2, most - int(of_front.sum())))
    kept = [*presets(pool).values(), *swept, *_spread(indices[of_front], most - len(swept))]
    return indices[np.isin(indices, kept)]


def _spread(indices: Ints, most: int) -> Ints:
    return indices[np.linspace(0, len(indices) - 1, min(most, len(indices))).round().astype(int)]


def name_of(origin: Origin) -> str:
    """In the page's address, its heading and the names of downloads."""
    source, row = origin
    return f"{source}-{row + 1}" if source in SOURCE_LABELS else source.replace("_", "-")


def presets(pool: PlanPool) -> dict[str, int]:
    """The notable plans' indices in the pool, by label."""
    found = {"Most profit": int(pool.efficient[0])}
    if len(pool.green):
        found["Greenest that pays"] = int(pool.green[-1])
    found |= {"Knee of the front": knee_of(pool, pool.efficient), "Most saving": int(pool.efficient[-1])}
    labels = {index: label for label, index in reversed(found.items())}
    return {labels[index]: index for index in sorted(labels, key=lambda index: pool.saving[index])}


def answers_as_shown(answers: Answers, pool: PlanPool, plans: PagePlans) -> Answers:
    """With the figures of the page's plans. The verdict and the limits stay those that were proven."""
    notable = {"best": pool.efficient[:1], "greenest": pool.efficient[-1:], "greenest_green": pool.green[-1:]}
    shown: dict = {name: plans.table[plans.place_of(at[0])] for name, at in notable.items() if len(at)}
    return replace(answers, baseline=plans.table[len(plans.indices)], **shown)


def stress_as_shown(stress: Stress, pool: PlanPool, plans: PagePlans) -> Stress:
    """A tested plan that is on the page has the page's figures, so that no plan has two profits."""
    solved = np.column_stack([pool.profit, pool.saving])[plans.indices]

    def shown(plan: StressedPlan) -> StressedPlan:
        same = np.flatnonzero(np.isclose(solved, [plan.profit, plan.saving], rtol=1e-12).all(axis=1))
        if not len(same):
            return plan
        profit, saving = plans.table.objectives[same[0]].tolist()
        return replace(plan, profit=profit, saving=saving)

    return replace(stress, plans=tuple(map(shown, stress.plans)))
