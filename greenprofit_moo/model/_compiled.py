"""A scenario compiled, once, into markets, supplies and one network. Solvers and accounts read only this.

profit = discounted revenue in each market - discounted buyback of each supply + the network's terms
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from greenprofit_moo.model._columns import Columns, columns_of
from greenprofit_moo.model._markets import Market, markets_of
from greenprofit_moo.model._network import Network, Variables, network_of, variables_of
from greenprofit_moo.model._stacks import stacks_of
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.model._terms import LinearTerm, Records, terms_of
from greenprofit_moo.model._types import Floats, Ints, Mask
from greenprofit_moo.scenario._observed import require_calibrated
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Scenario


@dataclass(frozen=True, eq=False)
class Block:
    """What a solver works on: a whole business, or a part of one. It is small enough to send to a worker."""

    columns: Columns
    discount: Floats
    """What each period's profit counts."""
    rebuilt: Mask
    """For each offer, whether it is remanufactured."""
    markets: tuple[Market, ...]
    """Period by period, as are the supplies."""
    supplies: tuple[Supply, ...]
    network: Network

    @cached_property
    def market_stacks(self) -> tuple[Market, ...]:
        return stacks_of(self.markets)

    @cached_property
    def supply_stacks(self) -> tuple[Supply, ...]:
        return stacks_of(self.supplies)

    def sold_in(self, market: Market) -> Ints:
        """The network's variables for the units of the market's offers."""
        return self.network.variables["units"][market.period, market.offers]

    def taken_from(self, supply: Supply) -> int:
        """The network's variable for the supply's takeback."""
        return int(self.network.variables["takeback"][supply.period, supply.grade])


@dataclass(frozen=True, eq=False)
class Model(Block):
    """The whole business, with what it takes to name and account for a plan."""

    scenario: Scenario
    terms: tuple[LinearTerm, ...]


@lru_cache(maxsize=8)
def model_of(scenario: Scenario) -> Model:
    require_calibrated(scenario)
    periods, columns = periods_of(scenario), columns_of(scenario)
    records, variables = _records(periods, columns), variables_of(columns)
    discount = (1 + scenario.discount_rate) ** -np.arange(len(periods), dtype=float)
    markets = tuple(market for at, period in enumerate(periods) for market in markets_of(period, at))
    supplies = tuple(_supplies(periods, columns, variables))
    terms = terms_of(periods, records, discount)
    network = network_of(periods, records, variables, markets, supplies, terms)
    rebuilt = np.array([offer.item is not None for offer in offers_of(scenario)], dtype=bool)
    return Model(columns, discount, rebuilt, markets, supplies, network, scenario, terms)


def _records(periods: tuple[Scenario, ...], columns: Columns) -> Records:
    places = {item.name: place for place, item in enumerate(periods[0].items)}
    return {
        "units": [offers_of(period) for period in periods],
        "takeback": [period.grades for period in periods],
        "run": [period.operations for period in periods],
        **{
            group: [[period.items[places[name]] for name in columns.names[group]] for period in periods]
            for group in ("buy", "sell", "stock", "recycle")
        },
    }


def _supplies(periods: tuple[Scenario, ...], columns: Columns, variables: Variables) -> Iterator[Supply]:
    offers = {name: place for place, name in enumerate(columns.names["units"])}
    for at, period in enumerate(periods):
        # By grade, the share of each earlier sale that becomes available now; a sale goes by its variable.
        shares: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for row in period.returns:
            if row.after <= at and row.share:
                shares[row.grade][int(variables["units"][at - row.after, offers[row.offer]])] += row.share
        for place, grade in enumerate(period.grades):
            yield Supply.of(grade, place, at, shares[grade.name])
