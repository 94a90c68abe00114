format: 1
name: office-chair
description: 'Invented data. An office chair as a bill of materials: three levels, quantities above one, a screw
  that two assemblies share, repairs with losses, and a base that may be reused whole.'
units: {currency: EUR, impact: kg CO2e}
product: {performance: 0.8, distribution_cost: 18, distribution_impact: 3, fixed_cost: 0}
takeback: {discard_impact: 9, minimum_rate: 0}
grades:
- {name: good, available: 2500, impact: 4, full_takeback_price: 110}
- {name: poor, available: 6000, impact: 4, full_takeback_price: 70}
segments:
- {name: Corporate, size: 9000, critical_price: 750, reman_factor: 0.35}
- {name: Home office, size: 12000, critical_price: 420, reman_factor: 0.7}
competitors:
- {name: Designer brand, performance: 0.9, price: 620}
- {name: Flat-pack, performance: 0.45, price: 170}
parts:
- {name: Chair, open_cost: 6, open_impact: 0.2, assemble_cost: 9, assemble_impact: 0.5, recycling_cost: -2, recycling_impact: 3}
- name: Seat
  parent: Chair
  works: {good: 0.7, poor: 0.2}
  open_cost: 3
  assemble_cost: 4
- {name: Shell, parent: Seat, works_in_faulty: 0.85, purchase_cost: 34, purchase_impact: 19, recondition_cost: 3,
  recondition_impact: 0.4}
- {name: Cushion, parent: Seat, works_in_faulty: 0.1, purchase_cost: 22, purchase_impact: 14, recondition_cost: 6,
  recondition_impact: 1, repair_cost: 21, repair_impact: 3, repair_yield: 0.8}
- {name: Screw, parent: Seat, quantity: 6, works_in_faulty: 0.9, purchase_cost: 0.1, purchase_impact: 0.05, recondition_cost: 0.15}
- name: Mechanism
  parent: Chair
  works: {good: 0.95, poor: 0.6}
  purchase_cost: 48
  purchase_impact: 21
  recondition_cost: 5
  recondition_impact: 0.5
  repair_cost: 19
  repair_impact: 2
  repair_yield: 0.7
  recycling_cost: -0.8
- name: Base
  parent: Chair
  works: {good: 0.8, poor: 0.35}
  open_cost: 2
  recondition_cost: 7
  recondition_impact: 0.6
  assemble_cost: 3
- {name: Star, parent: Base, works_in_faulty: 0.9, purchase_cost: 26, purchase_impact: 24, recondition_cost: 4,
  recondition_impact: 0.5, recycling_cost: -2.5}
- {name: Castor, parent: Base, quantity: 5, works_in_faulty: 0.5, purchase_cost: 1.6, purchase_impact: 0.8, recondition_cost: 0.5}
- {name: Screw, parent: Base, quantity: 4, works_in_faulty: 0.9}
