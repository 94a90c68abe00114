"""Offers, price lists, yields, periods and returns, against values from elsewhere."""

import csv
from pathlib import Path

import pytest

from experiments.generators.shops import synthetic_shop
from experiments.generators.variants import document_of, over_periods, with_free_prices, with_offers
from greenprofit_moo.scenario._load import load
from tests.exact.helpers import sweep

CASES = Path(__file__).parents[1] / "cases"
with (CASES / "references.csv").open(encoding="utf-8") as file:
    REFERENCES = {(row["scenario"], float(row["delta"])): row for row in csv.DictReader(file)}


def solved(scenario, delta=0, gap=1e-5):
    (point,) = sweep(scenario, [delta], gap=gap, time_limit=600)
    assert point.status == "optimal"
    return point


@pytest.mark.parametrize(
    ("name", "profit"),
    [
        ("final-yield", 167_627.37),
        ("batch-yield", 11_884.08),
        ("two-thirds", 157_944.32),
        ("broker", 209_799.78),
        ("wagner-whitin", 36_000 - 1380),
    ],
)
def test_known_optima_to_the_cent(name, profit):
    point = solved(load(CASES / f"{name}.yaml"), gap=0)
    assert round(point.plan.profit, 2) == round(point.bound, 2) == profit


def test_an_lp_that_highs_fails_on_is_loaded_anew():
    """In a market of millions, a restart of the same HiGHS can end without a verdict."""
    assert solved(load(synthetic_shop(2)), 17_576_765.18087942, gap=0.01).plan.profit > 0.99 * 86_552_122


def test_a_yield_of_many_digits_needs_no_whole_batch():
    plan = solved(load(CASES / "long-yield.yaml")).plan
    assert 0 <= 0.87341256 * plan.run["rebuild and test"] - plan.units_reman < 1 < plan.units_reman


def test_the_bound_covers_what_the_audit_lets_pass():
    # Three runs make 0.99999999 units, which the audit counts as one.
    changes = {
        "operations.rebuild and test.outputs.unit": 0.33333333,
        "operations.rebuild and test.capacity": 3,
    }
    assert solved(load(CASES / "two-thirds.yaml", changes), gap=0).plan.units_reman == 1


@pytest.mark.parametrize(
    ("name", "delta", "gap"),
    [
        ("phone-prices", 0, 1e-5),
        ("phone-prices", 108_300, 1e-5),
        ("espresso", 0, 1e-5),
        ("espresso", 108_400, 1e-5),
        ("espresso-free", 0, 1e-3),
        ("espresso-year", 0, 1e-2),
        ("espresso-cycle", 0, 1e-2),
        ("espresso-cycle-free", 0, 6e-2),
    ],
)
def test_reference_values(name, delta, gap):
    if name.endswith("-free"):
        scenario = load(with_free_prices(document_of(name.removesuffix("-free"))))
    else:
        scenario = load(CASES / f"{name}.yaml" if name == "phone-prices" else name)
    point, known = solved(scenario, delta, gap), REFERENCES[name, delta]
    assert point.bound >= float(known["profit"]) - 0.005
    assert point.plan.profit <= float(known["bound"] or "inf") + 0.005


def test_like_periods_earn_as_much_each():
    single = document_of(CASES / "final-yield.yaml")
    year = load(single | {"format": 2, "periods": [{"name": name} for name in "ABCD"]})
    assert solved(year, gap=1e-8).plan.profit == pytest.approx(4 * 167_627.37, abs=0.03)


def test_cent_steps_cost_at_most_a_cent_a_unit():
    free = solved(load(CASES / "final-yield.yaml"), gap=0).plan
    steps = {f"{place}.price_step": 0.01 for place in ("offers.new", "offers.reman", "grades.used")}
    stepped = solved(load(CASES / "final-yield.yaml", steps), gap=1e-7).plan
    assert (
        0 < free.profit - stepped.profit < 0.02 * (free.units_new + free.units_reman + free.takeback["used"])
    )


def test_twelve_months_close_to_a_thousandth():
    assert solved(load(over_periods(document_of("smartphone"), 12)), gap=1e-3).plan.stock


def test_six_offers_get_a_plan_and_a_bound():
    scenario = load(with_free_prices(with_offers(document_of("espresso"), 6)))
    # Three of the six are those of espresso.
    assert solved(scenario, gap=0.05).plan.profit > float(REFERENCES["espresso-free", 0]["profit"])
