"""The sample is in format 1, of a product whose final test 87.3% pass. It says that nothing pays."""

import json
import shutil
import warnings

import pytest

import greenprofit_moo as gp
from greenprofit_moo.results._old_bounds import rests_on_old_rule
from greenprofit_moo.results._write import write_results
from tests.commands import greenprofit
from tests.solved import FROZEN, kettle

OLD = FROZEN / "results-1-yield"


def test_it_loads_with_its_plans_and_without_its_proofs():
    with pytest.warns(UserWarning, match="do not hold.*Solve again"):
        results = gp.load_results(OLD)
    assert [(point.status, point.bound, point.gap) for point in results.exact] == [
        ("found", None, None),
        ("not_found", None, None),
    ]
    assert results.exact[0].plan.profit == 98001.08566132664 and len(results.front) == 1
    comparison = results.comparison
    assert [(row.status, row.bound) for row in comparison.rows] == [("found", None), ("not_found", None)]
    assert (comparison.worst_gap, comparison.hypervolume_ratio, comparison.convergence) == (None, None, ())


def test_no_command_calls_it_proven(tmp_path):
    folder = shutil.copytree(OLD, tmp_path / "run")
    picked = greenprofit("pick", folder, "--out", tmp_path / "plan.json")
    assert "Solve again" in picked.err and "No bound is proven" in picked.out
    plan = json.loads((tmp_path / "plan.json").read_bytes())
    assert plan["gap"] is None and "Solve again" in plan["remarks"][0]
    assert "Solve again" in greenprofit("report", folder, "--figures", "svg").err
    assert (folder / "figures" / "front.svg").exists() and not (folder / "figures" / "gap.svg").exists()
    page = (folder / "report.html").read_text("utf-8")
    assert "Solve again" in page
    assert not [claim for claim in ("It is proven", "does not pay", "98,003", ">optimal<") if claim in page]


def test_other_bounds_stay_proven(tmp_path):
    """The kettle has fractional yields too, but not of the finished product."""
    with warnings.catch_warnings(action="error"):
        assert gp.load_results(FROZEN / "results-1").exact[0].status == "optimal"
        exact = gp.solve_sweep(gp.load(OLD / "scenario.yaml"), [5000])
        write_results(gp.Results(exact.scenario, exact.baseline, exact=exact), tmp_path)
        assert gp.load_results(tmp_path).exact[0].status == "optimal"


@pytest.mark.parametrize(("made", "is_void"), [(1, False), (2, False), (0.5, True), (19.4, True)])
def test_only_a_fractional_yield_of_the_product_voids_a_bound(made, is_void):
    assert rests_on_old_rule(kettle(f"operations.assemble.outputs.kettle={made}")) is is_void
