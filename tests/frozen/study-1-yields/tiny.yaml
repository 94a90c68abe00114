# Invented data: a lamp with one part that is worth keeping.
format: 1
name: lamp
product: {item: lamp, performance: 0.7, new_cost: 30, new_impact: 10}
takeback: {discard_impact: 1}
grades:
- {name: used, item: used lamp, available: 40, full_takeback_price: 30}
segments:
- {name: all, size: 60, critical_price: 100, reman_factor: 0.5}
competitors:
- {name: rival, performance: 0.6, price: 60}
items:
- {name: lamp}
- {name: used lamp}
- {name: base, purchase_cost: 15, purchase_impact: 6}
operations:
- {name: open, cost: 1, inputs: {used lamp: 1}, outputs: {base: 0.75}}
- {name: assemble, cost: 2, impact: 0.5, inputs: {base: 1}, outputs: {lamp: 1}}
