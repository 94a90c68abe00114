"""What it costs to rebuild one unit. Only `check` asks, so the LP solver loads only then."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._schema import Grade, Offer, Operation, Scenario


def rebuilt_unit(scenario: Scenario, offer: Offer, grade: Grade) -> tuple[float, float] | None:
    """Cost and impact of the cheapest way to one sold unit of the offer from one used unit of the grade.

    Runs may be fractions; limits, fixed costs and spares are left out. If one used unit and bought parts are
    not enough, it takes as few used units as will do. None if there is no such way, or no cheapest one.
    """
    import numpy as np
    from scipy import optimize, sparse

    # In a catalogue, most operations neither follow from this used unit nor lead to what is needed.
    following = _followed(scenario, [grade.item], "inputs", "outputs")
    named = _followed(scenario, {offer.item or "", *following}, "outputs", "inputs")
    operations = [step for step in scenario.operations if not named.isdisjoint(step.outputs or step.inputs)]
    named.update(name for step in operations for name in (*step.inputs, *step.outputs))
    items, finished = [item for item in scenario.items if item.name in named], finished_items(scenario)
    row = {item.name: index for index, item in enumerate(items)}
    # Each activity: its cost and impact, and what it adds to each item. The first is the takeback.
    activities = [((0.0, grade.impact), [(grade.item, 1.0)])]
    for step in operations:
        flows = [*step.outputs.items(), *((name, -amount) for name, amount in step.inputs.items())]
        activities.append(((step.cost, step.impact), flows))
    for item in items:
        if item.purchase_cost is not None:
            activities.append(((item.purchase_cost, item.purchase_impact), [(item.name, 1.0)]))
        if item.name not in finished:
            activities.append(((item.recycling_cost, item.recycling_impact), [(item.name, -1.0)]))
    entries = [(row[name], at, amount) for at, (_, flows) in enumerate(activities) for name, amount in flows]
    rows, columns, amounts = zip(*entries, strict=True)
    balance = sparse.csr_array((amounts, (rows, columns)), shape=(len(items), len(activities)))
    wanted = np.array([float(item.name == offer.item) for item in items])
    burdens, others = np.array([burden for burden, _ in activities]), [(0, None)] * (len(activities) - 1)

    takeback = np.eye(1, len(activities))[0]
    fewest = optimize.linprog(takeback, A_eq=balance, b_eq=wanted, bounds=[(1, None), *others]).x
    if fewest is None:
        return None
    bounds = [(fewest[0], fewest[0] * (1 + 1e-9)), *others]
    levels = optimize.linprog(burdens[:, 0], A_eq=balance, b_eq=wanted, bounds=bounds).x
    if levels is None:
        return None
    cost, impact = levels @ burdens
    return float(cost + (offer.cost or 0)), float(impact + (offer.impact or 0))


def _followed(scenario: Scenario, items: Iterable[str], near: str, far: str) -> set[str]:
    """These items, and all that operations lead to from them, each from its `near` side to its `far` one."""
    found, operations = set(items), _operations_by(scenario, near)
    pending = list(found)
    while pending:
        further = {name for step in operations[pending.pop()] for name in getattr(step, far)} - found
        found |= further
        pending += further
    return found


@lru_cache(maxsize=2)
def _operations_by(scenario: Scenario, side: str) -> dict[str, list[Operation]]:
    operations = defaultdict(list)
    for step in scenario.operations:
        for name in getattr(step, side):
            operations[name].append(step)
    return operations
