"""The plans on the page: which they are, at prices that can be charged, and what is said of each."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._pick import knee_of
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._remarks import far_from_observed, far_remarks, price_remarks
from greenprofit_moo.analysis._rounding import chargeable
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Ints, Mask
from greenprofit_moo.report import _sentences as sentences


class PagePlans(NamedTuple):
    """The page numbers plans by their place here."""

    indices: Ints
    """In the pool, by rising saving."""
    table: PlanTable
    """Those plans, and last the baseline."""
    unrounded: Mask
    """For each row, whether no prices that can be charged sell what it makes."""
    step: float | None
    """What prices were rounded to; None if none had to be."""

    def place_of(self, index: int) -> int:
        return int(np.flatnonzero(self.indices == index)[0])


def page_plans(pool: PlanPool, most: int) -> PagePlans:
    """About `most` plans: the notable ones, the sweeps', and a spread of the rest."""
    indices = np.argsort(pool.saving, kind="stable")
    if len(pool) > most:
        of_front = np.array([pool.origins[index].source == "front" for index in indices])
        swept = _spread(indices[~of_front], max(most // 2, most - int(of_front.sum())))
        kept = [*presets(pool).values(), *swept, *_spread(indices[of_front], most - len(swept))]
        indices = indices[np.isin(indices, kept)]
    baseline = PlanTable.from_plans(pool.scenario, [pool.baseline])
    solved = PlanTable(pool.scenario, np.vstack([pool.table(indices).values, baseline.values]))
    rounded = chargeable(solved)
    same = all(
        np.array_equal(solved.group(group), rounded.plans.group(group), equal_nan=True)
        for group in ("price", "buyback_price")
    )
    return PagePlans(indices, rounded.plans, ~rounded.done, None if same else rounded.step)


def _spread(indices: Ints, most: int) -> Ints:
    return indices[np.linspace(0, len(indices) - 1, min(most, len(indices))).round().astype(int)]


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
    return replace(answers, baseline=plans.table[-1], **shown)


def plan_texts(pool: PlanPool, plans: PagePlans, answers: Answers) -> dict[str, list[str]]:
    """For each element of the page that describes the chosen plan, by its id: its text for every plan."""
    table, model = plans.table.only(slice(-1)), model_of(pool.scenario)
    units = table.totals("units")
    new, rebuilt = (
        units[:, kind].sum(axis=1).astype(int).tolist() for kind in (~model.rebuilt, model.rebuilt)
    )
    gaps = pool.proven_gaps(table.profit, table.saving)
    remarks = list(map(far_remarks, far_from_observed(table)))
    for place in np.flatnonzero(_has_dearer_rebuilt(table)).tolist():
        remarks[place] = price_remarks(table[place], pool.scenario)
    for place in np.flatnonzero(plans.unrounded[:-1]).tolist():
        remarks[place].append("No rounded prices sell what this plan makes, so its prices are not rounded.")
    return {
        "warning": [" ".join(sentences.earns_less(profit, answers)) for profit in table.profit.tolist()],
        "remarks": [" ".join(texts) for texts in remarks],
        "cannibalisation": [
            sentences.cannibalisation(*sales, answers.baseline, answers.business)
            for sales in zip(new, rebuilt, strict=True)
        ],
        "origin": [
            f"Chosen above: {sentences.provenance(pool.origins[index], gap)}"
            for index, gap in zip(plans.indices.tolist(), gaps, strict=True)
        ],
    }


def _has_dearer_rebuilt(plans: PlanTable) -> Mask:
    """Only these plans can get a remark, and a Plan is too slow to build for all."""
    model, found = model_of(plans.scenario), np.zeros(len(plans), dtype=bool)
    for market in model.markets:
        prices, rebuilt = plans.group("price")[:, market.period, market.offers], model.rebuilt[market.offers]
        found |= (prices[:, rebuilt, np.newaxis] > prices[:, np.newaxis, ~rebuilt]).any(axis=(1, 2))
    return found
