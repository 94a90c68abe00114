# For `greenprofit tune`: a search over the settings of nsga2, whose winner is held against the defaults.
scenarios:
- smartphone
- diesel-engine
- products/small-extras.yaml
- products/large.yaml
seeds: 1
test_seeds: 10
trials: 50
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
  evaluations: 100000
  polish: false  # so that the variation alone is judged
