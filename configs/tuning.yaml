# For `greenprofit tune`: the search behind the package's defaults.
scenarios:
- smartphone
- diesel-engine
- products/small-extras.yaml
- products/medium.yaml
- products/large.yaml
seeds: 2
test_seeds: 10
trials: 60
steps: 3
gap: 1e-4
grid:
  population: {low: 30, high: 800, log: true}
  crossover_rate: {low: 0.3, high: 1}
  crossover_eta: {low: 1, high: 50, log: true}
  line_crossover: {low: 0, high: 1}
  mating_reach: {low: 0.01, high: 1, log: true}
  mutated_genes: {low: 0.2, high: 6, log: true}
  mutation_eta: {low: 1, high: 200, log: true}
  evaluations: 150000
  polish: false  # so that the variation alone is judged
