format: 2
name: matrix
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: Lamp, performance: 0.7, new_cost: 30, new_impact: 5, distribution_cost: 0, distribution_impact: 0,
  fixed_cost: 0}
offers:
- {name: new, drop: true}
- {name: reman, below: Deluxe, min_discount: 0.25, market: home, product: lamps}
- {name: Deluxe, performance: 1, cost: 32.5, impact: 6, fixed_cost: 150, capacity: 400, min_price: 39.99, max_price: 79.99,
  price_step: 10, market: home}
- {name: Export, performance: 0.6, item: Lamp, cost: 4, avoided_impact: 3.5, market: abroad, product: lamps, appeal: -0.25}
takeback: {discard_impact: 0, minimum_rate: 0}
grades:
- {name: used, item: Core, available: 100, full_takeback_price: 8, min_price: 1, max_price: 8, price_step: 0.5,
  product: lamps}
segments:
- {name: Homes, size: 500, critical_price: 90, reman_factor: 0.5, outside_utility: 0.1, market: home}
- {name: Traders, size: 200, demand: logit, price_coefficient: -0.1, performance_coefficient: 4, market: abroad}
competitors:
- {name: Local, performance: 0.5, price: 25, market: abroad, appeal: 0.3}
items:
- {name: Lamp}
- {name: Core}
- {name: Bulb, purchase_cost: 10, sale_price: 7, sale_limit: 12, sale_saving: 2, holding_cost: 1, stock_limit: 50,
  initial_stock: 9, part_number: '007'}
- {name: Built}
- {name: Failed}
operations:
- name: Build
  cost: 3
  inputs: {Core: 1, Bulb: 1}
  outputs: {Built: 1}
- name: Test
  cost: 1
  inputs: {Built: 1}
  outputs: {Lamp: 0.8, Failed: 0.2}
- name: Rework
  cost: 2
  inputs: {Failed: 1}
  outputs: {Built: 1}
periods:
- {name: Q1}
- name: Q2
  set: {segments.Homes.size: 700}
- name: Q3
  set: {segments.*.size*: 0.5, offers.reman.max_price: 45}
discount_rate: 0.02
returns:
- {grade: used, offer: Deluxe, after: 1, share: 0.6}
- {grade: used, offer: reman, after: 2, share: 0.3}
