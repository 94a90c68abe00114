"""`gp.NSGA2` takes the keywords that pymoo's users know."""

import numpy as np
import pytest
from pymoo.core.evaluator import Evaluator
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.archive import MultiObjectiveArchive

import greenprofit_moo as gp

pytestmark = pytest.mark.filterwarnings("error:NSGA2 ignores")
PROBLEM = get_problem("kursawe")  # Its bounds are -5 and 5, so variables differ from genes.


def search(generations, seed=1, **keywords):
    return minimize(PROBLEM, gp.NSGA2(**keywords), ("n_gen", generations), seed=seed)


def test_sizes():
    result = search(4, pop_size=12, n_offsprings=5)
    assert (len(result.pop), result.algorithm.evaluator.n_eval) == (12, 12 + 3 * 5)
    assert len(minimize(PROBLEM, gp.NSGA2(), ("n_gen", 2), pop_size=7).pop) == 7


@pytest.mark.parametrize("part", ["X", "opt"])
def test_a_search_starts_from_an_earlier_one(part):
    earlier = search(30, pop_size=10)
    assert len(earlier.X) > 10
    later = search(1, seed=2, pop_size=10, sampling=getattr(earlier, part))
    np.testing.assert_allclose(later.F, earlier.F, atol=1e-9)
    assert len(later.pop) == 10


def test_one_row_grows_into_a_population():
    assert len(search(2, pop_size=10, sampling=np.zeros(3)).pop) == 10


def test_a_sampling_operator_is_used_and_seeded():
    first, again = (search(1, pop_size=10, sampling=LHS()).pop.get("X") for _ in range(2))
    assert np.array_equal(first, again)
    assert np.sort(np.floor(first), axis=0).T.tolist() == [list(range(-5, 5))] * 3


def test_an_archive_and_an_evaluator_see_every_generation():
    plain, seen = search(5, pop_size=8), []
    archived = search(5, pop_size=8, archive=MultiObjectiveArchive()).archive
    np.testing.assert_allclose(np.sort(archived.get("F"), axis=0), np.sort(plain.F, axis=0))
    search(5, pop_size=8, evaluator=Evaluator(callback=lambda batch: seen.append(len(batch))))
    assert seen == [8] * 5


def test_what_the_constructor_is_given_takes_effect(capsys):
    result = minimize(PROBLEM, gp.NSGA2(pop_size=8, termination=("n_gen", 3), seed=1, verbose=True))
    assert np.array_equal(result.F, search(3, pop_size=8).F) and "n_nds" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keyword", "message"), [("pop_sise", "Did you mean 'pop_size'"), ("crossover", "compiled in")]
)
def test_an_ignored_keyword_gives_a_warning(keyword, message):
    with pytest.warns(UserWarning, match=message):
        gp.NSGA2(**{keyword: 1})


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"pop_size": 8, "population": 9}, "another name"),
        ({"n_offsprings": 0}, "1 or more"),
        ({"sampling": np.zeros((4, 2))}, "rows of 3 variables"),
        ({"sampling": np.full((4, 3), 6.0)}, "bounds"),
        ({"sampling": np.full((4, 3), np.nan)}, "bounds"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(gp.InputError, match=message):
        search(1, **keywords)
