format: 2
name: parts
description: Invented data.
units: {currency: USD, impact: kg CO2e}
offers:
- {name: Rebuilt, performance: 0.8, item: Mill (ready), avoided_impact: 50, product: Mill}
- {name: Smart, performance: 1, item: Smart mill (ready), avoided_impact: 50, product: Mill}
- {name: Rebuilt pump, performance: 0.5, item: Pump (ready), avoided_impact: 20, product: Pump}
takeback: {discard_impact: 0, minimum_rate: 0}
grades:
- {name: good, available: 30, full_takeback_price: 20, product: Mill}
- {name: worn, available: 50, full_takeback_price: 10, product: Mill}
- {name: pumps, available: 20, full_takeback_price: 10, product: Pump}
segments:
- {name: Farms, size: 300, critical_price: 400, reman_factor: 0.8, outside_utility: 0.3}
parts:
- name: Mill
  holding_cost: 5
  stock_limit: 8
  initial_stock: 2
  open_cost: 4
  assemble_cost: 6
  refurbish_cost: {good: 35}
  refurbish_impact: 2
  refurbish_yield: 0.95
  test_cost: 2
  test_impact: 1
  test_yield: 0.9
  rework_cost: 7
  rework_impact: 3
  rework_yield: 0.8
  hours: {open: 0.5, test: 0.1}
  resource: Labour
  capacity: {refurbish: 10}
  used_holding_cost: 1
  used_stock_limit: 40
  used_stock: {worn: 6}
  recycling_cost: -3
- name: Motor
  parent: Mill
  works: {good: 1, worn: 0.6}
  purchase_cost: 50
  purchase_impact: 9
  purchase_limit: 25
  sale_price: 60
  sale_limit: 4
  sale_saving: 9
  holding_cost: 2
  stock_limit: 7
  initial_stock: 3
  part_number: M-1
  recondition_cost: 5
  repair_cost: 20
  repair_yield: 0.5
  hours: {repair: 1.5}
  resource: Bench
  setup_cost: {repair: 100}
  recycling_impact: 1
- {name: Seal, parent: Mill, quantity: 2, purchase_cost: 1, consumable: true}
- {name: Smart mill, assemble_cost: 3, upgrade_of: Mill}
- {name: Screen, parent: Smart mill, purchase_cost: 15}
- {name: Pump, open_cost: 1, assemble_cost: 2}
- name: Motor
  parent: Pump
  works: {pumps: 0.25}
- {name: Seal, parent: Pump}
resources:
- {name: Labour, capacity: 90}
- {name: Bench, capacity: 20}
periods:
- {name: Spring}
- name: Autumn
  set: {parts.Motor.purchase_cost: 51, parts.Motor.hours.repair: 2, parts.*.recondition_cost*: 1.5}
