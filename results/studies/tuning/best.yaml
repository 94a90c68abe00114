{evaluations: 100000, polish: false, population: 387, crossover_rate: 0.8963845334592014, crossover_eta: 40.895828732381396,
  line_crossover: 0.5843545686649314, mating_reach: 0.10521779592040414, mutated_genes: 0.30722410192918076, mutation_eta: 1.0613300784711934}
