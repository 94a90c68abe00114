"""Exported files, read back into a solver."""

import highspy
import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from greenprofit_moo.cli._export import export
from greenprofit_moo.errors import InputError
from greenprofit_moo.exact.export._export import export_milp
from greenprofit_moo.scenario._load import load
from tests.exact.helpers import REFERENCE, lamp, lamp_revenue
from tests.tiny import brute_force, tiny_product


def optimum_of(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


@pytest.mark.parametrize("seed", range(12))
def test_the_file_has_the_optimum_of_brute_force(seed, tmp_path):
    scenario, path = load(tiny_product(seed)), tmp_path / ("model.lp", "model.mps")[seed % 2]
    plans = brute_force(scenario)
    delta = float(np.median(plans[:, 1])) - 1e-4
    export_milp(scenario, delta, path)
    assert optimum_of(path) == pytest.approx(plans[plans[:, 1] >= delta, 0].max(), abs=1e-4)


def test_the_command_exports_the_smartphone(tmp_path):
    app, path = typer.Typer(), tmp_path / "phone.mps"
    app.command()(export)
    result = CliRunner().invoke(app, [str(path), "--delta", "100000", "--set", "product.fixed_cost=1000"])
    assert result.exit_code == 0 and "upper bound" in result.stdout
    assert optimum_of(path) == pytest.approx(REFERENCE[100_000] - 1000, abs=0.01)


def test_a_target_out_of_reach_gives_an_infeasible_file(tmp_path):
    export_milp(lamp(), 101, tmp_path / "lamp.lp")
    assert optimum_of(tmp_path / "lamp.lp") is None


def test_names_stay_in_the_comments(tmp_path):
    export_milp(lamp({"name": "Lämpchen \\ * end " + "x" * 150}), 0, tmp_path / "lamp.lp")
    assert optimum_of(tmp_path / "lamp.lp") == pytest.approx(lamp_revenue(6) - 12)
    assert 'operation J = 2: "build"' in (tmp_path / "lamp.lp").read_text(encoding="ascii")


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
