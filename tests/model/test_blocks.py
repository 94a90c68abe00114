"""A split must be the same model, and must keep products apart that only share parts and resources."""

import numpy as np
import pytest

import greenprofit_moo as gp
from greenprofit_moo.model import _blocks
from greenprofit_moo.model._blocks import split_of
from greenprofit_moo.model._compiled import model_of
from tests.tiny_business import tiny_business


@pytest.fixture(autouse=True)
def small_models_are_split(monkeypatch):
    monkeypatch.setattr(_blocks, "FEWEST_VARIABLES", 0)


def workshop(names, labelled=True):
    """Each product yields a worn bearing and needs a good one. All draw on the same hours."""
    document = {
        "offers": [],
        "grades": [],
        "segments": [],
        "items": [{"name": "Worn"}, {"name": "Bearing", "purchase_cost": 5}],
        "operations": [{"name": "Grind", "cost": 1, "inputs": {"Worn": 1}, "outputs": {"Bearing": 0.5}}],
        "resources": [{"name": "Hours", "capacity": 20}],
    }
    for name in names:
        label = {"product": name} if labelled else {}
        document["offers"].append({"name": name, "item": name, "market": name, "performance": 1, **label})
        grade = {"name": f"Used {name}", "item": f"Core {name}", "available": 30, "full_takeback_price": 9}
        document["grades"].append(grade | label)
        buyers = {"size": 40, "critical_price": 90, "reman_factor": 1, "outside_utility": 0.5}
        document["segments"].append({"name": name, "market": name, **buyers})
        document["items"] += [{"name": name}, {"name": f"Core {name}"}, {"name": f"Shell {name}"}]
        document["operations"] += [
            {
                "name": f"Open {name}",
                "inputs": {f"Core {name}": 1},
                "outputs": {f"Shell {name}": 1, "Worn": 1},
            },
            {
                "name": f"Build {name}",
                "inputs": {f"Shell {name}": 1, "Bearing": 1},
                "outputs": {name: 1},
                "uses": {"Hours": 1},
            },
        ]
    return model_of(gp.load(document))


def test_a_part_that_all_yield_and_use_does_not_glue_products():
    split = split_of(workshop("ABC"))
    assert [part.block.columns.names["run"] for part in split.parts] == [
        (f"Open {name}", f"Build {name}") for name in "ABC"
    ]
    common = split.common.block.columns.names
    assert (common["run"], common["buy"]) == (("Grind",), ("Bearing",))
    assert split.row_limits.tolist() == [20, 0, 0]  # the hours, and the two kinds of bearing


def test_products_that_share_their_cores_are_one_block():
    split = split_of(workshop("AB", labelled=False))
    assert len(split.parts) == 1 and not len(split.common.variables) and not len(split.rows)


@pytest.mark.parametrize("seed", range(20))
def test_a_split_has_the_same_rows_and_gains(seed):
    model = workshop("ABC") if seed == 0 else model_of(gp.load(tiny_business(seed)))
    split, network, random = split_of(model), model.network, np.random.default_rng(seed)
    parts = [*split.parts, split.common]
    assert sorted(np.concatenate([part.variables for part in parts])) == list(range(len(network.upper)))

    def excess(network, point):
        used = network.matrix @ point
        return np.maximum(np.maximum(network.row_lower - used, used - network.row_upper), 0).sum()

    for _ in range(20):
        point = np.floor(random.random(len(network.upper)) * (np.minimum(network.upper, 30) + 1))
        use = sum(part.use @ point[part.variables] for part in parts)
        own = sum(excess(part.block.network, point[part.variables]) for part in parts)
        *over, saving_missed = use - split.limits(7.0)
        assert own + np.maximum(over, 0).sum() == pytest.approx(excess(network, point))
        assert saving_missed == pytest.approx(7.0 - network.saving @ point - network.saving_offset)
        prices = random.random(len(use))
        priced = sum(part.priced(prices).network.profit @ point[part.variables] for part in parts)
        assert priced == pytest.approx(network.profit @ point - prices @ use)
