format: 2
name: pump
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: pump, performance: 1, new_cost: 100, new_impact: 50, distribution_cost: 0, distribution_impact: 0,
  fixed_cost: 0}
offers:
- {name: new, max_price: 190, appeal: 1.776926851700307}
- {name: reman, appeal: -1.057693133185574}
takeback: {discard_impact: 0, minimum_rate: 0}
grades:
- name: used
  item: core
  available: 1000
  response:
  - [0, 0]
  - [50, 1]
segments:
- {name: farms, size: 10000, demand: logit, price_coefficient: -0.015625}
items:
- {name: core}
- {name: motor}
- {name: seal, purchase_cost: 4}
- {name: pump}
operations:
- name: strip
  cost: 5
  inputs: {core: 1}
  outputs: {motor: 0.8}
- name: build
  cost: 10
  inputs: {motor: 1, seal: 1}
  outputs: {pump: 1}
observed:
- {name: new, price: 200, units: 2000, elasticity: -2.5}
- {name: reman, price: 140, units: 300}
- {name: used, price: 20, units: 400}
uncertain:
- {name: price sensitivity, path: segments.*.price_sensitivity, low: 0.75, high: 1.25}
- {name: response of used, path: grades.used.price_sensitivity, low: 0.5, high: 1.5}
