"""The genome, the repair and the pricing."""

import numpy as np
import pytest

import greenprofit_moo as gp
from experiments.generators.products import synthetic_product
from experiments.generators.shops import synthetic_shop
from experiments.generators.variants import document_of, with_free_prices, with_markets, with_offers
from greenprofit_moo.evolve.decode._genes import Role, genomes_of
from greenprofit_moo.evolve.decode._sampling import first_genomes
from greenprofit_moo.evolve.decode._whole import WholeEvaluator
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._baseline import baseline_table
from greenprofit_moo.model._ledger import greatest_prices, quantities_of
from tests.kettle import kettle, kettle_document
from tests.tiny import tiny_product
from tests.tiny_business import tiny_business


def any_genomes(evaluator, count=100, seed=0):
    """The first population, uniform ones, ones that build a lot, corners, and genes out of range."""
    rng = np.random.default_rng(seed)
    first, uniform = (
        first_genomes(evaluator, evaluator.baseline_genome, count, rng),
        rng.random((count, evaluator.genes)),
    )
    return np.vstack(
        [first, uniform, uniform**0.1, uniform.round(), 3 * uniform - 1, np.ones(evaluator.genes)]
    )


def assert_all_repair(scenario):
    evaluator = WholeEvaluator(scenario)
    genomes = any_genomes(evaluator)
    plans = evaluator.plans(genomes)
    assert audit(plans) == []
    np.testing.assert_allclose(-evaluator.losses(genomes), plans.objectives, rtol=1e-9, atol=1e-6)
    assert plans.profit[0] == pytest.approx(baseline_table(scenario).profit[0], rel=1e-9, abs=1e-6)
    return plans


KINDS = {
    "tiny product": (30, tiny_product),
    "tiny business": (40, tiny_business),
    "two periods": (30, lambda seed: tiny_business(seed, 2)),
    "three periods": (30, lambda seed: tiny_business(seed, 3)),
    "shop": (20, synthetic_shop),
    "shop by quarter": (5, lambda seed: synthetic_shop(seed, 4)),
    "deep product": (
        6,
        lambda seed: synthetic_product(12, seed, extras=seed % 2, market_scale=10**seed / 10),
    ),
}


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in KINDS for seed in range(KINDS[kind][0])])
def test_every_genome_repairs_to_a_plan_that_passes_the_audit(kind, seed):
    assert_all_repair(gp.load(KINDS[kind][1](seed)))


@pytest.mark.parametrize(
    "document",
    [
        lambda: document_of("smartphone"),
        lambda: document_of("espresso"),
        lambda: document_of("espresso-year"),
        lambda: with_offers(with_free_prices(document_of("espresso")), 6),
        lambda: with_markets(with_free_prices(document_of("espresso")), 3),
    ],
)
def test_prices_are_the_greatest_that_sell_the_units(document):
    evaluator = WholeEvaluator(gp.load(document()))
    plans = evaluator.plans(first_genomes(evaluator, evaluator.baseline_genome, 50, np.random.default_rng(0)))
    greatest = greatest_prices(evaluator.block, quantities_of(plans))
    np.testing.assert_allclose(
        np.nan_to_num(plans.group("price"), nan=np.inf), greatest, rtol=1e-7, atol=1e-5
    )


@pytest.mark.parametrize("periods", [0, 3])
def test_a_loop_that_loses_nothing_runs_in_step_with_the_supply(periods):
    document = tiny_business(0, periods)
    next(item for item in document["items"] if item["name"] == "board").update(
        sale_price=5, sale_limit=None, holding_cost=0.1, stock_limit=None
    )
    document["items"].append({"name": "packed", "holding_cost": 0.1})
    document["operations"] += [
        {"name": "pack", "inputs": {"board": 1}, "outputs": {"packed": 1}},
        {"name": "unpack", "inputs": {"packed": 1}, "outputs": {"board": 1}},
    ]
    assert assert_all_repair(gp.load(document)).group("run").max() < 1e5


def test_results_depend_neither_on_threads_nor_on_the_batch():
    scenario = gp.load("espresso-year")
    one, two = WholeEvaluator(scenario, workers=1), WholeEvaluator(scenario, workers=2)
    genomes = any_genomes(one, 1000)
    losses = one.losses(genomes)
    assert np.array_equal(losses, two.losses(genomes))
    assert np.array_equal(losses[::41], np.vstack([one.losses(row[np.newaxis]) for row in genomes[::41]]))


def test_a_genome_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="shape"):
        WholeEvaluator(kettle()).losses(np.zeros((1, 2)))


def test_fractional_product_yields_of_two_routes_add_up():
    document = kettle_document()
    document["operations"] = [
        {"name": name, "inputs": {"old kettle": 1}, "outputs": {"kettle": share}}
        for name, share in (("wipe", 0.53), ("fix", 0.87))
    ]
    plans = assert_all_repair(gp.load(document))
    made = plans.totals("run") @ [0.53, 0.87]
    assert np.array_equal(plans.totals("units")[:, 1], np.floor(made + 1e-9)) and made.max() > 10


@pytest.mark.parametrize("scenario", [kettle, lambda: gp.load(tiny_business(3, 2))])
def test_without_repair_only_feasible_genomes_get_true_objectives(scenario):
    evaluator = WholeEvaluator(scenario(), repair=False)
    genomes = any_genomes(evaluator)
    losses = evaluator.losses(genomes)
    feasible = losses[:, 0] < 1e20
    assert feasible[0] and not feasible.all()
    np.testing.assert_allclose(-losses[feasible], evaluator.plans(genomes[feasible]).objectives, atol=1e-6)


BUYERS = [{"name": "all", "size": 100, "critical_price": 300, "reman_factor": 0.7, "outside_utility": 0.5}]
NEW, REBUILT = {"name": "n", "performance": 1, "cost": 50}, {"name": "r", "item": "unit", "performance": 1}
GRADE = {"name": "used", "item": "core", "available": 30, "full_takeback_price": 30}


@pytest.mark.parametrize(
    "sections",
    [
        {"offers": [NEW], "segments": BUYERS},
        {
            "offers": [NEW, REBUILT | {"avoided_impact": 3}],
            "segments": BUYERS,
            "items": [{"name": "unit", "initial_stock": 5}],
        },
        {"grades": [GRADE], "items": [{"name": "core", "sale_price": 20, "sale_saving": 1}]},
    ],
    ids=["new alone", "no grades", "no offers"],
)
def test_a_business_may_lack_whole_sections(sections):
    scenario = gp.load({"format": 2, **sections})
    best = assert_all_repair(scenario).profit.max()
    assert gp.solve_sweep(scenario, [-1], method="nsga2", evaluations=5000)[0].plan.profit >= best - 1e-6 > 0


def test_the_step_whose_gene_is_short_of_one_gives_way_to_a_resource():
    """Opening a kettle takes 0.1 hours and building one 0.5. Heaters can also be bought."""
    hours = {"resources": [{"name": "hours", "capacity": 4}], "operations.build.uses": {"hours": 0.5}}
    scenario = kettle(hours | {"operations.open.uses": {"hours": 0.1}})
    evaluator = WholeEvaluator(scenario)
    table, shares = evaluator.gene_table, np.ones((2000, evaluator.genes))
    shares[:, table["role"] == Role.PRICE] = 0.5
    shares[:, table["role"] == Role.UNITS] = np.linspace(0, 1, 2000)[:, np.newaxis]
    shares[:, table["role"] == Role.LEFTOVER] = 0
    shares[:, table["role"] == Role.ROUTE] = 0.99
    plans = evaluator.plans(genomes_of(shares, table))
    # Seven need 3.5 hours and ten opened kettles 1 more. Scaling both alike would lose a sale.
    assert {plan.run["open"] for plan in plans if plan.units_reman == 7} == {5}
