"""The small random changes that the ascent tries on a plan's shares."""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper
from greenprofit_moo.evolve._random import RandomState, below, uniform
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._genes import MARKET_ROLES
from greenprofit_moo.evolve.decode._tables import NONE
from greenprofit_moo.model._types import Floats, Ints, Mask

_FROM_A_MATE, _FROM_A_PERIOD, _STRETCHED = 0.1, 0.04, 0.25
"""The shares of moves that follow another plan, that copy a period, and that span several periods."""
_MOST_GENES = 4
"""Units and takeback lie on a ridge, along which no single gene leads."""
_WIDEST_STEP, _FINEST_STEPS = 0.15, (0.002, 0.05)
_AT_AN_END = 0.3
"""How often a gene at 0 or 1 is tried, beside one between them."""
_MARKET_JUMPS, _OTHER_JUMPS = 0.03, 0.3


class Moves(NamedTuple):
    grid: Ints
    """The genes that may move, by family and period; else NONE."""
    is_market: Mask
    finest_step: float
    """About one used unit."""


def moves_of(evaluator: Evaluator) -> Moves:
    table, periods = evaluator.gene_table, len(evaluator.block.discount)
    grid = np.full((table["family"].max() + 1, periods), NONE)
    grid[table["family"], table["period"]] = np.arange(len(table))
    finest = np.clip(periods / max(evaluator.most_takeback, 1), *_FINEST_STEPS)
    return Moves(grid, np.isin(table["role"], MARKET_ROLES), float(finest))


@helper
def within_range(share: float) -> float:
    """A sum of steps that comes to an end of the range must not miss it by rounding."""
    return 0.0 if share < 1e-12 else 1.0 if share > 1 - 1e-12 else share


@helper
def move(shares: Floats, moves: Moves, mates: Floats, state: RandomState) -> None:
    kind, periods = uniform(state), moves.grid.shape[1]
    length = 1 + int((periods + 1) * uniform(state) ** 2)
    first = below(periods + length - 1, state) - length + 1
    first, end = max(first, 0), min(first + length, periods)
    if kind < _FROM_A_MATE:
        _follow(shares, moves.grid, mates[below(len(mates), state)], first, end, state)
    elif kind < _FROM_A_MATE + _FROM_A_PERIOD and periods > 1:
        _copy_a_period(shares, moves.grid, state)
    else:
        period, size = (
            below(periods, state),
            _WIDEST_STEP * (moves.finest_step / _WIDEST_STEP) ** uniform(state),
        )
        for change in range(1 + below(_MOST_GENES, state)):
            if kind < 1 - _STRETCHED:
                first = period + (below(3, state) - 1 if change and uniform(state) < 0.3 else 0)
                first = min(max(first, 0), periods - 1)
                end = first + 1
            _step_a_family(shares, moves, first, end, size, state)


@helper
def _follow(shares: Floats, grid: Ints, mate: Floats, first: int, end: int, state: RandomState) -> None:
    """In a stretch of periods, take the mate's genes, or move towards them or away."""
    factor = 1.0 if uniform(state) < 0.4 else (2 * uniform(state) - 1) * uniform(state)
    for family in range(len(grid)):
        for gene in grid[family, first:end]:
            if gene != NONE:
                shares[gene] = within_range(shares[gene] + factor * (mate[gene] - shares[gene]))


@helper
def _copy_a_period(shares: Floats, grid: Ints, state: RandomState) -> None:
    """From one nearby; or swap the two."""
    period, distance = below(grid.shape[1], state), 1 + int(3 * uniform(state) ** 2)
    source = (period + (distance if uniform(state) < 0.5 else -distance)) % grid.shape[1]
    swaps = uniform(state) < 0.3
    for family in range(len(grid)):
        one, other = grid[family, period], grid[family, source]
        if one != NONE and other != NONE:
            shares[one], shares[other] = shares[other], shares[one] if swaps else shares[other]


@helper
def _step_a_family(
    shares: Floats, moves: Moves, first: int, end: int, size: float, state: RandomState
) -> None:
    """One decision takes the same step in each of these periods: of about this size, or a jump."""
    period, family, gene = first + below(end - first, state), 0, NONE
    for _ in range(50):
        family = below(len(moves.grid), state)
        gene = moves.grid[family, period]
        if gene != NONE and (moves.is_market[gene] or 0 < shares[gene] < 1 or uniform(state) < _AT_AN_END):
            break
    if gene == NONE:
        return
    rises = shares[gene] == 0 or (shares[gene] < 1 and uniform(state) < 0.5)
    step = size * (0.3 + 1.4 * uniform(state)) * (1 if moves.is_market[gene] else 2)
    if uniform(state) < (_MARKET_JUMPS if moves.is_market[gene] else _OTHER_JUMPS):
        step = 1.0 if uniform(state) < 0.7 else uniform(state)
    for other in moves.grid[family, first:end]:
        if other != NONE:
            shares[other] = within_range(shares[other] + (step if rises else -step))
