name: harvest
description: Invented data. A business that builds nothing, and sells the parts of what it takes back.
grades:
- {name: worn, item: worn drill, available: 200, full_takeback_price: 40}
- {name: dead, item: dead drill, available: 100, full_takeback_price: 10}
items:
- {name: worn drill}
- {name: dead drill}
- {name: motor, sale_price: 30, sale_saving: 8}
- {name: chuck, sale_price: 6, sale_saving: 1, sale_limit: 120, part_number: '0042'}
operations:
- {name: strip worn, cost: 4, inputs: {worn drill: 1}, outputs: {motor: 0.9, chuck: 1}}
- {name: strip dead, cost: 4, inputs: {dead drill: 1}, outputs: {motor: 0.2, chuck: 0.9}}
