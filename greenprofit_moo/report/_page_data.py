"""What the page's scripts show: every figure of every plan on the page, worked out here."""

from dataclasses import asdict
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.analysis import _breakdown as breakdown
from greenprofit_moo.analysis._answers import Answers
from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.analysis._flows import flows_of
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._shape import (
    decision_view,
    front_gaps,
    marginal_costs,
    marginal_unit,
    whole_view,
)
from greenprofit_moo.analysis._stages import operation_order
from greenprofit_moo.analysis._wording import gap_percent
from greenprofit_moo.analysis.whatif._stress import Stress
from greenprofit_moo.model._columns import column_label
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._targets import DEFAULT_GAP
from greenprofit_moo.model._types import Floats
from greenprofit_moo.report._colours import PALETTE, ROLES, offer_colours
from greenprofit_moo.report._flow_layout import layout_of
from greenprofit_moo.report._packing import packed, packed_text
from greenprofit_moo.report._page_doubt import band_of
from greenprofit_moo.report._page_plans import PagePlans, plan_texts, presets
from greenprofit_moo.report._plan_tables import part_numbers

_MOST_GAP_DOTS = 400

Json = dict[str, Any]


def page_data(
    pool: PlanPool,
    plans: PagePlans,
    answers: Answers,
    comparison: Comparison | None,
    stress: Stress | None,
) -> Json:
    """Each part names its numbers, and packs them into `tables`, which have a row for each plan."""
    place = {index: number for number, index in enumerate(plans.indices.tolist())}
    origins = [pool.origins[index] for index in place]
    # A status of "optimal" is not enough, as the user may have allowed a wide gap.
    optimal = {
        row for row, point in enumerate(pool.proofs) if point.gap is not None and point.gap <= DEFAULT_GAP
    }
    unit, (savings, costs) = marginal_unit(pool.scenario.units), marginal_costs(pool)
    parts = _Parts(plans.table, {})
    markets = parts.markets()
    return {
        "money": asdict(answers.money),
        "impact": asdict(answers.impact),
        "price": asdict(answers.price),
        "baseline": {"label": answers.business.baseline_label},
        "palette": PALETTE,
        "periods": plans.table.columns.periods,
        "origins": [f"{source}-{row + 1}" for source, row in origins],
        "optimal": [at for at, (source, row) in enumerate(origins) if source == "exact" and row in optimal],
        "efficient": [place[index] for index in pool.efficient.tolist() if index in place],
        "presets": [(label, place[index]) for label, index in presets(pool).items()],
        "views": {"decision": decision_view(pool)._asdict(), "whole": whole_view(pool)._asdict()},
        "band": band_of(stress, pool),
        "marginal": {"unit": unit.name, "points": np.column_stack([savings, costs * unit.size]).tolist()},
        "gaps": _gaps(pool, comparison),
        "convergence": comparison.convergence if comparison else (),
        "texts": packed_text(plan_texts(pool, plans, answers)),
        "headline": parts.headline(),
        "markets": markets,
        "along": [parts.along(market["buyers"]) for market in markets] or [parts.along([])],
        "terms": parts.terms(),
        "timelines": parts.timelines(),
        "flows": {"stages": parts.flow("stages"), "operations": parts.flow("operations")},
        "lists": parts.lists(),
        "resources": parts.resources(),
        "tables": parts.tables,
    }


class _Row(NamedTuple):
    """Of the table that holds the chosen plan against the baseline."""

    key: str
    label: str
    note: str
    format: str
    shown_with: str | None = None
    """In a long table it is left out if the row with this key is 0."""


class _Parts(NamedTuple):
    plans: PlanTable
    tables: Json

    def headline(self) -> list[Json]:
        plans, business, units = self.plans, business_of(self.plans.scenario), self.plans.scenario.units
        rows = {
            _Row("profit", "Profit", units.currency, "money"): plans.profit,
            _Row("saving", "Saving", units.impact, "impact"): plans.saving,
        }
        for at, (name, label) in enumerate(business.labels.items()):
            rows |= self._trade("units", "price", at, name, f"{label} sold")
        if business.sells_spares:
            rows[_Row("spares", "Spare parts sold", "", "whole")] = plans.totals("sell").sum(axis=1)
        for at, name in enumerate(plans.columns.names["takeback"]):
            rows |= self._trade("takeback", "buyback_price", at, name, f"Taken back: {name}")
        own = breakdown.own_account(plans)
        if business.new and business.activity:
            rows[_Row("own_profit", "Profit without new units", units.currency, "money")] = own.profit
        if business.rebuilt:
            rows[_Row("unit_cost", "Cost of a rebuilt unit", units.currency, "number")] = own.unit_cost
        self.tables["headline"] = packed(np.column_stack(list(rows.values())), "exact")
        return [row._asdict() for row in rows]

    def _trade(self, counted: str, priced: str, at: int, name: str, label: str) -> dict[_Row, Floats]:
        units, prices = (self.plans.totals(group)[:, at] for group in (counted, priced))
        key, lead = self._key(counted, name), "mean price" if self.plans.scenario.periods else "price"
        return {
            _Row(key, label, "", "whole", key): units,
            _Row(self._key(priced, name), lead, "", "price", key): np.where(units > 0, prices, np.nan),
        }

    def _key(self, group: str, name: str) -> str:
        return column_label(group, name, None, self.plans.columns.has_twins)

    def markets(self) -> list[Json]:
        model, business = model_of(self.plans.scenario), business_of(self.plans.scenario)
        names, markets = list(business.labels), dict[str | None, Json]()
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

    def along(self, buyers: list[Json]) -> Json:
        """One market's series, each the sum of some rows of the headline."""
        labels, grades = (
            list(business_of(self.plans.scenario).labels.items()),
            self.plans.columns.names["takeback"],
        )
        offers = [(*labels[buyer["offer"]], buyer["colour"]) for buyer in buyers if "offer" in buyer]
        paid = [(grade, grade, colour) for grade, colour in zip(grades, cycle(PALETTE))]

        def series(group: str, named: list[tuple[str, str, str]]) -> list[Json]:
            return [
                {"label": label, "colour": colour, "keys": [self._key(group, name)]}
                for name, label, colour in named
            ]

        totals = [
            {
                "label": "Taken back",
                "colour": ROLES["takeback"],
                "keys": [self._key("takeback", name) for name in grades],
            },
            {
                "label": "Spare parts",
                "colour": ROLES["spares"],
                "keys": ["spares"] if self.plans.columns.names["sell"] else [],
            },
        ]
        return {
            "prices": series("price", offers) or series("buyback_price", paid),
            "quantities": series("units", offers) + [total for total in totals if total["keys"]],
        }

    def terms(self) -> dict[str, list[str]]:
        labels = {}
        for name, terms_of in (("profit", breakdown.profit_terms), ("saving", breakdown.saving_terms)):
            terms = {label: amounts for label, amounts in terms_of(self.plans).items() if amounts.any()}
            labels[name], self.tables[f"{name}_terms"] = (
                list(terms),
                packed(self._columns(list(terms.values())), "exact"),
            )
        return labels

    def timelines(self) -> list[Json]:
        found = []
        for key, timeline in breakdown.timelines(self.plans).items():
            table, about = f"{key}_by_period", timeline._asdict()
            values = about.pop("values").reshape(len(self.plans), -1)
            if (values > 0).any():
                self.tables[table] = packed(values, "whole" if timeline.format == "whole" else "exact")
                found.append({"table": table, **about})
        return found

    def flow(self, detail: str) -> Json:
        flows = flows_of(self.plans, detailed=detail == "operations")
        self.tables[f"flow_{detail}"] = packed(flows.amounts, "drawn")
        self.tables[f"counts_{detail}"] = packed(flows.counts, "exact")
        nodes = [{"label": node.label, "role": node.role, "unit": node.unit} for node in flows.nodes]
        return {"nodes": nodes, "roles": flows.link_roles, **layout_of(flows)._asdict()}

    def lists(self) -> list[Json]:
        scenario, found = self.plans.scenario, []
        numbers = part_numbers(scenario)
        for group, about in _LISTS.items():
            names, counts = self.plans.columns.names[group], self.plans.group(group)
            if not names:
                continue
            used = counts.sum(axis=(0, 1))
            order = [
                at for at in (operation_order(scenario) if group == "run" else range(len(names))) if used[at]
            ]
            rates, sign = breakdown.cost_rates(scenario, group), -1 if about.amount == "Income" else 1
            self.tables[group] = packed(counts[:, :, order].reshape(len(counts), -1), "whole")
            found.append(
                {
                    **about._asdict(),
                    "table": group,
                    "header": [about.entry, about.counted, f"{about.amount} ({scenario.units.currency})"],
                    "names": [names[at] for at in order],
                    "part_numbers": [numbers.get(names[at], "") for at in order if group != "run"],
                    **{name: (sign * rate[:, order]).tolist() for name, rate in rates._asdict().items()},
                }
            )
        return found

    def resources(self) -> list[Json]:
        """With periods, the load has its chart instead."""
        scenario = self.plans.scenario
        if scenario.periods:
            return []
        self.tables["resources"] = packed(breakdown.resource_use(self.plans)[:, 0], "exact")
        return [{"name": resource.name, "capacity": resource.capacity} for resource in scenario.resources]

    def _columns(self, columns: list[Floats]) -> Floats:
        return np.reshape(columns, (len(columns), len(self.plans))).T


class _List(NamedTuple):
    id: str
    title: str
    entry: str
    counted: str
    amount: str
    empty: str


_LISTS = {
    "run": _List("work-orders", "Work orders", "Operation", "Runs", "Cost", "No operation runs."),
    "buy": _List("purchase-list", "Purchase list", "Item", "Units", "Cost", "Nothing is bought."),
    "sell": _List("spare-parts", "Spare parts to sell", "Item", "Units", "Income", "No spare part is sold."),
}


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
