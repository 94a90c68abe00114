"""What the page's scripts show: the figures of every plan on the page."""

from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.analysis import _breakdown as breakdown
from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.analysis._flows import flows_of
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._products import product_totals, products_of
from greenprofit_moo.analysis._shape import (
    decision_view,
    front_gaps,
    marginal_costs,
    marginal_unit,
    whole_view,
)
from greenprofit_moo.analysis._wording import gap_percent
from greenprofit_moo.analysis.whatif._stress import Stress
from greenprofit_moo.model._columns import column_label
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import DEFAULT_GAP
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report import _page_groups as groups
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report import _today
from greenprofit_moo.report._colours import PALETTE, ROLES, offer_colours
from greenprofit_moo.report._flow_layout import layout_of
from greenprofit_moo.report._packing import packed
from greenprofit_moo.report._page_chosen import Figures, plan_texts
from greenprofit_moo.report._page_doubt import band_name, band_of
from greenprofit_moo.report._page_plans import PagePlans, name_of, presets
from greenprofit_moo.results._results import Results

_MOST_GAP_DOTS, _MOST_LEFT_OUT_DOTS = 400, 1000
_UNROUNDED_DECIMALS = 6
"""So many more are kept of prices that could not be rounded."""

Json = dict[str, Any]


class PageData(NamedTuple):
    """The scripts see the two as one."""

    plain: Json
    bulk: Json
    """What grows with the scenario, and so is packed."""


def page_data(
    results: Results, pool: PlanPool, plans: PagePlans, answers: Answers, stress: Stress | None
) -> PageData:
    """Each part names its numbers, and packs them into `tables`, which have a row for each plan."""
    table, scenario = plans.table, pool.scenario
    decimals = answers.price.decimals + _UNROUNDED_DECIMALS * bool(plans.unrounded.any())
    parts = _Parts(table, groups.group_tables(table, decimals))
    figures = parts.figures(answers)
    bulk = {
        "texts": plan_texts(pool, plans, answers),
        "groups": groups.described_groups(table),
        "lists": groups.order_lists(table),
        "headline": parts.headline(figures),
        "markets": parts.markets(),
        "products": parts.products(answers),
    }
    plain = {
        "name": scenario.name,
        "notices": sentences.notices(results),
        "money": asdict(answers.money),
        "impact": asdict(answers.impact),
        "price": asdict(answers.price),
        "is_catalogue": bool(bulk["products"]),
        "palette": PALETTE,
        "periods": table.columns.periods,
        **_front(pool, plans, answers),
        "band": band_of(stress, pool),
        "band_name": band_name(stress),
        "gaps": _gaps(pool, results.comparison),
        "convergence": results.comparison.convergence if results.comparison else (),
        "figures": [row.key for row in figures],
        "terms": parts.terms(),
        "timelines": groups.timelines(table),
        "capacities": [resource.capacity for resource in scenario.resources],
        "flows": {"stages": parts.flow("stages"), "operations": parts.flow("operations")},
        "tables": parts.tables,
    }
    return PageData(plain, bulk)


def _front(pool: PlanPool, plans: PagePlans, answers: Answers) -> Json:
    place = {index: number for number, index in enumerate(plans.indices.tolist())}
    origins = [pool.origins[index] for index in place]
    # A status of "optimal" is not enough, as the user may have allowed a wide gap.
    optimal = {
        row for row, point in enumerate(pool.proofs) if point.gap is not None and point.gap <= DEFAULT_GAP
    }
    efficient = [place[index] for index in pool.efficient.tolist() if index in place]
    unit, (savings, costs) = marginal_unit(pool.scenario.units), marginal_costs(pool)
    left_out = np.delete(np.column_stack([pool.saving, pool.profit]), plans.indices, axis=0)
    references = {
        "Today": len(place) + 1 if pool.today else None,
        answers.business.baseline_label: len(place) if answers.is_baseline_fair else None,
        "Best plan": efficient[0] if len(place) > 1 else None,
    }
    return {
        "baseline": {"label": answers.business.baseline_label, "is_fair": answers.is_baseline_fair},
        "has_today": pool.today is not None,
        "origins": list(map(name_of, origins)),
        "optimal": [at for at, (source, row) in enumerate(origins) if source == "exact" and row in optimal],
        "efficient": efficient,
        "left_out": left_out[:: 1 + len(left_out) // _MOST_LEFT_OUT_DOTS].tolist(),
        "presets": [(label, place[index]) for label, index in presets(pool).items()],
        "references": [(label, row) for label, row in references.items() if row is not None],
        "views": {"decision": decision_view(pool)._asdict(), "whole": whole_view(pool)._asdict()},
        "marginal": {
            "unit": unit.name,
            "size": unit.size,
            "points": np.column_stack([savings, costs * unit.size]).tolist(),
        },
    }


class _Row(NamedTuple):
    """Of the table that holds the chosen plan against another."""

    key: str
    label: str
    note: str
    format: str
    group: str | None = None
    place: int = 0
    """The row is the total of this name of the group; without a group, it is one of the `figures`."""


class _Parts(NamedTuple):
    plans: PlanTable
    tables: Json

    def figures(self, answers: Answers) -> list[_Row]:
        """One without a label has no row."""
        plans, business, units = self.plans, answers.business, self.plans.scenario.units
        rows = {
            _Row("profit", "Profit", units.currency, "money"): plans.profit,
            _Row("saving", "Saving", units.impact, "impact"): plans.saving,
        }
        if products_of(plans.scenario):
            sold, rebuilt = plans.totals("units"), model_of(plans.scenario).rebuilt
            for key, label, counts in (
                ("new", "New sold", sold[:, ~rebuilt]),
                ("rebuilt", "Remanufactured sold", sold[:, rebuilt]),
                ("takeback", "Taken back", plans.totals("takeback")),
            ):
                if counts.size:
                    rows[_Row(key, label, "", "whole")] = counts.sum(axis=1)
        if business.sells_spares:
            rows[_Row("spares", "Spare parts sold", "", "whole")] = plans.totals("sell").sum(axis=1)
        own = breakdown.own_account(plans)
        if business.new and business.activity:
            rows[_Row("own_profit", "Profit without new units", units.currency, "money")] = own.profit
        if business.rebuilt:
            rows[_Row("unit_cost", "Cost of a rebuilt unit", units.currency, "number")] = own.unit_cost
        if today := answers.pool.today:
            gains = [_today.profit_gain(Figures(*plan), today, answers) for plan in plans.objectives.tolist()]
            rows[_Row("gain_over_today", "", "", "money")] = np.array(gains)
        self.tables["figures"] = packed(np.column_stack(list(rows.values())), "exact")
        return list(rows)

    def headline(self, figures: list[_Row]) -> list[Json]:
        trades = []
        for at, (name, label) in enumerate(business_of(self.plans.scenario).labels.items()):
            trades += self._trade("units", "price", at, name, f"{label} sold")
        for at, name in enumerate(self.plans.columns.names["takeback"]):
            trades += self._trade("takeback", "buyback_price", at, name, f"Taken back: {name}")
        profit, saving, *others = (row for row in figures if row.label)
        return [row._asdict() for row in (profit, saving, *trades, *others)]

    def _trade(self, counted: str, priced: str, at: int, name: str, label: str) -> list[_Row]:
        lead, has_twins = (
            "mean price" if self.plans.scenario.periods else "price",
            self.plans.columns.has_twins,
        )
        return [
            _Row(column_label(counted, name, None, has_twins), label, "", "whole", counted, at),
            _Row(column_label(priced, name, None, has_twins), lead, "", "price", priced, at),
        ]

    def products(self, answers: Answers) -> list[str]:
        if not (products := products_of(self.plans.scenario)):
            return []
        # Two more decimals than are shown, as a small product's figures are far below the total's.
        decimals = {"profit": answers.money.decimals + 2, "saving": answers.impact.decimals + 2}
        for key, totals in product_totals(self.plans, products)._asdict().items():
            self.tables[f"product_{key}"] = packed(totals, "whole", decimals.get(key, 0))
        return products.names

    def markets(self) -> list[Json]:
        model, business = model_of(self.plans.scenario), business_of(self.plans.scenario)
        names, markets = list(business.labels), dict[str | None, Json]()
        products = products_of(self.plans.scenario)
        others = [{"label": label, "colour": ROLES[role]} for role, label in breakdown.OTHER_BUYERS.items()]
        for market in (market for market in model.markets if market.period == 0):
            ours = [
                {
                    "label": f"Our {business.in_sentence(names[at])}",
                    "colour": colour,
                    "ours": True,
                    "offer": at,
                }
                for at, colour in zip(
                    market.offers.tolist(), offer_colours(model.rebuilt[market.offers]), strict=True
                )
            ]
            markets[market.label] = {
                "name": market.label or "(no label)",
                "product": int(products.owners["units"][market.offers[0]]) if products else None,
                "buyers": ours + others,
                "segments": [],
            }
        shares: list[Floats] = []
        for segment in breakdown.segment_shares(self.plans):
            entry = {"name": segment.name, "size": segment.size, "column": len(shares)}
            markets[segment.market]["segments"].append(entry)
            shares += [*segment.offer_shares.T, *segment.other_shares.T]
        self.tables["shares"] = packed(self._columns(shares), "drawn")
        return list(markets.values())

    def terms(self) -> dict[str, list[str]]:
        labels = {}
        for name, terms_of in (("profit", breakdown.profit_terms), ("saving", breakdown.saving_terms)):
            terms = {label: amounts for label, amounts in terms_of(self.plans).items() if amounts.any()}
            labels[name], self.tables[f"{name}_terms"] = (
                list(terms),
                packed(self._columns(list(terms.values())), "exact"),
            )
        return labels

    def flow(self, detail: str) -> Json:
        flows = flows_of(self.plans, detailed=detail == "operations")
        self.tables[f"flow_{detail}"] = packed(flows.amounts, "drawn")
        self.tables[f"counts_{detail}"] = packed(flows.counts, "exact")
        nodes = [{"label": node.label, "role": node.role, "unit": node.unit} for node in flows.nodes]
        return {"nodes": nodes, "roles": flows.link_roles, **layout_of(flows)._asdict()}

    def _columns(self, columns: list[Floats]) -> Floats:
        return np.reshape(columns, (len(columns), len(self.plans))).T


def _gaps(pool: PlanPool, comparison: Comparison | None) -> Json:
    """The heuristic's gap at each target, and that of the front's plans to the bound curve."""

    def point(saving: float, gap: float) -> Json:
        return {"saving": saving, "gap": gap, "shown": gap_percent(gap)}

    if comparison is None:
        return {"targets": [], "front": [], "loose": []}
    front = [point(saving, gap) for saving, gap in np.column_stack(front_gaps(pool)).tolist()]
    stride = 1 + len(front) // _MOST_GAP_DOTS
    return {
        "targets": [
            point(row.delta, row.gap)
            for row in comparison.rows
            if row.gap is not None and np.isfinite(row.gap)
        ],
        # The worst of each few neighbours stands for them all.
        "front": [
            max(front[at : at + stride], key=lambda one: one["gap"]) for at in range(0, len(front), stride)
        ],
        "loose": comparison.loose_stretches,
    }
