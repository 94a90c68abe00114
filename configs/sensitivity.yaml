# A sensitivity analysis: profit as the takeback quota rises.
scenarios: [smartphone]
seeds: 3
deltas: [0]
grid:
  takeback.minimum_rate: [0, 0.2, 0.4, 0.6, 0.8]
  evaluations: 100000
