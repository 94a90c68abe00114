# The heuristic against the proven bound, and what its repair and its polish contribute at equal totals.
scenarios: [smartphone, products/small-extras.yaml, products/large.yaml]
seeds: 6
steps: 3
exact_time_limit: 10
grid:
  repair: [true, false]
  polish: [true, false]
  evaluations: 400000  # in all; the search then has enough to polish the front too
