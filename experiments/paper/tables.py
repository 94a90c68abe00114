"""The printed plans and market shares, each followed by ours."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from cases import Solved

import greenprofit_moo as gp
from greenprofit_moo.model._compiled import model_of

PRINTED = Path(__file__).parent / "printed"
KEYS = ["table", "case", "plan", "delta", "source"]
QUANTITIES = [
    "profit",
    "saving",
    "price_new",
    "price_reman",
    "units_new",
    "units_reman",
    "buyback_price_good",
    "buyback_price_poor",
    "takeback_good",
    "takeback_poor",
    "cost",
    "revenue",
]


def our_plans(case: Solved, plan: str, delta: float) -> dict[str, gp.Plan]:
    """The new-only plan is solved exactly by code that both methods share."""
    if plan == "new only":
        return {"exact": case.exact.baseline}
    index = [point.delta for point in case.exact].index(delta)
    return {"exact": case.exact[index].plan, "heuristic": case.heuristic[index].plan}


def printed_plans() -> pd.DataFrame:
    optima = pd.read_csv(PRINTED / "published.csv").assign(plan="optimum")
    new_only = (
        optima.dropna(subset="new_only_profit")[
            ["table", "case", "delta", "new_only_profit", "new_only_saving"]
        ]
        .rename(columns=lambda name: name.removeprefix("new_only_"))
        .assign(plan="new only")
        .replace({"table": {4: 3}})
    )
    keys = ["case", "plan", "delta"]
    plans = pd.concat([new_only, optima]).sort_index(kind="stable").set_index(keys)
    accounts = pd.read_csv(PRINTED / "accounts.csv", index_col=keys)
    return plans.combine_first(accounts).loc[plans.index].reset_index().assign(source="printed")


def plan_table(cases: dict[str, Solved]) -> pd.DataFrame:
    rows = []
    for printed in printed_plans().to_dict("records"):
        rows.append(printed)
        for source, plan in our_plans(cases[printed["case"]], printed["plan"], printed["delta"]).items():
            revenue = plan.units_new * plan.price_new + plan.units_reman * (plan.price_reman or 0)
            figures = {name.replace(":", "_"): value for name, value in plan.to_dict().items()}
            rows.append(
                printed | figures | {"source": source, "revenue": revenue, "cost": revenue - plan.profit}
            )
    return pd.DataFrame(rows)[KEYS + QUANTITIES]


def share_table(cases: dict[str, Solved]) -> pd.DataFrame:
    """In percent. We give every segment, also where the paper prints only the total."""
    rows = []
    groups = pd.read_csv(PRINTED / "shares.csv").groupby(["table", "case", "plan"], sort=False)
    for (table, case, kind), printed in groups:
        by_source = {"printed": {row["segment"]: row for row in printed.to_dict("records")}}
        for source, plan in our_plans(cases[case], kind, 0).items():
            by_source[source] = _shares(cases[case].exact.scenario, plan)
        rows += [
            {"table": table, "case": case, "plan": kind, "segment": segment, "source": source}
            | shares[segment]
            for segment in by_source["exact"]
            for source, shares in by_source.items()
            if segment in shares
        ]
    return pd.DataFrame(rows)


def _shares(scenario: gp.Scenario, plan: gp.Plan) -> dict[str, dict[str, Any]]:
    prices = np.array([plan.price_new, plan.price_reman or math.inf])
    segments = model_of(scenario).markets[0].segments
    utilities = np.array(
        [
            [*(offer.at(price) for offer, price in zip(each.offers, prices, strict=True)), *each.competitors]
            for each in segments
        ]
    )
    shares = 100 * utilities / utilities.sum(axis=1, keepdims=True)
    named = {each.name: row for each, row in zip(scenario.segments, shares, strict=True) if len(segments) > 1}
    named["total"] = np.average(shares, axis=0, weights=[each.size for each in segments])
    sellers = ["new", "reman", *(rival.name for rival in scenario.competitors)]
    return {segment: dict(zip(sellers, row, strict=True)) for segment, row in named.items()}
