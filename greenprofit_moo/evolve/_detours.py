"""Where a better plan may hide that no small step reaches."""

from itertools import pairwise

import numpy as np

from greenprofit_moo.evolve._genome import NO_GENE, PRICE_GENE, UNITS_GENE, Factory
from greenprofit_moo.evolve._trials import Trials
from greenprofit_moo.model._types import Floats

Detour = tuple[int, float, float]
"""A gene, and a range for its share."""


def detours(trials: Trials, shares: Floats) -> list[Detour]:
    """The ranges in which the plan does not lie: other price peaks, other pieces of a response curve, and
    the other side of each switch, which is a fixed cost or the choice of a grade to work on."""
    factory = trials.factory
    ranges = _price_basins(trials, shares)
    for grade in factory.grades[factory.grades["most"] > 0]:
        firsts = factory.pieces["first"][grade["pieces"] : grade["end"]]
        lasts = np.append(firsts[1:] - 1, grade["most"])
        ranges += [(grade["gene"], *ends) for ends in np.column_stack([firsts, lasts]) / grade["most"]]
    switches = factory.steps[(factory.steps["fixed_cost"] > 0) | _works_on_a_grade(factory)]
    for gene in (*switches["gene"], *switches["salvage_gene"]):
        ranges += [(gene, 0.0, 0.0), (gene, 1.0, 1.0)] if gene != NO_GENE else []
    if factory.fixed_cost > 0:
        ranges += [(UNITS_GENE, 0.0, 0.0), (UNITS_GENE, 0.02, 1.0)]
    return [(gene, low, high) for gene, low, high in ranges if not low <= shares[gene] <= high]


def rival_families(factory: Factory) -> list[list[int]]:
    """Groups of genes that trade work among themselves, and so must move together.

    The first group is the steps that work on a grade. Each other one is the makers of an item, where one of
    them has several outputs; among single-output rivals the repair already passes work on.
    """
    makers: dict[int, list[int]] = {}
    for index, step in enumerate(factory.steps):
        for item in factory.flows["item"][step["outputs"] : step["end"]].tolist():
            makers.setdefault(item, []).append(index)
    splits = factory.steps["end"] - factory.steps["outputs"] > 1
    groups = [tuple(np.flatnonzero(_works_on_a_grade(factory)).tolist())]
    groups += [tuple(filter(splits.__getitem__, steps)) for steps in makers.values() if splits[steps].any()]
    genes = factory.steps["gene"].tolist()
    return [[genes[step] for step in group if genes[step] != NO_GENE] for group in dict.fromkeys(groups)]


def _works_on_a_grade(factory: Factory) -> np.ndarray:
    seen = np.concatenate([[0], np.cumsum(np.isin(factory.flows["item"], factory.grades["item"]))])
    return seen[factory.steps["outputs"]] > seen[factory.steps["inputs"]]


def _price_basins(trials: Trials, shares: Floats) -> list[Detour]:
    """A dearer new product may give up a whole segment, so profit can have several peaks over its price."""
    prices = np.linspace(0, 1, 129)
    rows = np.tile(shares, (len(prices), 1))
    rows[:, PRICE_GENE] = prices
    slopes = np.diff(trials.score(rows).profit)
    rises = slopes > 1e-9 * trials.profit_scale
    valleys = prices[1:-1][~rises[:-1] & rises[1:]]
    return [(PRICE_GENE, low, high) for low, high in pairwise([0.0, *valleys, 1.0])]
