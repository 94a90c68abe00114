format: 1
name: smartphone-bom
description: >-
  The case study of M. Kwak and H. Kim, "Green profit maximization through integrated pricing and
  production planning for a line of new and remanufactured products", Journal of Cleaner Production (2016),
  doi:10.1016/j.jclepro.2016.10.121. Written as a bill of materials; it has the same optima as smartphone.
extends: smartphone
# new_cost follows from the parts. They give an impact of 38.93, but the paper's rounded 38.9 is kept.
product: {new_cost: null}
parts:
- name: Phone
  open_cost: 1.5
  open_impact: 0.05
  assemble_cost: 2
  assemble_impact: 0.01
  recycling_cost: -0.74
  recycling_impact: 0.55
- {name: Front screen, parent: Phone, works: {good: 1, poor: 0.333}, open_cost: 0.5, open_impact: 1.19,
  assemble_cost: 1.5, assemble_impact: 1.19, recycling_cost: -0.24, recycling_impact: 0.11}
- {name: Digitizer, parent: Front screen, works_in_faulty: 0.38, purchase_cost: 14, purchase_impact: 4.75,
  recondition_cost: 0.8, recondition_impact: 0.47, recycling_cost: -0.1, recycling_impact: 0.04}
- {name: LCD screen, parent: Front screen, works_in_faulty: 0.545, purchase_cost: 22, purchase_impact: 4.75,
  recondition_cost: 0.5, recondition_impact: 0.47, recycling_cost: -0.1, recycling_impact: 0.04}
- {name: Ear speaker, parent: Front screen, works_in_faulty: 0.718, purchase_cost: 4, purchase_impact: 1.19,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.02, recycling_impact: 0.01}
- {name: Frame, parent: Front screen, works_in_faulty: 0.804, purchase_cost: 12, purchase_impact: 1.19,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.02, recycling_impact: 0.01}
- {name: Dock connector, parent: Phone, works: {good: 1, poor: 0.741}, open_cost: 0.5, open_impact: 0.33,
  assemble_cost: 1.5, assemble_impact: 0.33, recycling_cost: -0.07, recycling_impact: 0.03}
- {name: Antenna, parent: Dock connector, works_in_faulty: 0.587, purchase_cost: 4, purchase_impact: 0.47,
  recondition_cost: 0.5, recondition_impact: 0.05, recycling_cost: -0.01, recycling_impact: 0}
- {name: Charger port, parent: Dock connector, works_in_faulty: 0.365, purchase_cost: 6, purchase_impact: 1.19,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.02, recycling_impact: 0.01}
- {name: Loudspeaker, parent: Dock connector, works_in_faulty: 0.606, purchase_cost: 4, purchase_impact: 1.19,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.02, recycling_impact: 0.01}
- {name: Microphone, parent: Dock connector, works_in_faulty: 0.587, purchase_cost: 3.6, purchase_impact: 0.47,
  recondition_cost: 0.5, recondition_impact: 0.05, recycling_cost: -0.01, recycling_impact: 0}
- {name: Rear panel, parent: Phone, works: {good: 1, poor: 0.6}, open_cost: 0.5, open_impact: 0.83,
  assemble_cost: 1.5, assemble_impact: 0.83, recycling_cost: -0.17, recycling_impact: 0.08}
- {name: Rear casing, parent: Rear panel, works_in_faulty: 0.407, purchase_cost: 30, purchase_impact: 4.75,
  recondition_cost: 0.5, recondition_impact: 0.47, recycling_cost: -0.1, recycling_impact: 0.04}
- {name: Headphone jack, parent: Rear panel, works_in_faulty: 0.478, purchase_cost: 5.6, purchase_impact: 1.19,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.02, recycling_impact: 0.01}
- {name: Wi-Fi antenna, parent: Rear panel, works_in_faulty: 0.496, purchase_cost: 4, purchase_impact: 1.19,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.02, recycling_impact: 0.01}
- {name: Vibrator, parent: Rear panel, works_in_faulty: 0.496, purchase_cost: 4, purchase_impact: 1.19,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.02, recycling_impact: 0.01}
- {name: Logic board, parent: Phone, works: {good: 1, poor: 0.793}, purchase_cost: 100, purchase_impact: 5.59,
  recondition_cost: 0.5, recondition_impact: 0.56, recycling_cost: -0.23, recycling_impact: 0.05}
- {name: Camera, parent: Phone, works: {good: 1, poor: 0.787}, purchase_cost: 4, purchase_impact: 1.24,
  recondition_cost: 0.5, recondition_impact: 0.12, recycling_cost: -0.03, recycling_impact: 0.01}
- {name: Battery, parent: Phone, works: {good: 1, poor: 0.792}, purchase_cost: 6, purchase_impact: 6.18,
  recondition_cost: 0.5, recondition_impact: 0.62, recycling_cost: -0.08, recycling_impact: 0.06}
