# Every algorithm on the same problem with the same budget. Random search is the floor.
scenarios: [smartphone]
seeds: 10
steps: 3
gap: 1e-4
grid:
  algorithm: [nsga2, pymoo-nsga2, pymoo-smsemoa, pymoo-nsga3, random]
  population: 100
  evaluations: 10000
  polish: false
