format: 2
name: kettle seasons
description: Invented data. Cores come back in spring, and buyers come in autumn.
units: {currency: EUR, impact: kg CO2e}
offers:
- {name: new, performance: 0.8, cost: 30, min_price: 49.99, max_price: 99.99, price_step: 10}
- {name: rebuilt, performance: 0.7, item: kettle, cost: 2, avoided_impact: 12, below: new, min_discount: 0.1}
takeback: {discard_impact: 1.5, minimum_rate: 0}
grades:
- {name: used, item: old kettle, available: 10, impact: 0.4, full_takeback_price: 17}
segments:
- {name: homes, size: 60, critical_price: 110, reman_factor: 0.7, outside_utility: 0.2}
competitors:
- {name: rival, performance: 0.6, price: 55}
items:
- {name: kettle}
- {name: old kettle, recycling_cost: 0.2, holding_cost: 0.5}
- {name: heater, purchase_cost: 14, purchase_impact: 6, part_number: H-100}
- {name: lid, sale_price: 2, sale_limit: 10, sale_saving: 0.5}
operations:
- name: open
  cost: 1
  inputs: {old kettle: 1}
  outputs: {heater: 0.6, lid: 0.5}
  uses: {labour: 0.25}
- name: assemble
  cost: 3
  inputs: {heater: 1}
  outputs: {kettle: 0.9}
  fixed_cost: 20
  uses: {labour: 0.5}
resources:
- {name: labour, capacity: 30}
periods:
- name: Spring
  set: {grades.used.available: 80}
- {name: Summer}
- name: Autumn
  set: {segments.homes.size: 200}
discount_rate: 0.02
returns:
- {grade: used, offer: new, after: 1, share: 0.25}
