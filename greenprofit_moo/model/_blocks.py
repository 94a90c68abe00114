"""A model split into blocks, and the shared rows that tie them together.

Every variable has one owner, and a row is shared if its variables do not all belong to one block. So any
choice of owners gives the same model; `_owners.py` only looks for one that leaves few rows shared.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import sparse

from greenprofit_moo.model._audit import UNIT_TOLERANCE
from greenprofit_moo.model._columns import COUNTS, Columns
from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._markets import Market
from greenprofit_moo.model._network import Network, RowBlock, variables_of
from greenprofit_moo.model._owners import COMMON, owners_of, row_owners
from greenprofit_moo.model._supply import Supply
from greenprofit_moo.model._types import Floats, Ints

FEWEST_VARIABLES = 256
"""A smaller model is quicker to solve as one block."""


@dataclass(frozen=True, eq=False)
class Part:
    """A block, and its place in the whole."""

    block: Block
    """With its own rows alone, and no offsets."""
    variables: Ints
    """The whole model's number for each of the block's variables."""
    offers: Ints
    """The whole model's place for each of the block's offers."""
    use: sparse.csr_array
    """Shared rows by the block's variables."""

    def priced(self, prices: Floats) -> Block:
        """The block whose profit has paid for its use of the shared rows."""
        network = self.block.network
        return replace(self.block, network=replace(network, profit=network.profit - prices @ self.use))


@dataclass(frozen=True, eq=False)
class Split:
    """A plan of each part is a plan of the whole if their uses sum to at most `limits`.

    So no price is negative. The last shared row is minus the saving, whose limit is the target.
    """

    whole: Block
    parts: tuple[Part, ...]
    common: Part
    """What belongs to no block, such as buying a part that many use. It has no market, supply or own row."""
    rows: Ints
    """The network's number for each shared row but the last. A row with two limits occurs twice."""
    row_limits: Floats

    def limits(self, least_saving: float) -> Floats:
        return np.append(self.row_limits, self.whole.network.saving_offset - least_saving)


def split_of(whole: Block, *, common_to_largest: bool = False) -> Split:
    """The parts are in the order of their size, the smallest first. The last may get all that is common."""
    return _split(whole, len(whole.network.upper) >= FEWEST_VARIABLES, common_to_largest)


@lru_cache(maxsize=4)
def _split(whole: Block, is_large: bool, common_to_largest: bool) -> Split:
    network = whole.network
    owner = owners_of(whole) if is_large else np.zeros(len(network.upper), dtype=np.int64)
    if common_to_largest:
        owner[owner == COMMON] = owner.max(initial=0)
    row_owner = row_owners(network, owner)
    rows, use, limits = _shared(network, np.flatnonzero(row_owner == COMMON))
    bounded = replace(whole, network=replace(network, upper=_implied_upper(network.upper, use, limits)))
    saving = sparse.csr_array(-network.saving[np.newaxis])
    cutter = _Cutter(bounded, owner, row_owner, sparse.vstack([use, saving], format="csc"))
    parts = tuple(cutter.part(number) for number in range(owner.max(initial=0) + 1))
    return Split(whole, parts, cutter.part(COMMON), rows, limits)


def _implied_upper(upper: Floats, use: sparse.csr_array, limits: Floats) -> Floats:
    """Work that only a shared resource limits must not look endless to its block."""
    room, entries, upper = limits - use.multiply(use < 0) @ upper, use.tocoo(), upper.copy()
    draws = entries.data > 0
    most = np.floor((room[entries.row[draws]] + UNIT_TOLERANCE) / entries.data[draws] * (1 + 1e-12))
    np.minimum.at(upper, entries.col[draws], np.maximum(most, 0))
    return upper


def _shared(network: Network, rows: Ints) -> tuple[Ints, sparse.csr_array, Floats]:
    """Each limit as a row `use @ x <= limit`, unless no values of the variables can break it."""
    use = sparse.vstack([network.matrix[rows], -network.matrix[rows]], format="csr")
    limits = np.append(network.row_upper[rows], -network.row_lower[rows])
    can_break = use.multiply(use > 0) @ network.upper > limits
    return np.tile(rows, 2)[can_break], use[can_break], limits[can_break]


class _Cutter:
    def __init__(self, whole: Block, owner: Ints, row_owner: Ints, use: sparse.csc_array) -> None:
        network = whole.network
        self._whole, self._use = whole, use
        self._places = {group: _by_owner(owner[numbers[0]]) for group, numbers in network.variables.items()}
        self._row_places = {kind: _by_owner(row_owner[rows[0]]) for kind, (_, rows) in network.rows.items()}
        for places in self._row_places.values():
            places.pop(COMMON, None)
        self._markets: dict[int, list[Market]] = defaultdict(list)
        self._supplies: dict[int, list[Supply]] = defaultdict(list)
        for market in whole.markets:
            self._markets[owner[whole.sold_in(market)[0]]].append(market)
        for supply in whole.supplies:
            self._supplies[owner[whole.taken_from(supply)]].append(supply)

    def part(self, number: int) -> Part:
        whole = self._whole
        places = {group: np.array(self._places[group][number], dtype=np.int64) for group in COUNTS}
        variables = np.hstack([whole.network.variables[group][:, places[group]] for group in COUNTS]).ravel()
        items = np.array(self._row_places["flow"][number], dtype=np.int64)
        recyclable = np.flatnonzero(np.isin(items, whole.network.recyclable))
        names = {group: _named(whole.columns.names[group], places[group]) for group in COUNTS}
        names |= {"price": names["units"], "buyback_price": names["takeback"]}
        names["recycle"] = _named(whole.network.rows["flow"].names, items[recyclable])
        columns = replace(whole.columns, names=names)
        markets = tuple(
            replace(market, offers=np.searchsorted(places["units"], market.offers))
            for market in self._markets[number]
        )
        supplies = tuple(
            replace(
                supply,
                grade=int(np.searchsorted(places["takeback"], supply.grade)),
                returned=np.searchsorted(variables, supply.returned),
            )
            for supply in self._supplies[number]
        )
        network = self._network(number, columns, variables, items, recyclable)
        block = Block(columns, whole.discount, whole.rebuilt[places["units"]], markets, supplies, network)
        return Part(block, variables, places["units"], sparse.csr_array(self._use[:, variables]))

    def _network(
        self, number: int, columns: Columns, variables: Ints, items: Ints, recyclable: Ints
    ) -> Network:
        whole, blocks, kept = self._whole.network, {}, np.zeros(0, dtype=np.int64)
        for kind, (names, rows) in whole.rows.items():
            own = rows[:, places := self._row_places[kind][number]]
            blocks[kind] = RowBlock(_named(names, places), len(kept) + np.arange(own.size).reshape(own.shape))
            kept = np.append(kept, own)
        rows = whole.matrix[kept]
        return Network(
            variables=variables_of(columns),
            upper=whole.upper[variables],
            rows=blocks,
            matrix=sparse.csr_array(
                (rows.data, np.searchsorted(variables, rows.indices), rows.indptr),
                (len(kept), len(variables)),
            ),
            row_lower=whole.row_lower[kept],
            row_upper=whole.row_upper[kept],
            opening=whole.opening[:, items],
            recyclable=recyclable,
            profit=whole.profit[variables],
            saving=whole.saving[variables],
            fixed_cost=whole.fixed_cost[variables],
            profit_offset=0.0,
            saving_offset=0.0,
        )


def _by_owner(owners: Ints) -> dict[int, list[int]]:
    places = defaultdict(list)
    for place, owner in enumerate(owners.tolist()):
        places[owner].append(place)
    return places


def _named(names: Sequence[str], places: Ints | list[int]) -> tuple[str, ...]:
    return tuple(names[place] for place in places)
