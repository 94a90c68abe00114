"""Finds a loop of buying and recycling that gains without limit.

There is none if every item can be given a value between its recycling income and its purchase cost at
which no unlimited operation gains (the dual of the search for a loop). One pass finds such values for
ordinary products; only if it fails does a linear programme decide.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from greenprofit_moo.scenario._network import Step, runnable
from greenprofit_moo.scenario._schema import Item

_NOISE = 1e-11
"""A gain below this share of the amounts that change hands is rounding."""


class Loop(NamedTuple):
    objective: str
    field: str
    """"cost" or "impact"."""
    bought: list[str]
    operations: list[str]
    recycled: list[str]


def gaining_loops(items: list[Item], steps: list[Step], product: str) -> Iterator[Loop]:
    """`steps` are in flow order."""
    buyable = [item for item in items if item.purchase_cost is not None and item.purchase_limit is None]
    known = {item.name for item in items} - {product}
    # Sales bound whatever makes the product, as it cannot be recycled.
    unlimited = [
        step
        for step in steps
        if step.operation.capacity is None and not step.operation.uses and known.issuperset(step.makes)
    ]
    for objective, field in (("profit", "cost"), ("saving", "impact")):
        income = {item.name: -getattr(item, f"recycling_{field}") for item in items}
        prices = {}
        for item in buyable:
            price = getattr(item, f"purchase_{field}")
            if price >= income[item.name]:
                prices[item.name] = price
            elif item.name != product:
                yield Loop(objective, field, [item.name], [], [item.name])
        open_steps = list(runnable(unlimited, prices))
        if not _values_exist(open_steps, field, prices, income):
            yield from _search(open_steps, objective, field, prices, income)


def _values_exist(steps: list[Step], field: str, prices: dict[str, float], income: dict[str, float]) -> bool:
    """Each operation shares what it costs above the scrap income of its outputs equally among them."""
    values = dict(prices)
    for operation, takes, makes in steps:
        terms = [
            getattr(operation, field),
            *(amount * values[name] for name, amount in takes.items()),
            *(-amount * income[name] for name, amount in makes.items()),
        ]
        spare = math.fsum(terms)
        if spare < -_NOISE * sum(map(abs, terms)):
            return False
        for name, amount in makes.items():
            value = income[name] + max(spare, 0.0) / (len(makes) * amount)
            values[name] = min(values.get(name, math.inf), value)
    return True


def _search(
    steps: list[Step], objective: str, field: str, prices: dict[str, float], income: dict[str, float]
) -> Iterator[Loop]:
    import numpy as np
    from scipy import optimize, sparse

    columns = [{name: 1.0} for name in prices]
    columns += [step.makes | {name: -amount for name, amount in step.takes.items()} for step in steps]
    names = list(dict.fromkeys(name for column in columns for name in column))
    row = {name: index for index, name in enumerate(names)}
    entries = [
        (row[name], at, amount) for at, column in enumerate(columns) for name, amount in column.items()
    ]
    rows, places, amounts = zip(*entries, strict=True)
    flows = sparse.csr_array((amounts, (rows, places)), shape=(len(names), len(columns)))
    paid = np.array([*prices.values(), *(getattr(step.operation, field) for step in steps)])
    earned = np.array([income[name] for name in names])
    loss = paid - earned @ flows
    # Any loop can be scaled down until no operation runs more than once.
    bounds = [(0, None)] * len(prices) + [(0, 1)] * len(steps)
    scale = np.median(np.abs(loss[loss != 0])) if loss.any() else 1.0
    levels = optimize.linprog(loss / scale, A_ub=-flows, b_ub=np.zeros(len(names)), bounds=bounds).x
    if levels is None or loss @ levels >= -_NOISE * ((np.abs(paid) + np.abs(earned) @ abs(flows)) @ levels):
        return
    used, left = levels > 1e-9, flows @ levels > 1e-9
    yield Loop(
        objective,
        field,
        [name for name, on in zip(prices, used, strict=False) if on],
        [step.operation.name for step, on in zip(steps, used[len(prices) :], strict=True) if on],
        [name for name, on in zip(names, left, strict=True) if on],
    )
