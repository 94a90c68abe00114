"""Differential evolution under constraints. Its steps follow the ridges on which single genes get stuck."""

import numpy as np

from greenprofit_moo.evolve._trials import Trials
from greenprofit_moo.model._types import Floats


def evolve(trials: Trials, population: Floats, generations: int, rng: np.random.Generator) -> Floats:
    """Current-to-pbest (Zhang and Sanderson, 2009), on the genes in which the population differs.

    A smaller violation always wins; at equal violation, the higher profit. Returns the best member.
    """
    size = len(population)
    genes = np.flatnonzero(np.ptp(population, axis=0) > 0)
    members, rows = population[:, genes], population.copy()
    scores = trials.score(population)
    profit, violation = scores.profit, scores.violation
    for _ in range(generations):
        order = np.lexsort((-profit, violation))
        middle = order[size // 2]
        if profit[order[0]] == profit[middle] and violation[order[0]] == violation[middle]:
            break
        leaders = order[rng.integers(size // 6, size=size)]
        one, other = rng.integers(size, size=(2, size))
        weight, crossing = rng.uniform(0.3, 1.0, (size, 1)), rng.random((size, 1)) ** 0.3
        moves = weight * (members[leaders] - members + members[one] - members[other])
        children = np.clip(members + moves * (rng.random(members.shape) < crossing), 0, 1)
        rows[:, genes] = children
        scores = trials.score(rows)
        new_violation = scores.violation
        wins = (new_violation < violation) | ((new_violation == violation) & (scores.profit >= profit))
        members[wins], profit[wins], violation[wins] = (
            children[wins],
            scores.profit[wins],
            new_violation[wins],
        )
    rows[0, genes] = members[np.lexsort((-profit, violation))[0]]
    return rows[0]
