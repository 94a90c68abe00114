"""Exported files, read back into a solver."""

import os
import re
import shutil
import subprocess

import highspy
import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from greenprofit_moo.cli._export import export
from greenprofit_moo.errors import InputError
from greenprofit_moo.exact.export._export import export_milp
from greenprofit_moo.scenario._load import load
from tests.brute_force import efficient_plans
from tests.exact.helpers import REFERENCE, lamp, lamp_revenue
from tests.tiny_business import tiny_business


def highs_optimum(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def output_of(program, *arguments):
    if not shutil.which(program):
        assert os.environ.get("GREENPROFIT_REQUIRE_SOLVERS") != "1", f"{program} is not installed"
        pytest.skip(f"{program} is not installed")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


def cbc_optimum(path):
    output = output_of("cbc", path, "solve")
    found = re.search(r"Result - Optimal solution found\s+Objective value:\s+(\S+)", output)
    assert found or "infeasible" in output
    return found and float(found[1])


def glpk_optimum(path):
    solution = path.with_suffix(".txt")
    output_of("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-w", solution)
    found = re.search(r"^s mip \d+ \d+ o (\S+)", solution.read_text(), re.MULTILINE)
    return found and float(found[1])


def optimum_of(path, solver=highs_optimum):
    """As a profit, with the sign that the file's header states."""
    sign, optimum = -1 if "MINUS the profit" in path.read_text(encoding="ascii") else 1, solver(path)
    return None if optimum is None else sign * optimum


@pytest.mark.parametrize("seed", range(6))
def test_the_file_has_the_optimum_of_brute_force(seed, tmp_path):
    document, path = tiny_business(seed, (0, 0, 0, 0, 2, 3)[seed]), tmp_path / ("m.lp", "m.mps")[seed % 2]
    plans = np.array(efficient_plans(document))
    delta = float(np.median(plans[:, 1])) - 1e-3
    assert "HiGHS has confirmed" in " ".join(export_milp(load(document), delta, path))
    for solver in (highs_optimum, cbc_optimum, glpk_optimum):
        assert optimum_of(path, solver) == pytest.approx(plans[plans[:, 1] >= delta, 0].max(), abs=1e-3)


def test_the_command_exports_the_smartphone(tmp_path):
    app, path = typer.Typer(), tmp_path / "phone.mps"
    app.command()(export)
    result = CliRunner().invoke(app, [str(path), "--delta", "70000", "--set", "product.fixed_cost=1000"])
    assert result.exit_code == 0 and "The objective is" in result.stdout
    assert optimum_of(path, cbc_optimum) == pytest.approx(REFERENCE[70_000] - 1000, abs=0.01)
    assert "integer variables" in output_of("glpsol", "--freemps", path, "--check")


def test_a_target_out_of_reach_is_stated_and_gives_an_infeasible_file(tmp_path):
    export_milp(lamp(), 101, tmp_path / "lamp.lp")
    assert "out of reach" in (tmp_path / "lamp.lp").read_text(encoding="ascii")
    assert optimum_of(tmp_path / "lamp.lp") is optimum_of(tmp_path / "lamp.lp", cbc_optimum) is None


def test_names_stay_in_the_comments(tmp_path):
    export_milp(lamp({"name": "Lämpchen \\ * end " + "x" * 150}), 0, tmp_path / "lamp.lp")
    assert optimum_of(tmp_path / "lamp.lp") == pytest.approx(lamp_revenue(6) - 12)
    assert 'run_2: "build"' in (tmp_path / "lamp.lp").read_text(encoding="ascii")


@pytest.mark.parametrize(
    ("name", "delta", "message"),
    [
        ("old.lp", 0, "--force"),
        ("new.txt", 0, ".mps or .lp"),
        ("missing/new.lp", 0, "does not exist"),
        ("new.lp", float("nan"), "finite"),
    ],
)
def test_bad_requests_change_nothing(name, delta, message, tmp_path):
    (tmp_path / "old.lp").write_text("mine")
    with pytest.raises(InputError, match=message):
        export_milp(lamp(), delta, tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.lp", "mine")]


def test_force_replaces_a_file(tmp_path):
    (tmp_path / "old.lp").write_text("mine")
    export_milp(lamp(), 80, tmp_path / "old.lp", force=True)
    assert optimum_of(tmp_path / "old.lp") == pytest.approx(lamp_revenue(8) - 16)
