format: 2
name: catalogue
description: Invented data. Five products over four months, which share hours, bearings and a quota.
units: {currency: USD, impact: kg CO2e}
offers:
- {name: P001 new, performance: 1, cost: 107, min_price: 119, max_price: 219, price_step: 5, market: P001}
- {name: P001 rebuilt, performance: 1, item: P001, cost: 5.92, avoided_impact: 35.7, min_price: 74, max_price: 189,
  price_step: 5, market: P001, product: P001}
- {name: P002 new, performance: 1, cost: 185, min_price: 209, max_price: 389, price_step: 10, market: P002}
- {name: P002 rebuilt, performance: 1, item: P002, cost: 10.3, avoided_impact: 61.1, min_price: 129, max_price: 329,
  price_step: 10, below: P002 new, min_discount: 0.2, market: P002, product: P002}
- {name: P003 new, performance: 1, cost: 250, market: P003}
- {name: P003 rebuilt, performance: 1, item: P003, cost: 13.9, avoided_impact: 43.3, market: P003, product: P003}
- {name: P004 new, performance: 1, cost: 140, market: P004}
- {name: P004 rebuilt, performance: 1, item: P004, cost: 7.8, avoided_impact: 24.2, below: P004 new, min_discount: 0.15,
  market: P004, product: P004}
- {name: P005 new, performance: 1, cost: 127, market: P005}
- {name: P005 rebuilt, performance: 1, item: P005, cost: 7.04, avoided_impact: 23.5, market: P005, product: P005}
takeback: {discard_impact: 2, minimum_rate: 0.286}
grades:
- {name: P001 good, item: P001 good core, available: 1730, impact: 1, full_takeback_price: 66.6, product: P001}
- name: P001 worn
  item: P001 worn core
  available: 923
  impact: 1
  response:
  - [0, 0.05]
  - [11.1, 0.2]
  - [22.2, 0.7]
  - [37, 0.9]
  product: P001
- {name: P002 good, item: P002 good core, available: 312, impact: 1, full_takeback_price: 116, price_step: 5, product: P002}
- name: P002 worn
  item: P002 worn core
  available: 203
  impact: 1
  response:
  - [0, 0.05]
  - [19.3, 0.2]
  - [38.5, 0.7]
  - [64.2, 0.9]
  price_step: 5
  product: P002
- name: P003 good
  item: P003 good core
  available: 40
  impact: 1
  response:
  - [0, 0.05]
  - [46.8, 0.2]
  - [93.6, 0.7]
  - [156, 0.9]
  price_step: 5
  product: P003
- {name: P003 worn, item: P003 worn core, available: 66, impact: 1, full_takeback_price: 86.8, price_step: 5, product: P003}
- {name: P004 good, item: P004 good core, available: 17, impact: 1, full_takeback_price: 87.8, price_step: 2, product: P004}
- name: P004 worn
  item: P004 worn core
  available: 9
  impact: 1
  response:
  - [0, 0.05]
  - [14.6, 0.2]
  - [29.3, 0.7]
  - [48.8, 0.9]
  price_step: 2
  product: P004
- {name: P005 good, item: P005 good core, available: 5, impact: 1, full_takeback_price: 79.2, product: P005}
- name: P005 worn
  item: P005 worn core
  available: 3
  impact: 1
  response:
  - [0, 0.05]
  - [13.2, 0.2]
  - [26.4, 0.7]
  - [44, 0.9]
  product: P005
segments:
- {name: P001, size: 3947, demand: logit, price_coefficient: -0.0267, performance_coefficient: 3.55, reman_coefficient: -1.16,
  market: P001}
- {name: P002 trade, size: 449, demand: logit, price_coefficient: -0.0151, performance_coefficient: 3.52, reman_coefficient: -1.05,
  market: P002}
- {name: P002 retail, size: 449, critical_price: 395, reman_factor: 0.503, outside_utility: 0.445, market: P002}
- {name: P003 trade, size: 102, demand: logit, price_coefficient: -0.00909, performance_coefficient: 2.81, reman_coefficient: -0.739,
  market: P003}
- {name: P003 retail, size: 102, critical_price: 522, reman_factor: 0.791, outside_utility: 0.396, market: P003}
- {name: P004 trade, size: 23, demand: logit, price_coefficient: -0.0229, performance_coefficient: 4.32, reman_coefficient: -0.513,
  market: P004}
- {name: P004 retail, size: 23, critical_price: 326, reman_factor: 0.53, outside_utility: 0.292, market: P004}
- {name: P005, size: 11, demand: logit, price_coefficient: -0.0176, performance_coefficient: 3, reman_coefficient: -0.97,
  market: P005}
competitors:
- {name: P001 rival, performance: 0.92, price: 138, market: P001}
- {name: P002 rival, performance: 0.92, price: 239, market: P002}
- {name: P003 rival, performance: 0.92, price: 329, market: P003}
- {name: P004 rival, performance: 0.92, price: 180, market: P004}
- {name: P005 rival, performance: 0.92, price: 158, market: P005}
items:
- {name: Kit 1, purchase_cost: 7.78, purchase_impact: 1.92}
- {name: Bearing 1 used, recycling_cost: -0.05}
- {name: Bearing 1, purchase_cost: 4.28, purchase_impact: 1.17}
- {name: P001 good core, recycling_cost: -1, holding_cost: 0.222}
- {name: P001 worn core, recycling_cost: -1, holding_cost: 0.222}
- {name: P001, holding_cost: 0.888}
- {name: P001 housing used, recycling_cost: -0.414}
- {name: P001 housing, purchase_cost: 20.7, purchase_impact: 8.93}
- {name: P001 rotor used, recycling_cost: -0.592}
- {name: P001 rotor, purchase_cost: 29.6, purchase_impact: 8.93}
- {name: P001 control used, recycling_cost: -0.474}
- {name: P001 control, purchase_cost: 23.7, purchase_impact: 8.93}
- {name: P001 untested}
- {name: P001 failed, recycling_cost: -1}
- {name: P002 good core, recycling_cost: -1, holding_cost: 0.385}
- {name: P002 worn core, recycling_cost: -1, holding_cost: 0.385}
- {name: P002, holding_cost: 1.54}
- {name: P002 housing used, recycling_cost: -0.72, sale_price: 25.2, sale_limit: 18}
- {name: P002 housing, purchase_cost: 36, purchase_impact: 15.3}
- {name: P002 rotor used, recycling_cost: -1.03}
- {name: P002 rotor, purchase_cost: 51.4, purchase_impact: 15.3}
- {name: P002 control used, recycling_cost: -0.822}
- {name: P002 control, purchase_cost: 41.1, purchase_impact: 15.3}
- {name: P003 good core, recycling_cost: -1, holding_cost: 0.52}
- {name: P003 worn core, recycling_cost: -1, holding_cost: 0.52}
- {name: P003, holding_cost: 2.08}
- {name: P003 housing used, recycling_cost: -0.972}
- {name: P003 housing, purchase_cost: 48.6, purchase_impact: 10.8}
- {name: P003 rotor used, recycling_cost: -1.39}
- {name: P003 rotor, purchase_cost: 69.4, purchase_impact: 10.8}
- {name: P003 control used, recycling_cost: -1.11}
- {name: P003 control, purchase_cost: 55.5, purchase_impact: 10.8}
- {name: P004 good core, recycling_cost: -1, holding_cost: 0.292}
- {name: P004 worn core, recycling_cost: -1, holding_cost: 0.292}
- {name: P004, holding_cost: 1.17}
- {name: P004 housing used, recycling_cost: -0.546}
- {name: P004 housing, purchase_cost: 27.3, purchase_impact: 6.05}
- {name: P004 rotor used, recycling_cost: -0.78, sale_price: 27.3, sale_limit: 1}
- {name: P004 rotor, purchase_cost: 39, purchase_impact: 6.05}
- {name: P004 control used, recycling_cost: -0.624}
- {name: P004 control, purchase_cost: 31.2, purchase_impact: 6.05}
- {name: P004 untested}
- {name: P004 failed, recycling_cost: -1}
- {name: P005 good core, recycling_cost: -1, holding_cost: 0.264}
- {name: P005 worn core, recycling_cost: -1, holding_cost: 0.264}
- {name: P005, holding_cost: 1.06}
- {name: P005 housing used, recycling_cost: -0.492, sale_price: 17.2, sale_limit: 1}
- {name: P005 housing, purchase_cost: 24.6, purchase_impact: 5.88}
- {name: P005 rotor used, recycling_cost: -0.704}
- {name: P005 rotor, purchase_cost: 35.2, purchase_impact: 5.88}
- {name: P005 control used, recycling_cost: -0.564}
- {name: P005 control, purchase_cost: 28.2, purchase_impact: 5.88}
operations:
- name: Regrind Bearing 1
  cost: 1.29
  inputs: {Bearing 1 used: 1}
  outputs: {Bearing 1: 0.867}
  uses: {Hours: 0.0347}
- name: Recondition P001 housing
  cost: 9.38
  impact: 0.535
  inputs: {P001 housing used: 1}
  outputs: {P001 housing: 0.952}
  uses: {Hours: 0.339}
- name: Recondition P001 rotor
  cost: 9.72
  impact: 0.535
  inputs: {P001 rotor used: 1}
  outputs: {P001 rotor: 0.951}
  uses: {Hours: 0.292}
- name: Recondition P001 control
  cost: 8.51
  impact: 0.535
  inputs: {P001 control used: 1}
  outputs: {P001 control: 0.895}
  uses: {Hours: 0.341}
- name: Open P001 good
  cost: 9.17
  impact: 0.714
  inputs: {P001 good core: 1}
  outputs: {P001 housing used: 0.91, P001 rotor used: 0.919, P001 control used: 0.914, Bearing 1 used: 0.97}
  uses: {Hours: 0.468}
- name: Open P001 worn
  cost: 9.97
  impact: 0.714
  inputs: {P001 worn core: 1}
  outputs: {P001 housing used: 0.609, P001 rotor used: 0.615, P001 control used: 0.461, Bearing 1 used: 0.499}
  uses: {Hours: 0.45}
- name: Assemble P001
  cost: 21.9
  impact: 1.25
  inputs: {P001 housing: 1, P001 rotor: 1, P001 control: 1, Kit 1: 1, Bearing 1: 1}
  outputs: {P001 untested: 1}
  fixed_cost: 2170
  uses: {Hours: 0.656}
- name: Test P001
  cost: 3.2
  impact: 0.179
  inputs: {P001 untested: 1}
  outputs: {P001: 0.911, P001 failed: 0.089}
  uses: {Hours: 0.0954, Test bench: 0.0977}
- name: Rework P001
  cost: 10.2
  impact: 0.714
  inputs: {P001 failed: 1}
  outputs: {P001 untested: 0.841}
  uses: {Hours: 0.414}
- name: Recondition P002 housing
  cost: 3.17
  impact: 0.916
  inputs: {P002 housing used: 1}
  outputs: {P002 housing: 0.89}
  uses: {Hours: 0.113}
- name: Recondition P002 rotor
  cost: 5.53
  impact: 0.916
  inputs: {P002 rotor used: 1}
  outputs: {P002 rotor: 0.914}
  uses: {Hours: 0.116}
- name: Recondition P002 control
  cost: 4.62
  impact: 0.916
  inputs: {P002 control used: 1}
  outputs: {P002 control: 0.927}
  uses: {Hours: 0.109}
- name: Open P002 good
  cost: 6.71
  impact: 1.22
  inputs: {P002 good core: 1}
  outputs: {P002 housing used: 0.953, P002 rotor used: 0.882, P002 control used: 0.976, Bearing 1 used: 0.851}
  uses: {Hours: 0.191}
- name: Open P002 worn
  cost: 5.01
  impact: 1.22
  inputs: {P002 worn core: 1}
  outputs: {P002 housing used: 0.4, P002 rotor used: 0.471, P002 control used: 0.408, Bearing 1 used: 0.493}
  uses: {Hours: 0.149}
- name: Assemble P002
  cost: 13
  impact: 2.44
  inputs: {P002 housing: 1, P002 rotor: 1, P002 control: 1, Kit 1: 1, Bearing 1: 1}
  outputs: {P002: 1}
  fixed_cost: 891
  uses: {Hours: 0.305, Test bench: 0.112}
- name: Recondition P003 housing
  cost: 5.39
  impact: 0.649
  inputs: {P003 housing used: 1}
  outputs: {P003 housing: 0.912}
  uses: {Hours: 0.179}
- name: Recondition P003 rotor
  cost: 4.94
  impact: 0.649
  inputs: {P003 rotor used: 1}
  outputs: {P003 rotor: 0.894}
  uses: {Hours: 0.159}
- name: Recondition P003 control
  cost: 4.42
  impact: 0.649
  inputs: {P003 control used: 1}
  outputs: {P003 control: 0.888}
  uses: {Hours: 0.14}
- name: Open P003 good
  cost: 7.68
  impact: 0.866
  inputs: {P003 good core: 1}
  outputs: {P003 housing used: 0.948, P003 rotor used: 0.864, P003 control used: 0.853, Bearing 1 used: 0.937}
  uses: {Hours: 0.225}
- name: Open P003 worn
  cost: 8.73
  impact: 0.866
  inputs: {P003 worn core: 1}
  outputs: {P003 housing used: 0.54, P003 rotor used: 0.566, P003 control used: 0.374, Bearing 1 used: 0.582}
  uses: {Hours: 0.18}
- name: Assemble P003
  cost: 18.2
  impact: 1.73
  inputs: {P003 housing: 1, P003 rotor: 1, P003 control: 1, Kit 1: 1}
  outputs: {P003: 1}
  uses: {Hours: 0.519, Test bench: 0.151}
- name: Recondition P004 housing
  cost: 5.36
  impact: 0.363
  inputs: {P004 housing used: 1}
  outputs: {P004 housing: 0.916}
  uses: {Hours: 0.211}
- name: Recondition P004 rotor
  cost: 8.85
  impact: 0.363
  inputs: {P004 rotor used: 1}
  outputs: {P004 rotor: 0.957}
  uses: {Hours: 0.262}
- name: Recondition P004 control
  cost: 8.09
  impact: 0.363
  inputs: {P004 control used: 1}
  outputs: {P004 control: 0.882}
  uses: {Hours: 0.264}
- name: Open P004 good
  cost: 9.4
  impact: 0.484
  inputs: {P004 good core: 1}
  outputs: {P004 housing used: 0.944, P004 rotor used: 0.915, P004 control used: 0.896, Bearing 1 used: 0.909}
  uses: {Hours: 0.301}
- name: Open P004 worn
  cost: 7.76
  impact: 0.484
  inputs: {P004 worn core: 1}
  outputs: {P004 housing used: 0.467, P004 rotor used: 0.634, P004 control used: 0.582, Bearing 1 used: 0.626}
  uses: {Hours: 0.304}
- name: Assemble P004
  cost: 17
  impact: 0.847
  inputs: {P004 housing: 1, P004 rotor: 1, P004 control: 1, Kit 1: 1, Bearing 1: 1}
  outputs: {P004 untested: 1}
  uses: {Hours: 0.677}
- name: Test P004
  cost: 1.75
  impact: 0.121
  inputs: {P004 untested: 1}
  outputs: {P004: 0.876, P004 failed: 0.124}
  uses: {Hours: 0.0933, Test bench: 0.119}
- name: Rework P004
  cost: 7.29
  impact: 0.484
  inputs: {P004 failed: 1}
  outputs: {P004 untested: 0.771}
  uses: {Hours: 0.397}
- name: Recondition P005 housing
  cost: 5.07
  impact: 0.352
  inputs: {P005 housing used: 1}
  outputs: {P005 housing: 0.934}
  uses: {Hours: 0.273}
- name: Recondition P005 rotor
  cost: 7.07
  impact: 0.352
  inputs: {P005 rotor used: 1}
  outputs: {P005 rotor: 0.923}
  uses: {Hours: 0.227}
- name: Recondition P005 control
  cost: 8.01
  impact: 0.352
  inputs: {P005 control used: 1}
  outputs: {P005 control: 0.943}
  uses: {Hours: 0.234}
- name: Open P005 good
  cost: 8.97
  impact: 0.47
  inputs: {P005 good core: 1}
  outputs: {P005 housing used: 0.893, P005 rotor used: 0.947, P005 control used: 0.936, Bearing 1 used: 0.949}
  uses: {Hours: 0.281}
- name: Open P005 worn
  cost: 10.3
  impact: 0.47
  inputs: {P005 worn core: 1}
  outputs: {P005 housing used: 0.441, P005 rotor used: 0.533, P005 control used: 0.642, Bearing 1 used: 0.522}
  fixed_cost: 1.47
  uses: {Hours: 0.342}
- name: Assemble P005
  cost: 17.8
  impact: 0.94
  inputs: {P005 housing: 1, P005 rotor: 1, P005 control: 1, Kit 1: 1, Bearing 1: 1}
  outputs: {P005: 1}
  fixed_cost: 7.08
  uses: {Hours: 0.688, Test bench: 0.132}
resources:
- {name: Hours, capacity: 962}
- {name: Test bench, capacity: 57}
periods:
- name: M01
  set: {segments.P001.size: 4875, grades.P001 good.available: 1166, grades.P001 worn.available: 761, segments.P002 trade.size: 495,
    segments.P002 retail.size: 520, grades.P002 good.available: 285, grades.P002 worn.available: 171, segments.P003 trade.size: 90,
    segments.P003 retail.size: 94, grades.P003 good.available: 31, grades.P003 worn.available: 83, segments.P004 trade.size: 30,
    segments.P004 retail.size: 30, grades.P004 good.available: 12, grades.P004 worn.available: 8, segments.P005.size: 9,
    grades.P005 good.available: 6, grades.P005 worn.available: 3}
- name: M02
  set: {segments.P001.size: 5191, grades.P001 good.available: 1220, grades.P001 worn.available: 810, segments.P002 trade.size: 520,
    segments.P002 retail.size: 558, grades.P002 good.available: 243, grades.P002 worn.available: 145, segments.P003 trade.size: 104,
    segments.P003 retail.size: 103, grades.P003 good.available: 29, grades.P003 worn.available: 73, segments.P004 trade.size: 28,
    segments.P004 retail.size: 28, grades.P004 good.available: 13, grades.P004 worn.available: 9, segments.P005.size: 9,
    grades.P005 good.available: 5, grades.P005 worn.available: 3}
- name: M03
  set: {segments.P001.size: 5174, grades.P001 good.available: 1411, grades.P001 worn.available: 890, segments.P002 trade.size: 525,
    segments.P002 retail.size: 567, grades.P002 good.available: 221, grades.P002 worn.available: 134, segments.P003 trade.size: 117,
    segments.P003 retail.size: 112, grades.P003 good.available: 30, grades.P003 worn.available: 61, segments.P004 trade.size: 25,
    segments.P004 retail.size: 25, grades.P004 good.available: 15, grades.P004 worn.available: 11, segments.P005.size: 10,
    grades.P005 good.available: 5, grades.P005 worn.available: 2}
- name: M04
  set: {segments.P001.size: 4828, grades.P001 good.available: 1687, grades.P001 worn.available: 978, segments.P002 trade.size: 510,
    segments.P002 retail.size: 544, grades.P002 good.available: 222, grades.P002 worn.available: 142, segments.P003 trade.size: 126,
    segments.P003 retail.size: 118, grades.P003 good.available: 33, grades.P003 worn.available: 51, segments.P004 trade.size: 21,
    segments.P004 retail.size: 21, grades.P004 good.available: 17, grades.P004 worn.available: 11, segments.P005.size: 11,
    grades.P005 good.available: 4, grades.P005 worn.available: 2}
returns:
- {grade: P001 good, offer: P001 new, after: 3, share: 0.202}
- {grade: P002 good, offer: P002 new, after: 3, share: 0.252}
- {grade: P003 good, offer: P003 new, after: 2, share: 0.115}
- {grade: P004 good, offer: P004 new, after: 2, share: 0.138}
- {grade: P005 good, offer: P005 new, after: 2, share: 0.257}
