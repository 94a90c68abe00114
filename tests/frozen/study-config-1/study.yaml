format: 1
scenarios: [smartphone]
seeds: [1, 5]
deltas: [0, 60000]
gap: 1e-4
exact_time_limit: 30
trials: 20
test_seeds: 4
objective: igd_plus
grid:
  population: [8, 16]
  polish: false
  mutation_eta: {low: 2, high: 50, log: true}
  grades.good.available: [1500, 3000]
