import sys
from statistics import geometric_mean

import pytest
import typer
import yaml

from greenprofit_moo.cli._study import tune
from greenprofit_moo.errors import InputError
from greenprofit_moo.study.measures import _measure
from tests.study.helpers import rows, timeless, write_config

pytest.importorskip("optuna")

SPACE = """\
scenarios: [tiny.yaml]
seeds: 2
test_seeds: 3
steps: 2
trials: 13
grid:
  algorithm: [nsga2, random]
  population: {low: 4, high: 12}
  mutation_eta: {low: 1, high: 50, log: yes}
  evaluations: 24
  polish: no
"""


@pytest.mark.usefixtures("in_process")
def test_the_winner_is_the_best_trial_and_is_tested_on_other_seeds(tmp_path, capsys):
    out = tmp_path / "out"
    tune(write_config(tmp_path, SPACE), out=out)
    runs, trials = rows(out / "runs.csv"), rows(out / "trials.csv")
    best = min(trials, key=lambda trial: float(trial["loss"]))
    its_runs = [run for run in runs if run["configuration"] == f"trial {best['trial']}"]
    assert float(best["loss"]) == pytest.approx(
        geometric_mean(1 - float(run["hypervolume_ratio"]) for run in its_runs)
    )
    assert [run["seed"] for run in its_runs] == ["1", "2"]
    tested = [(run["seed"], run["mutation_eta"]) for run in runs if run["configuration"] == "winner"]
    assert tested == [(seed, best["mutation_eta"]) for seed in "345"]
    assert [row["configuration"] for row in rows(out / "summary.csv")] == ["winner", "defaults"]
    assert yaml.safe_load((out / "best.yaml").read_text())["population"] == int(best["population"])
    assert sum(float(row["importance"]) for row in rows(out / "importances.csv")) == pytest.approx(1)
    assert (out / "tuning.png").exists() and "3 seeds that the search did not use" in capsys.readouterr().out


@pytest.mark.usefixtures("no_figures")
def test_a_search_carried_further_ends_as_one_in_a_piece(tmp_path, in_process):
    config = write_config(tmp_path, SPACE)
    tune(config, out=tmp_path / "whole")
    tune(config, out=tmp_path / "parts", trials=11)
    in_process.jobs.clear()
    tune(config, out=tmp_path / "parts")
    assert timeless(tmp_path / "parts") == timeless(tmp_path / "whole")
    assert len(in_process.jobs) <= 2 * 2 + 3


@pytest.mark.usefixtures("in_process")
def test_no_winner_if_every_trial_fails(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_measure, "solve_run", None)
    with pytest.raises(typer.Exit) as caught:
        tune(write_config(tmp_path, SPACE), out=tmp_path / "out", trials=2)
    assert caught.value.exit_code == 1 and "no winner" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenarios: [tiny.yaml]", "nothing to tune"),
        (SPACE.replace("test_seeds: 3", "test_seeds: [2]"), "seed 2"),
    ],
    ids=["no space", "shared seed"],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        tune(write_config(tmp_path, text), out=tmp_path / "out")


def test_the_missing_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(InputError, match=r'pip install "optuna>=4\.7"'):
        tune(write_config(tmp_path, SPACE), out=tmp_path / "out")
