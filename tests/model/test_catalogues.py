"""The invented catalogues, on which the solvers are tuned and measured."""

import pytest

import greenprofit_moo as gp
from experiments.generators.catalogues import catalogue
from experiments.make_products import EXAMPLE
from greenprofit_moo.model._blocks import split_of
from greenprofit_moo.model._compiled import model_of


@pytest.mark.parametrize("plain", [False, True])
def test_each_product_is_one_block(plain):
    split = split_of(model_of(gp.load(catalogue(20, 3, seed=1, plain=plain))))
    for number, part in enumerate(split.parts, 1):
        assert part.block.columns.names["units"] == (f"P{number:03} new", f"P{number:03} rebuilt")
    assert len(split.parts) == 20
    assert all(name.startswith("Regrind Bearing") for name in split.common.block.columns.names["run"])


def test_the_built_in_one_is_the_generators_and_splits():
    assert gp.load("catalogue") == gp.load(EXAMPLE)
    assert len(split_of(model_of(gp.load("catalogue"))).parts) == 5
