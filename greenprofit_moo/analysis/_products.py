"""A catalogue's products: which decisions are whose, and what each product earns and saves."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.analysis._wording import listed
from greenprofit_moo.model._columns import COUNTS
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._owners import COMMON, owners_of, row_owners
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._schema import Scenario

SHARED = "Shared by several products"
_UNLABELLED = "(no label)"


class Products(NamedTuple):
    names: list[str]
    """The last is SHARED, which owns the work and the parts that serve several products, or none."""
    owners: dict[str, Ints]
    """For each group of decisions, each name's product."""


@lru_cache(maxsize=8)
def products_of(scenario: Scenario) -> Products | None:
    """The model's blocks, under the user's labels. None unless there are several."""
    model = model_of(scenario)
    network, block_of = model.network, owners_of(model)
    blocks = {group: block_of[network.variables[group][0]] for group in COUNTS}
    blocks["recycle"] = row_owners(network, block_of)[network.rows["flow"].rows[0, network.recyclable]]
    labels = _labels(scenario, blocks)
    names = list(dict.fromkeys(labels.values()))
    if len(set(names) - {_UNLABELLED}) < 2:
        return None
    places = {name: place for place, name in enumerate(names)}
    product_of = {COMMON: len(names)} | {block: places[label] for block, label in labels.items()}
    owners = {
        group: np.array([product_of[block] for block in each.tolist()], dtype=np.int64)
        for group, each in blocks.items()
    }
    return Products(
        [*names, SHARED], owners | {"price": owners["units"], "buyback_price": owners["takeback"]}
    )


def _labels(scenario: Scenario, blocks: dict[str, Ints]) -> dict[int, str]:
    """Each block's `product` labels, or else those of its markets."""
    products, markets = defaultdict[int, list[str | None]](list), defaultdict[int, list[str | None]](list)
    for offer, block in zip(offers_of(scenario), blocks["units"].tolist(), strict=True):
        products[block].append(offer.product)
        markets[block].append(offer.market)
    for grade, block in zip(scenario.grades, blocks["takeback"].tolist(), strict=True):
        products[block].append(grade.product)

    def joined(labels: list[str | None]) -> str:
        return listed(list(dict.fromkeys(filter(None, labels))))

    return {
        block: joined(labels) or joined(markets[block]) or _UNLABELLED for block, labels in products.items()
    }


class ProductTotals(NamedTuple):
    """Plans by products. Each sums to the plan's own figure."""

    profit: Floats
    saving: Floats
    new: Floats
    rebuilt: Floats
    takeback: Floats


def product_totals(plans: PlanTable, products: Products) -> ProductTotals:
    model = model_of(plans.scenario)

    def by_product(group: str, amounts: Floats) -> Floats:
        """From plans by the group's names."""
        owners = products.owners[group]
        shape = len(products.names), len(owners)
        return (
            sparse.csr_array((np.ones(len(owners)), (owners, np.arange(len(owners)))), shape) @ amounts.T
        ).T

    def paid(price: str, group: str) -> Floats:
        money = np.where(plans.group(group) > 0, plans.group(price), 0.0) * plans.group(group)
        return by_product(group, np.einsum("ptn,t->pn", money, model.discount))

    profit = paid("price", "units") - paid("buyback_price", "takeback")
    saving = np.zeros(profit.shape)
    for term in model.terms:
        amounts = plans.group(term.group) > 0 if term.fixed else plans.group(term.group)
        for total, each in ((profit, term.profit), (saving, term.saving)):
            total += by_product(term.group, np.einsum("ptn,tn->pn", amounts, each))
    new, rebuilt = (
        by_product("units", plans.totals("units") * kind) for kind in (~model.rebuilt, model.rebuilt)
    )
    return ProductTotals(profit, saving, new, rebuilt, by_product("takeback", plans.totals("takeback")))
