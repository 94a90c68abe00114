import shutil
from pathlib import Path
from statistics import median

import pytest
import typer
import yaml

from greenprofit_moo.analysis._compare import compare
from greenprofit_moo.cli._study import experiment
from greenprofit_moo.errors import InputError
from greenprofit_moo.evolve._settings import ALGORITHMS
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_front, solve_reference, solve_run, solve_sweep
from greenprofit_moo.study._folder import open_study, read_manifest
from greenprofit_moo.study.measures import _measure, _reference
from greenprofit_moo.study.page._page import is_study, write_study_report
from tests.study.helpers import GRID, HERE, journal_keys, rows, timeless, write_config
from tests.tiny_business import tiny_business

quick = pytest.mark.usefixtures("no_figures", "in_process")


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


def test_a_row_holds_what_the_solvers_give(finished):
    runs = rows(finished / "runs.csv")
    assert [(run["grades.used.available"], run["algorithm"], run["seed"]) for run in runs] == [
        (supply, algorithm, seed)
        for supply in ("40", "20")
        for algorithm in ("nsga2", "random")
        for seed in "123"
    ]
    scenario = load(HERE / "tiny.yaml", ["grades.used.available=20"])
    exact = solve_sweep(scenario, steps=4)
    for seed, run in enumerate(runs[6:9], start=1):
        comparison = compare(solve_front(scenario, seed=seed, population=8, evaluations=64), exact)
        gaps = [row.gap for row in comparison.rows[:3]]
        assert float(run["hypervolume_ratio"]) == comparison.hypervolume_ratio
        assert float(run["worst_gap"]) == max(1.0 if gap is None else gap for gap in gaps)
        assert int(run["missed"]) == gaps.count(None)
    assert len(journal_keys(finished, "reference")) == 2


def test_summary_and_tests_follow_from_the_runs(finished):
    ratios = [float(run["hypervolume_ratio"]) for run in rows(finished / "runs.csv")]
    summary, tests = rows(finished / "summary.csv"), rows(finished / "tests.csv")
    assert [float(row["hypervolume_ratio_median"]) for row in summary] == [
        median(ratios[start : start + 3]) for start in range(0, 12, 3)
    ]
    wins = sum((ours > theirs) + (ours == theirs) / 2 for ours in ratios[:3] for theirs in ratios[3:6])
    assert (tests[0]["first"], float(tests[0]["a12"])) == ("algorithm=nsga2", wins / 9)


def test_figures_and_page(finished):
    names = {"convergence", "boxes", "gaps", "heatmap", "attainment", "sensitivity", "ranks", "levels"}
    assert {path.stem for path in finished.glob("*.png")} == names
    assert (finished / "report.html").read_text(encoding="utf-8").count("data:image/png") == len(names)


@quick
def test_every_algorithm_runs_with_one_seed(tmp_path):
    grid = f"{{algorithm: [{', '.join(ALGORITHMS)}], population: 8, evaluations: 24}}"
    config = write_config(tmp_path, f"scenarios: tiny.yaml\nseeds: 1\ndeltas: [50, 1e9]\ngrid: {grid}")
    experiment(config, out=tmp_path / "out", quiet=True)
    assert [row["status"] for row in rows(tmp_path / "out/reference.csv")] == ["optimal", "infeasible"]
    summary = rows(tmp_path / "out/summary.csv")
    assert [(row["algorithm"], row["missed"]) for row in summary] == [(name, "0") for name in ALGORITHMS]


@quick
def test_the_budget_covers_the_search_and_the_polish(tmp_path):
    grid = "{polish: [yes, no], population: 20, evaluations: 40000}"
    config = write_config(tmp_path, f"scenarios: tiny.yaml\nseeds: 1\nsteps: 3\ngrid: {grid}")
    experiment(config, out=tmp_path / "out", quiet=True)
    polished, plain = rows(tmp_path / "out/runs.csv")
    assert int(polished["sweep_evaluations"]) > 0 == int(plain["sweep_evaluations"])
    totals = [int(run["total_evaluations"]) for run in (polished, plain)]
    assert totals[0] == int(polished["search_evaluations"]) + int(polished["sweep_evaluations"])
    assert totals[0] <= 1.02 * totals[1] == 1.02 * 40_000
    assert f"{totals[0]:,}" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@quick
def test_a_budget_below_one_generation_is_pointed_out(tmp_path, capsys):
    grid = "{population: 50, evaluations: 10, polish: no}"
    experiment(
        write_config(tmp_path, f"scenarios: tiny.yaml\nseeds: 1\nsteps: 1\ngrid: {grid}"),
        out=tmp_path / "out",
    )
    assert "up to 5.0 times as much" in capsys.readouterr().out


@pytest.mark.usefixtures("in_process", "no_figures")
def test_a_study_over_a_scenario_value_prints_profit(finished, tmp_path, capsys):
    folder = shutil.copytree(finished, tmp_path / "out")
    experiment(write_config(tmp_path), out=folder)
    printed, reference = capsys.readouterr().out, rows(folder / "reference.csv")
    for available in ("40", "20"):
        best = max(float(row["profit"]) for row in reference if row["grades.used.available"] == available)
        assert [available, f"{best:,.2f}"] in [line.split()[1:3] for line in printed.splitlines()]


@pytest.mark.usefixtures("in_process")
def test_scenarios_with_offers_and_periods(tmp_path):
    business = tiny_business(1, periods=2)
    (tmp_path / "business.yaml").write_text(yaml.safe_dump(business), encoding="utf-8")
    text = (
        "scenarios: [tiny.yaml, business.yaml]\nseeds: 1\nsteps: 1\ngrid: {population: 8, evaluations: 400}"
    )
    experiment(write_config(tmp_path, text), out=tmp_path / "out", quiet=True)
    lamp, other = rows(tmp_path / "out/reference.csv")
    best = solve_sweep(load(business), [float(other["delta"])])[0].plan
    sold = [name for name in best.to_dict() if name.startswith("units")]
    assert float(other["profit"]) == pytest.approx(best.profit) and lamp["price_new"]
    assert sold and all("@" in name and other[name] and not lamp[name] for name in sold)


@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize("force", [False, True])
def test_a_torn_journal_costs_one_run(finished, copy, in_process, force):
    journal = copy / "journal.jsonl"
    journal.write_bytes(journal.read_bytes()[:-40])
    for _ in range(2):
        experiment(write_config(copy.parent, f"# A comment changes nothing.\n{GRID}"), out=copy, force=force)
    assert len(in_process.jobs) == 1
    assert timeless(copy) == timeless(finished)


@quick
@pytest.mark.parametrize(
    "file, old, new", [("study.yaml", "64", "32"), ("tiny.yaml", "size: 60", "size: 61")]
)
def test_a_changed_study_is_never_mixed_in(finished, copy, file, old, new):
    config, changed = write_config(copy.parent), copy.parent / file
    changed.write_text(changed.read_text().replace(old, new))
    with pytest.raises(InputError, match="holds another study"):
        experiment(config, out=copy)
    assert timeless(copy) == timeless(finished)
    (copy / "notes.txt").write_text("mine")
    experiment(config, out=copy, force=True)
    assert len(journal_keys(copy)) == 12 and not set(journal_keys(copy)) & set(journal_keys(finished))
    assert (copy / "notes.txt").exists() and not (copy / "heatmap.png").exists()


@quick
def test_a_table_that_is_open_in_excel_costs_no_run(finished, copy, monkeypatch):
    def unlink(path, missing_ok=False, real=Path.unlink):
        if path.name == "summary.csv":
            raise PermissionError(13, "used by another process", str(path))
        real(path, missing_ok)

    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"summary\.csv: cannot be removed"):
        patch.setattr(Path, "unlink", unlink)
        experiment(write_config(copy.parent, GRID.replace("64", "32")), out=copy, force=True)
    assert journal_keys(copy) == journal_keys(finished)
    experiment(write_config(copy.parent), out=copy)
    assert timeless(copy) == timeless(finished)


def test_a_folder_of_other_things_is_left_alone(tmp_path):
    with pytest.raises(InputError, match="is not empty"):
        experiment(write_config(tmp_path), out=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["study.yaml", "tiny.yaml"]


def test_a_second_command_is_kept_out(finished, copy):
    config = write_config(copy.parent, GRID.replace("64", "32"))
    with (
        open_study(copy, read_manifest(copy), force=False),
        pytest.raises(InputError, match="another command"),
    ):
        experiment(config, out=copy, force=True)
    assert timeless(copy) == timeless(finished)


def failing_when(condition, function):
    def wrapped(scenario, *arguments, **keywords):
        if condition(scenario, keywords):
            raise MemoryError("<b>too big</b>")
        return function(scenario, *arguments, **keywords)

    return wrapped


@pytest.mark.usefixtures("no_figures")
def test_a_failed_run_is_recorded_and_later_tried_again(finished, tmp_path, in_process, monkeypatch, capsys):
    config, out = write_config(tmp_path), tmp_path / "out"
    with monkeypatch.context() as patch, pytest.raises(typer.Exit) as caught:
        patch.setattr(_measure, "solve_run", failing_when(lambda _, given: given.get("seed") == 2, solve_run))
        experiment(config, out=out)
    assert caught.value.exit_code == 1 and "8 runs done, 4 failed" in capsys.readouterr().out
    assert [run["error"] for run in rows(out / "runs.csv")] == ["", "MemoryError: <b>too big</b>", ""] * 4
    assert {(row["runs"], row["failed"]) for row in rows(out / "summary.csv")} == {("2", "1")}
    assert "&lt;b&gt;too big" in (out / "report.html").read_text(encoding="utf-8")

    in_process.jobs.clear()
    experiment(config, out=out)
    assert len(in_process.jobs) == 4 and timeless(out) == timeless(finished)


@pytest.mark.usefixtures("in_process")
def test_a_failed_reference_fails_only_its_runs(tmp_path, monkeypatch):
    broken = failing_when(lambda scenario, _: scenario.grades[0].available == 20, solve_reference)
    monkeypatch.setattr(_reference, "solve_reference", broken)
    with pytest.raises(typer.Exit):
        experiment(write_config(tmp_path), out=tmp_path / "out", formats=["svg"])
    runs = rows(tmp_path / "out/runs.csv")
    assert [run["status"] for run in runs] == ["done"] * 6 + ["failed"] * 6
    assert runs[-1]["error"].startswith("The exact reference failed")
    assert (tmp_path / "out/attainment.svg").exists()


@quick
def test_a_run_that_beats_the_bound_fails(tmp_path, monkeypatch):
    def too_low(scenario, *arguments, **keywords):
        return solve_reference(load(scenario, ["product.new_cost=60"]), *arguments, **keywords)

    monkeypatch.setattr(_reference, "solve_reference", too_low)
    with pytest.raises(typer.Exit):
        experiment(write_config(tmp_path), out=tmp_path / "out")
    assert all("cross-validation failed" in run["error"] for run in rows(tmp_path / "out/runs.csv"))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("study.json", "{", "missing or damaged"),
        ("study.json", '{"format": 3}', "reads formats up to 2"),
        ("summary.csv", "a,b\n1", "files are damaged"),
        ("summary.csv", None, "not finished"),
    ],
)
def test_a_damaged_folder_gets_a_message(copy, name, content, message):
    (copy / name).unlink()
    if content:
        (copy / name).write_text(content)
    with pytest.raises(InputError, match=message):
        write_study_report(copy)


@pytest.mark.parametrize("version", [1, 2])
def test_frozen_study(tmp_path, version):
    folder = shutil.copytree(HERE.parent / "frozen" / f"study-{version}", tmp_path / "out")
    assert is_study(folder) and not is_study(tmp_path)
    runs = rows(folder / "runs.csv")
    with open_study(folder, read_manifest(folder), force=False) as journal:
        stored = [record["igd_plus"] for key, record in journal.records.items() if key.startswith("run")]
    assert sorted(stored) == sorted(float(run["igd_plus"]) for run in runs)
    page = write_study_report(folder).read_text(encoding="utf-8")
    assert f"{float(rows(folder / 'summary.csv')[0]['hypervolume_ratio_median']):.6f}" in page
    assert ("recorded no totals" in page) == (version == 1)


@pytest.mark.usefixtures("no_figures")
def test_a_format_1_study_resumes_except_where_its_bounds_do_not_hold(tmp_path, in_process, capsys):
    """The sample has two cases. In the second, 90% of the assembled lamps work."""
    frozen = HERE.parent / "frozen" / "study-1-yields"
    folder = shutil.copytree(frozen, tmp_path / "study")
    experiment(folder / "study.yaml", out=folder / "out")
    assert len(in_process.jobs) == 1 + 2
    before, after = rows(frozen / "out/runs.csv"), rows(folder / "out/runs.csv")
    assert [{name: run[name] for name in before[0]} for run in after[:2]] == before[:2]
    assert [bool(run["total_evaluations"]) for run in after] == [False, False, True, True]
    assert "2 of the runs are from an earlier version" in capsys.readouterr().out
