# Population size and amount of mutation, at a fixed budget.
scenarios: [smartphone, products/large.yaml]
seeds: 6
steps: 3
gap: 1e-4
grid:
  population: [25, 100, 400, 1600]
  mutated_genes: [0, 0.5, 2, 8]
  evaluations: 100000
  polish: false
