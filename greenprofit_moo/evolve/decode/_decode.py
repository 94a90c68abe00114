"""The kernel that decodes genomes: offer, repair, and charge."""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.evolve.decode._lanes import (
    LANES,
    Table,
    greater,
    lesser,
    rows_from,
    scratch_size,
    table_in,
)
from greenprofit_moo.evolve.decode._pricing import Buyers, fit_prices, pricing_rows
from greenprofit_moo.evolve.decode._records import Factory
from greenprofit_moo.evolve.decode._repair import Books, repair, repair_rows
from greenprofit_moo.evolve.decode._tables import NONE, PROFIT, SAVING, Records
from greenprofit_moo.evolve.decode._takeback import Supplies
from greenprofit_moo.model._types import Floats

_NOTHING = np.empty((0, 0))


class Decoded(NamedTuple):
    """One genome a row. All but the losses may have no rows, and are then not filled."""

    losses: Floats
    """Minus profit and minus saving."""
    loads: Floats = _NOTHING
    """The used share of each resource, period by period. If they are asked for, they may be over 1."""
    prices: Floats = _NOTHING
    """By period and offer."""
    quantities: Floats = _NOTHING
    """By variable of the network."""
    uses: Floats = _NOTHING
    """By shared row."""


class Entry(NamedTuple):
    row: int
    variable: int
    amount: float


class Layout(NamedTuple):
    """A block, as the kernels read it."""

    buyers: Buyers
    supplies: Supplies
    factory: Factory
    shared: Records
    """Each `Entry` of the rows that it shares with other blocks."""
    variables: int


def scratch_for(layout: Layout, genes: int, decoded: Decoded) -> Floats:
    buyers, factory = layout.buyers, layout.factory
    counted = layout.variables if len(decoded.quantities) or len(decoded.uses) else 0
    books = 1 + genes + 2 * factory.rows + len(factory.periods) * factory.resources + counted
    return np.empty(
        scratch_size(
            books
            + len(buyers.offers)
            + decoded.uses.shape[1]
            + max(pricing_rows(buyers), repair_rows(factory), len((PROFIT, SAVING)))
        )
    )


@kernel
def decode(
    genomes: Floats,
    genes: Records,
    layout: Layout,
    scratch: Floats,
    decoded: Decoded,
) -> bool:
    """False if some genome misses a quota whatever is done. Its profit is then NaN."""
    buyers, supplies, factory = layout.buyers, layout.supplies, layout.factory
    counted = layout.variables if len(decoded.quantities) or len(decoded.uses) else 0
    loaded = len(factory.periods) * factory.resources
    share = rows_from(table_in(scratch), 1)
    wanted = rows_from(share, len(genes))
    ledger = rows_from(wanted, factory.rows)
    loads = rows_from(ledger, factory.rows)
    counts = rows_from(loads, loaded)
    prices = rows_from(counts, counted)
    uses = rows_from(prices, len(buyers.offers))
    rest = rows_from(uses, decoded.uses.shape[1])
    books, repaired = Books(share, wanted, ledger, loads, counts), True
    for start in range(0, len(genomes), LANES):
        _read_shares(genomes, start, genes, share)
        # One call in a loop, since each call would be compiled anew.
        for sold in (False, True):
            revenue = fit_prices(buyers, share, sold, ledger if sold else wanted, prices, rest)
            if not sold:
                profit, saving = repair(factory, supplies, books, not len(decoded.loads), counted, rest)
        rest[PROFIT], rest[SAVING] = -(profit + revenue), -saving
        _find_uses(layout.shared, counts, decoded.uses.shape[1], uses)
        for table, found in (
            (rest, decoded.losses),
            (loads, decoded.loads),
            (prices, decoded.prices),
            (counts, decoded.quantities),
            (uses, decoded.uses),
        ):
            _write_rows(table, found, start)
        for lane in range(LANES):
            repaired &= not np.isnan(rest[PROFIT, lane])
    return repaired


@helper
def _read_shares(genomes: Floats, start: int, genes: Records, share: Table) -> None:
    """Lanes past the last genome repeat it."""
    # A few genes of each genome at a time, so that both sides stay in the cache however long a genome is.
    for first in range(0, len(genes), 64):
        end = min(first + 64, len(genes))
        for lane in range(LANES):
            genome = genomes[min(start + lane, len(genomes) - 1), first:end]
            for gene in range(len(genome)):
                share[first + gene, lane] = genome[gene]
        for gene in range(first, end):
            share[gene] = lesser(greater((share[gene] - genes[gene].zero) * genes[gene].per_span, 0.0), 1.0)
    share[NONE] = 1.0


@helper
def _find_uses(shared: Records, counts: Table, rows: int, uses: Table) -> None:
    for row in range(rows):
        uses[row] = 0.0
    for index in range(len(shared) if rows else 0):
        uses[shared[index].row] += shared[index].amount * counts[shared[index].variable]


@helper
def _write_rows(table: Table, found: Floats, start: int) -> None:
    for lane in range(min(LANES, len(found) - start)):
        for column in range(found.shape[1]):
            found[start + lane, column] = table[column, lane]
