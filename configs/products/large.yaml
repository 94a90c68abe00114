format: 1
name: synthetic-40-4
description: Invented data.
units: {currency: USD, impact: kg CO2e}
product: {item: product, performance: 0.7, new_cost: 201.72, new_impact: 39, distribution_cost: 12.5, distribution_impact: 0.05,
  fixed_cost: 0}
takeback: {discard_impact: 6.55, minimum_rate: 0.15}
grades:
- {name: grade 1, item: used grade 1, available: 4170, impact: 2.24, full_takeback_price: 143}
- {name: grade 2, item: used grade 2, available: 3690, impact: 1.56, full_takeback_price: 106}
- {name: grade 3, item: used grade 3, available: 3800, impact: 2.39, full_takeback_price: 90}
- {name: grade 4, item: used grade 4, available: 3040, impact: 1.09, full_takeback_price: 73.6}
segments:
- {name: segment 1, size: 3173, critical_price: 543, reman_factor: 0.387}
- {name: segment 2, size: 2167, critical_price: 890, reman_factor: 0.11, outside_utility: 0.0773}
- {name: segment 3, size: 2977, critical_price: 882, reman_factor: 0.147, outside_utility: 0.112}
competitors:
- {name: premium, performance: 0.75, price: 646}
- {name: budget, performance: 0.5, price: 403}
- {name: rebuilt, performance: 0.7, price: 323, remanufactured: true}
items:
- {name: product}
- {name: part.1.1 working, recycling_cost: -0.00484, recycling_impact: 0.00122}
- {name: part.1.1 faulty, recycling_cost: -0.0125, recycling_impact: 0.00152}
- {name: part.1.1 ready, recycling_cost: -0.0248, recycling_impact: 0.000585, purchase_cost: 1.40913, purchase_impact: 0.366282}
- {name: part.1.1b working, recycling_cost: -0.00305, recycling_impact: 0.00806}
- {name: part.1.1b faulty, recycling_cost: -0.046, recycling_impact: 0.00555}
- {name: part.1.1b ready, recycling_cost: -0.0133, recycling_impact: 0.00464, purchase_cost: 2.15816, purchase_impact: 0.50391}
- {name: part.1.2 working, recycling_cost: -0.0253, recycling_impact: 0.0053}
- {name: part.1.2 faulty, recycling_cost: -0.0302, recycling_impact: 0.00294}
- {name: part.1.2 ready, recycling_cost: -0.0263, recycling_impact: 0.00313, purchase_cost: 1.16655, purchase_impact: 0.288981}
- {name: part.1.2b working, recycling_cost: -0.0547, recycling_impact: 0.00895}
- {name: part.1.2b faulty, recycling_cost: -0.11, recycling_impact: 0.0242}
- {name: part.1.2b ready, recycling_cost: -0.117, recycling_impact: 0.0181, purchase_cost: 6.804, purchase_impact: 1.5066}
- {name: part.1.3 working, recycling_cost: -0.0198, recycling_impact: 0.00454}
- {name: part.1.3 faulty, recycling_cost: -0.0497, recycling_impact: 0.00446}
- {name: part.1.3 ready, recycling_cost: -0.0641, recycling_impact: 0.00905, purchase_cost: 2.56743, purchase_impact: 0.950643}
- {name: part.1.3b working, recycling_cost: -0.0101, recycling_impact: 0.00477}
- {name: part.1.3b faulty, recycling_cost: -0.0497, recycling_impact: 0.00128}
- {name: part.1.3b ready, recycling_cost: 0.00583, recycling_impact: 0.00557, purchase_cost: 2.2192, purchase_impact: 0.417852}
- {name: part.1.4 working, recycling_cost: -0.12, recycling_impact: 0.00559}
- {name: part.1.4 faulty, recycling_cost: -0.0797, recycling_impact: 0.0136}
- {name: part.1.4 ready, recycling_cost: -0.117, recycling_impact: 0.0123, purchase_cost: 6.4218, purchase_impact: 1.9404}
- {name: part.1 working, recycling_cost: -0.499, recycling_impact: 0.041}
- {name: part.1 faulty, recycling_cost: -0.0139, recycling_impact: 0.0396}
- {name: part.1 ready, recycling_cost: -0.61, recycling_impact: 0.0718}
- {name: part.2.1 working, recycling_cost: -0.0765, recycling_impact: 0.00247}
- {name: part.2.1 faulty, recycling_cost: -0.0247, recycling_impact: 0.0084}
- {name: part.2.1 ready, recycling_cost: -0.0147, recycling_impact: 0.0137, purchase_cost: 2.8782, purchase_impact: 1.01106}
- {name: part.2.2.1 working, recycling_cost: -0.0611, recycling_impact: 0.012}
- {name: part.2.2.1 faulty, recycling_cost: -0.123, recycling_impact: 0.000781}
- {name: part.2.2.1 ready, recycling_cost: -0.044, recycling_impact: 0.0112, purchase_cost: 5.49275, purchase_impact: 1.49733}
- {name: part.2.2.2 working, recycling_cost: -0.0996, recycling_impact: 0.0238}
- {name: part.2.2.2 faulty, recycling_cost: -0.0103, recycling_impact: 0.0125}
- {name: part.2.2.2 ready, recycling_cost: -0.159, recycling_impact: 0.0287, purchase_cost: 8.3781, purchase_impact: 1.196424}
- {name: part.2.2.3 working, recycling_cost: -0.0353, recycling_impact: 0.00118}
- {name: part.2.2.3 faulty, recycling_cost: -0.02, recycling_impact: 0.00267}
- {name: part.2.2.3 ready, recycling_cost: -0.0177, recycling_impact: 0.00713, purchase_cost: 2.7156, purchase_impact: 0.289343}
- {name: part.2.2 working, recycling_cost: -0.139, recycling_impact: 0.0386}
- {name: part.2.2 faulty, recycling_cost: -0.14, recycling_impact: 0.00409}
- {name: part.2.2 ready, recycling_cost: -0.219, recycling_impact: 0.0458}
- {name: part.2.3.1.1 working, recycling_cost: -0.0164, recycling_impact: 0.00284}
- {name: part.2.3.1.1 faulty, recycling_cost: -0.0157, recycling_impact: 0.00316}
- {name: part.2.3.1.1 ready, recycling_cost: -0.0115, recycling_impact: 0.00202, purchase_cost: 1.100337, purchase_impact: 0.123919}
- {name: part.2.3.1.1b working, recycling_cost: -0.0708, recycling_impact: 0.0171}
- {name: part.2.3.1.1b faulty, recycling_cost: -0.104, recycling_impact: 0.00384}
- {name: part.2.3.1.1b ready, recycling_cost: 0.01, recycling_impact: 0.0139, purchase_cost: 5.967, purchase_impact: 1.2636}
- {name: part.2.3.1.2 working, recycling_cost: -0.0106, recycling_impact: 0.00676}
- {name: part.2.3.1.2 faulty, recycling_cost: 0.00255, recycling_impact: 0.00906}
- {name: part.2.3.1.2 ready, recycling_cost: -0.0423, recycling_impact: 0.02, purchase_cost: 7.068, purchase_impact: 1.3392}
- {name: part.2.3.1.2b working, recycling_cost: -0.0265, recycling_impact: 0.00816}
- {name: part.2.3.1.2b faulty, recycling_cost: -0.0212, recycling_impact: 0.00429}
- {name: part.2.3.1.2b ready, recycling_cost: 0.00302, recycling_impact: 0.00734, purchase_cost: 3.03783, purchase_impact: 0.359635}
- {name: part.2.3.1 working, recycling_cost: 0.00478, recycling_impact: 0.0435}
- {name: part.2.3.1 faulty, recycling_cost: -0.263, recycling_impact: 0.00658}
- {name: part.2.3.1 ready, recycling_cost: -0.287, recycling_impact: 0.016}
- {name: part.2.3.2 working, recycling_cost: -0.0193, recycling_impact: 0.00196}
- {name: part.2.3.2 faulty, recycling_cost: -0.0529, recycling_impact: 0.00473}
- {name: part.2.3.2 ready, recycling_cost: -0.0542, recycling_impact: 0.00808, purchase_cost: 4.1145, purchase_impact: 0.632367}
- {name: part.2.3.3 working, recycling_cost: -0.0925, recycling_impact: 0.00302}
- {name: part.2.3.3 faulty, recycling_cost: -0.00377, recycling_impact: 0.00461}
- {name: part.2.3.3 ready, recycling_cost: -0.057, recycling_impact: 0.0123, purchase_cost: 3.615, purchase_impact: 1.152}
- {name: part.2.3.4 working, recycling_cost: -0.00796, recycling_impact: 0.00127}
- {name: part.2.3.4 faulty, recycling_cost: -0.00349, recycling_impact: 0.00682}
- {name: part.2.3.4 ready, recycling_cost: -0.00847, recycling_impact: 0.0063, purchase_cost: 1.4934, purchase_impact: 0.35568}
- {name: part.2.3 working, recycling_cost: -0.248, recycling_impact: 0.0135}
- {name: part.2.3 faulty, recycling_cost: -0.223, recycling_impact: 0.115}
- {name: part.2.3 ready, recycling_cost: -0.465, recycling_impact: 0.0815}
- {name: part.2.4 working, recycling_cost: -0.107, recycling_impact: 0.015}
- {name: part.2.4 faulty, recycling_cost: -0.0529, recycling_impact: 0.0115}
- {name: part.2.4 ready, recycling_cost: -0.0401, recycling_impact: 0.00526, purchase_cost: 5.967, purchase_impact: 1.46367}
- {name: part.2.4b working, recycling_cost: -0.0387, recycling_impact: 0.00588}
- {name: part.2.4b faulty, recycling_cost: -0.0122, recycling_impact: 0.00433}
- {name: part.2.4b ready, recycling_cost: -0.0379, recycling_impact: 0.00511, purchase_cost: 2.6703, purchase_impact: 0.438858}
- {name: part.2 working, recycling_cost: -0.435, recycling_impact: 0.00797}
- {name: part.2 faulty, recycling_cost: -0.71, recycling_impact: 0.228}
- {name: part.2 ready, recycling_cost: -0.222, recycling_impact: 0.202}
- {name: part.3.1.1 working, recycling_cost: -0.000177, recycling_impact: 0.00078}
- {name: part.3.1.1 faulty, recycling_cost: -0.00759, recycling_impact: 0.000532}
- {name: part.3.1.1 ready, recycling_cost: -0.00433, recycling_impact: 0.00155, purchase_cost: 0.333554, purchase_impact: 0.105401}
- {name: part.3.1.1b working, recycling_cost: -0.0212, recycling_impact: 0.0182}
- {name: part.3.1.1b faulty, recycling_cost: -0.0322, recycling_impact: 0.00596}
- {name: part.3.1.1b ready, recycling_cost: -0.0437, recycling_impact: 0.0143, purchase_cost: 8.757, purchase_impact: 1.49688}
- {name: part.3.1.2.1 working, recycling_cost: 0.000605, recycling_impact: 0.00338}
- {name: part.3.1.2.1 faulty, recycling_cost: -0.0199, recycling_impact: 0.00463}
- {name: part.3.1.2.1 ready, recycling_cost: -0.00733, recycling_impact: 0.00248, purchase_cost: 0.896985, purchase_impact: 0.182801}
- {name: part.3.1.2.2 working, recycling_cost: -0.00878, recycling_impact: 0.000361}
- {name: part.3.1.2.2 faulty, recycling_cost: -0.0441, recycling_impact: 0.00209}
- {name: part.3.1.2.2 ready, recycling_cost: -0.0391, recycling_impact: 0.00547, purchase_cost: 2.3585, purchase_impact: 0.56763}
- {name: part.3.1.2.2b working, recycling_cost: -0.0151, recycling_impact: 0.00228}
- {name: part.3.1.2.2b faulty, recycling_cost: 0.000826, recycling_impact: 0.004}
- {name: part.3.1.2.2b ready, recycling_cost: -0.0028, recycling_impact: 0.00338, purchase_cost: 0.81198, purchase_impact: 0.176272}
- {name: part.3.1.2 working, recycling_cost: -0.0636, recycling_impact: 0.0114}
- {name: part.3.1.2 faulty, recycling_cost: -0.191, recycling_impact: 0.0323}
- {name: part.3.1.2 ready, recycling_cost: -0.282, recycling_impact: 0.00423}
- {name: part.3.1 working, recycling_cost: -0.202, recycling_impact: 0.0335}
- {name: part.3.1 faulty, recycling_cost: -0.0985, recycling_impact: 0.0835}
- {name: part.3.1 ready, recycling_cost: -0.0398, recycling_impact: 0.0593}
- {name: part.3.2.1 working, recycling_cost: -0.137, recycling_impact: 0.0125}
- {name: part.3.2.1 faulty, recycling_cost: -0.00693, recycling_impact: 0.0055}
- {name: part.3.2.1 ready, recycling_cost: -0.0701, recycling_impact: 0.00742, purchase_cost: 7.884, purchase_impact: 1.36656}
- {name: part.3.2.2 working, recycling_cost: -0.0501, recycling_impact: 0.00186}
- {name: part.3.2.2 faulty, recycling_cost: -0.0132, recycling_impact: 0.00183}
- {name: part.3.2.2 ready, recycling_cost: -0.0422, recycling_impact: 0.00669, purchase_cost: 2.964, purchase_impact: 0.58032}
- {name: part.3.2.2b working, recycling_cost: -0.0646, recycling_impact: 0.00312}
- {name: part.3.2.2b faulty, recycling_cost: -0.0803, recycling_impact: 0.0128}
- {name: part.3.2.2b ready, recycling_cost: -0.096, recycling_impact: 0.00115, purchase_cost: 5.253, purchase_impact: 0.604404}
- {name: part.3.2.3 working, recycling_cost: -0.0156, recycling_impact: 0.00207}
- {name: part.3.2.3 faulty, recycling_cost: -0.0166, recycling_impact: 0.00309}
- {name: part.3.2.3 ready, recycling_cost: -0.0149, recycling_impact: 0.00248, purchase_cost: 0.782811, purchase_impact: 0.132979}
- {name: part.3.2.3b working, recycling_cost: -0.0684, recycling_impact: 0.0308}
- {name: part.3.2.3b faulty, recycling_cost: -0.126, recycling_impact: 0.0187}
- {name: part.3.2.3b ready, recycling_cost: -0.0653, recycling_impact: 0.0191}
- {name: part.3.2.4 working, recycling_cost: -0.0097, recycling_impact: 0.00467}
- {name: part.3.2.4 faulty, recycling_cost: -0.00649, recycling_impact: 0.00251}
- {name: part.3.2.4 ready, recycling_cost: -0.0707, recycling_impact: 0.0141, purchase_cost: 4.4635, purchase_impact: 0.605772}
- {name: part.3.2 working, recycling_cost: -0.34, recycling_impact: 0.0261}
- {name: part.3.2 faulty, recycling_cost: -0.309, recycling_impact: 0.0791}
- {name: part.3.2 ready, recycling_cost: -0.408, recycling_impact: 0.00962}
- {name: part.3.3.1 working, recycling_cost: -0.0817, recycling_impact: 0.0021}
- {name: part.3.3.1 faulty, recycling_cost: -0.0476, recycling_impact: 0.00577}
- {name: part.3.3.1 ready, recycling_cost: -0.000769, recycling_impact: 0.00673, purchase_cost: 4.6818, purchase_impact: 0.99144}
- {name: part.3.3.1b working, recycling_cost: -0.135, recycling_impact: 0.013}
- {name: part.3.3.1b faulty, recycling_cost: 0.0124, recycling_impact: 0.00981}
- {name: part.3.3.1b ready, recycling_cost: -0.111, recycling_impact: 0.0228, purchase_cost: 6.4602, purchase_impact: 1.1988}
- {name: part.3.3.2 working, recycling_cost: -0.0319, recycling_impact: 0.00345}
- {name: part.3.3.2 faulty, recycling_cost: -0.00141, recycling_impact: 0.00255}
- {name: part.3.3.2 ready, recycling_cost: -0.0214, recycling_impact: 0.00301, purchase_cost: 2.2, purchase_impact: 0.4104}
- {name: part.3.3.2b working, recycling_cost: 0.000539, recycling_impact: 0.0129}
- {name: part.3.3.2b faulty, recycling_cost: -0.0343, recycling_impact: 0.00791}
- {name: part.3.3.2b ready, recycling_cost: -0.0623, recycling_impact: 0.00647, purchase_cost: 2.64613, purchase_impact: 0.679491}
- {name: part.3.3.3.1.1 working, recycling_cost: -0.0292, recycling_impact: 0.00512}
- {name: part.3.3.3.1.1 faulty, recycling_cost: -0.00128, recycling_impact: 0.00163}
- {name: part.3.3.3.1.1 ready, recycling_cost: -0.0283, recycling_impact: 0.00438, purchase_cost: 1.115625, purchase_impact: 0.29988}
- {name: part.3.3.3.1.2 working, recycling_cost: -0.0125, recycling_impact: 0.00189}
- {name: part.3.3.3.1.2 faulty, recycling_cost: -0.0104, recycling_impact: 0.00121}
- {name: part.3.3.3.1.2 ready, recycling_cost: -0.00585, recycling_impact: 0.00139}
- {name: part.3.3.3.1.3 working, recycling_cost: -0.0203, recycling_impact: 0.00574}
- {name: part.3.3.3.1.3 faulty, recycling_cost: -0.0122, recycling_impact: 0.0091}
- {name: part.3.3.3.1.3 ready, recycling_cost: -0.0347, recycling_impact: 0.00631, purchase_cost: 1.68636, purchase_impact: 0.489845}
- {name: part.3.3.3.1 working, recycling_cost: -0.189, recycling_impact: 0.0384}
- {name: part.3.3.3.1 faulty, recycling_cost: -0.0105, recycling_impact: 0.0208}
- {name: part.3.3.3.1 ready, recycling_cost: -0.232, recycling_impact: 0.0134}
- {name: part.3.3.3.2 working, recycling_cost: 0.000856, recycling_impact: 0.00402}
- {name: part.3.3.3.2 faulty, recycling_cost: -0.0243, recycling_impact: 0.00806}
- {name: part.3.3.3.2 ready, recycling_cost: -0.0248, recycling_impact: 0.00728, purchase_cost: 1.48522, purchase_impact: 0.46827}
- {name: part.3.3.3 working, recycling_cost: -0.254, recycling_impact: 0.0505}
- {name: part.3.3.3 faulty, recycling_cost: -0.0543, recycling_impact: 0.0507}
- {name: part.3.3.3 ready, recycling_cost: -0.348, recycling_impact: 0.037}
- {name: part.3.3.4 working, recycling_cost: -0.0248, recycling_impact: 0.00119}
- {name: part.3.3.4 faulty, recycling_cost: -0.0196, recycling_impact: 0.00342}
- {name: part.3.3.4 ready, recycling_cost: -0.0218, recycling_impact: 0.00115, purchase_cost: 1.25, purchase_impact: 0.2565}
- {name: part.3.3 working, recycling_cost: 0.0417, recycling_impact: 0.121}
- {name: part.3.3 faulty, recycling_cost: -0.059, recycling_impact: 0.0795}
- {name: part.3.3 ready, recycling_cost: -0.658, recycling_impact: 0.153}
- {name: part.3 working, recycling_cost: -1.04, recycling_impact: 0.349}
- {name: part.3 faulty, recycling_cost: -0.693, recycling_impact: 0.235}
- {name: part.3 ready, recycling_cost: -0.467, recycling_impact: 0.165}
- {name: used grade 1, recycling_cost: -2.67, recycling_impact: 0.196}
- {name: used grade 2, recycling_cost: -3.85, recycling_impact: 0.355}
- {name: used grade 3, recycling_cost: -2.47, recycling_impact: 0.264}
- {name: used grade 4, recycling_cost: -2.04, recycling_impact: 0.261}
operations:
- name: open part.3.3 faulty
  cost: 0.505
  impact: 0.0736
  inputs: {part.3.3 faulty: 1}
  outputs: {part.3.3.1 working: 0.757, part.3.3.1 faulty: 0.243, part.3.3.1b working: 0.639, part.3.3.1b faulty: 0.361,
    part.3.3.2 working: 2.26, part.3.3.2 faulty: 1.74, part.3.3.2b working: 0.722, part.3.3.2b faulty: 0.278, part.3.3.3 working: 0.532,
    part.3.3.3 faulty: 0.468, part.3.3.4 working: 0.845, part.3.3.4 faulty: 0.155}
- name: recondition part.2.3.3
  cost: 0.304
  impact: 0.0606
  inputs: {part.2.3.3 working: 1}
  outputs: {part.2.3.3 ready: 1}
- name: recondition part.1.3b
  cost: 0.112
  impact: 0.0198
  inputs: {part.1.3b working: 1}
  outputs: {part.1.3b ready: 1}
- name: assemble part.3.1
  cost: 0.202
  impact: 0.106
  inputs: {part.3.1.1 ready: 4, part.3.1.1b ready: 1, part.3.1.2 ready: 1}
  outputs: {part.3.1 ready: 1}
- name: assemble product
  cost: 1.14
  impact: 0.468
  inputs: {part.1 ready: 1, part.2 ready: 1, part.3 ready: 1}
  outputs: {product: 1}
- name: repair part.1.2b
  cost: 2.56
  impact: 0.557
  inputs: {part.1.2b faulty: 1}
  outputs: {part.1.2b ready: 0.777}
  capacity: 797
- name: open part.3.3.3.1 faulty
  cost: 0.436
  impact: 0.0694
  inputs: {part.3.3.3.1 faulty: 1}
  outputs: {part.3.3.3.1.1 working: 3.144, part.3.3.3.1.1 faulty: 0.856, part.3.3.3.1.2 working: 3.092, part.3.3.3.1.2 faulty: 0.908,
    part.3.3.3.1.3 working: 0.713, part.3.3.3.1.3 faulty: 0.287}
- name: open part.3.2 faulty
  cost: 0.409
  impact: 0.0595
  inputs: {part.3.2 faulty: 1}
  outputs: {part.3.2.1 working: 0.837, part.3.2.1 faulty: 0.163, part.3.2.2 working: 0.522, part.3.2.2 faulty: 0.478,
    part.3.2.2b working: 0.525, part.3.2.2b faulty: 0.475, part.3.2.3 working: 2.764, part.3.2.3 faulty: 1.236,
    part.3.2.3b working: 0.35, part.3.2.3b faulty: 0.65, part.3.2.4 working: 0.532, part.3.2.4 faulty: 0.468}
- name: reuse part.1 whole
  cost: 6.96
  impact: 1.89
  inputs: {part.1 working: 1}
  outputs: {part.1 ready: 1}
- name: recondition part.3.3.4
  cost: 0.104
  impact: 0.0123
  inputs: {part.3.3.4 working: 1}
  outputs: {part.3.3.4 ready: 1}
- name: recondition part.3.1.2.1
  cost: 0.158
  impact: 0.0171
  inputs: {part.3.1.2.1 working: 1}
  outputs: {part.3.1.2.1 ready: 1}
- name: recondition part.1.3
  cost: 0.468
  impact: 0.0695
  inputs: {part.1.3 working: 1}
  outputs: {part.1.3 ready: 1}
- name: open grade 1
  cost: 2.48
  impact: 0.136
  inputs: {used grade 1: 1}
  outputs: {part.1 working: 0.944, part.1 faulty: 0.056, part.2 working: 0.97, part.2 faulty: 0.03, part.3 working: 0.904,
    part.3 faulty: 0.096}
- name: reuse part.3.3 whole
  cost: 4.64
  impact: 2.1
  inputs: {part.3.3 working: 1}
  outputs: {part.3.3 ready: 1}
- name: recondition part.3.3.3.1.1
  cost: 0.0615
  impact: 0.0309
  inputs: {part.3.3.3.1.1 working: 1}
  outputs: {part.3.3.3.1.1 ready: 1}
- name: open part.2.2 working
  cost: 0.353
  impact: 0.0674
  inputs: {part.2.2 working: 1}
  outputs: {part.2.2.1 working: 1, part.2.2.2 working: 1, part.2.2.3 working: 2}
- name: recondition part.2.2.2
  cost: 0.565
  impact: 0.213
  inputs: {part.2.2.2 working: 1}
  outputs: {part.2.2.2 ready: 1}
- name: reuse part.3.1.2 whole
  cost: 3.44
  impact: 0.339
  inputs: {part.3.1.2 working: 1}
  outputs: {part.3.1.2 ready: 1}
- name: assemble part.3.1.2
  cost: 0.56
  impact: 0.105
  inputs: {part.3.1.2.1 ready: 1, part.3.1.2.2 ready: 2, part.3.1.2.2b ready: 1}
  outputs: {part.3.1.2 ready: 1}
- name: assemble part.3.2
  cost: 0.493
  impact: 0.145
  inputs: {part.3.2.1 ready: 1, part.3.2.2 ready: 1, part.3.2.2b ready: 1, part.3.2.3 ready: 4, part.3.2.3b ready: 1,
    part.3.2.4 ready: 1}
  outputs: {part.3.2 ready: 1}
- name: recondition part.2.4b
  cost: 1.69
  impact: 0.158
  inputs: {part.2.4b working: 1}
  outputs: {part.2.4b ready: 1}
- name: assemble part.2.3
  cost: 0.774
  impact: 0.14
  inputs: {part.2.3.1 ready: 1, part.2.3.2 ready: 1, part.2.3.3 ready: 1, part.2.3.4 ready: 4}
  outputs: {part.2.3 ready: 1}
- name: repair part.3.1.1
  cost: 0.214
  impact: 0.043
  inputs: {part.3.1.1 faulty: 1}
  outputs: {part.3.1.1 ready: 0.633}
- name: repair part.2.2.1
  cost: 0.899
  impact: 0.758
  inputs: {part.2.2.1 faulty: 1}
  outputs: {part.2.2.1 ready: 0.735}
- name: open part.3.1.2 working
  cost: 0.441
  impact: 0.0344
  inputs: {part.3.1.2 working: 1}
  outputs: {part.3.1.2.1 working: 1, part.3.1.2.2 working: 2, part.3.1.2.2b working: 1}
- name: recondition part.1.1b
  cost: 0.196
  impact: 0.0156
  inputs: {part.1.1b working: 1}
  outputs: {part.1.1b ready: 1}
- name: open part.3 faulty
  cost: 0.292
  impact: 0.0187
  inputs: {part.3 faulty: 1}
  outputs: {part.3.1 working: 0.542, part.3.1 faulty: 0.458, part.3.2 working: 0.794, part.3.2 faulty: 0.206, part.3.3 working: 0.688,
    part.3.3 faulty: 0.312}
- name: open part.3.1 working
  cost: 0.495
  impact: 0.0186
  inputs: {part.3.1 working: 1}
  outputs: {part.3.1.1 working: 4, part.3.1.1b working: 1, part.3.1.2 working: 1}
- name: repair part.2.4b
  cost: 1.26
  impact: 0.112
  inputs: {part.2.4b faulty: 1}
  outputs: {part.2.4b ready: 0.837}
- name: assemble part.1
  cost: 0.711
  impact: 0.0697
  inputs: {part.1.1 ready: 1, part.1.1b ready: 1, part.1.2 ready: 4, part.1.2b ready: 1, part.1.3 ready: 1, part.1.3b ready: 1,
    part.1.4 ready: 1}
  outputs: {part.1 ready: 1}
- name: recondition part.2.3.4
  cost: 0.126
  impact: 0.0407
  inputs: {part.2.3.4 working: 1}
  outputs: {part.2.3.4 ready: 1}
- name: recondition part.2.1
  cost: 0.0999
  impact: 0.094
  inputs: {part.2.1 working: 1}
  outputs: {part.2.1 ready: 1}
- name: recondition part.3.2.2
  cost: 0.0859
  impact: 0.0161
  inputs: {part.3.2.2 working: 1}
  outputs: {part.3.2.2 ready: 1}
- name: repair part.3.3.2
  cost: 0.862
  impact: 0.217
  inputs: {part.3.3.2 faulty: 1}
  outputs: {part.3.3.2 ready: 0.844}
- name: assemble part.3.3.3
  cost: 0.544
  impact: 0.036
  inputs: {part.3.3.3.1 ready: 1, part.3.3.3.2 ready: 1}
  outputs: {part.3.3.3 ready: 1}
- name: open part.2 faulty
  cost: 0.354
  impact: 0.0798
  inputs: {part.2 faulty: 1}
  outputs: {part.2.1 working: 1.588, part.2.1 faulty: 0.412, part.2.2 working: 0.816, part.2.2 faulty: 0.184, part.2.3 working: 0.488,
    part.2.3 faulty: 0.512, part.2.4 working: 0.728, part.2.4 faulty: 0.272, part.2.4b working: 0.554, part.2.4b faulty: 0.446}
- name: recondition part.3.1.1
  cost: 0.0223
  impact: 0.00925
  inputs: {part.3.1.1 working: 1}
  outputs: {part.3.1.1 ready: 1}
- name: assemble part.2
  cost: 0.375
  impact: 0.105
  inputs: {part.2.1 ready: 2, part.2.2 ready: 1, part.2.3 ready: 1, part.2.4 ready: 1, part.2.4b ready: 1}
  outputs: {part.2 ready: 1}
- name: open grade 4
  cost: 1.01
  impact: 0.422
  inputs: {used grade 4: 1}
  outputs: {part.1 working: 0.617, part.1 faulty: 0.383, part.2 working: 0.341, part.2 faulty: 0.659, part.3 working: 0.607,
    part.3 faulty: 0.393}
- name: open part.3.1.2 faulty
  cost: 0.251
  impact: 0.0337
  inputs: {part.3.1.2 faulty: 1}
  outputs: {part.3.1.2.1 working: 0.516, part.3.1.2.1 faulty: 0.484, part.3.1.2.2 working: 0.72, part.3.1.2.2 faulty: 1.28,
    part.3.1.2.2b working: 0.68, part.3.1.2.2b faulty: 0.32}
- name: recondition part.3.3.1b
  cost: 0.532
  impact: 0.0504
  inputs: {part.3.3.1b working: 1}
  outputs: {part.3.3.1b ready: 1}
- name: recondition part.2.2.1
  cost: 0.585
  impact: 0.0452
  inputs: {part.2.2.1 working: 1}
  outputs: {part.2.2.1 ready: 1}
- name: repair part.1.4
  cost: 3.59
  impact: 0.861
  inputs: {part.1.4 faulty: 1}
  outputs: {part.1.4 working: 0.614}
- name: recondition part.3.2.4
  cost: 1.09
  impact: 0.969
  inputs: {part.3.2.4 working: 1}
  outputs: {part.3.2.4 ready: 1}
- name: reuse part.3.1 whole
  cost: 2.61
  impact: 0.964
  inputs: {part.3.1 working: 1}
  outputs: {part.3.1 ready: 1}
  capacity: 1290
- name: recondition part.3.3.3.1.3
  cost: 1.62
  impact: 0.194
  inputs: {part.3.3.3.1.3 working: 1}
  outputs: {part.3.3.3.1.3 ready: 1}
- name: recondition part.1.4
  cost: 0.554
  impact: 0.0668
  inputs: {part.1.4 working: 1}
  outputs: {part.1.4 ready: 1}
- name: recondition part.2.3.2
  cost: 2.31
  impact: 0.156
  inputs: {part.2.3.2 working: 1}
  outputs: {part.2.3.2 ready: 1}
- name: recondition part.2.3.1.1b
  cost: 0.191
  impact: 0.134
  inputs: {part.2.3.1.1b working: 1}
  outputs: {part.2.3.1.1b ready: 1}
- name: open part.2.3 working
  cost: 0.197
  impact: 0.0811
  inputs: {part.2.3 working: 1}
  outputs: {part.2.3.1 working: 1, part.2.3.2 working: 1, part.2.3.3 working: 1, part.2.3.4 working: 4}
- name: repair part.3.2.1
  cost: 3.42
  impact: 0.884
  inputs: {part.3.2.1 faulty: 1}
  outputs: {part.3.2.1 working: 0.501}
- name: recondition part.2.3.1.2
  cost: 0.364
  impact: 0.0556
  inputs: {part.2.3.1.2 working: 1}
  outputs: {part.2.3.1.2 ready: 1}
- name: recondition part.3.2.3b
  cost: 1.15
  impact: 0.0671
  inputs: {part.3.2.3b working: 1}
  outputs: {part.3.2.3b ready: 1}
- name: repair part.2.3.1.1
  cost: 0.533
  impact: 0.0597
  inputs: {part.2.3.1.1 faulty: 1}
  outputs: {part.2.3.1.1 ready: 0.581}
- name: open part.2.2 faulty
  cost: 0.286
  impact: 0.0851
  inputs: {part.2.2 faulty: 1}
  outputs: {part.2.2.1 working: 0.655, part.2.2.1 faulty: 0.345, part.2.2.2 working: 0.507, part.2.2.2 faulty: 0.493,
    part.2.2.3 working: 1.612, part.2.2.3 faulty: 0.388}
- name: recondition part.3.2.3
  cost: 0.0643
  impact: 0.00939
  inputs: {part.3.2.3 working: 1}
  outputs: {part.3.2.3 ready: 1}
- name: open part.2 working
  cost: 0.163
  impact: 0.0176
  inputs: {part.2 working: 1}
  outputs: {part.2.1 working: 2, part.2.2 working: 1, part.2.3 working: 1, part.2.4 working: 1, part.2.4b working: 1}
- name: recondition part.3.3.3.1.2
  cost: 0.0327
  impact: 0.0153
  inputs: {part.3.3.3.1.2 working: 1}
  outputs: {part.3.3.3.1.2 ready: 1}
- name: recondition part.2.3.1.1
  cost: 0.0911
  impact: 0.00604
  inputs: {part.2.3.1.1 working: 1}
  outputs: {part.2.3.1.1 ready: 1}
- name: assemble part.3.3.3.1
  cost: 0.45
  impact: 0.13
  inputs: {part.3.3.3.1.1 ready: 4, part.3.3.3.1.2 ready: 4, part.3.3.3.1.3 ready: 1}
  outputs: {part.3.3.3.1 ready: 1}
- name: repair part.2.3.3
  cost: 0.735
  impact: 0.666
  inputs: {part.2.3.3 faulty: 1}
  outputs: {part.2.3.3 working: 0.894}
  capacity: 404
- name: open part.3.3 working
  cost: 0.226
  impact: 0.0623
  inputs: {part.3.3 working: 1}
  outputs: {part.3.3.1 working: 1, part.3.3.1b working: 1, part.3.3.2 working: 4, part.3.3.2b working: 1, part.3.3.3 working: 1,
    part.3.3.4 working: 1}
- name: recondition part.2.3.1.2b
  cost: 0.103
  impact: 0.0783
  inputs: {part.2.3.1.2b working: 1}
  outputs: {part.2.3.1.2b ready: 1}
- name: recondition part.3.2.1
  cost: 0.96
  impact: 0.162
  inputs: {part.3.2.1 working: 1}
  outputs: {part.3.2.1 ready: 1}
- name: recondition part.3.3.3.2
  cost: 0.208
  impact: 0.023
  inputs: {part.3.3.3.2 working: 1}
  outputs: {part.3.3.3.2 ready: 1}
- name: repair part.2.3.1.2
  cost: 4.35
  impact: 0.432
  inputs: {part.2.3.1.2 faulty: 1}
  outputs: {part.2.3.1.2 ready: 0.948}
- name: open part.1 working
  cost: 0.481
  impact: 0.0595
  inputs: {part.1 working: 1}
  outputs: {part.1.1 working: 1, part.1.1b working: 1, part.1.2 working: 4, part.1.2b working: 1, part.1.3 working: 1,
    part.1.3b working: 1, part.1.4 working: 1}
- name: repair part.3.2.3b
  cost: 5.13
  impact: 0.75
  inputs: {part.3.2.3b faulty: 1}
  outputs: {part.3.2.3b ready: 0.883}
- name: recondition part.3.1.2.2
  cost: 0.249
  impact: 0.0298
  inputs: {part.3.1.2.2 working: 1}
  outputs: {part.3.1.2.2 ready: 1}
- name: recondition part.2.2.3
  cost: 0.0539
  impact: 0.0232
  inputs: {part.2.2.3 working: 1}
  outputs: {part.2.2.3 ready: 1}
- name: repair part.1.3
  cost: 1.23
  impact: 0.203
  inputs: {part.1.3 faulty: 1}
  outputs: {part.1.3 ready: 0.902}
- name: open part.3.2 working
  cost: 0.4
  impact: 0.0584
  inputs: {part.3.2 working: 1}
  outputs: {part.3.2.1 working: 1, part.3.2.2 working: 1, part.3.2.2b working: 1, part.3.2.3 working: 4, part.3.2.3b working: 1,
    part.3.2.4 working: 1}
- name: reuse part.2 whole
  cost: 13.2
  impact: 0.801
  inputs: {part.2 working: 1}
  outputs: {part.2 ready: 1}
- name: recondition part.3.3.2b
  cost: 0.284
  impact: 0.0618
  inputs: {part.3.3.2b working: 1}
  outputs: {part.3.3.2b ready: 1}
- name: repair part.3.2.4
  cost: 1.09
  impact: 0.206
  inputs: {part.3.2.4 faulty: 1}
  outputs: {part.3.2.4 ready: 0.75}
- name: open part.2.3.1 working
  cost: 0.19
  impact: 0.0388
  inputs: {part.2.3.1 working: 1}
  outputs: {part.2.3.1.1 working: 4, part.2.3.1.1b working: 1, part.2.3.1.2 working: 1, part.2.3.1.2b working: 1}
- name: recondition part.2.4
  cost: 0.187
  impact: 0.117
  inputs: {part.2.4 working: 1}
  outputs: {part.2.4 ready: 1}
- name: recondition part.1.2
  cost: 0.102
  impact: 0.0393
  inputs: {part.1.2 working: 1}
  outputs: {part.1.2 ready: 1}
- name: open part.3.3.3 faulty
  cost: 0.167
  impact: 0.0772
  inputs: {part.3.3.3 faulty: 1}
  outputs: {part.3.3.3.1 working: 0.681, part.3.3.3.1 faulty: 0.319, part.3.3.3.2 working: 0.415, part.3.3.3.2 faulty: 0.585}
- name: recondition part.3.1.2.2b
  cost: 0.158
  impact: 0.0196
  inputs: {part.3.1.2.2b working: 1}
  outputs: {part.3.1.2.2b ready: 1}
- name: recondition part.3.2.2b
  cost: 0.68
  impact: 0.115
  inputs: {part.3.2.2b working: 1}
  outputs: {part.3.2.2b ready: 1}
- name: open part.2.3.1 faulty
  cost: 0.32
  impact: 0.0887
  inputs: {part.2.3.1 faulty: 1}
  outputs: {part.2.3.1.1 working: 3.296, part.2.3.1.1 faulty: 0.704, part.2.3.1.1b working: 0.432, part.2.3.1.1b faulty: 0.568,
    part.2.3.1.2 working: 0.745, part.2.3.1.2 faulty: 0.255, part.2.3.1.2b working: 0.69, part.2.3.1.2b faulty: 0.31}
- name: open part.2.3 faulty
  cost: 0.232
  impact: 0.0793
  inputs: {part.2.3 faulty: 1}
  outputs: {part.2.3.1 working: 0.681, part.2.3.1 faulty: 0.319, part.2.3.2 working: 0.504, part.2.3.2 faulty: 0.496,
    part.2.3.3 working: 0.798, part.2.3.3 faulty: 0.202, part.2.3.4 working: 2.652, part.2.3.4 faulty: 1.348}
- name: recondition part.3.3.2
  cost: 0.0758
  impact: 0.0435
  inputs: {part.3.3.2 working: 1}
  outputs: {part.3.3.2 ready: 1}
- name: repair part.1.3b
  cost: 0.587
  impact: 0.292
  inputs: {part.1.3b faulty: 1}
  outputs: {part.1.3b ready: 0.567}
  capacity: 1500
- name: repair part.3.1.2.2b
  cost: 0.488
  impact: 0.127
  inputs: {part.3.1.2.2b faulty: 1}
  outputs: {part.3.1.2.2b working: 0.814}
- name: open grade 3
  cost: 1.92
  impact: 0.606
  inputs: {used grade 3: 1}
  outputs: {part.1 working: 0.673, part.1 faulty: 0.327, part.2 working: 0.616, part.2 faulty: 0.384, part.3 working: 0.539,
    part.3 faulty: 0.461}
- name: assemble part.3
  cost: 0.304
  impact: 0.0575
  inputs: {part.3.1 ready: 1, part.3.2 ready: 1, part.3.3 ready: 1}
  outputs: {part.3 ready: 1}
- name: open part.3 working
  cost: 0.217
  impact: 0.0169
  inputs: {part.3 working: 1}
  outputs: {part.3.1 working: 1, part.3.2 working: 1, part.3.3 working: 1}
- name: repair part.2.1
  cost: 2.65
  impact: 0.464
  inputs: {part.2.1 faulty: 1}
  outputs: {part.2.1 ready: 0.552}
- name: open part.1 faulty
  cost: 0.18
  impact: 0.0768
  inputs: {part.1 faulty: 1}
  outputs: {part.1.1 working: 0.822, part.1.1 faulty: 0.178, part.1.1b working: 0.433, part.1.1b faulty: 0.567,
    part.1.2 working: 1.992, part.1.2 faulty: 2.008, part.1.2b working: 0.586, part.1.2b faulty: 0.414, part.1.3 working: 0.8,
    part.1.3 faulty: 0.2, part.1.3b working: 0.508, part.1.3b faulty: 0.492, part.1.4 working: 0.56, part.1.4 faulty: 0.44}
- name: repair part.1.2
  cost: 0.889
  impact: 0.188
  inputs: {part.1.2 faulty: 1}
  outputs: {part.1.2 working: 0.949}
- name: repair part.2.2.2
  cost: 4.62
  impact: 1.14
  inputs: {part.2.2.2 faulty: 1}
  outputs: {part.2.2.2 ready: 0.7}
- name: open part.3.1 faulty
  cost: 0.298
  impact: 0.0788
  inputs: {part.3.1 faulty: 1}
  outputs: {part.3.1.1 working: 1.704, part.3.1.1 faulty: 2.296, part.3.1.1b working: 0.635, part.3.1.1b faulty: 0.365,
    part.3.1.2 working: 0.777, part.3.1.2 faulty: 0.223}
- name: assemble part.2.3.1
  cost: 0.334
  impact: 0.0931
  inputs: {part.2.3.1.1 ready: 4, part.2.3.1.1b ready: 1, part.2.3.1.2 ready: 1, part.2.3.1.2b ready: 1}
  outputs: {part.2.3.1 ready: 1}
- name: recondition part.3.1.1b
  cost: 0.695
  impact: 0.134
  inputs: {part.3.1.1b working: 1}
  outputs: {part.3.1.1b ready: 1}
- name: repair part.3.1.2.2
  cost: 0.676
  impact: 0.169
  inputs: {part.3.1.2.2 faulty: 1}
  outputs: {part.3.1.2.2 ready: 0.925}
- name: recondition part.1.1
  cost: 0.196
  impact: 0.0322
  inputs: {part.1.1 working: 1}
  outputs: {part.1.1 ready: 1}
- name: assemble part.3.3
  cost: 0.205
  impact: 0.0849
  inputs: {part.3.3.1 ready: 1, part.3.3.1b ready: 1, part.3.3.2 ready: 4, part.3.3.2b ready: 1, part.3.3.3 ready: 1,
    part.3.3.4 ready: 1}
  outputs: {part.3.3 ready: 1}
- name: assemble part.2.2
  cost: 0.364
  impact: 0.136
  inputs: {part.2.2.1 ready: 1, part.2.2.2 ready: 1, part.2.2.3 ready: 2}
  outputs: {part.2.2 ready: 1}
- name: repair part.3.3.4
  cost: 0.748
  impact: 0.116
  inputs: {part.3.3.4 faulty: 1}
  outputs: {part.3.3.4 working: 0.864}
- name: recondition part.3.3.1
  cost: 0.269
  impact: 0.0924
  inputs: {part.3.3.1 working: 1}
  outputs: {part.3.3.1 ready: 1}
- name: reuse part.2.3.1 whole
  cost: 1.74
  impact: 0.248
  inputs: {part.2.3.1 working: 1}
  outputs: {part.2.3.1 ready: 1}
- name: open part.3.3.3 working
  cost: 0.158
  impact: 0.0748
  inputs: {part.3.3.3 working: 1}
  outputs: {part.3.3.3.1 working: 1, part.3.3.3.2 working: 1}
- name: open part.3.3.3.1 working
  cost: 0.447
  impact: 0.0645
  inputs: {part.3.3.3.1 working: 1}
  outputs: {part.3.3.3.1.1 working: 4, part.3.3.3.1.2 working: 4, part.3.3.3.1.3 working: 1}
- name: recondition part.1.2b
  cost: 0.318
  impact: 0.0501
  inputs: {part.1.2b working: 1}
  outputs: {part.1.2b ready: 1}
- name: repair part.3.2.3
  cost: 0.425
  impact: 0.0471
  inputs: {part.3.2.3 faulty: 1}
  outputs: {part.3.2.3 ready: 0.736}
- name: open grade 2
  cost: 0.955
  impact: 0.134
  inputs: {used grade 2: 1}
  outputs: {part.1 working: 0.751, part.1 faulty: 0.249, part.2 working: 0.855, part.2 faulty: 0.145, part.3 working: 0.854,
    part.3 faulty: 0.146}
