"""Format 3, in which a catalogue's decisions lie in arrays beside its tables."""

import json
import shutil

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.results._plan_arrays import needs_arrays
from greenprofit_moo.results._write import write_results
from greenprofit_moo.scenario.document._plain import to_document
from tests.commands import greenprofit
from tests.solved import FROZEN

RESULTS = gp.load_results(FROZEN / "results-3")


@pytest.fixture
def folder(tmp_path):
    write_results(RESULTS, tmp_path / "out")
    return tmp_path / "out"


def test_format_3_opens_whole_and_is_written_again(folder, tmp_path):
    assert [point.plan and round(point.plan.profit) for point in RESULTS.exact] == [2544, 1600, None]
    again = gp.load_results(folder)
    assert again.exact.points == RESULTS.exact.points and list(again.front) == list(RESULTS.front)
    assert json.loads((folder / "run.json").read_bytes())["format"] == 3
    assert (folder / "front.csv").read_bytes() == (FROZEN / "results-3" / "front.csv").read_bytes()
    write_results(again, tmp_path / "again")
    assert all(
        path.read_bytes() == (tmp_path / "again" / path.name).read_bytes() for path in folder.iterdir()
    )


def test_numpy_alone_reads_what_the_frame_has(folder):
    frame = RESULTS.front.to_frame()
    with np.load(folder / "front.plans.npz") as arrays:
        for group in ("price", "units", "run", "stock"):
            for at, period in enumerate(arrays["periods"]):
                columns = [f"{group}:{name}@{period}" for name in arrays[f"{group}_names"]]
                np.testing.assert_array_equal(arrays[group][:, at], frame[columns])
        assert arrays["units"].max() > 255


def test_only_scenarios_past_the_limits_of_format_2_get_arrays():
    document = to_document(RESULTS.scenario)
    for section in ("offers", "segments"):
        document[section] = [entry for entry in document[section] if entry["market"] != "m51"]
    assert needs_arrays(RESULTS.scenario) and not needs_arrays(fifty := gp.load(document))
    for periods, is_past in ((952, False), (953, True)):  # Each has 105 entries.
        assert needs_arrays(fifty.model_copy(update={"periods": fifty.periods[:1] * periods})) == is_past


def test_check_takes_either_file_or_a_frame(folder, tmp_path):
    RESULTS.front.to_frame().to_csv(tmp_path / "wide.csv", index=False)
    for path in (folder / "sweep_exact.csv", folder / "front.plans.npz", tmp_path / "wide.csv"):
        assert "all passed" in greenprofit("check", folder / "scenario.yaml", "--plans", path).out


def changed(**changes):
    def damage(path):
        with np.load(path) as file:
            arrays = dict(file)
        arrays |= {key: change(arrays[key]) for key, change in changes.items()}
        np.savez(path, **{key: array for key, array in arrays.items() if array is not None})

    return damage


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (lambda path: path.unlink(), "front.plans.npz, which must lie beside it"),
        (lambda path: path.write_bytes(b""), "front.plans.npz: is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-200]), "front.plans.npz: is damaged"),
        (lambda path: shutil.copy(path.with_name("baseline.plans.npz"), path), "rows by periods by names"),
        (changed(run=lambda run: None), "is damaged"),
        (changed(run=lambda run: run.astype(object)), "is damaged"),
        (changed(price_names=lambda names: names[::-1]), "price_names are not the scenario's"),
        (changed(units=lambda units: units + 1), "line 2: the plan fails the audit"),
    ],
)
def test_damage_is_named(folder, damage, problem):
    damage(folder / "front.plans.npz")
    with pytest.raises(gp.InputError, match=problem):
        gp.load_results(folder)


def test_arrays_do_not_outlive_their_results(folder):
    write_results(gp.load_results(FROZEN / "results-2"), folder)
    assert not list(folder.glob("*.npz"))
