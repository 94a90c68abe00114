"""Which block each decision belongs to. A decision has the same owner in all periods, and so has a row.

A block starts from what cannot be parted: a market's offers, a supply and the sales that return to it, and
a product's cores and finished items. It then gains the work that it alone feeds, or that feeds it alone.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from greenprofit_moo.model._compiled import Block
from greenprofit_moo.model._network import Network
from greenprofit_moo.model._types import Ints

COMMON = -1
"""The owner of a decision that serves several blocks, or none; and of a shared row."""
_NOBODY = np.iinfo(np.int64).max


def owners_of(whole: Block) -> Ints:
    """For each variable, its block's number. All are 0 unless there are at least two blocks."""
    network, periods = whole.network, len(whole.discount)
    decisions = len(network.upper) // periods
    owner = _inseparable(whole, decisions)
    if owner.max(initial=0) < 1:
        return np.zeros(len(network.upper), dtype=np.int64)
    flow = network.rows["flow"].rows
    entries = network.matrix[flow.ravel()].tocoo()
    links = np.array([entries.row % max(flow.shape[1], 1), entries.col % decisions])
    makes, takes = (np.unique(links[:, side], axis=1) for side in (entries.data > 0, entries.data < 0))
    fed_by, feeds = _only_source(owner, makes, takes), _only_source(owner, takes, makes)
    return _by_size(network, np.tile(np.where(fed_by == COMMON, feeds, fed_by), periods))


def _by_size(network: Network, owner: Ints) -> Ints:
    """Blocks numbered by the most that they can take back."""
    taken = network.variables["takeback"].ravel()
    sizes = np.bincount(owner[taken], network.upper[taken], minlength=owner.max() + 1)
    return np.where(owner == COMMON, COMMON, np.argsort(np.argsort(sizes, kind="stable"))[owner])


def row_owners(network: Network, owner: Ints) -> Ints:
    """For each row, the one block that has all its variables. A row without any belongs to the first."""
    found, entries = np.empty(len(network.row_lower), dtype=np.int64), network.matrix.tocoo()
    least, most = np.full(len(found), _NOBODY), np.full(len(found), COMMON)
    np.minimum.at(least, entries.row, owner[entries.col])
    np.maximum.at(most, entries.row, owner[entries.col])
    for _, rows in network.rows.values():
        low, high = least[rows].min(axis=0), most[rows].max(axis=0)
        found[rows] = np.select([low == _NOBODY, low == high], [0, low], COMMON)
    return found


def _inseparable(whole: Block, decisions: int) -> Ints:
    """For each decision, the block that it is tied to from the start, or COMMON."""
    network = whole.network
    is_tie = np.isfinite(network.row_lower) & np.isfinite(network.row_upper)
    is_tie &= np.isin(np.arange(len(is_tie)), network.rows["flow"].rows)
    is_tie[network.rows["cores"].rows] = True
    rows = network.matrix[is_tie]
    ties = [tie for tie in np.split(rows.indices, rows.indptr[1:-1]) if len(tie)]
    ties += [whole.sold_in(market) for market in whole.markets]
    ties += [np.append(whole.taken_from(supply), supply.returned) for supply in whole.supplies]
    owner = np.full(decisions, COMMON)
    if ties:
        members = np.concatenate(ties) % decisions
        firsts = np.repeat([tie[0] % decisions for tie in ties], list(map(len, ties)))
        graph = sparse.coo_array((np.ones(len(members)), (firsts, members)), (decisions, decisions))
        owner[members] = np.unique(connected_components(graph)[1][members], return_inverse=True)[1]
    return owner


def _only_source(owner: Ints, into: Ints, out_of: Ints) -> Ints:
    """For each decision, the one block from which it can be reached, or COMMON.

    Both arrays have rows of items and of decisions: links `into` an item, and links `out_of` one.
    """
    is_free = owner == COMMON
    least, most = np.where(is_free, _NOBODY, owner), owner.copy()
    (item, source), (same_item, reached) = into, out_of[:, is_free[out_of[1]]]
    items = max(item.max(initial=0), same_item.max(initial=0)) + 1
    for ends, extreme, start in ((least, np.minimum, _NOBODY), (most, np.maximum, COMMON)):
        before = ends[:0]
        while not np.array_equal(before, ends):
            before, at_item = ends.copy(), np.full(items, start)
            extreme.at(at_item, item, ends[source])
            extreme.at(ends, reached, at_item[same_item])
    return np.where(least == most, most, COMMON)
