"""Which operations the material flow counts as assembly, wherever a rework loop leads."""

import pytest

from greenprofit_moo.analysis._flows import flows_of
from greenprofit_moo.analysis._stages import structure_of
from greenprofit_moo.scenario._load import load
from tests import by_hand

_PARTS = {"housing": 1, "rotor": 1}
_START = {
    "wash": ({"core": 1, "solvent": 1}, {"clean core": 1}),
    "strip": ({"clean core": 1}, {"housing": 1, "worn rotor": 1}),
    "rewind": ({"worn rotor": 1}, {"rotor": 1}),
}
_LOOPS = {
    "rejects are stripped": {
        "build": (_PARTS, {"unit": 0.9, "reject": 0.1}),
        "undo": ({"reject": 1}, {"housing": 1, "worn rotor": 1}),
    },
    "rejects are cores again": {"build": (_PARTS, {"unit": 0.9, "clean core": 0.1})},
    "rejects are mended": {
        "build": (_PARTS, {"unit": 0.9, "reject": 0.1}),
        "mend": ({"reject": 1}, {"unit": 1}),
    },
    "a sub-assembly is tested": {
        "build": (_PARTS, {"motor": 1}),
        "test": ({"motor": 1}, {"good motor": 0.9, "reject": 0.1}),
        "undo": ({"reject": 1}, _PARTS),
        "pack": ({"good motor": 1}, {"unit": 1}),
    },
    "the test itself gives parts back": {
        "build": (_PARTS, {"motor": 1}),
        "test": ({"motor": 1}, {"good motor": 0.9, "housing": 0.1, "worn rotor": 0.1}),
        "pack": ({"good motor": 1}, {"unit": 1}),
    },
}


def shop(operations):
    items = dict.fromkeys(item for sides in operations.values() for side in sides for item in side)
    return load(
        {
            "name": "shop",
            "product": {"item": "unit", "performance": 1, "new_cost": 30, "new_impact": 12},
            "grades": [{"name": "used", "item": "core", "available": 400, "full_takeback_price": 5}],
            "segments": [
                {
                    "name": "all",
                    "size": 2000,
                    "critical_price": 110,
                    "reman_factor": 0.7,
                    "outside_utility": 0.2,
                }
            ],
            "items": [{"name": item} | ({"purchase_cost": 1} if item == "solvent" else {}) for item in items],
            "operations": [
                {"name": name, "inputs": inputs, "outputs": outputs}
                for name, (inputs, outputs) in operations.items()
            ],
        }
    )


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("loop", _LOOPS)
def test_a_rework_loop_is_assembly_however_it_is_listed(loop, direction):
    operations = dict(list((_START | _LOOPS[loop]).items())[::direction])
    stages = dict(zip(operations, structure_of(shop(operations)).stages, strict=True))
    before = {"wash": "disassembly", "strip": "disassembly", "rewind": "repair"}
    assert stages == before | dict.fromkeys(_LOOPS[loop], "assembly")


def test_all_that_is_sold_has_been_assembled():
    runs = {"wash": 90, "strip": 90, "rewind": 100, "build": 100, "undo": 10}
    plan = {"takeback": {"used": 90}, "buy": {"solvent": 90}, "run": runs, "units": {"reman": 90}}
    flows = flows_of(by_hand.plans_of(shop(_START | _LOOPS["rejects are stripped"]), plan), detailed=False)
    counts = {node.label: count for node, count in zip(flows.nodes, flows.counts[0], strict=True)}
    # 90 housings and 100 rotors enter, each half a product; 10 housings go round inside.
    assert counts["Remanufactured"] == 90 and counts["Assembly"] == pytest.approx(95)
