"""The invented catalogues, on which the solvers are tuned and measured."""

import pickle

import pytest

import greenprofit_moo as gp
from experiments.generators.catalogues import catalogue
from experiments.make_products import EXAMPLE
from greenprofit_moo.model._blocks import split_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.report._understood import summary_of
from greenprofit_moo.scenario._periods import periods_of


@pytest.mark.parametrize("plain", [False, True])
def test_each_product_is_one_block(plain):
    split = split_of(model_of(gp.load(catalogue(20, 3, seed=1, plain=plain))))
    offers = sorted(part.block.columns.names["units"] for part in split.parts)
    assert offers == [(f"P{number:03} new", f"P{number:03} rebuilt") for number in range(1, 21)]
    assert all(name.startswith("Regrind Bearing") for name in split.common.block.columns.names["run"])


def test_the_built_in_one_is_the_generators_and_splits():
    assert gp.load("catalogue") == gp.load(EXAMPLE)
    assert len(split_of(model_of(gp.load("catalogue"))).parts) == 5


def test_a_period_shares_what_it_does_not_change():
    document = catalogue(3, 2, seed=1)
    document["periods"][1]["set"] = {"segments.*.size*": 2, "grades.P002 good.available": 7}
    scenario = gp.load(document)
    period = periods_of(scenario)[1]
    assert [one.size for one in period.segments] == [2 * one.size for one in scenario.segments]
    changed = [new for new, old in zip(period.grades, scenario.grades, strict=True) if new is not old]
    assert [(grade.name, grade.available) for grade in changed] == [("P002 good", 7)]
    assert period.items is scenario.items and period.offers is scenario.offers


def test_a_changed_copy_or_a_pickle_does_not_keep_a_scenarios_hash():
    scenario, again = gp.load("catalogue"), gp.load("catalogue")
    assert scenario == again and model_of(scenario) is model_of(again)
    assert scenario.model_copy(update={"items": scenario.items[1:]}) != scenario
    assert scenario.model_copy() == scenario
    assert b"_identity" not in pickle.dumps(scenario) and pickle.loads(pickle.dumps(scenario)) == again


def test_the_summary_of_a_catalogue_is_short_and_costs_a_unit_as_in_a_small_one():
    small, large = (summary_of(gp.load(catalogue(count, 1, seed=1))) for count in (2, 150))
    assert len(large) < 320

    def costs(lines):
        return [line.split()[-2:] for line in lines if line.startswith("  P001 rebuilt from")]

    assert len(costs(small)) == 2 and costs(small) == costs(large)
