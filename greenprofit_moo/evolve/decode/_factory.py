"""Lays the production side of a block out as the records that the repair reads."""

import math
from collections import defaultdict
from collections.abc import Container
from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.evolve.decode._genes import GeneList, Role
from greenprofit_moo.evolve.decode._records import (
    SLACK,
    Ahead,
    Arrival,
    Factory,
    Flow,
    Guard,
    Period,
    Purchase,
    Step,
    Use,
)
from greenprofit_moo.evolve.decode._routing import Activity, Shop
from greenprofit_moo.evolve.decode._tables import NONE, PROFIT, SAVING, records
from greenprofit_moo.evolve.decode._takeback import Supplies, supplies_of
from greenprofit_moo.model._compiled import Block

_KINDS: dict[str, type[tuple[Any, ...]]] = {
    "steps": Step,
    "flows": Flow,
    "arrivals": Arrival,
    "guards": Guard,
    "uses": Use,
    "purchases": Purchase,
    "aheads": Ahead,
}


class Route(NamedTuple):
    """A gene, and the activity that it decides on."""

    gene: int
    activity: Activity


def factory_of(
    block: Block, shops: list[Shop], genes: GeneList, repairs: bool
) -> tuple[Factory, Supplies, list[list[Route]]]:
    """Also each period's operations that serve a demand, in their order."""
    network = block.network
    entered = np.concatenate([network.variables[name].ravel() for name in ("units", "takeback", "stock")])
    rows = {variable: row for row, variable in enumerate(entered.tolist())}
    layout = (_Layout if repairs else _UnrepairedLayout)(block, shops, genes, rows)
    supplies = supplies_of(block, layout.rows_of, genes)
    periods = records(Period, [layout.period(shop) for shop in shops])
    factory = Factory(
        periods=periods,
        **{name: records(kind, layout.tables[name]) for name, kind in _KINDS.items()},
        items=shops[0].items,
        rows=layout.rows,
        most_steps=int((periods["steps_end"] - periods["steps"]).max()),
        resources=layout.resources,
        repairs=repairs,
        profit_offset=network.profit_offset,
        saving_offset=network.saving_offset,
    )
    return factory, supplies, layout.routes


class _Layout:
    """Fills the tables, one period after another."""

    def __init__(self, block: Block, shops: list[Shop], genes: GeneList, rows_of: dict[int, int]) -> None:
        self.tables: dict[str, list[Any]] = defaultdict(list)
        self.rows_of, self.rows = rows_of, len(rows_of)
        self.resources = len(block.network.rows["resource"].names)
        self.routes: list[list[Route]] = []
        self._shops, self._genes = shops, genes
        self._carried: dict[int, int] = {}
        """The ledger's row for each item that the last period carries out."""
        self._asked: list[Ahead] = []
        self._last_ahead: dict[int, int] = {}

    def period(self, shop: Shop) -> Period:
        self._shop, self._last_step = shop, dict[int, int]()
        starts = {name: len(self.tables[name]) for name in _KINDS if name in Period._fields}
        self._first_step = starts["steps"]
        self._add_arrivals()
        outlets, leftovers = self._add_steps()
        self._keep_cores()
        self._add_purchases()
        ends = {f"{name}_end": len(self.tables[name]) for name in starts}
        return Period(
            **starts, **ends, outlets=outlets, leftovers=leftovers, loads=shop.period * self.resources
        )

    def _add_steps(self) -> tuple[int, int]:
        """The result is where the outlets begin, and where the leftovers do."""
        shop, operations, outlets = self._shop, self._pulled(), self._outlets()
        users = (*operations, *outlets, *shop.salvage_gains, *shop.spares, *shop.stocks)
        # Other items are only ever recycled, which the steps' gains already count.
        self._kept = shop.finished | {item for one in users for item in one.inputs}
        self._add_operations(operations, outlets)
        self._add_outlets(outlets)
        leftovers = len(self.tables["steps"]) - self._first_step
        self._add_leftovers()
        return len(operations), leftovers

    def _overdrawn_inputs(self, activity: Activity) -> Container[int]:
        """The inputs that a step may take before they are there."""
        return self._shop.borrowed.get(activity, ())

    def _gene(self, role: Role, *decision: object) -> int:
        return self._genes.new(role, self._shop.period, decision)

    def _new_row(self) -> int:
        self.rows += 1
        return self.rows - 1

    def _most_left(self, item: int) -> float:
        """Of a finished item, less than one unit may be dropped, and the opening stock."""
        return self._shop.opening[item] + 1 - SLACK if item in self._shop.finished else math.inf

    def _add_arrivals(self) -> None:
        shop = self._shop
        arrivals, aheads = self.tables["arrivals"], self.tables["aheads"]
        arrivals += [
            Arrival(item, self.rows_of[one.variable], 1.0) for one in shop.takebacks for item in one.outputs
        ]
        arrivals += [
            Arrival(item, NONE, shop.opening[item]) for item in np.flatnonzero(shop.opening).tolist()
        ]
        arrivals += [Arrival(item, row, 1.0) for item, row in self._carried.items()]
        latest: dict[int, int] = {}
        for ahead in self._asked:
            earlier = latest.get(ahead.item, self._last_ahead.get(ahead.item, NONE))
            latest[ahead.item] = len(aheads)
            aheads.append(ahead._replace(earlier=earlier, most_left=self._most_left(ahead.item) + SLACK / 2))
        self._carried, self._asked, self._last_ahead = {}, [], latest

    def _outlets(self) -> list[Activity]:
        """What draws on production: offers, spares, stock, and operations that use up finished items."""
        shop = self._shop
        sinks = [
            one
            for one in shop.operations
            if shop.finished & one.inputs.keys() and not shop.finished & one.outputs.keys()
        ]
        drawn = [
            one
            for one in (*shop.spares, *shop.stocks)
            if shop.makers[one.item] or one.item in shop.finished or self._may_buy_for(one)
        ]
        return [*shop.offers, *drawn, *sinks]

    def _may_buy_for(self, outlet: Activity) -> bool:
        """Whether buying an item might pay, only to sell it as a spare or to store it."""
        shop, purchase = self._shop, self._shop.purchases.get(outlet.item)
        if purchase is None:
            return False
        gain = purchase.gain + outlet.gain
        if outlet in shop.spares:
            return bool(gain.max() > 0)
        for later in self._shops[shop.period + 1 :]:
            then = later.purchases.get(outlet.item)
            if then is None or math.isfinite(then.upper) or (gain > then.gain).any():
                return True
            onward = [stock for stock in later.stocks if stock.item == outlet.item]
            if not onward:
                break
            gain = gain + onward[0].gain
        return False

    def _pulled(self) -> list[Activity]:
        """The operations from which a route leads to an outlet."""
        needed = {item for outlet in self._outlets() for item in outlet.inputs}
        pulled: set[Activity] = set()
        while more := [
            one for one in reversed(self._shop.operations) if one not in pulled and _draws(one, needed)
        ]:
            pulled.update(more)
        return [one for one in self._shop.operations if one in pulled]

    def _add_operations(self, operations: list[Activity], outlets: list[Activity]) -> None:
        shop = self._shop
        last_user = {item: at for at, one in enumerate((*operations, *outlets)) for item in one.inputs}
        parts = {
            one: [item for item in one.outputs if last_user.get(item, NONE) > at]
            for at, one in enumerate(operations)
        }
        made_to_order = {item for one in operations if len(parts[one]) == 1 for item in parts[one]}
        self.routes.append([])
        for at, operation in enumerate(operations):
            contested = any(
                len(shop.makers[item]) > 1 or item in shop.arriving
                for item in operation.outputs
                if item in last_user
            )
            # Its count is no decision if it is the only source of its one output, and takes from no other.
            follows = (
                len(parts[operation]) == 1
                and len(shop.makers[parts[operation][0]]) == 1
                and parts[operation][0] not in shop.purchases
                and not operation.fixed_cost
                and all(last_user[item] == at for item in operation.inputs)
                and not shop.borrowed[operation]
            )
            gene = NONE if follows else self._gene(Role.ROUTE, operation.place)
            self.routes[-1].append(Route(gene, operation))
            splits = len(parts[operation]) > 1 and not shop.finished & operation.outputs.keys()
            rations = not follows and (splits or not made_to_order & operation.inputs.keys())
            self._add_step(operation, gene, shop.most_runs(operation), rations=rations, contested=contested)

    def _add_outlets(self, outlets: list[Activity]) -> None:
        shop = self._shop
        for outlet in outlets:
            if outlet in shop.offers:
                row = self.rows_of[outlet.variable]
                self._add_step(outlet, NONE, outlet.upper, row=row, demand=row)
            elif outlet in shop.stocks:
                self._add_building_ahead(outlet)
            elif outlet in shop.spares:
                buys = outlet.inputs if self._may_buy_for(outlet) else ()
                self._add_step(
                    outlet, self._gene(Role.SPARE, outlet.place), shop.most_worth_making(outlet), buys
                )
            else:
                self._add_step(
                    outlet, self._gene(Role.SPARE, "run", outlet.place), shop.most_worth_making(outlet)
                )

    def _add_building_ahead(self, stock: Activity) -> None:
        """Buying ahead has a step of its own, so that storing what is made never forces a purchase."""
        shop, row = self._shop, self.rows_of[stock.variable]
        made = [False] if shop.makers[stock.item] or stock.item in shop.finished else []
        for buys in made + [True] * self._may_buy_for(stock):
            demand, gene = self._new_row(), self._gene(Role.AHEAD, stock.place, buys)
            self._asked.append(Ahead(stock.item, row, demand, gene, stock.upper))
            self._add_step(stock, NONE, stock.upper, stock.inputs if buys else (), row=row, demand=demand)

    def _add_leftovers(self) -> None:
        shop = self._shop
        for operation in shop.operations:
            if (gain := shop.salvage_gains.get(operation)) is None:
                continue
            buys = [
                item
                for item, amount in operation.inputs.items()
                if item in shop.purchases and (gain + amount * shop.purchases[item].gain).max() > 0
            ]
            if all(item in buys or item in shop.arriving or shop.makers[item] for item in operation.inputs):
                gene = self._gene(Role.LEFTOVER, "run", operation.place)
                self._add_step(operation, gene, shop.most_worth_making(operation), buys, rations=True)
        for spare in shop.spares:
            if spare.item not in shop.finished:
                self._add_step(
                    spare, self._gene(Role.LEFTOVER, "sell", spare.place), spare.upper, (), rations=True
                )
        for stock in shop.stocks:
            self._carried[stock.item] = row = self.rows_of[stock.variable]
            if stock.item not in shop.finished:
                self._add_step(
                    stock,
                    self._gene(Role.LEFTOVER, "stock", stock.place),
                    stock.upper,
                    (),
                    row=row,
                    rations=True,
                )

    def _keep_cores(self) -> None:
        for cores in self._shop.cores if self._shop is not self._shops[-1] else ():
            self._carried[cores] = self._new_row()
            keeping = Activity(NONE, NONE, {cores: 1.0}, {}, {}, np.zeros(3), 0.0, math.inf)
            self._add_step(keeping, NONE, math.inf, (), row=self._carried[cores])

    def _add_purchases(self) -> None:
        for item, purchase in self._shop.purchases.items():
            resold = (
                purchase.gain.max() > 0 and math.isfinite(purchase.upper) and item not in self._shop.finished
            )
            gene = self._gene(Role.LEFTOVER, "buy", purchase.place) if resold else NONE
            profit, saving, _ = purchase.gain
            self.tables["purchases"].append(
                Purchase(purchase.variable, item, gene, purchase.upper, profit, saving)
            )

    def _add_step(
        self, activity: Activity, gene: int, limit: float, buys: Container[int] | None = None, **fields: Any
    ) -> None:
        """`buys` are the inputs that may be bought for it; by default all that can be."""
        shop, flows, steps = self._shop, self.tables["flows"], self.tables["steps"]
        index, inputs = len(steps) - self._first_step, len(flows)
        for item, amount in activity.inputs.items():
            leeway = shop.purchase_limit(item) if buys is None or item in buys else 0.0
            if item in self._overdrawn_inputs(activity) and leeway < math.inf:
                bound = -shop.purchase_limit(item) - 2 * SLACK
                self.tables["guards"].append(Guard(index, item, -amount, bound))
                leeway = math.inf
            flows.append(Flow(item, amount, 1 / amount, leeway))
        outputs = len(flows)
        for item, amount in activity.outputs.items():
            if item in self._kept:
                leeway = self._most_left(item)
                flows.append(Flow(item, amount, 1 / amount, leeway))
            if item in shop.finished:
                bound = self._most_left(item) + SLACK / 2
                self.tables["guards"].append(Guard(index, item, amount, bound))
        for resource, share in activity.uses.items():
            load = shop.period * self.resources + resource
            self.tables["uses"].append(Use(load, index, share))
        earlier = NONE if activity.variable == NONE else self._last_step.get(activity.variable, NONE)
        self._last_step[activity.variable] = index
        steps.append(
            Step(
                variable=activity.variable,
                gene=gene,
                inputs=inputs,
                outputs=outputs,
                end=len(flows),
                earlier=earlier,
                upper=activity.upper,
                limit=limit,
                profit=activity.gain[PROFIT],
                saving=activity.gain[SAVING],
                fixed_cost=activity.fixed_cost,
                **fields,
            )
        )


class _UnrepairedLayout(_Layout):
    """A gene is a count as written: its share of a fixed limit. Shortfalls are bought where they can be."""

    def _add_steps(self) -> tuple[int, int]:
        shop = self._shop
        self._kept = set(range(shop.items))
        self.routes.append([])
        for role, activities in ((Role.ROUTE, shop.operations), (Role.SPARE, shop.spares)):
            for one in activities:
                self._add_step(one, self._gene(role, one.place), shop.most_worth_making(one))
        for stock in shop.stocks:
            self._carried[stock.item] = row = self.rows_of[stock.variable]
            self._add_step(stock, self._gene(Role.AHEAD, stock.place), shop.most_worth_making(stock), row=row)
            self._asked.append(Ahead(stock.item, row, row, NONE, 0))
        self._add_outlets(shop.offers)
        return 0, len(self.tables["steps"]) - self._first_step

    def _overdrawn_inputs(self, activity: Activity) -> Container[int]:
        return () if activity in self._shop.offers or activity.variable == NONE else activity.inputs


def _draws(operation: Activity, needed: set[int]) -> bool:
    """Whether one of its outputs is needed. If so, its inputs become so."""
    if is_needed := bool(needed & operation.outputs.keys()):
        needed.update(operation.inputs)
    return is_needed
