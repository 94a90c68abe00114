format: 1
name: kettle </script><img src=x> a$b$_c
units: {currency: EUR, impact: kg CO2e}
product: {item: kettle, performance: 0.7, new_cost: 30, new_impact: 12, distribution_cost: 2, distribution_impact: 0.1,
  fixed_cost: 150}
takeback: {discard_impact: 1.5, minimum_rate: 0}
grades:
- {name: </script><img src=x>, item: used, available: 400, impact: 0.4, full_takeback_price: 16}
- name: a$b$_c
  item: worn
  available: 200
  response:
  - [0, 0.1]
  - [4, 0.2]
  - [9, 1]
segments:
- {name: a$b$_c, size: 600, critical_price: 110, reman_factor: 0.5}
- {name: </script><img src=x>, size: 400, demand: logit, price_coefficient: -0.05, performance_coefficient: 4, reman_coefficient: -0.6}
competitors:
- {name: rival, performance: 0.6, price: 55}
items:
- {name: kettle}
- {name: used, recycling_cost: -0.2, recycling_impact: 0.1}
- {name: worn, recycling_cost: -0.2, recycling_impact: 0.1}
- {name: broken heater, recycling_cost: 0.1}
- {name: heater, purchase_cost: 14, purchase_impact: 6}
- {name: '</script><img src=x>, "lid"', purchase_cost: 1.5, purchase_impact: 0.5}
operations:
- name: assemble
  cost: 1.5
  inputs: {heater: 1, '</script><img src=x>, "lid"': 2}
  outputs: {kettle: 1}
  uses: {labour: 0.2}
- name: =1+1
  cost: 0.8
  impact: 0.1
  inputs: {used: 1}
  outputs: {heater: 0.75, broken heater: 0.25, '</script><img src=x>, "lid"': 1.2}
  uses: {labour: 0.1}
- name: open
  cost: 1
  inputs: {worn: 1}
  outputs: {heater: 0.4, broken heater: 0.6}
- name: repair
  cost: 3
  impact: 0.5
  inputs: {broken heater: 1}
  outputs: {heater: 0.8}
  fixed_cost: 40
resources:
- {name: labour, capacity: 130}
