format: 2
name: 51 markets
description: Invented data.
units: {currency: USD, impact: kg CO2e}
offers:
- {name: n1, performance: 1, cost: 20.5, impact: 5, market: m1}
- {name: n2, performance: 1, cost: 21, impact: 5, market: m2}
- {name: n3, performance: 1, cost: 21.5, impact: 5, market: m3}
- {name: n4, performance: 1, cost: 22, impact: 5, market: m4}
- {name: n5, performance: 1, cost: 22.5, impact: 5, market: m5}
- {name: n6, performance: 1, cost: 23, impact: 5, market: m6}
- {name: n7, performance: 1, cost: 23.5, impact: 5, market: m7}
- {name: n8, performance: 1, cost: 24, impact: 5, market: m8}
- {name: n9, performance: 1, cost: 24.5, impact: 5, market: m9}
- {name: n10, performance: 1, cost: 25, impact: 5, market: m10}
- {name: n11, performance: 1, cost: 25.5, impact: 5, market: m11}
- {name: n12, performance: 1, cost: 26, impact: 5, market: m12}
- {name: n13, performance: 1, cost: 26.5, impact: 5, market: m13}
- {name: n14, performance: 1, cost: 27, impact: 5, market: m14}
- {name: n15, performance: 1, cost: 27.5, impact: 5, market: m15}
- {name: n16, performance: 1, cost: 28, impact: 5, market: m16}
- {name: n17, performance: 1, cost: 28.5, impact: 5, market: m17}
- {name: n18, performance: 1, cost: 29, impact: 5, market: m18}
- {name: n19, performance: 1, cost: 29.5, impact: 5, market: m19}
- {name: n20, performance: 1, cost: 30, impact: 5, market: m20}
- {name: n21, performance: 1, cost: 30.5, impact: 5, market: m21}
- {name: n22, performance: 1, cost: 31, impact: 5, market: m22}
- {name: n23, performance: 1, cost: 31.5, impact: 5, market: m23}
- {name: n24, performance: 1, cost: 32, impact: 5, market: m24}
- {name: n25, performance: 1, cost: 32.5, impact: 5, market: m25}
- {name: n26, performance: 1, cost: 33, impact: 5, market: m26}
- {name: n27, performance: 1, cost: 33.5, impact: 5, market: m27}
- {name: n28, performance: 1, cost: 34, impact: 5, market: m28}
- {name: n29, performance: 1, cost: 34.5, impact: 5, market: m29}
- {name: n30, performance: 1, cost: 35, impact: 5, market: m30}
- {name: n31, performance: 1, cost: 35.5, impact: 5, market: m31}
- {name: n32, performance: 1, cost: 36, impact: 5, market: m32}
- {name: n33, performance: 1, cost: 36.5, impact: 5, market: m33}
- {name: n34, performance: 1, cost: 37, impact: 5, market: m34}
- {name: n35, performance: 1, cost: 37.5, impact: 5, market: m35}
- {name: n36, performance: 1, cost: 38, impact: 5, market: m36}
- {name: n37, performance: 1, cost: 38.5, impact: 5, market: m37}
- {name: n38, performance: 1, cost: 39, impact: 5, market: m38}
- {name: n39, performance: 1, cost: 39.5, impact: 5, market: m39}
- {name: n40, performance: 1, cost: 40, impact: 5, market: m40}
- {name: n41, performance: 1, cost: 40.5, impact: 5, market: m41}
- {name: n42, performance: 1, cost: 41, impact: 5, market: m42}
- {name: n43, performance: 1, cost: 41.5, impact: 5, market: m43}
- {name: n44, performance: 1, cost: 42, impact: 5, market: m44}
- {name: n45, performance: 1, cost: 42.5, impact: 5, market: m45}
- {name: n46, performance: 1, cost: 43, impact: 5, market: m46}
- {name: n47, performance: 1, cost: 43.5, impact: 5, market: m47}
- {name: n48, performance: 1, cost: 44, impact: 5, market: m48}
- {name: n49, performance: 1, cost: 44.5, impact: 5, market: m49}
- {name: n50, performance: 1, cost: 45, impact: 5, market: m50}
- {name: n51, performance: 1, cost: 45.5, impact: 5, market: m51}
- {name: =rebuilt é, performance: 1, item: kettle, cost: 1, avoided_impact: 5, market: m1}
takeback: {discard_impact: 1, minimum_rate: 0}
grades:
- {name: used, item: old, available: 10, full_takeback_price: 30}
segments:
- {name: s1, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m1}
- {name: s2, size: 1000, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m2}
- {name: s3, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m3}
- {name: s4, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m4}
- {name: s5, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m5}
- {name: s6, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m6}
- {name: s7, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m7}
- {name: s8, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m8}
- {name: s9, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m9}
- {name: s10, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m10}
- {name: s11, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m11}
- {name: s12, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m12}
- {name: s13, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m13}
- {name: s14, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m14}
- {name: s15, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m15}
- {name: s16, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m16}
- {name: s17, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m17}
- {name: s18, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m18}
- {name: s19, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m19}
- {name: s20, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m20}
- {name: s21, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m21}
- {name: s22, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m22}
- {name: s23, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m23}
- {name: s24, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m24}
- {name: s25, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m25}
- {name: s26, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m26}
- {name: s27, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m27}
- {name: s28, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m28}
- {name: s29, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m29}
- {name: s30, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m30}
- {name: s31, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m31}
- {name: s32, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m32}
- {name: s33, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m33}
- {name: s34, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m34}
- {name: s35, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m35}
- {name: s36, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m36}
- {name: s37, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m37}
- {name: s38, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m38}
- {name: s39, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m39}
- {name: s40, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m40}
- {name: s41, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m41}
- {name: s42, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m42}
- {name: s43, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m43}
- {name: s44, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m44}
- {name: s45, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m45}
- {name: s46, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m46}
- {name: s47, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m47}
- {name: s48, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m48}
- {name: s49, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m49}
- {name: s50, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m50}
- {name: s51, size: 20, critical_price: 100, reman_factor: 0.6, outside_utility: 0.2, market: m51}
items:
- {name: kettle}
- {name: old, recycling_cost: 1, holding_cost: 0.1}
operations:
- name: rebuild
  cost: 3
  inputs: {old: 1}
  outputs: {kettle: 1}
periods:
- {name: A}
- {name: B}
