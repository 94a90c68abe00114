{evaluations: 150000, polish: false, population: 632, crossover_rate: 0.915336330669184, crossover_eta: 3.017185163762894,
  line_crossover: 0.1781255905209808, mating_reach: 0.036708269770297335, mutated_genes: 0.626138149688208, mutation_eta: 5.601606907962503}
