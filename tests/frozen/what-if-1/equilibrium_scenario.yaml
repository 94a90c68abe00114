format: 2
name: kettle
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: kettle, performance: 1, new_cost: 30, new_impact: 10, distribution_cost: 2, distribution_impact: 1,
  fixed_cost: 7}
takeback: {discard_impact: 3, minimum_rate: 0}
grades:
- {name: used, item: old kettle, available: 40, impact: 1, full_takeback_price: 8}
segments:
- {name: all, size: 100, critical_price: 100, reman_factor: 0.5, outside_utility: 0.2}
competitors:
- {name: Rival, performance: 1, price: 75.67777316475798, cost: 40}
items:
- {name: kettle}
- {name: old kettle, recycling_cost: -1, recycling_impact: 0.5}
- {name: heater, purchase_cost: 12, purchase_impact: 4}
operations:
- name: open
  cost: 1
  impact: 0.25
  inputs: {old kettle: 1}
  outputs: {heater: 0.75}
- name: build
  cost: 3
  inputs: {heater: 1}
  outputs: {kettle: 1}
  uses: {hours: 0.5}
resources:
- {name: hours, capacity: 4}
uncertain:
- {name: Buyers, path: segments.*.size, low: 0.7, high: 1.2}
- {name: Fixed cost, path: product.fixed_cost, low: 1, high: 100}
