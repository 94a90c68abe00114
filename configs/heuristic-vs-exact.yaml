# The heuristic against the proven bound, and what its repair and its polish contribute.
scenarios: [smartphone, products/small-extras.yaml, products/large.yaml]
seeds: 10
steps: 3
grid:
  repair: [true, false]
  polish: [true, false]
  evaluations: 300000
