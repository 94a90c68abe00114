format: 1
name: diesel-engine
description: 'Invented data. Exchange engines for trucks, as items and operations: response curves, logit demand,
  a quota, fixed costs, scarce new crankshafts, shared workshop hours, and rival routes to the same part.'
units: {currency: USD, impact: kg CO2e}
product: {item: Exchange engine, performance: 1, reman_performance: 0.92, new_cost: 8900, new_impact: 4300, distribution_cost: 260,
  distribution_impact: 45, fixed_cost: 350000}
takeback: {discard_impact: 180, minimum_rate: 0.1}
grades:
- name: running
  item: Running core
  available: 900
  impact: 60
  response:
  - [0, 0]
  - [900, 0.08]
  - [1800, 0.6]
  - [3600, 0.9]
- name: seized
  item: Seized core
  available: 2200
  impact: 60
  response:
  - [0, 0.12]
  - [250, 0.12]
  - [900, 0.55]
  - [2600, 0.85]
segments:
- {name: Fleets, size: 3000, demand: logit, price_coefficient: -0.00042, performance_coefficient: 5.6, reman_coefficient: -1.3}
- {name: Owner-drivers, size: 2400, demand: logit, price_coefficient: -0.00075, performance_coefficient: 7, reman_coefficient: -0.4,
  no_purchase_utility: 0.3}
competitors:
- {name: Rival new engine, performance: 0.97, price: 12500}
- {name: Independent rebuild, performance: 0.75, price: 6900, remanufactured: true}
items:
- {name: Exchange engine}
- {name: Untested engine, recycling_cost: -150, recycling_impact: 70}
- {name: Running core, recycling_cost: -150, recycling_impact: 70}
- {name: Seized core, recycling_cost: -150, recycling_impact: 70}
- {name: Block (worn), recycling_cost: -70, recycling_impact: 30}
- {name: Block (cracked), recycling_cost: -70, recycling_impact: 30}
- {name: Block (ready), recycling_cost: -70, recycling_impact: 30, purchase_cost: 2900, purchase_impact: 1850}
- {name: Crankshaft (worn), recycling_cost: -20, recycling_impact: 8}
- {name: Crankshaft (scored), recycling_cost: -20, recycling_impact: 8}
- {name: Crankshaft (ready), recycling_cost: -20, recycling_impact: 8, purchase_cost: 1500, purchase_impact: 620,
  purchase_limit: 150}
- {name: Head (worn), recycling_cost: -25, recycling_impact: 10}
- {name: Head (ready), recycling_cost: -25, recycling_impact: 10, purchase_cost: 1400, purchase_impact: 780}
- {name: Injector (worn), recycling_impact: 0.5}
- {name: Injector (ready), recycling_impact: 0.5, purchase_cost: 190, purchase_impact: 55}
- {name: Seal and piston kit, purchase_cost: 780, purchase_impact: 480}
operations:
- name: Overhaul running core
  cost: 900
  impact: 110
  inputs: {Running core: 1, Seal and piston kit: 1}
  outputs: {Untested engine: 0.8, Seized core: 0.2}
  capacity: 300
  uses: {Workshop hours: 12}
- name: Strip running core
  cost: 240
  impact: 35
  inputs: {Running core: 1}
  outputs: {Block (worn): 0.97, Block (cracked): 0.03, Crankshaft (worn): 0.9, Crankshaft (scored): 0.1, Head (worn): 0.9,
    Injector (worn): 5.4}
  uses: {Workshop hours: 4}
- name: Strip seized core
  cost: 310
  impact: 40
  inputs: {Seized core: 1}
  outputs: {Block (worn): 0.55, Block (cracked): 0.35, Crankshaft (worn): 0.25, Crankshaft (scored): 0.55, Head (worn): 0.65,
    Injector (worn): 3.9}
  uses: {Workshop hours: 5}
- name: Bore block
  cost: 380
  impact: 90
  inputs: {Block (worn): 1}
  outputs: {Block (ready): 1}
  uses: {Workshop hours: 4}
- name: Weld block
  cost: 1150
  impact: 160
  inputs: {Block (cracked): 1}
  outputs: {Block (worn): 0.7}
  fixed_cost: 220000
  uses: {Workshop hours: 6}
- name: Grind crankshaft
  cost: 190
  impact: 30
  inputs: {Crankshaft (worn): 1}
  outputs: {Crankshaft (ready): 0.95}
  uses: {Workshop hours: 2}
- name: Laser-clad crankshaft
  cost: 520
  impact: 85
  inputs: {Crankshaft (scored): 1}
  outputs: {Crankshaft (ready): 0.85}
  fixed_cost: 260000
  uses: {Workshop hours: 2}
- name: Rebuild head
  cost: 420
  impact: 95
  inputs: {Head (worn): 1}
  outputs: {Head (ready): 0.95}
  uses: {Workshop hours: 3}
- name: Rebuild injector
  cost: 165
  impact: 6
  inputs: {Injector (worn): 1}
  outputs: {Injector (ready): 0.8}
  uses: {Workshop hours: 0.4}
- name: Assemble engine
  cost: 650
  impact: 60
  inputs: {Block (ready): 1, Crankshaft (ready): 1, Head (ready): 1, Injector (ready): 6, Seal and piston kit: 1}
  outputs: {Untested engine: 1}
  uses: {Workshop hours: 9}
- name: Test engine
  cost: 210
  impact: 120
  inputs: {Untested engine: 1}
  outputs: {Exchange engine: 1}
  uses: {Test bench hours: 3}
resources:
- {name: Workshop hours, capacity: 42000}
- {name: Test bench hours, capacity: 6500}
