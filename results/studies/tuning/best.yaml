{evaluations: 150000, polish: false, population: 487, crossover_rate: 0.9023543405966727, crossover_eta: 15.117946877054047,
  line_crossover: 0.7096932953334237, mating_reach: 0.11539579466608212, mutated_genes: 2.4410916747372893, mutation_eta: 1.7954805811473156}
