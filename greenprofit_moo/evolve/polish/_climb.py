"""The kernel of the polish: differential evolution towards one goal. Its steps follow the ridges on which
single genes get stuck.

One unit more or less breaks a tight limit, so strict selection stalls far from the optimum. A population is
therefore first judged by an augmented Lagrangian, whose prices adapt: one for saving, one for each load.
"""

from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._jit import helper, kernel
from greenprofit_moo.evolve._random import RandomState, below, uniform
from greenprofit_moo.evolve.decode._decode import Decoded, Layout, decode
from greenprofit_moo.evolve.decode._repair import FULL_LOAD
from greenprofit_moo.evolve.decode._tables import PROFIT, SAVING, Records
from greenprofit_moo.evolve.polish._tuning import Tuning
from greenprofit_moo.model._types import Floats, Ints

TARGET, FIRST_LOAD = 0, 1
"""The places of the limits, among prices and excesses."""
SHORTFALL, WORTH, SAVED = 0, 1, 2
"""The places in a standing."""


class Goal(NamedTuple):
    """The most worth, which is a weighted sum of profit and saving, with at least so much saving."""

    per_profit: float
    per_saving: float
    least_saving: float
    saving_size: float


class Population(NamedTuple):
    """One member a row."""

    shares: Floats
    worth: Floats
    excess: Floats
    """Over each limit, as a share of it; below 0 where there is room."""
    merit: Floats


class Best(NamedTuple):
    shares: Floats
    standing: Floats


def new_population(shares: Floats, limits: int) -> Population:
    return Population(shares, np.empty(len(shares)), np.zeros((len(shares), limits)), np.empty(len(shares)))


@kernel
def climb(
    layout: Layout,
    genes: Records,
    scratch: Floats,
    decoded: Decoded,
    goal: Goal,
    tuning: Tuning,
    members: Population,
    trials: Population,
    order: Ints,
    free: Ints,
    prices: Floats,
    strict: bool,
    generations: int,
    to_beat: float,
    best: Best,
    state: RandomState,
) -> int:
    """Evolve the `free` genes of `members`, which `trials` start as a copy of. Returns the generations used.

    `order` ends with the members' ranking, and `best` keeps the best feasible trial. If `strict`, then
    `decoded` must have no loads, so that the repair keeps the resources.
    """
    size, hardness = len(order), 2 * prices[TARGET] + tuning.least_price
    for generation in range(generations):
        if generation:
            _breed(members.shares, order, free, genes, tuning, state, trials.shares)
        decode(trials.shares, genes, layout, scratch, decoded)
        for row in range(size):
            _score(decoded, row, goal, trials, best)
            merit = _merit(trials, row, prices, hardness if strict else 0.0, tuning)
            if generation:
                members.merit[row] = _merit(members, row, prices, hardness if strict else 0.0, tuning)
            if generation == 0 or merit >= members.merit[row]:
                _replace(members, trials, row, free)
                members.merit[row] = merit
        _rank(members.merit, order)
        leader = order[0]
        if strict:
            hardness *= tuning.hardening
        elif generation:
            _adapt(prices, members.excess, leader, tuning)
        enough = max(tuning.converged, tuning.hopeless * (to_beat - members.merit[leader]))
        is_settled = members.merit[leader] - members.merit[order[size // 2]] < enough
        if strict and is_settled and members.excess[leader, TARGET] > 0 and members.merit[leader] > to_beat:
            hardness *= 2
        elif is_settled and generation >= tuning.least_generations:
            return generation + 1
    return generations


@helper
def _score(decoded: Decoded, row: int, goal: Goal, trials: Population, best: Best) -> None:
    profit, saving = -decoded.losses[row, PROFIT], -decoded.losses[row, SAVING]
    fits = not np.isnan(profit)
    trials.worth[row] = worth = goal.per_profit * profit + goal.per_saving * saving if fits else -np.inf
    trials.excess[row, TARGET] = max((goal.least_saving - saving) / goal.saving_size, -1.0)
    for load in range(decoded.loads.shape[1]):
        trials.excess[row, FIRST_LOAD + load] = decoded.loads[row, load] - FULL_LOAD
        fits &= decoded.loads[row, load] <= FULL_LOAD
    shortfall, standing = max(trials.excess[row, TARGET], 0.0), best.standing
    is_better = worth > standing[WORTH] or (worth == standing[WORTH] and saving > standing[SAVED])
    if fits and (shortfall < standing[SHORTFALL] or (shortfall == standing[SHORTFALL] and is_better)):
        standing[SHORTFALL], standing[WORTH], standing[SAVED] = shortfall, worth, saving
        for gene in range(len(best.shares)):
            best.shares[gene] = trials.shares[row, gene]


@helper
def _merit(population: Population, row: int, prices: Floats, hardness: float, tuning: Tuning) -> float:
    """Worth, less the integral of each limit's marginal price over its excess; or at a hard price."""
    merit = population.worth[row]
    if hardness:
        return merit - hardness * max(population.excess[row, TARGET], 0.0)
    for limit in range(len(prices)):
        stiffness = (prices[limit] + tuning.least_price) / tuning.give
        marginal = max(prices[limit] + stiffness * population.excess[row, limit], 0.0)
        merit -= (marginal * marginal - prices[limit] * prices[limit]) / (2 * stiffness)
    return merit


@helper
def _adapt(prices: Floats, excess: Floats, leader: int, tuning: Tuning) -> None:
    """Only the prices of the limits that this population has a hold on."""
    for limit in range(len(prices)):
        varies = False
        for row in range(len(excess)):
            varies |= excess[row, limit] != excess[leader, limit]
        if varies:
            rise = (prices[limit] + tuning.least_price) * min(excess[leader, limit] / tuning.give, 1.0)
            prices[limit] = min(
                prices[limit] + tuning.adaptation * max(rise, -prices[limit]), tuning.highest_price
            )


@helper
def _replace(members: Population, trials: Population, row: int, free: Ints) -> None:
    for gene in free:
        members.shares[row, gene] = trials.shares[row, gene]
    members.worth[row] = trials.worth[row]
    for limit in range(members.excess.shape[1]):
        members.excess[row, limit] = trials.excess[row, limit]


@helper
def _rank(merit: Floats, order: Ints) -> None:
    """By insertion, since the order changes little."""
    for place in range(1, len(order)):
        row, hole = order[place], place
        while hole and merit[order[hole - 1]] < merit[row]:
            order[hole] = order[hole - 1]
            hole -= 1
        order[hole] = row


@helper
def _breed(
    shares: Floats,
    order: Ints,
    free: Ints,
    genes: Records,
    tuning: Tuning,
    state: RandomState,
    trials: Floats,
) -> None:
    """Current-to-pbest (Zhang and Sanderson, 2009), or a mutation."""
    size = len(order)
    for row in range(size):
        leader = order[int(uniform(state) * tuning.leaders * size)]
        one, other = below(size, state), below(size, state)
        is_mutant = uniform(state) < tuning.mutants
        factor = 0.0 if is_mutant else 0.4 + 0.6 * uniform(state)
        crossed = uniform(state) ** 0.5 if uniform(state) < 0.4 else 1.0
        for gene in free:
            own = shares[row, gene]
            move = factor * (shares[leader, gene] - own + shares[one, gene] - shares[other, gene])
            if crossed < 1 and move and uniform(state) > crossed:
                move = 0.0
            trials[row, gene] = min(max(own + move, 0.0), 1.0)
        for _ in range(1 + below(2, state) if is_mutant else 0):
            gene = free[below(len(free), state)]
            trials[row, gene] = _mutated(trials[row, gene], state)


@helper
def _mutated(share: float, state: RandomState) -> float:
    """An end of the range, any value, or a step of any size."""
    kind = uniform(state)
    if kind < 0.2:
        return 1.0 if share == 0 or (share < 1 and kind < 0.1) else 0.0
    if kind < 0.35:
        return uniform(state)
    step = np.exp(-1 - 6 * uniform(state))
    return min(max(share + (step if share == 0 or (share < 1 and uniform(state) < 0.5) else -step), 0.0), 1.0)
