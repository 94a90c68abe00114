import dataclasses
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from greenprofit_moo.results._read import load_results
from greenprofit_moo.results._write import write_results
from tests.solved import FROZEN, exact_only, front_only, kettle, nothing_to_take_back, whole_run


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_run_loads_back_whole(tmp_path):
    written = whole_run()
    write_results(written, tmp_path)
    read = load_results(str(tmp_path))
    assert (read.scenario, read.baseline, read.comparison) == (
        written.scenario,
        written.baseline,
        written.comparison,
    )
    assert list(read.front) == list(written.front)
    assert (read.front.settings, read.front.seconds) == (written.front.settings, written.front.seconds)
    for name in ("exact", "heuristic"):
        assert getattr(read, name).points == getattr(written, name).points
    assert np.array_equal(read.exact._curve.profit, written.exact._curve.profit)
    assert repr(read).endswith(": baseline, front, exact, heuristic, comparison>")
    assert "<table" in read._repr_html_() and "<img" not in read._repr_html_()


@pytest.mark.parametrize(
    "solve",
    [
        lambda: exact_only(3000, 1e9),
        lambda: exact_only(1e9),
        nothing_to_take_back,
        lambda: dataclasses.replace(
            exact_only(), exact=dataclasses.replace(exact_only().exact, points=()), interrupted=True
        ),
    ],
    ids=["an unreachable target", "no plan", "one point", "interrupted before the first target"],
)
def test_what_was_loaded_writes_the_same_files(solve, tmp_path):
    write_results(solve(), tmp_path / "first")
    write_results(load_results(tmp_path / "first"), tmp_path / "second")
    assert contents(tmp_path / "first") == contents(tmp_path / "second")


def test_the_tables_equal_the_frames(tmp_path):
    results = whole_run()
    write_results(results, tmp_path)
    for name, part in (
        ("front", results.front),
        ("sweep_exact", results.exact),
        ("comparison", results.comparison),
    ):
        table = pd.read_csv(tmp_path / f"{name}.csv")
        pd.testing.assert_frame_equal(table, part.to_frame(), rtol=1e-14)
    record = json.loads((tmp_path / "run.json").read_bytes())
    assert (record["format"], record["seed"], record["settings"]["evaluations"]) == (2, 1, 20_000)
    assert record["hypervolume_ratio"] == results.comparison.hypervolume_ratio


def test_the_same_seed_gives_the_same_files_but_for_the_times(tmp_path):
    for name in "ab":
        write_results(front_only(kettle(), evaluations=2000), tmp_path / name)
    first, second = contents(tmp_path / "a"), contents(tmp_path / "b")
    assert [name for name in first if first[name] != second[name]] == ["run.json"]


def test_format_1_opens_whole_without_a_solver():
    script = (
        "import sys; from greenprofit_moo.results._read import load_results; r = load_results(sys.argv[1]);"
        "print(len(r.front), len(r.exact), len(r.heuristic), len(r.comparison.rows), r.exact[0].status,"
        "round(r.baseline.profit), r.exact._curve is not None, {'numba', 'highspy'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, FROZEN / "results-1"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.strip() == "12 4 4 4 optimal 14834 True set()"


def test_a_front_can_be_sliced_like_a_sweep():
    front = load_results(FROZEN / "results-1").front
    assert front[1:4:2] == (front[1], front[3])


def test_format_2_opens_whole_and_is_written_the_same(tmp_path):
    results = load_results(FROZEN / "results-2")
    assert (
        list(results.baseline.periods)
        == list(results.period_by_period.plan.periods)
        == ["Spring", "Summer", "Autumn"]
    )
    assert results.baseline.profit < results.period_by_period.plan.profit < results.exact[0].plan.profit
    assert results.comparison.worst_front_gap > 0 and results.comparison.loose_stretches
    write_results(results, tmp_path)
    written, frozen = contents(tmp_path), contents(FROZEN / "results-2")
    record, frozen_record = (json.loads(files.pop("run.json")) for files in (written, frozen))
    assert written == frozen and frozen_record.items() <= record.items()


@pytest.mark.parametrize("could_save", [0.0, 12.5, float("inf")])
def test_the_doubt_about_today_is_kept_also_from_an_earlier_note(tmp_path, could_save):
    notes = ("Time ran out: today's production might be up to 6,257 EUR cheaper, and the gain smaller.",)
    results = load_results(FROZEN / "results-2-today")
    write_results(dataclasses.replace(results, today_notes=notes, today_could_save=could_save), tmp_path)
    assert (results.today_could_save, load_results(tmp_path).today_could_save) == (0, could_save)
    record = json.loads((tmp_path / "run.json").read_bytes())
    del record["today"]["could_save"]
    (tmp_path / "run.json").write_text(json.dumps(record))
    assert load_results(tmp_path).today_could_save == 6257
    (tmp_path / "run.json").write_text(json.dumps(record).replace("6,257", "inf"))
    assert load_results(tmp_path).today_could_save == float("inf")
