format: 1
name: final-yield
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: unit, performance: 0.7, new_cost: 100, new_impact: 20, distribution_cost: 0, distribution_impact: 0,
  fixed_cost: 0}
takeback: {discard_impact: 0, minimum_rate: 0}
grades:
- {name: used, item: core, available: 900, full_takeback_price: 30}
segments:
- {name: all, size: 3000, critical_price: 300, reman_factor: 0.7, outside_utility: 0.5}
items:
- {name: unit}
- {name: core}
operations:
- name: rebuild and test
  cost: 20
  impact: 2
  inputs: {core: 1}
  outputs: {unit: 0.873}
