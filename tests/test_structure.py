"""The rules that keep the cross-validation honest, and the public API."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import greenprofit_moo as gp

PACKAGE = Path(gp.__file__).parent
LAYERS = ["errors", "workers", "formats", "scenario", "model", "evolve", "exact", "solve"]
LAYERS += ["fit", "analysis", "results", "report", "study", "cli"]


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import, which these checks cannot follow"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imports_in(layer):
    paths = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    assert paths
    return {name for path in paths for name in imports_of(path)}


def layers_used_by(layer):
    return {name.split(".")[1] for name in imports_in(layer) if name.startswith("greenprofit_moo.")}


def modules_after(script):
    command = [sys.executable, "-c", f"{script}\nimport sys; print(*sys.modules)"]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_up(layer):
    assert layers_used_by(layer) <= set(LAYERS[: LAYERS.index(layer) + 1])


def test_the_two_methods_do_not_know_each_other():
    assert "evolve" not in layers_used_by("exact") and "exact" not in layers_used_by("evolve")


def test_the_heuristic_uses_no_lp_solver():
    solvers = ("highspy", "scipy.optimize", "pyscipopt")
    assert not [name for name in imports_in("evolve") | imports_in("model") if name.startswith(solvers)]
    loaded = modules_after(
        "import greenprofit_moo as gp\n"
        "gp.solve_sweep(gp.load('smartphone'), [0], method='nsga2', evaluations=500)"
    )
    assert "greenprofit_moo.evolve.polish._polish" in loaded and not loaded & {
        "highspy",
        "greenprofit_moo.exact",
    }


def test_the_audit_shares_no_arithmetic():
    ours = {
        name.rpartition(".")[0]
        for name in imports_of(PACKAGE / "model" / "_audit.py")
        if "greenprofit" in name
    }
    data_only = {"errors", "model._columns", "model._plan", "model._types"}
    data_only |= {"scenario._offers", "scenario._periods", "scenario._schema"}
    assert ours == {f"greenprofit_moo.{name}" for name in data_only}


def test_the_command_line_starts_without_heavy_libraries():
    assert not modules_after("import greenprofit_moo.cli._app") & {"numpy", "pydantic", "pandas", "numba"}


def test_the_public_names():
    """A released name stays for good: add to this list, and never take from it."""
    released = """NSGA2 Comparison Front GreenProfitProblem InputError Interrupted Plan Results Scenario Sweep
        SweepPoint compare load load_results pick plot save solve_front solve_sweep"""
    released += " Calibration calibrate"
    released += " Equilibrium Sensitivity Stress equilibrium sensitivity stress"
    released += " Study experiment"
    assert sorted(gp.__all__) == sorted(released.split())
    assert [getattr(gp, name).__name__ for name in gp.__all__] == gp.__all__
