scenarios: [tiny.yaml]
seeds: 1
steps: 2
grid:
  polish: [true, false]
  population: 8
  evaluations: 400
  operations.assemble.outputs.lamp: [1, 0.9]
