"""The genome, and a scenario laid out for the kernels that decode it.

Every gene lies in [0, 1]. In order:

- the new product's price, between its cost and the price at which nobody buys;
- the remanufactured price, written as the number of units that it is to sell;
- each grade's buyback price, written as the share of the grade that it brings;
- each operation's count, unless it follows from the others, as a share of the runs that are of use to the
  product; for one that splits a unit into parts, of the runs that are also possible;
- for an operation or purchase that can pay by recycling alone, the share of what is left that it takes.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.evolve.decode._routing import (
    Operation,
    leaves_a_choice,
    ordered_operations,
    parts_yielded,
    pays_without_product,
    run_limits,
)
from greenprofit_moo.model._arrays import Arrays
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._takeback import quota_of, supply_of
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._schema import Scenario

Records = NDArray[Any]

PRICE_GENE, UNITS_GENE, FIRST_GRADE_GENE = 0, 1, 2
NO_GENE = -1

# Most best shares are exactly 0 or 1, so a stretch of each gene's range stands for each of the two.
_QUANTITY_SPAN = (0.02, 0.98)
_OPERATION_SPAN = (0.1, 0.7)
_SALVAGE_SPAN = (0.3, 0.8)


def _record(whole: str, real: str) -> np.dtype[Any]:
    return np.dtype([(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()])


_STEP = _record(
    "column inputs outputs end splits gene salvage_gene batch shared_batch closing_factor",
    "product_yield limit cost impact fixed_cost",
)
_FLOW = _record("item", "amount per_amount")
_ITEM = _record(
    "salvage_gene", "purchase_limit purchase_cost purchase_impact recycling_cost recycling_impact"
)
_GRADE = _record("item gene pieces end", "most saving")
_PIECE = _record("", "first price slope")
_USE = _record("resource step", "share")
_GENE = _record("", "zero per_span")


class Factory(NamedTuple):
    """The production side. Steps are operations in the order of repair; they index into `flows`."""

    steps: Records
    flows: Records
    items: Records
    grades: Records
    pieces: Records
    uses: Records
    """Sorted by resource; `share` is the share of the resource's capacity that one run takes."""
    genes: Records
    product: int
    units_gene: int
    quota: float
    most_units: float
    unit_cost: float
    unit_saving: float
    fixed_cost: float


def factory_of(scenario: Scenario, arrays: Arrays, market: Market, *, every_count: bool = False) -> Factory:
    """`every_count` gives a gene also to the operations whose count the repair derives."""
    product = scenario.product
    supplies = [supply_of(grade) for grade in scenario.grades]
    order = ordered_operations(arrays, product.new_cost, product.new_impact)
    pays = pays_without_product(arrays, order)
    most_takeback = np.array([supply.most for supply in supplies], dtype=float)
    limits, most_units = run_limits(arrays, order, pays, most_takeback, market.most_units()[1])

    spans = [(0.0, 1.0), _QUANTITY_SPAN]

    def new_gene(span: tuple[float, float], needed: bool = True) -> int:
        if needed:
            spans.append(span)
        return len(spans) - 1 if needed else NO_GENE

    grades = np.zeros(len(supplies), _GRADE)
    pieces: list[tuple[float, float, float]] = []
    for grade, supply in zip(grades, supplies, strict=True):
        grade["gene"], grade["pieces"] = new_gene(_QUANTITY_SPAN), len(pieces)
        pieces += zip(supply.first, supply.price, supply.slope, strict=True)
        grade["end"] = len(pieces)
    grades["item"], grades["most"], grades["saving"] = (
        arrays.grade_items,
        most_takeback,
        arrays.takeback_saving,
    )

    steps, flows = _steps(arrays, order)
    uses, blocked = _uses(arrays, steps["column"])
    steps["limit"] = np.where(blocked, 0.0, limits)
    steps["gene"] = [
        new_gene(_OPERATION_SPAN, every_count or free) for free in leaves_a_choice(arrays, order)
    ]
    steps["salvage_gene"] = [new_gene(_SALVAGE_SPAN, needed) for needed in pays]

    items = np.zeros(len(scenario.items), _ITEM)
    items["purchase_limit"] = arrays.purchase_limit
    items["purchase_cost"], items["purchase_impact"] = arrays.purchase_burden
    items["recycling_cost"], items["recycling_impact"] = arrays.recycling_burden
    resold = ((arrays.purchase_burden + arrays.recycling_burden).min(axis=0) < 0) & (
        arrays.purchase_limit > 0
    )
    items["salvage_gene"] = [
        new_gene(_SALVAGE_SPAN, gains) for gains in resold & (arrays.purchase_limit < math.inf)
    ]

    return Factory(
        steps=steps,
        flows=flows,
        items=items,
        grades=grades,
        pieces=np.array(pieces, _PIECE),
        uses=uses,
        genes=np.array([(zero, 1 / (one - zero)) for zero, one in spans], _GENE),
        product=arrays.product,
        units_gene=UNITS_GENE,
        quota=float(quota_of(scenario)),
        most_units=most_units,
        unit_cost=float(product.distribution_cost),
        unit_saving=float(product.new_impact - product.distribution_impact),
        fixed_cost=float(product.fixed_cost),
    )


def _steps(arrays: Arrays, order: list[Operation]) -> tuple[Records, Records]:
    steps = np.zeros(len(order), _STEP)
    flows: list[tuple[int, float, float]] = []
    for step, operation in zip(steps, order, strict=True):
        step["column"], step["inputs"] = operation.column, len(flows)
        step["outputs"] = len(flows) + len(operation.inputs)
        flows += [(item, amount, 1 / amount) for item, amount in operation.inputs + operation.outputs]
        step["end"], step["product_yield"] = len(flows), dict(operation.outputs).get(arrays.product, 0.0)
    steps["splits"] = np.greater(parts_yielded(order), 1) & (steps["product_yield"] == 0)
    steps["cost"], steps["impact"] = arrays.operation_burden[:, steps["column"]]
    steps["fixed_cost"] = arrays.fixed_cost[steps["column"]]
    _set_batches(steps)
    return steps, np.array(flows, _FLOW)


def _set_batches(steps: Records) -> None:
    """The finished product cannot be recycled, so a yield of 0.8 runs in batches of 5.

    Where several steps have such yields, only their sum must be whole. The last one closes the sum, and the
    others run in any `shared_batch` whose remainder it can close.
    """
    yields = [_as_fraction(amount) for amount in steps["product_yield"].tolist()]
    steps["batch"] = steps["shared_batch"] = [min(amount.denominator, 2**62) for amount in yields]
    fractional = np.flatnonzero((steps["batch"] > 1) & (steps["batch"] <= 10**6))
    if len(fractional) > 1:
        closer = yields[fractional[-1]]
        steps["closing_factor"][fractional[-1]] = pow(closer.numerator, -1, closer.denominator)
        others = steps["batch"][fractional[:-1]]
        steps["shared_batch"][fractional[:-1]] = others // np.gcd(others, closer.denominator)


def _as_fraction(amount: float) -> Fraction:
    simple = Fraction(amount).limit_denominator(10**6)
    return simple if abs(simple - amount) <= 1e-13 * amount else Fraction(repr(amount))


def _uses(arrays: Arrays, columns: Records) -> tuple[Records, NDArray[np.bool_]]:
    """The draws on resources, and which steps can never run because one run is already too much."""
    use = arrays.resource_use[:, columns].tocsr().tocoo()
    capacity = arrays.resource_capacity[use.row]
    fits = use.data <= capacity
    uses = np.zeros(fits.sum(), _USE)
    uses["resource"], uses["step"], uses["share"] = (
        use.row[fits],
        use.col[fits],
        use.data[fits] / capacity[fits],
    )
    return uses, np.isin(np.arange(len(columns)), use.col[~fits])


def shares_of(genomes: Floats, factory: Factory) -> Floats:
    """What each gene stands for, from 0 to 1."""
    return np.clip((genomes - factory.genes["zero"]) * factory.genes["per_span"], 0, 1)


def genomes_of(shares: Floats, factory: Factory) -> Floats:
    """The inverse of `shares_of`. Shares of 0 and 1 go to the very ends, where small mutations keep them."""
    inside = factory.genes["zero"] + shares / factory.genes["per_span"]
    return np.where(shares <= 0, 0.0, np.where(shares >= 1, 1.0, inside))


def operation_genes(factory: Factory) -> Ints:
    return factory.steps["gene"][factory.steps["gene"] != NO_GENE]
