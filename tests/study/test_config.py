import json
from dataclasses import replace

import pytest

from greenprofit_moo.cli._study import experiment
from greenprofit_moo.errors import InputError
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.study.design._config import Range, read_config, setting_value
from greenprofit_moo.study.design._runs import cases_of, configurations_of
from tests.study.helpers import HERE, write_config

PLAIN = """\
# Café
scenarios: [smartphone]
seeds: 10
grid:
  algorithm: [nsga2, pymoo-nsga2]
  population: [100, 200]
  evaluations: [50000]
"""


def test_the_plain_config(tmp_path):
    config = read_config(write_config(tmp_path, PLAIN))
    assert config.seeds == tuple(range(1, 11))
    assert [case.name for case in cases_of(config)] == ["smartphone"]
    assert [(c.label, c.settings.evaluations) for c in configurations_of(config)] == [
        ("algorithm=nsga2, population=100", 50_000),
        ("algorithm=nsga2, population=200", 50_000),
        ("algorithm=pymoo-nsga2, population=100", 50_000),
        ("algorithm=pymoo-nsga2, population=200", 50_000),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = write_config(tmp_path, PLAIN)
    clean = read_config(path)
    path.write_bytes(PLAIN.replace("\n", line_end).encode(encoding))
    assert read_config(path) == clean


def test_spellings(tmp_path):
    clean = "scenarios: [a]\nseeds: 2\ngrid: {algorithm: [nsga2], evaluations: [50000, 1000000],\n"
    clean += " crossover_rate: [0.38, 0.5], repair: [true, false], product.new_cost: [14, -0.74]}"
    typed = """\
Scenarios: a
" seeds ": "2"
deltas: N/A
GRID:
  Algorithm: " NSGA2"
  evaluations: [5e4, "1,000,000"]
  Crossover rate: [38%, "0,5"]
  repair: [yes, 0]
  product.new_cost: ["14,00 €", (0.74)]
"""
    assert repr(read_config(write_config(tmp_path, typed))) == repr(
        read_config(write_config(tmp_path, clean))
    )


def test_every_setting_can_stand_in_a_grid():
    for name, default in SearchSettings().model_dump().items():
        assert setting_value(name, str(default)) == default


def test_a_blank_setting_is_the_default_of_each_algorithm(tmp_path):
    text = "scenarios: [a]\ngrid: {algorithm: [nsga2, pymoo-nsga2], population: [null]}"
    found = [one.settings for one in configurations_of(read_config(write_config(tmp_path, text)))]
    defaults = [SearchSettings(), SearchSettings(algorithm="pymoo-nsga2")]
    assert [settings.population for settings in found] == [settings.population for settings in defaults]
    assert [settings.budget for settings in found] == [50_000, 50_000], "but the budget is the same for all"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("seed: 3", "line 2: seed: .* Did you mean 'seeds'"),
        ("seeds: 0", "whole number from 1"),
        ("seeds: [1, 1]", "listed twice"),
        ("seeds: 2\nSeeds: 3", "given twice"),
        ("format: 2", "reads format 1"),
        ("gap: 2", "fraction"),
        ("deltas: [1]\nsteps: 2", "both deltas and steps"),
        ("objective: hypervolume", "Did you mean 'hypervolume_ratio'"),
        ("grid: [1]", "not a mapping"),
        ("grid: {populaton: [10]}", "Did you mean 'population'"),
        ("grid: {algorithm: [nsga-2]}", "Did you mean 'nsga2'"),
        ("grid: {population: [2]}", "population: 2 is not allowed"),
        ("grid: {population: [10.5]}", "10.5 is not allowed"),
        ("grid: {population: []}", "has no value"),
        ("grid: {population: [[10]]}", "a list is not a number"),
        ("grid: {evaluations: [50,000]}", "a comma ends a value"),
        ("grid: {evaluations: ['1,500']}", "ambiguous"),
        ("grid: {seed: [1]}", "beside the grid"),
        ("grid: {population: {low: 10, high: 20}}", "only `tune`"),
        ("grid: {population: {low: 10, hihg: 20}}", "Did you mean 'high'"),
        ("grid: {population: {low: 20, high: 10}}", "not a usable range"),
        ("grid: {grades.used.availabel: [1]}", "Did you mean 'available'"),
        ("grid: {grades.used.available: [10, -1]}", "available=-1"),
        ("seeds: 60000\ngrid: {population: [10, 20]}", "120,000 runs, and the limit is 100,000"),
        (f"grid: {{product.new_cost: {list(range(1001))}}}", "1,001 scenarios, and the limit is 1,000"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_refused_before_anything_is_written(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        experiment(write_config(tmp_path, f"scenarios: [tiny.yaml]\n{lines}\n"), out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "is not a study"), ("seeds: 3", "names no scenario"), ("scenarios: [smartfone]", "'smartphone'")],
)
def test_a_config_needs_scenarios(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        cases_of(read_config(write_config(tmp_path, text)))


def test_all_faults_are_listed_together(tmp_path):
    with pytest.raises(InputError) as caught:
        read_config(write_config(tmp_path, "scenarios: [a]\nseeds: x\ngrid: {popul: 1, repair: maybe}"))
    assert len(caught.value.faults) == 3


def test_scenarios_with_one_stem_keep_their_paths(tmp_path):
    (tmp_path / "other").mkdir()
    write_config(tmp_path / "other")
    config = read_config(write_config(tmp_path, "scenarios: [tiny.yaml, other/tiny.yaml]"))
    assert [case.name for case in cases_of(config)] == ["tiny.yaml", "other/tiny.yaml"]
    assert [case.name for case in cases_of(replace(config, scenarios=("tiny.yaml",)))] == ["tiny"]


def test_paths_without_a_dot_and_paths_that_multiply(tmp_path):
    text = "scenarios: [espresso-year]\ngrid: {discount_rate: [0.01], 'grades.*.available*': [1, 2]}"
    once, twice = (json.loads(case.document) for case in cases_of(read_config(write_config(tmp_path, text))))
    assert once["discount_rate"] == 0.01
    assert [grade["available"] for grade in twice["grades"]] == [
        2 * grade["available"] for grade in once["grades"]
    ]


def test_frozen_config():
    config = read_config(HERE.parent / "frozen" / "study-config-1" / "study.yaml")
    assert config.settings == {"population": (8, 16), "polish": (False,), "mutation_eta": Range(2, 50, True)}
    assert config.changes == {"grades.good.available": (1500, 3000)}
    assert (config.seeds, config.deltas, config.gap, config.exact_time_limit) == (
        (1, 5),
        (0, 60000),
        1e-4,
        30,
    )
    assert (config.trials, config.test_seeds, config.objective) == (20, 4, "igd_plus")
    assert len(cases_of(config)) == 2


@pytest.mark.parametrize(
    "path", sorted((HERE.parents[1] / "configs").glob("*.yaml")), ids=lambda path: path.name
)
def test_shipped_configs_load(path):
    assert cases_of(read_config(path))
