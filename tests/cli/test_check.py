import pytest
import typer

from greenprofit_moo.cli._check import check
from greenprofit_moo.errors import InputError
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._outcomes import table_of
from greenprofit_moo.results._plans_csv import read_plans
from greenprofit_moo.results._read import load_results
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_front
from tests.scenario.samples import LAMP, written
from tests.solved import FROZEN


@pytest.fixture(scope="module")
def front():
    return solve_front(load("smartphone"), evaluations=5_000).to_frame().head(100)


def failure(path, capsys, changes=None):
    with pytest.raises(typer.Exit) as caught:
        check("smartphone", path, changes)
    assert caught.value.exit_code == 1
    return capsys.readouterr().out


def test_it_says_what_it_understood(tmp_path, capsys):
    check(str(written(tmp_path, LAMP)), changes=["product.new_cost=20"])
    text = " ".join(capsys.readouterr().out.split())
    assert "lamp: 3 items, 2 operations, 1 grade, 1 segment, 1 competitor." in text
    assert "used units go to 'Open'" in text
    # Open for 1, buy the missing 0.4 bulbs at 10 and with an impact of 5, and assemble for 3.
    assert "new 20.00 5.00 built from bought parts 13.00 5.00 rebuilt from used units 8.00 2.00" in text
    assert "Warning: product.new_cost is 20" in text


@pytest.mark.parametrize("options", [{}, {"float_format": "%.10g", "sep": ";", "decimal": ","}])
def test_a_front_passes_also_as_excel_saves_it(tmp_path, capsys, front, options):
    front.to_csv(tmp_path / "front.csv", index=False, **options)
    check("smartphone", tmp_path / "front.csv")
    assert f"{len(front)}; all passed" in capsys.readouterr().out


def test_a_price_at_the_limit_of_below_passes_as_excel_saves_it(tmp_path, capsys):
    source = FROZEN / "results-1" / "scenario.yaml"
    changes = ["offers.reman.below=new", "offers.reman.min_discount=0.37"]
    stored = table_of(load_results(source.parent).front).only([1])
    plans = complete_plans(model_of(load(source, changes)), quantities_of(stored))
    plans.to_frame().to_csv(tmp_path / "plan.csv", index=False, float_format="%.10g")
    saved = read_plans(tmp_path / "plan.csv", plans.scenario).plans
    assert "price of reman" in [violation.rule for violation in audit(saved)]
    check(str(source), tmp_path / "plan.csv", changes)
    assert "all passed" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("column", "more", "rule"),
    [
        ("price_new", 1e-5, "demand (new)"),
        ("profit", 1, "profit"),
        ("run:Assemble phone", 1, "flow of Phone (R)"),
    ],
)
def test_an_edited_plan_fails_by_line_and_rule(tmp_path, capsys, front, column, more, rule):
    edited = front.copy()
    edited.loc[2, column] += more
    edited.to_csv(tmp_path / "front.csv", index=False)
    text = failure(tmp_path / "front.csv", capsys)
    assert f"line 4 (row 3): {rule}" in text and "; 1 failed" in text


def test_plans_are_judged_by_the_changed_scenario(tmp_path, capsys, front):
    front.to_csv(tmp_path / "front.csv", index=False)
    assert "supply of good" in failure(tmp_path / "front.csv", capsys, ["grades.good.available=1500"])


def test_a_sweep_must_reach_its_targets_and_may_have_rows_without_a_plan(tmp_path, capsys, front):
    sweep = front.reindex([-1, 0]).assign(delta=[1e9, front.saving[0]], status=["infeasible", "optimal"])
    sweep.to_csv(tmp_path / "sweep.csv", index=False)
    check("smartphone", tmp_path / "sweep.csv")
    assert "1; all passed. Rows without a plan, skipped: 1." in capsys.readouterr().out
    sweep.assign(delta=sweep.delta + 0.01, status="optimal").to_csv(tmp_path / "sweep.csv", index=False)
    text = failure(tmp_path / "sweep.csv", capsys)
    assert "line 2 (row 1): status" in text and "line 3 (row 2): delta" in text


def test_a_file_without_rows_does_not_pass(tmp_path, front):
    front.head(0).to_csv(tmp_path / "front.csv", index=False)
    with pytest.raises(InputError, match="no rows"):
        check("smartphone", tmp_path / "front.csv")
