"""Survival against pymoo's, and the archive."""

import numpy as np
import pytest
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from greenprofit_moo.evolve.nsga2._archive import Archive, non_dominated, well_spread
from greenprofit_moo.evolve.nsga2._survival import survive


def survivors_of(losses, count, order=None):
    survivors, ranks, crowding = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    survive(losses, losses[:, 0].argsort() if order is None else order, survivors, ranks, crowding)
    return survivors, ranks, crowding


@pytest.mark.parametrize("seed", range(20))
def test_ranks_crowding_and_survivors_equal_pymoos(seed):
    losses = np.random.default_rng(seed).random((120, 2))
    fronts, ranks = NonDominatedSorting().do(losses, return_rank=True)
    crowding = np.full(len(losses), np.inf)
    for front in fronts:
        crowding[front] = calc_crowding_distance(losses[front]) if len(front) > 2 else np.inf
    for count in (120, 60, 7):
        survivors, our_ranks, our_crowding = survivors_of(losses, count)
        assert len(set(survivors)) == count
        assert np.array_equal(our_ranks, ranks[survivors])
        np.testing.assert_allclose(our_crowding, crowding[survivors])
        keys = list(zip(ranks, -crowding, strict=True))
        assert sorted(keys[row] for row in survivors) == sorted(keys)[:count]


@pytest.mark.parametrize("levels", [1, 2, 5, 20])
def test_ties_rank_as_in_pymoo_whatever_the_sorting_routine(levels):
    rng = np.random.default_rng(levels)
    losses = rng.integers(levels, size=(200, 2)).astype(float)
    survivors, ranks, crowding = survivors_of(losses, 150)
    assert np.array_equal(ranks, NonDominatedSorting().do(losses, return_rank=True)[1][survivors])
    assert len(set(survivors)) == 150 and not np.isnan(crowding).any()
    assert np.array_equal(
        survivors, survivors_of(losses, 150, np.lexsort((rng.random(200), losses[:, 0])))[0]
    )


def test_non_dominated_drops_repeats_and_weakly_dominated_rows():
    losses = np.array([[2, 2], [1, 4], [1, 3], [2, 2], [3, 2], [4, 0.0]])
    assert losses[non_dominated(losses)].tolist() == [[1, 3], [2, 2], [4, 0]]


def test_the_archive_holds_exactly_the_front_while_it_fits():
    losses = np.random.default_rng(1).random((20_000, 2))
    archive = Archive(2, 500)
    for batch in np.split(losses, 10):
        archive.add(batch * 2, batch)
    assert np.array_equal(archive.losses(500), losses[non_dominated(losses)])
    assert np.array_equal(archive.genomes(500), archive.losses(500) * 2)


def test_a_full_archive_keeps_the_ends_and_an_even_spread():
    first = np.random.default_rng(2).random(30_000) ** 2
    losses = np.column_stack([first, 1 - first])
    archive = Archive(2, 100)
    archive.add(losses, losses)
    kept = archive.losses(100)[:, 0]
    assert (len(kept), kept[0], kept[-1]) == (100, first.min(), first.max())
    assert np.diff(kept).max() < 2.5 / 100


def test_thinning_to_two_leaves_the_ends():
    line = np.linspace(0, 1, 50)
    assert well_spread(np.column_stack([line, -line]), 2).tolist() == [0, 49]
