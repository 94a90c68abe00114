format: 2
description: >-
  Lot sizing after Wagner and Whitin, with the figures of stockpyl's documentation: demand 90, 120, 80, 70, a set-up of
  500 and holding of 2 cost 1,380. Cores are free, and 360 units at 100 earn 36,000, so the best profit is 34,620.
offers:
- {name: Widget, item: widget, performance: 1, min_price: 100, max_price: 100, capacity: 90, avoided_impact: 1}
grades:
- {name: used, item: core, available: 400, response: [[0, 1], [1, 1]]}
segments:
- {name: all, size: 10000, critical_price: 1000, reman_factor: 1, outside_utility: 0.1}
items:
- {name: widget, holding_cost: 2}
- {name: core}
operations:
- {name: make, fixed_cost: 500, inputs: {core: 1}, outputs: {widget: 1}}
periods:
- {name: P1}
- {name: P2, set: {offers.Widget.capacity: 120}}
- {name: P3, set: {offers.Widget.capacity: 80}}
- {name: P4, set: {offers.Widget.capacity: 70}}
