"""The algorithms, as pymoo's users and ours drive them."""

import pickle
import tracemalloc

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2 as StockNSGA2
from pymoo.indicators.igd import IGD
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.termination.default import DefaultMultiObjectiveTermination

import greenprofit_moo as gp
from greenprofit_moo.evolve._settings import ALGORITHMS
from tests.kettle import kettle


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_seed_repeats_and_another_differs(algorithm):
    scenario = gp.load("smartphone")
    first, again, other = (
        gp.solve_front(scenario, seed=seed, algorithm=algorithm, population=20, evaluations=200).to_frame()
        for seed in (1, 1, 2)
    )
    assert first.equals(again) and not first.equals(other)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_front_of_one_plan_suits_every_algorithm(algorithm):
    front = gp.solve_front(
        kettle({"grades.used.available": 0}), algorithm=algorithm, population=10, evaluations=100
    )
    assert [plan.profit for plan in front] == [pytest.approx(front.baseline.profit)]


@pytest.mark.parametrize("algorithm", [lambda: gp.NSGA2(population=21), lambda: StockNSGA2(pop_size=21)])
def test_minimize_with_a_termination_and_a_callback(algorithm):
    problem, seen = gp.GreenProfitProblem(kettle()), []
    result = minimize(
        problem, algorithm(), ("n_gen", 5), seed=1, callback=lambda a: seen.append((a.n_gen, len(a.pop)))
    )
    assert seen == [(generation, 21) for generation in range(1, 6)]
    assert result.algorithm.evaluator.n_eval == 105
    np.testing.assert_allclose([(-plan.profit, -plan.saving) for plan in problem.plans(result.X)], result.F)


def test_default_termination_display_and_history(capsys):
    problem = gp.GreenProfitProblem(kettle())
    termination = DefaultMultiObjectiveTermination(n_max_gen=12)
    result = minimize(problem, gp.NSGA2(population=12), termination, seed=1, verbose=True, save_history=True)
    assert len(result.history) == result.algorithm.n_gen - 1 > 5
    assert "n_nds" in capsys.readouterr().out


def test_ask_and_tell_and_a_checkpoint_give_what_minimize_gives():
    problem = gp.GreenProfitProblem(kettle())
    algorithm = gp.NSGA2(population=16).setup(problem, termination=("n_gen", 6), seed=3)
    while algorithm.has_next():
        offspring = algorithm.ask()
        algorithm.evaluator.eval(problem, offspring)
        algorithm.tell(infills=offspring)
        algorithm = pickle.loads(pickle.dumps(algorithm))
    assert np.array_equal(
        algorithm.result().F, minimize(problem, gp.NSGA2(population=16), ("n_gen", 6), seed=3).F
    )


def test_it_solves_a_textbook_problem():
    problem = get_problem("zdt1", n_var=10)
    result = minimize(problem, gp.NSGA2(population=100), ("n_eval", 20_000), seed=1)
    first = np.linspace(0, 1, 100)
    assert IGD(np.column_stack([first, 1 - np.sqrt(first)]))(result.F) < 0.005


def test_constraints_are_refused_rather_than_ignored():
    with pytest.raises(ValueError, match="constraints"):
        minimize(get_problem("bnh"), gp.NSGA2(), ("n_gen", 2))


def test_memory_stays_flat_as_evaluations_grow():
    algorithm = gp.NSGA2().setup(
        gp.GreenProfitProblem(gp.load("smartphone")), termination=("n_gen", 9999), seed=1
    )
    algorithm.next(), algorithm.next()
    tracemalloc.start()
    for _ in range(1500):
        algorithm.next()
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 1e6


def test_a_time_limit_ends_the_search_with_a_front():
    front = gp.solve_front(kettle(), evaluations=10**12, time_limit=0.01)
    assert len(front) > 1 and front.evaluations < 10**12


def test_ctrl_c_keeps_the_front_so_far():
    def interrupt(stage, done, total):
        if done >= 1000:
            raise KeyboardInterrupt

    with pytest.raises(gp.Interrupted) as stop:
        gp.solve_front(kettle(), population=100, progress=interrupt)
    assert stop.value.partial.evaluations == 1000 and len(stop.value.partial) > 1


def test_a_mistyped_setting_gets_the_nearest_name():
    with pytest.raises(gp.InputError, match=r"(?s)'nsga2'.*'population'"):
        gp.solve_front(kettle(), populaton=10, algorithm="nsag2")


def test_a_nan_gene_is_refused():
    problem = gp.GreenProfitProblem(gp.load("smartphone"))
    genomes = problem.sample(3, 0)
    genomes[2, 1] = np.nan
    for call in (problem.evaluate, problem.plans, problem.front):
        with pytest.raises(gp.InputError, match="genome 2, gene 1"):
            call(genomes)


def test_any_genomes_make_a_front_that_a_sweep_can_start_from():
    problem = gp.GreenProfitProblem(gp.load("smartphone"))
    genomes = problem.sample(200, 0)
    front, every = problem.front(genomes), [(plan.profit, plan.saving) for plan in problem.plans(genomes)]
    best = {
        one for one in every if not any(np.greater_equal(rival, one).all() for rival in set(every) - {one})
    }
    assert np.allclose([(plan.profit, plan.saving) for plan in front], sorted(best, reverse=True))
    sweep = gp.solve_sweep(problem.scenario, [0], method="nsga2", front=front, evaluations=5000)
    assert sweep[0].plan.profit > front[0].profit
    with pytest.raises(gp.InputError, match="empty"):
        problem.front([])
