{evaluations: 150000, polish: false, population: 783, crossover_rate: 0.9082936507023474, crossover_eta: 21.89736966730562,
  line_crossover: 0.6325468618304143, mating_reach: 0.1295714847539721, mutated_genes: 2.158991488153664, mutation_eta: 1.9762700551795418}
