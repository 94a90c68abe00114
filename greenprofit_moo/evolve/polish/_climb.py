"""The kernel of the polish: one population evolves towards one goal.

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
from greenprofit_moo.evolve.polish._gaussian import Gaussian, centre, learn, sample
from greenprofit_moo.model._types import Floats, Ints

TARGET, FIRST_LOAD = 0, 1
"""The places of the limits, among prices and excesses."""
_SHORTFALL, _WORTH, _SAVED = 0, 1, 2


class Goal(NamedTuple):
    """The most worth, which is a weighted sum of profit and saving, with at least so much saving."""

    per_profit: float
    per_saving: float
    least_saving: float
    saving_size: float


class Course(NamedTuple):
    """How one population evolves. The fields without a word are those of `Tuning`."""

    strict: bool
    """Whether any excess has a hard price, which rises, and room earns nothing."""
    generations: int
    to_beat: float
    """The worth of the best plan known."""
    mutants: float
    """The share of trials that change a few genes at random."""
    finest_step: float
    least_generations: int
    converged: float
    hopeless: float
    leaders: float
    haste: float
    give: float
    least_price: float
    adaptation: float
    first_hardness: float
    hardening: float


class Prices(NamedTuple):
    """By limit."""

    now: Floats
    highest: Floats


class Population(NamedTuple):
    """One member a row."""

    shares: Floats
    worth: Floats
    excess: Floats
    """Over each limit, as a share of it; below 0 where there is room."""
    merit: Floats
    order: Ints
    """The rows, from the most merit to the least."""


class Best(NamedTuple):
    """The best feasible trial; until there is one, that which misses the target least."""

    shares: Floats
    standing: Floats


def new_population(shares: Floats, limits: int) -> Population:
    size = len(shares)
    return Population(shares, np.empty(size), np.zeros((size, limits)), np.empty(size), np.arange(size))


def new_best(shares: Floats) -> Best:
    standing = np.full(3, -np.inf)
    standing[_SHORTFALL] = np.inf
    return Best(shares.copy(), standing)


@kernel
def climb(
    layout: Layout,
    genes: Records,
    scratch: Floats,
    decoded: Decoded,
    goal: Goal,
    course: Course,
    prices: Prices,
    members: Population,
    trials: Population,
    free: Ints,
    gaussian: Gaussian,
    best: Best,
    state: RandomState,
) -> int:
    """Evolve the `free` genes of `members`, which `trials` start as a copy of. Returns the generations used.

    Trials are samples of `gaussian` if that has scales, and else come from differential evolution.
    """
    order, is_gaussian = members.order, len(gaussian.scales) > 0
    hardness = course.first_hardness
    if is_gaussian:
        centre(gaussian, members.shares[0], free)
    for generation in range(course.generations):
        if is_gaussian:
            sample(gaussian, free, state, trials.shares)
        elif generation:
            _breed(members.shares, order, free, course, state, trials.shares)
        decode(trials.shares, genes, layout, scratch, decoded)
        for row in range(len(order)):
            _score(decoded, row, goal, trials, best)
            merit = _merit(trials, row, prices.now, hardness, course)
            competes = generation > 0 and not is_gaussian
            if competes:
                members.merit[row] = _merit(members, row, prices.now, hardness, course)
            wins = not competes or merit >= members.merit[row]
            if wins and not (
                competes and course.strict and _is_a_repeat(trials.worth[row], members.worth, row)
            ):
                _replace(members, trials, row, free)
                members.merit[row] = merit
        _rank(members.merit, order)
        if is_gaussian:
            learn(gaussian, order, course.haste)
        if not course.strict:
            _adapt(prices, members, course)
        hardness *= course.hardening
        top, middle = members.merit[order[0]], members.merit[order[len(order) // 2]]
        if top - middle < max(course.converged, course.hopeless * (course.to_beat - top)):
            if course.strict and members.merit[order[0]] < members.worth[order[0]] and top > course.to_beat:
                hardness *= 2
            elif generation >= course.least_generations:
                return generation + 1
    return course.generations


@helper
def _score(decoded: Decoded, row: int, goal: Goal, trials: Population, best: Best) -> None:
    profit, saving = -decoded.losses[row, PROFIT], -decoded.losses[row, SAVING]
    fits = not np.isnan(profit)
    trials.worth[row] = worth = goal.per_profit * profit + goal.per_saving * saving if fits else -1e300
    trials.excess[row, TARGET] = max((goal.least_saving - saving) / goal.saving_size, -1.0)
    for load in range(decoded.loads.shape[1]):
        trials.excess[row, FIRST_LOAD + load] = decoded.loads[row, load] - FULL_LOAD
        fits &= decoded.loads[row, load] <= FULL_LOAD
    shortfall, standing = max(trials.excess[row, TARGET], 0.0), best.standing
    is_better = worth > standing[_WORTH] or (worth == standing[_WORTH] and saving > standing[_SAVED])
    if fits and (shortfall < standing[_SHORTFALL] or (shortfall == standing[_SHORTFALL] and is_better)):
        standing[_SHORTFALL], standing[_WORTH], standing[_SAVED] = shortfall, worth, saving
        for gene in range(len(best.shares)):
            best.shares[gene] = trials.shares[row, gene]


@helper
def _merit(population: Population, row: int, prices: Floats, hardness: float, course: Course) -> float:
    """Worth, less the integral of each limit's marginal price over its excess; or at a hard price."""
    merit = population.worth[row]
    for limit in range(len(prices)):
        price, excess = prices[limit], population.excess[row, limit]
        if course.strict:
            merit -= hardness * (price + course.least_price) * max(excess, 0.0)
        else:
            stiffness = (price + course.least_price) / course.give
            merit -= (max(price + stiffness * excess, 0.0) ** 2 - price**2) / (2 * stiffness)
    return merit


@helper
def _adapt(prices: Prices, members: Population, course: Course) -> None:
    """Towards the marginal prices of the best quarter, for the limits that the population has a hold on."""
    order, quarter = members.order, len(members.order) // 4
    for limit in range(len(prices.now)):
        price, excess, varies = prices.now[limit], 0.0, False
        for rank in range(len(order)):
            excess += members.excess[order[rank], limit] / quarter if rank < quarter else 0.0
            varies |= members.excess[rank, limit] != members.excess[0, limit]
        if varies:
            rise = max((price + course.least_price) * min(excess / course.give, 1.0), -price)
            prices.now[limit] = min(price + course.adaptation * rise, prices.highest[limit])


@helper
def _is_a_repeat(worth: float, worths: Floats, row: int) -> bool:
    """Whether another member has this plan. Among few whole units, a population would soon be all one."""
    repeats = 0
    for other in range(len(worths)):
        repeats += abs(worths[other] - worth) < 1e-9
    return repeats > 0 and abs(worths[row] - worth) >= 1e-9


@helper
def _replace(members: Population, trials: Population, row: int, free: Ints) -> None:
    for gene in free:
        members.shares[row, gene] = trials.shares[row, gene]
    members.worth[row] = trials.worth[row]
    for limit in range(members.excess.shape[1]):
        members.excess[row, limit] = trials.excess[row, limit]


@helper
def _rank(merit: Floats, order: Ints) -> None:
    for place in range(1, len(order)):
        row, hole = order[place], place
        while hole and merit[order[hole - 1]] < merit[row]:
            order[hole] = order[hole - 1]
            hole -= 1
        order[hole] = row


@helper
def _breed(
    shares: Floats, order: Ints, free: Ints, course: Course, state: RandomState, trials: Floats
) -> None:
    """Current-to-pbest (Zhang and Sanderson, 2009), or a mutation."""
    size = len(order)
    for row in range(size):
        leader = order[int(uniform(state) * course.leaders * size)]
        one, other = below(size, state), below(size, state)
        is_mutant = uniform(state) < course.mutants
        factor = 0.0 if is_mutant else 0.4 + 0.6 * uniform(state)
        crossed = min(2.5 * uniform(state), 1.0) ** 0.5
        for gene in free:
            own = shares[row, gene]
            move = factor * (shares[leader, gene] - own + shares[one, gene] - shares[other, gene])
            if crossed < 1 and move and uniform(state) > crossed:
                move = 0.0
            trials[row, gene] = min(max(own + move, 0.0), 1.0)
        for _ in range(1 + int(3 * uniform(state) ** 1.5) if is_mutant else 0):
            gene = free[below(len(free), state)]
            trials[row, gene] = _mutated(trials[row, gene], course.finest_step, state)


@helper
def _mutated(share: float, finest_step: float, state: RandomState) -> float:
    """An end of the range, any value, or a step of any size."""
    kind, rises = uniform(state), share == 0 or (share < 1 and uniform(state) < 0.5)
    if kind < 0.2:
        return 1.0 if rises else 0.0
    if kind < 0.35:
        return uniform(state)
    step = 0.4 * (finest_step / 0.4) ** uniform(state)
    return min(share + step, 1.0) if rises else max(share - step, 0.0)
