"""Kept fronts, ranks, levels, traces and LaTeX."""

import math
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import greenprofit_moo as gp
from greenprofit_moo.evolve._settings import search_settings
from greenprofit_moo.study.design._runs import Configuration
from greenprofit_moo.study.measures._anytime import level_cells
from greenprofit_moo.study.measures._ranks import Ranking, critical_difference, friedman, ranking_of
from greenprofit_moo.study.measures._samples import CaseResult, Sample
from greenprofit_moo.study.page._latex import write_latex
from greenprofit_moo.study.page._overall_figures import alike
from tests.study.helpers import HERE, rows, timeless, write_config


def sample(label, *runs):
    """A run is its record, or its hypervolume ratio."""
    records = [run if isinstance(run, dict) else {"hypervolume_ratio": run} for run in runs]
    return Sample(Configuration(label, search_settings(evaluations=1000)), dict(enumerate(records, 1)))


def case(label, **ratios):
    return CaseResult(
        SimpleNamespace(label=label), {}, [sample(name, *runs) for name, runs in ratios.items()]
    )


def test_friedmans_test_and_the_critical_difference():
    losses = np.random.default_rng(1).integers(0, 5, (14, 4)) + np.arange(4) / 1.0
    assert friedman(losses)[1:] == pytest.approx(tuple(stats.friedmanchisquare(*losses.T)))
    ranks, statistic, p = friedman(np.array([[1, 2]] * 6 + [[3, 3]]))
    assert (*ranks, statistic, p) == pytest.approx((7.5 / 7, 13.5 / 7, 6, 2 / 2**6))
    assert friedman(np.ones((3, 3)))[1:] == (0, 1)
    # Demsar (2006), table 5: the critical values of Nemenyi's test.
    for count, q in enumerate((1.960, 2.343, 2.569, 2.728, 2.850), 2):
        assert critical_difference(count, 14) == pytest.approx(
            q * math.sqrt(count * (count + 1) / 84), abs=1e-3
        )


def test_the_blocks_are_scenarios_or_else_seeds():
    failed = {"error": "no"}
    first = case("one", a=[0.9, 0.9, 0.1], b=[0.8, 0.8, 0.8])
    assert ranking_of([first], "hypervolume_ratio")[:3] == (
        pytest.approx({"a": 4 / 3, "b": 5 / 3}),
        "seeds",
        3,
    )
    others = [
        case("mostly failed", a=[0.5] * 3, b=[1, failed, failed]),
        case("no reference", a=[failed] * 3, b=[failed] * 3),
        case("ends in doubt", a=[0.5] * 3, b=[None, 0.9, 0.9]),
    ]
    assert ranking_of([first, *others], "hypervolume_ratio")[:3] == ({"a": 1, "b": 2}, "scenarios", 2)
    assert ranking_of([case("alone", a=[1])], "hypervolume_ratio") is None


def test_bars_join_those_that_are_not_shown_to_differ():
    ranking = Ranking({"a": 1.2, "b": 2.0, "c": 2.1, "d": 2.9, "e": 4.8}, "seeds", 9, 20, 0.001, 1.0)
    assert alike(ranking) == [(0, 2), (1, 3)] and alike(ranking._replace(p=0.2)) == [(0, 4)]


def test_evaluations_to_a_level():
    def run(*ratios):
        return {"search_evaluations": 400, "history": [[100 * 2**at, 0, x] for at, x in enumerate(ratios)]}

    cells = level_cells(sample("a", run(0.5, 0.91, 0.96), run(0.7, 0.8, 0.9), {"error": "no"}))
    found = {row.pop("level"): list(row.values()) for row in cells}
    assert found[0.9] == [3, 2, 400, (200 + 400 + 1000) / 2] and found[0.95] == [3, 1, None, 1800]
    assert found[0.9999] == [3, 0, None, None]


def test_latex_keeps_names_as_text_and_marks_the_best(tmp_path):
    write_latex(
        tmp_path / "t.tex", [case(r"[R&D] 5% \input{x}", **{"my_own": [0.9, 0.7], "b": [0.5, {"error": ""}]})]
    )
    text = (tmp_path / "t.tex").read_text(encoding="utf-8")
    row = r"{[}R\&D] 5\% \textbackslash{}input\{x\} & \textbf{0.80000} (0.10000)"
    row += r" & 0.50000 (0.00000), 1 failed \\"
    assert row in text and r"{my\_own}" in text and r"Mean rank & 1.00 & 2.00 \\" in text


def test_a_study_in_python_has_each_runs_front_and_trace(finished):
    study = gp.load_results(finished)
    runs, fronts, traces = study.to_frame(), study.fronts_frame(), study.traces_frame()
    assert runs["hypervolume_ratio"].tolist() == [
        float(run["hypervolume_ratio"]) for run in rows(finished / "runs.csv")
    ]
    assert fronts.groupby("run").size().tolist() == runs["plans"].tolist()
    again = gp.solve_front(gp.load(HERE / "tiny.yaml"), seed=2, population=8, evaluations=64)
    kept = fronts.query("`grades.used.available` == 40 and configuration == 'algorithm=nsga2' and seed == 2")
    assert kept[["profit", "saving"]].values.tolist() == [[plan.profit, plan.saving] for plan in again]
    last = traces.groupby("data_id").last()
    assert last["raw_y"].tolist() == pytest.approx((1 - runs["hypervolume_ratio"]).tolist())
    assert last["evaluations"].tolist() == runs["search_evaluations"].tolist()
    assert len(study.levels_frame()) == 4 * 12 and "<table" in study._repr_html_()


@pytest.mark.usefixtures("no_figures")
def test_a_lost_front_is_named_and_its_run_done_again(finished, tmp_path, in_process):
    out = shutil.copytree(finished, tmp_path / "out")
    next((out / "fronts").iterdir()).unlink()
    with pytest.raises(gp.InputError, match="is missing"):
        gp.load_results(out).fronts_frame()
    assert len(gp.experiment(write_config(tmp_path), out).fronts_frame()) and len(in_process.jobs) == 1
    assert timeless(out) == timeless(finished)
    (out / "summary.csv").unlink()
    with pytest.raises(gp.InputError, match="not finished"):
        gp.load_results(out)


@pytest.mark.parametrize("version", [1, 2])
def test_earlier_studies_load(version):
    study = gp.load_results(folder := HERE.parent / "frozen" / f"study-{version}")
    assert len(study.to_frame()) == len(rows(folder / "runs.csv")) and "<table" in study._repr_html_()
    assert study.ranks_frame().empty and study.fronts_frame().empty


@pytest.mark.usefixtures("in_process")
def test_runs_without_a_hypervolume_ratio_are_pointed_out(tmp_path, monkeypatch):
    from dataclasses import replace

    from greenprofit_moo.study.measures import _measure

    compare = _measure.compare_run
    monkeypatch.setattr(
        _measure, "compare_run", lambda run: replace(compare(run), hypervolume_ratio=None, convergence=())
    )
    grid = {"algorithm": ["nsga2", "random"], "population": [8, 16], "evaluations": 16, "polish": False}
    with pytest.warns(UserWarning, match="4 of the runs have no hypervolume ratio"):
        study = gp.experiment(
            {"scenarios": HERE / "tiny.yaml", "seeds": 1, "steps": 1, "grid": grid}, tmp_path
        )
    assert set(study.ranks_frame()["metric"]) == {"worst_gap", "mean_gap"} and study.levels_frame().empty
