"""What is known of a period before any plan exists: its activities, their order and their limits."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from greenprofit_moo.model._columns import COUNTS
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._types import Floats, Mask

# Beyond this, floats no longer count whole units.
_MOST_RUNS = 1e15
# A loop's supply is bounded from above, a little closer with each round. If the loop loses nothing, the
# bound never comes closer; so it starts at so many times the most that there is of any item without loops.
_LOOP_ROUNDS, _LOOP_PASSES = 40, 100


@dataclass(frozen=True, eq=False)
class Activity:
    """A variable of the network. Items are the flow rows, and then the cores of each product label."""

    variable: int
    place: int
    """Among its group's names."""
    inputs: dict[int, float]
    outputs: dict[int, float]
    uses: dict[int, float]
    """The share of each resource's capacity that one run takes."""
    gain: Floats
    """Profit and saving of one run, if its inputs and outputs would otherwise be recycled. Third
    is a 1 if it makes room in a shared row, which at some price is a gain too."""
    fixed_cost: float
    upper: float
    """Also as far as each resource allows."""

    @property
    def item(self) -> int:
        """The item that is sold, stored, bought or taken back."""
        return min(self.inputs or self.outputs)


class Shop:
    """One period. `earlier` is the period before, from which stock may come."""

    def __init__(self, block: Block, relieves: Mask, period: int, earlier: "Shop | None") -> None:
        network, self.period = block.network, period
        flow, cores = network.rows["flow"].rows[period], network.rows["cores"].rows[period]
        self.items, self.cores = len(flow) + len(cores), range(len(flow), len(flow) + len(cores))
        self.finished = set(range(len(flow))) - set(network.recyclable.tolist())
        self.opening = np.append(network.opening[period], -network.row_lower[cores] * (period == 0))
        groups = _activities(block, relieves, period)
        self.offers, self.takebacks = groups["units"], groups["takeback"]
        self.spares, self.stocks = ([one for one in groups[name] if one.upper] for name in ("sell", "stock"))
        self.purchases = {one.item: one for one in groups["buy"] if one.upper}
        self._limits = np.array([self.purchase_limit(item) for item in range(self.items)])
        self._received = self.opening.copy()
        for takeback in self.takebacks:
            self._received[list(takeback.outputs)] += takeback.upper
        self._received_so_far = self._received
        self.carried_in: dict[int, float] = {}
        """The most of each item that may come from the period before."""
        if earlier is not None:
            self.carried_in = {one.item: earlier.most_worth_making(one) for one in earlier.stocks}
            self._received_so_far = self._received + earlier._received_so_far + _finite(earlier._limits)
        self.operations = self._ordered([one for one in groups["run"] if one.upper])
        """Makers before users, as far as loops allow."""

    def purchase_limit(self, item: int) -> float:
        return self.purchases[item].upper if item in self.purchases else 0.0

    @cached_property
    def makers(self) -> dict[int, list[Activity]]:
        return _makers(self.operations)

    @cached_property
    def arriving(self) -> set[int]:
        """The items that may be in hand before any operation runs."""
        taken = {item for one in self.takebacks for item in one.outputs}
        return taken | set(self.carried_in) | set(np.flatnonzero(self.opening).tolist())

    @cached_property
    def borrowed(self) -> dict[Activity, set[int]]:
        """For each operation, the inputs that a later one makes. That is where a loop closes."""
        made_later: set[int] = set()
        borrowed = {}
        for operation in reversed(self.operations):
            borrowed[operation] = made_later & operation.inputs.keys()
            made_later.update(operation.outputs)
        return borrowed

    def most_runs(self, activity: Activity) -> float:
        return min(_runs_from(activity, self._supplies[0]), _MOST_RUNS)

    def most_worth_making(self, activity: Activity) -> float:
        """A finite limit for work that has no demand to bound it."""
        return min(_worthwhile_runs(activity, *self._supplies), _MOST_RUNS)

    @cached_property
    def _supplies(self) -> tuple[Floats, Floats]:
        """The most there can be of each item; and the same without what unlimited purchases alone bring."""
        arrived, nothing = self._received.copy(), np.zeros(self.items)
        arrived[list(self.carried_in)] += list(self.carried_in.values())
        if any(self.borrowed.values()):
            _, without_loops = self._after_one_pass(self._received_so_far, (nothing, nothing))
            ceiling = _LOOP_PASSES * (without_loops.max() + 1)
            most = finite = nothing + ceiling
            for _ in range(_LOOP_ROUNDS):
                most, finite = self._after_one_pass(arrived, (most, finite))
                most = np.where(np.isinf(most), most, np.minimum(most, ceiling))
                finite = np.minimum(finite, ceiling)
        else:
            most, finite = self._after_one_pass(arrived, (nothing, nothing))
        most[self.cores] = finite[self.cores] = math.inf
        return most, finite

    def _after_one_pass(self, arrived: Floats, before: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        """Both kinds of supplies, if what an operation borrows is there as `before`."""
        most, finite = arrived + self._limits, arrived + _finite(self._limits)
        for operation in self.operations:
            seen = most, finite
            if late := list(self.borrowed[operation]):
                seen = most.copy(), finite.copy()
                for now, then in zip(seen, before, strict=True):
                    now[late] = np.maximum(then[late], now[late])
            runs, worthwhile = _runs_from(operation, seen[0]), _worthwhile_runs(operation, *seen)
            for item, amount in operation.outputs.items():
                most[item] += amount * runs
                finite[item] += amount * worthwhile
        return most, finite

    def _ordered(self, operations: list[Activity]) -> list[Activity]:
        """Rival routes to an item come in the order in which they should be served.

        A later route fills only what the earlier ones leave, so the first one's gene alone shifts work
        between them.
        """
        sold = [offer.item for offer in self.offers if offer.inputs]

        def from_the_offers(makers: dict[int, list[Activity]]) -> list[Activity]:
            return _makers_first(makers, [*(one for item in sold for one in makers[item]), *operations])

        return from_the_offers(self._ranked_makers(from_the_offers(_makers(operations))))

    def _ranked_makers(self, order: list[Activity]) -> dict[int, list[Activity]]:
        """First the route that takes least apart, then the cheapest; routes fed by purchases alone come last.

        Reusing a module whole has to come before opening it, or it would find no module left. Money and
        impact are weighed so that each counts the same over the whole network.
        """
        sizes = sum((np.abs(one.gain) for one in (*order, *self.purchases.values())), np.zeros(3))
        weights = np.array([-1, -1, 0]) / np.where(sizes > 0, sizes, math.inf)
        costs, depths = [math.inf] * self.items, [-math.inf] * self.items
        for item, purchase in self.purchases.items():
            costs[item] = float(purchase.gain @ weights)
        worths = self._worths(order, weights, costs)
        for item in self.arriving:
            if item not in self.carried_in or any(item in one.outputs for one in self.takebacks):
                costs[item] = depths[item] = 0.0
        used, unmade = {item for one in order for item in one.inputs}, _makers(order)
        rivals = defaultdict(list)
        for position, operation in enumerate(order):
            # What a loop brings back is there anyway.
            inputs = {item: amount for item, amount in operation.inputs.items() if not unmade[item]}
            cost = float(operation.gain @ weights) + sum(
                amount * costs[item] for item, amount in inputs.items()
            )
            depth = max((depths[item] for item in inputs), default=-math.inf)
            depth = 0.0 if len(inputs) < len(operation.inputs) else depth
            depth += len(used & operation.outputs.keys()) > 1
            yielded = sum(amount * worths[item] for item, amount in operation.outputs.items())
            for item in operation.outputs:
                unit_cost = cost * worths[item] / yielded
                costs[item], depths[item] = min(costs[item], unit_cost), max(depths[item], depth)
                rivals[item].append((abs(depth), unit_cost, position))
                unmade[item].remove(operation)
        ranked = {item: [order[position] for *_, position in sorted(rivals[item])] for item in rivals}
        return defaultdict(list, ranked)

    def _worths(self, order: list[Activity], weights: Floats, purchase_costs: list[float]) -> list[float]:
        """A rough, positive worth of each item, by which an operation's cost is split among its outputs."""
        worths = [2.0 if item in self.finished else 1e-6 for item in range(self.items)]
        for operation in reversed(order):
            made = sum(amount * worths[item] for item, amount in operation.outputs.items())
            for item, amount in operation.inputs.items():
                share = (made - float(operation.gain @ weights)) / len(operation.inputs) / amount
                worths[item] = max(worths[item], purchase_costs[item] if item in self.purchases else share)
        return worths

    @cached_property
    def salvage_gains(self) -> dict[Activity, Floats]:
        """The operations that might add profit or saving with their outputs only recycled, and how much.

        The estimate errs towards yes, which costs no more than a gene.
        """
        best, gains = np.zeros((self.items, 3)), {}
        for _ in range(2 if any(self.borrowed.values()) else 1):
            for operation in reversed(self.operations):
                gain = operation.gain + sum(amount * best[item] for item, amount in operation.outputs.items())
                if gain.max() > 0 and not self.finished & (operation.inputs | operation.outputs).keys():
                    gains[operation] = gain
                    for item, amount in operation.inputs.items():
                        best[item] = np.maximum(best[item], gain / amount)
        return gains


def shops_of(block: Block, relieves: Mask) -> list[Shop]:
    shops: list[Shop] = []
    for period in range(len(block.discount)):
        shops.append(Shop(block, relieves, period, shops[-1] if shops else None))
    return shops


def _activities(block: Block, relieves: Mask, period: int) -> dict[str, list[Activity]]:
    network = block.network
    balances = np.append(network.rows["flow"].rows[period], network.rows["cores"].rows[period])
    resources = network.rows["resource"].rows[period]
    columns = network.matrix[np.append(balances, resources)].tocsc()
    capacities = network.row_upper[resources].tolist()

    def activity(place: int, variable: int) -> Activity:
        entries = slice(columns.indptr[variable], columns.indptr[variable + 1])
        amounts = dict(zip(columns.indices[entries].tolist(), columns.data[entries].tolist(), strict=True))
        flows = {row: amount for row, amount in amounts.items() if row < len(balances)}
        hours = {row - len(balances): amount for row, amount in amounts.items() if row >= len(balances)}
        fitting = (np.floor(capacities[pool] / amount * (1 + 1e-13)) for pool, amount in hours.items())
        return Activity(
            variable=variable,
            place=place,
            inputs={item: -amount for item, amount in flows.items() if amount < 0},
            outputs={item: amount for item, amount in flows.items() if amount > 0},
            uses={pool: amount / capacities[pool] for pool, amount in hours.items() if capacities[pool]},
            gain=np.array([network.profit[variable], network.saving[variable], relieves[variable]]),
            fixed_cost=float(network.fixed_cost[variable]),
            upper=float(min([network.upper[variable], *fitting])),
        )

    return {
        group: [activity(*pair) for pair in enumerate(network.variables[group][period].tolist())]
        for group in COUNTS
    }


def _makers(operations: Iterable[Activity]) -> dict[int, list[Activity]]:
    makers = defaultdict(list)
    for operation in operations:
        for item in operation.outputs:
            makers[item].append(operation)
    return makers


def _makers_first(makers: dict[int, list[Activity]], roots: list[Activity]) -> list[Activity]:
    """Depth first and without recursion, since a chain of operations may be thousands long."""
    order: list[Activity] = []
    entered: set[Activity] = set()
    stack = [(operation, False) for operation in reversed(roots)]
    while stack:
        operation, inputs_done = stack.pop()
        if inputs_done:
            order.append(operation)
        elif operation not in entered:
            entered.add(operation)
            stack.append((operation, True))
            stack += reversed([(maker, False) for item in operation.inputs for maker in makers[item]])
    return order


def _finite(limits: Floats) -> Floats:
    return np.where(np.isfinite(limits), limits, 0.0)


def _runs_from(activity: Activity, supply: Floats) -> float:
    by_inputs = (np.floor(supply[item] / amount + 1e-6) for item, amount in activity.inputs.items())
    return float(min([activity.upper, *by_inputs]))


def _worthwhile_runs(activity: Activity, most: Floats, finite: Floats) -> float:
    """Work on unlimited purchases cannot pay, or profit would have no limit. It may use up other inputs."""
    if math.isfinite(runs := _runs_from(activity, most)):
        return runs
    return float(max((np.ceil(finite[item] / amount) for item, amount in activity.inputs.items()), default=0))
