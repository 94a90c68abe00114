format: 1
name: synthetic-12-3-extras
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: product, performance: 0.7, reman_performance: 0.626, new_cost: 205.56, new_impact: 39.78, distribution_cost: 13.8,
  distribution_impact: 0.05, fixed_cost: 14200}
takeback: {discard_impact: 3.18, minimum_rate: 0}
grades:
- name: grade 1
  item: used grade 1
  available: 2470
  impact: 2.24
  response:
  - [0, 0]
  - [26.2, 0.05]
  - [60.67, 0.509]
  - [96.33, 0.609]
  - [169, 0.95]
- name: grade 2
  item: used grade 2
  available: 3520
  impact: 1.73
  response:
  - [0, 0]
  - [26.23, 0.05]
  - [41.83, 0.407]
  - [65.18, 0.507]
  - [110.67, 0.95]
- {name: grade 3, item: used grade 3, available: 2390, impact: 1.62, full_takeback_price: 89.5}
segments:
- {name: segment 1, size: 3275, critical_price: 759, reman_factor: 0.566}
- {name: segment 2, size: 3200, critical_price: 567, reman_factor: 0.214}
- {name: segment 3, size: 2750, critical_price: 771, reman_factor: 0.122}
- {name: segment 4, size: 3225, critical_price: 600, reman_factor: 0.354}
competitors:
- {name: premium, performance: 0.75, price: 658}
- {name: budget, performance: 0.5, price: 411}
- {name: rebuilt, performance: 0.7, price: 329, remanufactured: true}
items:
- {name: product}
- {name: part.1.1.1 working, recycling_cost: -0.223, recycling_impact: 0.0544}
- {name: part.1.1.1 faulty, recycling_cost: -0.31, recycling_impact: 0.0852}
- {name: part.1.1.1 ready, recycling_cost: -0.41, recycling_impact: 0.015, purchase_cost: 26.8125, purchase_impact: 5.148}
- {name: part.1.1.2 working, recycling_cost: 0.00651, recycling_impact: 0.0353}
- {name: part.1.1.2 faulty, recycling_cost: -0.199, recycling_impact: 0.00547}
- {name: part.1.1.2 ready, recycling_cost: -0.17, recycling_impact: 0.0388, purchase_cost: 14.963333, purchase_impact: 1.84116}
- {name: part.1.1.2b working, recycling_cost: -0.0396, recycling_impact: 0.0136}
- {name: part.1.1.2b faulty, recycling_cost: -0.0813, recycling_impact: 0.0158}
- {name: part.1.1.2b ready, recycling_cost: -0.0391, recycling_impact: 0.00543, purchase_cost: 3.862917, purchase_impact: 1.228725}
- {name: part.1.1.3 working, recycling_cost: -0.0443, recycling_impact: 0.0186}
- {name: part.1.1.3 faulty, recycling_cost: -0.097, recycling_impact: 0.0271}
- {name: part.1.1.3 ready, recycling_cost: 0.00385, recycling_impact: 0.0137, purchase_cost: 8.418667, purchase_impact: 2.31732,
  purchase_limit: 644}
- {name: part.1.1.4 working, recycling_cost: -0.365, recycling_impact: 0.0378}
- {name: part.1.1.4 faulty, recycling_cost: -0.495, recycling_impact: 0.0905}
- {name: part.1.1.4 ready, recycling_cost: -0.342, recycling_impact: 0.0913, purchase_cost: 24.295833, purchase_impact: 4.25775}
- {name: part.1.1.4b working, recycling_cost: -0.0378, recycling_impact: 0.00288}
- {name: part.1.1.4b faulty, recycling_cost: -0.0331, recycling_impact: 0.0075}
- {name: part.1.1.4b ready, recycling_cost: 0.00455, recycling_impact: 0.00299, purchase_cost: 2.93225, purchase_impact: 0.556335}
- {name: part.1.1 working, recycling_cost: -1.95, recycling_impact: 0.133}
- {name: part.1.1 faulty, recycling_cost: -0.618, recycling_impact: 0.108}
- {name: part.1.1 ready, recycling_cost: -0.677, recycling_impact: 0.0639}
- {name: part.1.2.1 working, recycling_cost: -0.446, recycling_impact: 0.0799}
- {name: part.1.2.1 faulty, recycling_cost: -0.303, recycling_impact: 0.0697}
- {name: part.1.2.1 ready, recycling_cost: -0.17, recycling_impact: 0.072, purchase_cost: 17.931, purchase_impact: 4.3785}
- {name: part.1.2.2 working, recycling_cost: -0.0598, recycling_impact: 0.00819}
- {name: part.1.2.2 faulty, recycling_cost: 0.00141, recycling_impact: 0.00312}
- {name: part.1.2.2 ready, recycling_cost: -0.111, recycling_impact: 0.0189, purchase_cost: 6.892333, purchase_impact: 0.817408}
- {name: part.1.2.2b working, recycling_cost: -0.0337, recycling_impact: 0.0135}
- {name: part.1.2.2b faulty, recycling_cost: -0.00439, recycling_impact: 0.013}
- {name: part.1.2.2b ready, recycling_cost: 0.00572, recycling_impact: 0.00181, purchase_cost: 4.053, purchase_impact: 0.9072}
- {name: part.1.2 working, recycling_cost: -0.941, recycling_impact: 0.164}
- {name: part.1.2 faulty, recycling_cost: -0.875, recycling_impact: 0.0226}
- {name: part.1.2 ready, recycling_cost: 0.0692, recycling_impact: 0.0974}
- {name: part.1 working, recycling_cost: -0.442, recycling_impact: 0.0249}
- {name: part.1 faulty, recycling_cost: -2.84, recycling_impact: 0.261}
- {name: part.1 ready, recycling_cost: -2.89, recycling_impact: 0.385}
- {name: part.2 working, recycling_cost: -0.00481, recycling_impact: 0.00454}
- {name: part.2 faulty, recycling_cost: -0.0213, recycling_impact: 0.00271}
- {name: part.2 ready, recycling_cost: -0.0184, recycling_impact: 0.00512, purchase_cost: 1.820475, purchase_impact: 0.39366}
- {name: part.3 working, recycling_cost: -0.0154, recycling_impact: 0.00424}
- {name: part.3 faulty, recycling_cost: -0.00341, recycling_impact: 0.00124}
- {name: part.3 ready, recycling_cost: -0.0128, recycling_impact: 0.000582, purchase_cost: 1.23375, purchase_impact: 0.222311}
- {name: part.3b working, recycling_cost: -0.309, recycling_impact: 0.0511}
- {name: part.3b faulty, recycling_cost: -0.349, recycling_impact: 0.00606}
- {name: part.3b ready, recycling_cost: -0.327, recycling_impact: 0.0581}
- {name: used grade 1, recycling_cost: -0.486, recycling_impact: 0.0261}
- {name: used grade 2, recycling_cost: -2.16, recycling_impact: 0.0599}
- {name: used grade 3, recycling_cost: -0.837, recycling_impact: 0.134}
operations:
- name: recondition part.1.2.2b
  cost: 0.117
  impact: 0.0861
  inputs: {part.1.2.2b working: 1}
  outputs: {part.1.2.2b ready: 1}
  uses: {labour: 0.00213}
- name: recondition part.3
  cost: 0.129
  impact: 0.0291
  inputs: {part.3 working: 1}
  outputs: {part.3 ready: 1}
  uses: {labour: 0.000887}
- name: repair part.1.1.1
  cost: 17.2
  impact: 3.24
  inputs: {part.1.1.1 faulty: 1}
  outputs: {part.1.1.1 ready: 0.519}
  uses: {labour: 0.0861}
- name: recondition part.3b
  cost: 0.488
  impact: 0.39
  inputs: {part.3b working: 1}
  outputs: {part.3b ready: 1}
  uses: {labour: 0.005}
- name: reuse part.1.2 whole
  cost: 11.7
  impact: 1.85
  inputs: {part.1.2 working: 1}
  outputs: {part.1.2 ready: 1}
  capacity: 620
  uses: {labour: 0.0865}
- name: open part.1 working
  cost: 0.52
  impact: 0.0721
  inputs: {part.1 working: 1}
  outputs: {part.1.1 working: 1, part.1.2 working: 1}
  uses: {labour: 0.00539}
- name: recondition part.1.1.2b
  cost: 7.12
  impact: 1.45
  inputs: {part.1.1.2b working: 1}
  outputs: {part.1.1.2b ready: 1}
  uses: {labour: 0.0151}
- name: open part.1.2 working
  cost: 0.471
  impact: 0.278
  inputs: {part.1.2 working: 1}
  outputs: {part.1.2.1 working: 1, part.1.2.2 working: 2, part.1.2.2b working: 1}
  uses: {labour: 0.00339}
- name: repair part.1.1.2
  cost: 5.62
  impact: 1.42
  inputs: {part.1.1.2 faulty: 1}
  outputs: {part.1.1.2 working: 0.763}
  uses: {labour: 0.0476}
- name: assemble product
  cost: 2.49
  impact: 0.529
  inputs: {part.1 ready: 1, part.2 ready: 4, part.3 ready: 4, part.3b ready: 1}
  outputs: {product: 1}
  uses: {labour: 0.0193}
- name: open part.1.2 faulty
  cost: 0.48
  impact: 0.286
  inputs: {part.1.2 faulty: 1}
  outputs: {part.1.2.1 working: 0.47, part.1.2.1 faulty: 0.53, part.1.2.2 working: 0.974, part.1.2.2 faulty: 1.026,
    part.1.2.2b working: 0.795, part.1.2.2b faulty: 0.205}
  uses: {labour: 0.00616}
- name: open part.1 faulty
  cost: 0.671
  impact: 0.303
  inputs: {part.1 faulty: 1}
  outputs: {part.1.1 working: 0.545, part.1.1 faulty: 0.455, part.1.2 working: 0.502, part.1.2 faulty: 0.498}
  uses: {labour: 0.00572}
- name: recondition part.1.1.2
  cost: 1.05
  impact: 0.116
  inputs: {part.1.1.2 working: 1}
  outputs: {part.1.1.2 ready: 1}
  uses: {labour: 0.00563}
- name: recondition part.1.2.2
  cost: 0.748
  impact: 0.0727
  inputs: {part.1.2.2 working: 1}
  outputs: {part.1.2.2 ready: 1}
  uses: {labour: 0.00428}
- name: assemble part.1
  cost: 0.798
  impact: 0.0915
  inputs: {part.1.1 ready: 1, part.1.2 ready: 1}
  outputs: {part.1 ready: 1}
  uses: {labour: 0.0132}
- name: recondition part.2
  cost: 0.206
  impact: 0.0276
  inputs: {part.2 working: 1}
  outputs: {part.2 ready: 1}
  uses: {labour: 0.000703}
- name: open part.1.1 faulty
  cost: 1.21
  impact: 0.0784
  inputs: {part.1.1 faulty: 1}
  outputs: {part.1.1.1 working: 0.416, part.1.1.1 faulty: 0.584, part.1.1.2 working: 1.2, part.1.1.2 faulty: 0.8,
    part.1.1.2b working: 2.708, part.1.1.2b faulty: 1.292, part.1.1.3 working: 0.97, part.1.1.3 faulty: 1.03, part.1.1.4 working: 0.514,
    part.1.1.4 faulty: 0.486, part.1.1.4b working: 2.756, part.1.1.4b faulty: 1.244}
  uses: {labour: 0.00701}
- name: recondition part.1.1.4b
  cost: 0.238
  impact: 0.0185
  inputs: {part.1.1.4b working: 1}
  outputs: {part.1.1.4b ready: 1}
  uses: {labour: 0.00153}
- name: assemble part.1.1
  cost: 2.71
  impact: 0.373
  inputs: {part.1.1.1 ready: 1, part.1.1.2 ready: 2, part.1.1.2b ready: 4, part.1.1.3 ready: 2, part.1.1.4 ready: 1,
    part.1.1.4b ready: 4}
  outputs: {part.1.1 ready: 1}
  uses: {labour: 0.00697}
- name: assemble part.1.2
  cost: 1.83
  impact: 0.258
  inputs: {part.1.2.1 ready: 1, part.1.2.2 ready: 2, part.1.2.2b ready: 1}
  outputs: {part.1.2 ready: 1}
  uses: {labour: 0.0136}
- name: recondition part.1.1.3
  cost: 0.383
  impact: 0.061
  inputs: {part.1.1.3 working: 1}
  outputs: {part.1.1.3 ready: 1}
  uses: {labour: 0.00362}
- name: open grade 1
  cost: 2.7
  impact: 0.579
  inputs: {used grade 1: 1}
  outputs: {part.1 working: 0.977, part.1 faulty: 0.023, part.2 working: 3.804, part.2 faulty: 0.196, part.3 working: 3.888,
    part.3 faulty: 0.112, part.3b working: 0.911, part.3b faulty: 0.089}
  uses: {labour: 0.00592}
- name: recondition part.1.2.1
  cost: 2.7
  impact: 0.14
  inputs: {part.1.2.1 working: 1}
  outputs: {part.1.2.1 ready: 1}
  uses: {labour: 0.0132}
- name: repair part.1.2.2b
  cost: 0.698
  impact: 0.331
  inputs: {part.1.2.2b faulty: 1}
  outputs: {part.1.2.2b ready: 0.693}
  capacity: 854
  fixed_cost: 7160
  uses: {labour: 0.00811}
- name: open grade 3
  cost: 1.25
  impact: 0.456
  inputs: {used grade 3: 1}
  outputs: {part.1 working: 0.58, part.1 faulty: 0.42, part.2 working: 2.24, part.2 faulty: 1.76, part.3 working: 2.704,
    part.3 faulty: 1.296, part.3b working: 0.594, part.3b faulty: 0.406}
  uses: {labour: 0.0193}
- name: recondition part.1.1.1
  cost: 1.86
  impact: 0.127
  inputs: {part.1.1.1 working: 1}
  outputs: {part.1.1.1 ready: 1}
  uses: {labour: 0.0183}
- name: open part.1.1 working
  cost: 1.44
  impact: 0.299
  inputs: {part.1.1 working: 1}
  outputs: {part.1.1.1 working: 1, part.1.1.2 working: 2, part.1.1.2b working: 4, part.1.1.3 working: 2, part.1.1.4 working: 1,
    part.1.1.4b working: 4}
  uses: {labour: 0.00763}
- name: recondition part.1.1.4
  cost: 3.53
  impact: 0.526
  inputs: {part.1.1.4 working: 1}
  outputs: {part.1.1.4 ready: 1}
  uses: {labour: 0.00763}
- name: open grade 2
  cost: 1.05
  impact: 0.456
  inputs: {used grade 2: 1}
  outputs: {part.1 working: 0.8, part.1 faulty: 0.2, part.2 working: 3.58, part.2 faulty: 0.42, part.3 working: 3.132,
    part.3 faulty: 0.868, part.3b working: 0.849, part.3b faulty: 0.151}
  uses: {labour: 0.0163}
- name: repair part.1.1.4b
  cost: 1.37
  impact: 0.148
  inputs: {part.1.1.4b faulty: 1}
  outputs: {part.1.1.4b working: 0.913}
  uses: {labour: 0.00823}
resources:
- {name: labour, capacity: 1310}
