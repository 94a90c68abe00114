"""Finds what would let a plan grow without limit: a gain from buying and reselling, or items from nothing.

There is no endless gain if every item can be given a value in each period, between what it fetches and what
it costs, at which no unlimited operation or storage gains (the dual of the search for a gain). A pass or two
finds such values for ordinary products; only if they fail does a linear programme decide.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from greenprofit_moo.errors import some_of
from greenprofit_moo.scenario._network import Step, flow_stages
from greenprofit_moo.scenario._schema import Item

_NOISE = 1e-11
"""A gain below this share of the amounts that change hands is rounding."""
_TRACE = 1e-9
"""A level below this in a linear programme's answer is 0."""
_PASSES_ROUND_A_LOOP = 5
_MENDS = {
    "buying": "purchase_limit",
    "running": "capacity",
    "storing": "stock_limit",
    "selling": "sale_limit",
}


class Workings(NamedTuple):
    """The production of one period."""

    items: Sequence[Item]
    steps: Sequence[Step]
    finished: Collection[str]
    period: str = ""
    discount: float = 1.0


class Act(NamedTuple):
    """Something that may be done without limit. Its items are named by `_held`."""

    verb: str
    name: str
    period: str
    cost: float
    """In money or in impact; negative if it earns."""
    takes: Mapping[str, float]
    makes: Mapping[str, float]


class Gain(NamedTuple):
    objective: str
    acts: list[Act]

    def named(self, verb: str) -> list[str]:
        return list(dict.fromkeys(act.name for act in self.acts if act.verb == verb))

    @property
    def problem(self) -> str:
        story = []
        for verb in dict.fromkeys(act.verb for act in self.acts):
            periods = list(dict.fromkeys(act.period for act in self.acts if act.verb == verb and act.period))
            story.append(f"{verb} {some_of(self.named(verb))}" + f" in {some_of(periods, 3)}" * bool(periods))
        return f"{self.objective} grows without limit by {', then '.join(story)}."

    @property
    def mend(self) -> str:
        limits = " or ".join(f"a {limit}" for verb, limit in _MENDS.items() if self.named(verb))
        figures = "cost and price" if self.objective == "profit" else "impact"
        return f"Check the size and sign of each {figures}, or give {limits}."


def endless_gains(periods: Sequence[Workings]) -> Iterator[Gain]:
    """`periods` are the periods, in order."""
    for objective in ("profit", "saving"):
        acts = [act for period in range(len(periods)) for act in _acts(periods, period, objective)]
        if all(act.cost >= 0 for act in acts):
            continue
        outlets: dict[str, Act] = {}
        for act in sorted(
            (act for act in acts if act.verb in ("selling", "recycling")), key=lambda a: a.cost
        ):
            outlets.setdefault(next(iter(act.takes)), act)
        purchases = []
        for act in (act for act in acts if act.verb == "buying"):
            outlet = outlets.get(next(iter(act.makes)))
            if outlet and act.cost + outlet.cost < 0:
                yield Gain(objective, [act, outlet])
            else:
                purchases.append(act)
        # Sales bound whatever makes a finished item that has no other way out.
        wanted = {name for act in acts for name in act.takes}
        moves = [act for act in acts if act.verb in ("running", "storing") and wanted.issuperset(act.makes)]
        if not _values_exist(purchases, moves, outlets) and (ray := _search(purchases, moves, outlets)):
            yield Gain(objective, ray)


def _held(item: str, period: int) -> str:
    return f"{period} {item}"


def _acts(periods: Sequence[Workings], period: int, objective: str) -> Iterator[Act]:
    now = periods[period]

    def act(verb: str, name: str, cost: float, impact: float, takes: Any, makes: Any) -> Act:
        burden = cost * now.discount if objective == "profit" else impact
        return Act(verb, name, now.period, burden, takes, makes)

    for item in now.items:
        one = {_held(item.name, period): 1.0}
        if item.purchase_cost is not None and item.purchase_limit is None:
            yield act("buying", item.name, item.purchase_cost, item.purchase_impact, {}, one)
        if item.holding_cost is not None and item.stock_limit is None and period + 1 < len(periods):
            yield act("storing", item.name, item.holding_cost, 0.0, one, {_held(item.name, period + 1): 1.0})
        if item.sale_price is not None and item.sale_limit is None:
            yield act("selling", item.name, -item.sale_price, -item.sale_saving, one, {})
        if item.name not in now.finished:
            yield act("recycling", item.name, item.recycling_cost, item.recycling_impact, one, {})
    for operation, *sides in now.steps:
        if operation.capacity is None and not operation.uses:
            takes, makes = ({_held(name, period): amount for name, amount in side.items()} for side in sides)
            yield act("running", operation.name, operation.cost, operation.impact, takes, makes)


def _values_exist(purchases: list[Act], moves: list[Act], outlets: Mapping[str, Act]) -> bool:
    values = {name: act.cost for act in purchases for name in act.makes}
    for places in flow_stages([(move.takes, move.makes) for move in moves]):
        stage = [moves[place] for place in places]
        for _ in range(_PASSES_ROUND_A_LOOP):
            settled = True
            for move in stage:
                if not values.keys() >= move.takes.keys():
                    # A loop may turn with nothing put in, so each of its moves needs values.
                    settled = False
                elif (outputs := _output_values(move, values, outlets)) is None:
                    return False
                elif lower := {name: new for name, new in outputs if new < values.get(name, math.inf)}:
                    values.update(lower)
                    settled = False
            if settled or len(stage) == 1:
                break
        else:
            return False
    return True


def _output_values(
    move: Act, values: Mapping[str, float], outlets: Mapping[str, Act]
) -> list[tuple[str, float]] | None:
    """What the move costs above what its outputs fetch is shared equally among them. None if it gains."""
    fetched = {name: -outlets[name].cost if name in outlets else 0.0 for name in move.makes}
    terms = [
        move.cost,
        *(amount * values[name] for name, amount in move.takes.items()),
        *(-amount * fetched[name] for name, amount in move.makes.items()),
    ]
    spare = math.fsum(terms)
    if spare < -_NOISE * sum(map(abs, terms)):
        return None
    share = max(spare, 0.0) / max(len(move.makes), 1)
    return [(name, fetched[name] + share / amount) for name, amount in move.makes.items()]


def _search(purchases: list[Act], moves: list[Act], outlets: Mapping[str, Act]) -> list[Act]:
    """The acts of one gain, if there is one. With the moves summing to 1, the answer holds no second one."""
    import numpy as np
    from scipy import optimize

    acts = [*purchases, *moves, *outlets.values()]
    _, flows = _flow_matrix(acts)
    costs = np.array([act.cost for act in acts])
    scale = np.median(np.abs(costs[costs != 0])) if costs.any() else 1.0
    is_move = [[act.verb in ("running", "storing") for act in acts]]
    levels = optimize.linprog(costs / scale, is_move, [1], flows, np.zeros(flows.shape[0])).x
    if levels is None or costs @ levels >= -_NOISE * (np.abs(costs) @ levels):
        return []
    return [act for act, level in zip(acts, levels, strict=True) if level > _TRACE]


def made_from_nothing(loop: Sequence[Step]) -> tuple[list[str], list[str]] | None:
    """Operations that together use up nothing, and the items that they leave. None for an honest loop."""
    if all(math.fsum(step.makes.values()) <= math.fsum(step.takes.values()) * (1 + _NOISE) for step in loop):
        return None
    import numpy as np
    from scipy import optimize

    items, flows = _flow_matrix(loop)
    runs = optimize.linprog(-flows.sum(axis=0), -flows, np.zeros(len(items)), bounds=(0, 1)).x
    if runs is None:
        return None
    left, handled = flows @ runs, abs(flows) @ runs
    made = [item for item, net, gross in zip(items, left, handled, strict=True) if net > _TRACE * (1 + gross)]
    operations = [step.operation.name for step, level in zip(loop, runs, strict=True) if level > _TRACE]
    return (operations, made) if made else None


def _flow_matrix(columns: Sequence[Act | Step]) -> tuple[list[str], Any]:
    """The items, and the sparse matrix of what each column adds to each."""
    from scipy import sparse

    row: dict[str, int] = {}
    entries = [
        (row.setdefault(name, len(row)), place, sign * amount)
        for place, column in enumerate(columns)
        for sign, side in ((-1, column.takes), (1, column.makes))
        for name, amount in side.items()
    ]
    rows, places, amounts = zip(*entries, strict=True) if entries else ((), (), ())
    return list(row), sparse.csr_array((amounts, (rows, places)), shape=(len(row), len(columns)))
