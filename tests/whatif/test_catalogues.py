"""The number of solves does not grow with the products, and what a catalogue's gap hides is no finding."""

from dataclasses import replace

import numpy as np
import pytest

import greenprofit_moo as gp
from experiments.generators.catalogues import catalogue
from greenprofit_moo.analysis.whatif import _equilibrium, _sensitivity, _set_prices, _stress
from greenprofit_moo.analysis.whatif._inputs import at_factors, inputs_of
from greenprofit_moo.analysis.whatif._kinds import MOST_APART, by_kind
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._outcomes import SweepPoint
from greenprofit_moo.report import _whatif as words
from tests.report.catalogue import catalogue_results

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.fixture
def solves(monkeypatch):
    """In place of each solve, the baseline with a gap of 0.5%. The list gets each scenario."""
    asked = []

    def solve(scenario, *_):
        asked.append(scenario)
        plan = baseline_of(scenario)
        return SweepPoint(plan.saving, "optimal", plan, 1.005 * plan.profit, 0.005)

    for module in (_sensitivity, _equilibrium):
        monkeypatch.setattr(module, "solved", solve)
    for module in (_stress, _set_prices):
        monkeypatch.setattr(module, "solve_nearest", solve)
    return asked


def doubted(products, changes=None):
    """Each segment has an `uncertain` row, with ends of its own."""
    document = catalogue(products, 1, seed=1, plain=True)
    rows = [
        {"name": one["name"], "path": f"segments.{one['name']}.size", "low": (0.7, 0.9)[at % 2], "high": 1.1}
        for at, one in enumerate(document["segments"])
    ]
    return gp.load(document | {"uncertain": rows}, changes or {})


def test_the_most_numerous_kinds_are_joined_first():
    paths = [f"offers.v{n}.0.max_price" for n in range(5)] + [f"resources.{n}.capacity" for n in "ab"]
    paths.append("takeback.minimum_rate")

    def names(most):
        return [group.name(group.members[0]) for group in by_kind(paths, paths, most)]

    assert names(8) == paths
    assert names(4) == ["offers.*.max_price (5 together)", *paths[5:]]
    assert names(1)[1:] == ["resources.*.capacity (2 together)", "takeback.minimum_rate"]


@pytest.mark.parametrize(("factor", "each"), [(0.8, [0.7, 0.9]), (0.9, [0.85, 0.95]), (1.1, [1.1, 1.1])])
def test_joined_inputs_move_between_their_own_ends(factor, each):
    scenario = doubted(20)
    (joined,) = inputs_of(scenario, MOST_APART)
    assert (joined.low, joined.high) == (0.8, 1.1)
    moved = at_factors(scenario, [joined], [factor]).scenario
    ratios = [new.size / old.size for new, old in zip(moved.segments, scenario.segments, strict=True)]
    assert ratios == pytest.approx(each * 10)


@pytest.mark.parametrize("products", [20, 40])
def test_sensitivity_takes_as_many_solves_for_any_number_of_products(solves, products):
    scenario, said = doubted(products, {"offers.*.capacity": 1}), []
    found = gp.sensitivity(scenario, progress=lambda stage, *_: said.append(stage))
    assert len(solves) == 4 and said[0].startswith("To do: 3 solves") and found.gap == 0.01
    assert [one.limit for one in found.limits] == [f"offers.*.capacity ({products} together)"]
    assert sum(offer.capacity == 2 for offer in solves[-1].offers) == found.limits[0].added == products


def test_an_effect_within_a_catalogues_gap_is_not_called_none(solves):
    row = {"name": "it", "path": "segments.*.size", "low": 0.999, "high": 1.001}
    scenario = gp.load(catalogue(20, 1, seed=1, plain=True) | {"uncertain": [row]})
    found = gp.sensitivity(scenario)
    assert found.to_frame()[["profit_effect_low", "pays_low"]].isna().all(axis=None)
    assert "is_rough_low" not in found.to_frame()
    assert " to +" in words.swing_table(found, scenario).rows[0][3]
    sentences = words.sensitivity_sentences(found, scenario)
    assert "stopped at their gap before the effect of any input was clear" in sentences[0]
    assert not any("pay" in sentence for sentence in sentences)


def test_stress_of_a_catalogue_has_few_draws_and_only_bounds_the_regret(solves):
    results = catalogue_results(20, 1)
    rows = [one.model_dump() for one in doubted(20).uncertain]
    found = gp.stress(results, uncertain=rows)
    assert (len(found.draws), len(found.plans), len(solves)) == (20, 1, 40)
    assert words.how_drawn(found).count("P0") == 8 and "and 12 more" in words.how_drawn(found)
    hidden, shown = (replace(found.plans[0].outcomes[0], regret=regret) for regret in (None, 1e6))
    found = replace(found, plans=(replace(found.plans[0], outcomes=(hidden, shown) * 10),))
    assert found.summary_frame()[["regret_mean", "regret_p50"]].isna().all(axis=None)
    assert "would add at most" in words.stress_sentences(found, results.scenario)[-1]


def test_the_rivals_of_a_catalogue_are_judged_together(solves):
    scenario = doubted(20, {"competitors.*.cost": 40})
    found = gp.equilibrium(scenario)
    rivals = [one for one in found.sellers if one.kind == "reacts"]
    assert found.status == "equilibrium" and len(solves) == found.rounds <= 10
    assert sum(one.could_gain for one in rivals) <= 0.01 * sum(one.after.profit for one in rivals)
    table = words.seller_table(found, scenario)
    most = found.sellers[np.argmax([abs(one.after.profit - one.before.profit) for one in found.sellers])]
    assert len(table.rows) == 20 and table.rows[0][0].startswith(most.name) and "of 60" in table.caption
    assert "By the bounds" in words.equilibrium_sentences(found, scenario)[1]
