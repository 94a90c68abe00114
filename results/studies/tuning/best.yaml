{evaluations: 100000, polish: false, population: 561, crossover_rate: 0.9986110113596014, crossover_eta: 1.4591079778241711,
  line_crossover: 0.40797716435474507, mating_reach: 0.22191808119690912, mutated_genes: 0.4133893022682709, mutation_eta: 1.3672310137183856}
