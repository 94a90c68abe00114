"""Factors on a scenario's values: what moves, and what stays possible."""

import pytest

from greenprofit_moo.analysis.whatif._inputs import at_factors, inputs_of
from greenprofit_moo.errors import InputError
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._scaling import Lever, scaled, with_values
from tests.scenario.samples import cart, lamp, shop, workshop


def moved(scenario, name, factor):
    return at_factors(scenario, [one for one in inputs_of(scenario) if one.name == name], [factor])


def outputs(scenario, name):
    return next(dict(step.outputs) for step in scenario.operations if step.name == name)


def test_the_usual_groups_are_those_that_the_scenario_has():
    names = ["Market size", "Price sensitivity", "Supply", "Yields", "Part prices", "Operation costs"]
    assert [one.name for one in inputs_of(load(cart()))] == names
    assert [one.name for one in inputs_of(load(lamp()))] == [*names, "Rivals' prices"]


def test_buyers_who_mind_the_price_more_stop_buying_sooner():
    assert moved(load(lamp()), "Price sensitivity", 1.2).scenario.segments[0].critical_price == pytest.approx(
        50
    )


@pytest.mark.parametrize("factor", [0.8, 1.2, 1.5])
def test_a_matrix_and_its_bill_get_the_same_yields(factor):
    def amounts(name):
        scenario = moved(load(name), "Yields", factor).scenario
        good = ("(W)", "(working)")
        opened = [step.outputs for step in scenario.operations if step.name.startswith(("Dis", "Open"))]
        assert all(sum(made.values()) == pytest.approx(round(sum(made.values()))) for made in opened)
        return sorted(
            (item.split(" (")[0], x) for made in opened for item, x in made.items() if item.endswith(good)
        )

    matrix, bill = amounts("smartphone"), amounts("smartphone-bom")
    assert ("Front screen", pytest.approx(0.333 * factor)) in bill and max(x for _, x in bill) == 1
    # At a chance of 1 the bill has no faulty part left to open, while the matrix keeps the operation.
    assert set(bill) <= set(matrix) and (factor > 1.2 or bill == matrix)


@pytest.mark.parametrize(("factor", "passed"), [(0.5, 0.4), (1.1, 0.88), (1.5, 1)])
def test_what_does_not_pass_fails(factor, passed):
    for period in periods_of(moved(load(shop()), "Yields", factor).scenario):
        made = outputs(period, "Test")
        assert (made["Lamp"], made.get("Failed", 0)) == pytest.approx((passed, 1 - passed))
        assert outputs(period, "Rework") == {"Built": 1}


def test_a_named_yield_moves_as_with_set_while_that_is_possible():
    scenario, path = load(shop()), "operations.Test.outputs.Lamp"
    lower, higher = (scaled(scenario, [(Lever(path), factor)]) for factor in (0.9, 1.1))
    assert periods_of(lower.scenario)[1].operations == load(scenario, {f"{path}*": 0.9}).operations
    assert outputs(higher.scenario, "Test") == pytest.approx({"Lamp": 0.88, "Failed": 0.12})
    assert (lower.is_held_back, higher.is_held_back) == (False, True)


def test_a_loop_never_begins_to_make_items_from_nothing():
    document = lamp()
    document["items"].append({"name": "Half"})
    document["operations"] += [
        {"name": "Cut", "cost": 1, "inputs": {"Bulb": 1}, "outputs": {"Half": 2}},
        {"name": "Join", "cost": 1, "inputs": {"Half": 1}, "outputs": {"Bulb": 0.45}},
    ]
    with pytest.raises(InputError):
        load(document, ["operations.Join.outputs.Bulb*=1.2"])
    found = moved(load(document), "Yields", 1.2)
    assert 0.45 < outputs(found.scenario, "Join")["Bulb"] <= 0.5 and found.is_held_back


def test_values_that_periods_set_move_too():
    sets = [{"segments.*.size": 100}, {"segments.Homes.size*": 2}, {}]
    scenario = load(shop() | {"periods": [{"name": f"Q{at}", "set": one} for at, one in enumerate(sets)]})
    found = scaled(scenario, [(Lever("segments.Homes.size"), 0.5), (Lever("returns.*.share"), 2)])
    assert [period.segments[0].size for period in periods_of(found.scenario)] == [50, 500, 250]
    assert found.scenario.returns[0].share == 1
    one = scaled(scenario, [(Lever("periods.Q2.set.segments.Homes.size"), 0.5)]).scenario
    assert [period.segments[0].size for period in periods_of(one)] == [100, 1000, 250]
    fixed = with_values(scenario, [{"segments.Homes.size": size} for size in (1, 2, 3)])
    assert [period.segments[0].size for period in periods_of(fixed)] == [1, 2, 3]


def test_a_period_that_sets_the_product_still_counts_for_its_offer():
    scenario = load(lamp() | {"periods": [{"name": "A"}, {"name": "B", "set": {"product.new_cost": 20}}]})
    found = scaled(scenario, [(Lever("offers.new.cost"), 2)]).scenario
    assert [offers_of(period)[0].cost for period in periods_of(found)] == [26, 40]


def test_a_chance_may_become_certain_in_some_periods_only():
    scenario = load(
        cart() | {"periods": [{"name": "A"}, {"name": "B", "set": {"parts.Wheel.works.used": 0.5}}]}
    )
    first, second = periods_of(moved(scenario, "Yields", 1.5).scenario)
    assert [outputs(one, "Open Cart (used, used)")["Wheel (working)"] for one in (first, second)] == [4, 3]


def test_each_row_of_a_shared_part_keeps_its_own_chance():
    for period in periods_of(moved(load(workshop()), "Yields", 1.2).scenario):
        chances = [dict(part.works) for part in period.parts if part.name == "Motor"]
        assert chances == [{"good": 1, "worn": 0.72}, {"pumps": 0.3}]
        assert period.parts[0].test_yield == 1


def test_a_quota_out_of_reach_is_told_apart():
    scenario = load(lamp(), {"grades.used.max_price": 4, "takeback.minimum_rate": 0.5})
    found = scaled(scenario, [(Lever("grades.used.full_takeback_price"), 1.2)])
    assert not found.can_meet_quota and found.quotas == (0.5,)


@pytest.mark.parametrize(("factor", "shares"), [(0.8, [0.4, 0.32, 0.48]), (1.2, [0.55, 0.44, 0.66])])
def test_supply_moves_the_returns_too_but_no_more_return_than_were_sold(factor, shares):
    varied = moved(load("espresso-cycle"), "Supply", factor)
    assert [row.share for row in varied.scenario.returns] == pytest.approx(shares)
    assert varied.is_held_back == (factor > 1)
