"""Small scenarios for the tests of the readers."""

from copy import deepcopy
from functools import cache

import pytest
import yaml

from greenprofit_moo.errors import InputError
from greenprofit_moo.scenario._load import load

LAMP = """\
name: lamp
product: {item: Lamp, performance: 0.7, new_cost: 13, new_impact: 5}
grades:
- {name: used, item: Used lamp, available: 100, full_takeback_price: 8}
segments:
- {name: Homes, size: 500, critical_price: 60, reman_factor: 0.5}
competitors:
- {name: Rival, performance: 0.6, price: 40}
items:
- {name: Lamp}
- {name: Used lamp, recycling_cost: -0.5}
- {name: Bulb, purchase_cost: 10, purchase_impact: 5}
operations:
- {name: Assemble, cost: 3, inputs: {Bulb: 1}, outputs: {Lamp: 1}}
- {name: Open, cost: 1, inputs: {Used lamp: 1}, outputs: {Bulb: 0.6}}
"""

CART = """\
name: cart
product: {performance: 0.7, distribution_cost: 5}
grades:
- {name: used, available: 100, full_takeback_price: 8}
segments:
- {name: Shops, size: 500, critical_price: 200, reman_factor: 0.5, outside_utility: 0.2}
parts:
- {name: Cart, open_cost: 1, assemble_cost: 2}
- {name: Wheel, parent: Cart, quantity: 4, works: {used: 0.75}, assemble_cost: 1}
- {name: Tyre, parent: Wheel, works_in_faulty: 0.2, purchase_cost: 6, purchase_impact: 2, recondition_cost: 1}
- {name: Bolt, parent: Wheel, quantity: 3, works_in_faulty: 0.9, purchase_cost: 0.5, recondition_cost: 0}
- {name: Bolt, parent: Cart, quantity: 2, works: {used: 1}}
"""

SHOP = """\
name: shop
offers:
- {name: New, performance: 1, cost: 30, min_price: 40, max_price: 80, price_step: 10}
- {name: Rebuilt, item: Lamp, performance: 0.8, avoided_impact: 5, below: New, min_discount: 0.25}
grades:
- {name: used, item: Core, available: 100, full_takeback_price: 8}
segments:
- {name: Homes, size: 500, critical_price: 90, reman_factor: 0.5, outside_utility: 0.1}
items:
- {name: Lamp}
- {name: Core}
- {name: Bulb, purchase_cost: 10, holding_cost: 1}
- {name: Built}
- {name: Failed}
operations:
- {name: Build, cost: 3, inputs: {Core: 1, Bulb: 1}, outputs: {Built: 1}}
- {name: Test, cost: 1, inputs: {Built: 1}, outputs: {Lamp: 0.8, Failed: 0.2}}
- {name: Rework, cost: 2, inputs: {Failed: 1}, outputs: {Built: 1}}
periods:
- {name: Q1}
- {name: Q2, set: {segments.Homes.size: 700}}
- {name: Q3}
returns:
- {grade: used, offer: New, after: 1, share: 0.6}
"""

WORKSHOP = """\
name: workshop
offers:
- {name: Rebuilt, item: Mill, performance: 0.8, avoided_impact: 50}
- {name: Smart, item: Smart mill, performance: 1, avoided_impact: 50}
- {name: Rebuilt pump, item: Pump, performance: 0.5, avoided_impact: 20}
grades:
- {name: good, product: Mill, available: 30, full_takeback_price: 20}
- {name: worn, product: Mill, available: 50, full_takeback_price: 10}
- {name: pumps, product: Pump, available: 20, full_takeback_price: 10}
segments:
- {name: Farms, size: 300, critical_price: 400, reman_factor: 0.8, outside_utility: 0.3}
resources:
- {name: Labour, capacity: 90}
- {name: Bench, capacity: 20}
parts:
- {name: Mill, open_cost: 4, assemble_cost: 6, recycling_cost: -3, refurbish_cost: {good: 35},
  refurbish_impact: 2,
  refurbish_yield: 0.95, test_cost: 2, test_impact: 1, test_yield: 0.9, rework_cost: 7, rework_impact: 3,
  rework_yield: 0.8, resource: Labour, hours: {open: 0.5, test: 0.1}, capacity: {refurbish: 10},
  holding_cost: 5, stock_limit: 8, initial_stock: 2,
  used_holding_cost: 1, used_stock_limit: 40, used_stock: {worn: 6}}
- {name: Motor, parent: Mill, works: {good: 1, worn: 0.6}, purchase_cost: 50, purchase_impact: 9,
  purchase_limit: 25, recondition_cost: 5, repair_cost: 20, repair_yield: 0.5, resource: Bench,
  hours: {repair: 1.5},
  setup_cost: {repair: 100}, sale_price: 60, sale_limit: 4, sale_saving: 9, holding_cost: 2, stock_limit: 7,
  initial_stock: 3, recycling_impact: 1, part_number: M-1}
- {name: Seal, parent: Mill, quantity: 2, consumable: yes, purchase_cost: 1}
- {name: Smart mill, upgrade_of: Mill, assemble_cost: 3}
- {name: Screen, parent: Smart mill, purchase_cost: 15}
- {name: Pump, open_cost: 1, assemble_cost: 2}
- {name: Motor, parent: Pump, works: {pumps: 0.25}}
- {name: Seal, parent: Pump}
periods:
- {name: Spring}
- {name: Autumn, set: {parts.Motor.purchase_cost: 51, parts.Motor.hours.repair: 2}}
"""


# Parsing takes longer than loading, and some tests want hundreds of copies.
_parsed = cache(yaml.safe_load)


def workshop():
    return deepcopy(_parsed(WORKSHOP))


def shop():
    return deepcopy(_parsed(SHOP))


PUMP = {
    "settings": "setting,value\nname,pump\nproduct.performance,0.8",
    "grades": "name,available,full_takeback_price\ngood,200,2500",
    "segments": "name,size,critical_price,reman_factor\nPlants,600,30000,0.6\nFarms,400,9000,0.3",
    "competitors": "name,performance,price\nRival,0.7,5000",
    "parts": """name,parent,quantity,works:good,works_in_faulty,purchase_cost,recondition_cost
Pump,,,,,,
Head,Pump,2,0.8,,,5
Valve,Head,4,,0.5,100,3
Shaft,Pump,1,0.9,,200,4""",
}


def pump(folder, **tables):
    """A folder of CSV, with these tables in place of the usual ones. A new pump costs 1,000."""
    for name, text in (PUMP | tables).items():
        written(folder, text + "\n", f"{name}.csv")
    return folder


def lamp():
    return deepcopy(_parsed(LAMP))


def cart():
    return deepcopy(_parsed(CART))


def written(folder, text, name="scenario.yaml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def faults_of(source, changes=()):
    with pytest.raises(InputError) as caught:
        load(source, changes)
    return [str(fault) for fault in caught.value.faults]


def only_fault(source, changes=()):
    (fault,) = faults_of(source, changes)
    return fault
