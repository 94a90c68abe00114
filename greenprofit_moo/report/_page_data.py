"""What the page's scripts show: every figure of every plan on the page, worked out here."""

from dataclasses import asdict
from typing import Any

import numpy as np

from greenprofit_moo.analysis._answers import measures_of
from greenprofit_moo.analysis._breakdown import (
    BUYERS,
    profit_terms,
    resource_use,
    saving_terms,
    segment_shares,
)
from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.analysis._flows import flows_of
from greenprofit_moo.analysis._pick import knee_of
from greenprofit_moo.analysis._pool import SOURCE_LABELS, PlanPool
from greenprofit_moo.analysis._shape import decision_view, marginal_costs, whole_view
from greenprofit_moo.analysis._stages import structure_of
from greenprofit_moo.analysis._wording import gap_percent
from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._plan import HEADLINE, PlanTable
from greenprofit_moo.model._types import Ints
from greenprofit_moo.report._packing import packed
from greenprofit_moo.report._sentences import cannibalisation
from greenprofit_moo.results._names import PLAN_FILES
from greenprofit_moo.scenario._schema import Scenario


def plans_to_show(pool: PlanPool, most: int) -> Ints:
    """About `most` plans by rising saving: the notable ones, the sweeps', and a spread of the rest."""
    by_saving = np.argsort(pool.saving, kind="stable")
    if len(pool) <= most:
        return by_saving
    of_front = np.array([pool.origins[index].source == "front" for index in by_saving])
    swept = _spread(by_saving[~of_front], max(most // 2, most - int(of_front.sum())))
    kept = [*_presets(pool).values(), *swept, *_spread(by_saving[of_front], most - len(swept))]
    return by_saving[np.isin(by_saving, kept)]


def _spread(indices: Ints, most: int) -> Ints:
    return indices[np.linspace(0, len(indices) - 1, min(most, len(indices))).round().astype(int)]


def _presets(pool: PlanPool) -> dict[str, int]:
    presets = {"Most profit": int(pool.efficient[0])}
    if len(pool.green):
        presets["Greenest that pays"] = int(pool.green[-1])
    presets |= {"Knee of the front": knee_of(pool, pool.efficient), "Most saving": int(pool.efficient[-1])}
    labels = {index: label for label, index in reversed(presets.items())}
    return {labels[index]: index for index in sorted(labels, key=lambda index: pool.saving[index])}


def page_data(pool: PlanPool, shown: Ints, comparison: Comparison | None) -> dict[str, Any]:
    """Plans are numbered by their place in `shown`, and the baseline follows them."""
    scenario, (money, impact) = pool.scenario, measures_of(pool)
    baseline = PlanTable.from_plans(scenario, [pool.baseline])
    plans = PlanTable(scenario, np.vstack([pool.table(shown).values, baseline.values]))
    place = {index: number for number, index in enumerate(shown.tolist())}
    terms = {
        name: {label: amounts for label, amounts in terms_of(plans).items() if amounts.any()}
        for name, terms_of in (("profit", profit_terms), ("saving", saving_terms))
    }
    flows = {"stages": flows_of(plans, detailed=False), "operations": flows_of(plans, detailed=True)}
    order = structure_of(arrays_of(scenario)).order
    tables = {
        "headline": packed(plans.values[:, : len(HEADLINE)], "exact"),
        "buyback_price": packed(plans.column("buyback_price"), "exact"),
        "takeback": packed(plans.column("takeback"), "whole"),
        "run": packed(plans.column("run")[:, order], "whole"),
        "buy": packed(plans.column("buy"), "whole"),
        "shares": packed(segment_shares(plans).reshape(len(plans), -1), "drawn"),
        "resources": packed(resource_use(plans), "exact"),
        **{
            f"{name}_terms": packed(np.reshape(list(amounts.values()), (-1, len(plans))).T, "exact")
            for name, amounts in terms.items()
        },
        **{f"flow_{name}": packed(flow.amounts, "drawn") for name, flow in flows.items()},
    }
    gaps = [None if gap is None else gap_percent(gap) for gap in pool.proven_gaps(shown.tolist())]
    sales = plans.values[:-1, [HEADLINE.index("units_new"), HEADLINE.index("units_reman")]].astype(int)
    rows = comparison.rows if comparison else ()
    return {
        **_names(scenario, order),
        "money": asdict(money),
        "impact": asdict(impact),
        "sources": {
            source: {"label": label, "file": PLAN_FILES[source]} for source, label in SOURCE_LABELS.items()
        },
        "origins": [(*pool.origins[index], gap) for index, gap in zip(place, gaps, strict=True)],
        "efficient": [place[index] for index in pool.efficient.tolist() if index in place],
        "presets": [(label, place[index]) for label, index in _presets(pool).items()],
        "views": {"decision": decision_view(pool)._asdict(), "whole": whole_view(pool)._asdict()},
        "cannibalisation": [cannibalisation(new, reman, pool.baseline) for new, reman in sales.tolist()],
        "terms": {name: list(amounts) for name, amounts in terms.items()},
        "flows": {
            name: {"nodes": flow.nodes, "links": flow.links, "roles": flow.link_roles}
            for name, flow in flows.items()
        },
        "marginal": np.column_stack(marginal_costs(pool)).tolist(),
        "gaps": [(row.delta, row.gap, gap_percent(row.gap)) for row in rows if row.gap is not None],
        "convergence": comparison.convergence if comparison else (),
        "tables": tables,
    }


def _names(scenario: Scenario, order: list[int]) -> dict[str, Any]:
    operations = [scenario.operations[index] for index in order]
    buyable = [item for item in scenario.items if item.purchase_cost is not None]
    return {
        "buyers": BUYERS,
        "grades": [grade.name for grade in scenario.grades],
        "segments": [(segment.name, segment.size) for segment in scenario.segments],
        "resources": [(resource.name, resource.capacity) for resource in scenario.resources],
        "lists": {
            "run": [(operation.name, operation.cost, operation.fixed_cost) for operation in operations],
            "buy": [(item.name, item.purchase_cost, 0) for item in buyable],
        },
    }
