"""Where a better plan may hide that no change of one gene reaches."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.evolve.decode._genome import NO_GENE, PRICE_GENE, UNITS_GENE, Factory, operation_genes
from greenprofit_moo.evolve.polish._scan import score_changes
from greenprofit_moo.evolve.polish._trials import Trials
from greenprofit_moo.model._types import Floats

Detour = tuple[int, float, float]
"""A gene, and a range for its share."""


def detours(trials: Trials, shares: Floats, rng: np.random.Generator) -> list[Detour]:
    """The ranges in which the plan does not lie, the more promising kinds first.

    Those are other price peaks, other pieces of a response curve, and the other side of a fixed cost or of
    the choice to work on a grade. Then come, in random order, the routes that compete for parts.
    """
    factory = trials.factory
    ranges = _price_basins(trials, shares)
    for grade in factory.grades[factory.grades["most"] > 0]:
        firsts = factory.pieces["first"][grade["pieces"] : grade["end"]]
        lasts = np.append(firsts[1:] - 1, grade["most"])
        ranges += [(grade["gene"], *ends) for ends in np.column_stack([firsts, lasts]) / grade["most"]]
    if factory.fixed_cost > 0:
        ranges += [(UNITS_GENE, 0.0, 0.0), (UNITS_GENE, 0.02, 1.0)]
    ranges = [(gene, low, high) for gene, low, high in ranges if not low <= shares[gene] <= high]

    decisive = (factory.steps["fixed_cost"] > 0) | _works_on_a_grade(factory)
    steps = rng.permutation(np.flatnonzero(decisive | _competes_for_parts(factory)))
    switches = factory.steps[steps[np.argsort(~decisive[steps], kind="stable")]]
    genes = np.column_stack([switches["gene"], switches["salvage_gene"]]).repeat(2)
    genes = genes[genes != NO_GENE]
    if not len(genes):
        return ranges
    ends = np.resize([0.0, 1.0], len(genes))
    effects = score_changes(trials, shares, genes, ends).profit - trials.score(shares[np.newaxis]).profit
    return ranges + [
        (gene, end, end) for gene, end, effect in zip(genes, ends, effects, strict=True) if effect
    ]


def is_rugged(factory: Factory) -> bool:
    """Whether resources, bent response curves or fixed costs make a good detour easy to overlook."""
    return bool(
        len(factory.uses) or len(factory.pieces) > len(factory.grades) or factory.steps["fixed_cost"].any()
    )


def loosened(trials: Trials, shares: Floats) -> Floats:
    """The same sales, with every operation that is partly on turned fully on.

    Shares that were fitted to one plan hold each other in place, and would block a detour.
    """
    loose, genes = shares.copy(), operation_genes(trials.factory)
    loose[genes] = shares[genes] > 0.01
    loose[UNITS_GENE] = trials.units_sold(shares) / max(trials.factory.most_units, 1)
    return loose


def rival_families(factory: Factory) -> list[list[int]]:
    """Groups of genes that trade work among themselves, and so must move together.

    The first group is the steps that work on a grade. Each other one is the steps that split units into the
    same part; among other rivals the repair already passes work on.
    """
    makers: dict[int, list[int]] = {}
    for index in np.flatnonzero(factory.steps["splits"]).tolist():
        step = factory.steps[index]
        for item in factory.flows["item"][step["outputs"] : step["end"]].tolist():
            makers.setdefault(item, []).append(index)
    groups = map(tuple, [np.flatnonzero(_works_on_a_grade(factory)).tolist(), *makers.values()])
    genes = factory.steps["gene"].tolist()
    return [[genes[step] for step in group if genes[step] != NO_GENE] for group in dict.fromkeys(groups)]


def _works_on_a_grade(factory: Factory) -> NDArray[np.bool_]:
    return _has_input(factory, np.isin(factory.flows["item"], factory.grades["item"]))


def _competes_for_parts(factory: Factory) -> NDArray[np.bool_]:
    """All but the steps that turn one input, which no other step wants, into one output."""
    steps, items = factory.steps, factory.flows["item"]
    inputs = [item for step in steps for item in items[step["inputs"] : step["outputs"]]]
    shared = np.bincount(np.array(inputs, dtype=int), minlength=len(factory.items))[items] > 1
    return (_has_input(factory, shared) | (steps["outputs"] - steps["inputs"] > 1)) | (steps["splits"] > 0)


def _has_input(factory: Factory, marked_flows: NDArray[np.bool_]) -> NDArray[np.bool_]:
    seen = np.concatenate([[0], np.cumsum(marked_flows)])
    return seen[factory.steps["outputs"]] > seen[factory.steps["inputs"]]


def _price_basins(trials: Trials, shares: Floats) -> list[Detour]:
    """A dearer new product may give up a whole segment, so profit can have several peaks over its price."""
    prices = np.linspace(0, 1, 129)
    profits = score_changes(trials, shares, np.full(len(prices), PRICE_GENE), prices).profit
    rises = np.diff(profits) > 1e-9 * trials.profit_scale
    valleys = prices[1:-1][~rises[:-1] & rises[1:]]
    return [(PRICE_GENE, low, high) for low, high in pairwise([0.0, *valleys, 1.0])]
