"""Small scenarios for the tests of the readers."""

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


def lamp():
    return yaml.safe_load(LAMP)


def cart():
    return yaml.safe_load(CART)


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
