import pytest

import greenprofit_moo as gp
from greenprofit_moo.model._baseline import baseline_of
from tests.study.helpers import HERE, rows

ROOT = HERE.parents[1]


def test_each_variant_has_the_printed_new_only_profit():
    printed = {
        row["case"]: float(row["new_only_profit"])
        for row in rows(ROOT / "experiments/paper/printed/published.csv")
        if row["case"] != "base"
    }
    variants = map(gp.load, (ROOT / "configs/paper").glob("*.yaml"))
    assert {variant.name: baseline_of(variant).profit for variant in variants} == pytest.approx(
        printed, rel=1e-4
    )
