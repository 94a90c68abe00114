"""The three commands, their folders, and the page."""

import json
import shutil
from contextlib import nullcontext
from pathlib import Path

import pandas as pd
import pytest
import yaml

import greenprofit_moo as gp
from greenprofit_moo.analysis._pool import pool_of
from greenprofit_moo.analysis.whatif import _stress
from greenprofit_moo.report import _whatif as words
from greenprofit_moo.report._page_doubt import band_of
from greenprofit_moo.report._tornado import tornadoes_of
from greenprofit_moo.results._names import ARRAYS, WHAT_IF_FILES
from greenprofit_moo.results._whatif import read_what_ifs
from greenprofit_moo.workers import _choice
from tests.commands import greenprofit
from tests.kettle import kettle_document

FROZEN = Path(__file__).parents[1] / "frozen" / "what-if-1"
FILES = [name for files in WHAT_IF_FILES.values() for name in files if not name.endswith(ARRAYS)]
QUICK = ("--draws", 3, "--along", 0)


@pytest.fixture
def folder(tmp_path):
    """Results with all three in them."""
    return shutil.copytree(FROZEN, tmp_path / "out")


@pytest.fixture
def source(tmp_path):
    document = kettle_document() | {
        "competitors": [{"name": "<b>Rival", "performance": 1, "price": 80, "cost": 40}],
        "uncertain": [{"name": "=<i>$Buyers$", "path": "segments.*.size", "low": 0.5, "high": 1.5}],
    }
    gp.save(gp.load(document), tmp_path / "kettle.yaml")
    return tmp_path / "kettle.yaml"


def page_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("in_process")
def test_each_command_adds_its_answer_to_the_page(source, tmp_path):
    out = tmp_path / "out"
    greenprofit("sweep", source, "--steps", 3, "--out", out)
    greenprofit("report", out)
    asked = ["taken as given", "greenprofit stress .", "greenprofit sensitivity", "greenprofit equilibrium"]
    assert all(text in page_of(out) for text in asked) and '"band":[]' in page_of(out)
    assert (
        "depends most on =<i>$Buyers$" in greenprofit("sensitivity", out / "scenario.yaml", "--out", out).out
    )
    assert "uniform and independent" in greenprofit("stress", out, "--draws", 3).out
    assert "reach an equilibrium" in greenprofit("equilibrium", source, "--out", out).out
    page = page_of(out)
    assert not any(text in page for text in (*asked, '"band":[]', "<i>$Buyers", "<b>Rival"))
    assert all(
        text in page
        for text in ("3 draws earn", "Caution: 3 draws", "&lt;i&gt;$Buyers$", "When rivals react")
    )
    assert "All others count as certain" in page and "rule of thumb" not in page
    assert all((out / name).is_file() for name in FILES) and not list(out.glob(".*"))
    assert pd.read_csv(out / "sensitivity.csv")["name"].tolist() == ["'=<i>$Buyers$"]
    assert pd.read_csv(out / "equilibrium.csv").columns.tolist()[:4] == ["name", "price", "units", "profit"]
    greenprofit("check", out / "equilibrium_scenario.yaml", "--plans", out / "equilibrium_plan.csv")


def test_format_1_still_opens(folder):
    found = read_what_ifs(folder, gp.load_results(folder).scenario)
    frames = {
        "sensitivity.csv": found.sensitivity.to_frame(),
        "limits.csv": found.sensitivity.limits_frame(),
        "stress.csv": found.stress.to_frame(),
        "equilibrium.csv": found.equilibrium.to_frame(),
    }
    for name, frame in frames.items():
        assert frame["profit"].tolist() == pytest.approx(
            pd.read_csv(folder / name)["profit"].tolist(), nan_ok=True
        )
    greenprofit("report", folder)
    assert "taken as given" not in page_of(folder) and "What a looser limit is worth" in page_of(folder)


def test_a_damaged_record_is_left_out_and_named(folder):
    (folder / "stress.json").write_text("{", encoding="utf-8")
    greenprofit("report", folder)
    assert "stress.json is left out" in page_of(folder) and "depends most on" in page_of(folder)


def damaged_copies(value):
    """Each with one part emptied, cut short or out of all range."""
    yield from (None, type(value)())
    if isinstance(value, float):
        yield from (float("nan"), float("inf"), -1e308)
    elif isinstance(value, list) and value:
        yield value[:-1]
        yield from ([part, *value[1:]] for part in damaged_copies(value[0]))
    elif isinstance(value, dict):
        for key in value.keys() - {"plan"}:
            yield from (value | {key: part} for part in damaged_copies(value[key]))


@pytest.mark.parametrize("command", WHAT_IF_FILES)
def test_whatever_is_damaged_in_a_record_it_is_shown_or_left_out(tmp_path, command):
    results, left_out = gp.load_results(FROZEN), 0
    scenario, pool = results.scenario, pool_of(results)
    record = json.loads((FROZEN / f"{command}.json").read_bytes())
    for damaged in damaged_copies(record["found"]):
        (tmp_path / f"{command}.json").write_text(json.dumps(record | {"found": damaged}))
        found = read_what_ifs(tmp_path, scenario)
        left_out += len(found.notices)
        assert bool(found.notices) == (getattr(found, command) is None)
        if found.stress:
            assert words.stress_sentences(found.stress, scenario) and words.how_drawn(found.stress)
            (
                words.stress_table(found.stress, scenario),
                words.stress_notes(found.stress),
                band_of(found.stress, pool),
            )
        if swings := found.sensitivity:
            assert words.sensitivity_sentences(swings, scenario) and tornadoes_of(swings, scenario, 7)
            (
                words.swing_table(swings, scenario),
                words.limit_table(swings, scenario),
                words.sensitivity_notes(swings),
            )
        if rivals := found.equilibrium:
            assert words.equilibrium_sentences(rivals, scenario) and words.seller_table(rivals, scenario)
    assert left_out > 20


def test_they_stay_with_their_scenario_and_go_with_it(folder):
    again = ("sweep", folder / "scenario.yaml", "--steps", 1, "--out", folder, "--force")
    before = sorted(path.name for path in folder.iterdir() if path.name in FILES)
    greenprofit(*again)
    assert sorted(path.name for path in folder.iterdir() if path.name in FILES) == before
    greenprofit(*again, "--set", "product.fixed_cost=9")
    assert not any((folder / name).exists() for name in FILES)


@pytest.mark.usefixtures("in_process")
def test_nothing_is_replaced_unasked(folder, source, tmp_path):
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert "another scenario" in greenprofit("sensitivity", source, "--out", folder, "--force", status=2).err
    assert "--force" in greenprofit("stress", folder, *QUICK, status=2).err
    assert "not empty" in greenprofit("equilibrium", source, "--out", tmp_path, status=2).err
    assert "has a cost" in greenprofit("equilibrium", "--out", tmp_path / "new", status=2).err
    assert "Give one" in greenprofit("sensitivity", source, "--delta", "0:2:1", status=2).err
    assert "draws" in greenprofit("stress", folder, "--draws", 0, "--out", tmp_path / "new", status=2).err
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
    assert not (tmp_path / "new").exists()

    alone = tmp_path / "alone"
    greenprofit("stress", folder, *QUICK, "--out", alone)
    assert "another scenario" in greenprofit("equilibrium", source, "--out", alone, status=2).err
    greenprofit("equilibrium", source, "--out", alone, "--force")
    assert {path.name for path in alone.iterdir()} == set(WHAT_IF_FILES["equilibrium"]) & set(FILES)


@pytest.mark.usefixtures("in_process")
def test_doubts_and_costs_may_be_added_after_solving(source, tmp_path):
    out, plain = tmp_path / "out", ("--set", "uncertain=null", "--set", "competitors.*.cost=null")
    greenprofit("sweep", source, *plain, "--steps", 1, "--out", out)
    greenprofit("equilibrium", source, "--out", out)
    greenprofit("stress", out, *QUICK, "--uncertain", source)
    assert "When rivals react" in page_of(out) and "−50% to +50%" in page_of(out)
    greenprofit("sweep", source, "--steps", 1, "--out", out, "--force")
    assert (out / "equilibrium.csv").exists()


@pytest.mark.parametrize(("stop", "status"), [(KeyboardInterrupt, 130), (MemoryError, 1)])
def test_the_same_command_resumes(folder, in_process, monkeypatch, stop, status):
    real = _stress.at_factors

    def breaking(*arguments):
        if len(in_process.jobs) == 3:
            raise stop
        return real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(_stress, "at_factors", breaking)
        greenprofit("stress", folder, *QUICK, "--force", status=status)
    greenprofit("stress", folder, *QUICK, "--force")
    assert len(in_process.jobs) == 3 + 1
    assert pd.read_csv(folder / "stress.csv")["status"].tolist() == ["optimal"] * 3


def test_with_offers_and_periods_the_tables_do_not_depend_on_the_number_of_workers(source, monkeypatch):
    document = yaml.safe_load(source.read_text(encoding="utf-8")) | {
        "offers": [{"name": "basic", "performance": 0.6, "cost": 15, "capacity": 5}],
        "periods": [{"name": "early"}, {"name": "late", "set": {"segments.all.size": 60}}],
    }
    lists = {"offers.*.min_price": 20, "offers.*.price_step": 20, "grades.used.price_step": 2}
    scenario = gp.load(document, lists)
    sweep, start_workers = gp.solve_sweep(scenario, steps=1, gap=0.01), _choice.local_workers

    def found_by(count):
        # The three share their processes, as starting one costs more than the solves.
        with start_workers(count) as workers:
            monkeypatch.setattr(_choice, "local_workers", {count: nullcontext(workers)}.get)
            return (
                gp.sensitivity(scenario, gap=0.01, workers=count),
                gp.stress(sweep, draws=3, gap=0.01, workers=count),
                gp.equilibrium(scenario, gap=0.01, workers=count),
            )

    swings, draws, replies = found_by(2)
    assert (swings, draws, replies) == found_by(1)
    (swing,) = swings.swings
    assert swing.at_low.profit < swings.base.profit < swing.at_high.profit
    assert "offers.basic.capacity" in swings.limits_frame()["limit"].tolist()
    assert draws.to_frame()["profit"].nunique() == 3
    rows = replies.to_frame()
    assert rows["name"].tolist() == ["new", "reman", "basic", "<b>Rival"] and rows["price@late"][3] != 80
    assert rows["profit"][:3].sum() == pytest.approx(replies.plan.profit)
