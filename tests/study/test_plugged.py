"""Users' own algorithms in a study."""

import re
import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pandas as pd
import pytest

import greenprofit_moo as gp
from greenprofit_moo.study.design._config import read_config
from tests.commands import greenprofit
from tests.study.helpers import HERE, MINE, plugged_config, rows, write_config

TINY = gp.load(HERE / "tiny.yaml")


def front_of(search, monkeypatch, scenario=TINY, **settings):
    from greenprofit_moo.evolve.nsga2._plugged import KNOWN

    monkeypatch.setitem(KNOWN, "test:search", search)
    return gp.solve_front(scenario, algorithm="test:search", **{"evaluations": 100} | settings)


def test_a_batch_is_cut_at_the_budget_and_then_evaluating_raises(monkeypatch):
    genomes, seen = [], []

    def loop(problem, seed):
        genomes.extend(np.random.default_rng(seed).random((1000, problem.n_var)))
        try:
            seen.append(problem.evaluate(genomes[0]).shape)
            problem.plans(genomes[1:3])
            problem.evaluate(np.array(genomes[3:]))
        except Exception:
            seen.append(problem.evaluations)

    front = front_of(loop, monkeypatch)
    assert seen == [(2,), 100] and front.evaluations == 100
    assert list(front) == list(gp.GreenProfitProblem(TINY).front(np.array(genomes[:100])))


def test_a_loop_that_catches_everything_still_ends(monkeypatch):
    tries = []

    def stubborn(problem, seed):
        while True:
            try:
                tries.append(1)
                problem.evaluate(problem.sample(50, seed))
            except BaseException:
                continue

    assert front_of(stubborn, monkeypatch).evaluations == 100 and len(tries) == 4


def test_pymoos_other_ways(monkeypatch):
    from pymoo.algorithms.moo.moead import MOEAD
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize

    weights = np.column_stack([np.linspace(0, 1, 10), np.linspace(1, 0, 10)])
    searches = [
        lambda problem, seed: MOEAD(weights, n_neighbors=3),
        lambda problem, seed: gp.NSGA2(population=8),
        lambda problem, seed: NSGA2(pop_size=10, termination=("n_gen", 2)),
        lambda problem, seed: minimize(problem, NSGA2(pop_size=10), ("n_gen", 99), save_history=True),
    ]
    assert [front_of(search, monkeypatch).evaluations for search in searches] == [100] * 4
    early = front_of(lambda problem, seed: minimize(problem, NSGA2(pop_size=10), ("n_gen", 2)), monkeypatch)
    assert early.evaluations == 20
    with pytest.raises(gp.InputError, match="evaluated nothing"):
        front_of(lambda problem, seed: NSGA2, monkeypatch)


def test_all_start_from_the_first_population_that_is_set(monkeypatch):
    from pymoo.algorithms.moo.spea2 import SPEA2

    firsts, phone = [], gp.load("smartphone")
    for kind in ("informed", "uniform"):
        settings = {"first_population": kind, "population": 30, "evaluations": 30}
        fronts = [gp.solve_front(phone, algorithm=name, **settings) for name in ("pymoo-nsga2", "random")]
        fronts.append(front_of(lambda problem, seed: SPEA2(pop_size=30), monkeypatch, phone, **settings))
        assert all(list(front) == list(fronts[0]) for front in fronts)
        firsts.append(list(fronts[0]))
    assert firsts[0] != firsts[1]


@pytest.mark.usefixtures("in_process", "no_figures")
def test_built_in_and_plugged_in_are_the_same_and_only_changed_code_runs_again(tmp_path, in_process):
    config = plugged_config(tmp_path, "pymoo-nsga2, mine:stock")
    study = gp.experiment(config, tmp_path / "out")
    runs = study.to_frame().drop(columns=["configuration", "algorithm", "seconds", "search_seconds", "front"])
    pd.testing.assert_frame_equal(runs[:2], runs[2:].reset_index(drop=True), check_exact=True)
    assert runs["search_evaluations"].tolist() == [70] * 4 and runs["hypervolume_ratio"].nunique() == 2
    fronts = study.fronts_frame().groupby("run")
    assert fronts["profit"].apply(list)[0] == fronts["profit"].apply(list)[2]

    for helper, runs_again in (("SIZE = 20\n", 0), ("SIZE = 10\n", 2)):
        in_process.jobs.clear()
        (tmp_path / "parts" / "sizes.py").write_text(helper)
        ratios = gp.experiment(config, tmp_path / "out").to_frame()["hypervolume_ratio"].tolist()
        assert len(in_process.jobs) == runs_again and (ratios[:2] == ratios[2:]) == (not runs_again)


@pytest.mark.usefixtures("in_process", "no_figures")
def test_one_that_raises_hangs_or_crashes_fails_alone_and_ranks_last(tmp_path):
    config = plugged_config(tmp_path, "mine:raises, mine:hangs, mine:crashes, random", seeds=1)
    config.write_text(config.read_text() + "hang_seconds: 1.5\n")
    assert (
        "1 runs done, 3 failed" in greenprofit("experiment", config, "--out", tmp_path / "out", status=1).out
    )
    line_of = {text.strip(): number for number, text in enumerate(MINE.splitlines(), 1)}
    assert [run["error"] for run in rows(tmp_path / "out/runs.csv")] == [
        f"ZeroDivisionError at mine.py, line {line_of['return 1 / 0']}: division by zero",
        f"It hung at mine.py, line {line_of['sum(range(10**15))']}: "
        "nothing was evaluated for 1.5 s (hang_seconds).",
        "The worker died in this run, with exit status 7.",
        "",
    ]
    assert [float(row["mean_rank"]) for row in rows(tmp_path / "out/ranks.csv")[:4]] == [1, 3, 3, 3]


@pytest.mark.parametrize(
    ("algorithm", "text", "problem"),
    [
        ("other:run", "", "No module named 'other'"),
        ("mine:walk", "def run(): ...", "has no attribute 'walk'"),
        ("mine:run", "def run(:", "SyntaxError"),
        ("mine:run", "raise SystemExit", "SystemExit"),
        ("mine:run", "run = 5", "is no function"),
        (
            "mine:run",
            "import greenprofit_moo as gp; gp.experiment('study.yaml', 'out')",
            "starts a study on import",
        ),
    ],
)
def test_a_bad_module_is_refused_before_any_run(tmp_path, monkeypatch, algorithm, text, problem):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(gp.InputError, match=f"line 3: algorithm: .*{problem}"):
        gp.experiment(write_config(tmp_path, f"scenarios: tiny.yaml\ngrid:\n  algorithm: {algorithm}"), "out")
    assert not (tmp_path / "out").exists() and "mine" not in sys.modules


def test_a_mapping_takes_pythons_own_things():
    twins = [partial(front_of, monkeypatch=None), partial(front_of, monkeypatch=1)]
    grid = {"algorithm": twins, "population": np.array([8, 16]), "polish": False}
    config = read_config({"scenarios": (TINY, HERE / "tiny.yaml"), "seeds": range(3, 5), "grid": grid})
    assert config.scenarios == (TINY, str(HERE / "tiny.yaml")) and config.seeds == (3, 4)
    assert [name.partition(":")[2] for name in config.settings["algorithm"]] == ["front_of", "front_of 2"]
    assert (
        config.settings["population"] == (8, 16) and len({code.digest for code in config.codes.values()}) == 2
    )
    for bad, problem in (
        (gp.NSGA2(), "has a NSGA2"),
        (partial(front_of, threading.Lock()), "cannot be sent"),
    ):
        with pytest.raises(gp.InputError, match=problem):
            read_config({"scenarios": "smartphone", "grid": {"algorithm": bad}})


def test_from_the_docs_to_a_ranked_comparison_in_twenty_lines(tmp_path, monkeypatch):
    page = (HERE.parents[1] / "docs" / "studies.md").read_text(encoding="utf-8")
    program = re.search(r"## Your own algorithm.*?```python\n(.*?)```", page, re.DOTALL)[1]
    assert len(program.splitlines()) <= 20
    (tmp_path / "script.py").write_text(program)
    monkeypatch.setenv("PYTHONPATH", str(HERE.parents[1]))
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    study = gp.load_results(tmp_path / "my-study")
    assert study.to_frame()["total_evaluations"].tolist() == [500] * 24
    ranks = study.ranks_frame().query("metric == 'hypervolume_ratio'")
    assert (
        ranks["mean_rank"].sum() == pytest.approx(10)
        and "algorithm=__main__:drift" in ranks["configuration"].tolist()
    )
    assert (tmp_path / "my-study" / "ranks.png").exists()
