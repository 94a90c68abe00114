format: 2
name: pump
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: pump, performance: 1, new_cost: 100, new_impact: 50, distribution_cost: 0, distribution_impact: 0,
  fixed_cost: 0}
takeback: {discard_impact: 0, minimum_rate: 0}
grades:
- {name: used, item: core, available: 1000}
segments:
- {name: farms, size: 10000}
competitors:
- {name: Acme, performance: 1, price: 180, cost: 90}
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
- {name: new, price: 210, units: 1800, when: May}
- {name: new, price: 200, units: 2000, elasticity: -2.5, when: June}
- {name: Acme, price: 180}
- {name: used, price: 20, units: 400}
uncertain:
- {name: size, path: segments.*.size, low: 0.8, high: 1.25}
