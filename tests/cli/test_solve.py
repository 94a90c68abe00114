import dataclasses
import json
import signal
import subprocess
import sys

import pandas as pd
import pytest

import greenprofit_moo as gp
from greenprofit_moo import solve
from greenprofit_moo.cli._app import main
from greenprofit_moo.cli._options import parse_deltas
from tests.kettle import kettle

QUICK = ["--evaluations", "5000", "--quiet"]


@pytest.fixture
def greenprofit(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    gp.save(kettle(), "kettle.yaml")

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["greenprofit", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def test_run_writes_every_file_and_a_seed_repeats_them(greenprofit, tmp_path):
    for folder in "ab":
        status, out, err = greenprofit("run", "kettle.yaml", "--steps", "3", "--out", folder, *QUICK)
        assert status == 0 and "Searching" not in err and "Cannibalisation" in out
    same = {"front.csv", "front.png", "sweep_exact.csv", "sweep_nsga2.csv", "comparison.csv", "baseline.csv"}
    assert {path.name for path in (tmp_path / "a").iterdir()} >= same | {
        "scenario.yaml",
        "run.json",
        "report.html",
    }
    for name in same:
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    assert json.loads((tmp_path / "a" / "run.json").read_text())["seed"] == 1
    assert greenprofit("check", "kettle.yaml", "--plans", "a/front.csv")[0] == 0


@pytest.mark.parametrize(
    ("method", "statuses"), [("exact", ["optimal", "infeasible"]), ("nsga2", ["found", "not_found"])]
)
def test_an_unreachable_target_is_a_row(greenprofit, method, statuses):
    assert greenprofit("sweep", "kettle.yaml", "--method", method, "--delta", "0:1e6:1e6", *QUICK)[0] == 0
    assert pd.read_csv(f"results/runs/sweep-1/sweep_{method}.csv")["status"].tolist() == statuses


@pytest.mark.parametrize(
    "change", ["grades.used.available=0", "operations.build.cost=1000", "segments.all.size=0"]
)
def test_nothing_to_gain_is_an_ordinary_case(greenprofit, change):
    assert greenprofit("run", "kettle.yaml", "--set", change, "--steps", "2", "--out", "out", *QUICK)[0] == 0
    assert gp.load_results("out").front[0].units_reman == 0


def test_a_plan_above_a_bound_fails_the_run(greenprofit, monkeypatch):
    honest = solve.solve_sweep

    def with_a_false_bound(*arguments, **keywords):
        sweep = honest(*arguments, **keywords)
        return dataclasses.replace(
            sweep, points=tuple(dataclasses.replace(point, bound=1.0) for point in sweep)
        )

    monkeypatch.setattr(solve, "solve_sweep", with_a_false_bound)
    status, out, _ = greenprofit("run", "kettle.yaml", "--delta", "0", *QUICK)
    assert status == 1 and "above the bound" in " ".join(out.split())


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["run", "smartfone"], "smartphone"),
        (["run", "--gap", "-1"], "gap"),
        (["run", "--steps", "0"], "steps"),
        (["run", "--delta", "nan"], "--delta nan"),
        (["sweep", "--delta", "5:1:1"], "empty range"),
        (["sweep", "--delta", "0:1:1e-9"], "larger STEP"),
        (["front", "--algorithm", "pymo-nsga2"], "pymoo-nsga2"),
        (["front", "--population", "1"], "population"),
        (["front", "--time-limit", "0"], "time_limit"),
        (["front", "--out", "."], "--force"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(greenprofit, tmp_path, arguments, hint):
    status, out, err = greenprofit(*arguments)
    assert (status, out) == (2, "") and hint in err
    assert [path.name for path in tmp_path.iterdir()] == ["kettle.yaml"]


def test_ranges_of_targets_include_their_end():
    assert parse_deltas(["-5", "0.1:0.3:0.1"]) == [-5, 0.1, 0.2, 0.3]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_front_and_exits_130(tmp_path):
    command = [sys.executable, "-m", "greenprofit_moo", "run", "--evaluations", "2000", "--steps", "500"]
    with subprocess.Popen(
        [*command, "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(line.startswith("Exact sweep") for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    results = gp.load_results(tmp_path)
    assert results.interrupted and len(results.front) > 1


def test_ctrl_c_does_not_replace_earlier_results(greenprofit, monkeypatch):
    assert greenprofit("sweep", "kettle.yaml", "--delta", "0", "--out", "out")[0] == 0

    def interrupted(scenario, **keywords):
        raise gp.Interrupted(honest(scenario, evaluations=100))

    honest = solve.solve_front
    monkeypatch.setattr(solve, "solve_front", interrupted)
    assert greenprofit("front", "kettle.yaml", "--out", "out", "--force")[0] == 130
    assert gp.load_results("out").exact and gp.load_results("out/interrupted").front


def test_a_count_that_lost_its_thousands_gets_a_warning(greenprofit):
    status, _, err = greenprofit("front", "kettle.yaml", "--set", "grades.used.available=1.500", *QUICK)
    assert status == 0 and "If 1500 was meant" in err


def test_an_ignored_table_is_named_beside_the_faults(greenprofit, tmp_path):
    gp.save(gp.load("smartphone"), "phone")
    (tmp_path / "phone" / "competitors.csv").rename(tmp_path / "phone" / "rivals.csv")
    status, _, err = greenprofit("front", "phone")
    assert status == 2 and "no alternative" in err and "rivals" in err


def test_a_costly_target_is_no_verdict_on_remanufacturing(greenprofit):
    status, out, _ = greenprofit("sweep", "--delta", "150000", "--delta", "9e9", "--gap", "1%")
    assert status == 0 and "at these saving targets" in out.splitlines()[0]
