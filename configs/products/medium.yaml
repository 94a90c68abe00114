format: 1
name: synthetic-20-2
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: product, performance: 0.7, new_cost: 211.12, new_impact: 36.84, distribution_cost: 13.5, distribution_impact: 0.05,
  fixed_cost: 0}
takeback: {discard_impact: 5.07, minimum_rate: 0}
grades:
- {name: grade 1, item: used grade 1, available: 1660, impact: 1.57, full_takeback_price: 145}
- {name: grade 2, item: used grade 2, available: 1990, impact: 2.23, full_takeback_price: 91.33}
segments:
- {name: segment 1, size: 3100, critical_price: 667, reman_factor: 0.532}
- {name: segment 2, size: 3700, critical_price: 821, reman_factor: 0.667, outside_utility: 0.0228}
- {name: segment 3, size: 2890, critical_price: 726, reman_factor: 0.335}
competitors:
- {name: premium, performance: 0.75, price: 676}
- {name: budget, performance: 0.5, price: 422}
- {name: rebuilt, performance: 0.7, price: 338, remanufactured: true}
items:
- {name: product}
- {name: part.1.1 working, recycling_cost: -0.0918, recycling_impact: 0.0289}
- {name: part.1.1 faulty, recycling_cost: -0.228, recycling_impact: 0.0214}
- {name: part.1.1 ready, recycling_cost: -0.157, recycling_impact: 0.0359, purchase_cost: 15.732, purchase_impact: 2.103948}
- {name: part.1.1b working, recycling_cost: -0.0655, recycling_impact: 0.00279}
- {name: part.1.1b faulty, recycling_cost: -0.071, recycling_impact: 0.00806}
- {name: part.1.1b ready, recycling_cost: -0.0531, recycling_impact: 0.00812, purchase_cost: 5.7509, purchase_impact: 0.578426}
- {name: part.1.2 working, recycling_cost: -0.0191, recycling_impact: 0.00404}
- {name: part.1.2 faulty, recycling_cost: 0.000793, recycling_impact: 0.00413}
- {name: part.1.2 ready, recycling_cost: -0.00391, recycling_impact: 0.00292, purchase_cost: 2.748, purchase_impact: 0.482274}
- {name: part.1 working, recycling_cost: 0.00742, recycling_impact: 0.0782}
- {name: part.1 faulty, recycling_cost: -0.279, recycling_impact: 0.024}
- {name: part.1 ready, recycling_cost: -0.386, recycling_impact: 0.0756}
- {name: part.2.1.1 working, recycling_cost: 0.00166, recycling_impact: 0.0304}
- {name: part.2.1.1 faulty, recycling_cost: -0.19, recycling_impact: 0.0107}
- {name: part.2.1.1 ready, recycling_cost: -0.0208, recycling_impact: 0.038, purchase_cost: 7.1568, purchase_impact: 2.15712}
- {name: part.2.1.2 working, recycling_cost: -0.0677, recycling_impact: 5.56e-05}
- {name: part.2.1.2 faulty, recycling_cost: -0.056, recycling_impact: 0.0228}
- {name: part.2.1.2 ready, recycling_cost: -0.116, recycling_impact: 0.0279, purchase_cost: 5.59494, purchase_impact: 1.93671}
- {name: part.2.1.3 working, recycling_cost: -0.0275, recycling_impact: 0.024}
- {name: part.2.1.3 faulty, recycling_cost: -0.025, recycling_impact: 0.023}
- {name: part.2.1.3 ready, recycling_cost: -0.0332, recycling_impact: 0.0126, purchase_cost: 4.625, purchase_impact: 1.277388}
- {name: part.2.1.3b working, recycling_cost: 0.00246, recycling_impact: 0.00426}
- {name: part.2.1.3b faulty, recycling_cost: -0.00836, recycling_impact: 0.00626}
- {name: part.2.1.3b ready, recycling_cost: -0.00951, recycling_impact: 0.00165, purchase_cost: 2.35625, purchase_impact: 0.284816}
- {name: part.2.1.4.1.1 working, recycling_cost: -0.051, recycling_impact: 0.00993}
- {name: part.2.1.4.1.1 faulty, recycling_cost: -0.0613, recycling_impact: 0.00509}
- {name: part.2.1.4.1.1 ready, recycling_cost: -0.0605, recycling_impact: 0.00677, purchase_cost: 4.0425, purchase_impact: 0.587412}
- {name: part.2.1.4.1.2 working, recycling_cost: -0.0322, recycling_impact: 0.00419}
- {name: part.2.1.4.1.2 faulty, recycling_cost: -0.000305, recycling_impact: 0.019}
- {name: part.2.1.4.1.2 ready, recycling_cost: -0.0217, recycling_impact: 0.00856, purchase_cost: 5.5896, purchase_impact: 0.958781}
- {name: part.2.1.4.1.2b working, recycling_cost: 0.00224, recycling_impact: 0.00483}
- {name: part.2.1.4.1.2b faulty, recycling_cost: -0.00332, recycling_impact: 0.00646}
- {name: part.2.1.4.1.2b ready, recycling_cost: -0.0769, recycling_impact: 0.00311, purchase_cost: 3.02325, purchase_impact: 0.699219}
- {name: part.2.1.4.1 working, recycling_cost: -0.398, recycling_impact: 0.0781}
- {name: part.2.1.4.1 faulty, recycling_cost: -0.455, recycling_impact: 0.053}
- {name: part.2.1.4.1 ready, recycling_cost: -0.524, recycling_impact: 0.0403}
- {name: part.2.1.4.2.1.1 working, recycling_cost: -0.0166, recycling_impact: 0.0451}
- {name: part.2.1.4.2.1.1 faulty, recycling_cost: -0.0694, recycling_impact: 0.0262}
- {name: part.2.1.4.2.1.1 ready, recycling_cost: -0.16, recycling_impact: 0.0426, purchase_cost: 12.4062, purchase_impact: 2.8188}
- {name: part.2.1.4.2.1.2 working, recycling_cost: 0.0222, recycling_impact: 0.00601}
- {name: part.2.1.4.2.1.2 faulty, recycling_cost: -0.123, recycling_impact: 0.00274}
- {name: part.2.1.4.2.1.2 ready, recycling_cost: -0.206, recycling_impact: 0.0368, purchase_cost: 14.25, purchase_impact: 1.389204}
- {name: part.2.1.4.2.1.3 working, recycling_cost: -0.0574, recycling_impact: 0.00403}
- {name: part.2.1.4.2.1.3 faulty, recycling_cost: -0.0391, recycling_impact: 0.00275}
- {name: part.2.1.4.2.1.3 ready, recycling_cost: -0.0744, recycling_impact: 0.0153, purchase_cost: 6.255, purchase_impact: 1.1178}
- {name: part.2.1.4.2.1 working, recycling_cost: -0.119, recycling_impact: 0.0504}
- {name: part.2.1.4.2.1 faulty, recycling_cost: -0.126, recycling_impact: 0.0875}
- {name: part.2.1.4.2.1 ready, recycling_cost: -0.347, recycling_impact: 0.0796}
- {name: part.2.1.4.2.2 working, recycling_cost: -0.0065, recycling_impact: 0.0346}
- {name: part.2.1.4.2.2 faulty, recycling_cost: -0.138, recycling_impact: 0.0198}
- {name: part.2.1.4.2.2 ready, recycling_cost: -0.000549, recycling_impact: 0.0176, purchase_cost: 7.875, purchase_impact: 2.3625}
- {name: part.2.1.4.2 working, recycling_cost: -0.309, recycling_impact: 0.115}
- {name: part.2.1.4.2 faulty, recycling_cost: -0.559, recycling_impact: 0.133}
- {name: part.2.1.4.2 ready, recycling_cost: -0.289, recycling_impact: 0.0705}
- {name: part.2.1.4 working, recycling_cost: -0.579, recycling_impact: 0.169}
- {name: part.2.1.4 faulty, recycling_cost: -1.3, recycling_impact: 0.149}
- {name: part.2.1.4 ready, recycling_cost: 0.0244, recycling_impact: 0.232}
- {name: part.2.1 working, recycling_cost: -0.183, recycling_impact: 0.285}
- {name: part.2.1 faulty, recycling_cost: -2.07, recycling_impact: 0.198}
- {name: part.2.1 ready, recycling_cost: 0.201, recycling_impact: 0.268}
- {name: part.2.2.1 working, recycling_cost: -0.0347, recycling_impact: 0.0022}
- {name: part.2.2.1 faulty, recycling_cost: -0.0261, recycling_impact: 0.00219}
- {name: part.2.2.1 ready, recycling_cost: -0.0365, recycling_impact: 0.00905, purchase_cost: 3.36, purchase_impact: 0.5859}
- {name: part.2.2.2 working, recycling_cost: -0.143, recycling_impact: 0.00922}
- {name: part.2.2.2 faulty, recycling_cost: -0.155, recycling_impact: 0.03}
- {name: part.2.2.2 ready, recycling_cost: -0.0908, recycling_impact: 0.0254, purchase_cost: 6.63166, purchase_impact: 1.975428}
- {name: part.2.2.3 working, recycling_cost: 0.0141, recycling_impact: 0.043}
- {name: part.2.2.3 faulty, recycling_cost: -0.056, recycling_impact: 0.0504}
- {name: part.2.2.3 ready, recycling_cost: 0.00938, recycling_impact: 0.0437, purchase_cost: 21.574, purchase_impact: 2.898}
- {name: part.2.2.3b working, recycling_cost: -0.0715, recycling_impact: 0.00219}
- {name: part.2.2.3b faulty, recycling_cost: 0.0022, recycling_impact: 0.00787}
- {name: part.2.2.3b ready, recycling_cost: -0.0809, recycling_impact: 0.0242, purchase_cost: 6.84978, purchase_impact: 1.006855}
- {name: part.2.2.4 working, recycling_cost: -0.00862, recycling_impact: 0.0018}
- {name: part.2.2.4 faulty, recycling_cost: -0.000197, recycling_impact: 0.00138}
- {name: part.2.2.4 ready, recycling_cost: -0.0166, recycling_impact: 0.00191, purchase_cost: 0.91164, purchase_impact: 0.241542}
- {name: part.2.2.4b working, recycling_cost: -0.124, recycling_impact: 0.0226}
- {name: part.2.2.4b faulty, recycling_cost: -0.0778, recycling_impact: 0.0207}
- {name: part.2.2.4b ready, recycling_cost: -0.126, recycling_impact: 0.0139}
- {name: part.2.2 working, recycling_cost: -0.679, recycling_impact: 0.215}
- {name: part.2.2 faulty, recycling_cost: -0.682, recycling_impact: 0.102}
- {name: part.2.2 ready, recycling_cost: -0.382, recycling_impact: 0.0684}
- {name: part.2 working, recycling_cost: -2.75, recycling_impact: 0.0899}
- {name: part.2 faulty, recycling_cost: -0.895, recycling_impact: 0.0563}
- {name: part.2 ready, recycling_cost: 0.233, recycling_impact: 0.397}
- {name: used grade 1, recycling_cost: -3.38, recycling_impact: 0.354}
- {name: used grade 2, recycling_cost: -1.26, recycling_impact: 0.618}
operations:
- name: recondition part.2.2.4b
  cost: 0.457
  impact: 0.146
  inputs: {part.2.2.4b working: 1}
  outputs: {part.2.2.4b ready: 1}
- name: open part.2.1.4 working
  cost: 0.567
  impact: 0.182
  inputs: {part.2.1.4 working: 1}
  outputs: {part.2.1.4.1 working: 1, part.2.1.4.2 working: 1}
- name: assemble product
  cost: 2.06
  impact: 0.452
  inputs: {part.1 ready: 1, part.2 ready: 1}
  outputs: {product: 1}
- name: open part.2.1.4.2.1 faulty
  cost: 0.64
  impact: 0.14
  inputs: {part.2.1.4.2.1 faulty: 1}
  outputs: {part.2.1.4.2.1.1 working: 0.556, part.2.1.4.2.1.1 faulty: 0.444, part.2.1.4.2.1.2 working: 0.674, part.2.1.4.2.1.2 faulty: 0.326,
    part.2.1.4.2.1.3 working: 0.53, part.2.1.4.2.1.3 faulty: 0.47}
- name: assemble part.2.2
  cost: 1.58
  impact: 0.0735
  inputs: {part.2.2.1 ready: 4, part.2.2.2 ready: 1, part.2.2.3 ready: 1, part.2.2.3b ready: 1, part.2.2.4 ready: 2,
    part.2.2.4b ready: 1}
  outputs: {part.2.2 ready: 1}
- name: repair part.2.1.4.2.2
  cost: 2.84
  impact: 1.41
  inputs: {part.2.1.4.2.2 faulty: 1}
  outputs: {part.2.1.4.2.2 ready: 0.674}
- name: open part.1 working
  cost: 0.946
  impact: 0.0792
  inputs: {part.1 working: 1}
  outputs: {part.1.1 working: 1, part.1.1b working: 2, part.1.2 working: 2}
- name: recondition part.2.2.2
  cost: 0.42
  impact: 0.067
  inputs: {part.2.2.2 working: 1}
  outputs: {part.2.2.2 ready: 1}
- name: open part.2.1 working
  cost: 0.894
  impact: 0.118
  inputs: {part.2.1 working: 1}
  outputs: {part.2.1.1 working: 1, part.2.1.2 working: 1, part.2.1.3 working: 1, part.2.1.3b working: 4, part.2.1.4 working: 1}
- name: open part.2.1.4.1 faulty
  cost: 0.509
  impact: 0.0645
  inputs: {part.2.1.4.1 faulty: 1}
  outputs: {part.2.1.4.1.1 working: 1.644, part.2.1.4.1.1 faulty: 2.356, part.2.1.4.1.2 working: 0.658, part.2.1.4.1.2 faulty: 0.342,
    part.2.1.4.1.2b working: 2.068, part.2.1.4.1.2b faulty: 1.932}
- name: recondition part.2.1.4.1.1
  cost: 1.46
  impact: 0.195
  inputs: {part.2.1.4.1.1 working: 1}
  outputs: {part.2.1.4.1.1 ready: 1}
- name: recondition part.1.1b
  cost: 0.595
  impact: 0.0584
  inputs: {part.1.1b working: 1}
  outputs: {part.1.1b ready: 1}
- name: open part.2 working
  cost: 0.383
  impact: 0.105
  inputs: {part.2 working: 1}
  outputs: {part.2.1 working: 1, part.2.2 working: 1}
- name: repair part.1.1b
  cost: 1.6
  impact: 0.402
  inputs: {part.1.1b faulty: 1}
  outputs: {part.1.1b ready: 0.909}
- name: open grade 1
  cost: 0.903
  impact: 0.215
  inputs: {used grade 1: 1}
  outputs: {part.1 working: 0.913, part.1 faulty: 0.087, part.2 working: 0.912, part.2 faulty: 0.088}
- name: recondition part.2.2.4
  cost: 0.119
  impact: 0.0117
  inputs: {part.2.2.4 working: 1}
  outputs: {part.2.2.4 ready: 1}
- name: repair part.2.1.1
  cost: 1.68
  impact: 0.419
  inputs: {part.2.1.1 faulty: 1}
  outputs: {part.2.1.1 working: 0.612}
  capacity: 253
- name: assemble part.2.1.4
  cost: 1.7
  impact: 0.118
  inputs: {part.2.1.4.1 ready: 1, part.2.1.4.2 ready: 1}
  outputs: {part.2.1.4 ready: 1}
- name: assemble part.1
  cost: 1.12
  impact: 0.133
  inputs: {part.1.1 ready: 1, part.1.1b ready: 2, part.1.2 ready: 2}
  outputs: {part.1 ready: 1}
- name: open part.2.1.4.2.1 working
  cost: 0.393
  impact: 0.143
  inputs: {part.2.1.4.2.1 working: 1}
  outputs: {part.2.1.4.2.1.1 working: 1, part.2.1.4.2.1.2 working: 1, part.2.1.4.2.1.3 working: 1}
- name: open part.2.1 faulty
  cost: 0.777
  impact: 0.0782
  inputs: {part.2.1 faulty: 1}
  outputs: {part.2.1.1 working: 0.452, part.2.1.1 faulty: 0.548, part.2.1.2 working: 0.688, part.2.1.2 faulty: 0.312,
    part.2.1.3 working: 0.599, part.2.1.3 faulty: 0.401, part.2.1.3b working: 1.668, part.2.1.3b faulty: 2.332,
    part.2.1.4 working: 0.695, part.2.1.4 faulty: 0.305}
- name: repair part.2.1.3b
  cost: 0.281
  impact: 0.0948
  inputs: {part.2.1.3b faulty: 1}
  outputs: {part.2.1.3b ready: 0.819}
- name: open part.2.1.4 faulty
  cost: 0.818
  impact: 0.174
  inputs: {part.2.1.4 faulty: 1}
  outputs: {part.2.1.4.1 working: 0.657, part.2.1.4.1 faulty: 0.343, part.2.1.4.2 working: 0.524, part.2.1.4.2 faulty: 0.476}
- name: assemble part.2.1.4.1
  cost: 0.448
  impact: 0.21
  inputs: {part.2.1.4.1.1 ready: 4, part.2.1.4.1.2 ready: 1, part.2.1.4.1.2b ready: 4}
  outputs: {part.2.1.4.1 ready: 1}
- name: recondition part.1.1
  cost: 1.8
  impact: 0.211
  inputs: {part.1.1 working: 1}
  outputs: {part.1.1 ready: 1}
- name: open part.2.2 faulty
  cost: 0.967
  impact: 0.135
  inputs: {part.2.2 faulty: 1}
  outputs: {part.2.2.1 working: 2.224, part.2.2.1 faulty: 1.776, part.2.2.2 working: 0.612, part.2.2.2 faulty: 0.388,
    part.2.2.3 working: 0.373, part.2.2.3 faulty: 0.627, part.2.2.3b working: 0.404, part.2.2.3b faulty: 0.596,
    part.2.2.4 working: 1.696, part.2.2.4 faulty: 0.304, part.2.2.4b working: 0.414, part.2.2.4b faulty: 0.586}
- name: recondition part.1.2
  cost: 0.286
  impact: 0.0312
  inputs: {part.1.2 working: 1}
  outputs: {part.1.2 ready: 1}
- name: repair part.2.2.4
  cost: 0.27
  impact: 0.111
  inputs: {part.2.2.4 faulty: 1}
  outputs: {part.2.2.4 working: 0.54}
- name: open part.2.1.4.2 faulty
  cost: 0.779
  impact: 0.179
  inputs: {part.2.1.4.2 faulty: 1}
  outputs: {part.2.1.4.2.1 working: 0.607, part.2.1.4.2.1 faulty: 0.393, part.2.1.4.2.2 working: 0.437, part.2.1.4.2.2 faulty: 0.563}
- name: recondition part.2.2.1
  cost: 3.42
  impact: 0.353
  inputs: {part.2.2.1 working: 1}
  outputs: {part.2.2.1 ready: 1}
- name: assemble part.2.1
  cost: 0.661
  impact: 0.133
  inputs: {part.2.1.1 ready: 1, part.2.1.2 ready: 1, part.2.1.3 ready: 1, part.2.1.3b ready: 4, part.2.1.4 ready: 1}
  outputs: {part.2.1 ready: 1}
- name: reuse part.2.1 whole
  cost: 35.8
  impact: 2.92
  inputs: {part.2.1 working: 1}
  outputs: {part.2.1 ready: 1}
- name: open grade 2
  cost: 2.02
  impact: 0.57
  inputs: {used grade 2: 1}
  outputs: {part.1 working: 0.881, part.1 faulty: 0.119, part.2 working: 0.844, part.2 faulty: 0.156}
- name: assemble part.2
  cost: 0.579
  impact: 0.285
  inputs: {part.2.1 ready: 1, part.2.2 ready: 1}
  outputs: {part.2 ready: 1}
- name: repair part.1.1
  cost: 2.1
  impact: 1.06
  inputs: {part.1.1 faulty: 1}
  outputs: {part.1.1 working: 0.516}
- name: repair part.2.2.2
  cost: 3.5
  impact: 1.09
  inputs: {part.2.2.2 faulty: 1}
  outputs: {part.2.2.2 working: 0.748}
- name: recondition part.2.2.3
  cost: 0.912
  impact: 0.272
  inputs: {part.2.2.3 working: 1}
  outputs: {part.2.2.3 ready: 1}
- name: open part.2.2 working
  cost: 0.886
  impact: 0.101
  inputs: {part.2.2 working: 1}
  outputs: {part.2.2.1 working: 4, part.2.2.2 working: 1, part.2.2.3 working: 1, part.2.2.3b working: 1, part.2.2.4 working: 2,
    part.2.2.4b working: 1}
- name: repair part.2.1.4.2.1.2
  cost: 6.43
  impact: 0.844
  inputs: {part.2.1.4.2.1.2 faulty: 1}
  outputs: {part.2.1.4.2.1.2 working: 0.802}
- name: recondition part.2.1.3b
  cost: 0.0782
  impact: 0.0244
  inputs: {part.2.1.3b working: 1}
  outputs: {part.2.1.3b ready: 1}
- name: repair part.2.2.1
  cost: 1.11
  impact: 0.113
  inputs: {part.2.2.1 faulty: 1}
  outputs: {part.2.2.1 working: 0.535}
- name: recondition part.2.1.4.2.2
  cost: 0.363
  impact: 0.131
  inputs: {part.2.1.4.2.2 working: 1}
  outputs: {part.2.1.4.2.2 ready: 1}
- name: open part.2.1.4.2 working
  cost: 0.75
  impact: 0.105
  inputs: {part.2.1.4.2 working: 1}
  outputs: {part.2.1.4.2.1 working: 1, part.2.1.4.2.2 working: 1}
- name: repair part.2.1.4.1.2
  cost: 1.06
  impact: 0.632
  inputs: {part.2.1.4.1.2 faulty: 1}
  outputs: {part.2.1.4.1.2 ready: 0.582}
- name: recondition part.2.1.4.1.2
  cost: 0.488
  impact: 0.0293
  inputs: {part.2.1.4.1.2 working: 1}
  outputs: {part.2.1.4.1.2 ready: 1}
- name: assemble part.2.1.4.2.1
  cost: 1.58
  impact: 0.0745
  inputs: {part.2.1.4.2.1.1 ready: 1, part.2.1.4.2.1.2 ready: 1, part.2.1.4.2.1.3 ready: 1}
  outputs: {part.2.1.4.2.1 ready: 1}
- name: recondition part.2.2.3b
  cost: 3.33
  impact: 0.459
  inputs: {part.2.2.3b working: 1}
  outputs: {part.2.2.3b ready: 1}
- name: assemble part.2.1.4.2
  cost: 1.36
  impact: 0.142
  inputs: {part.2.1.4.2.1 ready: 1, part.2.1.4.2.2 ready: 1}
  outputs: {part.2.1.4.2 ready: 1}
- name: open part.1 faulty
  cost: 0.615
  impact: 0.131
  inputs: {part.1 faulty: 1}
  outputs: {part.1.1 working: 0.829, part.1.1 faulty: 0.171, part.1.1b working: 1.406, part.1.1b faulty: 0.594,
    part.1.2 working: 1.204, part.1.2 faulty: 0.796}
- name: open part.2 faulty
  cost: 0.602
  impact: 0.0415
  inputs: {part.2 faulty: 1}
  outputs: {part.2.1 working: 0.629, part.2.1 faulty: 0.371, part.2.2 working: 0.419, part.2.2 faulty: 0.581}
- name: repair part.2.1.4.1.2b
  cost: 3.03
  impact: 0.408
  inputs: {part.2.1.4.1.2b faulty: 1}
  outputs: {part.2.1.4.1.2b ready: 0.709}
  capacity: 231
- name: recondition part.2.1.4.2.1.2
  cost: 1.1
  impact: 0.0788
  inputs: {part.2.1.4.2.1.2 working: 1}
  outputs: {part.2.1.4.2.1.2 ready: 1}
- name: reuse part.1 whole
  cost: 6.1
  impact: 1.74
  inputs: {part.1 working: 1}
  outputs: {part.1 ready: 1}
- name: reuse part.2.2 whole
  cost: 17
  impact: 0.675
  inputs: {part.2.2 working: 1}
  outputs: {part.2.2 ready: 1}
  capacity: 656
- name: recondition part.2.1.1
  cost: 15.7
  impact: 2.47
  inputs: {part.2.1.1 working: 1}
  outputs: {part.2.1.1 ready: 1}
- name: recondition part.2.1.4.2.1.3
  cost: 0.549
  impact: 0.052
  inputs: {part.2.1.4.2.1.3 working: 1}
  outputs: {part.2.1.4.2.1.3 ready: 1}
- name: open part.2.1.4.1 working
  cost: 0.926
  impact: 0.0708
  inputs: {part.2.1.4.1 working: 1}
  outputs: {part.2.1.4.1.1 working: 4, part.2.1.4.1.2 working: 1, part.2.1.4.1.2b working: 4}
- name: recondition part.2.1.4.1.2b
  cost: 0.507
  impact: 0.09
  inputs: {part.2.1.4.1.2b working: 1}
  outputs: {part.2.1.4.1.2b ready: 1}
- name: recondition part.2.1.3
  cost: 0.725
  impact: 0.0792
  inputs: {part.2.1.3 working: 1}
  outputs: {part.2.1.3 ready: 1}
- name: recondition part.2.1.4.2.1.1
  cost: 0.722
  impact: 0.284
  inputs: {part.2.1.4.2.1.1 working: 1}
  outputs: {part.2.1.4.2.1.1 ready: 1}
- name: recondition part.2.1.2
  cost: 11.6
  impact: 1.52
  inputs: {part.2.1.2 working: 1}
  outputs: {part.2.1.2 ready: 1}
- name: repair part.2.1.3
  cost: 1.59
  impact: 0.671
  inputs: {part.2.1.3 faulty: 1}
  outputs: {part.2.1.3 working: 0.894}
