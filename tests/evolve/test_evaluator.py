import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.evolve.decode._evaluator import Evaluator
from greenprofit_moo.evolve.decode._unrepaired import UnrepairedEvaluator
from greenprofit_moo.examples._synthetic import synthetic_product
from greenprofit_moo.model._audit import audit
from greenprofit_moo.model._market import Market
from tests.kettle import kettle, kettle_document
from tests.tiny import tiny_product


def any_genomes(evaluator, count=200, seed=0):
    """Uniform ones, ones that build a lot, corners, and genes out of range."""
    rng = np.random.default_rng(seed)
    uniform = rng.random((count, evaluator.genes))
    return np.vstack([uniform, uniform**0.1, uniform.round(), 3 * uniform - 1, np.ones(evaluator.genes)])


PRODUCTS = [
    *(tiny_product(seed) for seed in range(60)),
    *(synthetic_product(12, seed, extras=seed % 2 == 1) for seed in range(16)),
    synthetic_product(12, 5, extras=True, market_scale=1000),
]


@pytest.mark.parametrize("document", PRODUCTS, ids=range(len(PRODUCTS)))
def test_every_genome_repairs_to_a_plan_that_passes_the_audit(document):
    evaluator = Evaluator(gp.load(document))
    genomes = any_genomes(evaluator)
    plans = evaluator.plans(genomes)
    assert audit(plans) == []
    np.testing.assert_allclose(-evaluator.losses(genomes), plans.objectives, rtol=1e-9, atol=1e-6)


def test_prices_are_the_highest_that_sell_the_units():
    scenario = gp.load("smartphone")
    evaluator = Evaluator(scenario)
    plans = evaluator.plans(any_genomes(evaluator))
    prices = (np.nan_to_num(plans.column(name), nan=np.inf) for name in ("price_new", "price_reman"))
    for demand, name in zip(Market(scenario).demand(*prices), ("units_new", "units_reman"), strict=True):
        np.testing.assert_allclose(demand, plans.column(name), rtol=0, atol=1e-6)


def test_results_depend_neither_on_threads_nor_on_the_batch():
    scenario = gp.load(synthetic_product(8, 12, extras=True))
    one, two = Evaluator(scenario, workers=1), Evaluator(scenario, workers=2)
    genomes = any_genomes(one, 5000)
    losses = one.losses(genomes)
    assert np.array_equal(losses, two.losses(genomes))
    assert np.array_equal(losses[::401], np.vstack([one.losses(row[np.newaxis]) for row in genomes[::401]]))


def test_a_genome_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="shape"):
        Evaluator(kettle()).losses(np.zeros((1, 2)))


def test_fractional_product_yields_of_two_routes_may_add_up_to_a_whole():
    document = kettle_document()
    document["operations"] = [
        {"name": name, "inputs": {"old kettle": 1}, "outputs": {"kettle": share}}
        for name, share in (("wipe", 0.53), ("fix", 0.87))
    ]
    evaluator = Evaluator(gp.load(document))
    # With 40 units neither route reaches its own batch of 100.
    assert evaluator.plans(any_genomes(evaluator, 2000)).column("units_reman").max() > 10


def test_without_repair_only_feasible_genomes_get_true_objectives():
    evaluator = UnrepairedEvaluator(kettle())
    genomes = any_genomes(evaluator)
    losses = evaluator.losses(genomes)
    feasible = losses[:, 0] < 1e20
    assert 0 < feasible.sum() < len(genomes)
    np.testing.assert_allclose(-losses[feasible], evaluator.plans(genomes[feasible]).objectives, atol=1e-6)
