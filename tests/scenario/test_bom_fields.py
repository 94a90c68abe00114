"""No field of a part is lost on the way to items and operations, also if the schema gains it later."""

from collections.abc import Mapping

import pytest

from greenprofit_moo.scenario import _bom
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._schema import BY_STEP, STEPS, Item, Operation, Part

ROWS = [
    {"name": "Mill", "refurbish_cost": {"used": 1}, "test_cost": 1, "rework_cost": 1, "hours": {"open": 1}},
    {"name": "Motor", "parent": "Mill", "works": {"used": 0.5}, "recondition_cost": 1, "repair_cost": 1},
    {"name": "Rotor", "parent": "Motor", "works_in_faulty": 0.5},
]


def expand(rows, part=Part):
    parts = [part(**row) for row in rows]
    expansion = _bom.Expansion(parts, [part.name for part in parts], {"Mill": ["used"]}, (), "hours")
    return {record.name: dict(record) for record in (*expansion.items, *expansion.operations)}


@pytest.mark.parametrize("name", [name for name in fields_of(Part) if name not in ("name", "parent")])
def test_each_field_of_a_part_has_an_effect(name):
    field = fields_of(Part)[name]
    amounts = dict.fromkeys(STEPS if name in BY_STEP else ["used"], 0.25)
    value = {"amounts": amounts, "text": "Other", "yes/no": not field.default}.get(field.kind, 0.25)
    assert expand([row | {name: value} for row in ROWS]) != expand(ROWS)


def test_fields_that_the_schema_gains_pass_through(monkeypatch):
    class LaterItem(Item):
        shelf_life: float = 0
        sale_fee: float = 0

    class LaterOperation(Operation):
        lead_time: float = 0
        batch: float = 0

    class LaterPart(Part, LaterItem):
        used_shelf_life: Mapping[str, float] = {}
        repair_lead_time: float = 0
        batch: Mapping[str, float] = {}

    monkeypatch.setattr(_bom, "Item", LaterItem)
    monkeypatch.setattr(_bom, "Operation", LaterOperation)
    mill = ROWS[0] | {"shelf_life": 1, "used_shelf_life": {"used": 2}}
    motor = ROWS[1] | {"shelf_life": 3, "sale_fee": 4, "repair_lead_time": 5, "batch": {"recondition": 6}}
    later = ("shelf_life", "sale_fee", "lead_time", "batch")
    records = expand([mill, motor], LaterPart)
    assert {(name, key): one[key] for name, one in records.items() for key in later if one.get(key)} == {
        ("Mill (ready)", "shelf_life"): 1,
        ("Mill (used, used)", "shelf_life"): 2,
        ("Motor (ready)", "shelf_life"): 3,
        ("Motor (working)", "sale_fee"): 4,
        ("Repair Motor", "lead_time"): 5,
        ("Recondition Motor", "batch"): 6,
    }
